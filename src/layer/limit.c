/* The limit on the thinnest zone needs the mean r-bar of the plastic rate r about each cell:
 *     r-bar - (l^2 r-bar')' = r,  with no flux through the walls.
 * Until the limit acts, that is only looked at after each step. */
#include "layer/cells.h"
#include "material/grading.h"

static double half_resistance(const gouge_layer *layer, int i) {
    const layer_zone *zone = &layer->zones[ZONE_LAYER];
    return 0.5 * layer_kept(zone, i, KEPT_LENGTH) /
           gouge_neighbourhood_area(&layer->model, layer_kept(zone, i, AT_BREAKAGE));
}

/* Leaves r-bar of the cells from `first` to `last` in the spare room. What lies below an edge acts
 * on it as one cell, of some length and rate. */
static void average(const gouge_layer *layer, int first, int last) {
    const layer_zone *zone = &layer->zones[ZONE_LAYER];
    double *mean = layer->spare, *share = mean + zone->count, length = 0, flow = 0,
           below = half_resistance(layer, first);
    for (int i = first; i <= last; i++) {
        const double above = i < last ? half_resistance(layer, i + 1) : INFINITY,
                     conductance = 1 / (below + above), own = layer_kept(zone, i, KEPT_LENGTH),
                     over = 1 / (length + own + conductance);
        flow += own * layer_now(zone, i, AT_FLOW);
        mean[i] = flow * over;
        share[i] = conductance * over;
        length = (length + own) * share[i];
        flow *= share[i];
        below = above;
    }
    for (int i = last - 1; i >= first; i--)
        mean[i] += share[i] * mean[i + 1];
}

double gouge_layer_crowding(const gouge_layer *layer, const layer_attempt *a) {
    const layer_zone *zone = &layer->zones[ZONE_LAYER];
    const bool limited = layer->progress.limited;
    double most = 0;
    if (!limited)
        average(layer, 0, zone->count - 1);
    for (int i = 0; i < zone->count; i++) {
        const double around = limited ? layer_now(zone, i, AT_AROUND) : layer->spare[i];
        most = lane_max(layer_now(zone, i, AT_FLOW) / (around + a->least_around), most);
    }
    return most / GOUGE_LIMIT_RATIO;
}

void gouge_layer_limit(gouge_layer *layer) {
    const layer_zone *zone = &layer->zones[ZONE_LAYER];
    average(layer, 0, zone->count - 1);
    for (int i = 0; i < GOUGE_BLOCK * layer_blocks(zone); i++) {
        block_row *kept = layer_block_of(zone, i)->kept;
        kept[AT_AROUND][i % GOUGE_BLOCK] = layer->spare[i < zone->count ? i : zone->count - 1];
        kept[KEPT_STEP + STEP_PRESSURE + FIELD_AROUND][i % GOUGE_BLOCK] = 0;
    }
    layer->progress.limited = true;
}
