/* The peak strength of a uniform test. */
#include "base/deviator.h"
#include "point/point.h"

/* States are tried at equal factors of the load past first yield, and then more finely about the
 * strongest. */
enum { COARSE_ROWS = 40, FINE_ROWS = 24 };
/* A sample without cohesion or confinement has next to no strength, and steps to match. */
enum { MOST_STEPS = 10000 };
/* A smaller fall of q is no peak. */
#define FALL 0.01

#define TENSILE_SHARE 0.1 /* of the unconfined strength */
#define UNCONFINED_STRAIN 0.05

static double q_of(const gouge_stepper *s) {
    const double *tau = s->at.state + GOUGE_TAU;
    return gouge_deviator(tau[0], tau[4], tau[8]);
}

double gouge_point_strength(const gouge_model *model, const double *start, const gouge_stage *stage,
                            double tolerance, bool *peaked) {
    gouge_stepper s = gouge_stepper_make(model, start, stage, tolerance);
    s.most_steps = MOST_STEPS;
    gouge_event event;
    bool going = gouge_stepper_advance(&s, stage->strain, &event) == GOUGE_CAUSE_NONE;
    const double yield = s.at.distance;
    gouge_stepper below = s; /* the state before the strongest */
    double most = q_of(&s), beyond = NAN;
    *peaked = !going;
    for (int i = 1; i <= COARSE_ROWS && !*peaked; i++) {
        const gouge_stepper before = s;
        const double target = yield + gouge_output_at(stage->strain - yield, i, COARSE_ROWS, true);
        going = gouge_stepper_reach(&s, target);
        if (q_of(&s) > most) {
            most = q_of(&s);
            below = before;
            beyond = NAN;
        } else if (isnan(beyond)) {
            beyond = target;
        }
        *peaked = !going || q_of(&s) < (1 - FALL) * most;
    }
    const double from = below.at.distance;
    for (int i = 1; i < FINE_ROWS && beyond > from; i++) {
        if (!gouge_stepper_reach(&below, from + (beyond - from) * i / FINE_ROWS))
            break;
        most = fmax(most, q_of(&below));
    }
    return most;
}

double gouge_point_tensile_strength(const gouge_model *model, const double *start) {
    const gouge_stage stage = {.path = GOUGE_TRIAXIAL, .strain = UNCONFINED_STRAIN, .stress = NAN};
    const gouge_sample sample = gouge_sample_unload(model, start);
    gouge_model slow = *model;
    double state[GOUGE_STATE_SIZE];
    slow.given.rate_sensitivity = 0;
    if (slow.cohesion == 0 || !(gouge_state_from_invariants(&slow, &sample, 0, 0, 0, state) < 1))
        return 0;
    return TENSILE_SHARE * gouge_point_strength(&slow, state, &stage, 1e-4, &(bool){false});
}
