/* The finished runs of a sweep, written down as they come.
 *
 * After the line "gouge sweep FORMAT", each line is "CHECKSUM RUN TEXT", where the text is the
 * run's status, cause, values and message. A line that was cut short or damaged is dropped with
 * all that follow it, and those runs are done again. */
#ifndef GOUGE_STORE_JOURNAL_H
#define GOUGE_STORE_JOURNAL_H

#include "analysis/sweep/sweep.h"

#include <stdio.h>

#define GOUGE_JOURNAL_FORMAT 1

typedef struct {
    FILE *file;
    const char *path;
    long *places; /* of each run's line in the file; 0 if it is not done */
    size_t runs, done;
    char *line;
    size_t capacity;
    double synced; /* when it last was */
} gouge_journal;

/* Reads what the file holds, or starts it. Must be closed whether or not this succeeds. */
gouge_status gouge_journal_open(gouge_journal *journal, const char *path, size_t runs,
                                gouge_error *error);
void gouge_journal_close(gouge_journal *journal);
bool gouge_journal_has_runs(const char *path);

/* Makes "RUN TEXT" of a row with `count` values. */
void gouge_journal_entry(size_t run, const gouge_sweep_row *row, int count, gouge_text *entry);
gouge_status gouge_journal_add(gouge_journal *journal, const char *entry, gouge_error *error);
/* False if the run has no row. The message lasts until the next call. Values that the release which
 * wrote the line did not have are NaN. */
bool gouge_journal_read(gouge_journal *journal, size_t run, gouge_sweep_row *row);

#endif
