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

static void serialise_progress(layer_progress *p, gouge_archive *a) {
    gouge_archive_real(a, "tau11", &p->stress[0]);
    gouge_archive_real(a, "tau21", &p->stress[1]);
    gouge_archive_real(a, "last_tau11_change", &p->last_stress_change[0]);
    gouge_archive_real(a, "last_tau21_change", &p->last_stress_change[1]);
    gouge_archive_real(a, "largest_stress", &p->largest_stress);
    gouge_archive_real(a, "last_load", &p->last_load);
    gouge_archive_real(a, "last_size", &p->last_size);
    gouge_archive_real(a, "next_size", &p->next_size);
    gouge_archive_real(a, "furthest", &p->furthest);
    if (!gouge_archive_real(a, "work", &p->work))
        p->work = NAN;
    gouge_archive_real(a, "yield_target", &p->yield_target);
    gouge_archive_real(a, "last_frame", &p->last_frame);
    gouge_archive_flag(a, "follow_path", &p->follow_path);
    gouge_archive_flag(a, "path_barred", &p->path_barred);
    gouge_archive_flag(a, "snapping", &p->snapping);
    gouge_archive_count(a, "next_point", &p->next_point);
}

void gouge_layer_serialise(gouge_layer *layer, gouge_archive *a) {
    gouge_layer_course *c = &layer->course;
    gouge_layer_record_serialise(&layer->progress.record, a);
    serialise_progress(&layer->progress, a);
    gouge_archive_real(a, "least_coupling_chi", &layer->model.least_coupling_chi);
    gouge_archive_count(a, "recoveries", &c->recoveries);
    gouge_archive_flag(a, "falling", &c->falling);
    gouge_archive_real(a, "extreme", &c->extreme);
    gouge_archive_count(a, "most_bands", &c->most_bands);
    gouge_archive_real(a, "most_bands_load", &c->most_bands_load);
    gouge_archive_real(a, "peak", &c->peak);
    gouge_archive_real(a, "twin_shear", &c->twin_shear);
    gouge_archive_real(a, "twin_bands", &c->twin_bands);
    for (int part = 0; part < PARTS; part++)
        for (int row = 0; row < (part == ADDED ? BLOCK_PARTS * gouge_added_count(&layer->model)
                                               : parts[part].rows);
             row++)
            a->damaged |= !serialise_row(layer, part, row, a);
}
