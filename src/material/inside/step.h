/* The implicit step of a point, in vector lanes. Every solver's goes through step_return, for its
 * own mask of components. */
#ifndef GOUGE_MATERIAL_INSIDE_STEP_H
#define GOUGE_MATERIAL_INSIDE_STEP_H

#include "material/inside/strain.h"

LANE_INLINE lane step_bounded(const gouge_model *m, int v, lane value) {
    const gouge_variable own = gouge_variable_of(m, v);
    return lane_min(lane_of(own.most), lane_max(lane_of(own.least), value));
}

/* Those of the model itself, in a step that takes some seconds. */
LANE_INLINE kernel_conditions step_conditions(const gouge_model *m, lane over_energy,
                                              lane seconds) {
    return (kernel_conditions){.over_energy = over_energy,
                               .seconds = seconds,
                               .peaks = m->peaks,
                               .timed = m->given.rate_sensitivity > 0,
                               .ages = m->ages};
}

typedef struct {
    lane log_density, volume; /* at the start; the volume strain is the elastic one */
    lane compression;         /* the volume strain of the step */
    lane neighbourhood;
} step_start;

typedef struct {
    kernel_solution kernel;
    strain_split strain;
    lane variable[GOUGE_VARIABLE_COUNT];
    lane growth; /* exp(d eps_v), which the original model leaves out of its density */
} step_solution;

/* `out` brings the trial strain, and the variables before the return. It leaves with their new
 * values. The caller looks at out->kernel.cause. */
LANE_INLINE void step_return(const gouge_model *m, const kernel_conditions *c, strain_mask mask,
                             const step_start *start, const kernel_unknowns *guess,
                             step_solution *out) {
    kernel_solution *k = &out->kernel;
    out->growth = lane_exp(gouge_density_slope(m) * start->compression);
    k->trial = (kernel_trial){
        .stiffening = kernel_stiffening(m, start->log_density + start->compression),
        .old_volume = start->volume,
        .neighbourhood = start->neighbourhood,
    };
    strain_find_invariants(mask, &out->strain, &k->trial);
    GOUGE_EACH_VARIABLE(m, v, 0)
        KERNEL_AT(&k->trial, v) = out->variable[v];
    k->trial.phi *= out->growth;
    kernel_solve(m, c, guess, k);
    if (!c->opens)
        k->cause = lane_select(kernel_pulled_open(k), lane_of(GOUGE_CAUSE_TENSION), k->cause);
    const kernel_results *s = &k->state;
#define EVOLVE(index, member, name, label, on, start, least, most, weight, end)                    \
    if (on) {                                                                                      \
        __attribute__((unused)) const kernel_trial *t = &k->trial;                                 \
        out->variable[VARIABLE_##index] = end;                                                     \
    }
    GOUGE_VARIABLES(EVOLVE)
#undef EVOLVE
    GOUGE_EACH_VARIABLE(m, v, GOUGE_FIRST_ADDED)
        out->variable[v] = step_bounded(m, v, out->variable[v]);
}

/* The members of a trial state that the volume strain of a step moves, and by how much for each. */
#define STEP_BY_VOLUME                                                                             \
    (KERNEL_TRIAL_BIT(volume) | KERNEL_TRIAL_BIT(stiffening) | KERNEL_TRIAL_BIT(phi))
LANE_INLINE kernel_trial step_by_volume(const gouge_model *m, const kernel_trial *t) {
    return (kernel_trial){.volume = lane_of(1), .stiffening = m->n * t->stiffening, .phi = t->phi};
}

LANE_INLINE void step_split(const gouge_model *m, const lane *elastic, const lane *increment,
                            strain_split *s) {
    lane sum[GOUGE_COMPONENTS];
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        sum[i] = elastic[i] + increment[i];
    strain_divide(m, STRAIN_ALL, sum, s);
}

/* The unknowns of a step that leaves a state as it is. */
LANE_INLINE kernel_unknowns step_at_rest(const lane *state) {
    return (kernel_unknowns){.volume = strain_trace(STRAIN_ALL, state, 0),
                             .breakage = state[GOUGE_BREAKAGE]};
}

/* Backward Euler on a whole state. `next` may be `old`. */
LANE_INLINE void step_solve(const gouge_model *m, const kernel_conditions *c, const lane *old,
                            const lane *increment, const kernel_unknowns *guess,
                            step_solution *solution, lane *next) {
    const step_start start = {old[GOUGE_LOG_DENSITY], strain_trace(STRAIN_ALL, old, 0),
                              .compression = strain_trace(STRAIN_ALL, increment, 0)};
    const kernel_results *s = &solution->kernel.state;
    step_split(m, old, increment, &solution->strain);
    GOUGE_EACH_VARIABLE(m, v, 0)
        solution->variable[v] = old[gouge_state_entry(m, v)];
    /* The published model has its own copy of the code, so that our extensions cost it nothing. */
    kernel_conditions published = *c;
    published.peaks = published.timed = published.ages = false;
    if (c->peaks || c->timed)
        step_return(m, c, STRAIN_ALL, &start, guess, solution);
    else
        step_return(m, &published, STRAIN_ALL, &start, guess, solution);
    STRAIN_EACH(STRAIN_ALL, i) {
        next[i] = strain_elastic(&solution->strain, s, i);
        next[GOUGE_TAU + i] = strain_stress(&solution->strain, s, i);
    }
    GOUGE_EACH_VARIABLE(m, v, 0)
        next[gouge_state_entry(m, v)] = solution->variable[v];
    next[GOUGE_LOG_DENSITY] = start.log_density + start.compression;
    next[GOUGE_MASS_DENSITY] = old[GOUGE_MASS_DENSITY] * solution->growth;
    next[GOUGE_DISSIPATION] = old[GOUGE_DISSIPATION] + kernel_dissipation(s);
}

/* The derivative of a state has its entries up to the density, and then those of the variables. */
enum {
    STEP_VARIABLES = GOUGE_LOG_DENSITY + 1,
    STEP_DERIVED = STEP_VARIABLES + GOUGE_VARIABLE_COUNT
};

/* The derivative of the new state, given those of the old state and of the increment. `d_next` may
 * be `d_old`. */
LANE_INLINE void step_derive(const gouge_model *m, const step_solution *solution, const lane *d_old,
                             const lane *d_increment, lane *d_next) {
    const strain_split *e = &solution->strain;
    const kernel_solution *k = &solution->kernel;
    const lane compression = strain_trace(STRAIN_ALL, d_increment, 0),
               log_density = d_old[GOUGE_LOG_DENSITY] + compression;
    strain_split de;
    step_split(m, d_old, d_increment, &de);
    kernel_trial dt = {.stiffening = m->n * k->trial.stiffening * log_density,
                       .old_volume = strain_trace(STRAIN_ALL, d_old, 0)};
    strain_move_invariants(STRAIN_ALL, e, STRAIN_ALL, &de, &dt);
    STRAIN_UNROLL
    for (int v = 0; v < GOUGE_VARIABLE_COUNT; v++)
        KERNEL_AT(&dt, v) = d_old[STEP_VARIABLES + v];
    dt.phi = dt.phi * solution->growth + k->trial.phi * compression;
    const kernel_results d = kernel_derive(
        k, KERNEL_ALL - KERNEL_TRIAL_BIT(neighbourhood) - KERNEL_TRIAL_BIT(speeding), &dt);
    STRAIN_EACH(STRAIN_ALL, i) {
        d_next[i] = strain_elastic_change(e, &k->state, &de, &d, i);
        d_next[GOUGE_TAU + i] = strain_stress_change(e, &k->state, STRAIN_ALL, &de, &d, i);
    }
    d_next[GOUGE_LOG_DENSITY] = log_density;
    STRAIN_UNROLL
    for (int v = 0; v < GOUGE_VARIABLE_COUNT; v++)
        d_next[STEP_VARIABLES + v] = KERNEL_AT(&d, v);
}

#endif
