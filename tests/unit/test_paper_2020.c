/* Figure 6 of Collins-Craft, Stefanou, Sulem and Einav (2020), JMPS 141, 103975. */
#include "support.h"

TEST(peak_stress_and_least_wavelength) {
    gouge_result *r =
        run(gouge_point_run, "material.preset=bentheim-jmps initial.p0=0 loading.1.path=oedometer "
                             "loading.1.stress=120.1 loading.1.measure=p loading.2.path=shear");
    assert_near(number(r, "peak.tau21_MPa"), 80.3, 0.006, 0);
    assert_near(2 * number(r, "least_band_width_mm"), 4.55, 0.002, 0);
    gouge_result_destroy(r);
}

RUN_TESTS(T(peak_stress_and_least_wavelength))
