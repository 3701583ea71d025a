/* Maps of the final fields. A solid is shown in sections. */
#include "analysis/specimen/job.h"

#include <stdlib.h>

enum { PIXELS = 320 /* along the longer side of a map */, VIEW_PIXELS = 96 };
/* A borehole is shown out to so many times the reach of its yielded rock, and to at least so many
 * radii. */
#define HOLE_MARGIN 1.15
#define HOLE_VIEW 2.5

/* The corners of the cells, which is all that a slice needs. */
static bool rebuild(const gouge_table *nodes, const gouge_table *cells, gouge_mesh *mesh) {
    *mesh = (gouge_mesh){.dimension = cells->count == GOUGE_MOST_CORNERS ? 3 : 2,
                         .cell_count = (int)cells->rows,
                         .cells = calloc(cells->rows, sizeof(gouge_cell)),
                         .x = calloc(nodes->rows, sizeof *mesh->x)};
    if (!mesh->cells || !mesh->x)
        return false;
    for (int k = 0; k < 3; k++) {
        mesh->low[k] = mesh->high[k] = *nodes->values[k];
        for (size_t v = 0; v < nodes->rows; v++) {
            mesh->x[v][k] = nodes->values[k][v];
            mesh->low[k] = fmin(mesh->low[k], mesh->x[v][k]);
            mesh->high[k] = fmax(mesh->high[k], mesh->x[v][k]);
        }
    }
    for (size_t c = 0; c < cells->rows; c++) {
        int corners = 0;
        for (; corners < cells->count && !isnan(cells->values[corners][c]); corners++)
            mesh->cells[c].nodes[corners] = (int)cells->values[corners][c];
        mesh->cells[c].kind = gouge_form_with(mesh->dimension, corners);
    }
    return true;
}

/* A section through the middle that has axis 1 upright, and another axis across. */
static gouge_slice section_of(const gouge_mesh *mesh, int axis, int pixels) {
    const double width = mesh->high[axis] - mesh->low[axis], height = mesh->high[0] - mesh->low[0],
                 pixel = fmax(width, height) / pixels;
    gouge_slice slice = {.rows = (int)fmax(2, round(height / pixel)),
                         .columns = (int)fmax(2, round(width / pixel))};
    slice.up[0] = height / slice.rows;
    slice.across[axis] = width / slice.columns;
    slice.origin[0] = mesh->low[0] + 0.5 * slice.up[0];
    slice.origin[axis] = mesh->low[axis] + 0.5 * slice.across[axis];
    slice.origin[3 - axis] = 0.5 * (mesh->low[3 - axis] + mesh->high[3 - axis]);
    return slice;
}

static const char *label_of(const gouge_table *nodes, int field) {
    return nodes->columns[3 + field].label;
}

static void add_viewer(gouge_figures *f, const gouge_mesh *mesh, const gouge_table *nodes,
                       const gouge_table *frames, const int *fields, int count) {
    const gouge_slice slice = section_of(mesh, 1, VIEW_PIXELS);
    const size_t size = (size_t)slice.rows * slice.columns, total = frames->rows / nodes->rows;
    double *samples = malloc((size + total) * sizeof *samples), *times = samples + size;
    f->failed |= !samples;
    if (!samples)
        return;
    for (size_t i = 0; i < total; i++)
        times[i] = frames->values[0][i * nodes->rows];
    gouge_viewer_begin(f, &(gouge_view){"Load so far",
                                        nodes->columns[1].label,
                                        nodes->columns[0].label,
                                        {mesh->low[1], mesh->high[1]},
                                        {mesh->low[0], mesh->high[0]},
                                        slice.rows,
                                        slice.columns,
                                        (int)total,
                                        times});
    for (const int *field = fields; field < fields + count; field++) {
        const bool logarithmic = *field == SPECIMEN_FIELD_permeability;
        gouge_viewer_field(f, logarithmic ? "Permeability k/k_{0}" : label_of(nodes, *field),
                           logarithmic);
        for (size_t i = 0; i < total; i++) {
            gouge_mesh_slice(
                mesh, gouge_table_column(frames, nodes->columns[3 + *field].name) + i * nodes->rows,
                &slice, samples);
            gouge_viewer_frame(f, samples, size);
        }
    }
    gouge_viewer_end(f);
    free(samples);
}

static void add_map(gouge_figures *f, const gouge_mesh *mesh, const gouge_table *nodes, int field,
                    int axis) {
    const gouge_span across = {mesh->low[axis], mesh->high[axis]},
                     up = {mesh->low[0], mesh->high[0]};
    const gouge_slice slice = section_of(mesh, axis, PIXELS);
    double *values = malloc(nodes->rows * sizeof *values),
           *samples = malloc(sizeof *samples * slice.rows * slice.columns);
    gouge_span colours = {0, 0};
    f->failed |= !values || !samples;
    for (size_t v = 0; values && v < nodes->rows; v++) {
        values[v] = nodes->values[3 + field][v];
        values[v] = field == SPECIMEN_FIELD_permeability ? log10(values[v]) : values[v];
        colours = (gouge_span){fmin(colours.low, values[v]), fmax(colours.high, values[v])};
    }
    if (values && samples) {
        gouge_mesh_slice(mesh, values, &slice, samples);
        gouge_figure_image(
            f,
            (gouge_axes){
                .x = nodes->columns[axis].label, .y = nodes->columns[0].label, .equal = true},
            label_of(nodes, field), samples, slice.rows, slice.columns, across, up, colours);
    }
    free(values);
    free(samples);
}

/* Returns how many there are. */
static int choose_fields(const gouge_result *result, const gouge_table *nodes, int *fields) {
    const int pores = gouge_table_find(nodes, "pore_pressure_rise_MPa");
    const bool hole = gouge_result_number(result, "hole.radius_mm") > 0,
               wet = gouge_table_varies(nodes, "pore_pressure_rise_MPa");
    const bool yields = gouge_table_varies(nodes, "plastic_shear");
    const int candidates[] = {SPECIMEN_FIELD_breakage,
                              wet ? pores - 3
                                  : (hole ? SPECIMEN_FIELD_plastic_shear : SPECIMEN_FIELD_shear),
                              yields ? SPECIMEN_FIELD_permeability : SPECIMEN_FIELD_q};
    int count = 0;
    for (int i = 0; i < GOUGE_COUNT(candidates); i++)
        if (gouge_table_varies(nodes, nodes->columns[3 + candidates[i]].name))
            fields[count++] = candidates[i];
    return count;
}

static void crop(const gouge_result *result, gouge_mesh *mesh) {
    const double radius = gouge_result_number(result, "hole.radius_mm");
    for (int k = 0; k < 2 && radius > 0; k++) {
        mesh->high[k] = fmin(
            mesh->high[k],
            fmax(HOLE_VIEW * radius,
                 HOLE_MARGIN * (radius + gouge_result_number(result, "hole.yielded_depth_mm"))));
        mesh->low[k] = -mesh->high[k];
    }
}

/* Copies the tables, and adds the image of any half that a symmetry has left out. */
static void make_whole(const gouge_result *result, const gouge_mesh *part, gouge_table *nodes,
                       gouge_table *cells) {
    const gouge_table *own[] = {gouge_result_table(result, "nodes"),
                                gouge_result_table(result, "cells")};
    const int axis = part->dimension == 3 ? 2 : 2 - (int)gouge_result_number(result, "solver.axis"),
              copies = gouge_result_find(result, "solver.symmetry") ? 2 : 1;
    double row[3 + SPECIMEN_MOST_FIELDS] = {0};
    gouge_table_init(nodes, "nodes", own[0]->columns, own[0]->count);
    gouge_table_init(cells, "cells", own[1]->columns, own[1]->count);
    for (size_t i = 0; i < copies * own[0]->rows; i++) {
        const size_t v = i < own[0]->rows ? i : i - own[0]->rows;
        for (int c = 0; c < nodes->count; c++)
            row[c] = own[0]->values[c][v];
        if (i != v) {
            row[axis] = (part->dimension == 3 ? 2 * part->low[axis] : 0) - row[axis];
            row[3 + SPECIMEN_FIELD_u1 + axis] *= -1;
        }
        gouge_table_add(nodes, row);
    }
    for (size_t i = 0; i < copies * own[1]->rows; i++) {
        const size_t c = i < own[1]->rows ? i : i - own[1]->rows;
        const int round = part->cells[c].kind == GOUGE_TRIANGLE ? 3 : 4;
        for (int a = 0; a < cells->count; a++)
            row[a] = i == c
                         ? own[1]->values[a][c]
                         : (double)own[0]->rows +
                               own[1]->values[a / round * round + (round - a % round) % round][c];
        gouge_table_add(cells, row);
    }
}

static void plot_maps(gouge_figures *f, const gouge_result *result, const gouge_mesh *part,
                      const int *fields, int count) {
    gouge_table nodes, cells;
    gouge_mesh mesh = {0};
    make_whole(result, part, &nodes, &cells);
    f->failed |= nodes.failed || cells.failed || !rebuild(&nodes, &cells, &mesh);
    if (!f->failed) {
        crop(result, &mesh);
        gouge_figure_begin(
            f, "maps",
            mesh.dimension == 2
                ? "The specimen at the end, in its initial shape."
                : "Two sections along the axis, through the middle of the specimen at the end.",
            mesh.dimension - 1, count);
        for (int axis = 1; axis < mesh.dimension; axis++)
            for (int i = 0; i < count; i++)
                add_map(f, &mesh, &nodes, fields[i], axis);
        gouge_plot_deformed(f, result, &nodes, &mesh);
    }
    gouge_mesh_free(&mesh);
    gouge_table_free(&nodes);
    gouge_table_free(&cells);
}

void gouge_plot_specimen(gouge_figures *f, const gouge_result *result) {
    const gouge_table *nodes = gouge_result_table(result, "nodes"),
                      *frames = gouge_result_table(result, "frames");
    gouge_mesh mesh;
    int fields[3];
    if (!gouge_result_table(result, "history") || !nodes)
        return;
    const int count = choose_fields(result, nodes, fields);
    f->failed |= !rebuild(nodes, gouge_result_table(result, "cells"), &mesh);
    if (!f->failed && count) {
        plot_maps(f, result, &mesh, fields, count);
        crop(result, &mesh);
        /* The viewer shows the plane of a mirror. */
        if (mesh.dimension == 3 && gouge_result_find(result, "solver.symmetry"))
            mesh.high[2] = mesh.low[2];
        if (frames)
            add_viewer(f, &mesh, nodes, frames, fields, count);
    }
    gouge_mesh_free(&mesh);
    gouge_plot_specimen_curves(f, result);
}
