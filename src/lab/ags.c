/* AGS4, the format of geotechnical laboratories. Each group is a sheet, and each row starts with a
 * word that says what it holds. */
#include "base/key.h"
#include "lab/grid.h"

#include <string.h>

/* Adds a first cell that tells the row's specimen from the others. */
static void add_sample(gouge_grid *grid, const gouge_grid *file, size_t heading, size_t row) {
    gouge_text name = {0};
    for (size_t i = 1; i < gouge_grid_width(file, heading); i++) {
        const char *cell = gouge_grid_cell(file, row, i);
        if (*cell && gouge_choice_find("LOCA_ID|SAMP_TOP|SAMP_REF|SAMP_ID|SPEC_REF|SPEC_DPTH",
                                       gouge_grid_cell(file, heading, i)) >= 0)
            gouge_text_format(&name, "%s%s", name.length ? " " : "", cell);
    }
    gouge_grid_add(grid, gouge_text_string(&name));
    gouge_text_free(&name);
}

static gouge_status copy_group(gouge_grid *grid, const gouge_grid *file, gouge_error *error) {
    bool wanted = false;
    for (size_t row = 0, heading = 0; row < file->row_count; row++) {
        const char *kind = gouge_grid_cell(file, row, 0);
        if (strcmp(kind, "GROUP") == 0)
            wanted = gouge_grid_offer(grid, gouge_grid_cell(file, row, 1), false);
        if (!wanted || gouge_choice_find("HEADING|UNIT|DATA", kind) < 0)
            continue;
        heading = *kind == 'H' ? row : heading;
        if (*kind == 'D')
            add_sample(grid, file, heading, row);
        else
            gouge_grid_add(grid, *kind == 'H' ? "sample" : "");
        for (size_t i = 1; i < gouge_grid_width(file, row); i++)
            gouge_grid_add(grid, gouge_grid_cell(file, row, i));
        GOUGE_TRY(gouge_grid_end_row(grid, gouge_grid_line(file, row), error));
    }
    return GOUGE_OK;
}

gouge_status gouge_grid_from_ags(gouge_grid *grid, const char *text, gouge_error *error) {
    gouge_grid file = {0};
    gouge_status status = gouge_grid_from_text(&file, text, error);
    if (status == GOUGE_OK)
        status = copy_group(grid, &file, error);
    gouge_grid_free(&file);
    return status;
}
