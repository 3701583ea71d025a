/* The solver's memory of a run, as the named fields of a checkpoint. */
#include "base/random.h"
#include "layer/cells.h"

static const char *const entries[LAYER_STATE] = {
    "g",         "F",           "yield",       "p",
    "q2",        "volume_flow", "dissipation", "phi",
    "chi",       "B",           "elastic11",   "elastic12",
    "elastic21", "elastic22",   "elastic33",   "elastic_kappa31",
    "tau11",     "tau12",       "tau21",       "tau22",
    "tau33",     "mu31",        "gamma11",     "gamma21",
    "gamma12",   "pressure",    "warming",     "around",
    "flow",      "rate",        "shear_rate",  "energy",
    "reacted",   "fluid",       "mass",        "density"};
static const char *const steps[LAYER_STEP] = {
    "gamma11",      "gamma21",        "gamma12",        "kappa31",       "pressure",
    "warming",      "around",         "lower_rotation", "lower_fluid",   "lower_heat",
    "lower_around", "upper_rotation", "upper_fluid",    "upper_heat",    "upper_around",
    "reacted",      "inflow",         "heat_inflow",    "around_inflow", "friction",
    "compacting",   "crushing"};

static void name_row(const gouge_layer *layer, const char *zone, int row, char *name, size_t size) {
    const int length = gouge_format(name, size, "%s.", zone);
    name += length;
    size -= length;
    if (row < KEPT_STEP)
        gouge_format(name, size, "state.%s", entries[row]);
    else if (row < KEPT_CHANGE)
        gouge_format(name, size, "last_step.%s", steps[row - KEPT_STEP]);
    else if (row < KEPT_FLOW)
        gouge_format(name, size, "last_change.%s", entries[AT_CHI + row - KEPT_CHANGE]);
    else if (row < KEPT_LENGTH)
        gouge_format(name, size, "last_flow.%s", entries[AT_BREAKAGE + row - KEPT_FLOW]);
    else if (row == KEPT_LENGTH)
        gouge_format(name, size, "length");
    else
        gouge_block_name_added(&layer->model, row - KEPT_ADDED, name, size);
}

static bool serialise_zone(gouge_layer *layer, int z, gouge_archive *a) {
    const char *title = (const char *[]){"below", "layer", "above"}[z];
    layer_zone *zone = &layer->zones[z];
    char name[64];
    int64_t count = zone->count;
    gouge_format(name, sizeof name, "%s.cells", title);
    if (!gouge_archive_count(a, name, &count) || count < (z == ZONE_LAYER ? 2 : 0) ||
        count > (z == ZONE_LAYER ? layer->most_cells : LAYER_MOST_ROCK))
        return false;
    zone->count = (int)count;
    for (int row = 0; count && row < zone->kept_rows; row++) {
        name_row(layer, title, row, name, sizeof name);
        for (int i = 0; i < count; i++)
            layer->spare[i] = layer_kept(zone, i, row);
        if (!gouge_archive_reals(a, name, layer->spare, (size_t)count))
            return false;
        for (int i = 0; i < count; i++)
            layer_block_of(zone, i)->kept[row][i % GOUGE_BLOCK] = layer->spare[i];
    }
    if (a->reading)
        gouge_layer_zone_settle(layer, zone);
    return true;
}

static void serialise_record(gouge_layer_record *saved, gouge_archive *archive) {
    gouge_checks_serialise(&saved->checks, archive);
    GOUGE_SERIALISE(GOUGE_LAYER_RECORD)
}

static void serialise_progress(layer_progress *saved, gouge_archive *archive) {
    gouge_layer_slipping *s = &saved->record.slipping;
    serialise_record(&saved->record, archive);
    gouge_archive_reals(archive, "height", saved->height, LAYER_PEAKS);
    gouge_archive_reals(archive, "row_height", saved->row_height, LAYER_PEAKS);
    gouge_archive_reals(archive, "greatest_row", saved->greatest_row, LAYER_PEAKS);
    gouge_archive_reals(archive, "slipping.last", s->last, GOUGE_LAYER_CONSTANTS);
    gouge_archive_reals(archive, "slipping.least", s->least, GOUGE_LAYER_CONSTANTS);
    gouge_archive_reals(archive, "slipping.most", s->most, GOUGE_LAYER_CONSTANTS);
    gouge_archive_real(archive, "slipping.seconds", &s->seconds);
    GOUGE_SERIALISE(LAYER_PROGRESS)
}

/* A table of the loading is a file of its own, which may have changed. */
static int64_t loading_checksum(const gouge_layer_options *o) {
    const gouge_layer_stage *last = &o->stages[o->stage_count - 1];
    uint64_t sum = gouge_checksum(0, o->pieces, (last->first + last->count) * sizeof *o->pieces);
    for (const gouge_layer_stage *stage = o->stages; stage <= last; stage++)
        if (stage->loaded)
            sum =
                gouge_checksum(sum, o->loads + stage->first_loads, stage->count * sizeof *o->loads);
    return (int64_t)(sum >> 1);
}

void gouge_layer_serialise(void *solver, gouge_archive *a) {
    gouge_layer *layer = solver;
    const layer_progress *p = &layer->progress;
    /* The solvers of 0.2.0 and before had no limit, and other cells. */
    a->outdated = !gouge_archive_flag(a, "has_limit", &(bool){true});
    if (a->outdated)
        return;
    serialise_progress(&layer->progress, a);
    gouge_archive_real(a, "least_coupling_chi", &layer->model.least_coupling_chi);
    if (layer->events)
        gouge_archive_table(a, "events", layer->events);
    const int64_t loading = loading_checksum(&layer->options);
    int64_t stored = loading;
    gouge_archive_count(a, "loading", &stored);
    const gouge_layer_stage *stage = p->stage >= 0 && p->stage < layer->options.stage_count
                                         ? &layer->options.stages[p->stage]
                                         : NULL;
    a->foreign =
        stored != loading ? "a table of the loading has changed since the run began" : NULL;
    a->damaged |= stored != loading || !stage || (size_t)p->piece - stage->first >= stage->count;
    for (int z = 0; z < LAYER_ZONES; z++)
        a->damaged |= !serialise_zone(layer, z, a);
}
