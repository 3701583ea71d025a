/* The curves of one laboratory test. */
#include "study/calibration.h"

typedef struct {
    gouge_test *test;
    const gouge_lab *lab;
    double origin; /* the load at p0 */
    double sign;   /* -1 in extension */
} reading;

/* Keeps the rows that load the sample further than any before. Returns how many turn back. */
static size_t keep_loading(const reading *r, gouge_table *table) {
    double *x = table->values[0], *y = table->values[1], furthest = -INFINITY;
    size_t kept = 0, unloading = 0;
    for (size_t i = 0; i < table->rows; i++) {
        const double load = r->sign * (x[i] - r->origin);
        unloading += load < furthest;
        if (load < 0 || load <= furthest)
            continue;
        furthest = load;
        x[kept] = x[i] - r->origin;
        y[kept++] = y[i];
    }
    table->rows = kept;
    return unloading;
}

static void thin(const gouge_table *table, gouge_curve *c) {
    c->count = table->rows < GOUGE_CURVE_POINTS ? table->rows : GOUGE_CURVE_POINTS;
    for (size_t i = 0; i < c->count; i++) {
        const size_t row = i * (table->rows - 1) / (c->count - 1);
        c->x[i] = table->values[0][row];
        c->y[i] = table->values[1][row];
        c->x_scale = fmax(c->x_scale, fabs(c->x[i] - c->x[0]));
        c->y_scale = fmax(c->y_scale, fabs(c->y[i]));
    }
}

static double farthest(const double *values, size_t count) {
    double found = 0;
    for (size_t i = 0; i < count; i++)
        found = fabs(values[i]) > fabs(found) ? values[i] : found;
    return found;
}

/* Whether the strain has a start far from zero while q has not, as when a gauge was not zeroed. */
static bool is_offset(const gouge_table *table, double peak) {
    const double *x = table->values[0], *q = table->values[1];
    size_t half = 0;
    while (fabs(q[half]) < 0.5 * fabs(peak))
        half++;
    return fabs(x[0]) > 0.05 * fabs(x[half]) && fabs(q[0] * x[half]) < 0.2 * fabs(q[half] * x[0]);
}

/* The sense and the start of the test, from its first curve. */
static gouge_status orient(reading *r, const gouge_table *table, gouge_traced up,
                           gouge_error *error) {
    const double strain = farthest(table->values[0], table->rows),
                 stress = farthest(table->values[1], table->rows);
    r->sign = strain < 0 ? -1 : 1;
    if (fabs(strain) > 1)
        return GOUGE_REFUSE(
            error, "%s: the strain reaches %g, which is more than the whole sample; check its unit",
            r->lab->path, strain);
    if (strain * stress <= 0 || (strain < 0 && up != GOUGE_TRACE_Q))
        return GOUGE_REFUSE(
            error,
            "%s: the strain goes to %g and the stress to %g MPa, but compression must be positive; "
            "see the key %s.negate",
            r->lab->path, strain, stress, r->lab->key);
    if (strain < 0)
        gouge_text_format(r->lab->notes,
                          "%s: strain and q are negative, so this is taken as an extension test; "
                          "if not, see the key %s.negate\n",
                          r->lab->path, r->lab->key);
    if (up == GOUGE_TRACE_Q && is_offset(table, stress)) {
        r->origin = table->values[0][0];
        gouge_text_format(
            r->lab->notes,
            "%s: the strain is %g before any load, so strains are counted from the first row\n",
            r->lab->path, r->origin);
    }
    if (isnan(r->test->p0) && up != GOUGE_TRACE_Q) {
        r->test->p0 = table->values[1][0];
        r->origin = table->values[0][0];
    }
    return GOUGE_OK;
}

static gouge_status add_curve(reading *r, gouge_quantity x, gouge_quantity y, gouge_traced across,
                              gouge_traced up, gouge_error *error) {
    gouge_table table = {0};
    gouge_curve *c = &r->test->curves[r->test->curve_count++];
    const bool first = c == r->test->curves;
    *c = (gouge_curve){.across = across, .up = up};
    gouge_status status = gouge_lab_read(r->lab, (gouge_quantity[]){x, y}, 2, &table, error);
    if (status == GOUGE_OK && first)
        status = orient(r, &table, up, error);
    for (size_t i = table.rows; up == GOUGE_TRACE_VOLUME && r->origin != 0 && i-- > 0;)
        table.values[1][i] -= table.values[1][0];
    const size_t rows = table.rows, unloading = status == GOUGE_OK && across == GOUGE_TRACE_LOAD
                                                    ? keep_loading(r, &table)
                                                    : 0;
    if (first && unloading > rows / 20)
        gouge_text_format(r->lab->notes,
                          "%s: %zu of %zu rows are unloading or reloading, and are left out\n",
                          r->lab->path, unloading, rows);
    if (status == GOUGE_OK && table.rows < 3)
        status = GOUGE_REFUSE(error, "%s: a curve needs at least 3 rows of growing strain",
                              r->lab->path);
    if (status == GOUGE_OK)
        thin(&table, c);
    gouge_table_free(&table);
    /* A sample that hardly changes its volume must not weigh more for it. */
    if (up == GOUGE_TRACE_VOLUME)
        c->y_scale = fmax(c->y_scale, 0.1 * r->test->curves[0].x_scale);
    if (status == GOUGE_OK && !(c->x_scale > 0 && c->y_scale > 0))
        return GOUGE_REFUSE(error, "%s: a column that is needed never changes", r->lab->path);
    return status;
}

static gouge_status add_volume(reading *r, gouge_error *error) {
    const bool strain = gouge_lab_has(r->lab, GOUGE_AXIAL_STRAIN),
               p = gouge_lab_has(r->lab, GOUGE_P);
    if (strain || !(p || gouge_lab_has(r->lab, GOUGE_Q)))
        GOUGE_TRY(add_curve(r, GOUGE_AXIAL_STRAIN, GOUGE_VOLUMETRIC_STRAIN, GOUGE_TRACE_LOAD,
                            GOUGE_TRACE_VOLUME, error));
    else
        GOUGE_TRY(add_curve(r, p ? GOUGE_P : GOUGE_Q, GOUGE_VOLUMETRIC_STRAIN,
                            p ? GOUGE_TRACE_P : GOUGE_TRACE_Q, GOUGE_TRACE_VOLUME, error));
    const gouge_curve *c = &r->test->curves[1];
    const gouge_curve *stress = r->test->curves;
    const double highest = farthest(c->x, c->count), expected = r->test->p0 + stress->y_scale / 3;
    if (c->across == GOUGE_TRACE_P && highest > 1.1 * expected)
        gouge_text_format(r->lab->notes,
                          "%s: p reaches %.3g MPa, but the test's p0 and greatest q give only %.3g "
                          "MPa, so its two tables disagree\n",
                          r->lab->path, highest, expected);
    bool compacts = false;
    for (size_t i = 0; i < c->count; i++)
        compacts |= r->sign * c->y[i] > 0.01 * c->y_scale;
    if (!compacts)
        gouge_text_format(r->lab->notes,
                          "%s: the sample never compacts; if the file counts compaction as "
                          "negative, see the key %s.negate\n",
                          r->lab->path, r->lab->key);
    return GOUGE_OK;
}

static gouge_status read_confinement(const reading *r, gouge_error *error) {
    gouge_table table = {0};
    if (!gouge_lab_has(r->lab, GOUGE_RADIAL_STRESS))
        return GOUGE_REFUSE(error, "%s does not give the confining stress; add the key %s.p0",
                            r->lab->path, r->lab->key);
    const gouge_status status =
        gouge_lab_read(r->lab, (gouge_quantity[]){GOUGE_RADIAL_STRESS}, 1, &table, error);
    /* A drained test holds it, so its mean is the best measure. */
    const size_t rows = r->test->path == GOUGE_TRIAXIAL ? table.rows : 1;
    r->test->p0 = 0;
    for (size_t i = 0; status == GOUGE_OK && i < rows; i++)
        r->test->p0 += table.values[0][i] / (double)rows;
    gouge_table_free(&table);
    return status;
}

static gouge_status read_main(reading *r, bool own_volume, gouge_error *error) {
    const gouge_path path = r->test->path;
    if (path == GOUGE_OEDOMETER)
        return add_curve(r, GOUGE_AXIAL_STRAIN, GOUGE_AXIAL_STRESS, GOUGE_TRACE_LOAD,
                         GOUGE_TRACE_AXIAL, error);
    if (path == GOUGE_ISOTROPIC)
        return add_curve(r, GOUGE_VOLUMETRIC_STRAIN, GOUGE_P, GOUGE_TRACE_LOAD, GOUGE_TRACE_P,
                         error);
    if (isnan(r->test->p0))
        GOUGE_TRY(read_confinement(r, error));
    GOUGE_TRY(add_curve(r, GOUGE_AXIAL_STRAIN, GOUGE_Q, GOUGE_TRACE_LOAD, GOUGE_TRACE_Q, error));
    if (path == GOUGE_UNDRAINED && gouge_lab_has(r->lab, GOUGE_P))
        return add_curve(r, GOUGE_AXIAL_STRAIN, GOUGE_P, GOUGE_TRACE_LOAD, GOUGE_TRACE_P, error);
    return path == GOUGE_TRIAXIAL && !own_volume && gouge_lab_has(r->lab, GOUGE_VOLUMETRIC_STRAIN)
               ? add_volume(r, error)
               : GOUGE_OK;
}

gouge_status gouge_calibration_read_test(gouge_calibration *c, int number, gouge_test *test,
                                         gouge_error *error) {
    char key[GOUGE_KEY_SIZE], volume_key[GOUGE_KEY_SIZE];
    gouge_format(key, sizeof key, "calibrate.tests.%d", number);
    gouge_format(volume_key, sizeof volume_key, "%s.volume", key);
    *test = (gouge_test){
        .path = (gouge_path)(GOUGE_TRIAXIAL + (int)gouge_case_number(c->input, "%s.path", key)),
        .p0 = gouge_case_number(c->input, "%s.p0", key),
        .porosity = gouge_case_number(c->input, "%s.porosity", key)};
    const bool own_volume = gouge_lab_given(c->input, volume_key);
    if (own_volume && test->path != GOUGE_TRIAXIAL)
        return GOUGE_REFUSE(error, "%s is for drained triaxial tests only", volume_key);
    gouge_lab lab;
    reading r = {.test = test, .lab = &lab};
    gouge_status status = gouge_lab_open(&lab, c->input, key, &c->notes, error);
    if (status == GOUGE_OK)
        status = read_main(&r, own_volume, error);
    gouge_lab_free(&lab);
    if (status == GOUGE_OK && own_volume) {
        status = gouge_lab_open(&lab, c->input, volume_key, &c->notes, error);
        if (status == GOUGE_OK)
            status = add_volume(&r, error);
        gouge_lab_free(&lab);
    }
    if (status == GOUGE_OK && test->p0 < 0)
        return GOUGE_REFUSE(
            error,
            "%s starts at a stress of %g MPa, but compression is positive; add the key %s.p0", key,
            test->p0, key);
    return status;
}
