/* Panels of a layer's fields. */
#include "report/plots.h"

#include <math.h>
#include <stdlib.h>

enum { MAP_ROWS = 240, MAP_COLUMNS = 200 };

static size_t frame_size(const gouge_table *fields) {
    const double *x = gouge_table_column(fields, "x_mm");
    size_t size = 1;
    while (size < fields->rows && x[size] >= x[size - 1])
        size++;
    return size;
}

gouge_profile gouge_profile_at(const gouge_table *fields, const char *column, double load) {
    if (!fields || !fields->rows)
        return (gouge_profile){0};
    const double *loads = gouge_table_column(fields, "load");
    const size_t size = frame_size(fields);
    size_t best = 0;
    for (size_t row = size; row + size <= fields->rows; row += size)
        best = fabs(loads[row] - load) < fabs(loads[best] - load) ? row : best;
    return (gouge_profile){gouge_table_column(fields, "x_mm") + best,
                           gouge_table_column(fields, column) + best, size, loads[best]};
}

static int compare(const void *first, const void *second) {
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

void gouge_plot_map(gouge_figures *f, const gouge_table *fields, const char *column,
                    const char *title) {
    enum { COUNT = MAP_ROWS * MAP_COLUMNS };
    double *values = malloc(sizeof *values * 2 * COUNT);
    if (!values) {
        f->status = GOUGE_NO_MEMORY(&f->error);
        return;
    }
    const gouge_profile last =
        gouge_profile_at(fields, column, gouge_table_column(fields, "load")[fields->rows - 1]);
    const gouge_span x = {last.x[0], last.x[last.count - 1]};
    for (int j = 0; j < MAP_COLUMNS; j++) {
        const gouge_profile profile =
            gouge_profile_at(fields, column, last.load * (j + 0.501) / MAP_COLUMNS);
        size_t k = 0;
        for (int i = 0; i < MAP_ROWS; i++) {
            const double height = x.low + (x.high - x.low) * (i + 0.5) / MAP_ROWS;
            while (k + 2 < profile.count && profile.x[k + 1] < height)
                k++;
            const double share = (height - profile.x[k]) / (profile.x[k + 1] - profile.x[k]);
            values[i * MAP_COLUMNS + j] = values[COUNT + i * MAP_COLUMNS + j] =
                profile.values[k] + share * (profile.values[k + 1] - profile.values[k]);
        }
    }
    /* A brief spike, as at a wall, does not set the scale. */
    double *sorted = values + COUNT;
    qsort(sorted, COUNT, sizeof *sorted, compare);
    const gouge_span colours = {sorted[COUNT / 2000], sorted[COUNT - 1 - COUNT / 2000]};
    gouge_axes axes = gouge_axes_of(fields, "load", "x_mm");
    axes.title = title;
    gouge_figure_image(f, axes, gouge_axes_of(fields, "load", column).y, values, MAP_ROWS,
                       MAP_COLUMNS, (gouge_span){0, last.load}, x, colours);
    free(values);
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
