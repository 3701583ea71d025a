/* Writing files so that they outlast a power cut. */
#ifndef GOUGE_STORE_DISK_H
#define GOUGE_STORE_DISK_H

#include "base/file.h"

/* Leaves no file behind if it fails. */
gouge_status gouge_file_write(const char *path, const gouge_text *bytes, gouge_error *error);
gouge_status gouge_file_copy(const char *from, const char *to, gouge_error *error);
/* Has the system begin to put a file on the disk, so that a later sync finds less to do. */
void gouge_disk_hasten(const char *path);
/* Returns once a file, or the names in a folder, are on the disk. */
gouge_status gouge_disk_sync(const char *path, gouge_error *error);
/* The same for an open file. False, with errno set, if that fails. */
bool gouge_disk_sync_open(int file);

#endif
