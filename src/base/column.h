/* The declaration of one output column.
 *
 * A solver lists its columns once, as X(member, name, label), and makes from that list both a
 * struct of doubles and the table of these descriptors. NaN is a value that does not exist. */
#ifndef GOUGE_BASE_COLUMN_H
#define GOUGE_BASE_COLUMN_H

#include <math.h>
#include <stdbool.h>
#include <string.h>

/* The rows of a history, at equal intervals of load, unless the case asks for another number. */
#define GOUGE_OUTPUT_POINTS 200

/* Where row i of `count` lies within a total: evenly, or in the logarithm over four decades, and
 * down to `first` if those end above twice that. */
static inline double gouge_output_from(double first, double total, double i, int count,
                                       bool logarithmic) {
    if (i >= count || i <= 0)
        return i > 0 ? total : 0;
    const double least = 1e-4 * fabs(total) > (2 + 1e-9) * fabs(first) ? fabs(first / total) : 1e-4;
    return logarithmic ? total * pow(least, (count - i) / (count - 1)) : total * i / count;
}
static inline double gouge_output_at(double total, double i, int count, bool logarithmic) {
    return gouge_output_from(total, total, i, count, logarithmic);
}

typedef struct {
    const char *name;  /* in CSV, JSON and HDF5 */
    const char *label; /* on an axis, with _{...} and ^{...} for sub- and superscripts */
} gouge_column;

#define GOUGE_COLUMN_MEMBER(member, name, label) double member;
#define GOUGE_COLUMN_ENTRY(member, name, label) {name, label},
#define GOUGE_COLUMNS_OF(type) ((int)(sizeof(type) / sizeof(double)))

/* One column of such a struct, by its position. */
static inline double gouge_row_value(const void *row, int column) {
    double value;
    memcpy(&value, (const char *)row + column * sizeof value, sizeof value);
    return value;
}

#endif
