/* Excel's older .xls workbooks, of 1995 to 2003: the records of their format, BIFF.
 *
 * FreeXL reads these too, but tells nothing of percentages, merged cells, hidden rows or formulas,
 * so it would give wrong numbers without a sign. */
#include "lab/compound.h"
#include "lab/sheet.h"

#include <string.h>

enum {
    FORMULA = 0x006,
    END = 0x00A,
    PASSWORD = 0x02F,
    CONTINUATION = 0x03C,
    COLUMNS = 0x07D,
    SHEET = 0x085,
    SMALL_NUMBERS = 0x0BD,
    RICH_LABEL = 0x0D6,
    STYLE = 0x0E0,
    MERGES = 0x0E5,
    STRINGS = 0x0FC,
    SHARED_LABEL = 0x0FD,
    NUMBER = 0x203,
    LABEL = 0x204,
    TRUTH = 0x205,
    FORMULA_TEXT = 0x207,
    ROW = 0x208,
    SMALL_NUMBER = 0x27E,
    FORMAT = 0x41E,
    BEGIN = 0x809
};
#define UNICODE_VERSION 0x0600

typedef struct {
    gouge_text stream;
    size_t at, end; /* the place in the record in hand, and its end */
    bool unicode, damaged;
    gouge_text strings;
    GOUGE_ARRAY(size_t) offsets;      /* of those shared strings */
    char formats[GOUGE_MOST_FORMATS]; /* a gouge_shown for each, by number */
    gouge_text styles;                /* the number of each cell style's format, in two bytes */
    gouge_text text;
    gouge_sheet sheet;
    size_t row, column; /* of the last cell, from 1 */
} workbook;

/* Steps to the next record, and returns its type. */
static int next_record(workbook *w) {
    const int type = (int)gouge_bytes_number(&w->stream, w->end, 2);
    w->at = w->end + 4;
    w->end = w->at + gouge_bytes_number(&w->stream, w->end + 2, 2);
    w->damaged |= w->end > w->stream.length;
    return type;
}

/* A long record goes on in others. Returns whether this has stepped into the next. */
static bool continue_record(workbook *w) {
    if (w->at < w->end || w->damaged)
        return false;
    w->damaged |= next_record(w) != CONTINUATION;
    return true;
}

static uint64_t take(workbook *w, int size) {
    uint64_t value = 0;
    for (int i = 0; i < size && !w->damaged; i++) {
        continue_record(w);
        value |= gouge_bytes_number(&w->stream, w->at++, 1) << 8 * i;
    }
    return value;
}

/* A string whose length has `size` bytes. Its characters have one byte or two, as its flags say,
 * and each continuation has flags of its own. */
static const char *take_text(workbook *w, int size) {
    enum { WIDE = 1, PHONETIC = 4, RICH = 8 };
    const size_t length = take(w, size);
    uint64_t flags = w->unicode && (length || w->at < w->end) ? take(w, 1) : 0;
    size_t trailing = flags & RICH ? 4 * take(w, 2) : 0;
    trailing += flags & PHONETIC ? take(w, 4) : 0;
    gouge_text_clear(&w->text);
    for (size_t i = 0; i < length && !w->damaged; i++) {
        if (continue_record(w) && w->unicode)
            flags = take(w, 1);
        gouge_text_character(&w->text, (uint16_t)take(w, flags & WIDE ? 2 : 1));
    }
    for (; trailing && !w->damaged; trailing--)
        take(w, 1);
    return gouge_text_string(&w->text);
}

static void take_strings(workbook *w) {
    take(w, 4);
    for (size_t count = take(w, 4); count && !w->damaged; count--) {
        const char *text = take_text(w, 2);
        GOUGE_APPEND(w->offsets, w->strings.length);
        gouge_text_append(&w->strings, text, w->text.length + 1);
    }
    w->damaged |= w->strings.failed;
}

/* Reads what the sheets share, and sets `start` to where the wanted one begins. */
static gouge_status read_globals(workbook *w, gouge_grid *grid, size_t *start, gouge_error *error) {
    for (int type; (type = next_record(w)) != END && !w->damaged;) {
        if (type == PASSWORD)
            return GOUGE_REFUSE(error, "the workbook is protected by a password; save it without");
        if (type == BEGIN) {
            w->unicode = take(w, 2) >= UNICODE_VERSION;
        } else if (type == FORMAT) {
            const size_t number = take(w, 2);
            w->formats[number] = (char)gouge_shown_by_code(take_text(w, w->unicode ? 2 : 1));
        } else if (type == STYLE && w->at + 4 <= w->end) {
            gouge_text_append(&w->styles, w->stream.data + w->at + 2, 2);
        } else if (type == STRINGS) {
            take_strings(w);
        } else if (type == SHEET) {
            const size_t place = take(w, 4), hidden = take(w, 1) & 3, kind = take(w, 1);
            if (kind == 0 && gouge_grid_offer(grid, take_text(w, 1), hidden))
                *start = place;
        }
    }
    return GOUGE_OK;
}

static double real_of(uint64_t bits) {
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* Thirty bits of an integer or of a double, which may be a hundred times the value. */
static double small_number(uint64_t bits) {
    const double value =
        bits & 2 ? (double)(int32_t)(uint32_t)(bits & ~3U) / 4 : real_of((bits & ~3U) << 32);
    return bits & 1 ? value / 100 : value;
}

static void add_number(workbook *w, size_t style, double value, int flags) {
    const size_t format = gouge_bytes_number(&w->styles, 2 * style, 2);
    gouge_sheet_number(&w->sheet, w->row, w->column, value, (gouge_shown)w->formats[format], flags);
}

static void add_formula(workbook *w, size_t style, uint64_t result) {
    /* Its top bytes mark a result that is no number, and its lowest says what that is. A text
     * follows in a record of its own. An empty one is also what a program stores that does not
     * calculate. */
    enum { TEXT, IS_TRUE, IS_ERROR };
    const uint64_t kind = result & 0xFF;
    if (result >> 48 != 0xFFFF)
        add_number(w, style, real_of(result), GOUGE_CELL_FORMULA);
    else if (kind != TEXT)
        gouge_sheet_text(&w->sheet, w->row, w->column,
                         kind == IS_TRUE || kind == IS_ERROR ? "(no number)" : "",
                         GOUGE_CELL_FORMULA);
}

static void add_cell(workbook *w, int type) {
    w->row = take(w, 2) + 1;
    w->column = take(w, 2) + 1;
    size_t style = take(w, 2);
    if (type == NUMBER) {
        add_number(w, style, real_of(take(w, 8)), 0);
    } else if (type == FORMULA) {
        add_formula(w, style, take(w, 8));
    } else if (type == SMALL_NUMBER || type == SMALL_NUMBERS) {
        add_number(w, style, small_number(take(w, 4)), 0);
        while (w->at + 6 < w->end && !w->damaged) {
            w->column++;
            style = take(w, 2);
            add_number(w, style, small_number(take(w, 4)), 0);
        }
    } else if (type == SHARED_LABEL) {
        const size_t index = take(w, 4);
        w->damaged |= index >= (size_t)w->offsets.count;
        gouge_sheet_text(&w->sheet, w->row, w->column,
                         w->damaged ? "" : w->strings.data + w->offsets.items[index], 0);
    } else {
        gouge_sheet_text(&w->sheet, w->row, w->column,
                         type == TRUTH ? "(no number)" : take_text(w, 2), 0);
    }
}

static void read_record(workbook *w, int type) {
    static const int cells[] = {NUMBER,       FORMULA, SMALL_NUMBER, SMALL_NUMBERS,
                                SHARED_LABEL, LABEL,   RICH_LABEL,   TRUTH};
    const size_t first = gouge_bytes_number(&w->stream, w->at, 2) + 1;
    for (int i = 0; i < GOUGE_COUNT(cells); i++)
        if (type == cells[i])
            add_cell(w, type);
    if (type == FORMULA_TEXT)
        gouge_sheet_text(&w->sheet, w->row, w->column, take_text(w, 2), 0);
    if (type == ROW && gouge_bytes_number(&w->stream, w->at + 12, 1) & 0x20)
        gouge_sheet_hide(&w->sheet, false, first, first);
    if (type == COLUMNS && gouge_bytes_number(&w->stream, w->at + 8, 1) & 1)
        gouge_sheet_hide(&w->sheet, true, first, gouge_bytes_number(&w->stream, w->at + 2, 2) + 1);
    for (size_t count = type == MERGES ? take(w, 2) : 0; count && !w->damaged; count--) {
        const size_t top = take(w, 2) + 1, bottom = take(w, 2) + 1, left = take(w, 2) + 1,
                     right = take(w, 2) + 1;
        gouge_sheet_merge(&w->sheet, (gouge_range){top, left, bottom, right});
    }
}

static gouge_status read_workbook(workbook *w, gouge_grid *grid, const gouge_text *bytes,
                                  gouge_error *error) {
    if (!gouge_compound_read(bytes, "Workbook", &w->stream) &&
        (w->stream.length || !gouge_compound_read(bytes, "Book", &w->stream)))
        return GOUGE_REFUSE(
            error, "this is no .xls workbook, or one that is damaged or protected by a password");
    for (size_t i = 0; i < GOUGE_MOST_FORMATS; i++)
        w->formats[i] = (char)gouge_shown_by_number(i);
    size_t start = 0;
    GOUGE_TRY(read_globals(w, grid, &start, error));
    w->end = start;
    /* A chart on the sheet has a beginning and an end of its own. */
    for (int depth = 0; grid->found && !w->damaged;) {
        const int type = next_record(w);
        depth += (type == BEGIN) - (type == END);
        if (depth <= 0)
            break;
        if (depth == 1 && !w->damaged)
            read_record(w, type);
    }
    return w->damaged || (!grid->found && !grid->sheets.length)
               ? GOUGE_REFUSE(error, "the workbook is damaged or cut short")
               : GOUGE_OK;
}

gouge_status gouge_grid_from_xls(gouge_grid *grid, const gouge_text *bytes, gouge_error *error) {
    workbook w = {.at = 0};
    const gouge_status status = read_workbook(&w, grid, bytes, error);
    free(w.offsets.items);
    gouge_text *const texts[] = {&w.stream, &w.strings, &w.styles, &w.text};
    for (int i = 0; i < GOUGE_COUNT(texts); i++)
        gouge_text_free(texts[i]);
    return gouge_sheet_finish(&w.sheet, status, grid, error);
}
