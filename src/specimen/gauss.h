/* One Gauss point of a specimen in vector lanes: its step, and its tangent. The dimension is a
 * constant, so the loops unroll to the components that it has. */
#ifndef GOUGE_SPECIMEN_GAUSS_H
#define GOUGE_SPECIMEN_GAUSS_H

#include "specimen/cells.h"

/* The return stops this much sooner, as a share of the tolerance on a step. */
#define GAUSS_SLACK 0.01

LANE_INLINE lane gauss_own(const cell_point *p, int row) {
    return lane_at(p->own[row], p->at.place);
}

/* Takes the strain of a step, gives the stress, and keeps the tangent. False if any lane failed. */
LANE_INLINE bool gauss_step(bool peaks, int dimension, const specimen_settings *settings,
                            const cell_point *p, const cell_pass *pass, const lane *strain,
                            lane *stress) {
    const gouge_model *m = &settings->model;
    const strain_mask stored = cell_stored(dimension);
    const int place = p->at.place;
    const lane over_energy = gauss_own(p, OWN_OVER_ENERGY);
    /* A flaw scales c_b as it scales E_c. */
    const lane weakness = 1 - 1 / (over_energy * m->given.critical_breakage_energy);
    const bdf_settings how = {{over_energy, lane_of(pass->pace.seconds), true, GOUGE_RETURN,
                               .viscosity = pass->pace.viscosity, GAUSS_SLACK * settings->tolerance,
                               weakness},
                              pass->pace.ratio,
                              pass->predict,
                              lane_at(p->totals[POINT_LOG_DENSITY], place),
                              lane_of(0)};
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        if (strain_has(stored, i))
            lane_put(p->at.step[block_place(stored, i)], place, strain[i]);
    step_solution s;
    bdf_solve(peaks, m, stored, &p->at, how, &s);
    const kernel_solution *k = &s.kernel;
    const lane one = lane_of(1);
    const kernel_trial directions[INVARIANTS] = {kernel_by_volume(m, &k->trial),
                                                 {.strain_energy = one},
                                                 {.curvature_energy = one},
                                                 {.determinant = one}};
    STRAIN_UNROLL
    for (int j = 0; j < INVARIANTS; j++) {
        kernel_state d;
        kernel_derive(m, k, &directions[j], &d);
        lane_put(p->own[OWN_SLOPES + FACTORS * j + OF_PRESSURE], place, d.pressure);
        lane_put(p->own[OWN_SLOPES + FACTORS * j + OF_STRAIN_SCALE], place, d.strain_scale);
        lane_put(p->own[OWN_SLOPES + FACTORS * j + OF_CURVATURE_SCALE], place, d.curvature_scale);
    }
    lane_put(p->own[OWN_STRAIN_SCALE], place, k->state.strain_scale);
    lane_put(p->own[OWN_CURVATURE_SCALE], place, k->state.curvature_scale);
    lane_put(p->own[OWN_CAUSE], place, k->cause);
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        if (strain_has(stored, i)) {
            lane_put(p->own[OWN_GRADIENT + block_place(stored, i)], place, s.strain.gradient[i]);
            stress[i] = strain_stress(&s.strain, &k->state, i);
        }
    return !lane_any(lane_above(k->cause, 0));
}

/* The change of stress for a change of strain, by the tangent of the last step that was tried. */
LANE_INLINE void gauss_tangent(int dimension, const gouge_model *m, const cell_point *p,
                               const lane *strain, lane *stress) {
    const strain_mask stored = cell_stored(dimension), driven = cell_driven(dimension);
    strain_split e = {0}, de;
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        if (strain_has(stored, i))
            e.gradient[i] = gauss_own(p, OWN_GRADIENT + block_place(stored, i));
    strain_divide(m, driven, strain, &de);
    const kernel_trial dt =
        strain_trial_derive(m, stored, &e, &(kernel_trial){0}, driven, &de, lane_of(0));
    const lane invariants[INVARIANTS] = {dt.volume, dt.strain_energy, dt.curvature_energy,
                                         dt.determinant};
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
