/* One backward Euler step on all 18 components, in vector lanes, and its derivative. */
#ifndef GOUGE_MATERIAL_STEP_H
#define GOUGE_MATERIAL_STEP_H

#include "material/kernel.h"

/* A trial strain split for the kernel. */
typedef struct {
    lane volume, twist;              /* traces of strain and curvature */
    lane deviator[GOUGE_COMPONENTS]; /* e, then z */
    lane gradient[GOUGE_COMPONENTS]; /* of strain_energy, then of curvature_energy */
} step_strain;

typedef struct {
    kernel_solution kernel;
    step_strain strain;
    lane growth; /* exp(d eps_v) */
} step_solution;

LANE_INLINE lane step_trace(const lane *tensor) {
    return tensor[0] + tensor[4] + tensor[8];
}

LANE_INLINE lane step_dot(const lane *first, const lane *second) {
    lane sum = first[0] * second[0];
    for (int i = 1; i < 9; i++)
        sum += first[i] * second[i];
    return sum;
}

/* Linear, so it serves for directions too. */
LANE_INLINE void step_split(const gouge_model *m, const lane *elastic, const lane *increment,
                            step_strain *s) {
    const double area = m->given.d_max * m->given.d_max;
    const double symmetric[2] = {m->given.shear_modulus, area * m->bending_modulus};
    const double skew[2] = {m->cosserat_modulus, area * m->twisting_modulus};
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        s->deviator[i] = elastic[i] + increment[i];
    s->volume = step_trace(s->deviator);
    s->twist = step_trace(s->deviator + 9);
    for (int i = 0; i < 9; i += 4) {
        s->deviator[i] -= s->volume * (1.0 / 3);
        s->deviator[9 + i] -= s->twist * (1.0 / 3);
    }
    for (int part = 0; part < 2; part++) {
        for (int i = 0; i < 3; i++) {
            for (int j = 0; j < 3; j++) {
                const lane ij = s->deviator[9 * part + 3 * i + j];
                const lane ji = s->deviator[9 * part + 3 * j + i];
                s->gradient[9 * part + 3 * i + j] =
                    symmetric[part] * (ij + ji) + skew[part] * (ij - ji);
            }
        }
    }
}

/* The derivative of det(t) in the direction dt. With dt = t it is 3 det(t). */
LANE_INLINE lane step_determinant_derive(const lane *t, const lane *dt) {
    lane sum = lane_of(0);
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
            const int i1 = 3 * ((i + 1) % 3), i2 = 3 * ((i + 2) % 3);
            const int j1 = (j + 1) % 3, j2 = (j + 2) % 3;
            sum += dt[3 * i + j] * (t[i1 + j1] * t[i2 + j2] - t[i1 + j2] * t[i2 + j1]);
        }
    }
    return sum;
}

/* `next` may be `old`. The caller looks at solution->kernel.cause. */
static inline void step_solve(const gouge_model *m, gouge_response response, double viscosity,
                              const lane *old, const lane *increment, const kernel_unknowns *guess,
                              step_solution *solution, lane *next) {
    step_strain *e = &solution->strain;
    kernel_solution *k = &solution->kernel;
    step_split(m, old, increment, e);
    const lane compression = step_trace(increment);
    const lane log_density = old[GOUGE_LOG_DENSITY] + compression;
    solution->growth = lane_exp((m->porous ? 1.0 : 0.0) * compression);
    k->trial = (kernel_trial){
        .volume = e->volume,
        .strain_energy = 0.5 * step_dot(e->gradient, e->deviator),
        .curvature_energy = 0.5 * step_dot(e->gradient + 9, e->deviator + 9),
        .determinant = step_determinant_derive(e->gradient, e->gradient) * (1.0 / 3),
        .stiffening = lane_exp(m->n * log_density),
        .phi = old[GOUGE_PHI] * solution->growth,
        .breakage = old[GOUGE_BREAKAGE],
        .old_volume = step_trace(old),
        .old_chi = old[GOUGE_CHI],
        .viscosity = viscosity,
    };
    kernel_solve(m, response, lane_of(1 / m->given.critical_breakage_energy), guess, k);
    k->cause = lane_select(kernel_pulled_open(k), lane_of(GOUGE_CAUSE_TENSION), k->cause);
    const kernel_state *s = &k->state;
    for (int i = 0; i < 9; i++) {
        const double diagonal = i % 4 == 0;
        next[i] = s->x * e->deviator[i] + diagonal / 3 * s->volume;
        next[9 + i] = s->z * e->deviator[9 + i] + diagonal / 3 * e->twist;
        next[GOUGE_TAU + i] = s->strain_scale * e->gradient[i] + diagonal * s->pressure;
        next[GOUGE_TAU + 9 + i] = s->curvature_scale * e->gradient[9 + i];
    }
    next[GOUGE_LOG_DENSITY] = log_density;
    next[GOUGE_PHI] = s->phi;
    next[GOUGE_BREAKAGE] = s->breakage;
    next[GOUGE_CHI] = s->chi;
    next[GOUGE_MASS_DENSITY] = old[GOUGE_MASS_DENSITY] * solution->growth;
    next[GOUGE_DISSIPATION] = old[GOUGE_DISSIPATION] + k->dissipation;
}

/* The first GOUGE_DERIVED entries of the new state's derivative, given those of the old state and
 * the increment. `d_next` may be `d_old`. */
static inline void step_derive(const gouge_model *m, const step_solution *solution,
                               const lane *d_old, const lane *d_increment, lane *d_next) {
    const step_strain *e = &solution->strain;
    const kernel_solution *k = &solution->kernel;
    step_strain de;
    step_split(m, d_old, d_increment, &de);
    const lane compression = step_trace(d_increment);
    const lane log_density = d_old[GOUGE_LOG_DENSITY] + compression;
    const kernel_trial dt = {
        .volume = de.volume,
        .strain_energy = step_dot(e->gradient, de.deviator),
        .curvature_energy = step_dot(e->gradient + 9, de.deviator + 9),
        .determinant = step_determinant_derive(e->gradient, de.gradient),
        .stiffening = m->n * k->trial.stiffening * log_density,
        .phi = d_old[GOUGE_PHI] * solution->growth + k->trial.phi * compression,
        .breakage = d_old[GOUGE_BREAKAGE],
        .old_volume = step_trace(d_old),
        .old_chi = d_old[GOUGE_CHI],
    };
    kernel_state d;
    kernel_derive(m, k, &dt, &d);
    const kernel_state *s = &k->state;
    for (int i = 0; i < 9; i++) {
        const double diagonal = i % 4 == 0;
        d_next[i] = d.x * e->deviator[i] + s->x * de.deviator[i] + diagonal / 3 * d.volume;
        d_next[9 + i] =
            d.z * e->deviator[9 + i] + s->z * de.deviator[9 + i] + diagonal / 3 * de.twist;
        d_next[GOUGE_TAU + i] = d.strain_scale * e->gradient[i] + s->strain_scale * de.gradient[i] +
                                diagonal * d.pressure;
        d_next[GOUGE_TAU + 9 + i] =
            d.curvature_scale * e->gradient[9 + i] + s->curvature_scale * de.gradient[9 + i];
    }
    d_next[GOUGE_LOG_DENSITY] = log_density;
    d_next[GOUGE_PHI] = d.phi;
    d_next[GOUGE_BREAKAGE] = d.breakage;
    d_next[GOUGE_CHI] = d.chi;
}

/* One where a step may be extrapolated from its whole and its halves, and zero where that could
 * carry it across the critical state. Dilation only nears F = 0; just past it breakage runs away.
 */
LANE_INLINE lane step_extrapolation(lane fine_side, lane coarse_side) {
    const lane_mask crosses = lane_below(fine_side, 1e-6) &
                              lane_above(fine_side + lane_abs(fine_side - coarse_side), -1e-6);
    return lane_keep(lane_not(crosses), lane_of(1));
}

/* The relative difference between two states: the error of a step, when one of them took it whole
 * and the other in halves. `floor` is the least elastic strain that counts as a scale. */
LANE_INLINE lane step_difference(const gouge_model *m, const lane *first, const lane *second,
                                 lane floor) {
    lane change = lane_of(0), size = floor * floor + KERNEL_TINY;
    for (int i = 0; i < GOUGE_COMPONENTS; i++) {
        const lane d = (first[i] - second[i]) * (i < 9 ? 1 : m->given.d_max);
        const lane value = first[i] * (i < 9 ? 1 : m->given.d_max);
        change += d * d;
        size += value * value;
    }
    const lane breakage = lane_abs(first[GOUGE_BREAKAGE] - second[GOUGE_BREAKAGE]) /
                          (lane_min(first[GOUGE_BREAKAGE] + 0.01, 1.01 - first[GOUGE_BREAKAGE]));
    return lane_sqrt(change / size) + breakage + lane_abs(first[GOUGE_CHI] - second[GOUGE_CHI]);
}

#endif
