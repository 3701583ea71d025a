/* Numerical errors, the chosen mesh, samples, and materials other than the presets. */
#include "layer/band.h"
#include "support.h"

#include <stdlib.h>

#define LAYER "output.fields=false output.points=10 solver.threads=1 "
#define DILATES                                                                                    \
    "material.preset=bentheim-lab material.zeta=1 initial.p0=1 initial.chi=1 "                     \
    "loading.hold=normal-stress "
#define ZETA "uncertainty.samples=40 uncertainty.ranges.material.zeta=0.1,0.7 "

static bool warns(gouge_result *r, const char *words) {
    return strstr(gouge_result_summary(r), words) != NULL;
}

static void assert_error_is_covered(const gouge_result *r, const gouge_result *exact,
                                    double *worst) {
    static const char *const paths[] = {"onset.band_width_mm", "final.tau21_MPa", "final.B_max",
                                        "final.permeability_min"};
    for (int i = 0; i < GOUGE_COUNT(paths); i++) {
        char name[128];
        gouge_format(name, sizeof name, "numerical_error.%s", paths[i]);
        const double error = fabs(number(r, paths[i]) / number(exact, paths[i]) - 1);
        if (isnan(number(exact, paths[i])))
            continue;
        assert_near(error, 0, 0, 3 * number(r, name));
        *worst = worse(*worst, error / number(r, name));
    }
}

TEST(the_true_error_is_within_three_times_the_stated_one) {
    static const char *const coarse[] = {"layer.elements=60 layer.tolerance=1e-2",
                                         "layer.elements=100", "layer.tolerance=5e-3"};
    char *text = reference_text("layer.csv");
    double worst = 0;
    for (char *at = strchr(text, '\n') + 1; at && *at;) {
        const char *settings = next_cell(&at);
        for (int i = 0; i < 4; i++)
            next_number(&at);
        gouge_result *exact =
            run(gouge_layer_run,
                LAYER "%s layer.elements=1600 layer.tolerance=2e-5 solver.check=false", settings);
        for (int i = 0; i < GOUGE_COUNT(coarse); i++) {
            gouge_result *r =
                run(gouge_layer_run, LAYER "%s %s solver.check=true", settings, coarse[i]);
            assert_error_is_covered(r, exact, &worst);
            gouge_result_destroy(r);
        }
        gouge_result_destroy(exact);
    }
    print_message("the true error is at most %.2g times the stated one\n", worst);
    free(text);
}

TEST(a_doubtful_layer_checks_itself_and_warns_only_if_it_moves) {
    gouge_result *plain = run(gouge_layer_run, LAYER),
                 *settled = run(gouge_layer_run, LAYER "initial.p0=300 loading.hold=normal-stress"),
                 *moves =
                     run(gouge_layer_run, LAYER "initial.chi=0 layer.height=200 layer.elements=60");
    assert_null(gouge_result_find(plain, "numerical_error"));

    assert_true(number(settled, "numerical_error.final.tau21_MPa") < 0.01);
    assert_false(is_set(settled, "checks.sensitive") || warns(settled, "not settled"));
    assert_true(is_set(moves, "checks.sensitive") && warns(moves, " moves by "));
    gouge_result_destroy(plain);
    gouge_result_destroy(settled);
    gouge_result_destroy(moves);
}

TEST(the_mesh_does_not_set_a_thin_zone) {
    const char *settings = "material.preset=bentheim-2020 material.bulk_modulus=6961 "
                           "material.shear_modulus=5411.9 material.d_max=1.021 "
                           "material.critical_state_slope=1.9771 material.coupling_angle=62.739deg "
                           "material.critical_breakage_energy=0.099203 "
                           "initial.p0=34.656 loading.hold=volume loading.strain=0.10329 "
                           "layer.height=107.15 output.fields=false output.points=20";
    gouge_result *r = run(gouge_layer_run, "%s", settings),
                 *fine = run(gouge_layer_run, "%s layer.refinement=4 solver.check=false", settings);
    assert_true(is_set(r, "checks.thin_zone") && !warns(r, " moves by "));
    assert_near(number(r, "final.tau21_MPa"), number(fine, "final.tau21_MPa"), 0.005, 0);
    gouge_result_destroy(r);
    gouge_result_destroy(fine);
}

TEST(what_can_depend_on_the_mesh_is_doubted) {
    static const char *const cases[][2] = {
        {"the layer snaps back\"", "layer.height=500 loading.strain=0.01"},
        {"there are 2 bands", "initial.chi=0 layer.height=200"},
        {"far from that of the stability analysis", "layer.height=5"},
        {"the mean stress reaches zero", "initial.chi=0 initial.p0=20 loading.strain=2"},
        {"a small remainder of its peak",
         "material.preset=bentheim-2020 material.coupling_angle=50deg "
         "initial.p0=100 loading.strain=1"}};
    for (int i = 0; i < GOUGE_COUNT(cases); i++) {
        gouge_result *r = run(gouge_layer_run, LAYER "solver.check=false %s", cases[i][1]);
        assert_true(warns(r, cases[i][0]));
        gouge_result_destroy(r);
    }
}

TEST(a_wall_that_yields_does_not_change_a_width) {
    enum { POINTS = 500 };
    double x[POINTS], value[POINTS];
    for (int i = 0; i < POINTS; i++) {
        x[i] = 0.05 * (i + 0.5);
        value[i] = 0.1 + (x[i] < 3 ? cos(GOUGE_PI * x[i] / 6) : 0);
    }
    value[POINTS - 1] = value[POINTS - 2] = 0.3;
    const gouge_band_fit fit = gouge_band_fit_make(x, value, POINTS, 50);
    assert_near(fit.outside, 0.1, 1e-12, 0);
    assert_near(fit.width, 6, 1e-3, 0);
}

TEST(the_least_permeability_beside_a_wall_is_resolved) {
    gouge_result *r = run(gouge_layer_run, LAYER DILATES "solver.check=false"),
                 *fine =
                     run(gouge_layer_run, LAYER DILATES "solver.check=false layer.refinement=6");
    assert_near(number(r, "final.permeability_min"), number(fine, "final.permeability_min"), 0.01,
                0);
    gouge_result_destroy(r);
    gouge_result_destroy(fine);
}

TEST(the_mesh_of_a_thick_layer_is_graded) {
    const char *thick = LAYER "layer.height=1000 loading.strain=0.01 solver.check=false";
    gouge_result *r = run(gouge_layer_run, "%s", thick),
                 *even = run(gouge_layer_run, "%s layer.elements=6000", thick);
    assert_true(number(r, "solver.elements") < 0.5 * number(even, "solver.elements"));
    assert_true(number(r, "checks.elements_per_band_width") >= 64);
    assert_near(number(r, "final.B_max"), number(even, "final.B_max"), 0.01, 0);
    gouge_result_destroy(r);
    gouge_result_destroy(even);
}

TEST(a_width_that_is_not_the_bands_is_warned_of) {
    gouge_result *wide = run(gouge_layer_run,
                             LAYER "material.d_max=0.02 layer.height=5 solver.check=false"),
                 *none = run(gouge_layer_run,
                             LAYER "material.preset=sand initial.p0=0.1 initial.void_ratio=0.52 "
                                   "solver.check=false layer.height=100");
    assert_true(warns(wide, "the imperfection is much wider"));
    assert_true(warns(none, "nearly the whole layer shears"));
    gouge_result_destroy(wide);
    gouge_result_destroy(none);
}

TEST(the_layers_permeability_is_the_mean_of_its_profile) {
    gouge_result *r = run(gouge_layer_run,
                          LAYER "layer.elements=400 layer.wall_element=0 layer.permeability=1e-12");
    size_t rows;
    const double *k = gouge_result_column(r, "profile", "permeability_ratio", &rows);
    double along = 0, resistance = 0;
    for (size_t i = 0; i < rows; i++) {
        along += k[i] / (double)rows;
        resistance += 1 / k[i] / (double)rows;
    }
    assert_near(number(r, "final.permeability_along"), along, 1e-6, 0);
    assert_near(number(r, "final.permeability_across"), 1 / resistance, 1e-6, 0);
    assert_near(number(r, "final.seal_per_m"), 0.05 * resistance / 1e-12, 1e-6, 0);
    gouge_result_destroy(r);
}

/* The strength grows with zeta, so its quantiles are the strengths at those of zeta. */
TEST(intervals_are_the_quantiles_and_the_ranking_finds_their_cause) {
    gouge_result *r = run(gouge_point_run, ZETA "uncertainty.ranges.material.d_min=0.0009,0.0011"),
                 *middle = run(gouge_point_run, "material.zeta=0.4"),
                 *high = run(gouge_point_run, "material.zeta=0.67");
    assert_near(number(r, "intervals.first_yield.q_MPa.median"),
                number(middle, "first_yield.q_MPa"), 0.005, 0);
    assert_near(number(r, "intervals.first_yield.q_MPa.high"), number(high, "first_yield.q_MPa"),
                0.005, 0);
    const json_t *first =
        json_array_get(gouge_result_find(r, "ranking.first_band.band_width_mm"), 0);
    assert_string_equal(json_string_value(json_object_get(first, "key")), "material.zeta");
    gouge_result_destroy(r);
    gouge_result_destroy(middle);
    gouge_result_destroy(high);
}

TEST(samples_are_the_same_on_any_number_of_threads) {
    gouge_result *one = run(gouge_layer_run, LAYER ZETA "layer.elements=100 solver.threads=1"),
                 *two = run(gouge_layer_run, LAYER ZETA "layer.elements=100 solver.threads=2");
    assert_true(
        json_equal(gouge_result_find(one, "intervals"), gouge_result_find(two, "intervals")));
    gouge_result_destroy(one);
    gouge_result_destroy(two);
}

TEST(samples_need_something_to_vary) {
    gouge_error error;
    run_to(GOUGE_BAD_INPUT, &error, gouge_layer_run, "uncertainty.samples=10");
    assert_says(error.message, "uncertainty.ranges");
}

TEST(an_ensemble_survives_a_spreadsheet_and_loses_no_row) {
    static const char saved[] =
        "\"material.zeta\";\"material.d_max\";\r\n0.5;0.5;\r\n0.2;0.4;\r\n0.3;0.6;\r\n",
                      spoilt[] = "material.zeta\n0.5\n0.2\n#REF!\n0.3\n";
    gouge_error error;
    write_file("ensemble.csv", saved, strlen(saved));
    gouge_result *r =
        run(gouge_point_run, "uncertainty.ensemble=ensemble.csv uncertainty.samples=2");
    assert_near(gouge_result_column(r, "samples", "material.d_max", NULL)[1], 0.6, 0, 0);
    gouge_result_destroy(r);
    write_file("ensemble.csv", spoilt, strlen(spoilt));
    run_to(GOUGE_BAD_INPUT, &error, gouge_point_run,
           "uncertainty.ensemble=ensemble.csv uncertainty.samples=2");
    assert_says(error.message, "line 4");
}

TEST(any_porosity_gets_limits_of_packing_with_their_uncertainty) {
    double state[GOUGE_STATE_SIZE];
    const gouge_model model = model_of("initial.porosity=0.36 initial.p0=20", state);
    assert_near(model.given.alpha_upper, 0.32, 1e-12, 0);
    assert_near(model.given.alpha_lower, 0.40, 1e-12, 0);
    gouge_result *r = run(gouge_point_run, "initial.porosity=0.36 uncertainty.samples=40");
    assert_true(warns(r, "a ninth either side"));
    assert_true(number(r, "intervals.final.B.high") > 1.05 * number(r, "intervals.final.B.low"));
    gouge_result_destroy(r);
}

TEST(void_ratios_are_porosities) {
    gouge_result
        *ratios =
            run(gouge_point_run,
                "material.void_ratio_min=0.6 material.void_ratio_max=1.5 initial.void_ratio=1"),
        *shares = run(gouge_point_run,
                      "material.alpha_upper=0.375 material.alpha_lower=0.6 initial.porosity=0.5");
    assert_near(number(ratios, "final.q_MPa"), number(shares, "final.q_MPa"), 1e-9, 0);
    gouge_result_destroy(ratios);
    gouge_result_destroy(shares);
}

RUN_TESTS(T(the_true_error_is_within_three_times_the_stated_one),
          T(a_doubtful_layer_checks_itself_and_warns_only_if_it_moves),
          T(the_mesh_does_not_set_a_thin_zone), T(what_can_depend_on_the_mesh_is_doubted),
          T(a_wall_that_yields_does_not_change_a_width),
          T(the_least_permeability_beside_a_wall_is_resolved),
          T(the_mesh_of_a_thick_layer_is_graded), T(a_width_that_is_not_the_bands_is_warned_of),
          T(the_layers_permeability_is_the_mean_of_its_profile),
          T(intervals_are_the_quantiles_and_the_ranking_finds_their_cause),
          T(samples_are_the_same_on_any_number_of_threads), T(samples_need_something_to_vary),
          T(an_ensemble_survives_a_spreadsheet_and_loses_no_row),
          T(any_porosity_gets_limits_of_packing_with_their_uncertainty),
          T(void_ratios_are_porosities))
