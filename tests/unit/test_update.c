/* The stress update on seeded random paths. */
#include "base/random.h"
#include "material/update.h"
#include "point/point.h"
#include "support.h"

#include <gouge/material.h>

/* The first materials have no peak. test_peak.c has the dissipation of those that do. */
enum { POINTS = 13, PUBLISHED = 5 };
static const char *const materials[] = {
    "",
    "material.preset=bentheim-lab initial.chi=1 material.zeta=1 initial.p0=60",
    "material.weights=static-2d initial.breakage=0.4",
    "material.weights=static-3d material.preset=bentheim-2020",
    "material.weights=kinematic-2d material.preset=bentheim-jmps",
    "material.preset=bentheim-brittle initial.porosity=0.228 initial.p0=80",
    ("material.cement=60 material.interlocking=3 material.first_yield_share=0.5 "
     "material.dilatancy=2 initial.chi=0.9 initial.p0=60"),
    "material.cement=60 material.interlocking=3 initial.chi=0.05 initial.p0=100"};

/* With a little compaction, which keeps the path out of tension. */
static void draw(uint64_t *seed, double size, double *increment) {
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        increment[i] = size * gouge_random_normal(seed);
    increment[8] = 0.3 * size - increment[0] - increment[4];
}

static void walk(const gouge_model *model, uint64_t *seed, int steps, double *state) {
    for (int step = 0; step < steps; step++) {
        double increment[GOUGE_COMPONENTS];
        const double dissipation = state[GOUGE_DISSIPATION], breakage = state[GOUGE_BREAKAGE];
        gouge_description d;
        draw(seed, 2e-3, increment);
        assert_int_equal(gouge_update_point(model, state, increment, NULL), GOUGE_CAUSE_NONE);
        gouge_state_describe(model, state, &d);
        assert_true(state[GOUGE_DISSIPATION] >= dissipation && state[GOUGE_BREAKAGE] >= breakage &&
                    d.yield < 1 + 1e-4);
        /* The flow rule itself, which no rounding toward zero can have mended. */
        assert_true(d.dissipation >= 0);
    }
}

TEST(dissipation_is_never_negative) {
    uint64_t seed = 1;
    for (int i = 0; i < 4 * PUBLISHED; i++) {
        double state[GOUGE_STATE_SIZE];
        const gouge_model model = model_of(materials[i / 4], state);
        walk(&model, &seed, 25, state);
        assert_true(state[GOUGE_DISSIPATION] > 0);
    }
}

TEST(the_substepped_tangent_meets_central_differences) {
    uint64_t seed = 2;
    double worst = 0;
    for (int i = 0; i < 2 * GOUGE_COUNT(materials); i++) {
        double state[GOUGE_STATE_SIZE], increment[GOUGE_COMPONENTS];
        const gouge_model model = model_of(materials[i / 2], state);
        walk(&model, &seed, 4, state);
        draw(&seed, 4e-3, increment);
        const double error = gouge_tangent_check(&model, state, increment, GOUGE_UPDATE_TOLERANCE);
        assert_near(error, 0, 0, 3e-6);
        worst = worse(worst, error);
    }
    print_message("tangent: %.2g\n", worst);
}

TEST(instruction_sets_agree) {
    static double states[2][POINTS][GOUGE_STATE_SIZE], tangents[2][POINTS][GOUGE_TANGENT_SIZE];
    double increments[POINTS][GOUGE_COMPONENTS];
    uint64_t seed = 3;
    for (int i = 0; i < 2 * GOUGE_COUNT(materials); i++) {
        const gouge_isa isa = i % 2 ? GOUGE_ISA_AVX512 : GOUGE_ISA_AVX2;
        if (!gouge_isa_available(isa))
            continue;
        gouge_model model;
        for (int k = 0; k < POINTS; k++) {
            model = model_of(materials[i / 2], states[0][k]);
            draw(&seed, 3e-4 * (k + 1), increments[k]);
        }
        memcpy(states[1], states[0], sizeof states[0]);
        for (int side = 0; side < 2; side++) {
            const gouge_update_batch batch = {.count = POINTS,
                                              .states = &states[side][0][0],
                                              .increments = &increments[0][0],
                                              .tangents = &tangents[side][0][0],
                                              .tolerance = GOUGE_UPDATE_TOLERANCE};
            assert_int_equal(
                GOUGE_ISA_PICK(side ? isa : GOUGE_ISA_PORTABLE, gouge_update)(&model, &batch), 0);
        }
        for (int k = 0; k < POINTS; k++) {
            for (int j = 0; j < GOUGE_STATE_SIZE; j++)
                assert_near(states[1][k][j], states[0][k][j], 1e-10,
                            j >= GOUGE_TAU && j < GOUGE_LOG_DENSITY ? 1e-10 : 1e-14);
            for (int j = 0; j < GOUGE_TANGENT_SIZE; j++)
                assert_near(tangents[1][k][j], tangents[0][k][j], 0,
                            1e-10 * model.given.bulk_modulus);
        }
    }
}

TEST(one_huge_increment_agrees_with_many_small_ones) {
    double whole[GOUGE_STATE_SIZE], parts[GOUGE_STATE_SIZE];
    const gouge_model model = model_of("", whole);
    memcpy(parts, whole, sizeof parts);
    assert_int_equal(
        gouge_update_point(&model, whole, (double[GOUGE_COMPONENTS]){0.01, 0.5, 0, 0.5}, NULL),
        GOUGE_CAUSE_NONE);
    for (int i = 0; i < 2000; i++)
        assert_int_equal(gouge_update_point(&model, parts,
                                            (double[GOUGE_COMPONENTS]){5e-6, 2.5e-4, 0, 2.5e-4},
                                            NULL),
                         GOUGE_CAUSE_NONE);
    for (int i = 0; i < GOUGE_STATE_SIZE; i++)
        assert_near(whole[i], parts[i], 1e-3, 1e-12);
}

TEST(a_failed_update_leaves_the_state_untouched) {
    double state[GOUGE_STATE_SIZE], before[GOUGE_STATE_SIZE];
    const gouge_model model = model_of("", state);
    memcpy(before, state, sizeof state);
    assert_int_equal(
        gouge_update_point(&model, state,
                           (double[GOUGE_COMPONENTS]){[0] = -0.1, [4] = -0.1, [8] = -0.1}, NULL),
        GOUGE_CAUSE_TENSION);
    assert_int_not_equal(gouge_update_point(&model, state, (double[GOUGE_COMPONENTS]){NAN}, NULL),
                         GOUGE_CAUSE_NONE);
    assert_memory_equal(state, before, sizeof state);
}

TEST(isotropic_yield_has_a_finite_tangent) {
    double state[GOUGE_STATE_SIZE], tangent[GOUGE_TANGENT_SIZE];
    const gouge_model model = model_of("", state);
    assert_int_equal(
        gouge_update_point(&model, state,
                           (double[GOUGE_COMPONENTS]){[0] = 0.02, [4] = 0.02, [8] = 0.02}, tangent),
        GOUGE_CAUSE_NONE);
    assert_true(state[GOUGE_BREAKAGE] > 0.1);
    for (int i = 0; i < GOUGE_TANGENT_SIZE; i++)
        assert_true(isfinite(tangent[i]));
}

TEST(the_public_tangent_predicts_the_next_stress) {
    gouge_case *input = case_of("%s", "");
    gouge_material *material;
    double state[GOUGE_STATE_SIZE], tangent[GOUGE_TANGENT_SIZE], before[GOUGE_COMPONENTS],
        after[GOUGE_COMPONENTS];
    assert_int_equal(gouge_material_create(input, &material, NULL), GOUGE_OK);
    gouge_material_start(material, 1, state);
    /* Still elastic after the first shear, and softening after the second. */
    for (int plastic = 0; plastic < 2; plastic++) {
        const double shear = plastic ? 0.01 : 0.001, step = 1e-6;
        double increment[GOUGE_COMPONENTS] = {0, shear, 0, shear};
        assert_int_equal(
            gouge_material_update(material, 1, state, increment, NULL, NULL, NULL, NULL), GOUGE_OK);
        increment[1] = increment[3] = step;
        assert_int_equal(
            gouge_material_update(material, 1, state, increment, before, NULL, NULL, NULL),
            GOUGE_OK);
        gouge_material_tangent(material, state, tangent);
        assert_int_equal(
            gouge_material_update(material, 1, state, increment, after, NULL, NULL, NULL),
            GOUGE_OK);
        const double slope = tangent[3 * GOUGE_COMPONENTS + 1] + tangent[3 * GOUGE_COMPONENTS + 3];
        assert_near((after[3] - before[3]) / step, slope, 1e-3, 0);
        assert_int_equal(slope < 0, plastic);
    }
    gouge_material_destroy(material);
    gouge_case_destroy(input);
}

TEST(tension_is_named_as_a_point_test_names_it) {
    static const char *const samples[] = {"initial.p0=10", "initial.p0=10 initial.chi=0",
                                          "material.preset=bentheim-jmps initial.p0=10",
                                          "material.preset=bentheim-jmps initial.p0=0"};
    for (int i = 0; i < GOUGE_COUNT(samples); i++) {
        double state[GOUGE_STATE_SIZE];
        const gouge_model model = model_of(samples[i], state);
        assert_int_equal(
            gouge_update_point(&model, state, (double[GOUGE_COMPONENTS]){-0.001}, NULL),
            GOUGE_CAUSE_TENSION);
        gouge_error error;
        gouge_result_destroy(run_to(GOUGE_FAILED, &error, gouge_point_run,
                                    "%s loading.path=oedometer loading.strain=-0.001", samples[i]));
        assert_says(error.message, "mean stress reached zero");
    }
}

RUN_TESTS(T(tension_is_named_as_a_point_test_names_it),
          T(the_public_tangent_predicts_the_next_stress), T(dissipation_is_never_negative),
          T(the_substepped_tangent_meets_central_differences), T(instruction_sets_agree),
          T(one_huge_increment_agrees_with_many_small_ones),
          T(a_failed_update_leaves_the_state_untouched), T(isotropic_yield_has_a_finite_tangent))
