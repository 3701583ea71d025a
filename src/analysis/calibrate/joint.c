/* Every table counts the same: its residuals are divided by its size and by the root of their
 * number. */
#include "analysis/calibrate/joint.h"

#include <stdlib.h>

#define ROUGH_TOLERANCE 1e-3
/* The residual where the model gives no value, in sizes of the data. */
#define PENALTY 10

gouge_status gouge_joint_model(const gouge_joint *j, const double *x, gouge_model *model,
                               gouge_sample *sample, gouge_error *error) {
    gouge_parameters parameters = j->parameters;
    for (int i = 0; i < j->problem.count; i++)
        parameters.value[j->fitted[i]] = x[i];
    *sample = j->sample;
    return gouge_measured_apply(&j->measured, parameters, sample, model, error);
}

double gouge_joint_distance(const gouge_joint *j, const gouge_model *model,
                            const gouge_sample *sample, size_t point) {
    const double p = j->p[point], q = j->q[point], h = 1e-5 * hypot(p, q),
                 angle = GOUGE_PI / 6 * (j->lode_angle ? j->lode_angle[point] / 30 : 1),
                 offsets[][2] = {{0, 0}, {h, 0}, {0, h}};
    double state[GOUGE_STATE_SIZE], yield[3];
    for (int i = 0; i < 3; i++)
        yield[i] = gouge_state_from_invariants(model, sample, p + offsets[i][0], q + offsets[i][1],
                                               angle, state);
    return (yield[0] - 1) * h / hypot(yield[1] - yield[0], yield[2] - yield[0]);
}

static double *add_points(const gouge_joint *j, const gouge_model *model,
                          const gouge_sample *sample, double *r) {
    double size = 0;
    for (size_t i = 0; i < j->point_count; i++)
        size = fmax(size, fmax(j->p[i], j->q[i]));
    for (size_t i = 0; i < j->point_count; i++) {
        const double distance = gouge_joint_distance(j, model, sample, i) / size;
        *r++ = (isfinite(distance) ? distance : PENALTY) / sqrt((double)j->point_count);
    }
    return r;
}

double gouge_joint_strength(const gouge_joint *j, const gouge_model *model,
                            const gouge_sample *sample, size_t point, double tolerance,
                            bool *peaked) {
    double *const *v = j->peaks.values;
    return gouge_peak_strength(model, sample,
                               gouge_peak_confinement(v[0][point], v[1][point], v[2][point]),
                               v[2][point], tolerance, peaked);
}

/* Each is a test of its own, and counts against its own strength. */
static double *add_peaks(const gouge_joint *j, const gouge_model *model, const gouge_sample *sample,
                         double tolerance, double *r) {
    for (size_t i = 0; i < j->peaks.rows; i++) {
        bool peaked;
        const double miss =
            gouge_joint_strength(j, model, sample, i, tolerance, &peaked) / j->peaks.values[1][i] -
            1;
        *r++ = (isfinite(miss) ? miss : PENALTY) / sqrt((double)j->peaks.rows);
    }
    return r;
}

const gouge_test *gouge_joint_next(const gouge_joint *j, const gouge_test *test) {
    for (int i = test ? (int)(test - j->tests) + 1 : 0; i < j->test_count; i++)
        if (!j->tests[i].held_out)
            return &j->tests[i];
    return NULL;
}

static double *add_curve(const gouge_curve *c, const gouge_trace *trace, double *r) {
    const bool both = c->across != GOUGE_TRACE_LOAD;
    const double root = sqrt((double)c->count);
    for (size_t i = 0; i < c->count; i++) {
        double dx, dy;
        gouge_curve_miss(c, trace, i, &dx, &dy);
        r[i] = (trace->reached ? dy / c->y_scale : PENALTY) / root;
        if (both)
            r[c->count + i] = dx / c->x_scale / root;
    }
    return r + (1 + both) * c->count;
}

/* A test takes some hundreds of steps, and a few more for each elastic strain that it covers. A
 * trial of the search that takes far more has strayed to moduli that no sample has, and counts as
 * one that ends early. */
static long rough_steps(const gouge_joint *j, const gouge_test *test) {
    const gouge_curve *c = test->curves;
    return (long)fmin(1e6, 2000 + 30 * fabs(c->x[c->count - 1]) * j->parameters.shear_modulus /
                                      test->p0);
}

static void residuals(const void *context, const double *x, bool rough, double *r) {
    const gouge_joint *j = context;
    gouge_model model;
    gouge_sample sample;
    gouge_trace trace;
    if (gouge_joint_model(j, x, &model, &sample, NULL) != GOUGE_OK) {
        for (size_t i = 0; i < j->problem.size; i++)
            r[i] = 100 * PENALTY;
        return;
    }
    const double tolerance = rough ? ROUGH_TOLERANCE : GOUGE_JOINT_TOLERANCE;
    r = add_peaks(j, &model, &sample, tolerance, add_points(j, &model, &sample, r));
    for (const gouge_test *test = NULL; (test = gouge_joint_next(j, test));) {
        gouge_test_trace(&model, sample, test, tolerance, rough ? rough_steps(j, test) : 0, 0,
                         &trace);
        for (int k = 0; k < test->curve_count; k++)
            r = add_curve(&test->curves[k], &trace, r);
    }
}

static void add_series(gouge_problem *p, gouge_series *series, gouge_series next) {
    series[p->series_count++] = next;
    p->size += next.count;
}

void gouge_joint_pose(gouge_joint *j) {
    gouge_problem *p = &j->problem;
    p->series = j->series;
    p->series_count = 0;
    p->size = 0;
    p->residuals = residuals;
    p->context = j;
    /* The steps that a test takes change with the parameters, which roughens its curve a little. */
    p->step = gouge_joint_next(j, NULL) || j->peaks.rows ? 1e-3 : 1e-5;
    add_series(p, j->series, (gouge_series){j->point_count, false});
    if (j->peaks.rows)
        add_series(p, j->series, (gouge_series){j->peaks.rows, false});
    for (const gouge_test *test = NULL; (test = gouge_joint_next(j, test));)
        for (const gouge_curve *c = test->curves; c < test->curves + test->curve_count; c++)
            for (int part = 0; part <= (c->across != GOUGE_TRACE_LOAD); part++)
                add_series(p, j->series, (gouge_series){c->count, true});
}

gouge_status gouge_joint_solve(gouge_joint *j, int starts, uint64_t seed, gouge_fit *fit,
                               gouge_error *error) {
    double *x = calloc((size_t)starts * j->problem.count, sizeof *x);
    if (!x)
        return GOUGE_NO_MEMORY(error);
    gouge_joint_pose(j);
    for (int k = 0; k < starts; k++)
        gouge_joint_start(j, k, starts, seed, x + (size_t)k * j->problem.count);
    const gouge_status status = gouge_fit_solve(&j->problem, x, starts, fit, error);
    free(x);
    return status;
}
