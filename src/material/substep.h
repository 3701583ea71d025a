/* A substep with its error. It is taken whole and in two halves. Their difference is its error, and
 * Richardson extrapolation makes it second order (Hairer, Norsett and Wanner 1993, section II.4).
 * The stress update and the point test both step so, and differ only in what a backward Euler step
 * prescribes. */
#ifndef GOUGE_MATERIAL_SUBSTEP_H
#define GOUGE_MATERIAL_SUBSTEP_H

#include "material/inside/step.h"

/* The least elastic strain that counts as a scale for the error, over the volume strain. */
#define SUBSTEP_FLOOR 0.1
/* Near a limit of the model, steps can be so short that they pass within the solvers' tolerances,
 * and go on without end. A plastic step below this share of the elastic strain has stalled. */
#define SUBSTEP_CRAWL 1e-9

typedef enum { SUBSTEP_FIRST_HALF, SUBSTEP_SECOND_HALF, SUBSTEP_WHOLE, SUBSTEP_PARTS } substep_part;

/* The end of one backward Euler step. */
typedef struct {
    const lane *state;
    lane F;
    lane cause;  /* a gouge_cause; zero for success */
    lane unseen; /* any error that the difference will not show */
} substep_leg;
typedef substep_leg substep_euler(void *context, substep_part part);

/* If every lane fails, the state is that of the start. */
typedef struct {
    lane state[GOUGE_STATE_SIZE];
    lane error, cause;
    lane extrapolation; /* the share of (halves - whole) that was added */
} substep;

/* One where a step may be extrapolated from its whole and its halves, and zero where that could
 * carry it across the critical state. Dilation only nears F = 0; past it breakage runs away. */
LANE_INLINE lane substep_extrapolation(const gouge_model *m, lane fine_F, lane coarse_F) {
    if (m->zeta == 0)
        return lane_of(1);
    const lane_mask crosses =
        lane_below(fine_F, 1e-6) & lane_above(fine_F + lane_abs(fine_F - coarse_F), -1e-6);
    return lane_keep(lane_not(crosses), lane_of(1));
}

/* The relative difference between two states: the error of a step, when one of them took it whole
 * and the other in halves. */
LANE_INLINE lane substep_difference(const gouge_model *m, const lane *first, const lane *second,
                                    lane floor) {
    lane change = lane_of(0), size = floor * floor + KERNEL_TINY;
    for (int i = 0; i < GOUGE_COMPONENTS; i++) {
        const lane d = (first[i] - second[i]) * (i < 9 ? 1 : m->given.d_max);
        const lane value = first[i] * (i < 9 ? 1 : m->given.d_max);
        change += d * d;
        size += value * value;
    }
    lane sum = lane_sqrt(change / size);
    /* B counts against its distance from the nearer end of its range. */
    GOUGE_EACH_VARIABLE(m, v, 0) {
        const lane value = first[gouge_state_entry(m, v)];
        sum +=
            gouge_variable_error(m, v, value, lane_abs(value - second[gouge_state_entry(m, v)])) /
            (v == VARIABLE_BREAKAGE ? lane_min(value + 0.01, 1.01 - value) : lane_of(1));
    }
    return sum;
}

LANE_INLINE lane substep_extrapolate(const substep *s, lane fine, lane coarse) {
    return fine + s->extrapolation * (fine - coarse);
}

LANE_INLINE void substep_take(const gouge_model *m, const lane *start, substep_euler *euler,
                              void *context, substep *s) {
    substep_leg legs[SUBSTEP_PARTS];
    s->cause = s->error = s->extrapolation = lane_of(0);
    for (int part = 0; part < SUBSTEP_PARTS; part++) {
        legs[part] = euler(context, (substep_part)part);
        s->cause = lane_select(lane_above(s->cause, 0), s->cause, legs[part].cause);
        if (lane_all(lane_above(s->cause, 0))) {
            memcpy(s->state, start, sizeof s->state);
            return;
        }
    }
    const substep_leg *fine = &legs[SUBSTEP_SECOND_HALF], *coarse = &legs[SUBSTEP_WHOLE];
    s->error = substep_difference(m, fine->state, coarse->state,
                                  SUBSTEP_FLOOR * lane_abs(strain_trace(STRAIN_ALL, start, 0))) +
               fine->unseen;
    s->extrapolation = substep_extrapolation(m, fine->F, coarse->F);
    for (int i = 0; i < GOUGE_ADDED; i++)
        s->state[i] = substep_extrapolate(s, fine->state[i], coarse->state[i]);
    lanes_fill(s->state + GOUGE_ADDED, GOUGE_MOST_ADDED, 0);
    GOUGE_EACH_VARIABLE(m, v, GOUGE_FIRST_ADDED) {
        const int i = gouge_state_entry(m, v);
        s->state[i] = substep_extrapolate(s, fine->state[i], coarse->state[i]);
    }
    s->state[GOUGE_BREAKAGE] = lane_max(start[GOUGE_BREAKAGE], s->state[GOUGE_BREAKAGE]);
    GOUGE_EACH_VARIABLE(m, v, VARIABLE_BREAKAGE)
        s->state[gouge_state_entry(m, v)] = step_bounded(m, v, s->state[gouge_state_entry(m, v)]);
    s->state[GOUGE_DISSIPATION] =
        lane_max(lane_min(start[GOUGE_DISSIPATION], fine->state[GOUGE_DISSIPATION]),
                 s->state[GOUGE_DISSIPATION]);
}

/* One backward Euler step of a whole state, for a caller that controls some of its stresses. */
typedef struct {
    step_solution inside;
    lane seconds; /* zero for an infinitely slow step */
    lane size;    /* of the load */
    /* For a unit of load. It brings a guess, and leaves with the step's own. */
    lane trend[GOUGE_TREND];
    lane cause, F;
    lane yield;     /* sqrt(1 + y) over what the rate allows */
    lane stability; /* above zero if it is stable with all strains prescribed */
    lane_mask plastic, zero_pressure;
    double viscosity; /* overstress for a unit of relaxation */
    gouge_response response;
} substep_trial;
_Static_assert((int)KERNEL_UNKNOWNS <= GOUGE_TREND, "a trend holds all unknowns");

LANE_INLINE void substep_try(const gouge_model *m, const lane *old, const lane *increment,
                             substep_trial *a, lane *next) {
    const kernel_solution *k = &a->inside.kernel;
    const kernel_unknowns start = step_at_rest(old);
    kernel_conditions how =
        step_conditions(m, lane_of(1 / m->given.critical_breakage_energy), a->seconds);
    kernel_unknowns guess;
    how.viscosity = a->viscosity;
    how.response = a->response;
    KERNEL_EACH_UNKNOWN(i)
        KERNEL_AT(&guess, i) = KERNEL_AT(&start, i) + a->size * a->trend[i];
    step_solve(m, &how, old, increment, &guess, &a->inside, next);
    KERNEL_EACH_UNKNOWN(i)
        a->trend[i] = (KERNEL_AT(&k->unknowns, i) - KERNEL_AT(&start, i)) / a->size;
    a->cause = k->cause;
    a->yield = k->point.yield / k->allowed;
    a->F = k->point.F;
    a->stability = -k->determinant;
    a->plastic = k->point.plastic;
    a->zero_pressure = a->plastic & kernel_at_zero_pressure(m, k->state.volume, a->F);
}

/* Its tangent, applied to a change of the increment. */
LANE_INLINE void substep_tangent(const gouge_model *m, const substep_trial *a, const lane *strain,
                                 lane *stress) {
    lane fixed[STEP_DERIVED] = {0};
    step_derive(m, &a->inside, fixed, strain, fixed);
    memcpy(stress, fixed + GOUGE_TAU, GOUGE_COMPONENTS * sizeof *stress);
}

#endif
