/* One pass over all Gauss points, on as many threads as pay. */
#include "base/clock.h"
#include "layer/fixed/mesh.h"

/* Threads that share their cores with other programs mostly wait for each other. Once that has lost
 * so many seconds, one thread works alone for a multiple of the loss. */
#define PATIENCE 0.01
#define REST 20.0

int gouge_layer_threads(const gouge_layer *layer) {
    return layer->threads > 1 && gouge_clock() >= layer->alone_until ? layer->threads : 1;
}

/* `share` is how long the calling thread worked, in a pass from `start` until now. */
static void count_loss(gouge_layer *layer, double start, double share) {
    const double now = gouge_clock();
    layer->lost = fmax(0, layer->lost + now - start - layer->threads * share);
    if (layer->lost > PATIENCE) {
        layer->alone_until = now + REST * layer->lost;
        layer->lost = 0;
    }
}

layer_sweep gouge_layer_sweep(gouge_layer *layer, layer_task task, const layer_attempt *attempt) {
    layer_pass *pass = GOUGE_ISA_PICK(layer->options.isa, gouge_layer_points);
    layer_sweep none = {0};
    lanes_fill(none.most, INCREMENT_MOSTS, -INFINITY);
    layer_sweep tally = none;
    if (gouge_layer_threads(layer) == 1) {
        for (int segment = 0; segment < layer->segments; segment++)
            pass(layer, task, attempt, segment, &tally);
        return tally;
    }
    const double start = gouge_clock();
    double share = 0;
    /* Plastic points cost more and lie together, so the threads take the segments in turn. The same
     * thread takes the same ones in every pass, which keeps them in its cache. */
#pragma omp parallel num_threads(layer->threads)
    {
        layer_sweep part = none;
        const double begun = gouge_clock();
#pragma omp for schedule(static, 1) nowait
        for (int segment = 0; segment < layer->segments; segment++)
            pass(layer, task, attempt, segment, &part);
#pragma omp master
        share = gouge_clock() - begun;
#pragma omp critical(gouge_layer_tally)
        {
            lanes_raise(tally.iteration.most, part.iteration.most, LAYER_MOSTS);
            lanes_raise(tally.most, part.most, INCREMENT_MOSTS);
            tally.iteration.unstable += part.iteration.unstable;
        }
    }
    count_loss(layer, start, share);
    return tally;
}
