#include "analysis/calibrate/peaks.h"

/* Within this of the ends of its range, the middle stress is taken to be at them. The surface has a
 * corner there. */
#define AXIAL 1e-3

double gouge_peak_confinement(double p, double q, double lode_angle) {
    return p + 2 * q / 3 * cos((150 - lode_angle) * GOUGE_PI / 180);
}

double gouge_peak_strength(const gouge_model *model, const gouge_sample *sample, double confinement,
                           double lode_angle, double tolerance, bool *peaked) {
    const double middle = 0.5 * (1 - sqrt(3) * tan(lode_angle * GOUGE_PI / 180));
    const gouge_stage stage = {.path = GOUGE_TRIAXIAL,
                               .strain = GOUGE_PEAK_STRAIN,
                               .stress = NAN,
                               .middle = middle < AXIAL ? 0 : (middle > 1 - AXIAL ? 1 : middle)};
    double start[GOUGE_STATE_SIZE];
    bool consolidated;
    *peaked = false;
    return gouge_point_start(model, sample, fmax(0, confinement), start, &consolidated, NULL) ==
                   GOUGE_OK
               ? gouge_point_strength(model, start, &stage, tolerance, peaked)
               : NAN;
}
