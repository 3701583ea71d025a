/* A cell in vector lanes, while it is linearised. `n` is everywhere the number of fields that the
 * step solves for, and a constant. */
#ifndef GOUGE_LAYER_CELL_H
#define GOUGE_LAYER_CELL_H

#include "layer/cells.h"

/* A quantity's derivatives in a cell's own unknowns, and then in the sources, of which one is its
 * value. */
enum {
    MOST_OWN = OWN_FIELD + LAYER_FIELDS,
    MOST_SOURCES = FROM_INFLOW + LAYER_FIELDS,
    SLOPE_SOURCES = MOST_OWN,
    SLOPE_VALUE = SLOPE_SOURCES + FROM_ONE,
    SLOPES = SLOPE_SOURCES + MOST_SOURCES
};
typedef struct {
    lane by[SLOPES];
} linear;

// NOLINTBEGIN(bugprone-macro-parentheses)
#define CELL_EACH(i, count)                                                                        \
    STRAIN_UNROLL                                                                                  \
    for (int i = 0; (i) < (count); (i)++)
/* Runs over the slopes that a cell with n fields has, below `end`. */
#define CELL_EACH_SLOPE(n, j, end)                                                                 \
    CELL_EACH(j, end)                                                                              \
        if ((j) < OWN_FIELD + (n) ||                                                               \
            ((j) >= SLOPE_SOURCES && (j) < SLOPE_SOURCES + FROM_INFLOW + (n)))
// NOLINTEND(bugprone-macro-parentheses)

typedef struct {
    const gouge_layer *layer;
    const layer_attempt *attempt;
    const layer_zone *zone;
    layer_block *block;
    block_row *equations, *response;
    int first, place;
    lane length, over_length;
    linear balance[MOST_OWN]; /* of the two stresses and the fields; zero at the solution */
    linear resistance;        /* of half the cell, to the fluid */
} cell;

LANE_INLINE lane kept(const cell *c, int row) {
    return lane_at(c->block->kept[row], c->place);
}
LANE_INLINE lane step(const cell *c, int row) {
    return lane_at(c->block->step[row], c->place);
}
LANE_INLINE lane now(const cell *c, int row) {
    return lane_at(c->block->now[row], c->place);
}
LANE_INLINE void put_step(const cell *c, int row, lane x) {
    lane_put(c->block->step[row], c->place, x);
}
LANE_INLINE void put_now(const cell *c, int row, lane x) {
    lane_put(c->block->now[row], c->place, x);
}

/* Adds a multiple of the derivatives of a quantity of the skeleton. */
LANE_INLINE void add_slopes(int n, linear *sum, lane times, const linear *term) {
    CELL_EACH_SLOPE(n, i, SLOPE_SOURCES + FROM_KAPPA31 + 1)
        sum->by[i] += times * term->by[i];
}

#endif
