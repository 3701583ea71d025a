/* The solver's memory of a run, as the named fields of a checkpoint. */
#include "base/random.h"
#include "layer/adaptive/cells.h"

static const char *const own_entries[WET_STATE - LAYER_STATE] = {
    "pressure", "warming",      "reacted", "fluid",      "mass",
    "density",  "permeability", "rate",    "shear_rate", "energy"};
static const char *const steps[WET_STEP] = {
    "gamma11",        "gamma21",     "gamma12",     "kappa31",        "pressure",    "warming",
    "lower_rotation", "lower_fluid", "lower_heat",  "upper_rotation", "upper_fluid", "upper_heat",
    "reacted",        "inflow",      "heat_inflow", "friction",       "compacting",  "crushing"};

static void name_row(const gouge_wet *wet, const char *zone, int row, char *name, size_t size) {
    const int length = gouge_format(name, size, "%s.", zone);
    name += length;
    size -= length;
    if (row < KEPT_STEP)
        gouge_format(name, size, "state.%s",
                     row < LAYER_STATE ? gouge_layer_entries[row] : own_entries[row - LAYER_STATE]);
    else if (row < KEPT_CHANGE)
        gouge_format(name, size, "last_step.%s", steps[row - KEPT_STEP]);
    else if (row < KEPT_FLOW)
        gouge_format(name, size, "last_change.%s", gouge_layer_entries[AT_CHI + row - KEPT_CHANGE]);
    else if (row < KEPT_LENGTH)
        gouge_format(name, size, "last_flow.%s",
                     gouge_layer_entries[AT_BREAKAGE + row - KEPT_FLOW]);
    else if (row == KEPT_LENGTH)
        gouge_format(name, size, "length");
    else
        gouge_block_name_added(&wet->model, row - KEPT_ADDED, name, size);
}

static bool serialise_zone(gouge_wet *wet, int z, gouge_archive *a) {
    const char *title = (const char *[]){"below", "layer", "above"}[z];
    wet_zone *zone = &wet->zones[z];
    char name[64];
    int64_t count = zone->count;
    gouge_format(name, sizeof name, "%s.cells", title);
    if (!gouge_archive_count(a, name, &count) || count < (z == ZONE_LAYER ? 2 : 0) ||
        count > (z == ZONE_LAYER ? WET_MOST_CELLS : WET_MOST_ROCK))
        return false;
    zone->count = (int)count;
    for (int row = 0; count && row < zone->kept_rows; row++) {
        name_row(wet, title, row, name, sizeof name);
        for (int i = 0; i < count; i++)
            wet->spare[i] = wet_kept(zone, i, row);
        if (!gouge_archive_reals(a, name, wet->spare, (size_t)count))
            return false;
        for (int i = 0; i < count; i++)
            wet_block_of(zone, i)->kept[row][i % GOUGE_BLOCK] = wet->spare[i];
    }
    if (a->reading)
        gouge_wet_zone_settle(wet, zone);
    return true;
}

static void serialise_progress(wet_progress *saved, gouge_archive *archive) {
#define RECORD(member, start) gouge_archive_real(archive, "record." #member, &saved->record.member);
    gouge_wet_slipping *s = &saved->record.slipping;
    gouge_layer_record_serialise(&saved->record.layer, archive);
    gouge_archive_reals(archive, "height", saved->height, WET_PEAKS);
    gouge_archive_reals(archive, "row_height", saved->row_height, WET_PEAKS);
    gouge_archive_reals(archive, "greatest_row", saved->greatest_row, WET_PEAKS);
    gouge_archive_reals(archive, "slipping.last", s->last, GOUGE_WET_CONSTANTS);
    gouge_archive_reals(archive, "slipping.least", s->least, GOUGE_WET_CONSTANTS);
    gouge_archive_reals(archive, "slipping.most", s->most, GOUGE_WET_CONSTANTS);
    gouge_archive_real(archive, "slipping.seconds", &s->seconds);
    GOUGE_SERIALISE(WET_PROGRESS)
    /* In a checkpoint that has no load point, that is the wall. */
    if (archive->reading && !gouge_archive_real(archive, "drive", &saved->drive))
        saved->drive = saved->velocity;
    GOUGE_WET_RECORD(RECORD)
}

/* A table of the loading is a file of its own, which may have changed. */
static int64_t loading_checksum(const gouge_wet_options *o) {
    const gouge_wet_stage *last = &o->stages[o->stage_count - 1];
    uint64_t sum = gouge_checksum(0, o->pieces, (last->first + last->count) * sizeof *o->pieces);
    for (const gouge_wet_stage *stage = o->stages; stage <= last; stage++)
        if (stage->loaded)
            sum =
                gouge_checksum(sum, o->loads + stage->first_loads, stage->count * sizeof *o->loads);
    return (int64_t)(sum >> 1);
}

void gouge_wet_serialise(void *solver, gouge_archive *a) {
    gouge_wet *wet = solver;
    const wet_progress *p = &wet->progress;
    serialise_progress(&wet->progress, a);
    gouge_archive_real(a, "least_coupling_chi", &wet->model.least_coupling_chi);
    if (!gouge_archive_real(a, "reference_rate", &wet->model.given.reference_rate) && a->reading)
        wet->model.given.reference_rate = wet->options.usual_rate;
    if (wet->events)
        gouge_archive_table(a, "events", wet->events);
    const int64_t loading = loading_checksum(&wet->options);
    int64_t stored = loading;
    gouge_archive_count(a, "loading", &stored);
    const gouge_wet_stage *stage = p->stage >= 0 && p->stage < wet->options.stage_count
                                       ? &wet->options.stages[p->stage]
                                       : NULL;
    a->foreign =
        stored != loading ? "a table of the loading has changed since the run began" : NULL;
    a->damaged |= stored != loading || !stage || (size_t)p->piece - stage->first >= stage->count;
    for (int z = 0; z < WET_ZONES; z++)
        a->damaged |= !serialise_zone(wet, z, a);
}
