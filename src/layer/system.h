/* The steps of eliminating the edges of a row of cells. */
#ifndef GOUGE_LAYER_SYSTEM_H
#define GOUGE_LAYER_SYSTEM_H

#include "layer/cells.h"

#define SYSTEM_UNROLL _Pragma("GCC unroll 20")

/* The equations of the edge in hand and of the two stresses, as they stand among a cell's. */
typedef double layer_front[LAYER_MOST_TERMS - 1][LAYER_MOST_TERMS];

/* Eliminates the lower edge, and stores it over the remaining terms. Returns its unstable modes: a
 * flow whose pivot is negative has steadied a cell. */
LANE_INLINE int system_eliminate(layer_terms t, layer_front f, unsigned given, double *solved) {
    int unstable = 0;
    SYSTEM_UNROLL
    for (int k = 0; k < t.upper; k++) {
        const bool known = given >> k & 1;
        const double scale = known ? 0 : -1 / f[k][k];
        unstable += (k == EDGE_ROTATION ? 1 : -1) * (scale > 0);
        SYSTEM_UNROLL
        for (int j = k + 1; j < t.count; j++)
            solved[k * t.one + j - 1] = f[k][j] *= scale;
        SYSTEM_UNROLL
        for (int i = k + 1; i < t.one; i++) {
            SYSTEM_UNROLL
            for (int j = k + 1; j < t.count; j++)
                f[i][j] += f[i][k] * f[k][j];
        }
    }
    return unstable;
}

/* Makes the upper edge the lower one, and adds the equations of the next cell, if there is one. */
LANE_INLINE void system_advance(layer_terms t, layer_front f, const block_row *cell, int place) {
    SYSTEM_UNROLL
    for (int i = 0; i < t.one; i++) {
        const int row = i < t.upper ? i + t.upper : i;
        SYSTEM_UNROLL
        for (int j = 0; j < t.count; j++) {
            const bool fresh = (i >= t.upper && i < t.tau11) || (j >= t.upper && j < t.tau11);
            f[i][j] = (fresh ? -0.0 : f[row][j < t.upper ? j + t.upper : j]) +
                      (cell ? cell[i * t.count + j][place] : -0.0);
        }
    }
}

/* Makes the lower edge the upper one, and finds the one below. */
LANE_INLINE void system_substitute(layer_terms t, const double *solved, double *terms) {
    SYSTEM_UNROLL
    for (int k = 0; k < t.upper; k++)
        terms[t.upper + k] = terms[k];
    SYSTEM_UNROLL
    for (int k = t.upper - 1; k >= 0; k--) {
        terms[k] = solved[(k + 1) * t.one - 1];
        SYSTEM_UNROLL
        for (int j = t.one - 1; j > k; j--)
            terms[k] += solved[k * t.one + j - 1] * terms[j];
    }
}

/* A zone with one cell for each segment, in the spare room. */
static inline layer_zone layer_segments(const gouge_layer *layer) {
    const layer_zone *own = &layer->zones[ZONE_LAYER];
    const size_t skip = -(uintptr_t)layer->spare % sizeof(block_row) / sizeof(double);
    return (layer_zone){(block_row *)(layer->spare + skip), .block_rows = own->block_rows,
                        .count = layer_segment_count(own)};
}

#endif
