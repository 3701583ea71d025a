/* The four kinds of cell. Each has nodes on its corners and then on the middles of its edges, in
 * the order of Gmsh, and one Gauss point near each corner. */
#ifndef GOUGE_MESH_FORM_H
#define GOUGE_MESH_FORM_H

#include <stdbool.h>

typedef enum {
    GOUGE_TRIANGLE,
    GOUGE_QUADRILATERAL,
    GOUGE_TETRAHEDRON,
    GOUGE_HEXAHEDRON,
    GOUGE_FORMS
} gouge_form_kind;
enum { GOUGE_MOST_CORNERS = 8, GOUGE_MOST_NODES = 20 };

typedef struct {
    int dimension, corners, nodes, sides, side_corners;
    double reach;  /* of a Gauss point, as a share of the way from the centre to its corner */
    double weight; /* of a Gauss point */
    double at[GOUGE_MOST_CORNERS][3]; /* the corners, in the cell's own coordinates */
    int edge[12][2], side[6][4];      /* their corners */
} gouge_form;
extern const gouge_form gouge_forms[GOUGE_FORMS];

static inline gouge_form_kind gouge_form_with(int dimension, int corners) {
    return (gouge_form_kind)(2 * (dimension == 3) + (corners > dimension + 1));
}

/* The shape functions at one place, and their slopes in the cell's own coordinates. */
typedef struct {
    double value[GOUGE_MOST_NODES], slope[GOUGE_MOST_NODES][3];
} gouge_basis;

void gouge_form_linear(const gouge_form *form, const double *z, gouge_basis *basis);
void gouge_form_quadratic(const gouge_form *form, const double *z, gouge_basis *basis);
/* The place at `reach` of the way from the centre to a corner. */
void gouge_form_toward(const gouge_form *form, int corner, double reach, double *z);
/* Whether a place lies in the cell, or within rounding error of it. */
bool gouge_form_contains(const gouge_form *form, const double *z);

/* A map from a cell's own coordinates at one place. A plane cell has unit thickness. */
typedef struct {
    double x[3], jacobian[3][3] /* dx_i/dz_k */, inverse[3][3], determinant;
} gouge_mapping;

/* `nodes` are `count` positions, one for each function of the basis. */
gouge_mapping gouge_form_map(const gouge_form *form, const gouge_basis *basis, double (*nodes)[3],
                             int count);

/* The gradients in space of the first `count` functions of a basis. */
static inline void gouge_form_gradients(const gouge_basis *basis, int count, const gouge_mapping *m,
                                        double (*gradients)[3]) {
    for (int a = 0; a < count; a++)
        for (int i = 0; i < 3; i++)
            gradients[a][i] = basis->slope[a][0] * m->inverse[0][i] +
                              basis->slope[a][1] * m->inverse[1][i] +
                              basis->slope[a][2] * m->inverse[2][i];
}

static inline double gouge_dot(const double *a, const double *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline void gouge_cross(const double *a, const double *b, double *product) {
    for (int i = 0; i < 3; i++)
        product[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

#endif
