/* No column of numbers is left out without a note. */
#include "lab/cell.h"
#include "lab/samples.h"

#include <string.h>

/* The columns by which an AGS4 file names and orders its rows. */
#define AGS_KEYS GOUGE_AGS_SPECIMEN "|CONS_INCN|CONS_IVR"

bool gouge_lab_holds_numbers(const gouge_lab *lab, size_t position) {
    size_t numbers = 0;
    for (size_t row = 0; row < lab->row_count; row++)
        numbers +=
            gouge_cell_read(gouge_grid_cell(&lab->grid, lab->rows[row].row, position)).is_number;
    return 2 * numbers >= lab->row_count;
}

void gouge_lab_note_headless(const gouge_lab *lab) {
    const gouge_lab_column *column = lab->columns, *end = column + lab->column_count;
    const size_t widths[] = {gouge_grid_width(&lab->grid, lab->rows[0].row),
                             gouge_grid_width(&lab->grid, lab->rows[lab->row_count / 2].row)};
    for (size_t position = 0; position < widths[0] || position < widths[1]; position++) {
        if (column < end && column->position == position)
            column++;
        else if (gouge_lab_holds_numbers(lab, position))
            gouge_lab_note(lab, "column %zu has numbers but no heading, and is not read",
                           position + 1);
    }
}

static void note_idle_items(const gouge_lab *lab, const char *list) {
    for (gouge_quantity q = 0; q < GOUGE_QUANTITY_COUNT; q++) {
        bool used = false;
        for (const gouge_lab_column *c = lab->columns; c < lab->columns + lab->column_count; c++)
            used |= c->used && (c->heading.quantity == q || c->headed_as == q);
        if (gouge_lab_lists(lab, list, q) && !used)
            gouge_lab_note(lab, "%s.%s has no effect for %s, as no such column is used", lab->key,
                           list, gouge_quantities[q].name);
    }
}

void gouge_lab_note_idle_items(const gouge_lab *lab) {
    note_idle_items(lab, "negate");
    note_idle_items(lab, "effective");
}

void gouge_lab_note_unused(const gouge_lab *lab) {
    gouge_text titles = {0};
    int count = 0;
    for (const gouge_lab_column *c = lab->columns; c < lab->columns + lab->column_count; c++) {
        if (c->used || c->selects || c->shared ||
            (lab->block && c->block && c->block != lab->block) || gouge_lab_names_samples(c) ||
            !gouge_lab_holds_numbers(lab, c->position))
            continue;
        char name[sizeof c->title];
        gouge_format(name, sizeof name, "%.*s", (int)strcspn(c->title, " "), c->title);
        if (gouge_choice_find(AGS_KEYS, name) >= 0)
            continue;
        gouge_text_format(&titles, "%s\"%s\"", count++ ? ", " : "", c->title);
    }
    if (count)
        gouge_lab_note(lab, "%s not used: %s", count > 1 ? "these columns are" : "this column is",
                       gouge_text_string(&titles));
    gouge_text_free(&titles);
    gouge_lab_note_headless(lab);
    gouge_lab_note_idle_items(lab);
}
