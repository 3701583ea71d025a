/* The implicit step of a point, in vector lanes. Every solver takes it through step_return, for its
 * own mask of components. Below that is backward Euler on a whole state, with its derivative. */
#ifndef GOUGE_MATERIAL_STEP_H
#define GOUGE_MATERIAL_STEP_H

#include "material/strain.h"

LANE_INLINE lane step_bounded(const gouge_model *m, int v, lane value) {
    const gouge_variable own = gouge_variable_of(m, v);
    return lane_min(lane_of(own.most), lane_max(lane_of(own.least), value));
}

/* Calls a function whose first argument says whether the material has a peak. Each kind so gets
 * code of its own, and one without a peak pays nothing for it. */
#define STEP_FOR_MODEL(m, function, ...)                                                           \
    ((m)->peaks ? function(true, __VA_ARGS__) : function(false, __VA_ARGS__))

typedef struct {
    lane over_energy; /* 1/E_c */
    lane seconds;     /* as in ageing_set_time, if `timed` */
    bool timed;
    gouge_response response;
    bool opens;              /* the caller lets a gap take up tension */
    double viscosity, slack; /* as in kernel_trial */
    lane weakness;           /* the share of c_b that a point lacks */
} step_settings;

typedef struct {
    lane log_density, volume; /* at the start; the volume strain is the elastic one */
    lane compression;         /* the volume strain of the step */
} step_start;

typedef struct {
    kernel_solution kernel;
    strain_split strain;
    lane variable[GOUGE_VARIABLE_COUNT];
    lane growth; /* exp(d eps_v), which the original model leaves out of its density */
} step_solution;

/* `out` brings the trial strain, and the variables before the return. It leaves with their new
 * values. The caller looks at out->kernel.cause. */
LANE_INLINE void step_return(bool peaks, const gouge_model *m, strain_mask mask,
                             const step_settings *how, const step_start *start,
                             const kernel_unknowns *guess, step_solution *out) {
    const strain_split *e = &out->strain;
    kernel_solution *k = &out->kernel;
    out->growth = lane_exp((m->porous ? 1.0 : 0.0) * start->compression);
    k->trial = (kernel_trial){
        .volume = e->volume,
        .strain_energy = 0.5 * strain_work(mask, e, mask, e, 0),
        .curvature_energy = 0.5 * strain_work(mask, e, mask, e, 1),
        .determinant = strain_determinant_derive(mask, e, mask, e) * (1.0 / 3),
        .stiffening = kernel_stiffening(m, start->log_density + start->compression),
        .phi = out->variable[VARIABLE_PHI] * out->growth,
        .breakage = out->variable[VARIABLE_BREAKAGE],
        .old_volume = start->volume,
        .old_chi = out->variable[VARIABLE_CHI],
        .viscosity = how->viscosity,
        .slack = how->slack,
        .peaks = peaks,
    };
    if (peaks)
        k->trial.shear = out->variable[VARIABLE_SHEAR];
    if (how->timed)
        ageing_set_time(m, how->seconds, out->variable[VARIABLE_AGE], &k->trial);
    kernel_solve(m, how->response, how->over_energy, how->weakness, guess, k);
    /* The return finds tension in every solver. But no load pulls a layer open: a point of it that
     * opens at zero pressure does so by a trace, in a snap. */
    if (mask != STRAIN_LAYER && !how->opens)
        k->cause = lane_select(kernel_pulled_open(k), lane_of(GOUGE_CAUSE_TENSION), k->cause);
    const kernel_state *s = &k->state;
#define EVOLVE(index, name, label, on, start, least, most, weight, end)                            \
    if (on) {                                                                                      \
        __attribute__((unused)) const kernel_trial *t = &k->trial;                                 \
        __attribute__((unused)) const lane z = out->variable[VARIABLE_##index];                    \
        out->variable[VARIABLE_##index] = end;                                                     \
    }
    GOUGE_VARIABLES(EVOLVE)
#undef EVOLVE
    GOUGE_EACH_VARIABLE(m, v, GOUGE_FIRST_ADDED)
        out->variable[v] = step_bounded(m, v, out->variable[v]);
}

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

/* Component i of the elastic strain after the return. */
LANE_INLINE lane step_elastic(const strain_split *e, const kernel_state *s, int i) {
    return strain_relaxed(e, s, i) + step_isotropic(s->volume, e->twist, i);
}

/* `next` may be `old`. */
LANE_INLINE void step_solve(bool peaks, const gouge_model *m, const step_settings *how,
                            const lane *old, const lane *increment, const kernel_unknowns *guess,
                            step_solution *solution, lane *next) {
    const step_start start = {old[GOUGE_LOG_DENSITY], step_trace(old), step_trace(increment)};
    step_split(m, old, increment, &solution->strain);
    lanes_fill(solution->variable + GOUGE_FIRST_ADDED, GOUGE_MOST_ADDED, 0);
    GOUGE_EACH_VARIABLE(m, v, 0)
        solution->variable[v] = old[gouge_state_entry(m, v)];
    step_return(peaks, m, STRAIN_ALL, how, &start, guess, solution);
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_COMPONENTS; i++) {
        next[i] = step_elastic(&solution->strain, &solution->kernel.state, i);
        next[GOUGE_TAU + i] = strain_stress(&solution->strain, &solution->kernel.state, i);
    }
    GOUGE_EACH_VARIABLE(m, v, 0)
        next[gouge_state_entry(m, v)] = solution->variable[v];
    next[GOUGE_LOG_DENSITY] = start.log_density + start.compression;
    next[GOUGE_MASS_DENSITY] = old[GOUGE_MASS_DENSITY] * solution->growth;
    next[GOUGE_DISSIPATION] = old[GOUGE_DISSIPATION] + solution->kernel.dissipation;
}

/* The derivative of the new state, given those of the old state and of the increment. `d_next` may
 * be `d_old`. */
LANE_INLINE void step_derive(bool peaks, const gouge_model *m, const step_solution *solution,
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
    if (peaks != k->trial.peaks)
        __builtin_unreachable();
    if (peaks)
        dt.shear = d_old[GOUGE_DERIVED_SHEAR];
    dt.ages = k->trial.ages;
    dt.age = d_old[GOUGE_DERIVED_AGE];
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
    d_next[GOUGE_DERIVED_SHEAR] = d.shear;
    d_next[GOUGE_DERIVED_AGE] = d.age;
}

#endif
