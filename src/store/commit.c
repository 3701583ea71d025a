/* Which of a folder's earlier results outlive a new run, and the list of what it is to hold. */
#include "store/disk.h"
#include "store/folder.h"
#include "store/manifest.h"

#include "base/key.h"

#include <inttypes.h>
#include <jansson.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static gouge_status duplicate(gouge_path_text from, gouge_path_text to, bool may_link,
                              gouge_error *error) {
    GOUGE_TRY(gouge_path_prepare(to, error));
    return may_link && link(from.text, to.text) == 0 ? GOUGE_OK
                                                     : gouge_file_copy(from.text, to.text, error);
}

/* Stages the last finished results again, under previous/. */
static gouge_status keep_previous(gouge_folder *folder, gouge_error *error) {
    const bool finished = gouge_manifest_finished(&folder->manifest);
    gouge_listed entry;
    for (const char *line = gouge_text_string(&folder->manifest);
         gouge_manifest_next(&line, &entry);) {
        const gouge_path_text from = gouge_folder_result(folder, entry.name);
        if (!(finished || gouge_string_starts(entry.name, GOUGE_PREVIOUS)) ||
            !gouge_path_exists(from))
            continue;
        char name[sizeof entry.name + sizeof GOUGE_PREVIOUS];
        gouge_format(name, sizeof name, "%s%s", finished ? GOUGE_PREVIOUS : "", entry.name);
        GOUGE_TRY(duplicate(from, gouge_folder_stage(folder, name), true, error));
    }
    if (finished)
        gouge_text_format(&folder->notes,
                          "the earlier finished results are kept in %s/" GOUGE_PREVIOUS "\n",
                          folder->path);
    return GOUGE_OK;
}

/* Whether an earlier result stays where it is: this run has read it, or later ones may. */
static bool stays(const gouge_folder *folder, const char *name) {
    const gouge_path_text path = gouge_folder_result(folder, name);
    struct stat own, other;
    if (gouge_path_exists(gouge_folder_staged(folder, name)) || stat(path.text, &own) != 0)
        return false;
    const char *inputs = gouge_text_string(&folder->inputs);
    for (gouge_path_text input; gouge_list_next(&inputs, input.text, sizeof input.text);)
        if (stat(input.text, &other) == 0 && other.st_dev == own.st_dev &&
            other.st_ino == own.st_ino)
            return true;
    return gouge_choice_find("material.yaml|ensemble.csv", name) >= 0 &&
           gouge_choice_find(folder->names, name) < 0;
}

/* The command that wrote the earlier results; "" if there are none, or nothing tells. */
static void earlier_command(const gouge_folder *folder, char name[32]) {
    const gouge_path_text path = gouge_folder_result(folder, GOUGE_SUMMARY_FILE);
    const bool summarised = gouge_manifest_lists(&folder->manifest, GOUGE_SUMMARY_FILE);
    json_t *summary = summarised ? json_load_file(path.text, 0, NULL) : NULL;
    const char *command = json_string_value(json_object_get(summary, "command"));
    if (!command || command[strspn(command, "abcdefghijklmnopqrstuvwxyz")])
        command = summarised
                      ? "earlier"
                      : (gouge_manifest_lists(&folder->manifest, "table.csv") ? "table" : "");
    gouge_format(name, 32, "%s", command);
    json_decref(summary);
}

/* Puts the results of another command in a folder of their own, which no later run touches. */
static gouge_status shelve(gouge_folder *folder, const char *command, gouge_error *error) {
    const gouge_path_text stem = gouge_folder_result(folder, command),
                          shelf = gouge_path_unused(stem.text, "", true);
    gouge_listed entry;
    for (const char *line = gouge_text_string(&folder->manifest);
         gouge_manifest_next(&line, &entry);) {
        const gouge_path_text from = gouge_folder_result(folder, entry.name);
        gouge_path_text to;
        gouge_format(to.text, sizeof to.text, "%s/%s", shelf.text, entry.name);
        if (!gouge_path_exists(from))
            continue;
        GOUGE_TRY(duplicate(from, to, !stays(folder, entry.name), error));
        GOUGE_TRY(gouge_disk_sync(to.text, error));
    }
    if (!gouge_path_exists(shelf))
        return GOUGE_OK;
    gouge_text_format(&folder->warnings,
                      "%s held the results of another command; they are kept in %s\n", folder->path,
                      shelf.text);
    GOUGE_TRY(gouge_disk_sync(shelf.text, error));
    return gouge_disk_sync(folder->path, error);
}

/* Lists the staged files, and returns when they are on the disk. */
static gouge_status list_staged(gouge_folder *folder, gouge_text *ready, gouge_error *error) {
    gouge_listed entry;
    for (const char *at = gouge_text_string(&folder->staged);
         gouge_list_next(&at, entry.name, sizeof entry.name);) {
        const gouge_path_text path = gouge_folder_staged(folder, entry.name);
        gouge_disk_hasten(path.text);
        if (!gouge_file_checksum(path.text, &entry.sum))
            continue;

        gouge_text_format(ready, "%016" PRIx64 " %s\n", entry.sum, entry.name);
        GOUGE_TRY(gouge_folder_check_free(folder, entry.name, error));
        GOUGE_TRY(gouge_path_prepare(gouge_folder_result(folder, entry.name), error));
    }
    gouge_path_text synced = {""};
    for (const char *line = gouge_text_string(ready); gouge_manifest_next(&line, &entry);) {
        gouge_path_text path = gouge_folder_staged(folder, entry.name);
        GOUGE_TRY(gouge_disk_sync(path.text, error));
        *strrchr(path.text, '/') = '\0';
        if (strcmp(path.text, synced.text) != 0)
            GOUGE_TRY(gouge_disk_sync(path.text, error));
        synced = path;
    }
    return folder->staged.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

gouge_status gouge_folder_commit(gouge_folder *folder, bool finished, gouge_error *error) {
    char earlier[32];
    earlier_command(folder, earlier);
    const bool other = *earlier && folder->command && strcmp(earlier, folder->command) != 0;
    if (!finished && !other)
        GOUGE_TRY(keep_previous(folder, error));
    gouge_text ready = {0};
    gouge_text_format(&ready, GOUGE_MANIFEST_HEAD " %s\n", finished ? "finished" : "unfinished");
    gouge_status status = list_staged(folder, &ready, error);
    gouge_listed entry;
    for (const char *line = gouge_text_string(&folder->manifest);
         gouge_manifest_next(&line, &entry);)
        if (stays(folder, entry.name))
            gouge_text_format(&ready, "%016" PRIx64 " %s\n", entry.sum, entry.name);
    if (status == GOUGE_OK && other)
        status = shelve(folder, earlier, error);
    if (status == GOUGE_OK)
        status = gouge_folder_write_private(folder, "ready", &ready, error);
    gouge_text_free(&ready);
    return status == GOUGE_OK ? gouge_folder_publish(folder, error) : status;
}
