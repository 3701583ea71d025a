/* Numbers as people and spreadsheets write them in a cell. */
#ifndef GOUGE_IO_CELL_H
#define GOUGE_IO_CELL_H

#include "io/units.h"

typedef struct {
    bool is_number;
    double value;           /* taking a doubtful mark as the decimal mark */
    char mark;              /* the decimal mark that the cell shows, or 0 */
    char doubtful;          /* the mark of "1,234" or "1.234", which may group thousands; or 0 */
    const gouge_unit *unit; /* written in the cell itself, or NULL */
} gouge_cell;

gouge_cell gouge_cell_read(const char *text);

#endif
