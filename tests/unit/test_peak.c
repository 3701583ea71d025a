/* The peak strength at a point: its properties over drawn materials and states. */
#include "analysis/calibrate/peaks.h"
#include "base/random.h"
#include "material/update.h"
#include "support.h"

#define BRITTLE "material.preset=bentheim-brittle initial.porosity=0.228 "

static double between(uint64_t *seed, double low, double high) {
    return low + (high - low) * gouge_random_uniform(seed);
}

/* Each kind of strength is off one time in four. */
static gouge_model draw_model(uint64_t *seed, double dilatancy) {
    gouge_parameters p = gouge_parameters_preset(GOUGE_BENTHEIM_LAB);
    gouge_model model;
    p.cohesion = fmax(0, between(seed, -20, 40));
    p.zeta = between(seed, 0, 1);
    p.friction_angle = between(seed, 20, 50) * GOUGE_PI / 180;
    p.cement = fmax(0, between(seed, -130, 400));
    p.interlocking = fmax(0, between(seed, -3, 10));
    p.first_yield_share = fmin(0.999, between(seed, 0.05, 1.3));
    p.dilatancy = dilatancy;
    assert_int_equal(gouge_model_make(&p, &model, NULL), GOUGE_OK);
    return model;
}

/* On the yield surface, at any pressure, Lode angle, packing, breakage and plastic shear. */
static bool draw_state(const gouge_model *model, uint64_t *seed, double *state) {
    const gouge_sample sample = {between(seed, 0, 1), NAN, fmax(0, between(seed, -0.4, 0.8)),
                                 .shear = 1e-4 * pow(1e4, between(seed, 0, 1))};
    const double p = 0.5 * pow(1000, between(seed, 0, 1)),
                 angle = between(seed, -1, 1) * GOUGE_PI / 6,
                 q = gouge_yield_deviator(model, &sample, p, angle);
    return q > 0 && !isnan(gouge_state_from_invariants(model, &sample, p, q, angle, state));
}

/* Of the flow rule, per unit multiplier, in many states. */
static double least_dissipation(double low, double high) {
    uint64_t seed = 1;
    double least = INFINITY;
    int states = 0;
    for (int i = 0; i < 20000; i++) {
        const gouge_model model = draw_model(&seed, i % 2 ? high : between(&seed, low, high));
        double state[GOUGE_STATE_SIZE];
        gouge_description d;
        if (!draw_state(&model, &seed, state))
            continue;
        gouge_state_describe(&model, state, &d);
        least = -worse(-least, -d.dissipation);
        states++;
    }
    print_message("dilatancy to %g: least dissipation %.3g in %d states\n", high, least, states);
    assert_true(states > 15000);
    return least;
}

TEST(dissipation_is_never_negative_up_to_a_dilatancy_of_two) {
    assert_true(least_dissipation(0, 2) >= 0);
    assert_true(least_dissipation(2, 4) < 0);
}

TEST(a_run_warns_of_a_negative_dissipation) {
    static gouge_runner *const runners[] = {gouge_point_run, gouge_layer_run};
    for (int i = 0; i < GOUGE_COUNT(runners); i++) {
        gouge_result *r = run(
            runners[i],
            "material.cohesion=0 material.zeta=0.8 material.interlocking=3 material.dilatancy=4 "
            "initial.chi=0.9 initial.p0=50 loading.hold=normal-stress loading.strain=0.03 "
            "solver.check=false");
        assert_true(number(r, "checks.least_dissipation_MPa") < 0);
        assert_says(gouge_result_summary(r), "material.dilatancy above 2");
        gouge_result_destroy(r);
    }
}

TEST(the_tangent_meets_central_differences_in_drawn_states) {
    uint64_t seed = 2;
    double worst = 0;
    int checked = 0;
    for (int i = 0; i < 300; i++) {
        const gouge_model model = draw_model(&seed, between(&seed, 0, 4));
        double state[GOUGE_STATE_SIZE], increment[GOUGE_COMPONENTS], size = 0;
        if (!draw_state(&model, &seed, state))
            continue;
        for (int k = 0; k < 9; k++)
            size = fmax(size, fabs(state[k]));
        for (int k = 0; k < GOUGE_COMPONENTS; k++)
            increment[k] = 0.2 * state[k] + 0.03 * size * gouge_random_normal(&seed);
        const double error = gouge_tangent_check(&model, state, increment, GOUGE_UPDATE_TOLERANCE);
        checked += !isnan(error);
        worst = fmax(worst, error);
    }
    print_message("tangent: %.2g in %d states\n", worst, checked);
    assert_true(checked > 240);
    assert_near(worst, 0, 0, 1e-5);
}

TEST(the_column_is_the_plastic_shear_of_a_triaxial_test) {
    gouge_result *r =
        run(gouge_point_run, BRITTLE
            "initial.p0=20 loading.path=triaxial loading.strain=0.03 material.density_exponent=0");
    double state[GOUGE_STATE_SIZE];
    const gouge_model m = model_of(BRITTLE, state);
    const double total = 2.0 / 3 * (number(r, "final.gamma11") - number(r, "final.gamma33")),
                 elastic = number(r, "final.q_MPa") /
                           (3 * m.given.shear_modulus * (1 - m.theta_gamma * number(r, "final.B")));
    assert_near(number(r, "final.plastic_shear_invariant"), total - elastic, 1e-7, 0);
    gouge_result_destroy(r);
}

TEST(a_vanishing_peak_gives_the_published_model) {
    gouge_result *plain = run(gouge_point_run, "%s", "loading.hold=normal-stress"),
                 *faint =
                     run(gouge_point_run, "%s", "loading.hold=normal-stress material.cement=1e-9");
    assert_near(number(faint, "final.tau21_MPa"), number(plain, "final.tau21_MPa"), 1e-6, 0);
    assert_near(number(faint, "final.B"), number(plain, "final.B"), 1e-6, 0);
    assert_null(gouge_result_find(plain, "final.plastic_shear_invariant"));
    gouge_result_destroy(plain);
    gouge_result_destroy(faint);
}

/* Against the rows of a test that is driven component by component. */
TEST(a_strength_is_the_greatest_q_of_its_test) {
    static const char *const paths[] = {
        "loading.path=triaxial",
        "loading.path=general loading.rate.gamma11=1 loading.rate.gamma22=1 loading.rate.tau33=0"};
    double state[GOUGE_STATE_SIZE];
    const gouge_model model = model_of(BRITTLE, state);
    const gouge_sample sample = {NAN, 0.228, .breakage = 0};
    for (int i = 0; i < GOUGE_COUNT(paths); i++) {
        bool peaked;
        gouge_result *r = run(
            gouge_point_run,
            BRITTLE
            "initial.p0=25 loading.strain=0.015 output.points=2000 stability.orientation=none %s",
            paths[i]);
        const double angle = i ? -30 : 30, q = number(r, "peak.q_MPa");
        assert_near(gouge_peak_strength(&model, &sample, 25, angle, 1e-4, &peaked), q, 1e-4, 0);
        assert_true(peaked);
        assert_near(gouge_peak_confinement(number(r, "peak.p_MPa"), q, angle), 25, 1e-6, 0);
        gouge_result_destroy(r);
    }
}

TEST(a_true_triaxial_test_keeps_its_least_stress_and_its_lode_angle) {
    double state[GOUGE_STATE_SIZE];
    const gouge_model model = model_of(BRITTLE "initial.p0=25", state);
    const gouge_stage stage = {.path = GOUGE_TRIAXIAL, .strain = 1, .stress = NAN, .middle = 0.3};
    gouge_stepper s = gouge_stepper_make(&model, state, &stage, 1e-4);
    assert_true(gouge_stepper_reach(&s, 0.012) && s.at.plastic);
    const double *tau = s.at.state + GOUGE_TAU;
    assert_near(tau[8], 25, 1e-8, 0);
    assert_near((tau[4] - tau[8]) / (tau[0] - tau[8]), 0.3, 1e-8, 0);
}

RUN_TESTS(T(dissipation_is_never_negative_up_to_a_dilatancy_of_two),
          T(a_run_warns_of_a_negative_dissipation),
          T(the_tangent_meets_central_differences_in_drawn_states),
          T(the_column_is_the_plastic_shear_of_a_triaxial_test),
          T(a_vanishing_peak_gives_the_published_model),
          T(a_strength_is_the_greatest_q_of_its_test),
          T(a_true_triaxial_test_keeps_its_least_stress_and_its_lode_angle))
