/* One step: Newton's method, its error, and the choice of its length. */
#include "layer/cells.h"

#define SMALLEST_STRAIN 1e-19 /* of a step, as a mean over the layer */
#define LEAST_GROWTH 1.1
#define REGAIN 1.1
#define FIRST_STRAIN 1e-7 /* of a stage */

/* As fractions of the tolerance: */
#define RESIDUAL_SHARE 1e-1 /* the balances over their scales */
#define CORRECTION_SHARE 10 /* what is left to correct, over the step */

/* At the default tolerance, the shear rate may change by this share of its greatest in a step. */
#define RATE_CHANGE 0.05
/* And by this share where a free wall can stick and slip, since each event inherits the errors of
 * those before it. */
#define CYCLIC_RATE_CHANGE 0.01
/* Errors of pressure and temperature diffuse away, so they count only this much. */
#define DIFFUSING_WEIGHT 0.5
/* A reaction that has hardly begun is judged against so many times itself, and at least this. */
#define REACTED_SLACK 10
#define LEAST_REACTED 1e-6

/* The limit is no longer solved for once no cell has come this near to it for so many steps. */
#define NEAR_LIMIT 0.9
/* It is said to act once it adds 1e-4 to the strength of a cell. */
#define NOTABLE 1.01
enum { STEPS_CLEAR_OF_LIMIT = 10 };

/* A band that is yet to form grows from small differences between the cells, and so does any error
 * in them. The tolerance is so many times stricter until the greatest shear rate is so many times
 * the mean. */
#define STRICTER_DIFFUSE 30.0
#define DIFFUSE_RATE 3.0
/* Newton's method then leaves only this share, as it does of the residual where no time enters. */
#define UNDAMPED_SHARE 0.1

static gouge_cause newton(gouge_layer *layer, layer_attempt *a, layer_extremes *x) {
    const double tolerance = layer->options.tolerance, stress = layer_stress_scale(layer),
                 warming = layer_warming_scale(layer, layer->progress.warming_size),
                 *most = x->tally.most, *field = most + MOST_RESIDUAL + 1;
    const double share =
        gouge_layer_is_timed(&layer->model, &layer->options) && !layer->progress.diffuse
            ? 1
            : UNDAMPED_SHARE;
    gouge_newton newton = {share * RESIDUAL_SHARE * tolerance, .fewest = 1, .usual = 11,
                           .most_stalls = 3};
    for (int unstable = 0; isfinite(a->stress[0] + a->stress[1]);) {
        gouge_layer_sweep(layer, newton.corrections ? LAYER_CORRECT : LAYER_PREDICT, a, &x->tally);
        layer->progress.record.iterations++;
        if (most[MOST_CAUSE] != 0)
            return (gouge_cause)most[MOST_CAUSE];
        x->residual = lane_max(field[FIELD_WARMING] / warming,
                               (most[MOST_RESIDUAL] + field[FIELD_PRESSURE]) / stress);
        const gouge_verdict verdict = gouge_newton_judge(
            &newton, x->residual, most[MOST_CORRECTION],
            (layer->progress.diffuse ? share : 1) * CORRECTION_SHARE * tolerance * most[MOST_STEP]);
        if (verdict == GOUGE_NEWTON_FAILED)
            break;
        if (verdict == GOUGE_NEWTON_CONVERGED)
            return unstable > 0 ? GOUGE_CAUSE_CONTROL : GOUGE_CAUSE_NONE;
        unstable = (int)x->tally.sum[SUM_UNSTABLE] +
                   GOUGE_ISA_PICK(layer->options.isa, gouge_layer_system)(layer, a);
    }
    return GOUGE_CAUSE_NUMERICAL;
}

static void measure(gouge_layer *layer, layer_attempt *a, layer_extremes *x) {
    const layer_zone *zone = &layer->zones[ZONE_LAYER];
    const double *most = x->tally.most;
    const bool cyclic = layer_is_free(layer) &&
                        layer->model.given.ageing_sensitivity > layer->model.given.rate_sensitivity;
    x->rate = most[MOST_RATE];
    a->slip_scale = (cyclic ? CYCLIC_RATE_CHANGE : RATE_CHANGE) * layer->coarseness * x->rate *
                    a->seconds / layer->options.tolerance;
    gouge_layer_sweep(layer, LAYER_MEASURE, a, &x->tally);
    x->moving = x->tally.sum[SUM_MOVING];
    x->pressure = lane_max(most[MOST_PRESSURE], most[MOST_MINUS_PRESSURE]);
    x->warming = lane_max(most[MOST_WARMING], most[MOST_MINUS_WARMING]);
    x->flowing = most[MOST_FLOW] > 0;
    x->diffuse = layer->model.given.rate_sensitivity == 0 && x->flowing &&
                 DIFFUSE_RATE * x->moving > layer->options.height * x->rate;
    for (x->fastest = 0;
         x->fastest + 1 < zone->count && fabs(layer_now(zone, x->fastest, AT_RATE)) < x->rate;)
        x->fastest++;
}

/* How far the step ends from the last one's extrapolation, as a multiple of the tolerance. */
static double error_of(const gouge_layer *layer, const layer_attempt *a, const layer_extremes *x) {
    const double *most = x->tally.most,
                 reacted = layer_now(&layer->zones[ZONE_LAYER], x->fastest, AT_REACTED);
    const double pressure =
                     most[MOST_OFF_PRESSURE] /
                     lane_min(layer_pressure_scale(layer, x->pressure), layer_stress_scale(layer)),
                 warming = most[MOST_OFF_WARMING] / layer_warming_scale(layer, x->warming),
                 reaction = most[MOST_OFF_REACTED] /
                            (reacted + lane_min(0.1, REACTED_SLACK * reacted + LEAST_REACTED));
    const double error =
        lane_max(lane_max(DIFFUSING_WEIGHT * lane_max(pressure, warming), reaction),
                 most[MOST_ERROR]) *
        (x->diffuse ? STRICTER_DIFFUSE : 1) *
        gouge_step_share(a->seconds, layer->progress.last_seconds) / layer->options.tolerance;
    /* A step that is not judged is good, and does not shorten the next. */
    return layer->progress.unjudged ? fmin(error, GOUGE_BDF_SAFETY * GOUGE_BDF_SAFETY) : error;
}

/* Whether a step that is otherwise good has left out the limit, and would have met it. */
static bool misses_limit(gouge_layer *layer, const layer_attempt *a, const layer_extremes *x) {
    layer_progress *p = &layer->progress;
    const bool near = x->tally.most[MOST_FLOW] > NEAR_LIMIT * GOUGE_LIMIT_RATIO * a->least_around;
    const double crowding = near ? gouge_layer_crowding(layer, a) : 0;
    p->since_limit = crowding > NEAR_LIMIT ? 0 : p->since_limit + 1;
    if (crowding > 1 && !p->limited) {
        gouge_layer_limit(layer);
        return true;
    }
    if (crowding > NOTABLE && isnan(p->record.limit))
        p->record.limit = p->record.distance;
    p->limited &= p->since_limit < STEPS_CLEAR_OF_LIMIT;
    return false;
}

gouge_cause gouge_layer_step(gouge_layer *layer, layer_attempt *a, layer_extremes *x) {
    layer_progress *p = &layer->progress;
    gouge_layer_record *r = &p->record;
    const double pace = gouge_layer_pace(layer),
                 left = layer->options.pieces[p->piece].duration - p->elapsed;
    double seconds = fmin(p->next_seconds > 0 ? p->next_seconds : FIRST_STRAIN / pace,
                          gouge_layer_longest_step(layer));
    gouge_controller controller = {GOUGE_BDF_CONTROLLER};
    gouge_cause cause = GOUGE_CAUSE_NUMERICAL;
    while (seconds * pace > SMALLEST_STRAIN) {
        *a = gouge_layer_attempt_make(layer, gouge_step_fit(seconds, left));
        cause = newton(layer, a, x);
        if (cause == GOUGE_CAUSE_NONE)
            measure(layer, a, x);
        const bool good = gouge_controller_judge(&controller, cause ? NAN : error_of(layer, a, x));
        if (good && misses_limit(layer, a, x))
            continue;
        seconds = controller.factor * a->seconds;
        /* A step that has grown too fast is likely to do so again. */
        if (!good && a->ratio > 1)
            p->growth = fmax(LEAST_GROWTH, sqrt(a->ratio));
        if (good) {
            p->next_seconds = fmin(seconds, p->growth * a->seconds);
            p->growth = fmin(controller.greatest, p->growth * REGAIN);
            p->unjudged -= p->unjudged > 0;
            p->diffuse = x->diffuse;
            r->increments++;
            return GOUGE_CAUSE_NONE;
        }
        cause = cause ? cause : GOUGE_CAUSE_NUMERICAL;
        r->rejected++;
    }
    return cause;
}
