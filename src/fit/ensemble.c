#include "fit/ensemble.h"

#include "base/random.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { N = GOUGE_MOST_UNKNOWNS, MOST_STEPS = 14 };
/* Noise, as a share of the size of the data: the least that is believed, and that which is assumed
 * where there are too few data to show any. */
#define LEAST_NOISE 1e-3
#define ASSUMED_NOISE 0.02
/* An even spread over a range has this variance, in squares of the range. */
#define RANGE_VARIANCE (1.0 / 12)
/* A fitted unknown that the data leave open still strays by about so many of its own sizes. */
#define STRAY 1.0
#define DIFFERENCE 3e-3
/* The steps end once they promise less than this in chi squared. A draw is dropped if it fits worse
 * than the best fit by this many standard deviations of that. */
#define SETTLED 0.1
#define MISFIT 4.0

/* The work is in coordinates z, in which the prior of each unknown has the variance one. */
typedef struct {
    const gouge_ensemble *e;
    size_t size;
    int count;
    double *noise, *residuals,
        *jacobian; /* of each residual; at the fit, over that noise; [residual][unknown] */
    double centre[N], low[N], high[N], unit[N], freedom;
} frame;

static double to_z(const frame *f, int j, double x) {
    return (f->e->problem.bounds[j].logarithmic ? log(x) : x) / f->unit[j];
}

static void to_x(const frame *f, const double *z, double *x) {
    for (int j = 0; j < f->count; j++) {
        const gouge_bounds *b = &f->e->problem.bounds[j];
        x[j] = fmax(b->low,
                    fmin(b->high, b->logarithmic ? exp(z[j] * f->unit[j]) : z[j] * f->unit[j]));
    }
}

static void evaluate(const frame *f, const double *z, double *residuals) {
    double x[N];
    to_x(f, z, x);
    f->e->problem.residuals(f->e->problem.context, x, true, residuals);
    for (size_t i = 0; i < f->size; i++)
        residuals[i] /= f->noise[i];
}

static void estimate_noise(frame *f) {
    const gouge_problem *p = &f->e->problem;
    p->residuals(p->context, f->e->best, true, f->residuals);
    f->freedom = (double)f->size - f->e->fitted;
    size_t first = 0;
    for (const gouge_series *s = p->series; s < p->series + p->series_count; first += s++->count) {
        double squares = 0;
        for (size_t i = 0; i < s->count; i++)
            squares += pow(f->residuals[first + i], 2);
        /* The squares of a series add up to that of its relative misfit. */
        const double relative =
            f->freedom > 0 ? fmax(LEAST_NOISE, sqrt(squares * (double)f->size / f->freedom))
                           : ASSUMED_NOISE;
        const double noise =
            relative * sqrt(gouge_series_inflation(s, f->residuals + first) / (double)s->count);
        for (size_t i = 0; i < s->count; i++)
            f->noise[first + i] = noise;
    }
}

static void linearise(frame *f, double *room) {
    const gouge_ensemble *e = f->e;
    for (int j = 0; j < f->count; j++) {
        const gouge_bounds *b = &e->problem.bounds[j];
        const double span = b->logarithmic ? log(b->high / b->low) : b->high - b->low;
        f->unit[j] = fmin(span * sqrt(RANGE_VARIANCE),
                          j >= e->fitted ? INFINITY : STRAY * (b->logarithmic ? 1 : span));
        f->low[j] = to_z(f, j, b->low);
        f->high[j] = to_z(f, j, b->high);
        f->centre[j] = fmax(f->low[j], fmin(f->high[j], to_z(f, j, e->best[j])));
    }
    evaluate(f, f->centre, f->residuals);
    for (int j = 0; j < f->count; j++) {
        double z[N];
        memcpy(z, f->centre, sizeof z);
        const double step = z[j] + DIFFERENCE > f->high[j] ? -DIFFERENCE : DIFFERENCE;
        z[j] += step;
        evaluate(f, z, room);
        for (size_t i = 0; i < f->size; i++)
            f->jacobian[i * f->count + j] = (room[i] - f->residuals[i]) / step;
    }
}

typedef struct {
    const frame *f;
    double *jacobian, *offsets, *residuals, *trial;
    double target[N], z[N], weight; /* of the data, for the doubt about their noise */
} member;

static double cost_of(const member *m, const double *z, const double *residuals) {
    double cost = 0;
    for (size_t i = 0; i < m->f->size; i++)
        cost += pow(m->weight * residuals[i] + m->offsets[i], 2);
    for (int j = 0; j < m->f->count; j++)
        cost += pow(z[j] - m->target[j], 2);
    return cost;
}

/* The Gauss-Newton step, in which unknowns that press on a bound stay there. Returns the fall in
 * cost that it promises. */
static double find_step(const member *m, double *step) {
    const frame *f = m->f;
    const int n = f->count;
    double a[N][N] = {{0}}, slope[N], promise = 0;
    for (int j = 0; j < n; j++) {
        a[j][j] = 1;
        slope[j] = m->target[j] - m->z[j];
    }
    for (size_t i = 0; i < f->size; i++)
        for (int j = 0; j < n; j++) {
            slope[j] -=
                m->weight * m->jacobian[i * n + j] * (m->weight * m->residuals[i] + m->offsets[i]);
            for (int k = 0; k < n; k++)
                a[j][k] += m->weight * m->weight * m->jacobian[i * n + j] * m->jacobian[i * n + k];
        }
    for (int j = 0; j < n; j++) {
        step[j] = slope[j];
        if (slope[j] < 0 ? m->z[j] <= f->low[j] : m->z[j] >= f->high[j])
            a[j][j] *= 1e12;
    }
    for (int j = 0; j < n; j++)
        for (int i = j + 1; i < n; i++) {
            for (int k = j + 1; k < n; k++)
                a[i][k] -= a[i][j] / a[j][j] * a[j][k];
            step[i] -= a[i][j] / a[j][j] * step[j];
        }
    for (int left = n; left > 0; left--) {
        const int j = left - 1;
        for (int k = j + 1; k < n; k++)
            step[j] -= a[j][k] * step[k];
        step[j] /= a[j][j];
        promise += step[j] * slope[j];
    }
    return promise;
}

/* Each trial corrects the Jacobian along its step, by Broyden's rule, so none has to be computed.
 * Returns whether it was better. */
static bool try_step(member *m, const double *step, double share) {
    const frame *f = m->f;
    const int n = f->count;
    double z[N] = {0}, length = 1e-300;
    for (int j = 0; j < n; j++) {
        z[j] = fmax(f->low[j], fmin(f->high[j], m->z[j] + share * step[j]));
        length += pow(z[j] - m->z[j], 2);
    }
    evaluate(f, z, m->trial);
    const double cost = cost_of(m, z, m->trial), before = cost_of(m, m->z, m->residuals);
    /* A trial for which the model gave no answer says nothing of the slope. */
    for (size_t i = 0; i < f->size && fabs(m->trial[i] * f->noise[i]) < 1; i++) {
        double miss = m->trial[i] - m->residuals[i];
        for (int j = 0; j < n; j++)
            miss -= m->jacobian[i * n + j] * (z[j] - m->z[j]);
        for (int j = 0; j < n; j++)
            m->jacobian[i * n + j] += miss * (z[j] - m->z[j]) / length;
    }
    if (!(cost < before))
        return false;
    memcpy(m->z, z, sizeof z);
    memcpy(m->residuals, m->trial, f->size * sizeof(double));
    return true;
}

/* With a chi-squared number of as many degrees of freedom, which makes the errors Student's. */
static double draw_weight(const frame *f, uint64_t *state) {
    const int count = (int)fmin(200, f->freedom);
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += pow(gouge_random_normal(state), 2);
    return count > 0 ? sqrt(sum / count) : 1;
}

static void draw_one(const frame *f, int index, int count, double *room, double *row) {
    const gouge_ensemble *e = f->e;
    uint64_t state = gouge_checksum(e->seed, &index, sizeof index);
    member m = {.f = f, .weight = draw_weight(f, &state)};
    m.offsets = room;
    m.residuals = room + f->size;
    m.trial = room + 2 * f->size;
    m.jacobian = memcpy(room + 3 * f->size, f->jacobian, f->size * f->count * sizeof *room);
    memcpy(m.residuals, f->residuals, f->size * sizeof *room);
    memcpy(m.z, f->centre, sizeof m.z);
    for (size_t i = 0; i < f->size; i++)
        m.offsets[i] = gouge_random_normal(&state);
    for (int j = 0; j < f->count; j++)
        m.target[j] =
            j < e->fitted
                ? f->centre[j] + gouge_random_normal(&state)
                : f->low[j] + (f->high[j] - f->low[j]) *
                                  gouge_random_latin(e->seed, j, (uint32_t)index, (uint32_t)count);
    double step[N], share = 1, excess = 0;
    for (int i = 0; i < MOST_STEPS && (find_step(&m, step) > SETTLED || i == 0); i++)
        share = try_step(&m, step, share) ? 1 : 0.7 * share;
    for (size_t i = 0; i < f->size; i++)
        excess += m.weight * m.weight *
                  (m.residuals[i] * m.residuals[i] - f->residuals[i] * f->residuals[i]);
    to_x(f, m.z, row);
    if (excess > f->count + MISFIT * sqrt(2.0 * f->count))
        *row = NAN;
}

gouge_status gouge_ensemble_draw(const gouge_ensemble *e, int count, double *rows,
                                 gouge_error *error) {
    const gouge_problem *p = &e->problem;
    const size_t room_size = (p->size + 1) * (3 + p->count);
    frame f = {e, p->size, p->count, calloc(room_size, sizeof(double)), .freedom = 0};
    atomic_int stop = GOUGE_OK;
    if (!f.noise)
        return GOUGE_NO_MEMORY(error);
    f.residuals = f.noise + p->size;
    f.jacobian = f.noise + 3 * p->size;
    estimate_noise(&f);
    linearise(&f, f.noise + 2 * p->size);
#pragma omp parallel for schedule(dynamic) num_threads(p->threads)
    for (int index = 0; index < count; index++) {
        double *room = stop ? NULL : malloc(room_size * sizeof *room);
        if (room)
            draw_one(&f, index, count, room, rows + (size_t)index * p->count);
#pragma omp critical(gouge_fit)
        if (!stop &&
            (!room || (p->progress && p->progress((double)index / count, p->progress_context))))
            stop = room ? GOUGE_INTERRUPTED : GOUGE_SYSTEM;
        free(room);
    }
    free(f.noise);
    return stop == GOUGE_SYSTEM ? GOUGE_NO_MEMORY(error) : (gouge_status)stop;
}
