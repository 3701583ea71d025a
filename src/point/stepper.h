/* Error-controlled steps of one material point under mixed control. */
#ifndef GOUGE_POINT_STEPPER_H
#define GOUGE_POINT_STEPPER_H

#include "material/cause.h"
#include "point/path.h"

typedef struct {
    double state[GOUGE_STATE_SIZE];
    double strain[GOUGE_COMPONENTS]; /* total */
    double distance;                 /* the size of the stage's load so far */
    double pore_pressure, time; /* its rise, and the seconds since the start, as of the last row */
    bool plastic, zero_pressure;
    /* Per unit distance in the last step, to start the next: */
    double free_rate[GOUGE_COMPONENTS], strain_rate[GOUGE_COMPONENTS];
    double trend[GOUGE_TREND];
    double yield, F; /* sqrt(1 + y) over what the rate allows, and F */
} gouge_position;

typedef struct {
    const gouge_model *model;
    const gouge_stage *stage;
    gouge_control control;         /* signed, so that the distance grows */
    double held[GOUGE_COMPONENTS]; /* the controlled stresses at the start of the stage */
    double tolerance, next_size;
    long most_steps;
    double stress_scale;    /* the largest stress so far */
    double peak;            /* the furthest that the measure has gone toward its target */
    double relaxation_time; /* of a viscosity, in load; zero except within a snap */
    gouge_position at;
    double first_strain[9]; /* of the stage */
    long steps;
    gouge_edges edges;                  /* as distances in this stage */
    double released, least_dissipation; /* as in gouge_point_outcome */
} gouge_stepper;

typedef enum { GOUGE_EVENT_NONE, GOUGE_EVENT_YIELD, GOUGE_EVENT_STRESS } gouge_event;

/* Starts a stage from stepper->at, in the direction `sign`. */
void gouge_stepper_begin(gouge_stepper *stepper, const gouge_stage *stage, double sign);

/* A stepper that stands at a state; and one that has also begun a stage there. */
gouge_stepper gouge_stepper_at(const gouge_model *model, const double *state, double tolerance);
gouge_stepper gouge_stepper_make(const gouge_model *model, const double *state,
                                 const gouge_stage *stage, double tolerance);
/* Goes on to `distance`, past any yield. False if it fails. */
bool gouge_stepper_reach(gouge_stepper *stepper, double distance);

/* Takes one step towards `distance`, which an event may end. */
gouge_cause gouge_stepper_step(gouge_stepper *stepper, double distance, gouge_event *event);
/* Goes on to `distance`, or to the first event before it. After a failure the position is the
 * last good one. */
gouge_cause gouge_stepper_advance(gouge_stepper *stepper, double distance, gouge_event *event);

#endif
