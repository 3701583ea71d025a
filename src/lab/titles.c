/* The titles of the columns, which may be spread over several rows. */
#include "lab/cell.h"
#include "lab/layout.h"

#include <string.h>
#include <strings.h>

enum { ROWS_ABOVE = 2, MOST_PARTS = 8, LONGEST_NAME = 40 };

/* The cells of one column's heading, from the top. */
typedef struct {
    const char *names[MOST_PARTS];
    int count, own; /* `own` is the first that is not above the main row */
    const char *unit, *unit_above;
} stack;

static gouge_heading heading_of(const gouge_lab *lab, const char *text) {
    const gouge_heading sliding = gouge_heading_read_sliding(text);
    /* `gouge table` takes the pore pressure off every normal stress. */
    return lab->purpose >= GOUGE_FOR_CURVES || !gouge_is_sliding(sliding.quantity) ||
                   (lab->purpose == GOUGE_FOR_ANYTHING && sliding.quantity == GOUGE_NORMAL_STRESS)
               ? sliding
               : gouge_heading_read(text);
}

static bool is_timed(const char *text) {
    const gouge_quantity quantity = gouge_heading_read_sliding(text).quantity;
    return quantity == GOUGE_ELAPSED || quantity == GOUGE_SLIP_RATE;
}

static void add_column(gouge_lab *lab, size_t position, const char *title) {
    gouge_lab_column *column = &lab->columns[lab->column_count++];
    *column = (gouge_lab_column){.position = position};
    gouge_format(column->title, sizeof column->title, "%s", title + strspn(title, "# "));
}

/* Where blanks split "q (kPa)" in two, joins it again. Returns false for a cell of its own. */
static bool join_title(gouge_lab *lab, const char *cell) {
    if (!lab->column_count ||
        !(strchr("[(", *cell) || gouge_unit_find(cell) ||
          (is_timed(lab->columns[lab->column_count - 1].title) &&
           (gouge_unit_of(GOUGE_TIME, cell) || gouge_unit_of(GOUGE_VELOCITY, cell)))))
        return false;
    char *title = lab->columns[lab->column_count - 1].title;
    const size_t length = strlen(title);
    gouge_format(title + length, sizeof lab->columns->title - length, " %s", cell);
    return true;
}

/* Whether a row's cells stand over the same columns as the main row's. */
static bool is_aligned(const gouge_lab *lab, size_t row) {
    return lab->grid.separator != ' ' || gouge_grid_width(&lab->grid, row) == lab->column_count;
}

static bool is_unit(const char *cell) {
    return gouge_heading_unit(cell) || (*cell && strchr("[(", *cell));
}

/* The cell above a column. Where a merged cell has been saved as text, it stands over the first of
 * its columns only; `borrowed` says that it has come from the left. */
static const char *cell_above(const gouge_lab *lab, size_t row, size_t position, bool *borrowed) {
    size_t at = position;
    while (at > 0 && !*gouge_grid_cell(&lab->grid, row, at))
        at--;
    *borrowed = at < position;
    return gouge_grid_cell(&lab->grid, row, at);
}

static void push(stack *s, const char *name) {
    if (*name && s->count < MOST_PARTS && (!s->count || strcmp(s->names[s->count - 1], name) != 0))
        s->names[s->count++] = name;
}

static void stack_above(const gouge_lab *lab, gouge_lab_column *column, size_t header,
                        const gouge_heading *alone, stack *s) {
    for (size_t row = lab->header_top; row < header; row++) {
        bool borrowed;
        const char *cell = cell_above(lab, row, column->position, &borrowed);
        const bool names_kind = strcasestr(cell, "stress") || strcasestr(cell, "strain") ||
                                strcasestr(cell, "pressure");
        if (!is_aligned(lab, row) || strcmp(cell, column->title) == 0)
            continue;
        if (gouge_heading_unit(cell) && !names_kind) {
            s->unit_above = borrowed ? s->unit_above : cell;
            continue;
        }
        gouge_format(column->group, sizeof column->group, "%s", cell);
        if (!borrowed || names_kind || alone->quantity == GOUGE_NO_QUANTITY || !alone->unit)
            push(s, cell);
    }
    s->own = s->count;
}

/* Some of the names, from the top or from the bottom, and the unit if they give none. */
static gouge_heading join(const gouge_lab *lab, const stack *s, int from, int to, bool reversed,
                          char title[256]) {
    gouge_text text = {0};
    for (int i = from; i < to; i++)
        gouge_text_format(&text, "%s%s", i > from ? " " : "",
                          s->names[reversed ? from + to - 1 - i : i]);
    gouge_heading heading = heading_of(lab, gouge_text_string(&text));
    const char *unit = s->unit ? s->unit : s->unit_above;
    /* What stands below a time or a velocity is its unit, known or not. */
    if (!unit && to < s->count && is_timed(gouge_text_string(&text)))
        unit = s->names[to];
    if (unit && !heading.unit) {
        gouge_text_format(&text, strchr("[(", *unit) ? " %s" : " [%s]", unit);
        heading = heading_of(lab, gouge_text_string(&text));
    }
    gouge_format(title, 256, "%s", gouge_text_string(&text));
    gouge_text_free(&text);
    return heading;
}

/* The title is the longest run of the names that means a quantity, or else the main row's own. */
static void compose(const gouge_lab *lab, gouge_lab_column *column, size_t header, size_t data) {
    char own[sizeof column->title];
    memcpy(own, column->title, sizeof own);
    const gouge_heading alone = gouge_heading_read(own);
    stack s = {.count = 0};
    stack_above(lab, column, header, &alone, &s);
    const bool unit_only = s.count && gouge_heading_unit(own) && strcasecmp(own, "strain") != 0;
    s.unit = unit_only ? own : NULL;
    push(&s, unit_only ? "" : own);
    for (size_t row = header + 1; row < data && is_aligned(lab, row); row++) {
        const char *cell = gouge_grid_cell(&lab->grid, row, column->position);
        cell += strspn(cell, "# ");
        /* "Strain" is a unit only below a name that is whole. */
        if (!is_unit(cell) ||
            (strcasecmp(cell, "strain") == 0 && alone.quantity == GOUGE_NO_QUANTITY))
            push(&s, cell);
        else if (!s.unit || !gouge_heading_unit(s.unit))
            s.unit = cell;
    }
    s.own -= s.own == s.count && s.own > 0;
    for (int length = s.count; length > 0; length--) {
        for (int from = 0; from <= s.own && from + length <= s.count; from++) {
            for (int reversed = 0; from + length > s.own && reversed <= (length > 1); reversed++) {
                column->heading = join(lab, &s, from, from + length, reversed, column->title);
                if (column->heading.quantity == GOUGE_NO_QUANTITY)
                    continue;
                if (from == 0 && s.own > 0 && strcmp(column->group, s.names[s.own - 1]) == 0)
                    *column->group = '\0';
                return;
            }
        }
    }
    column->heading = join(lab, &s, s.own, s.own + (s.count > 0), false, column->title);
}

/* A column may have its title in another row of the header than the main one. */
static bool is_titled(const gouge_lab *lab, size_t position, size_t header, size_t data) {
    const bool holds_number =
        gouge_cell_read(gouge_grid_cell(&lab->grid, data, position)).is_number;
    for (size_t row = lab->header_top; holds_number && row < data; row++)
        if (row != header && *gouge_grid_cell(&lab->grid, row, position) &&
            gouge_grid_width(&lab->grid, row) > 1)
            return true;
    return false;
}

/* A sentence after a "#" is no row of titles, although its commas split it into cells. */
static bool is_comment(const gouge_grid *grid, size_t row, size_t header) {
    const size_t width = gouge_grid_width(grid, row);
    bool prose = width > gouge_grid_width(grid, header);
    for (size_t i = 0; i < width; i++)
        prose |= strlen(gouge_grid_cell(grid, row, i)) > LONGEST_NAME;
    return prose && *gouge_grid_cell(grid, row, 0) == '#';
}

void gouge_lab_read_titles(gouge_lab *lab, size_t header, size_t data) {
    const gouge_grid *grid = &lab->grid;
    const bool blanks = grid->separator == ' ';
    const size_t width = gouge_grid_width(grid, header), below = gouge_grid_width(grid, data);
    const bool split = blanks && width > below;
    lab->header_top = header;
    while (lab->header_top > 0 && header - lab->header_top < ROWS_ABOVE &&
           !gouge_grid_numbers(grid, lab->header_top - 1) &&
           !is_comment(grid, lab->header_top - 1, header) &&
           gouge_grid_line(grid, lab->header_top - 1) + 1 == gouge_grid_line(grid, lab->header_top))
        lab->header_top--;
    lab->column_count = 0;
    for (size_t i = 0; i < width || (!blanks && i < below); i++) {
        const char *cell = gouge_grid_cell(grid, header, i);
        if (*cell ? split && (strcmp(cell, "#") == 0 || join_title(lab, cell))
                  : blanks || !is_titled(lab, i, header, data))
            continue;
        if (grid->separator || !gouge_cell_read(cell).is_number)
            add_column(lab, blanks ? lab->column_count : i, cell);
    }
    for (size_t i = 0; i < lab->column_count; i++)
        compose(lab, &lab->columns[i], header, data);
}
