/* What passes between the ranks. */
#include "specimen/system.h"

enum { TAG = 25 };

/* From the first rank to another, as either of the two. */
static PetscErrorCode pass_on(int rank, void *bytes, size_t size) {
    for (size_t done = 0, most = (size_t)1 << 30; done < size; done += most) {
        const int count = (int)(size - done < most ? size - done : most);
        PetscCallMPI(
            rank ? MPI_Send((char *)bytes + done, count, MPI_BYTE, rank, TAG, PETSC_COMM_WORLD)
                 : MPI_Recv((char *)bytes + done, count, MPI_BYTE, 0, TAG, PETSC_COMM_WORLD,
                            MPI_STATUS_IGNORE));
    }
    return 0;
}

/* Sends a part to a rank, or with rank 0 receives it. */
static PetscErrorCode ship(specimen_part *part, int rank) {
    specimen_problem *p = &part->problem;
    const gouge_mesh *m = &p->mesh;
    PetscCall(pass_on(rank, part, sizeof *part));
    PetscCheck(rank || gouge_part_make_room(part), PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
    const size_t cells = (size_t)m->cell_count, nodes = (size_t)m->node_count,
                 freedoms = gouge_problem_freedoms(p);
    const struct {
        void *bytes;
        size_t size;
    } arrays[] = {{m->cells, cells * sizeof *m->cells},
                  {m->x, nodes * sizeof *m->x},
                  {m->twins, nodes * sizeof *m->twins},
                  {m->surface, m->surface_count * sizeof *m->surface},
                  {part->cells, cells * sizeof *part->cells},
                  {part->nodes, nodes * sizeof *part->nodes},
                  {part->homes, nodes * sizeof *part->homes},
                  {p->terms, p->term_count * sizeof *p->terms},
                  {p->held, freedoms * sizeof *p->held},
                  {p->surface, gouge_problem_arrays(p) * freedoms * sizeof *p->surface}};
    for (int i = 0; i < GOUGE_COUNT(arrays); i++)
        PetscCall(pass_on(rank, arrays[i].bytes, arrays[i].size));
    return 0;
}

static PetscErrorCode send_parts(const specimen_problem *whole, specimen_part *own) {
    part_cutter cutter;
    PetscErrorCode code = 0;
    bool room = gouge_cutter_make(whole, gouge_engine_ranks(), &cutter) &&
                gouge_cutter_cut(&cutter, 0, own);
    for (int rank = 1; room && !code && rank < gouge_engine_ranks(); rank++) {
        specimen_part part;
        room = gouge_cutter_cut(&cutter, rank, &part);
        code = room ? ship(&part, rank) : 0;
        gouge_part_free(&part);
    }
    gouge_cutter_free(&cutter);
    PetscCheck(room, PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
    return code;
}

PetscErrorCode gouge_ranks_deal(specimen_engine *e, const specimen_problem *whole) {
    const gouge_mesh *mesh = &e->part.problem.mesh;
    PetscInt count = 0, *guests;
    PetscSFNode *homes;
    e->problem = &e->part.problem;
    PetscCallMPI(MPI_Comm_rank(PETSC_COMM_WORLD, &e->rank));
    PetscCall(whole ? send_parts(whole, &e->part) : ship(&e->part, 0));
    for (int node = 0; node < mesh->node_count; node++)
        count += !specimen_owns(e, node);
    PetscCall(PetscMalloc2(count, &guests, count, &homes));
    for (int node = 0, i = 0; node < mesh->node_count; node++)
        if (!specimen_owns(e, node)) {
            homes[i] = (PetscSFNode){e->part.homes[node].rank, e->part.homes[node].node};
            guests[i++] = node;
        }
    PetscCall(PetscSFCreate(PETSC_COMM_WORLD, &e->shared_nodes));
    PetscCall(PetscSFSetGraph(e->shared_nodes, mesh->node_count, count, guests, PETSC_COPY_VALUES,
                              homes, PETSC_COPY_VALUES));
    PetscCall(PetscFree2(guests, homes));
    return PetscMalloc1(mesh->node_count, &e->spare);
}

PetscErrorCode gouge_ranks_join(const specimen_engine *e, MPI_Op how, double *values, int count) {
    if (gouge_engine_ranks() == 1)
        return 0;
    PetscCall(PetscArrayzero(e->spare, e->problem->mesh.node_count));
    PetscCall(PetscArraycpy(e->spare, values, count));
    PetscCall(PetscSFReduceBegin(e->shared_nodes, MPI_DOUBLE, e->spare, e->spare, how));
    PetscCall(PetscSFReduceEnd(e->shared_nodes, MPI_DOUBLE, e->spare, e->spare, how));
    PetscCall(PetscSFBcastBegin(e->shared_nodes, MPI_DOUBLE, e->spare, e->spare, MPI_REPLACE));
    PetscCall(PetscSFBcastEnd(e->shared_nodes, MPI_DOUBLE, e->spare, e->spare, MPI_REPLACE));
    return PetscArraycpy(values, e->spare, count);
}

PetscErrorCode gouge_ranks_number(const specimen_engine *e, double *chosen, int count,
                                  PetscInt *own) {
    PetscInt next = 0;
    *own = 0;
    for (int node = 0; node < count; node++)
        *own += chosen[node] != 0 && specimen_owns(e, node);
    PetscCallMPI(MPI_Scan(own, &next, 1, MPIU_INT, MPI_SUM, PETSC_COMM_WORLD));
    next -= *own;
    for (int node = 0; node < count; node++)
        chosen[node] = chosen[node] != 0 && specimen_owns(e, node) ? (double)next++ : -1;
    return gouge_ranks_join(e, MPI_MAX, chosen, count);
}

void gouge_ranks_combine(MPI_Op how, double *values, int count) {
    if (gouge_engine_ranks() > 1)
        MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, how, PETSC_COMM_WORLD);
}

static void copy_items(const specimen_items *items, bool put, double *whole) {
    const size_t width = (size_t)items->width, bytes = width * sizeof *whole;
    for (size_t i = 0; i < (size_t)items->count; i++) {
        double *own = items->values + i * width, *there = whole + items->numbers[i] * width;
        memcpy(put ? own : there, put ? there : own, bytes);
    }
}

/* The first rank's side of gouge_ranks_move, for one other rank. */
static PetscErrorCode serve(int rank, int width, bool put, double *whole) {
    MPI_Status status;
    int count, *numbers;
    double *values;
    PetscCallMPI(MPI_Probe(rank, TAG, PETSC_COMM_WORLD, &status));
    PetscCallMPI(MPI_Get_count(&status, MPI_INT, &count));
    PetscCall(PetscMalloc2(count, &numbers, (size_t)count * width, &values));
    PetscCallMPI(MPI_Recv(numbers, count, MPI_INT, rank, TAG, PETSC_COMM_WORLD, &status));
    if (!put)
        PetscCallMPI(
            MPI_Recv(values, count * width, MPI_DOUBLE, rank, TAG, PETSC_COMM_WORLD, &status));
    copy_items(&(specimen_items){count, width, numbers, values}, put, whole);
    if (put)
        PetscCallMPI(MPI_Send(values, count * width, MPI_DOUBLE, rank, TAG, PETSC_COMM_WORLD));
    return PetscFree2(numbers, values);
}

PetscErrorCode gouge_ranks_move(specimen_items own, bool put, double *whole) {
    const int size = own.count * own.width;
    if (whole) {
        copy_items(&own, put, whole);
        for (int rank = 1; rank < gouge_engine_ranks(); rank++)
            PetscCall(serve(rank, own.width, put, whole));
        return 0;
    }
    /* It waits for its turn, or the first rank would have to keep what all have sent. */
    PetscCallMPI(MPI_Ssend(own.numbers, own.count, MPI_INT, 0, TAG, PETSC_COMM_WORLD));
    PetscCallMPI(
        put ? MPI_Recv(own.values, size, MPI_DOUBLE, 0, TAG, PETSC_COMM_WORLD, MPI_STATUS_IGNORE)
            : MPI_Send(own.values, size, MPI_DOUBLE, 0, TAG, PETSC_COMM_WORLD));
    return 0;
}
