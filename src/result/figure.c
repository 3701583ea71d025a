#include "result/figure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LONE_SCALE 1.45 /* a lone panel is this much larger */

/* A copy that lasts as long as the figures. NULL stays NULL. */
static void *keep(gouge_figures *f, const void *bytes, size_t length) {
    if (!bytes || f->failed)
        return NULL;
    void *copy = malloc(length + 1);
    GOUGE_APPEND(f->owned, copy);
    f->failed = !copy || f->owned.failed;
    if (!f->failed)
        return memcpy(copy, bytes, length);
    if (f->owned.failed)
        free(copy);
    return NULL;
}

static const char *keep_text(gouge_figures *f, const char *text) {
    return text ? keep(f, text, strlen(text) + 1) : NULL;
}

static void add(gouge_figures *f, gouge_figure_item item) {
    const char **const texts[] = {&item.axes.x, &item.axes.y, &item.axes.title, &item.axes.legend,
                                  &item.style.title};
    for (int i = 0; i < GOUGE_COUNT(texts); i++)
        *texts[i] = keep_text(f, *texts[i]);
    item.x = keep(f, item.x, item.count * sizeof *item.x);
    item.y = keep(f, item.y, item.count * sizeof *item.y);
    gouge_figure_item *kept = keep(f, &item, sizeof item);
    if (kept) {
        *(f->last->last ? &f->last->last->next : &f->last->first) = kept;
        f->last->last = kept;
    }
}

void gouge_figure_begin(gouge_figures *f, const char *name, const char *caption, int rows,
                        int columns) {
    const gouge_figure figure = {.name = keep_text(f, name),
                                 .caption = keep_text(f, caption),
                                 .rows = rows,
                                 .columns = columns,
                                 .scale = rows * columns == 1 ? LONE_SCALE : 1};
    gouge_figure *kept = keep(f, &figure, sizeof figure);
    if (kept) {
        *(f->last ? &f->last->next : &f->first) = kept;
        f->last = kept;
    }
}

void gouge_figure_enlarge(gouge_figures *f) {
    if (!f->failed)
        f->last->scale = LONE_SCALE;
}

void gouge_figure_panel(gouge_figures *f, gouge_axes axes) {
    add(f, (gouge_figure_item){.kind = GOUGE_PANEL, .axes = axes});
}

void gouge_figure_line(gouge_figures *f, const double *x, const double *y, size_t count,
                       gouge_style style) {
    if (x && y)
        add(f, (gouge_figure_item){
                   .kind = GOUGE_LINE, .style = style, .x = x, .y = y, .count = count});
}

void gouge_figure_columns(gouge_figures *f, const gouge_table *table, const char *x, const char *y,
                          gouge_style style) {
    gouge_figure_line(f, gouge_table_column(table, x), gouge_table_column(table, y),
                      table ? table->rows : 0, style);
}

void gouge_figure_curve(gouge_figures *f, const gouge_table *table, const char *x, const char *y,
                        const char *title) {
    gouge_axes axes = gouge_axes_of(table, x, y);
    axes.title = title;
    axes.log_y = gouge_string_starts(y, "permeability_");
    gouge_figure_panel(f, axes);
    gouge_figure_columns(f, table, x, y, (gouge_style){0});
}

void gouge_figure_image(gouge_figures *f, gouge_axes axes, const char *label, const double *values,
                        int rows, int columns, gouge_span x, gouge_span y, gouge_span colours) {
    add(f, (gouge_figure_item){.kind = GOUGE_IMAGE,
                               .axes = axes,
                               .style.title = label,
                               .y = values,
                               .count = (size_t)rows * columns,
                               .rows = rows,
                               .columns = columns,
                               .across = x,
                               .up = y,
                               .colours = colours});
}

/* Whether the lines that follow a panel have any number but zero. `end` receives the last. */
static bool shows_something(gouge_figure_item *panel, gouge_figure_item **end) {
    bool shows = panel->kind == GOUGE_IMAGE;
    for (*end = panel; (*end)->next && (*end)->next->kind == GOUGE_LINE;) {
        *end = (*end)->next;
        for (size_t i = 0; i < (*end)->count; i++)
            shows |= fabs((*end)->y[i]) > 1e-12 || (panel->axes.log_y && (*end)->y[i] > 0);
    }
    return shows;
}

static int prune(gouge_figure *figure) {
    int panels = 0, dropped = 0;
    gouge_figure_item *end;
    for (gouge_figure_item **at = &figure->first; *at;) {
        const bool shows = shows_something(*at, &end), inset = (*at)->axes.inset;
        panels += shows && !inset;
        dropped += !shows && !inset;
        if (shows)
            at = &end->next;
        else
            *at = end->next;
    }
    if (dropped && panels) {
        figure->columns = panels < figure->columns ? panels : figure->columns;
        figure->rows = (panels + figure->columns - 1) / figure->columns;
    }
    return panels;
}

void gouge_figures_prune(gouge_figures *f) {
    f->last = NULL;
    for (gouge_figure **at = &f->first; *at && !f->failed;) {
        if (prune(*at)) {
            f->last = *at;
            at = &(*at)->next;
        } else
            *at = (*at)->next;
    }
}

void gouge_figures_free(gouge_figures *f) {
    for (int i = 0; i < f->owned.count; i++)
        free(f->owned.items[i]);
    free(f->owned.items);
    gouge_text_free(&f->viewer);
    *f = (gouge_figures){0};
}

gouge_axes gouge_axes_of(const gouge_table *table, const char *x, const char *y) {
    const int across = gouge_table_find(table, x), up = gouge_table_find(table, y);
    return (gouge_axes){.x = across < 0 ? x : table->columns[across].label,
                        .y = up < 0 ? y : table->columns[up].label};
}

void gouge_figure_escape(const char *plain, char *escaped, size_t size) {
    gouge_text text = {0};
    for (; *plain; plain++)
        gouge_text_format(&text, "%s%c", strchr("_^@&~{}\\", *plain) ? "\\" : "", *plain);
    gouge_format(escaped, size, "%s", gouge_text_string(&text));
    gouge_text_free(&text);
}
