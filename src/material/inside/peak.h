/* A peak strength, and the dilation that pays for it. These equations are ours, and apply only with
 * cement, interlocking or a first yield below the full friction. They add the plastic shear s,
 * which follows from g, and so no unknown. Y_0 is the paper's strength, and q_s is q without the
 * couple stresses: softening in curvature would have no length. */
#ifndef GOUGE_MATERIAL_INSIDE_PEAK_H
#define GOUGE_MATERIAL_INSIDE_PEAK_H

#include "material/inside/quantities.h"

/* Below this chi the grains have too little left to climb over, and dilation fades to nothing. */
#define PEAK_LOOSE_CHI 0.1

/* ds = g q_s/(3 G f), which is 1 - x = a g x of the trial strain's shear. */
LANE_INLINE lane peak_shear(const gouge_model *m, const kernel_trial *t, const kernel_unknowns *u,
                            const kernel_point *v, const kernel_results *s) {
    const lane trial =
        lane_sqrt(2 / (3 * m->given.shear_modulus) * lane_max(t->strain_energy, lane_of(0)));
    return t->shear + v->a * u->relaxation * s->x * trial;
}

LANE_INLINE lane peak_within_one(lane x) {
    return lane_min(lane_max(x, lane_of(0)), lane_of(1));
}

/* Y = [m + (1 - m) w] Y_0 + w [k <-F> M_0 p^e + c_b exp(-s/s_b) <1 - <F>>],  w = s/(s + s_h),
 * with `critical` for M_0. */
LANE_INLINE lane peak_strength(const gouge_model *m, const kernel_conditions *c, lane critical,
                               const kernel_point *v, const kernel_results *s) {
    const double first = m->given.first_yield_share;
    const lane mobilised = s->shear / (s->shear + m->given.hardening_strain);
    lane extra = m->given.interlocking * lane_max(-v->F, lane_of(0)) * critical * v->p;
    if (m->given.cement > 0)
        extra += m->given.cement * (1 - c->weakness) * peak_within_one(1 - v->F) *
                 lane_exp(lane_max(-s->shear / m->given.cement_strain, lane_of(-200)));
    return lane_max(lane_of(KERNEL_TINY),
                    (first + (1 - first) * mobilised) * v->plain + mobilised * extra);
}

/* Per unit dlambda: beta M X (q_s/Y) ds, with ds = 2 q_s/Y^2.
 * X = (Y - Y_0)/Y_0 if Y <= Y_0, and else (Y - Y_0)/Y min(1, 10 <chi>). */
LANE_INLINE lane peak_dilation(const gouge_model *m, const kernel_trial *t, const kernel_point *v,
                               const kernel_results *s) {
    const lane room = lane_select(lane_less(v->plain, v->strength),
                                  peak_within_one(s->chi / PEAK_LOOSE_CHI), lane_of(1)),
               excess = (v->strength - v->plain) / lane_max(v->strength, v->plain) * room,
               q_s2 = 6 * m->given.shear_modulus * s->strain_scale * s->strain_scale *
                      t->strain_energy;
    return 2 * m->given.dilatancy * v->slope * excess * q_s2 *
           (v->over_strength * v->over_strength * v->over_strength);
}

#endif
