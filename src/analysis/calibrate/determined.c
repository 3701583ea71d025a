/* A fit frees only what its data can determine. A parameter that they leave open goes back to its
 * first value, if the others can then fit about as well. */
#include "analysis/calibrate/calibrate.h"

#include <stdlib.h>

/* About as well: chi squared may rise by this much in all, which is two standard deviations. No
 * table is believed to less than this share of its size. */
#define ALLOWED 4.0
#define LEAST_NOISE 1e-3
/* Where the data set only a limit, so many halvings find it. */
enum { HALVINGS = 4 };

/* What laboratory tests show most directly is given up last. */
static int rank_of(int parameter) {
    return gouge_choice_find("critical_breakage_energy|hardening_strain|cement_strain|dilatancy|"
                             "cohesion|first_yield_share|critical_state_slope|friction_angle|"
                             "interlocking|cement|bulk_modulus|shear_modulus",
                             gouge_key_short_name(&gouge_parameter_keys[parameter]));
}

/* The sum of squares up to which a fit is as good. Neighbours on a curve say much the same. */
static double allowed_cost(const gouge_problem *p, const gouge_fit *fit) {
    double *residuals = malloc((p->size + 1) * sizeof *residuals), freedom = 0;
    if (!residuals)
        return NAN;
    p->residuals(p->context, fit->value, false, residuals);
    const double *r = residuals;
    for (const gouge_series *s = p->series; s < p->series + p->series_count; r += s++->count)
        freedom += s->count ? (double)s->count / gouge_series_inflation(s, r) : 0;
    free(residuals);
    return (fit->cost + LEAST_NOISE * LEAST_NOISE) *
           (1 + ALLOWED / fmax(ALLOWED, freedom - p->count));
}

/* Fits the others with one unknown held, from where they are and from their first values. */
static gouge_status fit_without(gouge_joint *j, int unknown, double value, gouge_fit *fit,
                                gouge_error *error) {
    gouge_problem *p = &j->problem;
    double starts[2 * GOUGE_MOST_UNKNOWNS];
    j->parameters.value[j->fitted[unknown]] = value;
    p->count--;
    for (int i = 0; i < p->count; i++) {
        j->fitted[i] = j->fitted[i + (i >= unknown)];
        p->bounds[i] = p->bounds[i + (i >= unknown)];
        starts[p->count + i] = fit->value[i + (i >= unknown)];
    }
    gouge_joint_pose(j);
    gouge_joint_start(j, 0, 1, 0, starts);
    return gouge_fit_solve(p, starts, 2, fit, error);
}

/* Holds an unknown at its first value. If the data rule that out and yet set no limit on the other
 * side, it goes as near to it as they allow. */
static gouge_status try_holding(gouge_joint *joint, int unknown, double allowed, gouge_fit *fit,
                                gouge_error *error) {
    const gouge_joint freed = *joint;
    const gouge_fit best = *fit;
    const gouge_bounds *b = &freed.problem.bounds[unknown];
    const bool unlimited = b->logarithmic && !(best.error[unknown] < best.value[unknown]);
    double good = best.value[unknown], bad = NAN,
           value = fmax(b->low, fmin(b->high, freed.parameters.value[freed.fitted[unknown]]));
    for (int round = 0; round <= (unlimited ? HALVINGS : 0); round++) {
        gouge_joint trial = freed;
        gouge_fit found = best;
        GOUGE_TRY(fit_without(&trial, unknown, value, &found, error));
        *(found.cost <= allowed ? &good : &bad) = value;
        if (found.cost <= allowed) {
            *joint = trial;
            *fit = found;
            fit->agreeing_starts = best.agreeing_starts;
        }
        if (isnan(bad))
            break;
        value = sqrt(good * bad);
    }
    gouge_joint_pose(joint);
    return GOUGE_OK;
}

gouge_status gouge_calibration_narrow(gouge_calibration *c, gouge_fit *fit, gouge_error *error) {
    gouge_joint *j = &c->joint;
    const double allowed = allowed_cost(&j->problem, fit);
    bool tried[GOUGE_PARAMETER_COUNT] = {false};
    if (isnan(allowed))
        return GOUGE_NO_MEMORY(error);
    for (;;) {
        int next = -1;
        for (int i = 0; i < j->problem.count; i++)
            if (!tried[j->fitted[i]] && gouge_fit_leaves_open(fit, &j->problem.bounds[i], i) &&
                (next < 0 || rank_of(j->fitted[i]) < rank_of(j->fitted[next])))
                next = i;
        if (next < 0 || gouge_case_number(c->input, "calibrate.undetermined") != 0)
            return GOUGE_OK;
        const int parameter = j->fitted[next], count = j->problem.count;
        const double first = j->parameters.value[parameter];
        tried[parameter] = true;
        GOUGE_TRY(try_holding(j, next, allowed, fit, error));
        if (j->problem.count < count)
            gouge_calibration_put_held(c->result, &gouge_parameter_keys[parameter],
                                       j->parameters.value[parameter], first);
    }
}
