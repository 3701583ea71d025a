/* Checkpoints of formats 1 and 2, which are bare doubles in the order below. That order is fixed,
 * whatever becomes of the solver. */
#include "layer/fixed/mesh.h"

static const char *const head[] = {
    "load",           "increments",        "rejected",
    "iterations",     "first_yield",       "centre_yield",
    "onset_load",     "onset_width",       "onset_width_from_breakage",
    "residual",       "yield_violation",   "least_dissipation",
    "chi_low",        "chi_high",          "snap_back",
    "local_snaps",    "unregularised",     "tau11",
    "tau21",          "last_tau11_change", "last_tau21_change",
    "largest_stress", "last_load",         "last_size",
    "next_size",      "furthest",          "yield_target",
    "follow_path",    "path_barred",       "snapping",
    "next_point",     "last_frame"};
/* For each block of eight elements, these rows of eight for the lower and then the upper Gauss
 * point. */
enum { BLOCK = 8 };
static const char *const rows[] = {
    "state.e11",       "state.e21",         "state.e12",          "state.z31",
    "state.volume",    "state.B",           "state.chi",          "state.phi",
    "state.gamma11",   "state.gamma21",     "state.gamma12",      "state.g",
    "state.tau11",     "state.tau21",       "state.tau12",        "state.mu31",
    "state.p",         "state.q2",          "state.volume_flow",  "state.yield",
    "state.F",         "state.dissipation", "last_step.e11",      "last_step.e21",
    "last_step.e12",   "last_step.z31",     "last_change.e11",    "last_change.e21",
    "last_change.e12", "last_change.z31",   "last_change.volume", "last_change.B",
    "last_change.chi", "last_flow.e11",     "last_flow.e21",      "last_flow.e12",
    "last_flow.z31",   "last_flow.volume",  "last_flow.B"};
/* Format 2 only. */
static const char *const tail[] = {"zero_pressure", "full_breakage",  "least_coupling_chi",
                                   "recoveries",    "falling",        "extreme",
                                   "most_bands",    "most_bands_load"};

static void name_each(const char *const *names, int count, const double *values,
                      gouge_archive *archive) {
    for (int i = 0; i < count; i++)
        gouge_archive_real(archive, names[i], &(double){values[i]});
}

bool gouge_layer_migrate(void *solver, int format, const double *values, size_t count,
                         gouge_archive *archive) {
    const gouge_layer *layer = solver;
    const size_t point_size = (size_t)BLOCK * GOUGE_COUNT(rows), points = 2 * (size_t)layer->count;
    const size_t middle = 2 * point_size * (size_t)((layer->count + BLOCK - 1) / BLOCK);
    const int last = format == 1 ? 0 : GOUGE_COUNT(tail);
    if (count != GOUGE_COUNT(head) + middle + last)
        return false;
    name_each(head, GOUGE_COUNT(head), values, archive);
    values += GOUGE_COUNT(head);
    for (size_t row = 0; row < (size_t)GOUGE_COUNT(rows); row++) {
        for (size_t i = 0; i < points; i++)
            layer->spare[i] =
                values[(i / 2 / BLOCK * 2 + i % 2) * point_size + row * BLOCK + i / 2 % BLOCK];
        gouge_archive_reals(archive, rows[row], layer->spare, points);
    }
    name_each(tail, last, values + middle, archive);
    return true;
}
