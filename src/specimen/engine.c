/* The first rank sends an order, and then all ranks carry it out together. */
#include "specimen/system.h"

#include <stdlib.h>

#define PATIENCE 5.0 /* seconds that a rank which has failed waits for the others to fail too */

typedef struct {
    enum {
        ORDER_CREATE,
        ORDER_TRY,
        ORDER_ACCEPT,
        ORDER_NODES,
        ORDER_POINTS,
        ORDER_DESTROY,
        ORDER_END
    } what;
    int which;
    bool put;
    specimen_attempt attempt;
} order;

/* PETSc's own state is global, and so is this. */
static struct {
    PetscMPIInt rank, ranks, machines;
    MPI_Comm failed; /* where ranks meet that have failed */
    gouge_error last;
} world;

static PetscErrorCode note_error(MPI_Comm among, int line, const char *function, const char *file,
                                 PetscErrorCode code, PetscErrorType type, const char *message,
                                 void *context) {
    (void)among, (void)line, (void)file, (void)context;
    if (type != PETSC_ERROR_INITIAL)
        return code;
    if (code == PETSC_ERR_MEM)
        gouge_error_set(&world.last, "out of memory");
    else
        gouge_error_set(&world.last, "PETSc fails in %s: %s", function, message);
    return code;
}

/* After an order. If all ranks have failed, the first reports it. One that failed alone would leave
 * the others waiting for ever, so it ends the job. */
static PetscErrorCode confer(PetscErrorCode code) {
    MPI_Request meeting;
    int met = !code || world.ranks == 1;
    if (!met && MPI_Ibarrier(world.failed, &meeting) == MPI_SUCCESS)
        for (const double until = MPI_Wtime() + PATIENCE; !met && MPI_Wtime() < until;)
            MPI_Test(&meeting, &met, MPI_STATUS_IGNORE);
    if (!met) {
        fprintf(stderr, "gouge: error: rank %d: %s\n", world.rank, world.last.message);
        MPI_Abort(PETSC_COMM_WORLD, 1);
    }
    return code;
}

gouge_status gouge_petsc_status(PetscErrorCode code, gouge_error *error) {
    return code ? GOUGE_FAIL(error,
                             code == PETSC_ERR_ARG_UNKNOWN_TYPE ? GOUGE_BAD_INPUT : GOUGE_SYSTEM,
                             "%s", world.last.message)
                : GOUGE_OK;
}

static PetscErrorCode share(void *bytes, size_t size) {
    for (size_t done = 0, most = (size_t)1 << 30; done < size; done += most)
        PetscCallMPI(MPI_Bcast((char *)bytes + done, (int)(size - done < most ? size - done : most),
                               MPI_BYTE, 0, PETSC_COMM_WORLD));
    return 0;
}

static PetscErrorCode share_problem(specimen_problem *p) {
    gouge_mesh *m = &p->mesh;
    int *const counts[] = {&m->dimension, &m->cell_count, &m->vertex_count, &m->node_count,
                           &m->radial};
    PetscCall(share(&p->settings, sizeof p->settings));
    for (int i = 0; i < GOUGE_COUNT(counts); i++)
        PetscCall(share(counts[i], sizeof(int)));
    if (world.rank) {
        m->cells = calloc((size_t)m->cell_count, sizeof *m->cells);
        m->x = calloc((size_t)m->node_count, sizeof *m->x);
        m->twins = calloc((size_t)m->node_count, sizeof *m->twins);
        PetscCheck(m->cells && m->x && m->twins && gouge_problem_clear(p), PETSC_COMM_SELF,
                   PETSC_ERR_MEM, "out of memory");
    }
    PetscCall(share(m->cells, m->cell_count * sizeof *m->cells));
    PetscCall(share(m->x, m->node_count * sizeof *m->x));
    PetscCall(share(m->twins, m->node_count * sizeof *m->twins));
    PetscCall(share(p->held, gouge_problem_freedoms(p) * sizeof *p->held));
    return share(p->surface, gouge_problem_arrays(p) * gouge_problem_freedoms(p) * sizeof(double));
}

/* Only the first rank has `values`. */
static PetscErrorCode move(specimen_engine *e, const order *o, double *values) {
    const size_t count = o->what == ORDER_NODES ? gouge_problem_freedoms(e->problem)
                                                : gouge_problem_points(e->problem);
    double *own = values;
    if (!values)
        PetscCall(PetscMalloc1(count, &own));
    PetscCall(o->put ? share(own, count * sizeof *own) : PetscArrayzero(own, count));
    if (o->what == ORDER_NODES)
        PetscCall(gouge_plex_move(e, e->nodal[o->which], o->put, own));
    else
        gouge_cells_move(&e->cells, o->which, o->put, own);
    if (!o->put)
        PetscCallMPI(MPI_Reduce(values ? MPI_IN_PLACE : own, values, (int)count, MPI_DOUBLE,
                                MPI_SUM, 0, PETSC_COMM_WORLD));
    if (!values)
        PetscCall(PetscFree(own));
    return 0;
}

/* The first rank has a place for the results of the order. */
static PetscErrorCode obey(specimen_engine *e, const order *o, void *results) {
    specimen_outcome outcome;
    switch (o->what) {
    case ORDER_CREATE:
        PetscCall(share_problem(e->problem));
        PetscCall(gouge_plex_build(e));
        return gouge_linear_build(e);
    case ORDER_TRY:
        return gouge_newton_solve(e, &o->attempt, results ? results : &outcome);
    case ORDER_ACCEPT:
        gouge_cells_accept(&e->cells);
        return VecCopy(e->nodal[NODES_STEP], e->nodal[NODES_LAST_STEP]);
    case ORDER_DESTROY:
        gouge_problem_free(&e->copy);
        PetscCall(gouge_linear_destroy(e));
        return gouge_plex_destroy(e);
    default:
        return move(e, o, results);
    }
}

static gouge_status command(specimen_engine *e, order o, void *results, gouge_error *error) {
    const PetscErrorCode code = share(&o, sizeof o);
    return gouge_petsc_status(confer(code ? code : obey(e, &o, results)), error);
}

void gouge_engine_follow(void) {
    specimen_engine e = {.problem = &e.copy};
    for (order o; !confer(share(&o, sizeof o)) && o.what != ORDER_END;) {
        if (o.what == ORDER_CREATE)
            e = (specimen_engine){.problem = &e.copy};
        confer(obey(&e, &o, NULL));
    }
}

gouge_status gouge_engine_create(specimen_problem *problem, specimen_engine **engine,
                                 gouge_error *error) {
    GOUGE_TRY(gouge_direct_solver_check(world.ranks, error));
    *engine = calloc(1, sizeof **engine);
    if (!*engine)
        return GOUGE_NO_MEMORY(error);
    (*engine)->problem = problem;
    return command(*engine, (order){.what = ORDER_CREATE}, NULL, error);
}

void gouge_engine_destroy(specimen_engine *engine) {
    if (engine)
        command(engine, (order){.what = ORDER_DESTROY}, NULL, NULL);
    free(engine);
}

gouge_status gouge_engine_try(specimen_engine *engine, const specimen_attempt *attempt,
                              specimen_outcome *outcome, gouge_error *error) {
    return command(engine, (order){.what = ORDER_TRY, .attempt = *attempt}, outcome, error);
}

gouge_status gouge_engine_accept(specimen_engine *engine, gouge_error *error) {
    return command(engine, (order){.what = ORDER_ACCEPT}, NULL, error);
}

gouge_status gouge_engine_nodes(specimen_engine *engine, specimen_nodal which, bool put,
                                double *values, gouge_error *error) {
    return command(engine, (order){.what = ORDER_NODES, .which = (int)which, .put = put}, values,
                   error);
}

gouge_status gouge_engine_points(specimen_engine *engine, int row, bool put, double *values,
                                 gouge_error *error) {
    return command(engine, (order){.what = ORDER_POINTS, .which = row, .put = put}, values, error);
}

static PetscErrorCode count_machines(void) {
    MPI_Comm machine;
    PetscMPIInt place;
    PetscCallMPI(MPI_Comm_rank(PETSC_COMM_WORLD, &world.rank));
    PetscCallMPI(MPI_Comm_size(PETSC_COMM_WORLD, &world.ranks));
    PetscCallMPI(
        MPI_Comm_split_type(PETSC_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine));
    PetscCallMPI(MPI_Comm_rank(machine, &place));
    PetscCallMPI(MPI_Comm_free(&machine));
    PetscCallMPI(MPI_Comm_dup(PETSC_COMM_WORLD, &world.failed));
    PetscCallMPI(
        MPI_Allreduce(&(int){place == 0}, &world.machines, 1, MPI_INT, MPI_SUM, PETSC_COMM_WORLD));
    return 0;
}

gouge_status gouge_engine_start(int count, char **options, bool *first, gouge_error *error) {
    if (PetscOptionsSetValue(NULL, "-no_signal_handler", NULL) ||
        PetscInitialize(&count, &options, NULL, NULL) || PetscPushErrorHandler(note_error, NULL) ||
        count_machines())
        return GOUGE_FAIL(error, GOUGE_SYSTEM, "PETSc does not start");
    *first = world.rank == 0;
    return GOUGE_OK;
}

int gouge_engine_ranks(void) {
    return world.ranks;
}

int gouge_engine_machines(void) {
    return world.machines;
}

void gouge_engine_unused_options(gouge_text *names) {
    PetscInt count = 0;
    char **unused, **values;
    if (PetscOptionsLeftGet(NULL, &count, &unused, &values))
        return;
    for (PetscInt i = 0; i < count; i++) {
        /* PETSc reads these as it ends. */
        if (gouge_string_starts(unused[i], "options_") || gouge_string_starts(unused[i], "log_") ||
            gouge_string_starts(unused[i], "memory_"))
            continue;
        gouge_text_separate(names);
        gouge_text_format(names, "-%s", unused[i]);
    }
    PetscOptionsLeftRestore(NULL, &count, &unused, &values);
}

void gouge_engine_end(void) {
    if (!world.rank)
        share(&(order){.what = ORDER_END}, sizeof(order));
    PetscFinalize();
}
