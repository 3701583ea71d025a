/* The joint fit of chosen parameters to yield points, peak strengths and whole tests. */
#ifndef GOUGE_ANALYSIS_CALIBRATE_JOINT_H
#define GOUGE_ANALYSIS_CALIBRATE_JOINT_H

#include "analysis/calibrate/measured.h"
#include "analysis/calibrate/misfit.h"
#include "analysis/calibrate/peaks.h"
#include "base/table.h"
#include "fit/fit.h"

#include <stdint.h>

enum { GOUGE_MOST_TESTS = 64 };
_Static_assert((int)GOUGE_PARAMETER_COUNT <= (int)GOUGE_MOST_UNKNOWNS,
               "every parameter may be fitted");

typedef struct {
    gouge_parameters parameters; /* those that are not fitted, and the first start */
    gouge_sample sample;
    gouge_measured measured;
    const double *p, *q;      /* at first yield, MPa */
    const double *lode_angle; /* of each, in degrees; NULL if all are in triaxial compression */
    size_t point_count;
    gouge_table peaks; /* p, q and the Lode angle of each; the caller frees it */
    gouge_test *tests;
    int test_count;
    int fitted[GOUGE_MOST_UNKNOWNS]; /* positions among the parameters */
    gouge_problem problem;           /* the caller sets count, bounds, threads and progress */
    gouge_series series[2 + 4 * GOUGE_MOST_TESTS];
} gouge_joint;

#define GOUGE_JOINT_TOLERANCE 1e-4

/* Bounds that hold any sensible value of a parameter for these data. */
gouge_bounds gouge_joint_bounds(const gouge_joint *joint, int parameter);
/* The material at the values `x` of the fitted parameters. */
gouge_status gouge_joint_model(const gouge_joint *joint, const double *x, gouge_model *model,
                               gouge_sample *sample, gouge_error *error);
/* The distance in MPa, to first order, by which a yield point lies outside the yield surface in the
 * p-q plane of its Lode angle. NaN if no elastic state carries it. */
double gouge_joint_distance(const gouge_joint *joint, const gouge_model *model,
                            const gouge_sample *sample, size_t point);
/* The model's strength in the test of a peak point, as gouge_peak_strength gives it. */
double gouge_joint_strength(const gouge_joint *joint, const gouge_model *model,
                            const gouge_sample *sample, size_t point, double tolerance,
                            bool *peaked);
/* The test after `test`, or the first if that is NULL, that is fitted. NULL past the last. */
const gouge_test *gouge_joint_next(const gouge_joint *joint, const gouge_test *test);
/* Fills in the rest of the problem. Solving does so too. */
void gouge_joint_pose(gouge_joint *joint);
gouge_status gouge_joint_solve(gouge_joint *joint, int starts, uint64_t seed, gouge_fit *fit,
                               gouge_error *error);

/* starts.c: start `index` of `count`. The first is the given material; the others suit the data. */
void gouge_joint_start(const gouge_joint *joint, int index, int count, uint64_t seed, double *x);
/* The greatest stress in the data, MPa. */
double gouge_joint_stress(const gouge_joint *joint);

#endif
