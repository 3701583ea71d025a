/* The run of the wet solver. */
#include "analysis/layer/job.h"

#include <stddef.h>

#define COLUMN(member) (int)(offsetof(gouge_wet_row, member) / sizeof(double))

typedef struct {
    gouge_layer_output *output;
    gouge_wet *wet;
} wet_run;

static void exchange(void *wet, gouge_archive *archive) {
    gouge_wet_exchange(wet, archive);
}

static gouge_status on_frame(void *run, const gouge_wet_row *row, const double *fields) {
    return gouge_layer_output_frame(((wet_run *)run)->output, row, fields);
}

static gouge_status on_increment(void *context) {
    const wet_run *run = context;
    return gouge_layer_output_increment(run->output, gouge_wet_fraction_done(run->wet));
}

static gouge_status solve(gouge_layer_output *output, const gouge_wet_options *o, gouge_wet *wet) {
    wet_run run = {output, wet};
    const gouge_wet_sink sink = {on_frame, on_increment, &run};
    output->stream = (gouge_stream){
        {.columns = gouge_wet_columns,
         .fields = gouge_wet_fields,
         .column_count = GOUGE_COLUMNS_OF(gouge_wet_row),
         .field_count = GOUGE_WET_FIELD_COUNT,
         .points = gouge_wet_points(wet),
         .first_odd = GOUGE_WET_OWN_FIELDS + GOUGE_FIELD_slip,
         .whole = o->whole,
         .clocks = {o->timeless ? COLUMN(distance) : COLUMN(layer.time), COLUMN(distance)},
         .clock_count = o->timeless ? 1 : 2},
        o->layer.isa,
        wet,
        exchange,
        NULL};
    GOUGE_TRY(gouge_layer_output_begin(output, gouge_wet_model(wet),
                                       (double)o->layer.points * o->stage_count));
    const gouge_status status = gouge_wet_solve(wet, &sink, output->error);
    if (status == GOUGE_FAILED || status == GOUGE_INTERRUPTED)
        GOUGE_TRY(gouge_wet_flush(wet, &sink));
    const gouge_table *history = output->history;
    if (!history || !history->rows)
        return status == GOUGE_OK ? GOUGE_NO_MEMORY(output->error) : status;
    double last[GOUGE_COLUMNS_OF(gouge_wet_row)];
    for (int i = 0; i < GOUGE_COUNT(last); i++)
        last[i] = history->values[i][history->rows - 1];
    gouge_layer_output_end(output, last, gouge_wet_last_fields(wet));
    gouge_wet_summarise(output->setup, o, wet);
    return status;
}

gouge_status gouge_wet_job(gouge_layer_output *output, const gouge_wet_options *options) {
    gouge_wet *wet = gouge_wet_create(&output->setup->model, output->setup->state, options);
    const gouge_status status = wet ? solve(output, options, wet) : GOUGE_NO_MEMORY(output->error);
    gouge_wet_destroy(wet);
    return status;
}
