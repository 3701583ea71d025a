/* A grading as the mass fraction that passes each size, from whatever share the table gives. */
#include "lab/layout.h"
#include "lab/samples.h"

#include <math.h>
#include <stdlib.h>

/* Shares that are meant to add up to the whole may miss it by this, through rounding and loss. */
#define ROUNDING 0.015
enum { MOST_SIEVES = 10000 };

typedef struct {
    double size, share;
} sieve;

static int coarsest_first(const void *first, const void *second) {
    const sieve *a = first, *b = second;
    return (a->size < b->size) - (a->size > b->size);
}

static gouge_status check_one_sample(const gouge_lab *lab, const sieve *sieves, size_t count,
                                     gouge_error *error) {
    size_t repeats = 0;
    for (size_t i = 1; i < count; i++)
        repeats += sieves[i].size == sieves[i - 1].size;
    const gouge_samples named = gouge_lab_samples(lab, 3, 4 * repeats < count);
    if (4 * repeats < count && !named.count) {
        if (repeats)
            gouge_lab_note(lab, "%zu of the sizes repeat, and each of those rows counts", repeats);
        return GOUGE_OK;
    }
    gouge_text names = {0};
    gouge_samples_list(lab, &named, &names);
    if (named.count)
        gouge_error_set(error,
                        "%s: the sieves repeat for %d samples, but a material has one grading; "
                        "choose a sample with the key %s.select. They are %s",
                        lab->path, named.count, lab->key, gouge_text_string(&names));
    else
        gouge_error_set(
            error,
            "%s: %zu of the sizes repeat, so the table holds several samples, but a material has "
            "one grading; choose one with the key %s.select, or first_line and last_line",
            lab->path, repeats, lab->key);
    gouge_text_free(&names);
    return GOUGE_BAD_INPUT;
}

/* A column called only "retained" may be what stays on each sieve, or on it and all above it. */
static gouge_status is_cumulative(const gouge_lab *lab, const gouge_lab_column *column,
                                  const sieve *sieves, size_t count, bool *cumulative,
                                  gouge_error *error) {
    const bool mass = column->heading.unit && column->heading.unit->kind == GOUGE_MASS;
    double sum = sieves[0].share;
    bool grows = true;
    for (size_t i = 1; i < count; i++) {
        sum += sieves[i].share;
        grows &= sieves[i].share >= sieves[i - 1].share;
    }
    *cumulative =
        column->heading.quantity == GOUGE_COARSER || (!mass && grows && sum > 1 + ROUNDING);
    if (*cumulative && !grows)
        gouge_lab_note(
            lab,
            "\"%s\" is taken as cumulative, but does not grow steadily toward the finer sieves",
            column->title);
    if (!*cumulative && !mass && sum > 1 + ROUNDING)
        return GOUGE_REFUSE(
            error, "%s: \"%s\" adds up to %.4g %%, and is not cumulative either; check its unit",
            lab->path, column->title, 100 * sum);
    if (!*cumulative && grows && (mass || sum < 1 - ROUNDING))
        gouge_lab_note(lab,
                       "\"%s\" is taken as what stays on each sieve; if it is cumulative, name it "
                       "with the key %s.columns.cumulative_retained",
                       column->title, lab->key);
    return GOUGE_OK;
}

static gouge_status retained_to_passing(const gouge_lab *lab, const gouge_lab_column *column,
                                        bool upper_edges, sieve *sieves, size_t count,
                                        gouge_error *error) {
    bool cumulative;
    GOUGE_TRY(is_cumulative(lab, column, sieves, count, &cumulative, error));
    double coarser = 0;
    for (size_t i = 0; i < count && !cumulative; i++) {
        const double own = sieves[i].share;
        sieves[i].share = upper_edges ? coarser : coarser + own;
        coarser += own;
    }
    double whole = 1;
    if (column->heading.unit && column->heading.unit->kind == GOUGE_MASS) {
        whole = cumulative ? sieves[count - 1].share : coarser;
        if (sieves[count - 1].size > 0)
            gouge_lab_note(lab, "there is no row for the pan, so nothing is taken to pass the "
                                "finest sieve; add a row \"pan\" with the mass that did");
    }
    if (!(whole > 0))
        return GOUGE_REFUSE(error, "%s: \"%s\" holds no mass", lab->path, column->title);
    for (size_t i = 0; i < count; i++)
        sieves[i].share = 1 - sieves[i].share / whole;
    return GOUGE_OK;
}

/* Leaves the rows in the order of their sizes, unless they give the passing share itself. */
static gouge_status convert(const gouge_lab *lab, const gouge_lab_column *sizes,
                            const gouge_lab_column *shares, gouge_table *table,
                            gouge_error *error) {
    if (table->rows < 3 || table->rows > MOST_SIEVES)
        return GOUGE_REFUSE(error, "%s has %zu sieves; the valid range is 3 to %d", lab->key,
                            table->rows, MOST_SIEVES);
    sieve *sieves = calloc(table->rows, sizeof *sieves);
    if (!sieves)
        return GOUGE_NO_MEMORY(error);
    for (size_t i = 0; i < table->rows; i++)
        sieves[i] = (sieve){table->values[0][i], table->values[1][i]};
    qsort(sieves, table->rows, sizeof *sieves, coarsest_first);
    gouge_status status = check_one_sample(lab, sieves, table->rows, error);
    if (status == GOUGE_OK && shares->heading.quantity != GOUGE_PASSING) {
        status = retained_to_passing(lab, shares, sizes->heading.upper, sieves, table->rows, error);
        for (size_t i = 0; i < table->rows; i++) {
            table->values[0][i] = sieves[i].size;
            table->values[1][i] = sieves[i].share;
        }
    }
    free(sieves);
    return status;
}

static gouge_lab_column *first_of(const gouge_lab *lab, const gouge_quantity *quantities,
                                  int count) {
    gouge_lab_column *found = NULL;
    for (int i = 0; i < count && !found; i++)
        found = gouge_lab_column_key(lab, quantities[i]) ? gouge_lab_find(lab, quantities[i], false)
                                                         : NULL;
    for (int i = 0; i < count && !found; i++)
        found = gouge_lab_find(lab, quantities[i], false);
    return found;
}

gouge_status gouge_lab_read_grading(const gouge_lab *lab, gouge_table *table, gouge_error *error) {
    static const gouge_quantity wanted[] = {GOUGE_SIZE, GOUGE_PASSING};
    gouge_lab_column *columns[] = {
        first_of(lab, (gouge_quantity[]){GOUGE_SIZE, GOUGE_SIEVE}, 2),
        first_of(lab, (gouge_quantity[]){GOUGE_PASSING, GOUGE_COARSER, GOUGE_RETAINED}, 3)};
    GOUGE_TRY(gouge_lab_one_block(lab, error));
    if (!columns[0] || !columns[1])
        return gouge_lab_lacks(lab, wanted[columns[0] != NULL], error);
    double *all = calloc(2 * lab->row_count + 1, sizeof *all);
    if (!all)
        return GOUGE_NO_MEMORY(error);
    double *const values[] = {all, all + lab->row_count};
    gouge_status status = GOUGE_OK;
    for (int i = 0; i < 2 && status == GOUGE_OK; i++)
        status = gouge_lab_add_column(lab, columns[i], 1, values[i], error);
    for (size_t row = 0; status == GOUGE_OK && row < lab->row_count; row++)
        if (isnan(values[0][row]) && *gouge_lab_cell(lab, row, columns[0]))
            status = GOUGE_REFUSE(error,
                                  "%s: line %zu: \"%.20s\" is no sieve of ASTM E11; give the "
                                  "openings in a column \"size (mm)\"",
                                  lab->path, gouge_lab_line(lab, row),
                                  gouge_lab_cell(lab, row, columns[0]));
    if (status == GOUGE_OK)
        status = gouge_lab_gather(lab,
                                  (gouge_column[]){gouge_quantities[wanted[0]].column,
                                                   gouge_quantities[wanted[1]].column},
                                  values, 2, table, error);
    free(all);
    return status == GOUGE_OK ? convert(lab, columns[0], columns[1], table, error) : status;
}
