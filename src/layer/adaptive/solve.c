/* The run through its stages, with its frames and its end. */
#include "layer/adaptive/cells.h"

/* A stage that needs more steps than this, besides those that its table sets, is not converging. */
#define MOST_STEPS 200000
/* A peak gets a row if it is higher than the last row by this share. */
#define PEAK_SHARE 1e-4

static gouge_status send(gouge_wet *wet, const gouge_layer_sink *sink, double share) {
    gouge_wet_row row;
    gouge_wet_frame(wet, share, &row);
    wet_progress *p = &wet->progress;
    p->row_height[PEAK_STRESS] = fabs(row.layer.tau21);
    p->row_height[PEAK_FRICTION] = row.friction;
    p->row_height[PEAK_PRESSURE] = row.layer.pressure;
    p->row_height[PEAK_WARMING] = row.layer.warming;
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
    if (!peaked || p->framed)
        return GOUGE_OK;
    p->peak_rows++;
    return send(wet, sink, 1e-300);
}

/* The share of the last step in which it slid so far. */
static double share_of_distance(const gouge_wet *wet, double distance) {
    const double from = fabs(wet->before.velocity), to = fabs(wet->progress.velocity);
    const double mean = distance / wet->progress.last_seconds;
    return 2 * mean / (from + sqrt(fmax(0, from * from + 2 * (to - from) * mean)));
}

/* Rows lie at set distances within a stage, or at set times within a hold. Those of the last step
 * are sent, up to a share of it. */
static gouge_status send_rows(gouge_wet *wet, const gouge_layer_sink *sink, double until,
                              bool stage_ends) {
    wet_progress *p = &wet->progress;
    const gouge_wet_stage *stage = &wet->options.stages[p->stage];
    const gouge_layer_options *o = &wet->options.layer;
    const bool slides = stage->distance > 0;
    const double from = slides ? wet->before.stage_distance : wet->before.stage_time,
                 to = slides ? p->stage_distance : p->stage_time;
    GOUGE_TRY(send_peak(wet, sink));
    p->framed = false;
    for (; p->next_row < o->points; p->next_row++) {
        const double at = gouge_output_at(slides ? stage->distance : stage->duration,
                                          (double)p->next_row, o->points, o->logarithmic);
        if (at > to)
            break;
        const double share =
            fmin(1, slides ? share_of_distance(wet, at - from) : (at - from) / (to - from));
        if (share >= until && until < 1)
            break;
        GOUGE_TRY(send(wet, sink, fmax(share, 1e-300)));
        p->framed = share == 1;
    }
    if (!stage_ends || p->framed)
        return GOUGE_OK;
    p->framed = true;
    return send(wet, sink, until);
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
    p->velocity = wet->options.pieces[p->piece].velocity[0];
}

static gouge_status stop(gouge_wet *wet, gouge_cause cause, double slip, gouge_error *error) {
    char when[96];
    wet->cause = cause;
    gouge_format(when, sizeof when, " at a slip of %.6g mm", slip);
    gouge_cause_explain_at(cause, when, error);
    return GOUGE_FAILED;
}

static gouge_status advance(gouge_wet *wet, const gouge_layer_sink *sink, gouge_error *error) {
    wet_progress *p = &wet->progress;
    const gouge_wet_stage *stage = &wet->options.stages[p->stage];
    const gouge_wet_piece *piece = &wet->options.pieces[p->piece];
    if (p->stage_time == 0)
        start_stage(wet);
    /* The velocity jumps at each row of a log of slip. */
    else if (p->elapsed == 0 && (size_t)p->piece > stage->first &&
             piece->velocity[0] != piece[-1].velocity[1])
        p->velocity = piece->velocity[0];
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
    const bool stage_ends = piece_ends && (size_t)p->piece + 1 == stage->first + stage->count;
    double share;
    cause = gouge_wet_end_find(wet, &extremes, &share);
    watch_onset(wet);
    GOUGE_TRY(send_rows(wet, sink, share, stage_ends || cause != GOUGE_CAUSE_NONE));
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
        GOUGE_TRY(send(wet, sink, 0));
        p->framed = true;
    }
    while (p->stage < wet->options.stage_count) {
        GOUGE_TRY(advance(wet, sink, error));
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
    gouge_wet_row row;
    if ((status == GOUGE_FAILED || status == GOUGE_INTERRUPTED) && !wet->ended) {
        gouge_wet_frame(wet, 0, &row);
        if (!wet->progress.framed)
            GOUGE_TRY(sink->frame(sink->context, &row, wet->fields));
    }
    return status;
}
