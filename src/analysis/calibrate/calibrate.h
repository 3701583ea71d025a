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
    gouge_table held_points, held_peaks; /* that are predicted, and not fitted */
    bool cemented;                       /* the material has cement, or is to be fitted with it */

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

/* hold_out.c. Tests, with the entry of calibrate.tests that each is in; or else the points of a
 * key. */
typedef struct {
    const char *name;
    const int *entries;
    int count;
    bool *held;
} gouge_held;
/* Marks those that calibrate.hold_out names. A bare number counts in the first set that has any. */
gouge_status gouge_hold_out_find(const gouge_case *input, const gouge_held *sets, int set_count,
                                 gouge_result *result, gouge_error *error);
/* Does so for the joint fit's data. */
gouge_status gouge_calibration_hold_out(gouge_calibration *c, gouge_error *error);

/* determined.c: takes the unknowns that the data leave open out of the joint fit. */
gouge_status gouge_calibration_narrow(gouge_calibration *c, gouge_fit *fit, gouge_error *error);

/* summary.c. A parameter that is held at its first value, or as near to that as the data allow. */
void gouge_calibration_put_held(gouge_result *result, const gouge_key *key, double value,
                                double first);
/* Young's modulus, Poisson's ratio and the unconfined strength of the unstressed sample. */
void gouge_calibration_put_sample(const gouge_calibration *c);
/* `source` is "fit", "measured", "grading" or "assumed". */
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
void gouge_calibration_put_misfit(gouge_result *result, bool held_out, const char *data,
                                  const char *quantity, const char *unit, double misfit,
                                  double size, size_t count);
/* Warns if the worst of them is poor. */
void gouge_calibration_doubt_misfit(gouge_result *result, bool held_out);
void gouge_calibration_compare_grading(const gouge_calibration *c, double breakage, double misfit);

#endif
