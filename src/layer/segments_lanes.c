/* A large, dry layer is solved by segments, so that only a few numbers pass between threads. Each
 * eliminates its inner edges, and is then like one cell. Once the edges of those are known, each
 * finds its own. */
#include "layer/system.h"

/* The terms of a segment are those of a cell, with its first edge among the border. */
enum { INNER, UPPER, FIRST, BORDER, ONE = BORDER + 2, CELL_TERMS = ONE };
static const layer_terms terms = {.upper = UPPER, .tau11 = FIRST, .one = ONE, .count = ONE + 1};

/* The place among those of a cell's term, if its lower edge is there. */
LANE_INLINE int place_of(int term, int lower) {
    return term == 0 ? lower : term + (term > 1);
}

LANE_INLINE void add_cell(const layer_zone *zone, int cell, int lower, layer_front f) {
    SYSTEM_UNROLL
    for (int i = 0; i < (CELL_TERMS - 1) * CELL_TERMS; i++)
        f[place_of(i / CELL_TERMS, lower)][place_of(i % CELL_TERMS, lower)] +=
            layer_equations(zone, cell)[i][cell % GOUGE_BLOCK];
}

void LANE_NAME(gouge_layer_segment)(const gouge_layer *layer, layer_task task,
                                    const layer_attempt *attempt, int segment, layer_tally *tally) {
    const layer_zone zone = layer->zones[ZONE_LAYER], joined = layer_segments(layer);
    const int first = segment * LAYER_SEGMENT,
              end = first + LAYER_SEGMENT < zone.count ? first + LAYER_SEGMENT : zone.count,
              place = segment % GOUGE_BLOCK;
    /* The second half of the room is free, since no edge has a flux. */
    double *solved = layer->edges + (size_t)ONE * zone.count;
    if (task == LAYER_CONDENSE) {
        layer_front f = {{0}};
        int unstable = 0;
        add_cell(&zone, first, FIRST, f);
        for (int i = first + 1; i < end; i++) {
            system_advance(terms, f, NULL, 0);
            add_cell(&zone, i, INNER, f);
            unstable += system_eliminate(terms, f, 0, solved + (size_t)ONE * i);
        }
        for (int i = 0; i < (CELL_TERMS - 1) * CELL_TERMS; i++)
            layer_equations(&joined, segment)[i][place] =
                f[place_of(i / CELL_TERMS, FIRST)][place_of(i % CELL_TERMS, FIRST)];
        tally->sum[SUM_UNSTABLE] = unstable;
        return;
    }
    block_row *ends = layer_block_of(&joined, segment)->correction;
    double known[LAYER_MOST_TERMS] = {[INNER] = ends[1][place],
                                      [FIRST] = ends[0][place],
                                      [BORDER] = attempt->stress_correction[0],
                                      [BORDER + 1] = attempt->stress_correction[1]};
    for (int i = (end - 1) | (GOUGE_BLOCK - 1), cell = end; i >= first; i--) {
        /* The padding comes first, with the last cell's edges. */
        if (cell == end || i < cell)
            system_substitute(terms, solved + (size_t)ONE * --cell, known);
        layer_block_of(&zone, i)->correction[0][i % GOUGE_BLOCK] =
            known[cell == first ? FIRST : INNER];
        layer_block_of(&zone, i)->correction[1][i % GOUGE_BLOCK] = known[UPPER];
    }
}
