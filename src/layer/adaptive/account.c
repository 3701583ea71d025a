/* What each step adds to the record: where the work went, the extremes, and the events. */
#include "layer/adaptive/cells.h"

/* The layer snaps if its cells slip, one way or the other, this many times faster than the wall. */
#define SNAP_SPEED 100
/* A smaller change of the logarithm of the width is no turn. */
#define SWING 0.2

static void add_energies(gouge_wet *wet, const wet_attempt *a) {
    const wet_zone *zone = &wet->zones[ZONE_LAYER];
    wet_progress *p = &wet->progress;
    gouge_wet_record *r = &p->record;
    const bool shrinks = gouge_density_growth(&wet->model, 1) > 1;
    r->work += 0.5 * (p->tau21 + a->stress[1]) * a->slip;
    for (int i = 0; i < zone->count; i++) {
        const wet_block *b = wet_block_of(zone, i);
        const int k = i % GOUGE_BLOCK;
        const double length = wet_halves(wet) * b->kept[KEPT_LENGTH][k],
                     closing = b->step[GAMMA11][k];
        const double swelling =
            WET_SWELLING(&wet->options, b->step[STEP_PRESSURE][k], b->step[STEP_WARMING][k]);
        r->normal_work += length * 0.5 * (p->tau11 + a->stress[0]) * closing;
        /* U is for a unit of the present volume. */
        r->stored += length * (b->now[AT_ENERGY][k] - b->kept[AT_ENERGY][k] -
                               0.5 * (b->now[AT_ENERGY][k] + b->kept[AT_ENERGY][k]) * shrinks *
                                   (closing + swelling));
        r->friction += length * b->step[STEP_FRICTION][k];
        r->compaction += length * b->step[STEP_COMPACTING][k];
        r->breakage += length * b->step[STEP_CRUSHING][k];
        r->fluid_work += length * 0.5 *
                         ((b->now[AT_PRESSURE][k] + b->kept[AT_PRESSURE][k]) * closing -
                          (b->now[AT_P][k] + b->kept[AT_P][k]) * swelling);
    }
}

/* What leaves through the walls that have no rock, and the rises on the walls. */
static void add_walls(gouge_wet *wet, const wet_attempt *a) {
    const wet_zone *zone = &wet->zones[ZONE_LAYER];
    wet_progress *p = &wet->progress;
    double out[WET_EDGE] = {0}, rise[WET_EDGE] = {0, -INFINITY, -INFINITY};
    for (int side = wet->options.whole ? GOUGE_BOTTOM : GOUGE_TOP; side <= GOUGE_TOP; side++)
        for (int k = EDGE_FLUID; k <= EDGE_HEAT; k++) {
            const int i = side == GOUGE_TOP ? zone->count - 1 : 0;
            const double flow = side == GOUGE_TOP ? wet_step(zone, i, STEP_UPPER + k)
                                                  : -wet_step(zone, i, STEP_LOWER + k);
            const bool open = (k == EDGE_FLUID ? wet->options.fluid_walls
                                               : wet->options.heat.walls)[side] == GOUGE_WALL_OPEN;
            out[k] += open ? wet_halves(wet) * flow : 0;
            rise[k] = fmax(rise[k],
                           open ? (k == EDGE_FLUID) * a->drain_pressure
                                : wet_now(zone, i, AT_PRESSURE + k - EDGE_FLUID) -
                                      flow * wet_block_of(zone, i)->resistance[k][i % GOUGE_BLOCK]);
        }
    p->record.fluid_out += p->last_fluid_out = a->shift * p->last_fluid_out + out[EDGE_FLUID];
    p->record.heat_out += p->last_heat_out = a->shift * p->last_heat_out + out[EDGE_HEAT];
    p->wall_pressure = rise[EDGE_FLUID];
    p->wall_warming = rise[EDGE_HEAT];
}

/* An elastic step can be long. The square of the yield function is nearly linear in that of the
 * shear stress, so the two steps before it show where it reached one. */
static void find_first_yield(gouge_wet *wet) {
    const wet_progress *b = &wet->before;
    wet_progress *p = &wet->progress;
    const double from = b->tau21, before = b->earlier_tau21, load = b->record.layer.load;
    const double square =
        from * from + (1 - b->yield * b->yield) * (from * from - before * before) /
                          (b->yield * b->yield - b->earlier_yield * b->earlier_yield);
    const double stress = copysign(fmin(sqrt(square), fabs(p->tau21)), p->tau21),
                 at = load + (stress - from) * (load - b->earlier_load) / (from - before),
                 share = (at - load) / (p->record.layer.load - load);
    const bool found = square > 0 && share >= 0 && share <= 1;
    p->record.layer.first_yield = found ? at : 0.5 * (load + p->record.layer.load);
    p->record.first_yield_stress = found ? stress : 0.5 * (from + p->tau21);
}

static void watch_heights(gouge_wet *wet) {
    const wet_zone *zone = &wet->zones[ZONE_LAYER];
    const gouge_wet_options *o = &wet->options;
    wet_progress *p = &wet->progress;
    double pressure = p->wall_pressure, warming = p->wall_warming;
    p->earlier_yield = p->record.layer.increments > 1 ? wet->before.yield : NAN;
    p->earlier_tau21 = wet->before.tau21;
    p->earlier_load = wet->before.record.layer.load;
    for (int i = 0; i < zone->count; i++) {
        pressure = lane_max(wet_now(zone, i, AT_PRESSURE), pressure);
        warming = lane_max(wet_now(zone, i, AT_WARMING), warming);
        if (o->fluid.water && isnan(p->record.ice) &&
            gouge_water_freezes(o->fluid.pressure + wet_now(zone, i, AT_PRESSURE),
                                o->heat.temperature + wet_now(zone, i, AT_WARMING)))
            p->record.ice = wet->before.record.distance;
    }
    p->height[PEAK_STRESS] = fabs(p->tau21);
    p->height[PEAK_FRICTION] = wet_friction(p->tau21, p->tau11, p->drain_pressure);
    p->record.most_stress = lane_max(fabs(p->tau21), p->record.most_stress);
    p->height[PEAK_PRESSURE] = pressure;
    p->height[PEAK_WARMING] = warming;
    p->record.most_pressure = lane_max(pressure, p->record.most_pressure);
    p->record.most_warming = lane_max(warming, p->record.most_warming);
}

/* A wall that a spring pulls, and that lags far behind, is stuck. */
static bool slips(const wet_attempt *a, const wet_extremes *x) {
    return x->flowing && a->slip != 0 && fabs(a->velocity) >= 0.5 * fabs(a->drive);
}

static void watch_constants(gouge_wet *wet, const wet_attempt *a, const wet_extremes *x) {
    gouge_wet_slipping *s = &wet->progress.record.slipping;
    if (!wet->options.fluid.on || a->velocity == 0 || !slips(a, x))
        return;
    gouge_wet_constants(wet, x->fastest, true, s->last);
    for (int i = 0; i < GOUGE_WET_CONSTANTS; i++) {
        s->least[i] = s->seconds > 0 ? fmin(s->least[i], s->last[i]) : s->last[i];
        s->most[i] = s->seconds > 0 ? fmax(s->most[i], s->last[i]) : s->last[i];
    }
    s->seconds += a->seconds;
}

static void check_cells(gouge_wet *wet) {
    const wet_zone *zone = &wet->zones[ZONE_LAYER];
    gouge_wet_record *r = &wet->progress.record;
    gouge_layer_record *l = &r->layer;
    const double midway = 0.5 * (wet->before.record.layer.load + l->load);
    for (int i = 0; i < zone->count; i++) {
        r->least_pressure = lane_min(wet_now(zone, i, AT_PRESSURE), r->least_pressure);
        if (!(wet_now(zone, i, AT_RELAXATION) > 0))
            continue;
        if (isnan(l->first_yield))
            find_first_yield(wet);
        if (isnan(l->centre_yield) && fabs(wet_x(zone, i) - wet->options.imperfection_position) <
                                          wet_kept(zone, i, KEPT_LENGTH))
            l->centre_yield = isnan(wet->before.record.layer.first_yield) ? l->first_yield : midway;
    }
}

/* A new mesh can blur the edge of the crushed rock, but that never mends. */
static void watch_crushing(gouge_wet *wet) {
    const wet_zone *zone = &wet->zones[ZONE_LAYER];
    const double start = wet->start[GOUGE_BREAKAGE];
    double crushed = 0, last = wet_now(zone, 0, AT_BREAKAGE) - start, before = 0;
    for (int i = 0; i <= zone->count && wet->model.breaks; i++) {
        const double gained = i < zone->count ? wet_now(zone, i, AT_BREAKAGE) - start : last,
                     length = i < zone->count ? wet_kept(zone, i, KEPT_LENGTH) : 0;
        crushed += 0.5 * (before + length) * layer_crushed_share(last, gained);
        last = gained;
        before = length;
    }
    wet->progress.record.crushed = fmax(wet->progress.record.crushed, wet_halves(wet) * crushed);
}

/* The width falls before the first turn, and after every second one. */
static void watch_swings(wet_progress *p) {
    const double gain =
        (fmod(p->record.swings, 2) == 0 ? -1 : 1) * log(p->width / p->extreme_width);
    p->record.swings += gain < -SWING && p->extreme_width > 0;
    if (gain < -SWING || gain > 0)
        p->extreme_width = p->width;
}

/* The energy that a snap can draw on. */
static double potential_of(const gouge_wet_record *r) {
    return r->stored + r->fluid_work - r->normal_work;
}

static void watch_zone(gouge_wet *wet, const wet_attempt *a, const wet_extremes *x) {
    const wet_zone *zone = &wet->zones[ZONE_LAYER];
    wet_progress *p = &wet->progress;
    gouge_wet_record *r = &p->record;
    r->most_cells = fmax(r->most_cells, wet_halves(wet) * zone->count);
    const block_point fastest = wet_point(zone, x->fastest);
    p->fastest_rate = wet_now(zone, x->fastest, AT_RELAXATION) > 0 ? x->rate : 0;
    p->fastest_is_euler = bdf_shift_at(&wet->model, &fastest, 1) == 0;
    if (!slips(a, x) || !(x->rate > 0))
        return;
    p->width = x->moving / x->rate;
    if (p->stage == 0 && wet->options.stages->count == 1 && !wet_is_free(wet) &&
        p->stage_distance > 4 * fabs(r->layer.first_yield) * wet->options.layer.height)
        watch_swings(p);
    p->resolution = p->width / wet_kept(zone, x->fastest, KEPT_LENGTH);
    /* The creep that a faster stage leaves behind is no slip zone. */
    if (x->moving < SNAP_SPEED * fabs(a->velocity) || x->moving > wet->top_speed) {
        r->last_width = p->width;
        r->least_width = fmin(r->least_width, p->width);
        r->least_resolution = fmin(r->least_resolution, p->resolution);
    }
    if (x->moving > SNAP_SPEED * fmax(wet->top_speed, wet_is_free(wet) ? fabs(a->velocity) : 0)) {
        r->snap = fmin(r->snap, r->distance);
        const gouge_wet_record *before = &wet->before.record;
        const double released = potential_of(before) - potential_of(r);
        r->layer.released += released;
        r->viscous +=
            released + r->work - before->work - wet_dissipation(r) + wet_dissipation(before);
    }
    const bool twins = !wet->options.whole &&
                       fabs(wet_now(zone, 0, AT_RATE)) < GOUGE_TWIN_RATE * x->rate &&
                       p->width < GOUGE_TWIN_WIDTH * wet->options.layer.height;
    p->twin_shear = twins ? p->twin_shear + x->rate * a->seconds : 0;
    if (p->twin_shear > GOUGE_TWIN_SHEAR)
        r->twin_bands = fmin(r->twin_bands, r->distance);
}

void gouge_wet_account(gouge_wet *wet, const wet_attempt *a, const wet_extremes *x) {
    wet_progress *p = &wet->progress;
    gouge_wet_record *r = &p->record;
    add_energies(wet, a);
    add_walls(wet, a);
    gouge_wet_move_walls(wet, a);
    p->last_tau11_change = a->stress[0] - p->tau11;
    p->last_tau21_change = a->stress[1] - p->tau21;
    p->tau11 = a->stress[0];
    p->tau21 = a->stress[1];
    p->largest_stress = fmax(p->largest_stress, fabs(p->tau11) + fabs(p->tau21));
    p->last_seconds = a->seconds;
    p->pressure_size = x->pressure;
    p->warming_size = x->warming;
    p->least_effective = x->effective;
    p->stage_time += a->seconds;
    r->time += a->seconds;
    const bool held = wet_stage(wet)->drive == GOUGE_DRIVE_SPRING && a->travel == 0 && !p->in_event;
    gouge_layer_note_crest(&r->layer, r->distance, r->work, p->tau21,
                           a->slip * p->tau21 > 0 && !held);
    gouge_checks_add(&r->layer.checks, x->most, x->most[MOST_BREAKAGE] >= wet->model.most_breakage,
                     x->residual, r->layer.load);
    check_cells(wet);
    watch_crushing(wet);
    watch_heights(wet);
    p->yield = x->most[MOST_YIELD];
    gouge_wet_watch_friction(wet, a);
    gouge_wet_watch_injection(wet, a, x);
    watch_constants(wet, a, x);
    watch_zone(wet, a, x);
    gouge_wet_watch_events(wet, a, x);
}
