/* The material files of a sweep, as a part of its case. Each entry of sweep.materials is a list:
 * the file's path, and then a KEY=VALUE for each of its keys, or "!" and why it was refused. */
#include "analysis/sweep/plan.h"
#include "analysis/trust/trust.h"

#include <limits.h>
#include <string.h>

/* The lines after the path, or NULL. */
static const char *copy_of(const gouge_case *input, const char *path) {
    const size_t length = strlen(path);
    for (const gouge_entry *e = NULL; (e = gouge_case_below(input, "sweep.materials", e));)
        if (strncmp(e->value, path, length) == 0 && (!e->value[length] || e->value[length] == '\n'))
            return e->value + length + (e->value[length] != '\0');
    return NULL;
}

static void describe(const gouge_case *input, const char *path, gouge_text *lines) {
    gouge_case *file = gouge_case_make(input->schema);
    gouge_error why;
    gouge_text_add(lines, path);
    lines->failed |= !file;
    if (file && gouge_case_set(file, "material.file", path, &why) != GOUGE_OK) {
        gouge_text_format(lines, "\n!%.*s", (int)strcspn(why.message, "\n"), why.message);
    } else if (file) {
        for (int i = 0; i < file->count; i++)
            if (file->entries[i].inherited)
                gouge_text_format(lines, "\n%s=%s", file->entries[i].name, file->entries[i].value);
    }
    gouge_case_destroy(file);
}

static gouge_status copy_files(gouge_case *input, const char *paths, gouge_error *error) {
    gouge_status status = GOUGE_OK;
    for (char path[PATH_MAX]; status == GOUGE_OK && gouge_list_next(&paths, path, sizeof path);) {
        if (copy_of(input, path) || !gouge_utf8_valid(path, strlen(path)))
            continue;
        char name[GOUGE_KEY_SIZE];
        gouge_text lines = {0};
        describe(input, path, &lines);
        gouge_format(name, sizeof name, "sweep.materials.%d",
                     gouge_case_length(input, "sweep.materials") + 1);
        status = lines.failed ? GOUGE_NO_MEMORY(error)
                              : gouge_case_put(input, name, lines.data,
                                               (gouge_origin){path, 1, false}, error);
        gouge_text_free(&lines);
    }
    return status;
}

gouge_status gouge_plan_resolve(gouge_case *input, gouge_error *error) {
    bool swept = false;
    GOUGE_TRY(gouge_samples_resolve(input, error));
    GOUGE_TRY(copy_files(input, gouge_case_text(input, "sweep.base_material"), error));
    for (int i = 0; i < input->count; i++) {
        const gouge_entry entry = input->entries[i];
        if (entry.key->flags & GOUGE_OF_KEY && strstr(entry.name, "material.file")) {
            GOUGE_TRY(copy_files(input, entry.value, error));
            swept = true;
        }
    }
    /* The material of runs that name none becomes a copy too, so that the case names no file to
     * read. */
    const char *base = gouge_case_text(input, "material.file");
    if (!swept || !base)
        return GOUGE_OK;
    GOUGE_TRY(copy_files(input, base, error));
    GOUGE_TRY(gouge_case_set(input, "sweep.base_material", base, error));
    return gouge_case_set(input, "material.file", NULL, error);
}

gouge_status gouge_plan_set_material(const gouge_case *sweep, const char *path, gouge_case *run,
                                     gouge_error *error) {
    const char *lines = copy_of(sweep, path);
    if (!lines)
        return gouge_case_set(run, "material.file", path, error);
    return *lines == '!' ? GOUGE_REFUSE(error, "%s", lines + 1)
                         : gouge_case_inherit(run, path, lines, error);
}
