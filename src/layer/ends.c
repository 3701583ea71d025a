/* Where the model's equations end. */
#include "layer/cells.h"
#include "material/update.h"

/* The effective stress nears zero without end, so it counts as zero at this share of the total. */
#define FLUIDISED 1e-4
/* Within these margins of an end, that end is why no step can be found. */
#define NEARLY_FLUIDISED 0.05
#define NEARLY_BOILING 0.05
#define NEARLY_YIELDING 1e-3
/* A layer whose stress has fallen to this share of its greatest has collapsed. */
#define COLLAPSED 1e-9

enum { END_FLUIDISED, END_MELT, END_BOILS, ENDS };

/* How far a cell is from each end, as a share. NaN for one that it cannot meet. */
static void margins_of(const gouge_layer *layer, const block_row *state, int place,
                       double *margins) {
    const gouge_layer_options *o = &layer->options;
    const double pressure = state[AT_PRESSURE][place],
                 temperature = o->heat.temperature + state[AT_WARMING][place];
    const double effective = lane_min(state[AT_P][place], state[AT_STRESS][place]);
    margins[END_FLUIDISED] =
        pressure > 0 ? effective / (pressure + fabs(effective)) - FLUIDISED : NAN;
    margins[END_MELT] = o->heat.on ? 1 - temperature / o->heat.melting_temperature : NAN;
    margins[END_BOILS] =
        o->fluid.water ? (o->fluid.pressure + pressure - gouge_water_vapour_pressure(temperature)) /
                             o->fluid.pressure
                       : NAN;
}

gouge_cause gouge_layer_end_find(const gouge_layer *layer, const layer_extremes *x, double *share) {
    static const gouge_cause causes[ENDS] = {GOUGE_CAUSE_FLUIDISED, GOUGE_CAUSE_MELT,
                                             GOUGE_CAUSE_BOILS};
    const layer_zone *zone = &layer->zones[ZONE_LAYER];
    const layer_progress *p = &layer->progress;
    gouge_cause cause = gouge_most_too_loose(&layer->model, x->tally.most);
    if (fabs(p->tau11) + fabs(p->tau21) < COLLAPSED * p->largest_stress)
        cause = GOUGE_CAUSE_TENSION;
    *share = 1;
    if (layer_stage(layer)->drive == GOUGE_DRIVE_STRESS &&
        fabs(p->velocity) > GOUGE_RUNAWAY_SPEED) {
        const double from = fabs(layer->before.velocity);
        cause = GOUGE_CAUSE_RUNAWAY_SLIP;
        if (from < GOUGE_RUNAWAY_SPEED)
            *share = (GOUGE_RUNAWAY_SPEED - from) / (fabs(p->velocity) - from);
    }
    for (int i = 0; i < zone->count && layer_is_coupled(&layer->options); i++) {
        const layer_block *b = layer_block_of(zone, i);
        double before[ENDS], after[ENDS];
        margins_of(layer, b->now, i % GOUGE_BLOCK, after);
        for (int end = 0; end < ENDS; end++) {
            if (!(after[end] < 0))
                continue;
            margins_of(layer, b->kept, i % GOUGE_BLOCK, before);
            const double at = before[end] > 0 ? before[end] / (before[end] - after[end]) : 1;
            cause = at <= *share ? causes[end] : cause;
            *share = fmin(*share, at);
        }
    }
    return cause;
}

/* The last iterate of a failing step may point anywhere. So the choice is the first to fail of the
 * last good step, that iterate, and each of them without its change of volume. */
static void choose_strain(const gouge_layer *layer, int cell, gouge_layer_failure *failure) {
    const layer_block *b = layer_block_of(&layer->zones[ZONE_LAYER], cell);
    const gouge_model local =
        gouge_model_with_energy(&layer->model, failure->critical_breakage_energy);
    for (int choice = 0; choice < 4; choice++) {
        const block_row *step = choice % 2 ? b->step : b->kept + KEPT_STEP;
        double state[GOUGE_STATE_SIZE], increment[GOUGE_COMPONENTS] = {0}, size = 0;
        for (int i = choice / 2; i < LAYER_STRAINS; i++)
            size += fabs(step[i][cell % GOUGE_BLOCK]);
        for (int i = choice / 2; i < LAYER_STRAINS; i++)
            increment[layer_component(i)] =
                GOUGE_REPLAY_STRAIN * step[i][cell % GOUGE_BLOCK] / size;
        memcpy(state, failure->state, sizeof state);
        if (size > 0 && isfinite(size) &&
            gouge_update_point(&local, state, increment, NULL) != GOUGE_CAUSE_NONE) {
            for (int i = 0; i < GOUGE_COMPONENTS; i++)
                failure->rate[i] = increment[i] / GOUGE_REPLAY_STRAIN;
            return;
        }
    }
}

/* Blames a cell at a limit of the model, or else one whose return failed, or else the first. In a
 * runaway it is the loosest. */
static gouge_cause blame(gouge_layer *layer, bool loose) {
    const layer_zone *zone = &layer->zones[ZONE_LAYER];
    gouge_cause named = GOUGE_CAUSE_NUMERICAL;
    double best_rank = -INFINITY;
    int best = 0;
    for (int i = 0; i < zone->count; i++) {
        const layer_block *b = layer_block_of(zone, i);
        const gouge_cause own = (gouge_cause)b->cause[i % GOUGE_BLOCK];
        gouge_layer_failure cell = {layer_x(zone, i), 1 / b->over_energy[i % GOUGE_BLOCK],
                                    .rate = {[1] = 0.5, [3] = 0.5}};
        const gouge_model local =
            gouge_model_with_energy(&layer->model, cell.critical_breakage_energy);
        gouge_layer_unpack(layer, i, false, cell.state);
        const gouge_cause cause = gouge_cause_refine(&local, own ? own : GOUGE_CAUSE_NUMERICAL,
                                                     cell.state, layer->progress.largest_stress);
        const double rank =
            loose ? (layer_now(zone, i, AT_RELAXATION) > 0 ? -cell.state[GOUGE_CHI] : -1)
                  : (own != GOUGE_CAUSE_NONE) + 2 * (cause != GOUGE_CAUSE_NUMERICAL);
        if (rank > best_rank) {
            best_rank = rank;
            best = i;
            named = cause;
            layer->failure = cell;
        }
    }
    choose_strain(layer, best, &layer->failure);
    return named;
}

gouge_cause gouge_layer_failure_name(gouge_layer *layer, gouge_cause seen) {
    const layer_zone *zone = &layer->zones[ZONE_LAYER];
    const gouge_layer_stage *stage = layer_stage(layer);
    if (seen == GOUGE_CAUSE_RUNAWAY || seen == GOUGE_CAUSE_LOOSE) {
        blame(layer, true);
        return seen;
    }
    for (int i = 0; i < zone->count; i++) {
        double margins[ENDS];
        margins_of(layer, layer_block_of(zone, i)->kept, i % GOUGE_BLOCK, margins);
        if (margins[END_FLUIDISED] < NEARLY_FLUIDISED)
            return GOUGE_CAUSE_FLUIDISED;
        if (margins[END_BOILS] < NEARLY_BOILING)
            return GOUGE_CAUSE_BOILS;
    }
    /* With nothing to resist a higher speed, that is infinite once the layer yields and softens. */
    if (stage->drive == GOUGE_DRIVE_STRESS && stage->damping == 0 &&
        layer->model.given.rate_sensitivity == 0 && layer->progress.yield > 1 - NEARLY_YIELDING)
        return GOUGE_CAUSE_RUNAWAY_SLIP;
    const gouge_cause named = blame(layer, false);
    return named == GOUGE_CAUSE_NUMERICAL &&
                   (seen == GOUGE_CAUSE_STICK_SLIP || seen == GOUGE_CAUSE_TENSION)
               ? seen
               : named;
}
