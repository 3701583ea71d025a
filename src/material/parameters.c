#include "material/parameters.h"

#include "material/grading.h"

#include <math.h>

#include <string.h>

#define KEY(name, kind, flags, low, high, choices, help)                                           \
    {"material." #name, kind, flags, low, high, NULL, help, choices},
const gouge_key gouge_parameter_keys[GOUGE_PARAMETER_COUNT] = {GOUGE_PARAMETERS(KEY)};

gouge_parameters gouge_parameters_preset(int preset) {
    gouge_parameters p = {{
        .model = GOUGE_POROUS,
        .reference_density = preset == GOUGE_BENTHEIM_LAB || preset == GOUGE_BENTHEIM_BRITTLE ? GOUGE_SOLID : GOUGE_BULK,
        .bulk_modulus = 19363,
        .shear_modulus = 15718,
        .density_exponent = 3,
        .solid_density = 2.645e-3,
        .critical_breakage_energy = 3.32,
        .friction_angle = 0.583,
        .cohesion = 21.5,
        .zeta = 0.5,
        .d_min = 0.001,
        .d_max = 0.5,
        .fractal_dimension = 2.6,
        .alpha_upper = 0.2,
        .alpha_lower = 0.25,
        .u_phi = 0.12,
        .l_phi = 0.16,
        .weights = 0,
        .tortuosity_exponent = 5,
        .critical_state_slope = 2.08,
        .coupling_angle = GOUGE_PI / 4,
        .reference_rate = 1e-5,
        .cement_strain = 0.009,
        .first_yield_share = 1,
        .hardening_strain = 0.005,
        .dilatancy = 1,
    }};
    if (preset == GOUGE_BENTHEIM_2020) {
        p.model = GOUGE_ORIGINAL;
        p.bulk_modulus = 19900;
        p.shear_modulus = 16200;
        p.critical_breakage_energy = 2.12;
        p.solid_density = 2.05e-3;
    } else if (preset == GOUGE_BENTHEIM_JMPS) {
        p.model = GOUGE_ORIGINAL;
        p.bulk_modulus = 13833;
        p.shear_modulus = 7588;
        p.critical_breakage_energy = 4.65;
        p.solid_density = 2.5e-3;
        p.critical_state_slope = 1.7;
        p.coupling_angle = 70.0 / 180 * GOUGE_PI;
        p.d_max = 0.105;
    } else if (preset == GOUGE_SAND) {
        /* K and E_c are fitted to an oedometer test; the grains and the packings are measured. */
        p.reference_density = GOUGE_SOLID;
        p.bulk_modulus = 1850;
        p.critical_breakage_energy = 1.62;
        p.d_max = 0.72;
        p.alpha_upper = 0.5 / 1.5;
        p.alpha_lower = 0.75 / 1.75;
        p.shear_modulus = 1270;
        p.solid_density = 2.65e-3;
        p.friction_angle = 30.0 / 180 * GOUGE_PI;
        p.cohesion = 0;
    } else if (preset == GOUGE_BENTHEIM_BRITTLE) {
        p.cement = 125;
        p.dilatancy = 4;
    } else if (preset == GOUGE_KARLSRUHE_SAND) {
        p.bulk_modulus = 60;
        p.shear_modulus = 45;
        p.critical_breakage_energy = 2.83;
        p.friction_angle = 31.5 / 180 * GOUGE_PI;
        p.zeta = 0.235;
        p.interlocking = 4.77;
        p.first_yield_share = 0.44;
        p.hardening_strain = 0.0142;
        p.dilatancy = 1.785;
        p.alpha_upper = 0.677 / 1.677;
        p.alpha_lower = 1.054 / 2.054;
        p.d_max = 0.14;
        p.solid_density = 2.65e-3;
        p.cohesion = 0;
    }
    return p;
}

int gouge_parameter_find(const char *name) {
    for (int i = 0; i < GOUGE_PARAMETER_COUNT; i++)
        if (strcmp(gouge_key_short_name(&gouge_parameter_keys[i]), name) == 0)
            return i;
    return -1;
}

bool gouge_key_applies(const gouge_key *key, const gouge_parameters *parameters) {
    return !(key->flags &
             (parameters->model == GOUGE_POROUS ? GOUGE_ORIGINAL_ONLY : GOUGE_POROUS_ONLY));
}

bool gouge_parameters_peak(const gouge_parameters *p) {
    return p->model == GOUGE_POROUS &&
           (p->cement > 0 || p->interlocking > 0 || p->first_yield_share < 1);
}

const char *gouge_model_name(const gouge_parameters *p) {
    return p->model == GOUGE_POROUS ? "porous" : "original";
}

const char *gouge_reference_name(const gouge_parameters *p) {
    if (p->model != GOUGE_POROUS)
        return "none";
    return p->reference_density == GOUGE_SOLID ? "solid" : "bulk";
}

double gouge_unstressed_log_density(const gouge_parameters *p, double phi) {
    return p->model == GOUGE_POROUS && p->reference_density == GOUGE_SOLID ? log(phi) : 0;
}

double gouge_unstressed_stiffening(const gouge_parameters *p, double phi) {
    return exp(p->density_exponent * gouge_unstressed_log_density(p, phi));
}

static gouge_status check(const gouge_parameters *p, gouge_error *error) {
    for (int i = 0; i < GOUGE_PARAMETER_COUNT; i++) {
        const gouge_key *key = &gouge_parameter_keys[i];
        const bool whole = key->kind != GOUGE_CHOICE || p->value[i] == floor(p->value[i]);
        if (!gouge_key_applies(key, p) || (whole && gouge_key_admits(key, p->value[i])))
            continue;
        gouge_text range = {0};
        gouge_key_range(key, &range);
        gouge_error_set(error, "%s is %g%s%s; the valid range is %s", key->name, p->value[i],
                        *gouge_kind_unit(key->kind) ? " " : "", gouge_kind_unit(key->kind),
                        gouge_text_string(&range));
        gouge_text_free(&range);
        return GOUGE_BAD_INPUT;
    }
    if (p->d_min >= p->d_max)
        return GOUGE_REFUSE(error, "material.d_min (%g mm) must be below material.d_max (%g mm)",
                            p->d_min, p->d_max);
    if (p->model == GOUGE_POROUS && p->alpha_upper >= p->alpha_lower)
        return GOUGE_REFUSE(error,
                            "material.alpha_upper (%g) must be below material.alpha_lower (%g): "
                            "they are the porosities of the densest and the loosest packing",
                            p->alpha_upper, p->alpha_lower);
    return GOUGE_OK;
}

gouge_status gouge_model_make(const gouge_parameters *p, gouge_model *model, gouge_error *error) {
    GOUGE_TRY(check(p, error));
    const bool porous = p->model == GOUGE_POROUS;
    /* h1 to h4 of each set. */
    static const double weights[][4] = {{6. / 5, 3. / 10, 6. / 5, 3. / 10},
                                        {2, -0.5, 2, -0.5},
                                        {9. / 8, 3. / 8, 3. / 4, 0},
                                        {9. / 4, -3. / 4, 3, 0}};
    const double *h = weights[(int)p->weights];
    const double limit = porous ? gouge_packing_limit(p) : 1;
    *model = (gouge_model){
        .given = *p,
        .porous = porous,
        .peaks = gouge_parameters_peak(p),
        .n = porous ? p->density_exponent : 0,
        .zeta = porous ? p->zeta : 0,
        .cohesion = porous ? p->cohesion : 0,
        .theta_gamma = 1 - gouge_grading_moment(p, 2),
        .theta_kappa = 1 - gouge_grading_moment(p, 4),
        .theta_i = 1 - gouge_grading_moment(p, 5),
        .cosserat_modulus = 1.5 * p->shear_modulus / (h[0] - h[1]),
        .bending_modulus = 1.5 * p->shear_modulus / (h[2] + h[3]),
        .twisting_modulus = 1.5 * p->shear_modulus / (h[2] - h[3]),
        .sin_friction = sin(p->friction_angle),
        .cos2_coupling = 0.5 * (1 + cos(2 * p->coupling_angle)),
        .ultimate_size = p->d_max / gouge_grading_moment(p, -1),
        .breakage_limit = limit,
        .most_breakage = limit < 1 ? limit - GOUGE_BREAKAGE_MARGIN : 1,
        .least_coupling_chi = -INFINITY,
        .over_cement_strain = 1 / p->cement_strain,
        .shear_weight = 0.25 / fmin(p->hardening_strain, p->cement > 0 ? p->cement_strain : INFINITY),
    };
    return GOUGE_OK;
}
