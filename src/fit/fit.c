/* Levenberg-Marquardt on angles u, with each unknown at the share (1 + sin u)/2 of its range. */
#include "fit/fit.h"

#include <cminpack.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* Evaluations of the residuals, not counting those for the Jacobian. */
enum { SEARCH_STEPS = 25, FINAL_STEPS = 100 };
/* At a bound the angle has no effect, so a start keeps this share of the range away from it. */
#define MARGIN 2e-3

typedef struct {
    const gouge_problem *problem;
    bool rough;
    atomic_int *stop;
    double fraction;
} descent;

static double from_angle(const gouge_bounds *b, double angle) {
    const double share = 0.5 * (1 + sin(angle));
    const double x = b->logarithmic ? b->low * pow(b->high / b->low, share)
                                    : b->low + share * (b->high - b->low);
    return fmax(b->low, fmin(b->high, x));
}

static double to_angle(const gouge_bounds *b, double x) {
    const double share = b->logarithmic ? log(fmax(x, b->low) / b->low) / log(b->high / b->low)
                                        : (x - b->low) / (b->high - b->low);
    return asin(2 * fmax(MARGIN, fmin(1 - MARGIN, share)) - 1);
}

/* One column of the Jacobian: a forward difference in x, times dx/du. */
static void differentiate(const descent *d, const double *at, double angle, int j,
                          const double *residuals, double *column) {
    const gouge_problem *p = d->problem;
    const gouge_bounds *b = &p->bounds[j];
    double x[GOUGE_MOST_UNKNOWNS];
    memcpy(x, at, sizeof x);
    double step =
        fmin(p->step * (d->rough ? 3 : 1) * gouge_bounds_scale(b, x[j]), 0.25 * (b->high - b->low));
    step = x[j] + step > b->high ? -step : step;
    const double slope =
        0.5 * cos(angle) * (b->logarithmic ? x[j] * log(b->high / b->low) : b->high - b->low);
    x[j] += step;
    p->residuals(p->context, x, d->rough, column);
    for (size_t i = 0; i < p->size; i++)
        column[i] = (column[i] - residuals[i]) * slope / step;
}

/* cminpack needs at least as many residuals as unknowns, so zeros may follow the real ones. */
static int evaluate(void *context, int rows, int count, const double *angles, double *residuals,
                    double *jacobian, int stride, int task) {
    const descent *d = context;
    const gouge_problem *p = d->problem;
    double x[GOUGE_MOST_UNKNOWNS] = {0};
    for (int j = 0; j < count; j++)
        x[j] = from_angle(&p->bounds[j], angles[j]);
    if (task == 1) {
        memset(residuals, 0, rows * sizeof *residuals);
        p->residuals(p->context, x, d->rough, residuals);
    } else {
        memset(jacobian, 0, sizeof *jacobian * stride * count);
#pragma omp parallel for schedule(dynamic) num_threads(p->threads) if (!d->rough)
        for (int j = 0; j < count; j++)
            differentiate(d, x, angles[j], j, residuals, jacobian + (size_t)j * stride);
    }
#pragma omp critical(gouge_fit)
    if (p->progress && p->progress(d->fraction, p->progress_context))
        *d->stop = GOUGE_INTERRUPTED;
    return *d->stop ? -1 : 0;
}

/* Improves the angles. Returns their sum of squares. */
static double descend(descent d, double *angles, bool *converged) {
    const int count = d.problem->count;
    const size_t rows = d.problem->size > (size_t)count ? d.problem->size : (size_t)count;
    double *residuals = calloc(rows * (count + 2), sizeof *residuals), work[5][GOUGE_MOST_UNKNOWNS];
    int pivots[GOUGE_MOST_UNKNOWNS], evaluations, jacobians;
    if (!residuals) {
        *d.stop = GOUGE_SYSTEM;
        return INFINITY;
    }
    for (int j = 0; j < count; j++)
        work[0][j] = 1;
    const int outcome =
        lmder(evaluate, &d, (int)rows, count, angles, residuals, residuals + 2 * rows, (int)rows,
              d.rough ? 1e-3 : 0.03 * d.problem->step, d.rough ? 1e-5 : 1e-10, 0,
              d.rough ? SEARCH_STEPS : FINAL_STEPS, work[0], 2, 0.2, 0, &evaluations, &jacobians,
              pivots, work[1], work[2], work[3], work[4], residuals + rows);
    const double norm = enorm((int)rows, residuals);
    free(residuals);
    *converged = outcome != 5;
    return norm * norm;
}

typedef struct {
    double angles[GOUGE_MOST_UNKNOWNS], cost;
} candidate;

/* A problem without unknowns has only a cost. */
static gouge_status weigh(const gouge_problem *p, gouge_fit *fit, gouge_error *error) {
    double *residuals = calloc(p->size + 1, sizeof *residuals);
    if (!residuals)
        return GOUGE_NO_MEMORY(error);
    *fit = (gouge_fit){.converged = true};
    p->residuals(p->context, fit->value, false, residuals);
    for (size_t i = 0; i < p->size; i++)
        fit->cost += residuals[i] * residuals[i];
    free(residuals);
    return GOUGE_OK;
}

gouge_status gouge_fit_solve(const gouge_problem *p, const double *starts, int start_count,
                             gouge_fit *fit, gouge_error *error) {
    if (!p->count)
        return weigh(p, fit, error);
    atomic_int stop = GOUGE_OK;
    candidate *found = calloc(start_count, sizeof *found), *best = found;
    if (!found)
        return GOUGE_NO_MEMORY(error);
#pragma omp parallel for schedule(dynamic) num_threads(p->threads)
    for (int k = 0; k < start_count; k++) {
        bool converged;
        for (int j = 0; j < p->count; j++)
            found[k].angles[j] = to_angle(&p->bounds[j], starts[k * p->count + j]);
        found[k].cost = descend((descent){p, true, &stop, k / (start_count + 2.0)}, found[k].angles,
                                &converged);
    }
    /* Of starts that are as good as each other, the earliest wins. */
    for (int k = 1; k < start_count; k++)
        best = found[k].cost < 0.999 * best->cost - 1e-14 ? &found[k] : best;
    *fit = (gouge_fit){0};
    for (int k = 0; k < start_count; k++)
        fit->agreeing_starts += found[k].cost < 1.05 * best->cost + 1e-7;
    fit->cost = descend((descent){p, false, &stop, start_count / (start_count + 2.0)}, best->angles,
                        &fit->converged);
    for (int j = 0; j < p->count; j++)
        fit->value[j] = from_angle(&p->bounds[j], best->angles[j]);
    free(found);
    if (stop != GOUGE_OK)
        return stop == GOUGE_SYSTEM ? GOUGE_NO_MEMORY(error) : GOUGE_INTERRUPTED;
    return gouge_fit_assess(p, starts, fit, error);
}
