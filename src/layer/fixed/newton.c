/* Newton's method for one increment. */
#include "layer/fixed/mesh.h"

/* As multiples of the tolerance on an increment: */
#define RESIDUAL_SHARE 1e-2 /* the out-of-balance stress over the stress */
#define CORRECTION_SHARE 3  /* what is left to correct, over the increment */

layer_attempt gouge_layer_attempt_make(const gouge_layer *layer, double size,
                                       gouge_response response) {
    const layer_progress *p = &layer->progress;
    layer_attempt attempt = {.size = size,
                             .ratio = p->last_size > 0 ? size / p->last_size : 0,
                             .follow_path = p->follow_path,
                             .response = response};
    if (response == GOUGE_RETURN)
        attempt.viscosity =
            layer_viscosity(layer->options.tolerance, layer_stress_scale(p->stress), size);
    for (int i = 0; i < 2; i++)
        attempt.stress[i] = p->stress[i] + attempt.ratio * p->last_stress_change[i];
    return attempt;
}

gouge_cause gouge_layer_newton(gouge_layer *layer, layer_attempt *attempt, layer_tally *tally) {
    const bool elastic = attempt->response == GOUGE_STAY_ELASTIC;
    const double tolerance = elastic ? 1e-8 : layer->options.tolerance;
    gouge_newton newton = layer_newton(RESIDUAL_SHARE * tolerance);
    double *most = tally->most;
    for (int unstable = 0;;
         unstable = gouge_layer_system_solve(layer, attempt, (int)tally->unstable)) {
        *tally =
            gouge_layer_sweep(layer, newton.corrections ? LAYER_CORRECT : LAYER_PREDICT, attempt)
                .iteration;
        layer->progress.record.iterations++;
        if (most[MOST_CAUSE] != 0 && !elastic)
            return (gouge_cause)most[MOST_CAUSE];
        most[MOST_RESIDUAL] /= layer_stress_scale(attempt->stress) + 1e-300;
        const gouge_verdict verdict =
            gouge_newton_judge(&newton, most[MOST_RESIDUAL], most[MOST_CORRECTION],
                               CORRECTION_SHARE * tolerance * most[MOST_STEP]);
        if (verdict == GOUGE_NEWTON_FAILED)
            return GOUGE_CAUSE_NUMERICAL;
        if (verdict == GOUGE_NEWTON_CONVERGED)
            return unstable ? GOUGE_CAUSE_CONTROL : (gouge_cause)most[MOST_CAUSE];
    }
}
