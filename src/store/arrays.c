#include "store/arrays.h"

#include <errno.h>

static bool write_format(hid_t file) {
    const int format = GOUGE_FIELDS_FORMAT;
    const hid_t space = H5Screate(H5S_SCALAR);
    const hid_t attribute =
        H5Acreate2(file, "format", H5T_STD_I32LE, space, H5P_DEFAULT, H5P_DEFAULT);
    const bool written = H5Awrite(attribute, H5T_NATIVE_INT, &format) >= 0;
    H5Sclose(space);
    return H5Aclose(attribute) >= 0 && written;
}

hid_t gouge_arrays_open(const char *path) {
    /* After a failed write, the library's own clean-up at exit would crash. */
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS), creation = H5Pcreate(H5P_FILE_CREATE);
    H5Pset_file_locking(access, false, true);
    H5Pset_sieve_buf_size(access, 0);
    H5Pset_obj_track_times(creation, false);
    const hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, creation, access);
    H5Pclose(access);
    H5Pclose(creation);
    if (file < 0 || write_format(file))
        return file;
    gouge_arrays_close(file, false);
    return -1;
}

bool gouge_arrays_close(hid_t file, bool good) {
    const int cause = errno;
    if (H5Fclose(file) < 0)
        return false;
    errno = cause;
    return good;
}

/* Without the times of writing, equal results are equal files. */
hid_t gouge_arrays_create(hid_t file, const char *name, hid_t type, int rank, const hsize_t *size) {
    const hid_t space = H5Screate_simple(rank, size, NULL),
                properties = H5Pcreate(H5P_DATASET_CREATE), links = H5Pcreate(H5P_LINK_CREATE);
    H5Pset_obj_track_times(properties, false);
    H5Pset_create_intermediate_group(links, 1);
    const hid_t set = H5Dcreate2(file, name, type, space, links, properties, H5P_DEFAULT);
    H5Pclose(links);
    H5Pclose(properties);
    H5Sclose(space);
    return set;
}

bool gouge_arrays_write(hid_t file, const char *name, hid_t type, int rank, const hsize_t *size,
                        const void *values) {
    const hid_t set = gouge_arrays_create(file, name, type, rank, size);
    const bool written = H5Dwrite(set, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
    return H5Dclose(set) >= 0 && written;
}
