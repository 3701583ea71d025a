/* The descriptor of `gouge point`. */
#include "analysis/analysis.h"
#include "analysis/mode.h"
#include "analysis/point/job.h"
#include "analysis/pores.h"
#include "material/update.h"
#include <string.h>

#include <math.h>

// clang-format off
static const gouge_key keys[] = {
    GOUGE_KEY_NUMBER("point.tolerance", NUMBER, 0, 1e-9, 1e-3, GOUGE_DEFAULT(GOUGE_UPDATE_TOLERANCE), "error allowed in a step"),
    GOUGE_KEY_SWITCH("point.check_tangent", "false", "compare the tangent with central differences"),
};

static const gouge_outcome outcomes[] = {
    {"first_yield.load", .swept.column = 1, .line = {"First yield", "at load %.4g"}},
    {"first_yield.p_MPa", .swept.column = 2, .line = {"  p", "%.5g MPa"}},
    {"first_yield.q_MPa", .swept = {3, "q at first yield (MPa)"}, .line = {"  q", "%.5g MPa"}, .checked = {"q at first yield", "MPa", 0}},
    {"first_band.load", .swept.column = 4, .line = {"First band", "at load %.4g"}},
    {"first_band.band_width_mm", .swept = {5, "First band width (mm)"}, .line = {"  width", "%.3g mm"}, .checked = {"First band width", "mm", 0}},
    {"first_band.band_angle_deg", .swept.column = 6, .line = {"  normal from axis 1", "%.1f deg"}},
    {"first_band.band_compaction", .swept.column = 7, .line = {"  compaction", "%.3g"}},
    {"peak.q_MPa", .swept.column = 8, .line = {"Peak q", "%.5g MPa"}, .checked = {"Peak q", "MPa", 0}},
    {"checks.snap_energy_MPa", .swept.column = 20, .line = {"Energy let go in snaps", "%.3g MJ/m3"}},
    {"final.load", .swept.column = 9, .line = {"End", "at load %.4g"}},
    {"final.time_s", .swept.column = 25, .line = {"  time", "%.4g s"}},
    {"final.p_MPa", .swept.column = 11, .line = {"  p", "%.5g MPa"}},
    {"final.q_MPa", .swept.column = 12, .line = {"  q", "%.5g MPa"}, .checked = {"Final q", "MPa", 0}},
    {"final.B", .swept = {14, "Final breakage"}, .line = {"  breakage", "%.4g"}, .checked = {"Breakage", "", 0}},
    {"final.permeability_ratio", .swept = {17, "Final permeability k/k_{0}"}, .line = {"  permeability", "%.3g of its initial value"}, .checked = {"Permeability", "", 0}},
    {"checks.tangent_error", .line = {"Error of the tangent", "%.2g of its greatest entry"}},
    {"final.tau21_MPa", .swept.column = 10},
    {"final.eps_v", .swept.column = 13},
    {"final.phi", .swept.column = 15},
    {"final.chi", .swept.column = 16},
    {"peak.p_MPa", .swept.column = 18},
    {"mode.number", .swept.column = 19},
    {"failure.stage_time_s", .swept.column = 26},
    {"tension.least_principal_stress_MPa", .swept.column = 27},
    GOUGE_DEPLETION_OUTCOMES(21),
    {0}};
// clang-format on

static const gouge_column curves[GOUGE_SWEPT_CURVES] = {
    {"load", "Load"},
    {"q_MPa", "q (MPa)"},
    {"B", "Breakage B"},
    {"permeability_ratio", "Permeability k/k_{0}"},
    {"p_MPa", "p (MPa)"}};

static const gouge_trust trust = {.groups = "first_yield|first_band|peak|final|depletion",
                                  .curves = "p_MPa|q_MPa|B|permeability_ratio",
                                  .checks_itself = true};

static void headline(const gouge_result *r, gouge_text *text) {
    if (isnan(gouge_result_number(r, "first_yield.load")) && gouge_result_table(r, "history"))
        gouge_text_add(text, "The sample stays elastic.\n");
    gouge_outcomes_print(outcomes, r, text);
    if (strcmp(gouge_result_text(r, "failure.cause"), "creep") == 0)
        gouge_headline_add(text, "Time to failure", "%.4g s into its stage",
                           gouge_result_number(r, "failure.stage_time_s"));
    gouge_depletion_headline(text, r);
    gouge_headline_add_mode(text, r);
}

static void describe(gouge_methods *w) {
    SAY("The sample was taken as uniform, and its equations were integrated implicitly with a "
        "tolerance of %g. ",
        GIVEN("point.tolerance"));
    gouge_describe_compaction(w);
    gouge_describe_loading(w);
    if (!isnan(FOUND("first_band.band_width_mm")))
        SAY_BAND_WIDTH();
}

const gouge_analysis gouge_point_analysis = {
    .name = "point",
    .keys = keys,
    .key_count = GOUGE_COUNT(keys),
    .purpose = "Run a laboratory test on one material point",
    .sections = "material|initial|loading|point|stability|uncertainty|output",
    .flag = {"--check-tangent", "point.check_tangent", NULL,
             "compare the tangent with central differences"},
    .describe = describe,
    .run = gouge_point_job,
    .headline = headline,
    .plot = gouge_plot_point,
    .resolve = gouge_samples_resolve,
    .trust = &trust,
    .files = "history.csv|yield_surface.csv|samples.csv|bands.csv",
    .curves = curves,
    .outcomes = outcomes};
