/* A figure of the headline results against each varied key. */
#include "analysis/sweep/sweep.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_POINTS = 1000,
    MOST_FIGURES = 8,
    MOST_CURVES = 100,
    MOST_LINES = GOUGE_COLOURS,
    LABEL_SIZE = 160
};

typedef struct {
    size_t run;
    double x;
    gouge_sweep_row row;
    int line;
    bool warned;
} point;

typedef struct {
    point points[MOST_POINTS];
    size_t count;
    char labels[MOST_LINES][LABEL_SIZE];
    int lines; /* zero if there are too many, which gives a scatter */
} sample;

static int by_x(const void *first, const void *second) {
    const point *a = first, *b = second;
    return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : (a->run > b->run) - (a->run < b->run);
}

/* The values of the other keys in a run. */
static void label_of(const gouge_plan *plan, int across, size_t run, char label[LABEL_SIZE]) {
    char value[GOUGE_VALUE_SIZE], symbol[LABEL_SIZE], escaped[LABEL_SIZE];
    *label = '\0';
    for (int i = 0; i < plan->count; i++) {
        const gouge_varied *v = &plan->varied[i];
        const size_t used = strlen(label);
        if (i == across || !gouge_plan_value(plan, i, run, value))
            continue;
        const double number = gouge_plan_number(plan, i, run);
        gouge_key_label(v->name, v->key, false, symbol, sizeof symbol);
        gouge_figure_escape(value, escaped, sizeof escaped);
        if (!isnan(number))
            gouge_key_show(v->key, number, 4, escaped, sizeof escaped);
        gouge_format(label + used, LABEL_SIZE - used, "%s%s = %s", used ? ", " : "", symbol,
                     escaped);
    }
}

/* `across` is the varied key on the x axis, or -1 for the number of the run. */
static void arrange(const gouge_plan *plan, int across, sample *s) {
    bool many = across < 0;
    s->lines = 0;
    for (point *p = s->points; p < s->points + s->count; p++) {
        char label[LABEL_SIZE];
        const double x = across < 0 ? (double)p->run + 1 : gouge_plan_number(plan, across, p->run);
        p->x = isnan(x) ? INFINITY
                        : x * (across >= 0 && plan->varied[across].key->kind == GOUGE_ANGLE
                                   ? 180 / GOUGE_PI
                                   : 1);
        label_of(plan, across, p->run, label);
        for (p->line = 0; p->line < s->lines && strcmp(s->labels[p->line], label) != 0;)
            p->line++;
        many |= p->line == MOST_LINES;
        if (p->line == s->lines && !many)
            memcpy(s->labels[s->lines++], label, sizeof label);
    }
    s->lines = many ? 0 : s->lines;
    qsort(s->points, s->count, sizeof *s->points, by_x);
}

static void draw(gouge_figures *f, const sample *s, int column) {
    for (int line = 0; line < (s->lines ? s->lines : 1); line++) {
        double x[MOST_POINTS], y[MOST_POINTS];
        size_t count = 0;
        for (const point *p = s->points; p < s->points + s->count; p++) {
            x[count] = p->x;
            y[count] = p->row.done ? p->row.values[column] : NAN;
            count += !s->lines || p->line == line;
        }
        gouge_figure_line(f, x, y, count,
                          (gouge_style){.title = s->lines > 1 ? s->labels[line] : NULL,
                                        .colour = line,
                                        .stroke = s->lines ? GOUGE_JOINED : GOUGE_CIRCLES});
    }
}

static void draw_intervals(gouge_figures *f, const sample *s, int column) {
    for (int line = 0; line < (s->lines ? s->lines : 1); line++) {
        double x[MOST_POINTS][3], y[MOST_POINTS][3];
        size_t count = 0;
        for (const point *p = s->points; p < s->points + s->count; p++) {
            for (int k = 0; k < 3; k++) {
                x[count][k] = p->x;
                y[count][k] = k < 2 ? p->row.values[gouge_sweep_quantile(column, 2 * k)] : NAN;
            }
            count += !s->lines || p->line == line;
        }
        gouge_figure_line(f, *x, *y, 3 * count, (gouge_style){.colour = line});
    }
}

/* A result gets a panel if a run has it. If all have failed, the first panel shows where. */
static bool is_shown(const gouge_sweep *sweep, const sample *s, int column) {
    bool known = false, first = true;
    for (int i = 0; i < column; i++)
        first &= !sweep->columns[i].label;
    for (const point *p = s->points; p < s->points + s->count; p++) {
        known |= isfinite(p->row.values[column]) && p->row.values[column] != 0;
        first &= !p->row.done;
    }
    return (known || first) && sweep->columns[column].label;
}

/* A run that failed is marked at its own value if it has one, and otherwise at the foot of the
 * panel. */
static void mark(gouge_figures *f, const sample *s, int column, bool failed) {
    double x[MOST_POINTS], y[MOST_POINTS], least = NAN;
    size_t count = 0;
    for (const point *p = s->points; p < s->points + s->count; p++)
        least = fmin(least, p->row.values[column]);
    for (const point *p = s->points; p < s->points + s->count; p++) {
        x[count] = p->x;
        y[count] = failed && isnan(p->row.values[column]) ? least : p->row.values[column];
        count += failed ? !p->row.done : p->row.done && p->warned;
    }
    gouge_figure_line(f, x, y, count,
                      (gouge_style){.title = failed ? "Failed" : "Warned",
                                    .colour = GOUGE_BLACK,
                                    .stroke = failed ? GOUGE_CROSSES : GOUGE_SQUARES});
}

static void plot_curves(gouge_figures *f, const gouge_sweep *sweep, const gouge_table *curves) {
    const size_t runs = sweep->plan.runs, stride = 1 + (runs - 1) / MOST_CURVES;
    const double *run = curves->values[0];
    gouge_figure_begin(
        f, "curves",
        runs <= MOST_LINES
            ? "The curves of the runs."
            : "The curves of up to 100 of the runs, from dark for the first to light for the last.",
        2, 2);
    for (int c = 2; c < curves->count; c++) {
        gouge_figure_panel(
            f, (gouge_axes){.x = curves->columns[1].label,
                            .y = curves->columns[c].label,
                            .log_y = strstr(curves->columns[c].name, "permeability") != NULL});
        for (size_t first = 0, end = 0; first < curves->rows; first = end) {
            while (end < curves->rows && run[end] == run[first])
                end++;
            const size_t index = (size_t)run[first] - 1;
            char label[LABEL_SIZE];
            label_of(&sweep->plan, -1, index, label);
            if (index % stride == 0)
                gouge_figure_line(
                    f, curves->values[1] + first, curves->values[c] + first, end - first,
                    runs <= MOST_LINES ? (gouge_style){.title = label, .colour = (int)index}
                                       : (gouge_style){.shade = run[first] / (double)runs});
        }
    }
}

static void plot(gouge_figures *f, const gouge_sweep *sweep, int across, sample *s) {
    const gouge_varied *v = across < 0 ? NULL : &sweep->plan.varied[across];
    const char *key = v ? v->name : "run";
    char name[64], label[LABEL_SIZE] = "Run", caption[384];
    const bool sampled = sweep->value_count > GOUGE_MOST_SWEPT;
    int panels = 0;
    for (int i = 0; i < sweep->column_count; i++)
        panels += is_shown(sweep, s, i);
    gouge_format(name, sizeof name, "sweep_%s", key);
    if (v)
        gouge_key_label(key, v->key, true, label, sizeof label);
    gouge_format(caption, sizeof caption,
                 "Results against %s, from %zu of the %zu runs. A failed run with no such result "
                 "is marked at the foot of the panel.%s",
                 key, s->count, sweep->plan.runs, sampled ? " Bars hold 90 % of the samples." : "");
    arrange(&sweep->plan, across, s);
    gouge_figure_begin(f, name, caption, (panels + 1) / 2, 2);
    for (int i = 0; i < sweep->column_count; i++) {
        const gouge_column *column = &sweep->columns[i];
        if (!is_shown(sweep, s, i))
            continue;
        gouge_figure_panel(f, (gouge_axes){.x = label,
                                           .y = column->label,
                                           .log_x = v && v->logarithmic,
                                           .log_y = strstr(column->name, "permeability") != NULL});
        if (sampled)
            draw_intervals(f, s, i);
        draw(f, s, i);
        mark(f, s, i, false);
        mark(f, s, i, true);
    }
}

void gouge_sweep_plot(gouge_figures *f, const gouge_sweep *sweep, const gouge_result *result) {
    sample *s = calloc(1, sizeof *s);
    if (!s) {
        f->failed = true;
        return;
    }
    const size_t runs = sweep->plan.runs, shown = runs < MOST_POINTS ? runs : MOST_POINTS;
    for (size_t i = 0; i < shown; i++) {
        /* One run from each stretch, at a place that does not beat against a grid. */
        const size_t first = i * runs / shown, length = (i + 1) * runs / shown - first;
        point *p = &s->points[s->count];
        p->run = first + (size_t)(fmod(0.618034 * (double)i, 1) * (double)length);
        if (!sweep->store.read(sweep->store.context, p->run, &p->row))
            continue;
        p->warned = *p->row.message;
        s->count++;
    }
    gouge_sweep_plot_failure(f, sweep, gouge_result_table(result, "curves"));
    int figures = 0;
    for (int i = 0; s->count && i < sweep->plan.count && figures < MOST_FIGURES; i++) {
        if (sweep->plan.varied[i].key->kind < GOUGE_CHOICE && sweep->plan.varied[i].count > 1) {
            plot(f, sweep, i, s);
            figures++;
        }
    }
    if (s->count && !figures)
        plot(f, sweep, -1, s);
    if (gouge_result_table(result, "curves"))
        plot_curves(f, sweep, gouge_result_table(result, "curves"));
    free(s);
}
