/* Which rows below the header hold data. No row of numbers is left out without a note. */
#include "lab/cell.h"
#include "lab/layout.h"
#include "lab/samples.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    FOOTER_LABELS = 3, /* labelled rows in a run that end the table */
    LONGEST_GAP = 12   /* rows between the parts of a table */
};

typedef struct {
    gouge_lab *lab;
    const gouge_grid *grid;
    size_t end;
    size_t leading; /* the first position that holds numbers */
    bool labelled;  /* the first column holds names, so a word there ends nothing */
} scan;

static const char *first_cell(const scan *s, size_t row) {
    return gouge_grid_cell(s->grid, row, s->lab->columns[0].position);
}

static bool holds_value(const scan *s, size_t row, const gouge_lab_column *column) {
    const char *cell = gouge_grid_cell(s->grid, row, column->position);
    return gouge_cell_read(cell).is_number ||
           (gouge_is_grain_size(column->heading.quantity) && gouge_cell_sieve(cell, false) >= 0);
}

/* Whether a row has two values or more, and no word, in the columns of known quantities. */
static bool is_whole(const scan *s, size_t row) {
    int values = 0;
    for (const gouge_lab_column *c = s->lab->columns; c < s->lab->columns + s->lab->column_count;
         c++) {
        if (c->heading.quantity == GOUGE_NO_QUANTITY)
            continue;
        if (!holds_value(s, row, c) &&
            !gouge_cell_is_missing(gouge_grid_cell(s->grid, row, c->position)))
            return false;
        values += holds_value(s, row, c);
    }
    return values >= 2;
}

/* A word where the first number should be. */
static const char *label_of(const scan *s, size_t row) {
    const char *cell = gouge_grid_cell(s->grid, row, s->leading);
    const bool letter = (*cell | 32) >= 'a' && (*cell | 32) <= 'z';
    return (letter || (unsigned char)*cell > 127) && !gouge_cell_is_missing(cell) ? cell : NULL;
}

/* A row of totals or means, which is no measurement. */
static bool is_summary(const char *label) {
    if (!*label || strchr("0123456789", *label))
        return false;
    const gouge_heading heading = gouge_heading_read(label);
    return (heading.total && gouge_choice_find("|s|mass|weight", heading.word) >= 0) ||
           gouge_choice_find("sum|mean|average|median|stdev|max|min|maximum|minimum",
                             heading.word) >= 0;
}

static bool starts_footer(const scan *s, size_t row) {
    if (is_summary(first_cell(s, row)))
        return true;
    if (s->labelled)
        return row + 1 == s->end && gouge_grid_width(s->grid, row) == 1;
    const char *label = label_of(s, row);
    if (!label || is_whole(s, row))
        return false;
    size_t run = 1;
    for (; run < FOOTER_LABELS && row + run < s->end; run++) {
        const char *next = label_of(s, row + run);
        if (!next || strcasecmp(next, label_of(s, row + run - 1)) == 0)
            break;
    }
    return run == FOOTER_LABELS ||
           (gouge_grid_width(s->grid, row) == s->leading + 1 && strlen(label) > 4) ||
           (gouge_grid_numbers(s->grid, row) == 0 &&
            (strchr(label, ' ') || s->grid->separator == ' '));
}

/* "#200" is a sieve and "#3" a sample, but in a column of numbers "#12" is a row that is struck
 * out. */
static bool is_comment(const scan *s, size_t row) {
    const char *first = first_cell(s, row);
    const gouge_lab_column *column = s->lab->columns;
    if (*first != '#' || gouge_cell_is_missing(first))
        return false;
    if (gouge_grid_is_remark(s->grid, row) || !gouge_grid_numbers(s->grid, row))
        return true;
    if (gouge_is_grain_size(column->heading.quantity))
        return !holds_value(s, row, column);
    /* An error of a spreadsheet, as "#DIV/0!", is refused later. */
    if (first[1] >= 'A' && first[1] <= 'Z')
        return false;
    return column->heading.quantity != GOUGE_NO_QUANTITY ||
           !strspn(first + 1 + (first[1] == ' '), "0123456789") ||
           (!s->labelled && !gouge_lab_names_samples(column));
}

/* Whether a row is, cell for cell, one of the header's. */
static bool repeats_header(const scan *s, size_t row) {
    for (size_t old = s->lab->header_top; old < s->lab->data_top; old++) {
        bool same = gouge_grid_width(s->grid, old) == gouge_grid_width(s->grid, row) &&
                    gouge_grid_width(s->grid, row) > 1;
        for (size_t i = 0; same && i < gouge_grid_width(s->grid, row); i++)
            same = strcmp(gouge_grid_cell(s->grid, row, i), gouge_grid_cell(s->grid, old, i)) == 0;
        if (same)
            return true;
    }
    return false;
}

static bool is_blank(const scan *s, size_t row) {
    const char *first = first_cell(s, row);
    bool filled = false;
    for (size_t i = 0; i < s->lab->column_count; i++)
        filled |= *gouge_grid_cell(s->grid, row, s->lab->columns[i].position) != '\0';
    const bool ruler =
        !first[strspn(first, "-=_")] && strlen(first) > 2 && !gouge_grid_numbers(s->grid, row);
    return ruler || (!filled && !s->grid->separator);
}

/* If a row is the title of a further part of the table, the row at which that goes on; else the
 * row. */
static size_t next_part(const scan *s, size_t row) {
    static const char *const words[] = {"test",  "sample", "specimen",
                                        "shear", "stage",  "consolidation"};
    if (is_whole(s, row) || (!s->labelled && !label_of(s, row) && *first_cell(s, row) != '#'))
        return row;
    for (size_t at = row + 1;
         at < s->end && at <= row + LONGEST_GAP && !is_whole(s, at) && gouge_lab_known(s->lab) > 1;
         at++)
        if (repeats_header(s, at))
            return at;
    for (int i = 0; i < GOUGE_COUNT(words) && !s->labelled && row + 1 < s->end; i++)
        if (strcasestr(first_cell(s, row), words[i]) && !gouge_grid_numbers(s->grid, row) &&
            is_whole(s, row + 1))
            return row + 1;
    return row;
}

/* Counts the rows of numbers in a part of the grid that is not read. */
static size_t rows_of_numbers(const scan *s, size_t first, size_t end) {
    size_t count = 0;
    for (size_t row = first; row < end; row++) {
        const size_t numbers = gouge_grid_numbers(s->grid, row);
        count += numbers >= 2 && 3 * numbers >= 2 * gouge_grid_width(s->grid, row) &&
                 !gouge_grid_is_remark(s->grid, row);
    }
    return count;
}

static scan start_scan(gouge_lab *lab, size_t first, size_t end) {
    scan s = {lab, &lab->grid, end, 0, false};
    const gouge_lab_column *column = lab->columns, *last = lab->columns + lab->column_count - 1;
    size_t plain = first;
    /* The first row may itself be struck out. */
    while (plain + 1 < end && *first_cell(&s, plain) == '#')
        plain++;
    while (column < last && column->heading.quantity == GOUGE_NO_QUANTITY &&
           !holds_value(&s, plain, column))
        column++;
    s.leading = column->position;
    s.labelled = column != lab->columns ||
                 (*first_cell(&s, first) == '#' && gouge_lab_names_samples(column));
    return s;
}

static void note_struck(gouge_lab *lab, size_t count, size_t line) {
    if (count)
        gouge_lab_note(lab,
                       "%zu row%s of numbers, from line %zu, %s with # and left out as a comment",
                       count, count > 1 ? "s" : "", line, count > 1 ? "are marked" : "is marked");
}

gouge_status gouge_lab_find_rows(gouge_lab *lab, gouge_lab_span span, gouge_error *error) {
    const size_t first = lab->data_top > span.first ? lab->data_top : span.first;
    lab->rows = calloc(span.end + 1, sizeof *lab->rows);
    if (!lab->rows)
        return GOUGE_NO_MEMORY(error);
    if (first >= span.end)
        return GOUGE_REFUSE(error, "%s: there are no numbers below the header", lab->path);
    const scan s = start_scan(lab, first, span.end);
    const size_t above = lab->header_line ? rows_of_numbers(&s, span.first, lab->header_top) : 0;
    if (above)
        gouge_lab_note(lab, "%zu rows of numbers above the header on line %zu are not read", above,
                       lab->header_line);
    uint32_t title = GOUGE_NO_ROW;
    for (size_t row = span.first; row < first && title == GOUGE_NO_ROW; row++)
        title = gouge_grid_line(s.grid, row) < lab->header_line ? (uint32_t)row : title;
    size_t struck = 0, struck_line = 0;
    for (size_t row = first, next; row < span.end; row = next) {
        next = row + 1;
        if (is_blank(&s, row) || repeats_header(&s, row))
            continue;
        if (next_part(&s, row) > row) {
            next = next_part(&s, row);
            title = (uint32_t)row;
            lab->parted = true;
        } else if (is_comment(&s, row)) {
            const bool data = gouge_grid_numbers(s.grid, row) + 1 >= lab->column_count ||
                              rows_of_numbers(&s, row, next) || is_whole(&s, row);
            struck_line = data && !struck++ ? gouge_grid_line(s.grid, row) : struck_line;
        } else if (starts_footer(&s, row)) {
            gouge_lab_note(lab, "the table ends before line %zu (\"%.40s\"); the rest is not read",
                           gouge_grid_line(s.grid, row),
                           *first_cell(&s, row) ? first_cell(&s, row)
                                                : gouge_grid_cell(s.grid, row, s.leading));
            break;
        } else {
            lab->rows[lab->row_count++] = (gouge_lab_row){(uint32_t)row, title};
        }
    }
    note_struck(lab, struck, struck_line);
    return lab->row_count
               ? GOUGE_OK
               : GOUGE_REFUSE(error, "%s: there are no numbers below the header", lab->path);
}
