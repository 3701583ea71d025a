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
// clang-format on

enum { RELEASED_SWEPT = 17 };
static const gouge_column swept[] = {{"first_yield.load", NULL},
                                     {"first_yield.p_MPa", NULL},
                                     {"first_yield.q_MPa", "q at first yield (MPa)"},
                                     {"first_band.load", NULL},
                                     {"first_band.band_width_mm", "First band width (mm)"},
                                     {"first_band.band_angle_deg", NULL},
                                     {"first_band.band_compaction", NULL},
                                     {"peak.q_MPa", NULL},
                                     {"final.load", NULL},
                                     {"final.tau21_MPa", NULL},
                                     {"final.p_MPa", NULL},
                                     {"final.q_MPa", NULL},
                                     {"final.eps_v", NULL},
                                     {"final.B", "Final breakage"},
                                     {"final.phi", NULL},
                                     {"final.chi", NULL},
                                     {"final.permeability_ratio", "Final permeability k/k_{0}"},
                                     {"peak.p_MPa", NULL},
                                     {"mode.number", NULL},
                                     {"checks.snap_energy_MPa", NULL},
                                     GOUGE_DEPLETION_SWEPT,
                                     {"final.time_s", NULL},
                                     {"failure.stage_time_s", NULL},
                                     {"tension.least_principal_stress_MPa", NULL}};
_Static_assert(GOUGE_COUNT(swept) <= GOUGE_MOST_SWEPT, "a row of a sweep holds them all");

static const gouge_column curves[GOUGE_SWEPT_CURVES] = {
    {"load", "Load"},
    {"q_MPa", "q (MPa)"},
    {"B", "Breakage B"},
    {"permeability_ratio", "Permeability k/k_{0}"},
    {"p_MPa", "p (MPa)"}};

static const gouge_watched watched[] = {{"first_yield.q_MPa", "q at first yield", "MPa", 0},
                                        {"first_band.band_width_mm", "First band width", "mm", 0},
                                        {"peak.q_MPa", "Peak q", "MPa", 0},
                                        {"final.q_MPa", "Final q", "MPa", 0},
                                        {"final.B", "Breakage", "", 0},
                                        {"final.permeability_ratio", "Permeability", "", 0},
                                        GOUGE_DEPLETION_WATCHED,
                                        {NULL, NULL, NULL, 0}};
static const gouge_trust trust = {.groups = "first_yield|first_band|peak|final|depletion",
                                  .watched = watched,
                                  .curves = "p_MPa|q_MPa|B|permeability_ratio",
                                  .checks_itself = true};

static void headline(const gouge_result *r, gouge_text *text) {
    static const gouge_headline lines[] = {
        {"First yield", "at load %.4g", "first_yield.load"},
        {"  p", "%.5g MPa", "first_yield.p_MPa"},
        {"  q", "%.5g MPa", "first_yield.q_MPa"},
        {"First band", "at load %.4g", "first_band.load"},
        {"  width", "%.3g mm", "first_band.band_width_mm"},
        {"  normal from axis 1", "%.1f deg", "first_band.band_angle_deg"},
        {"  compaction", "%.3g", "first_band.band_compaction"},
        {"Peak q", "%.5g MPa", "peak.q_MPa"},
        {"Energy let go in snaps", "%.3g MJ/m3", "checks.snap_energy_MPa"},
        {"End", "at load %.4g", "final.load"},
        {"  time", "%.4g s", "final.time_s"},
        {"  p", "%.5g MPa", "final.p_MPa"},
        {"  q", "%.5g MPa", "final.q_MPa"},
        {"  breakage", "%.4g", "final.B"},
        {"  permeability", "%.3g of its initial value", "final.permeability_ratio"},
        {"Error of the tangent", "%.2g of its greatest entry", "checks.tangent_error"}};
    if (isnan(gouge_result_number(r, "first_yield.load")) && gouge_result_table(r, "history"))
        gouge_text_add(text, "The sample stays elastic.\n");
    gouge_headline_add_all(text, r, lines, GOUGE_COUNT(lines));
    if (strcmp(gouge_result_text(r, "failure.cause"), "creep") == 0)
        gouge_headline_add(text, "Time to failure", "%.4g s into its stage",
                           gouge_result_number(r, "failure.stage_time_s"));
    gouge_depletion_headline(text, r);
    gouge_headline_add_mode(text, r);
}

const gouge_analysis gouge_point_analysis = {
    .name = "point",
    .keys = keys,
    .key_count = GOUGE_COUNT(keys),
    .purpose = "Run a laboratory test on one material point",
    .sections = "material|initial|loading|point|stability|uncertainty|output",
    .flag = {"--check-tangent", "point.check_tangent", NULL,
             "compare the tangent with central differences"},
    .run = gouge_point_job,
    .headline = headline,
    .plot = gouge_plot_point,
    .resolve = gouge_samples_resolve,
    .trust = &trust,
    .files = "history.csv|yield_surface.csv|samples.csv|bands.csv",
    .curves = curves,
    .swept = swept,
    .swept_count = GOUGE_COUNT(swept),
    .swept_after_message = GOUGE_COUNT(swept) - RELEASED_SWEPT};
