/* A drained triaxial test through the UMAT alone, against a row of tests/reference/point.csv:
 * bentheim-lab at porosity 0.228, from 120 MPa to a strain of 0.025. */
#include "../unit/umat.h"

#include <math.h>
#include <stdio.h>

enum { PROPERTIES = 26, VARIABLES = 9, STEPS = 1000, ITERATIONS = 20 };
#define P0 120.0

typedef struct {
    double stress[6], variables[VARIABLES], tangent[36];
} point;

static point strained(point p, const double *strain) {
    double props[PROPERTIES] = {1,   1,        0.5,  0.228, 0,    0,   1,     19363, 15718,
                                3,   0.002645, 3.32, 0.583, 21.5, 0.5, 0.001, 0.5,   2.6,
                                0.2, 0.25,     0.12, 0.16,  0,    5,   2.08,  0.785};
    double x[9] = {0}, energies[2] = {0}, pnewdt = 1;
    int one = 1;
    umat_(p.stress, p.variables, p.tangent, energies, energies + 1, x, x, x, x, x, x, strain, x, x,
          x, x, x, x, NULL, &(int){3}, &(int){3}, &(int){6}, &(int){VARIABLES}, props,
          &(int){PROPERTIES}, x, x, &pnewdt, x, x, x, &one, &one, &one, &one, &one, &one);
    return p;
}

int main(void) {
    point p = {.stress = {-P0, -P0, -P0}};
    double strain[6] = {-0.025 / STEPS};
    for (int step = 0; step < STEPS; step++) {
        point next = strained(p, strain);
        for (int i = 0; i < ITERATIONS && fabs(next.stress[1] + P0) > 1e-9 * P0; i++) {
            strain[1] = strain[2] -= (next.stress[1] + P0) / (next.tangent[7] + next.tangent[13]);
            next = strained(p, strain);
        }
        p = next;
    }
    const double stress = -p.stress[0] / 331.32 - 1, breakage = p.variables[1] / 0.218774 - 1;
    printf("relative errors: axial stress %.1g, breakage %.1g\n", stress, breakage);
    return !(fabs(stress) < 1e-4 && fabs(breakage) < 1e-3);
}
