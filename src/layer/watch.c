/* What is noted after each increment, because the frames may be too far apart to show it. */
#include "layer/band.h"
#include "layer/mesh.h"

#include <math.h>

/* A smaller change of the shear stress, as a share of it, is no fall or recovery. */
#define SWING 0.02
/* Bands are counted at most so many times in a run, at equal loads. */
#define BAND_COUNTS 200

static void watch_onset(gouge_layer *layer) {
    gouge_layer_record *r = &layer->progress.record;
    int place;
    const layer_points *centre = layer_locate(layer, 0, &place);
    if (isnan(r->centre_yield) && centre->state[layer->converged][AT_YIELD][place] > 1 - 1e-6)
        r->centre_yield = r->load;
    const double onset = r->centre_yield + GOUGE_ONSET_DELAY;
    if (isnan(r->onset_load) && r->load >= onset && onset <= layer->options.strain) {
        gouge_layer_row row;
        gouge_layer_frame(layer, onset, &row);
        r->onset_load = onset;
        r->onset_width = row.width;
        r->onset_width_from_breakage = row.width_from_breakage;
    }
}

static void watch_swings(gouge_layer_course *c, double stress) {
    const double gain = c->falling ? c->extreme - stress : stress - c->extreme;
    const bool turns = gain < -SWING * c->extreme;
    if (turns) {
        c->recoveries += c->falling;
        c->falling = !c->falling;
    }
    if (turns || gain > 0)
        c->extreme = stress;
}

static void watch_bands(gouge_layer *layer) {
    const gouge_layer_options *o = &layer->options;
    const double load = layer->progress.record.load, interval = o->strain / BAND_COUNTS;
    if (floor(load / interval) == floor(layer->progress.last_load / interval))
        return;
    for (int i = 0; i < o->elements; i++) {
        int place;
        const layer_points *point = layer_locate(layer, i, &place);
        const layer_row *now = point->state[layer->converged];
        layer->spare[i] = layer_plastic_shear(now[AT_SHEAR][place], now[AT_E21][place]);
    }
    const int bands = gouge_band_count(layer->position, layer->spare, o->elements, o->height);
    if (bands > layer->course.most_bands) {
        layer->course.most_bands = bands;
        layer->course.most_bands_load = load;
    }
}

void gouge_layer_watch(gouge_layer *layer) {
    const layer_progress *p = &layer->progress;
    watch_onset(layer);
    /* States within a snap back are not part of the history. */
    if (p->record.load < p->furthest)
        return;
    watch_swings(&layer->course, p->stress[1]);
    watch_bands(layer);
}
