/* A layer's summary, its self-checks, and the case that replays a failure. */
#include "run/layer_run.h"

#include <math.h>

/* What a band needs, measured against its width from the stability analysis. */
#define ELEMENTS_PER_BAND 16.0
#define BANDS_PER_HEIGHT 1.5

static gouge_status stop_at_yield(void *kept, const gouge_point_row *row, const gouge_position *at,
                                  bool first_yield) {
    (void)at;
    *(gouge_point_row *)kept = *row;
    return first_yield ? GOUGE_INTERRUPTED : GOUGE_OK;
}

/* First yield of a uniform sample in the same test. */
static gouge_point_row uniform_yield(const gouge_setup *setup) {
    gouge_point_options options = gouge_point_options_default();
    gouge_point_outcome outcome;
    gouge_point_row row = {.width = NAN};
    options.stages = &setup->stages[setup->stage_count - 1];
    options.stage_count = options.points = 1;
    options.row = stop_at_yield;
    options.context = &row;
    gouge_point_solve(&setup->model, setup->state, &options, &outcome, NULL);
    return row;
}

static void check_mesh(gouge_result *r, const gouge_layer_options *o, double predicted,
                       double fitted) {
    const double width = predicted > 0 ? predicted : fitted;
    const double elements = width / o->height * o->elements;
    gouge_result_put(r, "checks.elements_per_band_width", elements);
    if (elements < ELEMENTS_PER_BAND)
        gouge_result_warn(r,
                          "the mesh is too coarse, with %.2g elements across the %.3g mm band; set "
                          "layer.elements to at least %.0f",
                          elements, width, ceil(ELEMENTS_PER_BAND * o->height / width));
    if (o->height < BANDS_PER_HEIGHT * predicted)
        gouge_result_warn(r,
                          "the layer is too thin for the %.3g mm band, so the walls set the width; "
                          "set layer.height to at least %.3g mm",
                          predicted, 1.01 * BANDS_PER_HEIGHT * predicted);
}

static void check_bands(gouge_result *r, const gouge_layer_record *record,
                        const gouge_table *history) {
    const double *bands = gouge_table_column(history, "bands"),
                 *load = gouge_table_column(history, "load");
    size_t most = 0;
    for (size_t i = 0; bands && i < history->rows; i++)
        most = bands[i] > bands[most] ? i : most;
    gouge_result_put_count(r, "checks.bands", bands ? bands[history->rows - 1] : NAN);
    gouge_result_put(r, "checks.snap_back", record->snap_back);
    gouge_result_put_count(r, "checks.local_snaps", record->local_snaps);
    if (bands && bands[most] > 1)
        gouge_result_warn(
            r,
            "there are %.0f bands at shear %.4g; a width is given only while there is one, and "
            "which of them grows can depend on the mesh and the tolerance",
            bands[most], load[most]);
    if (isnan(record->first_yield))
        gouge_result_warn(r, "the layer is still elastic at shear %.4g, so there is no band",
                          record->load);
    else if (isnan(record->onset_width))
        gouge_result_warn(
            r, "there is no single band to fit just after first yield, so no onset width is given");
    if (record->snap_back > 0)
        gouge_result_warn(r,
                          "the layer snaps back by a shear of %.2g: a real one would slip suddenly "
                          "there, and the history jumps to where the load recovers",
                          record->snap_back);
    if (record->unregularised != 0)
        gouge_result_warn(
            r, "some points lost their stiffness across the layer, as in a compaction band, "
               "which has no length in this model; the fields there depend on the mesh");
}

static void describe_failure(const gouge_setup *setup, const gouge_layer_failure *failure) {
    gouge_text text = {0};
    gouge_case *replay = gouge_case_copy(setup->input, "loading.");

    gouge_text_exact(&text, failure->critical_breakage_energy);
    gouge_case_set(replay, "material.critical_breakage_energy", gouge_text_string(&text), NULL);
    gouge_text_clear(&text);
    for (int i = 0; i < GOUGE_STATE_SIZE; i++) {
        gouge_text_add(&text, i ? "," : "");
        gouge_text_exact(&text, isfinite(failure->state[i]) ? failure->state[i] : 0);
    }
    gouge_case_set(replay, "initial.state", gouge_text_string(&text), NULL);
    if (setup->ran_away)
        gouge_case_set(replay, "material.loose_breakage", "false", NULL);
    gouge_case_set(replay, "loading.path", "general", NULL);
    gouge_text_clear(&text);
    gouge_text_exact(&text, GOUGE_REPLAY_STRAIN);
    gouge_case_set(replay, "loading.strain", gouge_text_string(&text), NULL);
    for (int i = 0; i < GOUGE_COMPONENTS; i++) {
        char name[GOUGE_KEY_SIZE];
        const double rate = failure->rate[i];
        gouge_format(name, sizeof name, "loading.rate.%s%d%d", i < 9 ? "gamma" : "kappa",
                     i % 9 / 3 + 1, i % 3 + 1);
        gouge_text_clear(&text);
        gouge_text_exact(&text, rate);
        if (rate != 0)
            gouge_case_set(replay, name, gouge_text_string(&text), NULL);
    }
    gouge_text_clear(&text);
    gouge_text_add(
        &text,
        "# The point that failed, strained on as it was going. Run: gouge point failure.yaml\n");
    if (replay)
        gouge_case_write(replay, "material|initial|loading", &text);

    gouge_result_put(setup->result, "failure.x_mm", failure->x);
    gouge_result_put_text(setup->result, "failure.replay", gouge_text_string(&text));
    gouge_case_destroy(replay);
    gouge_text_free(&text);
}

void gouge_layer_summarise(gouge_setup *setup, const gouge_layer_options *options,
                           const gouge_layer *layer) {
    gouge_result *r = setup->result;
    const gouge_layer_record *record = gouge_layer_recorded(layer);
    const gouge_table *history = gouge_result_table(r, "history");
    const gouge_point_row uniform = uniform_yield(setup);
    const double predicted = uniform.width;
    gouge_result_put(r, "first_yield.load", record->first_yield);
    gouge_result_put(r, "first_yield.tau21_MPa",
                     gouge_table_at(history, "tau21_MPa", "load", record->first_yield));
    gouge_result_put(r, "onset.load", record->onset_load);
    gouge_result_put(r, "onset.band_width_mm", record->onset_width);
    gouge_result_put(r, "onset.band_width_from_B_mm", record->onset_width_from_breakage);
    gouge_result_put(r, "onset.stability_band_width_mm", predicted);
    gouge_result_put_row(r, "final", history, history->rows - 1);
    gouge_result_put_count(r, "solver.increments", record->increments);
    gouge_result_put_count(r, "solver.rejected", record->rejected);
    gouge_result_put_count(r, "solver.iterations", record->iterations);
    gouge_result_put_text(r, "solver.kernel", gouge_isa_name(options->isa));
    gouge_setup_report_checks(
        setup, &(gouge_checks){record->residual, 0.1 * options->tolerance, record->yield_violation,
                               record->least_dissipation, record->chi_low, record->chi_high});
    gouge_setup_report_edges(setup, gouge_layer_edges(layer));
    check_mesh(r, options, predicted, record->onset_width);
    check_bands(r, record, history);
    if (uniform.side < 0 && gouge_result_number(r, "final.B_max") > uniform.breakage + 1e-3)
        gouge_result_warn(r, "the sample dilates to its critical state and then starts to crush, "
                             "at a shear that can "
                             "depend on the mesh and the tolerance; check the results with a "
                             "smaller layer.tolerance");
    gouge_setup_report_cause(setup, gouge_layer_failed(layer)->cause);
    if (setup->cause != GOUGE_CAUSE_NONE)
        describe_failure(setup, gouge_layer_failed(layer));
}
