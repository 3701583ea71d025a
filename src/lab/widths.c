/* Rows of text that have more cells, or fewer, than the table has headings. */
#include "lab/cell.h"
#include "lab/layout.h"

#include <stdlib.h>

static size_t width_of(const gouge_lab *lab) {
    return lab->columns[lab->column_count - 1].position + 1;
}

/* The cells that every row has beyond the headings; zero unless all have the same. */
static size_t surplus_of(const gouge_lab *lab) {
    const size_t cells = gouge_grid_width(&lab->grid, lab->rows[0].row);
    for (size_t i = 1; i < lab->row_count; i++)
        if (gouge_grid_width(&lab->grid, lab->rows[i].row) != cells)
            return 0;
    return lab->header_line && lab->row_count > 2 && cells > width_of(lab) &&
                   cells > lab->grid.rows.items[lab->header_row].written
               ? cells - width_of(lab)
               : 0;
}

/* Whether the cells at a position are whole numbers that rise by the same step. */
static bool counts(const gouge_lab *lab, size_t position) {
    long last = 0, step = 0;
    for (size_t i = 0; i < lab->row_count; i++) {
        char *end;
        const char *cell = gouge_grid_cell(&lab->grid, lab->rows[i].row, position);
        const long number = strtol(cell, &end, 10);
        step = i == 1 && number > last && last >= 0 ? number - last : step;
        if (!*cell || *end || number < 0 || (i && (!step || number - last != step)))
            return false;
        last = number;
    }
    return step == 1 || lab->grid.separator == ' ';
}

/* pandas and R write the numbers of the rows first, with no heading. A clock may count too. */
void gouge_lab_skip_row_numbers(gouge_lab *lab) {
    const gouge_quantity first = lab->columns->heading.quantity;
    if (!lab->grid.separator || surplus_of(lab) != 1 || !counts(lab, 0) ||
        counts(lab, width_of(lab)) || first == GOUGE_NO_QUANTITY ||
        (lab->grid.separator != ' ' && first == GOUGE_ELAPSED))
        return;
    for (size_t i = 0; i < lab->column_count; i++)
        lab->columns[i].position++;
    gouge_lab_note(lab, "each row has one cell more than the header, and the first counts the "
                        "rows, so the headings are taken to start at the second");
}

/* Whether the cells that no heading covers are the last ones. Decimal commas would add cells too,
 * and blanks may have split the headings wrongly. */
static bool ends_headless(const gouge_lab *lab) {
    const size_t surplus = surplus_of(lab);
    bool pointed = false;
    for (size_t i = 0; surplus && i < lab->row_count && !pointed; i++)
        for (size_t k = 0; k < width_of(lab) + surplus; k++)
            pointed |=
                gouge_cell_read(gouge_grid_cell(&lab->grid, lab->rows[i].row, k)).mark == '.';
    if (!surplus || (lab->columns->heading.quantity != GOUGE_NO_QUANTITY && counts(lab, 0)))
        return false;
    return (surplus == 1 && counts(lab, width_of(lab))) ||
           (lab->grid.separator != ' ' && (lab->grid.separator != ',' || pointed));
}

gouge_status gouge_lab_check_widths(const gouge_lab *lab, gouge_error *error) {
    const size_t width = width_of(lab);
    if (!lab->grid.separator || ends_headless(lab))
        return GOUGE_OK;
    for (size_t i = 0; i < lab->row_count; i++) {
        const size_t cells = gouge_grid_width(&lab->grid, lab->rows[i].row);
        /* A header that ends in a separator has an empty cell over a further column. */
        const bool headless = lab->header_line && lab->grid.rows.items[lab->rows[i].row].written <=
                                                      lab->grid.rows.items[lab->header_row].written;
        if ((cells > width && !headless) || (cells < width && lab->grid.separator == ' '))
            return GOUGE_REFUSE(error,
                                "%s: line %zu has %zu cells where the table has %zu columns; mend "
                                "it, or set %s.first_line or last_line",
                                lab->path, gouge_lab_line(lab, i), cells, width, lab->key);
    }
    return GOUGE_OK;
}
