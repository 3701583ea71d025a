/* The dispersion relation of a perturbation (U, Omega) exp(s t + i k n.x):
 *     -N^H T N v = s^2 diag(rho, rho, rho, I, I, I) v,
 * where N maps v to strain and curvature and T is the continuum tangent. A compaction length adds K
 * l^2 k^2/(1 + l^2 k^2) to its volumetric part. */
#ifndef GOUGE_STABILITY_DISPERSION_H
#define GOUGE_STABILITY_DISPERSION_H

#include "material/state.h"

#include <complex.h>

/* A material point under continued plastic loading. */
typedef struct {
    double tangent[GOUGE_COMPONENTS * GOUGE_COMPONENTS];
    double flow[9];                         /* direction of plastic strain */
    double density;                         /* rho, g/mm^3 */
    double gyration;                        /* I/rho, mm^2 */
    double d_max;                           /* mm */
    double compaction_length, bulk_modulus; /* l and K */
} gouge_medium;

/* The tangent seen by plane waves along one normal: P^T T P, where the nine columns of P are the
 * strain of a displacement gradient, the strain of a rotation and the curvature of its gradient. */
typedef struct {
    const gouge_medium *medium;
    double normal[3], stiffness[9][9];
} gouge_direction;

/* The least stable mode at one wavenumber. */
typedef struct {
    double complex growth; /* rho s^2, MPa/mm^2; its real part is positive if the mode grows */
    bool flutter;          /* some mode has a complex s^2, and so grows as it oscillates */
} gouge_mode;

void gouge_medium_make(const gouge_model *model, const double *state, gouge_medium *medium);
void gouge_direction_make(const gouge_medium *medium, const double normal[3],
                          gouge_direction *direction);

/* `displacement`, if given, receives U. */
gouge_mode gouge_dispersion(const gouge_direction *direction, double wavenumber,
                            double complex displacement[3]);
/* The same from LAPACK's solution of the whole 6 x 6 problem. Many times slower. */
gouge_mode gouge_dispersion_full(const gouge_direction *direction, double wavenumber,
                                 double complex displacement[3]);

/* s in 1/s for a real rho s^2, and zero if that is negative. */
double gouge_growth_rate(const gouge_medium *medium, double growth);

#endif
