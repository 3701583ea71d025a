/* The solver's memory of a run, as the doubles that a checkpoint stores. */
#include "layer/mesh.h"

#include <string.h>

enum { SAVED_ROWS = LAYER_STATE + LAYER_STRAINS + LAYER_WATCHED + LAYER_FLOWING };

typedef struct {
    double zero_pressure, full_breakage, least_coupling_chi;
    gouge_layer_course course;
} saved_tail;
_Static_assert(GOUGE_COLUMNS_OF(saved_tail) == GOUGE_LAYER_SAVED_TAIL,
               "a new size needs a new checkpoint format");

size_t gouge_layer_saved_size(const gouge_layer *layer) {
    return GOUGE_COLUMNS_OF(layer_progress) + (size_t)layer->blocks * 2 * SAVED_ROWS * LAYER_BLOCK +
           GOUGE_LAYER_SAVED_TAIL;
}

/* Copies to `out` if it is given, and otherwise from `in`. */
static void transfer(gouge_layer *layer, const char *in, char *out) {
    size_t done = sizeof layer->progress;
    memcpy(out ? out : (char *)&layer->progress, out ? (char *)&layer->progress : in, done);
    for (int slot = 0; slot < 2 * layer->blocks; slot++) {
        layer_points *point = &layer_block_at(layer, slot / 2)->point[slot % 2];
        void *const parts[] = {point->state[layer->converged], point->last_step, point->last_change,
                               point->last_flow};
        const size_t sizes[] = {sizeof point->state[0], sizeof point->last_step,
                                sizeof point->last_change, sizeof point->last_flow};
        for (int i = 0; i < GOUGE_COUNT(parts); i++) {
            memcpy(out ? out + done : parts[i], out ? parts[i] : in + done, sizes[i]);
            done += sizes[i];
        }
    }
}

void gouge_layer_save(gouge_layer *layer, double *values) {
    transfer(layer, NULL, (char *)values);
    const saved_tail tail = {layer->edges.zero_pressure, layer->edges.full_breakage,
                             layer->model.least_coupling_chi, layer->course};
    memcpy(values + gouge_layer_saved_size(layer) - GOUGE_LAYER_SAVED_TAIL, &tail, sizeof tail);
}

void gouge_layer_restore(gouge_layer *layer, const double *values, bool with_tail) {
    transfer(layer, (const char *)values, NULL);
    if (!with_tail)
        return;
    saved_tail tail;
    memcpy(&tail, values + gouge_layer_saved_size(layer) - GOUGE_LAYER_SAVED_TAIL, sizeof tail);
    layer->edges.zero_pressure = tail.zero_pressure;
    layer->edges.full_breakage = tail.full_breakage;
    layer->model.least_coupling_chi = tail.least_coupling_chi;
    layer->course = tail.course;
}
