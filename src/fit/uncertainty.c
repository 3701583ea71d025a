/* Standard errors from the singular values of the Jacobian J.
 *
 * The covariance is J+ diag(v) J+^T, which holds whatever the weights of the residuals r. Their
 * variances are v = r^2 + h s^2, with h a residual's leverage and s^2 the variance of its series:
 * unbiased for even noise, and still near the truth for uneven noise. Along a curve they are
 * multiplied by (1 + c)/(1 - c), with c the correlation of neighbours. */
#include "fit/fit.h"

#include <lapacke.h>
#include <stdlib.h>
#include <string.h>

/* Below these, an unknown has no effect, and a combination of unknowns has none. */
#define NO_EFFECT 1e-8
#define SINGULAR 1e-5
#define ON_BOUND 5e-3
#define POOR 0.5 /* standard error over the value */

typedef struct {
    const gouge_problem *problem;
    double *residuals, *leverage, *variance;
    double *u; /* the Jacobian by columns, and then its left singular vectors */
    double norm[GOUGE_MOST_UNKNOWNS], singular[GOUGE_MOST_UNKNOWNS];
    double v[GOUGE_MOST_UNKNOWNS][GOUGE_MOST_UNKNOWNS]; /* v[mode][unknown] */
    size_t rows;
    int rank;
} analysis;

static void fill_column(analysis *a, const double *first_start, int j, gouge_fit *fit) {
    const gouge_problem *p = a->problem;
    const gouge_bounds *b = &p->bounds[j];
    const double scale = gouge_bounds_scale(b, fit->value[j]);
    const double above = fmin(b->high, fit->value[j] + p->step * scale),
                 below = fmax(b->low, fit->value[j] - p->step * scale);
    double x[GOUGE_MOST_UNKNOWNS], *column = a->u + j * a->rows, sum = 0;
    memcpy(x, fit->value, sizeof x);
    x[j] = above;
    p->residuals(p->context, x, false, column);
    x[j] = below;
    p->residuals(p->context, x, false, a->variance);
    for (size_t i = 0; i < p->size; i++) {
        column[i] = (column[i] - a->variance[i]) / (above - below);
        sum += column[i] * column[i];
    }
    const bool idle = sqrt(sum) * scale < NO_EFFECT;
    a->norm[j] = idle ? INFINITY : sqrt(sum);
    for (size_t i = 0; i < p->size; i++)
        column[i] /= a->norm[j];
    x[j] = fmax(b->low, fmin(b->high, first_start[j]));
    if (idle)
        p->residuals(p->context, x, false, a->variance);
    double change = 0;
    for (size_t i = 0; idle && i < p->size; i++)
        change = fmax(change, fabs(a->variance[i] - a->residuals[i]));
    if (idle && change < NO_EFFECT)
        fit->value[j] = x[j];
    else
        fit->bound[j] = (b->high - fit->value[j] < ON_BOUND * scale) -
                        (fit->value[j] - b->low < ON_BOUND * scale);
}

double gouge_series_inflation(const gouge_series *series, const double *r) {
    double squares = 0, neighbours = 0;
    for (size_t i = 0; i < series->count; i++) {
        squares += r[i] * r[i];
        neighbours += i ? r[i] * r[i - 1] : 0;
    }
    const double c = series->curve && squares > 0 ? fmax(0, neighbours / squares) : 0;
    return fmin((1 + c) / (1 - c), (double)series->count);
}

bool gouge_fit_leaves_open(const gouge_fit *fit, const gouge_bounds *b, int j) {
    return fit->undetermined[j] ||
           (!fit->bound[j] && fit->error[j] > POOR * gouge_bounds_scale(b, fit->value[j])) ||
           fit->error[j] > fmax(fabs(fit->value[j]), b->high - b->low);
}

static void estimate_series(analysis *a, size_t first, const gouge_series *series, double pooled) {
    const double *r = a->residuals + first, *h = a->leverage + first;
    double squares = 0, freedom = 0;
    for (size_t i = 0; i < series->count; i++) {
        squares += r[i] * r[i];
        freedom += 1 - h[i];
    }
    const double inflation = gouge_series_inflation(series, r);
    for (size_t i = 0; i < series->count; i++)
        a->variance[first + i] =
            inflation * (r[i] * r[i] + h[i] * (freedom > 0.5 ? squares / freedom : pooled));
}

static void estimate_variances(analysis *a, double cost) {
    const gouge_problem *p = a->problem;
    for (int k = 0; k < a->rank; k++)
        for (size_t i = 0; i < p->size; i++)
            a->leverage[i] += a->u[k * a->rows + i] * a->u[k * a->rows + i];
    const double pooled = p->size > (size_t)a->rank ? cost / (double)(p->size - a->rank) : NAN;
    size_t first = 0;
    for (int s = 0; s < p->series_count; first += p->series[s++].count)
        estimate_series(a, first, &p->series[s], pooled);
}

static void propagate(const analysis *a, gouge_fit *fit) {
    const int count = a->problem->count;
    double covariance[GOUGE_MOST_UNKNOWNS][GOUGE_MOST_UNKNOWNS] = {{0}};
    for (size_t i = 0; i < a->problem->size; i++) {
        double influence[GOUGE_MOST_UNKNOWNS] = {0};
        for (int j = 0; j < count; j++)
            for (int k = 0; k < a->rank; k++)
                influence[j] += a->v[k][j] * a->u[k * a->rows + i] / (a->singular[k] * a->norm[j]);
        for (int j = 0; j < count; j++)
            for (int k = 0; k < count; k++)
                covariance[j][k] += influence[j] * influence[k] * a->variance[i];
    }
    for (int j = 0; j < count; j++) {
        for (int k = a->rank; k < count; k++)
            fit->undetermined[j] |= fabs(a->v[k][j]) > 0.01;
        fit->error[j] = fit->undetermined[j] ? NAN : sqrt(covariance[j][j]);
    }
    for (int j = 0; j < count; j++)
        for (int k = 0; k < count; k++)
            fit->correlation[j][k] = covariance[j][k] / (fit->error[j] * fit->error[k]);
}

gouge_status gouge_fit_assess(const gouge_problem *p, const double *first_start, gouge_fit *fit,
                              gouge_error *error) {
    const size_t rows = p->size > (size_t)p->count ? p->size : (size_t)p->count;
    double *storage = calloc(rows * (p->count + 3), sizeof *storage), work[6] = {0};
    if (!storage)
        return GOUGE_NO_MEMORY(error);
    analysis a = {p, storage, storage + rows, storage + 2 * rows, storage + 3 * rows, .rows = rows};
    p->residuals(p->context, fit->value, false, a.residuals);
    for (int j = 0; j < p->count; j++)
        fill_column(&a, first_start, j, fit);
    /* Jacobi's method needs none of the large work buffers for which OpenBLAS waits without end
     * when memory is limited. The singular values are work[0] times those returned. */
    int failed;
#pragma omp critical(gouge_lapack)
    failed = LAPACKE_dgesvj(LAPACK_COL_MAJOR, 'G', 'U', 'V', (int)rows, p->count, a.u, (int)rows,
                            a.singular, 0, &a.v[0][0], GOUGE_MOST_UNKNOWNS, work);
    for (int k = 0; !failed && k < p->count; k++) {
        a.singular[k] *= work[0];
        a.rank += a.singular[k] > SINGULAR;
    }
    estimate_variances(&a, fit->cost);
    propagate(&a, fit);
    free(storage);
    return failed ? GOUGE_FAIL(error, GOUGE_FAILED, "the uncertainty of the fit cannot be computed")
                  : GOUGE_OK;
}
