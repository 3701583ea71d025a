/* A measured table as the history of a run. */
#include "analysis/calibrate/curves.h"
#include "analysis/compare/compare.h"
#include "lab/samples.h"

#include <stdlib.h>

/* The columns of a run that a table may have. */
static const struct {
    const char *name;
    gouge_quantity quantity;
} measured[] = {{"p_MPa", GOUGE_P},
                {"q_MPa", GOUGE_Q},
                {"deviator_MPa", GOUGE_Q},
                {"axial_strain", GOUGE_AXIAL_STRAIN},
                {"tau11_MPa", GOUGE_AXIAL_STRESS},
                {"eps_v", GOUGE_VOLUMETRIC_STRAIN},
                {"slip_mm", GOUGE_SLIP},
                {"tau21_MPa", GOUGE_SHEAR_STRESS},
                {"friction", GOUGE_FRICTION}};
enum {
    OF_P,
    OF_Q,
    OF_DEVIATOR,
    OF_STRAIN,
    OF_AXIAL,
    OF_VOLUME,
    OF_SLIP,
    OF_SHEAR,
    OF_FRICTION,
    MEASURED
};

/* Whether the table has a quantity, and something to draw it against. */
static bool can_draw(const gouge_lab *lab, gouge_quantity q) {
    const bool sheared =
                   gouge_lab_has(lab, GOUGE_SLIP) &&
                   (gouge_lab_has(lab, GOUGE_SHEAR_STRESS) || gouge_lab_has(lab, GOUGE_FRICTION)),
               pair = gouge_lab_has(lab, GOUGE_P) && gouge_lab_has(lab, GOUGE_Q),
               pressed = !sheared && gouge_lab_has(lab, GOUGE_AXIAL_STRAIN);
    return gouge_lab_has(lab, q) &&
           (gouge_is_sliding(q) ? sheared
                                : (q == GOUGE_P ? pair : pressed || (q == GOUGE_Q && pair)));
}

static gouge_status read_sheared(const gouge_lab *lab, double **values, gouge_error *error) {
    double *normal = NULL, *time = NULL;
    gouge_status status = GOUGE_OK;
    const gouge_lab_column *clock = gouge_lab_find(lab, GOUGE_ELAPSED, false);
    if (values[OF_SHEAR] && gouge_lab_has(lab, GOUGE_NORMAL_STRESS) &&
        gouge_lab_has_friction(lab) &&
        gouge_lab_values(lab, GOUGE_NORMAL_STRESS, &normal, error) != GOUGE_OK) {
        gouge_text_format(lab->notes, "%s\n", error->message);
        free(normal);
        normal = NULL;
    }
    if (normal) {
        free(values[OF_FRICTION]);
        values[OF_FRICTION] = NULL;
        status = gouge_lab_friction(lab, gouge_lab_values, normal, &values[OF_FRICTION], error);
    }
    const bool timed = clock && gouge_lab_series(lab, GOUGE_ELAPSED, &time, NULL) == GOUGE_OK;
    if (status == GOUGE_OK && timed)
        gouge_lab_join_slip(lab, time, values[values[OF_FRICTION] ? OF_FRICTION : OF_SHEAR],
                            values[OF_SLIP]);
    free(normal);
    free(time);
    return status;
}

/* Leaves out what comes before a test, and counts its strains from its start. */
static gouge_status start_test(const gouge_log *log, gouge_piece *piece, bool voids,
                               double **values, gouge_error *error) {
    const bool triaxial = log->stress == values[OF_DEVIATOR];
    const size_t *first = piece->rows;
    gouge_test test = {.path = GOUGE_TRIAXIAL, .start = NAN};
    gouge_reading r = {&test, .origin = log->strain[*first], .shifted = true};
    if (triaxial) {
        gouge_log_trim(log, piece);
        GOUGE_TRY(gouge_reading_start(&r, log, piece, false, error));
    }
    for (; first < piece->rows; first++)
        for (int c = 0; c < MEASURED; c++)
            if (values[c])
                values[c][*first] = NAN;
    double *volume = values[OF_VOLUME], zero = gouge_reading_shifts_volume(&r) ? NAN : 0;
    if (voids)
        gouge_voids_to_strain(volume, piece->rows, piece->count);
    for (const size_t *row = piece->rows; row < piece->rows + piece->count; row++) {
        values[OF_STRAIN][*row] -= r.origin;
        if (volume) {
            zero = isnan(zero) ? volume[*row] : zero;
            volume[*row] -= zero;
        }
    }
    return GOUGE_OK;
}

static gouge_status start_tests(const gouge_lab *lab, double **values, gouge_error *error) {
    const bool voids = !values[OF_VOLUME] && gouge_lab_has(lab, GOUGE_VOID_RATIO);
    if (voids)
        GOUGE_TRY(gouge_lab_values(lab, GOUGE_VOID_RATIO, &values[OF_VOLUME], error));
    for (size_t row = 0; voids && row < lab->row_count; row++)
        values[OF_VOLUME][row] *= -1;
    /* The cell holds its total pressure, whether the test is drained or not. */
    gouge_lab_column *cell = gouge_lab_find(lab, GOUGE_RADIAL_STRESS, false);
    double *held = cell && cell->used ? calloc(lab->row_count + 1, sizeof *held) : NULL;
    gouge_status status = held ? gouge_lab_add_column(lab, cell, 1, held, error) : GOUGE_OK;
    const gouge_log log = {
        lab,  values[OF_STRAIN], values[values[OF_DEVIATOR] ? OF_DEVIATOR : OF_AXIAL],
        held, GOUGE_USUAL_DRIFT, true};
    gouge_pieces found = {.storage = NULL};
    if (status == GOUGE_OK)
        status = gouge_log_split(&log, &found, error);
    for (int i = 0; i < found.count && status == GOUGE_OK; i++)
        status = start_test(&log, &found.pieces[i], voids, values, error);
    free(found.storage);
    free(held);
    return status;
}

static gouge_status read_values(const gouge_lab *lab, double **values, gouge_error *error) {
    GOUGE_TRY(gouge_lab_one_block(lab, error));
    if (gouge_lab_is_polyaxial(lab)) {
        GOUGE_TRY(gouge_lab_invariants(lab, values, error));
        free(values[2]);
        values[2] = NULL;
    }
    for (int c = 0; c < MEASURED; c++) {
        const gouge_quantity q = measured[c].quantity;
        const gouge_lab_column *column = gouge_lab_find(lab, q, false);
        if (values[c] || !can_draw(lab, q))
            continue;
        const gouge_status status = gouge_lab_values(lab, q, &values[c], error);
        /* The friction can be drawn without the shear stress. */
        if (status != GOUGE_BAD_INPUT || q != GOUGE_SHEAR_STRESS || column->heading.unit ||
            !gouge_lab_has(lab, GOUGE_FRICTION)) {
            GOUGE_TRY(status);
            continue;
        }
        gouge_text_format(lab->notes, "%s\n", error->message);
        free(values[c]);
        values[c] = NULL;
    }
    for (int c = 0; c < MEASURED; c++)
        if (values[c])
            return GOUGE_OK;
    const bool sheared =
        gouge_lab_has(lab, GOUGE_SHEAR_STRESS) || gouge_lab_has(lab, GOUGE_FRICTION);
    gouge_lab_lacks(
        lab,
        sheared ? GOUGE_SLIP
                : (gouge_lab_has(lab, GOUGE_SLIP) ? GOUGE_SHEAR_STRESS : GOUGE_AXIAL_STRAIN),
        error);
    gouge_error_prefix(error, "no pair of columns can be drawn");
    return GOUGE_BAD_INPUT;
}

static void note_empty_cells(const gouge_lab *lab, double *const *values) {
    for (int c = 0; c < MEASURED; c++) {
        size_t empty = 0;
        for (size_t i = 0; values[c] && i < lab->row_count; i++)
            empty += isnan(values[c][i]) != 0;
        if (empty)
            gouge_lab_note(lab, "%zu of %zu rows give no %s, and are left out of its curves", empty,
                           lab->row_count, measured[c].name);
    }
}

gouge_status gouge_source_read_measured(const gouge_lab *lab, gouge_table *table,
                                        gouge_error *error) {
    double *values[MEASURED] = {NULL}, row[MEASURED];
    gouge_column columns[MEASURED];
    for (int c = 0; c < MEASURED; c++)
        columns[c] = (gouge_column){measured[c].name, NULL};
    gouge_status status = read_values(lab, values, error);
    if (status == GOUGE_OK)
        note_empty_cells(lab, values);
    if (status == GOUGE_OK && values[OF_SLIP])
        status = read_sheared(lab, values, error);
    if (status == GOUGE_OK && values[OF_STRAIN] && (values[OF_DEVIATOR] || values[OF_AXIAL]))
        status = start_tests(lab, values, error);
    gouge_table_init(table, "measured", columns, MEASURED);
    for (size_t i = 0; i < lab->row_count && status == GOUGE_OK; i++) {
        for (int c = 0; c < MEASURED; c++)
            row[c] = values[c] ? values[c][i] : NAN;
        gouge_table_add(table, row);
    }
    for (int c = 0; c < MEASURED; c++)
        free(values[c]);
    gouge_lab_note_samples(lab, 3, "all are drawn");
    return table->failed ? GOUGE_NO_MEMORY(error) : status;
}
