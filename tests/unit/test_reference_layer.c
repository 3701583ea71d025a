/* The layers against an independent finite element solution. */
#include "support.h"

#include <stdlib.h>

/* A layer's check of itself leaves its results as they are, and takes ten times as long. */
#define UNCHECKED "solver.check=false solver.threads=1 "

static void check_rows(const char *extra) {
    static const char *const paths[] = {"final.tau21_MPa", "final.B_max", "final.permeability_min",
                                        "final.permeability_max"};
    char *text = reference_text("layer.csv");
    double worst[4] = {0};
    int rows = 0;
    for (char *at = strchr(text, '\n') + 1; at && *at; rows++) {
        const char *settings = next_cell(&at);
        gouge_result *r = run(gouge_layer_run, "%s output.fields=false %s", settings, extra);
        for (int i = 0; i < 4; i++) {
            const double expected = next_number(&at);
            if (i == 3 && expected <= 0.5)
                continue;
            assert_near(number(r, paths[i]), expected, ((double[]){0.004, 0.003, 0.014, 0.01})[i],
                        0);
            worst[i] = worse(worst[i], 100 * fabs(number(r, paths[i]) / expected - 1));
        }
        if (!strstr(settings, "zeta"))
            assert_near(number(r, "onset.band_width_mm"),
                        number(r, "onset.stability_band_width_mm"), 0.12, 0);
        gouge_result_destroy(r);
    }
    print_message("greatest errors, %%: tau21 %.2g, B %.2g, least k %.2g, greatest k %.2g\n",
                  worst[0], worst[1], worst[2], worst[3]);
    assert_int_equal(rows, 11);
    free(text);
}

TEST(with_the_defaults) {
    check_rows("");
}
TEST(with_few_output_points) {
    check_rows(UNCHECKED "output.points=10");
}
TEST(with_many_output_points) {
    check_rows(UNCHECKED "output.points=2000");
}
TEST(with_200_elements) {
    check_rows(UNCHECKED "layer.elements=200");
}
TEST(with_1600_elements) {
    check_rows(UNCHECKED "layer.elements=1600");
}

RUN_TESTS(T(with_the_defaults), T(with_few_output_points), T(with_many_output_points),
          T(with_200_elements), T(with_1600_elements))
