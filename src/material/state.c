#include "material/state.h"

#include "material/substep.h"

/* A step of no strain. */
typedef struct {
    step_solution step;
    double next[GOUGE_STATE_SIZE];
} standstill;

__attribute__((flatten)) static void stand_still(const gouge_model *model, const double *state,
                                                 gouge_response response, standstill *s) {
    const step_settings how = {1 / model->given.critical_breakage_energy, .response = response};
    STEP_FOR_MODEL(model, step_solve, model, &how, state, (const double[GOUGE_COMPONENTS]){0},
                   &(kernel_unknowns){0}, &s->step, s->next);
}

void gouge_state_describe(const gouge_model *m, const double *state, gouge_description *out) {
    standstill s;
    stand_still(m, state, GOUGE_FLOWING, &s);
    const kernel_point *v = &s.step.kernel.point;
    const double q = v->strength * sqrt(v->ratio2);
    *out = (gouge_description){
        .p = v->state.pressure,
        .elastic_p = v->state.p,
        .q = q,
        .breakage_energy = v->state.breakage_energy,
        .F = v->F,
        .lode_angle = m->porous ? asin(v->sin_3beta) / 3 : NAN,
        .yield = v->yield,
        .volume_flow = v->volume_flow,
        .shear_flow = 2 * q * v->over_strength * v->over_strength,
        .breakage_flow = v->breakage_flow,
        .dissipation = kernel_dissipation(v),
    };
    /* g per unit multiplier */
    const double rate = 6 * m->given.shear_modulus * s.step.kernel.trial.stiffening *
                        v->over_strength * v->over_strength;
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        out->flow[i] = rate * (i < 9 ? v->state.a : 1) * s.step.strain.deviator[i];
    for (int i = 0; i < 9; i += 4)
        out->flow[i] += v->volume_flow / 3;
}

double gouge_state_refresh(const gouge_model *model, double *state) {
    standstill s;
    stand_still(model, state, GOUGE_STAY_ELASTIC, &s);
    memcpy(state + GOUGE_TAU, s.next + GOUGE_TAU, GOUGE_COMPONENTS * sizeof *state);
    state[GOUGE_CHI] = s.next[GOUGE_CHI];
    return s.step.kernel.point.yield;
}

void gouge_state_tangent(const gouge_model *model, const double *state, bool plastic,
                         double *tangent) {
    /* The consistent tangent of a vanishing step is the continuum tangent. */
    const double fixed[GOUGE_DERIVED] = {0};
    standstill s;
    stand_still(model, state, plastic ? GOUGE_FLOWING : GOUGE_STAY_ELASTIC, &s);
    for (int j = 0; j < GOUGE_COMPONENTS; j++) {
        double direction[GOUGE_COMPONENTS] = {0};
        direction[j] = 1;
        STEP_FOR_MODEL(model, step_derive, model, &s.step, fixed, direction, s.next);
        for (int i = 0; i < GOUGE_COMPONENTS; i++)
            tangent[GOUGE_COMPONENTS * i + j] = s.next[GOUGE_TAU + i];
    }
}

bool gouge_state_snaps(const gouge_model *model, const double *state) {
    standstill s;
    stand_still(model, state, GOUGE_FLOWING, &s);
    /* Without softening the determinant is -a (q/Y)^2 or below. */
    const kernel_point *v = &s.step.kernel.point;
    return s.step.kernel.determinant > -0.02 * v->state.a * v->ratio2;
}

double gouge_state_energy(const gouge_model *m, const double *state) {
    standstill s;
    stand_still(m, state, GOUGE_STAY_ELASTIC, &s);
    return s.step.kernel.state.energy;
}

double gouge_stiffness_factor(const gouge_model *m, double log_density, double breakage) {
    return kernel_stiffening(m, log_density) * kernel_weakening(m->theta_gamma, breakage);
}

double gouge_density_growth(const gouge_model *model, double compression) {
    return model->porous ? exp(compression) : 1;
}

double gouge_largest_stress(const double *state) {
    return substep_greatest(state + GOUGE_TAU);
}
