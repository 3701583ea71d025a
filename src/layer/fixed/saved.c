/* The solver's memory of a run, as the named fields of a checkpoint. */
#include "layer/fixed/mesh.h"

/* The rows of a Gauss point that are saved, and the entries of a state that name them. */
enum { STATE, LAST_STEP, LAST_CHANGE, LAST_FLOW, ADDED, PARTS };
static const struct {
    const char *name;
    int first, rows;
} parts[ADDED] = {{"state", 0, LAYER_STATE},
                  {"last_step", AT_ELASTIC, LAYER_STRAINS},
                  {"last_change", AT_CHI, LAYER_CHANGES},
                  {"last_flow", AT_BREAKAGE, LAYER_FLOWS}};

/* One value for each Gauss point, from the centre upward. */
static bool serialise_row(gouge_layer *layer, int part, int row, gouge_archive *a) {
    char name[64];
    double *values = layer->spare;
    if (part == ADDED)
        gouge_block_name_added(&layer->model, row, name, sizeof name);
    else
        gouge_format(name, sizeof name, "%s.%s", parts[part].name,
                     gouge_layer_entries[parts[part].first + row]);
    if (a->reading && !gouge_archive_reals(a, name, values, 2 * (size_t)layer->count))
        return false;
    for (int slot = 0; slot < 2 * GOUGE_BLOCK * layer->blocks; slot++) {
        const int element = slot / 2, g = slot % 2;
        layer_block *block = layer_block_at(layer, element / GOUGE_BLOCK);
        const block_point p = layer_point_of(layer, block, g, 0);
        block_row *const rows[PARTS] = {p.old, block->point[g].last_step, p.change, p.flow,
                                        p.added};
        double *value = &rows[part][row][element % GOUGE_BLOCK];
        /* Padding repeats the last element. */
        if (a->reading)
            *value = values[element < layer->count ? slot : 2 * (layer->count - 1) + g];
        else if (element < layer->count)
            values[slot] = *value;
    }
    return a->reading || gouge_archive_reals(a, name, values, 2 * (size_t)layer->count);
}

static void serialise_progress(layer_progress *saved, gouge_archive *archive) {
    gouge_layer_record_serialise(&saved->record, archive);
    gouge_archive_real(archive, "tau11", &saved->stress[0]);
    gouge_archive_real(archive, "tau21", &saved->stress[1]);
    gouge_archive_real(archive, "last_tau11_change", &saved->last_stress_change[0]);
    gouge_archive_real(archive, "last_tau21_change", &saved->last_stress_change[1]);
    if (!gouge_archive_real(archive, "work", &saved->work))
        saved->work = NAN;
    GOUGE_SERIALISE(LAYER_PROGRESS)
}

void gouge_layer_serialise(void *solver, gouge_archive *archive) {
    gouge_layer *layer = solver;
    gouge_layer_course *saved = &layer->course;
    serialise_progress(&layer->progress, archive);
    gouge_archive_real(archive, "least_coupling_chi", &layer->model.least_coupling_chi);
    GOUGE_SERIALISE(GOUGE_LAYER_COURSE)
    for (int part = 0; part < PARTS; part++)
        for (int row = 0; row < (part == ADDED ? layer->added_rows : parts[part].rows); row++)
            archive->damaged |= !serialise_row(layer, part, row, archive);
}
