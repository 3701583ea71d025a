/* A layer's summary, and the case that replays a failure. */
#include "analysis/layer/job.h"
#include "analysis/point/job.h"

static void describe_failure(const gouge_setup *setup, const gouge_layer_failure *failure) {
    gouge_text text = {0};
    gouge_case *replay = gouge_case_copy(setup->input, "loading.");
    /* The state replaces the other initial keys. */
    if (replay)
        gouge_case_clear(replay, "initial");
    gouge_text_exact(&text, failure->critical_breakage_energy);
    gouge_case_set(replay, "material.critical_breakage_energy", gouge_text_string(&text), NULL);
    gouge_text_clear(&text);
    for (int i = 0; i < gouge_state_size(&setup->model); i++) {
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
    gouge_result_put_document(setup->result, "failure.yaml", &text);
    gouge_case_destroy(replay);
    gouge_text_free(&text);
}

/* No row lies above the solver's peak, unless the run was resumed from a checkpoint without one. */
static void put_peak_and_seal(const gouge_setup *setup, const gouge_table *history, double peak) {
    gouge_result *r = setup->result;
    const double *stress = gouge_table_column(history, "tau21_MPa");
    const double permeability = gouge_case_number(setup->input, "layer.permeability");

    for (size_t i = 0; stress && i < history->rows; i++)
        peak = fmax(peak, fabs(stress[i]));
    gouge_result_put(r, "peak.tau21_MPa", peak);
    gouge_result_put(r, "final.seal_per_m",
                     1e-3 * gouge_result_number(r, "final.seal_mm") / permeability);
}

void gouge_layer_summarise_record(gouge_setup *setup, const gouge_layer_findings *found) {
    const gouge_layer_record *record = found->record;
    gouge_result *r = setup->result;
    const gouge_table *history = gouge_result_table(r, "history");
    const double predicted = found->uniform.row.width;
    gouge_result_put(r, "first_yield.load", record->first_yield);
    gouge_result_put(r, "first_yield.tau21_MPa",
                     gouge_table_at(history, "tau21_MPa", "load", record->first_yield));
    gouge_result_put(r, "onset.load", record->onset_load);
    /* Where nothing is unstable, a zone narrower than a grain is the imperfection's imprint. */
    const bool imprint = isnan(predicted) && record->onset_width < setup->model.given.d_max;
    gouge_result_put(r, "onset.band_width_mm", imprint ? NAN : record->onset_width);
    gouge_result_put(r, "onset.band_width_from_B_mm",
                     imprint ? NAN : record->onset_width_from_breakage);
    gouge_result_put(r, "onset.stability_band_width_mm", predicted);
    if (setup->model.peaks) {
        gouge_result_put(r, "onset.stability_load",
                         isnan(predicted) ? NAN : found->uniform.row.load);
        gouge_result_put(r, "onset.stability_least_band_width_mm", found->uniform.narrowest);
    }
    if (record->released > 0)
        gouge_result_put(r, "checks.snap_energy_MPa_mm", record->released);
    gouge_result_put_row(r, "final", history, history->rows - 1);
    put_peak_and_seal(setup, history, fmax(found->course.peak, found->adaptive.most_stress));
    gouge_result_put_count(r, "solver.increments", (double)record->increments);
    gouge_result_put_count(r, "solver.rejected", (double)record->rejected);
    gouge_result_put_count(r, "solver.iterations", (double)record->iterations);
    gouge_result_put_text(r, "solver.kernel", gouge_isa_name(found->options->isa));
    gouge_setup_report_checks(setup, &record->checks, 0.1 * found->options->tolerance);
    gouge_setup_report_edges(setup, &record->checks.edges);
}

void gouge_layer_summarise(gouge_setup *setup, const gouge_layer_options *options,
                           const gouge_layer_uniform *uniform, const gouge_layer_view *view) {
    const gouge_layer_course *c = view->course;
    const gouge_layer_findings found = {
        options,       view->record, *uniform,
        .fixed = true, .course = *c, .twin_slip = 2 * options->height * c->twin_bands};
    gouge_layer_summarise_record(setup, &found);

    gouge_setup_trace_surface(setup, uniform->row.lode_angle);
    gouge_result_put_count(setup->result, "solver.elements", options->elements);
    gouge_result_put(setup->result, "checks.snap_back", found.record->snap_back);
    gouge_result_put_count(setup->result, "checks.local_snaps", (double)found.record->local_snaps);
    gouge_layer_doubt_speed(setup->result, options->velocity);
    gouge_layer_check(setup, &found);
    gouge_setup_report_cause(setup, view->failure->cause);
    if (setup->cause != GOUGE_CAUSE_NONE)
        describe_failure(setup, view->failure);
}
