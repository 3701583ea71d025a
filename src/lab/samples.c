#include "lab/samples.h"

#include <string.h>
#include <strings.h>

static bool is_twin(const gouge_lab_column *a, const gouge_lab_column *b) {
    return a->heading.quantity != GOUGE_NO_QUANTITY && a->heading.quantity == b->heading.quantity &&
           a->heading.effective == b->heading.effective && a->heading.total == b->heading.total &&
           a->heading.unit == b->heading.unit && strcmp(a->heading.word, b->heading.word) == 0;
}

static int twins_of(const gouge_lab *lab, const gouge_lab_column *column) {
    int count = 0;
    for (size_t i = 0; column->heading.quantity != GOUGE_NO_QUANTITY && i < lab->column_count; i++)
        count += is_twin(column, &lab->columns[i]);
    return count;
}

/* Each block begins with a twin of the first column that has any. One repeated quantity alone makes
 * no blocks, unless that is a share of the sample beside its sieves. */
void gouge_lab_find_blocks(gouge_lab *lab) {
    const gouge_lab_column *first = lab->columns, *end = lab->columns + lab->column_count;
    while (first < end && twins_of(lab, first) < 2)
        first++;
    if (first == end)
        return;
    const int count = twins_of(lab, first);
    bool paired = gouge_is_share(first->heading.quantity);
    for (const gouge_lab_column *c = first; c < end && !paired; c++)
        paired = c->heading.quantity != first->heading.quantity && twins_of(lab, c) == count;
    for (size_t i = 0; paired && i < lab->column_count; i++) {
        lab->block_count += is_twin(first, &lab->columns[i]);
        lab->columns[i].block = lab->block_count;
    }
}

const char *gouge_lab_block_name(const gouge_lab *lab, int block, char name[GOUGE_SAMPLE_NAME]) {
    const char *own = "", *other = "";
    for (size_t i = 0; i < lab->column_count; i++) {
        const gouge_lab_column *c = &lab->columns[i];
        own = c->block == block && !*own ? c->group : own;
        other = c->block == block % lab->block_count + 1 && !*other ? c->group : other;
    }
    if (*own && strcmp(own, other) != 0)
        gouge_format(name, GOUGE_SAMPLE_NAME, "%s", own);
    else
        gouge_format(name, GOUGE_SAMPLE_NAME, "%d", block);
    return name;
}

gouge_status gouge_lab_one_block(const gouge_lab *lab, gouge_error *error) {
    if (lab->block || !lab->block_count)
        return GOUGE_OK;
    gouge_text names = {0};
    for (int block = 1; block <= lab->block_count && block <= GOUGE_MOST_SAMPLES; block++) {
        char name[GOUGE_SAMPLE_NAME];
        gouge_text_separate(&names);
        gouge_text_format(&names, "\"%s\"", gouge_lab_block_name(lab, block, name));
    }
    gouge_error_set(error,
                    "%s: the columns repeat, for %d samples side by side; choose one with the key "
                    "%s.select. They are %s",
                    lab->path, lab->block_count, lab->key, gouge_text_string(&names));
    gouge_text_free(&names);
    return GOUGE_BAD_INPUT;
}

bool gouge_lab_names_samples(const gouge_lab_column *column) {
    static const char *const endings[] = {"name", "number", "label", "code", "type",
                                          "ref",  "no",     "nr",    "id",   ""};
    const char *word = column->heading.word;
    for (int i = 0; i < GOUGE_COUNT(endings) && !column->heading.unit; i++) {
        char stem[sizeof column->heading.word];
        const size_t ending = strlen(endings[i]), length = strlen(word);
        if (length < ending || strcmp(word + length - ending, endings[i]) != 0)
            continue;
        gouge_format(stem, length - ending + 1, "%s", word);
        if (gouge_choice_find("test|sample|specimen|run|experiment|exp|id|label|rock|sand|soil|"
                              "material|lithology|core|plug|series",
                              stem) >= 0 ||
            (i == 0 && gouge_choice_find("stage|phase|step", stem) < 0))
            return true;
    }
    return false;
}

const char *gouge_lab_label(const gouge_lab *lab, size_t row, const gouge_lab_column *column) {
    if (column != lab->columns && !gouge_lab_names_samples(column) &&
        column->heading.quantity != GOUGE_RADIAL_STRESS)
        return gouge_grid_cell(&lab->grid, lab->rows[row].row, column->position);
    size_t at = lab->rows[row].row;
    while (at > lab->data_top && !*gouge_grid_cell(&lab->grid, at, column->position))
        at--;
    return gouge_grid_cell(&lab->grid, at, column->position);
}

const char *gouge_lab_part(const gouge_lab *lab, size_t row) {
    const uint32_t title = lab->rows[row].title;
    for (size_t i = 0; title != GOUGE_NO_ROW && i < gouge_grid_width(&lab->grid, title); i++)
        if (*gouge_grid_cell(&lab->grid, title, i))
            return gouge_grid_cell(&lab->grid, title, i);
    return "";
}

const char *gouge_sample_of(const gouge_lab *lab, const gouge_samples *samples, size_t row) {
    return samples->column ? gouge_lab_label(lab, row, samples->column) : gouge_lab_part(lab, row);
}

static gouge_samples labels_of(const gouge_lab *lab, const gouge_lab_column *column,
                               size_t rows_each) {
    gouge_samples s = {.column = column};
    for (size_t row = 0; row < lab->row_count; row++) {
        /* An empty cell is the sample above, or none. */
        if (row && column && !*gouge_grid_cell(&lab->grid, lab->rows[row].row, column->position))
            continue;
        const char *label = gouge_sample_of(lab, &s, row);
        int known = 0;
        while (known < s.count && strcasecmp(gouge_sample_of(lab, &s, s.first[known]), label) != 0)
            known++;
        if (known == GOUGE_MOST_SAMPLES)
            return (gouge_samples){0};
        if (known == s.count)
            s.first[s.count++] = row;
    }
    return s.count > 1 && lab->row_count >= rows_each * s.count ? s : (gouge_samples){0};
}

gouge_samples gouge_lab_samples(const gouge_lab *lab, size_t rows_each, bool strict) {
    gouge_samples best = {0};
    for (int pass = 0; pass < 2 - strict && !best.count; pass++) {
        for (const gouge_lab_column *c = lab->columns; c < lab->columns + lab->column_count; c++) {
            if (c->heading.quantity != GOUGE_NO_QUANTITY ||
                (pass ? c->numeric : !gouge_lab_names_samples(c)))
                continue;
            const gouge_samples s = labels_of(lab, c, rows_each);
            best = s.count > best.count ? s : best;
        }
    }
    return best.count || strict ? best : labels_of(lab, NULL, rows_each);
}

void gouge_samples_list(const gouge_lab *lab, const gouge_samples *samples, gouge_text *text) {
    for (int i = 0; i < samples->count; i++)
        gouge_text_format(text, "%s\"%.60s\"", i ? ", " : "",
                          gouge_sample_of(lab, samples, samples->first[i]));
}

void gouge_lab_note_samples(const gouge_lab *lab, size_t rows_each, const char *outcome) {
    const gouge_samples samples = gouge_lab_samples(lab, rows_each, false);
    gouge_text names = {0};
    gouge_samples_list(lab, &samples, &names);
    if (samples.count)
        gouge_lab_note(
            lab, "the rows are of %d samples, and %s; the key %s.select chooses one. They are %s",
            samples.count, outcome, lab->key, gouge_text_string(&names));
    gouge_text_free(&names);
}
