/* Records of friction under their fit. */
#include "analysis/friction/record.h"

enum { MOST_SHOWN = 4 };
/* The close view is this share of the record wide, and starts this share of that before the change.
 */
#define CLOSE_VIEW 0.1
#define LEAD 0.2

static void plot_rows(gouge_figures *f, const gouge_table *t, size_t first, size_t count,
                      const char *title) {
    const double *slip = gouge_table_column(t, "displacement_mm") + first;
    gouge_axes axes = gouge_axes_of(t, "displacement_mm", "friction");
    axes.title = title;
    gouge_figure_panel(f, axes);
    gouge_figure_line(f, slip, gouge_table_column(t, "friction") + first, count,
                      (gouge_style){.title = "Measured"});
    const bool held = gouge_table_column(t, "held_out")[first] != 0;
    gouge_figure_line(f, slip, gouge_table_column(t, "model_friction") + first, count,
                      (gouge_style){.title = held ? "Predicted" : "Fitted", .colour = 1 + held});
}

void gouge_plot_records(gouge_figures *f, const gouge_table *t) {
    const double *test = t->values[0], *slip = gouge_table_column(t, "displacement_mm"),
                 *model = gouge_table_column(t, "model_friction");
    /* Those that are held out come last, so the last are shown. */
    size_t start = t->rows;
    int shown = 0;
    while (start > 0 && (shown < MOST_SHOWN || test[start - 1] == test[start])) {
        start--;
        shown += start + 1 == t->rows || test[start] != test[start + 1];
    }
    gouge_figure_begin(f, "friction",
                       "Records of friction and their fit: whole (left), and about the sharpest "
                       "change (right).",
                       shown, 2);
    for (size_t first = start, end = 0; first < t->rows; first = end) {
        size_t sharpest = first + 1;
        for (end = first + 1; end < t->rows && test[end] == test[first]; end++)
            if (fabs(model[end] - model[end - 1]) > fabs(model[sharpest] - model[sharpest - 1]))
                sharpest = end;
        const double width = CLOSE_VIEW * fabs(slip[end - 1] - slip[first]);
        size_t from = sharpest, to = sharpest;
        while (from > first && slip[from] > slip[sharpest] - LEAD * width)
            from--;
        while (to + 1 < end && slip[to] < slip[sharpest] + (1 - LEAD) * width)
            to++;
        char title[32];
        gouge_format(title, sizeof title, "Test %.0f", test[first]);
        plot_rows(f, t, first, end - first, title);
        plot_rows(f, t, from, to - from + 1, title);
    }
}
