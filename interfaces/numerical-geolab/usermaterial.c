/* The material in the conventions of Numerical Geolab. */
#include "host.h"

#include <math.h>
#include <stdio.h>

/* The properties of that framework's breakage tutorial. */
enum {
    K,
    G,
    G_C,
    L,
    H,
    H_C,
    THETA_GAMMA,
    THETA_KAPPA,
    D_MAX = 9,
    E_C,
    M,
    COS2,
    SIN2,
    H1,
    TUTORIAL_COUNT = 19
};
/* The whole stress follows the common variables, since in 1D the host keeps only a part. */
enum { VARIABLE_COUNT = GOUGE_HOST_VARIABLES + GOUGE_COMPONENTS };

static bool near(double given, double expected) {
    return fabs(given - expected) <= 1e-6 * fabs(expected);
}

static gouge_status read_tutorial(const double *props, gouge_model *model, gouge_error *error) {
    gouge_parameters p = gouge_parameters_preset(GOUGE_BENTHEIM_JMPS);
    p.bulk_modulus = props[K];
    p.shear_modulus = props[G];
    p.d_max = props[D_MAX];
    p.d_min = 0.01 * p.d_max; /* only the given thetas count */
    p.critical_breakage_energy = props[E_C];
    p.critical_state_slope = props[M];
    p.coupling_angle = atan2(sqrt(props[SIN2]), sqrt(props[COS2]));
    GOUGE_TRY(gouge_model_make(&p, model, error));
    const double *h = props + H1, scale = 1.5 * props[G];
    if (!(h[0] > fabs(h[1]) && h[2] > fabs(h[3])) || !near(h[0] + h[1], 1.5) ||
        !near(props[G_C], scale / (h[0] - h[1])) || !near(props[H], scale / (h[2] + h[3])) ||
        !near(props[H_C], scale / (h[2] - h[3])) || !(fabs(props[L]) < 1e-6 * props[G]))
        return GOUGE_REFUSE(error, "G_c, H and H_c must follow from G and the weights, h1 + h2 "
                                   "must be 1.5, and L next to zero");
    if (!near(props[COS2] + props[SIN2], 1 / props[E_C]))
        return GOUGE_REFUSE(error, "properties 13 and 14 must add up to 1/E_c");
    if (!(props[THETA_GAMMA] > 0 && props[THETA_GAMMA] < 1 && props[THETA_KAPPA] > 0 &&
          props[THETA_KAPPA] < 1))
        return GOUGE_REFUSE(error, "theta_gamma and theta_kappa must lie between 0 and 1");
    model->theta_gamma = props[THETA_GAMMA];
    model->theta_kappa = props[THETA_KAPPA];
    model->cosserat_modulus = props[G_C];
    model->bending_modulus = props[H];
    model->twisting_modulus = props[H_C];
    return GOUGE_OK;
}

typedef struct {
    int id, nstr, nprops, nsvars;
    double *stress, *dsde, *svars;
    const double *de, *props, *dt;
} call;

/* In 1D the components are 11, 12, 21 and the curvature 31. */
static int place_of(const call *c, int i) {
    return c->id == 1 ? (int[]){0, 1, 3, 15}[i] : i;
}

static gouge_status update(const call *c, gouge_error *error) {
    gouge_model model;
    gouge_sample sample = {0, NAN, 0, 0, 0};
    gouge_host_point point = {0};
    double increment[GOUGE_COMPONENTS] = {0}, *kept = c->svars + GOUGE_HOST_VARIABLES;
    const bool tutorial = c->nprops == TUTORIAL_COUNT;
    if (!(c->id == 1 && c->nstr == 4) && !(c->id == 3 && c->nstr == GOUGE_COMPONENTS))
        return GOUGE_REFUSE(error, "the id must be 1 with 4 components, or 3 with 18");
    GOUGE_TRY(tutorial ? read_tutorial(c->props, &model, error)
                       : gouge_properties_read(c->props, c->nprops, &model, &sample, error));
    const int needed = VARIABLE_COUNT + gouge_added_count(&model);
    if (c->nsvars < needed)
        return GOUGE_REFUSE(error, "the material needs %d state variables", needed);
    point.added = c->svars + VARIABLE_COUNT;
    point.seconds = model.given.rate_sensitivity > 0 ? *c->dt : 0;
    /* An initial stress in 1D is taken to be isotropic. */
    point.stress[4] = point.stress[8] = c->stress[0];
    for (int i = 0; c->svars[GOUGE_VARIABLE_FORMAT] != 0 && i < GOUGE_COMPONENTS; i++)
        point.stress[i] = kept[i];
    for (int i = 0; i < c->nstr; i++) {
        point.stress[place_of(c, i)] = c->stress[i];
        increment[place_of(c, i)] = c->de[i];
    }
    GOUGE_TRY(gouge_host_update(&model, &sample,
                                tutorial ? 1 : c->props[GOUGE_PROPERTY_STRESS_UNIT], increment,
                                c->svars, &point, error));
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        kept[i] = point.stress[i];
    for (int i = 0; i < c->nstr; i++) {
        c->stress[i] = point.stress[place_of(c, i)];
        for (int j = 0; j < c->nstr; j++)
            c->dsde[c->nstr * i + j] =
                point.tangent[GOUGE_COMPONENTS * place_of(c, i) + place_of(c, j)];
    }
    return GOUGE_OK;
}

// NOLINTBEGIN(readability-non-const-parameter)
GOUGE_API void usermaterial_(const int *id, double *stress, const double *de, const double *aux_de,
                             double *dsde, const int *nstr, const int *naux, const double *props,
                             const int *nprops, double *svars, const int *nsvars, const double *dt,
                             int *nill) {
    gouge_error error;
    (void)aux_de, (void)naux;
    const gouge_status status =
        update(&(call){*id, *nstr, *nprops, *nsvars, stress, dsde, svars, de, props, dt}, &error);
    if (status == GOUGE_BAD_INPUT)
        fprintf(stderr, "gouge usermaterial: %s\n", error.message);
    *nill = status != GOUGE_OK;
}
// NOLINTEND(readability-non-const-parameter)
