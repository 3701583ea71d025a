/* The course of a run, with its frames and checkpoints. */
#include "base/random.h"
#include "specimen/job.h"

#include <stdlib.h>

/* "travelled" only grows, and so serves as the time of a frame. */
static const gouge_column frame_columns[] = {{"travelled", NULL}, {"load", NULL}, {"stage", NULL}};

typedef struct {
    specimen_job job;
    gouge_status status; /* of the last exchange */
    gouge_error *error;
    bool other_mesh; /* than that of the checkpoint */
} run;

static void exchange_progress(specimen_progress *p, gouge_archive *archive) {
#define EXCHANGE(member, start) gouge_archive_real(archive, #member, &p->member);
    SPECIMEN_PROGRESS(EXCHANGE)
    gouge_archive_reals(archive, "amounts", p->amounts, LOADS);
    gouge_archive_reals(archive, "last_changes", p->last_changes, LOADS);
}

static void exchange_increments(gouge_table *table, gouge_archive *archive) {
    int64_t rows = (int64_t)table->rows;
    char name[200];
    gouge_archive_count(archive, "increments.rows", &rows);
    archive->damaged |=
        rows < 1 || (archive->reading && (uint64_t)rows > archive->bytes.length / sizeof(double));
    while (!archive->damaged && !table->failed && table->rows < (size_t)rows)
        gouge_table_add(table, &(specimen_row){0});
    for (int c = 0; c < table->count && !table->failed; c++) {
        gouge_format(name, sizeof name, "increments.%s", table->columns[c].name);
        gouge_archive_reals(archive, name, table->values[c], table->rows);
    }
}

static gouge_status exchange_row(specimen_job *job, const char *name, int row,
                                 gouge_archive *archive, gouge_error *error) {
    if (!archive->reading)
        GOUGE_TRY(gouge_engine_points(job->engine, row, false, job->points, error));
    const bool found =
        gouge_archive_reals(archive, name, job->points, gouge_problem_points(&job->problem));
    return archive->reading && found
               ? gouge_engine_points(job->engine, row, true, job->points, error)
               : GOUGE_OK;
}

/* In the order of the whole mesh, so that any number of ranks can go on. */
static gouge_status exchange_state(specimen_job *job, gouge_archive *archive, gouge_error *error) {
#define POINT_NAME(index, name) "point." name,
    static const char *const scalars[] = {POINT_SCALARS(POINT_NAME)}, *const tensors[] = {
                                                                          POINT_TENSORS(
                                                                              POINT_NAME)};
    const int dimension = job->problem.mesh.dimension;
    char name[64];
    for (int row = 0; row < POINT_SCALAR_COUNT; row++)
        GOUGE_TRY(exchange_row(job, scalars[row], row, archive, error));
    for (int n = 0; n < POINT_TENSOR_COUNT * GOUGE_COMPONENTS; n++) {
        const int tensor = n / GOUGE_COMPONENTS, i = n % GOUGE_COMPONENTS;
        gouge_format(name, sizeof name, "%s.%d", tensors[tensor], i);
        if (strain_has(cell_stored(dimension), i))
            GOUGE_TRY(
                exchange_row(job, name, cell_tensor_row(dimension, tensor, i), archive, error));
    }
    gouge_archive_reals(archive, "moved", job->moved, gouge_problem_freedoms(&job->problem));
    GOUGE_TRY(gouge_engine_nodes(job->engine, NODES_LAST_STEP, false, job->nodal, error));
    gouge_archive_reals(archive, "last_step", job->nodal, gouge_problem_freedoms(&job->problem));
    return gouge_engine_nodes(job->engine, NODES_LAST_STEP, true, job->nodal, error);
}

/* Positions count in single precision, so that another processor's rounding does not matter. */
static int64_t mesh_checksum(const specimen_problem *p) {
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
    return (int64_t)(gouge_checksum(sum, &(float){(float)p->settings.volume}, sizeof(float)) >> 1);
}

static void exchange(void *context, gouge_archive *archive) {
    run *r = context;
    specimen_job *job = &r->job;
    const int64_t own = mesh_checksum(&job->problem);
    int64_t stored = own;
    archive->damaged |= !gouge_archive_count(archive, "mesh", &stored);
    archive->damaged |= r->other_mesh = stored != own;
    if (archive->damaged)
        return;
    exchange_progress(&job->progress, archive);
    exchange_increments(&job->increments, archive);
    archive->damaged |=
        !(job->progress.stage >= 0 && job->progress.stage <= job->setup->stage_count);
    r->status = exchange_state(job, archive, r->error);
    archive->bytes.failed |= r->status != GOUGE_OK;
}

static gouge_status send_frame(specimen_job *job, gouge_error *error) {
    const gouge_stream_hooks *hooks = job->setup->call->hooks;
    const double row[] = {job->progress.travelled,
                          job->increments.values[0][job->increments.rows - 1],
                          job->increments.values[1][job->increments.rows - 1]};
    if (!hooks)
        return GOUGE_OK;
    job->progress.last_frame = job->progress.travelled;
    if (gouge_case_number(job->setup->input, "output.fields") != 0)
        GOUGE_TRY(gouge_specimen_find_fields(job, error));
    return hooks->frame(hooks->context, row, job->fields, error);
}

static gouge_status begin(run *r, gouge_error *error) {
    specimen_job *job = &r->job;
    const gouge_stream_hooks *hooks = job->setup->call->hooks;
    const gouge_stream stream = {{.columns = frame_columns,
                                  .fields = gouge_specimen_fields,
                                  .column_count = GOUGE_COUNT(frame_columns),
                                  .field_count = SPECIMEN_FIELD_COUNT,
                                  .points = job->problem.mesh.vertex_count,
                                  .whole = true},
                                 job->setup->isa,
                                 r,
                                 exchange,
                                 NULL};
    if (!hooks)
        return GOUGE_OK;
    gouge_table frames;
    gouge_table_init(&frames, "frames", frame_columns, GOUGE_COUNT(frame_columns));
    const gouge_status status = hooks->begin(hooks->context, &stream, &frames, error);
    const bool fresh = frames.rows == 0;
    gouge_table_free(&frames);
    if (r->other_mesh)
        return GOUGE_REFUSE(
            error, "the mesh has changed since the run began; leave out --resume to start again");
    GOUGE_TRY(status);
    GOUGE_TRY(r->status);
    return fresh ? send_frame(job, error) : GOUGE_OK;
}

static gouge_status advance(specimen_job *job, gouge_error *error) {
    const gouge_setup *setup = job->setup;
    const gouge_stream_hooks *hooks = setup->call->hooks;
    specimen_progress *p = &job->progress;
    const double frames = gouge_case_number(setup->input, "specimen.frames");
    if (gouge_case_number(setup->input, "output.fields") == 0 || !hooks)
        gouge_case_dismiss(setup->input, "no frames are kept", "specimen.frames");
    while (p->stage < setup->stage_count) {
        bool accepted;
        GOUGE_TRY(gouge_specimen_step(job, &accepted, error));
        const double done = gouge_specimen_stage_done(job);
        if (accepted && (p->sign == 0 || floor(done * frames) > p->frames)) {
            p->frames = floor(done * frames);
            GOUGE_TRY(send_frame(job, error));
        }
        const gouge_status asked =
            p->stage < setup->stage_count
                ? gouge_setup_progress(setup, (p->stage + done) / setup->stage_count)
                : GOUGE_OK;
        if (hooks && (accepted || asked != GOUGE_OK))
            GOUGE_TRY(hooks->increment(hooks->context, asked != GOUGE_OK, error));
        GOUGE_TRY(asked);
    }
    return GOUGE_OK;
}

static gouge_status prepare(specimen_job *job, specimen_announcer *announce, gouge_error *error) {
    const specimen_problem *p = &job->problem;
    GOUGE_TRY(gouge_setup_material(job->setup, error));
    GOUGE_TRY(gouge_setup_stages(job->setup, error));
    GOUGE_TRY(gouge_specimen_read_shape(job, error));
    GOUGE_TRY(gouge_specimen_read_loads(job, error));
    const double unknowns = gouge_problem_unknowns(&p->mesh);
    char line[160];
    gouge_format(line, sizeof line,
                 "%d elements and %.0f unknowns, which should need about %.2g GB of memory",
                 p->mesh.cell_count, unknowns,
                 1e-9 * gouge_specimen_memory(p->mesh.dimension, unknowns));
    if (announce)
        announce(job->setup->call->context, line);
    if (announce && gouge_engine_ranks() > 1)
        announce(job->setup->call->context,
                 "Ctrl-C makes mpirun end the ranks at once, which leaves only a checkpoint for "
                 "--resume; `kill -USR1` on mpirun stops the run with its results so far");
    job->moved = calloc(gouge_problem_freedoms(p), sizeof(double));
    job->nodal = calloc(gouge_problem_freedoms(p), sizeof(double));
    job->points = calloc(2 * gouge_problem_points(p), sizeof(double));
    job->fields = calloc((size_t)SPECIMEN_FIELD_COUNT * p->mesh.vertex_count, sizeof(double));
    gouge_specimen_begin_history(job);
    if (!job->moved || !job->nodal || !job->points || !job->fields || job->increments.failed)
        return GOUGE_NO_MEMORY(error);
    return gouge_engine_create(&job->problem, &job->engine, error);
}

static gouge_status solve(run *r, specimen_announcer *announce, gouge_error *error) {
    specimen_job *job = &r->job;
    GOUGE_TRY(prepare(job, announce, error));
    GOUGE_TRY(begin(r, error));
    const gouge_status status = advance(job, error);
    if (status != GOUGE_OK && status != GOUGE_FAILED && status != GOUGE_INTERRUPTED)
        return status;
    if (job->progress.travelled > job->progress.last_frame)
        GOUGE_TRY(send_frame(job, error));
    GOUGE_TRY(gouge_specimen_summarise(job, error));
    return status;
}

gouge_status gouge_specimen_solve(gouge_setup *setup, specimen_announcer *announce,
                                  gouge_error *error) {
#define START(member, start) .member = (start),
    run r = {.job = {.setup = setup, .progress = {SPECIMEN_PROGRESS(START)}, .fault = {NAN}},
             .error = error};
    specimen_job *job = &r.job;
    const gouge_status status = solve(&r, announce, error);
    gouge_engine_destroy(job->engine);
    gouge_problem_free(&job->problem);
    gouge_table_free(&job->increments);
    for (int g = 0; g < job->gauge_count; g++)
        gouge_text_free(&job->gauges[g].terms);
    free(job->moved);
    free(job->nodal);
    free(job->points);
    free(job->fields);
    return status;
}
