/* What a step has done to the cells, in vector lanes; and making it their present state. */
#include "layer/cells.h"
#include "material/bdf.h"

typedef struct {
    lane most[LAYER_MOSTS], sum[LAYER_SUMS];
} tally_lanes;

LANE_INLINE void raise(tally_lanes *t, int entry, lane value) {
    t->most[entry] = lane_max(value, t->most[entry]);
}

/* How far a row of the step is from the last one's extrapolation. */
LANE_INLINE lane off(const layer_block *b, int place, const layer_attempt *a, int row) {
    return lane_at(b->step[row], place) - a->ratio * lane_at(b->kept[KEPT_STEP + row], place);
}

LANE_INLINE lane mean(const layer_block *b, int place, int row) {
    return 0.5 * (lane_at(b->now[row], place) + lane_at(b->kept[row], place));
}

LANE_INLINE void measure(const gouge_layer *layer, const layer_attempt *a, int first,
                         tally_lanes *t) {
    const gouge_model *m = &layer->model;
    const layer_block *b = layer_block_of(&layer->zones[ZONE_LAYER], first);
    const block_point at = layer_point(&layer->zones[ZONE_LAYER], first);
    const int k = at.place;
    const lane weight = lane_at(b->weight, k), closing = lane_at(b->step[GAMMA11], k),
               squeezing = lane_at(b->strain[0], k) +
                           2 * lane_at(b->strain[strain_place(LAYER_STORED, 4)], k);
    lane elastic;
    bdf_watch(m, LAYER_STORED, &at, t->most);
    raise(t, MOST_ERROR, bdf_error(m, LAYER_STORED, &at, a->ratio, &elastic));
    raise(t, MOST_ERROR,
          lane_abs(off(b, k, a, GAMMA21) + off(b, k, a, GAMMA12)) /
              (a->slip_scale + elastic / (BDF_STRAIN_WEIGHT * BDF_STRAIN_WEIGHT)));
    raise(t, MOST_FLOW, lane_at(b->now[AT_FLOW], k));
    t->sum[SUM_MOVING] += weight * lane_abs(lane_at(b->now[AT_RATE], k));
    t->sum[SUM_CLOSING] += weight * closing;
    /* U is for a unit of the present volume. */
    t->sum[SUM_STORED] += weight * (lane_at(b->now[AT_ENERGY], k) - lane_at(b->kept[AT_ENERGY], k) -
                                    mean(b, k, AT_ENERGY) * squeezing * gouge_density_slope(m));
    for (int i = 0; i < 3; i++)
        t->sum[SUM_FRICTION + i] += weight * lane_at(b->step[STEP_FRICTION + i], k);
    if (!layer_is_coupled(&layer->options))
        return;
    t->sum[SUM_FLUID_WORK] +=
        weight * (mean(b, k, AT_PRESSURE) * closing - mean(b, k, AT_P) * (squeezing - closing));
    for (int f = FIELD_PRESSURE; f <= FIELD_WARMING; f++) {
        raise(t, MOST_PRESSURE + f, lane_at(b->now[AT_PRESSURE + f], k));
        raise(t, MOST_MINUS_PRESSURE + f, -lane_at(b->now[AT_PRESSURE + f], k));
        raise(t, MOST_OFF_PRESSURE + f, lane_abs(off(b, k, a, STEP_PRESSURE + f)));
    }
    raise(t, MOST_OFF_REACTED, lane_abs(off(b, k, a, STEP_REACTED)));
}

static void commit(const gouge_layer *layer, const layer_zone *zone, int first, int end) {
    for (int i = first; zone == &layer->zones[ZONE_LAYER] && i < end; i += GOUGE_LANES) {
        const block_point at = layer_point(zone, i);
        bdf_accept(&layer->model, LAYER_STORED, &at);
    }
    for (int i = first; i < end; i += GOUGE_BLOCK) {
        layer_block *b = layer_block_of(zone, i);
        STRAIN_UNROLL
        for (int row = 0; row < LAYER_STATE + LAYER_STEP; row++)
            memcpy(b->kept[row], row < LAYER_STATE ? b->now[row] : b->step[row - LAYER_STATE],
                   sizeof(block_row));
    }
}

void LANE_NAME(gouge_layer_measure)(const gouge_layer *layer, layer_task task,
                                    const layer_attempt *a, int segment, layer_tally *tally) {
    const layer_zone *zone = &layer->zones[ZONE_LAYER];
    const int first = segment * LAYER_SEGMENT,
              end = zone->count < first + LAYER_SEGMENT ? zone->count : first + LAYER_SEGMENT;
    if (task == LAYER_COMMIT) {
        commit(layer, zone, first, end);
        for (int z = ZONE_BELOW; z <= ZONE_ABOVE && !segment; z += 2)
            commit(layer, &layer->zones[z], 0, layer->zones[z].count);
        return;
    }
    tally_lanes t = {0};
    lanes_fill(t.most, GOUGE_MOSTS, -INFINITY);
    if (layer_is_coupled(&layer->options))
        lanes_fill(t.most + MOST_PRESSURE, 4, -INFINITY);
    for (int i = first; i < end; i += GOUGE_LANES)
        measure(layer, a, i, &t);
    STRAIN_UNROLL
    for (int i = 0; i < LAYER_MOSTS; i++)
        if (i < GOUGE_MOSTS || i >= MOST_ERROR)
            tally->most[i] = lane_greatest(t.most[i]);
    for (int i = SUM_MOVING; i < LAYER_SUMS; i++)
        tally->sum[i] = lane_sum(t.sum[i]);
}
