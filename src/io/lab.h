/* Laboratory tables: finding the header and the numbers in a file, and reading quantities. */
#ifndef GOUGE_IO_LAB_H
#define GOUGE_IO_LAB_H

#include "base/table.h"
#include "io/case.h"
#include "io/grid.h"
#include "io/heading.h"

typedef struct {
    char title[256];
    gouge_heading heading; /* with what the case says of the column applied */
    size_t position;       /* in the grid */
    bool numeric;
    char mark; /* its decimal mark */
} gouge_lab_column;

typedef struct {
    const gouge_case *input;
    const char *key, *path; /* the table's key in the case, such as "calibrate.yield_points" */
    gouge_text *notes;      /* receives a line for whatever is left out or assumed */
    gouge_grid grid;
    gouge_lab_column *columns;
    size_t column_count;
    uint32_t *rows; /* of the grid, that hold the data */
    size_t row_count, header_line;
} gouge_lab;

bool gouge_lab_given(const gouge_case *input, const char *key);
/* The table must be freed whether or not this succeeds. `key` must outlive it. */
gouge_status gouge_lab_open(gouge_lab *lab, const gouge_case *input, const char *key,
                            gouge_text *notes, gouge_error *error);
/* As gouge_lab_open, from bytes in memory, once `input`, `key`, `path` and `notes` are set. */
gouge_status gouge_lab_parse(gouge_lab *lab, gouge_text *bytes, gouge_error *error);
void gouge_lab_free(gouge_lab *lab);

/* Whether a quantity is in the table, or follows from others that are. */
bool gouge_lab_has(const gouge_lab *lab, gouge_quantity quantity);
/* The rows that have all of the quantities, in MPa, mm and fractions, compression positive. */
gouge_status gouge_lab_read(const gouge_lab *lab, const gouge_quantity *quantities, int count,
                            gouge_table *table, gouge_error *error);
/* A table "points" of p_MPa and q_MPa. */
gouge_status gouge_lab_read_points(const gouge_case *input, const char *key, gouge_table *table,
                                   gouge_text *notes, gouge_error *error);
/* The whole table as clean CSV. */
gouge_status gouge_lab_write(const gouge_lab *lab, gouge_text *text, gouge_error *error);

/* lab_layout.c: fills in the columns and the rows from the grid. */
gouge_status gouge_lab_lay_out(gouge_lab *lab, gouge_error *error);
/* Puts "FILE: line L, column C (TITLE)" in a buffer. */
const char *gouge_lab_place(const gouge_lab *lab, size_t grid_row, const gouge_lab_column *column,
                            char *buffer, size_t size);

#endif
