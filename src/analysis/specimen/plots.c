/* The load curve, and maps of the final fields. A solid is shown in sections. */
#include "analysis/specimen/job.h"

#include <stdlib.h>

enum { PIXELS = 320 /* along the longer side of a map */, VIEW_PIXELS = 96 };
/* A borehole is shown out to so many times the reach of its yielded rock, and to at least so many
 * radii. */
#define HOLE_MARGIN 1.15
#define HOLE_VIEW 2.5

static void add_curve(gouge_figures *f, const gouge_table *history, const char *x, const char *y,
                      bool logarithmic) {
    gouge_axes axes = gouge_axes_of(history, x, y);
    axes.log_y = logarithmic;
    gouge_figure_panel(f, axes);
    gouge_figure_columns(f, history, x, y, (gouge_style){0});
}

static void plot_curves(gouge_figures *f, const gouge_table *history) {
    const bool sheared = gouge_table_varies(history, "tau21_MPa"),
               platen = !sheared && gouge_table_varies(history, "axial_strain");
    const char *x = platen ? "axial_strain" : "load",
               *candidates[] = {sheared ? "tau21_MPa" : "deviator_MPa", "side_pressure_MPa",
                                platen || sheared ? "eps_v" : "", "B_max", "permeability_min"},
               *shown[GOUGE_COUNT(candidates)];
    const int pairs = platen ? 0 : (int)fmin(2, 0.5 * (history->count - SPECIMEN_OWN_COLUMNS));
    int count = 0;
    for (int i = 0; i < GOUGE_COUNT(candidates); i++)
        if (gouge_table_varies(history, candidates[i]))
            shown[count++] = candidates[i];
    if (!(count + pairs))
        return;
    gouge_figure_begin(f, "load", "The response of the whole specimen.", (count + pairs + 1) / 2,
                       count + pairs > 1 ? 2 : 1);
    for (int i = 0; i < pairs; i++) {
        const gouge_column *given = history->columns + SPECIMEN_OWN_COLUMNS + 2 * i;
        gouge_axes axes = gouge_axes_of(history, given[0].name, given[1].name);
        axes.title = given[1].name;
        gouge_figure_panel(f, axes);
        gouge_figure_columns(f, history, given[0].name, given[1].name, (gouge_style){0});
    }
    for (int i = 0; i < count; i++)
        add_curve(f, history, x, shown[i], strcmp(shown[i], "permeability_min") == 0);
}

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
        gouge_viewer_field(
            f, logarithmic ? "Permeability k/k_{0}" : gouge_specimen_fields[*field].label,
            logarithmic);
        for (size_t i = 0; i < total; i++) {
            gouge_mesh_slice(mesh,
                             gouge_table_column(frames, gouge_specimen_fields[*field].name) +
                                 i * nodes->rows,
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
        gouge_figure_image(f,
                           (gouge_axes){.x = nodes->columns[axis].label,
                                        .y = nodes->columns[0].label,
                                        .equal = true},
                           gouge_specimen_fields[field].label, samples, slice.rows, slice.columns,
                           across, up, colours);
    }
    free(values);
    free(samples);
}

static void plot_maps(gouge_figures *f, const gouge_result *result, const gouge_table *nodes,
                      gouge_mesh *mesh) {
    const double radius = gouge_result_number(result, "hole.radius_mm");
    const bool yields = gouge_table_varies(nodes, "plastic_shear");
    const int candidates[] = {SPECIMEN_FIELD_breakage,
                              radius > 0 ? SPECIMEN_FIELD_plastic_shear : SPECIMEN_FIELD_shear,
                              yields ? SPECIMEN_FIELD_permeability : SPECIMEN_FIELD_q};
    int fields[GOUGE_COUNT(candidates)], count = 0;
    for (int i = 0; i < GOUGE_COUNT(candidates); i++)
        if (gouge_table_varies(nodes, gouge_specimen_fields[candidates[i]].name))
            fields[count++] = candidates[i];
    if (!count)
        return;
    for (int k = 0; k < 2 && radius > 0; k++) {
        mesh->high[k] = fmin(
            mesh->high[k],
            fmax(HOLE_VIEW * radius,
                 HOLE_MARGIN * (radius + gouge_result_number(result, "hole.yielded_depth_mm"))));
        mesh->low[k] = -mesh->high[k];
    }
    gouge_figure_begin(
        f, "maps",
        mesh->dimension == 2
            ? "The specimen at the end, in its initial shape."
            : "Two sections along the axis, through the middle of the specimen at the end.",
        mesh->dimension - 1, count);
    for (int axis = 1; axis < mesh->dimension; axis++)
        for (int i = 0; i < count; i++)
            add_map(f, mesh, nodes, fields[i], axis);
    gouge_plot_deformed(f, result, mesh);
    if (gouge_result_table(result, "frames"))
        add_viewer(f, mesh, nodes, gouge_result_table(result, "frames"), fields, count);
}

void gouge_plot_specimen(gouge_figures *f, const gouge_result *result) {
    const gouge_table *history = gouge_result_table(result, "history"),
                      *nodes = gouge_result_table(result, "nodes");
    gouge_mesh mesh;
    if (!history || !nodes)
        return;
    if (rebuild(nodes, gouge_result_table(result, "cells"), &mesh))
        plot_maps(f, result, nodes, &mesh);
    else
        f->failed = true;
    gouge_mesh_free(&mesh);
    plot_curves(f, history);
}
