/* A sweep: its runs over threads and ranks, and the table of their results. */
#ifndef GOUGE_STUDY_SWEEP_H
#define GOUGE_STUDY_SWEEP_H

#include "report/figure.h"
#include "store/journal.h"
#include "study/plan.h"
#include "study/ranks.h"
#include "study/study.h"

/* The results in a row, named as in a run's summary. Those with a label are plotted. The journal
 * holds them in this order: only ever append. */
typedef struct {
    gouge_runner *run;
    const gouge_column *columns;
    int count;
} gouge_swept;
enum { GOUGE_MOST_SWEPT = 24 };

typedef struct {
    gouge_plan plan;
    const gouge_swept *command;
    gouge_ranks ranks;
    gouge_journal journal; /* on rank 0 */
    int threads;
    gouge_progress progress;
    void *context;
} gouge_sweep;

const gouge_swept *gouge_swept_command(const gouge_case *input);
/* Does the runs that the journal lacks. Every rank calls it. */
gouge_status gouge_sweep_run(gouge_sweep *sweep, gouge_error *error);

/* sweep_table.c. A run's text in the journal is its CSV cells from `status` on. */
void gouge_sweep_entry(const gouge_swept *command, size_t run, gouge_status status,
                       const char *message, const gouge_result *result, gouge_text *entry);
/* Writes sweep.csv, and counts its rows in the result. */
gouge_status gouge_sweep_write(gouge_sweep *sweep, const char *path, gouge_result *result,
                               gouge_error *error);
/* The results of a run; false unless it is done. */
bool gouge_sweep_values(gouge_sweep *sweep, size_t run, double *values);

/* sweep_plot.c */
void gouge_sweep_plot(gouge_figures *f, gouge_sweep *sweep);

#endif
