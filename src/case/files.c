/* The files that a case names, and their copies beside its results. */
#include "base/file.h"
#include "base/random.h"
#include "case/case.h"
#include "case/units.h"

#include <inttypes.h>
#include <string.h>

/* A case lies at most so many folders below its results, as in unfinished-1/.gouge. */
enum { MOST_DEPTH = 2 };

static void add_path(gouge_text *paths, const char *path) {
    const char *list = gouge_text_string(paths);
    for (char known[PATH_MAX]; gouge_list_next(&list, known, sizeof known);)
        if (strcmp(known, path) == 0)
            return;
    gouge_text_format(paths, "%s\n", path);
}

void gouge_case_named_files(const gouge_case *input, const char *sections, gouge_text *paths) {
    for (int i = 0; i < input->count; i++) {
        const gouge_entry *e = &input->entries[i];
        const gouge_key *key = gouge_key_of_value(input->schema, e->key, e->name);
        if (!gouge_key_is_within(e->key, sections) ||
            gouge_choice_find("material.file|sweep.base_material", key->name) >= 0 ||
            (gouge_key_is_within(key, "uncertainty") &&
             !gouge_case_entry(input, "uncertainty.samples")))
            continue;
        const char *list = e->value;
        for (char item[PATH_MAX]; gouge_list_next(&list, item, sizeof item);)
            if (key->kind == GOUGE_PATH || gouge_value_is_file(key, item))
                add_path(paths, item);
    }
}

const gouge_entry *gouge_case_record(const gouge_case *input, const char *path) {
    for (const gouge_entry *e = NULL; (e = gouge_case_below(input, "files", e));)
        if (gouge_string_starts(e->value, path) && e->value[strlen(path)] == '\n')
            return e;
    return NULL;
}

bool gouge_case_name_copy(const char *path, const char *place, gouge_text *bytes,
                          char name[PATH_MAX]) {
    if (!gouge_file_is_regular(place) ||
        gouge_file_read(place, GOUGE_LONGEST_COPY, bytes, NULL) != GOUGE_OK)
        return false;
    const char *slash = strrchr(path, '/'), *own = slash ? slash + 1 : path;
    gouge_format(name, PATH_MAX, GOUGE_COPIES "%016" PRIx64 "-%s",
                 gouge_checksum(0, gouge_text_string(bytes), bytes->length),
                 strlen(own) < NAME_MAX - 17 ? own : "file");
    return true;
}

/* Whether the file at `place` holds what a record says of `path`. */
static bool agrees(const gouge_entry *record, const char *path, const char *place) {
    gouge_text bytes = {0};
    char name[PATH_MAX];
    const bool read = gouge_case_name_copy(path, place, &bytes, name);
    gouge_text_free(&bytes);
    return read && strcmp(name, strchr(record->value, '\n') + 1) == 0;
}

const char *gouge_case_locate(const gouge_case *input, const char *path, char copy[PATH_MAX]) {
    const gouge_entry *record = gouge_case_record(input, path);
    const char *slash = record ? strrchr(record->source, '/') : NULL;
    for (int depth = 0; record && depth <= MOST_DEPTH; depth++) {
        gouge_format(copy, PATH_MAX, "%.*s%.*s%s", slash ? (int)(slash + 1 - record->source) : 0,
                     record->source, 3 * depth, "../../", strchr(record->value, '\n') + 1);
        if (agrees(record, path, copy))
            return copy;
    }
    return path;
}

gouge_status gouge_case_read_file(const gouge_case *input, const char *path, size_t limit,
                                  gouge_text *bytes, gouge_error *error) {
    char copy[PATH_MAX];
    return gouge_file_read(gouge_case_locate(input, path, copy), limit, bytes, error);
}

void gouge_case_changed_files(const gouge_case *input, gouge_text *warnings) {
    char path[PATH_MAX], copy[PATH_MAX];
    for (const gouge_entry *e = NULL; (e = gouge_case_below(input, "files", e));) {
        gouge_list_next(&(const char *){e->value}, path, sizeof path);
        if (!e->tacit && gouge_file_is_regular(path) &&
            gouge_case_locate(input, path, copy) == copy && !agrees(e, path, path))
            gouge_text_format(warnings,
                              "%s has changed since this case was recorded, so its copy %s is "
                              "used; to use the file as it is now, delete the case's `files`\n",
                              path, copy);
    }
}
