#include "analysis/calibrate/misfit.h"

#include <math.h>
#include <stdlib.h>

static gouge_status keep_row(void *context, const gouge_point_row *row, const gouge_position *at,
                             bool first_yield) {
    gouge_trace *t = context;
    (void)at;
    if (first_yield || t->reached == t->count)
        return GOUGE_OK;
    t->values[GOUGE_TRACE_Q][t->reached] = row->deviator;
    t->values[GOUGE_TRACE_P][t->reached] = row->p;
    t->values[GOUGE_TRACE_AXIAL][t->reached] = row->tau11;
    t->values[GOUGE_TRACE_VOLUME][t->reached++] = row->compaction;
    return GOUGE_OK;
}

static int by_size(const void *first, const void *second) {
    const double a = fabs(*(const double *)first), b = fabs(*(const double *)second);
    return (a > b) - (a < b);
}

static void list_loads(const gouge_test *test, int extra, gouge_trace *t) {
    double *loads = t->values[GOUGE_TRACE_LOAD];
    size_t count = 0;
    for (const gouge_curve *c = test->curves; c < test->curves + test->curve_count; c++) {
        for (size_t i = 0; c->across == GOUGE_TRACE_LOAD && i < c->count; i++)
            loads[count++] = c->x[i];
        extra = c->across == GOUGE_TRACE_LOAD ? extra : GOUGE_CURVE_POINTS;
    }
    const double last = test->curves[0].x[test->curves[0].count - 1];
    /* Closer together at the start, where the curve bends. */
    for (int i = 0; i < extra; i++)
        loads[count++] = last * i * i / ((extra - 1) * (extra - 1));
    qsort(loads, count, sizeof *loads, by_size);
    t->count = t->reached = 0;
    for (size_t i = 0; i < count; i++)
        if (!t->count || loads[i] != loads[t->count - 1])
            loads[t->count++] = loads[i];
}

/* A sample is brought to the start of an undrained test with its drains open. */
static gouge_status preload(const gouge_model *model, const gouge_test *test, double tolerance,
                            double *state, gouge_error *error) {
    if (isnan(test->start))
        return GOUGE_OK;
    const gouge_stage stage = {.path = test->path == GOUGE_UNDRAINED ? GOUGE_TRIAXIAL : test->path,
                               .strain = NAN,
                               .stress = test->start};
    const gouge_point_options options = {
        .stages = &stage, .stage_count = 1, .points = 1, .tolerance = tolerance};
    gouge_point_outcome outcome;
    GOUGE_TRY(gouge_point_solve(model, state, &options, &outcome, error));
    memcpy(state, outcome.end.state, sizeof outcome.end.state);
    return GOUGE_OK;
}

bool gouge_test_trace(const gouge_model *model, gouge_sample sample, const gouge_test *test,
                      double tolerance, long most_steps, int extra, gouge_trace *t) {
    double start[GOUGE_STATE_SIZE];
    bool consolidated;
    gouge_point_outcome outcome;
    list_loads(test, extra, t);
    const double *loads = t->values[GOUGE_TRACE_LOAD];
    const gouge_stage stage = {.path = test->path, .strain = loads[t->count - 1], .stress = NAN};
    const gouge_point_options options = {.stages = &stage,
                                         .stage_count = 1,
                                         .points = (int)t->count,
                                         .loads = loads,
                                         .tolerance = tolerance,
                                         .most_steps = most_steps,
                                         .orientation = GOUGE_ORIENTATION_NONE,
                                         .row = keep_row,
                                         .context = t};
    sample.porosity = isnan(test->porosity) ? sample.porosity : test->porosity;
    const bool whole = gouge_point_start(model, &sample, test->p0, start, &consolidated,
                                         &t->failure) == GOUGE_OK &&
                       preload(model, test, tolerance, start, &t->failure) == GOUGE_OK &&
                       gouge_point_solve(model, start, &options, &outcome, &t->failure) == GOUGE_OK;
    for (int k = GOUGE_TRACE_Q; k < GOUGE_TRACE_COUNT; k++)
        for (size_t i = t->reached; i < t->count; i++)
            t->values[k][i] = i ? t->values[k][i - 1] : 0;
    return whole;
}

void gouge_curve_miss(const gouge_curve *c, const gouge_trace *t, size_t point, double *dx,
                      double *dy) {
    const double *x = t->values[c->across], *y = t->values[c->up];
    *dx = 0;
    if (c->across == GOUGE_TRACE_LOAD) {
        const double *at = bsearch(&c->x[point], x, t->count, sizeof *x, by_size);
        *dy = y[at - x] - c->y[point];
        return;
    }
    double least = INFINITY;
    *dy = 0;
    for (size_t i = 1; i < t->count; i++) {
        const double ax = (x[i - 1] - c->x[point]) / c->x_scale,
                     ay = (y[i - 1] - c->y[point]) / c->y_scale;
        const double bx = (x[i] - x[i - 1]) / c->x_scale, by = (y[i] - y[i - 1]) / c->y_scale;
        const double along = -(ax * bx + ay * by) / (bx * bx + by * by + 1e-300),
                     share = along < 0 ? 0 : (along > 1 ? 1 : along);
        const double ex = ax + share * bx, ey = ay + share * by;
        if (ex * ex + ey * ey < least) {
            least = ex * ex + ey * ey;
            *dx = ex * c->x_scale;
            *dy = ey * c->y_scale;
        }
    }
}
