#include "analysis/stability/job.h"

#include <math.h>

enum { MOST_POINTS = 256 };

static void plot_localising(gouge_figures *f, const gouge_result *result) {
    const gouge_table *surface = gouge_result_table(result, "surface");
    const double *p = gouge_table_column(surface, "p_MPa"),
                 *q = gouge_table_column(surface, "q_MPa");
    const double *width = gouge_table_column(surface, "band_width_mm");
    double shear[MOST_POINTS], compaction[MOST_POINTS];
    size_t count = 0;
    for (; width && count < surface->rows && count < MOST_POINTS; count++) {
        shear[count] = width[count] > 0 ? q[count] : NAN;
        compaction[count] = width[count] == 0 ? q[count] : NAN;
    }
    gouge_figure_begin(f, "localisation",
                       "Where on the sample's present yield surface a band can form, at the "
                       "state's Lode angle, and the band's angle there.",
                       1, 2);
    gouge_figure_panel(f, (gouge_axes){.x = "p (MPa)", .y = "q (MPa)", .from_zero = true});
    gouge_figure_line(f, p, q, count, (gouge_style){.title = "Yield surface", .colour = 6});
    gouge_figure_line(f, p, shear, count,
                      (gouge_style){.title = "Shear band", .stroke = GOUGE_CIRCLES});
    gouge_figure_line(
        f, p, compaction, count,
        (gouge_style){.title = "Band of zero width", .colour = 1, .stroke = GOUGE_CIRCLES});
    gouge_figure_line(
        f, &(double){gouge_result_number(result, "state.p_MPa")},
        &(double){gouge_result_number(result, "state.q_MPa")}, 1,
        (gouge_style){.title = "This state", .colour = GOUGE_BLACK, .stroke = GOUGE_SQUARES});
    gouge_figure_panel(f, (gouge_axes){.x = "p (MPa)",
                                       .y = "Normal from the greatest stress (°)",
                                       .from_zero = true});
    gouge_figure_columns(f, surface, "p_MPa", "band_angle_deg",
                         (gouge_style){.colour = GOUGE_BLACK, .stroke = GOUGE_JOINED});
}

void gouge_plot_stability(gouge_figures *f, const gouge_result *result) {
    const gouge_table *waves = gouge_result_table(result, "wavelength"),
                      *angles = gouge_result_table(result, "orientation");
    if (!waves)
        return;
    gouge_figure_begin(f, "growth",
                       "Growth rate of a perturbation against its wavelength, and of the fastest "
                       "wavelength against the band's orientation.",
                       1, 2);
    gouge_axes axes = gouge_axes_of(waves, "wavelength_mm", "growth_rate_per_s");
    axes.log_x = axes.from_zero = true;
    gouge_figure_panel(f, axes);
    gouge_figure_columns(f, waves, "wavelength_mm", "growth_rate_per_s",
                         (gouge_style){.title = "Fastest normal"});
    gouge_figure_columns(
        f, waves, "wavelength_mm", "axis_1_growth_rate_per_s",
        (gouge_style){.title = "Normal along axis 1", .colour = 1, .stroke = GOUGE_DASHED});
    axes = gouge_axes_of(angles, "angle_deg", "growth_rate_per_s");
    axes.from_zero = true;
    gouge_figure_panel(f, axes);
    gouge_figure_columns(f, angles, "angle_deg", "growth_rate_per_s",
                         (gouge_style){.colour = GOUGE_BLACK});
    plot_localising(f, result);
}
