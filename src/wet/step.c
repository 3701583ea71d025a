/* One step: Newton's method, its error, and the choice of its length. */
#include "layer/gauss.h"
#include "wet/cells.h"

enum { MOST_ITERATIONS = 12 };
#define GREATEST_GROWTH 2.0 /* BDF2 is stable below 1 + sqrt(2) */
#define SAFETY 0.85
#define CUT 0.3               /* after a failed iteration or an unstable solution */
#define SMALLEST_STRAIN 1e-19 /* of a step, as a mean over the layer */
#define FIRST_STRAIN 1e-7     /* of a stage */
#define LONGEST_SHARE 0.02    /* of a stage */

/* As fractions of the tolerance: */
#define RESIDUAL_SHARE 1e-1  /* the balances over their scales */
#define CORRECTION_SHARE 10  /* what is left to correct, over the step */
#define VISCOSITY_SHARE 1e-4 /* as in the dry layer */
#define VISCOUS_STRAIN 1e-7

/* At the default tolerance, the shear rate may change by this share of its greatest in a step. */
#define RATE_CHANGE 0.05
/* Errors of pressure and temperature diffuse away, so they count only this much. */
#define DIFFUSING_WEIGHT 0.5
/* A reaction that has hardly begun is judged against so many times itself, and at least this. */
#define REACTED_SLACK 10
#define LEAST_REACTED 1e-6
/* Without a rate law a band grows at once from small differences between the cells, so until the
 * slip zone is narrower than this share of the layer, the tolerance is so many times stricter. */
#define DIFFUSE_SHARE (1.0 / 3)
#define STRICTER_DIFFUSE 30.0

static const gouge_wet_piece *piece_of(const gouge_wet *wet) {
    return &wet->options.pieces[wet->progress.piece];
}

/* The mean shear a second that the stage is about. A hold has that of the fastest stage. */
static double pace_of(const gouge_wet *wet) {
    const gouge_wet_stage *stage = &wet->options.stages[wet->progress.stage];
    return (stage->distance > 0 ? stage->distance / stage->duration : wet->top_speed) /
           (2 * wet->options.layer.height);
}

static wet_attempt attempt_make(const gouge_wet *wet, double seconds) {
    const wet_progress *p = &wet->progress;
    const gouge_wet_piece *piece = piece_of(wet);
    const double slope = (piece->velocity[1] - piece->velocity[0]) / piece->duration;
    const double ratio = p->last_seconds > 0 ? seconds / p->last_seconds : 0;
    const double height = wet->options.layer.height;
    const double strain = seconds * pace_of(wet) * height / fmin(height, 10 * p->width);
    const bool hold_stress = wet->options.stages[p->stage].hold_stress;
    return (wet_attempt){
        .seconds = seconds,
        .ratio = ratio,
        .slip = seconds * (piece->velocity[0] + slope * (p->elapsed + 0.5 * seconds)),
        .velocity = piece->velocity[0] + slope * (p->elapsed + seconds),
        .shift = bdf_shift(ratio),
        .implicit = seconds * (1 + ratio) / (1 + 2 * ratio),
        .viscosity = VISCOSITY_SHARE * wet->options.layer.tolerance * wet_stress_scale(wet) /
                     (strain * (1 + strain / VISCOUS_STRAIN)),
        .stress = {p->tau11 + (hold_stress ? 0 : ratio * p->last_tau11_change),
                   p->tau21 + ratio * p->last_tau21_change},
        .hold_stress = hold_stress};
}

static gouge_cause newton(gouge_wet *wet, wet_attempt *a, double *residual) {
    const gouge_isa isa = wet->options.layer.isa;
    const double tolerance = wet->options.layer.tolerance, stress = wet_stress_scale(wet),
                 warming = wet_warming_scale(wet, wet->progress.warming_size);
    double last = INFINITY, least = INFINITY;
    int unstable = 0, stalled = 0;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        const wet_tally t = GOUGE_ISA_PICK(isa, gouge_wet_pass)(wet, a, iteration == 0);
        wet->progress.record.layer.iterations++;
        if (t.cause != 0)
            return (gouge_cause)t.cause;
        *residual = fmax(t.residual / stress, t.heat_residual / warming);
        /* Soft modes leave little residual, so what is left to correct must be small too. */
        const double left = t.correction * fmin(1, *residual / last);
        if (iteration && *residual <= RESIDUAL_SHARE * tolerance &&
            (left <= CORRECTION_SHARE * tolerance * t.step || *residual < 1e-12))
            return unstable > 0 ? GOUGE_CAUSE_CONTROL : GOUGE_CAUSE_NONE;
        stalled += iteration && !(*residual < least);
        if (stalled > 3)
            break;
        last = *residual + 1e-300;
        least = iteration ? fmin(least, *residual) : INFINITY;
        unstable = (int)t.unstable + GOUGE_ISA_PICK(isa, gouge_wet_system)(wet, a);
        if (!isfinite(a->stress[0] + a->stress[1]))
            break;
    }
    return GOUGE_CAUSE_NUMERICAL;
}

static wet_extremes survey(const gouge_wet *wet, const wet_attempt *a) {
    const wet_zone *zone = &wet->zones[ZONE_LAYER];
    wet_extremes x = {.effective = INFINITY};
    for (int i = 0; i < zone->count; i++) {
        const double rate = fabs(wet_now(zone, i, AT_RATE));
        x.fastest = rate > x.rate ? i : x.fastest;
        x.rate = wet_max(x.rate, rate);
        x.moving += wet_halves(wet) * rate * wet_kept(zone, i, KEPT_LENGTH);
        x.pressure = wet_max(x.pressure, fabs(wet_now(zone, i, AT_PRESSURE)));
        x.warming = wet_max(x.warming, fabs(wet_now(zone, i, AT_WARMING)));
        x.effective = wet_min(x.effective, a->stress[0] - wet_now(zone, i, AT_PRESSURE));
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
    const double slip_scale = RATE_CHANGE * wet->coarseness * x->rate * a->seconds / tolerance;
    double error = 0;
    for (int i = 0; i < zone->count; i++) {
        wet_block *b = wet_block_of(zone, i);
        const int place = i % LAYER_BLOCK;
        double miss[STEP_REACTED + 1], elastic;
        for (int row = 0; row <= STEP_REACTED; row += row == STEP_WARMING ? STEP_REACTED - row : 1)
            miss[row] = b->step[row][place] - a->ratio * b->kept[KEPT_STEP + row][place];
        const layer_gauss at = {b->kept, b->now, b->step, b->kept + KEPT_FLOW, place};
        error = wet_max(
            error, layer_gauss_error(&wet->model, &at, b->kept + KEPT_CHANGE, a->ratio, &elastic));
        error =
            wet_max(error, fabs(miss[GAMMA21] + miss[GAMMA12]) /
                               (slip_scale + elastic / (BDF_STRAIN_WEIGHT * BDF_STRAIN_WEIGHT)));
        error = wet_max(error, per_pressure * fabs(miss[STEP_PRESSURE]));
        error = wet_max(error, per_warming * fabs(miss[STEP_WARMING]));
        error = wet_max(error, fabs(miss[STEP_REACTED]) * per_reacted);
    }
    const bool diffuse = wet->model.given.rate_sensitivity == 0 && x->flowing &&
                         x->moving > DIFFUSE_SHARE * wet->options.layer.height * x->rate;
    /* The miss is (h + h_last) h/2 times the second derivative. */
    return (diffuse ? STRICTER_DIFFUSE : 1) * error * a->seconds /
           (a->seconds + wet->progress.last_seconds) / tolerance;
}

gouge_cause gouge_wet_step(gouge_wet *wet, wet_attempt *a, wet_extremes *x) {
    wet_progress *p = &wet->progress;
    gouge_layer_record *r = &p->record.layer;
    const double pace = pace_of(wet), left = piece_of(wet)->duration - p->elapsed;
    double seconds = fmin(p->next_seconds > 0 ? p->next_seconds : FIRST_STRAIN / pace,
                          LONGEST_SHARE * wet->coarseness * wet->options.stages[p->stage].duration),
           ceiling = GREATEST_GROWTH;
    gouge_cause cause = GOUGE_CAUSE_NUMERICAL;
    while (seconds * pace > SMALLEST_STRAIN) {
        if (left < 2 * seconds)
            seconds = left <= seconds ? left : 0.5 * left;
        double residual = 0, factor = CUT;
        *a = attempt_make(wet, seconds);
        cause = newton(wet, a, &residual);
        if (cause == GOUGE_CAUSE_NONE) {
            *x = survey(wet, a);
            x->error = error_of(wet, a, x);
            factor = fmax(p->unjudged ? 1 : 0.2, SAFETY / sqrt(x->error + 1e-30));
            if (x->error <= 1.5 || p->unjudged) {
                p->next_seconds = fmin(ceiling, factor) * seconds;
                p->unjudged -= p->unjudged > 0;
                r->increments++;
                r->residual = fmax(r->residual, residual);
                return GOUGE_CAUSE_NONE;
            }
            cause = GOUGE_CAUSE_NUMERICAL;
        } else {
            ceiling = 1;
        }
        r->rejected++;
        seconds *= factor;
    }
    return cause;
}

void gouge_wet_commit(gouge_wet *wet) {
    for (int z = 0; z < WET_ZONES; z++)
        for (int i = 0; i < wet_blocks(&wet->zones[z]); i++) {
            wet_block *b = &wet->zones[z].blocks[i];
            for (int place = 0; z == ZONE_LAYER && place < LAYER_BLOCK; place++)
                layer_gauss_remember(
                    &(layer_gauss){b->kept, b->now, b->step, b->kept + KEPT_FLOW, place},
                    WET_SWELLING(&wet->options, b->step[STEP_PRESSURE][place],
                                 b->step[STEP_WARMING][place]),
                    b->kept + KEPT_CHANGE);
            memcpy(b->kept + KEPT_STATE, b->now, sizeof b->now);
            memcpy(b->kept + KEPT_STEP, b->step, sizeof b->step);
        }
}
