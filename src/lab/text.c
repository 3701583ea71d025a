/* Splitting text into cells, by whichever separator makes the most rows of numbers. */
#include "lab/cell.h"
#include "lab/grid.h"

#include <string.h>

enum { SAMPLE_LINES = 1000, LONGEST_QUOTED = 4096, LEAST_WORDY_ROWS = 10 };

/* The closing quote of a cell that starts with a quote, or NULL if it is not a quoted cell. */
static const char *closing_quote(const char *text, char separator) {
    for (const char *at = text + 1; *text == '"' && *at && at - text < LONGEST_QUOTED; at++) {
        if (*at != '"' || *++at == '"')
            continue;
        const char next = at[separator == ' ' ? 0 : strspn(at, " ")];
        return !next || next == '\n' || next == separator || (separator == ' ' && next == '\t')
                   ? at - 1
                   : NULL;
    }
    return NULL;
}

/* Adds one cell, and returns what follows it. */
static const char *split_cell(gouge_grid *grid, const char *text, gouge_text *scratch,
                              size_t *line) {
    const char stops[] = {'\n', grid->separator, grid->separator == ' ' ? '\t' : '\0', '\0'};
    const char *close = closing_quote(text, grid->separator);
    if (!close) {
        const size_t length = strcspn(text, stops);
        gouge_grid_add_cell(grid, text, length, 0);
        return text + length;
    }
    gouge_text_clear(scratch);
    for (const char *at = text + 1; at < close; at += 1 + (*at == '"')) {
        *line += *at == '\n';
        gouge_text_append(scratch, *at == '\n' ? " " : at, 1);
    }
    gouge_grid_add_cell(grid, gouge_text_string(scratch), scratch->length, 0);
    return close + strcspn(close, stops);
}

static bool has_words(const char *text, size_t length) {
    const char *first = text + strspn(text, " \t");
    return first < text + length && !strchr("+-.,0123456789", *first);
}

/* Where blanks separate the numbers, names may hold single spaces if wider gaps divide them. */
static bool split_names(gouge_grid *grid, const char *text, size_t length) {
    const char *end = text + length;
    int names = 0;
    for (int adding = 0; adding < 2; adding++) {
        for (const char *at = text + strspn(text, " \t"); at < end; at += strspn(at, " \t")) {
            const char *start = at;
            while (at < end && *at != '\t' && !(at[0] == ' ' && at[1] == ' '))
                at++;
            if (adding)
                gouge_grid_add_cell(grid, start, (size_t)(at - start), 0);
            names++;
        }
        if (names < 2)
            return false;
    }
    return true;
}

static bool is_heading_line(const gouge_grid *grid, const char *text, size_t length) {
    if (!has_words(text, length) || memchr(text, '"', length))
        return false;
    if (grid->separator == '\t')
        return !memchr(text, '\t', length);
    const char *last = text + length;
    while (last > text && strchr(" \t", last[-1]))
        last--;
    while (last > text && !strchr(" \t", last[-1]))
        last--;
    return grid->separator == ' ' && has_words(last, (size_t)(text + length - last));
}

static gouge_status split(gouge_grid *grid, const char *text, size_t line, size_t most,
                          gouge_error *error) {
    gouge_text scratch = {0};
    gouge_status status = GOUGE_OK;
    const char *blanks = grid->separator == ' ' ? " \t" : " ";
    for (; *text && grid->row_count < most && status == GOUGE_OK; line++) {
        const size_t first = line, length = strcspn(text, "\n");
        if (is_heading_line(grid, text, length) && split_names(grid, text, length))
            text += length;
        while (*text && *text != '\n') {
            text = split_cell(grid, text + strspn(text, blanks), &scratch, &line);
            const bool parted = *text && *text != '\n';
            text += parted;
            if (parted && grid->separator != ' ' && (!*text || *text == '\n'))
                gouge_grid_add(grid, "");
        }
        text += *text != '\0';
        status = gouge_grid_end_row(grid, first, error);
    }
    gouge_text_free(&scratch);
    return status;
}

/* Rows with two numbers or more, and no cell that is numbers run together or half a quotation. */
static size_t rows_of_numbers(const gouge_grid *grid) {
    size_t good = 0, divided = 0;
    for (size_t row = 0; row < grid->row_count; row++) {
        int numbers = 0;
        bool glued = false, divides = false;
        for (size_t i = 0; i < grid->rows.items[row].count; i++) {
            const char *cell = gouge_grid_cell(grid, row, i);
            const bool number =
                gouge_cell_read(cell).is_number ||
                (i == 0 && !strpbrk(cell, ",;|\t") && gouge_cell_sieve(cell, false) > 0);
            numbers += number;
            glued |= *cell == '"';
            const char *mark = strpbrk(cell, ",;|");
            divides |= grid->separator == ' ' && !number && mark && mark[1];
            glued |= !number && !cell[strspn(cell, "0123456789.,;| \t+-eE")] &&
                     (strpbrk(cell, ";|\t ") || (*cell && cell[strlen(cell) - 1] == ','));
        }
        const bool counts = numbers >= 2 && !glued && !gouge_grid_is_remark(grid, row);
        good += counts;
        divided += counts && divides;
    }
    /* Blanks also find the numbers in remarks, but leave the true separators within cells. */
    return good - (divided + 1) / 2;
}

/* Whether many lines have the same number of cells, and none has two numbers. */
static bool is_wordy(const gouge_grid *grid) {
    for (size_t row = 0; row < grid->row_count; row++)
        if (grid->rows.items[row].written != grid->rows.items[0].written ||
            gouge_grid_numbers(grid, row) > 1)
            return false;
    return grid->row_count >= LEAST_WORDY_ROWS && gouge_grid_width(grid, 0) > 2;
}

gouge_status gouge_grid_from_text(gouge_grid *grid, const char *text, gouge_error *error) {
    size_t lines = 0;
    for (const char *at = text; (at = strchr(at, '\n')); at++)
        if (++lines > GOUGE_MOST_TABLE_ROWS)
            return GOUGE_REFUSE(error, "the file is past the limit of %d rows",
                                GOUGE_MOST_TABLE_ROWS);
    if (gouge_string_starts(text, "sep=") && text[4] && !strchr("\n\"", text[4]) &&
        text[5] == '\n') {
        grid->separator = text[4];
        return split(grid, text + 6, 2, SIZE_MAX, error);
    }
    size_t best = 0, rows = 0;
    char wordy = 0;
    grid->separator = ',';
    for (const char *separator = "\t;| ,"; *separator; separator++) {
        gouge_grid trial = {.separator = *separator};
        split(&trial, text, 1, SAMPLE_LINES, NULL);
        const size_t good = rows_of_numbers(&trial);
        /* Blanks also split what tabs do, but they lose empty cells. */
        if (good > best + (grid->separator == '\t' && *separator == ' ' ? best / 2 : 0)) {
            best = good;
            grid->separator = *separator;
        }
        if (!good && *separator != ' ' && is_wordy(&trial)) {
            wordy = *separator;
            rows = trial.row_count;
        }
        gouge_grid_free(&trial);
    }
    /* Prose has a few lines with two numbers between blanks. */
    grid->wordy = wordy && 4 * best < rows;
    if (grid->wordy)
        grid->separator = wordy;
    return split(grid, text, 1, SIZE_MAX, error);
}
