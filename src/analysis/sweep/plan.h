/* The runs of a sweep: the product of its grid, its list and its Latin hypercube. */
#ifndef GOUGE_ANALYSIS_SWEEP_PLAN_H
#define GOUGE_ANALYSIS_SWEEP_PLAN_H

#include "case/case.h"

#include <stdint.h>

enum { GOUGE_MOST_RUNS = 1000000, GOUGE_MOST_VARIED = 64, GOUGE_VALUE_SIZE = 4096 };

typedef struct {
    enum { GOUGE_FROM_GRID, GOUGE_FROM_LIST, GOUGE_FROM_RANGE } source;
    const char *name; /* as the user wrote it */
    const gouge_key *key;
    const char *values;   /* of a grid */
    size_t count, stride; /* the value of a run is number run / stride % count */
    double low, high;     /* of a range */
    bool logarithmic;
} gouge_varied;

/* Points into the case. */
typedef struct {
    const gouge_case *input;
    gouge_varied varied[GOUGE_MOST_VARIED];
    int count;
    size_t runs;
    uint64_t seed;
} gouge_plan;

gouge_status gouge_plan_make(const gouge_case *input, gouge_plan *plan, gouge_error *error);
/* The value of one varied key in one run, as `--set` takes it. False if the run leaves it alone. */
bool gouge_plan_value(const gouge_plan *plan, int which, size_t run, char value[GOUGE_VALUE_SIZE]);
/* The same in the key's own unit; NaN if it is no valid number. */
double gouge_plan_number(const gouge_plan *plan, int which, size_t run);
gouge_status gouge_plan_apply(const gouge_plan *plan, size_t run, gouge_case *input,
                              gouge_error *error);

/* materials.c. Copies the content of every material file that the runs use into the case, under
 * sweep.materials, unless it is there. Runs then never read the files, so all have the same. */
gouge_status gouge_plan_resolve(gouge_case *input, gouge_error *error);
/* Gives a run the material that was copied from a file. Reads the file if none was. */
gouge_status gouge_plan_set_material(const gouge_case *sweep, const char *path, gouge_case *run,
                                     gouge_error *error);

#endif
