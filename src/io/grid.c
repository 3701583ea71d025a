#include "io/grid.h"

#include "io/file.h"

#include <string.h>

void gouge_grid_free(gouge_grid *grid) {
    gouge_text_free(&grid->text);
    gouge_text_free(&grid->cells);
    gouge_text_free(&grid->rows);
    *grid = (gouge_grid){0};
}

static uint32_t cell_count(const gouge_grid *grid) {
    return (uint32_t)(grid->cells.length / sizeof(uint32_t));
}

void gouge_grid_add_cell(gouge_grid *grid, const char *text, size_t length) {
    for (; length && strchr(" \t\n", *text); length--)
        text++;
    while (length && strchr(" \t\n", text[length - 1]))
        length--;
    if (cell_count(grid) - grid->open.first > GOUGE_MOST_TABLE_COLUMNS) {
        grid->open.count = length ? UINT32_MAX : grid->open.count;
        return;
    }
    const uint32_t offset = (uint32_t)grid->text.length;
    gouge_text_append(&grid->cells, &offset, sizeof offset);
    gouge_text_append(&grid->text, text, length);
    gouge_text_append(&grid->text, "", 1);
    if (length)
        grid->open.count = cell_count(grid) - grid->open.first;
}

gouge_status gouge_grid_end_row(gouge_grid *grid, size_t line, gouge_error *error) {
    gouge_grid_row row = grid->open;
    row.line = (uint32_t)line;
    if (row.count > GOUGE_MOST_TABLE_COLUMNS)
        return GOUGE_REFUSE(error, "line %zu is past the limit of %d columns", line,
                            GOUGE_MOST_TABLE_COLUMNS);
    if (row.count)
        gouge_text_append(&grid->rows, &row, sizeof row);
    if (grid->text.failed || grid->cells.failed || grid->rows.failed)
        return GOUGE_NO_MEMORY(error);
    grid->row_count += row.count > 0;
    grid->cells.length = ((size_t)row.first + row.count) * sizeof(uint32_t);
    grid->open = (gouge_grid_row){.first = cell_count(grid)};
    if (grid->open.first > GOUGE_MOST_CELLS || grid->text.length > 2 * GOUGE_MOST_TABLE_BYTES)
        return GOUGE_REFUSE(error, "the table is past the limit of %d cells or 2 GB of text",
                            GOUGE_MOST_CELLS);
    return GOUGE_OK;
}

const gouge_grid_row *gouge_grid_row_at(const gouge_grid *grid, size_t row) {
    return (const gouge_grid_row *)(const void *)grid->rows.data + row;
}

const char *gouge_grid_cell(const gouge_grid *grid, size_t row, size_t column) {
    const gouge_grid_row *at = gouge_grid_row_at(grid, row);
    const uint32_t *offsets = (const void *)grid->cells.data;
    return column < at->count ? grid->text.data + offsets[at->first + column] : "";
}

gouge_status gouge_grid_parse(gouge_grid *grid, gouge_text *bytes, const char *sheet,
                              gouge_error *error) {
    if (bytes->length >= 4 && memcmp(bytes->data, "PK\3\4", 4) == 0)
        return gouge_grid_from_workbook(grid, bytes, sheet, error);
    if (bytes->length >= 4 && memcmp(bytes->data, "\xD0\xCF\x11\xE0", 4) == 0)
        return GOUGE_REFUSE(
            error, "this is an old or password-protected workbook; save it as .xlsx or CSV");
    if (sheet)
        return GOUGE_REFUSE(error, "a sheet is named, but this is not a workbook");
    GOUGE_TRY(gouge_text_decode(bytes, error));
    return gouge_grid_from_text(grid, gouge_text_string(bytes), error);
}

bool gouge_grid_is_remark(const gouge_grid *grid, size_t row) {
    return grid->separator == ' ' && strcmp(gouge_grid_cell(grid, row, 0), "#") == 0;
}
