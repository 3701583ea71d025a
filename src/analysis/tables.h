/* What an analysis took from each laboratory table, in its summary and in words. */
#ifndef GOUGE_ANALYSIS_TABLES_H
#define GOUGE_ANALYSIS_TABLES_H

#include "lab/lab.h"
#include "result/result.h"

typedef struct {
    const char *name;   /* "yield points", "test 2" */
    const char *sample; /* if the table holds several; or NULL */
    size_t rows, first_line, last_line;
    /* Of a test, or NaN: its confining stress, the stress at which its curve starts, and its own
     * porosity. */
    double p0, start, porosity;
} gouge_table_use;

/* Appends to the summary's `tables`, and adds what was not used to the table's notes. */
void gouge_tables_put(gouge_result *result, const gouge_lab *lab, gouge_table_use use);
/* The same for a table that was read from its first row to its last. */
void gouge_tables_put_whole(gouge_result *result, const gouge_lab *lab, const char *name,
                            size_t rows);
void gouge_tables_show(const gouge_result *result, gouge_text *text);

/* Does that if `status` is good, turns the table's notes into warnings, and frees both. Returns
 * `status`. */
gouge_status gouge_tables_close(gouge_lab *lab, const char *name, size_t rows, gouge_status status,
                                gouge_result *result);

/* Opens a table, reads it whole, and closes it. */
typedef gouge_status gouge_table_reader(const gouge_lab *lab, gouge_table *table,
                                        gouge_error *error);
gouge_status gouge_tables_read(const gouge_case *input, const char *key, const char *name,
                               gouge_lab_purpose purpose, gouge_table_reader *reader,
                               gouge_table *table, gouge_result *result, gouge_error *error);

#endif
