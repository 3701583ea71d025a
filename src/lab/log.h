/* The log of a laboratory test: the tests that it holds, and where in each the loading begins and
 * ends. */
#ifndef GOUGE_LAB_LOG_H
#define GOUGE_LAB_LOG_H

#include "lab/samples.h"

/* The default of `drift`. */
#define GOUGE_USUAL_DRIFT 0.02

/* A value for each row of the table. */
typedef struct {
    const gouge_lab *lab;
    const double *strain, *stress; /* that the test drives, and that answers it */
    const double *held;            /* a confining stress that is constant during shear; or NULL */
    double drift;                  /* the share by which that may stray */
    bool later_stages;             /* are kept, after the confining stress has moved on */
} gouge_log;

typedef struct {
    char name[GOUGE_SAMPLE_NAME];
    size_t *rows, count; /* those with a strain and a stress, in the order of loading */
    bool sorted;         /* that is not the order of the file */
    bool
        cut; /* rows of consolidation have been dropped, and the strain has not been zeroed since */
} gouge_piece;

typedef struct {
    gouge_piece pieces[GOUGE_MOST_SAMPLES];
    int count;
    size_t *storage; /* the caller frees it */
} gouge_pieces;

/* split.c: tells the tests apart, by their labels or because the loading starts again. */
gouge_status gouge_log_split(const gouge_log *log, gouge_pieces *pieces, gouge_error *error);
/* Puts rows in the order of a value, rising or falling. */
void gouge_rows_sort(size_t *rows, size_t count, const double *values, double sign);

/* stages.c. Drops what comes before and after the shear stage of a triaxial test, with a note. */
void gouge_log_trim(const gouge_log *log, gouge_piece *piece);
/* The standard deviation of the noise in a series, from how far its points lie off their
 * neighbours. */
double gouge_log_noise(const double *across, const double *values, const size_t *rows,
                       size_t count);
/* Of the values that are not NaN, and of an even sample if there are many. */
double gouge_log_median(const double *values, const size_t *rows, size_t count);
/* The position among the rows of the value that is furthest from `origin`. */
size_t gouge_log_furthest(const double *values, const size_t *rows, size_t count, double origin);

#endif
