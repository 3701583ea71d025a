/* The layer solver away from its reference cases. */
#include "base/isa.h"
#include "support.h"

#define LIGHT "output.fields=false output.points=20 "

static void assert_same_history(const gouge_result *first, const gouge_result *second) {
    const gouge_table *a = history_of(first), *b = history_of(second);
    assert_int_equal(a->rows, b->rows);
    for (int i = 0; i < a->count; i++)
        assert_memory_equal(a->values[i], b->values[i], a->rows * sizeof(double));
}

TEST(any_number_of_threads_gives_the_same_bits) {
    gouge_result *one = run(gouge_layer_run, LIGHT "layer.elements=1000 loading.strain=0.02");
    for (int threads = 2; threads <= 3; threads++) {
        gouge_result *more =
            run(gouge_layer_run, LIGHT "layer.elements=1000 loading.strain=0.02 solver.threads=%d",
                threads);
        assert_same_history(one, more);
        gouge_result_destroy(more);
    }
    gouge_result_destroy(one);
}

TEST(instruction_sets_agree) {
    gouge_result *portable = run(gouge_layer_run, LIGHT "solver.kernel=portable");
    for (gouge_isa isa = GOUGE_ISA_AVX2; isa <= GOUGE_ISA_AVX512 && gouge_isa_available(isa);
         isa++) {
        gouge_result *r = run(gouge_layer_run, LIGHT "solver.kernel=%s", gouge_isa_name(isa));
        assert_string_equal(gouge_result_text(r, "solver.kernel"), gouge_isa_name(isa));
        print_message("%s: %.2g\n", gouge_isa_name(isa),
                      number(r, "final.tau21_MPa") / number(portable, "final.tau21_MPa") - 1);
        assert_near(number(r, "final.tau21_MPa"), number(portable, "final.tau21_MPa"), 1e-12, 0);
        gouge_result_destroy(r);
    }
    gouge_result_destroy(portable);
}

TEST(without_a_band_it_is_a_point_test) {
    const char *settings =
        "material.preset=bentheim-2020 material.coupling_angle=0deg loading.hold=normal-stress";
    gouge_result *layer =
        run(gouge_layer_run, LIGHT "%s layer.walls=free layer.imperfection=0 layer.elements=21",
            settings);
    gouge_result *point = run(gouge_point_run, "%s", settings);
    assert_near(number(layer, "final.tau21_MPa"), number(point, "final.tau21_MPa"), 1e-3, 0);
    assert_near(number(layer, "final.B_max"), number(point, "final.B"), 1e-3, 0);
    gouge_result_destroy(layer);
    gouge_result_destroy(point);
}

TEST(a_dense_tall_layer_keeps_one_band) {
    gouge_result *r = run(gouge_layer_run, LIGHT "initial.chi=1 layer.height=100");
    assert_near(number(r, "checks.bands"), 1, 0, 0);
    gouge_result_destroy(r);
}

TEST(a_tall_layer_gets_past_its_snap_back) {
    gouge_result *r =
        run(gouge_layer_run, LIGHT "layer.height=400 layer.elements=1000 loading.strain=0.02");
    assert_true(number(r, "checks.snap_back") > 0 && number(r, "checks.bands") == 1);
    assert_says(gouge_result_summary(r), "snaps back");
    gouge_result_destroy(r);
}

TEST(a_snap_back_that_starts_within_one_element_is_followed) {
    const char *settings =
        LIGHT "material.bulk_modulus=322.9 material.shear_modulus=212.3 material.d_max=0.067172 "
              "material.friction_angle=38.303deg material.cohesion=0.117 material.zeta=0.56779 "
              "material.critical_breakage_energy=0.015653 initial.p0=2.038 initial.chi=0.59489 "
              "loading.hold=normal-stress loading.strain=0.02 layer.height=38.652";
    gouge_result *r = run(gouge_layer_run, "%s layer.elements=898", settings),
                 *fine = run(gouge_layer_run, "%s layer.elements=1796", settings);
    assert_true(number(r, "checks.snap_back") > 0);
    assert_near(number(r, "final.B_max"), number(fine, "final.B_max"), 0.01, 0);
    gouge_result_destroy(r);
    gouge_result_destroy(fine);
}

TEST(a_stress_that_swings_between_output_points_marks_the_run_as_sensitive) {
    gouge_result *r =
        run(gouge_layer_run,
            "output.fields=false output.points=2 "
            "material.bulk_modulus=9605.1 material.shear_modulus=5779.8 material.d_max=1.4953 "
            "material.friction_angle=37.303deg material.cohesion=2.5459 material.zeta=0.85678 "
            "material.critical_breakage_energy=0.18085 initial.p0=59.008 initial.porosity=0.21648 "
            "loading.strain=0.68 layer.height=308 layer.elements=536 solver.check=false");
    assert_true(is_set(r, "checks.sensitive"));
    assert_says(gouge_result_summary(r), "the shear stress falls and recovers");
    gouge_result_destroy(r);
}

TEST(bands_that_come_and_go_between_output_points_mark_the_run_as_sensitive) {
    gouge_result *r = run(
        gouge_layer_run, LIGHT
        "material.preset=bentheim-lab material.bulk_modulus=1877.7 material.shear_modulus=1805.9 "
        "material.d_max=0.097913 material.friction_angle=39.574deg material.cohesion=0 "
        "material.zeta=0 material.critical_breakage_energy=0.82315 initial.breakage=0.87725 "
        "initial.p0=163.77 initial.porosity=0.14747 loading.strain=0.28578 layer.height=41.799 "
        "layer.elements=100 solver.check=false");
    const gouge_table *history = history_of(r);
    for (size_t i = 0; i < history->rows; i++)
        assert_true(gouge_table_column(history, "bands")[i] < 2 ||
                    fabs(gouge_table_column(history, "load")[i] - number(r, "first_yield.load")) <
                        1e-9);
    assert_true(is_set(r, "checks.sensitive"));
    assert_says(gouge_result_summary(r), "bands at shear");
    gouge_result_destroy(r);
}

TEST(a_finely_crushed_layer_gets_through_its_critical_state) {
    gouge_result *r =
        run(gouge_layer_run, LIGHT
            "material.bulk_modulus=3461.6 material.shear_modulus=1490 material.d_max=0.10666 "
            "material.friction_angle=38.342deg material.cohesion=0.30853 material.zeta=0.90324 "
            "material.critical_breakage_energy=0.064837 initial.breakage=0.84555 initial.p0=107.44 "
            "initial.porosity=0.14962 loading.hold=normal-stress loading.strain=1.5946 "
            "layer.height=1.2235 layer.elements=100 solver.check=false");
    assert_near(number(r, "final.load"), 1.5946, 0, 0);
    assert_true(number(r, "final.B_max") > 0.97);
    gouge_result_destroy(r);
}

TEST(a_point_that_opens_in_a_snap_at_zero_pressure_is_not_tension) {
    double stress[2];
    for (int whole = 0; whole < 2; whole++) {
        gouge_result *r =
            run(gouge_layer_run,
                "material.preset=bentheim-lab material.bulk_modulus=35173 material.zeta=0 "
                "material.shear_modulus=19771 material.d_max=0.08787 material.cohesion=14.798 "
                "material.friction_angle=40.171deg material.critical_breakage_energy=1.7383 "
                "initial.p0=4.5724 initial.porosity=0.22356 loading.strain=0.069705 "
                "layer.height=42.203 output.fields=false solver.check=false layer.symmetric=%s",
                whole ? "false" : "true");
        assert_true(number(r, "checks.zero_pressure_load") < 0.03);
        stress[whole] = number(r, "final.tau21_MPa");
        gouge_result_destroy(r);
    }
    assert_near(stress[1], stress[0], 1e-3, 0);
}

TEST(a_consolidated_layer_starts_on_its_yield_surface) {
    gouge_result *r =
        run(gouge_layer_run, LIGHT
            "initial.p0=600 initial.porosity=0.228 loading.hold=normal-stress layer.elements=100");
    assert_near(number(r, "checks.yield_violation"), 0, 0, 1e-5);
    assert_true(number(r, "final.B_max") > number(r, "initial.B") + 0.1);
    gouge_result_destroy(r);
}

/* Its band is over 800 elements wide, and the rock around it unloads element by element. */
TEST(a_front_that_crosses_many_elements_does_not_stall_the_run) {
    gouge_result *r = run(
        gouge_layer_run, LIGHT
        "material.preset=bentheim-2020 material.critical_state_slope=2.03 "
        "material.coupling_angle=24.7deg material.bulk_modulus=4800 material.shear_modulus=2460 "
        "material.critical_breakage_energy=1.23 initial.breakage=0.69 initial.p0=0.255 "
        "loading.hold=normal-stress loading.strain=1.6e-4 layer.height=2000 "
        "layer.tolerance=5e-5 solver.check=false");
    assert_true(number(r, "solver.increments") < 400);
    gouge_result_destroy(r);
}

TEST(a_mesh_or_height_that_does_not_suit_is_warned_of) {
    gouge_result *coarse = run(gouge_layer_run, LIGHT "layer.elements=20"),
                 *thin = run(gouge_layer_run, LIGHT "layer.height=6 layer.elements=100");
    gouge_result *good = run(gouge_layer_run, LIGHT);
    assert_says(gouge_result_summary(coarse), "set layer.elements to at least 94");
    assert_says(gouge_result_summary(thin), "set layer.height to at least 12.9 mm");
    assert_int_equal(json_array_size(gouge_result_find(good, "warnings")), 0);
    assert_false(is_set(good, "checks.sensitive"));
    assert_near(number(good, "checks.equilibrium_residual"), 0, 0, 1e-5);
    assert_true(number(good, "checks.least_dissipation_MPa") >= 0);
    gouge_result_destroy(coarse);
    gouge_result_destroy(thin);
    gouge_result_destroy(good);
}

RUN_TESTS(T(any_number_of_threads_gives_the_same_bits), T(instruction_sets_agree),
          T(without_a_band_it_is_a_point_test), T(a_dense_tall_layer_keeps_one_band),
          T(a_tall_layer_gets_past_its_snap_back),
          T(a_snap_back_that_starts_within_one_element_is_followed),
          T(a_stress_that_swings_between_output_points_marks_the_run_as_sensitive),
          T(bands_that_come_and_go_between_output_points_mark_the_run_as_sensitive),
          T(a_finely_crushed_layer_gets_through_its_critical_state),
          T(a_point_that_opens_in_a_snap_at_zero_pressure_is_not_tension),
          T(a_consolidated_layer_starts_on_its_yield_surface),
          T(a_front_that_crosses_many_elements_does_not_stall_the_run),
          T(a_mesh_or_height_that_does_not_suit_is_warned_of))
