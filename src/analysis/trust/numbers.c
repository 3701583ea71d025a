/* Errors and intervals, in words and in figures. */
#include "analysis/trust/trust.h"

#include <stdlib.h>

enum { RANKED = 3, MOST_PANELS = 4 };
#define LEAST_SHARE 0.03 /* of a variance, that is worth a word */

void gouge_trust_paths(const gouge_result *result, const char *groups, gouge_text *paths) {
    const char *group, *name;
    json_t *members, *value;
    json_object_foreach(result->summary, group, members) {
        if (gouge_choice_find(groups, group) < 0)
            continue;
        json_object_foreach(members, name, value) {
            if (json_is_number(value) || json_is_null(value))
                gouge_text_format(paths, "%s.%s\n", group, name);
        }
    }
}

double gouge_round(double value, int figures) {
    const double unit = pow(10, floor(log10(fabs(value))) + 1 - figures);
    return value == 0 ? 0 : unit * round(value / unit);
}

/* The error keeps two figures if it starts with 1 or 2, and otherwise one. */
void gouge_text_with_error(gouge_text *text, double value, double error) {
    if (!(error > 1e-7 * fabs(value)) || !isfinite(error)) {
        gouge_text_format(text, "%.6g", value);
        return;
    }
    /* To round the value to such an error would leave nothing of it. */
    if (error > fabs(value) && value != 0) {
        gouge_text_format(text, "%.3g ± %g", value, gouge_round(error, 2));
        return;
    }
    const double power = floor(log10(error / 3)), unit = pow(10, power),
                 size = floor(log10(fmax(fabs(value), error)));
    const double shift = size < -3 || size > 6 ? size : 0, scale = pow(10, -shift);
    const int places = (int)fmax(0, shift - power);
    gouge_text_format(text, "%s%.*f ± %.*f", shift != 0 ? "(" : "", places,
                      scale * unit * round(value / unit), places,
                      scale * unit * round(error / unit));
    if (shift != 0)
        gouge_text_format(text, ")e%.0f", shift);
}

static double number_under(const gouge_result *result, const char *group, const char *path,
                           const char *leaf) {
    char name[2 * GOUGE_KEY_SIZE];
    gouge_format(name, sizeof name, "%s.%s%s", group, path, leaf);
    return gouge_result_number(result, name);
}

static bool is_shown(const gouge_result *result, const gouge_outcome *w) {
    const double value = gouge_result_number(result, w->path);
    return !isnan(value) && value != 0;
}

static void show_errors(const gouge_outcome *outcomes, const gouge_result *result,
                        gouge_text *text) {
    gouge_text_add(text, "With their numerical error\n");
    for (const gouge_outcome *w = outcomes; (w = gouge_outcomes_checked(w)); w++) {
        if (!is_shown(result, w))
            continue;
        const double value = gouge_result_number(result, w->path);
        gouge_text_format(text, "  %-26s", w->checked.label);
        gouge_text_with_error(text, value,
                              fabs(value) * number_under(result, "numerical_error", w->path, ""));
        gouge_text_format(text, "%s%s\n", *w->checked.unit ? " " : "", w->checked.unit);
    }
}

static void show_ranking(const gouge_result *result, const gouge_outcome *w, gouge_text *text) {
    char name[2 * GOUGE_KEY_SIZE];
    gouge_format(name, sizeof name, "ranking.%s", w->path);
    const json_t *ranking = gouge_result_find(result, name);
    size_t shown = 0;
    for (; shown < RANKED && shown < json_array_size(ranking); shown++) {
        const json_t *entry = json_array_get(ranking, shown);
        const double share = json_number_value(json_object_get(entry, "share"));
        if (share < LEAST_SHARE)
            break;
        if (!shown)
            gouge_text_format(text, "  %-26s", w->checked.label);
        gouge_text_format(text, "%s%s %.0f %%", shown ? ", " : "",
                          strchr(json_string_value(json_object_get(entry, "key")), '.') + 1,
                          100 * share);
    }
    gouge_text_add(text, shown ? "\n" : "");
}

static void show_intervals(const gouge_outcome *outcomes, const gouge_result *result,
                           gouge_text *text) {
    gouge_headline_add(text, "90 % intervals", "from %.0f samples",
                       gouge_result_number(result, "uncertainty.done"));
    for (const gouge_outcome *w = outcomes; (w = gouge_outcomes_checked(w)); w++) {
        const double low = number_under(result, "intervals", w->path, ".low"),
                     high = number_under(result, "intervals", w->path, ".high");
        const int figures =
            (int)fmin(6, fmax(2, ceil(log10(fmax(fabs(high), fabs(low)) / (high - low))) + 1));
        if (high > low)
            gouge_text_format(
                text, "  %-26s%g to %g%s%s, median %g\n", w->checked.label,
                gouge_round(low, figures), gouge_round(high, figures), *w->checked.unit ? " " : "",
                w->checked.unit,
                gouge_round(number_under(result, "intervals", w->path, ".median"), figures));
    }
    gouge_text_add(
        text, gouge_result_find(result, "ranking")
                  ? "What to measure next: the share of each spread that knowing it would remove\n"
                  : "");
    for (const gouge_outcome *w = outcomes; (w = gouge_outcomes_checked(w)); w++)
        show_ranking(result, w, text);
}

void gouge_trust_headline(const gouge_outcome *outcomes, const gouge_result *result,
                          gouge_text *text) {
    if (gouge_result_find(result, "numerical_error"))
        show_errors(outcomes, result, text);
    if (gouge_result_find(result, "intervals"))
        show_intervals(outcomes, result, text);
}

/* The table has the load or the time, and then the low, median and high values of each curve. */
static void add_band(gouge_figures *f, const gouge_table *bands, int first,
                     const gouge_table *history, double *room) {
    char name[GOUGE_KEY_SIZE];
    gouge_format(name, sizeof name, "%.*s",
                 (int)(strlen(bands->columns[first].name) - strlen("_low")),
                 bands->columns[first].name);
    gouge_axes axes = gouge_axes_of(history, bands->columns->name, name);
    axes.log_y = strstr(name, "permeability") != NULL;
    gouge_figure_panel(f, axes);
    double *x = room, *y = room + 2 * bands->rows;
    size_t count = 0;
    for (size_t i = 0; i < 2 * bands->rows; i++) {
        const size_t row = i < bands->rows ? i : 2 * bands->rows - 1 - i;
        x[count] = bands->values[0][row];
        y[count] = bands->values[first + (i < bands->rows ? 0 : 2)][row];
        count += !isnan(y[count]);
    }
    gouge_figure_line(f, x, y, count,
                      (gouge_style){.title = "90 % interval", .stroke = GOUGE_SHADED});
    gouge_figure_line(f, bands->values[0], bands->values[first + 1], bands->rows,
                      (gouge_style){.title = "Median"});
    gouge_figure_columns(
        f, history, bands->columns->name, name,
        (gouge_style){.title = "The case as given", .colour = GOUGE_BLACK, .stroke = GOUGE_DASHED});
}

void gouge_plot_bands(gouge_figures *f, const gouge_result *result) {
    const gouge_table *bands = gouge_result_table(result, "bands");
    if (!bands || bands->count < 2)
        return;
    double *room = malloc(4 * bands->rows * sizeof *room);
    const int panels = (int)fmin(MOST_PANELS, (bands->count - 1) / 3.0);
    f->failed |= !room;
    gouge_figure_begin(f, "intervals", "What the uncertain parameters do to the response.",
                       (panels + 1) / 2, panels > 1 ? 2 : 1);
    for (int i = 0; room && i < panels; i++)
        add_band(f, bands, 1 + 3 * i, gouge_result_table(result, "history"), room);
    free(room);
}
