/* One step: Newton's method, its error, and the choice of its length. */
#include "layer/adaptive/cells.h"

#define SMALLEST_STRAIN 1e-19 /* of a step, as a mean over the layer */
#define FIRST_STRAIN 1e-7     /* of a stage */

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

static gouge_cause newton(gouge_wet *wet, wet_attempt *a, double *residual) {
    const gouge_isa isa = wet->options.layer.isa;
    const double tolerance = wet->options.layer.tolerance, stress = wet_stress_scale(wet),
                 warming = wet_warming_scale(wet, wet->progress.warming_size);
    gouge_newton newton = layer_newton(RESIDUAL_SHARE * tolerance);
    for (int unstable = 0; isfinite(a->stress[0] + a->stress[1]);) {
        const layer_tally t = GOUGE_ISA_PICK(isa, gouge_wet_pass)(wet, a, newton.corrections == 0);
        wet->progress.record.layer.iterations++;
        if (t.most[MOST_CAUSE] != 0)
            return (gouge_cause)t.most[MOST_CAUSE];
        *residual = lane_max(t.most[MOST_HEAT_RESIDUAL] / warming, t.most[MOST_RESIDUAL] / stress);
        const gouge_verdict verdict =
            gouge_newton_judge(&newton, *residual, t.most[MOST_CORRECTION],
                               CORRECTION_SHARE * tolerance * t.most[MOST_STEP]);
        if (verdict == GOUGE_NEWTON_FAILED)
            break;
        if (verdict == GOUGE_NEWTON_CONVERGED)
            return unstable > 0 ? GOUGE_CAUSE_CONTROL : GOUGE_CAUSE_NONE;
        unstable = (int)t.unstable + GOUGE_ISA_PICK(isa, gouge_wet_system)(wet, a);
    }
    return GOUGE_CAUSE_NUMERICAL;
}

static wet_extremes find_extremes(const gouge_wet *wet, const wet_attempt *a, double residual) {
    const wet_zone *zone = &wet->zones[ZONE_LAYER];
    wet_extremes x = {.residual = residual, .effective = INFINITY};
    lanes_fill(x.most, GOUGE_MOSTS, -INFINITY);
    for (int i = 0; i < zone->count; i++) {
        const double rate = fabs(wet_now(zone, i, AT_RATE));
        const block_point at = wet_point(zone, i);
        bdf_watch(&wet->model, STRAIN_LAYER, &at, x.most);
        x.fastest = rate > x.rate ? i : x.fastest;
        x.rate = lane_max(rate, x.rate);
        x.moving += wet_halves(wet) * rate * wet_kept(zone, i, KEPT_LENGTH);
        x.pressure = lane_max(fabs(wet_now(zone, i, AT_PRESSURE)), x.pressure);
        x.warming = lane_max(fabs(wet_now(zone, i, AT_WARMING)), x.warming);
        x.effective = lane_min(a->stress[0] - wet_now(zone, i, AT_PRESSURE), x.effective);
        x.flowing |= wet_now(zone, i, AT_RELAXATION) > 0;
    }
    return x;
}

/* How far the step ends from the last one's extrapolation, as a multiple of the tolerance. */
static double error_of(const gouge_wet *wet, const wet_attempt *a, const wet_extremes *x) {
    const wet_zone *zone = &wet->zones[ZONE_LAYER];
    const double tolerance = wet->options.layer.tolerance;
    const double per_pressure = DIFFUSING_WEIGHT /
                                fmin(wet_pressure_scale(wet, x->pressure), wet_stress_scale(wet)),
                 per_warming = DIFFUSING_WEIGHT / wet_warming_scale(wet, x->warming);
    const double reacted = wet_now(zone, x->fastest, AT_REACTED),
                 per_reacted = 1 / (reacted + fmin(0.1, REACTED_SLACK * reacted + LEAST_REACTED));
    const bool cyclic =
        wet_is_free(wet) && wet->model.given.ageing_sensitivity > wet->model.given.rate_sensitivity;
    const double slip_scale = (cyclic ? CYCLIC_RATE_CHANGE : RATE_CHANGE) * wet->coarseness *
                              x->rate * a->seconds / tolerance;
    double error = 0;
    for (int i = 0; i < zone->count; i++) {
        wet_block *b = wet_block_of(zone, i);
        const int place = i % GOUGE_BLOCK;
        double off[STEP_REACTED + 1], elastic;
        for (int row = 0; row <= STEP_REACTED; row += row == STEP_WARMING ? STEP_REACTED - row : 1)
            off[row] = b->step[row][place] - a->ratio * b->kept[KEPT_STEP + row][place];
        const block_point at = wet_point(zone, i);
        error = lane_max(bdf_error(&wet->model, STRAIN_LAYER, &at, a->ratio, &elastic), error);
        error = lane_max(fabs(off[GAMMA21] + off[GAMMA12]) /
                             (slip_scale + elastic / (BDF_STRAIN_WEIGHT * BDF_STRAIN_WEIGHT)),
                         error);
        error = lane_max(per_pressure * fabs(off[STEP_PRESSURE]), error);
        error = lane_max(per_warming * fabs(off[STEP_WARMING]), error);
        error = lane_max(fabs(off[STEP_REACTED]) * per_reacted, error);
    }
    const bool diffuse = wet->model.given.rate_sensitivity == 0 && x->flowing &&
                         LAYER_DIFFUSE_RATE * x->moving > wet->options.layer.height * x->rate;
    error *= (diffuse ? LAYER_STRICTER_DIFFUSE : 1) *
             gouge_step_share(a->seconds, wet->progress.last_seconds) / tolerance;
    /* A step that is not judged is good, and does not shorten the next. */
    return wet->progress.unjudged ? fmin(error, GOUGE_BDF_SAFETY * GOUGE_BDF_SAFETY) : error;
}

gouge_cause gouge_wet_step(gouge_wet *wet, wet_attempt *a, wet_extremes *x) {
    wet_progress *p = &wet->progress;
    gouge_layer_record *r = &p->record.layer;
    const double pace = gouge_wet_pace(wet),
                 left = wet->options.pieces[p->piece].duration - p->elapsed;
    double seconds = fmin(p->next_seconds > 0 ? p->next_seconds : FIRST_STRAIN / pace,
                          gouge_wet_longest_step(wet));
    gouge_controller controller = {GOUGE_BDF_CONTROLLER};
    gouge_cause cause = GOUGE_CAUSE_NUMERICAL;
    while (seconds * pace > SMALLEST_STRAIN) {
        double residual = 0;
        *a = gouge_wet_attempt_make(wet, gouge_step_fit(seconds, left));
        cause = newton(wet, a, &residual);
        if (cause == GOUGE_CAUSE_NONE)
            *x = find_extremes(wet, a, residual);
        const bool good = gouge_controller_judge(&controller, cause ? NAN : error_of(wet, a, x));
        seconds = controller.factor * a->seconds;
        if (good) {
            p->next_seconds = seconds;
            p->unjudged -= p->unjudged > 0;
            r->increments++;
            return GOUGE_CAUSE_NONE;
        }
        cause = cause ? cause : GOUGE_CAUSE_NUMERICAL;
        r->rejected++;
    }
    return cause;
}

void gouge_wet_commit(gouge_wet *wet) {
    const wet_zone *layer = &wet->zones[ZONE_LAYER];
    for (int i = 0; i < GOUGE_BLOCK * wet_blocks(layer); i++) {
        const block_point at = wet_point(layer, i);
        bdf_accept(&wet->model, STRAIN_LAYER, &at,
                   WET_SWELLING(&wet->options, at.step[STEP_PRESSURE][at.place],
                                at.step[STEP_WARMING][at.place]));
    }
    for (int z = 0; z < WET_ZONES; z++)
        for (int i = 0; i < wet->zones[z].count; i += GOUGE_BLOCK) {
            wet_block *b = wet_block_of(&wet->zones[z], i);
            memcpy(b->kept + KEPT_STATE, b->now, sizeof b->now);
            memcpy(b->kept + KEPT_STEP, b->step, sizeof b->step);
        }
}
