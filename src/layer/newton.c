/* Newton's method for one increment. */
#include "layer/mesh.h"

#include <math.h>

/* The edge of the yielding zone can move by as little as one element in an iteration. So an attempt
 * gets more than the usual iterations for as long as each lowers the residual. */
enum { USUAL_ITERATIONS = 12, MOST_ITERATIONS = 100 };

/* As fractions of the tolerance on an increment: */
#define RESIDUAL_SHARE 1e-2  /* the out-of-balance stress over the stress */
#define VISCOSITY_SHARE 1e-4 /* the viscous stress over the stress, at the mean shear rate */
/* The viscosity fades in increments longer than this, which no snap takes. */
#define VISCOUS_INCREMENT 1e-7

/* Where the layer snaps and no equilibrium is near, the increments shrink until a minute viscosity
 * dominates the tangent and carries the state across. */
layer_attempt gouge_layer_attempt_make(const gouge_layer *layer, double size,
                                       gouge_response response) {
    const layer_progress *p = &layer->progress;
    layer_attempt attempt = {.size = size,
                             .ratio = p->last_size > 0 ? size / p->last_size : 0,
                             .follow_path = p->follow_path,
                             .response = response};
    if (response == GOUGE_RETURN)
        attempt.viscosity = VISCOSITY_SHARE * layer->options.tolerance *
                            layer_stress_scale(p->stress) / (size * (1 + size / VISCOUS_INCREMENT));
    for (int i = 0; i < 2; i++)
        attempt.stress[i] = p->stress[i] + attempt.ratio * p->last_stress_change[i];
    return attempt;
}

gouge_cause gouge_layer_newton(gouge_layer *layer, layer_attempt *attempt, layer_tally *tally) {
    const bool elastic = attempt->response == GOUGE_STAY_ELASTIC;
    const double tolerance = elastic ? 1e-8 : layer->options.tolerance;
    double last_residual = INFINITY, least_residual = INFINITY;
    int unstable = 0, stalled = 0;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        *tally = gouge_layer_sweep(layer, iteration ? LAYER_CORRECT : LAYER_PREDICT, attempt);
        layer->progress.record.iterations++;
        if (tally->cause != 0 && !elastic)
            return (gouge_cause)tally->cause;
        tally->residual /= layer_stress_scale(attempt->stress) + 1e-300;
        /* What is left to correct follows from the last correction and the residual's fall. It
         * must be small against the increment, because soft modes leave little residual. */
        const double left = tally->correction * fmin(1, tally->residual / last_residual);
        if (iteration && tally->residual <= RESIDUAL_SHARE * tolerance &&
            (left <= 3 * tolerance * tally->step || tally->residual < 1e-12))
            return unstable ? GOUGE_CAUSE_CONTROL : (gouge_cause)tally->cause;
        const bool stalls = iteration && !(tally->residual < least_residual);
        stalled += stalls;
        if (stalled > 3 || (stalls && iteration + 1 >= USUAL_ITERATIONS) || isnan(tally->residual))
            break;
        last_residual = tally->residual + 1e-300;
        least_residual = iteration ? fmin(least_residual, tally->residual) : INFINITY;
        unstable = gouge_layer_system_solve(layer, attempt, (int)tally->unstable);
    }
    return GOUGE_CAUSE_NUMERICAL;
}
