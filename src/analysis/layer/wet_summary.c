/* What a run of the wet solver comes to, and whether it can be relied on. */
#include "analysis/layer/job.h"

/* Of the balances of fluid, heat and work, as shares. */
#define FLUID_LIMIT 1e-5
#define HEAT_LIMIT 1e-3
#define WORK_LIMIT 1e-2
#define FEW_ROWS 10 /* under one in so many */
/* A smaller fall of the shear stress, as a share of its peak, is no weakening. */
#define LEAST_DROP 1e-3

static void put_friction(gouge_result *r, const gouge_wet_record *w) {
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

static void put_work(gouge_result *r, const gouge_wet_record *w, const gouge_wet_balances *s) {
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

void gouge_wet_summarise(gouge_setup *setup, const gouge_wet_options *o,
                         const gouge_layer_uniform *uniform, const gouge_wet *wet) {
    gouge_result *r = setup->result;
    const gouge_wet_record *w = gouge_wet_view_of(wet).record;
    const gouge_wet_balances s = gouge_wet_balanced(wet);
    gouge_layer_findings found = {&o->layer, &w->layer, .adaptive = *w, .twin_slip = w->twin_bands};
    found.uniform = *uniform;
    found.timed = gouge_wet_is_timed(&setup->model, o);
    gouge_layer_summarise_record(setup, &found);

    gouge_result_put(r, "peak.pore_pressure_rise_MPa", w->most_pressure);
    gouge_result_put(r, "peak.temperature_rise_K", w->most_warming);
    gouge_result_put(r, "first_yield.tau21_MPa", w->first_yield_stress);
    if (o->fluid.on)
        gouge_result_put(r, "final.seal_per_m",
                         1e3 * gouge_result_number(r, "final.seal_mm") / o->fluid.permeability);
    put_friction(r, w);
    gouge_fault_summarise(setup, o, w);
    put_work(r, w, &s);
    gouge_wet_put_rupture(r, o, w, &s);
    gouge_result_put_count(r, "solver.cells", w->most_cells);
    gouge_result_put_count(r, "solver.remeshes", w->remeshes);
    gouge_result_put_json(r, "solver.symmetric", json_boolean(!o->whole));
    const double lost = w->friction + w->compaction + w->breakage + w->viscous;
    check_balance(r, "fluid", s.fluid_balance, FLUID_LIMIT);
    check_balance(r, "heat", s.heat_balance, HEAT_LIMIT);
    check_balance(r, "work",
                  fabs(w->work + w->normal_work - w->stored - w->fluid_work - lost) /
                      (fabs(w->work) + fabs(w->normal_work) + lost + 1e-9 * o->layer.height),
                  WORK_LIMIT);
    gouge_wet_doubt_course(r, o, w);
    gouge_layer_check(setup, &found);
    gouge_setup_report_cause(setup, gouge_wet_view_of(wet).cause);
    if (setup->cause != GOUGE_CAUSE_NONE) {
        gouge_result_put(r, "failure.slip_mm", gouge_result_number(r, "final.slip_mm"));
        if (gouge_result_table(r, "history")->rows * FEW_ROWS < (size_t)o->layer.points &&
            !o->layer.logarithmic)
            gouge_result_warn(r, "the run stopped so early that it has few rows; for more, shorten "
                                 "the loading or set output.spacing to log");
        gouge_result_put(r, "failure.x_mm", gouge_result_number(r, "final.slip_position_mm"));
    }
}

void gouge_wet_headline(const gouge_result *r, gouge_text *text) {
    static const gouge_headline lines[] = {
        {"Peak friction", "%.3g", "friction.peak"},
        {"Residual friction", "%.3g", "friction.residual"},
        {"Weakening distance", "%.3g mm", "friction.weakening_distance_mm"},
        {"Breakdown work", "%.4g kJ/m2", "friction.breakdown_work_MPa_mm"}};
    gouge_headline_add_all(text, r, lines, GOUGE_COUNT(lines));
    gouge_fault_headline(r, text);
    static const gouge_headline
        pressures[] = {{"Greatest pore pressure rise", "%.4g MPa", "peak.pore_pressure_rise_MPa"},
                       {"Last pore pressure rise", "%.4g MPa", "final.pore_pressure_rise_MPa"}},
        temperatures[] = {{"Greatest temperature rise", "%.4g K", "peak.temperature_rise_K"},
                          {"Last temperature rise", "%.4g K", "final.temperature_rise_K"}};
    if (!isnan(gouge_result_number(r, "checks.fluid_balance")))
        gouge_headline_add_all(text, r, pressures, GOUGE_COUNT(pressures));
    if (!isnan(gouge_result_number(r, "checks.heat_balance")))
        gouge_headline_add_all(text, r, temperatures, GOUGE_COUNT(temperatures));
    if (gouge_result_number(r, "final.reacted_max") > 0)
        gouge_headline_add(text, "Reacted share", "%.3g",
                           gouge_result_number(r, "final.reacted_max"));
}
