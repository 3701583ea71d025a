#include "material/state.h"

#include "material/substep.h"

static void stand_still(const gouge_model *model, const double *state, gouge_response response,
                        step_solution *solution, double *next) {
    const double none[GOUGE_COMPONENTS] = {0};
    const step_settings still = {1 / model->given.critical_breakage_energy, .response = response};
    step_solve(model, &still, state, none, &(kernel_unknowns){0}, solution, next);
}

void gouge_state_describe(const gouge_model *m, const double *state, gouge_description *out) {
    step_solution solution;
    double next[GOUGE_STATE_SIZE];
    stand_still(m, state, GOUGE_FLOWING, &solution, next);
    const kernel_point *v = &solution.kernel.point;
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
    const double rate = 6 * m->given.shear_modulus * solution.kernel.trial.stiffening *
                        v->over_strength * v->over_strength;
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        out->flow[i] = rate * (i < 9 ? v->state.a : 1) * solution.strain.deviator[i];
    for (int i = 0; i < 9; i += 4)
        out->flow[i] += v->volume_flow / 3;
}

double gouge_state_refresh(const gouge_model *model, double *state) {
    step_solution solution;
    double next[GOUGE_STATE_SIZE];
    stand_still(model, state, GOUGE_STAY_ELASTIC, &solution, next);
    memcpy(state + GOUGE_TAU, next + GOUGE_TAU, GOUGE_COMPONENTS * sizeof *state);
    state[GOUGE_CHI] = next[GOUGE_CHI];
    return solution.kernel.point.yield;
}

void gouge_state_tangent(const gouge_model *model, const double *state, bool plastic,
                         double *tangent) {
    /* The consistent tangent of a vanishing step is the continuum tangent. */
    step_solution solution;
    double next[GOUGE_STATE_SIZE];
    const double fixed[GOUGE_DERIVED] = {0};
    stand_still(model, state, plastic ? GOUGE_FLOWING : GOUGE_STAY_ELASTIC, &solution, next);
    for (int j = 0; j < GOUGE_COMPONENTS; j++) {
        double direction[GOUGE_COMPONENTS] = {0};
        direction[j] = 1;
        step_derive(model, &solution, fixed, direction, next);
        for (int i = 0; i < GOUGE_COMPONENTS; i++)
            tangent[GOUGE_COMPONENTS * i + j] = next[GOUGE_TAU + i];
    }
}

bool gouge_state_snaps(const gouge_model *model, const double *state) {
    step_solution solution;
    double next[GOUGE_STATE_SIZE];
    stand_still(model, state, GOUGE_FLOWING, &solution, next);
    /* Without softening the determinant is -a (q/Y)^2 or below. */
    const kernel_point *v = &solution.kernel.point;
    return solution.kernel.determinant > -0.02 * v->state.a * v->ratio2;
}

double gouge_state_energy(const gouge_model *m, const double *state) {
    step_solution solution;
    double next[GOUGE_STATE_SIZE];
    stand_still(m, state, GOUGE_STAY_ELASTIC, &solution, next);
    return solution.kernel.state.energy;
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
