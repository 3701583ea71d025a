/* A sweep: its runs over threads, and the table of their results. */
#ifndef GOUGE_ANALYSIS_SWEEP_SWEEP_H
#define GOUGE_ANALYSIS_SWEEP_SWEEP_H

#include "analysis/analysis.h"
#include "analysis/sweep/plan.h"

#define GOUGE_BETWEEN_WARNINGS " | "

/* The values of a run are those of the analysis's swept columns, and then, from GOUGE_MOST_SWEPT,
 * the low, median and high value of each. */
enum { GOUGE_SWEPT_VALUES = (1 + GOUGE_QUANTILES) * GOUGE_MOST_SWEPT };
static inline int gouge_sweep_quantile(int column, int quantile) {
    return GOUGE_MOST_SWEPT + GOUGE_QUANTILES * column + quantile;
}

/* What a sweep keeps of one run. */
typedef struct {
    bool done;
    char cause[32]; /* of a failure; "input" if the run was refused */
    double values[GOUGE_SWEPT_VALUES];
    const char *message; /* the error and the warnings */
    const char *curves;  /* numbers between blanks, row by row, with "-" for none; or NULL */
} gouge_sweep_row;

/* Where the rows are kept. Only `wanted` is called by several threads at once. */
typedef struct {
    bool (*wanted)(void *context, size_t run); /* whether this process is to do it; NULL for all */
    gouge_status (*add)(void *context, size_t run, const gouge_sweep_row *row, gouge_error *error);
    gouge_status (*tick)(void *context, gouge_error *error); /* often; may interrupt the sweep */
    /* False if the run has no row. The message lasts until the next call. */
    bool (*read)(void *context, size_t run, gouge_sweep_row *row);
    void *context;
} gouge_sweep_store;

typedef struct {
    gouge_plan plan;
    const gouge_analysis *analysis;
    gouge_column columns[GOUGE_MOST_SWEPT]; /* its outcomes that are swept */
    int column_count;
    gouge_sweep_store store;
    int value_count; /* that a row keeps; beyond GOUGE_MOST_SWEPT if each run draws samples */
} gouge_sweep;

/* Puts the name of a row's value in its run's summary. False if the table has no such column. */
bool gouge_sweep_name(const gouge_sweep *sweep, int value, char name[GOUGE_KEY_SIZE]);

/* Sets the plan and the analysis. */
gouge_status gouge_sweep_plan(gouge_sweep *sweep, const gouge_case *input, gouge_error *error);
gouge_status gouge_sweep_solve(const gouge_sweep *sweep, int threads, gouge_error *error);

/* memory.c: the whole sweep, with its rows in the result. */
gouge_job gouge_sweep_job;

/* table.c. Each appends a line of sweep.csv. */
void gouge_sweep_write_header(const gouge_sweep *sweep, gouge_text *text);
void gouge_sweep_write_row(const gouge_sweep *sweep, size_t run, const gouge_sweep_row *row,
                           gouge_text *text);
/* The part of that line from `status` on, without its end. */
void gouge_sweep_write_results(const gouge_sweep_row *row, int count, gouge_text *text);
/* Counts the rows in the result. A sweep that has come to its end, as `status` says, with no run
 * done has failed as its runs did. */
gouge_status gouge_sweep_summarise(const gouge_sweep *sweep, gouge_status status,
                                   gouge_result *result, gouge_error *error);

/* curves.c: packs some rows of a run's history, and makes the table "curves" of all those kept. */
void gouge_sweep_pack_curves(const gouge_sweep *sweep, const gouge_table *history,
                             gouge_text *text);
void gouge_sweep_put_curves(const gouge_sweep *sweep, gouge_result *result);

/* symbols.c: a key as a label, with its unit or without. */
void gouge_key_label(const char *name, const gouge_key *key, bool with_unit, char *label,
                     size_t size);

/* failure.c: draws nothing unless points or specimens are swept over initial.p0 alone. `curves` may
 * be NULL. */
void gouge_sweep_plot_failure(gouge_figures *f, const gouge_sweep *sweep,
                              const gouge_table *curves);

/* plots.c */
void gouge_sweep_plot(gouge_figures *f, const gouge_sweep *sweep, const gouge_result *result);

#endif
