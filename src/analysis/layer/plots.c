#include "analysis/layer/job.h"
#include "analysis/point/job.h"

#include <math.h>
#include <stdlib.h>

static void plot_fields(gouge_figures *f, const gouge_table *fields, bool packed) {
    gouge_figure_begin(f, "maps",
                       "Breakage, solid fraction and shear rate across the layer as it shears.", 1,
                       packed ? 3 : 2);
    gouge_plot_map(f, fields, "B", NULL);
    if (packed)
        gouge_plot_map(f, fields, "phi", NULL);
    gouge_plot_map(f, fields, "shear_rate", NULL);
}

static void plot_profiles(gouge_figures *f, const gouge_table *fields, bool packed) {
    const char *first = packed ? "permeability_ratio" : "gamma21_plastic";
    gouge_figure_begin(f, packed ? "permeability" : "profiles",
                       "Profiles across the layer at growing shear.", 1, 2);
    const gouge_span zoom = gouge_band_zoom(fields);
    for (int i = 0; i < 2; i++) {
        gouge_axes axes = gouge_axes_of(fields, "x_mm", i ? "B" : first);
        axes.log_y = packed && !i;
        axes.x_min = zoom.low;
        axes.x_max = zoom.high;
        gouge_figure_panel(f, axes);
        gouge_plot_profiles(f, fields, i ? "B" : first);
    }
}

static void plot_width(gouge_figures *f, const gouge_result *result, const gouge_table *history) {
    gouge_figure_begin(f, "width",
                       "Band width from the cosine fit, while there is a single band, and from the "
                       "stability analysis at first yield.",
                       1, 1);
    gouge_axes axes = gouge_axes_of(history, "load", "band_width_mm");
    axes.from_zero = true;
    const double *slipped = gouge_table_column(history, "band_width_mm"),
                 *crushed = gouge_table_column(history, "band_width_from_B_mm");
    double *single = malloc(history->rows * sizeof *single);
    f->failed |= !single;
    for (size_t i = 0; single && i < history->rows; i++)
        single[i] = isnan(slipped[i]) ? NAN : crushed[i];
    gouge_figure_panel(f, axes);
    gouge_figure_columns(f, history, "load", "band_width_mm",
                         (gouge_style){.title = "Fit to γ@^{p}_{21}"});
    gouge_figure_line(f, gouge_table_column(history, "load"), single, history->rows,
                      (gouge_style){.title = "Fit to B", .colour = 1, .stroke = GOUGE_DASHED});
    free(single);
    gouge_figure_line(
        f, &(double){gouge_result_number(result, "first_yield.load")},
        &(double){gouge_result_number(result, "onset.stability_band_width_mm")}, 1,
        (gouge_style){.title = "Stability", .colour = GOUGE_BLACK, .stroke = GOUGE_RINGS});
}

void gouge_plot_layer(gouge_figures *f, const gouge_result *result) {
    const gouge_table *history = gouge_result_table(result, "history"),
                      *fields = gouge_result_table(result, "fields");
    const bool packed = !isnan(gouge_result_number(result, "initial.phi"));
    if (!history || history->rows < 2)
        return;
    if (!gouge_layer_is_plain(result)) {
        gouge_plot_slip(f, result);
        return;
    }
    if (fields) {
        plot_fields(f, fields, packed);
        gouge_view_layer(f, fields, "load", gouge_band_zoom(fields));
    }
    plot_profiles(f, fields ? fields : gouge_result_table(result, "profile"), packed);
    gouge_figure_begin(f, "stress", "Shear and normal stress on the walls.", 1, 1);
    gouge_figure_panel(
        f, (gouge_axes){.x = history->columns[0].label, .y = "Stress (MPa)", .from_zero = true});
    gouge_figure_columns(f, history, "load", "tau21_MPa", (gouge_style){.title = "Shear τ_{21}"});
    gouge_figure_columns(
        f, history, "load", "tau11_MPa",
        (gouge_style){.title = "Normal τ_{11}", .colour = 1, .stroke = GOUGE_DASHED});
    if (gouge_table_varies(history, "band_width_mm"))
        plot_width(f, result, history);
    const gouge_history probes[] = {
        {history,
         "centre_",
         {.title = "Centre of the band"},
         gouge_result_table(result, "yield_surface")},
        {history,
         "outside_",
         {.title = "Outside the band", .colour = 1, .stroke = GOUGE_DASHED},
         NULL}};
    gouge_figure_begin(
        f, "histories",
        "The material at the centre of the band, and nine tenths of the way to a wall.", 4, 2);
    gouge_plot_eight(f, probes, GOUGE_COUNT(probes), history->columns[0].label);
}
