/* Peak strengths, and how far a material lies from them. */
#ifndef GOUGE_ANALYSIS_CALIBRATE_PEAKS_H
#define GOUGE_ANALYSIS_CALIBRATE_PEAKS_H

#include "point/point.h"
#include "result/result.h"

/* A test that has not peaked ends at this strain. */
#define GOUGE_PEAK_STRAIN 0.25

/* The least principal stress of a state with these invariants. The Lode angle is in degrees. */
double gouge_peak_confinement(double p, double q, double lode_angle);

/* The model's q at the peak of a drained test that holds the least stress and the Lode angle. NaN
 * if the test cannot start. Sets `peaked`. */
double gouge_peak_strength(const gouge_model *model, const gouge_sample *sample, double confinement,
                           double lode_angle, double tolerance, bool *peaked);

/* Adds the table "peak_envelope": p and q at such peaks, for least stresses from zero to `reach`.
 * With `brittle` it ends at the first test that has no peak. */
void gouge_peak_envelope(const gouge_model *model, const gouge_sample *sample, double lode_angle,
                         double reach, bool brittle, gouge_result *result);

#endif
