/* The finished runs of a sweep, written down as they come.
 *
 * After the line "gouge sweep FORMAT", each line is "CHECKSUM RUN TEXT". A line that was cut short
 * or damaged is dropped with all that follow it, and those runs are done again. */
#ifndef GOUGE_STORE_JOURNAL_H
#define GOUGE_STORE_JOURNAL_H

#include "base/text.h"

#include <stdio.h>

#define GOUGE_JOURNAL_FORMAT 1

typedef struct {
    FILE *file;
    const char *path;
    long *places; /* of each run's line in the file; 0 if it is not done */
    size_t runs, done;
    char *line;
    size_t capacity;
} gouge_journal;

/* Reads what the file holds, or starts it. Must be closed whether or not this succeeds. */
gouge_status gouge_journal_open(gouge_journal *journal, const char *path, size_t runs,
                                gouge_error *error);
void gouge_journal_close(gouge_journal *journal);
/* `entry` is "RUN TEXT". */
gouge_status gouge_journal_add(gouge_journal *journal, const char *entry, gouge_error *error);
/* A run's text, valid until the next call; NULL if it is not done. */
const char *gouge_journal_read(gouge_journal *journal, size_t run);

#endif
