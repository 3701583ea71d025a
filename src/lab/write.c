/* A table as clean CSV, which reads back as it is. */
#include "base/csv.h"
#include "lab/layout.h"
#include "lab/samples.h"

#include <math.h>
#include <stdlib.h>

/* How a column is shown: converted, or with no values as it stands. */
typedef struct {
    double *values;
    const char *prefix;
} shown;

static bool is_superseded(const gouge_lab *lab, const gouge_lab_column *column) {
    return gouge_is_normal_stress(column->heading.quantity) && !column->heading.effective &&
           gouge_lab_find(lab, column->heading.quantity, true);
}

/* A column that is empty in most rows holds remarks rather than a series. */
static bool is_sparse(const gouge_lab *lab, const gouge_lab_column *column) {
    size_t filled = 0;
    for (size_t row = 0; row < lab->row_count; row++)
        filled += *gouge_lab_cell(lab, row, column) != '\0';
    return 2 * filled < lab->row_count;
}

/* An intermediate stress keeps its heading if that says all, as it does without a pore pressure. */
static bool reads_back(const gouge_lab *lab, const gouge_lab_column *column, const double *values) {
    if (column->heading.quantity != GOUGE_MIDDLE_STRESS ||
        gouge_heading_read(column->title).unit != column->heading.unit ||
        gouge_lab_column_key(lab, GOUGE_MIDDLE_STRESS))
        return false;
    for (size_t row = 0; row < lab->row_count; row++) {
        const gouge_unit *unit;
        const double value = gouge_lab_number(lab, row, column, &unit);
        if (!isnan(value) && value * unit->times / unit->over != values[row])
            return false;
    }
    return true;
}

/* If a column cannot be converted, a note says what it lacks. A series with a word in it is
 * refused. */
static gouge_status convert(const gouge_lab *lab, gouge_lab_column *column, shown *s,
                            gouge_error *error) {
    const gouge_quantity quantity = column->heading.quantity;
    if (gouge_lab_partner(lab, column) && column->numeric) {
        s->prefix = "subtracted_";
        return GOUGE_OK;
    }
    if (quantity == GOUGE_NO_QUANTITY ||
        column != gouge_lab_find(lab, quantity, column->heading.effective) ||
        (lab->block_count && !lab->block && column->block) ||
        (quantity == GOUGE_SIEVE && gouge_lab_find(lab, GOUGE_SIZE, false)) ||
        (column->heading.unit && column->heading.unit->kind == GOUGE_MASS))
        return GOUGE_OK;
    gouge_error lack;
    if (!column->numeric && !is_sparse(lab, column))
        return gouge_lab_refuse_word(lab, column, error);
    gouge_status status;
    if (gouge_is_normal_stress(quantity) && !is_superseded(lab, column)) {
        status = gouge_lab_values(lab, quantity, &s->values, &lack);
    } else {
        s->values = calloc(lab->row_count + 1, sizeof *s->values);
        status = s->values ? gouge_lab_add_column(lab, column, 1, s->values, &lack) : GOUGE_SYSTEM;
    }
    s->prefix = is_superseded(lab, column)
                    ? "total_"
                    : (gouge_is_fluid_pressure(quantity) ? "subtracted_" : "");
    if (quantity == GOUGE_NORMAL_STRESS && !*s->prefix && gouge_lab_knows_effective(lab, quantity))
        s->prefix = "effective_";
    if (status == GOUGE_OK && !reads_back(lab, column, s->values))
        return GOUGE_OK;
    free(s->values);
    *s = (shown){NULL, NULL};
    if (status == GOUGE_OK)
        return GOUGE_OK;
    if (status == GOUGE_SYSTEM)
        return GOUGE_NO_MEMORY(error);
    gouge_text_format(lab->notes, "%s\n", lack.message);
    return GOUGE_OK;
}

/* A time that a workbook shows as such, in the unit of its heading. */
static void write_seconds(const gouge_lab_column *column, double seconds, gouge_text *text) {
    gouge_heading h = column->heading;
    gouge_heading_take_as(column->title, GOUGE_ELAPSED, &h);
    const bool timed = h.unit && h.unit->kind == GOUGE_TIME;
    gouge_text_number(text, timed ? seconds * h.unit->over / h.unit->times : seconds);
}

static void write_title(const gouge_lab_column *column, const shown *s, gouge_text *text) {
    const gouge_quantity quantity = column->heading.quantity;
    char title[sizeof column->title + 16];
    if (s->values && quantity != GOUGE_VOID_RATIO)
        gouge_format(title, sizeof title, "%s%s%s", s->prefix,
                     gouge_quantities[quantity].column.name,
                     gouge_quantities[quantity].kind == GOUGE_NUMBER && quantity != GOUGE_FRICTION
                         ? "_fraction"
                         : "");
    else
        gouge_format(title, sizeof title, "%s%s", s->prefix ? s->prefix : "", column->title);
    gouge_csv_cell(title, text);
}

static void write_cell(const gouge_lab *lab, size_t row, const gouge_lab_column *column,
                       const shown *s, gouge_text *text) {
    const gouge_unit *unit;
    const double value = gouge_lab_number(lab, row, column, &unit);
    if (s->values)
        gouge_text_number(text, s->values[row]);
    else if (column->numeric && unit && unit->kind == GOUGE_TIME)
        write_seconds(column, value, text);
    else if (column->numeric && unit == column->heading.unit)
        gouge_text_number(text, value);
    else
        gouge_csv_cell(gouge_grid_cell(&lab->grid, lab->rows[row].row, column->position), text);
}

static void write_rows(const gouge_lab *lab, const shown *columns, gouge_text *text) {
    for (size_t line = 0; line <= lab->row_count; line++) {
        const char *separator = "";
        for (size_t i = 0; i < lab->column_count; i++) {
            const gouge_lab_column *column = &lab->columns[i];
            if (lab->block && column->block && column->block != lab->block)
                continue;
            gouge_text_add(text, separator);
            separator = ",";
            if (line)
                write_cell(lab, line - 1, column, &columns[i], text);
            else
                write_title(column, &columns[i], text);
        }
        gouge_text_add(text, "\n");
    }
}

gouge_status gouge_lab_write(const gouge_lab *lab, gouge_text *text, gouge_error *error) {
    shown *columns = calloc(lab->column_count, sizeof *columns);
    if (!columns)
        return GOUGE_NO_MEMORY(error);
    gouge_status status = GOUGE_OK;
    for (size_t i = 0; i < lab->column_count && status == GOUGE_OK; i++)
        status = convert(lab, &lab->columns[i], &columns[i], error);
    gouge_error blocks;
    if (gouge_lab_one_block(lab, &blocks) != GOUGE_OK)
        gouge_text_format(lab->notes, "%s\n", blocks.message);
    gouge_lab_note_samples(lab, 3, "all are shown");
    gouge_lab_note_headless(lab);
    gouge_lab_note_idle_items(lab);
    if (status == GOUGE_OK)
        write_rows(lab, columns, text);
    for (size_t i = 0; i < lab->column_count; i++)
        free(columns[i].values);
    free(columns);
    return status == GOUGE_OK && text->failed ? GOUGE_NO_MEMORY(error) : status;
}
