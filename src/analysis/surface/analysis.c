/* The descriptor of `gouge surface`. */
#include "analysis/analysis.h"
#include "analysis/surface/job.h"
#include "lab/keys.h"

// clang-format off
static const gouge_key keys[] = {
    GOUGE_KEY_CHOICE("surface.state", "fixed-chi|from-porosity", NULL, "chi holds on the surface, or unstressed; follows the initial key if not given"),
    GOUGE_KEY_NUMBER("surface.breakage", NUMBER, GOUGE_LIST | GOUGE_BELOW_HIGH, 0, 1, "0\n0.2\n0.4\n0.6", "values of B to draw"),
    GOUGE_KEY_NUMBER("surface.chi", NUMBER, GOUGE_LIST | GOUGE_POROUS_ONLY, 0, 1, "0\n0.25\n0.5\n0.75\n1", "values of chi to draw"),
    GOUGE_KEY_NUMBER("surface.zeta", NUMBER, GOUGE_LIST | GOUGE_POROUS_ONLY, 0, 1, "0\n0.25\n0.5\n0.75\n1", "values of zeta to draw"),
    GOUGE_KEY_NUMBER("surface.plastic_shear", NUMBER, GOUGE_LIST | GOUGE_POROUS_ONLY, 0, 10, NULL, "values of s to draw, for a material with a peak; multiples of s_h if not given"),
    GOUGE_KEY_NUMBER("surface.lode_angle", ANGLE, 0, -0.5235988, 0.5235988, "30 deg", "30 deg is triaxial compression, -30 deg extension"),
    GOUGE_KEY_TABLE("surface.points", "a table of measured p and q to lay over the surfaces"),
};
// clang-format on

static void headline(const gouge_result *r, gouge_text *text) {
    const gouge_headline lines[] = {
        {"Crushing pressure", gouge_result_crushing_format(r), "crushing_pressure_MPa"},
        {"Yield", "at p = %.5g MPa", "section.p_MPa"},
        {"  in compression", "q = %.5g MPa", "section.q_compression_MPa"},
        {"  in extension", "q = %.5g MPa", "section.q_extension_MPa"}};
    gouge_headline_add_all(text, r, lines, GOUGE_COUNT(lines));
}

const gouge_analysis gouge_surface_analysis = {
    .name = "surface",
    .keys = keys,
    .key_count = GOUGE_COUNT(keys),
    .purpose = "Draw yield surfaces and grain size distributions",
    .sections = "material|initial|surface",
    .run = gouge_surface_job,
    .headline = headline,
    .plot = gouge_plot_surface,
    .files = "surfaces.csv|sheared.csv|peak_envelope.csv|critical_states.csv|section.csv|"
             "grading.csv|points.csv"};
