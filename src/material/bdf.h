/* The step of a stored point by BDF2, the backward differentiation formula of second order, with
 * variable steps (Hairer, Norsett and Wanner 1993, section III.5). For the plastic variables z,
 *     z_new = z + w (z - z_before) + dlambda flow(z_new),  w = r^2/(1 + 2r),
 * with r the ratio of the steps. That is backward Euler from a shifted start. */
#ifndef GOUGE_MATERIAL_BDF_H
#define GOUGE_MATERIAL_BDF_H

#include "base/control.h"
#include "material/checks.h"
#include "material/inside/gap.h"
#include "material/tangent.h"

/* Values of |F|. Breakage runs away from the critical state, so errors near it grow, and count
 * more. A point has settled on it between the other two. */
#define BDF_NEAR_CRITICAL 0.06
#define BDF_SETTLED 3e-4
#define BDF_SETTLED_ABOVE 1e-7
/* Errors in strains count this much against those in B and chi, which never heal. */
#define BDF_STRAIN_WEIGHT 0.25

typedef struct {
    lane over_energy;   /* 1/E_c */
    lane weakness;      /* the share of c_b that a point lacks */
    lane log_density;   /* at the start */
    lane gap;           /* the volume strain by which it had opened */
    lane neighbourhood; /* r-bar + r_w, 1/s, with TANGENT_LIMITED */
    double seconds;     /* zero for an infinitely slow step */
    double ratio;       /* r; zero for a first step */
    double viscosity;   /* overstress for a unit of relaxation */
    double slack;       /* added to the tolerance of the return */
    bool predict; /* start the return from the last step's, and not from the last iteration's */
    enum {
        BDF_TEARS,   /* a point that is pulled open fails */
        BDF_OPENS,   /* a gap takes up its tension */
        BDF_CONFINED /* no load can pull it open; it may open by a trace, in a snap */
    } tension;
} bdf_settings;

/* What a step gives, besides the rows of its state. */
typedef struct {
    lane cause; /* a gouge_cause; zero for success */
    lane gap;
    lane energy;                         /* U, MPa */
    lane friction, compaction, crushing; /* dissipated from the shifted start, MPa */
    lane rate;                           /* r, 1/s */
} bdf_outcome;

/* w at a point. BDF2 would overshoot the critical state, so a point that dilates near it takes
 * backward Euler. */
LANE_INLINE lane bdf_shift_at(const gouge_model *m, const block_point *p, double ratio) {
    const lane F = block_get(p, PART_OLD, AT_F);
    if (m->zeta == 0)
        return lane_of(gouge_bdf_shift(ratio));
    return lane_keep(lane_not(lane_above(F, -BDF_SETTLED) & lane_below(F, BDF_SETTLED_ABOVE)),
                     lane_of(gouge_bdf_shift(ratio)));
}

/* The trial strain and the variables, from the shifted start. */
LANE_INLINE void bdf_trial(const gouge_model *m, strain_mask mask, const block_point *p, lane shift,
                           const lane *strain, lane opening, step_solution *out) {
    lane elastic[GOUGE_COMPONENTS];
    STRAIN_EACH(mask, i) {
        const int row = strain_place(mask, i);
        const lane step =
            strain[i] + (strain_has(STRAIN_NORMAL, i) ? opening * (1.0 / 3) : strain_nothing());
        lane_put(p->step[row], p->place, step);
        elastic[i] = block_get(p, PART_OLD, AT_ELASTIC + row) + step -
                     shift * block_get(p, PART_FLOW, AT_ELASTIC + row);
    }
    strain_divide(m, mask, elastic, &out->strain);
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
        return (kernel_unknowns){.relaxation = block_get(p, PART_NOW, AT_RELAXATION),
                                 .volume = block_volume(mask, p, PART_NOW),
                                 .breakage = block_get(p, PART_NOW, AT_BREAKAGE)};
    return (kernel_unknowns){.relaxation = how->ratio * block_get(p, PART_OLD, AT_RELAXATION),
                             .volume = block_volume(mask, p, PART_OLD) +
                                       how->ratio * block_volume(mask, p, PART_CHANGE),
                             .breakage = block_get(p, PART_OLD, AT_BREAKAGE) +
                                         how->ratio * block_get(p, PART_FLOW, AT_BREAKAGE)};
}

LANE_INLINE void bdf_store(const gouge_model *m, strain_mask mask, const block_point *p,
                           const kernel_conditions *c, const step_solution *s) {
    const kernel_solution *k = &s->kernel;
    const kernel_point *v = &k->point;
    const lane results[AT_PHI] = {
        [AT_RELAXATION] = k->unknowns.relaxation,
        [AT_F] = m->elastic ? lane_of(0) : v->F,
        [AT_YIELD] =
            m->elastic ? lane_of(0)
                       : v->yield / (k->allowed + c->viscosity * k->unknowns.relaxation * v->yield),
        [AT_P] = k->state.pressure,
        [AT_Q2] = v->q2,
        [AT_VOLUME_FLOW] = lane_keep(v->plastic, v->volume_flow * v->strength * v->strength),
        [AT_DISSIPATION] = kernel_dissipation(&k->state)};
    STRAIN_UNROLL
    for (int row = 0; row < AT_PHI; row++)
        lane_store(block_at(p, PART_NOW, row), results[row]);
    GOUGE_EACH_VARIABLE(m, i, 0)
        lane_store(block_variable(m, p, PART_NOW, i), s->variable[i]);
    STRAIN_EACH(mask, i) {
        const int row = AT_ELASTIC + strain_place(mask, i);
        lane_store(block_at(p, PART_NOW, row), strain_elastic(&s->strain, &k->state, i));
        lane_store(block_at(p, PART_NOW, row + strain_count(mask)),
                   strain_stress(&s->strain, &k->state, i));
    }
}

/* Takes a step of this strain. Stores the state after it, and in some rows its tangent, with the
 * slopes that `wants` names. */
LANE_INLINE bdf_outcome bdf_step(const gouge_model *m, strain_mask mask, unsigned wants,
                                 const block_point *p, const bdf_settings *how, const lane *strain,
                                 block_row *tangent) {
    const lane shift = bdf_shift_at(m, p, how->ratio), volume = block_volume(mask, p, PART_OLD),
               compression = strain_trace(mask, strain, 0) - how->gap;
    kernel_conditions c = step_conditions(
        m, how->over_energy,
        how->seconds *
            lane_select(lane_above(shift, 0), lane_of(gouge_bdf_share(how->ratio)), lane_of(1)));
    c.weakness = how->weakness;
    c.viscosity = how->viscosity;
    c.slack = how->slack;
    c.response = m->elastic ? GOUGE_STAY_ELASTIC : GOUGE_RETURN;
    c.limited = wants & TANGENT_LIMITED;
    c.coupled = wants & (TANGENT_PORES | TANGENT_HEAT);
    c.opens = how->tension != BDF_TEARS;
    kernel_unknowns guess = bdf_guess(mask, p, how);
    gap_search search = {0};
    if (how->tension == BDF_OPENS)
        search = gap_begin(volume + compression - shift * block_volume(mask, p, PART_FLOW),
                           how->ratio * block_get(p, PART_OLD, AT_RELAXATION));
    step_solution s;
    const kernel_solution *k = &s.kernel;
    lane_mask unsettled = LANE_NONE;
    for (int trial = 1;; trial++) {
        const step_start start = {how->log_density, volume, compression + search.gap,
                                  how->neighbourhood};
        bdf_trial(m, mask, p, shift, strain, search.gap - how->gap, &s);
        step_return(m, &c, mask, &start, &guess, &s);
        if (how->tension != BDF_OPENS || !lane_any(lane_above(search.wide, 0)))
            break;
        unsettled = gap_improve(m, k, &search, &guess);
        if (!lane_any(unsettled) || trial == GAP_MOST_TRIALS)
            break;
    }
    bdf_store(m, mask, p, &c, &s);
    tangent_keep(m, mask, wants, &s, lane_above(search.gap, 0), tangent, p->place);
    return (bdf_outcome){
        m->elastic ? lane_of(0) : lane_select(unsettled, lane_of(GOUGE_CAUSE_NUMERICAL), k->cause),
        search.gap,
        k->state.energy,
        k->state.friction,
        k->state.compaction,
        k->state.crushing,
        k->state.rate};
}

/* The local error of the step: how far it ends from the last one's extrapolation (Milne's device).
 * Elastic strains count against their norm, which goes to `norm`. */
LANE_INLINE lane bdf_error(const gouge_model *m, strain_mask mask, const block_point *p,
                           double ratio, lane *norm) {
    lane strain = lane_of(0), off[GOUGE_VARIABLE_COUNT] = {0};
    *norm = lane_of(KERNEL_TINY);
    STRAIN_UNROLL
    for (int i = 0; i < strain_count(mask); i++) {
        const double length = i >= strain_place(mask, 9) ? m->given.d_max : 1;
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
LANE_INLINE void bdf_accept(const gouge_model *m, strain_mask mask, const block_point *p) {
    const lane_mask flows = lane_above(block_get(p, PART_NOW, AT_RELAXATION), 0);
    STRAIN_UNROLL
    for (int i = 0; i < strain_count(mask); i++) {
        const int row = AT_ELASTIC + i;
        const lane change = block_get(p, PART_NOW, row) - block_get(p, PART_OLD, row);
        lane_store(block_at(p, PART_CHANGE, row), change);
        lane_store(block_at(p, PART_FLOW, row),
                   lane_keep(flows, lane_at(p->step[i], p->place) - change));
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
