/* The cells of a delimited text file or of a sheet, as text. Empty rows are left out. */
#ifndef GOUGE_LAB_GRID_H
#define GOUGE_LAB_GRID_H

#include "base/array.h"
#include "base/text.h"

#include <stdint.h>

#define GOUGE_MOST_TABLE_BYTES ((size_t)1 << 30)
#define GOUGE_MOST_UNPACKED_BYTES ((size_t)1 << 28)
enum {
    GOUGE_MOST_TABLE_ROWS = 10000000,
    GOUGE_MOST_TABLE_COLUMNS = 16384,
    GOUGE_MOST_CELLS = 200000000
};

typedef struct {
    uint32_t first, count; /* in the list of cells; empty cells at the end do not count */
    uint32_t line;         /* in the file, from 1 */
    uint32_t written;      /* cells in a line of text, with the empty ones at its end */
} gouge_grid_row;

/* What a workbook says of a cell, besides its text. */
enum {
    GOUGE_CELL_HIDDEN = 1, /* its row or column is */
    GOUGE_CELL_SCALED = 2, /* it shows a thousandth of what it holds, or less */
    GOUGE_CELL_FORMULA = 4,
    GOUGE_CELL_UNCALCULATED = 8, /* a formula whose stored value is not its result */
    GOUGE_CELL_SECONDS = 16      /* it shows a time, and its text is that in seconds */
};
#define GOUGE_DATE_CELL "(a date or time)"

/* Starts as {0}. */
typedef struct {
    gouge_text text;             /* the strings, each after a byte of flags */
    GOUGE_ARRAY(uint32_t) cells; /* their offsets */
    GOUGE_ARRAY(gouge_grid_row) rows;
    size_t row_count;
    gouge_grid_row open;
    char separator; /* ' ' for any run of blanks, and 0 in a workbook */
    bool wordy;     /* a table of text, with the same number of cells in every line */
    /* Of a file that has sheets: the one to read, whether it is there, and the visible ones in
     * lines. */
    const char *sheet;
    bool found;
    gouge_text sheets;
} gouge_grid;

void gouge_grid_free(gouge_grid *grid);
void gouge_grid_add_cell(gouge_grid *grid, const char *text, size_t length, int flags);
void gouge_grid_add(gouge_grid *grid, const char *text);
gouge_status gouge_grid_end_row(gouge_grid *grid, size_t line, gouge_error *error);
/* "" past the end of the row. */
const char *gouge_grid_cell(const gouge_grid *grid, size_t row, size_t column);
/* Whether a line that was split at blanks starts with "# ", so that its numbers are prose. */
bool gouge_grid_is_remark(const gouge_grid *grid, size_t row);

int gouge_grid_flags(const gouge_grid *grid, size_t row, size_t column);
static inline size_t gouge_grid_width(const gouge_grid *grid, size_t row) {
    return grid->rows.items[row].count;
}
static inline size_t gouge_grid_line(const gouge_grid *grid, size_t row) {
    return grid->rows.items[row].line;
}
/* How many cells of a row are numbers. */
size_t gouge_grid_numbers(const gouge_grid *grid, size_t row);
/* Notes a sheet of the file, and returns whether it is the one to read. */
bool gouge_grid_offer(gouge_grid *grid, const char *sheet, bool hidden);

/* Reads a workbook or a text file, as the bytes show. Text is decoded in place. If the file has
 * sheets and `sheet` is NULL, it only lists them. */
gouge_status gouge_grid_parse(gouge_grid *grid, gouge_text *bytes, const char *sheet,
                              gouge_error *error);

/* The columns by which an AGS4 file names a specimen. */
#define GOUGE_AGS_SPECIMEN "LOCA_ID|SAMP_TOP|SAMP_REF|SAMP_ID|SPEC_REF|SPEC_DPTH"

/* text.c, ags.c, xls.c; and xml.c, which passes an archive to xlsx.c or ods.c. */
gouge_status gouge_grid_from_text(gouge_grid *grid, const char *text, gouge_error *error);
gouge_status gouge_grid_from_ags(gouge_grid *grid, const char *text, gouge_error *error);
gouge_status gouge_grid_from_xls(gouge_grid *grid, const gouge_text *bytes, gouge_error *error);
gouge_status gouge_grid_from_archive(gouge_grid *grid, const gouge_text *bytes, gouge_error *error);

#endif
