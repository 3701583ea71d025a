#include "material/state.h"

#include "material/inside/step.h"

/* A step of no strain. */
typedef struct {
    step_solution step;
    double next[GOUGE_STATE_SIZE];
} standstill;

__attribute__((noinline)) static void stand_still(const gouge_model *model, const double *state,
                                                  gouge_response response, standstill *s) {
    const kernel_conditions how = {.over_energy = 1 / model->given.critical_breakage_energy,
                                   .response = response,
                                   .peaks = model->peaks};
    step_solve(model, &how, state, (const double[GOUGE_COMPONENTS]){0}, &(kernel_unknowns){0},
               &s->step, s->next);
}

void gouge_state_describe(const gouge_model *m, const double *state, gouge_description *out) {
    standstill s;
    stand_still(m, state, GOUGE_FLOWING, &s);
    const kernel_solution *k = &s.step.kernel;
    const kernel_point *v = &k->point;
    const double q = sqrt(v->q2), shear_flow = 2 * q * v->over_strength * v->over_strength;
    *out = (gouge_description){
        .p = k->state.pressure,
        .elastic_p = v->p,
        .q = q,
        .breakage_energy = v->breakage_energy,
        .F = v->F,
        .lode_angle = m->porous ? asin(v->sin_3beta) / 3 : NAN,
        .yield = v->yield,
        .volume_flow = v->volume_flow,
        .shear_flow = shear_flow,
        .breakage_flow = v->breakage_flow,
        .dissipation =
            q * shear_flow + v->p * v->volume_flow + v->breakage_energy * v->breakage_flow,
    };
    /* The flow is what the elastic strain loses, for the g and the volume strain of a unit
     * multiplier. */
    const kernel_unknowns unit = {.relaxation = 6 * m->given.shear_modulus * k->trial.stiffening *
                                                v->over_strength * v->over_strength,
                                  .volume = -v->volume_flow};
    const kernel_results d = kernel_change(k, 0, &k->trial, KERNEL_ALL, &unit);
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        out->flow[i] = -strain_elastic_change(&s.step.strain, &k->state, &(strain_split){0}, &d, i);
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
    const double fixed[STEP_DERIVED] = {0};
    standstill s;
    stand_still(model, state, plastic ? GOUGE_FLOWING : GOUGE_STAY_ELASTIC, &s);
    for (int j = 0; j < GOUGE_COMPONENTS; j++) {
        double direction[GOUGE_COMPONENTS] = {0}, change[STEP_DERIVED];
        direction[j] = 1;
        step_derive(model, &s.step, fixed, direction, change);
        for (int i = 0; i < GOUGE_COMPONENTS; i++)
            tangent[GOUGE_COMPONENTS * i + j] = change[GOUGE_TAU + i];
    }
}

bool gouge_state_snaps(const gouge_model *model, const double *state) {
    standstill s;
    stand_still(model, state, GOUGE_FLOWING, &s);
    /* Without softening the determinant is -a (q/Y)^2 or below. */
    const kernel_point *v = &s.step.kernel.point;
    return s.step.kernel.determinant > -0.02 * v->a * v->ratio2;
}

double gouge_state_energy(const gouge_model *m, const double *state) {
    standstill s;
    stand_still(m, state, GOUGE_STAY_ELASTIC, &s);
    return s.step.kernel.state.energy;
}

gouge_moduli gouge_state_moduli(const gouge_model *m, const double *state) {
    standstill s;
    stand_still(m, state, GOUGE_STAY_ELASTIC, &s);
    const double stiffness = s.step.kernel.point.stiffness;
    return (gouge_moduli){stiffness * m->given.bulk_modulus, stiffness * m->given.shear_modulus};
}

double gouge_largest_stress(const double *state) {
    return strain_greatest(state + GOUGE_TAU);
}
