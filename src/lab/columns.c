/* What the cells of each column show: numbers or words, decimal mark, unit, and which stress. */
#include "lab/cell.h"
#include "lab/layout.h"
#include "lab/samples.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *gouge_lab_place(const gouge_lab *lab, size_t grid_row, const gouge_lab_column *column,
                            char *buffer, size_t size) {
    gouge_format(buffer, size, "%s: line %zu, column %zu (%.60s)", lab->path,
                 gouge_grid_line(&lab->grid, grid_row), column->position + 1, column->title);
    return buffer;
}

/* What the cells of a column, or of all columns, show. Marks are bits: 1 point, 2 comma. */
typedef struct {
    int marks, doubts;
    size_t numbers, words, first_word, first_doubt;
} survey;

static int bit_of(char mark) {
    return mark == '.' ? 1 : 2 * (mark == ',');
}

static bool is_stray_time(const gouge_lab *lab, size_t grid_row, const gouge_lab_column *column) {
    return gouge_grid_flags(&lab->grid, grid_row, column->position) & GOUGE_CELL_SECONDS &&
           column->heading.quantity != GOUGE_ELAPSED &&
           column->heading.quantity != GOUGE_NO_QUANTITY;
}

static survey survey_column(const gouge_lab *lab, const gouge_lab_column *column) {
    survey s = {0};
    for (size_t i = 0; i < lab->row_count; i++) {
        const char *text = gouge_lab_cell(lab, i, column);
        const gouge_cell cell = gouge_cell_read(text);
        if (gouge_is_grain_size(column->heading.quantity) && gouge_cell_sieve(text, false) >= 0)
            continue;
        const bool number = cell.is_number && !is_stray_time(lab, lab->rows[i].row, column);
        s.numbers += number;
        if (*text && !number && !s.words++)
            s.first_word = lab->rows[i].row;
        if (cell.doubtful && !s.doubts)
            s.first_doubt = lab->rows[i].row;
        s.marks |= bit_of(cell.mark);
        s.doubts |= bit_of(cell.doubtful);
    }
    return s;
}

gouge_status gouge_lab_refuse_word(const gouge_lab *lab, const gouge_lab_column *column,
                                   gouge_error *error) {
    char place[768];
    gouge_lab_place(lab, column->first_word, column, place, sizeof place);
    if (gouge_grid_flags(&lab->grid, column->first_word, column->position) &
        GOUGE_CELL_UNCALCULATED)
        return GOUGE_REFUSE(
            error,
            "%s: its formulas were never calculated, so the file does not hold their values; open "
            "it in a spreadsheet program, recalculate, and save it",
            place);
    return GOUGE_REFUSE(
        error,
        "%s: \"%.40s\" is not a number; mend or empty the cell, or end the table with %s.last_line",
        place,
        is_stray_time(lab, column->first_word, column)
            ? GOUGE_DATE_CELL
            : gouge_grid_cell(&lab->grid, column->first_word, column->position),
        lab->key);
}

static gouge_status settle(gouge_lab *lab, gouge_lab_column *column, const survey *s,
                           int file_marks, gouge_error *error) {
    char place[768];
    column->numeric = s->words == 0;
    column->first_word = s->first_word;
    if (s->words && s->numbers > s->words && column->heading.quantity == GOUGE_NO_QUANTITY &&
        !gouge_lab_names_samples(column))
        gouge_text_format(lab->notes,
                          "%s: \"%.40s\" is not a number, so the column is kept as text\n",
                          gouge_lab_place(lab, s->first_word, column, place, sizeof place),
                          gouge_grid_cell(&lab->grid, s->first_word, column->position));
    const double given = gouge_case_number(lab->input, "%s.decimal", lab->key);
    int marks = s->marks ? s->marks : file_marks;
    if (!isnan(given))
        marks = 1 + (int)given;
    else if (marks == 0 && s->doubts == 1)
        marks = 1;
    column->mark = marks == 2 ? ',' : '.';
    if (!column->numeric || !s->doubts || marks == 1 || marks == 2)
        return GOUGE_OK;
    return GOUGE_REFUSE(error,
                        "%s: \"%s\" could have a decimal mark or a thousands separator; set "
                        "%s.decimal to point or comma",
                        gouge_lab_place(lab, s->first_doubt, column, place, sizeof place),
                        gouge_grid_cell(&lab->grid, s->first_doubt, column->position), lab->key);
}

static gouge_status apply_unit(gouge_lab *lab, gouge_lab_column *column, gouge_error *error) {
    if (column->heading.quantity == GOUGE_NO_QUANTITY)
        return GOUGE_OK;
    const gouge_quantity_names *quantity = &gouge_quantities[column->heading.quantity];
    const char *word = gouge_case_text(lab->input, "%s.units.%s", lab->key, quantity->name);
    const gouge_unit *own = column->heading.unit,
                     *unit = word ? gouge_unit_of(quantity->kind, word) : own;
    unit = word && !unit ? gouge_unit_find(word) : unit;
    if ((word && !unit) || (unit && !gouge_quantity_takes(column->heading.quantity, unit)))
        return GOUGE_REFUSE(error, "%s: \"%s\" is not a unit of %s; set %s.units.%s", lab->path,
                            word ? word : unit->name, quantity->name, lab->key, quantity->name);
    if (own && unit && own->times * unit->over != unit->times * own->over)
        gouge_text_format(lab->notes, "%s: the column \"%s\" is read in %s, as %s.units.%s says\n",
                          lab->path, column->title, unit->name, lab->key, quantity->name);
    column->heading.unit = unit;
    return GOUGE_OK;
}

/* Some headings mean a quantity only beside others: "Volume (%)" is a share of the grains only
 * beside their size. */
static void drop_strays(gouge_lab *lab) {
    const bool sized =
        gouge_lab_find(lab, GOUGE_SIZE, false) || gouge_lab_find(lab, GOUGE_SIEVE, false);
    for (gouge_lab_column *c = lab->columns; c < lab->columns + lab->column_count; c++)
        if (!sized && gouge_is_share(c->heading.quantity) && !c->heading.exact)
            c->heading.quantity = GOUGE_NO_QUANTITY;
}

/* In MPa; NaN without a column, a value or a unit. */
static double stress_at(const gouge_lab *lab, size_t row, const gouge_lab_column *column) {
    const gouge_unit *unit = NULL;
    const double value = column ? gouge_lab_number(lab, row, column, &unit) : NAN;
    return unit ? value * unit->times / unit->over : NAN;
}

/* Whether a column is the effective confining pressure (1) or p (-1), if the others show it (else
 * 0). The right reading leaves a pore pressure that is the one given, or one that is held. */
static int weigh_evidence(const gouge_lab *lab, const gouge_lab_column *doubted,
                          const gouge_lab_column *q) {
    const gouge_lab_column *total = gouge_lab_find(lab, GOUGE_RADIAL_STRESS, false),
                           *pore = gouge_lab_find(lab, GOUGE_PORE_PRESSURE, false);
    pore = pore ? pore : gouge_lab_find(lab, GOUGE_BACK_PRESSURE, false);
    if (!total && !gouge_lab_find(lab, GOUGE_AXIAL_STRAIN, false))
        return 0;
    double misses[2] = {0, 0}, before[2] = {NAN, NAN};
    for (size_t row = 0; row < lab->row_count; row++) {
        for (int as_p = 0; as_p < 2; as_p++) {
            const double left = (total ? stress_at(lab, row, total) : 0) -
                                stress_at(lab, row, doubted) + as_p * stress_at(lab, row, q) / 3;
            const double miss =
                fabs(left - (total && pore ? stress_at(lab, row, pore) : before[as_p]));
            misses[as_p] += isnan(miss) ? 0 : miss;
            before[as_p] = left;
        }
    }
    const double clearly = 0.2;
    return (misses[0] < clearly * misses[1]) - (misses[1] < clearly * misses[0]);
}

/* In rock mechanics "Peff" is the confining pressure less the pore pressure. Beside a column "q",
 * soil mechanics writes p_eff for the mean stress. */
static void settle_doubt(gouge_lab *lab, gouge_lab_column *column) {
    column->heading.quantity = GOUGE_NO_QUANTITY;
    const gouge_lab_column *q = gouge_lab_find(lab, GOUGE_Q, false);
    int confining = gouge_lab_find(lab, GOUGE_P, false) || gouge_lab_find(lab, GOUGE_P, true) || !q;
    if (gouge_lab_find(lab, GOUGE_RADIAL_STRESS, true))
        confining = -1;
    else if (!confining)
        confining = weigh_evidence(lab, column, q);
    if (!confining) {
        confining = *column->title == 'p' && q && *q->title == 'q' ? -1 : 1;
        gouge_lab_note(lab,
                       "the column \"%s\" is taken as the effective %s; if it is the %s, name it "
                       "with the key %s.columns.%s",
                       column->title, confining > 0 ? "confining pressure" : "mean stress",
                       confining > 0 ? "mean stress" : "confining pressure", lab->key,
                       confining > 0 ? "p" : "radial_stress");
    }
    column->heading.quantity = confining > 0 ? GOUGE_RADIAL_STRESS : GOUGE_P;
}

/* Whether a column is called total, beside one of the same stress that is called nothing. */
static bool is_total_of_another(const gouge_lab *lab, const gouge_lab_column *column) {
    const gouge_heading *h = &column->heading;
    for (size_t i = 0; i < lab->column_count && h->total && gouge_is_normal_stress(h->quantity);
         i++)
        if (lab->columns[i].heading.quantity == h->quantity && !lab->columns[i].heading.total &&
            !lab->columns[i].heading.effective)
            return true;
    return false;
}

/* A stress is effective if the case says so, or if the table tells its stresses apart by calling
 * the others total. */
static void settle_stresses(gouge_lab *lab) {
    bool totals_named = false;
    for (size_t i = 0; i < lab->column_count; i++)
        totals_named |= is_total_of_another(lab, &lab->columns[i]);
    for (size_t i = 0; i < lab->column_count; i++) {
        gouge_heading *h = &lab->columns[i].heading;
        if (gouge_is_normal_stress(h->quantity))
            h->effective |=
                (totals_named && !h->total) || gouge_lab_lists(lab, "effective", h->quantity);
    }
}

/* The axial stress over the confining one, on the first row at which half of that is on. NaN unless
 * the axial stress then rises. */
static double first_ratio(const gouge_lab *lab, const gouge_lab_column *axial,
                          const gouge_lab_column *radial) {
    double most[2] = {0, 0};
    for (size_t row = 0; row < lab->row_count; row++) {
        most[0] = fmax(most[0], fabs(stress_at(lab, row, axial)));
        most[1] = fmax(most[1], fabs(stress_at(lab, row, radial)));
    }
    for (size_t row = 0; row < lab->row_count; row++) {
        const double first = fabs(stress_at(lab, row, axial)),
                     confining = fabs(stress_at(lab, row, radial));
        if (confining > 0.5 * most[1] && !isnan(first))
            return most[0] > 2 * first ? first / confining : NAN;
    }
    return NAN;
}

/* A load cell that is zeroed once the confining pressure is on measures the deviator. No test
 * starts so far in extension as it would otherwise. */
static void settle_zeroed(gouge_lab *lab) {
    const double least = 0.25;
    gouge_lab_column *axial = gouge_lab_find(lab, GOUGE_AXIAL_STRESS, false);
    const gouge_lab_column *radial = gouge_lab_find(lab, GOUGE_RADIAL_STRESS, !axial);
    radial = radial ? radial : gouge_lab_find(lab, GOUGE_RADIAL_STRESS, true);
    axial = axial ? axial : gouge_lab_find(lab, GOUGE_AXIAL_STRESS, true);
    if (!axial || !radial || gouge_lab_find(lab, GOUGE_Q, false) ||
        !gouge_lab_find(lab, GOUGE_AXIAL_STRAIN, false) ||
        !(first_ratio(lab, axial, radial) < least))
        return;
    const bool named = gouge_lab_column_key(lab, GOUGE_AXIAL_STRESS);
    gouge_lab_note(lab,
                   named
                       ? "\"%s\" starts near zero under the confining pressure; if the load cell "
                         "was zeroed then, it is the deviator: name it with %s.columns.q"
                       : "\"%s\" starts near zero under the confining pressure, so it is taken as "
                         "the deviator; if it is not, name it with %s.columns.axial_stress",
                   axial->title, lab->key);
    if (named)
        return;
    axial->heading.quantity = GOUGE_Q;
    axial->heading.effective = false;
}

gouge_status gouge_lab_settle(gouge_lab *lab, gouge_error *error) {
    drop_strays(lab);
    survey *surveys = calloc(lab->column_count, sizeof *surveys);
    if (!surveys)
        return GOUGE_NO_MEMORY(error);
    gouge_status status = GOUGE_OK;
    int marks = 0;
    for (size_t i = 0; i < lab->column_count; i++) {
        surveys[i] = survey_column(lab, &lab->columns[i]);
        marks |= surveys[i].words ? 0 : surveys[i].marks;
    }
    for (size_t i = 0; i < lab->column_count && status == GOUGE_OK; i++) {
        status = settle(lab, &lab->columns[i], &surveys[i], marks, error);
        if (status == GOUGE_OK)
            status = apply_unit(lab, &lab->columns[i], error);
    }
    free(surveys);
    GOUGE_TRY(status);
    for (size_t i = 0; i < lab->column_count; i++)
        if (lab->columns[i].heading.doubtful)
            settle_doubt(lab, &lab->columns[i]);
    settle_stresses(lab);
    for (size_t i = 0; i < lab->column_count; i++)
        lab->columns[i].headed_as = lab->columns[i].heading.quantity;
    if (lab->block || !lab->block_count) {
        settle_zeroed(lab);
        return GOUGE_OK;
    }
    for (lab->block = 1; lab->block <= lab->block_count; lab->block++)
        settle_zeroed(lab);
    lab->block = 0;
    return GOUGE_OK;
}
