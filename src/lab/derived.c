/* Quantities as sums of columns, in an axisymmetric test. A normal stress is always the effective
 * one: the pore pressure is taken off a total stress, and the two kinds are never combined. */
#include "lab/layout.h"
#include "lab/samples.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    gouge_quantity result, from[2];
    double times[2];
} relation;

static const relation relations[] = {
    {GOUGE_Q, {GOUGE_AXIAL_STRESS, GOUGE_RADIAL_STRESS}, {1, -1}},
    {GOUGE_Q, {GOUGE_P, GOUGE_RADIAL_STRESS}, {3, -3}},
    {GOUGE_P, {GOUGE_AXIAL_STRESS, GOUGE_RADIAL_STRESS}, {1.0 / 3, 2.0 / 3}},
    {GOUGE_P, {GOUGE_Q, GOUGE_RADIAL_STRESS}, {1.0 / 3, 1}},
    {GOUGE_P, {GOUGE_Q, GOUGE_AXIAL_STRESS}, {-2.0 / 3, 1}},
    {GOUGE_RADIAL_STRESS, {GOUGE_P, GOUGE_Q}, {1, -1.0 / 3}},
    {GOUGE_RADIAL_STRESS, {GOUGE_AXIAL_STRESS, GOUGE_Q}, {1, -1}},
    {GOUGE_AXIAL_STRESS, {GOUGE_P, GOUGE_Q}, {1, 2.0 / 3}},
    {GOUGE_AXIAL_STRESS, {GOUGE_RADIAL_STRESS, GOUGE_Q}, {1, 1}},
    {GOUGE_VOLUMETRIC_STRAIN, {GOUGE_AXIAL_STRAIN, GOUGE_RADIAL_STRAIN}, {1, 2}},
};

typedef struct {
    gouge_lab_column *columns[2]; /* the second may be NULL */
    double times[2];
    double constant;
    bool keyed; /* the constant is the case's pore pressure */
} sum;

static bool is_total(const gouge_lab_column *column) {
    return column && gouge_is_normal_stress(column->heading.quantity) && !column->heading.effective;
}

/* How many times the pore pressure a sum holds. */
static double pore_share(const sum *s) {
    return (is_total(s->columns[0]) ? s->times[0] : 0) +
           (is_total(s->columns[1]) ? s->times[1] : 0);
}

static bool is_mixed(const sum *s) {
    return s->columns[1] && gouge_is_normal_stress(s->columns[0]->heading.quantity) &&
           gouge_is_normal_stress(s->columns[1]->heading.quantity) &&
           is_total(s->columns[0]) != is_total(s->columns[1]);
}

/* Some rigs log as "pore pressure" its rise above the back pressure. */
static double first_of(const gouge_lab *lab, const gouge_lab_column *column) {
    const gouge_unit *unit;
    const double first = gouge_lab_number(lab, 0, column, &unit);
    return unit ? first * unit->times / unit->over : NAN;
}

static bool starts_far_below(const gouge_lab *lab, const gouge_lab_column *pore, double held) {
    return fabs(first_of(lab, pore)) < 0.1 * held;
}

/* The pore pressure that the case gives for a table. That of a layer serves for its loads, if they
 * are said to be total. */
static double given_pore_pressure(const gouge_lab *lab) {
    const double own = gouge_case_peek(lab->input, lab->key, "pore_pressure");
    const gouge_lab_column *normal = gouge_lab_find(lab, GOUGE_NORMAL_STRESS, false);
    const bool total = lab->purpose == GOUGE_FOR_LOADS &&
                       gouge_case_entry(lab->input, "fluid.pressure") &&
                       (gouge_case_is_total(lab->input) || (normal && normal->heading.total));
    return isnan(own) && total ? gouge_case_number(lab->input, "fluid.pressure") : own;
}

/* False if nothing gives the pore pressure. */
static bool find_pore_pressure(const gouge_lab *lab, sum *s) {
    gouge_lab_column *pore = gouge_lab_find(lab, GOUGE_PORE_PRESSURE, false),
                     *back = gouge_lab_find(lab, GOUGE_BACK_PRESSURE, false),
                     *excess = gouge_lab_find(lab, GOUGE_EXCESS_PRESSURE, false);
    const double given = given_pore_pressure(lab);
    *s = (sum){.columns = {pore, NULL}, .times = {1, 1}};
    if (pore) {
        s->columns[1] = back && starts_far_below(lab, pore, first_of(lab, back)) ? back : NULL;
        s->keyed = !back && lab->purpose == GOUGE_FOR_LOADS && starts_far_below(lab, pore, given);
        s->constant = s->keyed ? given : 0;
        return true;
    }
    *s = (sum){{excess ? excess : back, excess ? back : NULL},
               {1, 1},
               back || isnan(given) ? 0 : given,
               !back && !isnan(given)};
    for (int q = 0; q < GOUGE_QUANTITY_COUNT && !back && isnan(given); q++) {
        gouge_lab_column *total = gouge_lab_find(lab, (gouge_quantity)q, false),
                         *effective = gouge_lab_find(lab, (gouge_quantity)q, true);
        if (total && effective)
            *s = (sum){{total, effective}, {1, -1}, 0, false};
    }
    return s->columns[0] || !isnan(given);
}

static bool lacks_unit(const gouge_lab *lab, const gouge_lab_column *column) {
    return column && !column->heading.unit && isnan(first_of(lab, column));
}

/* Lower is better. A column without a unit comes last. What needs no pore pressure comes first. A
 * column "p" beside a pore pressure could be of either kind, so the cell pressure, which is total,
 * comes before it. */
static int cost_of(const gouge_lab *lab, const sum *s, bool wet) {
    const bool bare_p = is_total(s->columns[0]) && s->columns[0]->heading.quantity == GOUGE_P &&
                        !s->columns[0]->heading.total;
    return 16 * (is_mixed(s) || lacks_unit(lab, s->columns[0]) || lacks_unit(lab, s->columns[1])) +
           8 * (pore_share(s) != 0) + 4 * (wet && bare_p) + 2 * (s->columns[1] != NULL) +
           is_total(s->columns[0]);
}

static bool find_sum(const gouge_lab *lab, gouge_quantity quantity, sum *best) {
    sum pore;
    const bool wet = find_pore_pressure(lab, &pore);
    *best = (sum){.constant = 0};
    for (int i = -1; i < GOUGE_COUNT(relations); i++) {
        const relation r =
            i < 0 ? (relation){quantity, {quantity, GOUGE_NO_QUANTITY}, {1, 0}} : relations[i];
        /* With three principal stresses, p does not give one of them. */
        if (r.from[0] == GOUGE_P && quantity != GOUGE_P && gouge_lab_is_polyaxial(lab))
            continue;
        for (int kinds = 0; r.result == quantity && kinds < 4; kinds++) {
            const sum s = {{gouge_lab_find(lab, r.from[0], kinds & 1),
                            i < 0 ? NULL : gouge_lab_find(lab, r.from[1], kinds & 2)},
                           {r.times[0], r.times[1]},
                           0,
                           false};
            if (s.columns[0] && (i < 0 || s.columns[1]) &&
                (!best->columns[0] || cost_of(lab, &s, wet) < cost_of(lab, best, wet)))
                *best = s;
        }
    }
    return best->columns[0] != NULL;
}

bool gouge_lab_has(const gouge_lab *lab, gouge_quantity quantity) {
    sum s;
    return find_sum(lab, quantity, &s);
}

bool gouge_lab_knows_effective(const gouge_lab *lab, gouge_quantity quantity) {
    sum pore;
    return gouge_lab_find(lab, quantity, true) || find_pore_pressure(lab, &pore);
}

bool gouge_lab_follows_pore_pressure(const gouge_lab *lab, gouge_quantity quantity) {
    sum p, pore;
    if (!find_sum(lab, quantity, &p))
        return false;
    if (find_pore_pressure(lab, &pore))
        return pore_share(&p) == 0 ||
               (pore.columns[0] && pore.columns[0]->heading.quantity != GOUGE_BACK_PRESSURE);
    return pore_share(&p) == 0 ||
           (quantity == GOUGE_P && !p.columns[1] && !p.columns[0]->heading.total);
}

gouge_status gouge_lab_lacks(const gouge_lab *lab, gouge_quantity quantity, gouge_error *error) {
    gouge_text titles = {0};
    for (size_t i = 0; i < lab->column_count; i++)
        gouge_text_format(&titles, "%s\"%s\"", i ? ", " : "", lab->columns[i].title);
    gouge_error_set(
        error, "%s: no column holds %s; name one with the key %s.columns.%s. The columns are %s",
        lab->path, gouge_quantities[quantity].name, lab->key, gouge_quantities[quantity].name,
        gouge_text_string(&titles));
    gouge_text_free(&titles);
    return GOUGE_BAD_INPUT;
}

static gouge_status add_sum(const gouge_lab *lab, const sum *s, double times, double *values,
                            gouge_error *error) {
    for (int k = 0; k < 2; k++)
        if (s->columns[k])
            GOUGE_TRY(gouge_lab_add_column(lab, s->columns[k], times * s->times[k], values, error));
    for (size_t row = 0; row < lab->row_count; row++)
        values[row] += times * s->constant;
    return GOUGE_OK;
}

/* Words about a pore pressure, in a column that is not understood or above the table. */
static const char *mention_of_pore_pressure(const gouge_lab *lab) {
    for (size_t row = 0; row < lab->data_top; row++) {
        for (size_t i = 0; i < gouge_grid_width(&lab->grid, row); i++) {
            const char *cell = gouge_grid_cell(&lab->grid, row, i);
            if ((strcasestr(cell, "pore") || strcasestr(cell, "back")) &&
                (strcasestr(cell, "press") || strcasestr(cell, "Pa)")) &&
                !strcasestr(cell, "subtracted"))
                return cell;
        }
    }
    return NULL;
}

static gouge_status take_off_pore_pressure(const gouge_lab *lab, gouge_quantity quantity,
                                           const sum *s, double *values, gouge_error *error) {
    const gouge_lab_column *total = s->columns[!is_total(s->columns[0])];
    const char *name = gouge_quantities[total->heading.quantity].name;
    sum pore;
    if (!find_pore_pressure(lab, &pore)) {
        if (is_mixed(s))
            return GOUGE_REFUSE(
                error,
                "%s: \"%s\" is an effective stress and \"%s\" is not said to be one, so they "
                "cannot be combined; set %s.pore_pressure, or list %s under %s.effective",
                lab->path, s->columns[is_total(s->columns[0])]->title, total->title, lab->key, name,
                lab->key);
        if (total->heading.total || mention_of_pore_pressure(lab))
            gouge_lab_note(
                lab,
                "the file says \"%.60s\", but no column gives the pore pressure, so \"%s\" is "
                "taken as an effective stress; if it is not, set %s.pore_pressure",
                total->heading.total ? "total" : mention_of_pore_pressure(lab), total->title,
                lab->key);
        return GOUGE_OK;
    }
    GOUGE_TRY(add_sum(lab, &pore, -pore_share(s), values, error));
    if (pore.keyed)
        gouge_case_use(lab->input, gouge_case_entry(lab->input, "%s.pore_pressure", lab->key));
    if (total->heading.quantity == GOUGE_P && !total->heading.total)
        gouge_lab_note(lab,
                       "\"%s\" is taken as a total stress, and the pore pressure is subtracted; if "
                       "it is effective, list p under %s.effective",
                       total->title, lab->key);
    if (pore.columns[1] && pore.columns[0] &&
        pore.columns[0]->heading.quantity == GOUGE_PORE_PRESSURE)
        gouge_lab_note(
            lab,
            "\"%s\" starts far below the back pressure, so it is taken as the excess over that",
            pore.columns[0]->title);
    size_t negative = 0, count = 0;
    for (size_t row = 0; quantity != GOUGE_Q && row < lab->row_count; row++) {
        negative += values[row] < 0;
        count += !isnan(values[row]);
    }
    if (2 * negative > count)
        return GOUGE_REFUSE(error,
                            "%s: \"%s\" is below the pore pressure; if it is an effective stress "
                            "already, list %s under %s.effective",
                            lab->path, total->title, name, lab->key);
    return GOUGE_OK;
}

gouge_status gouge_lab_values(const gouge_lab *lab, gouge_quantity quantity, double **values,
                              gouge_error *error) {
    sum s;
    *values = calloc(lab->row_count + 1, sizeof **values);
    if (!*values)
        return GOUGE_NO_MEMORY(error);
    if (!find_sum(lab, quantity, &s))
        return gouge_lab_lacks(lab, quantity, error);
    GOUGE_TRY(add_sum(lab, &s, 1, *values, error));
    if (pore_share(&s) != 0)
        return take_off_pore_pressure(lab, quantity, &s, *values, error);
    if (gouge_lab_find(lab, quantity, true))
        gouge_case_dismiss(lab->input, "the table's stress is effective already",
                           "%s.pore_pressure", lab->key);
    return GOUGE_OK;
}

gouge_status gouge_lab_gather(const gouge_lab *lab, const gouge_column *columns,
                              double *const *values, int count, gouge_table *table,
                              gouge_error *error) {
    gouge_table_init(table, "points", columns, count);
    for (size_t row = 0; row < lab->row_count; row++) {
        double own[GOUGE_QUANTITY_COUNT], all = 0;
        for (int i = 0; i < count; i++)
            all += own[i] = values[i][row];
        if (isfinite(all))
            gouge_table_add(table, own);
    }
    if (table->failed)
        return GOUGE_NO_MEMORY(error);
    if (!table->rows)
        return GOUGE_REFUSE(error, "%s: no row has all the values that are needed", lab->path);
    if (table->rows < lab->row_count)
        gouge_lab_note(lab, "%zu of %zu rows have an empty cell and are left out",
                       lab->row_count - table->rows, lab->row_count);
    return GOUGE_OK;
}
