#include "store/folder.h"

#include "io/file.h"
#include "store/manifest.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define SUMMARY "summary.json"
#define PREVIOUS "previous/"

static gouge_path_text join(const gouge_folder *folder, const char *middle, const char *name) {
    gouge_path_text path;
    gouge_format(path.text, sizeof path.text, "%s/%s%s", folder->path, middle, name);
    return path;
}

gouge_path_text gouge_folder_result(const gouge_folder *folder, const char *name) {
    return join(folder, "", name);
}
gouge_path_text gouge_folder_private(const gouge_folder *folder, const char *name) {
    return join(folder, ".gouge/", name);
}
static gouge_path_text staged(const gouge_folder *folder, const char *name) {
    return join(folder, ".gouge/new/", name);
}

static bool exists(gouge_path_text path) {
    struct stat info;
    return lstat(path.text, &info) == 0;
}

/* Makes the folders above the last slash. */
static bool make_parents(gouge_path_text path) {
    bool made = true;
    for (char *slash = path.text; made && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        struct stat info;
        made = stat(path.text, &info) == 0 || mkdir(path.text, 0777) == 0 || errno == EEXIST;
        *slash = '/';
    }
    return made;
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *walk) {
    (void)info, (void)kind, (void)walk;
    remove(path);
    return 0;
}

static void clear_staging(const gouge_folder *folder) {
    const gouge_path_text path = gouge_folder_private(folder, "new");
    nftw(path.text, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static gouge_status move(gouge_path_text from, gouge_path_text to, gouge_error *error) {
    return make_parents(to) && rename(from.text, to.text) == 0
               ? GOUGE_OK
               : gouge_file_failure("write", to.text, error);
}

static void read_private(const gouge_folder *folder, const char *name, gouge_text *text) {
    const gouge_path_text path = gouge_folder_private(folder, name);
    gouge_text_clear(text);
    gouge_file_read(path.text, 1 << 20, text, NULL);
}

/* Removes one earlier result, or keeps it under another name if it has been edited. */
static gouge_status retire(gouge_folder *folder, const gouge_listed *entry, gouge_error *error) {
    const gouge_path_text path = gouge_folder_result(folder, entry->name);
    uint64_t sum;
    if (!exists(path))
        return GOUGE_OK;
    if (gouge_file_checksum(path.text, &sum) && sum == entry->sum)
        return unlink(path.text) == 0 ? GOUGE_OK : gouge_file_failure("replace", path.text, error);
    const char *dot = strrchr(entry->name, '.');
    const int stem = (int)(strlen(path.text) - (dot ? strlen(dot) : 0));
    gouge_path_text aside;
    for (int number = 1; number == 1 || exists(aside); number++)
        gouge_format(aside.text, sizeof aside.text, "%.*s.edited-%d%s", stem, path.text, number,
                     dot ? dot : "");
    gouge_text_format(&folder->notes, "%s had been edited, and is kept as %s\n", path.text,
                      aside.text);
    return move(path, aside, error);
}

/* Every step can be repeated. The summary is the first file to go and the last to come, so that a
 * folder with a summary is whole. */
static gouge_status publish(gouge_folder *folder, gouge_error *error) {
    gouge_listed entry;
    for (int summary = 1; summary >= 0; summary--)
        for (const char *line = gouge_text_string(&folder->manifest);
             gouge_manifest_next(&line, &entry);)
            if ((strcmp(entry.name, SUMMARY) == 0) == summary)
                GOUGE_TRY(retire(folder, &entry, error));
    const gouge_path_text manifest = gouge_folder_private(folder, "manifest");
    unlink(manifest.text);
    static const char *const emptied[] = {PREVIOUS "figures", PREVIOUS, "figures"};
    for (int i = 0; i < GOUGE_COUNT(emptied); i++) {
        const gouge_path_text path = gouge_folder_result(folder, emptied[i]);
        if (strstr(gouge_text_string(&folder->manifest), emptied[i]))
            rmdir(path.text);
    }
    read_private(folder, "ready", &folder->manifest);
    for (int summary = 0; summary <= 1; summary++)
        for (const char *line = gouge_text_string(&folder->manifest);
             gouge_manifest_next(&line, &entry);)
            if ((strcmp(entry.name, SUMMARY) == 0) == summary && exists(staged(folder, entry.name)))
                GOUGE_TRY(move(staged(folder, entry.name), gouge_folder_result(folder, entry.name),
                               error));
    return move(gouge_folder_private(folder, "ready"), manifest, error);
}

static gouge_status check_free(const gouge_folder *folder, const char *name, gouge_error *error) {
    if (!exists(gouge_folder_result(folder, name)) || gouge_manifest_lists(&folder->manifest, name))
        return GOUGE_OK;
    return GOUGE_REFUSE(error,
                        "%s/%s was not written by Gouge and would be overwritten; move it, or "
                        "choose another folder with -o",
                        folder->path, name);
}

gouge_status gouge_folder_open(gouge_folder *folder, const char *path, const char *names,
                               gouge_error *error) {
    *folder = (gouge_folder){.lock = -1};
    size_t length = strlen(path);
    if (!length || length >= sizeof folder->path)
        return GOUGE_REFUSE(error, "the name of the output folder is empty or too long");
    while (length > 1 && path[length - 1] == '/')
        length--;
    memcpy(folder->path, path, length);
    folder->created = !exists(gouge_folder_result(folder, ""));
    const gouge_path_text lock = gouge_folder_private(folder, "lock");
    const int file = make_parents(lock) ? open(lock.text, O_RDWR | O_CREAT | O_CLOEXEC, 0666) : -1;
    if (file < 0)
        return gouge_file_failure("write to the folder", path, error);
    /* Some network file systems have no locks; that alone stops nothing. */
    if (flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        close(file);
        return GOUGE_FAIL(
            error, GOUGE_SYSTEM,
            "another run is writing to %s; wait for it, or choose another folder with -o", path);
    }
    folder->lock = file;
    read_private(folder, "manifest", &folder->manifest);
    if (exists(gouge_folder_private(folder, "ready")))
        GOUGE_TRY(publish(folder, error));
    clear_staging(folder);
    for (char name[64]; *names; names += strlen(name) + (names[strlen(name)] != '\0')) {
        gouge_format(name, sizeof name, "%.*s", (int)strcspn(names, "|"), names);
        GOUGE_TRY(check_free(folder, name, error));
    }
    return GOUGE_OK;
}

void gouge_folder_close(gouge_folder *folder) {
    if (*folder->path && folder->lock >= 0) {
        if (!exists(gouge_folder_private(folder, "ready")))
            clear_staging(folder);
        const gouge_path_text lock = gouge_folder_private(folder, "lock"),
                              hidden = gouge_folder_private(folder, "");
        const bool unused =
            !folder->manifest.length && !exists(gouge_folder_private(folder, "case.yaml"));
        if (unused && unlink(lock.text) == 0 && rmdir(hidden.text) == 0 && folder->created)
            rmdir(folder->path);
        close(folder->lock);
    }
    gouge_text_free(&folder->manifest);
    gouge_text_free(&folder->staged);
    gouge_text_free(&folder->notes);
    folder->lock = -1;
}

gouge_path_text gouge_folder_stage(gouge_folder *folder, const char *name) {
    gouge_text_format(&folder->staged, "%s\n", name);
    make_parents(staged(folder, name));
    return staged(folder, name);
}

gouge_status gouge_folder_write(gouge_folder *folder, const char *name, const gouge_text *text,
                                gouge_error *error) {
    const gouge_path_text path = gouge_folder_stage(folder, name);
    return gouge_file_write(path.text, text, error);
}

gouge_status gouge_folder_write_private(const gouge_folder *folder, const char *name,
                                        const gouge_text *text, gouge_error *error) {
    const gouge_path_text partial = gouge_folder_private(folder, "partial");
    GOUGE_TRY(gouge_file_write(partial.text, text, error));
    return move(partial, gouge_folder_private(folder, name), error);
}

/* Stages the last finished results again, under previous/. */
static gouge_status keep_previous(gouge_folder *folder, gouge_error *error) {
    const bool finished = gouge_manifest_finished(&folder->manifest);
    gouge_listed entry;
    gouge_status status = GOUGE_OK;
    for (const char *line = gouge_text_string(&folder->manifest);
         status == GOUGE_OK && gouge_manifest_next(&line, &entry);) {
        const gouge_path_text from = gouge_folder_result(folder, entry.name);
        if (!(finished || gouge_string_starts(entry.name, PREVIOUS)) || !exists(from))
            continue;
        char name[sizeof entry.name + sizeof PREVIOUS];
        gouge_format(name, sizeof name, "%s%s", finished ? PREVIOUS : "", entry.name);
        const gouge_path_text to = gouge_folder_stage(folder, name);
        if (link(from.text, to.text) == 0)
            continue;
        gouge_text bytes = {0};
        status = gouge_file_read(from.text, SIZE_MAX, &bytes, error) == GOUGE_OK
                     ? gouge_file_write(to.text, &bytes, error)
                     : GOUGE_SYSTEM;
        gouge_text_free(&bytes);
    }
    if (finished)
        gouge_text_format(&folder->notes,
                          "the earlier finished results are kept in %s/" PREVIOUS "\n",
                          folder->path);
    return status;
}

gouge_status gouge_folder_commit(gouge_folder *folder, bool finished, gouge_error *error) {
    if (!finished)
        GOUGE_TRY(keep_previous(folder, error));
    gouge_text ready = {0};
    gouge_text_format(&ready, GOUGE_MANIFEST_HEAD " %s\n", finished ? "finished" : "unfinished");
    gouge_status status = folder->staged.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
    char name[sizeof(gouge_listed)];
    for (const char *at = gouge_text_string(&folder->staged); *at && status == GOUGE_OK;
         at = strchr(at, '\n') + 1) {
        gouge_format(name, sizeof name, "%.*s", (int)strcspn(at, "\n"), at);
        const gouge_path_text path = staged(folder, name);
        uint64_t sum;
        if (gouge_file_checksum(path.text, &sum)) {
            gouge_text_format(&ready, "%016" PRIx64 " %s\n", sum, name);
            status = check_free(folder, name, error);
            if (status == GOUGE_OK && !make_parents(gouge_folder_result(folder, name)))
                status = gouge_file_failure("write to the folder", folder->path, error);
        }
    }
    if (status == GOUGE_OK)
        status = gouge_folder_write_private(folder, "ready", &ready, error);
    gouge_text_free(&ready);
    return status == GOUGE_OK ? publish(folder, error) : status;
}
