/* One stress update as host programs ask for it: from a stress and a few state variables. */
#ifndef GOUGE_INTERFACES_HOST_H
#define GOUGE_INTERFACES_HOST_H

#include "material/properties.h"
#include "material/update.h"

/* In the host's unit of stress, with tension positive. */
typedef struct {
    double stress[GOUGE_COMPONENTS];
    double tangent[GOUGE_TANGENT_SIZE]; /* d stress_i / d strain_j at [18 i + j] */
    double energy, dissipation; /* elastic (at the start too, if the host keeps it), and dissipated
                                   in the increment */
    double seconds;             /* that the increment takes */
    double *added;              /* the host's place for the material's added variables */
} gouge_host_point;

/* `unit` is the host's unit of stress in MPa. The elastic strain is found from the incoming stress,
 * so a host may rotate that, or set it at the start. After GOUGE_RETRY the stress and the variables
 * are as they were, and the tangent is elastic. GOUGE_BAD_INPUT means no increment would help. */
gouge_status gouge_host_update(const gouge_model *model, const gouge_sample *sample, double unit,
                               const double *increment, double *variables, gouge_host_point *point,
                               gouge_error *error);

#endif
