/* The step controller and the Newton monitor that all solvers share. */
#include "base/control.h"
#include "support.h"

TEST(a_step_follows_its_error_within_limits) {
    gouge_controller c = {GOUGE_BDF_CONTROLLER};
    assert_true(gouge_controller_judge(&c, 0.25));
    assert_near(c.factor, 2 * GOUGE_BDF_SAFETY, 1e-12, 0);
    assert_true(gouge_controller_judge(&c, 0) && c.factor == c.greatest);
    assert_true(!gouge_controller_judge(&c, 1e6) && c.factor == c.least);
}

TEST(the_step_after_a_failed_iteration_does_not_grow) {
    gouge_controller c = {GOUGE_BDF_CONTROLLER};
    assert_true(!gouge_controller_judge(&c, NAN) && c.factor < 1);
    assert_false(gouge_controller_judge(&c, 4));
    assert_true(gouge_controller_judge(&c, 0) && c.factor == 1);
    assert_true(gouge_controller_judge(&c, 0) && c.factor > 1);
}

/* The number of corrections until a verdict, which is negative for a failure. */
static int corrections(double first, double factor) {
    gouge_newton n = {1e-6, .fewest = 1, .usual = 5, .most_stalls = 3};
    gouge_verdict verdict;
    while ((verdict = gouge_newton_judge(&n, first, 0, 0)) == GOUGE_NEWTON_GOES_ON)
        first *= factor;
    return verdict == GOUGE_NEWTON_CONVERGED ? n.corrections : -1 - n.corrections;
}

TEST(newton_goes_on_only_while_it_gains) {
    assert_int_equal(corrections(0, 0), 1);
    assert_int_equal(corrections(1, 0.5), 20);
    assert_int_equal(corrections(1, 1), -1 - 5);
    assert_int_equal(corrections(1, 0.999), -1 - GOUGE_MOST_ITERATIONS);
    assert_int_equal(corrections(NAN, 1), -1);
}

RUN_TESTS(T(a_step_follows_its_error_within_limits),
          T(the_step_after_a_failed_iteration_does_not_grow), T(newton_goes_on_only_while_it_gains))
