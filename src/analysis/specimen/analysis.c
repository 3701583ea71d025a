/* The descriptor of `gouge specimen`. Its solver needs PETSc, and is a program of its own. */
#include "analysis/mode.h"
#include "analysis/pores.h"
#include "analysis/specimen/remote.h"

#include <stdlib.h>
#include <string.h>

#define SHAPES "box|cylinder|borehole|mesh|tube"
#define STRAIN "0.02"
#define TUBE_STRAIN "0.06"
/* Defaults that only some shapes take, so that no key can hold them. */
#define BODY_LENGTH "80"
#define BODY_WIDTH "40"
#define HOLE_RADIUS "10"
#define WEAK_SIZE "4"
#define WEAK_DIP GOUGE_DEFAULT(GOUGE_WEAK_DIP)
#define SLIDING_DIP GOUGE_DEFAULT(GOUGE_SLIDING_DIP)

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

/* The keys that only some shapes take, and their defaults there. */
static const struct {
    const char *name, *shapes, *fallback;
} optional[] = {
    {"length", "box|cylinder|tube", BODY_LENGTH}, {"width", "box", BODY_WIDTH}, {"depth", "box", NULL},
    {"diameter", "cylinder|tube", BODY_WIDTH}, {"platens", "box|cylinder|tube", "smooth"}, {"sides", "box|cylinder", NULL},
    {"notch_depth", "box|cylinder", NULL}, {"notch_width", "box|cylinder", NULL},
    {"hole_radius", "borehole|tube", HOLE_RADIUS}, {"hole_pressure", "borehole|tube", "0"}, {"far_stress", "borehole", NULL},
    {"hole_pore_pressure", "borehole|tube", NULL}, {"breakout_width", "borehole", NULL},
    {"materials", "mesh", NULL}, {"axis", "mesh", NULL}, {"ramp_duration", "mesh|tube|borehole", NULL},
    {"mesh", "mesh", NULL}, {"mesh_unit", "mesh", "1"}, {"boundaries", "mesh", NULL},
    {"weak_size", "box|cylinder|mesh", WEAK_SIZE}, {"weak_dip", "box|cylinder|mesh", WEAK_DIP},
    {"element_size", "box|cylinder|borehole|tube", NULL}, {"grading", "box|cylinder", NULL}};
// clang-format on

static gouge_status fill_in(gouge_case *input, const char *name, const char *value,
                            gouge_error *error) {
    return gouge_case_entry(input, "%s", name) || !value
               ? GOUGE_OK
               : gouge_case_supply(input, name, value, error);
}

/* Sliding platens are for making one fault, so they come with a flaw that starts it. */
static gouge_status resolve_sliding(gouge_case *input, const char *shape, gouge_error *error) {
    if (gouge_case_peek(input, "specimen", "platens") != GOUGE_PLATENS_SLIDING ||
        gouge_case_shears(input))
        return GOUGE_OK;
    const char *across = strcmp(shape, "box") == 0 ? "width" : "diameter";
    const double given = gouge_case_peek(input, "specimen", across);
    char size[32];
    gouge_format(size, sizeof size, "%.15g", 0.25 * (given > 0 ? given : strtod(BODY_WIDTH, NULL)));
    GOUGE_TRY(fill_in(input, "specimen.weak_size", size, error));
    return fill_in(input, "specimen.weak_dip", SLIDING_DIP, error);
}

/* The default of a key for this case. A stress that is left out is an effective one of zero. */
static const char *fallback_of(const gouge_case *input, const char *shape, int key) {
    const char *name = optional[key].name;
    const bool ring = strcmp(shape, "tube") == 0 && !gouge_case_entry(input, "specimen.length") &&
                      !(gouge_case_peek(input, "specimen", "symmetry") > 0);
    if ((strcmp(name, "platens") == 0 && gouge_case_shears(input)) ||
        (ring && gouge_choice_find("length|platens", name) >= 0))
        return NULL;
    return strcmp(name, "hole_pressure") == 0 && gouge_case_is_total(input)
               ? gouge_case_text(input, "fluid.pressure")
               : optional[key].fallback;
}

static gouge_status resolve_shape(gouge_case *input, const char *shape, gouge_error *error) {
    char name[GOUGE_KEY_SIZE];
    if (gouge_choice_find("box|cylinder", shape) >= 0)
        GOUGE_TRY(resolve_sliding(input, shape, error));
    for (int i = 0; i < GOUGE_COUNT(optional); i++) {
        gouge_format(name, sizeof name, "specimen.%s", optional[i].name);
        const gouge_entry *given = gouge_case_entry(input, "%s", name);
        given = given ? given : gouge_case_below(input, name, NULL);
        if (gouge_choice_find(optional[i].shapes, shape) >= 0)
            GOUGE_TRY(fill_in(input, name, fallback_of(input, shape, i), error));
        else if (given)
            return GOUGE_REFUSE(error, "%s is for the shape %s, and specimen.shape is %s",
                                given->name, optional[i].shapes, shape);
    }
    if (strcmp(shape, "tube") == 0 && !gouge_case_entry(input, "initial.stress"))
        GOUGE_TRY(fill_in(
            input, "initial.p0",
            gouge_case_is_total(input) ? gouge_case_text(input, "fluid.pressure") : "0", error));
    return strcmp(shape, "mesh") == 0 && !gouge_case_entry(input, "specimen.mesh")
               ? GOUGE_REFUSE(error,
                              "specimen.shape is mesh, which needs a Gmsh file as specimen.mesh")
               : GOUGE_OK;
}

/* A stage is a triaxial one, or for a tube an isotropic one, unless it says otherwise. */
static gouge_status resolve_stages(gouge_case *input, bool tube, gouge_error *error) {
    char name[GOUGE_KEY_SIZE];
    for (int stage = 1;
         stage == 1 || (stage <= gouge_case_length(input, "loading") && stage <= GOUGE_MOST_STAGES);
         stage++) {
        gouge_format(name, sizeof name, "loading.%d.path", stage);
        GOUGE_TRY(fill_in(input, name, tube ? "isotropic" : "triaxial", error));
        gouge_format(name, sizeof name, "loading.%d.strain", stage);
        /* A duration alone holds the stresses, but a built-in shape has none to hold at first. */
        const bool holds = stage > 1 || gouge_case_entry(input, "specimen.mesh") ||
                           gouge_case_entry(input, "loading.1.strain_rate");
        if (!gouge_case_entry(input, "loading.%d.stress", stage) &&
            !(holds && gouge_case_entry(input, "loading.%d.duration", stage)) &&
            !gouge_case_entry(input, "loading.%d.pore_pressure", stage))
            GOUGE_TRY(fill_in(input, name, tube ? TUBE_STRAIN : STRAIN, error));
    }
    return GOUGE_OK;
}

static gouge_status resolve(gouge_case *input, gouge_error *error) {
    GOUGE_TRY(gouge_samples_resolve(input, error));
    if (gouge_case_entry(input, "specimen.mesh"))
        GOUGE_TRY(fill_in(input, "specimen.shape", "mesh", error));
    gouge_text shape = {0};
    gouge_choice_name(SHAPES, (int)gouge_case_number(input, "specimen.shape"), &shape);
    gouge_status status = resolve_shape(input, gouge_text_string(&shape), error);
    const bool tube = strcmp(gouge_text_string(&shape), "tube") == 0;
    bool platen = gouge_choice_find("box|cylinder|tube", gouge_text_string(&shape)) >= 0;
    gouge_text_free(&shape);
    for (const gouge_entry *e = NULL; (e = gouge_case_below(input, "specimen.boundaries", e));)
        platen |= strcmp(e->value, "platen") == 0;
    status = status == GOUGE_OK && platen ? resolve_stages(input, tube, error) : status;
    return status == GOUGE_BAD_INPUT ? gouge_case_blame(input, error) : status;
}

enum { RELEASED_SWEPT = 16 };
static const gouge_column swept[] = {{"peak.load", NULL},
                                     {"peak.deviator_MPa", "Peak deviator (MPa)"},
                                     {"final.load", NULL},
                                     {"final.deviator_MPa", NULL},
                                     {"final.eps_v", NULL},
                                     {"final.B_max", "Greatest breakage"},
                                     {"final.B_mean", NULL},
                                     {"final.B_rms", NULL},
                                     {"final.permeability_min", NULL},
                                     {"final.band_angle_deg", "Band normal from the axis (°)"},
                                     {"final.band_width_mm", "Band width (mm)"},
                                     {"permeability.along", NULL},
                                     {"permeability.across", NULL},
                                     {"permeability.radial", NULL},
                                     {"hole.yielded_depth_mm", NULL},
                                     {"solver.unknowns", NULL},
                                     {"hole.hoop_stress_max_in_rock_MPa", NULL},
                                     {"hole.hoop_stress_min_MPa", NULL},
                                     {"first_yield.p_MPa", NULL},
                                     {"first_yield.q_MPa", NULL},
                                     {"peak.p_MPa", NULL},
                                     {"peak.q_MPa", NULL},
                                     {"final.p_MPa", NULL},
                                     {"final.q_MPa", NULL},
                                     {"mode.number", NULL},
                                     {"checks.snap_energy_J", NULL},
                                     {"checks.snap_energy_J_per_m", NULL},
                                     {"hole.breakout_width_deg", NULL},
                                     {"hole.breakout_depth_mm", NULL},
                                     {"hole.skin", NULL},
                                     {"hole.first_yield_pressure_MPa", NULL},
                                     {"hole.first_yield_drawdown_MPa", NULL},
                                     {"hole.breakout_pressure_MPa", NULL},
                                     {"hole.breakout_drawdown_MPa", NULL},
                                     {"tube.collapse_pressure_MPa", NULL},
                                     {"permeability.along_mD", NULL},
                                     {"final.porosity", NULL},
                                     {"fluid.pore_pressure_rise_MPa", NULL},
                                     {"fluid.pore_pressure_fall_MPa", NULL},
                                     {"tension.least_principal_stress_MPa", NULL},
                                     {"tension.opened_share", NULL},
                                     GOUGE_DEPLETION_SWEPT};
_Static_assert(GOUGE_COUNT(swept) <= GOUGE_MOST_SWEPT, "a row of a sweep holds them all");

static const gouge_column curves[GOUGE_SWEPT_CURVES] = {
    {"load", "Load"},
    {"deviator_MPa", "Deviator (MPa)"},
    {"B_max", "Greatest breakage"},
    {"permeability_min", "Least permeability k/k_{0}"},
    {"eps_v", "Volume strain ε_{v}"}};

static const gouge_watched watched[] = {
    {"peak.deviator_MPa", "Peak deviator", "MPa", 0},
    {"final.deviator_MPa", "Final deviator", "MPa", 0},
    {"final.band_angle_deg", "Band normal from the axis", "deg", 45},
    {"final.band_width_mm", "Band width", "mm", NAN},
    {"final.B_rms", "Root mean square of B", "", 0.01},
    {"final.B_max", "Greatest breakage", "", NAN},
    {"final.permeability_min", "Least permeability", "", NAN},
    {"hole.hoop_stress_max_MPa", "Hoop stress on the wall", "MPa", NAN},
    {"hole.hoop_stress_max_in_rock_MPa", "Hoop stress in the rock", "MPa", NAN},
    {"permeability.along", "Permeability along", "", NAN},
    {"permeability.across", "Permeability across", "", NAN},
    {"permeability.radial", "Flow into the hole", "", NAN},
    {"hole.breakout_width_deg", "Width of the breakout", "deg", 45},
    {"hole.first_yield_pressure_MPa", "Hole pressure at first yield", "MPa", NAN},
    {"hole.breakout_pressure_MPa", "Hole pressure at that width", "MPa", NAN},
    {"hole.skin", "Skin factor", "", NAN},
    {"tube.collapse_pressure_MPa", "Collapse pressure", "MPa", 0},
    {"fluid.pore_pressure_rise_MPa", "Greatest rise of pore pressure", "MPa", 1},
    GOUGE_DEPLETION_WATCHED,
    {NULL, NULL, NULL, 0}};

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
    .watched = watched,
    .refine = refine,
    .curves = "deviator_MPa|tau21_MPa|B_max|permeability_min|pore_pressure_mean_MPa"};

static void headline(const gouge_result *r, gouge_text *text) {
    static const gouge_headline lines[] = {
        {"Final load", "%.4g", "final.load"},
        {"Peak deviator", "%.4g MPa", "peak.deviator_MPa"},
        {"Final deviator", "%.4g MPa", "final.deviator_MPa"},
        {"Peak shear stress", "%.4g MPa", "peak.tau21_MPa"},
        {"Final shear stress", "%.4g MPa", "final.tau21_MPa"},
        {"Energy let go in snaps", "%.3g J", "checks.snap_energy_J"},
        {"Energy let go in snaps", "%.3g J for each m of depth", "checks.snap_energy_J_per_m"},
        {"Hole pressure", "%.4g MPa", "final.hole_pressure_MPa"},
        {"Greatest hoop stress", "%.4g MPa on the wall", "hole.hoop_stress_max_MPa"},
        {"  in the rock", "%.4g MPa", "hole.hoop_stress_max_in_rock_MPa"},
        {"Least hoop stress", "%.4g MPa", "hole.hoop_stress_min_MPa"},
        {"  if the rock were elastic", "%.4g MPa", "hole.elastic_hoop_stress_min_MPa"},
        {"Depth of yielded rock", "%.3g mm", "hole.yielded_depth_mm"},
        {"Breakout width", "%.3g°", "hole.breakout_width_deg"},
        {"  and depth", "%.3g mm", "hole.breakout_depth_mm"},
        {"First yield: hole pressure", "%.4g MPa", "hole.first_yield_pressure_MPa"},
        {"  as a total stress", "%.4g MPa", "hole.first_yield_total_pressure_MPa"},
        {"  drawdown", "%.4g MPa", "hole.first_yield_drawdown_MPa"},
        {"That width: hole pressure", "%.4g MPa", "hole.breakout_pressure_MPa"},
        {"  as a total stress", "%.4g MPa", "hole.breakout_total_pressure_MPa"},
        {"  drawdown", "%.4g MPa", "hole.breakout_drawdown_MPa"},
        {"First yield: outer pressure", "%.4g MPa", "tube.first_yield_pressure_MPa"},
        {"Collapse pressure", "%.4g MPa", "tube.collapse_pressure_MPa"},
        {"  as a total stress", "%.4g MPa", "tube.collapse_total_pressure_MPa"},
        {"Band normal from the axis", "%.1f°", "final.band_angle_deg"},
        {"Band width", "%.2g mm", "final.band_width_mm"},
        {"Stability analysis: normal", "%.1f°", "stability.band_angle_deg"},
        {"Stability analysis: width", "%.2g mm", "stability.band_width_mm"},
        {"  and at its narrowest", "%.2g mm", "stability.least_band_width_mm"},
        {"Greatest breakage", "%.3g", "final.B_max"},
        {"Least permeability", "%.3g of its initial value", "final.permeability_min"},
        {"Permeability along the axis", "%.3g of its initial value", "permeability.along"},
        {"  which is", "%.3g mD", "permeability.along_mD"},
        {"  across it", "%.3g of its initial value", "permeability.across"},
        {"Flow into the hole", "%.3g of that in intact rock", "permeability.radial"},
        {"Skin factor", "%.3g", "hole.skin"},
        {"Porosity", "%.4g", "final.porosity"},
        {"Least principal stress", "%.4g MPa", "tension.least_principal_stress_MPa"},
        {"Pore pressure: most rise", "%.4g MPa", "fluid.pore_pressure_rise_MPa"},
        {"  most fall", "%.4g MPa", "fluid.pore_pressure_fall_MPa"},
        {"  its weight in the stress", "%.3g, which is 1 - K beta_s", "fluid.stress_weight"},
        {"  weight of strain in it", "%.3g, which is 1 - phi chi", "fluid.strain_weight"}};
    gouge_headline_add_all(text, r, lines, GOUGE_COUNT(lines));
    gouge_depletion_headline(text, r);
    gouge_headline_add_mode(text, r);
}

const gouge_analysis gouge_specimen_analysis = {
    .name = "specimen",
    .keys = keys,
    .key_count = GOUGE_COUNT(keys),
    .purpose = "Load a specimen or a borehole in two or three dimensions",
    .sections = "material|initial|loading|fluid|heat|specimen|uncertainty|output|solver",
    .resolve = resolve,
    .run = gouge_specimen_ask,
    .flag = GOUGE_CHECK_FLAG,
    .trust = &trust,
    .headline = headline,
    .files = "history.csv|nodes.csv|fields.h5|fields.xdmf|samples.csv|bands.csv",
    .keeps = GOUGE_KEEPS_FRAMES,
    .curves = curves,
    .swept = swept,
    .swept_count = GOUGE_COUNT(swept),
    .swept_after_message = GOUGE_COUNT(swept) - RELEASED_SWEPT};
