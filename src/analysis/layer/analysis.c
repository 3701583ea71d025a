/* The descriptor of `gouge layer`. */
#include "analysis/analysis.h"
#include "analysis/layer/job.h"

#include <math.h>

// clang-format off
static const gouge_key keys[] = {
    GOUGE_KEY_NUMBER("layer.height", LENGTH, GOUGE_ABOVE_LOW, 0, 1e5, "50", "distance between the walls"),
    GOUGE_KEY_NUMBER("layer.elements", INTEGER, GOUGE_OR_AUTO, 4, GOUGE_MOST_ELEMENTS, "auto", "equal elements across the height; auto follows the slip"),
    GOUGE_KEY_NUMBER("layer.refinement", NUMBER, 0, 0.1, 100, NULL, "multiplies the number of elements"),
    GOUGE_KEY_NUMBER("layer.permeability", PERMEABILITY, 0, 1e-26, 1e-8, NULL, "k_0 of a dry layer, to give its seal in 1/m"),
    GOUGE_KEY_CHOICE("layer.walls", "fixed|free", "fixed", "whether grains may rotate on the walls"),
    GOUGE_KEY_NUMBER("layer.imperfection", NUMBER, 0, 0, 0.5, "0.01", "relative dip of E_c that starts the band at the centre"),
    GOUGE_KEY_NUMBER("layer.imperfection_width", LENGTH, GOUGE_ABOVE_LOW, 0, 1e5, "1", "distance at which the dip falls to 1/e"),
    GOUGE_KEY_NUMBER("layer.wall_element", NUMBER, 0, 0, 10, "0.25", "least length of the cell on a fixed wall, over d_max"),
    GOUGE_KEY_NUMBER("layer.tolerance", NUMBER, 0, 1e-6, 1e-2, GOUGE_DEFAULT(GOUGE_LAYER_TOLERANCE), "error allowed in an increment; it also sets how fine a mesh is chosen"),
    GOUGE_KEY_NUMBER("layer.imperfection_position", LENGTH, 0, -5e4, 5e4, "0", "of the dip, above the centre"),
    GOUGE_KEY_NUMBER("layer.imperfection_seed", INTEGER, 0, 0, 1e9, "0", "above 0: random dips all across the layer instead"),
    GOUGE_KEY_CHOICE("layer.symmetric", "auto|true|false", "auto", "solve only one half; auto: if the walls and the imperfection allow"),
    GOUGE_KEY_NUMBER("fluid.permeability", PERMEABILITY, 0, 1e-26, 1e-8, "1e-13", "k_0, at the start; any key of fluid makes a layer wet"),
    GOUGE_KEY_NUMBER("fluid.diffusivity", DIFFUSIVITY, 0, 1e-9, 1e12, NULL, "layer: hydraulic, at the start; replaces the permeability by a constant one"),
    GOUGE_KEY_NUMBER("fluid.pressurisation", PRESSURISATION, 0, 0, 100, NULL, "layer: Lambda, at the start; replaces the expansivity, and turns the heat on"),
    GOUGE_KEY_NUMBER("fluid.rock_permeability", PERMEABILITY, 0, 1e-26, 1e-8, NULL, "of the rock beyond the walls; k_0 if not given"),
    GOUGE_KEY_SWITCH("fluid.evolve_permeability", "true", "whether permeability follows breakage and porosity"),
    GOUGE_KEY_CHOICE("fluid.properties", "constant|water", "constant", "water: real water, instead of the next three keys"),
    GOUGE_KEY_NUMBER("fluid.viscosity", VISCOSITY, 0, 1e-6, 1e6, GOUGE_DEFAULT(GOUGE_HOT_VISCOSITY), "mu_f"),
    GOUGE_KEY_NUMBER("fluid.compressibility", COMPRESSIBILITY, 0, 1e-6, 1, GOUGE_DEFAULT(GOUGE_HOT_COMPRESSIBILITY), "beta_f"),
    GOUGE_KEY_NUMBER("fluid.expansivity", EXPANSIVITY, 0, 0, 0.02, GOUGE_DEFAULT(GOUGE_HOT_EXPANSIVITY), "alpha_f, by volume"),
    GOUGE_KEY_NUMBER("fluid.pressure", STRESS, GOUGE_ABOVE_LOW, 0, 1000, NULL, "absolute pore pressure at the start; water and total stresses need it"),
    GOUGE_KEY_NUMBER("fluid.grain_compressibility", COMPRESSIBILITY, 0, 0, 1e-3, "2.5e-5", "beta_s"),
    GOUGE_KEY_CHOICE("fluid.drainage", "ends|sides|all|none", NULL, "specimen: makes it wet, and says where it drains; ends if another key makes it wet"),
    GOUGE_KEY_CHOICE("fluid.walls", "rock|sealed|drained", "rock", "what lies beyond the walls"),
    GOUGE_KEY_CHOICE("fluid.bottom_wall", "rock|sealed|drained", NULL, "if it differs from the top one"),
    GOUGE_KEY_NUMBER("heat.capacity", CAPACITY, 0, 0.01, 100, "2.7", "C, by volume; any key of heat turns the heat on"),
    GOUGE_KEY_NUMBER("heat.conductivity", CONDUCTIVITY, 0, 1e-6, 1000, "2.7", "k_T"),
    GOUGE_KEY_NUMBER("heat.temperature", TEMPERATURE, 0, 100, 3000, GOUGE_DEFAULT(GOUGE_HOT_TEMPERATURE) " K", "T_0, at the start"),
    GOUGE_KEY_NUMBER("heat.melting_temperature", TEMPERATURE, 0, 100, 1e5, "1500 K", "the run stops here"),
    GOUGE_KEY_NUMBER("heat.grain_expansivity", EXPANSIVITY, 0, 0, 1e-3, "3e-5", "alpha_s, by volume"),
    GOUGE_KEY_CHOICE("heat.walls", "rock|insulated|fixed", "rock", "what lies beyond the walls"),
    GOUGE_KEY_CHOICE("heat.bottom_wall", "rock|insulated|fixed", NULL, "if it differs from the top one"),
    GOUGE_KEY_NUMBER("reaction.rate", RATE, 0, 0, 1e30, NULL, "A; a reaction needs all its four keys"),
    GOUGE_KEY_NUMBER("reaction.activation_energy", MOLAR_ENERGY, 0, 0, 1e7, NULL, "Q"),
    GOUGE_KEY_NUMBER("reaction.heat", HEAT, 0, -1e5, 1e5, NULL, "h_r, taken up by the whole reaction"),
    GOUGE_KEY_NUMBER("reaction.fluid", NUMBER, 0, 0, 1, NULL, "w_r, released by it, as a share of the volume"),
};

static const gouge_outcome outcomes[] = {
    {"onset.band_width_mm", .swept = {3, "Onset band width (mm)"}, .checked = {"Onset band width", "mm", 0}},
    {"final.tau21_MPa", .swept = {8, "Final τ_{21} (MPa)"}, .checked = {"Shear stress", "MPa", 0}},
    {"final.B_max", .swept = {9, "Greatest breakage"}, .checked = {"Greatest breakage", "", 0.01}},
    {"final.permeability_min", .swept = {10, "Least permeability k/k_{0}"}, .checked = {"Least permeability", "", 0}},
    {"peak.pore_pressure_rise_MPa", .swept.column = 31, .checked = {"Greatest pressure rise", "MPa", 1}},
    {"final.pore_pressure_rise_MPa", .swept.column = 17, .checked = {"Last pore pressure rise", "MPa", 1}},
    {"peak.temperature_rise_K", .swept = {32, "Greatest rise of temperature (K)"}, .checked = {"Greatest temperature rise", "K", 1}},
    {"final.temperature_rise_K", .swept.column = 18, .checked = {"Last temperature rise", "K", 1}},
    {"events.stress_drop_MPa", .swept = {38, "Stress drop (MPa)"}, .checked = {"Stress drop", "MPa", 0}},
    {"events.recurrence_s", .swept = {40, "Time between events (s)"}, .checked = {"Time between events", "s", 0}},
    {"events.peak_velocity_mm_per_s", .swept.column = 41, .checked = {"Peak speed", "mm/s", NAN}},
    {"reactivation.pore_pressure_rise_MPa", .swept = {43, "Rise of pressure at slip (MPa)"}, .checked = {"Pressure rise at slip", "MPa", 0}},
    {"final.crushed_thickness_mm", .swept.column = 42, .checked = {"Crushed zone", "mm", NAN}},
    {"final.band_width_from_B_mm", .swept.column = 27, .checked = {"Width fitted to B", "mm", NAN}},
    {"final.slip_width_mm", .swept.column = 20, .checked = {"Slipping zone", "mm", NAN}},
    {"final.permeability_across", .swept.column = 28, .checked = {"Permeability across", "", NAN}},
    {"final.seal_mm", .swept.column = 30, .checked = {"Seal, as intact rock", "mm", NAN}},
    {"first_yield.load", .swept.column = 1},
    {"first_yield.tau21_MPa", .swept.column = 2},
    {"onset.band_width_from_B_mm", .swept.column = 4},
    {"onset.stability_band_width_mm", .swept.column = 5},
    {"final.load", .swept.column = 6},
    {"final.tau11_MPa", .swept.column = 7},
    {"final.permeability_max", .swept.column = 11},
    {"final.band_width_mm", .swept.column = 12},
    {"checks.bands", .swept.column = 13},
    {"solver.iterations", .swept.column = 14},
    {"final.slip_mm", .swept.column = 15},
    {"final.time_s", .swept.column = 16},
    {"final.reacted_max", .swept.column = 19},
    {"final.work_MPa_mm", .swept.column = 21},
    {"friction.peak", .swept.column = 22},
    {"friction.residual", .swept.column = 23},
    {"friction.weakening_distance_mm", .swept.column = 24},
    {"friction.breakdown_work_MPa_mm", .swept = {25, "Breakdown work (kJ/m^{2})"}},
    {"peak.tau21_MPa", .swept.column = 26},
    {"final.permeability_along", .swept.column = 29},
    {"checks.snap_energy_MPa_mm", .swept.column = 33},
    {"final.thickness_change_mm", .swept.column = 34},
    {"final.breakdown_work_MPa_mm", .swept.column = 35},
    {"rate_and_state.D_c_mm", .swept.column = 36},
    {"events.count", .swept.column = 37},
    {"events.slip_mm", .swept.column = 39},
    {0}};
// clang-format on

static const gouge_column curves[GOUGE_SWEPT_CURVES] = {
    {"load", "Mean shear Δγ"},
    {"tau21_MPa", "τ_{21} (MPa)"},
    {"B_max", "Greatest breakage"},
    {"permeability_min", "Least permeability k/k_{0}"},
    {"band_width_mm", "Band width (mm)"}};

#define FINE_ELEMENTS 800

static bool is_chosen(const gouge_result *first, const gouge_case *input) {
    return gouge_layer_is_plain(first) && !(gouge_case_number(input, "layer.elements") > 0);
}

/* The tolerance sets a mesh that is chosen too. The errors of its steps and of its cells may
 * cancel, so a plain layer's first pass keeps the spacing. A coarse, even mesh misses the thin
 * layers on the walls, and one twice as fine would too. */
static double refine(const gouge_result *first, gouge_case *input, int pass) {
    const bool chosen = is_chosen(first, input);
    if (pass == 0) {
        if (!gouge_case_scale(input, "layer.tolerance", 0.1))
            return NAN;
        if (chosen)
            gouge_case_scale(input, "layer.refinement", sqrt(0.1));
        return 10;
    }
    if (chosen)
        return gouge_case_scale(input, "layer.refinement", sqrt(10)) ? 10 : NAN;
    const double factor =
        fmax(2, fmin(16, FINE_ELEMENTS / gouge_result_number(first, "solver.elements")));
    return gouge_case_number(input, "layer.elements") > 0 &&
                   gouge_case_scale(input, "layer.refinement", factor)
               ? factor * factor
               : NAN;
}

/* Only a mesh that is chosen is known to converge as it is refined. */
static bool coarsen(const gouge_result *first, gouge_case *input) {
    return is_chosen(first, input) && gouge_case_scale(input, "layer.tolerance", 4);
}

static const gouge_trust trust = {
    .groups = "onset|final|peak|friction|rupture|rate_and_state|events|reactivation",
    .refine = refine,
    .coarsen = coarsen,
    .curves = "tau21_MPa|B_max|permeability_min|band_width_from_B_mm|crushed_thickness_mm",
    .checks_itself = true};

static void describe(gouge_methods *w) {
    const bool wet = gouge_case_wets_layer(w->input), hot = gouge_case_heats_layer(w->input);
    SAY("A layer %.4g mm high", GIVEN("layer.height"));
    if (w->material.critical_breakage_energy < GOUGE_INFINITE)
        SAY(", with an imperfection of %.3g %% in E_c,", 100 * GIVEN("layer.imperfection"));
    SAY(" was solved without inertia as a Cosserat continuum");
    SAY_IF(" on a mesh of up to %.0f cells", FOUND("solver.cells"));
    SAY(", in implicit steps of second order with a tolerance of %g. ", GIVEN("layer.tolerance"));
    if (wet || hot)
        SAY("Gouge's own extension coupled it to %s%s%s%s. ", wet ? "the flow of pore fluid" : "",
            wet && hot ? " and " : "", hot ? "frictional heating with conduction" : "",
            GIVEN("reaction.rate") > 0 ? ", with a reaction" : "");
    if (wet && IS("fluid.properties", "water"))
        SAY("The fluid had the properties of water (%s; %s). ", CITE(CITE_WATER),
            CITE(CITE_VISCOSITY));
    if (FOUND("checks.thin_zone") > 0)
        SAY("By Gouge's own limit, no slip zone was thinner than about a grain. ");
    gouge_describe_loading(w);
}

const gouge_analysis gouge_layer_analysis = {
    .name = "layer",
    .keys = keys,
    .key_count = GOUGE_COUNT(keys),
    .purpose = "Shear a fault layer, dry or with pore fluid and heat",
    .sections =
        "material|initial|loading|layer|fluid|heat|reaction|point|uncertainty|output|solver",
    .describe = describe,
    .run = gouge_layer_job,
    .flag = GOUGE_CHECK_FLAG,
    .resolve = gouge_samples_resolve,
    .trust = &trust,
    .headline = gouge_layer_headline,
    .plot = gouge_plot_layer,
    .files = "history.csv|events.csv|profile.csv|fields.h5|fields.xdmf|samples.csv|bands.csv",
    .keeps = GOUGE_KEEPS_FRAMES,
    .curves = curves,
    .outcomes = outcomes};
