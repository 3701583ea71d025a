/* Runs seeded wet, hot layers, and each again at a tenth of the tolerance.
 *
 *     stress_wet LAYERS [SEED]
 *
 * Fails if a run stops for a numerical cause, or a balance is off. */
#include "base/clock.h"
#include "base/random.h"
#include "case/case.h"
#include "result/result.h"

#include <gouge/run.h>
#include <stdio.h>
#include <stdlib.h>

#define LIMIT 0.02
#define ENDS                                                                                       \
    "none|fluidised|melt|boils|tension|pores|snap|control|runaway|loose|stick-slip|"               \
    "numerical"
enum { END_COUNT = 12 };

/* Each result counts against at least its floor. Of a run that stops, only the slip is compared. */
static const struct {
    const char *path;
    double floor;
} results[] = {{"final.slip_mm", 0},
               {"final.tau21_MPa", 1},
               {"final.pore_pressure_rise_MPa", 1},
               {"final.temperature_rise_K", 1},
               {"final.B_max", 0.01},
               {"final.slip_width_mm", 0},
               {"final.work_MPa_mm", 0}};

typedef struct {
    int ended[END_COUNT], moved[END_COUNT], warned[END_COUNT], faults, changed;
    double slowest;
} tally;

static double between(uint64_t *state, double low, double high) {
    return low * pow(high / low, gouge_random_uniform(state));
}

static const char *one_of(uint64_t *state, const char *usual, const char *second,
                          const char *third) {
    const double draw = gouge_random_uniform(state);
    return draw < 0.6 ? usual : (draw < 0.8 ? second : third);
}

static void draw(uint64_t state, gouge_text *t) {
    gouge_text_format(t, "output.fields=false fluid.permeability=%.3g",
                      between(&state, 1e-20, 1e-12));
    gouge_text_format(t, " loading.velocity=%.3g", between(&state, 1e-3, 3e3));
    gouge_text_format(t, " loading.slip=%.3g", between(&state, 5, 2000));
    gouge_text_format(t, " initial.p0=%.3g", between(&state, 10, 300));
    gouge_text_format(t, " initial.chi=%.2f", 0.1 + 0.9 * gouge_random_uniform(&state));
    gouge_text_format(t, " material.rate_sensitivity=%s", one_of(&state, "0.02", "0.005", "0"));
    gouge_text_format(t, " loading.hold=%s",
                      one_of(&state, "normal-stress", "normal-stress", "volume"));
    gouge_text_format(t, " fluid.walls=%s", one_of(&state, "rock", "sealed", "drained"));
    gouge_text_format(t, " heat.walls=%s", one_of(&state, "rock", "insulated", "fixed"));
    gouge_text_add(t, one_of(&state, "", " fluid.bottom_wall=rock", ""));
    gouge_text_add(t, one_of(&state, "", " fluid.properties=water fluid.pressure=60",
                             " fluid.evolve_permeability=false"));
}

/* Returns how it ended. */
static int run(const char *settings, const char *tolerance, gouge_result **result) {
    gouge_case *input = gouge_case_create();
    char line[1024], *rest = line;
    gouge_format(line, sizeof line, "%s solver.check=false layer.tolerance=%s", settings,
                 tolerance);
    while (rest)
        gouge_case_assign(input, strsep(&rest, " "), NULL);
    const gouge_status status = gouge_layer_run(input, NULL, NULL, result, NULL);
    gouge_case_destroy(input);
    const int end = status == GOUGE_FAILED
                        ? gouge_choice_find(ENDS, gouge_result_text(*result, "failure.cause"))
                        : -1;
    return status == GOUGE_OK ? 0 : (end < 0 ? END_COUNT - 1 : end);
}

static void run_one(uint64_t seed, int index, tally *t) {
    gouge_text settings = {0};
    gouge_result *usual, *tight;
    draw(gouge_checksum(seed, &index, sizeof index), &settings);
    const double start = gouge_clock();
    const int end = run(settings.data, "5e-4", &usual);
    const double seconds = gouge_clock() - start;
    const int tight_end = run(settings.data, "5e-5", &tight);
    double move = end == tight_end ? 0 : INFINITY;
    const char *which = "the end";
    for (int i = 0; i < (end ? 1 : GOUGE_COUNT(results)); i++) {
        const double a = gouge_result_number(usual, results[i].path),
                     b = gouge_result_number(tight, results[i].path);
        const double change = fabs(a - b) / fmax(fabs(b), results[i].floor);
        which = change > move ? results[i].path : which;
        move = fmax(move, change);
    }
    const bool fault = end == END_COUNT - 1 || tight_end == END_COUNT - 1 ||
                       gouge_result_number(usual, "checks.fluid_balance") > 1e-5 ||
                       gouge_result_number(usual, "checks.heat_balance") > 1e-3;
    const bool warned = usual && json_is_true(gouge_result_find(usual, "checks.sensitive"));
#pragma omp critical
    {
        t->ended[end]++;
        t->moved[end] += move > LIMIT;
        t->warned[end] += move > LIMIT && warned;
        t->changed += end != tight_end;
        t->faults += fault;
        t->slowest = fmax(t->slowest, seconds);
        if (fault || move > LIMIT || seconds > 1)
            fprintf(stderr, "wet %d%s: ends %d and %d, in %.1f s; %s moves by %.2g%s\n    %s\n",
                    index, fault ? ", a fault" : "", end, tight_end, seconds, which, move,
                    warned ? ", as warned" : "", settings.data);
    }
    gouge_result_destroy(usual);
    gouge_result_destroy(tight);
    gouge_text_free(&settings);
}

int main(int count, char **arguments) {
    if (count < 2) {
        fputs("usage: stress_wet LAYERS [SEED]\n", stderr);
        return 2;
    }
    const int runs = (int)strtol(arguments[1], NULL, 10);
    const uint64_t seed = count > 2 ? strtoull(arguments[2], NULL, 10) : 1;
    tally t = {0};
#pragma omp parallel for schedule(dynamic)
    for (int index = 0; index < runs; index++)
        run_one(seed, index, &t);
    printf("wet: %d layers, the slowest in %.1f s; %d end otherwise at a tenth of the tolerance\n",
           runs, t.slowest, t.changed);
    for (int end = 0; end < END_COUNT; end++) {
        gouge_text name = {0};
        gouge_choice_name(ENDS, end, &name);
        if (t.ended[end])
            printf("  %-10s %3d, of which %d move by over 2 %%, %d of them warned\n",
                   end ? name.data : "finished", t.ended[end], t.moved[end], t.warned[end]);
        gouge_text_free(&name);
    }
    return t.faults != 0;
}
