#include "point/path.h"

#include <string.h>

enum { XX = 0, XY = 1, YX = 3, YY = 4, ZZ = 8 };

/* tau33 is held. In extension, tau11 and tau22 stay equal as their strains do. */
static void control_polyaxial(double middle, gouge_control *c) {
    c->drive[XX] = 1;
    c->drive[YY] = middle;
    c->free[c->count++][ZZ] = 1;
    if (middle < 1) {
        c->free[c->count][XX] = -middle;
        c->free[c->count++][YY] = 1;
    }
}

static void control_path(const gouge_stage *stage, gouge_control *c) {
    memset(c, 0, sizeof *c);
    switch (stage->path) {
    case GOUGE_SHEAR:
        c->drive[XY] = c->drive[YX] = 1;
        if (stage->hold_stress)
            c->free[c->count++][XX] = 1;
        break;
    case GOUGE_TRIAXIAL:
        if (stage->middle > 0) {
            control_polyaxial(stage->middle, c);
            break;
        }
        /* One lateral unknown keeps the two lateral strains equal, and the state on its corner of
         * the yield surface. */
        c->drive[XX] = 1;
        c->free[0][YY] = c->free[0][ZZ] = 1;
        c->count = 1;
        break;
    case GOUGE_UNDRAINED:
        c->drive[XX] = 1;
        c->drive[YY] = c->drive[ZZ] = -0.5;
        break;
    case GOUGE_OEDOMETER:
        c->drive[XX] = 1;
        break;
    case GOUGE_ISOTROPIC:
        /* The three normal stresses change alike. */
        c->drive[XX] = c->drive[YY] = c->drive[ZZ] = 1.0 / 3;
        c->free[0][XX] = c->free[1][YY] = 1;
        c->free[0][YY] = c->free[0][ZZ] = -0.5;
        c->free[1][ZZ] = -1;
        c->count = 2;
        break;
    case GOUGE_GENERAL:
        for (int i = 0; i < GOUGE_COMPONENTS; i++) {
            if (stage->stress_driven[i]) {
                c->stress_rate[c->count] = stage->rate[i];
                c->free[c->count++][i] = 1;
            } else {
                c->drive[i] = stage->rate[i];
            }
        }
        break;
    }
}

static double trace(const double *tensor) {
    return tensor[XX] + tensor[YY] + tensor[ZZ];
}

/* The path is one of total stress and strain. The skeleton has the stress less the pore pressure,
 * and the strain less that of its grains. */
void gouge_stage_control(const gouge_stage *stage, gouge_control *c) {
    control_path(stage, c);
    if (stage->drains && stage->path == GOUGE_ISOTROPIC) {
        c->free[c->count][XY] = c->free[c->count][YX] = 1;
        c->count++;
    }
    if (stage->duration > 0) {
        memcpy(c->free[c->count], c->drive, sizeof c->drive);
        memset(c->drive, 0, sizeof c->drive);
        c->stress_rate[c->count++] = stage->push;
    }
    if (stage->pore_rate != 0) {
        for (int k = 0; k < c->count; k++)
            c->stress_rate[k] -= stage->pore_rate * trace(c->free[k]);
        for (int i = XX; i <= ZZ; i += YY)
            c->drive[i] -= stage->pore_rate * stage->grain_compressibility / 3;
    } else if (stage->drains && stage->path == GOUGE_OEDOMETER && !isnan(stage->stress) &&
               stage->grain_compressibility > 0) {
        c->free[c->count][YY] = c->free[c->count][ZZ] = 1;
        c->count++;
        c->spring = 3 / stage->grain_compressibility;
    }
}

gouge_measure gouge_stage_measured(const gouge_stage *stage) {
    static const gouge_measure natural[] = {GOUGE_MEASURE_TAU21,    GOUGE_MEASURE_DEVIATOR,
                                            GOUGE_MEASURE_DEVIATOR, GOUGE_MEASURE_TAU11,
                                            GOUGE_MEASURE_P,        GOUGE_MEASURE_P};
    return stage->measure == GOUGE_MEASURE_AUTO ? natural[stage->path] : stage->measure;
}

double gouge_stage_measure(const gouge_stage *stage, const double *state) {
    const double *tau = state + GOUGE_TAU;
    switch (gouge_stage_measured(stage)) {
    case GOUGE_MEASURE_DEVIATOR:
        return tau[XX] - 0.5 * (tau[YY] + tau[ZZ]);
    case GOUGE_MEASURE_TAU11:
        return tau[XX];
    case GOUGE_MEASURE_TAU21:
        return tau[YX];
    default:
        return (tau[XX] + tau[YY] + tau[ZZ]) / 3;
    }
}

const char *gouge_stage_measure_name(const gouge_stage *stage) {
    static const char *const names[] = {"", "p", "the deviator", "tau11", "tau21"};
    return names[gouge_stage_measured(stage)];
}
