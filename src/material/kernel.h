/* The return to the yield surface: Newton's method on the equations, and the sensitivity of its
 * solution. Each lane's result is independent of the other lanes. */
#ifndef GOUGE_MATERIAL_KERNEL_H
#define GOUGE_MATERIAL_KERNEL_H

#include "material/cause.h"
#include "material/equations.h"
#include "material/state.h"

/* The last correction is applied to first order, so the error is the square of this. */
#define KERNEL_TOLERANCE 1e-7
/* That fails across the kink at F = 0, so it must also be below this share of |F|, or of the least
 * F that breaks grains. */
#define KERNEL_KINK_SHARE 0.1
#define KERNEL_ON_SURFACE 1e-12
#define KERNEL_ZERO_VOLUME 1e-15
/* A sheared, cohesive state at p^e = 0 is in tension once p^e falls below zero by this share of q,
 * or once it opens by this share of its plastic shear. */
#define KERNEL_TENSION 1e-2
/* Up to this relative change of the rate, a series serves for its logarithm. */
#define KERNEL_SMALL_RATE_CHANGE 0.05
enum { KERNEL_MOST_ITERATIONS = 25 };

typedef struct {
    kernel_trial trial;
    kernel_point point; /* the last iterate */
    kernel_state state; /* the solution */
    lane least_volume;  /* an elastic volume strain below this is tension */
    lane relaxation;    /* its g */
    lane allowed;       /* its sqrt(1 + y) by the rate law */
    lane dissipation;   /* over the step, MPa */
    lane inverse[3][3]; /* of the Jacobian */
    lane determinant;   /* of the Jacobian; negative while strain control is stable */
    lane_mask plastic;
    lane cause; /* a gouge_cause; zero for success */
} kernel_solution;

LANE_INLINE void kernel_factor(const gouge_model *m, kernel_solution *k) {
    const lane zero = lane_of(0), one = lane_of(1);
    const kernel_trial fixed = {0};
    lane j[3][3]; /* j[unknown][residual] */
    kernel_residual_derive(m, &k->trial, &k->point, &fixed, &(kernel_unknowns){one, zero, zero},
                           j[0]);
    kernel_residual_derive(m, &k->trial, &k->point, &fixed, &(kernel_unknowns){zero, one, zero},
                           j[1]);
    kernel_residual_derive(m, &k->trial, &k->point, &fixed, &(kernel_unknowns){zero, zero, one},
                           j[2]);
    lane cofactor[3][3];
    for (int u = 0; u < 3; u++)
        for (int r = 0; r < 3; r++)
            cofactor[u][r] = j[(u + 1) % 3][(r + 1) % 3] * j[(u + 2) % 3][(r + 2) % 3] -
                             j[(u + 1) % 3][(r + 2) % 3] * j[(u + 2) % 3][(r + 1) % 3];
    k->determinant = j[0][0] * cofactor[0][0] + j[0][1] * cofactor[0][1] + j[0][2] * cofactor[0][2];
    const lane scale = 1 / k->determinant;
    for (int u = 0; u < 3; u++)
        for (int r = 0; r < 3; r++)
            k->inverse[u][r] = cofactor[u][r] * scale;
}

/* The change of the unknowns that cancels a residual; zero in elastic lanes. */
LANE_INLINE kernel_unknowns kernel_correct(const kernel_solution *k, const lane r[3]) {
    lane change[3];
    for (int u = 0; u < 3; u++)
        change[u] = lane_keep(k->plastic, -(k->inverse[u][0] * r[0] + k->inverse[u][1] * r[1] +
                                            k->inverse[u][2] * r[2]));
    return (kernel_unknowns){change[0], change[1], change[2]};
}

/* The tangent of the rate law's logarithm is far from it: Newton's step would creep up from g = 0,
 * and overshoot to below zero from above. This step keeps the logarithm whole, and all else linear.
 * With u the relative change of 1 + r/r_0 in Newton's step and w the logarithm's share of the
 * slope, the true change e^s - 1 obeys (1 - w)(e^s - 1) + w s = u. */
LANE_INLINE kernel_unknowns kernel_follow_rate(kernel_solution *k, const kernel_unknowns *newton,
                                               lane residual[3]) {
    kernel_point *v = &k->point;
    const lane per_g = v->rate_by_g * v->over_rate, weight = v->sensitivity * v->over_yield;
    const lane share = -k->inverse[0][0] * weight * per_g;
    const lane u = lane_keep(lane_above(share, 0), newton->relaxation * per_g);
    const lane w = lane_min(lane_max(share, lane_of(1e-12)), lane_of(1 - 1e-12));
    const lane_mask far = lane_above(lane_abs(u), KERNEL_SMALL_RATE_CHANGE);
    lane change = u + 0.5 * w * u * u, remainder = change * change * (change * (1.0 / 3) - 0.5);
    if (lane_any(far)) {
        /* The function is convex, and each start lies above the root. */
        lane s = lane_min(u, lane_select(lane_above(u, 0), lane_log(1 + lane_abs(u) / (1 - w)),
                                         (u + 1 - w) / w)),
             growth;
        for (int i = 0; i < 3; i++) {
            growth = lane_exp(lane_max(s, lane_of(-100)));
            const lane step = (u - (1 - w) * (growth - 1) - w * s) / ((1 - w) * growth + w);
            s += step;
            growth *= 1 + step;
        }
        change = lane_select(far, growth - 1, change);
        remainder = lane_select(far, s - change, remainder);
    }
    residual[0] -= weight * remainder;
    k->allowed += v->sensitivity * (change + remainder);
    return kernel_correct(k, residual);
}

/* Takes as much of the Newton step as keeps p^e positive and B below its limit. Where g would turn
 * negative, the lane returns to its trial state, to be tested for unloading. */
LANE_INLINE void kernel_advance(const gouge_model *m, const kernel_solution *k, lane_mask moving,
                                const kernel_unknowns *du, kernel_unknowns *u) {
    const kernel_trial *t = &k->trial;
    const double slack = KERNEL_LEAST_PRESSURE * m->cohesion / m->given.bulk_modulus + KERNEL_TINY;
    const lane excess = lane_max(-du->volume / (0.7 * lane_abs(u->volume) + slack),
                                 du->breakage / (0.5 * (m->breakage_limit - u->breakage)));
    const lane length = 1 / lane_max(excess, lane_of(1));
    const lane relaxation = u->relaxation + length * du->relaxation;
    const lane_mask forward = moving & lane_above(relaxation, 0);
    const lane_mask back = moving & lane_not(forward);
    const lane_mask to_trial = back & lane_less(k->least_volume + KERNEL_ZERO_VOLUME, t->volume);
    u->relaxation =
        lane_select(forward, relaxation, lane_select(back, 0.2 * u->relaxation, u->relaxation));
    u->relaxation = lane_keep(lane_not(to_trial), u->relaxation);
    u->volume = lane_select(forward, u->volume + length * du->volume,
                            lane_select(to_trial, t->volume, u->volume));
    u->breakage = lane_select(forward, lane_max(t->breakage, u->breakage + length * du->breakage),
                              lane_select(to_trial, t->breakage, u->breakage));
}

/* A guess with g > 0 starts the lane as plastic. Any other starts at the trial state, unless that
 * is in tension, which only dilation could relieve. */
LANE_INLINE kernel_unknowns kernel_start(const gouge_model *m, const kernel_solution *k,
                                         const kernel_unknowns *guess) {
    const kernel_trial *t = &k->trial;
    const lane_mask warm = lane_above(guess->relaxation, 0) &
                           lane_less(k->least_volume + KERNEL_ZERO_VOLUME, guess->volume) &
                           lane_below(guess->breakage, m->breakage_limit);
    const lane_mask tense = lane_less(t->volume, k->least_volume) &
                            lane_less(k->least_volume + KERNEL_ZERO_VOLUME, t->old_volume);
    return (kernel_unknowns){
        lane_select(warm, guess->relaxation, lane_keep(tense, lane_of(0.01))),
        lane_select(warm, guess->volume, lane_select(tense, t->old_volume, t->volume)),
        lane_select(warm, guess->breakage, t->breakage)};
}

/* r/r_0 of the solution. */
LANE_INLINE lane kernel_final_rate(const kernel_solution *k) {
    return lane_keep(k->plastic, k->point.rate_by_g * lane_max(k->relaxation, lane_of(0)));
}

LANE_INLINE void kernel_finish(const gouge_model *m, const kernel_unknowns *du, lane_mask solved,
                               kernel_solution *k) {
    const kernel_trial fixed = {0};
    kernel_state d, *s = &k->state;
    *s = k->point.state;
    k->relaxation = k->point.relaxation + du->relaxation;
    k->dissipation = lane_of(0);
    if (lane_any(k->plastic)) {
        kernel_elasticity_derive(m, &k->trial, &k->point, &fixed, du, &d);
        s->pressure += d.pressure;
        s->energy += d.energy;
        s->strain_scale += d.strain_scale;
        s->curvature_scale += d.curvature_scale;
        s->x += d.x;
        s->z += d.z;
        s->volume += d.volume;
        s->breakage = lane_min(lane_of(m->most_breakage),
                               lane_max(k->trial.breakage, s->breakage + d.breakage));
        s->phi += d.phi;
        s->chi += d.chi;
        if (k->trial.peaks)
            s->shear = lane_max(k->trial.shear, s->shear + d.shear);
        const lane multiplier = lane_max(k->relaxation, lane_of(0)) * k->point.strength *
                                k->point.strength * k->point.over_f *
                                (1 / (6 * m->given.shear_modulus));
        k->dissipation = lane_keep(k->plastic, multiplier * kernel_dissipation(&k->point));
    }
    const lane_mask tense =
        lane_less(lane_select(solved, s->volume, k->trial.volume), k->least_volume);
    const lane_mask sound = solved & lane_below(lane_abs(s->pressure), INFINITY) &
                            lane_not(lane_below(k->point.chi_divisor, 0));
    k->cause = lane_keep(lane_not(sound), lane_of(GOUGE_CAUSE_NUMERICAL));
    k->cause = lane_select(sound & lane_above(s->phi, 1), lane_of(GOUGE_CAUSE_PORES), k->cause);
    if (k->trial.ages) {
        s->age = ageing_age(&k->trial, kernel_final_rate(k));
        k->cause = lane_select(sound & lane_below(k->allowed, AGEING_LEAST_STRENGTH),
                               lane_of(GOUGE_CAUSE_STRENGTH_LOST), k->cause);
    }
    k->cause = lane_select(tense, lane_of(GOUGE_CAUSE_TENSION), k->cause);
}

/* Solves for k->trial. `over_energy` is 1/E_c, and `weakness` the share of c_b that is lacking.
 * They may differ between lanes. */
LANE_INLINE void kernel_solve(const gouge_model *m, gouge_response response, lane over_energy,
                              lane weakness, const kernel_unknowns *guess, kernel_solution *k) {
    const kernel_trial *t = &k->trial;
    kernel_point *v = &k->point;
    kernel_unknowns u = {lane_of(0), t->volume, t->breakage}, du = {0};
    const lane deviator = lane_sqrt(6 * m->given.shear_modulus * t->strain_energy);
    k->least_volume = -KERNEL_ZERO_VOLUME - KERNEL_TENSION / m->given.bulk_modulus *
                                                lane_min(lane_of(m->cohesion), deviator);
    const bool returns = response == GOUGE_RETURN || response == GOUGE_RETURN_MIXED;
    if (returns)
        u = kernel_start(m, k, guess);
    v->over_energy = over_energy;
    v->over_f = 1 / t->stiffening;
    if (t->peaks)
        peak_begin(m, t, weakness, &v->peak);
    v->volume_flow = v->multiplier = v->rate_by_g = k->determinant = lane_of(0);
    const lane at_rest = ageing_at_rest(m, t);
    lane_mask solved = LANE_NONE;
    for (int iteration = 0; iteration < KERNEL_MOST_ITERATIONS; iteration++) {
        kernel_elasticity(m, t, &u, v);
        kernel_yield(m, t, v);
        const lane_mask outside = lane_less(at_rest + KERNEL_ON_SURFACE, v->yield);
        k->plastic = LANE_NONE;
        k->allowed = v->allowed = at_rest;
        if (returns)
            k->plastic = outside | lane_above(u.relaxation, 0);
        if (response == GOUGE_FLOWING)
            k->plastic = lane_not(LANE_NONE);
        du = (kernel_unknowns){0};
        solved = lane_not(LANE_NONE);
        if (!lane_any(k->plastic))
            break;
        lane residual[3];
        kernel_flow(m, t, v, residual);
        kernel_factor(m, k);
        if (response == GOUGE_FLOWING)
            break;
        du = kernel_correct(k, residual);
        k->allowed = v->allowed;
        if (t->timed)
            du = kernel_follow_rate(k, &du, residual);
        const lane size = lane_abs(du.relaxation) * v->state.z + lane_abs(du.breakage) +
                          lane_abs(du.volume * t->stiffening * v->over_p) * m->given.bulk_modulus;
        /* A root with g < 0 is unloading, and one with a positive determinant lies on the branch
         * that snaps back. */
        solved =
            lane_not(k->plastic) |
            (lane_less(size, lane_min(lane_of(KERNEL_TOLERANCE + t->slack),
                                      KERNEL_KINK_SHARE * (lane_abs(v->F) + KERNEL_CRITICAL))) &
             lane_below(k->determinant, response == GOUGE_RETURN ? 0 : INFINITY) &
             lane_above(u.relaxation + du.relaxation, 0));
        if (lane_all(solved))
            break;
        kernel_advance(m, k, lane_not(solved), &du, &u);
    }
    kernel_finish(m, &du, solved, k);
}

/* Whether a step at p^e = 0 was made to open by more than a trace of its plastic shear. */
LANE_INLINE lane_mask kernel_pulled_open(const kernel_solution *k) {
    const kernel_point *v = &k->point;
    if (!lane_any(lane_below(k->state.volume, 0)))
        return LANE_NONE;
    const lane shear = 2 * v->multiplier * lane_sqrt(v->ratio2) * v->over_strength;
    return k->plastic & lane_below(k->state.volume, 0) &
           lane_less(KERNEL_TENSION * shear + KERNEL_ZERO_VOLUME,
                     k->trial.old_volume - k->trial.volume);
}

/* The direction in which only the volume strain of the step changes, by one. */
LANE_INLINE kernel_trial kernel_by_volume(const gouge_model *m, const kernel_trial *t) {
    return (kernel_trial){.volume = lane_of(1), .stiffening = m->n * t->stiffening, .phi = t->phi};
}

/* sqrt(1 + y) of the solution, over what its rate and viscosity allow. */
LANE_INLINE lane kernel_static_yield(const kernel_solution *k) {
    return k->point.yield /
           (k->allowed + k->trial.viscosity * k->point.relaxation * k->point.yield);
}

/* The derivative of the solution in one direction of the trial state. */
LANE_INLINE void kernel_derive(const gouge_model *m, const kernel_solution *k,
                               const kernel_trial *dt, kernel_state *d) {
    kernel_unknowns du = {lane_of(0), dt->volume, dt->breakage};
    if (lane_any(k->plastic)) {
        lane d_residual[3];
        kernel_residual_derive(m, &k->trial, &k->point, dt, &du, d_residual);
        const kernel_unknowns plastic = kernel_correct(k, d_residual);
        du.relaxation = plastic.relaxation;
        du.volume += plastic.volume;
        du.breakage += plastic.breakage;
    }
    kernel_elasticity_derive(m, &k->trial, &k->point, dt, &du, d);
    if (!dt->ages)
        return;
    lane unused[3], rate = lane_of(0);
    if (lane_any(k->plastic))
        rate =
            lane_keep(k->plastic, kernel_residual_derive(m, &k->trial, &k->point, dt, &du, unused));
    d->age = ageing_age_derive(&k->trial, &k->state, kernel_final_rate(k), dt, rate);
}

#endif
