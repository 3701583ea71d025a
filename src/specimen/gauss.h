/* One Gauss point of a specimen in vector lanes: its step, and its tangent. The space is a
 * constant, so the loops unroll to the components that it has. */
#ifndef GOUGE_SPECIMEN_GAUSS_H
#define GOUGE_SPECIMEN_GAUSS_H

#include "specimen/gap.h"

/* The return stops this much sooner, as a share of the tolerance on a step. */
#define GAUSS_SLACK 0.01
/* The tangent of an open point keeps this share of its bulk modulus, so that it is not singular. */
#define GAUSS_OPEN_STIFFNESS 1e-6

LANE_INLINE lane gauss_own(const cell_point *p, int row) {
    return lane_at(p->own[row], p->at.place);
}

LANE_INLINE void gauss_put_step(strain_mask stored, const cell_point *p, const lane *strain,
                                lane opening) {
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        if (strain_has(stored, i))
            lane_put(p->at.step[block_place(stored, i)], p->at.place,
                     strain[i] +
                         (strain_has(STRAIN_NORMAL, i) ? opening * (1.0 / 3) : strain_nothing()));
}

LANE_INLINE void gauss_finish(strain_mask stored, const cell_point *p, const strain_split *e,
                              const kernel_state *s, lane *stress) {
    lane_put(p->own[OWN_STRAIN_SCALE], p->at.place, s->strain_scale);
    lane_put(p->own[OWN_CURVATURE_SCALE], p->at.place, s->curvature_scale);
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        if (strain_has(stored, i)) {
            lane_put(p->own[OWN_GRADIENT + block_place(stored, i)], p->at.place, e->gradient[i]);
            stress[i] = strain_stress(e, s, i);
        }
}

/* Where the point is open, the gap grows so that the elastic volume strain stays at zero. */
LANE_INLINE void gauss_keep_slopes(const gouge_model *m, bool wet, const cell_point *p,
                                   const kernel_solution *k, lane gap) {
    const int place = p->at.place;
    const lane one = lane_of(1);
    const lane_mask open = lane_above(gap, 0);
    const kernel_trial directions[INVARIANTS] = {kernel_by_volume(m, &k->trial),
                                                 {.strain_energy = one},
                                                 {.curvature_energy = one},
                                                 {.determinant = one}};
    kernel_state by_volume;
    STRAIN_UNROLL
    for (int j = 0; j < INVARIANTS; j++) {
        kernel_state d;
        lane opening = lane_of(0);
        kernel_derive(m, k, &directions[j], &d);
        if (j == BY_VOLUME)
            by_volume = d;
        if (lane_any(open)) {
            opening = lane_keep(open, -d.volume / by_volume.volume);
            d.pressure += opening * by_volume.pressure +
                          lane_keep(open, lane_of((j == BY_VOLUME) * GAUSS_OPEN_STIFFNESS *
                                                  m->given.bulk_modulus));
            d.strain_scale += opening * by_volume.strain_scale;
            d.curvature_scale += opening * by_volume.curvature_scale;
        }
        lane_put(p->own[OWN_SLOPES + FACTORS * j + OF_PRESSURE], place, d.pressure);
        lane_put(p->own[OWN_SLOPES + FACTORS * j + OF_STRAIN_SCALE], place, d.strain_scale);
        lane_put(p->own[OWN_SLOPES + FACTORS * j + OF_CURVATURE_SCALE], place, d.curvature_scale);
        if (!wet)
            continue;
        const lane phi = d.phi + opening * by_volume.phi,
                   breakage = d.breakage + opening * by_volume.breakage;
        lane_put(p->scalar[SCALAR_SOLID + j], place, phi - k->state.phi * opening);
        lane_put(p->scalar[SCALAR_LOG_PERMEABILITY + j], place,
                 -gouge_permeability_power(m) * phi / (1 - k->state.phi) -
                     2 * breakage *
                         gouge_fineness_slope(m, 1 / gouge_fineness(m, k->state.breakage)));
    }
}

/* Takes the strain of a step, gives the stress, and keeps the tangent. False if any lane failed. */
LANE_INLINE bool gauss_step(bool peaks, cell_space space, const specimen_settings *settings,
                            const specimen_rock *rock, const cell_point *p, const cell_pass *pass,
                            const lane *strain, lane *stress) {
    const gouge_model *m = &rock->model;
    const strain_mask stored = cell_stored(space);
    const int place = p->at.place;
    const lane over_energy = gauss_own(p, OWN_OVER_ENERGY);
    /* A flaw scales c_b as it scales E_c. */
    const lane weakness = 1 - 1 / (over_energy * m->given.critical_breakage_energy);
    bdf_settings how = {{over_energy, lane_of(pass->pace.seconds), true, GOUGE_RETURN, rock->opens,
                         .viscosity = pass->pace.viscosity, GAUSS_SLACK * settings->tolerance,
                         weakness},
                        pass->pace.ratio,
                        pass->predict,
                        lane_at(p->totals[POINT_LOG_DENSITY], place),
                        lane_of(0)};
    gap_search search = {0};
    if (rock->opens)
        search = gap_begin(m, stored, p, how.ratio, strain_trace(stored, strain, 0));
    step_solution s;
    lane_mask unsettled = LANE_NONE;
    for (int trial = 1;; trial++, how.predict = false) {
        gauss_put_step(stored, p, strain, search.gap - lane_at(p->totals[POINT_GAP], place));
        bdf_solve(peaks, m, stored, &p->at, how, &s);
        if (!lane_any(lane_above(search.wide, 0)))
            break;
        unsettled = gap_improve(m, stored, p, &s.kernel, &search);
        if (!lane_any(unsettled) || trial == GAP_MOST_TRIALS)
            break;
    }
    const lane cause = lane_select(unsettled, lane_of(GOUGE_CAUSE_NUMERICAL), s.kernel.cause);
    gauss_keep_slopes(m, settings->has[SCALAR_PRESSURE], p, &s.kernel, search.gap);
    lane_put(p->own[OWN_GAP], place, search.gap);
    lane_put(p->own[OWN_CAUSE], place, cause);
    gauss_finish(stored, p, &s.strain, &s.kernel.state, stress);
    return !lane_any(lane_above(cause, 0));
}

/* The same in a rock that is elastic. Its grains keep their volume, as they do at chi = 0. */
LANE_INLINE void gauss_step_elastic(cell_space space, const specimen_settings *settings,
                                    const specimen_rock *rock, const cell_point *p,
                                    const lane *strain, lane *stress) {
    const gouge_model *m = &rock->model;
    const strain_mask stored = cell_stored(space);
    const int place = p->at.place;
    step_solution s;
    gauss_put_step(stored, p, strain, lane_of(0));
    bdf_trial(m, stored, &p->at, lane_of(0), lane_of(0), &s);
    const strain_split *e = &s.strain;
    const kernel_state state = {.pressure = m->given.bulk_modulus * e->volume,
                                .strain_scale = lane_of(1),
                                .curvature_scale = lane_of(1)};
    gauss_finish(stored, p, e, &state, stress);
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        if (strain_has(stored, i)) {
            const int row = AT_ELASTIC + block_place(stored, i);
            lane_put(p->at.now[row], place, block_get(&p->at, PART_OLD, row) + strain[i]);
            lane_put(p->at.now[row + block_strains(stored)], place, stress[i]);
        }
    const lane phi = (1 - rock->porosity) *
                     lane_exp(lane_at(p->totals[POINT_LOG_DENSITY], place) -
                              rock->start[GOUGE_LOG_DENSITY] + strain_trace(stored, strain, 0));
    lane_put(p->at.now[AT_PHI], place, phi);
    lane_put(p->at.now[AT_P], place, state.pressure);
    lane_put(p->at.now[AT_Q2], place,
             3 * m->given.shear_modulus *
                 (strain_work(stored, e, stored, e, 0) + strain_work(stored, e, stored, e, 1)));
    lane_put(p->own[OWN_SLOPES + FACTORS * BY_VOLUME + OF_PRESSURE], place,
             lane_of(m->given.bulk_modulus));
    if (settings->has[SCALAR_PRESSURE])
        lane_put(p->scalar[SCALAR_SOLID + BY_VOLUME], place, phi);
}

/* The change of stress for a change of strain in the components `driven`, by the tangent of the
 * last step that was tried. Sets the change of the invariants too. */
LANE_INLINE void gauss_tangent(cell_space space, strain_mask driven, const gouge_model *m,
                               const cell_point *p, const lane *strain, lane *stress,
                               lane *invariants) {
    const strain_mask stored = cell_stored(space);
    strain_split e = {0}, de;
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        if (strain_has(stored, i))
            e.gradient[i] = gauss_own(p, OWN_GRADIENT + block_place(stored, i));
    strain_divide(m, driven, strain, &de);
    const kernel_trial dt =
        strain_trial_derive(m, stored, &e, &(kernel_trial){0}, driven, &de, lane_of(0));
    invariants[BY_VOLUME] = dt.volume;
    invariants[BY_STRAIN_ENERGY] = dt.strain_energy;
    invariants[BY_CURVATURE_ENERGY] = dt.curvature_energy;
    invariants[BY_DETERMINANT] = dt.determinant;
    lane factors[FACTORS] = {0};
    STRAIN_UNROLL
    for (int i = 0; i < INVARIANTS * FACTORS; i++)
        factors[i % FACTORS] += gauss_own(p, OWN_SLOPES + i) * invariants[i / FACTORS];
    const kernel_state k = {.strain_scale = gauss_own(p, OWN_STRAIN_SCALE),
                            .curvature_scale = gauss_own(p, OWN_CURVATURE_SCALE)};
    const kernel_state dk = {.pressure = factors[OF_PRESSURE],
                             .strain_scale = factors[OF_STRAIN_SCALE],
                             .curvature_scale = factors[OF_CURVATURE_SCALE]};
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        if (strain_has(driven, i))
            stress[i] = strain_stress_derive(&e, &k, driven, &de, &dk, i);
}

#endif
