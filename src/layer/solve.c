/* The run through its stages, to its end. */
#include "layer/cells.h"

/* A stage that needs more steps than this, besides those of its table, before a slip event ends, is
 * not converging. */
#define MOST_STEPS 200000

/* Bands are counted so many times in a stage. */
#define BAND_COUNTS 200

static void watch_bands(gouge_layer *layer) {
    gouge_layer_record *r = &layer->progress.record;
    const double interval = layer_stage(layer)->duration / BAND_COUNTS;
    /* Just after first yield the plastic shear is too small to have a shape. */
    if (!(fabs(r->load) > fabs(r->first_yield) + GOUGE_ONSET_DELAY) ||
        floor(layer->progress.stage_time / interval) == floor(layer->before.stage_time / interval))
        return;
    const int bands = gouge_layer_count_bands(layer);
    r->most_bands_load = bands > r->most_bands ? r->load : r->most_bands_load;
    r->most_bands = fmax(r->most_bands, bands);
}

static void watch_onset(gouge_layer *layer) {
    gouge_layer_record *r = &layer->progress.record;
    const double from = fabs(layer->before.record.load),
                 onset = layer->model.peaks ? layer->options.onset
                                            : fabs(r->centre_yield) + GOUGE_ONSET_DELAY;
    if (!isnan(r->onset_load) || !(fabs(r->load) >= onset))
        return;
    gouge_layer_row row;
    gouge_layer_frame(layer, fmax(1e-300, (onset - from) / (fabs(r->load) - from)), &row);
    /* Before a peak all of the layer has sheared, so a band must first stand out. */
    if (layer->model.peaks && isnan(row.width))
        return;
    r->onset_load = row.load;
    r->onset_width = row.width;
    r->onset_width_from_breakage = row.width_from_breakage;
}

/* A stage forgets the steps before it, because the velocity jumps. */
static void start_stage(gouge_layer *layer) {
    layer_progress *p = &layer->progress;
    p->stage_time = p->stage_distance = p->next_seconds = p->last_seconds = 0;
    p->next_row = 1;
    p->peak_rows = 0;
    p->unjudged = p->stage_steps = 0;
}

static gouge_status stop(gouge_layer *layer, gouge_cause cause, double slip, gouge_error *error) {
    gouge_layer_record *r = &layer->progress.record;
    if (cause == GOUGE_CAUSE_RUNAWAY_SLIP && r->slip_stress > 0 && isnan(r->slip_pressure))
        r->slip_pressure = layer->progress.drain_pressure;
    layer->cause = cause;
    char when[96];
    if (layer->options.plain)
        gouge_format(when, sizeof when, " at load %.6g", slip / (2 * layer->options.height));
    else
        gouge_format(when, sizeof when, " at a slip of %.6g mm", slip);
    gouge_cause_explain_at(cause, when, error);
    return GOUGE_FAILED;
}

gouge_status gouge_layer_advance(gouge_layer *layer, const gouge_layer_sink *sink,
                                 gouge_error *error) {
    layer_progress *p = &layer->progress;
    const gouge_layer_stage *stage = layer_stage(layer);
    const gouge_layer_piece *piece = &layer->options.pieces[p->piece];
    if (p->stage_time == 0)
        start_stage(layer);
    /* The velocity may jump between pieces, as it does at each row of a log of slip. */
    if (p->elapsed == 0) {
        p->drive = piece->velocity[0];
        p->velocity = layer_is_free(layer) ? p->velocity : p->drive;
    }
    layer_attempt attempt;
    layer_extremes extremes;
    gouge_cause cause = isnan(p->record.snap) ? GOUGE_CAUSE_NUMERICAL : GOUGE_CAUSE_STICK_SLIP;
    if ((double)p->stage_steps++ <
        MOST_STEPS / fmin(1, layer->coarseness) + 100.0 * (double)stage->count)
        cause = gouge_layer_step(layer, &attempt, &extremes);
    if (cause != GOUGE_CAUSE_NONE)
        return stop(layer, gouge_layer_failure_name(layer, cause), p->record.slip, error);
    layer->before = *p;
    gouge_layer_account(layer, &attempt, &extremes);
    const bool piece_ends = attempt.seconds == piece->duration - p->elapsed;
    const bool stage_ends = piece_ends && !layer->options.stepped &&
                            (size_t)p->piece + 1 == stage->first + stage->count;
    double share;
    cause = gouge_layer_end_find(layer, &extremes, &share);
    if (sink) {
        watch_onset(layer);
        watch_bands(layer);
        GOUGE_TRY(
            gouge_layer_send_rows(layer, sink, share, stage_ends || cause != GOUGE_CAUSE_NONE));
    }
    if (cause == GOUGE_CAUSE_RUNAWAY || cause == GOUGE_CAUSE_LOOSE || cause == GOUGE_CAUSE_TENSION)
        gouge_layer_failure_name(layer, cause);
    gouge_layer_sweep(layer, LAYER_COMMIT, &attempt, NULL);
    if (cause != GOUGE_CAUSE_NONE) {
        layer->ended = true;
        return stop(layer, cause, layer->before.record.slip + share * attempt.slip, error);
    }
    p->elapsed = piece_ends ? 0 : p->elapsed + attempt.seconds;
    p->piece += piece_ends;
    p->stage += stage_ends;
    p->stage_time = stage_ends ? 0 : p->stage_time;
    if (!stage_ends)
        gouge_layer_adapt(layer);
    return GOUGE_OK;
}

static gouge_status run(gouge_layer *layer, const gouge_layer_sink *sink, gouge_error *error) {
    layer_progress *p = &layer->progress;
    if (p->record.increments == 0) {
        GOUGE_TRY(gouge_layer_send(layer, sink, 0));
        p->framed = true;
    }
    while (p->stage < layer->options.stage_count) {
        GOUGE_TRY(gouge_layer_advance(layer, sink, error));
        const gouge_layer_options *o = &layer->options;
        if (sink->increment && p->stage < o->stage_count)
            GOUGE_TRY(sink->increment(
                sink->context, ((double)p->stage + p->stage_time / o->stages[p->stage].duration) /
                                   o->stage_count));
    }
    return GOUGE_OK;
}

gouge_status gouge_layer_solve(gouge_layer *layer, const gouge_layer_sink *sink,
                               gouge_error *error) {
    const gouge_status status = run(layer, sink, error);
    if (status == GOUGE_OK || status == GOUGE_FAILED)
        gouge_layer_end_event(layer);
    gouge_layer_row row;
    if ((status == GOUGE_FAILED || status == GOUGE_INTERRUPTED) && !layer->ended) {
        gouge_layer_frame(layer, 0, &row);
        if (!layer->progress.framed)
            GOUGE_TRY(sink->frame(sink->context, &row, layer->fields));
    }
    return status;
}
