/* Finding the header, the row of units and the rows of data in a grid. */
#include "io/cell.h"
#include "io/lab.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    HEADER_SEARCH = 1000, /* rows */
    HEADER_ROWS = 3,      /* of names and units */
    FOOTER_LABELS = 3     /* labelled rows in a run that end the table */
};

static size_t width_of(const gouge_lab *lab, size_t row) {
    return gouge_grid_row_at(&lab->grid, row)->count;
}
static size_t line_of(const gouge_lab *lab, size_t row) {
    return gouge_grid_row_at(&lab->grid, row)->line;
}

static bool number_at(const gouge_lab *lab, size_t row, size_t column) {
    return gouge_cell_read(gouge_grid_cell(&lab->grid, row, column)).is_number;
}

static size_t numbers_in(const gouge_lab *lab, size_t row) {
    size_t count = 0;
    for (size_t i = 0; i < width_of(lab, row); i++)
        count += number_at(lab, row, i);
    return count;
}

static void add_column(gouge_lab *lab, size_t position, const char *title) {
    gouge_lab_column *column = &lab->columns[lab->column_count++];
    *column = (gouge_lab_column){.position = position};
    gouge_format(column->title, sizeof column->title, "%s", title + strspn(title, "# "));
}

/* Where blanks split "q (kPa)" in two, joins it again. Returns false for a cell of its own. */
static bool join_title(gouge_lab *lab, const char *cell) {
    if (!lab->column_count || !(strchr("[(", *cell) || gouge_unit_find(cell)))
        return false;
    char *title = lab->columns[lab->column_count - 1].title;
    const size_t length = strlen(title);
    gouge_format(title + length, sizeof lab->columns->title - length, " %s", cell);
    return true;
}

static void read_titles(gouge_lab *lab, size_t header, size_t data) {
    const bool blanks = lab->grid.separator == ' ';
    const bool join = blanks && width_of(lab, header) > width_of(lab, data);
    lab->column_count = 0;
    for (size_t i = 0; i < width_of(lab, header); i++) {
        const char *cell = gouge_grid_cell(&lab->grid, header, i);
        if (!*cell || (join && (strcmp(cell, "#") == 0 || join_title(lab, cell))))
            continue;
        if (lab->grid.separator || !number_at(lab, header, i))
            add_column(lab, blanks ? lab->column_count : i, cell);
    }
    for (size_t i = 0; i < lab->column_count; i++)
        lab->columns[i].heading = gouge_heading_read(lab->columns[i].title);
}

static const char *named_column(const gouge_lab *lab, int quantity) {
    return gouge_case_text(lab->input, "%s.columns.%s", lab->key, gouge_quantities[quantity].name);
}

/* 2 for the same title or position, 1 for the same name apart from its unit, else 0. */
static int likeness(const gouge_lab_column *column, const char *name) {
    if (strcasecmp(column->title, name) == 0)
        return 2;
    if (!name[strspn(name, "0123456789")])
        return strtoul(name, NULL, 10) == column->position + 1 ? 2 : 0;
    const gouge_heading named = gouge_heading_read(name);
    return *named.word && strcmp(named.word, column->heading.word) == 0;
}

static bool is_wanted(const gouge_lab *lab, const gouge_lab_column *column) {
    for (int quantity = 0; quantity < GOUGE_QUANTITY_COUNT; quantity++) {
        const char *name = named_column(lab, quantity);
        if (name && name[strspn(name, "0123456789")] && likeness(column, name))
            return true;
    }
    return column->heading.quantity != GOUGE_NO_QUANTITY;
}

/* The first row with a number below a header, or `end`. */
static size_t data_below(const gouge_lab *lab, size_t header, size_t end) {
    for (size_t row = header + 1; row < end && row <= header + HEADER_ROWS; row++)
        if (numbers_in(lab, row))
            return row;
    return end;
}

/* A header has words where the rows below it have numbers. Known names count most, and then the
 * length of the run of numbers, which tells a table from a preamble. */
static double header_score(gouge_lab *lab, size_t header, size_t end) {
    const size_t data = data_below(lab, header, end);
    const size_t numbers = numbers_in(lab, header);
    if (data == end || numbers + 2 > width_of(lab, header))
        return 0;
    read_titles(lab, header, data);
    double known = 0, words = 0, run = 0;
    for (size_t i = 0; i < lab->column_count; i++) {
        const gouge_lab_column *column = &lab->columns[i];
        const bool word =
            !gouge_cell_read(column->title).is_number && !gouge_heading_unit(column->title);
        const bool above = number_at(lab, data, column->position) ||
                           (data + 1 < end && number_at(lab, data + 1, column->position));
        words += word && above;
        known += word && above && is_wanted(lab, column);
    }
    /* A sheet may have other numbers beside a header, but then its names must be known ones. */
    if (2 * numbers >= width_of(lab, header) && known < 2)
        return 0;
    for (size_t row = data;
         row < end && row < data + 20 && numbers_in(lab, row) >= (row == data ? 1U : 2U); row++)
        run++;
    return words + known < 2 || lab->column_count < 2
               ? 0
               : 1e4 * known + 100 * run + fmin(words, 9) * 10 - (double)(data - header);
}

static void read_units(gouge_lab *lab, size_t row) {
    for (size_t i = 0; i < lab->column_count; i++) {
        gouge_lab_column *column = &lab->columns[i];
        const char *cell = gouge_grid_cell(&lab->grid, row, column->position);
        const gouge_unit *unit = gouge_heading_unit(cell + strspn(cell, "# "));
        const size_t length = strlen(column->title);
        if (column->heading.unit || !(unit || (*cell && strchr("[(", *cell))))
            continue;
        gouge_format(column->title + length, sizeof column->title - length,
                     strchr("[(", *cell) ? " %s" : " [%s]", cell);
        column->heading = gouge_heading_read(column->title);
    }
}

/* Sets the columns, and moves `*first` to the first row of data. */
static gouge_status find_header(gouge_lab *lab, size_t *first, size_t end, gouge_error *error) {
    size_t header = end;
    double best = 0;
    for (size_t row = *first; row < end && row < *first + HEADER_SEARCH; row++) {
        const double score = header_score(lab, row, end);
        /* A later block with the same names does not replace the first. */
        if (score > best && (best < 1e4 || floor(score / 1e4) > floor(best / 1e4))) {
            best = score;
            header = row;
        }
    }
    if (header < end) {
        *first = data_below(lab, header, end);
        read_titles(lab, header, *first);
        lab->header_line = line_of(lab, header);
        if (lab->grid.separator == ' ' && header + 1 < *first &&
            width_of(lab, header + 1) != lab->column_count)
            return GOUGE_OK;
        for (size_t row = header + 1; row < *first; row++)
            read_units(lab, row);
        return GOUGE_OK;
    }
    while (*first < end &&
           (numbers_in(lab, *first) < 2 || gouge_grid_is_remark(&lab->grid, *first)))
        ++*first;
    if (*first == end)
        return GOUGE_REFUSE(error, "%s: no row has two numbers, so there is no table to read",
                            lab->path);
    lab->column_count = 0;
    for (size_t i = 0; i < width_of(lab, *first); i++) {
        char title[32];
        gouge_format(title, sizeof title, "column %zu", i + 1);
        add_column(lab, i, title);
        lab->columns[i].heading = gouge_heading_read(title);
    }
    return GOUGE_OK;
}

static gouge_status name_column(gouge_lab *lab, gouge_quantity quantity, const char *name,
                                gouge_error *error) {
    gouge_lab_column *found = NULL;
    int best = 0, matches = 0;
    for (size_t i = 0; i < lab->column_count; i++) {
        gouge_lab_column *column = &lab->columns[i];
        const int like = likeness(column, name);
        if (column->heading.quantity == quantity)
            column->heading.quantity = GOUGE_NO_QUANTITY;
        matches = like > best ? 1 : matches + (like == best);
        found = like > best ? column : found;
        best = like > best ? like : best;
    }
    if (!found || matches > 1)
        return GOUGE_REFUSE(
            error, "%s: %s.columns.%s is \"%s\", which matches %s; `gouge table` shows the columns",
            lab->path, lab->key, gouge_quantities[quantity].name, name,
            found ? "several columns" : "no column");
    found->heading.quantity = quantity;
    return GOUGE_OK;
}

/* A word where the first number should be. */
static const char *label_of(const gouge_lab *lab, size_t row, size_t position) {
    const char *cell = gouge_grid_cell(&lab->grid, row, position);
    const bool letter = (*cell | 32) >= 'a' && (*cell | 32) <= 'z';
    return letter || (unsigned char)*cell > 127 ? cell : NULL;
}

/* A row of totals or means, which is no measurement. */
static bool is_summary(const char *label) {
    const gouge_heading heading = gouge_heading_read(label);
    return gouge_choice_find(
               "total|totals|sum|mean|average|median|stdev|max|min|maximum|minimum|pan",
               heading.word) >= 0;
}

static bool starts_footer(const gouge_lab *lab, size_t row, size_t end, size_t position) {
    const char *label = label_of(lab, row, position);
    if (!label)
        return false;
    size_t run = 1;
    for (; run < FOOTER_LABELS && row + run < end; run++) {
        const char *next = label_of(lab, row + run, position);
        if (!next || strcasecmp(next, label_of(lab, row + run - 1, position)) == 0)
            return false;
    }
    return run == FOOTER_LABELS || (width_of(lab, row) == position + 1 && strlen(label) > 4) ||
           (numbers_in(lab, row) == 0 && (strchr(label, ' ') || lab->grid.separator == ' ')) ||
           is_summary(label);
}

static bool is_skipped(const gouge_lab *lab, size_t row, const char *select) {
    const char *first = gouge_grid_cell(&lab->grid, row, lab->columns[0].position);
    const bool comment = *first == '#' && (first[1] < 'A' || first[1] > 'Z');
    bool chosen = !select, filled = false;
    for (size_t i = 0; i < lab->column_count; i++) {
        const char *cell = gouge_grid_cell(&lab->grid, row, lab->columns[i].position);
        chosen = chosen || strcasestr(cell, select);
        filled |= *cell != '\0';
    }
    const bool ruler = !first[strspn(first, "-=_")] && strlen(first) > 2;
    const bool repeated =
        *first && strcmp(first, lab->columns[0].title) == 0 && !numbers_in(lab, row);
    return comment || ruler || repeated || !chosen || (!filled && !lab->grid.separator);
}

static gouge_status find_rows(gouge_lab *lab, size_t first, size_t end, gouge_error *error) {
    const char *select = gouge_case_text(lab->input, "%s.select", lab->key);
    const size_t width = lab->columns[lab->column_count - 1].position + 1;
    size_t leading = 0;
    while (leading + 1 < width && !number_at(lab, first, leading))
        leading++;
    /* Below a column of labels, or of numbers mixed with names, a word ends nothing. */
    const bool footers = lab->columns[0].position == leading;
    for (size_t row = first; row < end; row++) {
        const bool note =
            !footers && ((row + 1 == end && width_of(lab, row) == 1) ||
                         is_summary(gouge_grid_cell(&lab->grid, row, lab->columns[0].position)));
        if (note ||
            (footers && starts_footer(lab, row, end, leading) && !is_skipped(lab, row, NULL))) {
            gouge_text_format(
                lab->notes,
                "%s: the table ends before line %zu (\"%.40s\"); the rest is not read\n", lab->path,
                line_of(lab, row),
                gouge_grid_cell(&lab->grid, row, note ? lab->columns[0].position : leading));
            break;
        }
        if (is_skipped(lab, row, select))
            continue;
        const size_t cells = width_of(lab, row);
        if (lab->grid.separator && (cells > width || (cells < width && lab->grid.separator == ' ')))
            return GOUGE_REFUSE(
                error,
                "%s: line %zu has %zu cells where the table has %zu columns; mend it, "
                "or set %s.first_line or last_line",
                lab->path, line_of(lab, row), cells, width, lab->key);
        lab->rows[lab->row_count++] = (uint32_t)row;
    }
    if (!lab->row_count)
        return select ? GOUGE_REFUSE(error, "%s: no row contains \"%s\" (%s.select)", lab->path,
                                     select, lab->key)
                      : GOUGE_REFUSE(error, "%s: there are no numbers below the header", lab->path);
    return GOUGE_OK;
}

gouge_status gouge_lab_lay_out(gouge_lab *lab, gouge_error *error) {
    const double first_line = gouge_case_number(lab->input, "%s.first_line", lab->key);
    const double last_line = gouge_case_number(lab->input, "%s.last_line", lab->key);
    size_t first = 0, end = lab->grid.row_count, widest = 1;
    while (end > 0 && (double)line_of(lab, end - 1) > last_line)
        end--;
    while (first < end && (double)line_of(lab, first) < first_line)
        first++;
    for (size_t row = 0; row < end; row++)
        widest = width_of(lab, row) > widest ? width_of(lab, row) : widest;
    lab->columns = calloc(widest, sizeof *lab->columns);
    lab->rows = calloc(end + 1, sizeof *lab->rows);
    if (!lab->columns || !lab->rows)
        return GOUGE_NO_MEMORY(error);
    size_t data = first;
    GOUGE_TRY(find_header(lab, &data, end, error));
    /* Starting in the midst of the numbers keeps the header above them. */
    if (!lab->header_line && first > 0) {
        size_t above = 0;
        GOUGE_TRY(find_header(lab, &above, end, error));
    }
    for (int quantity = 0; quantity < GOUGE_QUANTITY_COUNT; quantity++)
        if (named_column(lab, quantity))
            GOUGE_TRY(
                name_column(lab, (gouge_quantity)quantity, named_column(lab, quantity), error));
    return find_rows(lab, data, end, error);
}
