/* Stages of a laboratory test, and the mix of strain and stress control that each one means. */
#ifndef GOUGE_POINT_PATH_H
#define GOUGE_POINT_PATH_H

#include "base/array.h"
#include "material/state.h"

#define GOUGE_PATH_CHOICES "shear|triaxial|undrained|oedometer|isotropic|general"
typedef enum {
    GOUGE_SHEAR,
    GOUGE_TRIAXIAL,
    GOUGE_UNDRAINED,
    GOUGE_OEDOMETER,
    GOUGE_ISOTROPIC,
    GOUGE_GENERAL
} gouge_path;

#define GOUGE_MEASURE_CHOICES "auto|p|deviator|tau11|tau21"
typedef enum {
    GOUGE_MEASURE_AUTO,
    GOUGE_MEASURE_P,
    GOUGE_MEASURE_DEVIATOR, /* tau11 - (tau22 + tau33)/2 */
    GOUGE_MEASURE_TAU11,
    GOUGE_MEASURE_TAU21
} gouge_measure;

typedef struct {
    gouge_path path;
    bool hold_stress; /* shear: the normal stress, rather than the volume */
    double strain;    /* the change of load; with a stress, its limit, or NaN */
    double stress;    /* the value of `measure` that ends the stage, or NaN */
    gouge_measure measure;
    int number;         /* as the case has it, from 1 */
    double strain_rate; /* of the load, 1/s; zero for an infinitely slow stage */
    double duration;    /* above zero: `stress`, or else none, is reached evenly in this time, s */
    bool drains; /* the pore pressure goes to the next value, which is a rise since the start */
    double pore_pressure;
    double grain_compressibility; /* of a point that drains */
    double pore_rate, push; /* per unit load of such a point: the pore pressure, and with a duration
                               the total stress */
    double middle;          /* triaxial: the share of tau11 - tau33 that tau22 - tau33 gains */
    /* general: the rate of each component per unit load, a stress where marked */
    double rate[GOUGE_COMPONENTS];
    bool stress_driven[GOUGE_COMPONENTS];
} gouge_stage;

/* Strain moves by `drive` per unit load, and freely along each `free` direction so that the stress
 * along that direction changes by `stress_rate`. */
typedef struct {
    double drive[GOUGE_COMPONENTS];
    int count;
    double free[GOUGE_COMPONENTS][GOUGE_COMPONENTS], stress_rate[GOUGE_COMPONENTS];
    double spring; /* above zero: the one free direction steers spring gamma22 - tau11 instead */
} gouge_control;

/* What a free direction steers, for a stress and a strain or for their changes. */
static inline double gouge_control_steered(const gouge_control *c, int k, const double *stress,
                                           const double *strain) {
    return c->spring > 0 ? c->spring * strain[4] - stress[0]
                         : gouge_inner(c->free[k], stress, GOUGE_COMPONENTS);
}

void gouge_stage_control(const gouge_stage *stage, gouge_control *control);
/* The stress that may end the stage, and its name. */
double gouge_stage_measure(const gouge_stage *stage, const double *state);
const char *gouge_stage_measure_name(const gouge_stage *stage);
/* Which that is, if it is left to the path. */
gouge_measure gouge_stage_measured(const gouge_stage *stage);
/* Whether it is a mean or a normal stress, of which a pore pressure carries a part. */
static inline bool gouge_stage_presses(const gouge_stage *stage) {
    return gouge_stage_measured(stage) == GOUGE_MEASURE_P ||
           gouge_stage_measured(stage) == GOUGE_MEASURE_TAU11;
}

#endif
