/* Descriptions of figures: begin a figure, then add panels, each followed by its lines. Everything
 * is copied. */
#ifndef GOUGE_RESULT_FIGURE_H
#define GOUGE_RESULT_FIGURE_H

#include "base/array.h"
#include "base/table.h"
#include "base/text.h"

/* Labels are gnuplot's enhanced text. Limits that are zero follow the data. */
typedef struct {
    const char *x, *y;
    const char *title;  /* plain text, which may be a user's */
    const char *legend; /* where in the panel, as "top left"; NULL for above the figure */
    bool log_x, log_y;
    bool from_zero; /* the y axis */
    bool equal;     /* scales */
    bool bare;      /* an image without axes */
    bool inset;     /* within the panel before */
    double x_min, x_max, y_min, y_max;
} gouge_axes;

typedef enum {
    GOUGE_SOLID_LINE,
    GOUGE_DASHED,
    GOUGE_DOTTED,
    GOUGE_SHADED, /* the area within the line */

    GOUGE_CIRCLES,
    GOUGE_RINGS,
    GOUGE_SQUARES,
    GOUGE_CROSSES,
    GOUGE_JOINED
} gouge_stroke;

enum { GOUGE_COLOURS = 8, GOUGE_BLACK = GOUGE_COLOURS - 1 };

typedef struct {
    const char *title; /* enhanced text; lines with equal titles share a legend entry */
    gouge_stroke stroke;
    int colour;   /* of a palette that is safe for colour-blind readers */
    double shade; /* if above zero, instead: a place in (0, 1] on the scale of the maps */
} gouge_style;

typedef struct {
    double low, high;
} gouge_span;

/* One step of a description. It owns the strings and numbers that its kind uses. */
typedef struct gouge_figure_item {
    enum { GOUGE_PANEL, GOUGE_LINE, GOUGE_IMAGE } kind;
    gouge_axes axes;     /* of a panel or an image */
    gouge_style style;   /* of a line; an image has the label of its colours as the title */
    const double *x, *y; /* a line's `count` points; an image's values are in `y` */
    size_t count;
    int rows, columns; /* of an image, which covers these spans: */
    gouge_span across, up, colours;
    struct gouge_figure_item *next;
} gouge_figure_item;

typedef struct gouge_figure {
    const char *name, *caption;
    int rows, columns;
    double scale; /* of the panels */
    bool drawn;   /* its pictures exist */
    gouge_figure_item *first, *last;
    struct gouge_figure *next;
} gouge_figure;

/* Starts as {0}. After an allocation fails, `failed` stays set and nothing more is added. */
typedef struct {
    gouge_figure *first, *last;
    gouge_text viewer;         /* JSON for the report's slider, from viewer.c; or empty */
    GOUGE_ARRAY(void *) owned; /* all that was allocated */
    bool failed;
} gouge_figures;

void gouge_figure_begin(gouge_figures *f, const char *name, const char *caption, int rows,
                        int columns);
/* Makes the panels of the figure in hand as large as a lone one. */
void gouge_figure_enlarge(gouge_figures *f);
void gouge_figure_panel(gouge_figures *f, gouge_axes axes);
/* NaN breaks the line. */
void gouge_figure_line(gouge_figures *f, const double *x, const double *y, size_t count,
                       gouge_style style);
void gouge_figure_columns(gouge_figures *f, const gouge_table *table, const char *x, const char *y,
                          gouge_style style);
/* A whole panel of one column against another, with a title or NULL. A permeability is drawn on a
 * logarithmic axis. */
void gouge_figure_curve(gouge_figures *f, const gouge_table *table, const char *x, const char *y,
                        const char *title);
/* A whole panel: values[row * columns + column] as colour, on an even grid over the spans. */
void gouge_figure_image(gouge_figures *f, gouge_axes axes, const char *label, const double *values,
                        int rows, int columns, gouge_span x, gouge_span y, gouge_span colours);

/* Drops each panel that has nothing but zeros to show, and each figure that is then empty. */
void gouge_figures_prune(gouge_figures *f);

/* viewer.c: frames that a slider moves through. Begin, add the frames of each field in turn, and
 * end. A profile has no `up` axis, and `columns` values between the ends of `across`; a map has
 * `rows` of those. */
typedef struct {
    const char *clock, *across, *up; /* labels */
    gouge_span x, y;
    int rows, columns, frames;
    const double *times;
} gouge_view;
void gouge_viewer_begin(gouge_figures *f, const gouge_view *view);
void gouge_viewer_field(gouge_figures *f, const char *label, bool logarithmic);
void gouge_viewer_frame(gouge_figures *f, const double *values, size_t count);
void gouge_viewer_end(gouge_figures *f);

void gouge_figures_free(gouge_figures *f);

/* Axes labelled by two columns of a table. */
gouge_axes gouge_axes_of(const gouge_table *table, const char *x, const char *y);
/* Makes a user's text stand for itself in a label. */
void gouge_figure_escape(const char *plain, char *escaped, size_t size);

#endif
