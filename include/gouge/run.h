/* The program's commands as functions. They write no files and print nothing. */
#ifndef GOUGE_RUN_H
#define GOUGE_RUN_H

#include <gouge/case.h>
#include <gouge/result.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Called often with the share that is done. A return other than zero interrupts the run. */
typedef int (*gouge_progress)(double fraction, void *context);

/* A gouge_progress that interrupts once the int at `flag` is set, by another thread or a signal. */
GOUGE_API int gouge_progress_flag(double fraction, void *flag);

/* `progress` may be NULL. After GOUGE_FAILED and GOUGE_INTERRUPTED, `*result` holds what was
 * computed, or is NULL if nothing was. After any other error it is NULL. */
GOUGE_API gouge_status gouge_layer_run(const gouge_case *input, gouge_progress progress,
                                       void *context, gouge_result **result, gouge_error *error);
GOUGE_API gouge_status gouge_point_run(const gouge_case *input, gouge_progress progress,
                                       void *context, gouge_result **result, gouge_error *error);
GOUGE_API gouge_status gouge_stability_run(const gouge_case *input, gouge_progress progress,
                                           void *context, gouge_result **result,
                                           gouge_error *error);
GOUGE_API gouge_status gouge_surface_run(const gouge_case *input, gouge_progress progress,
                                         void *context, gouge_result **result, gouge_error *error);
/* Starts the program gouge-specimen, which it seeks beside this library, on the PATH, or at
 * GOUGE_SPECIMEN. The tables are "history", and "nodes" and "cells" with the final fields. */
GOUGE_API gouge_status gouge_specimen_run(const gouge_case *input, gouge_progress progress,
                                          void *context, gouge_result **result, gouge_error *error);
/* The result has the document "material.yaml". */
GOUGE_API gouge_status gouge_calibrate_run(const gouge_case *input, gouge_progress progress,
                                           void *context, gouge_result **result,
                                           gouge_error *error);
/* The table "sweep" has the numbers, with 1 in its column "done" for each run that is. The document
 * "sweep.csv" has the words too. `progress` is called from any thread, one at a time. */
GOUGE_API gouge_status gouge_sweep_run(const gouge_case *input, gouge_progress progress,
                                       void *context, gouge_result **result, gouge_error *error);

/* Any analysis, by the name of its command. */
GOUGE_API gouge_status gouge_run(const char *analysis, const gouge_case *input,
                                 gouge_progress progress, void *context, gouge_result **result,
                                 gouge_error *error);
/* Adds two documents to the result of a case: "case.yaml", with every default filled in, and
 * "headline.txt", the results that the program prints. */
GOUGE_API gouge_status gouge_result_describe(gouge_result *result, const gouge_case *input,
                                             gouge_error *error);
/* Their names, from index 0. NULL past the last. */
GOUGE_API const char *gouge_analysis_name(int index);

#ifdef __cplusplus
}
#endif
#endif
