/* The way from strains to the kernel's invariants, and from its results back to stresses. Each is
 * linear in each of its arguments, so the same functions give its change. */
#ifndef GOUGE_MATERIAL_INSIDE_STRAIN_H
#define GOUGE_MATERIAL_INSIDE_STRAIN_H

#include "material/inside/kernel.h"

/* A trial strain split for the kernel, or a direction in one. */
typedef struct {
    lane volume, twist;              /* traces of strain and curvature */
    lane deviator[GOUGE_COMPONENTS]; /* e, then z */
    lane gradient[GOUGE_COMPONENTS]; /* of strain_energy, then of curvature_energy */
} strain_split;

/* The components that the deviator of such a strain has: one normal component brings all three. */
LANE_INLINE strain_mask strain_deviator_mask(strain_mask mask) {
    return mask | (mask & STRAIN_NORMAL ? STRAIN_NORMAL : 0) |
           (mask & STRAIN_NORMAL << 9 ? STRAIN_NORMAL << 9 : 0);
}

LANE_INLINE bool strain_has_gradient(strain_mask mask, int i) {
    return strain_has(strain_deviator_mask(mask), i) || strain_has(mask, strain_transposed(i));
}

/* G or, with `skew`, G_c for the strain (part 0); d_max^2 H or d_max^2 H_c for the curvature. */
LANE_INLINE double strain_modulus(const gouge_model *m, int part, int skew) {
    const double area = m->given.d_max * m->given.d_max;
    const double moduli[2][2] = {{m->given.shear_modulus, m->cosserat_modulus},
                                 {area * m->bending_modulus, area * m->twisting_modulus}};
    return moduli[part][skew];
}

/* 2G e_sym + 2G_c e_skew, and d_max^2 (2H z_sym + 2H_c z_skew), from the deviator. */
LANE_INLINE void strain_find_gradient(const gouge_model *m, strain_mask mask, strain_split *s) {
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_COMPONENTS; i++) {
        const int other = strain_transposed(i);
        const double symmetric = strain_modulus(m, i / 9, 0), skew = strain_modulus(m, i / 9, 1);
        s->gradient[i] = strain_nothing();
        if (strain_has(strain_deviator_mask(mask), i))
            s->gradient[i] += (symmetric + (i == other ? symmetric : skew)) * s->deviator[i];
        if (i != other && strain_has(mask, other))
            s->gradient[i] += (symmetric - skew) * s->deviator[other];
    }
}

/* The reverse: component i of the deviatoric elastic strain that carries a stress. */
LANE_INLINE lane strain_from_stress(const gouge_model *m, lane stiffening, lane breakage,
                                    const lane *stress, int i) {
    const int part = i / 9, other = strain_transposed(i);
    const lane mean = (i == other ? 1.0 / 3 : 0) * strain_trace(STRAIN_ALL, stress, part);
    return ((stress[i] + stress[other] - 2 * mean) / strain_modulus(m, part, 0) +
            (stress[i] - stress[other]) / strain_modulus(m, part, 1)) /
           (4 * stiffening * kernel_weakening(part ? m->theta_kappa : m->theta_gamma, breakage));
}

/* Linear, so it serves for directions too. */
LANE_INLINE void strain_divide(const gouge_model *m, strain_mask mask, const lane *strain,
                               strain_split *s) {
    s->volume = strain_trace(mask, strain, 0);
    s->twist = strain_trace(mask, strain, 1);
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_COMPONENTS; i++) {
        s->deviator[i] = strain_has(mask, i) ? strain[i] : strain_nothing();
        if (i == strain_transposed(i) && strain_has(strain_deviator_mask(mask), i))
            s->deviator[i] -= (i < 9 ? s->volume : s->twist) * (1.0 / 3);
    }
    strain_find_gradient(m, mask, s);
}

/* The gradient of `s` times the deviator of `other`, in one part. */
LANE_INLINE lane strain_work(strain_mask mask, const strain_split *s, strain_mask other_mask,
                             const strain_split *other, int part) {
    lane sum = strain_nothing();
    STRAIN_UNROLL
    for (int i = 9 * part; i < 9 * part + 9; i++)
        if (strain_has_gradient(mask, i) && strain_has(strain_deviator_mask(other_mask), i))
            sum += s->gradient[i] * other->deviator[i];
    return sum;
}

/* The cofactors of the gradient t of `s`, times the gradient of `ds`. With `s` itself that is
 * 3 det(t). */
LANE_INLINE lane strain_cofactors(strain_mask mask, const strain_split *s, strain_mask d_mask,
                                  const strain_split *ds) {
    const lane *t = s->gradient;
    lane sum = strain_nothing();
    STRAIN_UNROLL
    for (int i = 0; i < 9; i++) {
        const int i1 = (i / 3 + 1) % 3 * 3, i2 = (i / 3 + 2) % 3 * 3, j1 = (i + 1) % 3,
                  j2 = (i + 2) % 3;
        const bool along = strain_has_gradient(mask, i1 + j1) && strain_has_gradient(mask, i2 + j2);
        const bool across =
            strain_has_gradient(mask, i1 + j2) && strain_has_gradient(mask, i2 + j1);
        lane cofactor = along ? t[i1 + j1] * t[i2 + j2] : strain_nothing();
        if (across)
            cofactor -= t[i1 + j2] * t[i2 + j1];
        if ((along || across) && strain_has_gradient(d_mask, i))
            sum += ds->gradient[i] * cofactor;
    }
    return sum;
}

#define STRAIN_INVARIANTS                                                                          \
    (KERNEL_TRIAL_BIT(volume) | KERNEL_TRIAL_BIT(strain_energy) |                                  \
     KERNEL_TRIAL_BIT(curvature_energy) | KERNEL_TRIAL_BIT(determinant))

/* Sets their change in a direction of the strain, and returns the mask of those that can move. */
LANE_INLINE unsigned strain_move_invariants(strain_mask mask, const strain_split *s,
                                            strain_mask d_mask, const strain_split *ds,
                                            kernel_trial *dt) {
    dt->volume = ds->volume;
    dt->strain_energy = strain_work(mask, s, d_mask, ds, 0);
    dt->curvature_energy = strain_work(mask, s, d_mask, ds, 1);
    dt->determinant = strain_cofactors(mask, s, d_mask, ds);
    return (d_mask & STRAIN_NORMAL ? KERNEL_TRIAL_BIT(volume) : 0) |
           (d_mask % (1U << 9) ? KERNEL_TRIAL_BIT(strain_energy) | KERNEL_TRIAL_BIT(determinant)
                               : 0) |
           (d_mask >> 9 ? KERNEL_TRIAL_BIT(curvature_energy) : 0);
}

/* Each is its change along the strain itself, over its degree. */
LANE_INLINE void strain_find_invariants(strain_mask mask, const strain_split *s, kernel_trial *t) {
    strain_move_invariants(mask, s, mask, s, t);
    t->strain_energy *= 0.5;
    t->curvature_energy *= 0.5;
    t->determinant *= 1.0 / 3;
}

/* Component i of the deviatoric elastic strain after the return, and of the whole of it. */
LANE_INLINE lane strain_relaxed(const strain_split *s, const kernel_results *k, int i) {
    return (i < 9 ? k->x : k->z) * s->deviator[i];
}

LANE_INLINE lane strain_elastic(const strain_split *s, const kernel_results *k, int i) {
    return strain_relaxed(s, k, i) + (i == strain_transposed(i)
                                          ? (1.0 / 3) * (i < 9 ? k->volume : s->twist)
                                          : strain_nothing());
}

/* Likewise of the stress. */
LANE_INLINE lane strain_deviatoric_stress(const strain_split *s, const kernel_results *k, int i) {
    return (i < 9 ? k->strain_scale : k->curvature_scale) * s->gradient[i];
}

LANE_INLINE lane strain_stress(const strain_split *s, const kernel_results *k, int i) {
    return strain_deviatoric_stress(s, k, i) +
           (strain_has(STRAIN_NORMAL, i) ? k->pressure : strain_nothing());
}

/* Their changes, by the product rule. */
LANE_INLINE lane strain_elastic_change(const strain_split *s, const kernel_results *k,
                                       const strain_split *ds, const kernel_results *dk, int i) {
    return strain_relaxed(s, dk, i) +
           strain_elastic(ds, &(kernel_results){.x = k->x, .z = k->z, .volume = dk->volume}, i);
}

LANE_INLINE lane strain_stress_change(const strain_split *s, const kernel_results *k,
                                      strain_mask d_mask, const strain_split *ds,
                                      const kernel_results *dk, int i) {
    return strain_stress(s, dk, i) +
           (strain_has_gradient(d_mask, i) ? strain_deviatoric_stress(ds, k, i) : strain_nothing());
}

#endif
