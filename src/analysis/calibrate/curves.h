/* From the rows of one test to the curves that are fitted. */
#ifndef GOUGE_ANALYSIS_CALIBRATE_CURVES_H
#define GOUGE_ANALYSIS_CALIBRATE_CURVES_H

#include "analysis/calibrate/calibrate.h"
#include "lab/log.h"

/* The choices of calibrate.tests.#.until. */
typedef enum { GOUGE_UNTIL_FAULT, GOUGE_UNTIL_PEAK, GOUGE_UNTIL_END } gouge_until;

/* A test as it is being read. */
typedef struct {
    gouge_test *test;
    double origin; /* the strain at which the simulation starts */
    bool shifted;  /* it starts at the first row, so other strains count from there too */
    double sign;   /* -1 in extension */
    gouge_until until;
    double limit; /* the size of strain at which its curves are cut off, or NaN */
    size_t kept;  /* rows of the last curve, before it was thinned */
} gouge_reading;

/* start.c: sets the sense of the test, and the stress and strain at which it starts.
 * `from_void_ratio` says that the strain has no zero of its own. */
gouge_status gouge_reading_start(gouge_reading *r, const gouge_log *log, const gouge_piece *piece,
                                 bool from_void_ratio, gouge_error *error);
/* Whether its volume strain counts from the first row too. */
static inline bool gouge_reading_shifts_volume(const gouge_reading *r) {
    return r->shifted && (r->origin != 0 || !isnan(r->test->start));
}
/* Turns minus the void ratio e of some rows into the strain (e1 - e)/(1 + e1), where e1 is the
 * first of them. */
void gouge_voids_to_strain(double *values, const size_t *rows, size_t count);
/* Sets p0 from the effective confining stress, which may be NULL, unless the case gives it. */
gouge_status gouge_reading_confine(gouge_reading *r, const gouge_lab *lab, const double *confining,
                                   const gouge_piece *piece, gouge_error *error);

/* curves.c. The values of some rows of a table. */
typedef struct {
    const gouge_lab *lab;
    const double *x, *y;
    const size_t *rows;
    size_t count;
} gouge_points;
gouge_status gouge_reading_add(gouge_reading *r, const gouge_points *points, gouge_traced across,
                               gouge_traced up, gouge_error *error);

#endif
