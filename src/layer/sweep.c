/* One pass over all cells, on as many threads as pay. */
#include "base/clock.h"
#include "layer/cells.h"

enum { SEGMENTS_FOR_A_THREAD = 3 };
/* Threads that share their cores with other programs mostly wait for each other. Once that has lost
 * so many seconds, one thread works alone for a multiple of the loss. */
#define PATIENCE 0.01
#define REST 20.0

static void share_out(gouge_layer *layer, layer_pass *pass, layer_task task,
                      const layer_attempt *attempt, int segments, int threads) {
    const double start = gouge_clock();
    double share = 0;
    /* Plastic cells cost more and lie together, so the threads take the segments in turn. The same
     * thread takes the same ones in every pass, which keeps them in its cache. */
#pragma omp parallel num_threads(threads)
    {
        const double begun = gouge_clock();
#pragma omp for schedule(static, 1) nowait
        for (int segment = 0; segment < segments; segment++)
            pass(layer, task, attempt, segment, &layer->tallies[segment]);
#pragma omp master
        share = gouge_clock() - begun;
    }
    const double now = gouge_clock();
    layer->lost = fmax(0, layer->lost + now - start - threads * share);
    if (layer->lost > PATIENCE) {
        layer->alone_until = now + REST * layer->lost;
        layer->lost = 0;
    }
}

void gouge_layer_sweep(gouge_layer *layer, layer_task task, const layer_attempt *attempt,
                       layer_tally *tally) {
    const gouge_isa isa = layer->options.isa;
    layer_pass *pass = task < LAYER_MEASURE    ? GOUGE_ISA_PICK(isa, gouge_layer_linearise)
                       : task < LAYER_CONDENSE ? GOUGE_ISA_PICK(isa, gouge_layer_measure)
                                               : GOUGE_ISA_PICK(isa, gouge_layer_segment);
    const int segments = layer_segment_count(&layer->zones[ZONE_LAYER]),
              threads =
                  (int)lane_min(segments / (double)SEGMENTS_FOR_A_THREAD, layer->options.threads);
    if (threads > 1 && gouge_clock() >= layer->alone_until)
        share_out(layer, pass, task, attempt, segments, threads);
    else
        for (int segment = 0; segment < segments; segment++)
            pass(layer, task, attempt, segment, &layer->tallies[segment]);
    if (!tally)
        return;
    *tally = layer->tallies[0];
    for (const layer_tally *t = layer->tallies + 1; t < layer->tallies + segments; t++) {
        lanes_raise(tally->most, t->most, LAYER_MOSTS);
        for (int i = 0; i < LAYER_SUMS; i++)
            tally->sum[i] += t->sum[i];
    }
}
