/* A table of slip velocity, or of slip, against time: from a friction test or a rupture model. */
#include "lab/layout.h"
#include "lab/samples.h"

#include <math.h>
#include <stdlib.h>

/* A time or a velocity whose heading has no unit at all is in those of a case. */
static void assume_unit(const gouge_lab *lab, gouge_lab_column *column) {
    const gouge_kind kind = gouge_quantities[column->heading.quantity].kind;
    const gouge_unit *unit;
    gouge_lab_number(lab, 0, column, &unit);
    if (unit || column->heading.strange || kind == GOUGE_LENGTH)
        return;
    column->heading.unit = gouge_unit_of(kind, gouge_kind_unit(kind));
    gouge_lab_note(lab, "the column \"%s\" gives no unit, and is taken to be in %s", column->title,
                   gouge_kind_unit(kind));
}

static gouge_status read_series(const gouge_lab *lab, gouge_quantity quantity, double **values,
                                gouge_error *error) {
    gouge_lab_column *column = gouge_lab_find(lab, quantity, false);
    if (!column)
        return gouge_lab_lacks(lab, quantity, error);
    assume_unit(lab, column);
    GOUGE_TRY(gouge_lab_values(lab, quantity, values, error));
    for (size_t row = 0; row < lab->row_count; row++)
        if (!isfinite((*values)[row]))
            return GOUGE_REFUSE(error, "%s, line %zu: the %s is missing; mend or delete the row",
                                lab->path, gouge_lab_line(lab, row),
                                gouge_quantities[quantity].name);
    return GOUGE_OK;
}

static gouge_status check_rows(const gouge_lab *lab, bool slips, double *const values[2],
                               gouge_error *error) {
    const double *time = values[0], *given = values[1];
    for (size_t row = 0; row < lab->row_count; row++) {
        if (row && !(time[row] > time[row - 1]))
            return GOUGE_REFUSE(error,
                                "%s, line %zu: the times must rise, but %.10g s follows %.10g s; "
                                "for a jump, start a new stage",
                                lab->path, gouge_lab_line(lab, row), time[row], time[row - 1]);
        const double velocity =
            slips ? (row ? (given[row] - given[row - 1]) / (time[row] - time[row - 1]) : 0)
                  : given[row];
        if (!(fabs(velocity) <= GOUGE_FASTEST_SLIP))
            return GOUGE_REFUSE(
                error, "%s, line %zu: the velocity is %.4g m/s, where at most 100 m/s is allowed",
                lab->path, gouge_lab_line(lab, row), velocity / 1e3);
    }
    return GOUGE_OK;
}

gouge_status gouge_lab_read_velocity(const gouge_lab *lab, gouge_table *table, gouge_error *error) {
    const bool named =
        gouge_lab_column_key(lab, GOUGE_SLIP) && !gouge_lab_column_key(lab, GOUGE_SLIP_RATE);
    const bool slips =
        named || (gouge_lab_has(lab, GOUGE_SLIP) && !gouge_lab_has(lab, GOUGE_SLIP_RATE));
    const gouge_quantity quantities[] = {GOUGE_ELAPSED, slips ? GOUGE_SLIP : GOUGE_SLIP_RATE};
    const gouge_column columns[] = {gouge_quantities[quantities[0]].column,
                                    gouge_quantities[quantities[1]].column};
    double *values[2] = {NULL, NULL};
    gouge_status status = gouge_lab_one_block(lab, error);
    for (int i = 0; i < 2 && status == GOUGE_OK; i++)
        status = read_series(lab, quantities[i], &values[i], error);
    if (status == GOUGE_OK)
        status = check_rows(lab, slips, values, error);
    if (status == GOUGE_OK)
        status = gouge_lab_gather(lab, columns, values, 2, table, error);
    free(values[0]);
    free(values[1]);
    return status;
}
