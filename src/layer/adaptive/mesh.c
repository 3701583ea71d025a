/* Creating the solver, with its first mesh and its imperfection. */
#include "base/random.h"
#include "layer/adaptive/cells.h"

#include <stdlib.h>

/* At the default tolerance: the least number of cells across the layer, and within the width of the
 * imperfection; and how fast cells grow with the distance from that and from a wall. */
#define CELLS_ACROSS 32.0
#define CELLS_IN_IMPERFECTION 4.0
#define GROWTH_FROM_IMPERFECTION 0.12
#define GROWTH_FROM_WALL 0.4
/* In the rock, cells grow by this share. They start at this share of the distance that the slower
 * of fluid and heat diffuses in the shortest time that matters, and end at this many times the
 * furthest. */
#define ROCK_GROWTH 0.7
#define ROCK_FIRST 0.1
#define ROCK_REACH 6.0
#define SHORTEST_SHARE 1e-3 /* of the shortest stage */
/* A slip event, or a caller's steps, count as a stage this short; and the steps may last so long.
 */
#define EVENT_SECONDS 1e-2
#define STEPPED_SECONDS 1e12

double gouge_wet_coarsest(const gouge_wet *wet, double x) {
    const gouge_wet_options *o = &wet->options;
    const gouge_layer_options *l = &o->layer;
    const double away = o->imperfection_seed
                            ? 0
                            : fmax(0, fabs(x - o->imperfection_position) - l->imperfection_width);
    const double inner = wet->coarseness * fmin(l->height / CELLS_ACROSS,
                                                l->imperfection_width / CELLS_IN_IMPERFECTION +
                                                    GROWTH_FROM_IMPERFECTION * away);
    const double wall = fmax(l->wall_element, 0.1) * wet->model.given.d_max +
                        wet->coarseness * GROWTH_FROM_WALL * fmax(0, 0.5 * l->height - fabs(x));
    return fmax(l->free_walls ? inner : fmin(inner, wall),
                o->imperfection_seed ? 2 * l->height / WET_MOST_CELLS : 1e-7 * l->height);
}

/* The relative dip of E_c. A random one has a value every width, and blends them smoothly. */
static double dip_at(const gouge_wet_options *o, double x) {
    const double position = (x - o->imperfection_position) / o->layer.imperfection_width;
    if (!o->imperfection_seed)
        return o->layer.imperfection * exp(-position * position);
    const double blend = 0.5 - 0.5 * cos(GOUGE_PI * (position - floor(position)));
    double dip = 0;
    for (int i = 0; i < 2; i++) {
        const double knot = floor(position) + i;
        uint64_t state = gouge_checksum(o->imperfection_seed, &knot, sizeof knot);
        dip += (i ? blend : 1 - blend) * gouge_random_uniform(&state);
    }
    return o->layer.imperfection * dip;
}

void gouge_wet_zone_settle(gouge_wet *wet, wet_zone *zone) {
    double edge = wet->options.whole ? -0.5 * wet->options.layer.height : 0, x = edge;
    for (int i = 0; i < GOUGE_BLOCK * wet_blocks(zone); i++) {
        wet_block *b = wet_block_of(zone, i);
        const int place = i % GOUGE_BLOCK;
        for (int row = 0; i >= zone->count && row < zone->kept_rows; row++)
            b->kept[row][place] = b->kept[row][place - 1];
        if (i < zone->count) {
            x = edge + 0.5 * b->kept[KEPT_LENGTH][place];
            edge += b->kept[KEPT_LENGTH][place];
        }
        b->x[place] = x;
        b->over_energy[place] = 1 / (wet->breakage_energy * (1 - dip_at(&wet->options, x)));
    }
    for (int i = 0; i < zone->count; i += GOUGE_BLOCK) {
        wet_block *b = wet_block_of(zone, i);
        memcpy(b->now, b->kept + KEPT_STATE, sizeof b->now);
        memset(b->step, 0, sizeof b->step);
    }
}

static void add_cell(gouge_wet *wet, wet_zone *zone, double length) {
    const block_point p = wet_point(zone, zone->count++);
    gouge_block_pack(&wet->model, STRAIN_LAYER, wet->start, &p);
    p.old[AT_DENSITY][p.place] = p.old[AT_PERMEABILITY][p.place] = 1;
    p.old[AT_ENERGY][p.place] = gouge_state_energy(&wet->model, wet->start);
    p.old[KEPT_LENGTH][p.place] = length;
}

/* Walks up the layer in eighths of a cell, and returns how many cells it passed. With `each` above
 * zero, lays a cell whenever it has passed so many. */
static double walk(gouge_wet *wet, double each) {
    const double top = 0.5 * wet->options.layer.height;
    wet_zone *zone = &wet->zones[ZONE_LAYER];
    double x = wet->options.whole ? -top : 0, edge = x, passed = 0;
    while (x < top) {
        const double stride = fmin(top - x, gouge_wet_coarsest(wet, x) / 8),
                     gain = stride / gouge_wet_coarsest(wet, x + 0.5 * stride);
        const double missing = each * (zone->count + 1) - passed;
        if (each > 0 && missing <= gain && x + stride < top) {
            add_cell(wet, zone, x + stride * missing / gain - edge);
            edge = x + stride * missing / gain;
        }
        passed += gain;
        x = stride == top - x ? top : x + stride;
    }
    if (each > 0)
        add_cell(wet, zone, top - edge);
    return passed;
}

static void build_rock(gouge_wet *wet, wet_zone *zone, int side) {
    const gouge_wet_options *o = &wet->options;
    zone->wet = o->fluid.on && o->fluid_walls[side] == GOUGE_WALL_ROCK;
    zone->hot = o->heat.on && o->heat.walls[side] == GOUGE_WALL_ROCK;
    if (!zone->wet && !zone->hot)
        return;
    double total = o->stepped ? STEPPED_SECONDS : 0, shortest = INFINITY;
    for (int i = 0; i < o->stage_count; i++) {
        total += o->stages[i].duration;
        shortest = fmin(shortest, o->stages[i].duration);
        if (o->stepped || o->stages[i].drive != GOUGE_DRIVE_RIGID)
            shortest = fmin(shortest, EVENT_SECONDS);
    }
    const double hydraulic = zone->wet ? gouge_wet_balanced(wet).rock_diffusivity : NAN,
                 thermal = zone->hot ? o->heat.conductivity / o->heat.capacity : NAN;
    const double first =
        ROCK_FIRST * wet->coarseness * sqrt(fmin(hydraulic, thermal) * SHORTEST_SHARE * shortest);
    const double span = ROCK_REACH * sqrt(fmax(hydraulic, thermal) * total) / first;
    const double growth =
        fmax(1 + ROCK_GROWTH * fmin(1, wet->coarseness), pow(span, 1.0 / (WET_MOST_ROCK - 1)));
    /* Centres that lie the geometric mean of two lengths apart cancel the error of the growth. */
    zone->reach = sqrt(growth) / (1 + growth);
    const int count = (int)fmin(WET_MOST_ROCK, ceil(log(1 + span * (growth - 1)) / log(growth)));
    for (int i = 0; i < count; i++)
        add_cell(wet, zone, first * pow(growth, side == GOUGE_TOP ? i : count - 1 - i));
    gouge_wet_zone_settle(wet, zone);
}

static void start_progress(gouge_wet *wet) {
    const double *start = wet->start;
    wet->progress = (wet_progress){
        .record = {.layer = gouge_layer_record_start(start), GOUGE_WET_RECORD(GOUGE_REAL_START)},
        GOUGE_STARTS(WET_PROGRESS)};
    wet->progress.tau11 = wet->progress.least_effective = wet->progress.largest_stress =
        start[GOUGE_TAU];
    wet->progress.width = wet->options.layer.height;
    wet->progress.drive = wet->options.pieces[0].velocity[0];
    wet->progress.velocity = wet_is_free(wet) ? 0 : wet->progress.drive;
    wet->before = wet->progress;
}

gouge_wet *gouge_wet_create(const gouge_model *model, const double *start,
                            const gouge_wet_options *o) {
    gouge_wet *wet = calloc(1, gouge_wet_size(model));
    if (!wet)
        return NULL;
    *wet = (gouge_wet){
        .model = *model,
        .options = *o,
        .first_porosity = 1 - start[GOUGE_PHI],
        .first_fineness = gouge_fineness(model, start[GOUGE_BREAKAGE]),
        .breakage_energy = gouge_layer_breakage_energy(model, start, o->layer.imperfection),
        .coarseness = sqrt(o->layer.tolerance / GOUGE_LAYER_TOLERANCE),
        .own.stage = {
            .count = 1, .hold_stress = o->stages->hold_stress, .duration = 1, .loaded = true}};
    memcpy(wet->start, start, sizeof wet->start);
    gouge_fluid_start(&wet->options.fluid, o->heat.temperature);
    wet->zones[ZONE_LAYER] = (wet_zone){.wet = o->fluid.on, .hot = o->heat.on, .reach = 0.5};
    gouge_wet_lay_out(wet);
    for (int i = 0; !o->stepped && i < o->stage_count; i++)
        wet->top_speed = fmax(wet->top_speed, wet_stage_speed(wet, &o->stages[i]));
    start_progress(wet);
    const double cells = o->uniform ? 0 : walk(wet, 0);
    if (o->uniform)
        add_cell(wet, &wet->zones[ZONE_LAYER], o->layer.height / wet_halves(wet));
    else
        walk(wet, cells / fmin(ceil(cells), 0.75 * WET_MOST_CELLS) * (1 + 1e-9));
    gouge_wet_zone_settle(wet, &wet->zones[ZONE_LAYER]);
    build_rock(wet, &wet->zones[ZONE_ABOVE], GOUGE_TOP);
    if (o->whole)
        build_rock(wet, &wet->zones[ZONE_BELOW], GOUGE_BOTTOM);
    return wet;
}

gouge_wet_view gouge_wet_view_of(const gouge_wet *wet) {
    return (gouge_wet_view){&wet->model,
                            &wet->progress.record,
                            wet->fields,
                            (wet->options.whole ? 2 : 1) * WET_POINTS_IN_HALF,
                            wet->cause,
                            wet->progress.tau21,
                            wet->options.stages->hold_stress};
}
