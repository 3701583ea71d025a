/* Point tests against an independent solution of the rate equations. */
#include "support.h"

#include <stdlib.h>

enum { COLUMNS = 13, PERMEABILITY = 9, WIDTH };
static const char *const names[COLUMNS] = {"load",
                                           "tau11_MPa",
                                           "tau21_MPa",
                                           "p_MPa",
                                           "q_MPa",
                                           "eps_v",
                                           "B",
                                           "phi",
                                           "chi",
                                           "permeability_ratio",
                                           "band_width_mm",
                                           "growth_rate_per_s",
                                           "band_compaction"};

static double value_of(const gouge_result *r, bool first_yield, double load, const char *name) {
    char path[64];
    gouge_format(path, sizeof path, "first_yield.%s", name);
    return first_yield ? number(r, path) : gouge_table_at(history_of(r), name, "load", load);
}

static void check_row(const gouge_result *r, bool first_yield, const double *expected,
                      const double *limits, double *worst) {
    const bool shear = strcmp(gouge_result_text(r, "path"), "shear") == 0;
    for (int i = 0; i < COLUMNS; i++) {
        const double value = value_of(r, first_yield, expected[0], names[i]);
        if (i >= WIDTH && (!shear || expected[WIDTH] >= 100))
            continue;
        if (isnan(expected[i])) {
            if (!isnan(value))
                fail_msg("%s is %g at load %g, where the reference has none", names[i], value,
                         expected[0]);
            continue;
        }
        const int group = (i >= PERMEABILITY) + (i >= WIDTH);
        assert_near(value, expected[i], limits[group], 1e-9);
        worst[group] =
            worse(worst[group], fabs(expected[i]) > 1e-6 ? 100 * fabs(value / expected[i] - 1) : 0);
    }
}

/* `limits` are those of the state, the permeability and the band. Returns the rows. */
static int check_table(const char *name, const double *limits) {
    char *text = reference_text(name);
    double worst[3] = {0};
    int rows = 0;
    for (char *at = strchr(text, '\n') + 1; at && *at; rows++) {
        const char *settings = next_cell(&at);
        gouge_result *r = run(gouge_point_run, "%s %s", settings,
                              strstr(settings, "path") ? "stability.orientation=none" : "");
        const bool first_yield = strcmp(next_cell(&at), "first_yield") == 0;
        double expected[COLUMNS];
        for (int i = 0; i < COLUMNS; i++)
            expected[i] = next_number(&at);
        check_row(r, first_yield, expected, limits, worst);
        gouge_result_destroy(r);
    }
    print_message("%d rows; greatest errors, %%: state %.2g, permeability %.2g, band %.2g\n", rows,
                  worst[0], worst[1], worst[2]);
    free(text);
    return rows;
}

TEST(every_row_is_met) {
    assert_int_equal(check_table("point.csv", (const double[]){1.2e-4, 3e-5, 1e-2}), 126);
}

TEST(every_row_with_a_peak_is_met) {
    assert_int_equal(check_table("peak_point.csv", (const double[]){6e-4, 3e-5, 5e-4}), 49);
}

RUN_TESTS(T(every_row_is_met), T(every_row_with_a_peak_is_met))
