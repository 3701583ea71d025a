/* AGS4, the format of geotechnical laboratories. Each group is a sheet, and each row starts with a
 * word that says what it holds. */
#include "base/key.h"
#include "lab/grid.h"

#include <stdlib.h>
#include <string.h>

/* Adds a first cell that tells the row's specimen from the others. */
static void add_sample(gouge_grid *grid, const gouge_grid *file, size_t heading, size_t row) {
    gouge_text name = {0};
    for (size_t i = 1; i < gouge_grid_width(file, heading); i++) {
        const char *cell = gouge_grid_cell(file, row, i);
        if (*cell && gouge_choice_find(GOUGE_AGS_SPECIMEN, gouge_grid_cell(file, heading, i)) >= 0)
            gouge_text_format(&name, "%s%s", name.length ? " " : "", cell);
    }
    gouge_grid_add(grid, gouge_text_string(&name));
    gouge_text_free(&name);
}

/* The rows of one group, in the file. */
typedef struct {
    const gouge_grid *file;
    size_t heading;
    size_t *rows, count;
    size_t *places; /* for each row of the file, the first row of its specimen */
} group;

/* "" if the group has no such column. */
static const char *cell_under(const group *g, size_t row, const char *name) {
    for (size_t i = 1; i < gouge_grid_width(g->file, g->heading); i++)
        if (strcmp(gouge_grid_cell(g->file, g->heading, i), name) == 0)
            return gouge_grid_cell(g->file, row, i);
    return "";
}

static bool same_specimen(const group *g, size_t a, size_t b) {
    for (size_t i = 1; i < gouge_grid_width(g->file, g->heading); i++)
        if (gouge_choice_find(GOUGE_AGS_SPECIMEN, gouge_grid_cell(g->file, g->heading, i)) >= 0 &&
            strcmp(gouge_grid_cell(g->file, a, i), gouge_grid_cell(g->file, b, i)) != 0)
            return false;
    return true;
}

static int by_increment(const void *first, const void *second, void *context) {
    const group *g = context;
    const size_t a = *(const size_t *)first, b = *(const size_t *)second;
    const long difference = g->places[a] != g->places[b]
                                ? (long)g->places[a] - (long)g->places[b]
                                : strtol(cell_under(g, a, "CONS_INCN"), NULL, 10) -
                                      strtol(cell_under(g, b, "CONS_INCN"), NULL, 10);
    return difference ? (difference > 0) - (difference < 0) : (a > b) - (a < b);
}

/* The format fixes no order of rows, and databases sort the increments of an oedometer as text. */
static void sort_increments(group *g) {
    for (size_t i = 0; i < g->count; i++) {
        size_t first = i && same_specimen(g, g->rows[i - 1], g->rows[i]) ? i - 1 : 0;
        while (!same_specimen(g, g->rows[first], g->rows[i]))
            first++;
        g->places[g->rows[i]] = first < i ? g->places[g->rows[first]] : i;
    }
    qsort_r(g->rows, g->count, sizeof *g->rows, by_increment, g);
}

/* An increment that lacks its last void ratio has the first one of row `next`, unless that is 0. */
static gouge_status add_row(gouge_grid *grid, const group *g, size_t row, size_t next,
                            gouge_error *error) {
    const char kind = *gouge_grid_cell(g->file, row, 0);
    if (kind == 'D')
        add_sample(grid, g->file, g->heading, row);
    else
        gouge_grid_add(grid, kind == 'H' ? "sample" : "");
    for (size_t i = 1;
         i < gouge_grid_width(g->file, row) || i < gouge_grid_width(g->file, g->heading); i++) {
        const char *cell = gouge_grid_cell(g->file, row, i);
        if (!*cell && next && same_specimen(g, row, next) &&
            strcmp(gouge_grid_cell(g->file, g->heading, i), "CONS_INCE") == 0)
            cell = cell_under(g, next, "CONS_IVR");
        gouge_grid_add(grid, cell);
    }
    return gouge_grid_end_row(grid, gouge_grid_line(g->file, row), error);
}

static gouge_status copy_group(gouge_grid *grid, group *g, gouge_error *error) {
    bool wanted = false;
    for (size_t row = 0; row < g->file->row_count; row++) {
        const char *kind = gouge_grid_cell(g->file, row, 0);
        if (strcmp(kind, "GROUP") == 0)
            wanted = gouge_grid_offer(grid, gouge_grid_cell(g->file, row, 1), false);
        if (!wanted || gouge_choice_find("HEADING|UNIT|DATA", kind) < 0)
            continue;
        g->heading = *kind == 'H' ? row : g->heading;
        if (*kind == 'D')
            g->rows[g->count++] = row;
        else
            GOUGE_TRY(add_row(grid, g, row, 0, error));
    }
    if (g->count && *cell_under(g, g->heading, "CONS_INCN"))
        sort_increments(g);
    for (size_t i = 0; i < g->count; i++)
        GOUGE_TRY(add_row(grid, g, g->rows[i], i + 1 < g->count ? g->rows[i + 1] : 0, error));
    return GOUGE_OK;
}

gouge_status gouge_grid_from_ags(gouge_grid *grid, const char *text, gouge_error *error) {
    gouge_grid file = {0};
    gouge_status status = gouge_grid_from_text(&file, text, error);
    size_t *room = calloc(2 * file.row_count + 1, sizeof *room);
    if (status == GOUGE_OK)
        status = room ? copy_group(grid, &(group){&file, 0, room, 0, room + file.row_count}, error)
                      : GOUGE_NO_MEMORY(error);
    free(room);
    gouge_grid_free(&file);
    return status;
}
