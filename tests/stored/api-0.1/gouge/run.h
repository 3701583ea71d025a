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

#ifdef __cplusplus
}
#endif
#endif
