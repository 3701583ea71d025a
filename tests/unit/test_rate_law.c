/* The rate law and ageing in a point test, in the stress update, and in the properties of a host.
 */
#include "material/properties.h"
#include "material/update.h"
#include "support.h"

#define FRICTIONAL                                                                                 \
    "material.zeta=0 material.cohesion=0 material.critical_breakage_energy=1e5 "                   \
    "material.bulk_modulus=1e6 material.shear_modulus=1e6 "                                        \
    "material.density_exponent=0 initial.p0=10 "
#define TIMED "material.rate_sensitivity=0.02 "
#define AGEING "material.ageing_sensitivity=0.03 "

/* At the critical state r is the plastic shear rate, which is 2/sqrt(3) times that of the load. */
TEST(strength_grows_with_the_logarithm_of_the_rate) {
    gouge_result *slow = run(gouge_point_run, FRICTIONAL "loading.hold=normal-stress");
    for (int power = -8; power <= 4; power += 3) {
        gouge_result *r =
            run(gouge_point_run,
                FRICTIONAL TIMED "loading.hold=normal-stress loading.strain_rate=1e%d", power);
        assert_near(number(r, "final.q_MPa") / number(slow, "final.q_MPa"),
                    1 + 0.02 * log1p(2 / sqrt(3) * pow(10, power) / 1e-5), 1e-4, 0);
        assert_true(number(r, "checks.yield_violation") < 1e-5);
        gouge_result_destroy(r);
    }
    gouge_result_destroy(slow);
}

static void update(const gouge_model *model, double *state, const double *increment,
                   double *tangent, double seconds, double tolerance) {
    gouge_update_batch batch = {
        .count = 1, .increments = increment, .tolerance = tolerance, .seconds = seconds};
    batch.states = state;
    batch.tangents = tangent;
    assert_int_equal(gouge_update_portable(model, &batch), 0);
}

TEST(the_update_matches_the_point_test_and_relaxes_when_held) {
    double state[GOUGE_STATE_SIZE];
    const gouge_model model = model_of(TIMED, state);
    gouge_result *r = run(gouge_point_run, TIMED "loading.strain=0.05 loading.strain_rate=10");
    update(&model, state, (double[GOUGE_COMPONENTS]){0, 0.05, 0, 0.05}, NULL, 0.005,
           GOUGE_UPDATE_TOLERANCE);
    assert_near(state[GOUGE_TAU + 3], number(r, "final.tau21_MPa"), 5e-4, 0);
    assert_true(gouge_state_refresh(&model, state) > 1.2);
    update(&model, state, (double[GOUGE_COMPONENTS]){0}, NULL, 1e5, GOUGE_UPDATE_TOLERANCE);
    assert_near(gouge_state_refresh(&model, state), 1, 1e-3, 0);
    gouge_result_destroy(r);
}

static void check_tangent(const char *settings) {
    double start[GOUGE_STATE_SIZE], ends[2][GOUGE_STATE_SIZE], tangent[GOUGE_TANGENT_SIZE],
        increment[GOUGE_COMPONENTS] = {1e-5, 2e-4, 0, 2e-4};
    const gouge_model model = model_of(settings, start);
    update(&model, start, (double[GOUGE_COMPONENTS]){0, 0.01, 0, 0.01}, NULL, 0.01,
           GOUGE_UPDATE_TOLERANCE);
    update(&model, memcpy(ends[0], start, sizeof start), increment, tangent, 1e-4, INFINITY);
    for (int j = 0; j < 4; j++) {
        for (int side = 0; side < 2; side++) {
            double moved[GOUGE_COMPONENTS];
            memcpy(moved, increment, sizeof moved);
            moved[j] += side ? 1e-7 : -1e-7;
            update(&model, memcpy(ends[side], start, sizeof start), moved, NULL, 1e-4, INFINITY);
        }
        for (int i = 0; i < 9; i++)
            assert_near(tangent[GOUGE_COMPONENTS * i + j],
                        (ends[1][GOUGE_TAU + i] - ends[0][GOUGE_TAU + i]) / 2e-7, 0, 5);
    }
}

TEST(the_tangent_is_consistent) {
    check_tangent(TIMED);
    check_tangent(TIMED "material.ageing_sensitivity=0.015 material.ageing_strain=3e-4");
    check_tangent(TIMED AGEING "material.cement=50");
}

TEST(steady_flow_has_a_less_b) {
    gouge_result *slow = run(gouge_point_run, FRICTIONAL "loading.hold=normal-stress"),
                 *r = run(gouge_point_run, FRICTIONAL TIMED AGEING
                          "loading.hold=normal-stress loading.strain_rate=0.01 loading.strain=0.3");
    const double rate = 1 + 2 / sqrt(3) * 0.01 / 1e-5;
    assert_near(number(r, "final.q_MPa") / number(slow, "final.q_MPa"), 1 - 0.01 * log(rate), 1e-4,
                0);
    assert_near(number(r, "final.age"), 1 / rate, 1e-3, 0);
    gouge_result_destroy(r);
    gouge_result_destroy(slow);
}

/* Until then it flows below the published surface. */
TEST(an_unloaded_point_heals_towards_one) {
    double state[GOUGE_STATE_SIZE];
    const gouge_model model = model_of(FRICTIONAL TIMED AGEING, state);
    double *age = &state[gouge_state_entry(&model, VARIABLE_AGE)];
    *age = 1e-6;
    for (int step = 1; step <= 4; step++) {
        update(&model, state, (double[GOUGE_COMPONENTS]){0}, NULL, 500, GOUGE_UPDATE_TOLERANCE);
        assert_near(*age, 1 - exp(-0.5 * step), 1e-3, 0);
    }
    *age = 1e-6;
    update(&model, state, (double[GOUGE_COMPONENTS]){0, 2.2e-6, 0, 2.2e-6}, NULL, 1e-3,
           GOUGE_UPDATE_TOLERANCE);
    assert_true(state[GOUGE_DISSIPATION] > 0 && gouge_state_refresh(&model, state) < 0.85);
}

TEST(ageing_needs_the_fourth_format_of_properties) {
    double state[GOUGE_STATE_SIZE], properties[GOUGE_PROPERTY_COUNT];
    gouge_model model = model_of("material.preset=mature " TIMED AGEING, state);
    gouge_sample sample = {0, NAN, 0, 0, 0};
    assert_int_equal(gouge_properties_write(&model, &sample, properties), 36);
    assert_int_equal(gouge_properties_read(properties, 34, &model, &sample, NULL), GOUGE_BAD_INPUT);
    assert_int_equal(gouge_properties_read(properties, 36, &model, &sample, NULL), GOUGE_OK);
    assert_true(properties[0] == 4 && model.ages && !model.breaks);
}

TEST(only_a_rate_law_needs_the_second_format_of_properties) {
    for (int timed = 0; timed < 2; timed++) {
        double state[GOUGE_STATE_SIZE], properties[GOUGE_PROPERTY_COUNT];
        gouge_model model = model_of(timed ? TIMED : "initial.p0=200", state);
        gouge_sample sample = {0.5, NAN, 0, 0, 0};
        const int count = gouge_properties_write(&model, &sample, properties);
        assert_int_equal(count, timed ? 28 : 26);
        assert_true(properties[0] == 1 + timed);
        assert_int_equal(gouge_properties_read(properties, count - 1, &model, &sample, NULL),
                         GOUGE_BAD_INPUT);
        assert_int_equal(gouge_properties_read(properties, count, &model, &sample, NULL), GOUGE_OK);
        assert_true(model.given.rate_sensitivity == 0.02 * timed);
    }
}

RUN_TESTS(T(strength_grows_with_the_logarithm_of_the_rate),
          T(the_update_matches_the_point_test_and_relaxes_when_held), T(the_tangent_is_consistent),
          T(steady_flow_has_a_less_b), T(an_unloaded_point_heals_towards_one),
          T(ageing_needs_the_fourth_format_of_properties),
          T(only_a_rate_law_needs_the_second_format_of_properties))
