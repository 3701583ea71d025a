/* The step of a stored point by BDF2, the backward differentiation formula of second order, with
 * variable steps (Hairer, Norsett and Wanner 1993, section III.5). For the plastic variables z,
 *     z_new = z + w (z - z_before) + dlambda flow(z_new),  w = r^2/(1 + 2r),
 * with r the ratio of the steps. That is backward Euler from a shifted start. */
#ifndef GOUGE_MATERIAL_BDF_H
#define GOUGE_MATERIAL_BDF_H

#include "material/block.h"
#include "material/checks.h"
#include "material/step.h"

/* Values of |F|. Breakage runs away from the critical state, so errors near it grow, and count
 * more. A point has settled on it between the other two. */
#define BDF_NEAR_CRITICAL 0.06
#define BDF_SETTLED 3e-4
#define BDF_SETTLED_ABOVE 1e-7
/* Errors in strains count this much against those in B and chi, which never heal. */
#define BDF_STRAIN_WEIGHT 0.25

typedef struct {
    step_settings step;
    double ratio;     /* r; zero for a first step */
    bool predict;     /* start the return from the last step's, and not from the last iteration's */
    lane log_density; /* at the start */
    lane swelling;    /* a volume strain that a layer's skeleton takes besides gamma11 */
} bdf_settings;

static inline double bdf_shift(double ratio) {
    return ratio * ratio / (1 + 2 * ratio);
}

/* The share of a step that acts through its end. */
static inline double bdf_implicit_share(double ratio) {
    return (1 + ratio) / (1 + 2 * ratio);
}

/* w at a point. BDF2 would overshoot the critical state, so a point that dilates near it takes
 * backward Euler. */
LANE_INLINE lane bdf_shift_at(const gouge_model *m, const block_point *p, double ratio) {
    const lane F = block_get(p, PART_OLD, AT_F);
    if (m->zeta == 0)
        return lane_of(bdf_shift(ratio));
    return lane_keep(lane_not(lane_above(F, -BDF_SETTLED) & lane_below(F, BDF_SETTLED_ABOVE)),
                     lane_of(bdf_shift(ratio)));
}

/* What the strain of the step adds to row i of the elastic strain. */
LANE_INLINE lane bdf_strain(strain_mask mask, const block_point *p, lane swelling, int i) {
    if (mask == STRAIN_LAYER && i == LAYER_STRAINS)
        return lane_at(p->step[GAMMA11], p->place) + swelling;
    return (mask == STRAIN_LAYER && i == GAMMA11 ? 2.0 / 3 : 1) * lane_at(p->step[i], p->place);
}

LANE_INLINE lane bdf_compression(strain_mask mask, const block_point *p, lane swelling) {
    if (mask == STRAIN_LAYER)
        return bdf_strain(mask, p, swelling, LAYER_STRAINS);
    return lane_at(p->step[0], p->place) + lane_at(p->step[block_place(mask, 4)], p->place) +
           lane_at(p->step[block_place(mask, 8)], p->place);
}

/* From the rows of an elastic strain. */
LANE_INLINE void bdf_split(const gouge_model *m, strain_mask mask, const lane *rows,
                           strain_split *e) {
    lane elastic[GOUGE_COMPONENTS];
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        if (strain_has(mask, i))
            e->deviator[i] = elastic[i] = rows[block_place(mask, i)];
    if (mask == STRAIN_LAYER) {
        e->deviator[4] = e->deviator[8] = -0.5 * e->deviator[0];
        e->volume = rows[LAYER_STRAINS];
        strain_find_gradient(m, mask, e);
    } else {
        strain_divide(m, mask, elastic, e);
    }
}

/* The energy that a state stores, at a density. */
LANE_INLINE lane bdf_energy(const gouge_model *m, strain_mask mask, const block_point *p,
                            block_part part, lane log_density) {
    lane rows[GOUGE_COMPONENTS];
    strain_split e;
    kernel_point v;
    STRAIN_UNROLL
    for (int i = 0; i < block_strains(mask); i++)
        rows[i] = block_get(p, part, AT_ELASTIC + i);
    bdf_split(m, mask, rows, &e);
    const kernel_trial trial = {.strain_energy = 0.5 * strain_work(mask, &e, mask, &e, 0),
                                .curvature_energy = 0.5 * strain_work(mask, &e, mask, &e, 1),
                                .stiffening = kernel_stiffening(m, log_density)};
    kernel_elasticity(
        m, &trial, &(kernel_unknowns){lane_of(0), e.volume, block_get(p, part, AT_BREAKAGE)}, &v);
    return v.state.energy;
}

/* The trial strain and the variables, from the shifted start. */
LANE_INLINE void bdf_trial(const gouge_model *m, strain_mask mask, const block_point *p, lane shift,
                           lane swelling, step_solution *out) {
    lane rows[GOUGE_COMPONENTS];
    STRAIN_UNROLL
    for (int i = 0; i < block_strains(mask); i++)
        rows[i] = block_get(p, PART_OLD, AT_ELASTIC + i) + bdf_strain(mask, p, swelling, i) -
                  shift * block_get(p, PART_FLOW, AT_ELASTIC + i);
    bdf_split(m, mask, rows, &out->strain);
    lanes_fill(out->variable + GOUGE_FIRST_ADDED, GOUGE_MOST_ADDED, 0);
    GOUGE_EACH_VARIABLE(m, v, 0) {
        out->variable[v] = lane_load(block_variable(m, p, PART_OLD, v));
        if (v >= VARIABLE_BREAKAGE)
            out->variable[v] = step_bounded(
                m, v, out->variable[v] + shift * lane_load(block_variable(m, p, PART_FLOW, v)));
    }
}

LANE_INLINE kernel_unknowns bdf_guess(strain_mask mask, const block_point *p,
                                      const bdf_settings *how) {
    if (!how->predict)
        return (kernel_unknowns){block_get(p, PART_NOW, AT_RELAXATION),
                                 block_volume(mask, p, PART_NOW),
                                 block_get(p, PART_NOW, AT_BREAKAGE)};
    return (kernel_unknowns){
        how->ratio * block_get(p, PART_OLD, AT_RELAXATION),
        block_volume(mask, p, PART_OLD) + how->ratio * block_volume(mask, p, PART_CHANGE),
        block_get(p, PART_OLD, AT_BREAKAGE) + how->ratio * block_get(p, PART_FLOW, AT_BREAKAGE)};
}

/* Takes the step in hand, and stores the state after it. */
LANE_INLINE void bdf_solve(bool peaks, const gouge_model *m, strain_mask mask, const block_point *p,
                           bdf_settings how, step_solution *out) {
    const lane shift = bdf_shift_at(m, p, how.ratio);
    const kernel_unknowns guess = bdf_guess(mask, p, &how);
    const step_start start = {how.log_density, block_volume(mask, p, PART_OLD),
                              bdf_compression(mask, p, how.swelling)};
    how.step.seconds *=
        lane_select(lane_above(shift, 0), lane_of(bdf_implicit_share(how.ratio)), lane_of(1));
    bdf_trial(m, mask, p, shift, how.swelling, out);
    step_return(peaks, m, mask, &how.step, &start, &guess, out);

    const kernel_solution *k = &out->kernel;
    const lane strength2 = k->point.strength * k->point.strength;
    const lane results[AT_PHI] = {[AT_RELAXATION] = k->relaxation,
                                  [AT_F] = k->point.F,
                                  [AT_YIELD] = kernel_static_yield(k),
                                  [AT_P] = k->state.pressure,
                                  [AT_Q2] = k->point.ratio2 * strength2,
                                  [AT_VOLUME_FLOW] =
                                      lane_keep(k->plastic, k->point.volume_flow * strength2),
                                  [AT_DISSIPATION] = k->dissipation};
    STRAIN_UNROLL
    for (int row = 0; row < AT_PHI; row++)
        lane_store(block_at(p, PART_NOW, row), results[row]);
    GOUGE_EACH_VARIABLE(m, v, 0)
        lane_store(block_variable(m, p, PART_NOW, v), out->variable[v]);
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_COMPONENTS; i++) {
        if (!strain_has(mask, i))
            continue;
        const int row = AT_ELASTIC + block_place(mask, i);
        lane_store(block_at(p, PART_NOW, row), mask == STRAIN_LAYER
                                                   ? strain_relaxed(&out->strain, &k->state, i)
                                                   : step_elastic(&out->strain, &k->state, i));
        lane_store(block_at(p, PART_NOW, row + block_strains(mask)),
                   strain_stress(&out->strain, &k->state, i));
    }
    if (mask == STRAIN_LAYER)
        lane_store(block_at(p, PART_NOW, AT_ELASTIC + LAYER_STRAINS), k->state.volume);
}

/* The local error of the step: how far it ends from the last one's extrapolation (Milne's device).
 * Elastic strains count against their norm, which goes to `norm`. */
LANE_INLINE lane bdf_error(const gouge_model *m, strain_mask mask, const block_point *p,
                           double ratio, lane *norm) {
    lane strain = lane_of(0), off[GOUGE_VARIABLE_COUNT] = {0};
    *norm = lane_of(KERNEL_TINY);
    STRAIN_UNROLL
    for (int i = 0; i < block_strains(mask); i++) {
        const bool curvature = i >= block_place(mask, 9) && i < block_place(mask, GOUGE_COMPONENTS);
        const double length = curvature ? m->given.d_max : 1;
        const lane now = block_get(p, PART_NOW, AT_ELASTIC + i);
        strain += length * lane_abs(now - block_get(p, PART_OLD, AT_ELASTIC + i) -
                                    ratio * block_get(p, PART_CHANGE, AT_ELASTIC + i));
        *norm += length * lane_abs(now);
    }
    lane error = BDF_STRAIN_WEIGHT * (strain / *norm);
    GOUGE_EACH_VARIABLE(m, v, VARIABLE_CHI) {
        const lane now = lane_load(block_variable(m, p, PART_NOW, v));
        off[v] = lane_abs(now - lane_load(block_variable(m, p, PART_OLD, v)) -
                          ratio * lane_load(block_variable(m, p, PART_CHANGE, v)));
        error = lane_max(error, gouge_variable_error(m, v, now, off[v]));
    }
    const lane nearness =
        lane_keep(lane_above(block_get(p, PART_NOW, AT_RELAXATION), 0),
                  BDF_NEAR_CRITICAL / (lane_abs(block_get(p, PART_NOW, AT_F)) + BDF_SETTLED));
    /* The two packings close in as B nears 1, and chi then magnifies the solver's noise. */
    const lane packing = (1 - block_get(p, PART_NOW, AT_BREAKAGE)) * off[VARIABLE_CHI];
    return lane_max(error, nearness * lane_max(off[VARIABLE_BREAKAGE], packing));
}

/* Raises the GOUGE_MOSTS maxima by the state after the step. */
LANE_INLINE void bdf_watch(const gouge_model *m, strain_mask mask, const block_point *p,
                           lane *most) {
    const lane chi = block_get(p, PART_NOW, AT_CHI), breakage = block_get(p, PART_NOW, AT_BREAKAGE),
               none = lane_of(-INFINITY);
    const lane_mask flows = lane_above(block_get(p, PART_NOW, AT_RELAXATION), 0),
                    breaks = flows & lane_less(block_get(p, PART_OLD, AT_BREAKAGE), breakage),
                    unpressed = kernel_at_zero_pressure(m, block_volume(mask, p, PART_NOW),
                                                        block_get(p, PART_NOW, AT_F));
    const lane own[GOUGE_MOSTS] = {[MOST_YIELD] = block_get(p, PART_NOW, AT_YIELD),
                                   [MOST_BREAKAGE] = breakage,
                                   [MOST_CHI] = chi,
                                   [MOST_MINUS_CHI] = -chi,
                                   [MOST_MINUS_FLOWING_CHI] = lane_select(flows, -chi, none),
                                   [MOST_MINUS_BREAKING_CHI] = lane_select(breaks, -chi, none),
                                   [MOST_MINUS_DISSIPATION] = lane_select(
                                       flows, -block_get(p, PART_NOW, AT_DISSIPATION), none),
                                   [MOST_ZERO_PRESSURE] = lane_keep(flows & unpressed, lane_of(1))};
    STRAIN_UNROLL
    for (int i = 0; i < GOUGE_MOSTS; i++)
        most[i] = lane_max(own[i], most[i]);
}

/* Notes what the next step needs of an accepted one. The solver then makes `now` its old state. */
LANE_INLINE void bdf_accept(const gouge_model *m, strain_mask mask, const block_point *p,
                            lane swelling) {
    const lane_mask flows = lane_above(block_get(p, PART_NOW, AT_RELAXATION), 0);
    STRAIN_UNROLL
    for (int i = 0; i < block_strains(mask); i++) {
        const int row = AT_ELASTIC + i;
        const lane change = block_get(p, PART_NOW, row) - block_get(p, PART_OLD, row);
        lane_store(block_at(p, PART_CHANGE, row), change);
        lane_store(block_at(p, PART_FLOW, row),
                   lane_keep(flows, bdf_strain(mask, p, swelling, i) - change));
    }
    GOUGE_EACH_VARIABLE(m, v, VARIABLE_CHI) {
        const lane now = lane_load(block_variable(m, p, PART_NOW, v)),
                   change = now - lane_load(block_variable(m, p, PART_OLD, v));
        lane_store(block_variable(m, p, PART_CHANGE, v), change);
        /* A shift of more than the age itself would leave none. */
        if (v == VARIABLE_AGE)
            lane_store(block_variable(m, p, PART_FLOW, v), lane_max(change, -now));
        else if (v >= VARIABLE_BREAKAGE)
            lane_store(block_variable(m, p, PART_FLOW, v), lane_keep(flows, change));
        if (v >= GOUGE_FIRST_ADDED)
            lane_store(block_variable(m, p, PART_OLD, v), now);
    }
}

#endif
