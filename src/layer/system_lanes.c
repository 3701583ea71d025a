/* The linear system: block tridiagonal in the edges, and bordered by the two stresses. It is
 * eliminated from the bottom up, and the signs of its pivots count the unstable modes. */
#include "layer/system.h"

/* Whether an unknown on an edge is given, from the zones on its two sides. */
static bool is_given(const gouge_layer *layer, int below, int above, int unknown) {
    const gouge_layer_options *o = &layer->options;
    const layer_zone *zone = &layer->zones[below < 0 ? above : below];
    const bool wall = below != above && (below == ZONE_LAYER || above == ZONE_LAYER);
    const int side = below == ZONE_LAYER ? GOUGE_TOP : GOUGE_BOTTOM;
    const bool centre = wall && side == GOUGE_BOTTOM && !o->whole;
    if (unknown == EDGE_ROTATION)
        return wall ? !centre && !o->free_walls : below != ZONE_LAYER;
    if (unknown > EDGE_HEAT)
        return below != above || below != ZONE_LAYER;
    if (!wall)
        return below != above || !(unknown == EDGE_FLUID ? zone->wet : zone->hot);
    return centre ||
           (unknown == EDGE_FLUID ? !o->fluid.on || o->fluid_walls[side] == GOUGE_WALL_CLOSED
                                  : !o->heat.on || o->heat.walls[side] == GOUGE_WALL_CLOSED);
}

static unsigned given_on(int n, const gouge_layer *layer, int below, int above) {
    unsigned given = 0;
    for (int i = 0; i <= n; i++)
        given |= (unsigned)is_given(layer, below, above, i ? 1 + layer_field(n, i - 1) : i) << i;
    return given;
}

/* Returns the number of modes that the walls steady: the negative eigenvalues of the compliance,
 * with that of a spring in series. */
static int solve_stresses(const gouge_layer *layer, const double *height, const double *slip,
                          layer_attempt *a) {
    enum { TERM_TAU11, TERM_TAU21, TERM_ONE };
    const double times = a->hold_stress ? 0 : slip[TERM_TAU11] / height[TERM_TAU11];
    const double compliance = slip[TERM_TAU21] - times * height[TERM_TAU21];
    const double slid = slip[TERM_ONE] - times * height[TERM_ONE], halves = layer_halves(layer);
    const double in_series = a->by_slip * halves * compliance + a->by_stress;
    a->stress_correction[1] =
        (a->pull - a->by_stress * a->stress[1] - a->by_slip * halves * slid) / in_series;
    if (a->by_stress != 0) {
        a->slip = halves * (slid + compliance * a->stress_correction[1]);
        a->velocity = (a->slip - a->shift * layer->progress.last_slip) / a->implicit;
    }
    a->stress_correction[0] =
        a->hold_stress ? 0
                       : -(height[TERM_ONE] + height[TERM_TAU21] * a->stress_correction[1]) /
                             height[TERM_TAU11];
    for (int i = 0; i < 2; i++)
        a->stress[i] += a->stress_correction[i];
    return (in_series < 0) + (!a->hold_stress && height[TERM_TAU11] < 0);
}

/* The rise across the edge on a drained wall ends at the pressure of the drain. */
static void press_drains(layer_terms t, const gouge_layer *layer, double pressure) {
    const layer_zone *zone = &layer->zones[ZONE_LAYER];
    const gouge_wall *walls = layer->options.fluid_walls;
    const int top = zone->count - 1;
    if (walls[GOUGE_TOP] == GOUGE_WALL_OPEN)
        layer_equations(zone, top)[(t.upper + EDGE_FLUID) * t.count + t.one][top % GOUGE_BLOCK] +=
            pressure;
    if (walls[GOUGE_BOTTOM] == GOUGE_WALL_OPEN && layer->options.whole)
        layer_equations(zone, 0)[EDGE_FLUID * t.count + t.one][0] -= pressure;
}

LANE_INLINE int solve(int n, const gouge_layer *layer, const layer_zone *zones, layer_attempt *a) {
    const layer_terms t = layer_terms_of(n);
    const int stride = t.upper * t.one;
    layer_front f = {{0}};
    double *edge = layer->edges;
    int unstable = 0, below = -1;
    if (n >= 2)
        press_drains(t, layer, a->drain_pressure);
    for (int z = 0; z < LAYER_ZONES; z++) {
        const layer_zone zone = zones[z];
        const unsigned first = given_on(n, layer, below, z), inner = given_on(n, layer, z, z);
        for (int i = 0; i < zone.count; i++, edge += stride) {
            system_advance(t, f, layer_equations(&zone, i), i % GOUGE_BLOCK);
            unstable += system_eliminate(t, f, i ? inner : first, edge);
        }
        below = zone.count ? z : below;
    }
    system_advance(t, f, NULL, 0);
    unstable += system_eliminate(t, f, given_on(n, layer, below, -1), edge);
    unstable -= solve_stresses(
        layer, (double[]){f[t.tau11][t.tau11], f[t.tau11][t.tau21], f[t.tau11][t.one]},
        (double[]){f[t.tau21][t.tau11], f[t.tau21][t.tau21], f[t.tau21][t.one]}, a);

    double terms[LAYER_MOST_TERMS] = {0};
    terms[t.tau11] = a->stress_correction[0];
    terms[t.tau21] = a->stress_correction[1];
    system_substitute(t, edge, terms);
    for (int z = LAYER_ZONES - 1; z >= 0; z--) {
        const layer_zone zone = zones[z];
        for (int i = GOUGE_BLOCK * layer_blocks(&zone) - 1; i >= 0; i--) {
            /* The padding comes first, with the last cell's edges. */
            if (i < zone.count - 1 || i == GOUGE_BLOCK * layer_blocks(&zone) - 1)
                system_substitute(t, edge -= stride, terms);
            SYSTEM_UNROLL
            for (int j = 0; j < t.tau11; j++)
                layer_block_of(&zone, i)->correction[j][i % GOUGE_BLOCK] = terms[j];
        }
    }
    return unstable;
}

int LANE_NAME(gouge_layer_system)(gouge_layer *layer, layer_attempt *a) {
    const bool large = a->fields == 0 && layer->zones[ZONE_LAYER].count > LAYER_LARGE;
    const layer_zone joined[LAYER_ZONES] = {[ZONE_LAYER] = layer_segments(layer)};
    layer_tally tally = {0};
    if (large)
        gouge_layer_sweep(layer, LAYER_CONDENSE, a, &tally);
    const int unstable =
        LAYER_FOR_FIELDS(a->fields, solve, layer, large ? joined : layer->zones, a);
    if (large)
        gouge_layer_sweep(layer, LAYER_EXPAND, a, NULL);
    return unstable + (int)tally.sum[SUM_UNSTABLE];
}
