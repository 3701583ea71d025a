/* Runs that pass an edge of the model, and runs that must stop at one. */
#include "material/cause.h"
#include "material/update.h"
#include "support.h"

#define POINT "stability.orientation=none output.points=50 "
#define LAYER "output.fields=false output.points=20 "

TEST(a_point_crosses_a_snap_to_one_state_at_any_tolerance) {
    const char *brittle =
        "material.bulk_modulus=2083.4 material.shear_modulus=1986.8 material.d_max=0.055268 "
        "material.friction_angle=36.262deg material.cohesion=0.78585 material.zeta=1 "
        "material.critical_breakage_energy=0.012419 initial.p0=14.033 initial.chi=0.85957 "
        "loading.hold=normal-stress loading.strain=0.002";
    gouge_result *r = run(gouge_point_run, POINT "%s", brittle),
                 *tight = run(gouge_point_run, POINT "%s point.tolerance=2e-7", brittle);
    assert_says(gouge_result_summary(r), "the sample snaps at load 0.001189");
    assert_near(number(r, "final.tau11_MPa"), 14.033, 1e-8, 0);
    assert_true(number(r, "final.p_MPa") < 0.7 * number(r, "first_yield.p_MPa"));
    assert_true(is_set(r, "checks.sensitive"));
    assert_near(number(r, "final.q_MPa"), number(tight, "final.q_MPa"), 1e-3, 0);
    assert_near(number(r, "final.B"), number(tight, "final.B"), 1e-3, 0);
    gouge_result_destroy(r);
    gouge_result_destroy(tight);
}

/* With p^e = 0 the yield condition is q = phi (1 - B) c sqrt(1 - F^2). */
TEST(at_zero_pressure_a_sample_shears_on_its_cohesion) {
    double state[GOUGE_STATE_SIZE];
    const gouge_model model = model_of("", state);
    gouge_result *r = run(gouge_point_run, POINT "initial.chi=0 loading.strain=2");
    assert_says(gouge_result_summary(r), "mean stress reached zero at load 0.257");
    const double side = number(r, "final.F");
    assert_near(number(r, "final.q_MPa"),
                number(r, "final.phi") * (1 - number(r, "final.B")) * model.cohesion *
                    sqrt(1 - side * side),
                1e-4, 0);
    gouge_result_destroy(r);
}

TEST(the_update_for_hosts_passes_zero_pressure_in_one_increment) {
    double state[GOUGE_STATE_SIZE];
    const gouge_model model = model_of("initial.chi=0", state);
    const double shear[GOUGE_COMPONENTS] = {[1] = 0.4, [3] = 0.4};
    assert_int_equal(gouge_update_point(&model, state, shear, NULL), GOUGE_CAUSE_NONE);
    gouge_result *r = run(gouge_point_run, POINT "initial.chi=0 loading.strain=0.4");
    assert_true(number(r, "checks.zero_pressure_load") < 0.4);
    assert_near(state[GOUGE_TAU + 3], number(r, "final.tau21_MPa"), 1e-5, 0);
    gouge_result_destroy(r);
}

TEST(breakage_rests_just_short_of_where_the_packings_meet) {
    double state[GOUGE_STATE_SIZE];
    const gouge_model model = model_of("", state);
    gouge_result *r =
        run(gouge_point_run, POINT
            "material.bulk_modulus=1485.6 material.shear_modulus=1375.6 material.cohesion=0.5832 "
            "material.friction_angle=36.896deg material.zeta=0.71726 "
            "material.critical_breakage_energy=0.057244 initial.breakage=0.86453 initial.p0=150 "
            "initial.porosity=0.14503 loading.hold=normal-stress loading.strain=1.2");
    assert_says(gouge_result_summary(r), "breakage reached its limit");
    assert_near(number(r, "final.B"), model.most_breakage, 1e-9, 0);
    assert_near(number(r, "checks.yield_violation"), 0, 0, 1e-5);
    gouge_result_destroy(r);
}

TEST(rounding_at_the_critical_state_starts_no_breakage) {
    gouge_result *r =
        run(gouge_point_run, "material.bulk_modulus=4370.2 material.shear_modulus=2969 "
                             "material.d_max=0.99444 material.friction_angle=38.774deg "
                             "material.cohesion=0.47383 material.zeta=0.85317 "
                             "material.critical_breakage_energy=0.035863 initial.p0=0.24256 "
                             "initial.porosity=0.23779 loading.strain=1.6185 output.points=20");
    assert_near(number(r, "final.B"), 0, 0, 1e-9);
    gouge_result_destroy(r);
}

TEST(a_long_step_at_the_critical_state_starts_no_breakage) {
    gouge_result *r =
        run(gouge_point_run,
            "material.bulk_modulus=20361 material.shear_modulus=12145 material.d_max=0.075328 "
            "material.friction_angle=34.891deg material.cohesion=23.349 material.zeta=1 "
            "material.critical_breakage_energy=1.6816 initial.breakage=0.82887 initial.p0=442.36 "
            "initial.chi=0.85072 loading.hold=normal-stress loading.strain=1.926 output.points=20");
    assert_near(number(r, "final.B"), 0.82887, 1e-9, 0);
    gouge_result_destroy(r);
}

/* At 90 degrees the original model never hardens, so shear shrinks the p that it can carry. */
TEST(a_sample_that_cannot_carry_its_normal_stress_stops) {
    gouge_error error;
    gouge_result *r =
        run_to(GOUGE_FAILED, &error, gouge_point_run,
               POINT "material.preset=bentheim-2020 material.bulk_modulus=220.08 "
                     "material.shear_modulus=114.11 material.critical_state_slope=2.1224 "
                     "material.coupling_angle=90deg material.critical_breakage_energy=0.035312 "
                     "initial.p0=4.1702 loading.hold=normal-stress");
    assert_string_equal(gouge_result_text(r, "failure.cause"), "control");
    gouge_result_destroy(r);
}

TEST(a_layer_whose_breakage_runs_away_starts_over_without_it) {
    gouge_result *r = run(gouge_layer_run, LAYER "initial.chi=0 layer.height=200"),
                 *off = run(gouge_layer_run,
                            LAYER "initial.chi=0 layer.height=200 material.loose_breakage=false");
    assert_true(is_set(r, "checks.loose_breakage_ran_away"));
    assert_non_null(gouge_result_find(r, "numerical_error"));
    assert_says(gouge_result_summary(r), "material.loose_breakage set to false");
    assert_false(is_set(off, "checks.loose_breakage_ran_away"));
    assert_near(number(r, "final.tau21_MPa"), number(off, "final.tau21_MPa"), 0, 0);
    gouge_result_destroy(r);
    gouge_result_destroy(off);
}

TEST(a_layer_that_yields_far_below_its_loosest_packing_stops) {
    gouge_error error;
    gouge_result *r = run_to(
        GOUGE_FAILED, &error, gouge_layer_run,
        LAYER "material.bulk_modulus=13592 material.shear_modulus=5029.2 material.d_max=0.49813 "
              "material.friction_angle=25.604deg material.cohesion=0 material.zeta=0 "
              "material.critical_breakage_energy=0.24083 initial.breakage=0.89833 "
              "initial.p0=287.29 initial.porosity=0.14628 layer.height=473.11 layer.elements=190");
    assert_string_equal(gouge_result_text(r, "failure.cause"), "loose");
    assert_true(number(r, "checks.chi_min") < GOUGE_RUNAWAY_CHI);
    gouge_result_destroy(r);
}

RUN_TESTS(T(a_point_crosses_a_snap_to_one_state_at_any_tolerance),
          T(at_zero_pressure_a_sample_shears_on_its_cohesion),
          T(the_update_for_hosts_passes_zero_pressure_in_one_increment),
          T(breakage_rests_just_short_of_where_the_packings_meet),
          T(rounding_at_the_critical_state_starts_no_breakage),
          T(a_long_step_at_the_critical_state_starts_no_breakage),
          T(a_sample_that_cannot_carry_its_normal_stress_stops),
          T(a_layer_whose_breakage_runs_away_starts_over_without_it),
          T(a_layer_that_yields_far_below_its_loosest_packing_stops))
