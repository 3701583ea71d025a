/* The default wet layer, stepped through the public API, against its whole run. */
#include "bench.h"

#include <gouge/gouge.h>
#include <stdlib.h>

enum { STEPS = 1000, MANY_STEPS = 100000 };
#define SLIP 20.0
#define VELOCITY 1000.0

/* MB */
static double resident(void) {
    char line[128] = "", *rest = line;
    FILE *file = fopen("/proc/self/statm", "re");
    bench_need(file && fgets(line, sizeof line, file), "cannot read the memory in use");
    if (file)
        fclose(file);
    strtod(line, &rest);
    return strtod(rest, NULL) * 4096 / 1048576;
}

/* Returns how far the memory grows after the first tenth of the steps. `stresses` may be NULL. */
static double step_through(const gouge_case *input, int steps, double *stresses) {
    gouge_fault *fault;
    double early = 0;
    bench_need(gouge_fault_create(input, &fault, NULL) == GOUGE_OK, "no fault");
    for (int i = 0; i < steps; i++) {
        bench_need(gouge_fault_step(fault, SLIP / VELOCITY / steps, SLIP / steps, NAN, NAN,
                                    stresses ? stresses + i : NULL, NULL) == GOUGE_OK,
                   "a step failed");
        early = !stresses && i == steps / 10 ? resident() : early;
    }
    const double growth = stresses ? 0 : resident() - early;
    gouge_fault_destroy(fault);
    return growth;
}

static double time_whole(const gouge_case *input, gouge_result **result) {
    double least;
    BENCH_TIME(least, 20, {
        gouge_result_destroy(*result);
        bench_need(gouge_layer_run(input, NULL, NULL, result, NULL) == GOUGE_OK, "a run failed");
    });
    return least;
}

void bench_fault(void) {
    static const char *const keys[] = {"loading.hold=normal-stress", "loading.velocity=1000",
                                       "material.rate_sensitivity=0.02", "fluid.walls=rock",
                                       "heat.walls=rock"};
    gouge_case *input = gouge_case_create();
    gouge_result *result = NULL;
    double stresses[STEPS], stepped, worst = 0;
    for (int i = 0; i < GOUGE_COUNT(keys); i++)
        gouge_case_assign(input, keys[i], NULL);
    const double whole = time_whole(input, &result);
    gouge_case_assign(input, "output.fields=false", NULL);
    const double bare = time_whole(input, &result);
    BENCH_TIME(stepped, 10, step_through(input, STEPS, stresses));
    const gouge_table *history = gouge_result_table(result, "history");
    for (size_t row = 1; row < history->rows; row++) {
        const double steps = gouge_table_column(history, "slip_mm")[row] / SLIP * STEPS;
        if (fabs(steps - round(steps)) < 1e-6)
            worst = fmax(worst, fabs(stresses[lround(steps) - 1] /
                                         gouge_table_column(history, "tau21_MPa")[row] -
                                     1));
    }
    puts("The default wet layer through the library");
    bench_show("its whole run", 1e3 * whole, "ms");
    bench_show("in 1000 steps", 1e3 * stepped, "ms");
    bench_show("  over the whole run (target 5)", stepped / whole, "x");
    bench_show("  over a whole run without fields", stepped / bare, "x");
    bench_show("  greatest difference in stress (target 1)", 100 * worst, "%");
    bench_show("  growth of memory over 90000 steps (target 0)",
               step_through(input, MANY_STEPS, NULL), "MB");
    gouge_result_destroy(result);
    gouge_case_destroy(input);
}
