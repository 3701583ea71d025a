/* The log of a fault against time: a record of friction, or a table of a load. */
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

gouge_status gouge_lab_series(const gouge_lab *lab, gouge_quantity quantity, double **values,
                              gouge_error *error) {
    gouge_lab_column *column = gouge_lab_find(lab, quantity, false);
    if (column)
        assume_unit(lab, column);
    GOUGE_TRY(gouge_lab_values(lab, quantity, values, error));
    for (size_t row = 0; row < lab->row_count; row++)
        if (!isfinite((*values)[row]))
            return GOUGE_REFUSE(error, "%s, line %zu: the %s is missing; mend or delete the row",
                                lab->path, gouge_lab_line(lab, row),
                                gouge_quantities[quantity].name);
    return GOUGE_OK;
}

/* A logger may write a row twice, and its clock may be coarser than its rows. In a table of a load,
 * two values at one time would be a jump. */
static bool shares_time(const gouge_lab *lab, double *const *values, int count, size_t row) {
    for (int i = 0; i < (lab->purpose == GOUGE_FOR_LOADS ? count : 1); i++)
        if (values[i][row] != values[i][row - 1])
            return false;
    return true;
}

static gouge_status check_rows(const gouge_lab *lab, gouge_quantity quantity, double *const *values,
                               int count, gouge_error *error) {
    const double *time = values[0], *given = values[1];
    const bool slips = quantity == GOUGE_SLIP;
    for (size_t row = 0; row < lab->row_count; row++) {
        if (row && shares_time(lab, values, count, row))
            continue;
        if (row && !(time[row] > time[row - 1]))
            return GOUGE_REFUSE(
                error, "%s, line %zu: the times must rise, but %.10g s follows %.10g s; %s",
                lab->path, gouge_lab_line(lab, row), time[row], time[row - 1],
                lab->purpose == GOUGE_FOR_LOADS
                    ? "for a jump, start a new stage"
                    : "if another test starts there, give each its first_line and last_line");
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

/* Puts the mean of the rows that have one time in their place. */
static void merge_times(const gouge_lab *lab, gouge_table *t) {
    size_t kept = 0, line = 0;
    for (size_t first = 0, end; first < t->rows; first = end, kept++) {
        for (end = first + 1; end < t->rows && t->values[0][end] == t->values[0][first]; end++)
            line = line ? line : gouge_lab_line(lab, end);
        for (int c = 0; c < t->count; c++) {
            double rise = 0;
            for (size_t row = first; row < end; row++)
                rise += t->values[c][row] - t->values[c][first];
            t->values[c][kept] = t->values[c][first] + rise / (double)(end - first);
        }
    }
    if (line)
        gouge_lab_note(lab,
                       "%zu of the rows, from line %zu, repeat the time of the row before; the "
                       "rows of one time are read as their mean",
                       t->rows - kept, line);
    t->rows = kept;
}

gouge_status gouge_lab_gather_log(const gouge_lab *lab, const gouge_quantity *quantities,
                                  double *const *values, int count, gouge_table *table,
                                  gouge_error *error) {
    gouge_column columns[GOUGE_QUANTITY_COUNT];
    for (int i = 0; i < count; i++)
        columns[i] = gouge_quantities[quantities[i]].column;
    GOUGE_TRY(gouge_lab_one_block(lab, error));
    GOUGE_TRY(check_rows(lab, quantities[1], values, count, error));
    GOUGE_TRY(gouge_lab_gather(lab, columns, values, count, table, error));
    merge_times(lab, table);
    return GOUGE_OK;
}

gouge_status gouge_lab_read_log(const gouge_lab *lab, gouge_quantity quantity, gouge_table *table,
                                gouge_error *error) {
    const gouge_quantity quantities[] = {GOUGE_ELAPSED, quantity};
    double *values[2] = {NULL};
    gouge_status status = gouge_lab_one_block(lab, error);
    for (int i = 0; i < 2 && status == GOUGE_OK; i++)
        status = gouge_lab_series(lab, quantities[i], &values[i], error);
    if (status == GOUGE_OK && quantity == GOUGE_SLIP)
        gouge_lab_join_slip(lab, values[0], NULL, values[1]);
    if (status == GOUGE_OK)
        status = gouge_lab_gather_log(lab, quantities, values, 2, table, error);
    free(values[0]);
    free(values[1]);
    return status;
}

gouge_status gouge_lab_read_velocity(const gouge_lab *lab, gouge_table *table, gouge_error *error) {
    const bool named =
        gouge_lab_column_key(lab, GOUGE_SLIP) && !gouge_lab_column_key(lab, GOUGE_SLIP_RATE);
    const bool slips =
        named || (gouge_lab_has(lab, GOUGE_SLIP) && !gouge_lab_has(lab, GOUGE_SLIP_RATE));
    return gouge_lab_read_log(lab, slips ? GOUGE_SLIP : GOUGE_SLIP_RATE, table, error);
}
