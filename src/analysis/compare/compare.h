/* Runs and measured tables, laid over one another. */
#ifndef GOUGE_ANALYSIS_COMPARE_COMPARE_H
#define GOUGE_ANALYSIS_COMPARE_COMPARE_H

#include "analysis/analysis.h"

#include "lab/lab.h"

enum { GOUGE_MOST_COMPARED = 16 };

typedef struct {
    char label[64];
    gouge_case *input;            /* NULL for a measured table */
    gouge_table history, profile; /* a measured table is a history, with the columns of a run */
} gouge_source;

/* sources.c: reads an output folder or a table. The source is to be freed in any case. */
gouge_status gouge_source_read(const gouge_case *input, const char *key, gouge_source *source,
                               gouge_result *result, gouge_error *error);
/* measured.c: a table as a history, read as a calibration reads it. */
gouge_status gouge_source_read_measured(const gouge_lab *lab, gouge_table *table,
                                        gouge_error *error);
void gouge_source_free(gouge_source *source);

/* curves.c: adds the table "curves", and describes its panels in the summary. */
gouge_status gouge_compare_curves(const gouge_source *sources, int count, gouge_result *result,
                                  gouge_error *error);
void gouge_plot_comparison(gouge_figures *f, const gouge_result *result);

#endif
