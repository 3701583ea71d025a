/* The numbers of a table, in Gouge's units and signs. */
#include "io/cell.h"
#include "io/csv.h"
#include "io/lab.h"

#include <math.h>
#include <string.h>

/* A quantity as a sum of one or two columns, in an axisymmetric test. */
typedef struct {
    gouge_quantity result, from[2];
    double times[2];
} relation;

static const relation relations[] = {
    {GOUGE_Q, {GOUGE_AXIAL_STRESS, GOUGE_RADIAL_STRESS}, {1, -1}},
    {GOUGE_Q, {GOUGE_P, GOUGE_RADIAL_STRESS}, {3, -3}},
    {GOUGE_P, {GOUGE_AXIAL_STRESS, GOUGE_RADIAL_STRESS}, {1.0 / 3, 2.0 / 3}},
    {GOUGE_P, {GOUGE_Q, GOUGE_RADIAL_STRESS}, {1.0 / 3, 1}},
    {GOUGE_RADIAL_STRESS, {GOUGE_P, GOUGE_Q}, {1, -1.0 / 3}},
    {GOUGE_AXIAL_STRESS, {GOUGE_P, GOUGE_Q}, {1, 2.0 / 3}},
    {GOUGE_VOLUMETRIC_STRAIN, {GOUGE_AXIAL_STRAIN, GOUGE_RADIAL_STRAIN}, {1, 2}},
};

static const gouge_column result_columns[GOUGE_QUANTITY_COUNT] = {
    {"p_MPa", "p (MPa)"},
    {"q_MPa", "q (MPa)"},
    {"axial_stress_MPa", "Axial stress (MPa)"},
    {"radial_stress_MPa", "Radial stress (MPa)"},
    {"axial_strain", "Axial strain"},
    {"radial_strain", "Radial strain"},
    {"volumetric_strain", "Volume strain"},
    {"size_mm", "Grain size (mm)"},
    {"passing", "Mass fraction finer"}};

/* Of a total and an effective stress, the effective one. `rival` receives a second candidate. */
static const gouge_lab_column *column_of(const gouge_lab *lab, gouge_quantity quantity,
                                         const gouge_lab_column **rival) {
    const gouge_lab_column *found = NULL;
    *rival = NULL;
    for (const gouge_lab_column *c = lab->columns; c < lab->columns + lab->column_count; c++) {
        if (c->heading.quantity != quantity ||
            (found && found->heading.effective && !c->heading.effective))
            continue;
        *rival = found && found->heading.effective == c->heading.effective ? found : NULL;
        found = c;
    }
    return found;
}

static bool find_relation(const gouge_lab *lab, gouge_quantity quantity, relation *found) {
    const gouge_lab_column *rival;
    *found = (relation){quantity, {quantity, quantity}, {1, 0}};
    for (int i = 0;
         !column_of(lab, found->from[0], &rival) || !column_of(lab, found->from[1], &rival); i++) {
        while (i < GOUGE_COUNT(relations) && relations[i].result != quantity)
            i++;
        if (i == GOUGE_COUNT(relations))
            return false;
        *found = relations[i];
    }
    return true;
}

bool gouge_lab_has(const gouge_lab *lab, gouge_quantity quantity) {
    relation found;
    return find_relation(lab, quantity, &found);
}

static double sign_of(const gouge_lab *lab, gouge_quantity quantity) {
    char name[GOUGE_KEY_SIZE];
    double negated[GOUGE_QUANTITY_COUNT];
    gouge_format(name, sizeof name, "%s.negate", lab->key);
    const int count = gouge_case_list(lab->input, name, negated, GOUGE_QUANTITY_COUNT);
    for (int i = 0; i < count && i < GOUGE_QUANTITY_COUNT; i++)
        if (negated[i] == quantity)
            return -1;
    return 1;
}

/* NaN for an empty cell. `unit` receives the cell's own unit, or else the column's. */
static double number_at(const gouge_lab *lab, size_t row, const gouge_lab_column *column,
                        const gouge_unit **unit) {
    const gouge_cell cell =
        gouge_cell_read(gouge_grid_cell(&lab->grid, lab->rows[row], column->position));
    *unit = cell.unit ? cell.unit : column->heading.unit;
    if (!cell.is_number)
        return NAN;
    return cell.doubtful && cell.doubtful != column->mark ? round(1000 * cell.value) : cell.value;
}

static gouge_status value_at(const gouge_lab *lab, size_t row, const gouge_lab_column *column,
                             double *value, gouge_error *error) {
    const gouge_quantity_names *quantity = &gouge_quantities[column->heading.quantity];
    const gouge_unit *unit;
    char place[768];
    *value = number_at(lab, row, column, &unit);
    if (isnan(*value))
        return GOUGE_OK;
    if (!unit) {
        const char *example = quantity->kind == GOUGE_STRESS ? "MPa, kPa or psi" : "mm or um";
        return GOUGE_REFUSE(
            error,
            "%s: the column \"%s\" gives no unit that Gouge knows; add the key %s.units.%s (%s)",
            lab->path, column->title, lab->key, quantity->name,
            quantity->kind == GOUGE_NUMBER ? "\"%\" or fraction" : example);
    }
    if (unit->kind != quantity->kind)
        return GOUGE_REFUSE(error, "%s: %s is not a unit of %s",
                            gouge_lab_place(lab, lab->rows[row], column, place, sizeof place),
                            unit->name, quantity->name);
    *value = *value * unit->times / unit->over;
    return GOUGE_OK;
}

typedef struct {
    const gouge_lab_column *columns[2];
    double times[2];
} source;

static gouge_status find_source(const gouge_lab *lab, gouge_quantity quantity, source *s,
                                gouge_error *error) {
    relation found;
    if (!find_relation(lab, quantity, &found)) {
        gouge_text titles = {0};
        for (size_t i = 0; i < lab->column_count; i++)
            gouge_text_format(&titles, "%s\"%s\"", i ? ", " : "", lab->columns[i].title);
        gouge_error_set(
            error,
            "%s: no column holds %s; name one with the key %s.columns.%s. The columns are %s",
            lab->path, gouge_quantities[quantity].name, lab->key, gouge_quantities[quantity].name,
            gouge_text_string(&titles));
        gouge_text_free(&titles);
        return GOUGE_BAD_INPUT;
    }
    for (int k = 0; k < 2; k++) {
        const gouge_lab_column *rival;
        const char *name = gouge_quantities[found.from[k]].name;
        s->columns[k] = column_of(lab, found.from[k], &rival);
        s->times[k] = found.times[k] * sign_of(lab, found.from[k]);
        if (rival)
            return GOUGE_REFUSE(error,
                                "%s: the columns %zu (%s) and %zu (%s) could both hold %s; choose "
                                "one with the key %s.columns.%s",
                                lab->path, rival->position + 1, rival->title,
                                s->columns[k]->position + 1, s->columns[k]->title, name, lab->key,
                                name);
    }
    return GOUGE_OK;
}

gouge_status gouge_lab_read(const gouge_lab *lab, const gouge_quantity *quantities, int count,
                            gouge_table *table, gouge_error *error) {
    source sources[GOUGE_QUANTITY_COUNT];
    gouge_column columns[GOUGE_QUANTITY_COUNT];
    for (int i = 0; i < count; i++) {
        GOUGE_TRY(find_source(lab, quantities[i], &sources[i], error));
        columns[i] = result_columns[quantities[i]];
    }
    gouge_table_init(table, "points", columns, count);
    for (size_t row = 0; row < lab->row_count; row++) {
        double values[GOUGE_QUANTITY_COUNT] = {0};
        bool whole = true;
        for (int i = 0; i < 2 * count; i++) {
            double value;
            GOUGE_TRY(value_at(lab, row, sources[i / 2].columns[i % 2], &value, error));
            values[i / 2] += sources[i / 2].times[i % 2] * value;
            whole &= isfinite(values[i / 2]) != 0;
        }
        if (whole)
            gouge_table_add(table, values);
    }
    if (table->failed)
        return GOUGE_NO_MEMORY(error);
    if (!table->rows)
        return GOUGE_REFUSE(error, "%s: no row has all the values that are needed", lab->path);
    if (table->rows < lab->row_count)
        gouge_text_format(lab->notes, "%s: %zu of %zu rows have an empty cell and are left out\n",
                          lab->path, lab->row_count - table->rows, lab->row_count);
    return GOUGE_OK;
}

gouge_status gouge_lab_read_points(const gouge_case *input, const char *key, gouge_table *table,
                                   gouge_text *notes, gouge_error *error) {
    gouge_lab lab;
    gouge_status status = gouge_lab_open(&lab, input, key, notes, error);
    if (status == GOUGE_OK)
        status = gouge_lab_read(&lab, (gouge_quantity[]){GOUGE_P, GOUGE_Q}, 2, table, error);
    gouge_lab_free(&lab);
    return status;
}

/* Whether a column is shown as its quantity, converted. If not, a note says what it lacks. */
static bool converts(const gouge_lab *lab, const gouge_lab_column *column) {
    const gouge_lab_column *rival;
    gouge_error lack;
    source s;
    double value;
    if (column->heading.quantity == GOUGE_NO_QUANTITY)
        return false;
    const bool chosen = column_of(lab, column->heading.quantity, &rival) == column;
    gouge_status status = chosen ? find_source(lab, column->heading.quantity, &s, &lack) : GOUGE_OK;
    for (size_t row = 0; chosen && row < lab->row_count && status == GOUGE_OK; row++)
        status = value_at(lab, row, column, &value, &lack);
    if (status != GOUGE_OK)
        gouge_text_format(lab->notes, "%s\n", lack.message);
    return chosen && status == GOUGE_OK;
}

gouge_status gouge_lab_write(const gouge_lab *lab, gouge_text *text, gouge_error *error) {
    signed char signs[GOUGE_MOST_TABLE_COLUMNS] = {
        0}; /* zero for a column that is shown as it is */
    for (size_t i = 0; i < lab->column_count; i++) {
        const gouge_lab_column *column = &lab->columns[i];
        const gouge_quantity quantity = column->heading.quantity;
        signs[i] = (signed char)(converts(lab, column) ? sign_of(lab, quantity) : 0);
        gouge_csv_cell(signs[i] ? result_columns[quantity].name : column->title, text);
        /* With its unit, so that the output reads back as it is. */
        gouge_text_add(
            text, signs[i] && gouge_quantities[quantity].kind == GOUGE_NUMBER ? "_fraction" : "");
        gouge_text_add(text, i + 1 < lab->column_count ? "," : "\n");
    }
    for (size_t row = 0; row < lab->row_count; row++) {
        for (size_t i = 0; i < lab->column_count; i++) {
            const gouge_lab_column *column = &lab->columns[i];
            const gouge_unit *unit;
            double value = number_at(lab, row, column, &unit);
            if (signs[i] && unit)
                value = signs[i] * value * unit->times / unit->over;
            if (column->numeric && (signs[i] || unit == column->heading.unit))
                gouge_text_number(text, value);
            else
                gouge_csv_cell(gouge_grid_cell(&lab->grid, lab->rows[row], column->position), text);
            gouge_text_add(text, i + 1 < lab->column_count ? "," : "\n");
        }
    }
    return text->failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}
