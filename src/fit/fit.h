/* Bounded least squares from several starts, and the uncertainty of its result. */
#ifndef GOUGE_FIT_FIT_H
#define GOUGE_FIT_FIT_H

#include "base/status.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

enum { GOUGE_MOST_UNKNOWNS = 32 };

typedef struct {
    double low, high;
    bool logarithmic;
} gouge_bounds;

/* Consecutive residuals of one kind. Along a curve, neighbours may be correlated. */
typedef struct {
    size_t count;
    bool curve;
} gouge_series;

typedef struct {
    int count;
    gouge_bounds bounds[GOUGE_MOST_UNKNOWNS];
    const gouge_series *series;
    int series_count;
    size_t size; /* residuals in all series */
    /* Called from any thread. Every residual must be finite. `rough` allows a cheaper model. */
    void (*residuals)(const void *context, const double *x, bool rough, double *residuals);
    const void *context;
    double step; /* of finite differences, relative; large enough to bridge the model's noise */
    int threads;
    int (*progress)(double fraction, void *context); /* may be NULL; not zero stops the fit */
    void *progress_context;
} gouge_problem;

typedef struct {
    double value[GOUGE_MOST_UNKNOWNS];
    double error[GOUGE_MOST_UNKNOWNS]; /* standard; NaN if it cannot be estimated */
    double correlation[GOUGE_MOST_UNKNOWNS][GOUGE_MOST_UNKNOWNS];
    bool undetermined[GOUGE_MOST_UNKNOWNS];
    int bound[GOUGE_MOST_UNKNOWNS]; /* -1 on the lower, 1 on the upper, else 0 */
    double cost;                    /* the sum of squares */
    int agreeing_starts;            /* that came within a few per cent of that cost */
    bool converged;
} gouge_fit;

/* `starts` is start_count x problem->count. An unknown with no effect keeps its first start. */
gouge_status gouge_fit_solve(const gouge_problem *problem, const double *starts, int start_count,
                             gouge_fit *fit, gouge_error *error);

/* uncertainty.c: fills in all that follows from fit->value. */
gouge_status gouge_fit_assess(const gouge_problem *problem, const double *first_start,
                              gouge_fit *fit, gouge_error *error);

/* By what factor the likeness of neighbouring residuals raises their variance. */
double gouge_series_inflation(const gouge_series *series, const double *residuals);

/* Whether the data say little or nothing of an unknown. */
bool gouge_fit_leaves_open(const gouge_fit *fit, const gouge_bounds *bounds, int unknown);

/* The size against which a change of an unknown is measured. */
static inline double gouge_bounds_scale(const gouge_bounds *b, double value) {
    return b->logarithmic ? value : fmax(fabs(value), 0.02 * (b->high - b->low));
}

#endif
