/* The unbroken grains all have the size d_max, so the model's curve jumps to one there. Below the
 * jump, B and d_max act only together. So d_max is tried at each sieve, and the rest is fitted. */
#include "analysis/calibrate/sieve.h"

#include "material/grading.h"

enum { MOST_CANDIDATES = 200 };

typedef struct {
    const gouge_sieve *sieve;
    gouge_parameters parameters;
} trial;

static void residuals(const void *context, const double *x, bool rough, double *r) {
    const trial *t = context;
    gouge_parameters p = t->parameters;
    (void)rough;
    p.fractal_dimension = t->sieve->fit_dimension ? x[1] : p.fractal_dimension;
    for (size_t i = 0; i < t->sieve->count; i++)
        r[i] = gouge_grading_passing(&p, x[0], t->sieve->size[i]) - t->sieve->passing[i];
}

gouge_status gouge_sieve_solve(const gouge_sieve *s, gouge_parameters *parameters,
                               gouge_sieve_fit *found, gouge_error *error) {
    trial t = {s, *parameters};
    const gouge_series series = {s->count, false};
    const gouge_problem problem = {.count = 1 + s->fit_dimension,
                                   .bounds = {{0, 1, false}, s->dimension},
                                   .series = &series,
                                   .series_count = 1,
                                   .size = s->count,
                                   .residuals = residuals,
                                   .context = &t,
                                   .step = 1e-6,
                                   .threads = 1};
    const double start[] = {0.5, parameters->fractal_dimension};
    found->fit.cost = INFINITY;
    for (size_t i = 0; i < (s->fit_d_max ? s->count : 1); i += 1 + s->count / MOST_CANDIDATES) {
        const double size = s->fit_d_max ? s->size[i] : t.parameters.d_max;
        gouge_fit fit;
        if (s->fit_d_max &&
            (size <= parameters->d_min || size < s->d_max.low || size > s->d_max.high))
            continue;
        t.parameters.d_max = size;
        GOUGE_TRY(gouge_fit_solve(&problem, start, 1, &fit, error));
        if (fit.cost < found->fit.cost) {
            found->fit = fit;
            parameters->d_max = size;
        }
    }
    if (isinf(found->fit.cost))
        return GOUGE_REFUSE(error,
                            "calibrate.grading has no sieve above material.d_min (%g mm) and "
                            "within the bounds of d_max",
                            parameters->d_min);
    parameters->fractal_dimension =
        s->fit_dimension ? found->fit.value[1] : parameters->fractal_dimension;
    found->misfit = sqrt(found->fit.cost / (double)s->count);
    found->below = parameters->d_min;
    for (size_t i = 0; i < s->count; i++)
        found->below =
            s->size[i] < parameters->d_max ? fmax(found->below, s->size[i]) : found->below;
    return GOUGE_OK;
}
