/* Writing arrays to an HDF5 file of fields. */
#ifndef GOUGE_STORE_ARRAYS_H
#define GOUGE_STORE_ARRAYS_H

#include <hdf5.h>
#include <stdbool.h>

#define GOUGE_FIELDS_FORMAT 1

/* A new file that says its format. Negative if that fails, as are the datasets below. */
hid_t gouge_arrays_open(const char *path);
/* Returns `good` unless closing fails, and keeps errno otherwise. */
bool gouge_arrays_close(hid_t file, bool good);
hid_t gouge_arrays_create(hid_t file, const char *name, hid_t type, int rank, const hsize_t *size);
/* A whole dataset, stored as the type that it has in memory. */
bool gouge_arrays_write(hid_t file, const char *name, hid_t type, int rank, const hsize_t *size,
                        const void *values);

#endif
