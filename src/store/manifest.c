#include "store/manifest.h"

#include "base/random.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool gouge_manifest_next(const char **line, gouge_listed *entry) {
    for (const char *end; (end = strchr(*line, '\n')) && end[1];) {
        char *name;
        *line = end + 1;
        entry->sum = strtoull(*line, &name, 16);
        if (*name != ' ')
            continue;
        gouge_format(entry->name, sizeof entry->name, "%.*s", (int)strcspn(name + 1, "\n"),
                     name + 1);
        if (*entry->name && !strchr("/.", *entry->name) && !strstr(entry->name, ".."))
            return true;
    }
    return false;
}

bool gouge_manifest_lists(const gouge_text *manifest, const char *name) {
    gouge_listed entry;
    for (const char *line = gouge_text_string(manifest); gouge_manifest_next(&line, &entry);)
        if (strcmp(entry.name, name) == 0)
            return true;
    return false;
}

bool gouge_manifest_finished(const gouge_text *manifest) {
    return gouge_string_starts(gouge_text_string(manifest), GOUGE_MANIFEST_HEAD " finished");
}

bool gouge_file_checksum(const char *path, uint64_t *sum) {
    FILE *file = fopen(path, "rbe");
    if (!file)
        return false;
    char chunk[1 << 16];
    *sum = 0;
    for (size_t length; (length = fread(chunk, 1, sizeof chunk, file));)
        *sum = gouge_checksum(*sum, chunk, length);
    const bool read = !ferror(file);
    fclose(file);
    return read;
}

bool gouge_file_has_checksum(const char *path, uint64_t sum) {
    uint64_t found;
    return gouge_file_checksum(path, &found) && found == sum;
}
