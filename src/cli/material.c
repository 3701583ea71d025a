#include "cli/cli.h"
#include "io/units.h"
#include "material/properties.h"

#include <math.h>
#include <string.h>

static void show_parameters(gouge_cli *cli, const gouge_setup *setup) {
    for (int i = 0; i < GOUGE_PARAMETER_COUNT; i++) {
        const gouge_key *key = &gouge_parameter_keys[i];
        if (!gouge_key_applies(key, &setup->model.given))
            continue;
        gouge_text_format(&cli->headline, "%-28s", gouge_key_short_name(key));
        gouge_value_write(key, setup->model.given.value[i], &cli->headline);
        gouge_text_add(&cli->headline, "\n");
        if (key->kind != GOUGE_CHOICE)
            gouge_result_put(setup->result, key->name, setup->model.given.value[i]);
    }
}

static void show_derived(gouge_cli *cli, const gouge_setup *setup) {
    const gouge_model *m = &setup->model;
    const double stiffening = exp(m->n * setup->state[GOUGE_LOG_DENSITY]) *
                              (1 - m->theta_gamma * setup->state[GOUGE_BREAKAGE]);
    const struct {
        const char *name;
        double value;
    } derived[] = {{"theta_gamma", m->theta_gamma},
                   {"theta_kappa", m->theta_kappa},
                   {"theta_I", m->theta_i},
                   {"G_c_MPa", m->cosserat_modulus},
                   {"H_MPa", m->bending_modulus},
                   {"H_c_MPa", m->twisting_modulus},
                   {"ultimate_harmonic_size_mm", m->ultimate_size},
                   {"breakage_limit", m->breakage_limit},
                   {"crushing_pressure_MPa", gouge_crushing_pressure(m, &setup->sample)},
                   {"unstressed_porosity", gouge_unstressed_porosity(m, setup->state)},
                   {"phi_at_p0", m->porous ? setup->state[GOUGE_PHI] : NAN},
                   {"chi_at_p0", m->porous ? setup->state[GOUGE_CHI] : NAN},
                   {"K_at_p0_MPa", stiffening * m->given.bulk_modulus},
                   {"G_at_p0_MPa", stiffening * m->given.shear_modulus}};
    gouge_text_add(&cli->headline, "\nWhat follows from them:\n");
    for (int i = 0; i < GOUGE_COUNT(derived); i++) {
        char path[64];
        gouge_format(path, sizeof path, "derived.%s", derived[i].name);
        gouge_result_put(setup->result, path, derived[i].value);
        gouge_cli_show(cli, derived[i].name, "%.6g", derived[i].value);
    }
}

static void show_properties(gouge_cli *cli, const gouge_setup *setup) {
    double properties[GOUGE_PROPERTY_COUNT];
    gouge_properties_write(&setup->model, &setup->sample, properties);
    gouge_text_format(
        &cli->headline,
        "\n** For the UMAT, in MPa. The same numbers are the props of Numerical Geolab.\n"
        "*USER MATERIAL, CONSTANTS=%d, UNSYMM\n",
        GOUGE_PROPERTY_COUNT);
    for (int i = 0; i < GOUGE_PROPERTY_COUNT; i++) {
        gouge_text_format(&cli->headline, "%.13g%s", properties[i],
                          i % 8 == 7 || i + 1 == GOUGE_PROPERTY_COUNT ? "\n" : ", ");
        gouge_result_append(setup->result, "properties", json_real(properties[i]));
    }
    gouge_text_format(&cli->headline, "*DEPVAR\n%d\n", GOUGE_HOST_VARIABLES);
}

static gouge_status describe(gouge_setup *setup, void *cli, gouge_error *error) {
    GOUGE_TRY(gouge_sample_check(&setup->model, &setup->sample, error));
    /* The default p0 would crush a soft material, whose user has not asked for it. */
    const bool crushed = !gouge_case_entry(setup->input, "initial.p0") &&
                         gouge_case_number(setup->input, "initial.p0") >
                             gouge_crushing_pressure(&setup->model, &setup->sample);
    if (crushed)
        GOUGE_TRY(gouge_case_set(((gouge_cli *)cli)->input, "initial.p0", "0", error));
    GOUGE_TRY(gouge_setup_state(setup, error));
    show_parameters(cli, setup);
    show_derived(cli, setup);
    show_properties(cli, setup);
    return GOUGE_OK;
}

static gouge_status run(gouge_cli *cli, gouge_error *error) {
    gouge_result *result;
    gouge_status status =
        gouge_setup_run("material", describe, cli, cli->input, NULL, NULL, &result, error);
    if (result && cli->output) {
        const gouge_status opened = gouge_cli_open(cli, error);
        if (opened == GOUGE_OK)
            return gouge_cli_publish(cli, result, status, NULL, error);
        status = opened;
    }
    gouge_cli_tell_warnings(result);
    gouge_result_destroy(result);
    return status;
}

const gouge_command gouge_material_command = {
    .name = "material",
    .job = "Print the resolved parameters, what follows from them, and the UMAT properties",
    .sections = "material|initial",
    .files = "",
    .options = "",
    .run = run};
