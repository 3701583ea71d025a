/* The figures of each command, and the panels that several of them share. */
#ifndef GOUGE_REPORT_PLOTS_H
#define GOUGE_REPORT_PLOTS_H

#include "report/figure.h"
#include "run/result.h"

typedef void gouge_plotter(gouge_figures *f, const gouge_result *result);
gouge_plotter gouge_plot_layer, gouge_plot_point, gouge_plot_stability, gouge_plot_surface,
    gouge_plot_calibration;

/* plot_fields.c. A "fields" table is a series of frames of equal size. */
typedef struct {
    const double *x, *values;
    size_t count;
    double load;
} gouge_profile;

/* From the frame nearest a load. */
gouge_profile gouge_profile_at(const gouge_table *fields, const char *column, double load);
/* A panel of a field in space and load. */
void gouge_plot_map(gouge_figures *f, const gouge_table *fields, const char *column,
                    const char *title);
/* A line for each of several shares of the last load, in the panel that is open. */
void gouge_plot_profiles(gouge_figures *f, const gouge_table *fields, const char *column);

/* plot_surface.c: a panel of one family of yield surfaces, and one of grain size distributions. */
void gouge_plot_surface_family(gouge_figures *f, const gouge_result *result, int family);
void gouge_plot_grading(gouge_figures *f, const gouge_result *result);

/* plot_point.c: the eight panels of a shear test. Column names are prefix + name. */
typedef struct {
    const gouge_table *table;
    const char *prefix;
    gouge_style style;
} gouge_history;
void gouge_plot_eight(gouge_figures *f, const gouge_history *histories, int count,
                      const char *load_label);

#endif
