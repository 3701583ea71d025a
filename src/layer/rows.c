/* Which states of a run become rows of its history. */
#include "layer/cells.h"

/* A peak gets a row if it is higher than the last row by this share. */
#define PEAK_SHARE 1e-4
/* A wall that finds its own speed gets a row when that has changed by this factor, while it is
 * above this share of the stage's. In an event it gets one for each such share of the stress drop.
 */
#define SPEED_FACTOR 3.0
#define LEAST_SPEED 0.1
#define DROP_SHARE 0.1
#define LEAST_DROP 1e-2 /* of the stress */
/* Logarithmic rows reach down to this slip, mm. */
#define FIRST_SLIP 1e-3
enum { MOST_EVENT_ROWS = 20000 };

gouge_status gouge_layer_send(gouge_layer *layer, const gouge_layer_sink *sink, double share) {
    gouge_layer_row row;
    gouge_layer_frame(layer, share, &row);
    layer_progress *p = &layer->progress;
    p->row_height[PEAK_STRESS] = fabs(row.tau21);
    p->row_height[PEAK_FRICTION] = row.friction;
    p->row_height[PEAK_PRESSURE] = row.pressure;
    p->row_height[PEAK_WARMING] = row.warming;
    p->row_speed = fabs(row.velocity);
    p->row_stress = row.tau21;
    p->row_pull = row.tau21 + layer_between(layer->before.drag, p->drag, share);
    for (int i = 0; i < LAYER_PEAKS; i++)
        p->greatest_row[i] = lane_max(p->row_height[i], p->greatest_row[i]);
    return sink->frame(sink->context, &row, layer->fields);
}

/* Sends the start of the last step, if something peaked there that the rows would miss. A noisy
 * table has many peaks, so once they are as many as the other rows, only the greatest count. */
static gouge_status send_peak(gouge_layer *layer, const gouge_layer_sink *sink) {
    layer_progress *p = &layer->progress;
    const bool many = p->peak_rows >= layer->options.points;
    bool peaked = false;
    for (int i = 0; i < LAYER_PEAKS; i++) {
        const double top = layer->before.height[i];
        peaked |= p->height[i] < top &&
                  top - (many ? p->greatest_row : p->row_height)[i] >
                      PEAK_SHARE * (fabs(top) + PEAK_SHARE * (i == PEAK_FRICTION ? 1 : p->tau11));
    }
    peaked |= p->in_event && p->event_rows < MOST_EVENT_ROWS &&
              fabs(layer->before.velocity) == p->event_peak && fabs(p->velocity) < p->event_peak;
    if (!peaked || p->framed)
        return GOUGE_OK;
    p->peak_rows++;
    return gouge_layer_send(layer, sink, 1e-300);
}

/* The share of the last step in which the load point went so far. */
static double share_of_distance(const gouge_layer *layer, double distance) {
    const double from = fabs(layer->before.drive), to = fabs(layer->progress.drive);
    const double mean = distance / layer->progress.last_seconds;
    return 2 * mean / (from + sqrt(fmax(0, from * from + 2 * (to - from) * mean)));
}

/* Whether the end of the last step needs a row, so that the rows resolve a slip event. */
static bool needs_event_row(gouge_layer *layer) {
    layer_progress *p = &layer->progress;
    const double least = LEAST_SPEED * layer_speed(layer),
                 factor = fmax(fabs(p->velocity), least) / fmax(p->row_speed, least),
                 drop = fmax(fmax(0.5 * p->last_drop, p->event_stress - fabs(p->tau21)),
                             LEAST_DROP * p->event_stress),
                 fall =
                     fmax(fabs(p->tau21 - p->row_stress), fabs(p->tau21 + p->drag - p->row_pull));
    if (!layer_is_free(layer) || !(p->event_ended || fmax(factor, 1 / factor) > SPEED_FACTOR ||
                                   (p->in_event && fall > DROP_SHARE * drop)))
        return false;
    if (p->event_rows++ < MOST_EVENT_ROWS)
        return true;
    p->record.sparse_rows = fmin(p->record.sparse_rows, p->record.distance);
    return false;
}

/* Rows lie at set distances of the load point within a stage, or else at set times. */
gouge_status gouge_layer_send_rows(gouge_layer *layer, const gouge_layer_sink *sink, double until,
                                   bool stage_ends) {
    layer_progress *p = &layer->progress;
    const gouge_layer_stage *stage = layer_stage(layer);
    const gouge_layer_options *o = &layer->options;
    const bool slides = stage->distance > 0;
    const double from = slides ? layer->before.stage_distance : layer->before.stage_time,
                 to = slides ? p->stage_distance : p->stage_time;
    /* A plain layer has a row at its first yield, and others at their peaks. */
    const double before = layer->before.record.load;
    double yields = o->plain && isnan(layer->before.record.first_yield)
                        ? (p->record.first_yield - before) / (p->record.load - before)
                        : NAN;
    if (!o->plain)
        GOUGE_TRY(send_peak(layer, sink));
    p->framed = false;
    for (; p->next_row < o->points; p->next_row++) {
        const double at = gouge_output_from(slides ? FIRST_SLIP : INFINITY,
                                            slides ? stage->distance : stage->duration,
                                            (double)p->next_row, o->points, o->logarithmic);
        if (at > to)
            break;
        const double share =
            fmin(1, slides ? share_of_distance(layer, at - from) : (at - from) / (to - from));
        if (share >= until && until < 1)
            break;
        if (yields < share && yields > 0)
            GOUGE_TRY(gouge_layer_send(layer, sink, yields));
        yields = yields <= share ? NAN : yields;
        GOUGE_TRY(gouge_layer_send(layer, sink, fmax(share, 1e-300)));
        p->framed = share == 1;
    }
    if (yields < until && yields > 0)
        GOUGE_TRY(gouge_layer_send(layer, sink, yields));
    if (p->framed || !(stage_ends || needs_event_row(layer)))
        return GOUGE_OK;
    p->framed = true;
    return gouge_layer_send(layer, sink, until);
}
