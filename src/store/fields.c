#include "store/fields.h"

#include "io/file.h"

#include <errno.h>
#include <hdf5.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FIELDS_FORMAT 1
enum { BATCH_BYTES = 1 << 20, FIGURE_FRAMES = 250, FIGURE_POINTS = 250 };

/* Without the times of writing, equal results are equal files. */
static hid_t create(hid_t file, const char *name, hid_t type, int rank, const hsize_t *size) {
    const hid_t space = H5Screate_simple(rank, size, NULL),
                properties = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_obj_track_times(properties, false);
    const hid_t set = H5Dcreate2(file, name, type, space, H5P_DEFAULT, properties, H5P_DEFAULT);
    H5Pclose(properties);
    H5Sclose(space);
    return set;
}

static bool write_doubles(hid_t file, const char *name, const double *values, hsize_t count) {
    const hid_t set = create(file, name, H5T_IEEE_F64LE, 1, &count);
    const bool written =
        H5Dwrite(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
    return H5Dclose(set) >= 0 && written;
}

static bool write_format(hid_t file) {
    const int format = FIELDS_FORMAT;
    const hid_t space = H5Screate(H5S_SCALAR);
    const hid_t attribute =
        H5Acreate2(file, "format", H5T_STD_I32LE, space, H5P_DEFAULT, H5P_DEFAULT);
    const bool written = H5Awrite(attribute, H5T_NATIVE_INT, &format) >= 0;
    H5Sclose(space);
    return H5Aclose(attribute) >= 0 && written;
}

static bool write_rows(hid_t set, hsize_t first, hsize_t rows, hsize_t width, const float *values) {
    const hsize_t start[] = {first, 0}, size[] = {rows, width};
    const hid_t memory = H5Screate_simple(2, size, NULL), space = H5Dget_space(set);
    H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, size, NULL);
    const bool written = H5Dwrite(set, H5T_NATIVE_FLOAT, memory, space, H5P_DEFAULT, values) >= 0;
    H5Sclose(space);
    H5Sclose(memory);
    return written;
}

static bool write_frames(gouge_recorder *r, const hid_t *sets) {
    const size_t half = (size_t)r->elements, width = 2 * half, frames = r->header.frames;
    const size_t batch = 1 + BATCH_BYTES / (GOUGE_FIELD_COUNT * width * sizeof(float));
    float *buffer = malloc(GOUGE_FIELD_COUNT * batch * width * sizeof *buffer);
    bool good = buffer != NULL;
    for (size_t frame = 0; good && frame < frames; frame++) {
        gouge_layer_row row;
        const float *fields = gouge_recorder_read(r, frame, &row);
        const size_t slot = frame % batch;
        good = fields != NULL;
        for (size_t f = 0; good && f < GOUGE_FIELD_COUNT; f++) {
            float *out = buffer + (f * batch + slot) * width;
            const float sign = f < GOUGE_FIELD_slip ? 1 : -1;
            for (size_t i = 0; i < half; i++) {
                out[half + i] = fields[f * half + i];
                out[half - 1 - i] = sign * fields[f * half + i];
            }
            if (slot + 1 == batch || frame + 1 == frames)
                good =
                    write_rows(sets[f], frame - slot, slot + 1, width, buffer + f * batch * width);
        }
    }
    free(buffer);
    return good;
}

static bool write_hdf5(gouge_recorder *r, const gouge_result *result, const char *path) {
    const hsize_t size[] = {r->header.frames, 2 * (hsize_t)r->elements};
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
    if (file < 0)
        return false;
    hid_t sets[GOUGE_FIELD_COUNT];
    for (int f = 0; f < GOUGE_FIELD_COUNT; f++)
        sets[f] = create(file, gouge_layer_fields[f].name, H5T_IEEE_F32LE, 2, size);
    bool good = write_format(file) &&
                write_doubles(file, "load", gouge_result_column(result, "history", "load", NULL),
                              size[0]) &&
                write_doubles(file, "x_mm", gouge_result_column(result, "profile", "x_mm", NULL),
                              size[1]) &&
                write_frames(r, sets);
    const int cause = errno;
    for (int f = 0; f < GOUGE_FIELD_COUNT; f++)
        good &= H5Dclose(sets[f]) >= 0;
    if (H5Fclose(file) < 0)
        return false;
    errno = cause;
    return good;
}

/* One grid, with height along its first axis and load along its second. */
static void describe(const gouge_recorder *r, gouge_text *text) {
    const size_t frames = r->header.frames, points = 2 * (size_t)r->elements;
    const char *item = "<DataItem Format=\"HDF\" NumberType=\"Float\"";
    gouge_text_format(
        text,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Xdmf Version=\"2.0\">\n <Domain>\n"
        "  <Grid Name=\"layer\" GridType=\"Uniform\">\n"
        "   <Information Name=\"format\" Value=\"%d\"/>\n"
        "   <Topology TopologyType=\"3DRectMesh\" Dimensions=\"1 %zu %zu\"/>\n"
        "   <Geometry GeometryType=\"VXVYVZ\">\n"
        "    %s Precision=\"8\" Dimensions=\"%zu\">fields.h5:/x_mm</DataItem>\n"
        "    %s Precision=\"8\" Dimensions=\"%zu\">fields.h5:/load</DataItem>\n"
        "    <DataItem Format=\"XML\" NumberType=\"Float\" Precision=\"8\" "
        "Dimensions=\"1\">0</DataItem>\n"
        "   </Geometry>\n",
        FIELDS_FORMAT, frames, points, item, points, item, frames);
    for (int f = 0; f < GOUGE_FIELD_COUNT; f++)
        gouge_text_format(
            text,
            "   <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Node\">\n"
            "    %s Precision=\"4\" Dimensions=\"1 %zu %zu\">fields.h5:/%s</DataItem>\n"
            "   </Attribute>\n",
            gouge_layer_fields[f].name, item, frames, points, gouge_layer_fields[f].name);
    gouge_text_add(text, "  </Grid>\n </Domain>\n</Xdmf>\n");
}

gouge_status gouge_fields_write(gouge_recorder *r, const gouge_result *result, gouge_error *error) {
    const gouge_path_text path = gouge_folder_stage(r->folder, "fields.h5");
    if (fflush(r->file) != 0 || !write_hdf5(r, result, path.text))
        return gouge_file_failure("write fields.h5 in", r->folder->path, error);
    gouge_text text = {0};
    describe(r, &text);
    const gouge_status status = gouge_folder_write(r->folder, "fields.xdmf", &text, error);
    gouge_text_free(&text);
    return status;
}

gouge_status gouge_fields_thin(gouge_recorder *r, gouge_result *result, gouge_error *error) {
    const size_t frames = r->header.frames, count = (size_t)GOUGE_FIELD_COUNT * r->elements;
    gouge_table *table = gouge_fields_table_add(result, "fields");
    double *values = malloc(count * sizeof *values);
    if (!values)
        return GOUGE_NO_MEMORY(error);
    const float *fields = NULL;
    for (size_t frame = 0; frame < frames; frame++) {
        if (frame % (1 + frames / FIGURE_FRAMES) && frame + 1 < frames)
            continue;
        gouge_layer_row row;
        fields = gouge_recorder_read(r, frame, &row);
        if (!fields)
            break;
        for (size_t i = 0; i < count; i++)
            values[i] = fields[i];
        gouge_fields_table_fill(table, row.load, r->positions, values, r->elements,
                                1 + r->elements / (2 * FIGURE_POINTS));
    }
    free(values);
    return fields ? GOUGE_OK : gouge_file_failure("read the frames in", r->folder->path, error);
}
