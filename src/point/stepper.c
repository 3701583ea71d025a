/* The size of each step, the events that end one, and the crossing of snaps. */
#include "point/stepper.h"

#include "base/control.h"
#include "base/search.h"
#include "material/substep.h"
#include "point/attempt.h"

#include <math.h>

enum { MOST_STEPS = 5000000, MOST_SNAP_STEPS = 200000 };
#define EVENT_TOLERANCE 1e-10
#define ON_SURFACE 1e-7
#define FIRST_SIZE 1e-7
#define SMALLEST_SIZE 1e-14
#define LEAST_ERROR 1e-3 /* over the tolerance */
#define COLLAPSED 1e-12  /* share of the greatest stress so far */

/* The relaxation time in a snap and the load allowed for it, as shares of the elastic strain. */
#define SNAP_TIME 1e-9
#define SNAP_LOAD 1e-4
/* A snap is over when the overstress is below this, and has no end if it strains by more. */
#define SNAP_SETTLED 1e-6
#define SNAP_STRAIN 1.0

/* Creep has ended in failure at this strain, which no sample survives; in simple shear at the
 * second. A step covers at most the share of that. */
#define CREEP_STRAIN 1.0
#define CREEP_SHEAR 100.0
#define CREEP_STEP 0.01

/* Whether time drives the stage, and the rate law finds the strain. */
static bool creeps(const gouge_stepper *s) {
    return s->stage->duration > 0 && s->stage->strain_rate > 0 &&
           s->model->given.rate_sensitivity > 0;
}

/* From one strain to another, over that of failure. */
static double crept(const gouge_stepper *s, const double *from, const double *to) {
    double most = 0;
    for (int i = 0; i < 9 && creeps(s); i++)
        most = fmax(most, fabs(to[i] - from[i]));
    return most / (s->stage->path == GOUGE_SHEAR ? CREEP_SHEAR : CREEP_STRAIN);
}

static double yield_excess(double size, void *context) {
    gouge_attempt *a = context;
    gouge_attempt_take(a, size);
    return a->cause == GOUGE_CAUSE_NONE ? a->end.yield - 1 : NAN;
}

static double stress_excess_at(const gouge_stepper *s, const double *state) {
    return (gouge_stage_measure(s->stage, state) - s->stage->stress) /
           (s->stress_scale + fabs(s->stage->stress) + 1e-300);
}

static double stress_excess(double size, void *context) {
    gouge_attempt *a = context;
    gouge_attempt_take(a, size);
    return a->cause == GOUGE_CAUSE_NONE ? stress_excess_at(a->stepper, a->end.state) : NAN;
}

void gouge_stepper_begin(gouge_stepper *s, const gouge_stage *stage, double sign) {
    gouge_control *c = &s->control;
    s->stage = stage;
    gouge_stage_control(stage, c);
    for (int i = 0; i < GOUGE_COMPONENTS; i++) {
        c->drive[i] *= sign;
        c->stress_rate[i] *= sign;
        s->held[i] = gouge_control_steered(c, i, s->at.state + GOUGE_TAU, s->at.strain);
        s->at.free_rate[i] = 0;
    }
    s->at.distance = 0;
    memset(s->at.trend, 0, sizeof s->at.trend);
    memcpy(s->first_strain, s->at.strain, sizeof s->first_strain);
    s->at.plastic = false;
    s->next_size = FIRST_SIZE;
    s->edges = GOUGE_NO_EDGES;
    s->peak = gouge_stage_measure(stage, s->at.state);
    s->stress_scale = fmax(s->stress_scale, gouge_largest_stress(s->at.state));
}

/* Shortens a good step to end on the first event within it. */
static gouge_event locate(const gouge_stepper *s, gouge_attempt *a, double size) {
    gouge_event event = GOUGE_EVENT_NONE;
    if (!s->at.plastic && a->end.yield > 1) {
        size = gouge_root_find(yield_excess, a, 0, s->at.yield - 1, size, a->end.yield - 1,
                               EVENT_TOLERANCE);
        event = GOUGE_EVENT_YIELD;
    }
    const double before = stress_excess_at(s, s->at.state),
                 after = stress_excess_at(s, a->end.state);
    if (before * after < 0) {
        gouge_root_find(stress_excess, a, 0, before, size, after, 0.1 * EVENT_TOLERANCE);
        event = GOUGE_EVENT_STRESS;
    }
    a->end.plastic |= event == GOUGE_EVENT_YIELD;
    return event;
}

/* Says whether a step is good, and sets the size of the next attempt. */
static bool judge(gouge_stepper *s, const gouge_attempt *a, double size) {
    /* An elastic step stays short enough that it cannot cut across the yield surface. */
    const double approach = !s->at.plastic && size > FIRST_SIZE
                                ? (a->end.yield - s->at.yield) / 0.2
                                : crept(s, s->at.strain, a->end.strain) / CREEP_STEP;
    gouge_controller c = {.safety = 0.9, .least = 0.1, .greatest = 4, .accepted = 1 + LEAST_ERROR};
    const bool good = gouge_controller_judge(
        &c, a->cause ? NAN : fmax(a->error, approach * approach) + LEAST_ERROR);
    /* A step that was shortened to end on a row does not shorten the next. */
    s->next_size = fmax(c.factor * size, c.factor == c.greatest ? s->next_size : 0);
    return good;
}

static void note_extremes(gouge_stepper *s) {
    s->stress_scale = fmax(s->stress_scale, gouge_largest_stress(s->at.state));
    const double measure = gouge_stage_measure(s->stage, s->at.state);
    if (fabs(measure - s->stage->stress) < fabs(s->peak - s->stage->stress))
        s->peak = measure;
    if (s->at.zero_pressure)
        s->edges.zero_pressure = fmin(s->edges.zero_pressure, s->at.distance);
    if (s->at.state[GOUGE_BREAKAGE] >= s->model->most_breakage)
        s->edges.full_breakage = fmin(s->edges.full_breakage, s->at.distance);
}

/* Without cohesion the strength goes to zero with the mean stress, and the steps with it. */
static bool has_collapsed(const gouge_stepper *s) {
    return s->at.plastic && gouge_largest_stress(s->at.state) < COLLAPSED * s->stress_scale;
}

static gouge_cause too_loose(const gouge_stepper *s, const gouge_position *after) {
    const double chi = after->state[GOUGE_CHI];
    const bool breaks = after->state[GOUGE_BREAKAGE] > s->at.state[GOUGE_BREAKAGE] + 1e-12;
    return gouge_cause_too_loose(s->model, s->at.plastic && after->plastic ? chi : 0,
                                 breaks ? chi : 0);
}

/* Where no state follows at a greater load, a real sample jumps at a fixed load until it is back on
 * its yield surface. A vanishing viscosity gives that jump. Leaves the stepper as it was and
 * returns `stall` if the jump has no end, passes the stage's stress, or would be driven by a
 * stress. */
static gouge_cause cross_snap(gouge_stepper *s, double distance, gouge_cause stall) {
    const double elastic = strain_greatest(s->at.state);
    if (!s->at.plastic ||
        gouge_inner(s->control.stress_rate, s->control.stress_rate, GOUGE_COMPONENTS) > 0)
        return stall;
    gouge_stepper viscous = *s;
    gouge_attempt a = {.stepper = &viscous};
    viscous.next_size = viscous.relaxation_time = SNAP_TIME * elastic;
    const double end = fmin(distance, s->at.distance + SNAP_LOAD * elastic);
    while (viscous.at.distance < end || viscous.at.yield > 1 + SNAP_SETTLED) {
        const double size = viscous.next_size;
        viscous.at.plastic = true;
        gouge_attempt_take(&a, size);
        const bool good = judge(&viscous, &a, size);
        if (good && too_loose(&viscous, &a.end) != GOUGE_CAUSE_NONE)
            return too_loose(&viscous, &a.end);
        if (good)
            viscous.at = a.end;
        double jump[9];
        for (int i = 0; i < 9; i++)
            jump[i] = viscous.at.strain[i] - s->at.strain[i];
        if (++viscous.steps > s->steps + MOST_SNAP_STEPS || viscous.steps > s->most_steps ||
            viscous.next_size < 1e-9 * viscous.relaxation_time ||
            strain_greatest(jump) > SNAP_STRAIN)
            return stall;
    }
    if (stress_excess_at(s, s->at.state) * stress_excess_at(s, viscous.at.state) < 0)
        return stall;
    viscous.relaxation_time = 0;
    viscous.released += viscous.at.state[GOUGE_DISSIPATION] - s->at.state[GOUGE_DISSIPATION];
    viscous.edges.snap = fmin(s->edges.snap, s->at.distance);
    *s = viscous;
    note_extremes(s);
    return GOUGE_CAUSE_NONE;
}

/* After a step that was not good: goes on with a shorter one, across a snap, or not at all. */
static gouge_cause recover(gouge_stepper *s, const gouge_attempt *a, double distance) {
    const double crawl = s->at.plastic ? SUBSTEP_CRAWL * strain_greatest(s->at.state) : 0;
    if (s->next_size >= fmax(crawl, SMALLEST_SIZE * (1 + s->at.distance)))
        return GOUGE_CAUSE_NONE;
    /* At its present speed the sample would fail within a minute share of the stage. */
    if (s->at.plastic && crept(s, (const double[9]){0}, s->at.strain_rate) * CREEP_STEP > 1)
        return GOUGE_CAUSE_CREEP;
    return cross_snap(s, distance,
                      gouge_cause_refine(s->model, a->cause ? a->cause : GOUGE_CAUSE_CONTROL,
                                         s->at.state, s->stress_scale));
}

gouge_cause gouge_stepper_step(gouge_stepper *s, double distance, gouge_event *event) {
    gouge_attempt a = {.stepper = s};
    const double from = s->at.distance;
    for (*event = GOUGE_EVENT_NONE;
         *event == GOUGE_EVENT_NONE && s->at.distance == from && from < distance;) {
        if (fabs(stress_excess_at(s, s->at.state)) <= EVENT_TOLERANCE) {
            *event = GOUGE_EVENT_STRESS;
            break;
        }
        const double left = distance - s->at.distance;
        const double size = left / ceil(left / s->next_size);
        gouge_attempt_take(&a, size);
        const bool good = judge(s, &a, size);
        if (++s->steps > s->most_steps || has_collapsed(s))
            return has_collapsed(s) ? GOUGE_CAUSE_TENSION : GOUGE_CAUSE_NUMERICAL;
        const gouge_cause stop = good ? GOUGE_CAUSE_NONE : recover(s, &a, distance);
        if (stop != GOUGE_CAUSE_NONE)
            return stop;
        if (!good)
            continue;
        if (!s->at.plastic && a.end.yield > 1 && s->at.yield > 1 - ON_SURFACE) {
            s->at.plastic = true;
            *event = GOUGE_EVENT_YIELD;
            break;
        }
        *event = locate(s, &a, size);
        if (a.cause == GOUGE_CAUSE_NONE)
            a.cause = too_loose(s, &a.end);
        if (a.cause != GOUGE_CAUSE_NONE)
            return a.cause;
        s->least_dissipation = fmin(s->least_dissipation, a.end.state[GOUGE_DISSIPATION] -
                                                              s->at.state[GOUGE_DISSIPATION]);
        s->at = a.end;
        if (*event == GOUGE_EVENT_NONE && size == left)
            s->at.distance = distance;
        note_extremes(s);
    }
    return crept(s, s->first_strain, s->at.strain) >= 1 ? GOUGE_CAUSE_CREEP : GOUGE_CAUSE_NONE;
}

gouge_cause gouge_stepper_advance(gouge_stepper *s, double distance, gouge_event *event) {
    gouge_cause cause;
    do
        cause = gouge_stepper_step(s, distance, event);
    while (cause == GOUGE_CAUSE_NONE && *event == GOUGE_EVENT_NONE && s->at.distance < distance);
    return cause;
}

gouge_stepper gouge_stepper_at(const gouge_model *model, const double *state, double tolerance) {
    gouge_stepper s = {.model = model, .tolerance = tolerance, .most_steps = MOST_STEPS};
    memcpy(s.at.state, state, sizeof s.at.state);
    s.at.yield = gouge_state_refresh(model, s.at.state);
    return s;
}

gouge_stepper gouge_stepper_make(const gouge_model *model, const double *state,
                                 const gouge_stage *stage, double tolerance) {
    gouge_stepper s = gouge_stepper_at(model, state, tolerance);
    gouge_stepper_begin(&s, stage, copysign(1, stage->strain));
    return s;
}

bool gouge_stepper_reach(gouge_stepper *s, double distance) {
    for (gouge_event event = GOUGE_EVENT_YIELD; event == GOUGE_EVENT_YIELD;)
        if (gouge_stepper_advance(s, distance, &event) != GOUGE_CAUSE_NONE)
            return false;
    return true;
}
