/* The solver is one allocation, in which its blocks follow it. Pages that no cell uses are never
 * touched. */
#include "layer/cells.h"

#include <stdlib.h>

/* Points the arrays into what follows the solver, and returns the size of it all. */
static size_t lay_out(gouge_layer *layer) {
    const int fields = layer_is_coupled(&layer->options) ? LAYER_FIELDS : 1,
              kept = KEPT_ADDED + BLOCK_PARTS * gouge_added_count(&layer->model);
    const layer_terms t = layer_terms_of(fields);
    const size_t cells = (size_t)layer->most_cells + GOUGE_BLOCK,
                 counts[] = {LAYER_MOST_ROCK, cells, LAYER_MOST_ROCK};
    uintptr_t end = ((uintptr_t)(layer + 1) / sizeof(block_row) + 1) * sizeof(block_row);
/* It may lie past the end of a solver that is only measured. */
#define TAKE(array, count) ((array) = (void *)end, end += (count) * sizeof *(array))
    // NOLINTBEGIN(performance-no-int-to-ptr)
    for (int z = 0; z < LAYER_ZONES; z++) {
        layer_zone *zone = &layer->zones[z];
        zone->kept_rows = kept;
        zone->block_rows = (int)(sizeof(layer_block) / sizeof(block_row)) + kept + t.one * t.count +
                           (OWN_FIELD + fields) * (FROM_INFLOW + fields);
        TAKE(zone->blocks, counts[z] / GOUGE_BLOCK * zone->block_rows);
    }
    TAKE(layer->edges, (cells + 2 * LAYER_MOST_ROCK) * t.upper * t.one);
    TAKE(layer->tallies, cells / LAYER_SEGMENT + 1);
    TAKE(layer->fields, (size_t)layer->points * (GOUGE_FIELD_COUNT + GOUGE_MOST_ADDED));
    TAKE(layer->spare, cells * LAYER_MOST_KEPT);
    TAKE(layer->curving, cells);
    TAKE(layer->plan, cells);
    // NOLINTEND(performance-no-int-to-ptr)
    if (layer->options.stepped) {
        layer->options.pieces = &layer->own.piece;
        layer->options.loads = &layer->own.loads;
        layer->options.stages = &layer->own.stage;
    }
    return end - (uintptr_t)layer + sizeof(block_row);
}

gouge_layer *gouge_layer_allocate(const gouge_layer *head) {
    gouge_layer measured = *head, *layer = calloc(1, lay_out(&measured));
    if (!layer)
        return NULL;
    *layer = *head;
    lay_out(layer);
    return layer;
}

void gouge_layer_unpack(const gouge_layer *layer, int cell, bool now, double *state) {
    const block_point p = layer_point(&layer->zones[ZONE_LAYER], cell);
    state[GOUGE_LOG_DENSITY] = layer_log_density(layer, now ? p.now : p.old, p.place);
    state[GOUGE_MASS_DENSITY] = layer->start[GOUGE_MASS_DENSITY] *
                                exp(gouge_density_slope(&layer->model) *
                                    (state[GOUGE_LOG_DENSITY] - layer->start[GOUGE_LOG_DENSITY]));
    state[GOUGE_DISSIPATION] = 0;
    gouge_block_unpack(&layer->model, LAYER_STORED, &p, now ? PART_NOW : PART_OLD, state);
}

static size_t bytes_of(const gouge_layer *layer, int z) {
    return layer_blocks(&layer->zones[z]) * sizeof(block_row) * layer->zones[z].block_rows;
}

gouge_layer *gouge_layer_copy(const gouge_layer *layer) {
    gouge_layer *copy = gouge_layer_allocate(layer);
    for (int z = 0; copy && z < LAYER_ZONES; z++)
        memcpy(copy->zones[z].blocks, layer->zones[z].blocks, bytes_of(layer, z));
    return copy;
}

void gouge_layer_remember(const gouge_layer *layer, gouge_text *state) {
    gouge_text_clear(state);
    gouge_text_append(state, layer, sizeof *layer);
    for (int z = 0; z < LAYER_ZONES; z++)
        gouge_text_append(state, layer->zones[z].blocks, bytes_of(layer, z));
}

void gouge_layer_go_back(gouge_layer *layer, const gouge_text *state) {
    const char *at = state->data + sizeof *layer;
    memcpy(layer, state->data, sizeof *layer);
    for (int z = 0; z < LAYER_ZONES; z++) {
        memcpy(layer->zones[z].blocks, at, bytes_of(layer, z));
        at += bytes_of(layer, z);
    }
}

void gouge_layer_destroy(gouge_layer *layer) {
    free(layer);
}
