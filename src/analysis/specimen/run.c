/* The course of a run, with its frames and checkpoints. */
#include "analysis/specimen/job.h"

/* "travelled" only grows, and so serves as the time of a frame. */
static const gouge_column frame_columns[] = {{"travelled", NULL}, {"load", NULL}, {"stage", NULL}};

typedef struct {
    specimen_job job;
    gouge_status status; /* of the last serialise */
    gouge_error *error;
} run;

static void serialise(void *context, gouge_archive *archive) {
    run *r = context;
    r->status = gouge_specimen_serialise(&r->job.solver, archive, r->error);
    archive->bytes.failed |= r->status != GOUGE_OK;
}

static gouge_status send_frame(specimen_job *job, gouge_error *error) {
    const gouge_stream_hooks *hooks = job->setup->call->hooks;
    const double row[] = {job->solver.progress.travelled,
                          job->solver.increments.values[0][job->solver.increments.rows - 1],
                          job->solver.increments.values[1][job->solver.increments.rows - 1]};
    if (!hooks)
        return GOUGE_OK;
    job->solver.progress.last_frame = job->solver.progress.travelled;
    double *fields = NULL;
    gouge_status status = gouge_case_number(job->setup->input, "output.fields") != 0
                              ? gouge_specimen_find_fields(&job->solver, &fields, error)
                              : GOUGE_OK;
    if (status == GOUGE_OK)
        status = hooks->frame(hooks->context, row, fields, error);
    free(fields);
    return status;
}

static gouge_status begin(run *r, gouge_error *error) {
    specimen_job *job = &r->job;
    const gouge_stream_hooks *hooks = job->setup->call->hooks;
    gouge_stream stream = {{.columns = frame_columns,
                            .column_count = GOUGE_COUNT(frame_columns),
                            .points = job->solver.problem.mesh.vertex_count,
                            .whole = true},
                           job->setup->isa,
                           r,
                           serialise};
    if (!hooks)
        return GOUGE_OK;
    _Static_assert((int)SPECIMEN_MOST_FIELDS <= (int)GOUGE_MOST_FIELDS, "a frame has room for all");
    stream.layout.field_count = job->solver.field_count - 1;
    memcpy(stream.layout.fields, job->solver.field_columns,
           stream.layout.field_count * sizeof(gouge_column));
    gouge_table frames;
    gouge_table_init(&frames, "frames", frame_columns, GOUGE_COUNT(frame_columns));
    const gouge_status status = hooks->begin(hooks->context, &stream, &frames, error);
    const bool fresh = frames.rows == 0;
    gouge_table_free(&frames);
    GOUGE_TRY(status);
    GOUGE_TRY(r->status);
    return fresh ? send_frame(job, error) : GOUGE_OK;
}

static gouge_status advance(specimen_job *job, specimen_news *news, gouge_error *error) {
    const gouge_setup *setup = job->setup;
    const gouge_stream_hooks *hooks = setup->call->hooks;
    specimen_progress *p = &job->solver.progress;
    const double frames = gouge_case_number(setup->input, "specimen.frames");
    if (gouge_case_number(setup->input, "output.fields") == 0 || !hooks)
        gouge_case_dismiss(setup->input, "no frames are kept", "specimen.frames");
    while (p->stage < setup->stage_count) {
        bool accepted;
        gouge_news_follow(news, &job->solver,
                          ((double)p->stage + gouge_specimen_stage_done(&job->solver)) /
                              setup->stage_count);
        GOUGE_TRY(gouge_specimen_step(&job->solver, &accepted, error));
        const double done = gouge_specimen_stage_done(&job->solver);
        if (accepted && (p->sign == 0 || (int64_t)(done * frames) > p->frames)) {
            p->frames = (int64_t)(done * frames);
            GOUGE_TRY(send_frame(job, error));
        }
        const gouge_status asked =
            p->stage < setup->stage_count
                ? gouge_setup_progress(setup, ((double)p->stage + done) / setup->stage_count)
                : GOUGE_OK;
        if (hooks && (accepted || asked != GOUGE_OK))
            GOUGE_TRY(hooks->increment(hooks->context, asked != GOUGE_OK, error));
        GOUGE_TRY(asked);
    }
    return GOUGE_OK;
}

static gouge_status prepare(specimen_job *job, gouge_error *error) {
    const gouge_stream_hooks *hooks = job->setup->call->hooks;
    job->solver.meshing = SPECIMEN_FIRST_MESHING;
    if (!hooks || !hooks->recall(hooks->context, "meshing", &job->solver.meshing))
        job->solver.meshing = SPECIMEN_MESHING;
    GOUGE_TRY(gouge_setup_material(job->setup, error));
    gouge_setup_compaction_length(job->setup);
    GOUGE_TRY(gouge_setup_stages(job->setup, error));
    GOUGE_TRY(gouge_specimen_read_shape(job, error));
    GOUGE_TRY(gouge_specimen_read_loads(job, error));
    GOUGE_TRY(gouge_specimen_read_stages(job, error));
    job->solver.stages = job->setup->stages;
    job->solver.stage_count = job->setup->stage_count;
    GOUGE_TRY(gouge_specimen_start(&job->solver, error));
    const specimen_plan plan = gouge_engine_plan(job->solver.engine);
    if (plan.method == METHOD_PETSC && job->solver.problem.settings.method != METHOD_AUTO)
        gouge_case_dismiss(job->setup->input, "PETSc's options name another",
                           "specimen.preconditioner");
    /* The memory of a preconditioner that options name is not known. */
    return plan.method == METHOD_PETSC && gouge_nonzeros_fit(plan.nonzeros)
               ? GOUGE_OK
               : gouge_specimen_check_memory(job, job->solver.unknowns, plan, error);
}

static gouge_status solve(run *r, specimen_announcer *announce, gouge_error *error) {
    specimen_job *job = &r->job;
    specimen_news news = {.announce = announce};
    GOUGE_TRY(prepare(job, error));
    gouge_news_begin(&news, &job->solver);
    GOUGE_TRY(begin(r, error));
    const gouge_status status = advance(job, &news, error);
    if (status != GOUGE_OK && status != GOUGE_FAILED && status != GOUGE_INTERRUPTED)
        return status;
    if (job->solver.progress.travelled > job->solver.progress.last_frame)
        GOUGE_TRY(send_frame(job, error));
    GOUGE_TRY(gouge_specimen_summarise(job, error));
    return status;
}

gouge_status gouge_specimen_solve(gouge_setup *setup, specimen_announcer *announce,
                                  gouge_error *error) {
    run r = {.job = {.setup = setup}, .error = error};
    const gouge_status status = solve(&r, announce, error);
    gouge_specimen_free(&r.job.solver);
    free(r.job.marks);
    return status;
}
