#include "store/fields.h"

#include "store/arrays.h"
#include "store/disk.h"

#include <errno.h>

#include <stdlib.h>
#include <string.h>

enum { BATCH_BYTES = 1 << 20, FIGURE_FRAMES = 250, FIGURE_POINTS = 250 };

static bool write_doubles(hid_t file, const char *name, const double *values, hsize_t count) {
    return gouge_arrays_write(file, name, H5T_NATIVE_DOUBLE, 1, &count, values);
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

/* A point of the file lies between a stored one and the next. */
typedef struct {
    int below;
    float share,
        odd; /* what is left of an odd field, which is less between the two middle points */
} source;

/* The file has the points of the last frame, of which `x` are the stored ones. Those of the others
 * are interpolated to them. */
static void find_sources(const gouge_frame_layout *layout, const float *moving, const double *x,
                         source *sources) {
    for (int j = 0, i = 0; j < layout->points; j++) {
        const float at = (float)x[j];
        while (i + 2 < layout->points && moving[i + 1] <= at)
            i++;
        const float share = (at - moving[i]) / (moving[i + 1] - moving[i]);
        sources[j] = (source){i, share > 0 ? (share < 1 ? share : 1) : 0,
                              !layout->whole && at < *moving ? at / *moving : 1};
    }
}

static void spread(const gouge_frame_layout *layout, const float *restrict stored,
                   const source *sources, bool odd, float *restrict out) {
    const int lower = gouge_frame_width(layout) - layout->points;
    for (int j = 0; j < layout->points; j++) {
        const source s = sources[j];
        out[lower + j] = (stored[s.below] + s.share * (stored[s.below + 1] - stored[s.below])) *
                         (odd ? s.odd : 1);
    }
    for (int j = 0; j < lower; j++)
        out[j] = (odd ? -1.0F : 1.0F) * out[2 * lower - 1 - j];
}

/* Writes as many frames at a time as fit in the buffer. */
static bool write_fields(gouge_recorder *r, const double *x, const hid_t *sets) {
    const gouge_frame_layout *layout = &r->stream.layout;
    const size_t first = 1, end = (size_t)layout->field_count,
                 width = (size_t)gouge_frame_width(layout), frames = gouge_recorder_count(r),
                 batch = 1 + BATCH_BYTES / ((end - first) * width * sizeof(float));
    float *buffer = malloc((end - first) * batch * width * sizeof *buffer);
    source *sources = calloc(width, sizeof *sources);
    bool good = buffer && sources;
    for (size_t frame = 0; good && frame < frames; frame++) {
        const float *fields = gouge_recorder_read(r, frame, &(const void *){NULL});
        const size_t slot = frame % batch;
        good = fields != NULL;
        if (good)
            find_sources(layout, fields, x + width - layout->points, sources);
        for (size_t f = first; good && f < end; f++) {
            float *rows = buffer + (f - first) * batch * width;
            spread(layout, fields + f * layout->points, sources, layout->odd >> f & 1,
                   rows + slot * width);
            if (slot + 1 == batch || frame + 1 == frames)
                good = write_rows(sets[f], frame - slot, slot + 1, width, rows);
        }
    }
    free(sources);
    free(buffer);
    return good;
}

static bool write_hdf5(gouge_recorder *r, const gouge_result *result, const char *path) {
    const gouge_frame_layout *layout = &r->stream.layout;
    const hsize_t size[] = {gouge_recorder_count(r), (hsize_t)gouge_frame_width(layout)};
    const hid_t file = gouge_arrays_open(path);
    if (file < 0)
        return false;
    hid_t sets[GOUGE_MOST_FIELDS] = {0};
    for (int f = 1; f < layout->field_count; f++)
        sets[f] = gouge_arrays_create(file, layout->fields[f].name, H5T_IEEE_F32LE, 2, size);
    const double *x = gouge_result_column(result, "profile", "x_mm", NULL);
    double *clock = malloc(size[0] * sizeof *clock);
    bool good = x && clock;
    for (int i = -1; good && i < layout->clock_count; i++) {
        const char *name = layout->columns[i < 0 ? 0 : layout->clocks[i]].name;
        const double *all = gouge_result_column(result, "history", name, NULL);
        for (size_t frame = 0; frame < size[0]; frame++)
            clock[frame] = all[gouge_recorder_row(r, frame)];
        good = write_doubles(file, name, clock, size[0]);
    }
    free(clock);
    good = good && write_doubles(file, "x_mm", x, size[1]) && write_fields(r, x, sets);
    const int cause = errno;
    for (int f = 1; f < layout->field_count; f++)
        good &= H5Dclose(sets[f]) >= 0;
    errno = cause;
    return gouge_arrays_close(file, good);
}

/* One grid, with height along its first axis and load or a clock along its second. */
static void describe(const gouge_recorder *r, gouge_text *text) {
    const gouge_frame_layout *layout = &r->stream.layout;
    const size_t frames = gouge_recorder_count(r), points = (size_t)gouge_frame_width(layout);
    const char *item = "<DataItem Format=\"HDF\" NumberType=\"Float\"";
    gouge_text_format(
        text,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Xdmf Version=\"2.0\">\n <Domain>\n"
        "  <Grid Name=\"layer\" GridType=\"Uniform\">\n"
        "   <Information Name=\"format\" Value=\"%d\"/>\n"
        "   <Topology TopologyType=\"3DRectMesh\" Dimensions=\"1 %zu %zu\"/>\n"
        "   <Geometry GeometryType=\"VXVYVZ\">\n"
        "    %s Precision=\"8\" Dimensions=\"%zu\">fields.h5:/x_mm</DataItem>\n"
        "    %s Precision=\"8\" Dimensions=\"%zu\">fields.h5:/%s</DataItem>\n"
        "    <DataItem Format=\"XML\" NumberType=\"Float\" Precision=\"8\" "
        "Dimensions=\"1\">0</DataItem>\n"
        "   </Geometry>\n",
        GOUGE_FIELDS_FORMAT, frames, points, item, points, item, frames,
        layout->columns[layout->clock_count ? layout->clocks[0] : 0].name);
    for (int f = 1; f < layout->field_count; f++)
        gouge_text_format(
            text,
            "   <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Node\">\n"
            "    %s Precision=\"4\" Dimensions=\"1 %zu %zu\">fields.h5:/%s</DataItem>\n"
            "   </Attribute>\n",
            layout->fields[f].name, item, frames, points, layout->fields[f].name);
    gouge_text_add(text, "  </Grid>\n </Domain>\n</Xdmf>\n");
}

gouge_status gouge_fields_write(gouge_recorder *r, const gouge_result *result, gouge_error *error) {
    const gouge_path_text path = gouge_folder_stage(r->folder, "fields.h5");
    if (!write_hdf5(r, result, path.text))
        return gouge_file_failure("write fields.h5 in", r->folder->path, error);
    gouge_disk_hasten(path.text);
    gouge_text text = {0};
    describe(r, &text);
    const gouge_status status = gouge_folder_write(r->folder, "fields.xdmf", &text, error);
    gouge_text_free(&text);
    return status;
}

gouge_status gouge_fields_thin(gouge_recorder *r, gouge_result *result, gouge_error *error) {
    const gouge_frame_layout *layout = &r->stream.layout;
    const size_t frames = gouge_recorder_count(r),
                 count = (size_t)layout->field_count * layout->points;
    gouge_table *table = gouge_fields_table_add(result, "fields", layout);
    double *values = malloc(count * sizeof *values);
    if (!values)
        return GOUGE_NO_MEMORY(error);
    const float *fields = NULL;
    for (size_t frame = 0; frame < frames; frame++) {
        if (frame % (1 + frames / FIGURE_FRAMES) && frame + 1 < frames)
            continue;
        const void *row;
        fields = gouge_recorder_read(r, frame, &row);
        if (!fields)
            break;
        for (size_t i = 0; i < count; i++)
            values[i] = fields[i];
        gouge_fields_table_fill(table, layout, row, values,
                                1 + layout->points / (2 * FIGURE_POINTS));
    }
    free(values);
    return fields ? GOUGE_OK : gouge_file_failure("read the frames in", r->folder->path, error);
}
