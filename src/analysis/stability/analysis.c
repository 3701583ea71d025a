/* The descriptor of `gouge stability`. */
#include "analysis/analysis.h"
#include "analysis/stability/job.h"

#include <math.h>

// clang-format off
static const gouge_key keys[] = {
    GOUGE_KEY_CHOICE("stability.orientation", GOUGE_ORIENTATION_CHOICES, "auto", "band normals tried along a test; auto is axis 1 in shear, else search"),
    GOUGE_KEY_NUMBER("stability.load", NUMBER, 0, -100, 100, NULL, "load of the last stage to analyse; if not given, first yield, or with a peak the first unstable state"),
};
// clang-format on

static void headline(const gouge_result *r, gouge_text *text) {
    static const gouge_headline lines[] = {
        {"State", "at load %.4g", "state.load"},
        {"  p", "%.5g MPa", "state.p_MPa"},
        {"  q", "%.5g MPa", "state.q_MPa"},
        {"Fastest band", "%.3g mm wide", "fastest.band_width_mm"},
        {"  normal from axis 1", "%.2f deg", "fastest.band_angle_deg"},
        {"  growth rate", "%.4g /s", "fastest.growth_rate_per_s"},
        {"  compaction", "%.3g", "fastest.band_compaction"},
        {"Band normal to axis 1", "%.3g mm wide", "axis_1.band_width_mm"},
        {"  growth rate", "%.4g /s", "axis_1.growth_rate_per_s"},
        {"The surface localises", "from p = %.4g MPa", "localising.p_min_MPa"},
        {"", "to p = %.4g MPa", "localising.p_max_MPa"}};
    if (isnan(gouge_result_number(r, "fastest.band_width_mm")) &&
        gouge_result_table(r, "wavelength"))
        gouge_text_add(text, "No band grows at this state.\n");
    gouge_headline_add_all(text, r, lines, GOUGE_COUNT(lines));
}

static void describe(gouge_methods *w) {
    gouge_describe_compaction(w);
    gouge_describe_loading(w);
    SAY_BAND_WIDTH();
}

const gouge_analysis gouge_stability_analysis = {
    .name = "stability",
    .keys = keys,
    .key_count = GOUGE_COUNT(keys),
    .purpose = "Find growth rate against wavelength and orientation, and where the yield surface "
               "localises",
    .sections = "material|initial|loading|point|stability",
    .describe = describe,
    .run = gouge_stability_job,
    .headline = headline,
    .plot = gouge_plot_stability,
    .files = "wavelength.csv|orientation.csv|surface.csv"};
