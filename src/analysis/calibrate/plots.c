/* Data as points, and the calibrated model as lines. */
#include "analysis/friction/record.h"

#include <math.h>

enum { TEST, P0, CURVE, MODEL, FIRST_QUANTITY, MOST_PANELS = 8 };
enum { LODE_ANGLE = 3 }; /* among the columns of the yield points, and of the peak points */

typedef struct {
    int across, up; /* columns */
} pairing;

/* The two columns that a row fills. Volume strain and strain are the first and the last. */
static pairing pairing_of(const gouge_table *curves, size_t row) {
    pairing found = {0, 0};
    for (int i = FIRST_QUANTITY; i < curves->count; i++)
        if (!isnan(curves->values[i][row]))
            found = (pairing){found.across ? found.across : i, i};
    return found;
}

static size_t series_length(const gouge_table *curves, size_t first) {
    size_t end = first + 1;
    while (end < curves->rows && curves->values[MODEL][end] == curves->values[MODEL][first])
        end++;
    return end - first;
}

static void plot_pairing(gouge_figures *f, const gouge_table *curves, pairing wanted) {
    gouge_figure_panel(f, (gouge_axes){.x = curves->columns[wanted.across].label,
                                       .y = curves->columns[wanted.up].label,
                                       .from_zero = true});
    for (size_t row = 0; row < curves->rows; row += series_length(curves, row)) {
        const pairing p = pairing_of(curves, row);
        const bool model = curves->values[MODEL][row] != 0;
        char title[64];
        gouge_format(title, sizeof title, "Test %g, p_{0} = %.3g MPa", curves->values[TEST][row],
                     curves->values[P0][row]);
        if (p.across == wanted.across && p.up == wanted.up)
            gouge_figure_line(f, curves->values[p.across] + row, curves->values[p.up] + row,
                              series_length(curves, row),
                              (gouge_style){.title = model ? title : NULL,
                                            .colour = (int)curves->values[TEST][row] - 1,
                                            .stroke = model ? GOUGE_SOLID_LINE : GOUGE_RINGS});
    }
}

static void plot_curves(gouge_figures *f, const gouge_table *curves, const char *caption) {
    pairing panels[MOST_PANELS];
    int count = 0;
    for (size_t row = 0; row < curves->rows && count < MOST_PANELS;
         row += series_length(curves, row)) {
        int i = 0;
        panels[count] = pairing_of(curves, row);
        while (panels[i].across != panels[count].across || panels[i].up != panels[count].up)
            i++;
        count += i == count;
    }
    gouge_figure_begin(f, curves->name, caption, (count + 1) / 2, count > 1 ? 2 : 1);
    for (int i = 0; i < count; i++)
        plot_pairing(f, curves, panels[i]);
}

static void plot_fit(gouge_figures *f, gouge_axes axes, const gouge_table *model,
                     const char *const names[3], const gouge_table *data) {
    axes.from_zero = true;
    gouge_figure_panel(f, axes);
    gouge_figure_columns(f, model, names[0], names[1], (gouge_style){.title = "Calibrated model"});
    gouge_figure_columns(f, data, names[0], names[2],
                         (gouge_style){.title = "Data", .colour = 1, .stroke = GOUGE_CIRCLES});
}

/* Two columns of a table of stresses, marked by their Lode angles. */
static void plot_by_angle(gouge_figures *f, const gouge_table *points, int across, int up) {
    static const gouge_style styles[] = {
        {.title = "Data in compression", .colour = 0, .stroke = GOUGE_CIRCLES},
        {.title = "True triaxial data", .colour = 2, .stroke = GOUGE_RINGS},
        {.title = "Data in extension", .colour = 1, .stroke = GOUGE_CIRCLES},
        {.title = "Held out", .colour = 3, .stroke = GOUGE_RINGS}};
    const double *held_out = gouge_table_column(points, "held_out");
    for (int kind = 0; kind < GOUGE_COUNT(styles); kind++) {
        gouge_table some;
        gouge_table_init(&some, "points", points->columns, 2);
        for (size_t i = 0; i < points->rows; i++) {
            const double angle = points->values[LODE_ANGLE][i];
            if ((held_out[i] != 0
                     ? 3
                     : (angle <= GOUGE_NEARLY_AXIAL) + (angle < -GOUGE_NEARLY_AXIAL)) == kind)
                gouge_table_add(&some,
                                (double[]){points->values[across][i], points->values[up][i]});
        }
        gouge_figure_columns(f, &some, "p_MPa", "q_MPa", styles[kind]);
        f->failed |= some.failed;
        gouge_table_free(&some);
    }
}

static void plot_peaks(gouge_figures *f, const gouge_result *result) {
    const gouge_table *peaks = gouge_result_table(result, "peak_points"),
                      *envelope = gouge_result_table(result, "peak_envelope");
    double reach = 0, most = 0;
    for (size_t i = 0; i < peaks->rows; i++) {
        reach = fmax(reach, 1.25 * peaks->values[0][i]);
        most = fmax(most, fmax(peaks->values[1][i], peaks->values[2][i]));
    }
    gouge_figure_begin(f, "peaks",
                       "The measured peak strengths, with the model's peak and first yield in "
                       "triaxial compression; and the model's peak at each point's own least "
                       "stress and Lode angle against the measured one.",
                       1, 2);
    gouge_figure_panel(
        f, (gouge_axes){.x = "p (MPa)", .y = "q (MPa)", .from_zero = true, .x_max = reach});
    gouge_figure_columns(f, envelope, "p_MPa", "q_MPa",
                         (gouge_style){.title = "Model's peak", .colour = GOUGE_BLACK});
    gouge_figure_columns(f, gouge_result_table(result, "surface"), "p_MPa", "q_MPa",
                         (gouge_style){.title = "Model's first yield",
                                       .colour = GOUGE_BLACK,
                                       .stroke = GOUGE_DASHED});
    plot_by_angle(f, peaks, 0, 1);
    gouge_figure_panel(f, (gouge_axes){.x = "Measured peak q (MPa)",
                                       .y = peaks->columns[2].label,
                                       .from_zero = true});
    gouge_figure_line(f, (double[]){0, most}, (double[]){0, most}, 2,
                      (gouge_style){.colour = GOUGE_BLACK, .stroke = GOUGE_DOTTED});
    plot_by_angle(f, peaks, 1, 2);
}

static void plot_polyaxial(gouge_figures *f, const gouge_table *surface,
                           const gouge_table *points) {
    gouge_axes axes = gouge_axes_of(surface, "p_MPa", "q_MPa");
    axes.from_zero = true;
    gouge_figure_begin(
        f, "yield",
        "The calibrated yield surface in triaxial compression and extension, and the "
        "yield points. Each point is fitted at its own Lode angle.",
        1, 1);
    gouge_figure_panel(f, axes);
    gouge_figure_columns(f, surface, "p_MPa", "q_MPa",
                         (gouge_style){.title = "Model in compression"});
    gouge_figure_columns(
        f, surface, "p_MPa", "q_extension_MPa",
        (gouge_style){.title = "Model in extension", .colour = 1, .stroke = GOUGE_DASHED});
    plot_by_angle(f, points, 0, 1);
}

void gouge_plot_calibration(gouge_figures *f, const gouge_result *result) {
    const gouge_table *surface = gouge_result_table(result, "surface"),
                      *curves = gouge_result_table(result, "curves"),
                      *predicted = gouge_result_table(result, "predicted");
    const gouge_table *grading = gouge_result_table(result, "grading");
    const gouge_table *points = gouge_result_table(result, "yield_points");
    bool compression = true;
    for (size_t i = 0; points && i < points->rows; i++)
        compression &= points->values[LODE_ANGLE][i] > GOUGE_NEARLY_AXIAL &&
                       gouge_table_column(points, "held_out")[i] == 0;
    if (surface && !compression) {
        plot_polyaxial(f, surface, points);
    } else if (surface) {
        gouge_figure_begin(
            f, "yield",
            "The calibrated yield surface in triaxial compression, and the yield points.", 1, 1);
        plot_fit(f, gouge_axes_of(surface, "p_MPa", "q_MPa"), surface,
                 (const char *[]){"p_MPa", "q_MPa", "q_MPa"}, points);
    }
    if (gouge_result_table(result, "peak_points"))
        plot_peaks(f, result);
    if (curves && curves->rows)
        plot_curves(
            f, curves,
            "The fitted tests as measured (rings) and as the calibrated model gives them (lines).");
    if (predicted && predicted->rows)
        plot_curves(f, predicted,
                    "The tests that were held out of the fit, as measured (rings) and as the "
                    "calibrated model predicts them (lines).");
    const gouge_table *friction = gouge_result_table(result, "friction");
    if (friction && friction->rows)
        gouge_plot_records(f, friction);
    if (grading) {
        gouge_axes axes = gouge_axes_of(grading, "size_mm", "passing");
        axes.log_x = true;
        gouge_figure_begin(f, "grading",
                           "The sieve data and the fitted grading. The model's unbroken grains all "
                           "have the largest size.",
                           1, 1);
        plot_fit(f, axes, grading, (const char *[]){"size_mm", "model_passing", "passing"},
                 grading);
    }
}
