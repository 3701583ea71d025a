/* Slip events. One starts where a flowing layer outruns its load point and speeds up. It ends where
 * the load point is the faster again, or where the wall, having slowed, speeds up anew. */
#include "layer/cells.h"

const gouge_column gouge_event_columns[] = {GOUGE_EVENT_COLUMNS(GOUGE_COLUMN_ENTRY)};

/* An event is so many times faster than its start and than the load point. It slips by more than
 * this share of d_max, which rounding error does not. */
#define SPEEDS_UP 2.0
#define LEAST_SLIP 1e-4
/* A wall has slowed at this share of its peak speed. */
#define SLOWED 0.1

void gouge_layer_keep_events(gouge_layer *layer, gouge_table *events) {
    layer->events = events;
}

static void start_afresh(layer_progress *p) {
    p->event_speed = p->event_peak = p->event_slowest = fabs(p->velocity);
    p->event_slip = p->record.slip;
    p->event_heat = layer_dissipation(&p->record);
    p->event_stress = fabs(p->tau21);
    p->event_seconds = p->event_warming = 0;
}

void gouge_layer_end_event(gouge_layer *layer) {
    layer_progress *p = &layer->progress;
    if (!p->in_event)
        return;
    const gouge_layer_event event = {.time = p->event_time,
                                     .recurrence = p->event_time - p->last_event_time,
                                     .duration = p->event_seconds,
                                     .load_point = p->event_load_point,
                                     .stress = p->event_stress,
                                     .drop = p->event_stress - fabs(p->tau21),
                                     .slip = p->record.slip - p->event_slip,
                                     .speed = p->event_peak,
                                     .width = p->event_width,
                                     .heat = layer_dissipation(&p->record) - p->event_heat,
                                     .warming = layer->options.heat.on ? p->event_warming : NAN};
    if (layer->events)
        gouge_table_add(layer->events, &event);
    p->last_event_time = event.time;
    p->last_drop = event.drop;
    p->in_event = false;
    p->event_ended = true;
    p->stage_steps = 0;
    p->peak_rows = 0;
}

static void follow(layer_progress *p, const layer_attempt *a, const layer_extremes *x) {
    const double speed = fabs(a->velocity);
    p->event_seconds += a->seconds;
    p->event_stress = fmax(p->event_stress, fabs(p->tau21));
    p->event_warming = fmax(p->event_warming, p->height[PEAK_WARMING]);
    p->event_slowest = fmin(p->event_slowest, speed);
    if (speed <= p->event_peak)
        return;
    p->event_peak = p->event_slowest = speed;
    p->event_time = p->record.time;
    p->event_width = speed / x->rate;
    p->event_load_point = p->record.slip + p->stretch;
}

void gouge_layer_watch_events(gouge_layer *layer, const layer_attempt *a, const layer_extremes *x) {
    layer_progress *p = &layer->progress;
    const gouge_layer_stage *stage = layer_stage(layer);
    const double speed = fabs(a->velocity),
                 drive = fmax(fabs(a->drive), stage->distance / stage->duration);
    const bool outruns = layer_is_free(layer) && x->flowing && speed > drive;
    p->event_ended = false;
    p->stuck = layer_is_free(layer) && !x->flowing;
    follow(p, a, x);
    if (p->in_event && (!outruns || (p->event_slowest < SLOWED * p->event_peak &&
                                     speed > SPEEDS_UP * p->event_slowest)))
        gouge_layer_end_event(layer);
    if (p->in_event)
        return;
    if (!outruns || p->event_ended || speed < fabs(layer->before.velocity))
        start_afresh(p);
    p->in_event = speed > SPEEDS_UP * fmax(p->event_speed, drive) &&
                  fabs(p->record.slip - p->event_slip) > LEAST_SLIP * layer->model.given.d_max;
}
