#include "analysis/point/job.h"

#include "analysis/pores.h"
#include "base/key.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void add_surface(gouge_figures *f, const gouge_table *surface, bool alone, int colour) {
    gouge_figure_columns(f, surface, "p_MPa", "q_MPa",
                         (gouge_style){.title = alone ? "Initial yield surface" : NULL,
                                       .colour = alone ? GOUGE_BLACK : colour,
                                       .stroke = GOUGE_DOTTED});
}

void gouge_plot_eight(gouge_figures *f, const gouge_history *histories, int count,
                      const char *load_label) {
    static const char *const panels[][2] = {
        {NULL, "tau21_MPa"}, {NULL, "p_MPa"}, {NULL, "q_MPa"}, {"p_MPa", "q_MPa"},
        {NULL, "B"},         {NULL, "phi"},   {NULL, "chi"},   {NULL, "plastic_strain_ratio"}};
    for (int panel = 0; panel < GOUGE_COUNT(panels); panel++) {
        for (int i = 0; i < count; i++) {
            char x[64] = "load", y[64];
            if (panels[panel][0])
                gouge_format(x, sizeof x, "%s%s", histories[i].prefix, panels[panel][0]);
            gouge_format(y, sizeof y, "%s%s", histories[i].prefix, panels[panel][1]);
            gouge_axes axes = gouge_axes_of(histories[i].table, x, y);
            axes.x = panels[panel][0] ? axes.x : load_label;
            axes.from_zero = panel <= 3;
            if (i == 0)
                gouge_figure_panel(f, axes);
            gouge_figure_columns(f, histories[i].table, x, y, histories[i].style);
            if (panels[panel][0])
                add_surface(f, histories[i].surface, count <= 4, histories[i].style.colour);
        }
    }
}

static void plot_against(gouge_figures *f, const gouge_table *history, const char *x,
                         const char *label, const char *y) {
    gouge_axes axes = gouge_axes_of(history, x, y);
    axes.x = label ? label : axes.x;
    axes.log_y = strcmp(y, "permeability_ratio") == 0 || strcmp(y, "tangent_error") == 0;
    gouge_figure_panel(f, axes);
    gouge_figure_columns(f, history, x, y, (gouge_style){0});
}

static void plot_bands(gouge_figures *f, const gouge_result *result, const char *x,
                       const char *label) {
    static const char *const columns[] = {"band_width_mm", "growth_rate_per_s", "band_compaction",
                                          "band_angle_deg"};
    const gouge_table *history = gouge_result_table(result, "history");
    gouge_figure_begin(
        f, "band",
        "The band that grows fastest, by linear stability analysis of the uniform sample.", 2, 2);
    for (int i = 0; i < GOUGE_COUNT(columns); i++) {
        gouge_axes axes = gouge_axes_of(history, x, columns[i]);
        axes.x = label;
        axes.from_zero = true;
        axes.y_max = i == 0 ? 12 * gouge_result_number(result, "least_band_width_mm") : 0;
        gouge_figure_panel(f, axes);
        gouge_figure_columns(f, history, x, columns[i], (gouge_style){0});
    }
}

/* The last row of a sample that fails in creep would dwarf all the others, so it is left out. */
static void plot_times(gouge_figures *f, const gouge_result *result, const char *strain,
                       const char *label, const char *stress) {
    const gouge_table *history = gouge_result_table(result, "history");
    const double *time = gouge_table_column(history, "time_s"),
                 *strains = gouge_table_column(history, strain);
    const bool fails = strcmp(gouge_result_text(result, "failure.cause"), "creep") == 0;
    const size_t rows = history->rows - fails;
    double *rates = time ? calloc(rows, sizeof *rates) : NULL;
    f->failed |= time && !rates;
    if (!rates)
        return;
    for (size_t i = 0; i < rows; i++) {
        rates[i] = i ? fabs(strains[i] - strains[i - 1]) / (time[i] - time[i - 1]) : NAN;
        rates[i] = rates[i] > 0 && isfinite(rates[i]) ? rates[i] : NAN;
    }
    const gouge_axes axes[] = {{.x = "Time (s)", .y = label},
                               {.x = "Time (s)", .y = "Rate of strain (1/s)", .log_y = true},
                               gouge_axes_of(history, "time_s", stress),
                               gouge_axes_of(history, "time_s", "B")};
    const double *const values[] = {strains, rates, gouge_table_column(history, stress),
                                    gouge_table_column(history, "B")};
    gouge_figure_begin(f, "time",
                       fails ? "The test against time, up to the last row before the sample fails."
                             : "The test against time.",
                       2, 2);
    for (int i = 0; i < GOUGE_COUNT(axes); i++) {
        gouge_figure_panel(f, axes[i]);
        gouge_figure_line(f, time, values[i], rows, (gouge_style){0});
    }
    free(rates);
}

void gouge_plot_point(gouge_figures *f, const gouge_result *result) {
    /* For each path: the driven strain and its label, and the first two quantities to show. */
    static const char *const paths[][5] = {
        {"shear", "gamma21", "Shear Δγ", "eps_v", "tau11_MPa"},
        {"triaxial", "gamma11", "Axial strain γ_{11}", "deviator_MPa", "eps_v"},
        {"undrained", "gamma11", "Axial strain γ_{11}", "deviator_MPa", "p_MPa"},
        {"oedometer", "gamma11", "Axial strain γ_{11}", "tau11_MPa", "tau33_MPa"},
        {"isotropic", "eps_v", "Volume strain ε_{v}", "p_MPa", "chi"},
        {"general", "load", "Load", "q_MPa", "p_MPa"}};
    const gouge_table *history = gouge_result_table(result, "history");
    int path = 0;
    if (!history || history->rows < 2)
        return;
    while (strcmp(paths[path][0], gouge_result_text(result, "path")) != 0)
        path++;
    const char *x = paths[path][1], *label = paths[path][2];
    gouge_depletion_plot(f, result, GOUGE_POINT_PORES, "permeability_ratio");
    plot_times(f, result, x, label, path ? paths[path][3] : "tau21_MPa");
    if (path == 0) {
        gouge_figure_begin(f, "shear", "Stress and state along the test.", 4, 2);
        gouge_plot_eight(
            f, &(gouge_history){history, "", {0}, gouge_result_table(result, "yield_surface")}, 1,
            label);
    }
    gouge_figure_begin(f, "response",
                       "The response of the sample. Compression and compaction are positive.",
                       path ? 3 : 2, 2);
    plot_against(f, history, x, label, paths[path][3]);
    plot_against(f, history, x, label, paths[path][4]);
    if (path) {
        const bool isotropic = strcmp(paths[path][0], "isotropic") == 0;
        plot_against(f, history, "p_MPa", NULL, isotropic ? "B" : "q_MPa");
        if (!isotropic)
            add_surface(f, gouge_result_table(result, "yield_surface"), true, 0);
        plot_against(f, history, x, label, isotropic ? "dissipation_MPa" : "B");
    }
    plot_against(f, history, x, label, path ? "phi" : "dissipation_MPa");
    plot_against(f, history, x, label, "permeability_ratio");
    if (!isnan(gouge_result_number(result, "least_band_width_mm")))
        plot_bands(f, result, x, label);
    if (!isnan(gouge_result_number(result, "checks.tangent_error"))) {
        gouge_figure_begin(f, "tangent",
                           "The greatest difference between the tangent and central differences, "
                           "over the tangent's greatest entry.",
                           1, 1);
        plot_against(f, history, x, label, "tangent_error");
    }
}
