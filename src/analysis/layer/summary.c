/* What the run of a layer comes to. */
#include "analysis/layer/job.h"
#include "analysis/point/job.h"
#include "analysis/pores.h"

/* Of the balances of fluid, heat and work, as shares. */
#define FLUID_LIMIT 1e-5
#define HEAT_LIMIT 1e-3
#define WORK_LIMIT 1e-2
#define FEW_ROWS 10 /* under one in so many */
/* A smaller fall of the shear stress, as a share of its peak, is no weakening. */
#define LEAST_DROP 1e-3
#define LEAST_SWING 0.02

static void put_friction(gouge_result *r, const gouge_layer_record *w) {
    const double drop = w->peak_stress - w->least_stress;
    const double breakdown =
        w->least_work - w->peak_work - w->least_stress * (w->least_distance - w->peak_distance);
    const bool weakens = drop > LEAST_DROP * w->peak_stress && breakdown > 0;
    gouge_result_put(r, "friction.peak", w->peak_friction);
    gouge_result_put(r, "friction.peak_stress_MPa", w->peak_stress);
    gouge_result_put(r, "friction.peak_slip_mm", w->peak_distance);
    gouge_result_put(r, "friction.residual", w->least_friction);
    gouge_result_put(r, "friction.residual_stress_MPa", w->least_stress);
    gouge_result_put(r, "friction.residual_slip_mm", w->least_distance);
    gouge_result_put(r, "friction.weakening_distance_mm", weakens ? 2 * breakdown / drop : NAN);
    gouge_result_put(r, "friction.breakdown_work_MPa_mm", weakens ? breakdown : NAN);
    if (!weakens && !isnan(w->slowed))
        gouge_result_warn(r,
                          "there is no weakening distance or breakdown work: the stress falls only "
                          "because the velocity is lowered, from a slip of %.4g mm, and the layer "
                          "itself does not weaken",
                          w->slowed);
}

static void put_work(gouge_result *r, const gouge_layer_record *w, const gouge_layer_balances *s) {
    gouge_result_put(r, "work.shear_MPa_mm", w->work);
    gouge_result_put(r, "work.normal_MPa_mm", w->normal_work);
    gouge_result_put(r, "work.stored_MPa_mm", w->stored);
    gouge_result_put(r, "work.pore_fluid_MPa_mm", w->fluid_work);
    gouge_result_put(r, "work.breakage_MPa_mm", w->breakage);
    gouge_result_put(r, "work.compaction_MPa_mm", w->compaction);
    gouge_result_put(r, "work.friction_MPa_mm", w->friction);
    if (!isnan(w->snap))
        gouge_result_put(r, "work.snaps_MPa_mm", w->viscous);
    gouge_result_put(r, "work.reaction_MPa_mm", s->reaction_heat);
}

static void check_balance(gouge_result *r, const char *what, double error, double limit) {
    char path[GOUGE_KEY_SIZE];
    gouge_format(path, sizeof path, "checks.%s_balance", what);
    gouge_result_put(r, path, error);
    if (error > limit)
        gouge_result_warn(r, "the balance of %s is off by %.2g; lower layer.tolerance", what,
                          error);
}

static void put_onset(const gouge_setup *setup, const gouge_layer_uniform *uniform,
                      const gouge_layer_record *record) {
    gouge_result *r = setup->result;
    const double predicted = uniform->row.width;
    gouge_result_put(r, "first_yield.load", record->first_yield);
    gouge_result_put(r, "first_yield.tau21_MPa", record->first_yield_stress);
    gouge_result_put(r, "onset.load", record->onset_load);
    /* Where nothing is unstable, a zone narrower than a grain is the imperfection's imprint. */
    const bool imprint = isnan(predicted) && record->onset_width < setup->model.given.d_max;
    gouge_result_put(r, "onset.band_width_mm", imprint ? NAN : record->onset_width);
    gouge_result_put(r, "onset.band_width_from_B_mm",
                     imprint ? NAN : record->onset_width_from_breakage);
    gouge_result_put(r, "onset.stability_band_width_mm", predicted);
    if (setup->model.peaks) {
        gouge_result_put(r, "onset.stability_load", isnan(predicted) ? NAN : uniform->row.load);
        gouge_result_put(r, "onset.stability_least_band_width_mm", uniform->narrowest);
    }
}

/* Where the limit acts the band can hop about, and the stress at one instant then means little. */
static void put_limit(gouge_result *r, const gouge_layer_record *w) {
    gouge_result_put_json(r, "checks.thin_zone", json_boolean(!isnan(w->limit)));
    gouge_result_put(r, "checks.thin_zone_slip_mm", w->limit);
    if (isnan(w->limit) || !(w->late_most > (1 + LEAST_SWING) * w->late_least))
        return;
    gouge_result_put(r, "final.mean_tau21_MPa",
                     (w->work - w->late_work) / (w->distance - w->late_distance));
    gouge_result_put(r, "final.swing_tau21_MPa", 0.5 * (w->late_most - w->late_least));
}

static void put_solver(gouge_result *r, const gouge_layer_options *o, const gouge_layer_record *w) {
    gouge_result_put_count(r, "solver.increments", (double)w->increments);
    gouge_result_put_count(r, "solver.rejected", (double)w->rejected);
    gouge_result_put_count(r, "solver.iterations", (double)w->iterations);
    gouge_result_put_text(r, "solver.kernel", gouge_isa_name(o->isa));
    gouge_result_put_count(r, "solver.elements", ceil(0.5 * w->most_cells));
    gouge_result_put_count(r, "solver.cells", w->most_cells);
    gouge_result_put_count(r, "solver.remeshes", w->remeshes);
    gouge_result_put_json(r, "solver.symmetric", json_boolean(!o->whole));
    gouge_result_put_json(r, "solver.plain", json_boolean(o->plain));
    gouge_result_put(r, "checks.snap_back", w->snap_back);
    gouge_result_put_count(r, "checks.local_snaps", (double)w->local_snaps);
    if (w->released > 0)
        gouge_result_put(r, "checks.snap_energy_MPa_mm", w->released);
}

static void put_failure(gouge_setup *setup, const gouge_layer_options *o,
                        const gouge_layer_view *view) {
    gouge_result *r = setup->result;
    gouge_setup_report_cause(setup, view->cause);
    if (view->cause == GOUGE_CAUSE_NONE)
        return;
    gouge_result_put(r, "failure.slip_mm", gouge_result_number(r, "final.slip_mm"));
    gouge_result_put(r, "failure.x_mm", gouge_result_number(r, "final.slip_position_mm"));
    if (gouge_result_table(r, "history")->rows * FEW_ROWS < (size_t)o->points && !o->logarithmic)
        gouge_result_warn(r, "the run stopped so early that it has few rows; for more, shorten "
                             "the loading or set output.spacing to log");
    if (!isnan(view->failure->x))
        gouge_layer_put_replay(setup, view->failure);
}

void gouge_layer_summarise(gouge_setup *setup, const gouge_layer_options *o,
                           const gouge_layer_uniform *uniform, const gouge_layer *layer) {
    gouge_result *r = setup->result;
    const gouge_table *history = gouge_result_table(r, "history");
    const gouge_layer_view view = gouge_layer_view_of(layer);
    const gouge_layer_record *w = view.record;
    const gouge_layer_balances s = gouge_layer_balanced(layer);
    const double permeability =
        o->fluid.on ? o->fluid.permeability
                    : GOUGE_MM2_IN_M2 * gouge_case_number(setup->input, "layer.permeability");
    put_onset(setup, uniform, w);
    gouge_result_put_row(r, "final", history, history->rows - 1);
    gouge_result_put(r, "final.seal_per_m",
                     1e3 * gouge_result_number(r, "final.seal_mm") / permeability);
    put_limit(r, w);
    gouge_result_put(r, "peak.tau21_MPa", w->most_stress);
    gouge_result_put(r, "peak.pore_pressure_rise_MPa", w->most_pressure);
    gouge_result_put(r, "peak.temperature_rise_K", w->most_warming);
    put_solver(r, o, w);
    gouge_setup_report_checks(setup, &w->checks, 0.1 * o->tolerance);
    gouge_setup_report_edges(setup, &w->checks.edges);
    put_friction(r, w);
    gouge_fault_summarise(setup, o, w);
    put_work(r, w, &s);
    gouge_layer_put_rupture(r, o, w, &s);
    if (o->plain)
        gouge_setup_trace_surface(setup, uniform->row.lode_angle);
    const double lost = w->friction + w->compaction + w->breakage + w->viscous;
    check_balance(r, "fluid", s.fluid_balance, FLUID_LIMIT);
    check_balance(r, "heat", s.heat_balance, HEAT_LIMIT);
    check_balance(r, "work",
                  fabs(w->work + w->normal_work - w->stored - w->fluid_work - lost) /
                      (fabs(w->work) + fabs(w->normal_work) + lost + 1e-9 * o->height),
                  WORK_LIMIT);
    gouge_layer_doubt_course(r, o, w);
    gouge_layer_check(setup, o, uniform, w);
    put_failure(setup, o, &view);
}
