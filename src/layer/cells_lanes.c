/* A cell's share of the linear system, in vector lanes: it moves its unknowns, finds its balances,
 * and eliminates those that are its own. */
#include "layer/equations.h"

typedef struct {
    lane most[LAYER_MOSTS], unstable;
} tally_lanes;
typedef lane responses[MOST_OWN][MOST_SOURCES];

LANE_INLINE void raise(tally_lanes *t, int entry, lane value) {
    t->most[entry] = lane_max(t->most[entry], value);
}

/* The row of the step that holds an own unknown, and one of the lower or the upper edge. */
LANE_INLINE int own_row(int n, int i) {
    return i < OWN_FIELD ? i : STEP_PRESSURE + layer_field(n, i - OWN_FIELD);
}
LANE_INLINE int edge_row(int n, int side, int i) {
    return STEP_LOWER + side * LAYER_EDGE + (i ? 1 + layer_field(n, i - 1) : EDGE_ROTATION);
}

LANE_INLINE void correct(int n, const cell *c, tally_lanes *tally) {
    lane edge[2][LAYER_EDGE], change[MOST_OWN];
    CELL_EACH(i, 2 * (1 + n)) {
        const int side = i / (1 + n), row = edge_row(n, side, i % (1 + n));
        edge[side][i % (1 + n)] = lane_at(c->block->correction[i], c->place);
        put_step(c, row, step(c, row) + edge[side][i % (1 + n)]);
    }
    lane source[MOST_SOURCES] = {0.5 * (edge[0][0] + edge[1][0]),
                                 (edge[1][0] - edge[0][0]) * c->over_length,
                                 lane_of(c->attempt->stress_correction[0]),
                                 lane_of(c->attempt->stress_correction[1]), lane_of(1)};
    CELL_EACH(slot, n)
        source[FROM_INFLOW + slot] = (edge[0][1 + slot] - edge[1][1 + slot]) * c->over_length;
    CELL_EACH(i, OWN_FIELD + n) {
        change[i] = strain_nothing();
        CELL_EACH(j, FROM_INFLOW + n)
            change[i] += lane_at(c->response[i * (FROM_INFLOW + n) + j], c->place) * source[j];
        put_step(c, own_row(n, i), step(c, own_row(n, i)) + change[i]);
    }
    raise(tally, MOST_CORRECTION, lane_abs(change[GAMMA11]) + lane_abs(change[GAMMA21]));
}

LANE_INLINE void move(int n, const cell *c, bool predict, tally_lanes *tally) {
    if (predict) {
        CELL_EACH(i, OWN_FIELD + n)
            put_step(c, own_row(n, i), c->attempt->ratio * kept(c, KEPT_STEP + own_row(n, i)));
        CELL_EACH(i, 2 * (1 + n)) {
            const int row = edge_row(n, i % 2, i / 2);
            put_step(c, row, c->attempt->ratio * kept(c, KEPT_STEP + row));
        }
    } else {
        correct(n, c, tally);
    }
    put_step(c, GAMMA12, 0.5 * (step(c, STEP_LOWER) + step(c, STEP_UPPER)));
    put_step(c, KAPPA31, (step(c, STEP_UPPER) - step(c, STEP_LOWER)) * c->over_length);
    CELL_EACH(slot, n) {
        const int f = layer_field(n, slot);
        put_now(c, AT_PRESSURE + f, kept(c, AT_PRESSURE + f) + step(c, STEP_PRESSURE + f));
        put_step(c, STEP_INFLOW + f,
                 (f == FIELD_AROUND ? strain_nothing()
                                    : c->attempt->shift * kept(c, KEPT_STEP + STEP_INFLOW + f)) +
                     (step(c, STEP_LOWER + 1 + f) - step(c, STEP_UPPER + 1 + f)) * c->over_length);
    }
}

/* An unknown that the cell does not have stays zero. */
LANE_INLINE void leave_out(cell *c, int own) {
    c->balance[own] = (linear){{lane_of(0)}};
    c->balance[own].by[own] = lane_of(1);
}

/* Solves the balances for the cell's own unknowns. Returns its unstable modes, with no flux through
 * its edges. */
LANE_INLINE lane eliminate(int n, cell *c, responses own, tally_lanes *tally) {
    linear *e = c->balance;
    lane unstable = lane_of(0);
    if (n >= 2 && !c->zone->wet)
        leave_out(c, OWN_PRESSURE);
    if (n >= 2 && !c->zone->hot)
        leave_out(c, OWN_WARMING);
    raise(tally, MOST_RESIDUAL, lane_abs(e[0].by[SLOPE_VALUE]) + lane_abs(e[1].by[SLOPE_VALUE]));
    CELL_EACH(turn, n) {
        const int pivot = OWN_FIELD + n - 1 - turn, f = layer_field(n, pivot - OWN_FIELD);
        const lane scale = 1 / e[pivot].by[pivot];
        /* r-bar has no memory, and is as exact as the strains. */
        if (f == FIELD_AROUND)
            unstable = lane_keep(lane_below(scale, 0), lane_of(1));
        else
            raise(tally, MOST_RESIDUAL + 1 + f, lane_abs(scale * e[pivot].by[SLOPE_VALUE]));
        CELL_EACH_SLOPE(n, j, SLOPES)
            e[pivot].by[j] *= scale;
        CELL_EACH(i, pivot) {
            const lane times = e[i].by[pivot];
            CELL_EACH_SLOPE(n, j, SLOPES)
                e[i].by[j] -= times * e[pivot].by[j];
        }
    }
    const lane scale = 1 / (e[0].by[0] * e[1].by[1] - e[0].by[1] * e[1].by[0]);
    CELL_EACH(j, FROM_INFLOW + n) {
        const int source = SLOPE_SOURCES + j;
        own[0][j] = (e[0].by[1] * e[1].by[source] - e[1].by[1] * e[0].by[source]) * scale;
        own[1][j] = (e[1].by[0] * e[0].by[source] - e[0].by[0] * e[1].by[source]) * scale;
        CELL_EACH(slot, n) {
            const int i = OWN_FIELD + slot;
            own[i][j] = -e[i].by[source];
            CELL_EACH(k, i)
                own[i][j] -= e[i].by[k] * own[k][j];
        }
        CELL_EACH(i, OWN_FIELD + n)
            lane_put(c->response[i * (FROM_INFLOW + n) + j], c->place, own[i][j]);
    }
    return unstable + lane_keep(lane_below(scale, 0), lane_of(1));
}

/* A quantity over the sources alone. */
LANE_INLINE void reduce(int n, const linear *quantity, responses own, lane *reduced) {
    CELL_EACH(j, FROM_INFLOW + n) {
        reduced[j] = quantity->by[SLOPE_SOURCES + j];
        CELL_EACH(i, OWN_FIELD + n)
            reduced[j] += quantity->by[i] * own[i][j];
    }
}

/* Stores a row over the unknowns of the edges. `diagonal` is added to the term of that number. */
LANE_INLINE void put_row(int n, const cell *c, int row, const lane *by, lane diagonal) {
    const layer_terms t = layer_terms_of(n);
    const lane turn = 0.5 * by[FROM_GAMMA12], bend = by[FROM_KAPPA31] * c->over_length;
    lane terms[LAYER_MOST_TERMS] = {turn - bend};
    terms[t.upper] = turn + bend;
    CELL_EACH(slot, n) {
        terms[1 + slot] = by[FROM_INFLOW + slot] * c->over_length;
        terms[t.upper + 1 + slot] = -terms[1 + slot];
    }
    CELL_EACH(j, 3)
        terms[t.tau11 + j] = by[FROM_TAU11 + j];
    terms[row] += diagonal;
    CELL_EACH(j, t.count)
        lane_put(c->equations[row * t.count + j], c->place, terms[j]);
}

/* Of half the cell, to the flux of a field other than the fluid. */
LANE_INLINE lane resistance_to(const cell *c, int f) {
    if (f == FIELD_AROUND)
        return 0.5 * c->length / gouge_neighbourhood_area(&c->layer->model, kept(c, AT_BREAKAGE));
    return c->length * (c->zone->hot ? c->zone->reach / (c->attempt->implicit *
                                                         c->layer->options.heat.conductivity)
                                     : 0);
}

/* On an edge, as in Darcy's and Fourier's laws: flux x the two resistances + the rise across it =
 * 0. */
LANE_INLINE void put_flows(int n, const cell *c, responses own) {
    CELL_EACH(slot, n) {
        const int f = layer_field(n, slot);
        lane resistance[MOST_SOURCES];
        if (f == FIELD_PRESSURE)
            reduce(n, &c->resistance, own, resistance);
        else
            resistance[FROM_ONE] = resistance_to(c, f);
        lane_put(c->block->resistance[1 + f], c->place, resistance[FROM_ONE]);
        CELL_EACH(side, 2) {
            const double sign = side ? -1 : 1;
            lane by[MOST_SOURCES];
            CELL_EACH(j, FROM_INFLOW + n) {
                by[j] = sign * own[OWN_FIELD + slot][j];
                if (f == FIELD_PRESSURE || j == FROM_ONE)
                    by[j] += step(c, edge_row(n, side, 1 + slot)) * resistance[j];
            }
            by[FROM_ONE] += sign * now(c, AT_PRESSURE + f);
            put_row(n, c, side * (1 + n) + 1 + slot, by,
                    f == FIELD_PRESSURE ? c->resistance.by[SLOPE_VALUE] : resistance[FROM_ONE]);
        }
    }
}

/* The balance of moments on each edge, h (tau12 - tau21)/2 -+ mu31, and the height and the slip. */
LANE_INLINE void put_mechanics(int n, const cell *c, const skeleton *s, responses own) {
    const layer_terms t = layer_terms_of(n);
    lane skew[MOST_SOURCES], couple[MOST_SOURCES], rows[4][MOST_SOURCES];
    reduce(n, &s->stress[GAMMA12], own, skew);
    reduce(n, &s->stress[KAPPA31], own, couple);
    skew[FROM_TAU21] -= 1;
    skew[FROM_ONE] -= c->attempt->stress[1];
    CELL_EACH(j, FROM_INFLOW + n) {
        rows[0][j] = 0.5 * c->length * skew[j] - couple[j];
        rows[1][j] = 0.5 * c->length * skew[j] + couple[j];
        rows[2][j] = c->length * own[GAMMA11][j];
        rows[3][j] = c->length * own[GAMMA21][j];
    }
    rows[2][FROM_ONE] += c->length * step(c, GAMMA11);
    rows[3][FROM_GAMMA12] += c->length;
    rows[3][FROM_ONE] += c->length * (step(c, GAMMA21) + step(c, GAMMA12));
    CELL_EACH(i, 4)
        put_row(n, c, (const int[]){0, t.upper, t.tau11, t.tau21}[i], rows[i], strain_nothing());
}

LANE_INLINE cell cell_at(int n, const gouge_layer *layer, const layer_attempt *attempt,
                         const layer_zone *zone, int first) {
    layer_block *block = layer_block_of(zone, first);
    block_row *equations = layer_equations(zone, first);
    const lane length = lane_at(block->kept[KEPT_LENGTH], first % GOUGE_BLOCK);
    return (cell){layer,     attempt,
                  zone,      block,
                  equations, equations + layer_terms_of(n).one * layer_terms_of(n).count,
                  first,     first % GOUGE_BLOCK,
                  length,    .over_length = 1 / length};
}

LANE_INLINE void pass_gouge(int n, const gouge_layer *layer, const layer_attempt *attempt,
                            bool predict, int first, tally_lanes *tally) {
    cell c = cell_at(n, layer, attempt, &layer->zones[ZONE_LAYER], first);
    skeleton s = {0};
    responses own;
    move(n, &c, predict, tally);
    balance_gouge(n, &c, predict, &s);
    tally->unstable +=
        lane_keep(lane_above(lane_at(c.block->weight, c.place), 0), eliminate(n, &c, own, tally));
    put_flows(n, &c, own);
    put_mechanics(n, &c, &s, own);
    raise(tally, MOST_STEP, lane_abs(step(&c, GAMMA11)) + lane_abs(step(&c, GAMMA21)));
    raise(tally, MOST_CAUSE, lane_at(c.block->cause, c.place));
    raise(tally, MOST_RATE, lane_abs(now(&c, AT_RATE)));
}

LANE_INLINE void pass_rock(int n, const gouge_layer *layer, const layer_attempt *attempt,
                           bool predict, const layer_zone *zone, int first, tally_lanes *tally) {
    cell c = cell_at(n, layer, attempt, zone, first);
    responses own;
    move(n, &c, predict, tally);
    CELL_EACH(i, OWN_FIELD + n)
        if (i != OWN_PRESSURE && i != OWN_WARMING)
            leave_out(&c, i);
    balance_rock(&c);
    eliminate(n, &c, own, tally);
    put_flows(n, &c, own);
    /* It has no mechanics. */
    CELL_EACH(i, 4) {
        const layer_terms t = layer_terms_of(n);
        put_row(n, &c, (const int[]){0, t.upper, t.tau11, t.tau21}[i], (lane[MOST_SOURCES]){0},
                strain_nothing());
    }
}

LANE_INLINE void pass(int n, const gouge_layer *layer, bool predict, const layer_attempt *attempt,
                      int segment, tally_lanes *tally) {
    const int first = segment * LAYER_SEGMENT;
    for (int i = first; i < first + LAYER_SEGMENT && i < layer->zones[ZONE_LAYER].count;
         i += GOUGE_LANES)
        pass_gouge(n, layer, attempt, predict, i, tally);
    for (int z = ZONE_BELOW; n >= 2 && z <= ZONE_ABOVE && !segment; z += 2)
        for (int i = 0; i < layer->zones[z].count; i += GOUGE_LANES)
            pass_rock(n, layer, attempt, predict, &layer->zones[z], i, tally);
}

void LANE_NAME(gouge_layer_linearise)(const gouge_layer *layer, layer_task task,
                                      const layer_attempt *attempt, int segment,
                                      layer_tally *tally) {
    tally_lanes t = {0};
    LAYER_FOR_FIELDS(attempt->fields, pass, layer, task == LAYER_PREDICT, attempt, segment, &t);
    for (int i = MOST_RESIDUAL; i <= MOST_RATE; i++)
        tally->most[i] = lane_greatest(t.most[i]);
    tally->sum[SUM_UNSTABLE] = lane_sum(t.unstable);
}
