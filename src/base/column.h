/* The declaration of one output column.
 *
 * A solver lists its columns once, as X(member, name, label), and makes from that list both a
 * struct of doubles and the table of these descriptors. NaN is a value that does not exist. */
#ifndef GOUGE_BASE_COLUMN_H
#define GOUGE_BASE_COLUMN_H

typedef struct {
    const char *name;  /* in CSV, JSON and HDF5 */
    const char *label; /* on an axis, with _{...} and ^{...} for sub- and superscripts */
} gouge_column;

#define GOUGE_COLUMN_MEMBER(member, name, label) double member;
#define GOUGE_COLUMN_ENTRY(member, name, label) {name, label},
#define GOUGE_COLUMNS_OF(type) ((int)(sizeof(type) / sizeof(double)))

#endif
