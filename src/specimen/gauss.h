/* One Gauss point of a specimen in vector lanes: its step, and its tangent. The dimension is a
 * constant, so the loops unroll to the components that it has. */
#ifndef GOUGE_SPECIMEN_GAUSS_H
#define GOUGE_SPECIMEN_GAUSS_H

#include "material/bdf.h"
#include "material/step.h"
#include "specimen/cells.h"

/* The return stops this much sooner, as a share of the tolerance on a step. */
#define GAUSS_SLACK 0.01

typedef struct {
    const specimen_settings *settings;
    cell_point rows;
    int place;
} gauss_point;

LANE_INLINE lane gauss_kept(const gauss_point *p, int row) {
    return lane_at(p->rows.kept[row], p->place);
}
LANE_INLINE lane gauss_now(const gauss_point *p, int row) {
    return lane_at(p->rows.now[row], p->place);
}
LANE_INLINE lane gauss_own(const gauss_point *p, int row) {
    return lane_at(p->rows.own[row], p->place);
}
LANE_INLINE void gauss_put(const gauss_point *p, int row, lane value) {
    lane_put(p->rows.now[row], p->place, value);
}

LANE_INLINE lane gauss_trace(int dimension, cell_row *state, int tensor, int place) {
    return lane_at(state[cell_tensor_row(dimension, tensor, 0)], place) +
           lane_at(state[cell_tensor_row(dimension, tensor, 4)], place) +
           lane_at(state[cell_tensor_row(dimension, tensor, 8)], place);
}

/* sqrt(2/3 e:e) of the symmetric deviator e of a strain. */
LANE_INLINE lane gauss_shear(strain_mask mask, const lane *strain) {
    const lane volume = strain_trace(mask, strain, 0);
    lane square = volume * volume * (-1.0 / 3);
    STRAIN_UNROLL
    for (int i = 0; i < 9; i++)
        if (strain_has(mask, i))
            square += 0.5 * strain[i] * (strain[i] + strain[strain_transposed(i)]);
    return lane_sqrt(lane_max(square * (2.0 / 3), lane_of(0)));
}

LANE_INLINE void gauss_linearise(int dimension, const gauss_point *p, const strain_split *e,
                                 const kernel_solution *k) {
    const gouge_model *m = &p->settings->model;
    const lane one = lane_of(1);
    const kernel_trial directions[INVARIANTS] = {
        {.volume = one, .stiffening = m->n * k->trial.stiffening, .phi = k->trial.phi},
        {.strain_energy = one},
        {.curvature_energy = one},
        {.determinant = one}};
    cell_row *own = p->rows.own;
    STRAIN_UNROLL
    for (int j = 0; j < INVARIANTS; j++) {
        kernel_state d;
        kernel_derive(m, k, &directions[j], &d);
        lane_put(own[OWN_SLOPES + FACTORS * j + OF_PRESSURE], p->place, d.pressure);
        lane_put(own[OWN_SLOPES + FACTORS * j + OF_STRAIN_SCALE], p->place, d.strain_scale);
        lane_put(own[OWN_SLOPES + FACTORS * j + OF_CURVATURE_SCALE], p->place, d.curvature_scale);
    }
    lane_put(own[OWN_STRAIN_SCALE], p->place, k->state.strain_scale);
    lane_put(own[OWN_CURVATURE_SCALE], p->place, k->state.curvature_scale);
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        if (strain_has(cell_stored(dimension), i))
            lane_put(own[OWN_GRADIENT + cell_place(dimension, i)], p->place, e->gradient[i]);
}

/* Stores the new state with what the next step needs of this one, and fills in the stress. */
LANE_INLINE void gauss_keep(int dimension, const gauss_point *p, double ratio, const lane *strain,
                            const strain_split *e, const kernel_solution *k, lane *stress) {
    const strain_mask stored = cell_stored(dimension);
    const kernel_state *s = &k->state;
    lane flow[GOUGE_COMPONENTS], miss = lane_of(0), size = lane_of(KERNEL_TINY);
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_COMPONENTS; i++) {
        if (!strain_has(stored, i))
            continue;
        const double length = i < 9 ? 1 : p->settings->model.given.d_max;
        const lane elastic = step_elastic(e, s, i),
                   change = elastic - gauss_kept(p, cell_tensor_row(dimension, POINT_ELASTIC, i));
        flow[i] = lane_keep(k->plastic, strain[i] - change);
        stress[i] = strain_stress(e, s, i);
        miss +=
            length *
            lane_abs(change - ratio * gauss_kept(p, cell_tensor_row(dimension, POINT_CHANGE, i)));
        size += length * lane_abs(elastic);
        gauss_put(p, cell_tensor_row(dimension, POINT_ELASTIC, i), elastic);
        gauss_put(p, cell_tensor_row(dimension, POINT_STRESS, i), stress[i]);
        gauss_put(p, cell_tensor_row(dimension, POINT_CHANGE, i), change);
        gauss_put(p, cell_tensor_row(dimension, POINT_FLOW, i), flow[i]);
    }
    const lane broken = lane_keep(k->plastic, s->breakage - gauss_kept(p, POINT_BREAKAGE)),
               packed = s->chi - gauss_kept(p, POINT_CHI), shear = gauss_shear(stored, strain);
    const bdf_miss missed = {miss / size,
                             lane_abs(broken - ratio * gauss_kept(p, POINT_BREAKAGE_CHANGE)),
                             lane_abs(packed - ratio * gauss_kept(p, POINT_CHI_CHANGE))};
    gauss_put(p, POINT_LOG_DENSITY,
              gauss_kept(p, POINT_LOG_DENSITY) + strain_trace(stored, strain, 0));
    gauss_put(p, POINT_PHI, s->phi);
    gauss_put(p, POINT_BREAKAGE, s->breakage);
    gauss_put(p, POINT_CHI, s->chi);
    gauss_put(p, POINT_RELAXATION, k->relaxation);
    gauss_put(p, POINT_SIDE, k->point.side);
    gauss_put(p, POINT_YIELD, kernel_static_yield(k));
    gauss_put(p, POINT_Q2, k->point.ratio2 * k->point.strength * k->point.strength);
    gauss_put(p, POINT_SHEAR, gauss_kept(p, POINT_SHEAR) + shear);
    gauss_put(p, POINT_PLASTIC_SHEAR,
              gauss_kept(p, POINT_PLASTIC_SHEAR) + gauss_shear(stored, flow));
    gauss_put(p, POINT_PLASTIC_VOLUME,
              gauss_kept(p, POINT_PLASTIC_VOLUME) + strain_trace(stored, flow, 0));
    gauss_put(p, POINT_BREAKAGE_CHANGE, broken);
    gauss_put(p, POINT_CHI_CHANGE, packed);
    gauss_put(p, POINT_SHEAR_CHANGE, shear);
    gauss_put(p, POINT_DISSIPATION, k->dissipation);
    gauss_put(p, POINT_MISS, bdf_error(missed, k->relaxation, k->point.side, s->breakage));
    gauss_put(p, POINT_CAUSE, k->cause);
}

/* Takes the strain of a step, and gives the stress. False if any lane failed. */
LANE_INLINE bool gauss_step(int dimension, const gauss_point *p, const cell_pass *pass,
                            const lane *strain, lane *stress) {
    const gouge_model *m = &p->settings->model;
    const strain_mask stored = cell_stored(dimension);
    const double ratio = pass->pace.ratio, seconds = pass->pace.seconds;
    const lane shift = bdf_shift_at(gauss_kept(p, POINT_SIDE), ratio),
               compression = strain_trace(stored, strain, 0);
    const lane breakage = gauss_kept(p, POINT_BREAKAGE),
               broken = gauss_kept(p, POINT_BREAKAGE_CHANGE),
               volume = gauss_trace(dimension, p->rows.kept, POINT_ELASTIC, p->place);
    lane elastic[GOUGE_COMPONENTS];
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        if (strain_has(stored, i))
            elastic[i] = gauss_kept(p, cell_tensor_row(dimension, POINT_ELASTIC, i)) + strain[i] -
                         shift * gauss_kept(p, cell_tensor_row(dimension, POINT_FLOW, i));
    strain_split e;
    kernel_solution k = {0};
    strain_divide(m, stored, elastic, &e);
    const strain_start start = {gauss_kept(p, POINT_LOG_DENSITY), gauss_kept(p, POINT_PHI),
                                lane_min(lane_of(m->most_breakage), breakage + shift * broken),
                                gauss_kept(p, POINT_CHI), volume};
    k.trial = strain_trial(m, stored, &e, &start, compression, step_growth(m, compression));
    k.trial.viscosity = pass->pace.viscosity;
    k.trial.slack = GAUSS_SLACK * p->settings->tolerance;
    kernel_set_time(m,
                    lane_select(lane_above(shift, 0),
                                lane_of(seconds * (1 + ratio) / (1 + 2 * ratio)), lane_of(seconds)),
                    &k.trial);
    kernel_unknowns guess = {
        ratio * gauss_kept(p, POINT_RELAXATION),
        volume + ratio * gauss_trace(dimension, p->rows.kept, POINT_CHANGE, p->place),
        breakage + ratio * broken};
    if (!pass->predict)
        guess = (kernel_unknowns){gauss_now(p, POINT_RELAXATION),
                                  gauss_trace(dimension, p->rows.now, POINT_ELASTIC, p->place),
                                  gauss_now(p, POINT_BREAKAGE)};
    kernel_solve(m, GOUGE_RETURN, gauss_own(p, OWN_OVER_ENERGY), &guess, &k);
    k.cause = lane_select(kernel_pulled_open(&k), lane_of(GOUGE_CAUSE_TENSION), k.cause);
    gauss_linearise(dimension, p, &e, &k);
    gauss_keep(dimension, p, ratio, strain, &e, &k, stress);
    return !lane_any(lane_above(k.cause, 0));
}

/* The change of stress for a change of strain, by the tangent of the last step that was tried. */
LANE_INLINE void gauss_tangent(int dimension, const gauss_point *p, const lane *strain,
                               lane *stress) {
    const gouge_model *m = &p->settings->model;
    const strain_mask stored = cell_stored(dimension), driven = cell_driven(dimension);
    strain_split e = {0}, de;
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        if (strain_has(stored, i))
            e.gradient[i] = gauss_own(p, OWN_GRADIENT + cell_place(dimension, i));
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
