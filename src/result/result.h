/* Building a result: a JSON summary, tables of numbers, and documents. */
#ifndef GOUGE_RESULT_RESULT_H
#define GOUGE_RESULT_RESULT_H

#include "base/table.h"
#include "base/text.h"

#include <gouge/result.h>
#include <jansson.h>

#define GOUGE_SUMMARY_FORMAT 1

/* After an allocation fails, `failed` stays set, and gouge_result_finish reports it. */
struct gouge_result {
    json_t *summary;
    gouge_table **tables; /* each stays where it is as the list grows */
    int table_count;
    gouge_table lost;  /* stands for those that there was no memory for */
    json_t *documents; /* the text of each, by its file name */
    gouge_text notes;  /* lines for the user that are no part of the results */
    char *text;
    bool failed;
};

gouge_result *gouge_result_create(const char *command);

/* Paths such as "final.B_max" make the objects on their way. NaN is stored as null. */
void gouge_result_put_json(gouge_result *result, const char *path, json_t *value);
void gouge_result_put(gouge_result *result, const char *path, double value);
void gouge_result_put_count(gouge_result *result, const char *path, double value);
void gouge_result_put_text(gouge_result *result, const char *path, const char *text);
/* One row of a table, as an object with the columns' names. */
void gouge_result_put_row(gouge_result *result, const char *path, const gouge_table *table,
                          size_t row);
void gouge_result_append(gouge_result *result, const char *path, json_t *value);
void gouge_result_warn(gouge_result *result, const char *format, ...) GOUGE_PRINTF(2);
/* A reason why the results may depend on the mesh or the tolerance. It is told only if they do. */
void gouge_result_doubt(gouge_result *result, const char *format, ...) GOUGE_PRINTF(2);
/* Each line of the text becomes a warning. */
void gouge_result_warn_lines(gouge_result *result, const char *lines);

json_t *gouge_result_find(const gouge_result *result, const char *path);
/* "" if there is none. */
const char *gouge_result_text(const gouge_result *result, const char *path);

gouge_table *gouge_result_add_table(gouge_result *result, const char *name,
                                    const gouge_column *columns, int count);
/* NULL if there is none. */
const gouge_table *gouge_result_table(const gouge_result *result, const char *name);

void gouge_result_put_document(gouge_result *result, const char *name, const gouge_text *text);

/* Records how the run ended. Unless it is done, failed or interrupted, the result is destroyed. */
gouge_status gouge_result_finish(gouge_result **result, gouge_status status, gouge_error *error);

/* A line of the results that a command prints: a label, a format for one double, and the path of
 * that number in the summary. */
typedef struct {
    const char *label, *format, *path;
} gouge_headline;
/* Each leaves out a line whose number is NaN. */
void gouge_headline_add(gouge_text *text, const char *label, const char *format, double value);
void gouge_headline_add_all(gouge_text *text, const gouge_result *result,
                            const gouge_headline *lines, int count);

/* A number of a summary, and where else it goes. Each part may be left out, and a list of these
 * ends with a NULL path. */
typedef struct {
    const char *path;
    struct {
        int column;       /* of a sweep, from 1. Journals hold them so: never give it to another. */
        const char *axis; /* its label there, if it is plotted */
    } swept;
    struct {
        const char *label, *format;
    } line; /* that is printed, in the order of the list */
    /* Printed with its numerical error and its interval. A change counts against the number, or
     * against the floor if the number is smaller. With a floor of NaN it raises no warning. */
    struct {
        const char *label, *unit;
        double floor;
    } checked;
} gouge_outcome;
void gouge_outcomes_print(const gouge_outcome *list, const gouge_result *result, gouge_text *text);
/* The first from here on that is checked, or NULL. */
const gouge_outcome *gouge_outcomes_checked(const gouge_outcome *list);

json_t *gouge_json_number(double value);
/* Bytes that are not UTF-8, as in some file names, become question marks. */
json_t *gouge_json_text(const char *text);

#endif
