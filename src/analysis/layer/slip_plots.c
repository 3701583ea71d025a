/* The figures of a layer against its slip. */
#include "analysis/layer/job.h"

#include <math.h>

/* The zoom reaches this many of the narrowest slip widths beyond where the narrow slip has been. */
#define ZOOM_WIDTHS 3.0

typedef struct {
    gouge_figures *f;
    const gouge_result *result;
    const gouge_table *history, *fields;
    const char *by;
    gouge_span whole, zoom;
    const char *shown[4]; /* fields */
    int count;
    bool breaks;
} plotter;

static bool is_held(const gouge_table *history) {
    const double *distance = gouge_table_column(history, "distance_mm");
    for (size_t i = 2; i < history->rows; i++)
        if (distance[i] == distance[i - 2] && !isnan(gouge_table_column(history, "time_s")[i]))
            return true;
    return false;
}

static gouge_span find_zoom(const plotter *p) {
    const double *width = gouge_table_column(p->history, "slip_width_mm"),
                 *at = gouge_table_column(p->history, "slip_position_mm");
    double least = INFINITY;
    for (size_t i = 0; i < p->history->rows; i++)
        least = fmin(least, width[i]);
    least = fmax(least, gouge_result_number(p->result, "rupture.least_half_width_mm"));
    gouge_span zoom = {INFINITY, -INFINITY};
    for (size_t i = 0; i < p->history->rows; i++)
        if (width[i] <= ZOOM_WIDTHS * least)
            zoom = (gouge_span){fmin(zoom.low, at[i] - ZOOM_WIDTHS * least),
                                fmax(zoom.high, at[i] + ZOOM_WIDTHS * least)};
    if (json_is_true(gouge_result_find(p->result, "solver.symmetric")))
        zoom.low = -zoom.high;
    return zoom.low < zoom.high
               ? (gouge_span){fmax(zoom.low, p->whole.low), fmin(zoom.high, p->whole.high)}
               : p->whole;
}

static void plot_maps(const plotter *p) {
    const bool zooms = p->zoom.high - p->zoom.low < 0.5 * (p->whole.high - p->whole.low);
    gouge_figure_begin(
        p->f, "maps",
        zooms ? "The fields across the whole layer (above), and about the slip zone (below)."
              : "The fields across the layer.",
        1 + zooms, p->count < 3 ? p->count : 3);
    for (int row = 0; row <= zooms; row++)
        for (int i = 0; i < p->count && i < 3; i++)
            gouge_plot_map_within(p->f, p->fields, p->shown[i], p->by, row ? p->zoom : p->whole,
                                  strstr(p->shown[i], "_rate") || strcmp(p->shown[i], "age") == 0);
}

static void plot_profiles(const plotter *p, const gouge_table *fields) {
    static const double shares[] = {0.1, 0.25, 0.5, 0.75, 1};
    const char *columns[] = {
        p->shown[0], p->shown[1], p->count > 2 ? p->shown[2] : "gamma21_plastic",
        !p->breaks ? "omega3_rad"
                   : (isnan(gouge_result_number(p->result, "initial.phi")) ? "eps_v"
                                                                           : "permeability_ratio")};
    gouge_figure_begin(p->f, "profiles", "Profiles about the slip zone.", 2, 2);
    for (int k = 0; k < GOUGE_COUNT(columns); k++) {
        gouge_axes axes = gouge_axes_of(fields, "x_mm", columns[k]);
        axes.x_min = p->zoom.low;
        axes.x_max = p->zoom.high;
        axes.log_y = strstr(columns[k], "permeability") || strcmp(columns[k], "age") == 0;
        gouge_figure_panel(p->f, axes);
        double drawn = 0;
        for (int i = 0; i < GOUGE_COUNT(shares); i++) {
            gouge_profile line =
                gouge_profile_by(fields, columns[k], p->by,
                                 shares[i] * gouge_table_column(fields, p->by)[fields->rows - 1]);
            for (; line.count > 2 && line.x[1] < p->zoom.low; line.count--)
                line.x++, line.values++;
            while (line.count > 2 && line.x[line.count - 2] > p->zoom.high)
                line.count--;
            char title[64];
            gouge_format(title, sizeof title, "%.3g %s", line.load, *p->by == 't' ? "s" : "mm");
            if (line.load > drawn)
                gouge_figure_line(
                    p->f, line.x, line.values, line.count,
                    (gouge_style){.title = title, .shade = 1 - i / (GOUGE_COUNT(shares) - 0.99)});
            drawn = line.load;
        }
    }
}

/* Grains that do not break leave the last two panels with nothing to show. */
static void plot_course(const plotter *p, bool wet, bool hot) {
    const bool reacts = gouge_result_number(p->result, "final.reacted_max") > 0;
    const char *columns[] = {
        "slip_width_mm", hot ? "temperature_rise_K" : "tau21_MPa",
        wet ? "pore_pressure_rise_MPa" : (p->breaks ? "tau11_MPa" : "breakdown_work_MPa_mm"),
        reacts ? "reacted_max" : "B_max",
        isnan(gouge_result_number(p->result, "initial.phi")) ? "eps_v" : "permeability_min"};
    const int rows = p->breaks || reacts ? 3 : 2;
    gouge_figure_begin(p->f, "slip", "The layer as it slips.", rows, 2);
    gouge_plot_friction(p->f, p->result, "distance_mm");
    for (int i = 0; i < 2 * rows - 1; i++) {
        gouge_axes axes = gouge_axes_of(p->history, "distance_mm", columns[i]);
        axes.log_y = strstr(columns[i], "width") || strstr(columns[i], "permeability");
        gouge_figure_panel(p->f, axes);
        gouge_figure_columns(p->f, p->history, "distance_mm", columns[i], (gouge_style){0});
    }
}

void gouge_plot_slip(gouge_figures *f, const gouge_result *result) {
    const gouge_table *profile = gouge_result_table(result, "profile");
    plotter p = {.f = f,
                 .result = result,
                 .history = gouge_result_table(result, "history"),
                 .fields = gouge_result_table(result, "fields")};
    if (!profile || !profile->rows)
        return;
    const double *x = gouge_table_column(profile, "x_mm");
    const bool wet = !isnan(gouge_result_number(result, "checks.fluid_balance")),
               hot = !isnan(gouge_result_number(result, "checks.heat_balance")),
               held = is_held(p.history);
    p.whole = (gouge_span){x[0], x[profile->rows - 1]};
    p.zoom = find_zoom(&p);
    if (wet)
        p.shown[p.count++] = "pore_pressure_rise_MPa";
    if (hot)
        p.shown[p.count++] = "temperature_rise_K";
    p.shown[p.count++] =
        isnan(gouge_result_number(result, "final.time_s")) ? "gamma21_plastic" : "slip_rate_per_s";
    p.breaks = !gouge_layer_is_mature(result);
    p.shown[p.count++] =
        p.breaks ? "B" : (gouge_table_find(profile, "age") >= 0 ? "age" : "slip_mm");
    if (gouge_result_number(result, "final.distance_mm") > 0)
        plot_course(&p, wet, hot);
    gouge_plot_fault(f, result);
    /* A long hold would leave the slip a sliver of a map against time. */
    p.by = gouge_result_number(result, "final.distance_mm") > 0 ? "distance_mm" : "time_s";
    if (p.fields && p.fields->rows) {
        plot_maps(&p);
        gouge_view_layer(f, p.fields, held ? "time_s" : p.by, p.zoom);
    }
    plot_profiles(&p, p.fields && p.fields->rows ? p.fields : profile);
}
