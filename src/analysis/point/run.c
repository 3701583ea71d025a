/* The `point` command. */
#include "analysis/mode.h"
#include "analysis/point/job.h"
#include "analysis/pores.h"

#define MOST_ROWS 1000000
#define TANGENT_LIMIT 1e-2
/* The last columns, if a stage sets the pore pressure. */
static const gouge_column pore_columns[] = {{GOUGE_POINT_PORES, "Rise of pore pressure (MPa)"},
                                            {"side_pressure_MPa", "Pressure on the sides (MPa)"},
                                            {"porosity", "Porosity"}};
enum {
    MOST_COLUMNS = GOUGE_COLUMNS_OF(gouge_point_row) + GOUGE_MOST_ADDED + GOUGE_COUNT(pore_columns)
};

typedef struct {
    gouge_setup *setup;
    gouge_table *history;
    double expected_rows;
    size_t first_yield, first_band;
    gouge_checks checks;
    gouge_point_row last;
    double least_width, tangent_error, flutter_load, peak_q, peak_p, peak_tau21, fall;
} recorder;

static gouge_status record(void *context, const gouge_point_row *row, const gouge_position *at,
                           bool first_yield) {
    recorder *r = context;
    gouge_checks *c = &r->checks;
    /* Yield at the very start belongs to the row that is already there. */
    if (first_yield && r->history->rows && row->load == r->last.load && row->stage == r->last.stage)
        r->history->rows--;
    const size_t index = r->history->rows;
    double values[MOST_COLUMNS];
    memcpy(values, row, sizeof *row);
    memcpy(values + GOUGE_COLUMNS_OF(*row), at->state + GOUGE_ADDED,
           gouge_added_count(&r->setup->model) * sizeof *values);
    const double pores[] = {at->pore_pressure, row->tau33 + at->pore_pressure, 1 - row->phi};
    memcpy(values + GOUGE_COLUMNS_OF(*row) + gouge_added_count(&r->setup->model), pores,
           sizeof pores);
    r->fall = fmax(r->fall, -at->pore_pressure);
    gouge_table_add(r->history, values);
    if (first_yield)
        r->first_yield = index;
    if (!isnan(row->width) && r->first_band == SIZE_MAX)
        r->first_band = index;
    r->least_width = fmin(r->least_width, row->width);
    if (row->flutter == 1 && isnan(r->flutter_load))
        r->flutter_load = row->load;
    if (index && at->plastic && !first_yield)
        c->least_dissipation = fmin(c->least_dissipation, row->dissipation - r->last.dissipation);
    c->yield_violation = fmax(c->yield_violation, at->yield * at->yield - 1);
    c->chi_low = fmin(c->chi_low, row->chi);
    c->chi_high = fmax(c->chi_high, row->chi);
    r->tangent_error = fmax(r->tangent_error, row->tangent_error);
    r->peak_p = row->q >= r->peak_q ? row->p : r->peak_p;
    r->peak_q = fmax(r->peak_q, row->q);
    r->peak_tau21 = fmax(r->peak_tau21, fabs(row->tau21));
    r->last = *row;
    return gouge_setup_progress(r->setup, (double)index / r->expected_rows);
}

static void summarise(recorder *r, const gouge_point_outcome *outcome) {
    gouge_result *result = r->setup->result;
    gouge_result_put_row(result, "first_yield", r->history, r->first_yield);
    gouge_result_put_row(result, "first_band", r->history, r->first_band);
    gouge_result_put_row(result, "final", r->history, r->history->rows - 1);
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
    if (r->least_width == 0)
        gouge_result_warn(result,
                          "a band of width zero forms: it turns no grains, as in pure compaction, "
                          "so the model gives it no length without material.compaction_length");
    if (!isnan(outcome->passed_peak))
        gouge_result_warn(result,
                          "the stress passed a peak of %.6g MPa on its way to the target; under "
                          "stress control the sample would jump there",
                          outcome->passed_peak);
    gouge_depletion_put(r->setup, r->history, GOUGE_POINT_PORES, r->first_yield);
    if (r->fall > 0)
        gouge_setup_doubt_fall(r->setup, r->fall);
    gouge_setup_report_cause(r->setup, outcome->cause);
}

/* Returns whether a stage sets the pore pressure. One that does nothing else keeps the total
 * stress. */
static bool prepare_pores(const gouge_setup *setup) {
    bool drains = false;
    for (gouge_stage *stage = setup->stages; stage < setup->stages + setup->stage_count; stage++) {
        drains |= stage->drains;
        if (drains)
            stage->grain_compressibility =
                gouge_case_number(setup->input, "fluid.grain_compressibility");
        if (stage->drains && isnan(stage->strain) && isnan(stage->stress) &&
            stage->path != GOUGE_OEDOMETER) {
            stage->path = GOUGE_ISOTROPIC;
            stage->hold_stress = false;
        }
    }
    return drains;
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
    count += prepare_pores(setup) ? GOUGE_COUNT(pore_columns) : 0;
    recorder r = {.setup = setup,
                  .history = gouge_result_add_table(setup->result, "history", columns, count),
                  .expected_rows = options.points * options.stage_count,
                  .first_yield = SIZE_MAX,
                  .first_band = SIZE_MAX,
                  .checks = {.least_dissipation = NAN, .chi_low = NAN, .chi_high = NAN},
                  .least_width = INFINITY,
                  .tangent_error = NAN,
                  .flutter_load = NAN};
    options.check_tangent = gouge_case_number(setup->input, "point.check_tangent") != 0;
    /* The stability analysis is that of a material without a rate law. */
    if (setup->model.given.rate_sensitivity > 0)
        options.orientation = GOUGE_ORIENTATION_NONE;
    options.row = record;
    options.context = &r;
    gouge_point_outcome outcome;
    const gouge_status status =
        gouge_point_solve(&setup->model, setup->state, &options, &outcome, error);
    gouge_text path = {0};
    gouge_choice_name(GOUGE_PATH_CHOICES, (int)setup->stages[setup->stage_count - 1].path, &path);
    gouge_result_put_text(setup->result, "path", gouge_text_string(&path));
    gouge_text_free(&path);
    summarise(&r, &outcome);
    const double width = gouge_result_number(setup->result, "first_band.band_width_mm");
    if (options.orientation != GOUGE_ORIENTATION_NONE && r.first_yield != SIZE_MAX)
        gouge_result_put_mode(setup->result, width > 0, width == 0,
                              gouge_result_number(setup->result, "first_band.band_compaction"));
    const double lode_angle = gouge_result_number(setup->result, "first_yield.lode_angle_deg");
    gouge_setup_trace_surface(setup, isnan(lode_angle) ? r.last.lode_angle : lode_angle);
    return status;
}
