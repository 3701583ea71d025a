/* A layer as a fault is plotted: against time, its slip events, and its breakdown work. */
#include "analysis/layer/job.h"

enum { MOST_PANELS = 6 };
/* A logarithmic axis of speed or of work reaches so many decades below its greatest value. */
#define SPEED_RANGE 1e-10
#define WORK_RANGE 1e-5
#define SPEED_LABEL "Speed of the wall (mm/s)"

/* A panel of a column's size, on a logarithmic axis. */
static void plot_size(gouge_figures *f, gouge_axes axes, const double *x, const double *y,
                      size_t count, double range) {
    double *size = malloc(count * sizeof *size), greatest = 0;
    f->failed |= !size;
    for (size_t i = 0; i < count; i++)
        greatest = fmax(greatest, fabs(y[i]));
    for (size_t i = 0; size && i < count; i++)
        size[i] = fabs(y[i]) > range * greatest ? fabs(y[i]) : NAN;
    axes.log_y = true;
    gouge_figure_panel(f, axes);
    gouge_figure_line(f, x, size, size ? count : 0, (gouge_style){0});
    free(size);
}

/* Ageing changes the friction by a few per cent, which an axis from zero would hide. */
void gouge_plot_friction(gouge_figures *f, const gouge_result *result, const char *by) {
    const gouge_table *history = gouge_result_table(result, "history");
    const double *friction = gouge_table_column(history, "friction");
    gouge_axes axes = gouge_axes_of(history, by, "friction");
    size_t first = 1;
    while (first + 1 < history->rows && friction[first + 1] >= friction[first])
        first++;
    double least = INFINITY, most = 0;
    for (size_t i = first; i < history->rows; i++) {
        least = fmin(least, friction[i]);
        most = fmax(most, friction[i]);
    }
    axes.from_zero =
        !gouge_result_find(result, "rate_and_state") || !(least < most) || 2 * least < most;
    if (!axes.from_zero) {
        axes.y_min = least - 0.3 * (most - least);
        axes.y_max = most + 0.1 * (most - least);
    }
    gouge_figure_panel(f, axes);
    gouge_figure_columns(f, history, by, "friction", (gouge_style){0});
}

static bool thickens(const gouge_table *history) {
    const double *strain = gouge_table_column(history, "eps_v");
    for (size_t i = 0; i < history->rows; i++)
        if (fabs(strain[i]) > GOUGE_LEAST_THICKENING)
            return true;
    return false;
}

static void plot_time(gouge_figures *f, const gouge_result *result, const gouge_table *history) {
    const char *columns[] = {"velocity_mm_per_s",      "slip_mm",   "temperature_rise_K",
                             "pore_pressure_rise_MPa", "tau11_MPa", "slip_width_mm",
                             "thickness_change_mm"};
    int count =
        1 + gouge_table_keep_varying(history, columns, GOUGE_COUNT(columns) - !thickens(history));
    count = count > MOST_PANELS ? MOST_PANELS : count - (count > 1 && count % 2);
    gouge_figure_begin(f, "time", "The layer against time.", (count + 1) / 2, count > 1 ? 2 : 1);
    gouge_plot_friction(f, result, "time_s");
    const double *time = gouge_table_column(history, "time_s");
    for (int i = 0; i + 1 < count; i++) {
        gouge_axes axes = gouge_axes_of(history, "time_s", columns[i]);
        /* A limit of zero itself would follow the data, and a stuck layer has no width. */
        axes.x_max = time[history->rows - 1];
        axes.x_min = -1e-9 * axes.x_max;
        if (strcmp(columns[i], "velocity_mm_per_s") == 0) {
            axes.y = SPEED_LABEL;
            plot_size(f, axes, time, gouge_table_column(history, columns[i]), history->rows,
                      SPEED_RANGE);
        } else {
            gouge_figure_panel(f, axes);
            gouge_figure_columns(f, history, "time_s", columns[i], (gouge_style){0});
        }
    }
}

/* The last event is shown from the end of the one before. */
static void plot_events(gouge_figures *f, const gouge_table *history, const gouge_table *events) {
    const size_t shown = events->rows - 1 - (events->rows > 2);
    const double *time = gouge_table_column(history, "time_s"),
                 *distance = gouge_table_column(history, "distance_mm"),
                 *speed = gouge_table_column(history, "velocity_mm_per_s"),
                 when = gouge_table_column(events, "time_s")[shown];
    size_t first = 0;
    while (first + 1 < history->rows && time[first] < when)
        first++;
    size_t last = first;
    while (first > 0 && fabs(speed[first - 1]) < fabs(speed[first]) * 1.5 &&
           (fabs(speed[first - 1]) < fabs(speed[first]) || time[first] >= when))
        first--;
    while (last + 1 < history->rows && fabs(speed[last + 1]) < fabs(speed[last]))
        last++;
    gouge_figure_begin(f, "events", "Every slip event (above), and one of the last (below).", 2, 2);
    for (int i = 0; i < 2; i++) {
        const char *column = i ? "peak_velocity_mm_per_s" : "stress_drop_MPa";
        gouge_axes axes = gouge_axes_of(events, "time_s", column);
        axes.from_zero = true;
        gouge_figure_panel(f, axes);
        gouge_figure_columns(f, events, "time_s", column, (gouge_style){.stroke = GOUGE_CIRCLES});
    }
    gouge_figure_panel(f, gouge_axes_of(history, "distance_mm", "tau21_MPa"));
    gouge_figure_line(f, distance + first, gouge_table_column(history, "tau21_MPa") + first,
                      last - first + 1, (gouge_style){0});
    plot_size(f, (gouge_axes){.x = "Distance slid (mm)", .y = SPEED_LABEL}, distance + first,
              speed + first, last - first + 1, SPEED_RANGE);
}

static void plot_breakdown(gouge_figures *f, const gouge_table *history) {
    gouge_axes axes = gouge_axes_of(history, "distance_mm", "breakdown_work_MPa_mm");
    axes.log_x = true;
    gouge_figure_begin(f, "breakdown",
                       "The work since the peak, beyond that of the present stress.", 1,
                       1 + thickens(history));
    plot_size(f, axes, gouge_table_column(history, "distance_mm"),
              gouge_table_column(history, "breakdown_work_MPa_mm"), history->rows, WORK_RANGE);
    if (thickens(history))
        gouge_figure_curve(f, history, "distance_mm", "thickness_change_mm", NULL);
}

void gouge_plot_fault(gouge_figures *f, const gouge_result *result) {
    const gouge_table *history = gouge_result_table(result, "history"),
                      *events = gouge_result_table(result, "events");
    if (!isnan(gouge_result_number(result, "final.time_s")))
        plot_time(f, result, history);
    if (events && events->rows)
        plot_events(f, history, events);
    else if (gouge_result_number(result, "friction.breakdown_work_MPa_mm") > 0 &&
             gouge_table_varies(history, "breakdown_work_MPa_mm"))
        plot_breakdown(f, history);
}
