#include "material/update.h"
#include "stability/band.h"
#include "support.h"

TEST(the_fast_dispersion_relation_is_the_whole_one) {
    double state[GOUGE_STATE_SIZE], normal[3];
    const gouge_model model = model_of("", state);
    gouge_medium medium;
    int growing = 0;
    assert_int_equal(
        gouge_update_point(&model, state, (double[GOUGE_COMPONENTS]){0, 0.005, 0, 0.005}, NULL),
        GOUGE_CAUSE_NONE);
    gouge_medium_make(&model, state, &medium);
    for (int i = 0; i < 60; i++) {
        gouge_direction direction;
        const double wavenumber = 0.01 * pow(3, i % 6);
        gouge_band_normal(0.005 * (i - i % 6), 0.3 * (i % 4), normal);
        gouge_direction_make(&medium, normal, &direction);
        const double fast = creal(gouge_dispersion(&direction, wavenumber, NULL).growth),
                     whole = creal(gouge_dispersion_full(&direction, wavenumber, NULL).growth);
        /* Of a stable mode it promises only the sign. */
        assert_near(fmax(fast, 0), fmax(whole, 0), 1e-5, 0);
        growing += whole > 0;
    }
    assert_true(growing >= 8);
}

TEST(the_width_scales_with_the_largest_grain) {
    gouge_result *small = run(gouge_stability_run, "%s", ""),
                 *large = run(gouge_stability_run, "material.d_max=1 material.d_min=0.002");
    assert_near(number(large, "axis_1.band_width_mm"), 2 * number(small, "axis_1.band_width_mm"),
                1e-4, 0);
    assert_true(number(small, "fastest.growth_rate_per_s") >
                number(small, "axis_1.growth_rate_per_s"));
    assert_true(number(small, "localising.p_min_MPa") < 200 &&
                number(small, "localising.p_max_MPa") > 200);
    gouge_result_destroy(small);
    gouge_result_destroy(large);
}

TEST(a_triaxial_test_tells_a_shear_band_from_a_compaction_band) {
    const char *test =
        "initial.porosity=0.228 loading.path=triaxial loading.strain=0.03 output.points=10";
    gouge_result *low = run(gouge_point_run, "%s initial.p0=200", test),
                 *high = run(gouge_point_run, "%s initial.p0=300", test);
    assert_true(number(low, "first_band.band_angle_deg") > 20 &&
                number(low, "first_band.band_width_mm") > 1);
    assert_near(number(high, "first_band.band_angle_deg"), 0, 0, 1e-3);
    assert_near(number(high, "first_band.band_compaction"), 1, 1e-6, 0);
    gouge_result_destroy(low);
    gouge_result_destroy(high);
}

TEST(the_drawn_surface_is_where_tests_yield) {
    gouge_result *test = run(
        gouge_point_run, "initial.porosity=0.228 loading.path=triaxial stability.orientation=none");
    gouge_result *surface = run(gouge_surface_run, "initial.porosity=0.228 initial.p0=%.12g",
                                number(test, "first_yield.p_MPa"));
    assert_near(number(surface, "section.q_compression_MPa"), number(test, "first_yield.q_MPa"),
                1e-6, 0);
    gouge_result_destroy(test);
    gouge_result_destroy(surface);
}

RUN_TESTS(T(the_fast_dispersion_relation_is_the_whole_one),
          T(the_width_scales_with_the_largest_grain),
          T(a_triaxial_test_tells_a_shear_band_from_a_compaction_band),
          T(the_drawn_surface_is_where_tests_yield))
