/* Condensing a segment's inner nodes away, so that it acts as one long element. The thread that
 * computed its elements does this, and only a few numbers pass between threads. */
#include "layer/fixed/mesh.h"

/* Adds the next element to `sum`, with the node between them replaced by `node`. */
static inline void join(double sum[LAYER_EQUATIONS][LAYER_TERMS], layer_equations next, int place,
                        const double *node) {
#pragma GCC unroll 4
    for (int i = 0; i < LAYER_EQUATIONS; i++) {
        const bool below = i != EQUATION_UPPER, above = i != EQUATION_LOWER;
        const double by_node =
            (below ? sum[i][BY_UPPER] : -0.0) + (above ? next[i][BY_LOWER][place] : -0.0);
#pragma GCC unroll 5
        for (int term = 0; term < LAYER_TERMS; term++)
            sum[i][term] = (below && term != BY_UPPER ? sum[i][term] : -0.0) +
                           (above && term != BY_LOWER ? next[i][term][place] : -0.0) +
                           by_node * node[term];
    }
}

void gouge_layer_segment_condense(const gouge_layer *layer, int index, layer_equations *elements) {
    layer_segment *segment = &layer->segment[index];
    const int first = index * LAYER_SEGMENT * GOUGE_BLOCK, left = layer->count - first;
    double sum[LAYER_EQUATIONS][LAYER_TERMS];
    int negative = 0;
    for (int i = 0; i < LAYER_EQUATIONS; i++)
        for (int term = 0; term < LAYER_TERMS; term++)
            sum[i][term] = elements[0][i][term][0];
    for (int e = 1; e < LAYER_SEGMENT * GOUGE_BLOCK && e < left; e++) {
        const int place = e % GOUGE_BLOCK;
        block_row(*next)[LAYER_TERMS] = elements[e / GOUGE_BLOCK];
        block_row *kept = layer_block_at(layer, (first + e) / GOUGE_BLOCK)->node;
        /* The node between the two, over the nodes at their far ends and the stresses. */
        const double pivot = sum[EQUATION_UPPER][BY_UPPER] + next[EQUATION_LOWER][BY_LOWER][place];
        const double scale =
            fabs(pivot) > LAYER_SMALL_PIVOT * fabs(next[EQUATION_LOWER][BY_LOWER][place])
                ? -1 / pivot
                : NAN;
        double node[LAYER_TERMS];
        negative += pivot < 0;
#pragma GCC unroll 5
        for (int term = 0; term < LAYER_TERMS; term++)
            kept[term][place] = node[term] =
                scale * ((term == BY_UPPER ? 0 : sum[EQUATION_UPPER][term]) +
                         (term == BY_LOWER ? 0 : next[EQUATION_LOWER][term][place]));
        join(sum, next, place, node);
    }
    memcpy(segment->equation, sum, sizeof sum);
    segment->negative_pivots = negative;
}

void gouge_layer_segment_expand(const gouge_layer *layer, int index, const double *stress) {
    const int first = index * LAYER_SEGMENT * GOUGE_BLOCK;
    const int end = (int)fmin(first + LAYER_SEGMENT * GOUGE_BLOCK, layer->blocks * GOUGE_BLOCK);
    const double bottom = layer->system.rotation[index];
    double upper = layer->system.rotation[index + 1];
    for (int slot = end - 1; slot >= first; slot--) {
        /* Padding repeats the last element. */
        const int e = slot < layer->count ? slot : layer->count - 1, place = e % GOUGE_BLOCK;
        block_row *node = layer_block_at(layer, e / GOUGE_BLOCK)->node,
                  *correction = layer_block_at(layer, slot / GOUGE_BLOCK)->correction;
        const double lower = e == first ? bottom
                                        : node[BY_ONE][place] + node[BY_TAU11][place] * stress[0] +
                                              node[BY_TAU21][place] * stress[1] +
                                              node[BY_LOWER][place] * bottom +
                                              node[BY_UPPER][place] * upper;
        correction[0][slot % GOUGE_BLOCK] = lower;
        correction[1][slot % GOUGE_BLOCK] = upper;
        upper = slot == e ? lower : upper;
    }
}
