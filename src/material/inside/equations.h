/* The equations of both models, written once, on invariants and in vector lanes. derive.py makes
 * their derivatives, so run `make derivatives` after a change.
 *
 * With G_c, H and H_c derived from G, backward Euler is a radial return: the deviatoric elastic
 * strain is its trial value times x = 1/(1 + a g), and the curvature times z = 1/(1 + g), where
 * g = 6 G f dlambda / Y^2. Taking g as the unknown in place of dlambda makes every other quantity
 * explicit in (g, elastic volume strain, B). */
#ifndef GOUGE_MATERIAL_INSIDE_EQUATIONS_H
#define GOUGE_MATERIAL_INSIDE_EQUATIONS_H

#include "material/inside/peak.h"
#include "material/inside/rate.h"

/* f = (rho/rho_ref)^n */
LANE_INLINE lane kernel_stiffening(const gouge_model *m, lane log_density) {
    return lane_exp(m->n * log_density);
}

/* What breakage leaves of a modulus. */
LANE_INLINE lane kernel_weakening(double theta, lane breakage) {
    return 1 - theta * breakage;
}

LANE_INLINE void kernel_elasticity(const gouge_model *m, const kernel_trial *t,
                                   const kernel_unknowns *u, kernel_point *v, kernel_results *s) {
    const lane f = t->stiffening, a = kernel_weakening(m->theta_gamma, u->breakage),
               b = kernel_weakening(m->theta_kappa, u->breakage);
    s->volume = u->volume;
    s->breakage = u->breakage;
    s->x = 1 / (1 + a * u->relaxation);
    s->z = 1 / (1 + u->relaxation);
    const lane strain_energy = s->x * s->x * t->strain_energy,
               curvature_energy = s->z * s->z * t->curvature_energy,
               elastic_energy = 0.5 * m->given.bulk_modulus * u->volume * u->volume + strain_energy;
    v->a = a;
    v->stiffness = f * a;
    /* U = f (a W_gamma + b W_kappa),  E_B = -dU/dB,  p^t = (n - 1) U */
    s->energy = f * (a * elastic_energy + b * curvature_energy);
    v->breakage_energy = f * (m->theta_gamma * elastic_energy + m->theta_kappa * curvature_energy);
    v->p = v->stiffness * (m->given.bulk_modulus * u->volume);
    s->pressure = v->p + (m->porous ? m->n - 1 : 0) * s->energy;
    s->strain_scale = v->stiffness * s->x;
    s->curvature_scale = f * b * s->z;
    v->distortion = a * a * strain_energy + b * curvature_energy;
    v->q2 = 6 * m->given.shear_modulus * v->distortion * (f * f);
}

/* d(ln phi) = d(eps_v) - chi d(eps_v^e). The trapezoidal rule, with its exponential expanded to
 * second order, is linear in the new chi. */
LANE_INLINE void kernel_packing(const gouge_model *m, const kernel_trial *t, kernel_point *v,
                                kernel_results *s) {
    gouge_packing(&m->given, s->breakage, &v->loosest, &v->densest);
    const lane change = s->volume - t->old_volume, squeeze = t->chi * change;
    const lane span = v->loosest - v->densest;
    v->chi_divisor = 1 / (span + 0.5 * t->phi * change);
    s->chi = (t->phi * (1 - 0.5 * squeeze * (1 - squeeze)) - 1 + v->loosest) * v->chi_divisor;
    s->phi = 1 - v->loosest + s->chi * span;
}

/* M_0 = 3 sin(friction) / (sqrt(3) cos(beta) - sin(beta) sin(friction)),
 * sin(3 beta) = 27/2 det(s)/q^3. */
LANE_INLINE lane kernel_lode(const gouge_model *m, const kernel_trial *t, kernel_point *v,
                             const kernel_results *s) {
    const lane q2 = 6 * m->given.shear_modulus * v->distortion, floor = KERNEL_ISOTROPIC * v->p;
    const lane unit = v->a * s->x * lane_sqrt(1 / (q2 + KERNEL_TINY));
    const lane raw =
        lane_keep(lane_less(floor * floor + KERNEL_TINY, q2), 13.5 * unit * unit * unit) *
        t->determinant;
    v->sin_3beta = lane_select(lane_below(lane_abs(raw), 1 - KERNEL_CORNER), raw,
                               lane_select(lane_below(raw, 0), lane_of(-1), lane_of(1)));
    const lane cosine = lane_cos_third(lane_sqrt((1 - v->sin_3beta) * (1 + v->sin_3beta))),
               sine = v->sin_3beta / (4 * cosine * cosine - 1);
    return 3 * m->sin_friction / (1.7320508075688772 * cosine - sine * m->sin_friction);
}

/* y = F^2 + (q/Y)^2 - 1,  F = sqrt(E_B/E_c) (1 - B) - zeta chi,  Y = M p^e + phi (1 - B) c,
 * M = M_0 (1 + zeta min(F, 0)) */
LANE_INLINE void kernel_yield(const gouge_model *m, const kernel_conditions *c,
                              const kernel_trial *t, const kernel_unknowns *u, kernel_point *v,
                              kernel_results *s) {
    lane critical = lane_of(m->given.critical_state_slope);
    s->phi = t->phi;
    if (m->porous) {
        kernel_packing(m, t, v, s);
        critical = kernel_lode(m, t, v, s);
    }
    v->root = lane_sqrt(v->breakage_energy * c->over_energy);
    v->F = v->root * (1 - s->breakage) - m->zeta * s->chi;
    v->slope = critical * (1 + m->zeta * lane_min(v->F, lane_of(0)));
    v->plain =
        lane_max(lane_of(KERNEL_TINY), v->slope * v->p + s->phi * (1 - s->breakage) * m->cohesion);
    v->strength = v->plain;
    if (c->peaks) {
        s->shear = peak_shear(m, t, u, v, s);
        v->strength = peak_strength(m, c, critical, v, s);
    }
    v->over_strength = 1 / v->strength;
    v->ratio2 = v->q2 * v->over_strength * v->over_strength;
    v->yield = lane_sqrt(v->F * v->F + v->ratio2);
}

/* The flow rules and the residuals of backward Euler. The yield condition is taken as
 * 1 - allowed/yield, which is linear in g where shear dominates. */
LANE_INLINE void kernel_flow(const gouge_model *m, const kernel_conditions *c,
                             const kernel_trial *t, const kernel_unknowns *u, kernel_point *v,
                             kernel_results *s) {
    lane cos2 = lane_of(m->cos2_coupling);
    if (m->porous) {
        /* omega = pi/2 (1 - chi H(F)) */
        const lane angle = GOUGE_PI / 2 * lane_max(lane_of(m->least_coupling_chi), s->chi),
                   cosine = lane_keep(lane_not(lane_below(v->F, KERNEL_CRITICAL)), lane_sin(angle));
        cos2 = cosine * cosine;
    }
    const double least = KERNEL_LEAST_PRESSURE * m->cohesion + KERNEL_TINY;
    v->over_p = 1 / lane_max(lane_of(least), v->p);
    const lane fade =
        lane_select(lane_below(v->p, least) & lane_above(v->F, 0), v->p * (1 / least), lane_of(1));
    v->multiplier =
        u->relaxation * v->strength * v->strength / t->stiffening / (6 * m->given.shear_modulus);
    const lane drive = 2 * v->F * (1 - s->breakage);
    /* d(eps_v^p) = dlambda 2F (1 - B) sqrt(E_B/E_c) sin^2(omega) / p^e */
    v->volume_flow = drive * v->root * (1 - cos2) * v->over_p * fade;
    if (c->peaks)
        v->volume_flow -= peak_dilation(m, t, v, s);
    /* dB = dlambda 2<F> (1 - B) cos^2(omega) / sqrt(E_B E_c) */
    v->breakage_flow = drive * cos2 * c->over_energy / (v->root + KERNEL_TINY);
    const lane breakage = t->breakage + v->multiplier * v->breakage_flow;
    s->residual.relaxation =
        1 - v->allowed / (v->yield + KERNEL_TINY) - c->viscosity * u->relaxation;
    s->residual.volume = u->volume - t->volume + v->multiplier * v->volume_flow;
    s->residual.breakage = u->breakage - lane_min(breakage, lane_of(m->most_breakage));
    v->breakage_flow = lane_keep(lane_below(breakage, m->most_breakage), v->breakage_flow);
}

/* q d(gamma_s^p), p^e d(eps_v^p) and E_B dB, from the two ends of the step. */
LANE_INLINE void kernel_dissipate(const kernel_trial *t, const kernel_point *v, kernel_results *s) {
    s->friction = 2 * (s->strain_scale * (1 - s->x) * t->strain_energy +
                       s->curvature_scale * (1 - s->z) * t->curvature_energy);
    s->compaction = v->p * (t->volume - s->volume);
    s->crushing = v->breakage_energy * (s->breakage - t->breakage);
}

/* A member of `v` or `s` that is set in a branch is zero where that is not taken. */
LANE_INLINE void kernel_equations(const gouge_model *m, const kernel_conditions *c,
                                  const kernel_trial *t, const kernel_unknowns *u, kernel_point *v,
                                  kernel_results *s) {
    kernel_elasticity(m, t, u, v, s);
    kernel_yield(m, c, t, u, v, s);
    rate_allow(m, c, t, u, v, s);
    v->plastic =
        c->response == GOUGE_FLOWING ? lane_not(LANE_NONE)
        : c->response == GOUGE_STAY_ELASTIC
            ? LANE_NONE
            : lane_less(v->allowed + KERNEL_ON_SURFACE, v->yield) | lane_above(u->relaxation, 0);
    if (lane_any(v->plastic)) {
        kernel_flow(m, c, t, u, v, s);
        kernel_dissipate(t, v, s);
    }
    if (c->coupled) {
        s->fineness = gouge_fineness(m, s->breakage);
        s->log_permeability = lane_log(gouge_permeability_of(m, 1 - s->phi, 1 / s->fineness));
    }
}

#endif
