/* The run, with its frames on their way to the result or to the program's files. */
#include "analysis/layer/job.h"

#include <stddef.h>
#include <string.h>

#define COLUMN(member) (int)(offsetof(gouge_layer_row, member) / sizeof(double))

/* Points times rows: on disk, and in a result held in memory. */
#define MOST_STORED 2e8
#define MOST_HELD 1e7
#define MOST_ROWS 1e6
/* Fields are thinned to this, unless more rows are asked for than by default. */
#define USUAL_BYTES 48e6

typedef struct {
    gouge_setup *setup;
    const gouge_stream_hooks *hooks;
    gouge_stream stream;
    gouge_table *history, *fields;
    gouge_error *error;
} layer_output;

gouge_frame_layout gouge_layer_layout(const gouge_layer_options *o, const gouge_layer_view *view) {
    const int left_out = gouge_layer_left_out(o);
    gouge_frame_layout layout = {
        .columns = gouge_layer_columns,
        .column_count = GOUGE_COLUMNS_OF(gouge_layer_row),
        .points = view->points,
        .odd = GOUGE_ODD_FIELDS >> left_out,
        .whole = o->whole,
        .clocks = {o->timeless ? COLUMN(distance) : COLUMN(time), COLUMN(distance)},
        .clock_count = o->plain ? 0 : 2 - o->timeless};
    layout.field_count = gouge_added_columns(view->model, gouge_layer_fields + left_out,
                                             GOUGE_FIELD_COUNT - left_out, layout.fields);
    layout.fields[0] = gouge_layer_fields[GOUGE_FIELD_x];
    return layout;
}

static gouge_status begin(layer_output *o, const gouge_model *model, double rows) {
    gouge_setup *setup = o->setup;
    gouge_frame_layout *layout = &o->stream.layout;
    const bool fields = gouge_case_number(setup->input, "output.fields") != 0;
    const double most = o->hooks ? MOST_STORED : MOST_HELD;
    if (rows > MOST_ROWS)
        return GOUGE_REFUSE(
            o->error, "output.points times the stages is past the limit of %.0f rows", MOST_ROWS);
    if (fields && !(gouge_case_number(setup->input, "layer.elements") > 0) &&
        gouge_case_number(setup->input, "output.points") <= GOUGE_OUTPUT_POINTS) {
        layout->most_frames = (size_t)(USUAL_BYTES / ((double)sizeof(float) * layout->field_count *
                                                      gouge_frame_width(layout)));
        layout->foreseen = (size_t)rows;
    }
    if (fields && !layout->most_frames && layout->points * rows > most)
        return GOUGE_REFUSE(
            o->error,
            "%s times output.points is past the limit of %.0f; lower one, or set output.fields to "
            "false",
            gouge_case_number(setup->input, "layer.elements") > 0
                ? "layer.elements"
                : "the stages times the points of a frame",
            most);
    o->history =
        gouge_result_add_table(setup->result, "history", layout->columns, layout->column_count);
    if (o->hooks)
        GOUGE_TRY(o->hooks->begin(o->hooks->context, &o->stream, o->history, o->error));
    else if (fields)
        o->fields = gouge_fields_table_add(setup->result, "fields", layout);
    /* A checkpoint may be of a run that had started over. */
    setup->ran_away |= model->least_coupling_chi > setup->model.least_coupling_chi;
    return GOUGE_OK;
}

/* Leaves out every second frame. */
static void halve(gouge_table *fields, size_t width) {
    const size_t kept = (fields->rows / width + 1) / 2;
    for (int c = 0; c < fields->count; c++)
        for (size_t i = 1; i < kept; i++)
            memcpy(fields->values[c] + i * width, fields->values[c] + 2 * i * width,
                   width * sizeof(double));
    fields->rows = kept * width;
}

static gouge_status on_frame(void *output, const void *row, const double *fields) {
    const layer_output *o = output;
    const gouge_frame_layout *layout = &o->stream.layout;
    const size_t index = o->history->rows, stride = gouge_frame_stride(layout, index + 1);
    gouge_table_add(o->history, row);
    if (o->fields && stride > gouge_frame_stride(layout, index))
        halve(o->fields, (size_t)gouge_frame_width(layout));
    if (o->fields && index % stride == 0)
        gouge_fields_table_fill(o->fields, layout, row, fields, 1);
    return o->hooks ? o->hooks->frame(o->hooks->context, row, fields, o->error) : GOUGE_OK;
}

static gouge_status on_increment(void *output, double fraction) {
    const layer_output *o = output;
    const gouge_status status = gouge_setup_progress(o->setup, fraction);
    if (o->hooks)
        GOUGE_TRY(o->hooks->increment(o->hooks->context, status != GOUGE_OK, o->error));
    return status;
}

/* Adds the last frame as the profile. */
static void end(layer_output *o, const double *fields) {
    double row[GOUGE_COLUMNS_OF(gouge_layer_row)];
    for (int i = 0; i < GOUGE_COUNT(row); i++)
        row[i] = o->history->values[i][o->history->rows - 1];
    const size_t rows = o->history->rows, stride = gouge_frame_stride(&o->stream.layout, rows);
    if (o->fields && (rows - 1) % stride)
        gouge_fields_table_fill(o->fields, &o->stream.layout, row, fields, 1);
    if (stride > 1)
        gouge_result_warn(
            o->setup->result,
            "to keep them near 50 MB, the fields are thinned to one in %zu of the history's %zu "
            "rows, and its last; an output.points above %d keeps them all",
            stride, rows, GOUGE_OUTPUT_POINTS);
    gouge_fields_table_fill(gouge_fields_table_add(o->setup->result, "profile", &o->stream.layout),
                            &o->stream.layout, row, fields, 1);
}

gouge_status gouge_layer_record_run(gouge_setup *setup, const gouge_layer_options *o,
                                    gouge_layer *layer, gouge_error *error) {
    const gouge_layer_view view = gouge_layer_view_of(layer);
    layer_output output = {setup,
                           setup->call->hooks,
                           {gouge_layer_layout(o, &view), o->isa, layer, gouge_layer_serialise},
                           .error = error};
    bool finds_speed = false;
    for (int i = 0; i < o->stage_count; i++)
        finds_speed |= o->stages[i].drive != GOUGE_DRIVE_RIGID;
    if (finds_speed)
        gouge_layer_keep_events(layer,
                                gouge_result_add_table(setup->result, "events", gouge_event_columns,
                                                       GOUGE_COUNT(gouge_event_columns)));
    GOUGE_TRY(begin(&output, view.model, (double)o->points * o->stage_count));
    const gouge_status status =
        gouge_layer_solve(layer, &(gouge_layer_sink){on_frame, on_increment, &output}, error);
    if (!output.history || !output.history->rows)
        return status == GOUGE_OK ? GOUGE_NO_MEMORY(error) : status;
    end(&output, view.fields);
    return status;
}
