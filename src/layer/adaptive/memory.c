/* The solver is one allocation, in which its blocks follow it. Pages that no cell uses are never
 * touched. */
#include "layer/adaptive/cells.h"

#include <stdlib.h>

enum {
    BLOCKS = (WET_MOST_CELLS + 2 * WET_MOST_ROCK) / GOUGE_BLOCK,
    EDGES = GOUGE_BLOCK * BLOCKS + 1,
    FRAME = 2 * WET_POINTS_IN_HALF * (GOUGE_WET_FIELD_COUNT + GOUGE_MOST_ADDED)
};

static int kept_rows(const gouge_model *model) {
    return KEPT_ADDED + BLOCK_PARTS * gouge_added_count(model);
}

static size_t block_rows(const gouge_model *model) {
    return sizeof(wet_block) / sizeof(block_row) + kept_rows(model);
}

size_t gouge_wet_size(const gouge_model *model) {
    return sizeof(gouge_wet) + (1 + BLOCKS * block_rows(model)) * sizeof(block_row) +
           EDGES * sizeof(double[WET_EDGE][TERM_ONE]) +
           (FRAME + (size_t)WET_MOST_KEPT * WET_MOST_CELLS) * sizeof(double);
}

void gouge_wet_lay_out(gouge_wet *wet) {
    const size_t rows = block_rows(&wet->model), rock = WET_MOST_ROCK / GOUGE_BLOCK * rows;
    char *after = (char *)(wet + 1);
    block_row *blocks = (void *)(after + sizeof(block_row) - (uintptr_t)after % sizeof(block_row));
    for (int z = 0; z < WET_ZONES; z++)
        wet->zones[z].kept_rows = kept_rows(&wet->model);
    wet->zones[ZONE_BELOW].blocks = blocks;
    wet->zones[ZONE_ABOVE].blocks = blocks + rock;
    wet->zones[ZONE_LAYER].blocks = blocks + 2 * rock;
    wet->edges = (void *)(blocks + BLOCKS * rows);
    wet->fields = (void *)(wet->edges + EDGES);
    wet->spare = wet->fields + FRAME;
    if (!wet->options.stepped)
        return;
    wet->options.pieces = &wet->own.piece;
    wet->options.loads = &wet->own.loads;
    wet->options.stages = &wet->own.stage;
}

static size_t bytes_of(const gouge_wet *wet, int zone) {
    return wet_blocks(&wet->zones[zone]) * block_rows(&wet->model) * sizeof(block_row);
}

gouge_wet *gouge_wet_copy(const gouge_wet *wet) {
    gouge_wet *copy = malloc(gouge_wet_size(&wet->model));
    if (!copy)
        return NULL;
    *copy = *wet;
    gouge_wet_lay_out(copy);
    for (int z = 0; z < WET_ZONES; z++)
        memcpy(copy->zones[z].blocks, wet->zones[z].blocks, bytes_of(wet, z));
    return copy;
}

void gouge_wet_remember(const gouge_wet *wet, gouge_text *state) {
    gouge_text_clear(state);
    gouge_text_append(state, wet, sizeof *wet);
    for (int z = 0; z < WET_ZONES; z++)
        gouge_text_append(state, wet->zones[z].blocks, bytes_of(wet, z));
}

void gouge_wet_go_back(gouge_wet *wet, const gouge_text *state) {
    const char *at = state->data + sizeof *wet;
    memcpy(wet, state->data, sizeof *wet);
    for (int z = 0; z < WET_ZONES; z++) {
        memcpy(wet->zones[z].blocks, at, bytes_of(wet, z));
        at += bytes_of(wet, z);
    }
}

void gouge_wet_destroy(gouge_wet *wet) {
    free(wet);
}
