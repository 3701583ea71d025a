/* The specimen in its final shape: flat, or in perspective, whole and cut open. */
#include "analysis/specimen/job.h"
#include "mesh/picture.h"

#include <stdlib.h>

/* A picture with more pixels than its figure would lose lines of the grid. */
enum { MOST_PIXELS = 130000, LONGEST_SIDE = 580 };
enum { SQUARES = 7 }; /* of the grid, across the shorter side */
/* Displacements are magnified up to about this share of the least size. */
#define MOST_MOVED 0.12
#define DEGREE (GOUGE_PI / 180)
/* The eye stands so far round from the fault's strike, so far up, and so many sizes away. */
#define TURN (28 * DEGREE)
#define RISE (18 * DEGREE)
#define DISTANCE 3.5

static bool is_shown(const gouge_mesh *mesh, size_t v) {
    bool within = true;
    for (int k = 0; k < 3; k++)
        within &= mesh->x[v][k] >= mesh->low[k] && mesh->x[v][k] <= mesh->high[k];
    return within;
}

/* Returns the magnification: one, two or five times a power of ten, and at least one. */
static double move(const gouge_mesh *mesh, const gouge_table *nodes, double size,
                   double (*moved)[3]) {
    double *const *u = nodes->values + 3 + SPECIMEN_FIELD_u1, most = 0;
    for (size_t v = 0; v < nodes->rows; v++)
        most = is_shown(mesh, v) ? fmax(most, hypot(u[0][v], hypot(u[1][v], u[2][v]))) : most;
    const double wished = most > 0 ? fmax(1, MOST_MOVED * size / most) : 1,
                 power = pow(10, floor(log10(wished))),
                 factor = power * (wished >= 5 * power ? 5 : (wished >= 2 * power ? 2 : 1));
    for (size_t v = 0; v < nodes->rows; v++)
        for (int k = 0; k < 3; k++)
            moved[v][k] = mesh->x[v][k] + factor * u[k][v];
    return factor;
}

/* Sets the picture's extent, and returns the range of its field. */
static gouge_span frame(const gouge_mesh *mesh, size_t count, gouge_picture *p) {
    gouge_span spans[2] = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}}, colours = {0, 0};
    for (size_t v = 0; v < count; v++) {
        double seen[3];
        gouge_picture_project(p, p->moved[v], seen);
        for (int k = 0; k < 2 && is_shown(mesh, v); k++)
            spans[k] = (gouge_span){fmin(spans[k].low, seen[k]), fmax(spans[k].high, seen[k])};
        colours.high = fmax(colours.high, p->field[v]);
    }
    const double width = spans[0].high - spans[0].low, height = spans[1].high - spans[1].low;
    p->pixel = fmax(sqrt(width * height / MOST_PIXELS), fmax(width, height) / LONGEST_SIDE);
    p->columns = (int)fmax(2, ceil(width / p->pixel));
    p->rows = (int)fmax(2, ceil(height / p->pixel));
    p->low[0] = spans[0].low;
    p->low[1] = spans[1].low;
    return colours;
}

static void add_picture(gouge_figures *f, const gouge_mesh *mesh, const gouge_picture *p,
                        gouge_axes axes, gouge_span colours) {
    double *samples = malloc(sizeof *samples * p->rows * p->columns);
    const double left = p->low[0] + p->centre[1], bottom = p->low[1] + p->centre[0];
    f->failed |= !samples || !gouge_picture_draw(p, mesh, samples);
    if (!f->failed)
        gouge_figure_image(f, axes, GOUGE_SHEAR_LABEL, samples, p->rows, p->columns,
                           (gouge_span){left, left + p->columns * p->pixel},
                           (gouge_span){bottom, bottom + p->rows * p->pixel}, colours);
    free(samples);
}

void gouge_plot_deformed(gouge_figures *f, const gouge_result *result, const gouge_table *nodes,
                         const gouge_mesh *mesh) {
    const bool solid = mesh->dimension == 3,
               dips_along_3 =
                   fabs(sin(DEGREE * gouge_result_number(result, "final.band_azimuth_deg"))) >
                   sqrt(0.5);
    gouge_picture p = {.field = nodes->values[3 + SPECIMEN_FIELD_shear],
                       .moved = malloc(nodes->rows * sizeof *p.moved),
                       .distance = INFINITY};
    double least = INFINITY, most = 0;
    f->failed |= !p.moved;
    if (!p.moved)
        return;
    for (int k = 0; k < mesh->dimension; k++) {
        p.centre[k] = 0.5 * (mesh->low[k] + mesh->high[k]);
        least = fmin(least, mesh->high[k] - mesh->low[k]);
        most = fmax(most, mesh->high[k] - mesh->low[k]);
    }
    /* No line of the grid lies in a face of the body. */
    p.spacing = fmax(least / (SQUARES - 0.6), most / (8 * SQUARES - 0.6));
    if (solid) {
        p.turn = TURN + dips_along_3 * 90 * DEGREE;
        p.rise = RISE;
        p.distance = DISTANCE * most;
    }
    char caption[256];
    gouge_format(
        caption, sizeof caption,
        "The specimen at the end%s, with its displacements drawn at %g times their size. The "
        "white lines were a square grid of %.2g mm.",
        solid ? " in perspective, whole and cut along its axis" : "",
        move(mesh, nodes, fmin(least, 2 * gouge_result_number(result, "hole.radius_mm")), p.moved),
        p.spacing);
    const gouge_span colours = frame(mesh, nodes->rows, &p);
    gouge_axes axes = {.x = solid ? "" : nodes->columns[1].label,
                       .y = solid ? "" : nodes->columns[0].label,
                       .equal = true,
                       .bare = solid};
    gouge_figure_begin(f, "deformed", caption, 1, 1 + solid);
    add_picture(f, mesh, &p, axes, colours);
    p.cut[dips_along_3 ? 1 : 2] = 1;
    if (solid)
        add_picture(f, mesh, &p, axes, colours);
    free(p.moved);
}
