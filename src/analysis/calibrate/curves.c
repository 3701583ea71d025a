#include "analysis/calibrate/curves.h"

/* A rock has faulted if its stress falls from the peak at over this share of its secant modulus
 * there: by the first share of the peak, or by the second if the record then ends. */
#define FAULT_SLOPE (1.0 / 3)
#define FAULT_FALL 0.05
#define LAST_FALL 0.02

/* Keeps the points that load the sample further than any before, as a table of x and y. */
static void keep_loading(const gouge_reading *r, const gouge_points *p, bool against_strain,
                         double zero, gouge_table *table) {
    double furthest = -INFINITY;
    for (size_t i = 0; i < p->count; i++) {
        const double x = p->x[p->rows[i]] - (against_strain ? r->origin : 0),
                     y = p->y[p->rows[i]] - zero;
        if (isnan(x + y) || (against_strain && (r->sign * x < 0 || r->sign * x <= furthest)))
            continue;
        furthest = r->sign * x;
        gouge_table_add(table, (double[]){x, y});
    }
}

/* A sample that has faulted is no longer uniform, so its curve says nothing more of a point. */
static void limit_to_peak(gouge_reading *r, const gouge_lab *lab, const gouge_table *curve) {
    const double *x = curve->values[0], *y = curve->values[1];
    size_t peak = 0;
    for (size_t i = 0; i < curve->rows; i++)
        peak = r->sign * y[i] > r->sign * y[peak] ? i : peak;
    bool faults = false;
    for (size_t i = peak + 1; i < curve->rows; i++)
        faults |= 1 - y[i] / y[peak] > fmax(FAULT_SLOPE * (x[i] / x[peak] - 1),
                                            i + 1 == curve->rows ? LAST_FALL : FAULT_FALL);
    if (!curve->rows || (r->until == GOUGE_UNTIL_FAULT && (!faults || fabs(x[peak]) >= r->limit)))
        return;
    r->limit = fmin(r->limit, fabs(x[peak]));
    if (r->until == GOUGE_UNTIL_FAULT)
        gouge_lab_note(lab,
                       "q falls steeply after its peak at a strain of %.4g, as when a fault forms, "
                       "so the curve is used only up to there; see the key %s.until",
                       x[peak], lab->key);
}

/* A curve against a stress has no strain to cut it at, and ends where that stress is greatest. */
static void cut_off(const gouge_reading *r, bool against_strain, gouge_table *curve) {
    const double *x = curve->values[0];
    size_t last = 0;
    if (isnan(r->limit) || !curve->rows || (!against_strain && r->until == GOUGE_UNTIL_END))
        return;
    for (size_t i = 0; i < curve->rows; i++)
        last = (against_strain ? fabs(x[i]) <= r->limit : fabs(x[i]) > fabs(x[last])) ? i : last;
    curve->rows = last + 1;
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

/* Warns of a volume curve that does not fit its test, or whose sign looks wrong. */
static void check_volume(const gouge_reading *r, const gouge_lab *lab, const gouge_curve *c) {
    const gouge_curve *stress = r->test->curves;
    const double expected = r->test->p0 + stress->y_scale / 3;
    double highest = 0;
    bool compacts = false;
    for (size_t i = 0; i < c->count; i++) {
        highest = fmax(highest, c->x[i]);
        compacts |= r->sign * c->y[i] > 0.01 * c->y_scale;
    }
    if (c->across == GOUGE_TRACE_P && highest > 1.1 * expected)
        gouge_lab_note(lab,
                       "p reaches %.3g MPa, but the test's p0 and greatest q give only %.3g MPa, "
                       "so its two tables disagree",
                       highest, expected);
    if (!compacts)
        gouge_lab_note(lab,
                       "the sample never compacts; if the file counts compaction as negative, see "
                       "the key %s.negate",
                       lab->key);
    if (c->across == GOUGE_TRACE_LOAD && c->y[c->count - 1] / c->x[c->count - 1] > 1.1)
        gouge_lab_note(lab,
                       "the sample ends thinner than it began; if the file counts its bulging as "
                       "positive, list radial_strain under %s.negate",
                       lab->key);
}

gouge_status gouge_reading_add(gouge_reading *r, const gouge_points *p, gouge_traced across,
                               gouge_traced up, gouge_error *error) {
    static const gouge_column columns[] = {{"x", NULL}, {"y", NULL}};
    gouge_curve *c = &r->test->curves[r->test->curve_count++];
    *c = (gouge_curve){.across = across, .up = up};
    size_t whole = 0;
    double zero = 0;
    for (size_t i = p->count; i-- > 0;) {
        if (isnan(p->x[p->rows[i]] + p->y[p->rows[i]]))
            continue;
        zero = up == GOUGE_TRACE_VOLUME && gouge_reading_shifts_volume(r) ? p->y[p->rows[i]] : 0;
        whole++;
    }
    gouge_table table;
    gouge_table_init(&table, "curve", columns, 2);
    keep_loading(r, p, across == GOUGE_TRACE_LOAD, zero, &table);
    const bool failed = table.failed;
    const size_t loading = table.rows;
    if (up == GOUGE_TRACE_Q && r->until != GOUGE_UNTIL_END && !failed)
        limit_to_peak(r, p->lab, &table);
    if (!failed)
        cut_off(r, across == GOUGE_TRACE_LOAD, &table);
    r->kept = table.rows;
    if (r->kept >= 3)
        thin(&table, c);
    gouge_table_free(&table);
    if (failed)
        return GOUGE_NO_MEMORY(error);
    if (r->kept < 3 && r->kept < loading)
        return GOUGE_REFUSE(
            error, "%s: fewer than 3 rows lie below the strain of %g at which the curve is cut off",
            p->lab->path, r->limit);
    if (r->kept < 3)
        return GOUGE_REFUSE(error,
                            "%s: a curve needs at least 3 rows of growing strain, and this has %zu "
                            "among %zu; are its rows in order?",
                            p->lab->path, r->kept, whole);
    if (loading < whole)
        gouge_lab_note(p->lab,
                       "%zu of %zu rows go no further than a row before them, as in unloading or "
                       "when points are out of order, and are left out",
                       whole - loading, whole);
    if (whole < p->count)
        gouge_lab_note(p->lab,
                       "%zu of %zu rows have an empty cell, and are left out of the second curve",
                       p->count - whole, p->count);
    /* A sample that hardly changes its volume must not weigh more for it. */
    if (up == GOUGE_TRACE_VOLUME)
        c->y_scale = fmax(c->y_scale, 0.1 * r->test->curves[0].x_scale);
    if (!(c->x_scale > 0 && c->y_scale > 0))
        return GOUGE_REFUSE(error, "%s: a column that is needed never changes", p->lab->path);
    if (up == GOUGE_TRACE_VOLUME)
        check_volume(r, p->lab, c);
    return GOUGE_OK;
}
