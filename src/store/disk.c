#include "store/disk.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <unistd.h>

gouge_status gouge_file_write(const char *path, const gouge_text *bytes, gouge_error *error) {
    if (bytes->failed)
        return GOUGE_NO_MEMORY(error);
    FILE *file = fopen(path, "wbe");
    if (!file)
        return gouge_file_failure("write", path, error);
    const bool written = fwrite(gouge_text_string(bytes), 1, bytes->length, file) == bytes->length;
    if (fclose(file) == 0 && written)
        return GOUGE_OK;
    gouge_file_failure("write", path, error);
    remove(path);
    return GOUGE_SYSTEM;
}

gouge_status gouge_file_copy(const char *from, const char *to, gouge_error *error) {
    gouge_text bytes = {0};
    const gouge_status status = gouge_file_read(from, SIZE_MAX, &bytes, error) == GOUGE_OK
                                    ? gouge_file_write(to, &bytes, error)
                                    : GOUGE_SYSTEM;
    gouge_text_free(&bytes);
    return status;
}

void gouge_disk_hasten(const char *path) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return;
    sync_file_range(file, 0, 0, SYNC_FILE_RANGE_WRITE);
    close(file);
}

bool gouge_disk_sync_open(int file) {
    /* Some file systems cannot sync; that alone stops nothing. */
    return fsync(file) == 0 || errno == EINVAL || errno == ENOTSUP;
}

gouge_status gouge_disk_sync(const char *path, gouge_error *error) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    const gouge_status status = file >= 0 && gouge_disk_sync_open(file)
                                    ? GOUGE_OK
                                    : gouge_file_failure("write", path, error);
    if (file >= 0)
        close(file);
    return status;
}
