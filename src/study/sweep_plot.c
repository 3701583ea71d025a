/* A figure of the headline results against each varied key. */
#include "study/sweep.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_POINTS = 1000, MOST_FIGURES = 8, MOST_LINES = GOUGE_COLOURS, LABEL_SIZE = 160 };

typedef struct {
    size_t run;
    double x, values[GOUGE_MOST_SWEPT];
    int line;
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
    char value[GOUGE_VALUE_SIZE], plain[LABEL_SIZE / 2] = "";
    for (int i = 0; i < plan->count; i++) {
        const char *name = strrchr(plan->varied[i].name, '.');
        const size_t used = strlen(plain);
        if (i != across && gouge_plan_value(plan, i, run, value))
            gouge_format(plain + used, sizeof plain - used, "%s%s = %s", used ? ", " : "",
                         name ? name + 1 : plan->varied[i].name, value);
    }
    gouge_figure_escape(plain, label, LABEL_SIZE);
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
            y[count] = p->values[column];
            count += !s->lines || p->line == line;
        }
        gouge_figure_line(f, x, y, count,
                          (gouge_style){.title = s->lines > 1 ? s->labels[line] : NULL,
                                        .colour = line,
                                        .stroke = s->lines ? GOUGE_JOINED : GOUGE_CIRCLES});
    }
}

static void plot(gouge_figures *f, const gouge_sweep *sweep, int across, sample *s) {
    const gouge_varied *v = across < 0 ? NULL : &sweep->plan.varied[across];
    const char *unit = v ? gouge_kind_unit(v->key->kind) : "", *key = v ? v->name : "run";
    char name[64], label[LABEL_SIZE], plain[LABEL_SIZE], caption[256];
    gouge_format(name, sizeof name, "sweep_%s", key);
    gouge_format(plain, sizeof plain, *unit ? "%s (%s)" : "%s", key,
                 strcmp(unit, "rad") == 0 ? "°" : unit);
    gouge_figure_escape(plain, label, sizeof label);
    gouge_format(caption, sizeof caption, "Results against %s, from %zu of the %zu runs.", key,
                 s->count, sweep->plan.runs);
    arrange(&sweep->plan, across, s);
    gouge_figure_begin(f, name, caption, 2, 2);
    for (int i = 0; i < sweep->command->count; i++) {
        const gouge_column *column = &sweep->command->columns[i];
        if (!column->label)
            continue;
        gouge_figure_panel(f, (gouge_axes){.x = label,
                                           .y = column->label,
                                           .log_x = v && v->logarithmic,
                                           .log_y = strstr(column->name, "permeability") != NULL});
        draw(f, s, i);
    }
    gouge_figure_end(f);
}

void gouge_sweep_plot(gouge_figures *f, gouge_sweep *sweep) {
    sample *s = calloc(1, sizeof *s);
    if (!s) {
        f->status = GOUGE_NO_MEMORY(&f->error);
        return;
    }
    const size_t runs = sweep->plan.runs, shown = runs < MOST_POINTS ? runs : MOST_POINTS;
    for (size_t i = 0; i < shown; i++) {
        /* One run from each stretch, at a place that does not beat against a grid. */
        const size_t first = i * runs / shown, length = (i + 1) * runs / shown - first;
        point *p = &s->points[s->count];
        p->run = first + (size_t)(fmod(0.618034 * (double)i, 1) * (double)length);
        s->count += gouge_sweep_values(sweep, p->run, p->values);
    }
    int figures = 0;
    for (int i = 0; s->count && i < sweep->plan.count && figures < MOST_FIGURES; i++) {
        if (sweep->plan.varied[i].key->kind < GOUGE_CHOICE && sweep->plan.varied[i].count > 1) {
            plot(f, sweep, i, s);
            figures++;
        }
    }
    if (s->count && !figures)
        plot(f, sweep, -1, s);
    free(s);
}
