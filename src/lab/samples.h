/* Telling apart the samples or tests of one table, and naming them. */
#ifndef GOUGE_LAB_SAMPLES_H
#define GOUGE_LAB_SAMPLES_H

#include "lab/lab.h"

enum { GOUGE_MOST_SAMPLES = 64, GOUGE_SAMPLE_NAME = 96 };

/* Sets the blocks of a table whose tests stand side by side. */
void gouge_lab_find_blocks(gouge_lab *lab);
/* What stands above a block, or else its number. */
const char *gouge_lab_block_name(const gouge_lab *lab, int block, char name[GOUGE_SAMPLE_NAME]);
/* Refuses a table that has several blocks, unless one is selected. */
gouge_status gouge_lab_one_block(const gouge_lab *lab, gouge_error *error);

/* Whether a column's heading says that it names samples or tests. */
bool gouge_lab_names_samples(const gouge_lab_column *column);
/* A row's cell in a column. In a column of names or of confining pressures, an empty cell means the
 * one above it. */
const char *gouge_lab_label(const gouge_lab *lab, size_t row, const gouge_lab_column *column);
/* The title above a row's part of the table, or "". */
const char *gouge_lab_part(const gouge_lab *lab, size_t row);

/* The different labels of a column, or with NULL of the parts, and the first row of each. */
typedef struct {
    const gouge_lab_column *column;
    size_t first[GOUGE_MOST_SAMPLES];
    int count; /* zero if nothing tells samples apart */
} gouge_samples;

/* Looks for labels of at least two samples that have on average so many rows each. With `strict`
 * only a column whose heading says so counts. */
gouge_samples gouge_lab_samples(const gouge_lab *lab, size_t rows_each, bool strict);
const char *gouge_sample_of(const gouge_lab *lab, const gouge_samples *samples, size_t row);
/* If there are several, names them in a note that ends by saying what is done with them. */
void gouge_lab_note_samples(const gouge_lab *lab, size_t rows_each, const char *outcome);
/* Appends their names in quotes. */
void gouge_samples_list(const gouge_lab *lab, const gouge_samples *samples, gouge_text *text);

#endif
