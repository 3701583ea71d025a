/* The stress of each row as p, q and the Lode angle, which is 30° in triaxial compression. */
#include "base/deviator.h"
#include "lab/samples.h"

#include <math.h>
#include <stdlib.h>

static bool has_column(const gouge_lab *lab, gouge_quantity quantity) {
    return gouge_lab_find(lab, quantity, false) || gouge_lab_find(lab, quantity, true);
}

bool gouge_lab_is_polyaxial(const gouge_lab *lab) {
    return has_column(lab, GOUGE_MIDDLE_STRESS) && has_column(lab, GOUGE_AXIAL_STRESS) +
                                                           has_column(lab, GOUGE_RADIAL_STRESS) +
                                                           has_column(lab, GOUGE_Q) >=
                                                       2;
}

static gouge_status from_principal(const gouge_lab *lab, double *values[3], gouge_error *error) {
    static const gouge_quantity principal[] = {GOUGE_AXIAL_STRESS, GOUGE_MIDDLE_STRESS,
                                               GOUGE_RADIAL_STRESS};
    for (int i = 0; i < 3; i++)
        GOUGE_TRY(gouge_lab_values(lab, principal[i], &values[i], error));
    for (size_t row = 0; row < lab->row_count; row++) {
        const double a = values[0][row], b = values[1][row], c = values[2][row],
                     most = fmax(a, fmax(b, c)), least = fmin(a, fmin(b, c)),
                     middle = a + b + c - most - least;
        values[0][row] = (a + b + c) / 3;
        values[1][row] = gouge_deviator(a, b, c);
        const double angle = atan2(most - 2 * middle + least, sqrt(3) * (most - least));
        values[2][row] = most > least ? 1e-9 * round(1e9 * angle * 180 / GOUGE_PI) : 30;
    }
    return GOUGE_OK;
}

gouge_status gouge_lab_invariants(const gouge_lab *lab, double *values[3], gouge_error *error) {
    if (gouge_lab_is_polyaxial(lab))
        return from_principal(lab, values, error);
    GOUGE_TRY(gouge_lab_values(lab, GOUGE_P, &values[0], error));
    GOUGE_TRY(gouge_lab_values(lab, GOUGE_Q, &values[1], error));
    values[2] = calloc(lab->row_count + 1, sizeof *values[2]);
    if (!values[2])
        return GOUGE_NO_MEMORY(error);
    size_t extended = 0;
    for (size_t row = 0; row < lab->row_count; row++) {
        const bool extension = values[1][row] < 0 && values[0][row] > 0;
        extended += extension;
        values[1][row] *= extension ? -1 : 1;
        values[2][row] = extension ? -30 : 30;
    }
    if (extended)
        gouge_lab_note(lab,
                       "q is negative on %zu of %zu rows, which are taken as triaxial extension; "
                       "if they are not, see the key %s.negate",
                       extended, lab->row_count, lab->key);
    return GOUGE_OK;
}

gouge_status gouge_lab_read_points(const gouge_lab *lab, gouge_table *table, gouge_error *error) {
    static const gouge_column columns[] = {GOUGE_STRESS_COLUMNS};
    double *values[3] = {NULL};
    gouge_status status = gouge_lab_one_block(lab, error);
    if (status == GOUGE_OK)
        status = gouge_lab_invariants(lab, values, error);
    if (status == GOUGE_OK)
        status = gouge_lab_gather(lab, columns, values, 3, table, error);
    for (int i = 0; i < 3; i++)
        free(values[i]);
    GOUGE_TRY(status);
    gouge_lab_note_samples(lab, 2, "all are used together");
    return GOUGE_OK;
}
