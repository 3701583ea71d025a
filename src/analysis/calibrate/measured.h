/* Parameters that follow directly from single measurements. */
#ifndef GOUGE_ANALYSIS_CALIBRATE_MEASURED_H
#define GOUGE_ANALYSIS_CALIBRATE_MEASURED_H

#include "material/initial.h"

/* NaN for what was not measured. */
typedef struct {
    double bulk_modulus, shear_modulus; /* MPa, of the unstressed sample */
    double bulk_density;                /* g/mm^3, dry */
    double porosity;                    /* of the sample that gave those */
    double crushing_pressure;           /* MPa */
} gouge_measured;

/* The model with the measurements applied. `sample` is unstressed: if it has no porosity, it gets
 * the one that its chi means. */
gouge_status gouge_measured_apply(const gouge_measured *measured, gouge_parameters parameters,
                                  gouge_sample *sample, gouge_model *model, gouge_error *error);

/* The E_c at which the sample first crushes under a pressure; NaN if no elastic state carries it.
 */
double gouge_crushing_energy(const gouge_model *model, const gouge_sample *sample, double pressure);

#endif
