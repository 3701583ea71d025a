/* The run of the wet solver. */
#include "analysis/layer/job.h"

#include <stddef.h>

#define COLUMN(member) (int)(offsetof(gouge_wet_row, member) / sizeof(double))

gouge_frame_layout gouge_wet_layout(const gouge_wet_options *o, int points) {
    return (gouge_frame_layout){
        .columns = gouge_wet_columns,
        .column_count = GOUGE_COLUMNS_OF(gouge_wet_row),
        .points = points,
        .odd = GOUGE_ODD_FIELDS << GOUGE_WET_OWN_FIELDS,
        .whole = o->whole,
        .clocks = {o->timeless ? COLUMN(distance) : COLUMN(layer.time), COLUMN(distance)},
        .clock_count = o->timeless ? 1 : 2};
}

static gouge_status solve(gouge_layer_output *output, const gouge_wet_options *o,
                          const gouge_layer_uniform *uniform, gouge_wet *wet) {
    const gouge_layer_sink sink = gouge_layer_output_sink(output);
    const gouge_wet_view view = gouge_wet_view_of(wet);
    output->stream = (gouge_stream){gouge_wet_layout(o, view.points), o->layer.isa, wet,
                                    gouge_wet_serialise, NULL};
    bool finds_speed = false;
    for (int i = 0; i < o->stage_count; i++)
        finds_speed |= o->stages[i].drive != GOUGE_DRIVE_RIGID;
    if (finds_speed)
        gouge_wet_keep_events(wet, gouge_result_add_table(output->setup->result, "events",
                                                          gouge_event_columns,
                                                          GOUGE_COUNT(gouge_event_columns)));
    GOUGE_TRY(gouge_layer_output_begin(output, view.model, gouge_wet_fields, GOUGE_WET_FIELD_COUNT,
                                       (double)o->layer.points * o->stage_count));
    const gouge_status status = gouge_wet_solve(wet, &sink, output->error);
    const gouge_table *history = output->history;
    if (!history || !history->rows)
        return status == GOUGE_OK ? GOUGE_NO_MEMORY(output->error) : status;
    double last[GOUGE_COLUMNS_OF(gouge_wet_row)];
    for (int i = 0; i < GOUGE_COUNT(last); i++)
        last[i] = history->values[i][history->rows - 1];
    gouge_layer_output_end(output, last, view.fields);
    gouge_wet_summarise(output->setup, o, uniform, wet);
    return status;
}

gouge_status gouge_wet_job(gouge_layer_output *output, const gouge_wet_options *options,
                           const gouge_layer_uniform *uniform) {
    gouge_wet *wet = gouge_wet_create(&output->setup->model, output->setup->state, options);
    const gouge_status status =
        wet ? solve(output, options, uniform, wet) : GOUGE_NO_MEMORY(output->error);
    gouge_wet_destroy(wet);
    return status;
}
