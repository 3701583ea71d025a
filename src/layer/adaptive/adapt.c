/* The mesh follows the solution: cells are halved where a field curves, and joined where none does.
 * Both keep the integral of every stored quantity, and so the fluid and the heat. This is
 * equidistribution of the interpolation error (de Boor 1973), with the limited linear prolongation
 * and the averaging of adaptive finite volumes (Berger and Colella 1989). */
#include "layer/adaptive/cells.h"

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
/* The cell on a wall is kept whole, as in the dry layer, unless it takes this share of the slip. */
#define WALL_SHARE 0.1
/* Once the wall has slowed, the mere relaxation of that cell is such a share. It must then have
 * sheared by this much too. */
#define WALL_SHEAR 0.05
enum { STEPS_BETWEEN_JOINS = 40, UNJUDGED_STEPS = 2, RINGING_STEPS = 30 };
/* With so many cells in its width, a slip zone can wait for more. */
#define SAFE_RESOLUTION 14

typedef enum { KEEP, SPLIT, JOIN /* with the next */, JOINED } change;
typedef struct {
    gouge_wet *wet;
    wet_zone *zone;
    float curving[WET_MOST_CELLS];      /* |f''| over its scale and MOST_CURVING, 1/mm^2 */
    unsigned char plan[WET_MOST_CELLS]; /* a change */
} remesh;

static double length_of(const remesh *r, int i) {
    return wet_kept(r->zone, i, KEPT_LENGTH);
}

/* The kept row of a variable. */
static int row_of(const remesh *r, block_part part, int v) {
    const block_point first = wet_point(r->zone, 0);
    return (int)((block_variable(&r->wet->model, &first, part, v) - *first.old) / GOUGE_BLOCK);
}

static void find_curving(remesh *r) {
    const gouge_wet *wet = r->wet;
    const wet_progress *p = &wet->progress;
    const wet_zone *zone = r->zone;
    double rate = wet_speed(wet) / wet->options.layer.height;
    for (int i = 0; i < zone->count; i++)
        rate = lane_max(fabs(wet_kept(zone, i, AT_RATE)), rate);
    int rows[4 + GOUGE_VARIABLE_COUNT] = {AT_RATE, AT_PRESSURE, AT_WARMING, AT_REACTED}, count = 4;
    double weights[GOUGE_COUNT(rows)] = {1 / rate, 1 / wet_pressure_scale(wet, p->pressure_size),
                                         1 / wet_warming_scale(wet, p->warming_size), 1};
    const int age = wet->model.ages ? row_of(r, PART_OLD, VARIABLE_AGE) : -1;
    GOUGE_EACH_VARIABLE(&wet->model, v, VARIABLE_BREAKAGE) {
        rows[count] = row_of(r, PART_OLD, v);
        weights[count++] = gouge_variable_of(&wet->model, v).weight;
    }
    const double limit = MOST_CURVING * wet->coarseness * wet->coarseness;
    /* Below the first cell of a half layer lies its mirror image. */
    double below[GOUGE_COUNT(rows)] = {0}, last_spacing = length_of(r, 0);
    for (int i = 0; i + 1 < zone->count; i++) {
        const double spacing = wet_x(zone, i + 1) - wet_x(zone, i), over_spacing = 1 / spacing;
        double most = 0;
        for (int f = 0; f < count; f++) {
            const double lower = wet_kept(zone, i, rows[f]), upper = wet_kept(zone, i + 1, rows[f]);
            const double slope =
                weights[f] * (rows[f] == age ? log(upper / lower) : upper - lower) * over_spacing;
            most = lane_max(fabs(slope - below[f]), most);
            below[f] = slope;
        }
        r->curving[i] = (float)(2 * most / ((spacing + last_spacing) * limit));
        last_spacing = spacing;
    }
    r->curving[zone->count - 1] = r->curving[zone->count - 2];
    if (wet->options.whole)
        r->curving[0] = r->curving[1];
}

/* Whether a cell takes WALL_SHARE of the wall's speed, and of another. */
static bool takes_slip(const gouge_wet *wet, int i, double speed) {
    const wet_zone *zone = &wet->zones[ZONE_LAYER];
    return wet->progress.velocity != 0 &&
           fabs(wet_kept(zone, i, AT_RATE)) * wet_kept(zone, i, KEPT_LENGTH) >
               WALL_SHARE * fmax(fabs(wet->progress.velocity), speed);
}

static void watch_walls(gouge_wet *wet) {
    const wet_zone *zone = &wet->zones[ZONE_LAYER];
    wet_progress *p = &wet->progress;
    double rate = 0;
    for (int i = wet->options.whole ? 0 : zone->count - 1; i < zone->count; i += zone->count - 1)
        if (takes_slip(wet, i, 0))
            rate = fmax(rate, fabs(wet_kept(zone, i, AT_RATE)));
    p->wall_shear = rate > 0 ? p->wall_shear + rate * p->last_seconds : 0;
}

static bool may_split(const remesh *r, int i) {
    const gouge_wet *wet = r->wet;
    const gouge_layer_options *o = &wet->options.layer;
    const double length = length_of(r, i), d_max = wet->model.given.d_max;
    const bool wall = !o->free_walls && (i == r->zone->count - 1 || (i == 0 && wet->options.whole));
    if (wall && length < 2 * fmin(o->wall_element * d_max, o->height / 20))
        return takes_slip(wet, i, wet->progress.wall_shear > WALL_SHEAR ? 0 : wet->top_speed);
    return length >
           wet->coarseness * fmin(LEAST_OF_WIDTH * wet->progress.width, LEAST_OF_GRAIN * d_max);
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
            length <= gouge_wet_coarsest(r->wet, wet_x(r->zone, i))) {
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
    const wet_zone *zone = r->zone;
    const int below = i ? i - 1 : i, above = i + 1 < zone->count ? i + 1 : i;
    const bool mirrored = i == 0 && !r->wet->options.whole;
    const double down = mirrored ? length_of(r, 0) : wet_x(zone, i) - wet_x(zone, below),
                 up = wet_x(zone, above) - wet_x(zone, i);
    /* The slope of the parabola through three centres, times a quarter of the cell. */
    const double by_below = down > 0 ? (up > 0 ? up / (up + down) : 1) / down : 0,
                 by_above = up > 0 ? (down > 0 ? down / (up + down) : 1) / up : 0;
    double scale = 0.25 * length_of(r, i);
    for (int row = 0; row < r->zone->kept_rows; row++) {
        const double value = lower[row] = wet_kept(zone, i, row);
        const bool odd =
            mirrored && (row == AT_Z31 || row == AT_MU31 || row == KEPT_CHANGE + AT_Z31 - AT_CHI ||
                         row == KEPT_FLOW + AT_Z31 - AT_BREAKAGE);
        upper[row] = by_below * (value - (odd ? -1 : 1) * wet_kept(zone, below, row)) +
                     by_above * (wet_kept(zone, above, row) - value);
    }
    /* What cannot leave its range flattens all of them. */
    const double room[][2] = {{fmin(lower[AT_BREAKAGE] - r->wet->start[GOUGE_BREAKAGE],
                                    r->wet->model.most_breakage - lower[AT_BREAKAGE]),
                               upper[AT_BREAKAGE]},
                              {0.5 * fabs(lower[AT_VOLUME]), upper[AT_VOLUME]}};
    for (int k = 0; k < GOUGE_COUNT(room); k++)
        if (scale * fabs(room[k][1]) > room[k][0] + 1e-12)
            scale = fmax(0, room[k][0]) / fabs(room[k][1]);
    /* Others flatten only themselves. */
    double most[WET_MOST_KEPT];
    lanes_fill(most, WET_MOST_KEPT, INFINITY);
    most[AT_REACTED] = fmin(lower[AT_REACTED], 1 - lower[AT_REACTED]);
    most[AT_PERMEABILITY] = 0.9 * lower[AT_PERMEABILITY];
    most[AT_Q2] = 0.9 * lower[AT_Q2];
    GOUGE_EACH_VARIABLE(&r->wet->model, v, VARIABLE_BREAKAGE) {
        const gouge_variable own = gouge_variable_of(&r->wet->model, v);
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
    for (int k = 0; k < WET_EDGE; k++) {
        const int low = KEPT_STEP + STEP_LOWER + k, high = KEPT_STEP + STEP_UPPER + k;
        lower[low] = wet_kept(zone, i, low);
        upper[high] = wet_kept(zone, i, high);
        lower[high] = upper[low] = 0.5 * (lower[low] + upper[high]);
    }
    lower[KEPT_LENGTH] = upper[KEPT_LENGTH] = 0.5 * length_of(r, i);
}

/* Of the cells from `first` to `last`, which may be the same. */
static void join(const remesh *r, int first, int last, double *cell) {
    const double share =
        first == last ? 0 : length_of(r, last) / (length_of(r, first) + length_of(r, last));
    for (int row = 0; row < r->zone->kept_rows; row++)
        cell[row] = wet_kept(r->zone, first, row) +
                    share * (wet_kept(r->zone, last, row) - wet_kept(r->zone, first, row));
    for (int k = 0; k < WET_EDGE; k++) {
        cell[KEPT_STEP + STEP_LOWER + k] = wet_kept(r->zone, first, KEPT_STEP + STEP_LOWER + k);
        cell[KEPT_STEP + STEP_UPPER + k] = wet_kept(r->zone, last, KEPT_STEP + STEP_UPPER + k);
    }
    cell[KEPT_LENGTH] = length_of(r, first) + (first == last ? 0 : length_of(r, last));
}

static void rebuild(remesh *r) {
    double(*cells)[WET_MOST_KEPT] = (void *)r->wet->spare;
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
            wet_block_of(r->zone, i)->kept[row][i % GOUGE_BLOCK] = cells[i][row];
    gouge_wet_zone_settle(r->wet, r->zone);
}

void gouge_wet_adapt(gouge_wet *wet) {
    wet_progress *p = &wet->progress;
    if (wet->options.uniform)
        return;
    watch_walls(wet);
    p->since_join++;
    /* Without a rate law the jolt of a change rings on in the rates, and calls for the next. */
    const bool rings =
        wet->model.given.rate_sensitivity == 0 && p->resolution * wet->coarseness > SAFE_RESOLUTION;
    if (++p->since_remesh <= (rings ? RINGING_STEPS : UNJUDGED_STEPS + 1))
        return;
    remesh r = {.wet = wet, .zone = &wet->zones[ZONE_LAYER]};
    find_curving(&r);
    int added = plan_splits(&r);
    if (r.zone->count + added > WET_MOST_CELLS) {
        p->record.crowded = fmin(p->record.crowded, p->record.distance);
        memset(r.plan, KEEP, sizeof r.plan);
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
