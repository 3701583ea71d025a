/* The keys of the fluid, the heat, the reaction and the symmetry. */
#include "analysis/layer/job.h"
#include "analysis/pores.h"
#include "fluid/water.h"

#include <math.h>

enum { SYMMETRIC_AUTO, SYMMETRIC_TRUE, SYMMETRIC_FALSE };

static void read_walls(const gouge_case *input, const char *section, gouge_wall *walls) {
    const double bottom = gouge_case_number(input, "%s.bottom_wall", section);
    walls[GOUGE_TOP] = (gouge_wall)gouge_case_number(input, "%s.walls", section);
    walls[GOUGE_BOTTOM] = isnan(bottom) ? walls[GOUGE_TOP] : (gouge_wall)bottom;
}

static void read_sections(const gouge_case *input, gouge_layer_options *o) {
    o->fluid = gouge_case_fluid(input);
    o->fluid.on = gouge_case_wets_layer(input);
    o->fluid.expansivity = gouge_case_number(input, "fluid.expansivity");
    o->heat = (gouge_layer_heat){
        .on = gouge_case_heats_layer(input),
        .capacity = gouge_case_number(input, "heat.capacity"),
        .conductivity = gouge_case_number(input, "heat.conductivity"),
        .temperature = gouge_case_number(input, "heat.temperature"),
        .melting_temperature = gouge_case_number(input, "heat.melting_temperature"),
        .grain_expansivity = gouge_case_number(input, "heat.grain_expansivity")};
    read_walls(input, "fluid", o->fluid_walls);
    read_walls(input, "heat", o->heat.walls);
}

static gouge_status read_reaction(const gouge_setup *setup, gouge_layer_options *o,
                                  gouge_error *error) {
    static const char *const names[] = {"rate", "activation_energy", "heat", "fluid"};
    double values[GOUGE_COUNT(names)];
    if (!gouge_case_below(setup->input, "reaction", NULL))
        return GOUGE_OK;
    for (int i = 0; i < GOUGE_COUNT(names); i++) {
        values[i] = gouge_case_number(setup->input, "reaction.%s", names[i]);
        if (isnan(values[i]))
            return GOUGE_REFUSE(error,
                                "the reaction lacks reaction.%s; it has no defaults, so give its "
                                "rate, activation_energy, heat and fluid (the last two may be 0)",
                                names[i]);
    }
    o->reaction = (gouge_layer_reaction){values[0], values[1], values[2], values[3]};
    if (!o->heat.on)
        gouge_result_warn(setup->result,
                          "no key of heat is set, so the reaction runs at %g K throughout",
                          o->heat.temperature);
    if (!o->fluid.on && o->reaction.fluid > 0)
        gouge_result_warn(setup->result,
                          "no key of fluid is set, so the reaction's fluid drains away at once");
    return GOUGE_OK;
}

static void doubt_constants(const gouge_setup *setup, const gouge_layer_options *o) {
    static const struct {
        const char *key;
        double hot;
    } constants[] = {{"fluid.viscosity", GOUGE_HOT_VISCOSITY},
                     {"fluid.compressibility", GOUGE_HOT_COMPRESSIBILITY},
                     {"fluid.expansivity", GOUGE_HOT_EXPANSIVITY}};
    gouge_text names = {0};
    /* Water takes no constants, so there it is those that were changed. */
    const bool converted = gouge_case_entry(setup->input, "fluid.pressurisation") &&
                           gouge_case_entry(setup->input, "fluid.diffusivity");
    for (int i = 0; i < GOUGE_COUNT(constants) && !converted; i++)
        if ((gouge_case_number(setup->input, "%s", constants[i].key) == constants[i].hot) !=
            o->fluid.water)
            gouge_text_format(&names, "%s%s", names.length ? ", " : "", constants[i].key);
    if (names.length && o->fluid.water)
        gouge_result_warn(setup->result, "fluid.properties is water, which overrides %s",
                          names.data);
    else if (names.length && fabs(o->heat.temperature - GOUGE_HOT_TEMPERATURE) > 0.01)
        gouge_result_warn(
            setup->result,
            "heat.temperature is %g K, but these constants are still those of hot water at 200 °C "
            "and 130 MPa: %s; set them, or set fluid.properties to water",
            o->heat.temperature, names.data);
    gouge_text_free(&names);
}

static gouge_status read_symmetry(const gouge_case *input, gouge_layer_options *o,
                                  gouge_error *error) {
    const double symmetric = gouge_case_number(input, "layer.symmetric");
    o->imperfection_position = gouge_case_number(input, "layer.imperfection_position");
    o->imperfection_seed = (uint64_t)gouge_case_number(input, "layer.imperfection_seed");
    if (fabs(o->imperfection_position) > 0.5 * o->height)
        return GOUGE_REFUSE(error,
                            "layer.imperfection_position is %g mm from the centre, which is "
                            "outside a layer %g mm high",
                            o->imperfection_position, o->height);
    const char *lopsided = o->imperfection_position != 0 ? "layer.imperfection_position" : NULL;
    lopsided = o->imperfection_seed ? "layer.imperfection_seed" : lopsided;
    lopsided =
        o->fluid_walls[GOUGE_BOTTOM] != o->fluid_walls[GOUGE_TOP] ? "fluid.bottom_wall" : lopsided;
    lopsided =
        o->heat.walls[GOUGE_BOTTOM] != o->heat.walls[GOUGE_TOP] ? "heat.bottom_wall" : lopsided;
    o->whole = lopsided || symmetric == SYMMETRIC_FALSE;
    return lopsided && symmetric == SYMMETRIC_TRUE
               ? GOUGE_REFUSE(error, "layer.symmetric is true, but %s makes the two halves differ",
                              lopsided)
               : GOUGE_OK;
}

gouge_status gouge_physics_read(const gouge_setup *setup, gouge_layer_options *o,
                                gouge_error *error) {
    read_sections(setup->input, o);
    GOUGE_TRY(read_reaction(setup, o, error));
    if (o->heat.melting_temperature <= o->heat.temperature)
        return GOUGE_REFUSE(error,
                            "heat.temperature (%g K) must be below heat.melting_temperature (%g K)",
                            o->heat.temperature, o->heat.melting_temperature);
    if (o->fluid.on && isnan(gouge_if_packed(&setup->model, 0)))
        return GOUGE_REFUSE(error, "%s needs pores, and the original model has no porosity",
                            gouge_case_wets_layer(setup->input)->name);
    if (o->fluid.on)
        GOUGE_TRY(gouge_fluid_check(&o->fluid, o->heat.temperature, error));
    if (o->fluid.water && gouge_case_entry(setup->input, "fluid.pressurisation"))
        return GOUGE_REFUSE(error, "fluid.pressurisation sets the expansivity, and real water has "
                                   "its own; set fluid.properties to constant");
    if (o->fluid.water && o->heat.melting_temperature > GOUGE_WATER_HOTTEST)
        return GOUGE_REFUSE(error,
                            "heat.melting_temperature is past %g K, where the table of water ends",
                            GOUGE_WATER_HOTTEST);
    if (o->fluid.on)
        doubt_constants(setup, o);
    return read_symmetry(setup->input, o, error);
}

/* With the storage S of the flowing layer, Lambda = n (alpha_f - alpha_s)/S and k = diffusivity mu
 * S. The rock beyond is given the same storage, and so the same two values. */
void gouge_physics_convert(const gouge_setup *setup, gouge_layer_options *o) {
    const double lambda = gouge_case_number(setup->input, "fluid.pressurisation"),
                 diffusivity = gouge_case_number(setup->input, "fluid.diffusivity"),
                 rock = gouge_case_number(setup->input, "fluid.rock_permeability");
    gouge_fluid *f = &o->fluid;
    if (!isnan(lambda) || !isnan(diffusivity)) {
        const double *state = setup->state, porosity = 1 - state[GOUGE_PHI];
        gouge_fluid_start(f, o->heat.temperature);
        const fluid_state first = fluid_at(f, 0, 0, 1);
        const double storage = fluid_storage(f, &first, state[GOUGE_PHI], state[GOUGE_CHI],
                                             gouge_state_moduli(&setup->model, state).bulk);
        f->rock_pores[0] = storage - porosity * first.compressibility;
        f->rock_pores[1] = porosity * o->heat.grain_expansivity;
        if (!isnan(lambda))
            f->expansivity = o->heat.grain_expansivity + lambda * storage / porosity;
        if (!isnan(diffusivity))
            f->permeability = diffusivity * storage / first.fluidity;
        f->evolve_permeability &= isnan(diffusivity);
    }
    f->rock_permeability = isnan(rock) ? f->permeability : GOUGE_MM2_IN_M2 * rock;
}

void gouge_physics_dismiss(const gouge_setup *setup, const gouge_layer_options *o) {
    static const char whole[] =
        "the imperfection is a dip of E_c, which is infinite; the walls start the band",
                      still[] = "reaction.rate is zero";
    const struct {
        const char *key;
        bool idle;
        const char *reason;
    } keys[] = {{"layer.permeability", o->fluid.on, "a wet layer takes fluid.permeability"},
                {"layer.permeability", isnan(gouge_if_packed(&setup->model, 0)),
                 "the original model has no permeability"},

                {"layer.wall_element", o->free_walls, "layer.walls is free"},
                {"layer.imperfection", !setup->model.breaks, whole},
                {"layer.imperfection_width", !setup->model.breaks, whole},
                {"fluid.evolve_permeability",
                 gouge_case_entry(setup->input, "fluid.diffusivity") &&
                     gouge_case_number(setup->input, "fluid.evolve_permeability") != 0,
                 "fluid.diffusivity makes the permeability constant"},
                {"fluid.rock_permeability",
                 o->fluid_walls[GOUGE_TOP] != GOUGE_WALL_ROCK &&
                     o->fluid_walls[GOUGE_BOTTOM] != GOUGE_WALL_ROCK,
                 "no rock lies beyond the walls"},
                {"fluid.expansivity", !o->heat.on && !o->fluid.water,
                 "no key of heat is set, so it only turns the fluid on"},
                {"reaction.activation_energy", o->reaction.rate == 0, still},
                {"reaction.heat", o->reaction.rate == 0, still},
                {"reaction.heat", !o->heat.on && o->reaction.heat != 0, "no key of heat is set"},
                {"reaction.fluid", o->reaction.rate == 0, still}};
    for (int i = 0; i < GOUGE_COUNT(keys); i++)
        if (keys[i].idle)
            gouge_case_dismiss(setup->input, keys[i].reason, "%s", keys[i].key);
    if (!setup->model.breaks && (o->imperfection_position != 0 || o->imperfection_seed))
        gouge_result_warn(setup->result, "%s only shapes the first mesh: %s",
                          o->imperfection_seed ? "layer.imperfection_seed"
                                               : "layer.imperfection_position",
                          whole);
}
