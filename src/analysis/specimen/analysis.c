/* The descriptor of `gouge specimen`. Its solver needs PETSc, and is a program of its own. */
#include "analysis/mode.h"
#include "analysis/pores.h"
#include "analysis/specimen/kinds.h"
#include "analysis/specimen/remote.h"

// clang-format off
static const gouge_key keys[] = {
    GOUGE_KEY_CHOICE("specimen.shape", SHAPES, "box", "a box without a depth, a tube without a length, and a borehole are in plane strain"),
    GOUGE_KEY_CHOICE("specimen.symmetry", "none|axial|mirror", NULL, "solve only the section of a body of revolution, or half of a solid; none if not given"),
    GOUGE_KEY_NUMBER("specimen.axis", INTEGER, 0, 1, 2, NULL, "about which the section in a mesh turns; that of its platen if not given"),
    GOUGE_KEY_NUMBER("specimen.length", LENGTH, GOUGE_ABOVE_LOW, 0, 1e6, NULL, "of a box, a cylinder or a tube, along axis 1; " BODY_LENGTH " mm if not given, but for a whole tube"),
    GOUGE_KEY_NUMBER("specimen.width", LENGTH, GOUGE_ABOVE_LOW, 0, 1e6, NULL, "of a box; " BODY_WIDTH " mm if not given"),
    GOUGE_KEY_NUMBER("specimen.depth", LENGTH, GOUGE_ABOVE_LOW, 0, 1e6, NULL, "of a box in three dimensions"),
    GOUGE_KEY_NUMBER("specimen.diameter", LENGTH, GOUGE_ABOVE_LOW, 0, 1e6, NULL, "of a cylinder or a tube; " BODY_WIDTH " mm if not given"),
    GOUGE_KEY_NUMBER("specimen.notch_depth", LENGTH, 0, 0, 1e6, NULL, "of a slot round the middle of a box or a cylinder"),
    GOUGE_KEY_NUMBER("specimen.notch_width", LENGTH, 0, 0, 1e6, NULL, "of that slot, along the axis"),
    GOUGE_KEY_CHOICE("specimen.platens", "smooth|rough|sliding", NULL, "rough ones hold every displacement and rotation; sliding ones too, but the top may move sideways as a whole; smooth if not given"),
    GOUGE_KEY_CHOICE("specimen.sides", "pressure|rigid", NULL, "rigid ones are smooth walls, which an oedometer has if it is wet or has a compaction length; else pressure"),
    GOUGE_KEY_NUMBER("specimen.hole_radius", LENGTH, GOUGE_ABOVE_LOW, 0, 1e5, NULL, "of a borehole or a tube; " HOLE_RADIUS " mm if not given"),
    GOUGE_KEY_NUMBER("specimen.hole_pressure", STRESS, 0, -1e5, 1e5, NULL, "in the hole at the end, less the initial pore pressure; 0 if not given"),
    GOUGE_KEY_NUMBER("specimen.hole_pore_pressure", STRESS, GOUGE_OR_SEALED, -1e5, 1e5, NULL, "its rise on the wall of the hole, negative for drawdown; sealed if not given"),
    GOUGE_KEY_NUMBER("specimen.breakout_width", ANGLE, 0, 0, GOUGE_PI, NULL, "find the hole pressure or drawdown at first yield, and that at which the breakout is so wide"),
    GOUGE_KEY_NUMBER("specimen.far_stress", STRESS, GOUGE_LIST, 0, 1e5, NULL, "about a borehole: along axes 1 and 2, and along the hole; instead of initial.p0"),
    GOUGE_KEY_TEXT("specimen.mesh", PATH, 0, "a Gmsh file, for the shape mesh"),
    GOUGE_KEY_NUMBER("specimen.mesh_unit", LENGTH, GOUGE_ABOVE_LOW, 0, 1e6, NULL, "of the lengths in that file; 1 mm if not given"),
    GOUGE_KEY_TEXT("specimen.boundaries.*", WORDS, GOUGE_OF_BOUNDARY, "NAME.u1, u2, u3, rotation, pressure or pore_pressure at the end; a displacement may be platen"),
    GOUGE_KEY_TEXT("specimen.materials.*", WORDS, GOUGE_OF_ROCK, "for the group NAME: keys of material, porosity or chi, breakage and permeability; its model may be elastic"),
    GOUGE_KEY_NUMBER("specimen.ramp_duration", TIME, GOUGE_ABOVE_LOW, 0, 1e15, NULL, "in which a wet specimen's boundaries get their values before stage 1; as long as that stage if not given"),
    GOUGE_KEY_NUMBER("specimen.weak_size", LENGTH, 0, 0, 1e6, NULL, "side of the weak zone; " WEAK_SIZE " mm if not given, or between sliding platens a quarter of the width"),
    GOUGE_KEY_NUMBER("specimen.weak_dip", NUMBER, 0, 0, 0.9, NULL, "relative dip of E_c and c_b there; " WEAK_DIP " if not given, or between sliding platens " SLIDING_DIP),
    GOUGE_KEY_NUMBER("specimen.scatter", NUMBER, 0, 0, 1, "0", "standard deviation of a random field of E_c and c_b, over its mean; 0.01 in a tube if not given"),
    GOUGE_KEY_NUMBER("specimen.scatter_length", LENGTH, GOUGE_ABOVE_LOW, 0, 1e6, "4", "distance at which its correlation falls to 1/e; in a tube's own field, the radius of the hole"),
    GOUGE_KEY_NUMBER("specimen.seed", INTEGER, 0, 0, 1e15, "1", "of that field"),
    GOUGE_KEY_NUMBER("specimen.element_size", LENGTH, GOUGE_ABOVE_LOW, 0, 1e6, NULL, "from the band width of the stability analysis if not given"),
    GOUGE_KEY_NUMBER("specimen.grading", NUMBER, 0, 0, 20, NULL, "beyond the reach of a band from the notch or the weak zone, elements lengthen by so many times their size for each width; 4 on a default mesh whose band can start nowhere else, or 0"),
    GOUGE_KEY_NUMBER("specimen.tolerance", NUMBER, 0, 1e-6, 3e-2, "2e-3", "error allowed in an increment"),
    GOUGE_KEY_CHOICE("specimen.preconditioner", "auto|factors|multigrid", "auto", "of the linear systems; auto takes the faster one that fits in memory"),
    GOUGE_KEY_NUMBER("specimen.frames", INTEGER, 0, 1, 10000, "20", "most frames of the fields in each stage"),
};

static const gouge_outcome outcomes[] = {
    {"final.load", .swept.column = 3, .line = {"Final load", "%.4g"}},
    {"peak.deviator_MPa", .swept = {2, "Peak deviator (MPa)"}, .line = {"Peak deviator", "%.4g MPa"}, .checked = {"Peak deviator", "MPa", 0}},
    {"final.deviator_MPa", .swept.column = 4, .line = {"Final deviator", "%.4g MPa"}, .checked = {"Final deviator", "MPa", 0}},
    {"peak.tau21_MPa", .line = {"Peak shear stress", "%.4g MPa"}},
    {"final.tau21_MPa", .line = {"Final shear stress", "%.4g MPa"}},
    {"checks.snap_energy_J", .swept.column = 26, .line = {"Energy let go in snaps", "%.3g J"}},
    {"checks.snap_energy_J_per_m", .swept.column = 27, .line = {"Energy let go in snaps", "%.3g J for each m of depth"}},
    {"final.hole_pressure_MPa", .line = {"Hole pressure", "%.4g MPa"}},
    {"hole.hoop_stress_max_MPa", .line = {"Greatest hoop stress", "%.4g MPa on the wall"}, .checked = {"Hoop stress on the wall", "MPa", NAN}},
    {"hole.hoop_stress_max_in_rock_MPa", .swept.column = 17, .line = {"  in the rock", "%.4g MPa"}, .checked = {"Hoop stress in the rock", "MPa", NAN}},
    {"hole.hoop_stress_min_MPa", .swept.column = 18, .line = {"Least hoop stress", "%.4g MPa"}},
    {"hole.elastic_hoop_stress_min_MPa", .line = {"  if the rock were elastic", "%.4g MPa"}},
    {"hole.yielded_depth_mm", .swept.column = 15, .line = {"Depth of yielded rock", "%.3g mm"}},
    {"hole.breakout_width_deg", .swept.column = 28, .line = {"Breakout width", "%.3g°"}, .checked = {"Width of the breakout", "deg", 45}},
    {"hole.breakout_depth_mm", .swept.column = 29, .line = {"  and depth", "%.3g mm"}},
    {"hole.first_yield_pressure_MPa", .swept.column = 31, .line = {"First yield: hole pressure", "%.4g MPa"}, .checked = {"Hole pressure at first yield", "MPa", NAN}},
    {"hole.first_yield_total_pressure_MPa", .line = {"  as a total stress", "%.4g MPa"}},
    {"hole.first_yield_drawdown_MPa", .swept.column = 32, .line = {"  drawdown", "%.4g MPa"}},
    {"hole.breakout_pressure_MPa", .swept.column = 33, .line = {"That width: hole pressure", "%.4g MPa"}, .checked = {"Hole pressure at that width", "MPa", NAN}},
    {"hole.breakout_total_pressure_MPa", .line = {"  as a total stress", "%.4g MPa"}},
    {"hole.breakout_drawdown_MPa", .swept.column = 34, .line = {"  drawdown", "%.4g MPa"}},
    {"tube.first_yield_pressure_MPa", .line = {"First yield: outer pressure", "%.4g MPa"}},
    {"tube.collapse_pressure_MPa", .swept.column = 35, .line = {"Collapse pressure", "%.4g MPa"}, .checked = {"Collapse pressure", "MPa", 0}},
    {"tube.collapse_total_pressure_MPa", .line = {"  as a total stress", "%.4g MPa"}},
    {"final.band_angle_deg", .swept = {10, "Band normal from the axis (°)"}, .line = {"Band normal from the axis", "%.1f°"}, .checked = {"Band normal from the axis", "deg", 45}},
    {"final.band_width_mm", .swept = {11, "Band width (mm)"}, .line = {"Band width", "%.2g mm"}, .checked = {"Band width", "mm", NAN}},
    {"stability.band_angle_deg", .line = {"Stability analysis: normal", "%.1f°"}},
    {"stability.band_width_mm", .line = {"Stability analysis: width", "%.2g mm"}},
    {"stability.least_band_width_mm", .line = {"  and at its narrowest", "%.2g mm"}},
    {"final.B_max", .swept = {6, "Greatest breakage"}, .line = {"Greatest breakage", "%.3g"}, .checked = {"Greatest breakage", "", NAN}},
    {"final.permeability_min", .swept.column = 9, .line = {"Least permeability", "%.3g of its initial value"}, .checked = {"Least permeability", "", NAN}},
    {"permeability.along", .swept.column = 12, .line = {"Permeability along the axis", "%.3g of its initial value"}, .checked = {"Permeability along", "", NAN}},
    {"permeability.along_mD", .swept.column = 36, .line = {"  which is", "%.3g mD"}},
    {"permeability.across", .swept.column = 13, .line = {"  across it", "%.3g of its initial value"}, .checked = {"Permeability across", "", NAN}},
    {"permeability.radial", .swept.column = 14, .line = {"Flow into the hole", "%.3g of that in intact rock"}, .checked = {"Flow into the hole", "", NAN}},
    {"hole.skin", .swept.column = 30, .line = {"Skin factor", "%.3g"}, .checked = {"Skin factor", "", NAN}},
    {"final.porosity", .swept.column = 37, .line = {"Porosity", "%.4g"}},
    {"tension.least_principal_stress_MPa", .swept.column = 40, .line = {"Least principal stress", "%.4g MPa"}},
    {"fluid.pore_pressure_rise_MPa", .swept.column = 38, .line = {"Pore pressure: most rise", "%.4g MPa"}, .checked = {"Greatest rise of pore pressure", "MPa", 1}},
    {"fluid.pore_pressure_fall_MPa", .swept.column = 39, .line = {"  most fall", "%.4g MPa"}},
    {"fluid.stress_weight", .line = {"  its weight in the stress", "%.3g, which is 1 - K beta_s"}},
    {"fluid.strain_weight", .line = {"  weight of strain in it", "%.3g, which is 1 - phi chi"}},
    {"final.B_rms", .swept.column = 8, .checked = {"Root mean square of B", "", 0.01}},
    {"peak.load", .swept.column = 1},
    {"final.eps_v", .swept.column = 5},
    {"final.B_mean", .swept.column = 7},
    {"solver.unknowns", .swept.column = 16},
    {"first_yield.p_MPa", .swept.column = 19},
    {"first_yield.q_MPa", .swept.column = 20},
    {"peak.p_MPa", .swept.column = 21},
    {"peak.q_MPa", .swept.column = 22},
    {"final.p_MPa", .swept.column = 23},
    {"final.q_MPa", .swept.column = 24},
    {"mode.number", .swept.column = 25},
    {"tension.opened_share", .swept.column = 41},
    GOUGE_DEPLETION_OUTCOMES(42),
    {0}};
// clang-format on

static const gouge_column curves[GOUGE_SWEPT_CURVES] = {
    {"load", "Load"},
    {"deviator_MPa", "Deviator (MPa)"},
    {"B_max", "Greatest breakage"},
    {"permeability_min", "Least permeability k/k_{0}"},
    {"eps_v", "Volume strain ε_{v}"}};

/* The finer mesh has about twice the unknowns. One from a file stays as it is. */
static double refine(const gouge_result *first, gouge_case *input, int pass) {
    if (pass == 0)
        return gouge_case_scale(input, "specimen.tolerance", 0.25) ? 4 : NAN;
    const double ratio = pow(2, 1 / gouge_result_number(first, "solver.dimension")),
                 size = gouge_result_number(first, "solver.element_size_mm") / ratio,
                 grading = gouge_result_number(first, "solver.grading");
    if (grading > 0 &&
        gouge_case_set_numbers(input, "specimen.grading", &grading, 1, NULL) != GOUGE_OK)
        return NAN;
    return size > 0 && gouge_case_set_numbers(input, "specimen.element_size", &size, 1, NULL) ==
                           GOUGE_OK
               ? ratio * ratio
               : NAN;
}

static const gouge_trust trust = {
    .groups = "peak|final|permeability|hole|tube|fluid|depletion",
    .refine = refine,
    .curves = "deviator_MPa|tau21_MPa|B_max|permeability_min|pore_pressure_mean_MPa"};

static void headline(const gouge_result *r, gouge_text *text) {
    gouge_outcomes_print(outcomes, r, text);
    gouge_depletion_headline(text, r);
    gouge_headline_add_mode(text, r);
}

const gouge_analysis gouge_specimen_analysis = {
    .name = "specimen",
    .keys = keys,
    .key_count = GOUGE_COUNT(keys),
    .purpose = "Load a specimen or a borehole in two or three dimensions",
    .sections = "material|initial|loading|fluid|heat|specimen|uncertainty|output|solver",
    .resolve = gouge_specimen_resolve,
    .standing = gouge_specimen_standing,
    .describe = gouge_specimen_describe,
    .run = gouge_specimen_ask,
    .flag = GOUGE_CHECK_FLAG,
    .trust = &trust,
    .headline = headline,
    .files = "history.csv|nodes.csv|fields.h5|fields.xdmf|samples.csv|bands.csv",
    .keeps = GOUGE_KEEPS_FRAMES,
    .curves = curves,
    .outcomes = outcomes};
