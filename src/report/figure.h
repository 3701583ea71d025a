/* Figures as gnuplot scripts with their data: begin, then panels with their lines, then end. */
#ifndef GOUGE_REPORT_FIGURE_H
#define GOUGE_REPORT_FIGURE_H

#include "base/table.h"
#include "store/folder.h"

/* Labels are gnuplot's enhanced text. Limits that are zero follow the data. */
typedef struct {
    const char *x, *y;
    const char *title; /* plain text, which may be a user's */
    const char
        *legend;       /* where in the panel, as "top left"; NULL for the legend above the figure */
    const char *empty; /* shown if there is nothing to draw */
    bool log_x, log_y;
    bool from_zero; /* the y axis */
    bool equal;     /* scales */
    bool inset;     /* within the panel before */
    double x_min, x_max, y_min, y_max;
} gouge_axes;

typedef enum {
    GOUGE_SOLID_LINE,
    GOUGE_DASHED,

    GOUGE_CIRCLES,
    GOUGE_RINGS,
    GOUGE_SQUARES,
    GOUGE_CROSSES,
    GOUGE_JOINED
} gouge_stroke;

enum { GOUGE_COLOURS = 8, GOUGE_BLACK = GOUGE_COLOURS - 1 };

typedef struct {
    const char *title; /* enhanced text; lines with equal titles share a legend entry */
    int colour;        /* of a palette that is safe for colour-blind readers */
    double shade;      /* if above zero, instead: a place in (0, 1] on the scale of the maps */
    gouge_stroke stroke;
} gouge_style;

typedef struct {
    double low, high;
} gouge_span;

/* Starts as {.folder = ...}. The first error is kept in `status`. */
typedef struct {
    gouge_folder *folder;
    gouge_status status;
    gouge_error error;
    gouge_text names, captions; /* one line for each figure */
    bool drawn;
    /* The figure in hand: */
    char name[64];
    int rows, columns, panels, blocks, entries;
    double scale; /* of the panels; may be changed before the first one */
    size_t longest_entry;
    bool maps, open;
    gouge_text script, data, plot, legend;
    gouge_axes axes;
    gouge_span x, y;
} gouge_figures;

void gouge_figure_begin(gouge_figures *f, const char *name, const char *caption, int rows,
                        int columns);
/* The strings of `axes` must last until the next panel or the end. */
void gouge_figure_panel(gouge_figures *f, gouge_axes axes);
/* NaN breaks the line. */
void gouge_figure_line(gouge_figures *f, const double *x, const double *y, size_t count,
                       gouge_style style);
void gouge_figure_columns(gouge_figures *f, const gouge_table *table, const char *x, const char *y,
                          gouge_style style);
/* A whole panel: values[row * columns + column] as colour, on an even grid over the spans. */
void gouge_figure_image(gouge_figures *f, gouge_axes axes, const char *label, const double *values,
                        int rows, int columns, gouge_span x, gouge_span y, gouge_span colours);
void gouge_figure_end(gouge_figures *f);
void gouge_figures_free(gouge_figures *f);

/* Axes labelled by two columns of a table. */
gouge_axes gouge_axes_of(const gouge_table *table, const char *x, const char *y);
/* Makes a user's text stand for itself in a label. */
void gouge_figure_escape(const char *plain, char *escaped, size_t size);

/* gnuplot.c: draws the figures, `jobs` at a time. What fails is told in `notes`. */
gouge_status gouge_figures_draw(gouge_figures *f, int jobs, gouge_text *notes, gouge_error *error);

#endif
