/* From brittle to ductile: the figure of a sweep over the confinement alone. */
#include "analysis/mode.h"
#include "analysis/sweep/sweep.h"
#include "base/search.h"

#include <stdlib.h>

enum { MOST_RUNS = 200 };
/* A test has a peak and a residual strength if q ends lower than its greatest by this share. */
#define FALL 0.01

enum {
    CONFINEMENT,
    RUN,
    MODE,
    YIELD_P,
    YIELD_Q,
    PEAK_P,
    PEAK_Q,
    END_P,
    END_Q,
    ANGLE,
    WIDTH,
    PERMEABILITY,
    PARTS
};
/* The swept column of each, for a point or a specimen. */
static const char *const names[PARTS] = {[MODE] = "mode.number",
                                         "first_yield.p_MPa",
                                         "first_yield.q_MPa",
                                         "peak.p_MPa",
                                         "peak.q_MPa",
                                         "final.p_MPa",
                                         "final.q_MPa",
                                         "first_band.band_angle_deg|final.band_angle_deg",
                                         "first_band.band_width_mm|final.band_width_mm",
                                         "final.permeability_ratio|permeability.along"};
static const int colours[GOUGE_MODES] = {6, 1, 0, 2, 3};

typedef struct {
    double runs[MOST_RUNS][PARTS];
    size_t count;
} series;

static void read_runs(const gouge_sweep *sweep, series *s) {
    for (size_t run = 0; run < sweep->plan.runs; run++) {
        gouge_sweep_row row;
        double *own = s->runs[s->count];
        if (!sweep->store.read(sweep->store.context, run, &row))
            continue;
        own[CONFINEMENT] = gouge_plan_number(&sweep->plan, 0, run);
        own[RUN] = (double)run + 1;
        for (int part = MODE; part < PARTS; part++) {
            own[part] = NAN;
            for (int i = 0; i < sweep->column_count; i++)
                if (gouge_choice_find(names[part], sweep->columns[i].name) >= 0)
                    own[part] = row.values[i];
        }
        if (!(own[END_Q] < (1 - FALL) * own[PEAK_Q]))
            own[PEAK_Q] = own[END_Q] = NAN;
        s->count += row.done && own[MODE] >= 0 && own[MODE] < GOUGE_MODES &&
                    !isnan(own[CONFINEMENT] + own[YIELD_Q]);
    }
    qsort(s->runs, s->count, sizeof *s->runs, gouge_compare_numbers);
}

/* Of the runs that fail in one mode, or of all if that is negative. */
static void draw(gouge_figures *f, const series *s, int across, int up, int mode,
                 gouge_style style) {
    double x[MOST_RUNS], y[MOST_RUNS];
    size_t count = 0;
    for (size_t i = 0; i < s->count; i++) {
        x[count] = s->runs[i][across];
        y[count] = s->runs[i][up];
        count += mode < 0 || s->runs[i][MODE] == mode;
    }
    gouge_figure_line(f, x, y, count, style);
}

static void draw_modes(gouge_figures *f, const series *s, int across, int up, gouge_stroke stroke) {
    for (int mode = 0; mode < GOUGE_MODES; mode++)
        draw(f, s, across, up, mode,
             (gouge_style){.title =
                               stroke == GOUGE_CIRCLES ? gouge_mode_name((gouge_mode)mode) : NULL,
                           .colour = colours[mode],
                           .stroke = stroke});
}

static void plot_curves(gouge_figures *f, const series *s, const gouge_table *curves, int column) {
    gouge_figure_panel(
        f, (gouge_axes){.x = curves->columns[1].label, .y = curves->columns[column].label});
    for (size_t i = 0; i < s->count; i++) {
        size_t first = 0, count = 0;
        for (size_t row = 0; row < curves->rows; row++)
            if (curves->values[0][row] == s->runs[i][RUN])
                first = count++ ? first : row;
        gouge_figure_line(f, curves->values[1] + first, curves->values[column] + first, count,
                          (gouge_style){.colour = colours[(int)s->runs[i][MODE]]});
    }
}

static void plot_strengths(gouge_figures *f, const series *s) {
    static const struct {
        const char *title;
        gouge_stroke line, mark;
    } kinds[] = {{"first yield (rings)", GOUGE_DASHED, GOUGE_RINGS},
                 {"peak (dots)", GOUGE_SOLID_LINE, GOUGE_CIRCLES},
                 {"residual (squares)", GOUGE_DOTTED, GOUGE_SQUARES}};
    gouge_figure_panel(f, (gouge_axes){.x = "p (MPa)", .y = "q (MPa)", .from_zero = true});
    for (int i = 0; i < GOUGE_COUNT(kinds); i++)
        draw(
            f, s, YIELD_P + 2 * i, YIELD_Q + 2 * i, -1,
            (gouge_style){.title = kinds[i].title, .colour = GOUGE_BLACK, .stroke = kinds[i].line});
    for (int i = 0; i < GOUGE_COUNT(kinds); i++)
        draw_modes(f, s, YIELD_P + 2 * i, YIELD_Q + 2 * i, kinds[i].mark);
}

void gouge_sweep_plot_failure(gouge_figures *f, const gouge_sweep *sweep,
                              const gouge_table *curves) {
    static const char *const labels[] = {"Band normal from the axis (°)", "Band width (mm)",
                                         "Permeability k/k_{0}"};
    if (sweep->plan.count != 1 || strcmp(sweep->plan.varied->key->name, "initial.p0") != 0 ||
        sweep->plan.runs > MOST_RUNS)
        return;
    series s = {.count = 0};
    read_runs(sweep, &s);
    if (s.count < 2)
        return;
    gouge_figure_begin(
        f, "failure",
        "Failure against confinement, coloured by its mode. The residual strength is "
        "that at the end of a test whose q has fallen. A specimen's permeability is "
        "along its axis, and the mesh sets the width of a compaction band.",
        2, curves ? 3 : 2);
    if (curves) {
        plot_curves(f, &s, curves, 2);
        const int volume = gouge_table_find(curves, "eps_v");
        plot_curves(f, &s, curves, volume < 0 ? gouge_table_find(curves, "B") : volume);
    }
    plot_strengths(f, &s);
    for (int part = ANGLE; part < PARTS; part++) {
        gouge_figure_panel(f, (gouge_axes){.x = "Confinement p_{0} (MPa)",
                                           .y = labels[part - ANGLE],
                                           .x_max = 1.04 * s.runs[s.count - 1][CONFINEMENT],
                                           .log_y = part == PERMEABILITY,
                                           .from_zero = part != PERMEABILITY});
        draw(f, &s, CONFINEMENT, part, -1,
             (gouge_style){.colour = GOUGE_BLACK, .stroke = GOUGE_DOTTED});
        draw_modes(f, &s, CONFINEMENT, part, GOUGE_CIRCLES);
    }
}
