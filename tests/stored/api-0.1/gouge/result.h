/* The result of a run: a summary, and tables of numbers. */
#ifndef GOUGE_RESULT_H
#define GOUGE_RESULT_H

#include <gouge/status.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct gouge_result gouge_result;

/* Frees the result and everything that the functions below have returned from it. */
GOUGE_API void gouge_result_destroy(gouge_result *result);

/* A number of the summary, such as "final.B_max". NaN if there is none. */
GOUGE_API double gouge_result_number(const gouge_result *result, const char *path);

/* The whole summary, as in summary.json. NULL without memory. */
GOUGE_API const char *gouge_result_summary(gouge_result *result);

/* A column of a table, such as ("history", "tau21_MPa"), or NULL. NaN marks a missing value. */
GOUGE_API const double *gouge_result_column(const gouge_result *result, const char *table,
                                            const char *column, size_t *rows);

/* The names of the tables, and of a table's columns, from index 0. NULL past the last. */
GOUGE_API const char *gouge_result_table_name(const gouge_result *result, int index);
GOUGE_API const char *gouge_result_column_name(const gouge_result *result, const char *table,
                                               int index);

#ifdef __cplusplus
}
#endif
#endif
