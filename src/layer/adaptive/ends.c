/* Where the model's equations end. */
#include "layer/adaptive/cells.h"

/* The effective stress nears zero without end, so it counts as zero at this share of the total. */
#define FLUIDISED 1e-4
/* Within these margins of an end, that end is why no step can be found. */
#define NEARLY_FLUIDISED 0.05
#define NEARLY_BOILING 0.05
#define NEARLY_YIELDING 1e-3
/* The width V/(greatest rate) also falls in a snap, when the band outruns the wall. It ends the run
 * only if the slip zone is within so many d_min by its shape too. */
#define NEARLY_PLANE 10

enum { END_FLUIDISED, END_MELT, END_BOILS, ENDS };

/* How far a cell is from each end, as a share. NaN for one that it cannot meet. */
static void margins_of(const gouge_wet *wet, const block_row *state, int place, double *margins) {
    const gouge_wet_options *o = &wet->options;
    const double pressure = state[AT_PRESSURE][place],
                 temperature = o->heat.temperature + state[AT_WARMING][place];
    const double effective = lane_min(state[AT_P][place], state[AT_TAU11][place]);
    margins[END_FLUIDISED] =
        pressure > 0 ? effective / (pressure + fabs(effective)) - FLUIDISED : NAN;
    margins[END_MELT] = o->heat.on ? 1 - temperature / o->heat.melting_temperature : NAN;
    margins[END_BOILS] =
        o->fluid.water ? (o->fluid.pressure + pressure - gouge_water_vapour_pressure(temperature)) /
                             o->fluid.pressure
                       : NAN;
}

static bool is_plane(const gouge_wet *wet, const wet_extremes *x) {
    const double d_min = wet->model.given.d_min, width = wet->progress.width;
    return width < d_min || (width < NEARLY_PLANE * d_min &&
                             fmax(fabs(wet->progress.velocity), wet->top_speed) < d_min * x->rate);
}

gouge_cause gouge_wet_end_find(const gouge_wet *wet, const wet_extremes *x, double *share) {
    static const gouge_cause causes[ENDS] = {GOUGE_CAUSE_FLUIDISED, GOUGE_CAUSE_MELT,
                                             GOUGE_CAUSE_BOILS};
    const wet_zone *zone = &wet->zones[ZONE_LAYER];
    const wet_progress *p = &wet->progress;
    gouge_cause cause =
        is_plane(wet, x) ? GOUGE_CAUSE_PLANE : gouge_most_too_loose(&wet->model, x->most);
    if (fabs(p->tau11) + fabs(p->tau21) < LAYER_COLLAPSED * p->largest_stress)
        cause = GOUGE_CAUSE_TENSION;
    *share = 1;
    if (wet_stage(wet)->drive == GOUGE_DRIVE_STRESS && fabs(p->velocity) > GOUGE_RUNAWAY_SPEED) {
        const double from = fabs(wet->before.velocity);
        cause = GOUGE_CAUSE_RUNAWAY_SLIP;
        if (from < GOUGE_RUNAWAY_SPEED)
            *share = (GOUGE_RUNAWAY_SPEED - from) / (fabs(p->velocity) - from);
    }
    for (int i = 0; i < zone->count; i++) {
        const wet_block *b = wet_block_of(zone, i);
        double before[ENDS], after[ENDS];
        margins_of(wet, b->now, i % GOUGE_BLOCK, after);
        for (int end = 0; end < ENDS; end++) {
            if (!(after[end] < 0))
                continue;
            margins_of(wet, b->kept, i % GOUGE_BLOCK, before);
            const double at = before[end] > 0 ? before[end] / (before[end] - after[end]) : 1;
            cause = at <= *share ? causes[end] : cause;
            *share = fmin(*share, at);
        }
    }
    return cause;
}

gouge_cause gouge_wet_failure_name(const gouge_wet *wet, gouge_cause seen) {
    const wet_zone *zone = &wet->zones[ZONE_LAYER];
    const gouge_wet_stage *stage = wet_stage(wet);
    gouge_cause named = GOUGE_CAUSE_NUMERICAL;
    /* With nothing to resist a higher speed, that is infinite once the layer yields and softens. */
    if (stage->drive == GOUGE_DRIVE_STRESS && stage->damping == 0 &&
        wet->model.given.rate_sensitivity == 0 && wet->progress.yield > 1 - NEARLY_YIELDING)
        named = GOUGE_CAUSE_RUNAWAY_SLIP;
    for (int i = 0; i < zone->count; i++) {
        const wet_block *b = wet_block_of(zone, i);
        const int place = i % GOUGE_BLOCK;
        double margins[ENDS], state[GOUGE_STATE_SIZE];
        margins_of(wet, b->kept, place, margins);
        if (margins[END_FLUIDISED] < NEARLY_FLUIDISED)
            return GOUGE_CAUSE_FLUIDISED;
        if (margins[END_BOILS] < NEARLY_BOILING)
            return GOUGE_CAUSE_BOILS;
        const gouge_model local = gouge_model_with_energy(&wet->model, 1 / b->over_energy[place]);
        const block_point at = wet_point(zone, i);
        gouge_layer_unpack(&local, wet->start, wet_log_density(wet, b->kept, place), &at, state);
        if (named == GOUGE_CAUSE_NUMERICAL)
            named = gouge_cause_refine(
                &local, b->cause[place] != 0 ? (gouge_cause)b->cause[place] : GOUGE_CAUSE_NUMERICAL,
                state, wet->progress.largest_stress);
    }
    return named == GOUGE_CAUSE_NUMERICAL && seen == GOUGE_CAUSE_STICK_SLIP ? seen : named;
}
