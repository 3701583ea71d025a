/* One backward Euler step on all 18 components, in vector lanes, and its derivative. */
#ifndef GOUGE_MATERIAL_STEP_H
#define GOUGE_MATERIAL_STEP_H

#include "material/strain.h"

typedef struct {
    kernel_solution kernel;
    strain_split strain;
    lane growth; /* exp(d eps_v) */
} step_solution;

LANE_INLINE lane step_trace(const lane *tensor) {
    return strain_trace(STRAIN_ALL, tensor, 0);
}

LANE_INLINE void step_split(const gouge_model *m, const lane *elastic, const lane *increment,
                            strain_split *s) {
    lane sum[GOUGE_COMPONENTS];
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        sum[i] = elastic[i] + increment[i];
    strain_divide(m, STRAIN_ALL, sum, s);
}

/* What a component of the elastic strain has besides its deviator. */
LANE_INLINE lane step_isotropic(lane volume, lane twist, int i) {
    return i == strain_transposed(i) ? (1.0 / 3) * (i < 9 ? volume : twist) : strain_nothing();
}

/* exp(d eps_v), which the original model leaves out of its density. */
LANE_INLINE lane step_growth(const gouge_model *m, lane compression) {
    return lane_exp((m->porous ? 1.0 : 0.0) * compression);
}

/* Component i of the elastic strain after the return. */
LANE_INLINE lane step_elastic(const strain_split *e, const kernel_state *s, int i) {
    return strain_relaxed(e, s, i) + step_isotropic(s->volume, e->twist, i);
}

/* `seconds` is as in kernel_set_time, and `over_energy` is 1/E_c. `next` may be `old`. The caller
 * looks at solution->kernel.cause. */
static inline void step_solve_with(const gouge_model *m, lane over_energy, gouge_response response,
                                   double viscosity, lane seconds, const lane *old,
                                   const lane *increment, const kernel_unknowns *guess,
                                   step_solution *solution, lane *next) {
    strain_split *e = &solution->strain;
    kernel_solution *k = &solution->kernel;
    step_split(m, old, increment, e);
    const lane compression = step_trace(increment);
    const lane log_density = old[GOUGE_LOG_DENSITY] + compression;
    solution->growth = step_growth(m, compression);
    const strain_start start = {old[GOUGE_LOG_DENSITY], old[GOUGE_PHI], old[GOUGE_BREAKAGE],
                                old[GOUGE_CHI], step_trace(old)};
    k->trial = strain_trial(m, STRAIN_ALL, e, &start, compression, solution->growth);
    k->trial.viscosity = viscosity;
    kernel_set_time(m, seconds, &k->trial);
    kernel_solve(m, response, over_energy, guess, k);
    k->cause = lane_select(kernel_pulled_open(k), lane_of(GOUGE_CAUSE_TENSION), k->cause);
    const kernel_state *s = &k->state;
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_COMPONENTS; i++) {
        next[i] = step_elastic(e, s, i);
        next[GOUGE_TAU + i] = strain_stress(e, s, i);
    }
    next[GOUGE_LOG_DENSITY] = log_density;
    next[GOUGE_PHI] = s->phi;
    next[GOUGE_BREAKAGE] = s->breakage;
    next[GOUGE_CHI] = s->chi;
    next[GOUGE_MASS_DENSITY] = old[GOUGE_MASS_DENSITY] * solution->growth;
    next[GOUGE_DISSIPATION] = old[GOUGE_DISSIPATION] + k->dissipation;
}

/* The same with the model's own E_c. */
static inline void step_solve(const gouge_model *m, gouge_response response, double viscosity,
                              lane seconds, const lane *old, const lane *increment,
                              const kernel_unknowns *guess, step_solution *solution, lane *next) {
    step_solve_with(m, lane_of(1 / m->given.critical_breakage_energy), response, viscosity, seconds,
                    old, increment, guess, solution, next);
}

/* The first GOUGE_DERIVED entries of the new state's derivative, given those of the old state and
 * the increment. `d_next` may be `d_old`. */
static inline void step_derive(const gouge_model *m, const step_solution *solution,
                               const lane *d_old, const lane *d_increment, lane *d_next) {
    const strain_split *e = &solution->strain;
    const kernel_solution *k = &solution->kernel;
    strain_split de;
    step_split(m, d_old, d_increment, &de);
    const lane compression = step_trace(d_increment);
    const lane log_density = d_old[GOUGE_LOG_DENSITY] + compression;
    kernel_trial dt =
        strain_trial_derive(m, STRAIN_ALL, e, &k->trial, STRAIN_ALL, &de, compression);
    dt.stiffening += m->n * k->trial.stiffening * d_old[GOUGE_LOG_DENSITY];
    dt.phi += d_old[GOUGE_PHI] * solution->growth;
    dt.breakage = d_old[GOUGE_BREAKAGE];
    dt.old_volume = step_trace(d_old);
    dt.old_chi = d_old[GOUGE_CHI];
    kernel_state d;
    kernel_derive(m, k, &dt, &d);
    const kernel_state *s = &k->state;
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_COMPONENTS; i++) {
        d_next[i] = strain_relaxed(e, &d, i) + strain_relaxed(&de, s, i) +
                    step_isotropic(d.volume, de.twist, i);
        d_next[GOUGE_TAU + i] = strain_stress_derive(e, s, STRAIN_ALL, &de, &d, i);
    }
    d_next[GOUGE_LOG_DENSITY] = log_density;
    d_next[GOUGE_PHI] = d.phi;
    d_next[GOUGE_BREAKAGE] = d.breakage;
    d_next[GOUGE_CHI] = d.chi;
}

#endif
