/* A laboratory test on one material point. */
#ifndef GOUGE_ANALYSIS_POINT_JOB_H
#define GOUGE_ANALYSIS_POINT_JOB_H

#include "analysis/analysis.h"

gouge_job gouge_point_job;
void gouge_plot_point(gouge_figures *f, const gouge_result *result);

/* surface.c: adds the table "yield_surface", of the state before loading at a Lode angle in
 * degrees, unless output.fields is off. */
void gouge_setup_trace_surface(const gouge_setup *setup, double lode_angle);

/* The eight panels of a shear test. Column names are prefix + name. */
typedef struct {
    const gouge_table *table;
    const char *prefix;
    gouge_style style;
    const gouge_table *surface; /* its initial yield surface, or NULL */
} gouge_history;
void gouge_plot_eight(gouge_figures *f, const gouge_history *histories, int count,
                      const char *load_label);

#define GOUGE_POINT_PORES "pore_pressure_rise_MPa" /* a column of the history */

#endif
