/* A peak strength, and the dilation that pays for it. These equations are ours, and apply only with
 * cement, interlocking or a first yield below the full friction. They add the plastic shear s,
 * which follows from g, and so no unknown. Y_0 is the paper's strength, and q_s is q without the
 * couple stresses: softening in curvature would have no length.
 *
 * Each function that computes values is followed by its directional derivative. */
#ifndef GOUGE_MATERIAL_PEAK_H
#define GOUGE_MATERIAL_PEAK_H

#include "material/quantities.h"

/* Below this chi the grains have too little left to climb over, and dilation fades to nothing. */
#define PEAK_LOOSE_CHI 0.1

/* What stays the same within a step. `weakness` is the share of c_b that this point lacks. */
LANE_INLINE void peak_begin(const gouge_model *m, const kernel_trial *t, lane weakness,
                            peak_point *k) {
    const double compliance = 1 / (3 * m->given.shear_modulus);
    k->cement = m->given.cement * (1 - weakness);
    k->trial_shear = lane_sqrt(2 * compliance * lane_max(t->strain_energy, lane_of(0)));
    k->by_energy = compliance / (k->trial_shear + KERNEL_TINY);
}

/* ds = g q_s/(3 G f), which is 1 - x = a g x of the trial strain's shear. */
LANE_INLINE lane peak_shear(const kernel_trial *t, const kernel_point *v) {
    return t->shear + v->state.a * v->relaxation * v->state.x * v->peak.trial_shear;
}

LANE_INLINE lane peak_shear_derive(const kernel_point *v, const kernel_trial *dt,
                                   const kernel_state *d) {
    return dt->shear - d->x * v->peak.trial_shear +
           (1 - v->state.x) * v->peak.by_energy * dt->strain_energy;
}

/* Y = [m + (1 - m) w] Y_0 + w [k <-F> M_0 p^e + c_b exp(-s/s_b) <1 - <F>>],  w = s/(s + s_h) */
LANE_INLINE lane peak_strength(const gouge_model *m, lane plain, kernel_point *v) {
    const gouge_parameters *given = &m->given;
    peak_point *k = &v->peak;
    const lane shear = v->state.shear, over = 1 / (shear + given->hardening_strain);
    const lane mobilised = shear * over, friction = v->slope * v->state.p;
    const lane dense = given->interlocking * lane_max(-v->F, lane_of(0));
    const lane below_cap = lane_min(lane_max(1 - v->F, lane_of(0)), lane_of(1));
    lane bonds = lane_of(0);
    if (given->cement > 0)
        bonds = k->cement * lane_exp(lane_max(-shear * m->over_cement_strain, lane_of(-200)));
    const lane extra = dense * friction + bonds * below_cap;
    k->plain = plain;
    k->by_plain = given->first_yield_share + (1 - given->first_yield_share) * mobilised;
    k->by_shear = ((1 - given->first_yield_share) * plain + extra) * (1 - mobilised) * over -
                  mobilised * bonds * below_cap * m->over_cement_strain;
    k->by_F = -mobilised * lane_select(lane_below(v->F, 0), given->interlocking * friction,
                                       lane_keep(lane_below(v->F, 1), bonds));
    k->by_friction = mobilised * dense;
    return lane_max(lane_of(KERNEL_TINY), k->by_plain * plain + mobilised * extra);
}

/* `friction` is the derivative of M_0 p^e. */
LANE_INLINE lane peak_strength_derive(const peak_point *k, lane plain, lane shear, lane F,
                                      lane friction) {
    return k->by_plain * plain + k->by_shear * shear + k->by_F * F + k->by_friction * friction;
}

/* Per unit dlambda: beta M X (q_s/Y) ds, with ds = 2 q_s/Y^2 and `slope` for M.
 * X = (Y - Y_0)/Y_0 if Y <= Y_0, and else (Y - Y_0)/Y min(1, 10 <chi>). */
LANE_INLINE lane peak_dilation(const gouge_model *m, const kernel_trial *t, lane slope,
                               kernel_point *v) {
    peak_point *k = &v->peak;
    const lane_mask stronger = lane_less(k->plain, v->strength);
    const lane over = 1 / lane_max(k->plain, v->strength);
    const lane share = (v->strength - k->plain) * over, packing = v->state.chi / PEAK_LOOSE_CHI;
    const lane room =
        lane_select(stronger, lane_min(lane_max(packing, lane_of(0)), lane_of(1)), lane_of(1));
    k->excess = share * room;
    k->excess_by_strength = room * over * (1 - lane_keep(stronger, share));
    k->excess_by_plain = -room * over * (1 + lane_keep(lane_not(stronger), share));
    k->excess_by_chi = lane_keep(stronger & lane_above(packing, 0) & lane_below(packing, 1),
                                 share * (1 / PEAK_LOOSE_CHI));
    /* q_s^2 = 6 G (f a x)^2 strain_energy */
    k->per_energy = 12 * m->given.shear_modulus * m->given.dilatancy * v->over_strength *
                    v->over_strength * v->over_strength;
    k->per_excess =
        k->per_energy * v->state.strain_scale * v->state.strain_scale * t->strain_energy;
    return slope * k->excess * k->per_excess;
}

/* Derivatives on the way to the strength: of M, of Y_0 and of Y. */
typedef struct {
    lane slope, plain, strength;
} peak_change;

LANE_INLINE lane peak_dilation_derive(const kernel_trial *t, const kernel_point *v, lane slope,
                                      const kernel_trial *dt, const kernel_state *d,
                                      const peak_change *of) {
    const peak_point *k = &v->peak;
    const lane scale = v->state.strain_scale;
    const lane excess = k->excess_by_strength * of->strength + k->excess_by_plain * of->plain +
                        k->excess_by_chi * d->chi;
    const lane per_excess =
        k->per_energy * scale *
            (2 * d->strain_scale * t->strain_energy + scale * dt->strain_energy) -
        3 * k->per_excess * of->strength * v->over_strength;
    return (of->slope * k->excess + slope * excess) * k->per_excess +
           slope * k->excess * per_excess;
}

#endif
