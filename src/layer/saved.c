/* The solver's memory of a run, as the named fields of a checkpoint. */
#include "layer/mesh.h"

#include <string.h>

/* The rows of a Gauss point that are saved. */
enum { STATE, LAST_STEP, LAST_CHANGE, LAST_FLOW, PARTS };
static const struct {
    const char *name;
    int rows;
} parts[PARTS] = {{"state", LAYER_STATE},
                  {"last_step", LAYER_STRAINS},
                  {"last_change", LAYER_WATCHED},
                  {"last_flow", LAYER_FLOWING}};

/* One value for each Gauss point, from the centre upward. */
static bool exchange_row(gouge_layer *layer, int part, int row, gouge_archive *a) {
    char name[64];
    double *values = layer->spare;
    gouge_format(name, sizeof name, "%s.%s", parts[part].name, gouge_layer_entries[row]);
    if (a->reading && !gouge_archive_reals(a, name, values, 2 * (size_t)layer->count))
        return false;
    for (int slot = 0; slot < 2 * LAYER_BLOCK * layer->blocks; slot++) {
        const int element = slot / 2, g = slot % 2;
        layer_points *p = &layer_block_at(layer, element / LAYER_BLOCK)->point[g];
        layer_row *const rows[PARTS] = {p->state[layer->converged], p->last_step, p->last_change,
                                        p->last_flow};
        double *value = &rows[part][row][element % LAYER_BLOCK];
        /* Padding repeats the last element. */
        if (a->reading)
            *value = values[element < layer->count ? slot : 2 * (layer->count - 1) + g];
        else if (element < layer->count)
            values[slot] = *value;
    }
    return a->reading || gouge_archive_reals(a, name, values, 2 * (size_t)layer->count);
}

void gouge_layer_record_exchange(gouge_layer_record *r, gouge_archive *a) {
    gouge_archive_real(a, "load", &r->load);
    gouge_archive_count(a, "increments", &r->increments);
    gouge_archive_count(a, "rejected", &r->rejected);
    gouge_archive_count(a, "iterations", &r->iterations);
    gouge_archive_count(a, "local_snaps", &r->local_snaps);
    gouge_archive_real(a, "first_yield", &r->first_yield);
    gouge_archive_real(a, "centre_yield", &r->centre_yield);
    gouge_archive_real(a, "onset_load", &r->onset_load);
    gouge_archive_real(a, "onset_width", &r->onset_width);
    gouge_archive_real(a, "onset_width_from_breakage", &r->onset_width_from_breakage);
    gouge_archive_real(a, "residual", &r->residual);
    gouge_archive_real(a, "yield_violation", &r->yield_violation);
    gouge_archive_real(a, "least_dissipation", &r->least_dissipation);
    gouge_archive_real(a, "chi_low", &r->chi_low);
    gouge_archive_real(a, "chi_high", &r->chi_high);
    gouge_archive_real(a, "snap_back", &r->snap_back);
    gouge_archive_flag(a, "unregularised", &r->unregularised);
}

static void exchange_progress(layer_progress *p, gouge_archive *a) {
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

void gouge_layer_exchange(gouge_layer *layer, gouge_archive *a) {
    gouge_layer_course *c = &layer->course;
    gouge_layer_record_exchange(&layer->progress.record, a);
    exchange_progress(&layer->progress, a);
    gouge_archive_real(a, "zero_pressure", &layer->edges.zero_pressure);
    gouge_archive_real(a, "full_breakage", &layer->edges.full_breakage);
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
        for (int row = 0; row < parts[part].rows; row++)
            a->damaged |= !exchange_row(layer, part, row, a);
}
