/* The UMAT and the Numerical Geolab library, called as their hosts call them. */
#include "material/properties.h"
#include "material/update.h"
#include "support.h"
#include "umat.h"

void usermaterial_(int *, double *, const double *, double *, double *, int *, int *, double *,
                   int *, double *, int *, double *, int *);

typedef struct {
    double props[GOUGE_PROPERTY_COUNT], stress[GOUGE_COMPONENTS], variables[76],
        tangent[GOUGE_TANGENT_SIZE], pnewdt;
    int nprops;
    gouge_model model;
    double state[GOUGE_STATE_SIZE]; /* the same point, for the library's own update */
} host;

static host host_of(const char *settings) {
    host h = {.nprops = GOUGE_PROPERTY_COUNT, .pnewdt = -1};
    h.model = model_of(settings, h.state);
    gouge_properties_write(&h.model, &(gouge_sample){0.5, NAN, 0, 0, 0}, h.props);
    return h;
}

static void call_umat(host *h, int ntens, const double *dstran) {
    double x[9] = {0};
    int one = 1;
    umat_(h->stress, h->variables, h->tangent, x, x + 1, x, x, x, x, x, x, dstran, x, x, x, x, x, x,
          NULL, &(int){3}, &(int){ntens - 3}, &ntens,
          &(int){GOUGE_HOST_VARIABLES + gouge_added_count(&h->model)}, h->props, &h->nprops, x, x,
          &h->pnewdt, x, x, x, &one, &one, &one, &one, &one, &one);
}

static int call_geolab(host *h, int id, const double *de) {
    int nill = 7;
    usermaterial_(&id, h->stress, de, &(double){0}, h->tangent, &(int){id == 1 ? 4 : 18}, &(int){1},
                  h->props, &h->nprops, h->variables, &(int){76}, &(double){0}, &nill);
    return nill;
}

static host confined(double unit) {
    host h = host_of("");
    h.props[GOUGE_PROPERTY_STRESS_UNIT] = unit;
    h.stress[0] = h.stress[1] = h.stress[2] = -200 / unit;
    return h;
}

TEST(umat_orders_three_unequal_shears) {
    const double dstran[6] = {-0.004, 0.001, 0.0005, 0.012, -0.004, 0.002};
    const double increment[GOUGE_COMPONENTS] = {0.004,  -0.006, 0.002,  -0.006, -0.001,
                                                -0.001, 0.002,  -0.001, -0.0005};
    host h = confined(1e-3);
    call_umat(&h, 6, dstran);
    assert_int_equal(gouge_update_point(&h.model, h.state, increment, NULL), GOUGE_CAUSE_NONE);
    assert_true(h.pnewdt == -1 && h.variables[GOUGE_VARIABLE_BREAKAGE] > 0.01);
    for (int j = 0; j < 6; j++) {
        assert_near(h.stress[j], -1e3 * h.state[GOUGE_TAU + ((int[]){0, 4, 8, 1, 2, 5})[j]], 1e-9,
                    0);
        host sides[2] = {confined(1e-3), confined(1e-3)};
        for (int side = 0; side < 2; side++) {
            double moved[6];
            memcpy(moved, dstran, sizeof moved);
            moved[j] += side ? 1e-9 : -1e-9;
            call_umat(&sides[side], 6, moved);
        }
        for (int i = 0; i < 6; i++)
            assert_near(h.tangent[i + 6 * j], (sides[1].stress[i] - sides[0].stress[i]) / 2e-9, 0,
                        1e-5 * h.tangent[0]);
    }
}

TEST(umat_in_two_dimensions_is_the_same) {
    const double dstran[6] = {-0.004, 0.001, 0, 0.008};
    host plane = confined(1), solid = confined(1);
    call_umat(&plane, 4, dstran);
    call_umat(&solid, 6, dstran);
    assert_memory_equal(plane.stress, solid.stress, 4 * sizeof(double));
    for (int i = 0; i < 16; i++)
        assert_near(plane.tangent[i], solid.tangent[i % 4 + 6 * (i / 4)], 0, 0);
}

TEST(umat_derives_its_state_from_the_initial_stress) {
    host h = confined(1);
    call_umat(&h, 6, (double[6]){0});
    assert_true(h.stress[0] == -200 && h.pnewdt == -1);
    assert_near(h.variables[GOUGE_VARIABLE_PHI], 0.775, 1e-12, 0);
    assert_near(h.tangent[6 * 3 + 3], 16193, 1e-4, 0);
}

TEST(umat_asks_for_a_smaller_step) {
    host h = confined(1);
    call_umat(&h, 6, (double[6]){0.1, 0.1, 0.1});
    assert_true(h.pnewdt > 0 && h.pnewdt < 1 && h.stress[0] == -200 && h.variables[0] == 0 &&
                h.tangent[0] > 0);
    h = confined(1);
    h.nprops = 3;
    call_umat(&h, 6, (double[6]){0});
    assert_true(h.pnewdt > 0 && h.pnewdt < 1);
}

TEST(geolab_matches_the_library_in_one_and_three_dimensions) {
    static const int places[] = {0, 1, 3, 15};
    const double de[4] = {-0.001, -0.002, -0.004, 0.001};
    double all[GOUGE_COMPONENTS] = {0}, own[GOUGE_COMPONENTS] = {0}, tangent[GOUGE_TANGENT_SIZE];
    host line = host_of(""), solid = host_of("");
    line.stress[0] = solid.stress[0] = solid.stress[4] = solid.stress[8] = -200;
    for (int i = 0; i < 4; i++)
        own[places[i]] = -(all[places[i]] = de[i]);
    for (int step = 0; step < 3; step++) {
        assert_int_equal(call_geolab(&line, 1, de) + call_geolab(&solid, 3, all), 0);
        assert_int_equal(gouge_update_point(&line.model, line.state, own, tangent),
                         GOUGE_CAUSE_NONE);
    }
    for (int i = 0; i < 4; i++) {
        assert_near(line.stress[i], -line.state[GOUGE_TAU + places[i]], 1e-6, 0);
        assert_near(solid.stress[places[i]], line.stress[i], 1e-12, 0);
        for (int j = 0; j < 4; j++)
            assert_near(line.tangent[4 * i + j], tangent[GOUGE_COMPONENTS * places[i] + places[j]],
                        0, 1e-4 * tangent[0]);
    }
    assert_int_equal(call_geolab(&line, 1, (double[4]){1}), 1);
}

TEST(geolab_takes_the_properties_of_its_tutorial) {
    host h = host_of("material.preset=bentheim-jmps initial.p0=0");
    const gouge_model *m = &h.model;
    const double props[] = {13833,
                            7588,
                            m->cosserat_modulus,
                            1e-5,
                            m->bending_modulus,
                            m->twisting_modulus,
                            m->theta_gamma,
                            m->theta_kappa,
                            1,
                            0.105,
                            4.65,
                            1.7,
                            m->cos2_coupling / 4.65,
                            (1 - m->cos2_coupling) / 4.65,
                            1.2,
                            0.3,
                            1.2,
                            0.3,
                            0};
    memcpy(h.props, props, sizeof props);
    h.nprops = GOUGE_COUNT(props);
    assert_int_equal(call_geolab(&h, 1, (double[4]){0}), 0);
    assert_near(h.tangent[0], 13833 + 4 * 7588 / 3.0, 1e-12, 0);
    assert_int_equal(call_geolab(&h, 1, (double[4]){-120.1 / 13833}) +
                         call_geolab(&h, 1, (double[4]){0, 0.2, 0.2}),
                     0);
    assert_near(h.variables[GOUGE_VARIABLE_BREAKAGE], 0.231, 0, 5e-4);
    h.props[2] *= 2;
    assert_int_equal(call_geolab(&h, 1, (double[4]){0}), 1);
}

TEST(umat_refuses_a_zero_stress_at_a_loaded_point) {
    static const char *const materials[] = {"", "material.preset=bentheim-lab",
                                            "material.preset=bentheim-jmps"};
    for (int i = 0; i < GOUGE_COUNT(materials); i++) {
        const double dstran[6] = {-0.001, -0.001, -0.001};
        host h = host_of(materials[i]);
        call_umat(&h, 6, dstran);
        assert_true(h.pnewdt == -1 && h.stress[0] < 0);
        memset(h.stress, 0, sizeof h.stress);
        call_umat(&h, 6, dstran);
        assert_true(h.pnewdt > 0 && h.pnewdt < 1 && h.stress[0] == 0);
    }
}

TEST(properties_say_that_angles_are_in_radians) {
    host h = host_of("");
    gouge_error error;
    h.props[GOUGE_PROPERTY_PARAMETERS + gouge_parameter_find("friction_angle")] = 35;
    assert_int_equal(gouge_properties_read(h.props, h.nprops, &h.model, &(gouge_sample){0}, &error),
                     GOUGE_BAD_INPUT);
    assert_says(error.message, "35 rad");
    assert_says(error.message, "radians");
}

TEST(both_hosts_carry_a_peak_strength_from_call_to_call) {
    const char *brittle = "material.preset=bentheim-brittle initial.p0=30";
    host umat = host_of(brittle), geolab = host_of(brittle);
    umat.stress[0] = umat.stress[1] = umat.stress[2] = geolab.stress[0] = -30;
    for (int step = 0; step < 8; step++) {
        call_umat(&umat, 6, (double[6]){[3] = 0.004});
        assert_int_equal(call_geolab(&geolab, 1, (double[4]){0, 0.002, 0.002}), 0);
        assert_int_equal(gouge_update_point(&umat.model, umat.state,
                                            (double[GOUGE_COMPONENTS]){0, -0.002, 0, -0.002}, NULL),
                         GOUGE_CAUSE_NONE);
    }
    const double shear = umat.state[GOUGE_ADDED], stress = -umat.state[GOUGE_TAU + 1];
    assert_true(umat.props[GOUGE_PROPERTY_FORMAT] == 3 && umat.pnewdt == -1 && shear > 0.009);
    assert_near(umat.stress[3], stress, 1e-6, 0);
    assert_near(geolab.stress[1], stress, 1e-6, 0);
    assert_near(umat.variables[GOUGE_HOST_VARIABLES], shear, 1e-6, 0);
    assert_near(geolab.variables[GOUGE_HOST_VARIABLES + GOUGE_COMPONENTS], shear, 1e-6, 0);
    umat.nprops = GOUGE_PROPERTY_COUNT_2;
    call_umat(&umat, 6, (double[6]){0});
    assert_true(umat.pnewdt > 0 && umat.pnewdt < 1);
}

RUN_TESTS(T(both_hosts_carry_a_peak_strength_from_call_to_call),
          T(umat_refuses_a_zero_stress_at_a_loaded_point),
          T(properties_say_that_angles_are_in_radians), T(umat_orders_three_unequal_shears),
          T(umat_in_two_dimensions_is_the_same), T(umat_derives_its_state_from_the_initial_stress),
          T(umat_asks_for_a_smaller_step),
          T(geolab_matches_the_library_in_one_and_three_dimensions),
          T(geolab_takes_the_properties_of_its_tutorial))
