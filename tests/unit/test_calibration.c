/* Calibration on synthetic data, which the model itself makes. */

#include "base/random.h"
#include "material/grading.h"
#include "support.h"

#define SAMPLE "material.preset=bentheim-lab initial.porosity=0.228 calibrate.ensemble=0 "
#define TRUTH                                                                                      \
    SAMPLE "material.friction_angle=0.65rad material.cohesion=12 "                                 \
           "material.critical_breakage_energy=2.5 "
#define MODULI "material.bulk_modulus=25000 material.shear_modulus=12000 "

static const struct {
    const char *name;
    double value;
} truth[] = {{"friction_angle", 0.65},
             {"cohesion", 12},
             {"critical_breakage_energy", 2.5},
             {"bulk_modulus", 25000},
             {"shear_modulus", 12000}};

static double fitted(const gouge_result *r, const char *name, const char *member) {
    char path[128];
    gouge_format(path, sizeof path, "parameters.%s.%s", name, member);
    return number(r, path);
}

static void save(const char *name, gouge_text *text) {
    write_file(name, text->data, text->length);
    gouge_text_free(text);
}

static void write_points(double noise, uint64_t *seed) {
    double state[GOUGE_STATE_SIZE];
    const gouge_model model = model_of(TRUTH, state);
    gouge_text text = {0};
    gouge_text_add(&text, "p (MPa),q (MPa)\n");
    for (int p = 15; p <= 315; p += 20)
        gouge_text_format(
            &text, "%d,%.12g\n", p,
            gouge_yield_deviator(&model, &(gouge_sample){NAN, 0.228, 0, 0, 0}, p, GOUGE_PI / 6) *
                (1 + noise * gouge_random_normal(seed)));
    save("synthetic_points.csv", &text);
}

static void write_curve(const char *name, const char *test, double noise, uint64_t *seed) {
    static const char *const columns[] = {"gamma11", "eps_v", "p_MPa", "deviator_MPa"};
    gouge_result *r = run(
        gouge_point_run,
        TRUTH MODULI "%s output.points=30 stability.orientation=none point.tolerance=1e-6", test);
    gouge_text text = {0};
    gouge_text_add(&text, "axial strain (-),volumetric strain (-),p (MPa),q (MPa)\n");
    for (size_t i = 0; i < history_of(r)->rows; i++)
        for (int k = 0; k < 4; k++)
            gouge_text_format(&text, "%.12g%c",
                              gouge_table_column(history_of(r), columns[k])[i] +
                                  noise * (double[]){0, 0.01, 0, 100}[k] *
                                      gouge_random_normal(seed),
                              k < 3 ? ',' : '\n');
    save(name, &text);
    gouge_result_destroy(r);
}

static void assert_recovered(gouge_result *r, int count, double limit) {
    double worst = 0;
    for (int i = 0; i < count; i++) {
        assert_near(fitted(r, truth[i].name, "value"), truth[i].value, limit, 0);
        worst = worse(worst, fabs(fitted(r, truth[i].name, "value") / truth[i].value - 1));
    }
    print_message("greatest error: %.2g\n", worst);
    gouge_result_destroy(r);
}

TEST(the_crushing_pressure_gives_the_breakage_energy) {
    for (int listed = 0; listed < 2; listed++) {
        gouge_result *r = run(gouge_calibrate_run, SAMPLE "calibrate.crushing_pressure=390 %s",
                              listed ? "calibrate.fit=critical_breakage_energy" : "");
        assert_near(fitted(r, "critical_breakage_energy", "value"), 3.206, 0, 5e-4);
        gouge_result_destroy(r);
    }
}

TEST(wave_speeds_and_density_give_the_moduli) {
    gouge_result *r =
        run(gouge_calibrate_run, SAMPLE "calibrate.porosity=0.24 calibrate.bulk_density=2000kg/m3 "
                                        "calibrate.p_wave_speed=3km/s calibrate.s_wave_speed=1800");
    assert_near(fitted(r, "shear_modulus", "value"), 6480 / pow(0.76, 3), 1e-12, 0);
    assert_near(fitted(r, "bulk_modulus", "value"), 9360 / pow(0.76, 3), 1e-12, 0);
    assert_near(fitted(r, "solid_density", "value"), 2e-3 / 0.76, 1e-12, 0);
    gouge_result_destroy(r);
}

TEST(yield_points_give_back_their_parameters) {
    write_points(0, &(uint64_t){0});
    assert_recovered(run(gouge_calibrate_run, SAMPLE "calibrate.yield_points=synthetic_points.csv"),
                     3, 1e-10);
}

#define TRIAXIALS                                                                                  \
    "calibrate.tests.1.file=synthetic_1.csv calibrate.tests.1.p0=10 "                              \
    "calibrate.tests.2.file=synthetic_2.csv calibrate.tests.2.p0=150 "

static void write_triaxials(double noise, uint64_t *seed) {
    write_curve("synthetic_1.csv", "initial.p0=10 loading.path=triaxial loading.strain=0.02", noise,
                seed);
    write_curve("synthetic_2.csv", "initial.p0=150 loading.path=triaxial loading.strain=0.06",
                noise, seed);
}

TEST(curves_give_back_their_parameters) {
    uint64_t seed = 0;
    write_triaxials(0, &seed);
    write_curve("synthetic_3.csv", "initial.p0=5 loading.path=oedometer loading.strain=0.06", 0,
                &seed);
    write_curve("synthetic_4.csv", "initial.p0=5 loading.path=isotropic loading.strain=0.06", 0,
                &seed);
    assert_recovered(run(gouge_calibrate_run, SAMPLE TRIAXIALS
                         "calibrate.tests.3.file=synthetic_3.csv calibrate.tests.3.path=oedometer "
                         "calibrate.tests.4.file=synthetic_4.csv calibrate.tests.4.path=isotropic"),
                     5, 1.5e-5);
}

/* A normal error lies within one standard error 68 % of the time, and within two 95 %. */
static void assert_coverage(int trials, int count, void (*write)(double, uint64_t *),
                            const char *settings) {
    double within[2] = {0, 0};
    uint64_t seed = 7;
    for (int trial = 0; trial < trials; trial++) {
        write(0.02, &seed);
        gouge_result *r = run(gouge_calibrate_run, "%s calibrate.starts=1", settings);
        for (int i = 0; i < 2 * count; i++) {
            const char *name = truth[i / 2].name;
            within[i % 2] += fabs(fitted(r, name, "value") - truth[i / 2].value) <
                             (1 + i % 2) * fitted(r, name, "standard_error");
        }
        gouge_result_destroy(r);
    }
    print_message("within one standard error: %.3f; within two: %.3f\n",
                  within[0] / (trials * count), within[1] / (trials * count));
    assert_near(within[0] / (trials * count), 0.683, 0, 0.1);
    assert_near(within[1] / (trials * count), 0.954, 0, 0.06);
}

TEST(errors_from_points_cover_the_truth) {
    assert_coverage(200, 3, write_points, SAMPLE "calibrate.yield_points=synthetic_points.csv");
}
TEST(errors_from_curves_cover_the_truth) {
    assert_coverage(60, 5, write_triaxials, TRUTH MODULI TRIAXIALS);
}

TEST(idle_and_bounded_parameters_are_warned_of) {
    write_points(0, &(uint64_t){0});
    gouge_result *r =
        run(gouge_calibrate_run,
            TRUTH "calibrate.yield_points=synthetic_points.csv "
                  "calibrate.fit=cohesion,tortuosity_exponent calibrate.bounds.cohesion=0,5");
    assert_says(gouge_result_summary(r), "cannot determine tortuosity_exponent");
    assert_says(gouge_result_summary(r), "cohesion ends on its upper bound");
    assert_near(fitted(r, "tortuosity_exponent", "value"), 5, 0, 0);
    assert_true(isnan(fitted(r, "tortuosity_exponent", "standard_error")));
    gouge_result_destroy(r);
}

TEST(sieves_give_back_the_grading) {
    double state[GOUGE_STATE_SIZE];
    const gouge_model model = model_of("material.d_max=2 material.fractal_dimension=2.4", state);
    gouge_text text = {0};
    gouge_text_add(&text, "sieve size (mm),passing (%)\n");
    for (int i = -5; i < 4; i++)
        gouge_text_format(&text, "%g,%.12g\n", exp2(i),
                          100 * gouge_grading_passing(&model.given, 0.35, exp2(i)));
    save("synthetic_sieves.csv", &text);
    gouge_result *r = run(gouge_calibrate_run, "calibrate.grading=synthetic_sieves.csv");
    assert_near(fitted(r, "d_max", "value"), 2, 0, 0);
    assert_near(fitted(r, "breakage", "value"), 0.35, 1e-6, 0);
    assert_near(fitted(r, "fractal_dimension", "value"), 2.4, 1e-6, 0);
    gouge_result_destroy(r);
}

RUN_TESTS(T(the_crushing_pressure_gives_the_breakage_energy),
          T(wave_speeds_and_density_give_the_moduli), T(yield_points_give_back_their_parameters),
          T(curves_give_back_their_parameters), T(errors_from_points_cover_the_truth),
          T(errors_from_curves_cover_the_truth), T(idle_and_bounded_parameters_are_warned_of),
          T(sieves_give_back_the_grading))
