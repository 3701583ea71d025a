/* Opening a table: from a file or from the case itself, and from the right sheet. */
#include "lab/lab.h"

#include "base/file.h"
#include "lab/cell.h"
#include "lab/layout.h"
#include "lab/samples.h"

#include <stdlib.h>
#include <string.h>

void gouge_lab_note(const gouge_lab *lab, const char *format, ...) {
    gouge_error line;
    GOUGE_FORMAT_ARGUMENTS(line.message);
    gouge_error_prefix(&line, "%s", lab->path);
    if (!strstr(gouge_text_string(lab->notes), line.message))
        gouge_text_format(lab->notes, "%s\n", line.message);
}

const char *gouge_lab_cell(const gouge_lab *lab, size_t row, const gouge_lab_column *column) {
    const char *cell = gouge_grid_cell(&lab->grid, lab->rows[row].row, column->position);
    return gouge_cell_is_missing(cell) ? "" : cell;
}

static gouge_lab_span span_of(const gouge_lab *lab) {
    const double first_line = gouge_case_number(lab->input, "%s.first_line", lab->key);
    const double last_line = gouge_case_number(lab->input, "%s.last_line", lab->key);
    gouge_lab_span span = {0, lab->grid.row_count};
    while (span.end > 0 && (double)gouge_grid_line(&lab->grid, span.end - 1) > last_line)
        span.end--;
    while (span.first < span.end && (double)gouge_grid_line(&lab->grid, span.first) < first_line)
        span.first++;
    return span;
}

static bool names_columns(const gouge_lab *lab) {
    char key[GOUGE_KEY_SIZE];
    gouge_format(key, sizeof key, "%s.columns", lab->key);
    return gouge_case_below(lab->input, key, NULL);
}

static gouge_status lay_out(gouge_lab *lab, gouge_error *error) {
    gouge_lab_span span = span_of(lab);
    gouge_status status = gouge_lab_find_header(lab, span, error);
    bool turned = false;
    if (gouge_lab_known(lab) < 2 &&
        (lab->purpose == GOUGE_FOR_ANYTHING || lab->purpose == GOUGE_FOR_GRADING) &&
        !names_columns(lab))
        GOUGE_TRY(gouge_lab_turn_gradings(lab, span, &turned, error));
    if (turned) {
        span = (gouge_lab_span){0, lab->grid.row_count};
        status = gouge_lab_find_header(lab, span, error);
    }
    GOUGE_TRY(status);
    return gouge_lab_find_rows(lab, span, error);
}

/* A table of text has its headings in the first row. Only `gouge table` has a use for it. */
static gouge_status lay_out_words(gouge_lab *lab, gouge_error *error) {
    const gouge_lab_span span = span_of(lab);
    lab->columns = calloc(lab->grid.rows.items[0].written, sizeof *lab->columns);
    lab->rows = calloc(span.end + 1, sizeof *lab->rows);
    if (!lab->columns || !lab->rows)
        return GOUGE_NO_MEMORY(error);
    gouge_lab_read_titles(lab, 0, 1);
    for (size_t i = 0; i < lab->column_count; i++)
        lab->columns[i].heading.quantity = GOUGE_NO_QUANTITY;
    lab->header_line = gouge_grid_line(&lab->grid, 0);
    for (size_t row = span.first ? span.first : 1; row < span.end; row++)
        lab->rows[lab->row_count++] = (gouge_lab_row){(uint32_t)row, GOUGE_NO_ROW};
    gouge_lab_note(lab, "no row has two numbers, so the table is shown as text");
    return lab->row_count ? GOUGE_OK
                          : GOUGE_REFUSE(error, "%s: no row is below the header", lab->path);
}

static gouge_status interpret(gouge_lab *lab, gouge_error *error) {
    GOUGE_TRY((lab->grid.wordy && lab->purpose == GOUGE_FOR_ANYTHING ? lay_out_words
                                                                     : lay_out)(lab, error));
    gouge_lab_skip_row_numbers(lab);
    if (!names_columns(lab))
        gouge_lab_find_blocks(lab);
    GOUGE_TRY(gouge_lab_select(lab, error));
    GOUGE_TRY(gouge_lab_check_widths(lab, error));
    return gouge_lab_settle(lab, error);
}

static gouge_status read_grid(gouge_lab *lab, gouge_text *bytes, const char *sheet,
                              gouge_error *error) {
    gouge_grid_free(&lab->grid);
    const gouge_status status = gouge_grid_parse(&lab->grid, bytes, sheet, error);
    if (status != GOUGE_OK)
        gouge_error_prefix(error, "%s", lab->path);
    return status;
}

/* 0 if a sheet holds no table, 2 if it holds one that suits the purpose, and 1 for any other. */
static int rate_sheet(const gouge_lab *lab, gouge_text *bytes, const char *sheet) {
    gouge_text notes = {0};
    gouge_lab trial = {.input = lab->input,
                       .key = lab->key,
                       .path = lab->path,
                       .purpose = lab->purpose,
                       .notes = &notes};
    int rating =
        read_grid(&trial, bytes, sheet, NULL) == GOUGE_OK && lay_out(&trial, NULL) == GOUGE_OK;
    const bool grading =
        gouge_lab_find(&trial, GOUGE_SIZE, false) || gouge_lab_find(&trial, GOUGE_SIEVE, false);
    if (rating && gouge_lab_known(&trial) >= 2 &&
        (lab->purpose < GOUGE_FOR_RECORD || gouge_lab_find(&trial, GOUGE_ELAPSED, false)) &&
        (lab->purpose == GOUGE_FOR_ANYTHING || grading == (lab->purpose == GOUGE_FOR_GRADING)))
        rating = 2;
    gouge_lab_free(&trial);
    gouge_text_free(&notes);
    return rating;
}

static gouge_status refuse_sheet(const gouge_lab *lab, const char *wanted, gouge_error *error) {
    gouge_text names = {0};
    char name[sizeof lab->sheet];
    for (const char *list = gouge_text_string(&lab->grid.sheets);
         gouge_list_next(&list, name, sizeof name);) {
        gouge_text_separate(&names);
        gouge_text_format(&names, "\"%s\"", name);
    }
    if (wanted)
        gouge_error_set(error, "%s: there is no sheet \"%s\"; the sheets are %s", lab->path, wanted,
                        gouge_text_string(&names));
    else
        gouge_error_set(error,
                        "%s: the workbook has the sheets %s; name one with the table's key "
                        "`sheet`, or with --sheet in `gouge table`",
                        lab->path, gouge_text_string(&names));
    gouge_text_free(&names);
    return GOUGE_BAD_INPUT;
}

/* The only sheet, or else the only one that holds a table. */
static gouge_status choose_sheet(gouge_lab *lab, gouge_text *bytes, gouge_error *error) {
    const char *list = gouge_text_string(&lab->grid.sheets);
    const bool alone = strchr(list, '\n') == strrchr(list, '\n');
    int best = -1, ties = 0, tables = 0;
    for (char name[sizeof lab->sheet]; gouge_list_next(&list, name, sizeof name);) {
        const int rating = alone ? 1 : rate_sheet(lab, bytes, name);
        tables += rating > 0;
        ties = rating > best ? 0 : ties + (rating == best);
        if (rating > best)
            memcpy(lab->sheet, name, sizeof name);
        best = rating > best ? rating : best;
    }
    if (ties)
        return refuse_sheet(lab, NULL, error);
    if (tables > 1)
        gouge_lab_note(lab, "the sheet \"%s\" is read, as no other has the columns that are needed",
                       lab->sheet);
    return GOUGE_OK;
}

gouge_status gouge_lab_parse(gouge_lab *lab, gouge_text *bytes, gouge_error *error) {
    const char *wanted = gouge_case_text(lab->input, "%s.sheet", lab->key);
    gouge_format(lab->sheet, sizeof lab->sheet, "%s", wanted ? wanted : "");
    GOUGE_TRY(read_grid(lab, bytes, wanted, error));
    if (wanted && !lab->grid.found)
        return refuse_sheet(lab, wanted, error);
    if (!wanted && lab->grid.sheets.length) {
        GOUGE_TRY(choose_sheet(lab, bytes, error));
        GOUGE_TRY(read_grid(lab, bytes, lab->sheet, error));
    }
    return interpret(lab, error);
}

/* The heading of a column of the case. A quantity's bare name is in the units of a case. */
static void add_heading(gouge_lab *lab, const char *name) {
    char title[2 * GOUGE_KEY_SIZE];
    gouge_format(title, sizeof title, "%s", name);
    for (int i = 0; i < GOUGE_QUANTITY_COUNT; i++) {
        const char *unit = gouge_kind_unit(gouge_quantities[i].kind);
        if (strcmp(name, gouge_quantities[i].name) == 0 && i != GOUGE_SIEVE &&
            !gouge_case_entry(lab->input, "%s.units.%s", lab->key, name))
            gouge_format(title, sizeof title, "%s (%s)", name, *unit ? unit : "-");
    }
    gouge_grid_add(&lab->grid, title);
}

/* A table that stands in the case, as a list for each column. */
static gouge_status read_lists(gouge_lab *lab, const char *key, gouge_error *error) {
    enum { MOST_LISTS = 64 };
    const char *lists[MOST_LISTS];
    int count = 0;
    for (const gouge_entry *e = NULL; (e = gouge_case_below(lab->input, key, e));
         lists[count++] = gouge_case_use(lab->input, e)) {
        if (count == MOST_LISTS)
            return GOUGE_REFUSE(error, "%s is limited to %d columns", key, MOST_LISTS);
        add_heading(lab, e->name + strlen(key) + 1);
    }
    for (size_t line = 1;; line++) {
        GOUGE_TRY(gouge_grid_end_row(&lab->grid, line, error));
        int filled = 0;
        for (int i = 0; i < count; i++) {
            char cell[128] = "";
            filled += gouge_list_next(&lists[i], cell, sizeof cell);
            gouge_grid_add(&lab->grid, cell);
        }
        if (filled < count)
            return filled ? GOUGE_REFUSE(error, "the columns of %s differ in length", key)
                          : interpret(lab, error);
        if (!count)
            return GOUGE_REFUSE(error, "%s has no columns", key);
    }
}

gouge_status gouge_lab_open(gouge_lab *lab, const gouge_case *input, const char *key,
                            gouge_lab_purpose purpose, gouge_text *notes, gouge_error *error) {
    char lists[GOUGE_KEY_SIZE];
    const char *file = gouge_case_text(input, "%s.file", key);
    file = file ? file : gouge_case_text(input, "%s", key);
    *lab = (gouge_lab){
        .input = input, .key = key, .path = file ? file : key, .purpose = purpose, .notes = notes};
    gouge_format(lists, sizeof lists, "%s.data", key);
    if (gouge_case_below(input, lists, NULL))
        return file ? GOUGE_REFUSE(error, "%s has both a file and data; give one of them", key)
                    : read_lists(lab, lists, error);
    if (!file)
        return GOUGE_REFUSE(error, "%s needs a file", key);
    gouge_text bytes = {0};
    gouge_status status = gouge_case_read_file(input, file, GOUGE_MOST_TABLE_BYTES, &bytes, error);
    if (status == GOUGE_OK)
        status = gouge_lab_parse(lab, &bytes, error);
    gouge_text_free(&bytes);
    return status;
}

void gouge_lab_free(gouge_lab *lab) {
    gouge_grid_free(&lab->grid);
    free(lab->columns);
    free(lab->rows);
    *lab = (gouge_lab){0};
}
