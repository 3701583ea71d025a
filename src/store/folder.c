#include "store/folder.h"

#include "store/disk.h"
#include "store/manifest.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>

#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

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
gouge_path_text gouge_folder_staged(const gouge_folder *folder, const char *name) {
    return join(folder, ".gouge/new/", name);
}

bool gouge_path_exists(gouge_path_text path) {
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

gouge_status gouge_path_move(gouge_path_text from, gouge_path_text to, gouge_error *error) {
    return make_parents(to) && rename(from.text, to.text) == 0
               ? GOUGE_OK
               : gouge_file_failure("write", to.text, error);
}

gouge_path_text gouge_path_unused(const char *stem, const char *ending, bool bare) {
    gouge_path_text path;
    gouge_format(path.text, sizeof path.text, "%s%s", stem, ending);
    for (int number = 1 + bare; number == 1 || gouge_path_exists(path); number++)
        gouge_format(path.text, sizeof path.text, "%s-%d%s", stem, number, ending);
    return path;
}

gouge_status gouge_path_prepare(gouge_path_text path, gouge_error *error) {
    return make_parents(path) ? GOUGE_OK : gouge_file_failure("write", path.text, error);
}

gouge_status gouge_folder_check_free(const gouge_folder *folder, const char *name,
                                     gouge_error *error) {
    if (!gouge_path_exists(gouge_folder_result(folder, name)) ||
        gouge_manifest_lists(&folder->manifest, name))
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
    folder->created = !gouge_path_exists(gouge_folder_result(folder, ""));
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
    const gouge_path_text manifest = gouge_folder_private(folder, "manifest");
    gouge_file_read(manifest.text, GOUGE_MANIFEST_BYTES, &folder->manifest, NULL);
    gouge_format(folder->names, sizeof folder->names, "%s", names);
    if (gouge_path_exists(gouge_folder_private(folder, "ready")))
        GOUGE_TRY(gouge_folder_publish(folder, error));
    clear_staging(folder);
    for (char name[64]; *names; names += strlen(name) + (names[strlen(name)] != '\0')) {
        gouge_format(name, sizeof name, "%.*s", (int)strcspn(names, "|"), names);
        GOUGE_TRY(gouge_folder_check_free(folder, name, error));
    }
    return GOUGE_OK;
}

void gouge_folder_close(gouge_folder *folder) {
    if (*folder->path && folder->lock >= 0) {
        if (!gouge_path_exists(gouge_folder_private(folder, "ready")))
            clear_staging(folder);
        const gouge_path_text lock = gouge_folder_private(folder, "lock"),
                              hidden = gouge_folder_private(folder, "");
        const bool unused = !folder->manifest.length &&
                            !gouge_path_exists(gouge_folder_private(folder, "case.yaml"));
        if (unused && unlink(lock.text) == 0 && rmdir(hidden.text) == 0 && folder->created)
            rmdir(folder->path);
        close(folder->lock);
    }
    gouge_text_free(&folder->manifest);
    gouge_text_free(&folder->staged);
    gouge_text_free(&folder->copied);
    gouge_text_free(&folder->notes);
    gouge_text_free(&folder->warnings);
    gouge_text_free(&folder->inputs);
    folder->lock = -1;
}

gouge_path_text gouge_folder_stage(gouge_folder *folder, const char *name) {
    gouge_text_format(&folder->staged, "%s\n", name);
    make_parents(gouge_folder_staged(folder, name));
    return gouge_folder_staged(folder, name);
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
    return gouge_folder_keep_private(folder, name, error);
}

gouge_status gouge_folder_keep_private(const gouge_folder *folder, const char *name,
                                       gouge_error *error) {
    const gouge_path_text partial = gouge_folder_private(folder, "partial");
    GOUGE_TRY(gouge_disk_sync(partial.text, error));
    GOUGE_TRY(gouge_path_move(partial, gouge_folder_private(folder, name), error));
    const gouge_path_text hidden = gouge_folder_private(folder, "");
    return gouge_disk_sync(hidden.text, error);
}
