/* Creating the layer's data. */
#include "layer/fixed/mesh.h"

#include <stdlib.h>

/* Where a wall stops the rotation, couple stress dominates, and softening in curvature has no
 * length of its own: the rotation jumps within the last element, however short that is. Giving
 * that element a least length makes the solution converge as the others are refined. */
static double wall_length(const gouge_layer *layer) {
    const gouge_layer_options *o = &layer->options;
    const double least = fmin(o->wall_element * layer->model.given.d_max, o->height / 20);
    return o->wall_length > 0
               ? o->wall_length
               : fmax(gouge_layer_length_at(o, 0.5 * o->height), o->free_walls ? 0 : least);
}

static void set_points(gouge_layer *layer, int slot, int element, double edge, double length,
                       double energy) {
    const gouge_layer_options *o = &layer->options;
    const int odd = o->elements % 2, place = slot % GOUGE_BLOCK;
    const bool central = odd && element == 0;
    layer_block *block = layer_block_at(layer, slot / GOUGE_BLOCK);
    block->weight[place] = slot < layer->count ? length / (central ? 4 : 2) : 0;
    block->over_length[place] = central ? 0 : 1 / length;
    for (int g = 0; g < 2; g++) {
        const double upper = 0.5 + (g - 0.5) / sqrt(3.0);
        const double x = fabs(edge + upper * length);
        const double dip = o->imperfection * exp(-pow(x / o->imperfection_width, 2));
        layer_points *point = &block->point[g];
        point->upper[place] = central ? 1 : upper;
        point->over_energy[place] = 1 / (energy * (1 - dip));
        const block_point at = layer_point_of(layer, block, g, place);
        gouge_block_pack(&layer->model, STRAIN_LAYER, layer->start, &at);
        if (2 * element + g >= odd)
            layer->position[2 * element + g - odd] = x;
    }
}

static void build_mesh(gouge_layer *layer) {
    const gouge_layer_options *o = &layer->options;
    const double wall = wall_length(layer);
    const double inner = (o->height - 2 * wall) / (o->elements - 2);
    const double energy = gouge_layer_breakage_energy(&layer->model, layer->start, o->imperfection);
    const int odd = o->elements % 2;
    double *lengths = layer->spare, edge = 0;
    if (o->band_width > 0)
        gouge_layer_grade(o, 0.5 * o->height - wall, layer->count - 1, lengths);
    /* Padding repeats the last element, so that it changes no maximum. */
    for (int slot = 0; slot < layer->blocks * GOUGE_BLOCK; slot++) {
        const int element = slot < layer->count ? slot : layer->count - 1;
        const double length =
            element == layer->count - 1 ? wall : (o->band_width > 0 ? lengths[element] : inner);
        edge = o->band_width > 0 ? edge + (slot == element && slot ? lengths[slot - 1] : 0)
                                 : (element - 0.5 * odd) * inner;
        set_points(layer, slot, element, edge, length, energy);
    }
}

gouge_layer *gouge_layer_create(const gouge_model *model, const double *start,
                                const gouge_layer_options *options) {
    gouge_layer *layer = calloc(1, sizeof *layer);
    if (!layer)
        return NULL;
    layer->model = *model;
    layer->options = *options;
    memcpy(layer->start, start, sizeof layer->start);
    layer->count = (options->elements + 1) / 2;
    layer->blocks = (layer->count + GOUGE_BLOCK - 1) / GOUGE_BLOCK;
    layer->segments = (layer->blocks + LAYER_SEGMENT - 1) / LAYER_SEGMENT;
    /* Fewer than three segments do not repay a thread. */
    layer->threads = (int)fmax(1, fmin(options->threads, floor(layer->segments / 3.0)));
    layer->segment = aligned_alloc(sizeof(block_row), layer->segments * sizeof(layer_segment));
    const size_t nodes = (size_t)layer->segments + 1, points = (size_t)options->elements,
                 fields = (size_t)GOUGE_FIELD_COUNT + gouge_added_count(model);
    layer->added_rows = BLOCK_PARTS * gouge_added_count(model);
    layer->block_size = sizeof(layer_block) + sizeof(block_row) * 2 * layer->added_rows;
    /* One block more, which is only ever prefetched. */
    const size_t bytes = layer->block_size * (LAYER_SEGMENT * layer->segments + 1);
    layer->storage = aligned_alloc(sizeof(block_row), bytes);
    layer->first_block = calloc(layer->segments, sizeof(char *));
    layer->position = calloc(points * (2 + fields) + 1 + 9 * nodes, sizeof(double));
    if (!layer->storage || !layer->first_block || !layer->segment || !layer->position) {
        gouge_layer_destroy(layer);
        return NULL;
    }
    memset(layer->storage, 0, bytes);
    /* Each thread's segments lie together, or its prefetcher would pull in those of the others. */
    char *next = layer->storage;
    for (int thread = 0; thread < layer->threads; thread++)
        for (int i = thread; i < layer->segments;
             i += layer->threads, next += LAYER_SEGMENT * layer->block_size)
            layer->first_block[i] = next;
    layer->fields = layer->position + points;
    layer->spare = layer->fields + points * fields;
    double *at = layer->spare + points + 1;
    layer->system = (layer_system){at,
                                   at + nodes,
                                   at + 2 * nodes,
                                   {at + 3 * nodes, at + 4 * nodes, at + 5 * nodes},
                                   {at + 6 * nodes, at + 7 * nodes},
                                   at + 8 * nodes};
    build_mesh(layer);
    layer->progress = (layer_progress){.record = gouge_layer_record_start(start),
                                       .stress = {start[GOUGE_TAU], 0},
                                       GOUGE_STARTS(LAYER_PROGRESS)};
    return layer;
}

void gouge_layer_destroy(gouge_layer *layer) {
    if (!layer)
        return;
    free(layer->storage);
    free(layer->first_block);
    free(layer->segment);
    free(layer->position);
    free(layer);
}

gouge_layer_view gouge_layer_view_of(const gouge_layer *layer) {
    return (gouge_layer_view){&layer->model,   &layer->progress.record, &layer->course,
                              &layer->failure, layer->position,         layer->fields};
}
