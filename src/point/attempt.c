/* Controlled stresses are aimed at totals, so they cannot drift. */
#include "point/attempt.h"

#include "material/substep.h"

enum { MOST_ITERATIONS = 12 };
#define STRESS_TOLERANCE 1e-11

/* Gaussian elimination with the right side in column n, which returns the sign of the determinant.
 * Usually n is 1 or 2. */
static double solve(int n, double a[][GOUGE_COMPONENTS + 1]) {
    double sign = 1;
    for (int k = 0; k < n; k++) {
        int pivot = k;
        for (int i = k + 1; i < n; i++)
            pivot = fabs(a[i][k]) > fabs(a[pivot][k]) ? i : pivot;
        for (int j = k; j <= n; j++) {
            const double swap = a[k][j];
            a[k][j] = a[pivot][j];
            a[pivot][j] = swap;
        }
        sign *= (pivot == k) == (a[k][k] > 0) ? 1 : -1;
        for (int i = 0; i < n; i++) {
            const double factor = i == k ? 0 : a[i][k] / a[k][k];
            for (int j = k; j <= n; j++)
                a[i][j] -= factor * a[k][j];
        }
    }
    for (int k = 0; k < n; k++)
        a[k][n] /= a[k][k];
    return sign;
}

static void keep_flow(const substep_trial *step, const gouge_position *from, gouge_position *to) {
    /* Two marks that differ by rounding make a step too short to tell. */
    to->plastic = step->size > 1e-12 * from->distance ? step->plastic : from->plastic;
    to->yield = step->yield;
    to->F = step->F;
    to->zero_pressure = step->zero_pressure;
    memcpy(to->trend, step->trend, sizeof to->trend);
}

/* One backward Euler step. `to` brings the guess of the rates. */
static gouge_cause euler(const gouge_stepper *s, gouge_response response,
                         const gouge_position *from, double size, gouge_position *to) {
    const gouge_control *c = &s->control;
    substep_trial step;
    step.seconds = s->stage->strain_rate > 0 ? size / s->stage->strain_rate : 0;
    step.viscosity = s->relaxation_time / size;
    step.response = response;
    step.size = size;
    memcpy(step.trend, to->trend, sizeof to->trend);
    bool stable = true;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        double increment[GOUGE_COMPONENTS], system[GOUGE_COMPONENTS][GOUGE_COMPONENTS + 1];
        memcpy(to->strain_rate, c->drive, sizeof c->drive);
        for (int k = 0; k < c->count; k++)
            for (int i = 0; i < GOUGE_COMPONENTS; i++)
                to->strain_rate[i] += to->free_rate[k] * c->free[k][i];
        for (int i = 0; i < GOUGE_COMPONENTS; i++) {
            increment[i] = size * to->strain_rate[i];
            to->strain[i] = from->strain[i] + increment[i];
        }
        substep_try(s->model, from->state, increment, &step, to->state);
        /* An elastic iterate may pass through tension on its way. */
        if (step.cause != 0 &&
            (response != GOUGE_STAY_ELASTIC || step.cause != GOUGE_CAUSE_TENSION))
            return (gouge_cause)step.cause;
        to->distance = from->distance + size;
        double worst = 0;
        for (int k = 0; k < c->count; k++) {
            system[k][c->count] = s->held[k] + to->distance * c->stress_rate[k] -
                                  gouge_control_steered(c, k, to->state + GOUGE_TAU, to->strain);
            worst += fabs(system[k][c->count]);
        }
        if (worst <= STRESS_TOLERANCE * gouge_largest_stress(to->state)) {
            keep_flow(&step, from, to);
            return stable ? (gouge_cause)step.cause : GOUGE_CAUSE_CONTROL;
        }
        for (int j = 0; j < c->count; j++) {
            double change[GOUGE_COMPONENTS];
            substep_tangent(s->model, &step, c->free[j], change);
            for (int k = 0; k < c->count; k++)
                system[k][j] = gouge_control_steered(c, k, change, c->free[j]);
        }
        /* A long step has a second root, where return and control together are unstable. */
        stable = solve(c->count, system) * step.stability > 0 || !step.plastic;
        for (int k = 0; k < c->count; k++)
            to->free_rate[k] += system[k][c->count] / size;
    }
    return GOUGE_CAUSE_CONTROL;
}

typedef struct {
    const gouge_stepper *stepper;
    double size;
    gouge_position ends[SUBSTEP_PARTS];
} legs;

/* Each part guesses its rates from the one before. */
static substep_leg take_leg(void *context, substep_part part) {
    legs *l = context;
    const gouge_stepper *s = l->stepper;
    const gouge_response plastic = s->control.count ? GOUGE_RETURN_MIXED : GOUGE_RETURN;
    gouge_position *to = &l->ends[part];
    *to = part == SUBSTEP_FIRST_HALF ? s->at : to[-1];
    const gouge_cause cause = euler(s, s->at.plastic ? plastic : GOUGE_STAY_ELASTIC,
                                    part == SUBSTEP_SECOND_HALF ? to - 1 : &s->at,
                                    (part == SUBSTEP_WHOLE ? 1 : 0.5) * l->size, to);
    return (substep_leg){to->state, to->F, cause, 0};
}

void gouge_attempt_take(gouge_attempt *a, double size) {
    legs l;
    substep step;
    l.stepper = a->stepper;
    l.size = size;
    substep_take(a->stepper->model, a->stepper->at.state, take_leg, &l, &step);
    a->cause = (gouge_cause)step.cause;
    if (a->cause != GOUGE_CAUSE_NONE)
        return;
    const gouge_position *whole = &l.ends[SUBSTEP_WHOLE];
    a->error = step.error / a->stepper->tolerance;
    a->end = l.ends[SUBSTEP_SECOND_HALF];
    memcpy(a->end.state, step.state, sizeof step.state);
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        a->end.strain[i] += step.extrapolation * (a->end.strain[i] - whole->strain[i]);
    a->end.distance = whole->distance;
}
