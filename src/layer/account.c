/* What each step adds to the record: where the work went, the extremes, and the events. */
#include "layer/cells.h"
#include "material/bdf.h"

/* The layer snaps if its cells slip, one way or the other, this many times faster than the wall. */
#define SNAP_SPEED 100
/* A smaller change of the logarithm of the width is no turn. */
#define SWING 0.2
/* Nor is a smaller change of the shear stress, as a share of it. */
#define STRESS_SWING 0.02
/* A snap that lowers the walls' stress by less than this share is a local one. */
#define LOCAL_DROP 1e-3
/* A stress that swings is averaged from this share of the last stage on. */
#define LATE 0.75
/* A half layer has twin bands if its centre shears at under this share of the fastest rate, in a
 * slip zone narrower than this share of the layer, for as long as they take to shear so much. */
#define TWIN_RATE 0.5
#define TWIN_WIDTH 0.5
#define TWIN_SHEAR 0.05

static void add_energies(layer_progress *p, const layer_attempt *a, const double *sum) {
    gouge_layer_record *r = &p->record;
    r->work += 0.5 * (p->tau21 + a->stress[1]) * a->slip;
    r->normal_work += 0.5 * (p->tau11 + a->stress[0]) * sum[SUM_CLOSING];
    r->stored += sum[SUM_STORED];
    r->friction += sum[SUM_FRICTION];
    r->compaction += sum[SUM_COMPACTION];
    r->breakage += sum[SUM_BREAKAGE];
    r->fluid_work += sum[SUM_FLUID_WORK];
}

/* What leaves through the walls that have no rock, and the rises on the walls. */
static void add_walls(gouge_layer *layer, const layer_attempt *a) {
    const layer_zone *zone = &layer->zones[ZONE_LAYER];
    layer_progress *p = &layer->progress;
    double out[LAYER_EDGE] = {0}, rise[LAYER_EDGE] = {0, -INFINITY, -INFINITY};
    for (int side = layer->options.whole ? GOUGE_BOTTOM : GOUGE_TOP; side <= GOUGE_TOP; side++)
        for (int k = EDGE_FLUID; k <= EDGE_HEAT; k++) {
            const int i = side == GOUGE_TOP ? zone->count - 1 : 0;
            const double flow = side == GOUGE_TOP ? layer_step(zone, i, STEP_UPPER + k)
                                                  : -layer_step(zone, i, STEP_LOWER + k);
            const bool open =
                (k == EDGE_FLUID ? layer->options.fluid_walls : layer->options.heat.walls)[side] ==
                GOUGE_WALL_OPEN;
            out[k] += open ? layer_halves(layer) * flow : 0;
            rise[k] = fmax(
                rise[k], open ? (k == EDGE_FLUID) * a->drain_pressure
                              : layer_now(zone, i, AT_PRESSURE + k - EDGE_FLUID) -
                                    flow * layer_block_of(zone, i)->resistance[k][i % GOUGE_BLOCK]);
        }
    p->record.fluid_out += p->last_fluid_out = a->shift * p->last_fluid_out + out[EDGE_FLUID];
    p->record.heat_out += p->last_heat_out = a->shift * p->last_heat_out + out[EDGE_HEAT];
    p->wall_pressure = rise[EDGE_FLUID];
    p->wall_warming = rise[EDGE_HEAT];
}

static void find_first_yield(gouge_layer *layer) {
    const layer_progress *b = &layer->before;
    layer_progress *p = &layer->progress;
    double stress, at;
    gouge_layer_foresee_yield(b, &stress, &at);
    const double share = (at - b->record.load) / (p->record.load - b->record.load);
    const bool found = share >= 0 && share <= 1;
    p->record.first_yield = found ? at : 0.5 * (b->record.load + p->record.load);
    p->record.first_yield_stress = found ? copysign(fmin(fabs(stress), fabs(p->tau21)), p->tau21)
                                         : 0.5 * (b->tau21 + p->tau21);
}

static void watch_heights(gouge_layer *layer, const double *most) {
    const layer_zone *zone = &layer->zones[ZONE_LAYER];
    const gouge_layer_options *o = &layer->options;
    layer_progress *p = &layer->progress;
    const double pressure = lane_max(most[MOST_PRESSURE], p->wall_pressure),
                 warming = lane_max(most[MOST_WARMING], p->wall_warming);
    p->earlier_yield = p->record.increments > 1 ? layer->before.yield : NAN;
    p->earlier_tau21 = layer->before.tau21;
    p->earlier_load = layer->before.record.load;
    for (int i = 0; i < zone->count && o->fluid.water && isnan(p->record.ice); i++) {
        if (gouge_water_freezes(o->fluid.pressure + layer_now(zone, i, AT_PRESSURE),
                                o->heat.temperature + layer_now(zone, i, AT_WARMING)))
            p->record.ice = layer->before.record.distance;
    }
    p->height[PEAK_STRESS] = fabs(p->tau21);
    p->height[PEAK_FRICTION] = layer_friction(p->tau21, p->tau11, p->drain_pressure);
    p->record.most_stress = lane_max(fabs(p->tau21), p->record.most_stress);
    p->height[PEAK_PRESSURE] = pressure;
    p->height[PEAK_WARMING] = warming;
    p->record.least_pressure = lane_min(-most[MOST_MINUS_PRESSURE], p->record.least_pressure);
    p->record.most_pressure = lane_max(pressure, p->record.most_pressure);
    p->record.most_warming = lane_max(warming, p->record.most_warming);
}

/* A wall that a spring pulls, and that lags far behind, is stuck. */
static bool slips(const layer_attempt *a, const layer_extremes *x) {
    return x->flowing && a->slip != 0 && fabs(a->velocity) >= 0.5 * fabs(a->drive);
}

static void watch_constants(gouge_layer *layer, const layer_attempt *a, const layer_extremes *x) {
    gouge_layer_slipping *s = &layer->progress.record.slipping;
    if (!layer->options.fluid.on || a->velocity == 0 || !slips(a, x))
        return;
    gouge_layer_constants(layer, x->fastest, true, s->last);
    for (int i = 0; i < GOUGE_LAYER_CONSTANTS; i++) {
        s->least[i] = s->seconds > 0 ? fmin(s->least[i], s->last[i]) : s->last[i];
        s->most[i] = s->seconds > 0 ? fmax(s->most[i], s->last[i]) : s->last[i];
    }
    s->seconds += a->seconds;
}

static void watch_yield(gouge_layer *layer) {
    const layer_zone *zone = &layer->zones[ZONE_LAYER];
    const gouge_layer_record *before = &layer->before.record;
    gouge_layer_record *r = &layer->progress.record;
    if (isnan(r->first_yield))
        find_first_yield(layer);
    for (int i = 0; i < zone->count && isnan(r->centre_yield); i++)
        if (layer_now(zone, i, AT_RELAXATION) > 0 &&
            fabs(layer_x(zone, i) - layer->options.imperfection_position) <
                layer_kept(zone, i, KEPT_LENGTH))
            r->centre_yield =
                isnan(before->first_yield) ? r->first_yield : 0.5 * (before->load + r->load);
}

/* The share of the way between two cells that is crushed, given how much B has grown at each. */
static double crushed_share(double first, double second) {
    const double most = lane_max(first, second), least = lane_min(first, second);
    return least >= GOUGE_CRUSHED
               ? 1
               : (most > GOUGE_CRUSHED ? (most - GOUGE_CRUSHED) / (most - least) : 0);
}

/* A new mesh can blur the edge of the crushed rock, but that never mends. */
static void watch_crushing(gouge_layer *layer) {
    const layer_zone *zone = &layer->zones[ZONE_LAYER];
    const double start = layer->start[GOUGE_BREAKAGE];
    double crushed = 0, last = layer_now(zone, 0, AT_BREAKAGE) - start, before = 0;
    for (int i = 0; i <= zone->count && layer->model.breaks; i++) {
        const double gained = i < zone->count ? layer_now(zone, i, AT_BREAKAGE) - start : last,
                     length = i < zone->count ? layer_kept(zone, i, KEPT_LENGTH) : 0;
        crushed += 0.5 * (before + length) * crushed_share(last, gained);
        last = gained;
        before = length;
    }
    layer->progress.record.crushed =
        fmax(layer->progress.record.crushed, layer_halves(layer) * crushed);
}

/* The width falls before the first turn, and after every second one. */
static void watch_swings(layer_progress *p) {
    const double gain =
        (fmod(p->record.swings, 2) == 0 ? -1 : 1) * log(p->width / p->extreme_width);
    p->record.swings += gain < -SWING && p->extreme_width > 0;
    if (gain < -SWING || gain > 0)
        p->extreme_width = p->width;
}

/* A fall of the stress is over once that has made up for it, or the wall stops or turns. */
static void watch_stress(gouge_layer *layer, const layer_attempt *a) {
    layer_progress *p = &layer->progress;
    gouge_layer_record *r = &p->record;
    const gouge_layer_stage *stage = layer_stage(layer);
    const bool held = stage->drive == GOUGE_DRIVE_SPRING && a->travel == 0 && !p->in_event;
    if (held || !(a->slip * p->tau21 > 0) ||
        layer_breakdown(r, r->distance, r->work, p->tau21) == 0) {
        r->crest_distance = r->distance;
        r->crest_work = r->work;
    }
    const double stress = fabs(p->tau21),
                 gain = (p->falling ? -1 : 1) * (stress - p->extreme_stress);
    const bool turns = gain < -STRESS_SWING * p->extreme_stress;
    if (p->stage + 1 == layer->options.stage_count && p->stage_time >= LATE * stage->duration &&
        !layer_is_free(layer)) {
        r->late_work = isnan(r->late_distance) ? r->work : r->late_work;
        r->late_distance = fmin(r->late_distance, r->distance);
        r->late_least = fmin(r->late_least, stress);
        r->late_most = fmax(r->late_most, stress);
    }
    r->recoveries += turns && p->falling;
    p->falling ^= turns;
    p->extreme_stress = turns || gain > 0 ? stress : p->extreme_stress;
}

/* The energy that a snap can draw on. */
static double potential_of(const gouge_layer_record *r) {
    return r->stored + r->fluid_work - r->normal_work;
}

/* The viscosity carries what the band cannot. For the same slip of the band without it, the walls
 * would have to go back until the rest of the layer had shed that stress. */
static void watch_snap(gouge_layer *layer, const layer_attempt *a, const layer_extremes *x) {
    layer_progress *p = &layer->progress;
    gouge_layer_record *r = &p->record;
    const gouge_layer_record *before = &layer->before.record;
    const bool snaps =
        slips(a, x) && x->moving > SNAP_SPEED * fmax(layer->top_speed,
                                                     layer_is_free(layer) ? fabs(a->velocity) : 0);
    if (!snaps) {
        r->local_snaps += p->snap_stress > 0 && fabs(p->tau21) > (1 - LOCAL_DROP) * p->snap_stress;
        p->snap_stress = 0;
        return;
    }
    const double released = potential_of(before) - potential_of(r),
                 viscous = released + r->work - before->work - layer_dissipation(r) +
                           layer_dissipation(before);
    p->snap_stress = fmax(p->snap_stress, fabs(layer->before.tau21));
    r->snap = fmin(r->snap, r->distance);
    r->released += released;
    r->viscous += viscous;
    r->snap_back = fmax(r->snap_back, a->viscosity * x->rate * a->seconds / layer->moduli.shear);
}

static void watch_zone(gouge_layer *layer, const layer_attempt *a, const layer_extremes *x) {
    const layer_zone *zone = &layer->zones[ZONE_LAYER];
    layer_progress *p = &layer->progress;
    gouge_layer_record *r = &p->record;
    r->most_cells = fmax(r->most_cells, layer_halves(layer) * zone->count);
    const block_point fastest = layer_point(zone, x->fastest);
    p->fastest_rate = layer_now(zone, x->fastest, AT_RELAXATION) > 0 ? x->rate : 0;
    p->fastest_is_euler = bdf_shift_at(&layer->model, &fastest, 1) == 0;
    if (!slips(a, x) || !(x->rate > 0))
        return;
    p->width = x->moving / x->rate;
    if (p->stage == 0 && layer->options.stages->count == 1 && !layer_is_free(layer) &&
        p->stage_distance > 4 * fabs(r->first_yield) * layer->options.height)
        watch_swings(p);
    p->resolution = p->width / layer_kept(zone, x->fastest, KEPT_LENGTH);
    /* The creep that a faster stage leaves behind is no slip zone. */
    if (x->moving < SNAP_SPEED * fabs(a->velocity) || x->moving > layer->top_speed) {
        r->last_width = p->width;
        r->least_width = fmin(r->least_width, p->width);
        r->least_resolution = fmin(r->least_resolution, p->resolution);
    }
    const bool twins = !layer->options.whole &&
                       fabs(layer_now(zone, 0, AT_RATE)) < TWIN_RATE * x->rate &&
                       p->width < TWIN_WIDTH * layer->options.height;
    p->twin_shear = twins ? p->twin_shear + x->rate * a->seconds : 0;
    if (p->twin_shear > TWIN_SHEAR)
        r->twin_bands = fmin(r->twin_bands, r->distance);
}

void gouge_layer_account(gouge_layer *layer, const layer_attempt *a, const layer_extremes *x) {
    layer_progress *p = &layer->progress;
    gouge_layer_record *r = &p->record;
    const double *most = x->tally.most;
    add_energies(p, a, x->tally.sum);
    if (layer_is_coupled(&layer->options))
        add_walls(layer, a);
    gouge_layer_move_walls(layer, a);
    p->last_tau11_change = a->stress[0] - p->tau11;
    p->last_tau21_change = a->stress[1] - p->tau21;
    p->tau11 = a->stress[0];
    p->tau21 = a->stress[1];
    p->largest_stress = fmax(p->largest_stress, fabs(p->tau11) + fabs(p->tau21));
    p->last_seconds = a->seconds;
    p->pressure_size = x->pressure;
    p->warming_size = x->warming;
    p->least_effective = a->stress[0] - most[MOST_PRESSURE];
    p->stage_time += a->seconds;
    r->time += a->seconds;
    watch_stress(layer, a);
    gouge_checks_add(&r->checks, most, most[MOST_BREAKAGE] >= layer->model.most_breakage,
                     x->residual, r->load);
    if (x->flowing)
        watch_yield(layer);
    watch_crushing(layer);
    watch_heights(layer, most);
    p->yield = most[MOST_YIELD];
    gouge_layer_watch_friction(layer, a);
    gouge_layer_watch_injection(layer, a, x);
    watch_constants(layer, a, x);
    watch_zone(layer, a, x);
    watch_snap(layer, a, x);
    gouge_layer_watch_events(layer, a, x);
}
