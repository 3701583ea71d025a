/* Runs seeded point tests and layers. Every layer, every fifth point test and each point test that
 * stops is run again at a tenth of the tolerance, a layer also with twice the elements.
 *
 *     stress POINTS LAYERS [SEED]
 *
 * Fails if a run stops without a physical cause, a point test stops other than by collapse under
 * its held stress, a self-check is off, a point test or over 1 % of the layers move unwarned, or
 * over 10 % of the layers are warned of. */
#include "base/clock.h"
#include "draw.h"
#include "material/cause.h"
#include "result/result.h"

#include <gouge/run.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LIMIT 0.01
enum { RERUN_EVERY = 5, HEADLINES = 4, MANY = 100 };

typedef struct {
    const char *command, *tolerance_key, *tight_tolerance;
    gouge_status (*run)(const gouge_case *, gouge_progress, void *, gouge_result **, gouge_error *);
    const char *headlines[HEADLINES];
} kind;

static const kind kinds[] = {
    {"point",
     "point.tolerance",
     "2e-6",
     gouge_point_run,
     {"first_yield.band_width_mm", "final.q_MPa", "final.B", "final.permeability_ratio"}},
    {"layer",
     "layer.tolerance",
     "5e-5",
     gouge_layer_run,
     {"onset.band_width_mm", "final.tau21_MPa", "final.B_max", "final.permeability_min"}}};

typedef struct {
    int count, moved;
} moves;

/* SENSITIVE runs say in their summary that they may move with the tolerance. */
enum { PLAIN, SENSITIVE, STOPPED, GROUPS };

typedef struct {
    int ended[GOUGE_CAUSE_NUMERICAL + 1], faults;
    int unreachable; /* the material does not harden enough to be consolidated to p0 */
    moves reruns[GROUPS];
} tally;

/* The greatest relative change of a headline result, or of the load at which a run stops. A
 * breakage below 0.01 counts against 0.01. */
static double tighten(const kind *k, gouge_case *input, gouge_status status,
                      const gouge_result *result, const char **which) {
    gouge_result *tight;
    gouge_case_set(input, k->tolerance_key, k->tight_tolerance, NULL);
    gouge_case_set(input, "layer.refinement", "2", NULL);
    gouge_case_set(input, "solver.check", "false", NULL);
    double most = k->run(input, NULL, NULL, &tight, NULL) == status ? 0 : INFINITY;
    *which = "the status";
    for (int i = 0; i < (status == GOUGE_OK ? HEADLINES : 1); i++) {
        const char *path = status == GOUGE_OK ? k->headlines[i] : "final.load";
        const double a = gouge_result_number(result, path), b = gouge_result_number(tight, path);
        const double move =
            isnan(a) != isnan(b) ? INFINITY : fabs(a - b) / fmax(fabs(b), i == 2 ? 0.01 : 1e-300);
        *which = move > most ? path : *which;
        most = fmax(most, move);
    }
    gouge_result_destroy(tight);
    return most;
}

static bool checks_are_off(const gouge_result *r) {
    return !(gouge_result_number(r, "checks.equilibrium_residual") <= 1e-4) ||
           !(gouge_result_number(r, "checks.yield_violation") <= 1e-3) ||
           gouge_result_number(r, "checks.least_dissipation_MPa") < -1e-12;
}

static int cause_of(gouge_status status, const gouge_result *result) {
    for (int cause = GOUGE_CAUSE_TENSION; status != GOUGE_OK && cause < GOUGE_CAUSE_NUMERICAL;
         cause++)
        if (strcmp(gouge_cause_name(cause), gouge_result_text(result, "failure.cause")) == 0)
            return cause;
    return status == GOUGE_OK ? GOUGE_CAUSE_NONE : GOUGE_CAUSE_NUMERICAL;
}

static const char *last_warning(const gouge_result *result) {
    const json_t *all = gouge_result_find(result, "warnings");
    return json_string_value(json_array_get(all, json_array_size(all) - 1));
}

static void run_one(const kind *k, uint64_t seed, int index, tally *t) {
    gouge_text settings = {0};
    gouge_case *input = draw_case(seed, index, k == &kinds[1], &settings);
    gouge_result *result;
    gouge_error error = {""};
    const gouge_status status = k->run(input, NULL, NULL, &result, &error);
    const int cause = cause_of(status, result);
    const bool starts = status != GOUGE_FAILED || !isnan(gouge_result_number(result, "initial.B"));
    const bool rerun = starts && (status == GOUGE_OK ? k == &kinds[1] || index % RERUN_EVERY == 0
                                                     : k == &kinds[0]),
               off = status == GOUGE_OK && checks_are_off(result);
    const int group =
        status != GOUGE_OK ? STOPPED : json_is_true(gouge_result_find(result, "checks.sensitive"));
    const char *which = "";
    /* A layer that warns has made this very comparison. One that does not may have made only a
     * coarser one. */
    const bool checked = group == SENSITIVE && k == &kinds[1];
    const double move = rerun && !checked ? tighten(k, input, status, result, &which) : 0;
    if (checked)
        gouge_error_set(&error, "%s", last_warning(result));
    if (off || move > LIMIT)
        gouge_error_prefix(&error, off ? "a self-check is off" : "%s moves by %.2g%s", which, move,
                           group == SENSITIVE ? ", as warned" : "");
#pragma omp critical
    {
        t->ended[cause] += starts;
        t->unreachable += !starts;
        t->faults += k == &kinds[0] && cause != GOUGE_CAUSE_NONE && cause != GOUGE_CAUSE_CONTROL &&
                     cause != GOUGE_CAUSE_LOOSE;
        t->faults += off || cause == GOUGE_CAUSE_NUMERICAL ||
                     (k == &kinds[0] && group == PLAIN && move > LIMIT);
        t->reruns[group].count += rerun;
        t->reruns[group].moved += move > LIMIT || checked;

        if (*error.message)
            fprintf(stderr, "%s %d: %s\n    gouge %s%s\n", k->command, index, error.message,
                    k->command, settings.data);
    }
    gouge_result_destroy(result);
    gouge_case_destroy(input);
    gouge_text_free(&settings);
}

static void report(const tally *t) {
    static const char *const groups[GROUPS] = {"plain runs", "runs marked sensitive",
                                               "stopping loads"};
    if (t->unreachable)
        printf("  %d more cannot be consolidated to their p0, and so never start\n",
               t->unreachable);
    for (int cause = 1; cause <= GOUGE_CAUSE_NUMERICAL; cause++)
        if (t->ended[cause])
            printf("  stopped by %s: %d\n", gouge_cause_name(cause), t->ended[cause]);
    for (const moves *m = t->reruns; m < t->reruns + GROUPS; m++)
        if (m->count)
            printf("  solved more exactly, %d of %d %s move by over 1 %%\n", m->moved, m->count,
                   groups[m - t->reruns]);
}

int main(int count, char **arguments) {
    if (count < 3) {
        fputs("usage: stress POINTS LAYERS [SEED]\n", stderr);
        return 2;
    }
    const uint64_t seed = count > 3 ? strtoull(arguments[3], NULL, 10) : 1;
    int faults = 0;
    for (int k = 0; k < GOUGE_COUNT(kinds); k++) {
        const int runs = (int)strtol(arguments[1 + k], NULL, 10);
        const double start = gouge_clock();
        tally t = {0};
#pragma omp parallel for schedule(dynamic)
        for (int index = 0; index < runs; index++)
            run_one(&kinds[k], seed, index, &t);
        const int started = runs - t.unreachable;
        printf("%s: %d of %d finish, in %.0f s\n", kinds[k].command, t.ended[0], started,
               gouge_clock() - start);
        report(&t);
        faults += t.faults + (t.reruns[PLAIN].moved > 0.01 * started) +
                  (runs >= MANY && t.reruns[SENSITIVE].count > 0.1 * started);
    }
    return faults != 0;
}
