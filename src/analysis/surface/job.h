/* Yield surfaces and grain size distributions. */
#ifndef GOUGE_ANALYSIS_SURFACE_JOB_H
#define GOUGE_ANALYSIS_SURFACE_JOB_H

#include "analysis/analysis.h"

gouge_job gouge_surface_job;
void gouge_plot_surface(gouge_figures *f, const gouge_result *result);
/* A panel of one family of yield surfaces, and one of grain size distributions. */
void gouge_plot_surface_family(gouge_figures *f, const gouge_result *result, int family);
void gouge_plot_grading(gouge_figures *f, const gouge_result *result);

#endif
