#include "analysis/specimen/kinds.h"

#include "analysis/specimen/remote.h"

#include <stdlib.h>

#define BODY_KEYS                                                                                  \
    "length|platens|sides|notch_depth|notch_width|weak_size|weak_dip|element_size|grading"
#define HOLE_KEYS "hole_radius|hole_pressure|hole_pore_pressure|ramp_duration|element_size"

const gouge_shape_type gouge_shape_types[] = {
    {"box", BODY_KEYS "|width|depth", "triaxial", "0.02", .platens = true, .slides = true,
     .noun = "specimen", .words = "A block of %.4g × %.4g", .sizes = {"length", "width"}},
    {"cylinder", BODY_KEYS "|diameter", "triaxial", "0.02", .platens = true, .slides = true,
     .noun = "specimen", .words = "A cylinder %.4g mm long and %.4g mm across",
     .sizes = {"length", "diameter"}},
    {"borehole", HOLE_KEYS "|far_stress|breakout_width", .holed = true, .noun = "hole",
     .words = "A hole of radius %.4g mm, unloaded to %.4g MPa,",
     .sizes = {"hole_radius", "hole_pressure"}},
    {"mesh", "mesh|mesh_unit|boundaries|materials|axis|ramp_duration|weak_size|weak_dip",
     "triaxial", "0.02", .noun = "mesh", .words = "A body meshed in Gmsh"},
    {"tube", HOLE_KEYS "|length|diameter|platens", "isotropic", "0.06", .platens = true,
     .holed = true, .hollow = true, .noun = "specimen",
     .words = "A tube %.4g mm across, with a hole of radius %.4g mm,",
     .sizes = {"diameter", "hole_radius"}}};

static const char *const defaults[][2] = {
    {"length", BODY_LENGTH}, {"width", BODY_WIDTH},        {"diameter", BODY_WIDTH},
    {"platens", "smooth"},   {"hole_radius", HOLE_RADIUS}, {"hole_pressure", "0"},
    {"mesh_unit", "1"},      {"weak_size", WEAK_SIZE},     {"weak_dip", WEAK_DIP}};

static gouge_status fill_in(gouge_case *input, const char *name, const char *value,
                            gouge_error *error) {
    return gouge_case_entry(input, "%s", name) || !value
               ? GOUGE_OK
               : gouge_case_supply(input, name, value, error);
}

/* Sliding platens are for making one fault, so they come with a flaw that starts it. */
static gouge_status resolve_sliding(gouge_case *input, const gouge_shape_type *shape,
                                    gouge_error *error) {
    if (gouge_case_peek(input, "specimen", "platens") != GOUGE_PLATENS_SLIDING ||
        gouge_case_shears(input))
        return GOUGE_OK;
    const char *across = gouge_choice_find(shape->keys, "width") >= 0 ? "width" : "diameter";
    const double given = gouge_case_peek(input, "specimen", across);
    char size[32];
    gouge_format(size, sizeof size, "%.15g", 0.25 * (given > 0 ? given : strtod(BODY_WIDTH, NULL)));
    GOUGE_TRY(fill_in(input, "specimen.weak_size", size, error));
    return fill_in(input, "specimen.weak_dip", SLIDING_DIP, error);
}

/* The default of a key for this case. A stress that is left out is an effective one of zero. */
static const char *fallback_of(const gouge_case *input, const gouge_shape_type *shape, int key) {
    const char *name = defaults[key][0];
    const bool ring = shape->hollow && !gouge_case_entry(input, "specimen.length") &&
                      !(gouge_case_peek(input, "specimen", "symmetry") > 0);
    if ((strcmp(name, "platens") == 0 && gouge_case_shears(input)) ||
        (ring && gouge_choice_find("length|platens", name) >= 0))
        return NULL;
    return strcmp(name, "hole_pressure") == 0 && gouge_case_is_total(input)
               ? gouge_case_text(input, "fluid.pressure")
               : defaults[key][1];
}

/* Refuses a key that only other shapes take. */
static gouge_status check_key(const gouge_shape_type *shape, const gouge_entry *e,
                              gouge_error *error) {
    char leaf[GOUGE_KEY_SIZE], takers[sizeof SHAPES + 1] = "";
    const char *rest = strchr(e->name, '.') + 1;
    gouge_format(leaf, sizeof leaf, "%.*s", (int)strcspn(rest, "."), rest);
    for (int i = 0, length = 0; i < GOUGE_COUNT(gouge_shape_types); i++)
        if (gouge_choice_find(gouge_shape_types[i].keys, leaf) >= 0)
            length += gouge_format(takers + length, sizeof takers - (size_t)length, "|%s",
                                   gouge_shape_types[i].name);
    return *takers && gouge_choice_find(shape->keys, leaf) < 0
               ? GOUGE_REFUSE(error, "%s is for the shape %s, and specimen.shape is %s", e->name,
                              takers + 1, shape->name)
               : GOUGE_OK;
}

static gouge_status resolve_shape(gouge_case *input, const gouge_shape_type *shape,
                                  gouge_error *error) {
    char name[GOUGE_KEY_SIZE];
    for (const gouge_entry *e = NULL; (e = gouge_case_below(input, "specimen", e));)
        GOUGE_TRY(check_key(shape, e, error));
    if (shape->slides)
        GOUGE_TRY(resolve_sliding(input, shape, error));
    for (int i = 0; i < GOUGE_COUNT(defaults); i++) {
        gouge_format(name, sizeof name, "specimen.%s", defaults[i][0]);
        if (gouge_choice_find(shape->keys, defaults[i][0]) >= 0)
            GOUGE_TRY(fill_in(input, name, fallback_of(input, shape, i), error));
    }
    if (shape->hollow && !gouge_case_entry(input, "initial.stress"))
        GOUGE_TRY(fill_in(
            input, "initial.p0",
            gouge_case_is_total(input) ? gouge_case_text(input, "fluid.pressure") : "0", error));
    return gouge_choice_find(shape->keys, "mesh") >= 0 && !gouge_case_entry(input, "specimen.mesh")
               ? GOUGE_REFUSE(error,
                              "specimen.shape is mesh, which needs a Gmsh file as specimen.mesh")
               : GOUGE_OK;
}

static gouge_status resolve_stages(gouge_case *input, const gouge_shape_type *shape,
                                   gouge_error *error) {
    char name[GOUGE_KEY_SIZE];
    for (int stage = 1;
         stage == 1 || (stage <= gouge_case_length(input, "loading") && stage <= GOUGE_MOST_STAGES);
         stage++) {
        gouge_format(name, sizeof name, "loading.%d.path", stage);
        GOUGE_TRY(fill_in(input, name, shape->path, error));
        gouge_format(name, sizeof name, "loading.%d.strain", stage);
        /* A duration alone holds the stresses, but a built-in shape has none to hold at first. */
        const bool holds = stage > 1 || gouge_case_entry(input, "specimen.mesh") ||
                           gouge_case_entry(input, "loading.1.strain_rate");
        if (!gouge_case_entry(input, "loading.%d.stress", stage) &&
            !(holds && gouge_case_entry(input, "loading.%d.duration", stage)) &&
            !gouge_case_entry(input, "loading.%d.pore_pressure", stage))
            GOUGE_TRY(fill_in(input, name, shape->strain, error));
    }
    return GOUGE_OK;
}

gouge_status gouge_specimen_resolve(gouge_case *input, gouge_error *error) {
    GOUGE_TRY(gouge_samples_resolve(input, error));
    if (gouge_case_entry(input, "specimen.mesh"))
        GOUGE_TRY(fill_in(input, "specimen.shape", "mesh", error));
    const gouge_shape_type *shape = gouge_case_shape(input);
    gouge_status status = resolve_shape(input, shape, error);
    bool platen = shape->platens;
    for (const gouge_entry *e = NULL; (e = gouge_case_below(input, "specimen.boundaries", e));)
        platen |= strcmp(e->value, "platen") == 0;
    status = status == GOUGE_OK && platen ? resolve_stages(input, shape, error) : status;
    return status == GOUGE_BAD_INPUT ? gouge_case_blame(input, error) : status;
}

/* Whether a default of the initial stress, or of a key of the specimen, must be left out. */
static bool follows_from_shape(const gouge_writer *w, const char *name) {
    if (strcmp(name, "initial.p0") == 0)
        return gouge_case_entry(w->input, "specimen.far_stress") ||
               gouge_writer_varies(w, ".far_stress") || gouge_writer_varies(w, ".shape") ||
               (w->sweep && gouge_case_shape(w->input)->hollow);
    if (w->sweep && gouge_string_starts(name, "specimen."))
        return true;
    return w->with_idle && gouge_string_starts(name, "specimen.scatter") &&
           gouge_case_shape(w->input)->hollow && !gouge_case_entry(w->input, "specimen.scatter");
}

gouge_standing gouge_specimen_standing(const gouge_writer *w, const char *name) {
    const gouge_case *input = w->input;
    const bool fluid = gouge_string_starts(name, "fluid."),
               heat = gouge_string_starts(name, "heat.");
    if ((fluid || heat) && !gouge_case_wets_specimen(input))
        return strcmp(name, "fluid.pressure") == 0 && gouge_case_is_total(input)
                   ? GOUGE_IF_GIVEN
                   : GOUGE_BESIDE_THE_POINT;
    if (fluid)
        return gouge_choice_find("fluid.walls|fluid.expansivity", name) < 0 ? GOUGE_WITH_DEFAULT
                                                                            : GOUGE_IF_GIVEN;
    if (strcmp(name, "specimen.platens") == 0 && gouge_case_shears(input))
        return GOUGE_BESIDE_THE_POINT;
    /* Its stages have defaults of their own, which it fills in. */
    if (heat || gouge_string_starts(name, "reaction.") || gouge_string_starts(name, "loading."))
        return GOUGE_IF_GIVEN;
    return follows_from_shape(w, name) ? GOUGE_IF_GIVEN : GOUGE_AS_USUAL;
}
