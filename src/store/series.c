/* Frames on a mesh, as a time series. The first three fields are the displacement, and the first
 * column is the time. */
#include "store/arrays.h"
#include "store/disk.h"
#include "store/fields.h"

#include <stdlib.h>

#define ITEM "<DataItem Format=\"HDF\" NumberType="

/* XDMF's mixed topology: each cell's type, and then its corners. */
static gouge_text list_cells(const gouge_table *cells) {
    gouge_text list = {0};
    for (size_t c = 0; c < cells->rows; c++) {
        const bool simplex = isnan(cells->values[cells->count - 1][c]);
        const int type = cells->count == 4 ? (simplex ? 4 : 5) : (simplex ? 6 : 9);
        gouge_text_append(&list, &type, sizeof type);
        for (int a = 0; a < cells->count && !isnan(cells->values[a][c]); a++)
            gouge_text_append(&list, &(int){(int)cells->values[a][c]}, sizeof(int));
    }
    return list;
}

static void describe_field(const char *name, size_t frame, size_t nodes, bool vector,
                           gouge_text *text) {
    gouge_text_format(text,
                      "    <Attribute Name=\"%s\" AttributeType=\"%s\" Center=\"Node\">" ITEM
                      "\"Float\" Precision=\"4\" "
                      "Dimensions=\"%zu%s\">fields.h5:/frames/%zu/%s</DataItem></Attribute>\n",
                      name, vector ? "Vector" : "Scalar", nodes, vector ? " 3" : "", frame, name);
}

/* `room` is for three numbers at each node. */
static bool write_frame(hid_t file, const gouge_frame_layout *layout, size_t frame,
                        const float *fields, float *room, gouge_text *text) {
    const hsize_t size[] = {(hsize_t)layout->points, 3};
    char name[128];
    for (size_t i = 0; i < 3 * size[0]; i++)
        room[i] = fields[i % 3 * size[0] + i / 3];
    bool good = true;
    for (int f = 2; good && f < layout->field_count; f++) {
        const char *own = f == 2 ? "displacement_mm" : layout->fields[f].name;
        gouge_format(name, sizeof name, "frames/%zu/%s", frame, own);
        good = gouge_arrays_write(file, name, H5T_NATIVE_FLOAT, f == 2 ? 2 : 1, size,
                                  f == 2 ? room : fields + f * size[0]);
        describe_field(own, frame, size[0], f == 2, text);
    }
    return good;
}

static bool write_all(hid_t file, gouge_recorder *r, const gouge_result *result, double *room,
                      gouge_text *text) {
    const gouge_table *nodes = gouge_result_table(result, "nodes"),
                      *cells = gouge_result_table(result, "cells");
    const gouge_frame_layout *layout = &r->stream.layout;
    const hsize_t frames = r->frames.count;
    gouge_text list = list_cells(cells);
    const hsize_t length = list.length / sizeof(int);
    gouge_table rows;
    gouge_table_init(&rows, "frames", layout->columns, layout->column_count);
    for (size_t i = 0; i < 3 * nodes->rows; i++)
        room[i] = nodes->values[i % 3][i / 3];
    bool good =
        !list.failed &&
        gouge_arrays_write(file, "x_mm", H5T_NATIVE_DOUBLE, 2, (hsize_t[]){nodes->rows, 3}, room) &&
        gouge_arrays_write(file, "topology", H5T_NATIVE_INT, 1, &length, list.data);
    for (size_t frame = 0; good && frame < frames; frame++) {
        const void *row;
        const float *fields = gouge_recorder_read(r, frame, &row);
        gouge_table_add(&rows, row);
        gouge_text_format(
            text,
            "   <Grid Name=\"specimen\" GridType=\"Uniform\">\n    <Time Value=\"%.17g\"/>\n"
            "    <Topology TopologyType=\"Mixed\" NumberOfElements=\"%zu\">" ITEM
            "\"Int\" Precision=\"4\" Dimensions=\"%zu\">fields.h5:/topology</DataItem></Topology>\n"
            "    <Geometry GeometryType=\"XYZ\">" ITEM "\"Float\" Precision=\"8\" Dimensions=\"%zu "
            "3\">fields.h5:/x_mm</DataItem></Geometry>\n",
            row ? gouge_row_value(row, 0) : 0, cells->rows, (size_t)length, nodes->rows);
        good =
            fields && !rows.failed && write_frame(file, layout, frame, fields, (void *)room, text);
        gouge_text_add(text, "   </Grid>\n");
    }
    for (int c = 0; good && c < rows.count; c++)
        good = gouge_arrays_write(file, rows.columns[c].name, H5T_NATIVE_DOUBLE, 1, &frames,
                                  rows.values[c]);
    gouge_table_free(&rows);
    gouge_text_free(&list);
    return good;
}

gouge_status gouge_series_write(gouge_recorder *r, const gouge_result *result, gouge_error *error) {
    const gouge_path_text path = gouge_folder_stage(r->folder, "fields.h5");
    gouge_text text = {0};
    gouge_text_format(&text,
                      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Xdmf Version=\"3.0\">\n "
                      "<Domain>\n  <Information Name=\"format\" Value=\"%d\"/>\n  <Grid "
                      "Name=\"series\" GridType=\"Collection\" CollectionType=\"Temporal\">\n",
                      GOUGE_FIELDS_FORMAT);
    double *room = malloc(3 * sizeof *room * r->stream.layout.points);
    const hid_t file = room ? gouge_arrays_open(path.text) : -1;
    const bool good =
        file >= 0 && gouge_arrays_close(file, write_all(file, r, result, room, &text));
    gouge_text_add(&text, "  </Grid>\n </Domain>\n</Xdmf>\n");
    const gouge_status status =
        good ? gouge_folder_write(r->folder, "fields.xdmf", &text, error)
             : gouge_file_failure("write fields.h5 in", r->folder->path, error);
    free(room);
    gouge_text_free(&text);
    return status;
}

gouge_status gouge_series_thin(gouge_recorder *r, gouge_result *result, gouge_error *error) {
    enum { MOST_FRAMES = 24 };
    const gouge_frame_layout *layout = &r->stream.layout;
    const size_t frames = r->frames.count;
    gouge_column columns[GOUGE_MOST_FIELDS + 1] = {*layout->columns};
    int sources[GOUGE_MOST_FIELDS + 1], count = 1;
    for (int f = 0; f < layout->field_count; f++) {
        columns[count] = layout->fields[sources[count] = f];
        count += layout->fields[f].label != NULL;
    }
    gouge_table *table = gouge_result_add_table(result, "frames", columns, count);
    for (size_t frame = 0; frame < frames; frame++) {
        if (frame % (1 + frames / MOST_FRAMES) && frame + 1 < frames)
            continue;
        const void *first;
        const float *fields = gouge_recorder_read(r, frame, &first);
        if (!fields)
            return gouge_file_failure("read the frames in", r->folder->path, error);
        double row[GOUGE_COUNT(columns)] = {gouge_row_value(first, 0)};
        for (size_t node = 0; node < (size_t)layout->points; node++) {
            for (int c = 1; c < count; c++)
                row[c] = fields[(size_t)sources[c] * layout->points + node];
            gouge_table_add(table, row);
        }
    }
    return GOUGE_OK;
}
