#include "analysis/calibrate/peaks.h"

/* Within this of the ends of its range, the middle stress is taken to be at them. The surface has a
 * corner there. */
#define AXIAL 1e-3
#define TOLERANCE 1e-4
enum { ENVELOPE_POINTS = 60 };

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

void gouge_peak_envelope(const gouge_model *model, const gouge_sample *sample, double lode_angle,
                         double reach, bool brittle, gouge_result *result) {
    static const gouge_column columns[] = {{"p_MPa", "p (MPa)"}, {"q_MPa", "q (MPa)"}};
    gouge_table *table = gouge_result_add_table(result, "peak_envelope", columns, 2);
    for (int i = 0; i <= ENVELOPE_POINTS; i++) {
        bool peaked;
        const double least = reach * pow((double)i / ENVELOPE_POINTS, 2),
                     q = gouge_peak_strength(model, sample, least, lode_angle, TOLERANCE, &peaked);
        if (brittle && !peaked && i > 0)
            return;
        gouge_table_add(table, (double[]){least - gouge_peak_confinement(0, q, lode_angle), q});
    }
}
