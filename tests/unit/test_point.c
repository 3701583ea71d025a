/* The point driver on inputs that are known to be hard. */
#include "support.h"

#define FAST "stability.orientation=none "

static void assert_finite_history(const gouge_result *r) {
    static const char *const names[] = {"tau11_MPa", "tau21_MPa", "p_MPa", "q_MPa", "B"};
    for (int k = 0; k < GOUGE_COUNT(names); k++)
        for (size_t i = 0; i < history_of(r)->rows; i++)
            assert_true(isfinite(gouge_table_column(history_of(r), names[k])[i]));
}

TEST(triaxial_tests_stay_on_the_corner) {
    for (int sign = -1; sign <= 1; sign += 2) {
        gouge_result *r =
            run(gouge_point_run, FAST "loading.path=triaxial loading.strain=%g", 0.05 * sign);
        assert_true(number(r, "final.plastic") == 1 &&
                    number(r, "final.gamma22") == number(r, "final.gamma33"));
        assert_near(number(r, "final.lode_angle_deg"), 30 * sign, 1e-9, 0);
        assert_near(number(r, "final.tau33_MPa"), 200, 1e-9, 0);
        gouge_result_destroy(r);
    }
}

TEST(unconfined_compression_runs_on_cohesion_alone) {
    gouge_error error;
    gouge_result *r =
        run(gouge_point_run, FAST "initial.p0=0 loading.path=triaxial loading.strain=0.02");
    assert_true(number(r, "first_yield.q_MPa") > 10);
    gouge_result_destroy(r);
    run_to(GOUGE_BAD_INPUT, &error, gouge_point_run,
           "initial.p0=0 material.cohesion=0 loading.path=triaxial");
    assert_says(error.message, "no cohesion");
}

TEST(tension_stops_the_test_and_keeps_its_history) {
    gouge_error error;
    gouge_result *r = run_to(GOUGE_FAILED, &error, gouge_point_run,
                             "loading.path=isotropic loading.strain=-0.05");
    assert_says(error.message, "mean stress reached zero at load -0.0099");
    assert_true(history_of(r)->rows > 30);
    assert_near(number(r, "final.p_MPa"), 0, 0, 1e-3);
    assert_finite_history(r);
    gouge_result_destroy(r);
}

TEST(the_ends_of_ranges_are_continuous) {
    static const char *const pairs[][2] = {
        {"material.zeta=0", "material.zeta=1e-7"},
        {"material.zeta=1", "material.zeta=0.9999999"},
        {"material.cohesion=0", "material.cohesion=1e-7"},
        {"material.density_exponent=0", "material.density_exponent=1e-7"},
        {"initial.chi=0", "initial.chi=1e-7"},
        {"initial.chi=1", "initial.chi=0.9999999"},
        {"material.fractal_dimension=2", "material.fractal_dimension=2.0000001"},
        {"material.preset=bentheim-2020 initial.breakage=0.99",
         "material.preset=bentheim-2020 initial.breakage=0.9899999"}};
    for (int i = 0; i < GOUGE_COUNT(pairs); i++) {
        gouge_result *end = run(gouge_point_run, FAST "%s", pairs[i][0]),
                     *near = run(gouge_point_run, FAST "%s", pairs[i][1]);
        assert_finite_history(end);
        assert_near(number(end, "final.q_MPa"), number(near, "final.q_MPa"), 1e-4, 0);
        gouge_result_destroy(end);
        gouge_result_destroy(near);
    }
    gouge_error error;
    run_to(GOUGE_BAD_INPUT, &error, gouge_point_run, "initial.breakage=0.99");
    assert_says(error.message, "0 to below 0.9888");
}

TEST(a_target_above_the_peak_reports_the_peak) {
    gouge_error error;
    gouge_result *r = run_to(GOUGE_FAILED, &error, gouge_point_run, FAST "loading.stress=150");
    assert_says(error.message, "peak of 111.9");
    gouge_result_destroy(r);
}

TEST(a_held_stress_does_not_drift) {
    gouge_result *r = run(gouge_point_run, FAST "loading.hold=normal-stress output.points=10000");
    for (size_t i = 0; i < history_of(r)->rows; i++)
        assert_near(gouge_table_column(history_of(r), "tau11_MPa")[i], 200, 1e-9, 0);
    gouge_result_destroy(r);
}

TEST(output_points_do_not_change_the_result) {
    gouge_result *few = run(gouge_point_run, "output.points=1"),
                 *many = run(gouge_point_run, "output.points=3000");
    assert_int_equal(history_of(few)->rows, 3);
    assert_near(number(few, "first_yield.load"), number(many, "first_yield.load"), 1e-8, 0);
    assert_near(number(few, "final.tau21_MPa"), number(many, "final.tau21_MPa"), 1e-4, 0);
    gouge_result_destroy(few);
    gouge_result_destroy(many);
}

TEST(the_general_path_can_be_a_shear_test) {
    gouge_result *shear = run(gouge_point_run, FAST "loading.hold=normal-stress");
    gouge_result *general = run(
        gouge_point_run, FAST
        "loading.path=general loading.rate.gamma12=1 loading.rate.gamma21=1 loading.rate.tau11=0");
    assert_near(number(general, "final.B"), number(shear, "final.B"), 1e-9, 0);
    gouge_result_destroy(shear);
    gouge_result_destroy(general);
}

TEST(stages_end_at_stresses_and_repeat) {
    gouge_result *r =
        run(gouge_point_run, FAST
            "initial.p0=50 loading.1.path=isotropic loading.1.stress=300 loading.2.path=triaxial "
            "loading.2.strain=0.02 loading.3.path=triaxial loading.3.stress=0 loading.3.cycles=3");
    assert_near(number(r, "final.stage"), 7, 0, 0);
    assert_near(number(r, "final.deviator_MPa"), 0, 0, 1e-6);
    assert_near(number(r, "final.p_MPa"), 300, 1e-8, 0);
    assert_true(number(r, "final.B") > 0.1);
    gouge_result_destroy(r);
}

TEST(a_sample_past_its_crushing_pressure_is_consolidated) {
    gouge_result *r =
        run(gouge_point_run, FAST "initial.p0=700 initial.porosity=0.228 loading.strain=0.01");
    assert_true(number(r, "initial.consolidated") == 1 && number(r, "initial.B") > 0.1);
    assert_near(number(r, "initial.p_MPa"), 700, 1e-8, 0);
    gouge_result_destroy(r);
}

/* Just past the critical state breakage would run away, which an overshoot could start. */
TEST(dilation_at_constant_volume_never_starts_breakage) {
    gouge_result *r =
        run(gouge_point_run,
            FAST "material.zeta=1 initial.chi=0.9 initial.p0=20 loading.strain=2 output.points=5");
    assert_near(number(r, "final.F"), 0, 0, 1e-6);
    assert_near(number(r, "final.B"), 0, 0, 1e-9);
    gouge_result_destroy(r);
}

TEST(the_tangent_check_runs_along_the_path) {
    gouge_result *r = run(gouge_point_run, FAST "point.check_tangent=true output.points=20");
    assert_near(number(r, "checks.tangent_error"), 0, 0, 1e-5);
    gouge_result_destroy(r);
}

RUN_TESTS(T(triaxial_tests_stay_on_the_corner), T(unconfined_compression_runs_on_cohesion_alone),
          T(tension_stops_the_test_and_keeps_its_history), T(the_ends_of_ranges_are_continuous),
          T(a_target_above_the_peak_reports_the_peak), T(a_held_stress_does_not_drift),
          T(output_points_do_not_change_the_result), T(the_general_path_can_be_a_shear_test),
          T(stages_end_at_stresses_and_repeat),
          T(a_sample_past_its_crushing_pressure_is_consolidated),
          T(dilation_at_constant_volume_never_starts_breakage),
          T(the_tangent_check_runs_along_the_path))
