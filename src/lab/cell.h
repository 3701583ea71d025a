/* Numbers as people and spreadsheets write them in a cell. */
#ifndef GOUGE_LAB_CELL_H
#define GOUGE_LAB_CELL_H

#include "case/units.h"

typedef struct {
    bool is_number;
    double value;           /* taking a doubtful mark as the decimal mark */
    char mark;              /* the decimal mark that the cell shows, or 0 */
    char doubtful;          /* the mark of "1,234" or "1.234", which may group thousands; or 0 */
    const gouge_unit *unit; /* written in the cell itself, or NULL */
} gouge_cell;

gouge_cell gouge_cell_read(const char *text);

/* Whether a cell says that it has no value: "", "NaN", "n/a", "-". */
bool gouge_cell_is_missing(const char *text);
/* The opening in mm of a sieve given by its name: "#200", "No. 4", "3/4 in", "4.75 mm (No. 4)". The
 * pan has zero. With `numbered` a bare number is that of a sieve. NaN for anything else. */
double gouge_cell_sieve(const char *text, bool numbered);

#endif
