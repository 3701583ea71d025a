/* The equations of both models, written once, on invariants and in vector lanes.
 *
 * With G_c, H and H_c derived from G, backward Euler is a radial return: the deviatoric elastic
 * strain is its trial value times x = 1/(1 + a g), and the curvature times z = 1/(1 + g), where
 * g = 6 G f dlambda / Y^2. Taking g as the unknown in place of dlambda makes every other quantity
 * explicit in (g, elastic volume strain, B).
 *
 * Each function that computes values is followed by its directional derivative. */
#ifndef GOUGE_MATERIAL_EQUATIONS_H
#define GOUGE_MATERIAL_EQUATIONS_H

#include "material/ageing.h"
#include "material/peak.h"

/* f = (rho/rho_ref)^n */
LANE_INLINE lane kernel_stiffening(const gouge_model *m, lane log_density) {
    return lane_exp(m->n * log_density);
}

/* What breakage leaves of a modulus. */
LANE_INLINE lane kernel_weakening(double theta, lane breakage) {
    return 1 - theta * breakage;
}

LANE_INLINE void kernel_elasticity(const gouge_model *m, const kernel_trial *t,
                                   const kernel_unknowns *u, kernel_point *v) {
    kernel_state *s = &v->state;
    const lane f = t->stiffening;
    v->relaxation = u->relaxation;
    s->volume = u->volume;
    s->breakage = u->breakage;
    s->a = kernel_weakening(m->theta_gamma, u->breakage);
    s->b = kernel_weakening(m->theta_kappa, u->breakage);
    s->x = 1 / (1 + s->a * u->relaxation);
    s->z = 1 / (1 + u->relaxation);
    v->strain_energy = s->x * s->x * t->strain_energy;
    v->curvature_energy = s->z * s->z * t->curvature_energy;
    v->elastic_energy = 0.5 * m->given.bulk_modulus * u->volume * u->volume + v->strain_energy;
    /* U = f (a W_gamma + b W_kappa),  E_B = -dU/dB,  p^t = (n - 1) U */
    s->energy = f * (s->a * v->elastic_energy + s->b * v->curvature_energy);
    s->breakage_energy =
        f * (m->theta_gamma * v->elastic_energy + m->theta_kappa * v->curvature_energy);
    s->p = f * s->a * m->given.bulk_modulus * u->volume;
    s->pressure = s->p + (m->porous ? m->n - 1 : 0) * s->energy;
    s->strain_scale = f * s->a * s->x;
    s->curvature_scale = f * s->b * s->z;
    s->distortion = s->a * s->a * v->strain_energy + s->b * v->curvature_energy;
    s->shear = s->age = lane_of(0);
    if (t->peaks)
        s->shear = peak_shear(t, v);
    if (!m->porous) {
        s->phi = s->chi = v->loosest = v->densest = v->chi_divisor = lane_of(0);
        return;
    }
    /* d(ln phi) = d(eps_v) - chi d(eps_v^e). The trapezoidal rule, with its exponential
     * expanded to second order, is linear in the new chi. */
    gouge_packing(&m->given, u->breakage, &v->loosest, &v->densest);
    const lane change = u->volume - t->old_volume, squeeze = t->old_chi * change;
    const lane span = v->loosest - v->densest;
    v->chi_divisor = 1 / (span + 0.5 * t->phi * change);
    s->chi = (t->phi * (1 - 0.5 * squeeze * (1 - squeeze)) - 1 + v->loosest) * v->chi_divisor;
    s->phi = 1 - v->loosest + s->chi * span;
}

LANE_INLINE void kernel_elasticity_derive(const gouge_model *m, const kernel_trial *t,
                                          const kernel_point *v, const kernel_trial *dt,
                                          const kernel_unknowns *du, kernel_state *d) {
    const kernel_state *s = &v->state;
    const lane f = t->stiffening, df = dt->stiffening;
    const double bulk = m->given.bulk_modulus;
    d->volume = du->volume;
    d->breakage = du->breakage;
    d->a = -m->theta_gamma * du->breakage;
    d->b = -m->theta_kappa * du->breakage;
    d->x = -s->x * s->x * (d->a * v->relaxation + s->a * du->relaxation);
    d->z = -s->z * s->z * du->relaxation;
    const lane strain = s->x * (2 * d->x * t->strain_energy + s->x * dt->strain_energy);
    const lane curvature = s->z * (2 * d->z * t->curvature_energy + s->z * dt->curvature_energy);
    const lane elastic = bulk * s->volume * du->volume + strain;
    d->energy = df * (s->a * v->elastic_energy + s->b * v->curvature_energy) +
                f * (s->a * elastic + s->b * curvature) - s->breakage_energy * du->breakage;
    d->breakage_energy =
        df * (m->theta_gamma * v->elastic_energy + m->theta_kappa * v->curvature_energy) +
        f * (m->theta_gamma * elastic + m->theta_kappa * curvature);
    const lane stiffness = df * s->a + f * d->a;
    d->p = bulk * (stiffness * s->volume + f * s->a * du->volume);
    d->pressure = d->p + (m->porous ? m->n - 1 : 0) * d->energy;
    d->strain_scale = stiffness * s->x + f * s->a * d->x;
    d->curvature_scale = (df * s->b + f * d->b) * s->z + f * s->b * d->z;
    d->distortion = s->a * (2 * d->a * v->strain_energy + s->a * strain) +
                    d->b * v->curvature_energy + s->b * curvature;
    d->shear = d->age = lane_of(0);
    if (t->peaks)
        d->shear = peak_shear_derive(v, dt, d);
    if (!m->porous) {
        d->phi = d->chi = lane_of(0);
        return;
    }
    const lane closure = -du->breakage * (1 + 1 / (1 - s->breakage));
    const lane loosest = m->given.l_phi * v->loosest * closure;
    const lane span = loosest - m->given.u_phi * v->densest * closure;
    const lane change = s->volume - t->old_volume, d_change = du->volume - dt->old_volume;
    const lane squeeze = t->old_chi * change;
    const lane d_squeeze = dt->old_chi * change + t->old_chi * d_change;
    d->chi = (dt->phi * (1 - 0.5 * squeeze * (1 - squeeze)) + t->phi * (squeeze - 0.5) * d_squeeze +
              loosest - s->chi * (span + 0.5 * (dt->phi * change + t->phi * d_change))) *
             v->chi_divisor;
    d->phi = d->chi * (v->loosest - v->densest) + s->chi * span - loosest;
}

/* M_0 = 3 sin(friction) / (sqrt(3) cos(beta) - sin(beta) sin(friction)),
 * sin(3 beta) = 27/2 det(s)/q^3. */
LANE_INLINE void kernel_lode(const gouge_model *m, const kernel_trial *t, kernel_point *v) {
    const kernel_state *s = &v->state;
    const double six_g = 6 * m->given.shear_modulus, root3 = 1.7320508075688772;
    const lane floor = KERNEL_ISOTROPIC * s->p;
    const lane_mask sheared = lane_less(floor * floor + KERNEL_TINY, six_g * s->distortion);
    const lane unit = s->a * s->x * lane_sqrt(v->over_distortion * (1 / six_g));
    v->lode_scale = lane_keep(sheared, 13.5 * unit * unit * unit);
    const lane raw = v->lode_scale * t->determinant;
    const lane_mask smooth = lane_below(lane_abs(raw), 1 - KERNEL_CORNER);
    v->sin_3beta =
        lane_select(smooth, raw, lane_select(lane_below(raw, 0), lane_of(-1), lane_of(1)));
    const lane cos_3beta = lane_sqrt((1 - v->sin_3beta) * (1 + v->sin_3beta));
    /* cos(beta) is the root of 4c^3 - 3c = cos(3 beta) in [sqrt(3)/2, 1]. A cubic good to 1e-4
     * and two Newton steps give it to rounding error, with no inverse sine. */
    lane c = 0.86609 + cos_3beta * (0.16475 + cos_3beta * (-0.03869 + cos_3beta * 0.00790));
    for (int i = 0; i < 2; i++)
        c = (8 * c * c * c + cos_3beta) / (12 * c * c - 3);
    const lane sine = v->sin_3beta / (4 * c * c - 1);
    const lane inverse = 1 / (root3 * c - sine * m->sin_friction);
    v->slope = 3 * m->sin_friction * inverse;
    v->slope_gradient =
        lane_keep(smooth, v->slope * inverse * (root3 * sine + c * m->sin_friction) /
                              (3 * cos_3beta + KERNEL_TINY));
}

/* M/M_0 = 1 + zeta min(F, 0) */
LANE_INLINE lane kernel_slope_share(const gouge_model *m, const kernel_point *v) {
    return 1 + m->zeta * lane_min(v->F, lane_of(0));
}

/* y = F^2 + (q/Y)^2 - 1,  F = sqrt(E_B/E_c) (1 - B) - zeta chi,  Y = M p^e + phi (1 - B) c */
LANE_INLINE void kernel_yield(const gouge_model *m, const kernel_trial *t, kernel_point *v) {
    const kernel_state *s = &v->state;
    v->root = lane_sqrt(s->breakage_energy * v->over_energy);
    v->F = v->root * (1 - s->breakage) - m->zeta * s->chi;
    v->over_distortion = 1 / (s->distortion + KERNEL_TINY);
    if (m->porous) {
        kernel_lode(m, t, v);
    } else {
        v->slope = lane_of(m->given.critical_state_slope);
        v->slope_gradient = v->lode_scale = v->sin_3beta = lane_of(0);
    }
    const lane slope = v->slope * kernel_slope_share(m, v);
    v->strength =
        lane_max(lane_of(KERNEL_TINY), slope * s->p + s->phi * (1 - s->breakage) * m->cohesion);
    if (t->peaks)
        v->strength = peak_strength(m, v->strength, v);
    v->over_strength = 1 / v->strength;
    const lane scale = t->stiffening * v->over_strength;
    v->ratio2 = 6 * m->given.shear_modulus * s->distortion * scale * scale;
    v->yield = lane_sqrt(v->F * v->F + v->ratio2);
}

/* Whether a yielding state with this elastic volume strain and F has all but lost its p^e. */
LANE_INLINE lane_mask kernel_at_zero_pressure(const gouge_model *m, lane volume, lane F) {
    return lane_below(volume, KERNEL_LEAST_PRESSURE * m->cohesion / m->given.bulk_modulus) &
           lane_above(F, 0);
}

/* The flow rules and the residuals of backward Euler. The yield condition is taken as
 * 1 - allowed/yield, which is linear in g where shear dominates. */
LANE_INLINE void kernel_flow(const gouge_model *m, const kernel_trial *t, kernel_point *v,
                             lane residual[3]) {
    const kernel_state *s = &v->state;
    if (m->porous) {
        /* omega = pi/2 (1 - chi H(F)) */
        const lane angle = (GOUGE_PI / 2) * lane_max(lane_of(m->least_coupling_chi), s->chi);
        const lane cos_omega =
            lane_keep(lane_not(lane_below(v->F, KERNEL_CRITICAL)), lane_sin(angle));
        v->cos2 = cos_omega * cos_omega;
        v->cos2_gradient = GOUGE_PI * cos_omega * lane_cos(angle);
    } else {
        v->cos2 = lane_of(m->cos2_coupling);
        v->cos2_gradient = lane_of(0);
    }
    const double least = KERNEL_LEAST_PRESSURE * m->cohesion + KERNEL_TINY;
    const lane_mask low = lane_below(s->p, least), fading = low & lane_above(v->F, 0);
    v->over_p = 1 / lane_max(lane_of(least), s->p);
    v->fade = lane_select(fading, s->p * v->over_p, lane_of(1));
    v->over_root = 1 / (v->root + KERNEL_TINY);
    v->over_yield = 1 / (v->yield + KERNEL_TINY);
    v->multiplier =
        v->relaxation * v->strength * v->strength * v->over_f * (1 / (6 * m->given.shear_modulus));
    const lane drive = 2 * v->F * (1 - s->breakage);
    /* d(eps_v^p) = dlambda 2F (1 - B) sqrt(E_B/E_c) sin^2(omega) / p^e */
    const lane compaction = drive * v->root * (1 - v->cos2) * v->over_p;
    v->volume_flow = compaction * v->fade;
    if (t->peaks)
        v->volume_flow -= peak_dilation(m, t, v->slope * kernel_slope_share(m, v), v);
    v->volume_flow_by_p = lane_select(low, lane_keep(fading, compaction), -compaction) * v->over_p;
    /* dB = dlambda 2<F> (1 - B) cos^2(omega) / sqrt(E_B E_c) */
    v->breakage_flow = drive * v->cos2 * v->over_root * v->over_energy;
    const lane breakage = t->breakage + v->multiplier * v->breakage_flow;
    v->spent = lane_not(lane_below(breakage, m->most_breakage));
    v->rate = v->rate_by_g = v->over_rate = v->sensitivity = lane_of(0);
    if (t->timed)
        ageing_flow(m, t, v);
    residual[0] = 1 - v->allowed * v->over_yield - t->viscosity * v->relaxation;
    residual[1] = s->volume - t->volume + v->multiplier * v->volume_flow;
    residual[2] = s->breakage - lane_min(lane_of(m->most_breakage), breakage);
    v->breakage_flow = lane_keep(lane_not(v->spent), v->breakage_flow);
}

/* The derivative of the residuals, through kernel_lode, kernel_yield and kernel_flow. Returns that
 * of r/r_0. */
LANE_INLINE lane kernel_residual_derive(const gouge_model *m, const kernel_trial *t,
                                        const kernel_point *v, const kernel_trial *dt,
                                        const kernel_unknowns *du, lane d_residual[3]) {
    const kernel_state *s = &v->state;
    kernel_state d;
    kernel_elasticity_derive(m, t, v, dt, du, &d);
    const double six_g = 6 * m->given.shear_modulus;
    const lane intact = 1 - s->breakage, log_f = dt->stiffening * v->over_f;
    const lane root = 0.5 * d.breakage_energy * v->over_energy * v->over_root;
    const lane dF = root * intact - v->root * d.breakage - m->zeta * d.chi;
    const lane log_ax = d.strain_scale * (1 / s->strain_scale) - log_f;
    const lane sin_3beta = v->lode_scale * dt->determinant +
                           v->sin_3beta * (3 * log_ax - 1.5 * d.distortion * v->over_distortion);
    const lane weakening = kernel_slope_share(m, v);
    const lane slope = v->slope_gradient * sin_3beta * weakening +
                       v->slope * m->zeta * lane_keep(lane_below(v->F, 0), dF);
    lane strength = slope * s->p + v->slope * weakening * d.p +
                    m->cohesion * (d.phi * intact - s->phi * d.breakage),
         dilation = lane_of(0);
    if (t->peaks) {
        const lane friction = v->slope_gradient * sin_3beta * s->p + v->slope * d.p;
        const peak_change of = {slope, strength,
                                peak_strength_derive(&v->peak, strength, d.shear, dF, friction)};
        strength = of.strength;
        dilation = peak_dilation_derive(t, v, v->slope * weakening, dt, &d, &of);
    }
    const lane log_strength = strength * v->over_strength;
    const lane scale = t->stiffening * v->over_strength;
    const lane ratio2 =
        six_g * scale * scale * d.distortion + 2 * v->ratio2 * (log_f - log_strength);
    const lane multiplier = du->relaxation * v->strength * v->strength * v->over_f * (1 / six_g) +
                            v->multiplier * (2 * log_strength - log_f);
    const lane drive = 2 * v->F * intact, d_drive = 2 * (dF * intact - v->F * d.breakage);
    const lane cos2 = v->cos2_gradient * d.chi;
    const lane volume_flow =
        ((d_drive * v->root + drive * root) * (1 - v->cos2) - drive * v->root * cos2) * v->over_p *
            v->fade +
        v->volume_flow_by_p * d.p - dilation;
    const lane breakage_flow =
        ((d_drive * v->cos2 + drive * cos2) * v->over_energy - v->breakage_flow * root) *
        v->over_root;
    const lane log_yield = (v->F * dF + 0.5 * ratio2) * v->over_yield * v->over_yield;
    d_residual[0] = v->allowed * log_yield * v->over_yield - t->viscosity * du->relaxation;
    lane rate = lane_of(0);
    if (t->timed) {
        rate = v->rate_by_g * du->relaxation + v->rate * (log_yield + log_strength - log_f);
        d_residual[0] -= v->over_yield * ageing_flow_derive(m, t, v, dt, rate);
    }
    d_residual[1] =
        d.volume - dt->volume + multiplier * v->volume_flow + v->multiplier * volume_flow;
    d_residual[2] =
        d.breakage - lane_keep(lane_not(v->spent), dt->breakage + multiplier * v->breakage_flow +
                                                       v->multiplier * breakage_flow);
    return rate;
}

/* q d(gamma_s^p) + p^e d(eps_v^p) + E_B dB, per unit dlambda. */
LANE_INLINE lane kernel_dissipation(const kernel_point *v) {
    return 2 * v->ratio2 + v->state.p * v->volume_flow +
           v->state.breakage_energy * v->breakage_flow;
}

/* The same three terms over a whole step, from its two ends, MPa. */
typedef struct {
    lane friction, compaction, breakage;
} kernel_losses;

LANE_INLINE kernel_losses kernel_losses_of(const kernel_trial *t, const kernel_state *s) {
    return (kernel_losses){2 * (s->strain_scale * (1 - s->x) * t->strain_energy +
                                s->curvature_scale * (1 - s->z) * t->curvature_energy),
                           s->p * (t->volume - s->volume),
                           s->breakage_energy * (s->breakage - t->breakage)};
}

/* Of their sum. */
LANE_INLINE lane kernel_losses_derive(const kernel_trial *t, const kernel_state *s,
                                      const kernel_trial *dt, const kernel_state *d) {
    const lane strain = (d->strain_scale * (1 - s->x) - s->strain_scale * d->x) * t->strain_energy +
                        s->strain_scale * (1 - s->x) * dt->strain_energy;
    const lane curvature =
        (d->curvature_scale * (1 - s->z) - s->curvature_scale * d->z) * t->curvature_energy +
        s->curvature_scale * (1 - s->z) * dt->curvature_energy;
    return 2 * (strain + curvature) + d->p * (t->volume - s->volume) +
           s->p * (dt->volume - d->volume) + d->breakage_energy * (s->breakage - t->breakage) +
           s->breakage_energy * (d->breakage - dt->breakage);
}

#endif
