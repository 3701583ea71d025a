/* The wet layer against an independent finite element solution, and against the dry layers. */
#include "support.h"

#include <stdlib.h>

TEST(every_row_with_the_defaults) {
    static const struct {
        const char *name;
        double limit;
    } columns[] = {
        {"tau21_MPa", 0.008},          {"tau11_MPa", 0.009},    {"pore_pressure_rise_MPa", 0.017},
        {"temperature_rise_K", 0.014}, {"B_max", 0.012},        {"permeability_min", 0.06},
        {"reacted_max", 0.05},         {"slip_width_mm", 0.05}, {"work_MPa_mm", 0.005}};
    char *text = reference_text("wet_layer.csv");
    double worst[GOUGE_COUNT(columns)] = {0};
    int rows = 0;
    for (char *at = strchr(text, '\n') + 1; at && *at; rows++) {
        const char *settings = next_cell(&at);
        gouge_result *r = run(gouge_layer_run, "%s output.fields=false", settings);
        const double slip = next_number(&at) * (1 - 1e-9);
        for (int i = 0; i < GOUGE_COUNT(columns); i++) {
            const double expected = next_number(&at),
                         value = gouge_table_at(history_of(r), columns[i].name, "slip_mm", slip);
            assert_near(value, expected, columns[i].limit, 0);
            worst[i] = worse(worst[i], expected != 0 ? 100 * fabs(value / expected - 1) : 0);
        }
        if (strstr(settings, "fluid."))
            assert_near(number(r, "checks.fluid_balance"), 0, 0, 1e-7);
        if (strstr(settings, "heat."))
            assert_near(number(r, "checks.heat_balance"), 0, 0, 2e-4);
        assert_near(number(r, "checks.work_balance"), 0, 0, 1e-3);
        gouge_result_destroy(r);
    }
    for (int i = 0; i < GOUGE_COUNT(columns); i++)
        print_message("greatest error of %s: %.2g %%\n", columns[i].name, worst[i]);
    assert_int_equal(rows, 36);
    free(text);
}

TEST(slow_and_drained_it_is_the_dry_layer) {
    char *text = reference_text("layer.csv");
    int rows = 0;
    for (char *at = strchr(text, '\n') + 1; at && *at; rows++) {
        gouge_result *r =
            run(gouge_layer_run,
                "%s loading.velocity=1e-6 fluid.walls=drained heat.walls=fixed output.points=1",
                next_cell(&at));
        assert_near(number(r, "final.tau21_MPa"), next_number(&at), 0.007, 0);
        assert_near(number(r, "final.B_max"), next_number(&at), 0.003, 0);
        assert_near(number(r, "final.permeability_min"), next_number(&at), 0.015, 0);
        next_number(&at);
        gouge_result_destroy(r);
    }
    assert_int_equal(rows, 11);
    free(text);
}

/* Runs each of the nine rows of a table to its slip, with some more settings. */
static void check_rows(const char *table, const char *more) {
    static const struct {
        const char *name;
        double limit;
    } columns[] = {{"tau21_MPa", 0.008},  {"tau11_MPa", 0.009},       {"peak.tau21_MPa", 0.008},
                   {"B_max", 0.012},      {"permeability_min", 0.06}, {"slip_width_mm", 0.05},
                   {"work_MPa_mm", 0.005}};
    char *text = reference_text(table);
    double worst[GOUGE_COUNT(columns)] = {0};
    int rows = 0;
    for (char *at = strchr(text, '\n') + 1; at && *at; rows++) {
        const char *settings = next_cell(&at);
        const double slip = next_number(&at);
        gouge_result *r =
            run(gouge_layer_run, "%s loading.slip=%g solver.check=false output.fields=false %s",
                settings, slip, more);
        for (int i = 0; i < GOUGE_COUNT(columns); i++) {
            char path[64];
            gouge_format(path, sizeof path, "%s%s", strchr(columns[i].name, '.') ? "" : "final.",
                         columns[i].name);
            const double expected = next_number(&at), value = number(r, path);
            assert_near(value, expected, columns[i].limit, 0);
            worst[i] = worse(worst[i], expected != 0 ? 100 * fabs(value / expected - 1) : 0);
        }
        gouge_result_destroy(r);
    }
    for (int i = 0; i < GOUGE_COUNT(columns); i++)
        print_message("%s, %s: %.2g %%\n", table, columns[i].name, worst[i]);
    assert_int_equal(rows, 9);
    free(text);
}

/* As a half layer, and then as a whole one. */
TEST(every_row_with_a_peak) {
    check_rows("peak_layer.csv", "");
    check_rows("peak_layer.csv", "layer.symmetric=false");
}

TEST(every_row_with_ageing) {
    check_rows("ageing_layer.csv", "");
}

/* The plain solver has these on its finest mesh, with the limit on the thinnest zone. */
TEST(where_the_limit_acts) {
    static const struct {
        const char *settings;
        double work, breakage, permeability;
    } rows[] = {
#define HOT "layer.height=20 loading.slip=10 initial.chi=0.8 heat.walls=rock "
        {HOT "fluid.permeability=1e-15 loading.velocity=100", 691, 0.854, 3.5e-5},
        {HOT "fluid.permeability=1e-14 loading.velocity=1000", 707, 0.851, 3.5e-5},
        {"material.cement=125 material.dilatancy=4 initial.p0=20 layer.height=10 loading.slip=1 "
         "loading.velocity=1000 material.rate_sensitivity=0.002 material.bulk_modulus=8900 "
         "material.shear_modulus=7200",
         NAN, NAN, 0.103}};
    for (int i = 0; i < 2 * GOUGE_COUNT(rows); i++) {
        gouge_result *r = run(gouge_layer_run,
                              "%s loading.hold=normal-stress output.fields=false "
                              "solver.check=false layer.refinement=%d",
                              rows[i / 2].settings, i % 2 ? 3 : 1);
        print_message("work %.4g, B %.3g, least k %.3g\n", number(r, "final.work_MPa_mm"),
                      number(r, "final.B_max"), number(r, "final.permeability_min"));
        assert_true(is_set(r, "checks.thin_zone") && number(r, "checks.thin_zone_slip_mm") > 0);
        assert_near(number(r, "final.permeability_min"), rows[i / 2].permeability, 0.1, 0);
        if (!isnan(rows[i / 2].work)) {
            assert_near(number(r, "final.work_MPa_mm"), rows[i / 2].work, 0.03, 0);
            assert_near(number(r, "final.B_max"), rows[i / 2].breakage, 0.02, 0);
            assert_near(number(r, "final.mean_tau21_MPa"), number(r, "final.tau21_MPa"), 0,
                        2 * number(r, "final.swing_tau21_MPa"));
        }
        gouge_result_destroy(r);
    }
}

RUN_TESTS(T(where_the_limit_acts), T(every_row_with_a_peak), T(every_row_with_ageing),
          T(every_row_with_the_defaults), T(slow_and_drained_it_is_the_dry_layer))
