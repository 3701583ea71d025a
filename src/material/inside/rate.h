/* What depends on the plastic rate r = 2 (dlambda/dt) sqrt(1 + y)/Y. These equations are ours. A
 * point flows where sqrt(1 + y) reaches
 *     eta = 1 + a ln(1 + r/r_0) + b ln(Theta) + <r/(2 (r-bar + r_w)) - 1>^2.
 * The first two logarithms are the rate law, with Dieterich's ageing written for a rate of strain:
 *     dTheta/dt = (r_0 - (r + r_0) Theta)/gamma_c.
 * Backward Euler makes the age Theta explicit in r, so it adds no unknown. The last term keeps a
 * slip zone from thinning below a grain. */
#ifndef GOUGE_MATERIAL_INSIDE_RATE_H
#define GOUGE_MATERIAL_INSIDE_RATE_H

#include "material/inside/quantities.h"

/* Below this eta the law has left the point no strength to speak of. */
#define RATE_LEAST_STRENGTH 0.1
/* r_0 dt/gamma_c of a step that is infinitely slow, and so heals all. */
#define RATE_FOREVER 1e30

/* Theta = (Theta_old + A)/(1 + A (1 + r/r_0)),  A = r_0 dt/gamma_c, with `speed` for 1 + r/r_0. */
LANE_INLINE lane rate_age(const gouge_model *m, const kernel_conditions *c, const kernel_trial *t,
                          lane speed) {
    const lane healing = lane_select(lane_above(c->seconds, 0),
                                     m->given.reference_rate / m->given.ageing_strain * c->seconds,
                                     lane_of(RATE_FOREVER));
    return (t->age + healing) / (1 + healing * speed);
}

LANE_INLINE lane rate_excess(const kernel_trial *t, lane rate) {
    return rate / (GOUGE_LIMIT_RATIO * t->neighbourhood) - 1;
}

LANE_INLINE void rate_allow(const gouge_model *m, const kernel_conditions *c, const kernel_trial *t,
                            const kernel_unknowns *u, kernel_point *v, kernel_results *s) {
    v->rate_by_g = lane_keep(lane_above(c->seconds, 0), 1 / c->seconds) * v->yield * v->strength /
                   t->stiffening / (3 * m->given.shear_modulus);
    v->allowed = lane_of(1);
    if (c->timed) {
        const lane speed =
            (1 + v->rate_by_g * u->relaxation / m->given.reference_rate) * (1 + t->speeding);
        v->allowed += m->given.rate_sensitivity * lane_log(speed);
        if (c->ages) {
            s->age = rate_age(m, c, t, speed);
            v->allowed += m->given.ageing_sensitivity * lane_log(s->age);
        }
    }
    if (c->limited) {
        s->rate = v->rate_by_g * u->relaxation;
        const lane excess = lane_max(rate_excess(t, s->rate), lane_of(0));
        v->allowed += excess * excess;
    }
}

#endif
