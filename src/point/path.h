/* Stages of a laboratory test, and the mix of strain and stress control that each one means. */
#ifndef GOUGE_POINT_PATH_H
#define GOUGE_POINT_PATH_H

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
    double middle;      /* triaxial: the share of tau11 - tau33 that tau22 - tau33 gains */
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
} gouge_control;

void gouge_stage_control(const gouge_stage *stage, gouge_control *control);
/* The stress that may end the stage, and its name. */
double gouge_stage_measure(const gouge_stage *stage, const double *state);
const char *gouge_stage_measure_name(const gouge_stage *stage);

#endif
