/* The rate law, with Dieterich's ageing written for a rate of strain. These equations are ours. A
 * point flows where sqrt(1 + y) reaches
 *     eta = 1 + a ln(1 + r/r_0) + b ln(Theta),  dTheta/dt = (r_0 - (r + r_0) Theta)/gamma_c.
 * Backward Euler makes the age Theta explicit in the rate r, so it adds no unknown. */
#ifndef GOUGE_MATERIAL_AGEING_H
#define GOUGE_MATERIAL_AGEING_H

#include "material/quantities.h"

/* Below this eta the law has left the point no strength to speak of. */
#define AGEING_LEAST_STRENGTH 0.1
/* r_0 dt/gamma_c of a step that is infinitely slow, and so heals all. */
#define AGEING_FOREVER 1e30

/* Gives a step its duration, s, and the age at its start. Zero stands for an infinitely slow one.
 */
LANE_INLINE void ageing_set_time(const gouge_model *m, lane seconds, lane age, kernel_trial *t) {
    const lane_mask finite = lane_above(seconds, 0);
    t->timed = m->given.rate_sensitivity > 0;
    t->ages = t->timed && m->ages;
    if (t->timed)
        t->pace = lane_keep(finite, 1 / (m->given.reference_rate * seconds));
    if (!t->ages)
        return;
    t->age = age;
    t->healing = lane_select(finite, m->given.reference_rate / m->given.ageing_strain * seconds,
                             lane_of(AGEING_FOREVER));
}

/* Theta = (Theta_old + A)/(1 + A (1 + r/r_0)), with A the step's `healing`. */
LANE_INLINE lane ageing_memory(const kernel_trial *t, lane rate) {
    return 1 / (1 + t->healing * (1 + rate));
}
LANE_INLINE lane ageing_age(const kernel_trial *t, lane rate) {
    return (t->age + t->healing) * ageing_memory(t, rate);
}

/* eta of a point that does not flow. */
LANE_INLINE lane ageing_at_rest(const gouge_model *m, const kernel_trial *t) {
    if (!t->ages)
        return lane_of(1);
    return 1 + m->given.ageing_sensitivity * lane_log(ageing_age(t, lane_of(0)));
}

/* eta of an iterate that flows at r = 2 (dlambda/dt) sqrt(1 + y)/Y. */
LANE_INLINE void ageing_flow(const gouge_model *m, const kernel_trial *t, kernel_point *v) {
    v->rate_by_g =
        t->pace * v->yield * v->strength * v->over_f * (1 / (3 * m->given.shear_modulus));
    v->rate = v->rate_by_g * v->relaxation;
    v->over_rate = 1 / (1 + v->rate);
    v->allowed = 1 + m->given.rate_sensitivity * lane_log(1 + v->rate);
    v->sensitivity = lane_of(m->given.rate_sensitivity);
    if (!t->ages)
        return;
    v->allowed += m->given.ageing_sensitivity * lane_log(ageing_age(t, v->rate));
    v->sensitivity -= m->given.ageing_sensitivity * (1 - ageing_memory(t, v->rate));
}

/* Of eta and of Theta, given the derivative of r/r_0. */
LANE_INLINE lane ageing_flow_derive(const gouge_model *m, const kernel_trial *t,
                                    const kernel_point *v, const kernel_trial *dt, lane rate) {
    lane allowed = v->sensitivity * v->over_rate * rate;
    if (t->ages && dt->ages)
        allowed += m->given.ageing_sensitivity * dt->age / (t->age + t->healing);
    return allowed;
}
LANE_INLINE lane ageing_age_derive(const kernel_trial *t, const kernel_state *s, lane own_rate,
                                   const kernel_trial *dt, lane rate) {
    return (dt->age - s->age * t->healing * rate) * ageing_memory(t, own_rate);
}

#endif
