#include "lab/grid.h"

#include "base/file.h"
#include "lab/cell.h"

#include <string.h>
#include <strings.h>

void gouge_grid_free(gouge_grid *grid) {
    gouge_text_free(&grid->text);
    free(grid->cells.items);
    free(grid->rows.items);
    gouge_text_free(&grid->sheets);
    *grid = (gouge_grid){0};
}

void gouge_grid_add_cell(gouge_grid *grid, const char *text, size_t length, int flags) {
    for (; length && strchr(" \t\n", *text); length--)
        text++;
    while (length && strchr(" \t\n", text[length - 1]))
        length--;
    if ((uint32_t)grid->cells.count - grid->open.first > GOUGE_MOST_TABLE_COLUMNS) {
        grid->open.count = length ? UINT32_MAX : grid->open.count;
        return;
    }
    gouge_text_append(&grid->text, &(char){(char)flags}, 1);
    GOUGE_APPEND(grid->cells, (uint32_t)grid->text.length);
    gouge_text_append(&grid->text, text, length);
    gouge_text_append(&grid->text, "", 1);
    if (length)
        grid->open.count = (uint32_t)grid->cells.count - grid->open.first;
}

void gouge_grid_add(gouge_grid *grid, const char *text) {
    gouge_grid_add_cell(grid, text, strlen(text), 0);
}

gouge_status gouge_grid_end_row(gouge_grid *grid, size_t line, gouge_error *error) {
    gouge_grid_row row = grid->open;
    row.line = (uint32_t)line;
    row.written = (uint32_t)grid->cells.count - row.first;
    if (row.count > GOUGE_MOST_TABLE_COLUMNS)
        return GOUGE_REFUSE(error, "line %zu is past the limit of %d columns", line,
                            GOUGE_MOST_TABLE_COLUMNS);
    if (row.count)
        GOUGE_APPEND(grid->rows, row);
    if (grid->text.failed || grid->cells.failed || grid->rows.failed)
        return GOUGE_NO_MEMORY(error);
    grid->row_count += row.count > 0;
    grid->cells.count = (int)(row.first + row.count);
    grid->open = (gouge_grid_row){.first = (uint32_t)grid->cells.count};
    if (grid->open.first > GOUGE_MOST_CELLS || grid->text.length > 2 * GOUGE_MOST_TABLE_BYTES)
        return GOUGE_REFUSE(error, "the table is past the limit of %d cells or 2 GB of text",
                            GOUGE_MOST_CELLS);
    return GOUGE_OK;
}

const char *gouge_grid_cell(const gouge_grid *grid, size_t row, size_t column) {
    const gouge_grid_row *at = &grid->rows.items[row];
    return column < at->count ? grid->text.data + grid->cells.items[at->first + column] : "";
}

int gouge_grid_flags(const gouge_grid *grid, size_t row, size_t column) {
    return column < gouge_grid_width(grid, row) ? gouge_grid_cell(grid, row, column)[-1] : 0;
}

size_t gouge_grid_numbers(const gouge_grid *grid, size_t row) {
    size_t count = 0;
    for (size_t i = 0; i < gouge_grid_width(grid, row); i++)
        count += gouge_cell_read(gouge_grid_cell(grid, row, i)).is_number;
    return count;
}

bool gouge_grid_offer(gouge_grid *grid, const char *sheet, bool hidden) {
    const bool wanted = grid->sheet && !grid->found && strcasecmp(sheet, grid->sheet) == 0;
    if (!hidden && *sheet)
        gouge_text_format(&grid->sheets, "%.*s\n", (int)strcspn(sheet, "\n"), sheet);
    grid->found |= wanted;
    return wanted;
}

gouge_status gouge_grid_parse(gouge_grid *grid, gouge_text *bytes, const char *sheet,
                              gouge_error *error) {
    grid->sheet = sheet;
    if (bytes->length >= 4 && memcmp(bytes->data, "PK\3\4", 4) == 0)
        return gouge_grid_from_archive(grid, bytes, error);
    if (bytes->length >= 4 && memcmp(bytes->data, "\xD0\xCF\x11\xE0", 4) == 0)
        return gouge_grid_from_xls(grid, bytes, error);
    GOUGE_TRY(gouge_text_decode(bytes, error));
    const char *text = gouge_text_string(bytes), *first = text + strspn(text, " \n\"");
    if (gouge_string_starts(first, "GROUP") && strstr(first, "HEADING"))
        return gouge_grid_from_ags(grid, text, error);
    return sheet ? GOUGE_REFUSE(error, "a sheet is named, but this is not a workbook")
                 : gouge_grid_from_text(grid, text, error);
}

bool gouge_grid_is_remark(const gouge_grid *grid, size_t row) {
    return grid->separator == ' ' && strcmp(gouge_grid_cell(grid, row, 0), "#") == 0;
}
