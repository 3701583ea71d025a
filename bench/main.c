/* bench PROGRAM FOLDER [EARLIER_PROGRAM]: measures the library, and the program as a whole. */
#include "bench.h"
#include "point/point.h"

#include <stdlib.h>

void bench_show(const char *label, double value, const char *unit) {
    printf("  %-58s %9.3g %s\n", label, value, unit);
    fflush(stdout);
}

void bench_need(bool condition, const char *what) {
    if (condition)
        return;
    fprintf(stderr, "bench: %s\n", what);
    exit(1);
}

gouge_model bench_model(bool peak, double *state) {
    gouge_parameters parameters = gouge_parameters_preset(GOUGE_BENTHEIM);
    if (peak) {
        parameters.cement = 30;
        parameters.interlocking = 1;
        parameters.first_yield_share = 0.9;
    }
    gouge_model model;
    bool consolidated;
    bench_need(gouge_model_make(&parameters, &model, NULL) == GOUGE_OK &&
                   gouge_point_start(&model, &(gouge_sample){0.5, NAN, 0, 0, 0}, 200, state,
                                     &consolidated, NULL) == GOUGE_OK,
               "no initial state");
    return model;
}

int main(int count, char **arguments) {
    bench_need(count == 3 || count == 4, "usage: bench PROGRAM FOLDER [EARLIER_PROGRAM]");
    /* First, because a child's peak memory starts from that of its parent. */
    const double whole_run = bench_program(arguments[1], arguments[3], arguments[2]);
    bench_kernel();
    bench_host(arguments[1], arguments[3]);
    bench_layer(arguments[2], whole_run);
    bench_fault();
    return 0;
}
