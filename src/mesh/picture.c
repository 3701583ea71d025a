/* Every side of every cell is drawn as triangles, and each pixel keeps the nearest. */
#include "mesh/picture.h"

#include <math.h>
#include <stdlib.h>

/* What is interpolated: the place as seen, the place before the mesh moved, and the field. */
enum { ACROSS, UP, NEAR, ORIGIN, VALUE = ORIGIN + 3, PARTS };
typedef double sample[PARTS];

void gouge_picture_project(const gouge_picture *p, const double *x, double *seen) {
    const double away[] = {x[0] - p->centre[0], x[1] - p->centre[1], x[2] - p->centre[2]};
    const double forward = away[1] * sin(p->turn) + away[2] * cos(p->turn);
    seen[NEAR] = forward * cos(p->rise) + away[0] * sin(p->rise);
    const double scale = 1 / (1 - seen[NEAR] / p->distance);
    seen[ACROSS] = scale * (away[1] * cos(p->turn) - away[2] * sin(p->turn));
    seen[UP] = scale * (away[0] * cos(p->rise) - forward * sin(p->rise));
}

static double twice_area(const double *a, const double *b, const double *c) {
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/* The corners' places are in pixels. */
static void fill(const gouge_picture *p, const double *a, const double *b, const double *c,
                 sample *pixels) {
    const double area = twice_area(a, b, c);
    int first[2], last[2];
    for (int k = 0; k < 2; k++) {
        const double count = k == ACROSS ? p->columns : p->rows;
        first[k] = (int)fmin(count, fmax(0, ceil(fmin(a[k], fmin(b[k], c[k])))));
        last[k] = (int)fmax(-1, fmin(count - 1, floor(fmax(a[k], fmax(b[k], c[k])))));
    }
    for (int row = first[UP]; row <= last[UP] && area != 0; row++)
        for (int column = first[ACROSS]; column <= last[ACROSS]; column++) {
            const double at[] = {column, row}, u = twice_area(at, b, c) / area,
                         v = twice_area(a, at, c) / area, w = 1 - u - v;
            double *pixel = pixels[row * p->columns + column];
            if (fmin(u, fmin(v, w)) < -1e-9 ||
                u * a[NEAR] + v * b[NEAR] + w * c[NEAR] < pixel[NEAR])
                continue;
            for (int k = NEAR; k < PARTS; k++)
                pixel[k] = u * a[k] + v * b[k] + w * c[k];
        }
}

/* A face is a fan about its middle, so that neither diagonal shows. */
static void fill_face(const gouge_picture *p, sample *corners, const int *face, int count,
                      sample *pixels) {
    sample middle = {0};
    for (int i = 0; i < count * PARTS; i++)
        middle[i % PARTS] += corners[face[i / PARTS]][i % PARTS] / count;
    for (int i = 0; i < count; i++)
        fill(p, middle, corners[face[i]], corners[face[(i + 1) % count]], pixels);
}

static void fill_cell(const gouge_picture *p, const gouge_mesh *mesh, int cell, sample *pixels) {
    const gouge_form *form = gouge_mesh_form(mesh, cell);
    sample corners[GOUGE_MOST_CORNERS] = {{0}};
    double beyond = 0;
    for (int a = 0; a < form->corners; a++) {
        const int vertex = mesh->cells[cell].nodes[a];
        gouge_picture_project(p, p->moved[vertex], corners[a]);
        for (int k = 0; k < 2; k++)
            corners[a][k] = (corners[a][k] - p->low[k]) / p->pixel - 0.5;
        for (int k = 0; k < 3; k++)
            corners[a][ORIGIN + k] = mesh->x[vertex][k] - p->centre[k];
        corners[a][VALUE] = p->field[vertex];
        beyond += gouge_dot(corners[a] + ORIGIN, p->cut);
    }
    if (beyond > 0)
        return;
    if (mesh->dimension == 2)
        fill_face(p, corners, (const int[]){0, 1, 2, 3}, form->corners, pixels);
    for (int side = 0; mesh->dimension == 3 && side < form->sides; side++)
        fill_face(p, corners, form->side[side], form->side_corners, pixels);
}

static bool crosses_line(const gouge_picture *p, const double *pixel, const double *next) {
    bool crosses = false;
    for (int k = ORIGIN; k < VALUE && !isnan(next[VALUE]); k++)
        crosses |= round(pixel[k] / p->spacing) != round(next[k] / p->spacing);
    return crosses;
}

bool gouge_picture_draw(const gouge_picture *p, const gouge_mesh *mesh, double *samples) {
    const int count = p->rows * p->columns;
    sample *pixels = calloc((size_t)count, sizeof *pixels);
    if (!pixels)
        return false;
    for (int i = 0; i < count; i++) {
        pixels[i][NEAR] = -INFINITY;
        pixels[i][VALUE] = NAN;
    }
    for (int cell = 0; cell < mesh->cell_count; cell++)
        fill_cell(p, mesh, cell, pixels);
    for (int i = 0; i < count; i++) {
        const bool line = (i % p->columns && crosses_line(p, pixels[i], pixels[i - 1])) ||
                          (i >= p->columns && crosses_line(p, pixels[i], pixels[i - p->columns]));
        samples[i] = line ? NAN : pixels[i][VALUE];
    }
    free(pixels);
    return true;
}
