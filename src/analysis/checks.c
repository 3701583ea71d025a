/* What a summary says of a run's soundness, for a point and a layer alike. */
#include "analysis/setup.h"

#include <math.h>

/* A self-check that is off by this share fails the run. */
#define MEANINGLESS 0.1

void gouge_setup_report_checks(const gouge_setup *setup, const gouge_checks *c,
                               double residual_limit) {
    gouge_result *r = setup->result;
    const double low = gouge_if_packed(&setup->model, c->chi_low),
                 high = gouge_if_packed(&setup->model, c->chi_high);
    gouge_result_put(r, "checks.equilibrium_residual", c->residual);
    gouge_result_put(r, "checks.yield_violation", c->yield_violation);
    gouge_result_put(r, "checks.least_dissipation_MPa", c->least_dissipation);
    gouge_result_put(r, "checks.chi_min", low);
    gouge_result_put(r, "checks.chi_max", high);
    if (c->residual > residual_limit)
        gouge_result_warn(r, "the stress is out of balance by %.2g of itself", c->residual);
    if (c->yield_violation > GOUGE_YIELD_LIMIT)
        gouge_result_warn(r, "a state lies outside the yield surface, with y = %.2g",
                          c->yield_violation);
    if (c->least_dissipation < -1e-12)
        gouge_result_warn(r, "the dissipation was negative (%.2g MPa), against the second law%s",
                          c->least_dissipation,
                          setup->model.peaks && setup->model.given.dilatancy > 2
                              ? "; in a dense state material.dilatancy above 2 can do that"
                              : "");
    /* In a gouge that neither breaks nor dilates, chi says nothing but the porosity. */
    if ((setup->model.breaks || setup->model.zeta > 0) && (low < -1e-4 || high > 1 + 1e-4))
        gouge_result_warn(r, "chi left the range 0 to 1 and reached %.5g; it is not clamped%s",
                          c->chi_low < -1e-4 ? c->chi_low : c->chi_high,
                          c->chi_low < GOUGE_RUNAWAY_CHI
                              ? ", and so far below the loosest packing the model means little"
                              : "");
}

static bool passed(gouge_result *r, const char *path, double load) {
    if (!isnan(load))
        gouge_result_put(r, path, load);
    return !isnan(load);
}

void gouge_setup_report_edges(const gouge_setup *setup, const gouge_edges *edges) {
    gouge_result *r = setup->result;
    if (passed(r, "checks.snap_load", edges->snap))
        gouge_result_warn(
            r,
            "the sample snaps at load %.4g: it softens too fast to follow the load, so the stress "
            "drops suddenly there, as it would in a slightly viscous sample; what follows can "
            "depend on the tolerance",
            edges->snap);
    if (passed(r, "checks.zero_pressure_load", edges->zero_pressure))
        gouge_result_warn(r,
                          "mean stress reached zero at load %.4g, where the published model ends; "
                          "from there the material is taken to shear on its cohesion alone",
                          edges->zero_pressure);
    if (passed(r, "checks.full_breakage_load", edges->full_breakage))
        gouge_result_warn(
            r,
            "breakage reached its limit at load %.4g, where the loosest and densest packings meet "
            "and the published model ends; from there B is held at %.4f",
            edges->full_breakage, setup->model.most_breakage);
}

void gouge_setup_report_cause(gouge_setup *setup, gouge_cause cause) {
    setup->cause = cause;
    if (cause != GOUGE_CAUSE_NONE)
        gouge_result_put_text(setup->result, "failure.cause", gouge_cause_name(cause));
}

gouge_status gouge_setup_judge(gouge_setup *setup, gouge_error *error) {
    static const struct {
        const char *path, *words;
    } checks[] = {{"checks.equilibrium_residual", "the stress is out of balance"},
                  {"checks.yield_violation", "a state lies outside the yield surface"},
                  {"checks.fluid_balance", "the fluid is not conserved"},
                  {"checks.heat_balance", "the heat is not conserved"}};
    for (int i = 0; i < GOUGE_COUNT(checks); i++) {
        const double size = gouge_result_number(setup->result, checks[i].path);
        if (size > MEANINGLESS) {
            gouge_setup_report_cause(setup, GOUGE_CAUSE_NUMERICAL);
            return GOUGE_FAIL(error, GOUGE_FAILED,
                              "a self-check fails so badly that the results mean nothing: %s (%s "
                              "is %.2g)",
                              checks[i].words, checks[i].path, size);
        }
    }
    return GOUGE_OK;
}
