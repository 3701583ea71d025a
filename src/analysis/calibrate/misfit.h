/* Laboratory data, and how far a material lies from them. */
#ifndef GOUGE_ANALYSIS_CALIBRATE_MISFIT_H
#define GOUGE_ANALYSIS_CALIBRATE_MISFIT_H

#include "point/point.h"

/* A longer curve is thinned evenly. */
enum { GOUGE_CURVE_POINTS = 100, GOUGE_TRACE_POINTS = 3 * GOUGE_CURVE_POINTS };

/* What a test records. */
typedef enum {
    GOUGE_TRACE_LOAD,
    GOUGE_TRACE_Q,
    GOUGE_TRACE_P,
    GOUGE_TRACE_AXIAL,
    GOUGE_TRACE_VOLUME,
    GOUGE_TRACE_COUNT
} gouge_traced;

typedef struct {
    gouge_traced across, up;
    size_t count;
    double x[GOUGE_CURVE_POINTS], y[GOUGE_CURVE_POINTS];
    double x_scale, y_scale; /* sizes against which a miss counts */
} gouge_curve;

typedef struct {
    gouge_path path;
    double p0, porosity; /* NaN for the porosity of the calibration's sample */
    double start;  /* the stress to which it is loaded from p0 before its curves begin; or NaN */
    int number;    /* of its entry in calibrate.tests */
    bool held_out; /* it is predicted, and not fitted */
    gouge_curve curves[2];
    int curve_count;
} gouge_test;

/* The model's side of a test. Past a failure it keeps its last values. */
typedef struct {
    double values[GOUGE_TRACE_COUNT][GOUGE_TRACE_POINTS];
    size_t count, reached;
    gouge_error failure;
} gouge_trace;

/* Runs the test through the loads of its data, and through `extra` even steps, at most
 * GOUGE_CURVE_POINTS. Returns whether it came to the end. */
bool gouge_test_trace(const gouge_model *model, gouge_sample sample, const gouge_test *test,
                      double tolerance, long most_steps, int extra, gouge_trace *trace);

/* The model less the data at one point of a curve. Against the load, `dx` is zero. Against a
 * stress, which need not rise, the two lead to the nearest point of the model's curve. */
void gouge_curve_miss(const gouge_curve *curve, const gouge_trace *trace, size_t point, double *dx,
                      double *dy);

#endif
