/* `gouge material`: the resolved parameters, what follows from them, and the hosts' properties. */
#include "analysis/analysis.h"
#include "case/units.h"
#include "material/properties.h"

#include <math.h>

static void put_parameters(const gouge_setup *setup) {
    for (int i = 0; i < GOUGE_PARAMETER_COUNT; i++) {
        const gouge_key *key = &gouge_parameter_keys[i];
        if (!gouge_key_applies(key, &setup->model.given))
            continue;
        gouge_text choice = {0};
        if (key->kind == GOUGE_CHOICE) {
            gouge_value_write(key, setup->model.given.value[i], &choice);
            gouge_result_put_text(setup->result, key->name, gouge_text_string(&choice));
        } else {
            gouge_result_put(setup->result, key->name, setup->model.given.value[i]);
        }
        gouge_text_free(&choice);
    }
}

static void put_derived(const gouge_setup *setup) {
    const gouge_model *m = &setup->model;
    const gouge_moduli present = gouge_state_moduli(m, setup->state);
    const struct {
        const char *name;
        double value;
    } derived[] = {
        {"theta_gamma", m->theta_gamma},
        {"theta_kappa", m->theta_kappa},
        {"theta_I", m->theta_i},
        {"G_c_MPa", m->cosserat_modulus},
        {"H_MPa", m->bending_modulus},
        {"H_c_MPa", m->twisting_modulus},
        {"ultimate_harmonic_size_mm", m->ultimate_size},
        {"breakage_limit", m->breakage_limit},
        {"crushing_pressure_MPa", gouge_result_crushing(setup->result, m, &setup->sample)},
        {"unstressed_porosity", gouge_unstressed_porosity(m, setup->state)},
        {"phi_at_p0", gouge_if_packed(m, setup->state[GOUGE_PHI])},
        {"chi_at_p0", gouge_if_packed(m, setup->state[GOUGE_CHI])},
        {"K_at_p0_MPa", present.bulk},
        {"G_at_p0_MPa", present.shear}};

    for (int i = 0; i < GOUGE_COUNT(derived); i++) {
        char path[64];
        gouge_format(path, sizeof path, "derived.%s", derived[i].name);
        gouge_result_put(setup->result, path, derived[i].value);
    }
    if (!m->ages)
        return;
    const gouge_usual_law law = gouge_usual_law_of(&m->given, 1);
    gouge_result_put(setup->result, "derived.usual_a", law.a);
    gouge_result_put(setup->result, "derived.usual_b", law.b);
    gouge_result_put(setup->result, "derived.D_c_over_slip_width", law.distance);
}

/* The default p0 would crush a soft material, whose user has not asked for it. */
static gouge_status resolve(gouge_case *input, gouge_error *error) {
    const gouge_parameters parameters = gouge_case_parameters(input);
    const gouge_sample sample = gouge_case_sample(input);
    gouge_model model;
    const bool crushed = !gouge_case_entry(input, "initial.p0") &&
                         gouge_model_make(&parameters, &model, NULL) == GOUGE_OK &&
                         gouge_sample_check(&model, &sample, NULL) == GOUGE_OK &&
                         gouge_case_number(input, "initial.p0") - gouge_case_pore_pressure(input) >
                             gouge_crushing_pressure(&model, &sample);
    const double unstressed = gouge_case_pore_pressure(input);
    return crushed ? gouge_case_set_numbers(input, "initial.p0", &unstressed, 1, error) : GOUGE_OK;
}

static gouge_status describe(gouge_setup *setup, gouge_error *error) {
    GOUGE_TRY(gouge_setup_material(setup, error));
    GOUGE_TRY(gouge_sample_check(&setup->model, &setup->sample, error));
    GOUGE_TRY(gouge_setup_state(setup, error));
    put_parameters(setup);
    put_derived(setup);
    double properties[GOUGE_PROPERTY_COUNT];
    const int count = gouge_properties_write(&setup->model, &setup->sample, properties);
    for (int i = 0; i < count; i++)
        gouge_result_append(setup->result, "properties", json_real(properties[i]));
    gouge_result_put_count(setup->result, "state_variables",
                           GOUGE_HOST_VARIABLES + gouge_added_count(&setup->model));
    return GOUGE_OK;
}

static void headline(const gouge_result *r, gouge_text *text) {
    const json_t *properties = gouge_result_find(r, "properties");
    const size_t count = json_array_size(properties);
    if (!count)
        return;
    const char *name;
    json_t *value;
    json_object_foreach(gouge_result_find(r, "material"), name, value) {
        gouge_text_format(text, "%-28s", name);
        const gouge_key *key = &gouge_parameter_keys[gouge_parameter_find(name)];
        char angle[64];
        if (json_is_string(value))
            gouge_text_add(text, json_string_value(value));
        else if (key->kind == GOUGE_ANGLE)
            gouge_text_add(text,
                           gouge_key_show(key, json_number_value(value), 6, angle, sizeof angle));
        else
            gouge_value_write(key, json_number_value(value), text);
        gouge_text_add(text, "\n");
    }
    gouge_origins_headline(r, text);
    gouge_text_add(text, "\nWhat follows from them:\n");
    json_object_foreach(gouge_result_find(r, "derived"), name, value) {
        gouge_headline_add(text, name, "%.6g",
                           json_is_number(value) ? json_number_value(value) : NAN);
    }
    const int variables = (int)gouge_result_number(r, "state_variables");
    gouge_text_format(
        text,
        "\n** For the UMAT, in MPa, mm and radians. The same numbers are the props "
        "of Numerical Geolab.\n"
        "** Numerical Geolab needs at least %d state variables; the UMAT needs the %d "
        "below.\n"
        "*USER MATERIAL, CONSTANTS=%zu, UNSYMM\n",
        variables + GOUGE_COMPONENTS, variables, count);
    for (size_t i = 0; i < count; i++)
        gouge_text_format(text, "%.13g%s", json_number_value(json_array_get(properties, i)),
                          i % 8 == 7 || i + 1 == count ? "\n" : ", ");
    gouge_text_format(text, "*DEPVAR\n%d\n", variables);
}

const gouge_analysis gouge_material_analysis = {
    .name = "material",
    .purpose = "Print the resolved parameters, what follows from them, and the UMAT properties",
    .sections = "material|initial",
    .resolve = resolve,
    .run = describe,
    .headline = headline,
    .files = "",
    .keeps = GOUGE_KEEPS_IF_ASKED};
