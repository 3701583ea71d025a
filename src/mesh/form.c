#include "mesh/form.h"

#include <string.h>

#define ON_SIDE 1e-7

// clang-format off
const gouge_form gouge_forms[GOUGE_FORMS] = {
    {2, 3, 6, 3, 2, 0.5, 1.0 / 6,
     {{0, 0}, {1, 0}, {0, 1}},
     {{0, 1}, {1, 2}, {2, 0}},
     {{0, 1}, {1, 2}, {2, 0}}},
    {2, 4, 8, 4, 2, 0.57735026918962576 /* 1/sqrt(3) */, 1,
     {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}},
     {{0, 1}, {1, 2}, {2, 3}, {3, 0}},
     {{0, 1}, {1, 2}, {2, 3}, {3, 0}}},
    {3, 4, 10, 4, 3, 0.44721359549995794 /* 1/sqrt(5) */, 1.0 / 24,
     {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
     {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}},
     {{0, 1, 2}, {0, 1, 3}, {0, 2, 3}, {1, 2, 3}}},
    {3, 8, 20, 6, 4, 0.57735026918962576, 1,
     {{-1, -1, -1}, {1, -1, -1}, {1, 1, -1}, {-1, 1, -1}, {-1, -1, 1}, {1, -1, 1}, {1, 1, 1}, {-1, 1, 1}},
     {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6}, {6, 7}},
     {{0, 1, 2, 3}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}}};
// clang-format on

static bool is_simplex(const gouge_form *form) {
    return form->corners == form->dimension + 1;
}

/* A product over the axes: of (1 + c z)/2 where the node is at c = ±1, and of 1 - z^2 where it is
 * at 0. */
static void put_product(int dimension, const double *c, const double *z, int node, gouge_basis *b) {
    double factor[3] = {1, 1, 1}, slope[3] = {0};
    for (int k = 0; k < dimension; k++) {
        factor[k] = c[k] == 0 ? 1 - z[k] * z[k] : 0.5 * (1 + c[k] * z[k]);
        slope[k] = c[k] == 0 ? -2 * z[k] : 0.5 * c[k];
    }
    b->value[node] = factor[0] * factor[1] * factor[2];
    for (int k = 0; k < 3; k++)
        b->slope[node][k] = slope[k] * factor[(k + 1) % 3] * factor[(k + 2) % 3];
}

void gouge_form_linear(const gouge_form *form, const double *z, gouge_basis *b) {
    memset(b, 0, sizeof *b);
    if (!is_simplex(form)) {
        for (int a = 0; a < form->corners; a++)
            put_product(form->dimension, form->at[a], z, a, b);
        return;
    }
    b->value[0] = 1;
    for (int k = 0; k < form->dimension; k++) {
        b->value[0] -= b->value[k + 1] = z[k];
        b->slope[0][k] = -1;
        b->slope[k + 1][k] = 1;
    }
}

/* Each edge has a bubble that is one at its middle, and each corner gives up half of its edges'
 * bubbles. */
void gouge_form_quadratic(const gouge_form *form, const double *z, gouge_basis *b) {
    gouge_form_linear(form, z, b);
    for (int node = form->corners; node < form->nodes; node++) {
        const int *ends = form->edge[node - form->corners], i = ends[0], j = ends[1];
        double middle[3];
        for (int k = 0; k < 3; k++) {
            middle[k] = 0.5 * (form->at[i][k] + form->at[j][k]);
            b->slope[node][k] = 4 * (b->slope[i][k] * b->value[j] + b->value[i] * b->slope[j][k]);
        }
        b->value[node] = 4 * b->value[i] * b->value[j];
        if (!is_simplex(form))
            put_product(form->dimension, middle, z, node, b);
    }
    for (int node = form->corners; node < form->nodes; node++)
        for (int end = 0; end < 2; end++) {
            const int corner = form->edge[node - form->corners][end];
            b->value[corner] -= 0.5 * b->value[node];
            for (int k = 0; k < 3; k++)
                b->slope[corner][k] -= 0.5 * b->slope[node][k];
        }
}

void gouge_form_toward(const gouge_form *form, int corner, double reach, double *z) {
    const double centre = is_simplex(form) ? 1.0 / form->corners : 0;
    for (int k = 0; k < 3; k++)
        z[k] = k < form->dimension ? centre + reach * (form->at[corner][k] - centre) : 0;
}

bool gouge_form_contains(const gouge_form *form, const double *z) {
    bool inside = !is_simplex(form) || z[0] + z[1] + z[2] <= 1 + ON_SIDE;
    for (int k = 0; k < form->dimension; k++)
        inside &= z[k] >= form->at[0][k] - ON_SIDE && z[k] <= 1 + ON_SIDE;
    return inside;
}

gouge_mapping gouge_form_map(const gouge_form *form, const gouge_basis *basis, double (*nodes)[3],
                             int count) {
    gouge_mapping m = {.jacobian[2][2] = form->dimension == 2};
    for (int a = 0; a < count; a++)
        for (int i = 0; i < 3; i++) {
            m.x[i] += basis->value[a] * nodes[a][i];
            for (int k = 0; k < 3; k++)
                m.jacobian[i][k] += basis->slope[a][k] * nodes[a][i];
        }
    double cofactors[3][3];
    for (int i = 0; i < 3; i++)
        gouge_cross(m.jacobian[(i + 1) % 3], m.jacobian[(i + 2) % 3], cofactors[i]);
    m.determinant = gouge_dot(m.jacobian[0], cofactors[0]);
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++)
            m.inverse[k][i] = cofactors[i][k] / m.determinant;
    return m;
}
