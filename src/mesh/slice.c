/* Samples of a field on a plane through a mesh. Edges are taken as straight. */
#include "mesh/mesh.h"

#include <math.h>
#include <string.h>

enum { MOST_ITERATIONS = 8 };
#define NEAR 1e-6 /* of a step */

static double value_at(const gouge_form *form, double (*corners)[3], const double *values,
                       const double *x) {
    double z[3], value = 0;
    gouge_basis basis;
    gouge_form_toward(form, 0, 0, z);
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        gouge_form_linear(form, z, &basis);
        const gouge_mapping m = gouge_form_map(form, &basis, corners, form->corners);
        const double miss[] = {x[0] - m.x[0], x[1] - m.x[1], x[2] - m.x[2]};
        double change[3] = {0};
        for (int k = 0; k < form->dimension; k++)
            z[k] += change[k] = gouge_dot(m.inverse[k], miss);
        if (gouge_dot(change, change) > 1e-18)
            continue;
        for (int a = 0; a < form->corners; a++)
            value += basis.value[a] * values[a];
        return gouge_form_contains(form, z) ? value : NAN;
    }
    return NAN;
}

/* The least and the greatest number of steps from the origin to the corners. */
static void span_along(const gouge_slice *s, const double *step, double (*corners)[3], int count,
                       double *span) {
    span[0] = INFINITY;
    span[1] = -INFINITY;
    for (int a = 0; a < count; a++) {
        const double steps =
            (gouge_dot(corners[a], step) - gouge_dot(s->origin, step)) / gouge_dot(step, step);
        span[0] = fmin(span[0], steps - NEAR);
        span[1] = fmax(span[1], steps + NEAR);
    }
}

void gouge_mesh_slice(const gouge_mesh *mesh, const double *field, const gouge_slice *s,
                      double *samples) {
    double normal[3];
    gouge_cross(s->across, s->up, normal);
    for (int i = 0; i < s->rows * s->columns; i++)
        samples[i] = NAN;
    for (int c = 0; c < mesh->cell_count; c++) {
        const gouge_form *form = gouge_mesh_form(mesh, c);
        double corners[GOUGE_MOST_CORNERS][3], values[GOUGE_MOST_CORNERS] = {0}, off[2], across[2],
                                               up[2];
        for (int a = 0; a < form->corners; a++) {
            memcpy(corners[a], mesh->x[mesh->cells[c].nodes[a]], sizeof corners[a]);
            values[a] = field[mesh->cells[c].nodes[a]];
        }
        span_along(s, normal, corners, form->corners, off);
        span_along(s, s->across, corners, form->corners, across);
        span_along(s, s->up, corners, form->corners, up);
        if (off[0] > 0 || off[1] < 0)
            continue;
        for (int row = (int)ceil(fmax(0, up[0])); row < s->rows && row <= up[1]; row++)
            for (int column = (int)ceil(fmax(0, across[0]));
                 column < s->columns && column <= across[1]; column++) {
                double x[3], *sample = &samples[row * s->columns + column];
                for (int k = 0; k < 3; k++)
                    x[k] = s->origin[k] + column * s->across[k] + row * s->up[k];
                *sample = isnan(*sample) ? value_at(form, corners, values, x) : *sample;
            }
    }
}
