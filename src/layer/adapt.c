/* The mesh follows the solution: cells are halved where a field curves, and joined where none does.
 * Both keep the integral of every stored quantity, and so the fluid and the heat. This is
 * equidistribution of the interpolation error (de Boor 1973), with the limited linear prolongation
 * and the averaging of adaptive finite volumes (Berger and Colella 1989). */
#include "layer/cells.h"

/* At the default tolerance a field may curve by this share of its scale over a cell, h^2 f''. That
 * puts about 20 cells in the width of a slip zone. */
#define MOST_CURVING 0.02
/* Once one cell is past that, those past this share of it are halved too, to keep changes few. */
#define SPLIT_ABOVE 0.5
#define JOIN_BELOW 0.15 /* for the joined cell */
#define MOST_RATIO 2.6  /* of the lengths of neighbours */
/* Kinks and fronts curve without limit, so no cell is halved that is shorter than both these
 * shares, of the slip zone's width and of d_max. */
#define LEAST_OF_WIDTH (1.0 / 40)
#define LEAST_OF_GRAIN (1.0 / 6)
/* While the limit on the thinnest zone acts, and wherever no time enters, it is this share of its
 * length instead. The second is for the layers whose spacing is the coarsest. */
#define LEAST_OF_LIMIT 0.25
#define COARSE_LEAST_OF_LIMIT 0.125
/* A cell that flows so many times as fast as its neighbourhood may be this much shorter still. */
#define CROWDED 1.5
#define FINER_IF_CROWDED 0.5
#define OVERSHOOT 1e-3 /* of B in a half, beyond the neighbours' */
enum { STEPS_BETWEEN_JOINS = 40, UNJUDGED_STEPS = 2, RINGING_STEPS = 30 };
/* With so many cells in its width, a slip zone can wait for more. */
#define SAFE_RESOLUTION 14

typedef enum { KEEP, SPLIT, JOIN /* with the next */, JOINED } change;
typedef struct {
    gouge_layer *layer;
    layer_zone *zone;
    float *curving;      /* |f''| over its scale and MOST_CURVING, 1/mm^2 */
    unsigned char *plan; /* a change */
} remesh;

static double length_of(const remesh *r, int i) {
    return layer_kept(r->zone, i, KEPT_LENGTH);
}

/* The kept row of a variable. */
static int row_of(const remesh *r, block_part part, int v) {
    const block_point first = layer_point(r->zone, 0);
    return (int)((block_variable(&r->layer->model, &first, part, v) - *first.old) / GOUGE_BLOCK);
}

static void find_curving(remesh *r) {
    const gouge_layer *layer = r->layer;
    const layer_progress *p = &layer->progress;
    const layer_zone *zone = r->zone;
    double rate = layer_speed(layer) / layer->options.height;
    for (int i = 0; i < zone->count; i++)
        rate = lane_max(fabs(layer_kept(zone, i, AT_RATE)), rate);
    int rows[4 + GOUGE_VARIABLE_COUNT] = {AT_RATE, AT_PRESSURE, AT_WARMING, AT_REACTED}, count = 4;
    double weights[GOUGE_COUNT(rows)] = {1 / rate,
                                         1 / layer_pressure_scale(layer, p->pressure_size),
                                         1 / layer_warming_scale(layer, p->warming_size), 1};
    const int age = layer->model.ages ? row_of(r, PART_OLD, VARIABLE_AGE) : -1;
    GOUGE_EACH_VARIABLE(&layer->model, v, VARIABLE_BREAKAGE) {
        rows[count] = row_of(r, PART_OLD, v);
        weights[count++] = gouge_variable_of(&layer->model, v).weight;
    }
    const double limit = MOST_CURVING * layer->spacing * layer->spacing;
    /* Below the first cell of a half layer lies its mirror image. */
    double below[GOUGE_COUNT(rows)] = {0}, last_spacing = length_of(r, 0);
    for (int i = 0; i + 1 < zone->count; i++) {
        const double spacing = layer_x(zone, i + 1) - layer_x(zone, i), over_spacing = 1 / spacing;
        double most = 0;
        for (int f = 0; f < count; f++) {
            const double lower = layer_kept(zone, i, rows[f]),
                         upper = layer_kept(zone, i + 1, rows[f]);
            const double slope =
                weights[f] * (rows[f] == age ? log(upper / lower) : upper - lower) * over_spacing;
            most = lane_max(fabs(slope - below[f]), most);
            below[f] = slope;
        }
        r->curving[i] = (float)(2 * most / ((spacing + last_spacing) * limit));
        last_spacing = spacing;
    }
    r->curving[zone->count - 1] = r->curving[zone->count - 2];
    if (layer->options.whole)
        r->curving[0] = r->curving[1];
}

/* Of a cell that may be halved, at the default spacing. */
static double least_length(const gouge_layer *layer, double breakage) {
    const double reach =
        lane_min(layer->options.height, sqrt(gouge_neighbourhood_area(&layer->model, breakage)));
    if (!gouge_layer_is_timed(&layer->model, &layer->options))
        return LEAST_OF_LIMIT * reach;
    if (layer->progress.limited)
        return (layer->model.peaks ? LEAST_OF_LIMIT : COARSE_LEAST_OF_LIMIT) * reach;
    return lane_min(LEAST_OF_WIDTH * lane_max(layer->progress.width, reach),
                    LEAST_OF_GRAIN * layer->model.given.d_max);
}

static bool may_split(const remesh *r, int i) {
    const gouge_layer *layer = r->layer;
    const bool wall = i == r->zone->count - 1 || (i == 0 && layer->options.whole);
    if (wall && length_of(r, i) < 1.99 * layer->options.wall_cell)
        return false;
    const double least = least_length(layer, layer_kept(r->zone, i, AT_BREAKAGE));
    const bool crowded = layer->progress.limited &&
                         layer_kept(r->zone, i, AT_FLOW) >
                             CROWDED * (layer_kept(r->zone, i, AT_AROUND) +
                                        fabs(layer->progress.velocity) / layer->options.height);
    return length_of(r, i) > layer->spacing * least * (crowded ? FINER_IF_CROWDED : 1);
}

/* A cell beside one that curves counts as curving, because fronts move. */
static double need_of(const remesh *r, int i, double length) {
    double curving = r->curving[i];
    for (int j = i - 1; j <= i + 1; j += 2)
        if (j >= 0 && j < r->zone->count)
            curving =
                lane_max(r->curving[j] * lane_min(length_of(r, j) / length_of(r, i), 1), curving);
    return curving * length * length;
}

static double planned_length(const remesh *r, int i) {
    if (i < 0 || i >= r->zone->count)
        return INFINITY;
    return length_of(r, i) * (r->plan[i] == SPLIT ? 0.5 : 1);
}

/* Returns how many cells are to be added. */
static int plan_splits(remesh *r) {
    const int count = r->zone->count;
    bool urgent = false;
    for (int i = 0; i < count && !urgent; i++)
        urgent = r->curving[i] * length_of(r, i) * length_of(r, i) > 1 && may_split(r, i);

    int added = 0;
    /* Up, and then down, so that the grading spreads both ways. */
    for (int turn = 0; urgent && turn < 2 * count; turn++) {
        const int i = turn < count ? turn : 2 * count - 1 - turn;
        const double length = length_of(r, i);
        if (r->plan[i] == KEEP &&
            (need_of(r, i, length) > SPLIT_ABOVE ||
             length > MOST_RATIO * fmin(planned_length(r, i - 1), planned_length(r, i + 1))) &&
            may_split(r, i)) {
            r->plan[i] = SPLIT;
            added++;
        }
    }
    return added;
}

static int plan_joins(remesh *r) {
    int joined = 0;
    for (int i = 0; i + 1 < r->zone->count; i++) {
        const double length = length_of(r, i) + length_of(r, i + 1);
        if (r->plan[i] == KEEP && r->plan[i + 1] == KEEP &&
            fmax(need_of(r, i, length), need_of(r, i + 1, length)) < JOIN_BELOW &&
            length <= MOST_RATIO * fmin(planned_length(r, i - 1), planned_length(r, i + 2)) &&
            length <= gouge_layer_coarsest(r->layer, layer_x(r->zone, i))) {
            r->plan[i] = JOIN;
            r->plan[i + 1] = JOINED;
            joined++;
        }
    }
    return joined;
}

/* Each half takes its value from a line through the cell. All rows share one formula for the slope,
 * so that they stay in step with each other. */
static void split(const remesh *r, int i, double *lower, double *upper) {
    const layer_zone *zone = r->zone;
    const int below = i ? i - 1 : i, above = i + 1 < zone->count ? i + 1 : i;
    const int bent = layer_row(AT_ELASTIC, KAPPA31),
              along = AT_ELASTIC + strain_place(LAYER_STORED, 4);
    const bool mirrored = i == 0 && !r->layer->options.whole;
    const double down = mirrored ? length_of(r, 0) : layer_x(zone, i) - layer_x(zone, below),
                 up = layer_x(zone, above) - layer_x(zone, i);
    /* The slope of the parabola through three centres, times a quarter of the cell. */
    const double by_below = down > 0 ? (up > 0 ? up / (up + down) : 1) / down : 0,
                 by_above = up > 0 ? (down > 0 ? down / (up + down) : 1) / up : 0;
    double scale = 0.25 * length_of(r, i);
    for (int row = 0; row < r->zone->kept_rows; row++) {
        const double value = lower[row] = layer_kept(zone, i, row);
        const bool odd = mirrored && (row == bent || row == bent + LAYER_COMPONENTS ||
                                      row == KEPT_CHANGE + bent - AT_CHI ||
                                      row == KEPT_FLOW + bent - AT_BREAKAGE);
        upper[row] = by_below * (value - (odd ? -1 : 1) * layer_kept(zone, below, row)) +
                     by_above * (layer_kept(zone, above, row) - value);
    }
    /* What cannot leave its range flattens all of them. */
    const double to_below = lower[AT_BREAKAGE] - layer_kept(zone, below, AT_BREAKAGE),
                 to_above = layer_kept(zone, above, AT_BREAKAGE) - lower[AT_BREAKAGE];
    const double room[][2] = {
        {OVERSHOOT + (to_below * to_above > 0 ? fmin(fabs(to_below), fabs(to_above)) : 0),
         upper[AT_BREAKAGE]},
        {fmin(lower[AT_BREAKAGE] - r->layer->start[GOUGE_BREAKAGE],
              r->layer->model.most_breakage - lower[AT_BREAKAGE]),
         upper[AT_BREAKAGE]},
        {0.5 * fabs(lower[AT_ELASTIC] + lower[along] + lower[along + 1]),
         upper[AT_ELASTIC] + upper[along] + upper[along + 1]}};
    for (int k = 0; k < GOUGE_COUNT(room); k++)
        if (scale * fabs(room[k][1]) > room[k][0] + 1e-12)
            scale = fmax(0, room[k][0]) / fabs(room[k][1]);
    /* Others flatten only themselves. */
    double most[LAYER_MOST_KEPT];
    lanes_fill(most, LAYER_MOST_KEPT, INFINITY);
    most[AT_REACTED] = fmin(lower[AT_REACTED], 1 - lower[AT_REACTED]);
    most[AT_AROUND] = 0.9 * fabs(lower[AT_AROUND]);
    most[AT_Q2] = 0.9 * lower[AT_Q2];
    GOUGE_EACH_VARIABLE(&r->layer->model, v, VARIABLE_BREAKAGE) {
        const gouge_variable own = gouge_variable_of(&r->layer->model, v);
        const int value = row_of(r, PART_OLD, v), flow = row_of(r, PART_FLOW, v);
        most[value] = fmin(lower[value] - own.least, own.most - lower[value]);
        if (v == VARIABLE_AGE)
            most[value] = fmin(most[value], 0.5 * lower[value]);
        most[flow] = 0.9 * fabs(lower[flow]);
    }
    for (int row = 0; row < r->zone->kept_rows; row++) {
        const double rise = copysign(fmin(scale * fabs(upper[row]), most[row]), upper[row]);
        upper[row] = lower[row] + rise;
        lower[row] -= rise;
    }
    for (int k = 0; k < LAYER_EDGE; k++) {
        const int low = KEPT_STEP + STEP_LOWER + k, high = KEPT_STEP + STEP_UPPER + k;
        lower[low] = layer_kept(zone, i, low);
        upper[high] = layer_kept(zone, i, high);
        lower[high] = upper[low] = 0.5 * (lower[low] + upper[high]);
    }
    lower[KEPT_LENGTH] = upper[KEPT_LENGTH] = 0.5 * length_of(r, i);
}

/* Of the cells from `first` to `last`, which may be the same. */
static void join(const remesh *r, int first, int last, double *cell) {
    const double share =
        first == last ? 0 : length_of(r, last) / (length_of(r, first) + length_of(r, last));
    for (int row = 0; row < r->zone->kept_rows; row++)
        cell[row] = layer_kept(r->zone, first, row) +
                    share * (layer_kept(r->zone, last, row) - layer_kept(r->zone, first, row));
    for (int k = 0; k < LAYER_EDGE; k++) {
        cell[KEPT_STEP + STEP_LOWER + k] = layer_kept(r->zone, first, KEPT_STEP + STEP_LOWER + k);
        cell[KEPT_STEP + STEP_UPPER + k] = layer_kept(r->zone, last, KEPT_STEP + STEP_UPPER + k);
    }
    cell[KEPT_LENGTH] = length_of(r, first) + (first == last ? 0 : length_of(r, last));
}

static void rebuild(remesh *r) {
    double(*cells)[LAYER_MOST_KEPT] = (void *)r->layer->spare;
    int count = 0;
    for (int i = 0; i < r->zone->count; i++) {
        if (r->plan[i] == SPLIT) {
            split(r, i, cells[count], cells[count + 1]);
            count += 2;
        } else if (r->plan[i] != JOINED) {
            join(r, i, i + (r->plan[i] == JOIN), cells[count++]);
        }
    }
    r->zone->count = count;
    for (int i = 0; i < count; i++)
        for (int row = 0; row < r->zone->kept_rows; row++)
            layer_block_of(r->zone, i)->kept[row][i % GOUGE_BLOCK] = cells[i][row];
    gouge_layer_zone_settle(r->layer, r->zone);
}

void gouge_layer_adapt(gouge_layer *layer) {
    layer_progress *p = &layer->progress;
    const gouge_layer_options *o = &layer->options;
    /* Equal elements are kept for as long as they can have the answer. */
    if (o->uniform ||
        (o->elements && !gouge_layer_is_timed(&layer->model, o) && isnan(p->record.limit)))
        return;
    p->since_join++;
    /* Without a rate law the jolt of a change rings on in the rates, and calls for the next. */
    const bool rings = layer->model.given.rate_sensitivity == 0 &&
                       p->resolution * layer->spacing > SAFE_RESOLUTION;
    if (++p->since_remesh <= (rings ? RINGING_STEPS : UNJUDGED_STEPS + 1))
        return;
    remesh r = {layer, &layer->zones[ZONE_LAYER], layer->curving, layer->plan};
    memset(r.plan, KEEP, (size_t)r.zone->count);
    find_curving(&r);
    int added = plan_splits(&r);
    if (r.zone->count + added > layer->most_cells) {
        p->record.crowded = fmin(p->record.crowded, p->record.distance);
        memset(r.plan, KEEP, (size_t)r.zone->count);
        added = 0;
    }
    /* Joining waits, or the small jolt of each change could undo the last one. */
    const bool joins = p->since_join >= STEPS_BETWEEN_JOINS;
    p->since_join = joins ? 0 : p->since_join;
    const int joined = joins ? plan_joins(&r) : 0;
    if (!added && joined <= r.zone->count / 16)
        return;
    rebuild(&r);
    p->record.remeshes++;
    p->since_remesh = 0;
    p->unjudged = UNJUDGED_STEPS;
}
