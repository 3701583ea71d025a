/* Creating the solver, with its first mesh and its imperfection. */
#include "base/random.h"
#include "layer/cells.h"

#include <stdlib.h>

/* At the default tolerance: the least number of cells across the layer, and within the width of the
 * imperfection; and how fast cells grow with the distance from that and from a wall. */
#define CELLS_ACROSS 32.0
#define CELLS_IN_IMPERFECTION 4.0
/* Likewise in the width of a band, which may form anywhere, unless that would take over so many. */
#define CELLS_IN_BAND 8.0
#define MOST_FAR 1000.0
/* The zone that yields first can be as narrow as a grain, which is about this share of a band. */
#define FIRST_ZONE 0.06
#define GROWTH_FROM_IMPERFECTION 0.12
#define GROWTH_FROM_WALL 0.4
#define WALL_CELL 0.25 /* of d_max */
/* Without a rate or diffusion to damp them, errors of the mesh last. Cells are then this much
 * shorter; and with a peak, whose bands have sharp edges, this much. */
#define UNDAMPED_SPACING 0.5
#define PEAK_SPACING 0.25
/* A mesh that is chosen has room for so many cells. A frame has these points in half a layer, and
 * in a plain one at least so many in the width of its band. */
enum { MOST_CELLS = 4000, LEAST_POINTS = 128, MOST_POINTS = 1024, POINTS_IN_BAND = 16 };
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

double gouge_layer_coarsest(const gouge_layer *layer, double x) {
    const gouge_layer_options *o = &layer->options;
    if (o->elements)
        return 0.5 * o->height / o->elements * (1 + 1e-9);
    const double band = o->band_width > 0 ? o->band_width : INFINITY,
                 dip = isnan(layer->progress.record.onset_load)
                           ? fmin(o->imperfection_width, FIRST_ZONE * band)
                           : o->imperfection_width,
                 beyond =
                     o->imperfection_seed ? 0 : fmax(0, fabs(x - o->imperfection_position) - dip);
    const double inner =
        layer->spacing *
        fmin(fmin(o->height / CELLS_ACROSS, fmax(band / CELLS_IN_BAND, o->height / MOST_FAR)),
             (o->imperfection_seed ? o->imperfection_width : dip) / CELLS_IN_IMPERFECTION +
                 GROWTH_FROM_IMPERFECTION * beyond);
    const double wall =
        layer->spacing * (WALL_CELL * layer->model.given.d_max +
                          GROWTH_FROM_WALL * fmax(0, 0.5 * o->height - o->wall_cell - fabs(x)));
    return fmax(o->free_walls ? inner : fmin(inner, wall),
                o->imperfection_seed ? 2 * o->height / layer->most_cells : 1e-7 * o->height);
}

/* E_c away from an imperfection of this depth. A sample that starts on its yield surface would lie
 * outside it at the imperfection, so the rest is then made stronger instead. */
static double breakage_energy(const gouge_model *model, const double *start, double dip) {
    const double given = model->given.critical_breakage_energy;
    double state[GOUGE_STATE_SIZE], low = given, high = given / (1 - dip);
    for (int i = 0; i < 50 && low < high; i++) {
        const double trial = i ? 0.5 * (low + high) : given;
        const gouge_model weakest = gouge_model_with_energy(model, trial * (1 - dip));
        memcpy(state, start, sizeof state);
        if (gouge_state_refresh(&weakest, state) > 1)
            low = trial;
        else
            high = trial;
    }
    return high;
}

/* The relative dip of E_c. A random one has a value every width, and blends them smoothly. */
static double dip_at(const gouge_layer_options *o, double x) {
    const double position = (x - o->imperfection_position) / o->imperfection_width;
    if (!o->imperfection_seed)
        return o->imperfection * exp(-position * position);
    const double blend = 0.5 - 0.5 * cos(GOUGE_PI * (position - floor(position)));
    double dip = 0;
    for (int i = 0; i < 2; i++) {
        const double knot = floor(position) + i;
        uint64_t state = gouge_checksum(o->imperfection_seed, &knot, sizeof knot);
        dip += (i ? blend : 1 - blend) * gouge_random_uniform(&state);
    }
    return o->imperfection * dip;
}

void gouge_layer_zone_settle(gouge_layer *layer, layer_zone *zone) {
    double edge = layer->options.whole ? -0.5 * layer->options.height : 0, x = edge;
    for (int i = 0; i < GOUGE_BLOCK * layer_blocks(zone); i++) {
        layer_block *b = layer_block_of(zone, i);
        const int place = i % GOUGE_BLOCK;
        for (int row = 0; i >= zone->count && row < zone->kept_rows; row++)
            b->kept[row][place] = b->kept[row][place - 1];
        if (i < zone->count) {
            x = edge + 0.5 * b->kept[KEPT_LENGTH][place];
            edge += b->kept[KEPT_LENGTH][place];
        }
        b->x[place] = x;
        b->weight[place] = i < zone->count ? layer_halves(layer) * b->kept[KEPT_LENGTH][place] : 0;
        /* The cell at the imperfection has all of its depth, and so yields first at the right load.
         */
        const double centre = layer->options.imperfection_position,
                     at = fabs(x - centre) < 0.501 * b->kept[KEPT_LENGTH][place] &&
                                  !layer->options.imperfection_seed
                              ? centre
                              : x;
        b->over_energy[place] = 1 / (layer->breakage_energy * (1 - dip_at(&layer->options, at)));
    }
    for (int i = 0; i < zone->count; i += GOUGE_BLOCK) {
        layer_block *b = layer_block_of(zone, i);
        memcpy(b->now, b->kept, sizeof b->now);
        memset(b->step, 0, sizeof b->step);
    }
}

static void add_cell(gouge_layer *layer, layer_zone *zone, double length) {
    const block_point p = layer_point(zone, zone->count++);
    gouge_block_pack(&layer->model, LAYER_STORED, layer->start, &p);
    p.old[AT_DENSITY][p.place] = 1;
    p.old[AT_ENERGY][p.place] = layer->first_energy;
    p.old[KEPT_LENGTH][p.place] = length;
}

/* Walks up the layer to `top` in eighths of a cell, and returns how many cells it passed. With
 * `each` above zero, lays a cell whenever it has passed so many. */
static double walk(gouge_layer *layer, double top, double each) {
    layer_zone *zone = &layer->zones[ZONE_LAYER];
    const int first = zone->count;
    double x = layer->options.whole ? -top : 0, edge = x, passed = 0;
    while (x < top) {
        const double stride = fmin(top - x, gouge_layer_coarsest(layer, x) / 8),
                     gain = stride / gouge_layer_coarsest(layer, x + 0.5 * stride);
        const double missing = each * (zone->count - first + 1) - passed;
        if (each > 0 && missing <= gain && x + stride < top) {
            add_cell(layer, zone, x + stride * missing / gain - edge);
            edge = x + stride * missing / gain;
        }
        passed += gain;
        x = stride == top - x ? top : x + stride;
    }
    if (each > 0)
        add_cell(layer, zone, top - edge);
    return passed;
}

/* Softening in curvature has no length, and the limit on the thinnest zone lets it go on at the
 * mean rate. A finer cell on a fixed wall would so become a hinge, and crush without bound. */
static void build_layer(gouge_layer *layer, int equal) {
    const gouge_layer_options *o = &layer->options;
    layer_zone *zone = &layer->zones[ZONE_LAYER];
    const int sides = o->whole ? 2 : 1,
              walls = o->wall_cell > gouge_layer_coarsest(layer, 0.5 * o->height) * (equal > 0)
                          ? sides
                          : 0;
    const double top = 0.5 * o->height - (walls ? o->wall_cell : 0);
    if (walls == 2)
        add_cell(layer, zone, o->wall_cell);
    for (int i = walls; i < equal; i++)
        add_cell(layer, zone, sides * top / (equal - walls));
    if (!equal) {
        const double cells = walk(layer, top, 0);
        walk(layer, top, cells / fmin(ceil(cells), 0.75 * layer->most_cells) * (1 + 1e-9));
    }
    if (walls)
        add_cell(layer, zone, o->wall_cell);
}

static void build_rock(gouge_layer *layer, layer_zone *zone, int side) {
    const gouge_layer_options *o = &layer->options;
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
    const double hydraulic = zone->wet ? gouge_layer_balanced(layer).rock_diffusivity : NAN,
                 thermal = zone->hot ? o->heat.conductivity / o->heat.capacity : NAN;
    const double first =
        ROCK_FIRST * layer->spacing * sqrt(fmin(hydraulic, thermal) * SHORTEST_SHARE * shortest);
    const double span = ROCK_REACH * sqrt(fmax(hydraulic, thermal) * total) / first;
    const double growth =
        fmax(1 + ROCK_GROWTH * fmin(1, layer->spacing), pow(span, 1.0 / (LAYER_MOST_ROCK - 1)));
    /* Centres that lie the geometric mean of two lengths apart cancel the error of the growth. */
    zone->reach = sqrt(growth) / (1 + growth);
    const int count = (int)fmin(LAYER_MOST_ROCK, ceil(log(1 + span * (growth - 1)) / log(growth)));
    for (int i = 0; i < count; i++)
        add_cell(layer, zone, first * pow(growth, side == GOUGE_TOP ? i : count - 1 - i));
    gouge_layer_zone_settle(layer, zone);
}

static void start_progress(gouge_layer *layer) {
    const double *start = layer->start;
    layer->progress = (layer_progress){.record = {.checks = gouge_checks_start(start[GOUGE_CHI]),
                                                  GOUGE_STARTS(GOUGE_LAYER_RECORD)},
                                       GOUGE_STARTS(LAYER_PROGRESS)};
    layer->progress.tau11 = layer->progress.least_effective = layer->progress.largest_stress =
        start[GOUGE_TAU];
    layer->progress.width = layer->options.height;
    layer->progress.drive = layer->options.pieces[0].velocity[0];
    layer->progress.velocity = layer_is_free(layer) ? 0 : layer->progress.drive;
    layer->before = layer->progress;
}

gouge_layer *gouge_layer_create(const gouge_model *model, const double *start,
                                const gouge_layer_options *o) {
    const int sides = o->whole ? 2 : 1, equal = o->uniform ? 1 : sides * o->elements;
    const double coarseness = sqrt(o->tolerance / GOUGE_LAYER_TOLERANCE),
                 refinement = o->refinement > 0 ? o->refinement : 1,
                 in_bands =
                     o->band_width > 0 ? POINTS_IN_BAND * 0.5 * o->height / o->band_width : 0;
    gouge_layer *layer = gouge_layer_allocate(&(gouge_layer){
        .model = *model,
        .options = *o,
        .first_porosity = 1 - start[GOUGE_PHI],
        .first_fineness = gouge_fineness(model, start[GOUGE_BREAKAGE]),
        .first_energy = gouge_state_energy(model, start),
        .breakage_energy = breakage_energy(model, start, o->imperfection),
        .coarseness = coarseness,
        .spacing =
            coarseness / refinement *
            (model->peaks ? PEAK_SPACING : (gouge_layer_is_timed(model, o) ? 1 : UNDAMPED_SPACING)),
        .moduli = gouge_state_moduli(model, start),
        .most_cells = equal + (o->uniform ? 0 : (int)(MOST_CELLS * fmax(1, refinement))),
        .points = o->elements
                      ? equal
                      : sides * (int)(refinement * fmin(MOST_POINTS, fmax(LEAST_POINTS, in_bands))),
        .zones[ZONE_LAYER] = {.wet = o->fluid.on, .hot = o->heat.on, .reach = 0.5},
        .own.stage =
            {.count = 1, .hold_stress = o->stages->hold_stress, .duration = 1, .loaded = true},
        .failure.x = NAN});
    if (!layer)
        return NULL;
    memcpy(layer->start, start, sizeof layer->start);
    gouge_fluid_start(&layer->options.fluid, o->heat.temperature);
    for (int i = 0; !o->stepped && i < o->stage_count; i++)
        layer->top_speed = fmax(layer->top_speed, layer_stage_speed(layer, &o->stages[i]));
    start_progress(layer);
    build_layer(layer, equal);
    gouge_layer_zone_settle(layer, &layer->zones[ZONE_LAYER]);
    build_rock(layer, &layer->zones[ZONE_ABOVE], GOUGE_TOP);
    if (o->whole)
        build_rock(layer, &layer->zones[ZONE_BELOW], GOUGE_BOTTOM);
    return layer;
}

gouge_layer_view gouge_layer_view_of(const gouge_layer *layer) {
    return (gouge_layer_view){&layer->model,         &layer->progress.record,
                              layer->fields,         layer->points,
                              layer->cause,          &layer->failure,
                              layer->progress.tau21, layer->options.stages->hold_stress};
}
