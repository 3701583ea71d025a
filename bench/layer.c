/* The layer solver: cost, scaling, threads, and error against cost. */
#include "bench.h"
#include "report/draw.h"

#include <string.h>

static gouge_status keep_row(void *last, const void *row, const double *fields) {
    (void)fields;
    *(gouge_layer_row *)last = *(const gouge_layer_row *)row;
    return GOUGE_OK;
}

gouge_layer_options bench_layer_options(double strain, bool hold_stress) {
    static gouge_layer_piece piece;
    static gouge_layer_stage stage;
    piece = (gouge_layer_piece){100 * strain, {1, 1}};
    stage = (gouge_layer_stage){0, 1, hold_stress, piece.duration, .distance = piece.duration};
    return (gouge_layer_options){.height = 50,
                                 .band_width = 8.53,
                                 .wall_cell = 0.125,
                                 .imperfection = 0.01,
                                 .imperfection_width = 1,
                                 .tolerance = GOUGE_LAYER_TOLERANCE,
                                 .points = 1,
                                 .threads = 1,
                                 .isa = gouge_isa_resolve(GOUGE_ISA_AUTO),
                                 .plain = true,
                                 .heat.capacity = 1,
                                 .pieces = &piece,
                                 .stages = &stage,
                                 .stage_count = 1,
                                 .timeless = true};
}

gouge_layer *bench_layer_solve(bool peak, const gouge_layer_options *options,
                               gouge_layer_row *last) {
    double state[GOUGE_STATE_SIZE];
    const gouge_model model = bench_model(peak, state);
    gouge_layer *layer = gouge_layer_create(&model, state, options);
    bench_need(layer && gouge_layer_solve(layer, &(gouge_layer_sink){keep_row, NULL, last}, NULL) ==
                            GOUGE_OK,
               "a layer failed");
    return layer;
}

typedef struct {
    double seconds, iterations;
    gouge_layer_row last;
} timing;

static timing measure(int elements, int threads, double tolerance, int repeats) {
    gouge_layer_options options = bench_layer_options(GOUGE_LAYER_STRAIN, false);
    timing t = {0};
    options.elements = elements;
    options.threads = threads;
    options.tolerance = tolerance > 0 ? tolerance : options.tolerance;
    BENCH_TIME(t.seconds, repeats, {
        gouge_layer *layer = bench_layer_solve(false, &options, &t.last);
        t.iterations = (double)gouge_layer_view_of(layer).record->iterations;
        gouge_layer_destroy(layer);
    });
    return t;
}

static void show_scaling(void) {
    const timing small = measure(0, 1, 0, 20), usual = measure(400, 1, 0, 20),
                 tutorial = measure(641, 1, 0, 20), large = measure(40000, 1, 0, 2);
    const timing one = measure(4000, 1, 0, 10), two = measure(4000, 2, 0, 10);
    puts("The default layer, solver alone, one thread");
    bench_show("its own mesh: Newton iterations (target under 600)", small.iterations, "");
    bench_show("its own mesh", 1e3 * small.seconds, "ms");
    bench_show("400 elements", 1e3 * usual.seconds, "ms");
    bench_show("641 elements: a whole Newton iteration",
               1e6 * tutorial.seconds / tutorial.iterations, "us");
    bench_show("iteration and element, 40000 over 400 (target 1.5)",
               large.seconds / large.iterations / 100 / (usual.seconds / usual.iterations), "x");
    bench_show("4000 elements: two threads over one (target 1.5)", one.seconds / two.seconds, "x");
    bench_need(one.last.tau21 == two.last.tau21 && one.last.breakage_max == two.last.breakage_max,
               "the threads change the result");
}

static double time_run(const char *analysis) {
    gouge_case *input = gouge_case_create();
    double least;
    BENCH_TIME(least, 20, {
        gouge_result *result;
        bench_need(gouge_run(analysis, input, NULL, NULL, &result, NULL) == GOUGE_OK,
                   "a run failed");
        gouge_result_destroy(result);
    });
    gouge_case_destroy(input);
    return least;
}

static void show_point(double whole_run) {
    const double layer = time_run("layer"), point = time_run("point");
    puts("The default case through the library, with 200 output points");
    bench_show("layer", 1e3 * layer, "ms");
    bench_show("point, with its stability rows", 1e3 * point, "ms");
    bench_show("  share of that layer", point / layer, "");
    bench_show("  share of the whole default run (target under 0.1)", point / whole_run, "");
}

/* The samples are all but the default layer, so that the solver alone does the same work. */
static void show_samples(void) {
    enum { SAMPLES = 100 };
    gouge_case *input = gouge_case_create();
    gouge_layer_options options = bench_layer_options(GOUGE_LAYER_STRAIN, false);
    gouge_result *result = NULL;
    gouge_layer_row last;
    double all, alone;
    gouge_case_set(input, "uncertainty.ranges.material.zeta", "0.499,0.501", NULL);
    gouge_case_set_numbers(input, "uncertainty.samples", &(double){SAMPLES}, 1, NULL);
    BENCH_TIME(all, 3, {
        gouge_result_destroy(result);
        bench_need(gouge_layer_run(input, NULL, NULL, &result, NULL) == GOUGE_OK, "a run failed");
    });
    BENCH_TIME(alone, 3,
               for (int i = 0; i < SAMPLES; i++)
                   gouge_layer_destroy(bench_layer_solve(false, &options, &last)));
    bench_show("a sample of that layer, for its uncertainty", 1e3 * all / SAMPLES, "ms");
    bench_show("  over its solver alone (target 1.3)", all / alone, "x");
    gouge_result_destroy(result);
    gouge_case_destroy(input);
}

/* The greatest error of the three headline results, against a much finer solution. */
static void chart_error(const char *path) {
    static const double tolerances[] = {1e-2, 3e-3, 1e-3, 5e-4, 1e-4, 3e-5, 1e-5};
    const gouge_layer_row exact = measure(6400, 2, 1e-6, 1).last;
    gouge_folder folder;
    gouge_text notes = {0};
    gouge_figures f = {0};
    gouge_error error = {""};
    bench_need(gouge_folder_open(&folder, path, "", &error) == GOUGE_OK, error.message);
    gouge_figure_begin(&f, "error_cost", "", 1, 1);
    gouge_figure_panel(&f, (gouge_axes){.x = "Time of the solver (ms)",
                                        .y = "Greatest relative error",
                                        .log_x = true,
                                        .log_y = true});
    for (int mesh = 0; mesh < 4; mesh++) {
        double cost[GOUGE_COUNT(tolerances)], miss[GOUGE_COUNT(tolerances)];
        char title[32];
        for (int i = 0; i < GOUGE_COUNT(tolerances); i++) {
            const timing t = measure(mesh ? 100 << mesh : 0, 1, tolerances[i], 3);
            cost[i] = 1e3 * t.seconds;
            miss[i] = fmax(fabs(t.last.permeability_min / exact.permeability_min - 1),
                           fmax(fabs(t.last.tau21 / exact.tau21 - 1),
                                fabs(t.last.breakage_max / exact.breakage_max - 1)));
        }
        gouge_format(title, sizeof title, mesh ? "%d elements" : "Its own mesh", 100 << mesh);
        gouge_figure_line(&f, cost, miss, GOUGE_COUNT(tolerances),
                          (gouge_style){.title = title, .colour = mesh, .stroke = GOUGE_JOINED});
    }
    bench_need(gouge_figures_draw(&f, &folder, 1, &notes, &error) == GOUGE_OK &&
                   gouge_folder_commit(&folder, true, &error) == GOUGE_OK,
               error.message);
    printf("%sError against cost: %s/figures/error_cost.png\n", gouge_text_string(&notes), path);
    gouge_text_free(&notes);
    gouge_figures_free(&f);
    gouge_folder_close(&folder);
}

void bench_layer(const char *folder, double whole_run) {
    show_scaling();
    show_point(whole_run);
    show_samples();
    chart_error(folder);
}
