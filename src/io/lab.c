/* Opening a table, and settling each column's unit and decimal mark. */
#include "io/lab.h"

#include "io/cell.h"
#include "io/file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *path_of(const gouge_case *input, const char *key) {
    const char *path = gouge_case_text(input, "%s.file", key);
    return path ? path : gouge_case_text(input, "%s", key);
}

bool gouge_lab_given(const gouge_case *input, const char *key) {
    const size_t length = strlen(key);
    for (int i = 0; i < input->count; i++) {
        const char *name = input->entries[i].name;
        if (strncmp(name, key, length) == 0 && (name[length] == '.' || !name[length]))
            return true;
    }
    return false;
}

const char *gouge_lab_place(const gouge_lab *lab, size_t grid_row, const gouge_lab_column *column,
                            char *buffer, size_t size) {
    gouge_format(buffer, size, "%s: line %u, column %zu (%.60s)", lab->path,
                 gouge_grid_row_at(&lab->grid, grid_row)->line, column->position + 1,
                 column->title);
    return buffer;
}

/* What the cells of a column, or of all columns, show. Marks are bits: 1 point, 2 comma. */
typedef struct {
    int marks, doubts;
    size_t numbers, words, first_word, first_doubt;
} survey;

static int bit_of(char mark) {
    return mark == '.' ? 1 : 2 * (mark == ',');
}

static survey survey_column(const gouge_lab *lab, const gouge_lab_column *column) {
    survey s = {0};
    for (size_t i = 0; i < lab->row_count; i++) {
        const char *text = gouge_grid_cell(&lab->grid, lab->rows[i], column->position);
        const gouge_cell cell = gouge_cell_read(text);
        s.numbers += cell.is_number;
        if (*text && !cell.is_number && !s.words++)
            s.first_word = lab->rows[i];
        if (cell.doubtful && !s.doubts)
            s.first_doubt = lab->rows[i];
        s.marks |= bit_of(cell.mark);
        s.doubts |= bit_of(cell.doubtful);
    }
    return s;
}

static gouge_status settle(gouge_lab *lab, gouge_lab_column *column, const survey *s,
                           int file_marks, gouge_error *error) {
    char place[768];
    column->numeric = s->words == 0;
    if (s->words && (s->numbers > s->words || column->heading.quantity != GOUGE_NO_QUANTITY)) {
        gouge_lab_place(lab, s->first_word, column, place, sizeof place);
        const char *text = gouge_grid_cell(&lab->grid, s->first_word, column->position);
        if (column->heading.quantity != GOUGE_NO_QUANTITY)
            return GOUGE_REFUSE(error,
                                "%s: \"%.40s\" is not a number; mend or empty the cell, or end the "
                                "table with %s.last_line",
                                place, text, lab->key);
        gouge_text_format(lab->notes,
                          "%s: \"%.40s\" is not a number, so the column is kept as text\n", place,
                          text);
    }
    const double given = gouge_case_number(lab->input, "%s.decimal", lab->key);
    int marks = s->marks ? s->marks : file_marks;
    if (!isnan(given))
        marks = 1 + (int)given;
    else if (marks == 0 && s->doubts == 1)
        marks = 1;
    column->mark = marks == 2 ? ',' : '.';
    if (!column->numeric || !s->doubts || marks == 1 || marks == 2)
        return GOUGE_OK;
    return GOUGE_REFUSE(error,
                        "%s: \"%s\" could have a decimal mark or a thousands separator; set "
                        "%s.decimal to point or comma",
                        gouge_lab_place(lab, s->first_doubt, column, place, sizeof place),
                        gouge_grid_cell(&lab->grid, s->first_doubt, column->position), lab->key);
}

static gouge_status apply_unit(gouge_lab *lab, gouge_lab_column *column, gouge_error *error) {
    if (column->heading.quantity == GOUGE_NO_QUANTITY)
        return GOUGE_OK;
    const gouge_quantity_names *quantity = &gouge_quantities[column->heading.quantity];
    const char *word = gouge_case_text(lab->input, "%s.units.%s", lab->key, quantity->name);
    const gouge_unit *own = column->heading.unit, *unit = word ? gouge_unit_find(word) : own;
    if ((word && !unit) || (unit && unit->kind != quantity->kind))
        return GOUGE_REFUSE(error, "%s: \"%s\" is not a unit of %s; set %s.units.%s", lab->path,
                            word ? word : unit->name, quantity->name, lab->key, quantity->name);
    if (own && unit && own->times * unit->over != unit->times * own->over)
        gouge_text_format(lab->notes, "%s: the column \"%s\" is read in %s, as %s.units.%s says\n",
                          lab->path, column->title, unit->name, lab->key, quantity->name);
    column->heading.unit = unit;
    return GOUGE_OK;
}

gouge_status gouge_lab_parse(gouge_lab *lab, gouge_text *bytes, gouge_error *error) {
    gouge_status status = gouge_grid_parse(
        &lab->grid, bytes, gouge_case_text(lab->input, "%s.sheet", lab->key), error);
    if (status != GOUGE_OK) {
        gouge_error_prefix(error, "%s", lab->path);
        return status;
    }
    GOUGE_TRY(gouge_lab_lay_out(lab, error));
    survey *surveys = calloc(lab->column_count, sizeof *surveys);
    if (!surveys)
        return GOUGE_NO_MEMORY(error);
    int marks = 0;
    for (size_t i = 0; i < lab->column_count; i++) {
        surveys[i] = survey_column(lab, &lab->columns[i]);
        marks |= surveys[i].words ? 0 : surveys[i].marks;
    }
    for (size_t i = 0; i < lab->column_count && status == GOUGE_OK; i++) {
        status = settle(lab, &lab->columns[i], &surveys[i], marks, error);
        if (status == GOUGE_OK)
            status = apply_unit(lab, &lab->columns[i], error);
    }
    free(surveys);
    return status;
}

gouge_status gouge_lab_open(gouge_lab *lab, const gouge_case *input, const char *key,
                            gouge_text *notes, gouge_error *error) {
    *lab = (gouge_lab){.input = input, .key = key, .path = path_of(input, key), .notes = notes};
    if (!lab->path)
        return GOUGE_REFUSE(error, "%s needs a file", key);
    gouge_text bytes = {0};
    gouge_status status = gouge_file_read(lab->path, GOUGE_MOST_TABLE_BYTES, &bytes, error);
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
