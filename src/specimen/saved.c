/* The solver's memory of a run, as the named fields of a checkpoint. They are in the order of the
 * whole mesh, so that any number of ranks can go on. */
#include "base/random.h"
#include "specimen/solver.h"

static void serialise_progress(specimen_progress *saved, gouge_archive *archive) {
    gouge_checks_serialise(&saved->checks, archive);
    gouge_archive_flag(archive, "failed", &saved->controller.failed);
    gouge_archive_reals(archive, "amounts", saved->amounts, DRY_LOADS);
    gouge_archive_reals(archive, "wet_amounts", saved->amounts + DRY_LOADS, LOADS - DRY_LOADS);
    gouge_archive_reals(archive, "last_changes", saved->last_changes, DRY_LOADS);
    gouge_archive_reals(archive, "wet_changes", saved->last_changes + DRY_LOADS, LOADS - DRY_LOADS);
    GOUGE_SERIALISE(SPECIMEN_PROGRESS)
}

/* The kept rows in order. A name that ends in a point stands for a tensor. */
static const char *const names[] = {"log_density",
                                    "shear",
                                    "plastic_shear",
                                    "plastic_volume",
                                    "change.shear",
                                    "gap",
                                    "relaxation",
                                    "F",
                                    "yield",
                                    "p",
                                    "q_squared",
                                    "volume_flow",
                                    "dissipation",
                                    "phi",
                                    "chi",
                                    "B",
                                    "elastic.",
                                    "stress.",
                                    "change.chi",
                                    "change.whole_B",
                                    "change.elastic.",
                                    "change.B",
                                    "change.plastic."};
static const char *const scalar_names[KEPT_ROWS] = {
    "point.volume",      "corner.pressure",        "point.fluid",       "corner.stretch",
    "point.microstress", "corner.change.pressure", "point.change.fluid"};

static gouge_status serialise_row(specimen_solver *run, const char *name, int row, double *room,
                                  gouge_archive *archive, gouge_error *error) {
    if (!archive->reading)
        GOUGE_TRY(gouge_engine_points(run->engine, row, false, room, error));
    const bool found =
        gouge_archive_reals(archive, name, room, gouge_problem_points(&run->problem));
    return archive->reading && found ? gouge_engine_points(run->engine, row, true, room, error)
                                     : GOUGE_OK;
}

static gouge_status serialise_points(specimen_solver *run, double *room, gouge_archive *archive,
                                     gouge_error *error) {
    const gouge_model *model = gouge_problem_richest(&run->problem.settings);
    const cell_space space = cell_space_of(&run->problem.mesh);
    char name[64];
    int row = 0;
    for (int n = 0; n < GOUGE_COUNT(names); n++) {
        const bool tensor = names[n][strlen(names[n]) - 1] == '.';
        for (int i = 0; i < (tensor ? GOUGE_COMPONENTS : 1); i++) {
            gouge_format(name, sizeof name, tensor ? "point.%s%d" : "point.%s", names[n], i);
            if (strain_has(cell_stored(space), i))
                GOUGE_TRY(serialise_row(run, name, row++, room, archive, error));
        }
    }
    for (; row < cell_scalar_row(&run->problem); row++) {
        gouge_block_name_added(model, row - cell_added_row(space), name, sizeof name);
        GOUGE_TRY(serialise_row(run, name, row, room, archive, error));
    }
    for (int i = 0; i < KEPT_ROWS && specimen_scalar_place(&run->problem.settings, SCALARS); i++)
        GOUGE_TRY(serialise_row(run, scalar_names[i], row + i, room, archive, error));
    return GOUGE_OK;
}

static gouge_status serialise_nodes(specimen_solver *run, const char *name, specimen_nodal which,
                                    double *room, gouge_archive *archive, gouge_error *error) {
    const size_t count = gouge_problem_freedoms(&run->problem);
    memset(room, 0, count * sizeof *room);
    if (!archive->reading)
        GOUGE_TRY(gouge_engine_nodes(run->engine, which, false, room, error));
    gouge_archive_reals(archive, name, room, count);
    return archive->reading ? gouge_engine_nodes(run->engine, which, true, room, error) : GOUGE_OK;
}

/* Positions count in single precision, so that another processor's rounding does not matter. */
int64_t gouge_specimen_checksum(const specimen_problem *p) {
    const gouge_mesh *mesh = &p->mesh;
    uint64_t sum = gouge_checksum(0, p->held, gouge_problem_freedoms(p));
    for (int node = 0; node < mesh->node_count; node++)
        for (int k = 0; k < mesh->dimension; k++)
            sum = gouge_checksum(sum,
                                 &(float){(float)(1 + (mesh->x[node][k] - mesh->low[k]) /
                                                          (mesh->high[k] - mesh->low[k]))},
                                 sizeof(float));
    for (int c = 0; c < mesh->cell_count; c++)
        sum = gouge_checksum(sum, mesh->cells[c].nodes,
                             gouge_mesh_form(mesh, c)->nodes * sizeof(int));
    for (int c = 0; c < mesh->cell_count && p->settings.rock_count > 1; c++)
        sum = gouge_checksum(sum, &mesh->cells[c].rock, sizeof(int));
    return (int64_t)(gouge_checksum(sum, &(float){(float)p->settings.volume}, sizeof(float)) >> 1);
}

/* A checkpoint may be from a release that had none of them. */
static void blank_later_columns(gouge_table *increments) {
    for (int c = SPECIMEN_OWN_COLUMNS; c < SPECIMEN_COLUMN(gauges) && !increments->failed; c++)
        for (size_t row = 1; row < increments->rows; row++)
            increments->values[c][row] = c == SPECIMEN_COLUMN(sealing) ? 0 : NAN;
}

gouge_status gouge_specimen_serialise(specimen_solver *run, gouge_archive *archive,
                                      gouge_error *error) {
    const int64_t own = run->checksum;
    int64_t stored = own;
    archive->damaged |= !gouge_archive_count(archive, "mesh", &stored) || stored != own;
    if (stored != own)
        archive->foreign =
            "the mesh has changed since the run began; leave out --resume to start again";
    if (archive->damaged)
        return GOUGE_OK;
    gouge_archive_count(archive, "meshing", &run->meshing);
    serialise_progress(&run->progress, archive);
    gouge_archive_table(archive, "increments", &run->increments);
    if (archive->reading && !gouge_archive_real(archive, "stirred", &run->progress.stirred))
        blank_later_columns(&run->increments);
    archive->damaged |= run->progress.stage < 0 || run->progress.stage > run->stage_count;
    double *room =
        malloc(sizeof *room * (size_t)fmax((double)gouge_problem_points(&run->problem),
                                           (double)gouge_problem_freedoms(&run->problem)));
    gouge_status status =
        room ? serialise_points(run, room, archive, error) : GOUGE_NO_MEMORY(error);
    for (int i = 0; i < 2 && status == GOUGE_OK; i++)
        status = serialise_nodes(run, i ? "last_step" : "moved", i ? NODES_LAST_STEP : NODES_MOVED,
                                 room, archive, error);
    free(room);
    return status;
}
