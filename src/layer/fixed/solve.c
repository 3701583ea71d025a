/* The run from zero to the final load, with its frames and events. */
#include "layer/fixed/mesh.h"

/* A run that needs more increments is not converging, unless it has snapped many times. */
#define MOST_INCREMENTS 200000
#define MANY_SNAPS 20

static gouge_status send(gouge_layer *layer, const gouge_layer_sink *sink, double load) {
    if (load <= layer->progress.last_frame)
        return GOUGE_OK;
    gouge_layer_row row;
    gouge_layer_frame(layer, load, &row);
    layer->progress.last_frame = load;
    return sink->frame(sink->context, &row, layer->fields);
}

static gouge_status send_frames(gouge_layer *layer, const gouge_layer_sink *sink) {
    layer_progress *p = &layer->progress;
    const gouge_layer_options *o = &layer->options;
    while (p->next_point <= o->points) {
        const double load = gouge_output_from(GOUGE_FIRST_SLIP / (2 * o->height), o->strain,
                                              (double)p->next_point, o->points, o->logarithmic);
        if (load > p->record.load)
            break;
        GOUGE_TRY(send(layer, sink, load));
        p->next_point++;
    }
    return p->record.load == p->record.first_yield ? send(layer, sink, p->record.load) : GOUGE_OK;
}

static gouge_cause advance(gouge_layer *layer, double target) {
    const gouge_layer_record *r = &layer->progress.record;
    if ((double)r->increments < MOST_INCREMENTS * fmax(1, sqrt(1e-3 / layer->options.tolerance)))
        return gouge_layer_increment(layer, target);
    return r->local_snaps > MANY_SNAPS ? GOUGE_CAUSE_STICK_SLIP : GOUGE_CAUSE_NUMERICAL;
}

static gouge_status run(gouge_layer *layer, const gouge_layer_sink *sink, gouge_error *error) {
    layer_progress *p = &layer->progress;
    const double strain = layer->options.strain;
    if (p->next_point == 0)
        GOUGE_TRY(send_frames(layer, sink));
    while (p->record.load < strain) {
        const double onset = gouge_layer_onset(&layer->model, &layer->options, &p->record);
        const bool aims = isnan(p->record.onset_load) && onset < strain && !layer->model.peaks;
        const double target = aims ? onset : strain;
        const gouge_cause cause = advance(layer, target);
        if (cause != GOUGE_CAUSE_NONE) {
            gouge_layer_note_failure(layer, cause);
            gouge_cause_explain(layer->failure.cause, p->record.load, error);
            return GOUGE_FAILED;
        }
        gouge_layer_watch(layer);
        gouge_layer_note_crest(&p->record, 2 * layer->options.height * p->record.load, p->work,
                               p->stress[1], true);
        GOUGE_TRY(send_frames(layer, sink));
        if (sink->increment && p->record.load < strain)
            GOUGE_TRY(sink->increment(sink->context, p->record.load / strain));
    }
    return GOUGE_OK;
}

gouge_status gouge_layer_solve(gouge_layer *layer, const gouge_layer_sink *sink,
                               gouge_error *error) {
    const gouge_status status = run(layer, sink, error);
    if (status == GOUGE_FAILED || status == GOUGE_INTERRUPTED) {
        /* After a resume, the fields of the last frame are not in memory. */
        gouge_layer_frame(layer, layer->progress.record.load, &(gouge_layer_row){0});
        GOUGE_TRY(send(layer, sink, layer->progress.record.load));
    }
    return status;
}
