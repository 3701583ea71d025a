/* Gradings that run across a row: the sizes in one row, and below it a row for each sample, as
 * laser sizers export them, or for each quantity. */
#include "lab/cell.h"
#include "lab/layout.h"

#include <math.h>
#include <string.h>

enum { SEARCH = 1000, LEAST_SIZES = 4 };
#define LEAST_SPAN 4.0      /* of the greatest size over the least */
#define LARGEST_SIEVE 200.0 /* mm; bare sizes above it can only be in micrometres */

typedef struct {
    const gouge_grid *grid;
    size_t row, first, end; /* the row of sizes, and its columns */
    const char *title;      /* of the sizes, or NULL */
    double largest;
    bool rising;
} sizes;

static double size_at(const gouge_grid *grid, size_t row, size_t column) {
    const char *text = gouge_grid_cell(grid, row, column);
    const gouge_cell cell = gouge_cell_read(text);
    return cell.is_number && !cell.unit ? cell.value : gouge_cell_sieve(text, false);
}

static bool names_size(const char *cell) {
    return gouge_is_grain_size(gouge_heading_read(cell).quantity);
}

/* The longest run of a row in which the sizes only rise or only fall. */
static bool find_sizes(const gouge_grid *grid, size_t row, sizes *s) {
    *s = (sizes){grid, row, 0, 0, NULL, 0, false};
    for (size_t first = 1, end; first + 1 < gouge_grid_width(grid, row);
         first = end > first + 2 ? end - 1 : first + 1) {
        const bool rising = size_at(grid, row, first + 1) > size_at(grid, row, first);
        for (end = first + 1;
             (rising ? 1 : -1) * (size_at(grid, row, end) - size_at(grid, row, end - 1)) > 0;)
            end++;
        if (end - first > s->end - s->first)
            *s = (sizes){grid,  row, first, end, NULL, size_at(grid, row, rising ? end - 1 : first),
                         rising};
    }
    if (s->end - s->first < LEAST_SIZES - 1)
        return false;
    const char *above = row ? gouge_grid_cell(grid, row - 1, s->first) : "",
               *before = gouge_grid_cell(grid, row, s->first - 1);
    const bool headed = row && *gouge_grid_cell(grid, row - 1, s->end - 1) &&
                        strcmp(above, gouge_grid_cell(grid, row - 1, s->end - 1)) != 0;
    const double least = size_at(grid, row, s->rising ? s->first : s->end - 1);
    s->title = names_size(before) ? before : (names_size(above) ? above : NULL);
    return least >= 0 && (s->title || (!headed && s->end - s->first >= LEAST_SIZES &&
                                       s->largest >= LEAST_SPAN * least &&
                                       !gouge_cell_read(gouge_grid_cell(grid, row, 0)).is_number));
}

/* The heading that suits the numbers of one sample, or NULL. */
static const char *share_title(const sizes *s, size_t row) {
    double sum = 0, most = 0, last = NAN;
    bool rises = true, falls = true;
    for (size_t i = s->first; i < s->end; i++) {
        const char *text = gouge_grid_cell(s->grid, row, i);
        const gouge_cell cell = gouge_cell_read(text);
        if (gouge_cell_is_missing(text))
            continue;
        if (!cell.is_number || cell.value < 0)
            return NULL;
        rises &= !(cell.value < last);
        falls &= !(cell.value > last);
        sum += last = cell.value;
        most = fmax(most, cell.value);
    }
    if (most > 100.5 || most == 0)
        return NULL;
    if (fabs(sum - 100) < 1 && most < 99)
        return "retained (%)";
    if (rises == falls)
        return NULL;
    if (rises == s->rising)
        return most > 1.05 ? "passing (%)" : "passing (-)";
    return most > 1.05 ? "cumulative retained (%)" : "cumulative retained (-)";
}

static const char *size_title(const gouge_lab *lab, const sizes *s) {
    const gouge_heading given = gouge_heading_read(s->title ? s->title : "");
    bool laser = false;
    for (size_t i = 0; i < gouge_grid_width(s->grid, s->row); i++)
        laser |=
            gouge_choice_find("dx|dv|span|obscuration|laserobscuration",
                              gouge_heading_read(gouge_grid_cell(s->grid, s->row, i)).word) >= 0;
    const bool bare =
        isnan(gouge_cell_sieve(gouge_grid_cell(s->grid, s->row, s->first + 1), false));
    if (given.unit || given.quantity == GOUGE_SIEVE || !bare ||
        gouge_case_entry(lab->input, "%s.units.size", lab->key) ||
        !(laser || s->largest > LARGEST_SIEVE))
        return s->title ? s->title : "size";
    gouge_lab_note(lab,
                   "the sizes on line %zu have no unit, and are taken in micrometres, as a laser "
                   "sizer gives them; if they are not, set %s.units.size",
                   gouge_grid_line(s->grid, s->row), lab->key);
    return "size (um)";
}

/* Each row of a quantity becomes a column. */
static gouge_status turn_quantities(const gouge_lab *lab, const sizes *s, size_t end,
                                    gouge_grid *out, gouge_error *error) {
    for (size_t i = s->first - 1; i < s->end; i++) {
        gouge_grid_add(out,
                       i < s->first ? size_title(lab, s) : gouge_grid_cell(s->grid, s->row, i));
        for (size_t row = s->row + 1; row < end; row++)
            gouge_grid_add(out, gouge_grid_cell(s->grid, row, i));
        GOUGE_TRY(
            gouge_grid_end_row(out, gouge_grid_line(s->grid, s->row + (i >= s->first)), error));
    }
    return GOUGE_OK;
}

/* Each row of a sample becomes a row for each size. */
static gouge_status turn_samples(const gouge_lab *lab, const sizes *s, size_t end,
                                 const char *share, gouge_grid *out, gouge_error *error) {
    for (size_t i = 0; i < s->first; i++) {
        const char *title = gouge_grid_cell(s->grid, s->row, i);
        gouge_grid_add(out, title == s->title || !*title ? "sample" : title);
    }
    gouge_grid_add(out, size_title(lab, s));
    gouge_grid_add(out, share);
    GOUGE_TRY(gouge_grid_end_row(out, gouge_grid_line(s->grid, s->row), error));
    if (*share == 'r')
        gouge_lab_note(lab, "the numbers across a row add up to 100, so each is taken as the share "
                            "between its size and the next larger");
    for (size_t row = s->row + 1; row < end; row++) {
        for (size_t size = s->first; size < s->end && gouge_grid_width(s->grid, row) > s->first;
             size++) {
            for (size_t i = 0; i < s->first; i++)
                gouge_grid_add(out, gouge_grid_cell(s->grid, row, i));
            gouge_grid_add(out, gouge_grid_cell(s->grid, s->row, size));
            const char *cell = gouge_grid_cell(s->grid, row, size);
            gouge_grid_add_cell(out, cell, strlen(cell), gouge_grid_flags(s->grid, row, size));
            GOUGE_TRY(gouge_grid_end_row(out, gouge_grid_line(s->grid, row), error));
        }
    }
    return GOUGE_OK;
}

gouge_status gouge_lab_turn_gradings(gouge_lab *lab, gouge_lab_span span, bool *turned,
                                     gouge_error *error) {
    *turned = false;
    for (size_t row = span.first; row + 1 < span.end && row < span.first + SEARCH; row++) {
        sizes s;
        if (!find_sizes(&lab->grid, row, &s))
            continue;
        const bool quantities = gouge_is_share(
            gouge_heading_read(gouge_grid_cell(&lab->grid, row + 1, s.first - 1)).quantity);
        const char *share = share_title(&s, row + 1);
        if (!quantities && !share)
            continue;
        if (size_at(&lab->grid, row, s.end) >= 0)
            gouge_lab_note(lab,
                           "the sizes on line %zu are out of order from \"%.20s\" on, and those "
                           "columns are not read",
                           gouge_grid_line(&lab->grid, row),
                           gouge_grid_cell(&lab->grid, row, s.end));
        gouge_grid grid = {0};
        const gouge_status status = quantities
                                        ? turn_quantities(lab, &s, span.end, &grid, error)
                                        : turn_samples(lab, &s, span.end, share, &grid, error);
        gouge_grid_free(&lab->grid);
        lab->grid = grid;
        *turned = true;
        return status;
    }
    return GOUGE_OK;
}
