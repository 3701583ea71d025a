/* Finding the header in a grid, and the columns that the case names. */
#include "lab/cell.h"
#include "lab/layout.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    HEADER_SEARCH = 1000, /* rows */
    HEADER_ROWS = 3,      /* of names and units, from the main one down */
    LONG_RUN = 20,        /* rows of numbers that show a table */
    MANY_WORDS = 9
};
/* In a header's score, a known name counts most, then a row of numbers below it, then any word. */
#define KNOWN_SCORE 1e4
#define RUN_SCORE 100
#define WORD_SCORE 10

static bool number_at(const gouge_lab *lab, size_t row, size_t column) {
    const char *cell = gouge_grid_cell(&lab->grid, row, column);
    return gouge_cell_read(cell).is_number || gouge_cell_sieve(cell, false) >= 0;
}

const char *gouge_lab_column_key(const gouge_lab *lab, gouge_quantity quantity) {
    return gouge_case_text(lab->input, "%s.columns.%s", lab->key, gouge_quantities[quantity].name);
}

int gouge_lab_likeness(const gouge_lab_column *column, const char *name) {
    if (strcasecmp(column->title, name) == 0)
        return 2;
    if (!name[strspn(name, "0123456789")])
        return strtoul(name, NULL, 10) == column->position + 1 ? 2 : 0;
    const gouge_heading named = gouge_heading_read(name);
    return *named.word && strcmp(named.word, column->heading.word) == 0;
}

int gouge_lab_known(const gouge_lab *lab) {
    int known = 0;
    for (size_t i = 0; i < lab->column_count; i++)
        known += lab->columns[i].heading.quantity != GOUGE_NO_QUANTITY;
    return known;
}

static bool is_wanted(const gouge_lab *lab, const gouge_lab_column *column) {
    char section[GOUGE_KEY_SIZE];
    gouge_format(section, sizeof section, "%s.columns", lab->key);
    for (const gouge_entry *e = NULL; (e = gouge_case_below(lab->input, section, e));)
        if (e->value[strspn(e->value, "0123456789")] && gouge_lab_likeness(column, e->value))
            return true;
    return column->heading.quantity != GOUGE_NO_QUANTITY;
}

/* The first row with a number below a header, or `end`. */
static size_t data_below(const gouge_lab *lab, size_t header, size_t end) {
    for (size_t row = header + 1; row < end && row <= header + HEADER_ROWS; row++)
        if (gouge_grid_numbers(&lab->grid, row))
            return row;
    return end;
}

/* A header has words where the rows below it have numbers. The length of their run tells a table
 * from a preamble. */
static double header_score(gouge_lab *lab, size_t header, size_t data, size_t end) {
    const size_t numbers = gouge_grid_numbers(&lab->grid, header),
                 width = gouge_grid_width(&lab->grid, header);
    if (data == end || numbers + 2 > width)
        return 0;
    gouge_lab_read_titles(lab, header, data);
    double known = 0, words = 0, run = 0;
    for (size_t i = 0; i < lab->column_count; i++) {
        const gouge_lab_column *column = &lab->columns[i];
        const char *own = lab->grid.separator == ' '
                              ? column->title
                              : gouge_grid_cell(&lab->grid, header, column->position);
        const bool word = *own && !gouge_cell_read(own).is_number && !gouge_heading_unit(own);
        const bool above = number_at(lab, data, column->position) ||
                           (data + 1 < end && number_at(lab, data + 1, column->position));
        /* The cells of a merged title are one word. */
        words += word && above &&
                 (!i || strcmp(own, gouge_grid_cell(&lab->grid, header, column[-1].position)) != 0);
        known += above && !gouge_cell_read(own).is_number && is_wanted(lab, column);
    }
    /* A sheet may have other numbers beside a header, but then its names must be known ones. */
    if (2 * numbers >= width && known < 2)
        return 0;
    for (size_t row = data; row < end && row < data + LONG_RUN &&
                            gouge_grid_numbers(&lab->grid, row) >= (row == data ? 1U : 2U);
         row++)
        run++;
    return !words || words + known < 2 || lab->column_count < 2
               ? 0
               : KNOWN_SCORE * known + RUN_SCORE * run + WORD_SCORE * fmin(words, MANY_WORDS) -
                     (double)(data - header);
}

static bool search(gouge_lab *lab, size_t first, size_t end) {
    size_t header = end, data = end;
    double best = 0;
    for (size_t row = first; row < end && row < first + HEADER_SEARCH; row++) {
        if (gouge_grid_numbers(&lab->grid, row) + 2 > gouge_grid_width(&lab->grid, row))
            continue;
        const size_t below = data_below(lab, row, end);
        const double score = header_score(lab, row, below, end);
        /* A later block with the same names does not replace the first. */
        if (score > best && (best < KNOWN_SCORE || below == data ||
                             floor(score / KNOWN_SCORE) > floor(best / KNOWN_SCORE))) {
            best = score;
            header = row;
            data = below;
        }
    }
    lab->column_count = lab->header_line = 0;
    if (header == end)
        return false;
    gouge_lab_read_titles(lab, header, data);
    lab->header_line = gouge_grid_line(&lab->grid, header);
    lab->header_row = header;
    lab->data_top = data;
    return true;
}

static gouge_status number_columns(gouge_lab *lab, gouge_lab_span span, gouge_error *error) {
    size_t row = span.first;
    while (row < span.end &&
           (gouge_grid_numbers(&lab->grid, row) < 2 || gouge_grid_is_remark(&lab->grid, row)))
        row++;
    if (row == span.end)
        return GOUGE_REFUSE(error, "%s: no row has two numbers, so there is no table to read",
                            lab->path);
    lab->header_top = lab->data_top = row;
    lab->column_count = gouge_grid_width(&lab->grid, row);
    for (size_t i = 0; i < lab->column_count; i++) {
        gouge_lab_column *column = &lab->columns[i];
        *column = (gouge_lab_column){.position = i};
        gouge_format(column->title, sizeof column->title, "column %zu", i + 1);
        column->heading = gouge_heading_read(column->title);
    }
    return GOUGE_OK;
}

gouge_status gouge_lab_column_named(const gouge_lab *lab, const char *key, const char *name,
                                    gouge_lab_column **found, gouge_error *error) {
    int best = 0, matches = 0;
    *found = NULL;
    for (size_t i = 0; i < lab->column_count; i++) {
        const int like = gouge_lab_likeness(&lab->columns[i], name);
        matches = like > best ? 1 : matches + (like == best);
        *found = like > best ? &lab->columns[i] : *found;
        best = like > best ? like : best;
    }
    if (*found && matches == 1)
        return GOUGE_OK;
    return GOUGE_REFUSE(error,
                        "%s: %s.%s names \"%s\", which matches %s; `gouge table` shows the columns",
                        lab->path, lab->key, key, name, *found ? "several columns" : "no column");
}

static gouge_status name_column(gouge_lab *lab, gouge_quantity quantity, gouge_error *error) {
    char key[GOUGE_KEY_SIZE];
    gouge_lab_column *found;
    gouge_format(key, sizeof key, "columns.%s", gouge_quantities[quantity].name);
    GOUGE_TRY(gouge_lab_column_named(lab, key, gouge_lab_column_key(lab, quantity), &found, error));
    for (size_t i = 0; i < lab->column_count; i++)
        if (lab->columns[i].heading.quantity == quantity && !lab->columns[i].heading.doubtful)
            lab->columns[i].heading.quantity = GOUGE_NO_QUANTITY;
    found->heading.quantity = quantity;
    if (gouge_is_sliding(quantity))
        gouge_heading_take_as(found->title, quantity, &found->heading);
    found->heading.exact = true;
    found->heading.doubtful = false;
    found->heading.effective &= gouge_is_normal_stress(quantity);
    return GOUGE_OK;
}

gouge_status gouge_lab_find_header(gouge_lab *lab, gouge_lab_span span, gouge_error *error) {
    size_t widest = 1;
    for (size_t row = 0; row < span.end; row++)
        widest =
            gouge_grid_width(&lab->grid, row) > widest ? gouge_grid_width(&lab->grid, row) : widest;
    free(lab->columns);
    lab->columns = calloc(widest, sizeof *lab->columns);
    if (!lab->columns)
        return GOUGE_NO_MEMORY(error);
    if (!search(lab, span.first, span.end)) {
        /* Starting in the midst of the numbers keeps the header above them. */
        if (span.first == 0 || !search(lab, 0, span.end))
            GOUGE_TRY(number_columns(lab, span, error));
    }
    for (int quantity = 0; quantity < GOUGE_QUANTITY_COUNT; quantity++)
        if (gouge_lab_column_key(lab, (gouge_quantity)quantity))
            GOUGE_TRY(name_column(lab, (gouge_quantity)quantity, error));
    return GOUGE_OK;
}
