/* The `point` command. */
#include "analysis/mode.h"
#include "analysis/point/job.h"
#include "analysis/pores.h"
#include "base/deviator.h"

#define MOST_ROWS 1000000
#define TANGENT_LIMIT 1e-2
#define NO_STRESS 1e-6 /* of the greatest q */
/* The last columns, if a stage sets the pore pressure. */
static const gouge_column pore_columns[] = {{GOUGE_POINT_PORES, "Rise of pore pressure (MPa)"},
                                            {"side_pressure_MPa", "Pressure on the sides (MPa)"},
                                            {"porosity", "Porosity"}};
/* The very last, with a rate law. */
static const gouge_column time_column = {"time_s", "Time (s)"};
enum {
    MOST_COLUMNS =
        GOUGE_COLUMNS_OF(gouge_point_row) + GOUGE_MOST_ADDED + GOUGE_COUNT(pore_columns) + 1
};

typedef struct {
    gouge_setup *setup;
    gouge_table *history;
    double expected_rows;
    bool drains;
    size_t first_yield;
    gouge_table first_band; /* one row, if there is one */
    gouge_checks checks;
    gouge_point_row last;
    double least_width, tangent_error, flutter_load, peak_q, peak_p, peak_tau21, fall, least_stress,
        dissipation;
} recorder;

static void add_row(const recorder *r, const gouge_point_row *row, const gouge_position *at,
                    gouge_table *table) {
    const int added = gouge_added_count(&r->setup->model);
    const double pores[] = {at->pore_pressure, row->tau33 + at->pore_pressure, 1 - row->phi};
    double values[MOST_COLUMNS], *rest = values + GOUGE_COLUMNS_OF(*row) + added;
    memcpy(values, row, sizeof *row);
    memcpy(values + GOUGE_COLUMNS_OF(*row), at->state + GOUGE_ADDED, added * sizeof *values);
    memcpy(rest, pores, sizeof pores);
    rest[r->drains ? GOUGE_COUNT(pores) : 0] = at->time;
    gouge_table_add(table, values);
}

static gouge_status record(void *context, const gouge_point_row *row, const gouge_position *at,
                           bool first_yield) {
    recorder *r = context;
    /* Yield at the very start belongs to the row that is already there. */
    if (first_yield && r->history->rows && row->load == r->last.load && row->stage == r->last.stage)
        r->history->rows--;
    const size_t index = r->history->rows;
    add_row(r, row, at, r->history);
    if (first_yield)
        r->first_yield = index;
    r->tangent_error = fmax(r->tangent_error, row->tangent_error);
    r->last = *row;
    return gouge_setup_progress(r->setup, (double)index / r->expected_rows);
}

static void record_step(void *context, const gouge_position *at) {
    recorder *r = context;
    gouge_checks *c = &r->checks;
    gouge_point_row row;
    gouge_point_row_make(&r->setup->model, r->setup->state, at, GOUGE_ORIENTATION_NONE, &row);
    if (at->plastic && row.dissipation != r->dissipation)
        c->least_dissipation = fmin(c->least_dissipation, row.dissipation - r->dissipation);
    c->yield_violation = fmax(c->yield_violation, at->yield * at->yield - 1);
    c->chi_low = fmin(c->chi_low, row.chi);
    c->chi_high = fmax(c->chi_high, row.chi);
    r->dissipation = row.dissipation;
    r->fall = fmax(r->fall, -at->pore_pressure);
    r->least_stress = fmin(r->least_stress, gouge_least_principal(at->state + GOUGE_TAU));
    r->peak_p = row.q >= r->peak_q ? row.p : r->peak_p;
    r->peak_q = fmax(r->peak_q, row.q);
    r->peak_tau21 = fmax(r->peak_tau21, fabs(row.tau21));
}

static void record_band(void *context, const gouge_point_row *row, const gouge_position *at,
                        bool first) {
    recorder *r = context;
    if (first)
        add_row(r, row, at, &r->first_band);
    r->least_width = fmin(r->least_width, row->width);
    if (row->flutter == 1 && isnan(r->flutter_load))
        r->flutter_load = row->load;
}

static void put_tension(const recorder *r) {
    const gouge_setup *setup = r->setup;
    const double given = gouge_case_number(setup->input, "material.tensile_strength"),
                 least = fabs(r->least_stress) < NO_STRESS * r->peak_q ? 0 : r->least_stress;
    gouge_result_put(setup->result, "tension.least_principal_stress_MPa", least);
    if (least >= 0)
        return;
    const double strength =
        isnan(given) ? gouge_point_tensile_strength(&setup->model, setup->state) : given;
    gouge_result_put(setup->result, "tension.tensile_strength_MPa", strength);
    if (-least > strength)
        gouge_result_warn_of_cracks(setup->result, least, "", strength);
}

static void summarise(recorder *r, const gouge_point_outcome *outcome) {
    gouge_result *result = r->setup->result;
    gouge_result_put_row(result, "first_yield", r->history, r->first_yield);
    gouge_result_put_row(result, "first_band", &r->first_band, 0);
    gouge_result_put_row(result, "final", r->history, r->history->rows - 1);
    if (r->last.q < NO_STRESS * r->peak_q)
        gouge_result_put(result, "final.q_MPa", 0);
    gouge_result_put(result, "peak.q_MPa", r->peak_q);
    gouge_result_put(result, "peak.p_MPa", r->peak_p);
    gouge_result_put(result, "peak.tau21_MPa", r->peak_tau21);
    gouge_result_put(result, "least_band_width_mm", r->least_width);
    gouge_result_put_count(result, "solver.increments", (double)outcome->steps);
    gouge_result_put_text(result, "solver.kernel", gouge_isa_name(GOUGE_ISA_PORTABLE));
    r->checks.residual = outcome->held_error;
    if (outcome->least_dissipation < 0)
        r->checks.least_dissipation = fmin(r->checks.least_dissipation, outcome->least_dissipation);
    if (outcome->released > 0)
        gouge_result_put(result, "checks.snap_energy_MPa", outcome->released);
    gouge_setup_report_checks(r->setup, &r->checks, 1e-6);
    gouge_setup_report_edges(r->setup, &outcome->edges);
    gouge_result_put_json(result, "checks.sensitive",
                          json_boolean(!isnan(outcome->edges.snap) || r->setup->ran_away));
    if (!isnan(r->tangent_error))
        gouge_result_put(result, "checks.tangent_error", r->tangent_error);
    if (r->tangent_error > TANGENT_LIMIT)
        gouge_result_warn(
            result, "the tangent differs from central differences by %.2g of its largest entry",
            r->tangent_error);
    if (!isnan(r->flutter_load))
        gouge_result_warn(
            result,
            "flutter from load %.4g: some waves grow as they oscillate; see the flutter column",
            r->flutter_load);
    if (r->least_width == 0 && gouge_result_number(result, "first_band.band_compaction") < 0)
        gouge_result_warn(result, "a band of width zero forms: it opens like a crack and turns no "
                                  "grains, so the model gives it no length");
    else if (r->least_width == 0)
        gouge_result_warn(result,
                          "a band of width zero forms: it turns no grains, as in pure compaction, "
                          "so the model gives it no length without material.compaction_length");
    if (!isnan(outcome->passed_peak))
        gouge_result_warn(result,
                          "the stress passed a peak of %.6g MPa on its way to the target; under "
                          "stress control the sample would jump there",
                          outcome->passed_peak);
    gouge_depletion_put(r->setup, r->history, GOUGE_POINT_PORES, r->first_yield, true);
    if (r->fall > 0)
        gouge_setup_doubt_fall(r->setup, r->fall);
    put_tension(r);
    gouge_setup_report_cause(r->setup, outcome->cause);
    if (outcome->cause != GOUGE_CAUSE_NONE && gouge_table_find(r->history, time_column.name) >= 0) {
        gouge_result_put(result, "failure.time_s", outcome->end.time);
        gouge_result_put(result, "failure.stage_time_s", outcome->end.time - outcome->stage_time);
    }
}

/* A stage that sets the pore pressure and does nothing else keeps the total stress. */
static gouge_status prepare_pores(const gouge_setup *setup, bool *drains, gouge_error *error) {
    double grains = 0;
    for (gouge_stage *stage = setup->stages; stage < setup->stages + setup->stage_count; stage++) {
        if (stage->drains && !*drains)
            GOUGE_TRY(gouge_setup_grains(setup,
                                         gouge_state_moduli(&setup->model, setup->state).bulk,
                                         "the material", &grains, error));
        *drains |= stage->drains;
        stage->grain_compressibility = grains;
        if (stage->drains && isnan(stage->strain) && isnan(stage->stress) &&
            stage->path != GOUGE_OEDOMETER) {
            stage->path = GOUGE_ISOTROPIC;
            stage->hold_stress = false;
        }
    }
    return GOUGE_OK;
}

gouge_status gouge_point_job(gouge_setup *setup, gouge_error *error) {
    GOUGE_TRY(gouge_setup_material(setup, error));
    GOUGE_TRY(gouge_setup_stages(setup, error));
    GOUGE_TRY(gouge_setup_check_uniform(setup, setup->stage_count, GOUGE_TIMED, error));
    gouge_setup_compaction_length(setup);
    gouge_setup_doubt_strains(setup);
    gouge_point_options options = gouge_setup_point_options(setup);
    if ((double)options.points * options.stage_count > MOST_ROWS)
        return GOUGE_REFUSE(error, "output.points times the %d stages is past the limit of %d rows",
                            options.stage_count, MOST_ROWS);
    GOUGE_TRY(gouge_setup_state(setup, error));
    gouge_column columns[MOST_COLUMNS];
    int count = gouge_added_columns(&setup->model, gouge_point_columns,
                                    GOUGE_COUNT(gouge_point_columns), columns);
    memcpy(columns + count, pore_columns, sizeof pore_columns);
    bool drains = false;
    GOUGE_TRY(prepare_pores(setup, &drains, error));
    count += drains ? GOUGE_COUNT(pore_columns) : 0;
    if (setup->model.given.rate_sensitivity > 0)
        columns[count++] = time_column;
    recorder r = {.setup = setup,
                  .history = gouge_result_add_table(setup->result, "history", columns, count),
                  .expected_rows = options.points * options.stage_count,
                  .first_yield = SIZE_MAX,
                  .drains = drains,
                  .least_stress = INFINITY,
                  .checks = {.least_dissipation = NAN, .chi_low = NAN, .chi_high = NAN},
                  .least_width = INFINITY,
                  .tangent_error = NAN,
                  .flutter_load = NAN};
    options.check_tangent = gouge_case_number(setup->input, "point.check_tangent") != 0;
    /* The stability analysis is that of a material without a rate law. */
    if (setup->model.given.rate_sensitivity > 0)
        options.orientation = GOUGE_ORIENTATION_NONE;
    options.row = record;
    options.step = record_step;
    options.band = options.orientation == GOUGE_ORIENTATION_NONE ? NULL : record_band;
    options.context = &r;
    gouge_table_init(&r.first_band, "first_band", columns, count);
    const gouge_stepper first = gouge_stepper_at(&setup->model, setup->state, options.tolerance);
    record_step(&r, &first.at);
    gouge_point_outcome outcome;
    const gouge_status status =
        gouge_point_solve(&setup->model, setup->state, &options, &outcome, error);
    gouge_text path = {0};
    gouge_choice_name(GOUGE_PATH_CHOICES, (int)setup->stages[setup->stage_count - 1].path, &path);
    gouge_result_put_text(setup->result, "path", gouge_text_string(&path));
    gouge_text_free(&path);
    summarise(&r, &outcome);
    setup->result->failed |= r.first_band.failed;
    gouge_table_free(&r.first_band);
    const double width = gouge_result_number(setup->result, "first_band.band_width_mm");
    if (options.orientation != GOUGE_ORIENTATION_NONE && r.first_yield != SIZE_MAX)
        gouge_result_put_mode(setup->result, width > 0, width == 0,
                              gouge_result_number(setup->result, "first_band.band_compaction"));
    const double lode_angle = gouge_result_number(setup->result, "first_yield.lode_angle_deg");
    gouge_setup_trace_surface(setup, isnan(lode_angle) ? r.last.lode_angle : lode_angle);
    return status;
}
