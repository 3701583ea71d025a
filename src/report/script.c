/* From the description of a figure to a gnuplot script and its data. */
#include "report/draw.h"

#include <math.h>
#include <string.h>

/* The cell of one panel and its margins, in inches. */
#define WIDTH 3.4
#define HEIGHT 2.45
#define LEFT 0.72
#define RIGHT 0.2
#define COLOUR_BAR 0.9
#define BOTTOM 0.48
#define TOP 0.28
#define LEGEND_ROW 0.19
#define DIGIT 0.07
/* A map with equal scales has this area, within this length. */
#define MAP_AREA 4.5
#define MAP_LENGTH 3.4

/* Okabe and Ito's colours, and points along viridis. */
static const unsigned palette[GOUGE_COLOURS] = {0x0072B2, 0xD55E00, 0x009E73, 0xE69F00,
                                                0xCC79A7, 0x56B4E9, 0x999999, 0x000000};
static const unsigned viridis[] = {0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C,
                                   0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725};

typedef struct {
    const char *name;
    int rows, columns, panels, blocks, entries;
    double width, height; /* of the cell of one panel */
    size_t longest_entry; /* of the legend */
    double aspect;        /* of the map in hand: its width over its height */
    bool maps, open;
    gouge_text script, data, legend;
    /* The panel that is open: */
    gouge_text plot;
    gouge_axes axes;
    gouge_span x, y;
} drawing;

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

/* Sets an axis with about `ticks` round ticks, and returns their step if they are even. A limit
 * that is `exact` is not rounded outward. */
static double set_axis(gouge_text *script, const char *axis, gouge_span span, bool logarithmic,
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
        return NAN;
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
    return step;
}

/* Returns its right edge. */
static double place_panel(drawing *f, double label_gap) {
    const gouge_axes *a = &f->axes;
    gouge_text *s = &f->script;
    const int index = f->panels - 1, row = f->rows - 1 - index / f->columns,
              column = index % f->columns;
    gouge_span x = {column * f->width + LEFT,
                    (column + 1) * f->width - (f->maps ? COLOUR_BAR : RIGHT)};
    gouge_span y = {row * f->height + BOTTOM, (row + 1) * f->height - TOP};
    if (a->equal && f->aspect > 0)
        x.high = x.low + (y.high - y.low) * f->aspect;
    else if (a->equal)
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
        return x.high;
    gouge_text_add(s, "set label ");
    quote(s, a->y);
    gouge_text_format(s, " at screen %.4g/W, graph 0.5 center rotate by 90\nset label ",
                      x.low - fmin(LEFT - 0.14, label_gap));
    char title[256], letter[8] = "";
    if (f->rows * f->columns > 1)
        gouge_format(letter, sizeof letter, "(%c) ", 'a' + index % 26);
    gouge_format(title, sizeof title, "%s%s", letter, a->title ? a->title : "");
    quote(s, title);
    gouge_text_add(s, " at graph 0, 1 offset 0, 0.7 noenhanced\n");
    return x.high;
}

static gouge_span limited(gouge_span span, double low, double high) {
    return (gouge_span){low != 0 ? low : span.low, high != 0 ? fmin(high, span.high) : span.high};
}

static void close_panel(drawing *f) {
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
    place_panel(f, LEFT);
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
        quote(&f->script, "no values");
        gouge_text_add(&f->script, " at graph 0.5, 0.5 center; set format y ''\n");
    }
    gouge_text_format(&f->script, "plot %s\n", f->plot.length ? f->plot.data : "NaN notitle");
}

static void open_panel(drawing *f, gouge_axes axes) {
    close_panel(f);
    f->axes = axes;
    f->panels += !axes.inset;
    f->open = true;
    f->x = f->y = (gouge_span){INFINITY, -INFINITY};
    gouge_text_clear(&f->plot);
}

static void add_style(gouge_text *text, const gouge_style *style, size_t count) {
    static const char *const strokes[] = {"lines lw 2",
                                          "lines lw 2 dt (14,7)",
                                          "lines lw 1.2 dt (3,5)",
                                          "filledcurves closed fs transparent solid 0.25 noborder",
                                          "points pt 7",
                                          "points pt 6 lw 1.3",
                                          "points pt 4 lw 1.3",
                                          "points pt 2 lw 1.5",
                                          "linespoints lw 2 pt 7"};
    gouge_text_format(text, "with %s lc rgb '#%06x'", strokes[style->stroke], colour_of(style));
    if (style->stroke >= GOUGE_CIRCLES)
        gouge_text_format(
            text, " ps %g*P",
            (count > 150 ? 0.3 : (count > 30 ? 0.5 : 0.75)) *
                (style->stroke == GOUGE_SQUARES || style->stroke == GOUGE_CROSSES ? 1.3 : 1));
    gouge_text_add(text, " title ");
    quote(text, style->title);
}

static void add_to_legend(drawing *f, const gouge_style *style) {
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

static bool has_place(const gouge_axes *a, double x, double y) {
    const bool outside =
        (a->x_max != 0 && x > a->x_max * (1 + 1e-9)) || (a->x_min != 0 && x < a->x_min);
    return isfinite(x + y) && !(a->log_x && x <= 0) && !(a->log_y && y <= 0) && !outside;
}

static void add_line(drawing *f, const double *x, const double *y, size_t count,
                     gouge_style style) {
    const gouge_axes *a = &f->axes;
    size_t drawn = 0;
    bool broken = false, visible = false;
    for (size_t i = 0; i < count; i++) {
        if (!has_place(a, x[i], y[i])) {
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
        /* A lone point of a line leaves no mark. */
        visible |= (style.stroke >= GOUGE_CIRCLES || (drawn > 1 && !broken)) &&
                   (a->y_max == 0 || y[i] <= a->y_max) && (a->y_min == 0 || y[i] >= a->y_min);
        gouge_text_format(&f->data, "%s%.7g %.7g\n", broken ? "\n" : "", x[i], y[i]);
        broken = false;
        f->x = (gouge_span){fmin(f->x.low, x[i]), fmax(f->x.high, x[i])};
        f->y = (gouge_span){fmin(f->y.low, y[i]), fmax(f->y.high, y[i])};
    }
    if (!drawn)
        return;
    gouge_text_format(&f->plot, "%sdata index %d ", f->plot.length ? ", \\\n  " : "", f->blocks++);
    style.title = visible ? style.title : NULL;
    add_style(&f->plot, &style, drawn);
    if (style.title && !a->legend)
        add_to_legend(f, &style);
}

static int longest_tick(gouge_span span, double step) {
    char text[32];
    int most = 1;
    for (int i = 0; i < 8 && (ceil(span.low / step) + i) * step <= span.high; i++)
        most = (int)fmax(
            most, gouge_format(text, sizeof text, "%.8g", (ceil(span.low / step) + i) * step));
    return most;
}

static void add_image(drawing *f, const gouge_figure_item *image) {
    const gouge_axes axes = image->axes;
    const gouge_span x = image->across, y = image->up;
    const char *label = image->style.title;
    const int rows = image->rows, columns = image->columns;
    const bool exact[] = {true, true};
    const double dx = (x.high - x.low) / columns, dy = (y.high - y.low) / rows;
    open_panel(f, axes);
    f->maps = true;
    f->open = false;
    f->aspect = (x.high - x.low) / (y.high - y.low);
    set_axis(&f->script, "x", x, false, exact, 4);
    const double y_step = set_axis(&f->script, "y", y, false, exact, 6),
                 right = place_panel(f, 0.24 + DIGIT * longest_tick(y, y_step));
    /* The image would cover ticks that point inward. */
    gouge_text_add(&f->script,
                   axes.bare ? "unset xtics; unset ytics; set border 0\n"
                             : "set xtics out nomirror; set ytics out nomirror offset 0.4,0\n");
    /* A field that is zero throughout gets a scale that starts there. */
    const gouge_span colours = {
        image->colours.low,
        image->colours.low == 0 && image->colours.high == 0 ? 1 : image->colours.high};
    const double step = set_axis(&f->script, "cb", colours, false, exact, 5);
    gouge_text_format(
        &f->script,
        "set colorbox user origin screen %.4g/W, graph 0 size screen 0.09/W, graph 1\nset label ",
        right + 0.06);
    quote(&f->script, label);
    gouge_text_format(&f->script,
                      " at screen %.4g/W, graph 0.5 center rotate by 90\nunset key\nplot data "
                      "index %d nonuniform matrix with image\nset xtics in mirror; set ytics in "
                      "mirror offset 0,0\n",
                      right + fmin(COLOUR_BAR - 0.14, 0.33 + DIGIT * longest_tick(colours, step)),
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
            gouge_text_format(&f->data, " %.5g", image->y[i * columns + j]);
    }
    gouge_text_add(&f->data, "\n");
}

static void write_head(const drawing *f, double width, double height, gouge_text *text) {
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
    gouge_text_add(text, "set cbtics offset -0.7, 0\nset palette defined (");
    for (int i = 0; i < GOUGE_COUNT(viridis); i++)
        gouge_text_format(text, "%d '#%06x'%s", i, viridis[i],
                          i + 1 < GOUGE_COUNT(viridis) ? ", " : ")\n");
}

static gouge_text finish(drawing *f) {
    close_panel(f);
    const double width = f->columns * f->width;
    const double across = fmax(1, floor((width - 0.3) / (0.55 + 0.072 * (double)f->longest_entry)));
    const double lines = ceil(f->entries / across), panels = f->rows * f->height;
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
    return text;
}

/* Maps with equal scales all get one height, in cells that hold the widest. */
static void fit_maps(const gouge_figure *figure, drawing *f) {
    double aspect = 0;
    for (const gouge_figure_item *item = figure->first; item; item = item->next)
        if (item->kind == GOUGE_IMAGE && item->axes.equal)
            aspect = fmax(aspect,
                          (item->across.high - item->across.low) / (item->up.high - item->up.low));
    if (aspect == 0)
        return;
    const double height = fmin(sqrt(MAP_AREA / aspect), MAP_LENGTH / fmax(1, aspect));
    f->width = LEFT + aspect * height + COLOUR_BAR;
    f->height = BOTTOM + height + TOP;
}

void gouge_figure_script(const gouge_figure *figure, gouge_text *script, gouge_text *data) {
    drawing f = {.name = figure->name,
                 .rows = figure->rows,
                 .columns = figure->columns,
                 .width = WIDTH * figure->scale,
                 .height = HEIGHT * figure->scale};
    fit_maps(figure, &f);
    for (const gouge_figure_item *item = figure->first; item; item = item->next) {
        if (item->kind == GOUGE_PANEL)
            open_panel(&f, item->axes);
        else if (item->kind == GOUGE_LINE)
            add_line(&f, item->x, item->y, item->count, item->style);
        else
            add_image(&f, item);
    }
    *script = finish(&f);
    *data = f.data;
    gouge_text_free(&f.script);
    gouge_text_free(&f.plot);
    gouge_text_free(&f.legend);
}
