/* An elastic Cosserat layer between walls that stop rotation has
 *     omega = tau/(2G) (1 - cosh(k x)/cosh(k h)),  k^2 = 4 G G_c / (d^2 (H + H_c) (G + G_c)). */
#include "support.h"

TEST(rotation_and_stiffness_meet_the_closed_form) {
    double state[GOUGE_STATE_SIZE], worst = 0;
    const gouge_model m = model_of("material.preset=bentheim-2020", state);
    const double g = m.given.shear_modulus, c = m.cosserat_modulus, h = 2.5, strain = 1e-3;
    const double k =
        sqrt(4 * g * c /
             (m.given.d_max * m.given.d_max * (m.bending_modulus + m.twisting_modulus) * (g + c)));
    /* The mean of u2' = (tau + 2 G_c omega)/(G + G_c) is twice the strain. */
    const double tau = 2 * strain * (g + c) / (1 + c / g * (1 - tanh(k * h) / (k * h)));
    gouge_result *r =
        run(gouge_layer_run,
            "material.preset=bentheim-2020 layer.height=5 loading.strain=1e-3 layer.wall_element=0 "
            "layer.elements=400");
    size_t rows;
    const double *x = gouge_result_column(r, "profile", "x_mm", &rows),
                 *omega = gouge_result_column(r, "profile", "omega3_rad", NULL);
    assert_int_equal(rows, 800);
    for (size_t i = 0; i < rows; i++)
        worst = worse(worst, fabs(omega[i] * 2 * g / tau - 1 + cosh(k * x[i]) / cosh(k * h)));
    print_message("rotation %.2g, stress %.2g\n", worst, number(r, "final.tau21_MPa") / tau - 1);
    assert_near(worst, 0, 0, 1e-4);
    assert_near(number(r, "final.tau21_MPa"), tau, 1e-5, 0);
    gouge_result_destroy(r);
}

TEST(free_walls_leave_it_uniform) {
    gouge_result *r =
        run(gouge_layer_run, "material.preset=bentheim-2020 layer.walls=free loading.strain=1e-3");
    assert_near(number(r, "final.tau21_MPa"), 2 * 16200 * 1e-3, 1e-9, 0);
    gouge_result_destroy(r);
}

RUN_TESTS(T(rotation_and_stiffness_meet_the_closed_form), T(free_walls_leave_it_uniform))
