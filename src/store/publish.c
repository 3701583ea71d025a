/* Moving staged results out, once they and the list "ready" are on the disk. Every step can be
 * repeated, so the next run finishes what a crash or a power cut leaves. */
#include "store/disk.h"
#include "store/folder.h"
#include "store/manifest.h"

#include <string.h>
#include <unistd.h>

/* Keeps an earlier result under another name if it has been edited. */
static gouge_status spare_edits(gouge_folder *folder, const gouge_listed *entry,
                                gouge_error *error) {
    const gouge_path_text path = gouge_folder_result(folder, entry->name);
    if (!gouge_path_exists(path) || gouge_file_has_checksum(path.text, entry->sum))
        return GOUGE_OK;
    const char *dot = strrchr(entry->name, '.'), *ending = dot ? dot : "";
    gouge_path_text stem;
    gouge_format(stem.text, sizeof stem.text, "%.*s.edited",
                 (int)(strlen(path.text) - strlen(ending)), path.text);
    const gouge_path_text aside = gouge_path_unused(stem.text, ending, false);
    gouge_text_format(&folder->warnings, "%s had been edited, and is kept as %s\n", path.text,
                      aside.text);
    return gouge_path_move(path, aside, error);
}

static bool is_staged(const gouge_folder *folder, const char *name) {
    return gouge_path_exists(gouge_folder_staged(folder, name));
}

static gouge_status move_out(const gouge_folder *folder, const char *name, gouge_error *error) {
    return is_staged(folder, name) ? gouge_path_move(gouge_folder_staged(folder, name),
                                                     gouge_folder_result(folder, name), error)
                                   : GOUGE_OK;
}

static gouge_status remove_result(const gouge_folder *folder, const char *name,
                                  gouge_error *error) {
    const gouge_path_text path = gouge_folder_result(folder, name);
    return !gouge_path_exists(path) || unlink(path.text) == 0
               ? GOUGE_OK
               : gouge_file_failure("replace", path.text, error);
}

/* Syncs the names in the folder and below it, and removes those folders that have been emptied. */
static gouge_status settle(const gouge_folder *folder, gouge_error *error) {
    static const char *const inner[] = {GOUGE_PREVIOUS "figures", GOUGE_PREVIOUS, "figures"};
    for (int i = 0; i < GOUGE_COUNT(inner); i++) {
        const gouge_path_text path = gouge_folder_result(folder, inner[i]);
        if (strstr(gouge_text_string(&folder->manifest), inner[i]))
            rmdir(path.text);
        if (gouge_path_exists(path))
            GOUGE_TRY(gouge_disk_sync(path.text, error));
    }
    return gouge_disk_sync(folder->path, error);
}

/* A new file takes the place of the old at one stroke. The summary is the first to go and the last
 * to come, so that a folder with a summary is whole. */
static gouge_status replace(gouge_folder *folder, const gouge_text *ready, gouge_error *error) {
    const char *old = gouge_text_string(&folder->manifest);
    gouge_listed entry;
    for (const char *line = old; gouge_manifest_next(&line, &entry);)
        if (is_staged(folder, entry.name) || !gouge_manifest_lists(ready, entry.name))
            GOUGE_TRY(spare_edits(folder, &entry, error));
    if (is_staged(folder, GOUGE_SUMMARY_FILE))
        GOUGE_TRY(remove_result(folder, GOUGE_SUMMARY_FILE, error));
    for (const char *line = gouge_text_string(ready); gouge_manifest_next(&line, &entry);)
        if (strcmp(entry.name, GOUGE_SUMMARY_FILE) != 0)
            GOUGE_TRY(move_out(folder, entry.name, error));
    for (const char *line = old; gouge_manifest_next(&line, &entry);)
        if (!gouge_manifest_lists(ready, entry.name))
            GOUGE_TRY(remove_result(folder, entry.name, error));
    GOUGE_TRY(move_out(folder, GOUGE_SUMMARY_FILE, error));
    return settle(folder, error);
}

gouge_status gouge_folder_publish(gouge_folder *folder, gouge_error *error) {
    const gouge_path_text list = gouge_folder_private(folder, "ready");
    gouge_text ready = {0};
    const gouge_status status =
        gouge_file_read(list.text, GOUGE_MANIFEST_BYTES, &ready, error) == GOUGE_OK
            ? replace(folder, &ready, error)
            : GOUGE_SYSTEM;
    gouge_text_free(&folder->manifest);
    folder->manifest = ready;
    GOUGE_TRY(status);
    return gouge_path_move(list, gouge_folder_private(folder, "manifest"), error);
}
