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
        ORDER_LOCATE,
        ORDER_OUTLINE,
        ORDER_FIELDS,
        ORDER_BAND,
        ORDER_FLOW,
        ORDER_BREAKOUT,
        ORDER_PARTING,
        ORDER_DESTROY,
        ORDER_END
    } what;
    int which;
    bool put;
    double size;
    specimen_attempt attempt;
} order;

/* PETSc's own state is global, and so is this. */
static struct {
    PetscMPIInt rank, ranks, machines;
    MPI_Comm failed; /* where ranks meet that have failed */
    double footprint;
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
    else if (code == PETSC_ERR_USER_INPUT)
        gouge_error_set(&world.last, "%s", message);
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

static PetscErrorCode share(order *o) {
    PetscCallMPI(MPI_Bcast(o, sizeof *o, MPI_BYTE, 0, PETSC_COMM_WORLD));
    return 0;
}

static PetscErrorCode destroy(specimen_engine *e) {
    PetscCall(gouge_darcy_destroy(&e->passage.darcy));
    PetscCall(gouge_linear_destroy(e));
    PetscCall(PetscFree(e->fields));
    PetscCall(gouge_layout_destroy(e));
    gouge_part_free(&e->part);
    return 0;
}

/* Only the first rank has `data`: what the order takes, or a place for what it gives. */
static PetscErrorCode obey(specimen_engine *e, const order *o, void *data) {
    union {
        specimen_outcome outcome;
        specimen_band band;
        specimen_flow flow;
        specimen_breakout breakout;
    } spare;
    void *answer = data ? data : &spare;
    switch (o->what) {
    case ORDER_CREATE:
        PetscCall(gouge_ranks_deal(e, data));
        PetscCall(gouge_layout_build(e));
        return gouge_linear_build(e);
    case ORDER_TRY:
        return gouge_newton_solve(e, &o->attempt, answer);
    case ORDER_ACCEPT:
        gouge_cells_accept(&e->cells);
        PetscCall(VecAXPY(e->nodal[NODES_MOVED], 1, e->nodal[NODES_STEP]));
        return VecCopy(e->nodal[NODES_STEP], e->nodal[NODES_LAST_STEP]);
    case ORDER_NODES:
        return gouge_collect_nodes(e, (specimen_nodal)o->which, o->put, data);
    case ORDER_POINTS:
        return gouge_collect_points(e, o->which, o->put, data);
    case ORDER_LOCATE:
        gouge_collect_place(e, o->which, answer);
        return 0;
    case ORDER_OUTLINE:
        return gouge_collect_mesh(e, data);
    case ORDER_FIELDS:
        PetscCall(gouge_fields_find(e, o->size));
        return gouge_collect_fields(e, data);
    case ORDER_BAND:
        return gouge_band_find(e, answer);
    case ORDER_FLOW:
        return gouge_flow_find(e, o->which, answer);
    case ORDER_BREAKOUT:
        return gouge_breakout_find(e, o->which, answer);
    case ORDER_PARTING:
        return gouge_parting_find(e, answer);
    default:
        return destroy(e);
    }
}

static gouge_status command(specimen_engine *e, order o, void *data, gouge_error *error) {
    PetscErrorCode code = share(&o);
    code = confer(code ? code : obey(e, &o, data));
    return code ? GOUGE_FAIL(error,
                             code == PETSC_ERR_ARG_UNKNOWN_TYPE || code == PETSC_ERR_USER_INPUT
                                 ? GOUGE_BAD_INPUT
                                 : GOUGE_SYSTEM,
                             "%s", world.last.message)
                : GOUGE_OK;
}

void gouge_engine_follow(void) {
    specimen_engine e = {0};
    for (order o; !confer(share(&o)) && o.what != ORDER_END;) {
        if (o.what == ORDER_CREATE)
            e = (specimen_engine){0};
        confer(obey(&e, &o, NULL));
    }
}

gouge_status gouge_engine_create(const specimen_problem *problem, specimen_engine **engine,
                                 gouge_error *error) {
    *engine = calloc(1, sizeof **engine);
    return *engine ? command(*engine, (order){.what = ORDER_CREATE}, (void *)problem, error)
                   : GOUGE_NO_MEMORY(error);
}

void gouge_engine_destroy(specimen_engine *engine) {
    if (engine)
        command(engine, (order){.what = ORDER_DESTROY}, NULL, NULL);
    free(engine);
}

specimen_plan gouge_engine_plan(const specimen_engine *engine) {
    return engine->choice.plan;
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

gouge_status gouge_engine_locate(specimen_engine *engine, int point, double *x,
                                 gouge_error *error) {
    return command(engine, (order){.what = ORDER_LOCATE, .which = point}, x, error);
}

gouge_status gouge_engine_outline(specimen_engine *engine, specimen_outline outline,
                                  gouge_error *error) {
    return command(engine, (order){.what = ORDER_OUTLINE}, &outline, error);
}

gouge_status gouge_engine_fields(specimen_engine *engine, double last_size, double *fields,
                                 gouge_error *error) {
    return command(engine, (order){.what = ORDER_FIELDS, .size = last_size}, fields, error);
}

gouge_status gouge_engine_band(specimen_engine *engine, specimen_band *band, gouge_error *error) {
    return command(engine, (order){.what = ORDER_BAND}, band, error);
}

gouge_status gouge_engine_flow(specimen_engine *engine, int axis, specimen_flow *flow,
                               gouge_error *error) {
    return command(engine, (order){.what = ORDER_FLOW, .which = axis}, flow, error);
}

gouge_status gouge_engine_breakout(specimen_engine *engine, bool fresh, specimen_breakout *breakout,
                                   gouge_error *error) {
    return command(engine, (order){.what = ORDER_BREAKOUT, .which = fresh}, breakout, error);
}

gouge_status gouge_engine_parting(specimen_engine *engine, int *point, gouge_error *error) {
    return command(engine, (order){.what = ORDER_PARTING}, point, error);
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
        count_machines() || PetscMemoryGetCurrentUsage(&world.footprint))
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

double gouge_engine_footprint(void) {
    return world.footprint;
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
        share(&(order){.what = ORDER_END});
    PetscFinalize();
}
