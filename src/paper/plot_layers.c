/* Figures 11 to 18: the layers. */
#include "layer/band.h"
#include "paper/paper.h"

static const gouge_table *table_of(const gouge_paper *paper, int hold, int test, const char *name) {
    return gouge_result_table(gouge_paper_shear(paper, PAPER_LAYER, hold, paper_tests[test]), name);
}

static void plot_maps(gouge_figures *f, const gouge_paper *paper) {
    static const char *const columns[] = {"B", "phi", "shear_rate"};
    static const struct {
        int hold, test;
        const char *title;
    } rows[] = {{PAPER_VOLUME, PAPER_DENSE, "constant volume, χ₀ = 1"},
                {PAPER_STRESS, PAPER_LOOSE, "constant normal stress, χ₀ = 0"},
                {PAPER_VOLUME, PAPER_SHALLOW, "constant volume, p₀ = 100 MPa"}};
    gouge_figure_begin(f, "fig11_maps",
                       "Figure 11. Breakage, solid fraction and shear rate in space and load for "
                       "the three classes of behaviour: "
                       "a band that persists, one that spreads, and one with dilation beside it.",
                       3, 3);
    for (int i = 0; i < 9; i++)
        gouge_plot_map(f, table_of(paper, rows[i / 3].hold, rows[i / 3].test, "fields"),
                       columns[i % 3], rows[i / 3].title);
}

static void plot_widths(gouge_figures *f, const gouge_paper *paper) {
    static const char *const paths[] = {"onset.stability_band_width_mm", "onset.band_width_mm",
                                        "onset.band_width_from_B_mm"};
    static const gouge_style styles[] = {
        {.title = "Stability", .colour = GOUGE_BLACK, .stroke = GOUGE_JOINED},
        {.title = "Layer, fit to γ@^{p}_{21}", .stroke = GOUGE_SQUARES},
        {.title = "Layer, fit to B", .colour = 1, .stroke = GOUGE_CROSSES}};
    gouge_figure_begin(f, "fig12_widths",
                       "Figure 12. The width of the band at its onset, by linear stability "
                       "analysis and in a layer.",
                       2, 2);
    for (int panel = 0; panel < 4; panel++) {
        const int series = panel / 2, hold = panel % 2;
        gouge_figure_panel(f, (gouge_axes){.x = series == PAPER_BY_CHI ? "χ_{0}" : "p_{0} (MPa)",
                                           .y = "Band width (mm)",
                                           .title = paper_hold_names[hold],
                                           .from_zero = true,
                                           .x_min = series == PAPER_BY_CHI ? -0.01 : 0});
        for (int k = 0; k < GOUGE_COUNT(paths); k++) {
            double x[PAPER_STEPS], y[PAPER_STEPS];
            for (int step = 0; step < PAPER_STEPS; step++) {
                const paper_test test = paper_series(series, step);
                x[step] = series == PAPER_BY_CHI ? test.chi : test.p0;
                y[step] = gouge_result_number(gouge_paper_shear(paper, PAPER_LAYER, hold, test),
                                              paths[k]);
            }
            gouge_figure_line(f, x, y, PAPER_STEPS, styles[k]);
        }
    }
}

static gouge_profile plot_profile(gouge_figures *f, const gouge_table *fields, const char *column,
                                  double load, const char *title) {
    const gouge_profile profile = gouge_profile_at(fields, column, load);
    gouge_figure_panel(f, gouge_axes_of(fields, "x_mm", column));
    gouge_figure_line(f, profile.x, profile.values, profile.count, (gouge_style){.title = title});
    return profile;
}

static void plot_spreading(gouge_figures *f, const gouge_paper *paper) {
    static const char *const columns[] = {"B", "gamma21_plastic", "shear_rate"};
    gouge_figure_begin(f, "fig13_profiles",
                       "Figure 13. Breakage, plastic shear and shear rate across the layer at "
                       "shear 0.025, at constant normal stress with χ₀ = 0.",
                       1, 3);
    for (int i = 0; i < GOUGE_COUNT(columns); i++)
        plot_profile(f, table_of(paper, PAPER_STRESS, PAPER_LOOSE, "fields"), columns[i], 0.025,
                     NULL);
}

static void plot_probes(gouge_figures *f, const gouge_paper *paper) {
    static const char *const titles[] = {"Constant volume, centre", "Constant volume, outside",
                                         "Constant stress, centre", "Constant stress, outside"};
    gouge_history lines[4];
    for (int i = 0; i < 4; i++)
        lines[i] = (gouge_history){table_of(paper, i / 2, PAPER_CENTRAL, "history"),
                                   i % 2 ? "outside_" : "centre_",
                                   {.title = titles[i],
                                    .colour = i % 2 ? 7 - 2 * i : i / 2,
                                    .stroke = (gouge_stroke)(i % 2)},
                                   i ? NULL : table_of(paper, 0, PAPER_CENTRAL, "yield_surface")};
    gouge_figure_begin(f, "fig14_inside_outside",
                       "Figure 14. The material at the centre of the band and near a wall, with χ₀ "
                       "= 0.5 and p₀ = 200 MPa.",
                       4, 2);
    gouge_plot_eight(f, lines, GOUGE_COUNT(lines), "Mean shear Δγ");
}

/* With an inset from x = 5 mm to `reach`, above the ratio `least`, unless `reach` is zero. */
static void plot_permeability(gouge_figures *f, const gouge_table *fields, const char *title,
                              double reach, double least) {
    gouge_axes axes = gouge_axes_of(fields, "x_mm", "permeability_ratio");
    axes.log_y = true;
    axes.title = title;
    gouge_figure_panel(f, axes);
    gouge_plot_profiles(f, fields, "permeability_ratio");
    if (reach == 0)
        return;
    gouge_figure_panel(f, (gouge_axes){.inset = true, .x_min = 5, .x_max = reach, .y_min = least});
    gouge_plot_profiles(f, fields, "permeability_ratio");
}

static void plot_sections(gouge_figures *f, const gouge_paper *paper) {
    static const int rows[] = {PAPER_CENTRAL, PAPER_LOOSE, PAPER_DENSE, PAPER_DEEP, PAPER_SHALLOW};
    char titles[2 * PAPER_TESTS][96];
    gouge_figure_begin(f, "fig15_permeability",
                       "Figure 15. Permeability across the layer as it shears, at constant volume "
                       "(left) and constant normal stress (right). "
                       "The insets show ratios above 0.9 from x = 5 to 20 mm.",
                       PAPER_TESTS, 2);
    for (int i = 0; i < 2 * PAPER_TESTS; i++) {
        const paper_test test = paper_tests[rows[i / 2]];
        gouge_format(titles[i], sizeof titles[i], "constant %s, χ₀ = %g, p₀ = %g MPa",
                     i % 2 ? "stress" : "volume", test.chi, test.p0);
        plot_permeability(f, table_of(paper, i % 2, rows[i / 2], "fields"), titles[i],
                          i == 0 || i == 8 ? 20 : 0, 0.9);
    }
    gouge_figure_begin(f, "fig16_permeability_zeta",
                       "Figure 16. Permeability across the layer at constant volume with ζ = 1. "
                       "The inset shows ratios above 0.95 from x = 5 to 17.5 mm.",
                       1, 1);
    plot_permeability(f, gouge_result_table(gouge_paper_other(paper, PAPER_DILATANT), "fields"),
                      NULL, 17.5, 0.95);
}

static void plot_centres(gouge_figures *f, const gouge_paper *paper) {
    gouge_figure_begin(f, "fig17_permeability_centre",
                       "Figure 17. Permeability at the centre of the band.", 1, 2);
    for (int hold = 0; hold < PAPER_HOLDS; hold++) {
        gouge_figure_panel(f, (gouge_axes){.x = "Mean shear Δγ",
                                           .y = "Permeability k/k_{0}",
                                           .title = paper_hold_names[hold],
                                           .log_y = true});
        for (int test = 0; test < PAPER_TESTS; test++) {
            char title[64];
            gouge_format(title, sizeof title, "χ_{0} = %g, p_{0} = %g MPa", paper_tests[test].chi,
                         paper_tests[test].p0);
            gouge_figure_columns(
                f, table_of(paper, hold, test, "history"), "load", "centre_permeability_ratio",
                (gouge_style){.title = title,
                              .colour = test,
                              .stroke = test > PAPER_DENSE ? GOUGE_DASHED : GOUGE_SOLID_LINE});
        }
    }
}

static void plot_fits(gouge_figures *f, const gouge_paper *paper) {
    enum { POINTS = 801 };
    static const char *const columns[] = {"B", "gamma21_plastic"};
    gouge_figure_begin(f, "fig18_cosine_fit",
                       "Figure 18. The cosine fit that gives the band's width, at shear 0.02 and "
                       "constant volume, with χ₀ = 0.5 and p₀ = 200 MPa.",
                       1, 2);
    for (int i = 0; i < GOUGE_COUNT(columns); i++) {
        const gouge_profile p = plot_profile(
            f, table_of(paper, PAPER_VOLUME, PAPER_CENTRAL, "fields"), columns[i], 0.02, "Layer");
        const size_t half = p.count / 2;
        const double height = 2 * p.x[p.count - 1];
        const gouge_band_fit fit =
            gouge_band_fit_make(p.x + half, p.values + half, (int)half, height);
        double x[POINTS], y[POINTS];
        for (int k = 0; k < POINTS; k++) {
            x[k] = height * ((double)k / (POINTS - 1) - 0.5);
            y[k] = gouge_band_fit_value(&fit, x[k]);
        }
        gouge_figure_line(
            f, x, y, POINTS,
            (gouge_style){.title = "Cosine fit", .colour = 1, .stroke = GOUGE_DASHED});
    }
}

void gouge_paper_plot_layers(gouge_figures *f, const gouge_paper *paper) {
    plot_maps(f, paper);
    plot_widths(f, paper);
    plot_spreading(f, paper);
    plot_probes(f, paper);
    plot_sections(f, paper);
    plot_centres(f, paper);
    plot_fits(f, paper);
}
