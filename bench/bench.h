/* The benchmark. Every time is the least of several repeats, and every target is a ratio of times
 * from one run. */
#ifndef GOUGE_BENCH_BENCH_H
#define GOUGE_BENCH_BENCH_H

#include "analysis/layer/job.h"
#include "analysis/study.h"
#include "base/clock.h"

#include <math.h>
#include <stdio.h>

/* Sets `least` to the least time of a statement, in seconds. */
#define BENCH_TIME(least, repeats, ...)                                                            \
    for (int repeat_ = ((least) = INFINITY, 0); repeat_ < (repeats); repeat_++) {                  \
        const double start_ = gouge_clock();                                                       \
        __VA_ARGS__;                                                                               \
        (least) = fmin(least, gouge_clock() - start_);                                             \
    }

void bench_show(const char *label, double value, const char *unit);
/* Exits unless the condition holds. */
void bench_need(bool condition, const char *what);
/* The default material, and its state at p0. With `peak` it has all three kinds of peak strength.
 */
gouge_model bench_model(bool peak, double *state);
/* The default layer on one thread, sheared to a strain. The options last until the next call. */
gouge_layer_options bench_layer_options(double strain, bool hold_stress);
/* Solves a layer with its output left out. The caller destroys it. */
gouge_layer *bench_layer_solve(bool peak, const gouge_layer_options *options,
                               gouge_layer_row *last);

void bench_kernel(void);
void bench_layer(const char *folder, double whole_run);
void bench_fault(void);
/* `earlier` is the program of an earlier release, or NULL. */
void bench_host(const char *program, const char *earlier);
/* Returns the time of the whole default run. */
double bench_program(const char *program, const char *earlier, const char *folder);

#endif
