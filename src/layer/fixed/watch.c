/* What is noted after each increment, because the frames may be too far apart to show it. */
#include "layer/band.h"
#include "layer/fixed/mesh.h"

/* A smaller change of the shear stress, as a share of it, is no fall or recovery. */
#define SWING 0.02
/* Bands are counted at most so many times in a run, at equal loads. */
#define BAND_COUNTS 200

static void watch_onset(gouge_layer *layer) {
    gouge_layer_record *r = &layer->progress.record;
    const block_point centre = layer_point_at(layer, 0);
    if (isnan(r->centre_yield) && block_get(&centre, PART_OLD, AT_YIELD) > 1 - 1e-6)
        r->centre_yield = r->load;
    const layer_progress *p = &layer->progress;
    const double onset = gouge_layer_onset(&layer->model, &layer->options, r);
    if (isnan(r->onset_load) && r->load >= onset && onset <= layer->options.strain &&
        !(layer->model.peaks && r->load < p->furthest)) {
        gouge_layer_row row;
        gouge_layer_frame(layer, onset >= p->last_load ? onset : r->load, &row);
        gouge_layer_note_onset(&layer->model, &row, r);
    }
}

static double energy_let_go(gouge_layer *layer) {
    double sum = 0;
    gouge_layer_sweep(layer, LAYER_RELEASE,
                      &(layer_attempt){.stress = {layer->progress.stress[0]}});
    for (int i = 0; i < layer->segments; i++)
        sum += layer->segment[i].released;
    return sum;
}

/* A real layer would jump from where the load turns back to where it is as great again. */
static void watch_snap(gouge_layer *layer) {
    layer_progress *p = &layer->progress;
    gouge_layer_course *c = &layer->course;
    const double load = p->record.load;
    if (p->snapping || load < p->furthest)
        p->record.released += energy_let_go(layer);
    else if (p->last_load < c->turned)
        p->record.released +=
            energy_let_go(layer) * (c->turned - p->last_load) / (load - p->last_load);
    c->turned = load < p->furthest ? p->furthest : 0;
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

/* `span` is the load since the last look. */
static void watch_twins(gouge_layer *layer, double span) {
    const gouge_layer_options *o = &layer->options;
    const double step = layer->progress.record.load - layer->progress.last_load;
    double centre = 0, fastest = 0;
    for (int i = 0; i < o->elements; i++) {
        int place;
        const layer_points *point = layer_locate(layer, i, &place);
        const double rate =
            fabs(point->last_step[GAMMA21][place] + point->last_step[GAMMA12][place]);
        centre = i ? centre : rate;
        fastest = rate > fastest ? rate : fastest;
    }
    /* The slip zone is as wide as the slip over the fastest shear. */
    const bool twins =
        step > 0 && centre < GOUGE_TWIN_RATE * fastest && 2 * step < GOUGE_TWIN_WIDTH * fastest;
    gouge_layer_course *c = &layer->course;
    c->twin_shear = twins ? c->twin_shear + fastest * fmax(1, span / step) : 0;
    if (c->twin_shear > GOUGE_TWIN_SHEAR && c->twin_bands == 0)
        c->twin_bands = layer->progress.record.load;
}

static void watch_bands(gouge_layer *layer) {
    const gouge_layer_options *o = &layer->options;
    const double load = layer->progress.record.load, interval = o->strain / BAND_COUNTS;
    if (floor(load / interval) == floor(layer->progress.last_load / interval))
        return;
    watch_twins(layer, interval);
    for (int i = 0; i < o->elements; i++) {
        const block_point p = layer_point_at(layer, i);
        layer->spare[i] = layer_plastic_shear(p.old[AT_SHEAR][p.place], p.old[AT_E21][p.place]);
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
    watch_snap(layer);
    /* States within a snap back are not part of the history. */
    if (p->record.load < p->furthest)
        return;
    if (p->record.load <= layer->options.strain)
        layer->course.peak = fmax(layer->course.peak, p->stress[1]);
    watch_swings(&layer->course, p->stress[1]);
    watch_bands(layer);
}
