#include "report/figure.h"

#include <math.h>
#include <string.h>

/* The cell of one panel and its margins, in inches. */
#define WIDTH 3.4
#define HEIGHT 2.45
#define SINGLE 1.45 /* a lone panel is this much larger */
#define LEFT 0.72
#define RIGHT 0.2
#define COLOUR_BAR 0.84
#define BOTTOM 0.48
#define TOP 0.28
#define LEGEND_ROW 0.19

/* Okabe and Ito's colours, and points along viridis. */
static const unsigned palette[GOUGE_COLOURS] = {0x0072B2, 0xD55E00, 0x009E73, 0xE69F00,
                                                0xCC79A7, 0x56B4E9, 0x999999, 0x000000};
static const unsigned viridis[] = {0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C,
                                   0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725};

static unsigned colour_of(const gouge_style *style) {
    if (!(style->shade > 0))
        return palette[style->colour % GOUGE_COLOURS];
    /* The palest yellow is left out, as it is lost on white. */
    const double place = fmin(1, style->shade) * 6.99, share = place - floor(place);
    unsigned colour = 0;
    for (int shift = 0; shift < 24; shift += 8)
        colour |= (unsigned)((1 - share) * (viridis[(int)place] >> shift & 255) +
                             share * (viridis[(int)place + 1] >> shift & 255))
                  << shift;
    return colour;
}

void gouge_figure_escape(const char *plain, char *escaped, size_t size) {
    gouge_text text = {0};
    for (; *plain; plain++)
        gouge_text_format(&text, "%s%c", strchr("_^@&~{}\\", *plain) ? "\\" : "", *plain);
    gouge_format(escaped, size, "%s", gouge_text_string(&text));
    gouge_text_free(&text);
}

/* Within single quotes gnuplot substitutes nothing. */
static void quote(gouge_text *script, const char *text) {
    gouge_text_add(script, "'");
    for (; text && *text; text++) {
        if (*text == '\'' || *text == '`')
            gouge_text_add(script, "’");
        else
            gouge_text_append(script, (unsigned char)*text < ' ' ? " " : text, 1);
    }
    gouge_text_add(script, "'");
}

gouge_axes gouge_axes_of(const gouge_table *table, const char *x, const char *y) {
    const int across = gouge_table_find(table, x), up = gouge_table_find(table, y);
    return (gouge_axes){.x = across < 0 ? x : table->columns[across].label,
                        .y = up < 0 ? y : table->columns[up].label};
}

void gouge_figure_begin(gouge_figures *f, const char *name, const char *caption, int rows,
                        int columns) {
    gouge_format(f->name, sizeof f->name, "%s", name);
    gouge_text_format(&f->names, "%s\n", name);
    gouge_text_format(&f->captions, "%s\n", caption);
    f->scale = rows * columns == 1 ? SINGLE : 1;
    f->rows = rows;
    f->columns = columns;
    f->panels = f->blocks = f->entries = 0;
    f->longest_entry = 0;
    f->maps = f->open = false;
    gouge_text_clear(&f->script);
    gouge_text_clear(&f->data);
    gouge_text_clear(&f->legend);
}

/* Sets an axis with about `ticks` round ticks. A limit that is `exact` is not rounded outward. */
static void set_axis(gouge_text *script, const char *axis, gouge_span span, bool logarithmic,
                     const bool exact[2], double ticks) {
    if (!(span.high >= span.low))
        span = (gouge_span){logarithmic ? 0.1 : 0, 1};
    const double size = fmax(fabs(span.low), fabs(span.high));
    if (span.high - span.low <= 1e-6 * size + 1e-12)
        span = size < 1e-12 ? (gouge_span){-0.01, 0.01}
                            : (gouge_span){span.low - 0.01 * size, span.high + 0.01 * size};
    if (logarithmic) {
        const double decades = log10(span.high / span.low),
                     pad = pow(10, fmax(0.04 * decades, 0.5 * (1.1 - decades)));
        gouge_text_format(script,
                          "set logscale %s; set %srange [%.6g:%.6g]; set %stics %g; set m%stics "
                          "default; set format %s '10^{%%T}'\n",
                          axis, axis, span.low / pad, span.high * pad, axis,
                          pow(10, ceil(decades / 7 + 1e-9)), axis, axis);
        if (decades < 2) {
            gouge_text_format(script, "set format %s '%%h'; set %stics (", axis, axis);
            for (int i = 0; i < 12; i++)
                gouge_text_format(script, "%g%s",
                                  (double[]){1, 2, 5}[i % 3] *
                                      pow(10, floor(log10(span.low / pad) + floor(i / 3.0))),
                                  i < 11 ? ", " : ")\n");
        }
        return;
    }
    const double rough = (span.high - span.low) / ticks, power = pow(10, floor(log10(rough))),
                 ratio = rough / power;
    const double step =
        power * (ratio > 5.001 ? 10 : (ratio > 2.501 ? 5 : (ratio > 1.251 ? 2 : 1)));
    const double pad = 0.04 * (span.high - span.low);
    gouge_text_format(script,
                      "unset logscale %s; set %srange [%.9g:%.9g]; set %stics %g; unset m%stics; "
                      "set format %s '%s'\n",
                      axis, axis, span.low - (exact[0] ? 0 : pad), span.high + (exact[1] ? 0 : pad),
                      axis, step, axis, axis,
                      step < 2e4 ? "%.8h" : (size < 1e6 ? "%.0s%c" : "%.1s%c"));
}

static void place_panel(gouge_figures *f) {
    const gouge_axes *a = &f->axes;
    gouge_text *s = &f->script;
    const int index = f->panels - 1, row = f->rows - 1 - index / f->columns,
              column = index % f->columns;
    const double scale = f->scale;
    gouge_span x = {column * WIDTH * scale + LEFT,
                    (column + 1) * WIDTH * scale - (f->maps ? COLOUR_BAR : RIGHT)};
    gouge_span y = {row * HEIGHT * scale + BOTTOM, (row + 1) * HEIGHT * scale - TOP};
    if (a->equal)
        x = (gouge_span){0.5 * (x.low + x.high - y.high + y.low),
                         0.5 * (x.low + x.high + y.high - y.low)};
    if (a->inset) {
        x = (gouge_span){x.high - 0.27 * (x.high - x.low), x.high - 0.025 * (x.high - x.low)};
        y = (gouge_span){y.low + 0.14 * (y.high - y.low), y.low + 0.58 * (y.high - y.low)};
    }
    gouge_text_format(
        s, "\nset margins at screen %.4g/W, at screen %.4g/W, at screen %.4g/H, at screen %.4g/H\n",
        x.low, x.high, y.low, y.high);
    gouge_text_format(s, "unset label; set tics font ',%d'; set xlabel ", a->inset ? 8 : 12);
    quote(s, a->x);
    gouge_text_add(s, " offset 0,0.4; unset ylabel\n");
    if (a->inset)
        return;
    gouge_text_add(s, "set label ");
    quote(s, a->y);
    gouge_text_format(s, " at screen %.4g/W, graph 0.5 center rotate by 90\nset label ",
                      x.low - LEFT + 0.14);
    char title[256], letter[8] = "";
    if (f->rows * f->columns > 1)
        gouge_format(letter, sizeof letter, "(%c) ", 'a' + index % 26);
    gouge_format(title, sizeof title, "%s%s", letter, a->title ? a->title : "");
    quote(s, title);
    gouge_text_add(s, " at graph 0, 1 offset 0, 0.7 noenhanced\n");
}

static gouge_span limited(gouge_span span, double low, double high) {
    return (gouge_span){low != 0 ? low : span.low, high != 0 ? fmin(high, span.high) : span.high};
}

static void close_panel(gouge_figures *f) {
    if (!f->open)
        return;
    const gouge_axes *a = &f->axes;
    gouge_span x = limited(f->x, a->x_min, a->x_max), y = limited(f->y, a->y_min, a->y_max);
    f->open = false;
    x.high = a->x_max != 0 ? a->x_max : x.high;
    y.low = a->from_zero ? fmin(0, y.low) : y.low;
    if (a->equal) {
        const double reach = fmax(fmax(-x.low, x.high), fmax(-y.low, y.high));
        x = y = (gouge_span){-reach, reach};
    }
    const bool marks = strstr(gouge_text_string(&f->plot), "points") != NULL;
    const bool tight = !a->equal && (!marks || x.low == 0);
    place_panel(f);
    set_axis(&f->script, "x", x, a->log_x,
             (bool[]){tight && (!marks || a->from_zero),
                      a->x_max != 0 ||
                          (tight && !marks && !gouge_string_starts(a->x ? a->x : "", "p "))},
             a->inset ? 3 : 5);
    set_axis(
        &f->script, "y", y, a->log_y,
        (bool[]){(a->from_zero && y.low == 0) || a->y_min != 0, y.high == a->y_max && y.high != 0},
        a->inset ? 3 : 6);
    if (a->legend)
        gouge_text_format(&f->script, "set key inside %s reverse Left samplen 2 font ',10'\n",
                          a->legend);
    else
        gouge_text_add(&f->script, "unset key\n");
    if (!f->plot.length) {
        gouge_text_add(&f->script, "set label ");
        quote(&f->script, a->empty ? a->empty : "no values");
        gouge_text_add(&f->script, " at graph 0.5, 0.5 center; set format y ''\n");
    }
    gouge_text_format(&f->script, "plot %s\n", f->plot.length ? f->plot.data : "NaN notitle");
}

void gouge_figure_panel(gouge_figures *f, gouge_axes axes) {
    close_panel(f);
    f->axes = axes;
    f->panels += !axes.inset;
    f->open = true;
    f->x = f->y = (gouge_span){INFINITY, -INFINITY};
    gouge_text_clear(&f->plot);
}

static void add_style(gouge_text *text, const gouge_style *style, size_t count) {
    static const char *const strokes[] = {
        "lines lw 2",         "lines lw 2 dt (14,7)", "points pt 7",          "points pt 6 lw 1.3",
        "points pt 4 lw 1.3", "points pt 2 lw 1.5",   "linespoints lw 2 pt 7"};
    gouge_text_format(text, "with %s lc rgb '#%06x'", strokes[style->stroke], colour_of(style));
    if (style->stroke >= GOUGE_CIRCLES)
        gouge_text_format(
            text, " ps %g*P",
            (count > 150 ? 0.3 : (count > 30 ? 0.5 : 0.75)) *
                (style->stroke == GOUGE_SQUARES || style->stroke == GOUGE_CROSSES ? 1.3 : 1));
    gouge_text_add(text, " title ");
    quote(text, style->title);
}

static void add_to_legend(gouge_figures *f, const gouge_style *style) {
    gouge_text title = {0};
    quote(&title, style->title);
    if (!strstr(gouge_text_string(&f->legend), gouge_text_string(&title))) {
        gouge_text_add(&f->legend, f->entries++ ? ", \\\n  NaN " : "NaN ");
        add_style(&f->legend, style, 0);
        size_t letters = 0;
        for (const char *at = style->title; *at; at++)
            letters += (*at & 0xC0) != 0x80 && !strchr("_^{}@\\", *at);
        f->longest_entry = letters > f->longest_entry ? letters : f->longest_entry;
    }
    gouge_text_free(&title);
}

void gouge_figure_line(gouge_figures *f, const double *x, const double *y, size_t count,
                       gouge_style style) {
    const gouge_axes *a = &f->axes;
    size_t drawn = 0;
    bool broken = false;
    for (size_t i = 0; x && y && i < count; i++) {
        const bool outside =
            (a->x_max != 0 && x[i] > a->x_max * (1 + 1e-9)) || (a->x_min != 0 && x[i] < a->x_min);
        if (!isfinite(x[i] + y[i]) || (a->log_x && x[i] <= 0) || (a->log_y && y[i] <= 0) ||
            outside) {
            broken = drawn > 0;
            continue;
        }
        if (!drawn++) {
            gouge_text_format(&f->data, "%s# block %d: ", f->blocks ? "\n\n" : "", f->blocks);
            const char *const labels[] = {a->x, a->y, style.title};
            for (int k = 0; k < GOUGE_COUNT(labels); k++) {
                quote(&f->data, labels[k]);
                gouge_text_add(&f->data, k < 2 ? " " : "\n");
            }
        }
        gouge_text_format(&f->data, "%s%.7g %.7g\n", broken ? "\n" : "", x[i], y[i]);
        broken = false;
        f->x = (gouge_span){fmin(f->x.low, x[i]), fmax(f->x.high, x[i])};
        f->y = (gouge_span){fmin(f->y.low, y[i]), fmax(f->y.high, y[i])};
    }
    if (!drawn)
        return;
    gouge_text_format(&f->plot, "%sdata index %d ", f->plot.length ? ", \\\n  " : "", f->blocks++);
    add_style(&f->plot, &style, drawn);
    if (style.title && !a->legend)
        add_to_legend(f, &style);
}

void gouge_figure_columns(gouge_figures *f, const gouge_table *table, const char *x, const char *y,
                          gouge_style style) {
    gouge_figure_line(f, gouge_table_column(table, x), gouge_table_column(table, y),
                      table ? table->rows : 0, style);
}

void gouge_figure_image(gouge_figures *f, gouge_axes axes, const char *label, const double *values,
                        int rows, int columns, gouge_span x, gouge_span y, gouge_span colours) {
    const bool exact[] = {true, true};
    const double dx = (x.high - x.low) / columns, dy = (y.high - y.low) / rows;
    gouge_figure_panel(f, axes);
    f->maps = true;
    f->open = false;
    place_panel(f);
    set_axis(&f->script, "x", x, false, exact, 4);
    set_axis(&f->script, "y", y, false, exact, 6);
    set_axis(&f->script, "cb", colours, false, exact, 5);
    gouge_text_add(&f->script, "set label ");
    quote(&f->script, label);
    gouge_text_format(&f->script,
                      " at graph 1.33, 0.5 center rotate by 90\nunset key\nplot data index %d "
                      "nonuniform matrix with image\n",
                      f->blocks);
    gouge_text_format(&f->data,
                      "%s# block %d: %s; the first row holds %s, and the first column %s\n%d",
                      f->blocks ? "\n\n" : "", f->blocks, label, axes.x, axes.y, columns);
    f->blocks++;
    for (int j = 0; j < columns; j++)
        gouge_text_format(&f->data, " %.7g", x.low + (j + 0.5) * dx);
    for (int i = 0; i < rows; i++) {
        gouge_text_format(&f->data, "\n%.7g", y.low + (i + 0.5) * dy);
        for (int j = 0; j < columns; j++)
            gouge_text_format(&f->data, " %.5g", values[i * columns + j]);
    }
    gouge_text_add(&f->data, "\n");
}

static void write_head(const gouge_figures *f, double width, double height, gouge_text *text) {
    gouge_text_format(text,
                      "# Redraw with: gnuplot %s.gp\nname = '%s'; data = name.'.dat'\nW = %.4g; H "
                      "= %.4g # inches\n"
                      "set encoding utf8\ndo for [kind in 'png pdf'] {\nreset\n"
                      "if (kind eq 'png') {\n  P = 1.5\n"
                      "  set terminal pngcairo size int(180*W), int(180*H) font 'DejaVu Sans,12' "
                      "fontscale 1.25 linewidth 1.25 dashlength 1.25\n"
                      "} else {\n  P = 0.8\n  set terminal pdfcairo size W in, H in font 'DejaVu "
                      "Sans,12' fontscale 0.5\n}\n"
                      "set output name.'.'.kind\nset multiplot\nset tics scale 0.6 front; set "
                      "xtics offset 0,0.15\n",
                      f->name, f->name, width, height);
    if (!f->maps)
        return;
    gouge_text_add(text, "set colorbox user origin graph 1.03, 0 size graph 0.04, 1; set cbtics "
                         "offset -0.7, 0\nset palette defined (");
    for (int i = 0; i < GOUGE_COUNT(viridis); i++)
        gouge_text_format(text, "%d '#%06x'%s", i, viridis[i],
                          i + 1 < GOUGE_COUNT(viridis) ? ", " : ")\n");
}

static void stage(gouge_figures *f, const char *ending, const gouge_text *text) {
    char name[96];
    gouge_format(name, sizeof name, "figures/%s.%s", f->name, ending);
    if (f->status == GOUGE_OK)
        f->status = gouge_folder_write(f->folder, name, text, &f->error);
}

void gouge_figure_end(gouge_figures *f) {
    close_panel(f);
    const double scale = f->scale, width = f->columns * WIDTH * scale;
    const double across = fmax(1, floor((width - 0.3) / (0.55 + 0.072 * (double)f->longest_entry)));
    const double lines = ceil(f->entries / across), panels = f->rows * HEIGHT * scale;
    gouge_text text = {0};
    write_head(f, width, panels + (lines > 0 ? lines * LEGEND_ROW + 0.08 : 0), &text);
    gouge_text_add(&text, gouge_text_string(&f->script));
    if (f->entries)
        gouge_text_format(&text,
                          "\nset margins at screen 0, at screen 1, at screen %.4g/H, at screen 1\n"
                          "unset label; unset xlabel; unset tics; unset border; unset logscale\n"
                          "set key inside center center reverse Left samplen 2.5 spacing 1.15 "
                          "width 1 font ',12' vertical maxrows %g\nplot [0:1][0:1] %s\n",
                          panels - 0.1, lines, f->legend.data);
    gouge_text_add(&text, "unset multiplot\nunset output\n}\n");
    text.failed |= f->script.failed || f->legend.failed || f->plot.failed;
    stage(f, "gp", &text);
    stage(f, "dat", &f->data);
    gouge_text_free(&text);
}

void gouge_figures_free(gouge_figures *f) {
    gouge_text *const texts[] = {&f->names, &f->captions, &f->script,
                                 &f->data,  &f->plot,     &f->legend};
    for (int i = 0; i < GOUGE_COUNT(texts); i++)
        gouge_text_free(texts[i]);
}
