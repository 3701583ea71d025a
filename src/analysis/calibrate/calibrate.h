/* The `calibrate` command: from a case and its tables to a material. */
#ifndef GOUGE_ANALYSIS_CALIBRATE_CALIBRATE_H
#define GOUGE_ANALYSIS_CALIBRATE_CALIBRATE_H

#include "analysis/analysis.h"
#include "analysis/calibrate/joint.h"
#include "analysis/calibrate/sieve.h"
#include "analysis/tables.h"

typedef struct {
    const gouge_case *input;
    gouge_result *result;
    gouge_joint joint;
    gouge_table points, sieves;
    bool cemented; /* the material has cement, or is to be fitted with it */

    /* What is found: */
    gouge_model model;
    gouge_sample sample;
} gouge_calibration;

gouge_job gouge_calibration_job;
void gouge_plot_calibration(gouge_figures *f, const gouge_result *result);

/* data.c: fills in the joint fit's data, and the sieves. */
gouge_status gouge_calibration_read(gouge_calibration *c, gouge_error *error);
/* Replaces the bounds of a parameter by those that the case gives, if it does. */
gouge_status gouge_calibration_bounds(const gouge_case *input, const char *name, gouge_bounds *b,
                                      gouge_error *error);
/* tests.c: adds the tests that the table of calibrate.tests.NUMBER holds. */
gouge_status gouge_calibration_read_tests(gouge_calibration *c, int number, gouge_error *error);

/* hold_out.c: marks the tests that calibrate.hold_out names. */
gouge_status gouge_calibration_hold_out(gouge_calibration *c, gouge_error *error);

/* summary.c. `source` is "fit", "measured" or "grading". */
void gouge_calibration_put(gouge_result *result, const gouge_key *key, double value, double error,
                           const char *source);
/* The fitted values, their correlations under `path`, and warnings about them. */
void gouge_calibration_put_fit(gouge_result *result, const gouge_key *const *keys,
                               const gouge_bounds *bounds, int count, const gouge_fit *fit,
                               const char *source);
void gouge_calibration_put_starts(gouge_result *result, int starts, const gouge_fit *fit);
/* Adds the document material.yaml, once the ensemble is there. */
void gouge_calibration_put_material(const gouge_calibration *c);
/* Warns of moduli that drained tests have left open, in a material with a peak. */
void gouge_calibration_doubt_moduli(const gouge_calibration *c, const gouge_fit *fit);
/* ensemble.c: adds the document ensemble.csv, unless none is asked for or nothing is uncertain. */
gouge_status gouge_calibration_draw(const gouge_calibration *c, gouge_error *error);
/* The same from a table whose first row is the best fit, after `count` draws. */
void gouge_calibration_put_ensemble(gouge_result *result, const gouge_table *members, int count);
/* compare.c: the misfit in physical units, and the tables of data against model. */
gouge_status gouge_calibration_compare(const gouge_calibration *c, gouge_error *error);
void gouge_calibration_compare_grading(const gouge_calibration *c, double breakage, double misfit);

#endif
