#include "report/plots.h"

#include <math.h>

static void plot_fields(gouge_figures *f, const gouge_table *fields, bool porous) {
    gouge_figure_begin(f, "maps",
                       "Breakage, solid fraction and shear rate across the layer as it shears.", 1,
                       porous ? 3 : 2);
    gouge_plot_map(f, fields, "B", NULL);
    if (porous)
        gouge_plot_map(f, fields, "phi", NULL);
    gouge_plot_map(f, fields, "shear_rate", NULL);
    gouge_figure_end(f);
}

static void plot_profiles(gouge_figures *f, const gouge_table *fields, bool porous) {
    const char *first = porous ? "permeability_ratio" : "gamma21_plastic";
    gouge_figure_begin(f, porous ? "permeability" : "profiles",
                       "Profiles across the layer at growing shear.", 1, 2);
    gouge_axes axes = gouge_axes_of(fields, "x_mm", first);
    axes.log_y = porous;
    gouge_figure_panel(f, axes);
    gouge_plot_profiles(f, fields, first);
    gouge_figure_panel(f, gouge_axes_of(fields, "x_mm", "B"));
    gouge_plot_profiles(f, fields, "B");
    gouge_figure_end(f);
}

static void plot_width(gouge_figures *f, const gouge_result *result, const gouge_table *history) {
    gouge_figure_begin(f, "width",
                       "Band width from the cosine fit, while there is a single band, and from the "
                       "stability analysis at first yield.",
                       1, 1);
    gouge_axes axes = gouge_axes_of(history, "load", "band_width_mm");
    axes.from_zero = true;
    axes.empty = "no single band";
    gouge_figure_panel(f, axes);
    gouge_figure_columns(f, history, "load", "band_width_mm",
                         (gouge_style){.title = "Fit to γ@^{p}_{21}"});
    gouge_figure_columns(f, history, "load", "band_width_from_B_mm",
                         (gouge_style){.title = "Fit to B", .colour = 1, .stroke = GOUGE_DASHED});
    gouge_figure_line(
        f, &(double){gouge_result_number(result, "first_yield.load")},
        &(double){gouge_result_number(result, "onset.stability_band_width_mm")}, 1,
        (gouge_style){.title = "Stability", .colour = GOUGE_BLACK, .stroke = GOUGE_RINGS});
    gouge_figure_end(f);
}

void gouge_plot_layer(gouge_figures *f, const gouge_result *result) {
    const gouge_table *history = gouge_result_table(result, "history"),
                      *fields = gouge_result_table(result, "fields");
    const bool porous = !isnan(gouge_result_number(result, "initial.phi"));
    if (!history || history->rows < 2)
        return;
    if (fields)
        plot_fields(f, fields, porous);
    plot_profiles(f, fields ? fields : gouge_result_table(result, "profile"), porous);
    gouge_figure_begin(f, "stress", "Shear and normal stress on the walls.", 1, 1);
    gouge_figure_panel(
        f, (gouge_axes){.x = history->columns[0].label, .y = "Stress (MPa)", .from_zero = true});
    gouge_figure_columns(f, history, "load", "tau21_MPa", (gouge_style){.title = "Shear τ_{21}"});
    gouge_figure_columns(
        f, history, "load", "tau11_MPa",
        (gouge_style){.title = "Normal τ_{11}", .colour = 1, .stroke = GOUGE_DASHED});
    gouge_figure_end(f);
    plot_width(f, result, history);
    const gouge_history probes[] = {
        {history, "centre_", {.title = "Centre of the band"}},
        {history, "outside_", {.title = "Outside the band", .colour = 1, .stroke = GOUGE_DASHED}}};
    gouge_figure_begin(
        f, "histories",
        "The material at the centre of the band, and nine tenths of the way to a wall.", 4, 2);
    gouge_plot_eight(f, probes, GOUGE_COUNT(probes), history->columns[0].label);
    gouge_figure_end(f);
}
