#include "run/layer_run.h"

#include <math.h>

/* Elements times output points: on disk, and in a result held in memory. */
#define MOST_STORED 2e8
#define MOST_HELD 1e7

typedef struct {
    gouge_setup *setup;
    const gouge_layer_hooks *hooks;
    gouge_layer_options options;
    gouge_layer *layer;
    gouge_table *history, *fields;
    gouge_error *error;
} layer_run;

gouge_table *gouge_fields_table_add(gouge_result *result, const char *name) {
    static const gouge_column columns[] = {
        {"load", "Mean shear Δγ"}, {"x_mm", "x (mm)"}, GOUGE_LAYER_FIELDS(GOUGE_COLUMN_ENTRY)};
    return gouge_result_add_table(result, name, columns, GOUGE_COUNT(columns));
}

void gouge_fields_table_fill(gouge_table *table, double load, const double *positions,
                             const double *fields, int count, int stride) {
    const int half = (count + stride - 1) / stride;
    for (int k = -half; k < half; k++) {
        const size_t i = (size_t)stride * (k < 0 ? -1 - k : k);
        const double sign = k < 0 ? -1 : 1;
        double row[2 + GOUGE_FIELD_COUNT] = {load, sign * positions[i]};
        for (size_t f = 0; f < GOUGE_FIELD_COUNT; f++)
            row[2 + f] = (f < GOUGE_FIELD_slip ? 1 : sign) * fields[f * count + i];
        gouge_table_add(table, row);
    }
}

static gouge_status on_frame(void *context, const gouge_layer_row *row, const double *fields) {
    layer_run *run = context;
    gouge_table_add(run->history, row);
    if (run->fields)
        gouge_fields_table_fill(run->fields, row->load, gouge_layer_positions(run->layer), fields,
                                run->options.elements, 1);
    return run->hooks ? run->hooks->frame(run->hooks->context, row, fields, run->error) : GOUGE_OK;
}

static gouge_status on_increment(void *context) {
    layer_run *run = context;
    const gouge_status status = gouge_setup_progress(
        run->setup, gouge_layer_recorded(run->layer)->load / run->options.strain);
    if (run->hooks)
        GOUGE_TRY(
            run->hooks->increment(run->hooks->context, run->layer, status != GOUGE_OK, run->error));
    return status;
}

static gouge_status read_options(const gouge_setup *setup, gouge_layer_options *o,
                                 gouge_error *error) {
    const gouge_case *input = setup->input;
    const gouge_stage *last = &setup->stages[setup->stage_count - 1];
    const int number = (int)fmax(1, gouge_case_length(input, "loading"));
    for (const gouge_stage *stage = setup->stages; stage < last; stage++)
        if (stage->path == GOUGE_SHEAR || stage->path == GOUGE_GENERAL)
            return GOUGE_REFUSE(error,
                                "a layer is sheared once, in its last stage; earlier stages may be "
                                "isotropic, oedometer, triaxial or undrained");
    if (last->path != GOUGE_SHEAR)
        return GOUGE_REFUSE(
            error, "loading.%d.path must be shear for a layer; `gouge point` runs the other paths",
            number);
    if (!isnan(last->stress))
        return GOUGE_REFUSE(
            error, "loading.%d.stress: a layer is sheared to a strain, not to a stress", number);
    if (last->strain < 0)
        return GOUGE_REFUSE(
            error, "loading.%d.strain is %g; for a layer the valid range is above 0 to 100", number,
            last->strain);
    if (gouge_case_entry(input, "initial.state"))
        return GOUGE_REFUSE(error,
                            "initial.state is for a point test; a layer starts from initial.p0");
    *o = (gouge_layer_options){.height = gouge_case_number(input, "layer.height"),
                               .elements = (int)gouge_case_number(input, "layer.elements"),
                               .strain = last->strain,
                               .hold_stress = last->hold_stress,
                               .free_walls = gouge_case_number(input, "layer.walls") != 0,
                               .imperfection = gouge_case_number(input, "layer.imperfection"),
                               .imperfection_width =
                                   gouge_case_number(input, "layer.imperfection_width"),
                               .wall_element = gouge_case_number(input, "layer.wall_element"),
                               .tolerance = gouge_case_number(input, "layer.tolerance"),
                               .points = (int)gouge_case_number(input, "output.points"),
                               .threads = (int)fmax(1, gouge_case_number(input, "solver.threads")),
                               .isa = setup->isa};
    return GOUGE_OK;
}

/* The stages before the shear leave the layer uniform, so one point stands for it. */
static gouge_status preload(gouge_setup *setup, gouge_error *error) {
    gouge_point_options options = gouge_setup_point_options(setup);
    gouge_point_outcome outcome;
    if (--options.stage_count == 0)
        return GOUGE_OK;
    options.points = 1;
    const gouge_status status =
        gouge_point_solve(&setup->model, setup->state, &options, &outcome, error);
    gouge_setup_report_cause(setup, outcome.cause);
    gouge_setup_report_edges(setup, &outcome.edges);
    GOUGE_TRY(status);
    for (int i = 0; i < GOUGE_STATE_SIZE; i++)
        setup->state[i] = outcome.end.state[i];
    return GOUGE_OK;
}

static gouge_status solve(layer_run *run, gouge_error *error) {
    const gouge_layer_sink sink = {on_frame, on_increment, run};
    if (run->hooks)
        GOUGE_TRY(
            run->hooks->begin(run->hooks->context, run->layer, &run->options, run->history, error));
    /* A checkpoint may be of a run that had started over. */
    run->setup->ran_away |=
        gouge_layer_model(run->layer)->least_coupling_chi > run->setup->model.least_coupling_chi;
    const gouge_status status = gouge_layer_solve(run->layer, &sink, error);
    if (status == GOUGE_FAILED || status == GOUGE_INTERRUPTED)
        GOUGE_TRY(gouge_layer_flush(run->layer, &sink));
    gouge_fields_table_fill(gouge_fields_table_add(run->setup->result, "profile"),
                            fmin(gouge_layer_recorded(run->layer)->load, run->options.strain),
                            gouge_layer_positions(run->layer), gouge_layer_last_fields(run->layer),
                            run->options.elements, 1);
    gouge_layer_summarise(run->setup, &run->options, run->layer);
    return status;
}

static gouge_status layer_job(gouge_setup *setup, void *hooks, gouge_error *error) {
    layer_run run = {.setup = setup, .hooks = *(const gouge_layer_hooks **)hooks, .error = error};
    GOUGE_TRY(gouge_setup_stages(setup, error));
    GOUGE_TRY(read_options(setup, &run.options, error));
    const bool fields = gouge_case_number(setup->input, "output.fields") != 0;
    const double most = run.hooks ? MOST_STORED : MOST_HELD;
    if (fields && (double)run.options.elements * run.options.points > most)
        return GOUGE_REFUSE(error,
                            "layer.elements times output.points is past the limit of %.0f; "
                            "lower one, or set output.fields to false",
                            most);
    GOUGE_TRY(gouge_setup_state(setup, error));
    GOUGE_TRY(preload(setup, error));
    run.history = gouge_result_add_table(setup->result, "history", gouge_layer_columns,
                                         GOUGE_COLUMNS_OF(gouge_layer_row));
    if (fields && !run.hooks)
        run.fields = gouge_fields_table_add(setup->result, "fields");
    run.layer = gouge_layer_create(&setup->model, setup->state, &run.options);
    const gouge_status status = run.layer ? solve(&run, error) : GOUGE_NO_MEMORY(error);
    gouge_layer_destroy(run.layer);
    return status;
}

gouge_status gouge_layer_run_hooked(const gouge_case *input, const gouge_layer_hooks *hooks,
                                    gouge_progress progress, void *context, gouge_result **result,
                                    gouge_error *error) {
    return gouge_setup_run("layer", layer_job, &hooks, input, progress, context, result, error);
}

gouge_status gouge_layer_run(const gouge_case *input, gouge_progress progress, void *context,
                             gouge_result **result, gouge_error *error) {
    return gouge_layer_run_hooked(input, NULL, progress, context, result, error);
}
