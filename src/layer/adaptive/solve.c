/* The run through its stages, to its end. */
#include "layer/adaptive/cells.h"

/* A stage that needs more steps than this, besides those of its table, before a slip event ends, is
 * not converging. */
#define MOST_STEPS 200000

/* Bands are counted so many times in a stage. */
#define BAND_COUNTS 40

static void watch_bands(gouge_wet *wet) {
    gouge_wet_record *r = &wet->progress.record;
    const double interval = wet_stage(wet)->duration / BAND_COUNTS;
    gouge_wet_row row;
    if (floor(wet->progress.stage_time / interval) == floor(wet->before.stage_time / interval))
        return;
    gouge_wet_frame(wet, 1, &row);
    r->most_bands_load = row.layer.bands > r->most_bands ? row.layer.load : r->most_bands_load;
    r->most_bands = fmax(r->most_bands, row.layer.bands);
}

static void watch_onset(gouge_wet *wet) {
    gouge_layer_record *r = &wet->progress.record.layer;
    const double from = fabs(wet->before.record.layer.load),
                 onset = gouge_layer_onset(&wet->model, &wet->options.layer, r);
    if (!isnan(r->onset_load) || !(fabs(r->load) >= onset))
        return;
    gouge_wet_row row;
    gouge_wet_frame(wet, fmax(1e-300, (onset - from) / (fabs(r->load) - from)), &row);
    gouge_layer_note_onset(&wet->model, &row.layer, r);
}

/* A stage forgets the steps before it, because the velocity jumps. */
static void start_stage(gouge_wet *wet) {
    wet_progress *p = &wet->progress;
    p->stage_time = p->stage_distance = p->next_seconds = p->last_seconds = 0;
    p->next_row = 1;
    p->peak_rows = 0;
    p->unjudged = p->stage_steps = 0;
}

static gouge_status stop(gouge_wet *wet, gouge_cause cause, double slip, gouge_error *error) {
    char when[96];
    gouge_wet_record *r = &wet->progress.record;
    if (cause == GOUGE_CAUSE_RUNAWAY_SLIP && r->slip_stress > 0 && isnan(r->slip_pressure))
        r->slip_pressure = wet->progress.drain_pressure;
    wet->cause = cause;
    gouge_format(when, sizeof when, " at a slip of %.6g mm", slip);
    gouge_cause_explain_at(cause, when, error);
    return GOUGE_FAILED;
}

gouge_status gouge_wet_advance(gouge_wet *wet, const gouge_layer_sink *sink, gouge_error *error) {
    wet_progress *p = &wet->progress;
    const gouge_wet_stage *stage = wet_stage(wet);
    const gouge_wet_piece *piece = &wet->options.pieces[p->piece];
    if (p->stage_time == 0)
        start_stage(wet);
    /* The velocity may jump between pieces, as it does at each row of a log of slip. */
    if (p->elapsed == 0) {
        p->drive = piece->velocity[0];
        p->velocity = wet_is_free(wet) ? p->velocity : p->drive;
    }
    wet_attempt attempt;
    wet_extremes extremes;
    gouge_cause cause = isnan(p->record.snap) ? GOUGE_CAUSE_NUMERICAL : GOUGE_CAUSE_STICK_SLIP;
    if ((double)p->stage_steps++ <
        MOST_STEPS / fmin(1, wet->coarseness) + 100.0 * (double)stage->count)
        cause = gouge_wet_step(wet, &attempt, &extremes);
    if (cause != GOUGE_CAUSE_NONE)
        return stop(wet, gouge_wet_failure_name(wet, cause), p->record.slip, error);
    wet->before = *p;
    gouge_wet_account(wet, &attempt, &extremes);
    const bool piece_ends = attempt.seconds == piece->duration - p->elapsed;
    const bool stage_ends =
        piece_ends && !wet->options.stepped && (size_t)p->piece + 1 == stage->first + stage->count;
    double share;
    cause = gouge_wet_end_find(wet, &extremes, &share);
    if (sink) {
        watch_onset(wet);
        watch_bands(wet);
        GOUGE_TRY(gouge_wet_send_rows(wet, sink, share, stage_ends || cause != GOUGE_CAUSE_NONE));
    }
    gouge_wet_commit(wet);
    if (cause != GOUGE_CAUSE_NONE) {
        wet->ended = true;
        return stop(wet, cause, wet->before.record.slip + share * attempt.slip, error);
    }
    p->elapsed = piece_ends ? 0 : p->elapsed + attempt.seconds;
    p->piece += piece_ends;
    p->stage += stage_ends;
    p->stage_time = stage_ends ? 0 : p->stage_time;
    if (!stage_ends)
        gouge_wet_adapt(wet);
    return GOUGE_OK;
}

static gouge_status run(gouge_wet *wet, const gouge_layer_sink *sink, gouge_error *error) {
    wet_progress *p = &wet->progress;
    if (p->record.layer.increments == 0) {
        GOUGE_TRY(gouge_wet_send(wet, sink, 0));
        p->framed = true;
    }
    while (p->stage < wet->options.stage_count) {
        GOUGE_TRY(gouge_wet_advance(wet, sink, error));
        const gouge_wet_options *o = &wet->options;
        if (sink->increment && p->stage < o->stage_count)
            GOUGE_TRY(sink->increment(
                sink->context, ((double)p->stage + p->stage_time / o->stages[p->stage].duration) /
                                   o->stage_count));
    }
    return GOUGE_OK;
}

gouge_status gouge_wet_solve(gouge_wet *wet, const gouge_layer_sink *sink, gouge_error *error) {
    const gouge_status status = run(wet, sink, error);
    if (status == GOUGE_OK || status == GOUGE_FAILED)
        gouge_wet_end_event(wet);
    gouge_wet_row row;
    if ((status == GOUGE_FAILED || status == GOUGE_INTERRUPTED) && !wet->ended) {
        gouge_wet_frame(wet, 0, &row);
        if (!wet->progress.framed)
            GOUGE_TRY(sink->frame(sink->context, &row, wet->fields));
    }
    return status;
}
