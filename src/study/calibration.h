/* The `calibrate` command: from a case and its tables to a material. */
#ifndef GOUGE_STUDY_CALIBRATION_H
#define GOUGE_STUDY_CALIBRATION_H

#include "calibrate/joint.h"
#include "calibrate/sieve.h"
#include "io/lab.h"
#include "run/setup.h"

typedef struct {
    const gouge_case *input;
    gouge_result *result;
    gouge_joint joint;
    gouge_table points, sieves;
    gouge_text notes; /* warnings about the tables */
    /* What is found: */
    gouge_model model;
    gouge_sample sample;
} gouge_calibration;

/* After GOUGE_OK, `material` holds the text of material.yaml. */
gouge_status gouge_calibration_run(const gouge_case *input, int threads, gouge_progress progress,
                                   void *context, gouge_result **result, gouge_text *material,
                                   gouge_error *error);

/* calibration_data.c: fills in the joint fit's data, and the sieves. */
gouge_status gouge_calibration_read(gouge_calibration *c, gouge_error *error);
/* calibration_tests.c */
gouge_status gouge_calibration_read_test(gouge_calibration *c, int number, gouge_test *test,
                                         gouge_error *error);

/* calibration_summary.c. `source` is "fit", "measured" or "grading". */
void gouge_calibration_put(gouge_result *result, const gouge_key *key, double value, double error,
                           const char *source);
/* The fitted values, their correlations under `path`, and warnings about them. */
void gouge_calibration_put_fit(gouge_result *result, const gouge_key *const *keys,
                               const gouge_bounds *bounds, int count, const gouge_fit *fit,
                               const char *source);
/* calibration_misfit.c: the misfit in physical units, and the tables of data against model. */
gouge_status gouge_calibration_compare(const gouge_calibration *c, gouge_error *error);
void gouge_calibration_compare_grading(const gouge_calibration *c, double breakage, double misfit);

#endif
