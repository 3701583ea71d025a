/* The numbers of one column, in Gouge's units and signs. */
#include "lab/cell.h"
#include "lab/layout.h"

#include <math.h>

/* No soil has a void ratio of a few per cent, so below this a column in % holds the ratio. */
#define LEAST_VOIDS_PERCENT 5.0

static bool holds(const gouge_lab *lab, const gouge_lab_column *c, gouge_quantity quantity,
                  bool effective) {
    return c->heading.quantity == quantity && c->heading.effective == effective &&
           (!lab->block || !c->block || c->block == lab->block);
}

/* Of two columns with the same quantity, the one that says more. A share is better than a mass.
 * What drives a fault is the displacement of its load point. */
static int rank_of(const gouge_lab *lab, const gouge_lab_column *c) {
    if (c->heading.quantity == GOUGE_SLIP && lab->purpose >= GOUGE_FOR_RECORD)
        return 4 * (c->heading.unit != NULL) + 8 * c->heading.driven;
    return 4 * (c->heading.unit != NULL) +
           2 * (c->heading.unit && c->heading.unit->kind != GOUGE_MASS) + c->heading.exact;
}

gouge_lab_column *gouge_lab_find(const gouge_lab *lab, gouge_quantity quantity, bool effective) {
    gouge_lab_column *found = NULL;
    for (size_t i = 0; i < lab->column_count; i++)
        if (holds(lab, &lab->columns[i], quantity, effective) &&
            (!found || rank_of(lab, &lab->columns[i]) > rank_of(lab, found)))
            found = &lab->columns[i];
    return found;
}

gouge_lab_column *gouge_lab_partner(const gouge_lab *lab, const gouge_lab_column *column) {
    for (gouge_lab_column *c = lab->columns; c < lab->columns + lab->column_count; c++)
        if (column->heading.quantity == GOUGE_PORE_PRESSURE &&
            holds(lab, c, GOUGE_PORE_PRESSURE, false) && c->heading.end + column->heading.end == 3)
            return c;
    return NULL;
}

static gouge_status check_alone(const gouge_lab *lab, const gouge_lab_column *column,
                                gouge_error *error) {
    const char *name = gouge_quantities[column->heading.quantity].name;
    for (const gouge_lab_column *c = lab->columns; c < lab->columns + lab->column_count; c++)
        if (c != column && holds(lab, c, column->heading.quantity, column->heading.effective) &&
            rank_of(lab, c) == rank_of(lab, column) && c != gouge_lab_partner(lab, column))
            return GOUGE_REFUSE(error,
                                "%s: the columns %zu (%s) and %zu (%s) could both hold %s; choose "
                                "one with the key %s.columns.%s",
                                lab->path, column->position + 1, column->title, c->position + 1,
                                c->title, name, lab->key, name);
    return GOUGE_OK;
}

bool gouge_lab_lists(const gouge_lab *lab, const char *list, gouge_quantity quantity) {
    char name[GOUGE_KEY_SIZE];
    double listed[GOUGE_QUANTITY_COUNT];
    gouge_format(name, sizeof name, "%s.%s", lab->key, list);
    const int count = gouge_case_list(lab->input, name, listed, GOUGE_QUANTITY_COUNT);
    for (int i = 0; i < count && i < GOUGE_QUANTITY_COUNT; i++)
        if (listed[i] == quantity)
            return true;
    return false;
}

/* The pan may be named in another column than that of the sizes. */
static bool is_pan(const gouge_lab *lab, size_t row) {
    for (size_t i = 0; i < lab->column_count; i++)
        if (gouge_cell_sieve(gouge_lab_cell(lab, row, &lab->columns[i]), false) == 0)
            return true;
    return false;
}

double gouge_lab_number(const gouge_lab *lab, size_t row, const gouge_lab_column *column,
                        const gouge_unit **unit) {
    const gouge_quantity quantity = column->heading.quantity;
    const char *text = gouge_lab_cell(lab, row, column);
    const gouge_cell cell = gouge_cell_read(text);
    *unit = cell.unit ? cell.unit : column->heading.unit;
    if (gouge_is_grain_size(quantity) &&
        (!cell.is_number || cell.unit || quantity == GOUGE_SIEVE)) {
        const double opening =
            *text ? gouge_cell_sieve(text, quantity == GOUGE_SIEVE) : (is_pan(lab, row) ? 0 : NAN);
        if (!isnan(opening) || quantity == GOUGE_SIEVE) {
            *unit = gouge_unit_find("mm");
            return opening;
        }
    }
    if (!cell.is_number)
        return NAN;
    if (gouge_grid_flags(&lab->grid, lab->rows[row].row, column->position) & GOUGE_CELL_SECONDS)
        *unit = gouge_unit_of(GOUGE_TIME, "s");
    if (quantity == GOUGE_VOID_RATIO && (!*unit || cell.value < LEAST_VOIDS_PERCENT))
        *unit = cell.unit ? cell.unit : gouge_unit_find("-");
    return cell.doubtful && cell.doubtful != column->mark ? round(1000 * cell.value) : cell.value;
}

static gouge_status refuse_unit(const gouge_lab *lab, size_t row, const gouge_lab_column *column,
                                const gouge_unit *unit, gouge_error *error) {
    const gouge_quantity_names *quantity = &gouge_quantities[column->heading.quantity];
    char place[768];
    if (unit)
        return GOUGE_REFUSE(error, "%s: %s is not a unit of %s",
                            gouge_lab_place(lab, lab->rows[row].row, column, place, sizeof place),
                            unit->name, quantity->name);
    static const char *const examples[GOUGE_INTEGER] = {[GOUGE_NUMBER] = "\"%\" or fraction",
                                                        [GOUGE_STRESS] = "MPa, kPa or psi",
                                                        [GOUGE_LENGTH] = "mm or um",
                                                        [GOUGE_TIME] = "s, ms, min or h",
                                                        [GOUGE_VELOCITY] = "m/s, mm/s or um/s"};
    return GOUGE_REFUSE(
        error, "%s: the column \"%s\" gives no unit that Gouge knows; add the key %s.units.%s (%s)",
        lab->path, column->title, lab->key, quantity->name, examples[quantity->kind]);
}

/* Tells of cells that the sheet does not show as they are read. */
static void note_unseen(const gouge_lab *lab, const gouge_lab_column *column) {
    size_t hidden = 0, first_hidden = 0;
    bool scaled = false;
    for (size_t row = 0; row < lab->row_count; row++) {
        const int flags = *gouge_lab_cell(lab, row, column)
                              ? gouge_grid_flags(&lab->grid, lab->rows[row].row, column->position)
                              : 0;
        first_hidden = flags & GOUGE_CELL_HIDDEN && !hidden++ ? row : first_hidden;
        scaled |= (flags & GOUGE_CELL_SCALED) != 0;
    }
    if (hidden == lab->row_count)
        gouge_lab_note(lab, "the column \"%s\" is hidden in the sheet, but is read", column->title);
    else if (hidden)
        gouge_lab_note(lab,
                       "%zu hidden row%s of the sheet, from line %zu, %s read like the others; "
                       "delete what should not count",
                       hidden, hidden > 1 ? "s" : "", gouge_lab_line(lab, first_hidden),
                       hidden > 1 ? "are" : "is");
    if (scaled)
        gouge_lab_note(
            lab,
            "the cells of \"%s\" show a thousandth of what they hold, or less, and are read as "
            "they are held; if the unit is that of the thousands shown, set %s.units.%s",
            column->title, lab->key, gouge_quantities[column->heading.quantity].name);
}

static gouge_status add_own(const gouge_lab *lab, gouge_lab_column *column, double times,
                            double *values, gouge_error *error) {
    const gouge_quantity quantity = column->heading.quantity;
    GOUGE_TRY(check_alone(lab, column, error));
    if (!column->numeric)
        return gouge_lab_refuse_word(lab, column, error);
    times *= gouge_lab_lists(lab, "negate", quantity) ||
                     gouge_lab_lists(lab, "negate", column->headed_as)
                 ? -1
                 : 1;
    /* In a test, a pressure that is held may be written on its first row only. */
    const bool held = (quantity == GOUGE_RADIAL_STRESS || quantity == GOUGE_BACK_PRESSURE) &&
                      (lab->purpose == GOUGE_FOR_STRESSES || lab->purpose == GOUGE_FOR_CURVES) &&
                      gouge_lab_find(lab, GOUGE_AXIAL_STRAIN, false) &&
                      gouge_lab_find(lab, GOUGE_Q, false);
    double last = NAN;
    for (size_t row = 0; row < lab->row_count; row++) {
        const gouge_unit *unit;
        const double value = gouge_lab_number(lab, row, column, &unit);
        if (!isnan(value) && !(unit && gouge_quantity_takes(quantity, unit)))
            return refuse_unit(lab, row, column, unit, error);
        last = isnan(value) ? (held ? last : NAN) : value * unit->times / unit->over;
        values[row] += times * last;
    }
    note_unseen(lab, column);
    column->used = true;
    return GOUGE_OK;
}

gouge_status gouge_lab_add_column(const gouge_lab *lab, gouge_lab_column *column, double times,
                                  double *values, gouge_error *error) {
    gouge_lab_column *partner = gouge_lab_partner(lab, column);
    if (!partner)
        return add_own(lab, column, times, values, error);
    gouge_lab_note(lab,
                   "the pore pressure is the mean of \"%s\" and \"%s\"; the key "
                   "%s.columns.pore_pressure chooses one",
                   column->title, partner->title, lab->key);
    GOUGE_TRY(add_own(lab, column, 0.5 * times, values, error));
    return add_own(lab, partner, 0.5 * times, values, error);
}
