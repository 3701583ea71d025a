/* The linear system of one Newton iteration: tridiagonal in the rotations between segments,
 * bordered by the two uniform stresses and the two conditions on the walls' movement. */
#include "layer/fixed/mesh.h"

#include <lapacke.h>

/* Also sums the global equations' terms in (dtau11, dtau21, 1). */
static void assemble(gouge_layer *layer, double border[2][3]) {
    layer_system *s = &layer->system;
    double diagonal = 0, side[3] = {0}, row[2] = {0}, sum[2][3] = {0};
    for (int e = 0; e < layer->segments; e++) {
        double(*equation)[LAYER_TERMS] = layer->segment[e].equation;
        s->diagonal[e] = diagonal + equation[EQUATION_LOWER][BY_LOWER];
        s->upper[e] = equation[EQUATION_LOWER][BY_UPPER];
        s->lower[e] = equation[EQUATION_UPPER][BY_LOWER];
        diagonal = equation[EQUATION_UPPER][BY_UPPER];
        for (int i = 0; i < 3; i++) {
            s->side[i][e] = side[i] - equation[EQUATION_LOWER][BY_TAU11 + i];
            side[i] = -equation[EQUATION_UPPER][BY_TAU11 + i];
        }
        for (int j = 0; j < 2; j++) {
            s->row[j][e] = row[j] + equation[EQUATION_VOLUME + j][BY_LOWER];
            row[j] = equation[EQUATION_VOLUME + j][BY_UPPER];
            for (int i = 0; i < 3; i++)
                sum[j][i] += equation[EQUATION_VOLUME + j][BY_TAU11 + i];
        }
    }
    const int wall = layer->segments;
    const bool turning = layer->options.free_walls;
    s->diagonal[wall] = turning ? diagonal : 1;
    s->lower[wall - 1] *= turning;
    s->upper[wall] = 0;
    for (int i = 0; i < 3; i++)
        s->side[i][wall] = turning * side[i];
    for (int j = 0; j < 2; j++) {
        s->row[j][wall] = row[j];
        for (int i = 0; i < 3; i++)
            border[j][i] = sum[j][i];
    }
    /* A central half element has no lower node. */
    if (layer->options.elements % 2)
        s->diagonal[0] = 1;
}

/* Elimination without pivoting, whose negative pivots count the unstable modes. Returns false if
 * a pivot was too small to trust the solution. */
static bool eliminate(layer_system *s, int nodes, int *negative) {
    bool trusted = true;
    double ratio = 0, value[3] = {0};
    *negative = 0;
    for (int n = 0; n < nodes; n++) {
        const double lower = n ? s->lower[n - 1] : 0;
        const double pivot = s->diagonal[n] - lower * ratio, inverse = 1 / pivot;
        trusted &= fabs(pivot) > LAYER_SMALL_PIVOT * fabs(s->diagonal[n]);
        *negative += pivot < 0;
        s->upper[n] = ratio = s->upper[n] * inverse;
        for (int i = 0; i < 3; i++)
            s->side[i][n] = value[i] = (s->side[i][n] - lower * value[i]) * inverse;
    }
    for (int n = nodes - 2; n >= 0; n--)
        for (int i = 0; i < 3; i++)
            s->side[i][n] = value[i] = s->side[i][n] - s->upper[n] * value[i];
    return trusted;
}

int gouge_layer_system_solve(gouge_layer *layer, layer_attempt *attempt, int unstable_points) {
    layer_system *s = &layer->system;
    const int nodes = layer->segments + 1;
    double c[2][3];
    int negative;
    assemble(layer, c);
    if (!eliminate(s, nodes, &negative)) {
        assemble(layer, c);
        if (LAPACKE_dgtsv_work(LAPACK_COL_MAJOR, nodes, 3, s->lower, s->diagonal, s->upper,
                               s->side[0], nodes) != 0)
            c[1][2] = NAN;
    }
    for (int n = 0; n < nodes; n++)
        for (int j = 0; j < 2; j++)
            for (int i = 0; i < 3; i++)
                c[j][i] += s->row[j][n] * s->side[i][n];
    /* c is now the layer's compliance. Holding a wall's movement removes one unstable mode for
     * each negative eigenvalue of the compliance (Haynsworth's inertia formula). */
    int modes = negative + unstable_points;
    for (int i = 0; i < layer->segments; i++)
        modes += layer->segment[i].negative_pivots;
    double *stress = attempt->stress_correction;
    if (layer->options.hold_stress) {
        stress[0] = 0;
        stress[1] = -c[1][2] / c[1][1];
        modes -= c[1][1] < 0;
    } else {
        const double determinant = c[0][0] * c[1][1] - c[0][1] * c[1][0];
        stress[0] = (c[0][1] * c[1][2] - c[1][1] * c[0][2]) / determinant;
        stress[1] = (c[1][0] * c[0][2] - c[0][0] * c[1][2]) / determinant;
        if (determinant < 0)
            modes -= 1;
        else if (modes >= 2 && (c[0][0] < 0 || c[1][1] < 0))
            modes -= 2;
    }
    attempt->stress[0] += stress[0];
    attempt->stress[1] += stress[1];
    for (int n = 0; n < nodes; n++)
        s->rotation[n] = s->side[0][n] * stress[0] + s->side[1][n] * stress[1] + s->side[2][n];
    return modes < 0 ? -modes : modes;
}
