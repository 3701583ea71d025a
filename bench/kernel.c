/* Plastic point updates with their tangents, for each instruction set. */
#include "bench.h"
#include "layer/cells.h"
#include "material/update.h"

#include <string.h>

enum { POINTS = 256 };

/* One pass over a layer in which every cell flows. */
static double time_layer_point(gouge_isa isa, bool peak) {
    gouge_layer_options options = bench_layer_options(0.3, true);
    gouge_layer_row last;
    options.isa = isa;
    options.elements = 400;
    gouge_layer *layer = bench_layer_solve(peak, &options, &last);
    const layer_zone *zone = &layer->zones[ZONE_LAYER];
    const int count = zone->count;
    layer->progress.stage = layer->progress.piece = 0;
    layer->progress.limited = false;
    const layer_attempt attempt = gouge_layer_attempt_make(layer, layer->progress.last_seconds);
    double least;
    BENCH_TIME(least, 300, gouge_layer_sweep(layer, LAYER_PREDICT, &attempt, NULL));
    for (int i = 0; i < count; i++)
        bench_need(layer_now(zone, i, AT_RELAXATION) > 0, "a point is elastic");
    gouge_layer_destroy(layer);
    return least / count;
}

/* One substep, which is three returns, with the 18 x 18 tangent. */
static double time_general_point(gouge_isa isa, bool peak) {
    static double states[POINTS][GOUGE_STATE_SIZE], increments[POINTS][GOUGE_COMPONENTS],
        tangents[POINTS][GOUGE_TANGENT_SIZE];
    double start[GOUGE_STATE_SIZE], least;
    const gouge_model model = bench_model(peak, start);
    gouge_update_point(&model, start, (double[GOUGE_COMPONENTS]){0, 0.02, 0, 0.02}, NULL);
    for (int k = 0; k < POINTS; k++)
        increments[k][1] = increments[k][3] = 2e-5 * (1 + (double)k / POINTS);
    const gouge_update_batch batch = {.count = POINTS,
                                      .states = &states[0][0],
                                      .increments = &increments[0][0],
                                      .tangents = &tangents[0][0],
                                      .tolerance = GOUGE_UPDATE_TOLERANCE};
    BENCH_TIME(least, 100, {
        for (int k = 0; k < POINTS; k++)
            memcpy(states[k], start, sizeof start);
        GOUGE_ISA_PICK(isa, gouge_update)(&model, &batch);
    });
    bench_need(states[0][GOUGE_BREAKAGE] > start[GOUGE_BREAKAGE], "the update is elastic");
    return least / POINTS;
}

static void compare(const char *title, double (*measure)(gouge_isa, bool)) {
    double scalar = NAN;
    puts(title);
    for (gouge_isa isa = GOUGE_ISA_PORTABLE; isa <= GOUGE_ISA_AVX512 && gouge_isa_available(isa);
         isa++) {
        const double time = measure(isa, false);
        bench_show(gouge_isa_name(isa), 1e9 * time, "ns");
        bench_show("  cost with a peak strength (target at most 1.4)", measure(isa, true) / time,
                   "x");
        if (isa == GOUGE_ISA_PORTABLE)
            scalar = time;
        else
            bench_show(isa == GOUGE_ISA_AVX2 ? "  speed over portable (target 2.5)"
                                             : "  speed over portable (target 4)",
                       scalar / time, "x");
    }
}

void bench_kernel(void) {
    compare("Plastic point of a layer, with its tangent", time_layer_point);
    compare("Plastic point with 18 components, error control and its tangent", time_general_point);
}
