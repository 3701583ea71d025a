/* The cells of a delimited text file or of a sheet, as text. Empty rows are left out. */
#ifndef GOUGE_IO_GRID_H
#define GOUGE_IO_GRID_H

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
} gouge_grid_row;

/* Starts as {0}. */
typedef struct {
    gouge_text text, cells, rows; /* the strings, their uint32_t offsets, and the rows */
    size_t row_count;
    gouge_grid_row open;
    char separator; /* ' ' for any run of blanks, and 0 in a workbook */
} gouge_grid;

void gouge_grid_free(gouge_grid *grid);
void gouge_grid_add_cell(gouge_grid *grid, const char *text, size_t length);
gouge_status gouge_grid_end_row(gouge_grid *grid, size_t line, gouge_error *error);
const gouge_grid_row *gouge_grid_row_at(const gouge_grid *grid, size_t row);
/* "" past the end of the row. */
const char *gouge_grid_cell(const gouge_grid *grid, size_t row, size_t column);
/* Whether a line that was split at blanks starts with "# ", so that its numbers are prose. */
bool gouge_grid_is_remark(const gouge_grid *grid, size_t row);

/* Reads a workbook or a text file, as the bytes show. `sheet` may be NULL. */
gouge_status gouge_grid_parse(gouge_grid *grid, gouge_text *bytes, const char *sheet,
                              gouge_error *error);

/* grid_text.c */
gouge_status gouge_grid_from_text(gouge_grid *grid, const char *text, gouge_error *error);
/* grid_workbook.c */
gouge_status gouge_grid_from_workbook(gouge_grid *grid, const gouge_text *bytes, const char *sheet,
                                      gouge_error *error);

#endif
