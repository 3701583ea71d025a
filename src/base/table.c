#include "base/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void gouge_table_init(gouge_table *table, const char *name, const gouge_column *columns,
                      int count) {
    size_t bytes = count * sizeof *columns;
    for (int i = 0; i < count; i++)
        bytes += strlen(columns[i].name) + 1;
    *table = (gouge_table){
        .name = name, .columns = malloc(bytes), .values = calloc(count, sizeof(double *))};
    table->failed = !table->columns || !table->values;
    if (table->failed)
        return;
    table->count = count;
    char *names = (char *)(table->columns + count);
    for (int i = 0; i < count; i++) {
        table->columns[i] = (gouge_column){names, columns[i].label};
        names = stpcpy(names, columns[i].name) + 1;
    }
}

void gouge_table_free(gouge_table *table) {
    for (int i = 0; i < table->count; i++)
        free(table->values[i]);
    free(table->values);
    free(table->columns);
    *table = (gouge_table){0};
}

void gouge_table_add(gouge_table *table, const void *row) {
    if (!table->failed && table->rows == table->capacity) {
        table->capacity = table->capacity ? 2 * table->capacity : 256;
        for (int i = 0; i < table->count && !table->failed; i++) {
            double *values = realloc(table->values[i], table->capacity * sizeof *values);
            table->failed = !values;
            if (values)
                table->values[i] = values;
        }
    }
    if (table->failed)
        return;
    for (int i = 0; i < table->count; i++)
        table->values[i][table->rows] = row ? gouge_row_value(row, i) : 0;
    table->rows++;
}

int gouge_table_find(const gouge_table *table, const char *name) {
    for (int i = 0; table && i < table->count; i++)
        if (strcmp(table->columns[i].name, name) == 0)
            return i;
    return -1;
}

const double *gouge_table_column(const gouge_table *table, const char *name) {
    const int column = gouge_table_find(table, name);
    return column < 0 ? NULL : table->values[column];
}

double gouge_table_at(const gouge_table *table, const char *name, const char *by, double where) {
    const double *x = gouge_table_column(table, by), *y = gouge_table_column(table, name);
    for (size_t i = 0; x && y && i < table->rows; i++) {
        if (fabs(x[i] - where) <= 1e-12 * fabs(where))
            return y[i];
        if (i > 0 && x[i - 1] < where && where < x[i])
            return y[i - 1] + (y[i] - y[i - 1]) * (where - x[i - 1]) / (x[i] - x[i - 1]);
    }
    return NAN;
}

bool gouge_table_varies(const gouge_table *table, const char *name) {
    const double *values = gouge_table_column(table, name);
    double least = INFINITY, most = -INFINITY;
    for (size_t i = 0; values && i < table->rows; i++) {
        least = fmin(least, values[i]);
        most = fmax(most, values[i]);
    }
    return most - least > 1e-12 + 1e-9 * fabs(most);
}

int gouge_table_keep_varying(const gouge_table *table, const char **names, int count) {
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (gouge_table_varies(table, names[i]))
            names[kept++] = names[i];
    return kept;
}
