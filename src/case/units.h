/* Units, and values that carry them. */
#ifndef GOUGE_CASE_UNITS_H
#define GOUGE_CASE_UNITS_H

#include "base/key.h"

#define GOUGE_DARCY 9.869233e-13 /* m2 */

/* One `name` is `times`/`over` of the unit of its kind. Both are exact where they can be, so that
 * "22.8 %" is the same double as "0.228" to within one rounding. */
typedef struct {
    const char *name;
    gouge_kind kind;
    double times, over;
} gouge_unit;

/* Ignores letter case, blanks and the way that a power is written. NULL if it is no known unit. */
const gouge_unit *gouge_unit_find(const char *word);
/* The same among the units of one kind, with those of time, flow and heat. */
const gouge_unit *gouge_unit_of(gouge_kind kind, const char *word);
/* Whether the value of a key that takes a number or a file is a file: it has an ending, as .csv. */
bool gouge_value_is_file(const gouge_key *key, const char *text);

/* Reads a number with an optional unit, or a choice as its position, and checks its range. The
 * message of an error goes after the key's name. */
gouge_status gouge_value_read(const gouge_key *key, const char *text, double *value,
                              gouge_error *error);

/* Appends a value so that gouge_value_read returns it exactly. */
void gouge_value_write(const gouge_key *key, double value, gouge_text *text);

#endif
