/* The log of a fault against time: from a friction test or a rupture model. */
#include "lab/layout.h"
#include "lab/samples.h"

#include <math.h>
#include <stdlib.h>

/* A time or a velocity whose heading has no unit at all is in those of a case. */
static void assume_unit(const gouge_lab *lab, gouge_lab_column *column) {
    const gouge_kind kind = gouge_quantities[column->heading.quantity].kind;
    const gouge_unit *unit;
    gouge_lab_number(lab, 0, column, &unit);
    if (unit || column->heading.strange || (kind != GOUGE_TIME && kind != GOUGE_VELOCITY))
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

static gouge_status check_rows(const gouge_lab *lab, gouge_quantity quantity,
                               double *const values[2], gouge_error *error) {
    const double *time = values[0], *given = values[1];
    const bool slips = quantity == GOUGE_SLIP;
    for (size_t row = 0; row < lab->row_count; row++) {
        if (row && !(time[row] > time[row - 1]))
            return GOUGE_REFUSE(error,
                                "%s, line %zu: the times must rise, but %.10g s follows %.10g s; "
                                "for a jump, start a new stage",
                                lab->path, gouge_lab_line(lab, row), time[row], time[row - 1]);
        const double velocity =
            slips ? (row ? (given[row] - given[row - 1]) / (time[row] - time[row - 1]) : 0)
                  : given[row];
        if ((slips || quantity == GOUGE_SLIP_RATE) && !(fabs(velocity) <= GOUGE_FASTEST_SLIP))
            return GOUGE_REFUSE(
                error, "%s, line %zu: the velocity is %.4g m/s, where at most 100 m/s is allowed",
                lab->path, gouge_lab_line(lab, row), velocity / 1e3);
    }
    return GOUGE_OK;
}

gouge_status gouge_lab_read_log(const gouge_lab *lab, const gouge_quantity *quantities, int count,
                                gouge_table *table, gouge_error *error) {
    gouge_column columns[1 + GOUGE_MOST_LOGGED];
    double *values[1 + GOUGE_MOST_LOGGED] = {NULL};
    gouge_status status = gouge_lab_one_block(lab, error);
    for (int i = 0; i <= count && status == GOUGE_OK; i++) {
        const gouge_quantity quantity = i ? quantities[i - 1] : GOUGE_ELAPSED;
        columns[i] = gouge_quantities[quantity].column;
        status = read_series(lab, quantity, &values[i], error);
    }
    if (status == GOUGE_OK)
        status = check_rows(lab, quantities[0], values, error);
    if (status == GOUGE_OK)
        status = gouge_lab_gather(lab, columns, values, 1 + count, table, error);
    for (int i = 0; i <= count; i++)
        free(values[i]);
    return status;
}

gouge_status gouge_lab_read_velocity(const gouge_lab *lab, gouge_table *table, gouge_error *error) {
    const bool named =
        gouge_lab_column_key(lab, GOUGE_SLIP) && !gouge_lab_column_key(lab, GOUGE_SLIP_RATE);
    const bool slips =
        named || (gouge_lab_has(lab, GOUGE_SLIP) && !gouge_lab_has(lab, GOUGE_SLIP_RATE));
    return gouge_lab_read_log(lab, &(gouge_quantity){slips ? GOUGE_SLIP : GOUGE_SLIP_RATE}, 1,
                              table, error);
}
