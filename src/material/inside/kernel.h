/* The return to the yield surface: Newton's method on the equations, and the sensitivity of its
 * solution. Each lane's result is independent of the other lanes. */
#ifndef GOUGE_MATERIAL_INSIDE_KERNEL_H
#define GOUGE_MATERIAL_INSIDE_KERNEL_H

#include "material/cause.h"
#include "material/components.h"
#include "material/inside/equations.h"

#include "material/inside/derivatives.inc"

/* The last correction is applied to first order, so the error is the square of this. */
#define KERNEL_TOLERANCE 1e-7
/* That fails across the kink at F = 0, so it must also be below this share of |F|, or of the least
 * F that breaks grains. */
#define KERNEL_KINK_SHARE 0.1
/* Where the limit acts, a relative change of the rate counts this much. */
#define KERNEL_LIMIT_WEIGHT 0.02
#define KERNEL_ZERO_VOLUME 1e-15
/* A sheared, cohesive state at p^e = 0 is in tension once p^e falls below zero by this share of q,
 * or once it opens by this share of its plastic shear. */
#define KERNEL_TENSION 1e-2
/* Up to this relative change of the rate, a series serves for its logarithm. */
#define KERNEL_SMALL_RATE_CHANGE 0.05
enum { KERNEL_MOST_ITERATIONS = 25 };

// NOLINTBEGIN(bugprone-macro-parentheses)
#define KERNEL_EACH_UNKNOWN(i)                                                                     \
    STRAIN_UNROLL                                                                                  \
    for (int i = 0; (i) < KERNEL_UNKNOWNS; (i)++)
// NOLINTEND(bugprone-macro-parentheses)

typedef struct {
    kernel_trial trial;
    kernel_point point;   /* the last iterate, */
    kernel_slopes slopes; /* and its derivatives */
    kernel_results state; /* the solution, */
    kernel_unknowns unknowns;
    lane least_volume; /* an elastic volume strain below this is tension */
    lane allowed;      /* the solution's sqrt(1 + y) by its rate */
    lane inverse[KERNEL_UNKNOWNS][KERNEL_UNKNOWNS]; /* of the Jacobian */
    lane determinant; /* of the Jacobian; negative while strain control is stable */
    lane cause;       /* a gouge_cause; zero for success */
} kernel_solution;

/* The change of the results as some members of the trial state and of the unknowns move. */
LANE_INLINE kernel_results kernel_change(const kernel_solution *k, unsigned t_moves,
                                         const kernel_trial *dt, unsigned u_moves,
                                         const kernel_unknowns *du) {
    kernel_results d;
    STRAIN_UNROLL
    for (int i = 0; i < KERNEL_COUNT(d); i++)
        KERNEL_AT(&d, i) = strain_nothing();
    kernel_add_change(&k->slopes, t_moves, dt, u_moves, du, &d);
    return d;
}

/* Gauss-Jordan elimination in place. It starts from the last unknowns, whose slopes are near one.
 */
LANE_INLINE void kernel_factor(kernel_solution *k) {
    lane(*a)[KERNEL_UNKNOWNS] = k->inverse;
    KERNEL_EACH_UNKNOWN(j) {
        kernel_unknowns unit = {0};
        KERNEL_AT(&unit, j) = lane_of(1);
        const kernel_results d = kernel_change(k, 0, &k->trial, 1U << j, &unit);
        KERNEL_EACH_UNKNOWN(i)
            a[i][j] = KERNEL_AT(&d.residual, i);
    }
    k->determinant = lane_of(1);
    KERNEL_EACH_UNKNOWN(turn) {
        const int p = KERNEL_UNKNOWNS - 1 - turn;
        const lane scale = 1 / a[p][p];
        k->determinant *= a[p][p];
        a[p][p] = lane_of(1);
        KERNEL_EACH_UNKNOWN(j)
            a[p][j] *= scale;
        KERNEL_EACH_UNKNOWN(i) {
            const lane times = a[i][p];
            KERNEL_EACH_UNKNOWN(j)
                if (i != p)
                    a[i][j] = (j == p ? strain_nothing() : a[i][j]) - times * a[p][j];
        }
    }
}

/* The change of the unknowns that cancels a residual; in elastic lanes, `otherwise`. */
LANE_INLINE kernel_unknowns kernel_correct(const kernel_solution *k,
                                           const kernel_unknowns *residual,
                                           kernel_unknowns otherwise) {
    KERNEL_EACH_UNKNOWN(i) {
        lane sum = strain_nothing();
        KERNEL_EACH_UNKNOWN(j)
            sum -= k->inverse[i][j] * KERNEL_AT(residual, j);
        KERNEL_AT(&otherwise, i) = lane_select(k->point.plastic, sum, KERNEL_AT(&otherwise, i));
    }
    return otherwise;
}

/* The unknowns of a step that is elastic, or their change. */
LANE_INLINE kernel_unknowns kernel_elastic(const kernel_trial *t) {
    return (kernel_unknowns){.volume = t->volume, .breakage = t->breakage};
}

/* The tangent of the rate law's logarithm is far from it: Newton's step would creep up from g = 0,
 * and overshoot to below zero from above. This step keeps the logarithm whole, and all else linear.
 * With u the relative change of 1 + r/r_0 in Newton's step and w the logarithm's share of the
 * slope, the true change e^s - 1 obeys (1 - w)(e^s - 1) + w s = u. */
LANE_INLINE void kernel_follow_rate(const gouge_model *m, kernel_solution *k, kernel_unknowns *du) {
    const kernel_point *v = &k->point;
    const lane per_g =
                   v->rate_by_g / (m->given.reference_rate + v->rate_by_g * k->unknowns.relaxation),
               weight = -k->slopes.residual_relaxation_by_t_speeding;
    const lane share = -k->inverse[0][0] * weight * per_g;
    const lane u = lane_keep(lane_above(share, 0), du->relaxation * per_g);
    const lane w = lane_min(lane_max(share, lane_of(1e-12)), lane_of(1 - 1e-12));
    const lane_mask far = lane_above(lane_abs(u), KERNEL_SMALL_RATE_CHANGE);
    lane change = u + 0.5 * w * u * u, remainder = change * change * (change * (1.0 / 3) - 0.5);
    if (lane_any(far)) {
        /* The function is convex, and each start lies above the root. */
        lane s = lane_min(u, lane_select(lane_above(u, 0), lane_log(1 + lane_abs(u) / (1 - w)),
                                         (u + 1 - w) / w)),
             growth;
        for (int i = 0; i < 3; i++) {
            growth = lane_exp(lane_max(s, lane_of(-100)));
            const lane step = (u - (1 - w) * (growth - 1) - w * s) / ((1 - w) * growth + w);
            s += step;
            growth *= 1 + step;
        }
        change = lane_select(far, growth - 1, change);
        remainder = lane_select(far, s - change, remainder);
    }
    k->state.residual.relaxation -= weight * remainder;
    k->allowed += weight * v->yield * (change + remainder);
    *du = kernel_correct(k, &k->state.residual, (kernel_unknowns){0});
}

/* Likewise for the limit's <x>^2, which a short step makes very steep. From x_0, Newton's step ends
 * at x_N, and the true one where x = x_N - w (<x>^2 + <x_0>^2 - 2 <x_0> x). Returns what it adds to
 * the size of the step. */
LANE_INLINE lane kernel_follow_limit(kernel_solution *k, kernel_unknowns *du) {
    const kernel_point *v = &k->point;
    const lane start = rate_excess(&k->trial, k->state.rate), from = lane_max(start, lane_of(0)),
               newton = rate_excess(&k->trial, k->state.rate + v->rate_by_g * du->relaxation);
    const lane_mask acts = v->plastic & lane_above(lane_max(start, newton), 0);
    if (!lane_any(acts))
        return lane_of(0);
    const lane per_g = rate_excess(&k->trial, v->rate_by_g) + 1,
               w = -k->inverse[0][0] * per_g / v->yield, b = 1 - 2 * w * from,
               c = newton - w * from * from,
               x = lane_select(lane_above(c, 0),
                               2 * c / (b + lane_sqrt(lane_abs(b * b + 4 * w * c))), c / b),
               to = lane_max(x, lane_of(0));
    const lane_mask solves = acts & lane_above(w, 0) & lane_above(lane_max(b, c), 0);
    k->state.residual.relaxation -=
        lane_keep(solves, (to * to + from * from - 2 * from * x) / v->yield);
    *du = kernel_correct(k, &k->state.residual, (kernel_unknowns){0});
    k->allowed += lane_keep(solves, to * to - from * from);
    return lane_keep(acts, KERNEL_LIMIT_WEIGHT * lane_abs(per_g * du->relaxation));
}

/* Takes as much of the Newton step as keeps p^e positive and B below its limit. Where g would turn
 * negative, the lane returns to its trial state, to be tested for unloading. */
LANE_INLINE void kernel_advance(const gouge_model *m, kernel_solution *k, lane_mask moving,
                                const kernel_unknowns *du) {
    const kernel_trial *t = &k->trial;
    const kernel_unknowns elastic = kernel_elastic(t);
    kernel_unknowns *u = &k->unknowns;
    const double slack = KERNEL_LEAST_PRESSURE * m->cohesion / m->given.bulk_modulus + KERNEL_TINY;
    const lane excess = lane_max(-du->volume / (0.7 * lane_abs(u->volume) + slack),
                                 du->breakage / (0.5 * (m->breakage_limit - u->breakage)));
    const lane length = 1 / lane_max(excess, lane_of(1));
    const lane_mask forward = moving & lane_above(u->relaxation + length * du->relaxation, 0);
    const lane_mask back = moving & lane_not(forward);
    const lane_mask to_trial = back & lane_less(k->least_volume + KERNEL_ZERO_VOLUME, t->volume);
    u->relaxation = lane_select(back, 0.2 * u->relaxation, u->relaxation);
    KERNEL_EACH_UNKNOWN(i)
        KERNEL_AT(u, i) =
            lane_select(forward, KERNEL_AT(u, i) + length * KERNEL_AT(du, i),
                        lane_select(to_trial, KERNEL_AT(&elastic, i), KERNEL_AT(u, i)));
    u->breakage = lane_select(forward, lane_max(t->breakage, u->breakage), u->breakage);
}

/* A guess with g > 0 starts the lane as plastic. Any other starts at the trial state, unless that
 * is in tension, which only dilation could relieve. */
LANE_INLINE void kernel_start(const gouge_model *m, kernel_solution *k,
                              const kernel_unknowns *guess) {
    const kernel_trial *t = &k->trial;
    kernel_unknowns *u = &k->unknowns;
    const lane_mask warm = lane_above(guess->relaxation, 0) &
                           lane_less(k->least_volume + KERNEL_ZERO_VOLUME, guess->volume) &
                           lane_below(guess->breakage, m->breakage_limit);
    const lane_mask tense = lane_less(t->volume, k->least_volume) &
                            lane_less(k->least_volume + KERNEL_ZERO_VOLUME, t->old_volume);
    u->relaxation = lane_keep(tense, lane_of(0.01));
    u->volume = lane_select(tense, t->old_volume, t->volume);
    KERNEL_EACH_UNKNOWN(i)
        KERNEL_AT(u, i) = lane_select(warm, KERNEL_AT(guess, i), KERNEL_AT(u, i));
}

LANE_INLINE void kernel_finish(const gouge_model *m, const kernel_conditions *c,
                               const kernel_unknowns *du, lane_mask solved, kernel_solution *k) {
    kernel_results *s = &k->state;
    if (lane_any(k->point.plastic)) {
        kernel_add_change(&k->slopes, 0, &k->trial, KERNEL_ALL, du, s);
        KERNEL_EACH_UNKNOWN(i)
            KERNEL_AT(&k->unknowns, i) += KERNEL_AT(du, i);
        s->breakage = lane_min(lane_of(m->most_breakage), lane_max(k->trial.breakage, s->breakage));
        s->shear = lane_max(k->trial.shear, s->shear);
    }
    /* r has no slope unless the limit applies, and only that needs it to first order. */
    s->rate =
        lane_max(c->limited ? s->rate : k->point.rate_by_g * k->unknowns.relaxation, lane_of(0));
    const lane_mask tense =
        lane_less(lane_select(solved, s->volume, k->trial.volume), k->least_volume);
    const lane_mask sound = solved & lane_below(lane_abs(s->pressure), INFINITY) &
                            lane_not(lane_below(k->point.chi_divisor, 0));
    k->cause = lane_keep(lane_not(sound), lane_of(GOUGE_CAUSE_NUMERICAL));
    k->cause = lane_select(sound & lane_above(s->phi, 1), lane_of(GOUGE_CAUSE_PORES), k->cause);
    if (c->ages) {
        s->age = rate_age(m, c, &k->trial, 1 + s->rate / m->given.reference_rate);
        k->cause = lane_select(sound & lane_below(k->allowed, RATE_LEAST_STRENGTH),
                               lane_of(GOUGE_CAUSE_STRENGTH_LOST), k->cause);
    } else {
        s->age = k->trial.age;
    }
    k->cause = lane_select(tense, lane_of(GOUGE_CAUSE_TENSION), k->cause);
}

/* Solves for k->trial. */
LANE_INLINE void kernel_solve(const gouge_model *m, const kernel_conditions *c,
                              const kernel_unknowns *guess, kernel_solution *k) {
    const kernel_trial *t = &k->trial;
    const kernel_point *v = &k->point;
    const lane deviator = lane_sqrt(6 * m->given.shear_modulus * t->strain_energy);
    k->least_volume = -KERNEL_ZERO_VOLUME - KERNEL_TENSION / m->given.bulk_modulus *
                                                lane_min(lane_of(m->cohesion), deviator);
    k->unknowns = kernel_elastic(t);
    if (c->response == GOUGE_RETURN || c->response == GOUGE_RETURN_MIXED)
        kernel_start(m, k, guess);
    k->determinant = lane_of(0);
    lanes_fill(*k->inverse, KERNEL_UNKNOWNS * KERNEL_UNKNOWNS, 0);
    kernel_unknowns du;
    lane_mask solved;
    for (int iteration = 1;; iteration++) {
        kernel_linearise(m, c, t, &k->unknowns, &k->point, &k->state, &k->slopes);
        k->allowed = v->allowed;
        du = (kernel_unknowns){0};
        solved = lane_not(LANE_NONE);
        if (!lane_any(v->plastic))
            break;
        kernel_factor(k);
        if (c->response == GOUGE_FLOWING)
            break;
        du = kernel_correct(k, &k->state.residual, du);
        if (c->timed)
            kernel_follow_rate(m, k, &du);
        lane size = c->limited ? kernel_follow_limit(k, &du) : strain_nothing();
        size += lane_abs(du.relaxation) * k->state.z +
                lane_abs(du.volume * t->stiffening * v->over_p) * m->given.bulk_modulus;
        KERNEL_EACH_UNKNOWN(i)
            if (KERNEL_BIT(&du, breakage) <= 1U << i)
                size += lane_abs(KERNEL_AT(&du, i));

        /* A root with g < 0 is unloading, and one with a positive determinant lies on the branch
         * that snaps back. */
        solved =
            lane_not(v->plastic) |
            (lane_less(size, lane_min(lane_of(KERNEL_TOLERANCE + c->slack),
                                      KERNEL_KINK_SHARE * (lane_abs(v->F) + KERNEL_CRITICAL))) &
             lane_below(k->determinant, c->response == GOUGE_RETURN ? 0 : INFINITY) &
             lane_above(k->unknowns.relaxation + du.relaxation, 0));
        if (lane_all(solved) || iteration == KERNEL_MOST_ITERATIONS)
            break;
        kernel_advance(m, k, lane_not(solved), &du);
    }
    kernel_finish(m, c, &du, solved, k);
}

/* Of the step, MPa. */
LANE_INLINE lane kernel_dissipation(const kernel_results *s) {
    return s->friction + s->compaction + s->crushing;
}

/* Whether a yielding state with this elastic volume strain and F has all but lost its p^e. */
LANE_INLINE lane_mask kernel_at_zero_pressure(const gouge_model *m, lane volume, lane F) {
    return lane_below(volume, KERNEL_LEAST_PRESSURE * m->cohesion / m->given.bulk_modulus) &
           lane_above(F, 0);
}

/* Whether a step at p^e = 0 was made to open by more than a trace of its plastic shear. */
LANE_INLINE lane_mask kernel_pulled_open(const kernel_solution *k) {
    const kernel_point *v = &k->point;
    if (!lane_any(lane_below(k->state.volume, 0)))
        return LANE_NONE;
    const lane shear = 2 * v->multiplier * lane_sqrt(v->ratio2) * v->over_strength;
    return v->plastic & lane_below(k->state.volume, 0) &
           lane_less(KERNEL_TENSION * shear + KERNEL_ZERO_VOLUME,
                     k->trial.old_volume - k->trial.volume);
}

/* The derivative of the solution, as some members of the trial state move. */
LANE_INLINE kernel_results kernel_derive(const kernel_solution *k, unsigned moves,
                                         const kernel_trial *dt) {
    kernel_unknowns du = kernel_elastic(dt);
    if (lane_any(k->point.plastic)) {
        const kernel_results d = kernel_change(k, moves, dt, 0, &du);
        du = kernel_correct(k, &d.residual, du);
    }
    return kernel_change(k, moves, dt, KERNEL_ALL, &du);
}

#endif
