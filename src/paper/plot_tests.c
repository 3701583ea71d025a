/* Figures 1 to 10: the material, and tests on one point. */
#include "paper/paper.h"

enum { LINES = 6 };

static void plot_calibrated(gouge_figures *f, const gouge_paper *paper) {
    gouge_figure_begin(f, "fig02_yield_surfaces",
                       "Figure 2. The yield surfaces of both models in triaxial compression, at an "
                       "unstressed solid fraction of 0.772. "
                       "The experimental points that the paper shows are not available, so only "
                       "the curves are drawn.",
                       1, 1);
    gouge_figure_panel(f, (gouge_axes){.x = "p (MPa)",
                                       .y = "q (MPa)",

                                       .from_zero = true,
                                       .legend = "bottom center"});
    for (int original = 0; original < 2; original++) {
        const gouge_table *curves = gouge_result_table(
            gouge_paper_other(paper, original ? PAPER_ORIGINAL_SURFACE : PAPER_CALIBRATED),
            "surfaces");
        const double *p = gouge_table_column(curves, "p_MPa");
        size_t count = 1;
        while (count < curves->rows && p[count] > p[count - 1])
            count++;
        gouge_figure_line(f, p, gouge_table_column(curves, "q_MPa"), count,
                          (gouge_style){.title = original ? "Original model" : "Porous model",
                                        .colour = original,
                                        .stroke = (gouge_stroke)original});
    }
}

/* The table's last curve is the ultimate one, and a current one is a share of that. */
static void plot_areas(gouge_figures *f, const gouge_result *result) {
    enum { MOST = 256 };
    const double breakage = 0.6;
    const gouge_table *grading = gouge_result_table(result, "grading");
    size_t first = grading->rows;
    while (first > 0 && grading->values[0][first - 1] == 1 && grading->rows - first < MOST)
        first--;
    const size_t count = grading->rows - first;
    double x[2 * MOST], curves[3][MOST], area[2 * MOST];
    for (size_t i = 0; i < count; i++) {
        x[i] = x[2 * count - 1 - i] = grading->values[1][first + i];
        for (int k = 0; k < 3; k++)
            curves[k][i] = i + 1 < count
                               ? (const double[]){0, breakage, 1}[k] * grading->values[2][first + i]
                               : 1;
    }
    gouge_figure_begin(f, "fig01_grading",
                       "Figure 1. The initial, a current and the ultimate grain size distribution. "
                       "Breakage is the area that the current one has swept, over the whole area "
                       "between the other two: B = A₁/(A₁ + A₂).",
                       1, 1);
    gouge_axes axes = gouge_axes_of(grading, "size_mm", "passing");
    axes.log_x = axes.from_zero = true;
    axes.legend = "top left";
    gouge_figure_panel(f, axes);
    for (int k = 0; k < 2; k++) {
        for (size_t i = 0; i < count; i++) {
            area[i] = curves[k][i];
            area[2 * count - 1 - i] = curves[k + 1][i];
        }
        gouge_figure_line(f, x, area, 2 * count,
                          (gouge_style){.title = k ? "A_{2}, still to sweep" : "A_{1}, swept",
                                        .colour = k,
                                        .stroke = GOUGE_SHADED});
    }
    for (int k = 0; k < 3; k++)
        gouge_figure_line(
            f, x, curves[k], count,
            (gouge_style){.title = (const char *[]){"Initial, B = 0", "Current, B = 0.6",
                                                    "Ultimate, B = 1"}[k],
                          .colour = (const int[]){GOUGE_BLACK, 0, 1}[k]});
}

static void plot_material(gouge_figures *f, const gouge_paper *paper) {
    const gouge_result *surfaces = gouge_paper_other(paper, PAPER_SURFACES);
    plot_areas(f, gouge_paper_other(paper, PAPER_CALIBRATED));
    plot_calibrated(f, paper);
    gouge_figure_begin(f, "fig03_surface_breakage_chi",
                       "Figure 3. The yield surface as (a) breakage and (b) the unstressed "
                       "relative solid fraction grow.",
                       1, 2);
    gouge_figure_enlarge(f);
    gouge_plot_surface_family(f, surfaces, 0);
    gouge_plot_surface_family(f, surfaces, 1);
    gouge_figure_begin(f, "fig04_surface_zeta",
                       "Figure 4. The yield surface as the potential to dilate grows.", 1, 1);
    gouge_plot_surface_family(f, surfaces, 2);
}

typedef struct {
    gouge_history lines[LINES];
    char titles[LINES][64];
} family;

static void gather(const gouge_paper *paper, int series, int hold, family *out) {
    for (int i = 0; i < LINES; i++) {
        const bool original = i % 2;
        const paper_test test = paper_series(series, i - original);
        if (series == PAPER_BY_P0)
            gouge_format(out->titles[i], sizeof out->titles[i], "%s, p_{0} = %g MPa",
                         original ? "Original" : "Porous", test.p0);
        else
            gouge_format(out->titles[i], sizeof out->titles[i],
                         original ? "Original, ω = %g°" : "Porous, χ_{0} = %g",
                         original ? 90 * (1 - test.chi) : test.chi);
        const gouge_result *result =
            gouge_paper_shear(paper, original ? PAPER_ORIGINAL : PAPER_POINT, hold, test);
        out->lines[i] = (gouge_history){
            gouge_result_table(result, "history"),
            "",
            {.title = out->titles[i], .colour = i / 2, .stroke = (gouge_stroke)original},
            original ? NULL : gouge_result_table(result, "yield_surface")};
    }
}

static void plot_localisation(gouge_figures *f, const family *families) {
    static const char *const columns[] = {"band_width_mm", "band_compaction"};
    for (int panel = 0; panel < 4; panel++) {
        const int hold = panel / 2;
        gouge_axes axes = gouge_axes_of(families[hold].lines[0].table, "load", columns[panel % 2]);
        axes.x = "Shear Δγ";
        axes.title = paper_hold_names[hold];
        axes.from_zero = true;
        axes.x_max = hold == PAPER_STRESS ? 0.1 : 0.2;
        axes.y_max = panel % 2 ? 0 : 100;
        gouge_figure_panel(f, axes);
        for (int i = 0; i < LINES; i++)
            gouge_figure_columns(f, families[hold].lines[i].table, "load", columns[panel % 2],
                                 families[hold].lines[i].style);
    }
}

static void plot_series(gouge_figures *f, const gouge_paper *paper, int series) {
    static const char *const names[] = {"chi", "p0"}, *const holds[] = {"volume", "stress"};
    static const char *const varied[] = {"from 200 MPa, for three initial packings of the porous "
                                         "model and three coupling angles of the original one",
                                         "for three initial pressures, in both models"};
    family families[PAPER_HOLDS];
    char name[64], caption[512];
    int number = 5 + 3 * series;
    for (int hold = 0; hold < PAPER_HOLDS; hold++, number++) {
        gather(paper, series, hold, &families[hold]);
        gouge_format(name, sizeof name, "fig%02d_%s_%s", number, names[series], holds[hold]);
        gouge_format(caption, sizeof caption,
                     "Figure %d. Shear at %s %s. The original model has no solid fraction. Dotted "
                     "lines are the porous model's initial yield surfaces.",
                     number, paper_hold_names[hold], varied[series]);
        gouge_figure_begin(f, name, caption, 4, 2);
        gouge_plot_eight(f, families[hold].lines, LINES, "Shear Δγ");
    }
    gouge_format(name, sizeof name, "fig%02d_%s_localisation", number, names[series]);
    gouge_format(caption, sizeof caption,
                 "Figure %d. Width and compaction of the band by linear stability analysis, %s. A "
                 "test without a line forms no band.",
                 number, varied[series]);
    gouge_figure_begin(f, name, caption, 2, 2);
    plot_localisation(f, families);
}

void gouge_paper_plot(gouge_figures *f, const gouge_paper *paper) {
    plot_material(f, paper);
    for (int series = 0; series < PAPER_SERIES; series++)
        plot_series(f, paper, series);
    gouge_paper_plot_layers(f, paper);
}
