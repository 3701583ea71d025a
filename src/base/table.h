/* Named columns of numbers that grow by rows. */
#ifndef GOUGE_BASE_TABLE_H
#define GOUGE_BASE_TABLE_H

#include "base/column.h"

#include <stdbool.h>
#include <stddef.h>

/* After an allocation fails, `failed` stays set and no more rows are added. */
typedef struct {
    const char *name;
    gouge_column *columns; /* a copy, with copies of the names but not of the labels */
    int count;
    size_t rows, capacity;
    double **values; /* values[column][row] */
    bool failed;
} gouge_table;

void gouge_table_init(gouge_table *table, const char *name, const gouge_column *columns, int count);
void gouge_table_free(gouge_table *table);
/* `row` is `count` doubles, or a struct of them, or NULL for zeros. */
void gouge_table_add(gouge_table *table, const void *row);
/* The position of a column, or -1. */
int gouge_table_find(const gouge_table *table, const char *name);
/* NULL if there is no such column or no row. */
const double *gouge_table_column(const gouge_table *table, const char *name);
/* Whether a column has two numbers that differ by more than rounding error. */
bool gouge_table_varies(const gouge_table *table, const char *name);
/* Moves the names of the columns that vary to the front. Returns how many there are. */
int gouge_table_keep_varying(const gouge_table *table, const char **names, int count);
/* A column interpolated linearly at a value of the rising column `by`; NaN outside its range. */
double gouge_table_at(const gouge_table *table, const char *name, const char *by, double where);

#endif
