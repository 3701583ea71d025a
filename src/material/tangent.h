/* The consistent tangent of a step, which a solver keeps in rows and applies to a change of strain.
 * What is in the rows is the material's own affair.
 *
 * The response depends on the strain through a few invariants, and gives the stress through a few
 * factors. So the rows are the slopes of those, and the gradient of the energies. */
#ifndef GOUGE_MATERIAL_TANGENT_H
#define GOUGE_MATERIAL_TANGENT_H

#include "material/block.h"
#include "material/inside/step.h"

/* What a solver wants of a tangent besides the stress. The mask is a constant. */
enum {
    TANGENT_PORES = 1,   /* solid and log_permeability */
    TANGENT_HEAT = 2,    /* dissipation and fineness */
    TANGENT_LIMITED = 4, /* rate, and the effect of its neighbourhood */
};

/* The change of a point's response. */
typedef struct {
    lane stress[GOUGE_COMPONENTS];
    lane solid; /* of phi, less its dilution by a gap */
    lane log_permeability, fineness, dissipation, rate;
} tangent_change;

/* The tangent of an open point keeps this share of its bulk modulus, so that it is not singular. */
#define TANGENT_OPEN_STIFFNESS 1e-6

/* X(member of kernel_results, the mask that wants it). */
#define TANGENT_SLOPES(X)                                                                          \
    X(pressure, 0)                                                                                 \
    X(strain_scale, 0)                                                                             \
    X(curvature_scale, 0)                                                                          \
    X(phi, TANGENT_PORES)                                                                          \
    X(log_permeability, TANGENT_PORES)                                                             \
    X(fineness, TANGENT_HEAT) X(friction, TANGENT_HEAT) X(rate, TANGENT_LIMITED)
#define TANGENT_WANTS(wants, mask) (((wants) & (mask)) == (mask))

/* The members of the trial state that a solver moves. */
LANE_INLINE unsigned tangent_inputs(unsigned wants) {
    return STRAIN_INVARIANTS | (wants & TANGENT_LIMITED ? KERNEL_TRIAL_BIT(neighbourhood) : 0);
}

LANE_INLINE int tangent_rows(strain_mask mask, unsigned wants) {
    int slopes = 0;
#define COUNT(member, by) slopes += TANGENT_WANTS(wants, by);
    TANGENT_SLOPES(COUNT)
#undef COUNT
    return 2 + strain_count(mask) + slopes * __builtin_popcount(tangent_inputs(wants));
}
enum { TANGENT_MOST_ROWS = 2 + GOUGE_COMPONENTS + 16 * KERNEL_COUNT(kernel_trial) };

/* Where a point is open, the gap grows so that the elastic volume strain stays at zero. */
LANE_INLINE void tangent_open(const kernel_solution *k, lane_mask open, kernel_results by_volume,
                              kernel_results *d) {
    const lane opening = lane_keep(open, -d->volume / by_volume.volume);
    STRAIN_UNROLL
    for (int i = 0; i < KERNEL_COUNT(*d); i++)
        KERNEL_AT(d, i) += opening * KERNEL_AT(&by_volume, i);
    d->phi -= k->state.phi * opening;
}

LANE_INLINE void tangent_keep(const gouge_model *m, strain_mask mask, unsigned wants,
                              const step_solution *s, lane_mask open, block_row *rows, int place) {
    const kernel_solution *k = &s->kernel;
    const kernel_trial volume = step_by_volume(m, &k->trial);
    const kernel_results by_volume = kernel_derive(k, STEP_BY_VOLUME, &volume);
    lane_put(*rows++, place, k->state.strain_scale);
    lane_put(*rows++, place, k->state.curvature_scale);
    STRAIN_EACH(mask, i)
        lane_put(*rows++, place, s->strain.gradient[i]);
    STRAIN_UNROLL
    for (int j = 0; j < KERNEL_COUNT(kernel_trial); j++) {
        if (!(tangent_inputs(wants) >> j & 1))
            continue;
        const bool is_volume = 1U << j == KERNEL_TRIAL_BIT(volume);
        kernel_trial dt = {0};
        KERNEL_AT(&dt, j) = lane_of(1);
        kernel_results d = is_volume ? by_volume : kernel_derive(k, 1U << j, &dt);
        if (lane_any(open)) {
            tangent_open(k, open, by_volume, &d);
            d.pressure += lane_keep(
                open, lane_of(is_volume * TANGENT_OPEN_STIFFNESS * m->given.bulk_modulus));
        }
        d.friction = kernel_dissipation(&d);
#define KEEP(member, by)                                                                           \
    if (TANGENT_WANTS(wants, by))                                                                  \
        lane_put(*rows++, place, d.member);
        TANGENT_SLOPES(KEEP)
#undef KEEP
    }
}

/* For a change of the strain in the components `driven`, which may be none, and with `around` of
 * the neighbourhood's rate. The stress is set in all components of the mask. */
LANE_INLINE void tangent_apply(const gouge_model *m, strain_mask mask, unsigned wants,
                               const block_row *rows, int place, strain_mask driven,
                               const lane *strain, const lane *around, tangent_change *change) {
    strain_split e = {0}, de;
    kernel_results s, d;
    kernel_trial dt;
    s.strain_scale = lane_at(*rows++, place);
    s.curvature_scale = lane_at(*rows++, place);
    STRAIN_EACH(mask, i)
        e.gradient[i] = lane_at(*rows++, place);
    strain_divide(m, driven, strain, &de);
    const unsigned moves = strain_move_invariants(mask, &e, driven, &de, &dt) |
                           (around ? KERNEL_TRIAL_BIT(neighbourhood) : 0);
    dt.neighbourhood = around ? *around : strain_nothing();
#define START(member, by) d.member = strain_nothing();
    TANGENT_SLOPES(START)
#undef START
    STRAIN_UNROLL
    for (int j = 0; j < KERNEL_COUNT(kernel_trial); j++) {
#define ADD(member, by)                                                                            \
    if (tangent_inputs(wants) >> j & 1 && TANGENT_WANTS(wants, by) && (rows++, moves >> j & 1))    \
        d.member += lane_at(rows[-1], place) * KERNEL_AT(&dt, j);
        TANGENT_SLOPES(ADD)
#undef ADD
    }
    STRAIN_EACH(mask, i)
        change->stress[i] = strain_stress_change(&e, &s, driven, &de, &d, i);
    change->solid = d.phi;
    change->log_permeability = d.log_permeability;
    change->fineness = d.fineness;
    change->dissipation = d.friction;
    change->rate = d.rate;
}

#endif
