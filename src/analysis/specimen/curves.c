/* The figures of a specimen's history. */
#include "analysis/pores.h"
#include "analysis/specimen/job.h"

/* Panels of those columns that vary, against one. The first `pairs` of gauges come before them. */
static void plot_panels(gouge_figures *f, const char *name, const char *caption,
                        const gouge_table *history, const char *x, const char **columns, int count,
                        int pairs) {
    const int shown = gouge_table_keep_varying(history, columns, count), panels = shown + pairs;
    if (!panels)
        return;
    gouge_figure_begin(f, name, caption, (panels + 1) / 2, panels > 1 ? 2 : 1);
    for (int i = 0; i < pairs; i++) {
        const gouge_column *given = history->columns + SPECIMEN_OWN_COLUMNS + 2 * i;
        gouge_figure_curve(f, history, given[0].name, given[1].name, given[1].name);
    }
    for (int i = 0; i < shown; i++)
        gouge_figure_curve(f, history, x, columns[i], NULL);
}

static int count_gauges(const gouge_table *history) {
    static const gouge_column later[] = {SPECIMEN_LATER_COLUMNS(GOUGE_COLUMN_ENTRY)};
    int end = history->count;
    for (int i = GOUGE_COUNT(later) - 1; i >= 0; i--)
        end -= strcmp(history->columns[end - 1].name, later[i].name) == 0;
    return end - SPECIMEN_OWN_COLUMNS;
}

static const char *permeability_of(const gouge_table *history) {
    return gouge_table_find(history, "permeability_along_mD") < 0 ? "permeability_along"
                                                                  : "permeability_along_mD";
}

static void plot_load(gouge_figures *f, const gouge_result *result, const gouge_table *history) {
    const bool sheared = gouge_table_varies(history, "tau21_MPa"),
               tube = gouge_result_find(result, "tube"),
               platen = !sheared && !tube && gouge_table_varies(history, "axial_strain");
    const char *candidates[] = {
        sheared ? "tau21_MPa" : (tube ? "" : "deviator_MPa"),
        "side_pressure_MPa",
        platen || sheared ? "eps_v" : (tube ? "hole_outward_mm" : "breakout_width_deg"),
        "B_max",
        "permeability_min",
        platen || sheared ? "porosity" : "",
        permeability_of(history)};
    const bool drilled = !tube && gouge_table_varies(history, "hole_pressure_MPa");
    plot_panels(f, "load", "The response of the whole specimen.", history,
                platen ? "axial_strain" : (drilled ? "hole_pressure_MPa" : "load"), candidates,
                GOUGE_COUNT(candidates),
                platen || tube ? 0 : (int)fmin(2, 0.5 * count_gauges(history)));
}

void gouge_plot_specimen_curves(gouge_figures *f, const gouge_result *result) {
    const char *wet[] = {"pore_pressure_rise_MPa", "pore_pressure_fall_MPa",
                         "pore_pressure_mean_MPa", "fluid_out_mm3",
                         "hole_outflow_mm3_per_s", "eps_v"};
    const gouge_table *history = gouge_result_table(result, "history");
    plot_load(f, result, history);
    if (!gouge_result_find(result, "fluid"))
        return;
    plot_panels(f, "fluid", "The pore fluid in time. Pressures are changes since the start.",
                history, "time_s", wet, GOUGE_COUNT(wet), 0);
    gouge_depletion_plot(f, result, "pore_pressure_mean_MPa", permeability_of(history));
}
