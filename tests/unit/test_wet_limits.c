/* The wet layer against the solutions that are known for a plain frictional gouge. */
#include "layer/cells.h"
#include "support.h"

#define PLAIN                                                                                      \
    "material.zeta=0 material.cohesion=0 material.density_exponent=0 initial.chi=0 "               \
    "material.critical_breakage_energy=1e5 material.bulk_modulus=1e6 material.shear_modulus=1e6 "
#define GOUGE                                                                                      \
    PLAIN "fluid.grain_compressibility=0 heat.grain_expansivity=0 "                                \
          "fluid.evolve_permeability=false loading.hold=normal-stress loading.velocity=1000 "
#define CAPACITY 2.7
#define STORAGE (0.25 * 5e-4 + 1e-6)
#define LAMBDA (0.25 * 1e-3 / STORAGE)
#define FRICTION sin(0.583)

static double worst_error(const gouge_result *r, double (*exact)(double slip), double from) {
    const gouge_table *history = history_of(r);
    const double *slip = gouge_table_column(history, "slip_mm"),
                 *stress = gouge_table_column(history, "tau21_MPa");
    double worst = 0;
    assert_true(history->rows > 100);
    for (size_t i = 0; i < history->rows; i++)
        if (slip[i] >= from)
            worst = worse(worst, fabs(stress[i] / exact(slip[i]) - 1));
    print_message("greatest error %.2g %%\n", 100 * worst);
    return worst;
}

static double lachenbruch(double slip) {
    return FRICTION * 100 * exp(-FRICTION * LAMBDA * slip / (CAPACITY * 1));
}

/* A layer this thin against its grains stays uniform. */
TEST(sealed_and_insulated_as_lachenbruch_1980) {
    gouge_result *r =
        run(gouge_layer_run, GOUGE "initial.p0=100 layer.height=1 layer.walls=free loading.slip=5 "
                                   "fluid.walls=sealed heat.walls=insulated");
    assert_near(worst_error(r, lachenbruch, 0.02), 0, 0, 3e-4);
    assert_near(number(r, "rupture.lambda_MPa_per_K"), LAMBDA, 2e-5, 0);
    assert_near(number(r, "rupture.hydraulic_diffusivity_m2_per_s"), 1e-13 / (1e-10 * STORAGE),
                8e-4, 0);
    gouge_result_destroy(r);
}

/* The rock is rigid, so its storage lacks 1/K. The solution is linear, so the stress is only 1 MPa.
 */
static double rice(double slip) {
    const double storage = 0.25 * 5e-4, hydraulic = 1e-13 / (1e-10 * storage), thermal = 1;
    const double length =
        pow(2 * CAPACITY * (sqrt(thermal) + sqrt(hydraulic)) / (FRICTION * 0.25e-3 / storage), 2) /
        1000;
    return FRICTION * exp(slip / length) * erfc(sqrt(slip / length));
}

TEST(on_a_plane_as_rice_2006) {
    gouge_result *r = run(
        gouge_layer_run, GOUGE
        "initial.p0=1 layer.height=0.0002 material.d_max=0.001 material.d_min=1e-5 "
        "layer.walls=free loading.slip=10 fluid.permeability=1e-13 fluid.rock_permeability=1e-19");
    assert_near(worst_error(r, rice, 0.1), 0, 0, 1.2e-3);
    gouge_result_destroy(r);
}

TEST(narrowest_slip_zone_as_platt_rudnicki_and_rice_2014) {
    gouge_result *r =
        run(gouge_layer_run, GOUGE
            "initial.p0=126 layer.height=1 loading.slip=10 material.friction_angle=0.45671rad "
            "material.rate_sensitivity=0.05669 material.reference_rate=1 material.d_max=0.001 "
            "material.d_min=0.0001 fluid.expansivity=1.512e-4 fluid.permeability=8.4546e-20 "
            "heat.conductivity=1.458 fluid.walls=sealed heat.walls=insulated");
    const gouge_table *history = history_of(r);
    const double *width = gouge_table_column(history, "slip_width_mm");
    size_t least = 1;
    for (size_t i = 1; i < history->rows; i++) {
        assert_true(width[i] > 0);
        least = width[i] < width[least] ? i : least;
    }
    print_message("least width %.4g mm\n", width[least]);
    assert_near(width[least], 0.0551, 0.05, 0);
    assert_near(gouge_table_column(history, "slip_mm")[least], 4.5, 0.15, 0);
    gouge_result_destroy(r);
}

/* A load of 1 MPa on a layer 10 mm high, with k = 1e-18 m2. */
#define OEDOMETRIC (1e4 * 7 / 3)
#define DIFFUSIVITY (1e-12 / 1e-10 / (0.25 * 5e-4 + 1 / OEDOMETRIC))
#define UNDRAINED (1 / (1 + 0.25 * 5e-4 * OEDOMETRIC))

static gouge_status check_terzaghi(void *context, const void *frame, const double *fields) {
    const gouge_layer_row *row = frame;
    const double time = DIFFUSIVITY * row->time / 25;
    double centre = 0, *worst = context;
    (void)fields;
    for (int n = 1; n < 200; n += 2)
        centre +=
            (n % 4 == 1 ? 4 : -4) / (n * GOUGE_PI) * exp(-n * n * GOUGE_PI * GOUGE_PI / 4 * time);
    /* The equal rows start at 0.005. An earlier one is a peak within the steps that are not judged.
     */
    if (time > 1e-3)
        *worst = worse(*worst, fabs(row->pressure / UNDRAINED - centre));
    return GOUGE_OK;
}

TEST(an_elastic_layer_drains_as_terzaghi) {
    double state[GOUGE_STATE_SIZE], worst = -1;
    const gouge_model model =
        model_of("material.density_exponent=0 initial.chi=0 material.bulk_modulus=1e4 "
                 "material.shear_modulus=1e4 initial.p0=5",
                 state);
    const double duration = 25 / DIFFUSIVITY;
    gouge_layer_options options = {
        .height = 10,
        .wall_cell = 0.125,
        .imperfection_width = 1,
        .tolerance = GOUGE_LAYER_TOLERANCE,
        .points = GOUGE_OUTPUT_POINTS,
        .isa = gouge_isa_resolve(GOUGE_ISA_AUTO),
        .fluid = {.on = true, .viscosity = 1e-10, .compressibility = 5e-4, .permeability = 1e-12},
        .fluid_walls = {GOUGE_WALL_OPEN, GOUGE_WALL_OPEN},
        .heat = {.capacity = CAPACITY},
        .pieces = &(gouge_layer_piece){duration, {0, 0}},
        .stages = &(gouge_layer_stage){.count = 1, .hold_stress = true, .duration = duration},
        .stage_count = 1};
    gouge_layer *layer = gouge_layer_create(&model, state, &options);
    /* No key makes the normal stress jump, and no step can be judged across that. */
    layer->progress.tau11 += 1;
    layer->progress.stage_time = 1e-300;
    layer->progress.next_row = 1;
    layer->progress.unjudged = 2;
    assert_int_equal(
        gouge_layer_solve(layer, &(gouge_layer_sink){check_terzaghi, NULL, &worst}, NULL),
        GOUGE_OK);
    print_message("greatest error %.2g %% of the first pressure\n", 100 * worst);
    assert_near(worst, 0, 0, 1.3e-3);
    assert_near(gouge_layer_balanced(layer).fluid_balance, 0, 0, 1e-10);
    gouge_layer_destroy(layer);
}

RUN_TESTS(T(sealed_and_insulated_as_lachenbruch_1980), T(on_a_plane_as_rice_2006),
          T(narrowest_slip_zone_as_platt_rudnicki_and_rice_2014),
          T(an_elastic_layer_drains_as_terzaghi))
