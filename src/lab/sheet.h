/* A sheet of a workbook of any format, gathered cell by cell and then made into a grid. A number is
 * read as its format shows it: a percentage as one, a time in seconds, and a date as no number at
 * all. Rows and columns count from 1. */
#ifndef GOUGE_LAB_SHEET_H
#define GOUGE_LAB_SHEET_H

#include "lab/grid.h"

typedef enum {
    GOUGE_SHOWN_PLAIN,
    GOUGE_SHOWN_PERCENT,
    GOUGE_SHOWN_DATE,
    GOUGE_SHOWN_SCALED,
    GOUGE_SHOWN_TIME /* a number of days, as hours, minutes or seconds */
} gouge_shown;

#define GOUGE_SECONDS_IN_DAY 86400.0
enum { GOUGE_MOST_FORMATS = 1 << 16 };

typedef struct {
    size_t top, left, bottom, right;
} gouge_range;

/* Starts as {0}. After an allocation fails or a limit is passed, nothing more is added. */
typedef struct {
    GOUGE_ARRAY(struct gouge_sheet_cell) cells;
    GOUGE_ARRAY(gouge_range) merges;
    gouge_text text;
    gouge_text hidden[2]; /* a byte for each row, and for each column */
    bool stale;           /* the file asks for its formulas to be calculated when it is opened */
    bool too_large;
} gouge_sheet;

/* How a format code shows a number, and the same for Excel's formats that are built in. */
gouge_shown gouge_shown_by_code(const char *code);
gouge_shown gouge_shown_by_number(size_t number);

/* `flags` are those of a grid's cell. A formula with no text has no stored value. */
void gouge_sheet_text(gouge_sheet *sheet, size_t row, size_t column, const char *text, int flags);
void gouge_sheet_number(gouge_sheet *sheet, size_t row, size_t column, double value,
                        gouge_shown shown, int flags);
/* The range's first cell counts for every cell that it covers. */
void gouge_sheet_merge(gouge_sheet *sheet, gouge_range range);
void gouge_sheet_hide(gouge_sheet *sheet, bool columns, size_t first, size_t last);
/* Frees the sheet. With a `status` that is not GOUGE_OK it does only that, and returns it. */
gouge_status gouge_sheet_finish(gouge_sheet *sheet, gouge_status status, gouge_grid *grid,
                                gouge_error *error);

#endif
