#include "material/parameters.h"

#include "material/grading.h"

#include <math.h>

#include <string.h>

#define KEY(name, kind, flags, low, high, choices, help)                                           \
    {"material." #name, kind, flags, low, high, NULL, help, choices},
const gouge_key gouge_parameter_keys[GOUGE_PARAMETER_COUNT] = {GOUGE_PARAMETERS(KEY)};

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

bool gouge_parameter_acts(const gouge_parameters *p, int position) {
    const gouge_key *key = &gouge_parameter_keys[position];
    const char *name = gouge_key_short_name(key);
    if (!gouge_key_applies(key, p))
        return false;
    if (gouge_choice_find("rate_sensitivity|reference_rate", name) >= 0)
        return p->rate_sensitivity > 0;
    if (gouge_choice_find("ageing_sensitivity|ageing_strain", name) >= 0)
        return p->ageing_sensitivity > 0;
    if (strcmp(name, "cement_strain") == 0)
        return p->cement > 0;
    return position < gouge_parameter_find("cement") || gouge_parameters_peak(p);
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
    if (p->ageing_sensitivity > 0 && !(p->rate_sensitivity > 0))
        return GOUGE_REFUSE(error,
                            "material.ageing_sensitivity needs a material.rate_sensitivity "
                            "above zero: without that direct effect the law has no solution");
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
        .ages = p->ageing_sensitivity > 0,
        .breaks = p->critical_breakage_energy < GOUGE_INFINITE,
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

        .shear_weight =
            0.25 / fmin(p->hardening_strain, p->cement > 0 ? p->cement_strain : INFINITY),
    };
    return GOUGE_OK;
}

gouge_status gouge_model_make_elastic(gouge_parameters p, gouge_model *model, gouge_error *error) {
    p.model = GOUGE_ORIGINAL;
    p.rate_sensitivity = p.ageing_sensitivity = 0;
    GOUGE_TRY(gouge_model_make(&p, model, error));
    model->elastic = true;
    return GOUGE_OK;
}
