#include "store/copies.h"

#include "store/disk.h"

#include <string.h>
#include <unistd.h>

static gouge_status store(gouge_folder *folder, const char *name, const gouge_text *bytes,
                          gouge_error *error) {
    const gouge_path_text copy = gouge_folder_result(folder, name),
                          partial = gouge_folder_private(folder, "partial");
    gouge_text there = {0};
    const bool exists = gouge_file_read(copy.text, GOUGE_LONGEST_COPY, &there, NULL) == GOUGE_OK,
               same = exists && there.length == bytes->length &&
                      memcmp(there.data, bytes->data, bytes->length) == 0;
    gouge_text_free(&there);
    if (same)
        return GOUGE_OK;
    if (exists) {
        const gouge_path_text aside = gouge_path_unused(copy.text, ".edited", true);
        GOUGE_TRY(gouge_path_move(copy, aside, error));
        gouge_text_format(&folder->warnings, "%s had been edited, and is kept as %s\n", copy.text,
                          aside.text);
    }
    GOUGE_TRY(gouge_file_write(partial.text, bytes, error));
    GOUGE_TRY(gouge_disk_sync(partial.text, error));
    GOUGE_TRY(gouge_path_move(partial, copy, error));
    gouge_text_format(&folder->copied, "%s\n", exists ? "" : name);
    const gouge_path_text within = gouge_folder_result(folder, GOUGE_COPIES);
    return gouge_disk_sync(within.text, error);
}

/* Adds two lines to `records`. What cannot be copied is left for its reader to refuse or read. */
static gouge_status copy_file(gouge_folder *folder, const char *path, const char *from,
                              gouge_text *records, gouge_error *error) {
    gouge_text bytes = {0};
    gouge_status status = GOUGE_OK;
    char name[PATH_MAX];
    if (gouge_utf8_valid(path, strlen(path)) && gouge_case_name_copy(path, from, &bytes, name)) {
        gouge_text_format(records, "%s\n%s\n", path, name);
        status = store(folder, name, &bytes, error);
    }
    gouge_text_free(&bytes);
    return status;
}

static gouge_status record(const gouge_folder *folder, const char *records, gouge_case *input,
                           gouge_error *error) {
    const gouge_path_text source = gouge_folder_result(folder, "case.yaml");
    char path[PATH_MAX], name[PATH_MAX], key[GOUGE_KEY_SIZE], value[2 * PATH_MAX];
    gouge_case_clear(input, "files");
    for (int i = 1; gouge_list_next(&records, path, sizeof path); i++) {
        gouge_list_next(&records, name, sizeof name);
        gouge_format(key, sizeof key, "files.%d", i);
        gouge_format(value, sizeof value, "%s\n%s", path, name);
        GOUGE_TRY(gouge_case_put(input, key, value, (gouge_origin){source.text, 1, false}, error));
        input->entries[input->count - 1].tacit = true;
    }
    return GOUGE_OK;
}

gouge_status gouge_copies_make(gouge_folder *folder, gouge_case *input, const char *sections,
                               bool anew, gouge_error *error) {
    gouge_text paths = {0}, records = {0};
    gouge_status status = GOUGE_OK;
    char path[PATH_MAX], copy[PATH_MAX];
    gouge_case_named_files(input, sections, &paths);
    for (const char *list = gouge_text_string(&paths);
         status == GOUGE_OK && gouge_list_next(&list, path, sizeof path);)
        status = copy_file(
            folder, path,
            anew && gouge_file_is_regular(path) ? path : gouge_case_locate(input, path, copy),
            &records, error);
    if (status == GOUGE_OK)
        status = paths.failed || records.failed
                     ? GOUGE_NO_MEMORY(error)
                     : record(folder, gouge_text_string(&records), input, error);
    gouge_text_free(&paths);
    gouge_text_free(&records);
    return status;
}

void gouge_copies_undo(gouge_folder *folder) {
    const char *list = gouge_text_string(&folder->copied);
    for (char name[PATH_MAX]; gouge_list_next(&list, name, sizeof name);) {
        const gouge_path_text copy = gouge_folder_result(folder, name),
                              within = gouge_folder_result(folder, GOUGE_COPIES);
        if (*name && unlink(copy.text) == 0)
            rmdir(within.text);
    }
}
