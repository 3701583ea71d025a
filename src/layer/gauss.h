/* One point of a layer over one step, in vector lanes. The strains are gamma11, gamma21, gamma12
 * and kappa31, so the deviator has e22 = e33 = -e11/2. */
#ifndef GOUGE_LAYER_GAUSS_H
#define GOUGE_LAYER_GAUSS_H

#include "layer/rows.h"
#include "material/bdf.h"
#include "material/strain.h"

typedef struct {
    layer_row *old, *now;        /* states */
    layer_row *step, *last_flow; /* the strain of this step; the plastic change in the last */
    int place;
} layer_gauss;

typedef struct {
    lane stress[LAYER_STRAINS], tangent[LAYER_STRAINS][LAYER_STRAINS];
} layer_response;

/* How much of a strain goes to its own component of the deviator. */
LANE_INLINE double layer_deviatoric_share(int strain) {
    return strain == GAMMA11 ? 2.0 / 3 : 1;
}

LANE_INLINE lane layer_gauss_shift(const layer_gauss *at, double ratio) {
    return bdf_shift_at(lane_at(at->old[AT_SIDE], at->place), ratio);
}

/* `log_density` is that of the start but for its compaction. `swelling` is a volume strain that the
 * skeleton takes in this step besides gamma11. */
LANE_INLINE kernel_trial layer_gauss_trial(const gouge_model *m, const layer_gauss *at, lane shift,
                                           lane log_density, lane swelling, strain_split *e) {
    const int place = at->place;
    const lane compression = lane_at(at->step[GAMMA11], place) + swelling;
    STRAIN_UNROLL
    for (int i = 0; i < LAYER_STRAINS; i++)
        e->deviator[layer_component(i)] = lane_at(at->old[AT_ELASTIC + i], place) +
                                          layer_deviatoric_share(i) * lane_at(at->step[i], place) -
                                          shift * lane_at(at->last_flow[i], place);
    e->deviator[4] = e->deviator[8] = -0.5 * e->deviator[0];
    e->volume = lane_at(at->old[AT_VOLUME], place) + compression -
                shift * lane_at(at->last_flow[AT_VOLUME], place);
    strain_find_gradient(m, LAYER_MASK, e);
    const strain_start start = {
        log_density + lane_at(at->old[AT_COMPACTION], place), lane_at(at->old[AT_PHI], place),
        lane_min(lane_of(m->most_breakage), lane_at(at->old[AT_BREAKAGE], place) +
                                                shift * lane_at(at->last_flow[AT_BREAKAGE], place)),
        lane_at(at->old[AT_CHI], place), lane_at(at->old[AT_VOLUME], place)};
    return strain_trial(m, LAYER_MASK, e, &start, compression, lane_exp(compression));
}

/* Fills column j of the tangent, and `d`. Returns that direction of the trial state. */
LANE_INLINE kernel_trial layer_gauss_derive(const gouge_model *m, const strain_split *e,
                                            const kernel_solution *k, int j, kernel_state *d,
                                            layer_response *out) {
    const strain_mask along = 1U << layer_component(j);
    lane direction[GOUGE_COMPONENTS];
    strain_split de;
    direction[layer_component(j)] = lane_of(1);
    strain_divide(m, along, direction, &de);
    const kernel_trial dt =
        strain_trial_derive(m, LAYER_MASK, e, &k->trial, along, &de, lane_of(1));
    kernel_derive(m, k, &dt, d);
    STRAIN_UNROLL
    for (int i = 0; i < LAYER_STRAINS; i++)
        out->tangent[i][j] = strain_stress_derive(e, &k->state, along, &de, d, layer_component(i));
    return dt;
}

/* Stores the new state, but for its total shear and rotation, and fills in the stress. */
LANE_INLINE void layer_gauss_keep(const layer_gauss *at, const strain_split *e,
                                  const kernel_solution *k, layer_response *out) {
    const kernel_state *s = &k->state;
    const int place = at->place;
    layer_row *now = at->now;
    STRAIN_UNROLL
    for (int j = 0; j < LAYER_STRAINS; j++) {
        out->stress[j] = strain_stress(e, s, layer_component(j));
        lane_put(now[AT_ELASTIC + j], place, strain_relaxed(e, s, layer_component(j)));
        lane_put(now[AT_STRESS + j], place, out->stress[j]);
    }
    const lane strength2 = k->point.strength * k->point.strength;
    lane_put(now[AT_VOLUME], place, s->volume);
    lane_put(now[AT_BREAKAGE], place, s->breakage);
    lane_put(now[AT_CHI], place, s->chi);
    lane_put(now[AT_PHI], place, s->phi);
    lane_put(now[AT_COMPACTION], place,
             lane_at(at->old[AT_COMPACTION], place) + lane_at(at->step[GAMMA11], place));
    lane_put(now[AT_RELAXATION], place, k->relaxation);
    lane_put(now[AT_P], place, s->pressure);
    lane_put(now[AT_Q2], place, k->point.ratio2 * strength2);
    lane_put(now[AT_VOLUME_FLOW], place, lane_keep(k->plastic, k->point.volume_flow * strength2));
    lane_put(now[AT_YIELD], place, kernel_static_yield(k));
    lane_put(now[AT_SIDE], place, k->point.side);
    lane_put(now[AT_DISSIPATION], place, k->dissipation);
}

/* Adds a viscous stress. `viscosity` is over the step, MPa. */
LANE_INLINE void layer_gauss_damp(const gouge_model *m, const layer_gauss *at, double viscosity,
                                  layer_response *r) {
    STRAIN_UNROLL
    for (int i = 0; i < LAYER_STRAINS; i++) {
        const double own = viscosity * (i == KAPPA31 ? m->given.d_max * m->given.d_max : 1);
        r->stress[i] += own * lane_at(at->step[i], at->place);
        r->tangent[i][i] += own;
    }
}

/* How far a step ends from the last one's extrapolation: elastic strains against their norm, which
 * goes to `elastic`, and B and chi as they are. */
LANE_INLINE lane layer_gauss_error(const gouge_model *m, const layer_gauss *at,
                                   layer_row *last_change, double ratio, lane *elastic) {
    const int place = at->place;
    layer_row *now = at->now;
    lane miss[LAYER_WATCHED], elastic_miss = lane_of(0);
    *elastic = lane_of(KERNEL_TINY);
    for (int i = 0; i < LAYER_WATCHED; i++)
        miss[i] = lane_abs(lane_at(now[i], place) - lane_at(at->old[i], place) -
                           ratio * lane_at(last_change[i], place));
    for (int i = 0; i <= AT_VOLUME; i++) {
        const double length = i == KAPPA31 ? m->given.d_max : 1;
        elastic_miss += length * miss[i];
        *elastic += length * lane_abs(lane_at(now[i], place));
    }
    return bdf_error((bdf_miss){elastic_miss / *elastic, miss[AT_BREAKAGE], miss[AT_CHI]},
                     lane_at(now[AT_RELAXATION], place), lane_at(now[AT_SIDE], place),
                     lane_at(now[AT_BREAKAGE], place));
}

/* Notes what the next step needs of an accepted one: its change of state, and the plastic part. */
LANE_INLINE void layer_gauss_remember(const layer_gauss *at, lane swelling,
                                      layer_row *last_change) {
    const int place = at->place;
    const lane_mask plastic = lane_above(lane_at(at->now[AT_RELAXATION], place), 0);
    for (int i = 0; i < LAYER_WATCHED; i++)
        lane_put(last_change[i], place, lane_at(at->now[i], place) - lane_at(at->old[i], place));
    for (int i = 0; i < LAYER_STRAINS; i++)
        lane_put(at->last_flow[i], place,
                 lane_keep(plastic, layer_deviatoric_share(i) * lane_at(at->step[i], place) -
                                        lane_at(last_change[i], place)));
    lane_put(at->last_flow[AT_VOLUME], place,
             lane_keep(plastic, lane_at(at->step[GAMMA11], place) + swelling -
                                    lane_at(last_change[AT_VOLUME], place)));
    lane_put(at->last_flow[AT_BREAKAGE], place,
             lane_keep(plastic, lane_at(last_change[AT_BREAKAGE], place)));
}

/* The kernel's unknowns: extrapolated from the last step, or those of the last iteration. */
LANE_INLINE kernel_unknowns layer_gauss_guess(const layer_gauss *at, layer_row *last_change,
                                              bool predict, double ratio) {
    const int place = at->place;
    if (predict)
        return (kernel_unknowns){ratio * lane_at(at->old[AT_RELAXATION], place),
                                 lane_at(at->old[AT_VOLUME], place) +
                                     ratio * lane_at(last_change[AT_VOLUME], place),
                                 lane_at(at->old[AT_BREAKAGE], place) +
                                     ratio * lane_at(at->last_flow[AT_BREAKAGE], place)};
    return (kernel_unknowns){lane_at(at->now[AT_RELAXATION], place),
                             lane_at(at->now[AT_VOLUME], place),
                             lane_at(at->now[AT_BREAKAGE], place)};
}

#endif
