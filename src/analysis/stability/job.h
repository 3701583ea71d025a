/* The stability of one state, and of its yield surface. */
#ifndef GOUGE_ANALYSIS_STABILITY_JOB_H
#define GOUGE_ANALYSIS_STABILITY_JOB_H

#include "analysis/analysis.h"

gouge_job gouge_stability_job;
void gouge_plot_stability(gouge_figures *f, const gouge_result *result);

#endif
