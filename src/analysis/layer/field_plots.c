/* Panels of a layer's fields. */
#include "analysis/layer/job.h"
#include "base/search.h"

#include <math.h>
#include <stdlib.h>

enum { MAP_ROWS = 240, MAP_COLUMNS = 200, LOG_DECADES = 4, VIEW_FRAMES = 51, VIEW_POINTS = 201 };
/* A thick layer is shown out to so many times as far as it has this share of its greatest shear. */
#define ZOOM_MARGIN 3.0
#define ZOOM_SHARE 0.02

static size_t frame_size(const gouge_table *fields) {
    const double *x = gouge_table_column(fields, "x_mm");
    size_t size = 1;
    while (size < fields->rows && x[size] >= x[size - 1])
        size++;
    return size;
}

gouge_profile gouge_profile_at(const gouge_table *fields, const char *column, double load) {
    return gouge_profile_by(fields, column, "load", load);
}

gouge_profile gouge_profile_by(const gouge_table *fields, const char *column, const char *by,
                               double load) {
    if (!fields || !fields->rows)
        return (gouge_profile){0};
    const double *loads = gouge_table_column(fields, by);
    const size_t size = frame_size(fields);
    size_t best = 0;
    for (size_t row = size; row + size <= fields->rows; row += size)
        best = fabs(loads[row] - load) < fabs(loads[best] - load) ? row : best;
    return (gouge_profile){gouge_table_column(fields, "x_mm") + best,
                           gouge_table_column(fields, column) + best, size, loads[best]};
}

/* At the middles of `count` equal parts of a span. */
static void resample(gouge_profile profile, gouge_span x, int count, double *values) {
    size_t k = 0;
    for (int i = 0; i < count; i++) {
        const double height = x.low + (x.high - x.low) * (i + 0.5) / count;
        while (k + 2 < profile.count && profile.x[k + 1] < height)
            k++;
        const double share =
            fmax(0, fmin(1, (height - profile.x[k]) / (profile.x[k + 1] - profile.x[k])));
        values[i] = profile.values[k] + share * (profile.values[k + 1] - profile.values[k]);
    }
}

static void draw_map(gouge_figures *f, const gouge_table *fields, const char *column,
                     const char *title, const char *by, gouge_span x, bool log) {
    enum { COUNT = MAP_ROWS * MAP_COLUMNS };
    double *values = malloc(sizeof *values * 2 * COUNT);
    if (!values) {
        f->failed = true;
        return;
    }
    const double end = gouge_table_column(fields, by)[fields->rows - 1];
    for (int j = 0; j < MAP_COLUMNS; j++) {
        const gouge_profile profile =
            gouge_profile_by(fields, column, by, end * (j + 0.501) / MAP_COLUMNS);
        double line[MAP_ROWS];
        resample(profile, x, MAP_ROWS, line);
        for (int i = 0; i < MAP_ROWS; i++)
            values[i * MAP_COLUMNS + j] = values[COUNT + i * MAP_COLUMNS + j] =
                log ? log10(fabs(line[i]) + 1e-30) : line[i];
    }
    /* A brief spike, as at a wall, does not set the scale. */
    double *sorted = values + COUNT;
    qsort(sorted, COUNT, sizeof *sorted, gouge_compare_numbers);
    gouge_span colours = {sorted[COUNT / 2000], sorted[COUNT - 1 - COUNT / 2000]};
    colours.low = log ? fmax(colours.low, colours.high - LOG_DECADES) : colours.low;
    gouge_axes axes = gouge_axes_of(fields, by, "x_mm");
    axes.title = title;
    char label[128];
    gouge_format(label, sizeof label, "%s%s", log ? "log_{10} " : "",
                 gouge_axes_of(fields, by, column).y);
    gouge_figure_image(f, axes, label, values, MAP_ROWS, MAP_COLUMNS, (gouge_span){0, end}, x,
                       colours);
    free(values);
}

gouge_span gouge_band_zoom(const gouge_table *fields) {
    const gouge_profile last = gouge_profile_at(
        fields, "gamma21_plastic", gouge_table_column(fields, "load")[fields->rows - 1]);
    const gouge_span whole = {last.x[0], last.x[last.count - 1]};
    double most = 0, reach = 0;
    for (size_t i = 0; i < last.count; i++)
        most = fmax(most, fabs(last.values[i]));
    for (size_t i = 0; i < last.count; i++)
        reach = fabs(last.values[i]) > ZOOM_SHARE * most ? fmax(reach, fabs(last.x[i])) : reach;
    return reach > 0 && 2 * ZOOM_MARGIN * reach < whole.high
               ? (gouge_span){-ZOOM_MARGIN * reach, ZOOM_MARGIN * reach}
               : whole;
}

void gouge_plot_map(gouge_figures *f, const gouge_table *fields, const char *column,
                    const char *title) {
    draw_map(f, fields, column, title, "load", gouge_band_zoom(fields), false);
}

void gouge_view_layer(gouge_figures *f, const gouge_table *fields, const char *by, gouge_span x) {
    static const char *const columns[] = {"pore_pressure_rise_MPa", "temperature_rise_K", "B",
                                          "permeability_ratio",     "gamma21_plastic",    "phi"};
    double times[VIEW_FRAMES], values[VIEW_POINTS];
    const size_t size = frame_size(fields), frames = fields->rows / size;
    const int count = frames < VIEW_FRAMES ? (int)frames : VIEW_FRAMES;
    size_t rows[VIEW_FRAMES];
    for (int i = 0; i < count; i++) {
        rows[i] = i ? size * ((frames - 1) * (size_t)i / (size_t)(count - 1)) : 0;
        times[i] = gouge_table_column(fields, by)[rows[i]];
    }
    gouge_viewer_begin(f, &(gouge_view){gouge_axes_of(fields, by, "B").x,
                                        "x (mm)",
                                        NULL,
                                        x,
                                        {0, 0},
                                        1,
                                        VIEW_POINTS,
                                        count,
                                        times});
    for (int k = 0; k < GOUGE_COUNT(columns); k++) {
        if (!gouge_table_varies(fields, columns[k]))
            continue;
        gouge_viewer_field(f, gouge_axes_of(fields, by, columns[k]).y,
                           strstr(columns[k], "permeability"));
        for (int i = 0; i < count; i++) {
            resample((gouge_profile){gouge_table_column(fields, "x_mm") + rows[i],
                                     gouge_table_column(fields, columns[k]) + rows[i], size,
                                     times[i]},
                     x, VIEW_POINTS, values);
            gouge_viewer_frame(f, values, VIEW_POINTS);
        }
    }
    gouge_viewer_end(f);
}

void gouge_plot_map_within(gouge_figures *f, const gouge_table *fields, const char *column,
                           const char *by, gouge_span x, bool log) {
    draw_map(f, fields, column, NULL, by, x, log);
}

void gouge_plot_profiles(gouge_figures *f, const gouge_table *fields, const char *column) {
    static const double shares[] = {0.025, 0.05, 0.125, 0.25, 0.5, 1};
    double drawn = 0;
    for (int i = 0; i < GOUGE_COUNT(shares) && fields->rows; i++) {
        const gouge_profile profile = gouge_profile_at(
            fields, column, shares[i] * gouge_table_column(fields, "load")[fields->rows - 1]);
        char title[64];
        gouge_format(title, sizeof title, "Δγ = %.3g", profile.load);
        if (profile.load > drawn)
            gouge_figure_line(
                f, profile.x, profile.values, profile.count,
                (gouge_style){.title = title, .shade = 1 - i / (GOUGE_COUNT(shares) - 0.99)});
        drawn = profile.load;
    }
}
