/* Which states of a run become rows of its history. */
#include "layer/adaptive/cells.h"

/* A peak gets a row if it is higher than the last row by this share. */
#define PEAK_SHARE 1e-4
/* A wall that finds its own speed gets a row when that has changed by this factor, while it is
 * above this share of the stage's. In an event it gets one for each such share of the stress drop.
 */
#define SPEED_FACTOR 3.0
#define LEAST_SPEED 0.1
#define DROP_SHARE 0.1
#define LEAST_DROP 1e-2 /* of the stress */
enum { MOST_EVENT_ROWS = 20000 };

gouge_status gouge_wet_send(gouge_wet *wet, const gouge_layer_sink *sink, double share) {
    gouge_wet_row row;
    gouge_wet_frame(wet, share, &row);
    wet_progress *p = &wet->progress;
    p->row_height[PEAK_STRESS] = fabs(row.layer.tau21);
    p->row_height[PEAK_FRICTION] = row.friction;
    p->row_height[PEAK_PRESSURE] = row.layer.pressure;
    p->row_height[PEAK_WARMING] = row.layer.warming;
    p->row_speed = fabs(row.velocity);
    p->row_stress = row.layer.tau21;
    p->row_pull = row.layer.tau21 + layer_between(wet->before.drag, p->drag, share);
    for (int i = 0; i < WET_PEAKS; i++)
        p->greatest_row[i] = lane_max(p->row_height[i], p->greatest_row[i]);
    return sink->frame(sink->context, &row, wet->fields);
}

/* Sends the start of the last step, if something peaked there that the rows would miss. A noisy
 * table has many peaks, so once they are as many as the other rows, only the greatest count. */
static gouge_status send_peak(gouge_wet *wet, const gouge_layer_sink *sink) {
    wet_progress *p = &wet->progress;
    const bool many = p->peak_rows >= wet->options.layer.points;
    bool peaked = false;
    for (int i = 0; i < WET_PEAKS; i++) {
        const double top = wet->before.height[i];
        peaked |= p->height[i] < top &&
                  top - (many ? p->greatest_row : p->row_height)[i] >
                      PEAK_SHARE * (fabs(top) + PEAK_SHARE * (i == PEAK_FRICTION ? 1 : p->tau11));
    }
    peaked |= p->in_event && p->event_rows < MOST_EVENT_ROWS &&
              fabs(wet->before.velocity) == p->event_peak && fabs(p->velocity) < p->event_peak;
    if (!peaked || p->framed)
        return GOUGE_OK;
    p->peak_rows++;
    return gouge_wet_send(wet, sink, 1e-300);
}

/* The share of the last step in which the load point went so far. */
static double share_of_distance(const gouge_wet *wet, double distance) {
    const double from = fabs(wet->before.drive), to = fabs(wet->progress.drive);
    const double mean = distance / wet->progress.last_seconds;
    return 2 * mean / (from + sqrt(fmax(0, from * from + 2 * (to - from) * mean)));
}

/* Whether the end of the last step needs a row, so that the rows resolve a slip event. */
static bool needs_event_row(gouge_wet *wet) {
    wet_progress *p = &wet->progress;
    const double least = LEAST_SPEED * wet_speed(wet),
                 factor = fmax(fabs(p->velocity), least) / fmax(p->row_speed, least),
                 drop = fmax(fmax(0.5 * p->last_drop, p->event_stress - fabs(p->tau21)),
                             LEAST_DROP * p->event_stress),
                 fall =
                     fmax(fabs(p->tau21 - p->row_stress), fabs(p->tau21 + p->drag - p->row_pull));
    if (!wet_is_free(wet) || !(p->event_ended || fmax(factor, 1 / factor) > SPEED_FACTOR ||
                               (p->in_event && fall > DROP_SHARE * drop)))
        return false;
    if (p->event_rows++ < MOST_EVENT_ROWS)
        return true;
    p->record.sparse_rows = fmin(p->record.sparse_rows, p->record.distance);
    return false;
}

/* Rows lie at set distances of the load point within a stage, or else at set times. */
gouge_status gouge_wet_send_rows(gouge_wet *wet, const gouge_layer_sink *sink, double until,
                                 bool stage_ends) {
    wet_progress *p = &wet->progress;
    const gouge_wet_stage *stage = wet_stage(wet);
    const gouge_layer_options *o = &wet->options.layer;
    const bool slides = stage->distance > 0;
    const double from = slides ? wet->before.stage_distance : wet->before.stage_time,
                 to = slides ? p->stage_distance : p->stage_time;
    GOUGE_TRY(send_peak(wet, sink));
    p->framed = false;
    for (; p->next_row < o->points; p->next_row++) {
        const double at = gouge_output_from(slides ? GOUGE_FIRST_SLIP : INFINITY,
                                            slides ? stage->distance : stage->duration,
                                            (double)p->next_row, o->points, o->logarithmic);
        if (at > to)
            break;
        const double share =
            fmin(1, slides ? share_of_distance(wet, at - from) : (at - from) / (to - from));
        if (share >= until && until < 1)
            break;
        GOUGE_TRY(gouge_wet_send(wet, sink, fmax(share, 1e-300)));
        p->framed = share == 1;
    }
    if (p->framed || !(stage_ends || needs_event_row(wet)))
        return GOUGE_OK;
    p->framed = true;
    return gouge_wet_send(wet, sink, until);
}
