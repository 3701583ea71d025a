#include "lab/sheet.h"

#include "base/file.h"
#include "base/key.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    MOST_CELLS = 20000000,
    LONGEST_CELL = 1024,
    /* Without a sign that the file is stale, so many formulas in a column must all be zero. */
    SUSPECT_ZEROS = 3
};
#define UNCALCULATED "(a formula that was never calculated)"

typedef struct gouge_sheet_cell {
    uint32_t row, column, text;
    int flags;
} cell;

/* Quoted, bracketed and escaped parts of a format are only decoration. A comma after the last digit
 * divides by a thousand. */
gouge_shown gouge_shown_by_code(const char *code) {
    bool digits = false, letters = false, clock = false, scaled = false, dated = false;
    bool elapsed = *code == 's' || *code == 'S';
    if (strncasecmp(code, "General", 7) == 0 || strncasecmp(code, "Standard", 8) == 0)
        return GOUGE_SHOWN_PLAIN;
    for (const char *at = code; *at && *at != ';'; at++) {
        const char *close =
            *at == '"' || *at == '[' ? strchr(at + 1, *at == '"' ? '"' : ']') : NULL;
        if (close) {
            elapsed |= *at == '[' && close > at + 1 &&
                       strspn(at + 1, "hHmMsS") == (size_t)(close - at - 1);
            at = close;
        } else if (strchr("\\_*", *at) && at[1]) {
            at++;
        } else if (*at == '%') {
            return GOUGE_SHOWN_PERCENT;
        } else {
            scaled |= *at == ',' && digits && !strspn(at + strspn(at, ","), "0#?");
            digits |= strchr("0#?", *at) != NULL;
            letters |= strchr("dDyYmMhHsS", *at) != NULL;
            dated |= strchr("dDyY", *at) != NULL;
            clock |= *at == ':';
        }
    }
    if (!dated && (elapsed || (letters && clock)))
        return GOUGE_SHOWN_TIME;
    if (letters && (clock || !digits))
        return GOUGE_SHOWN_DATE;
    return scaled ? GOUGE_SHOWN_SCALED : GOUGE_SHOWN_PLAIN;
}

gouge_shown gouge_shown_by_number(size_t number) {
    static const size_t dates[][2] = {{14, 22}, {27, 36}, {50, 58}, {71, 81}};
    if ((number >= 18 && number <= 21) || (number >= 45 && number <= 47))
        return GOUGE_SHOWN_TIME;
    for (int i = 0; i < GOUGE_COUNT(dates); i++)
        if (number >= dates[i][0] && number <= dates[i][1])
            return GOUGE_SHOWN_DATE;
    return number == 9 || number == 10 || number == 67 || number == 68 ? GOUGE_SHOWN_PERCENT
                                                                       : GOUGE_SHOWN_PLAIN;
}

static bool add(gouge_sheet *sheet, size_t row, size_t column, uint32_t text, int flags) {
    sheet->too_large |= row > GOUGE_MOST_TABLE_ROWS || column > GOUGE_MOST_TABLE_COLUMNS ||
                        !column || sheet->cells.count >= MOST_CELLS ||
                        sheet->text.length > GOUGE_MOST_UNPACKED_BYTES;
    if (!sheet->too_large)
        GOUGE_APPEND(sheet->cells, (cell){(uint32_t)row, (uint32_t)column, text, flags});
    return !sheet->too_large;
}

void gouge_sheet_text(gouge_sheet *sheet, size_t row, size_t column, const char *text, int flags) {
    if ((!*text && !(flags & GOUGE_CELL_FORMULA)) ||
        !add(sheet, row, column, (uint32_t)sheet->text.length, flags))
        return;
    char plain[LONGEST_CELL];
    gouge_text copy = {.data = plain};
    gouge_format(plain, sizeof plain, "%s", text);
    copy.length = strlen(plain);
    gouge_text_plain(&copy);
    for (char *at = plain; (at = strchr(at, '\n'));)
        *at = ' ';
    gouge_text_append(&sheet->text, plain, copy.length + 1);
}

void gouge_sheet_number(gouge_sheet *sheet, size_t row, size_t column, double value,
                        gouge_shown shown, int flags) {
    char digits[40], text[48];
    if (shown == GOUGE_SHOWN_TIME)
        gouge_format(digits, sizeof digits, "%.13g", GOUGE_SECONDS_IN_DAY * value);
    else
        gouge_format(digits, sizeof digits, "%.15g",
                     shown == GOUGE_SHOWN_PERCENT ? 100 * value : value);
    /* A fourth decimal keeps 1.234 from looking like grouped thousands. */
    const char *point = strchr(digits, '.');
    gouge_format(text, sizeof text, "%s%s%s", digits,
                 point && strlen(point) == 4 && !strchr(point, 'e') ? "0" : "",
                 shown == GOUGE_SHOWN_PERCENT ? "%" : "");
    gouge_sheet_text(sheet, row, column, shown == GOUGE_SHOWN_DATE ? GOUGE_DATE_CELL : text,
                     flags | (shown == GOUGE_SHOWN_TIME ? GOUGE_CELL_SECONDS : 0) |
                         (shown == GOUGE_SHOWN_SCALED ? GOUGE_CELL_SCALED : 0));
}

void gouge_sheet_merge(gouge_sheet *sheet, gouge_range range) {
    GOUGE_APPEND(sheet->merges, range);
}

void gouge_sheet_hide(gouge_sheet *sheet, bool columns, size_t first, size_t last) {
    gouge_text *hidden = &sheet->hidden[columns];
    const size_t most = columns ? GOUGE_MOST_TABLE_COLUMNS : GOUGE_MOST_TABLE_ROWS;
    while (hidden->length <= last && hidden->length <= most && !hidden->failed)
        gouge_text_append(hidden, &(char){hidden->length >= first ? 1 : 0}, 1);
    if (first < hidden->length)
        hidden->data[first] = 1;
}

static int by_place(const void *first, const void *second) {
    const cell *a = first, *b = second;
    if (a->row != b->row)
        return a->row < b->row ? -1 : 1;
    return (a->column > b->column) - (a->column < b->column);
}

/* A program that writes formulas without calculating them stores zero for each. */
static void mark_uncalculated(gouge_sheet *sheet) {
    int zeros[GOUGE_MOST_TABLE_COLUMNS + 1] = {0}; /* negative once a formula there is not zero */
    bool calculated = false;
    const int count = sheet->cells.count;
    cell *cells = sheet->cells.items;
    for (const cell *c = cells; c < cells + count; c++) {
        if (!(c->flags & GOUGE_CELL_FORMULA))
            continue;
        const bool zero =
            gouge_choice_find("|0|0%|" GOUGE_DATE_CELL, sheet->text.data + c->text) >= 0;
        zeros[c->column] = zero && zeros[c->column] >= 0 ? zeros[c->column] + 1 : -1;
        calculated |= !zero;
    }
    for (cell *c = cells; c < cells + count; c++) {
        const bool empty = !sheet->text.data[c->text];
        const bool suspect = sheet->stale
                                 ? empty || zeros[c->column] > 0
                                 : !calculated && (empty || zeros[c->column] >= SUSPECT_ZEROS);
        if (c->flags & GOUGE_CELL_FORMULA && suspect)
            c->flags |= GOUGE_CELL_UNCALCULATED;
    }
}

/* The first of the sorted cells that is not before a place. */
static size_t first_from(const cell *cells, size_t count, size_t row, size_t column) {
    size_t low = 0;
    for (size_t high = count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (cells[middle].row < row || (cells[middle].row == row && cells[middle].column < column))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Only rows that have a cell of their own are filled, since the others are no rows of the grid. */
static void fill(gouge_sheet *sheet, size_t sorted, const gouge_range *range) {
    size_t at = first_from(sheet->cells.items, sorted, range->top, range->left);
    if (at == sorted || sheet->cells.items[at].row != range->top ||
        sheet->cells.items[at].column != range->left)
        return;
    const cell first = sheet->cells.items[at];
    while (at < sorted && sheet->cells.items[at].row <= range->bottom && !sheet->too_large) {
        const size_t row = sheet->cells.items[at].row;
        for (size_t column = range->left + (row == range->top);
             column <= range->right && add(sheet, row, column, first.text, first.flags);)
            column++;
        at = first_from(sheet->cells.items, sorted, row + 1, 0);
    }
}

static bool is_hidden(const gouge_text *hidden, size_t index) {
    return index < hidden->length && hidden->data[index];
}

static gouge_status make_grid(const gouge_sheet *sheet, gouge_grid *grid, gouge_error *error) {
    const int count = sheet->cells.count;
    size_t filled = 0;
    const cell *cells = sheet->cells.items;
    for (const cell *c = cells; c < cells + count; c++) {
        const char *text =
            c->flags & GOUGE_CELL_UNCALCULATED ? UNCALCULATED : sheet->text.data + c->text;
        const bool hidden =
            is_hidden(&sheet->hidden[0], c->row) || is_hidden(&sheet->hidden[1], c->column);
        for (; filled < c->column; filled++)
            gouge_grid_add_cell(grid, text, filled + 1 == c->column ? strlen(text) : 0,
                                c->flags | (hidden ? GOUGE_CELL_HIDDEN : 0));
        if (c + 1 == cells + count || c[1].row != c->row) {
            GOUGE_TRY(gouge_grid_end_row(grid, c->row, error));
            filled = 0;
        }
    }
    return GOUGE_OK;
}

static gouge_status finish(gouge_sheet *sheet, gouge_grid *grid, gouge_error *error) {
    const size_t sorted = (size_t)sheet->cells.count;
    if (sorted && !sheet->text.failed) {
        qsort(sheet->cells.items, sorted, sizeof(cell), by_place);
        mark_uncalculated(sheet);
        for (int i = 0; i < sheet->merges.count; i++)
            fill(sheet, sorted, &sheet->merges.items[i]);
        if ((size_t)sheet->cells.count > sorted)
            qsort(sheet->cells.items, (size_t)sheet->cells.count, sizeof(cell), by_place);
    }
    if (sheet->too_large)
        return GOUGE_REFUSE(error, "the sheet is past the limit of %d cells, %d rows or %d columns",
                            MOST_CELLS, GOUGE_MOST_TABLE_ROWS, GOUGE_MOST_TABLE_COLUMNS);
    if (sheet->cells.failed || sheet->text.failed || sheet->merges.failed ||
        sheet->hidden[0].failed || sheet->hidden[1].failed)
        return GOUGE_NO_MEMORY(error);
    return sorted ? make_grid(sheet, grid, error) : GOUGE_OK;
}

gouge_status gouge_sheet_finish(gouge_sheet *sheet, gouge_status status, gouge_grid *grid,
                                gouge_error *error) {
    if (status == GOUGE_OK)
        status = finish(sheet, grid, error);
    free(sheet->cells.items);
    free(sheet->merges.items);
    gouge_text_free(&sheet->text);
    gouge_text_free(&sheet->hidden[0]);
    gouge_text_free(&sheet->hidden[1]);
    return status;
}
