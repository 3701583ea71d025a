#include "analysis/surface/job.h"

#include <math.h>

/* The rows from `first` on in which two columns keep their values and x does not start again. */
static size_t run_length(const gouge_table *table, size_t first, const double *key,
                         const double *x) {
    size_t end = first + 1;
    while (end < table->rows && key[end] == key[first] && x[end] >= x[end - 1])
        end++;
    return end - first;
}

void gouge_plot_surface_family(gouge_figures *f, const gouge_result *result, int family) {
    const gouge_table *curves = gouge_result_table(result, "surfaces"),
                      *critical = gouge_result_table(result, "critical_states");
    const double *families = curves->values[0], *values = curves->values[1 + family];
    const double *p = gouge_table_column(curves, "p_MPa"), *q = gouge_table_column(curves, "q_MPa");
    int count = 0;
    for (size_t row = 0; row < curves->rows; row += run_length(curves, row, families, p))
        count += families[row] == family;
    const gouge_table *points = gouge_result_table(result, "points");
    double reach = 0;
    for (size_t row = 0; row < curves->rows; row++)
        reach = families[row] == family ? fmax(reach, p[row]) : reach;
    for (size_t row = 0; points && row < points->rows; row++)
        reach = fmax(reach, points->values[0][row]);
    /* The axis runs on to make room for the legend. */
    gouge_figure_panel(f, (gouge_axes){.x = "p (MPa)",
                                       .y = "q (MPa)",
                                       .from_zero = true,
                                       .legend = "top right",
                                       .x_max = 1.35 * reach});
    int index = 0;
    for (size_t row = 0, length; row < curves->rows; row += length) {
        char title[64];
        length = run_length(curves, row, families, p);
        gouge_format(title, sizeof title, "%s = %.3g", curves->columns[1 + family].label,
                     values[row]);
        if (families[row] == family)
            gouge_figure_line(
                f, p + row, q + row, length,
                (gouge_style){.title = title, .shade = (index++ + 0.01) / fmax(1, count - 1)});
    }
    const char *title = "Critical state";
    for (size_t row = 0; row < critical->rows; row++) {
        if (critical->values[0][row] != family)
            continue;
        gouge_figure_line(
            f, gouge_table_column(critical, "p_MPa") + row,
            gouge_table_column(critical, "q_MPa") + row, 1,
            (gouge_style){.title = title, .colour = GOUGE_BLACK, .stroke = GOUGE_RINGS});
        title = NULL;
    }
    gouge_figure_columns(f, points, "p_MPa", "q_MPa",
                         (gouge_style){.title = "Data", .colour = 1, .stroke = GOUGE_CIRCLES});
}

void gouge_plot_grading(gouge_figures *f, const gouge_result *result) {
    const gouge_table *grading = gouge_result_table(result, "grading");
    const double *breakage = grading->values[0], *size = grading->values[1];
    gouge_axes axes = gouge_axes_of(grading, "size_mm", "passing");
    axes.log_x = axes.from_zero = true;
    axes.legend = "top left";
    gouge_figure_panel(f, axes);
    for (size_t row = 0, length; row < grading->rows; row += length) {
        char title[64];
        length = run_length(grading, row, breakage, size);
        gouge_format(title, sizeof title, "B = %.3g%s", breakage[row],
                     breakage[row] == 1 ? " (ultimate)" : (breakage[row] == 0 ? " (initial)" : ""));
        gouge_figure_line(f, size + row, grading->values[2] + row, length,
                          (gouge_style){.title = title, .shade = 0.001 + breakage[row]});
    }
}

static void plot_sheared(gouge_figures *f, const gouge_result *result, const gouge_table *curves) {
    const double *shear = curves->values[0], *p = curves->values[1], *q = curves->values[2];
    gouge_figure_begin(f, "surface_shear",
                       "Yield surfaces as the plastic shear s grows, at the same breakage and "
                       "packing, and the peaks of drained tests, in which those change too.",
                       1, 1);
    gouge_figure_panel(f, (gouge_axes){.x = "p (MPa)", .y = "q (MPa)", .from_zero = true});
    for (size_t row = 0, length; row < curves->rows; row += length) {
        char title[64];
        length = run_length(curves, row, shear, p);
        gouge_format(title, sizeof title, "s = %.3g", shear[row]);
        gouge_figure_line(
            f, p + row, q + row, length,
            (gouge_style){.title = title,
                          .shade = (double)(row + 1) / (double)(curves->rows - length + 1)});
    }
    gouge_figure_columns(
        f, gouge_result_table(result, "peak_envelope"), "p_MPa", "q_MPa",
        (gouge_style){.title = "Peaks", .colour = GOUGE_BLACK, .stroke = GOUGE_DASHED});
    gouge_figure_columns(f, gouge_result_table(result, "points"), "p_MPa", "q_MPa",
                         (gouge_style){.title = "Data", .colour = 1, .stroke = GOUGE_CIRCLES});
}

void gouge_plot_surface(gouge_figures *f, const gouge_result *result) {
    static const char *const figures[][2] = {
        {"surface_breakage", "Yield surfaces as breakage grows."},
        {"surface_chi", "Yield surfaces for several relative solid fractions."},
        {"surface_zeta", "Yield surfaces for several potentials to dilate."}};
    const gouge_table *curves = gouge_result_table(result, "surfaces"),
                      *section = gouge_result_table(result, "section");
    if (!section)
        return;
    if (gouge_result_table(result, "sheared"))
        plot_sheared(f, result, gouge_result_table(result, "sheared"));
    for (int family = 0;
         family < GOUGE_COUNT(figures) && family <= curves->values[0][curves->rows - 1]; family++) {
        gouge_figure_begin(f, figures[family][0], figures[family][1], 1, 1);
        gouge_plot_surface_family(f, result, family);
    }
    char title[64];
    gouge_format(title, sizeof title, "p = %.4g MPa", gouge_result_number(result, "section.p_MPa"));
    gouge_figure_begin(f, "section",
                       "The deviatoric section of the yield surface. Triaxial compression along "
                       "axis 1 is at the top.",
                       1, 1);
    gouge_axes axes = gouge_axes_of(section, "x_MPa", "y_MPa");
    axes.equal = true;
    axes.title = title;
    gouge_figure_panel(f, axes);
    gouge_figure_columns(f, section, "x_MPa", "y_MPa", (gouge_style){0});
    gouge_figure_begin(f, "grading", "The grain size distribution as breakage grows.", 1, 1);
    gouge_plot_grading(f, result);
}
