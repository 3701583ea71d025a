/* The linear system: block tridiagonal in the edges, and bordered by the two stresses. It is
 * eliminated from the bottom up, and the signs of its pivots count the unstable modes. */
#include "base/lanes.h"
#include "layer/adaptive/cells.h"

#define UNROLL _Pragma("GCC unroll 9")

/* The equations of the edge in hand and of the two stresses, as they stand among a cell's. */
typedef double front[TERM_ONE][WET_TERMS];

/* Whether an unknown on an edge is given, from the zones on its two sides. */
static bool is_given(const gouge_wet *wet, int below, int above, int unknown) {
    const gouge_wet_options *o = &wet->options;
    const wet_zone *zone = &wet->zones[below < 0 ? above : below];
    const bool wall = below != above && (below == ZONE_LAYER || above == ZONE_LAYER);
    const int side = below == ZONE_LAYER ? GOUGE_TOP : GOUGE_BOTTOM;
    const bool centre = wall && side == GOUGE_BOTTOM && !o->whole;
    if (unknown == EDGE_ROTATION)
        return wall ? !centre && !o->layer.free_walls : below != ZONE_LAYER;
    if (!wall)
        return below != above || !(unknown == EDGE_FLUID ? zone->wet : zone->hot);
    return centre ||
           (unknown == EDGE_FLUID ? !o->fluid.on || o->fluid_walls[side] == GOUGE_WALL_CLOSED
                                  : !o->heat.on || o->heat.walls[side] == GOUGE_WALL_CLOSED);
}

static unsigned given_on(const gouge_wet *wet, int below, int above) {
    unsigned given = 0;
    for (int i = 0; i < WET_EDGE; i++)
        given |= (unsigned)is_given(wet, below, above, i) << i;
    return given;
}

/* Eliminates the lower edge, and stores it over the remaining terms. Returns its unstable modes: a
 * flow whose pivot is negative has steadied a cell. */
LANE_INLINE int eliminate(front f, unsigned given, double solved[WET_EDGE][TERM_ONE]) {
    int unstable = 0;
    UNROLL
    for (int k = 0; k < WET_EDGE; k++) {
        const bool known = given >> k & 1;
        const double scale = known ? 0 : -1 / f[k][k];
        unstable += (k == EDGE_ROTATION ? 1 : -1) * (scale > 0);
        UNROLL
        for (int j = k + 1; j < WET_TERMS; j++)
            solved[k][j - 1] = f[k][j] *= scale;
        UNROLL
        for (int i = k + 1; i < TERM_ONE; i++) {
            UNROLL
            for (int j = k + 1; j < WET_TERMS; j++)
                f[i][j] += f[i][k] * f[k][j];
        }
    }
    return unstable;
}

/* Makes the upper edge the lower one, and adds the next cell, if there is one. */
LANE_INLINE void advance(front f, const wet_block *block, int place) {
    UNROLL
    for (int i = 0; i < TERM_ONE; i++) {
        const int row = i < TERM_UPPER ? i + WET_EDGE : i;
        UNROLL
        for (int j = 0; j < WET_TERMS; j++) {
            const bool fresh =
                (i >= TERM_UPPER && i < TERM_TAU11) || (j >= TERM_UPPER && j < TERM_TAU11);
            f[i][j] = (fresh ? -0.0 : f[row][j < TERM_UPPER ? j + WET_EDGE : j]) +
                      (block ? block->equation[i][j][place] : -0.0);
        }
    }
}

/* Returns the number of modes that the walls steady: the negative eigenvalues of the compliance,
 * with that of a spring in series. */
static int solve_stresses(const gouge_wet *wet, front f, wet_attempt *a) {
    const double *height = f[TERM_TAU11], *slip = f[TERM_TAU21];
    const double times = a->hold_stress ? 0 : slip[TERM_TAU11] / height[TERM_TAU11];
    const double compliance = slip[TERM_TAU21] - times * height[TERM_TAU21];
    const double slid = slip[TERM_ONE] - times * height[TERM_ONE], halves = wet_halves(wet);
    const double in_series = a->by_slip * halves * compliance + a->by_stress;
    a->stress_correction[1] =
        (a->pull - a->by_stress * a->stress[1] - a->by_slip * halves * slid) / in_series;
    if (a->by_stress != 0) {
        a->slip = halves * (slid + compliance * a->stress_correction[1]);
        a->velocity = (a->slip - a->shift * wet->progress.last_slip) / a->implicit;
    }
    a->stress_correction[0] =
        a->hold_stress ? 0
                       : -(height[TERM_ONE] + height[TERM_TAU21] * a->stress_correction[1]) /
                             height[TERM_TAU11];
    for (int i = 0; i < 2; i++)
        a->stress[i] += a->stress_correction[i];
    return (in_series < 0) + (!a->hold_stress && height[TERM_TAU11] < 0);
}

/* Makes the lower edge the upper one, and finds the one below. */
LANE_INLINE void substitute(double solved[WET_EDGE][TERM_ONE], double *terms) {
    memcpy(terms + TERM_UPPER, terms, WET_EDGE * sizeof *terms);
    UNROLL
    for (int k = WET_EDGE - 1; k >= 0; k--) {
        terms[k] = solved[k][TERM_ONE - 1];
        UNROLL
        for (int j = TERM_ONE - 1; j > k; j--)
            terms[k] += solved[k][j - 1] * terms[j];
    }
}

int LANE_NAME(gouge_wet_system)(const gouge_wet *wet, wet_attempt *a) {
    front f = {{0}};
    int edge = 0, unstable = 0, below = -1;
    for (int z = 0; z < WET_ZONES; z++) {
        const wet_zone *zone = &wet->zones[z];
        const unsigned first = given_on(wet, below, z), inner = given_on(wet, z, z);
        for (int i = 0; i < zone->count; i++) {
            advance(f, wet_block_of(zone, i), i % GOUGE_BLOCK);
            unstable += eliminate(f, i ? inner : first, wet->edges[edge++]);
        }
        below = zone->count ? z : below;
    }
    advance(f, NULL, 0);
    unstable += eliminate(f, given_on(wet, below, -1), wet->edges[edge]);
    unstable -= solve_stresses(wet, f, a);

    double terms[TERM_ONE] = {
        [TERM_TAU11] = a->stress_correction[0], [TERM_TAU21] = a->stress_correction[1]};
    substitute(wet->edges[edge], terms);
    for (int z = WET_ZONES - 1; z >= 0; z--) {
        const wet_zone *zone = &wet->zones[z];
        for (int i = GOUGE_BLOCK * wet_blocks(zone) - 1; i >= 0; i--) {
            /* The padding comes first, with the last cell's edges. */
            if (i < zone->count - 1 || i == GOUGE_BLOCK * wet_blocks(zone) - 1)
                substitute(wet->edges[--edge], terms);
            for (int j = 0; j < TERM_TAU11; j++)
                wet_block_of(zone, i)->correction[j][i % GOUGE_BLOCK] = terms[j];
        }
    }
    return unstable;
}
