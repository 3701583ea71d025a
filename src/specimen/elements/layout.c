/* The unknowns of a rank, and the vectors over them. A local vector has those that the rank owns,
 * and then its copies of others. A node's unknowns follow one another, and nodes come in the order
 * in which the fronts eliminate them. That also keeps neighbours close in memory. */
#include "specimen/system.h"

typedef struct {
    int node, front, first, last; /* the first and the last of its cells, as they are dissected */
} stay;

static int compare_stays(const void *a, const void *b) {
    const stay *one = a, *other = b;
    if (one->front != other->front)
        return one->front - other->front;
    return one->first != other->first ? one->first - other->first : one->node - other->node;
}

static int front_of(const specimen_fronts *all, const stay *s) {
    int index = all->count - 1;
    for (const int *halves; *(halves = all->fronts[index].halves) >= 0;) {
        const int middle = all->fronts[*halves].end;
        if (s->first < middle && s->last >= middle)
            break;
        index = halves[s->first >= middle];
    }
    return index;
}

static void sort_nodes(const specimen_engine *e, const int *cells, stay *stays) {
    const gouge_mesh *mesh = &e->problem->mesh;
    for (int node = 0; node < mesh->node_count; node++)
        stays[node] = (stay){node, 0, mesh->cell_count, 0};
    for (int i = 0; i < mesh->cell_count; i++)
        for (int a = 0; a < gouge_mesh_form(mesh, cells[i])->nodes; a++) {
            stay *s = &stays[mesh->twins[mesh->cells[cells[i]].nodes[a]]];
            s->first = PetscMin(s->first, i);
            s->last = i;
        }
    for (int node = 0; node < mesh->node_count; node++)
        stays[node].front =
            specimen_owns(e, node) ? front_of(&e->fronts, &stays[node]) : e->fronts.count;
    if (mesh->node_count)
        qsort(stays, (size_t)mesh->node_count, sizeof *stays, compare_stays);
}

/* Lists the freedoms of a node that are unknowns, and returns their number. */
static int list_freedoms(const specimen_problem *p, int node, size_t *freedoms) {
    const int dimension = p->mesh.dimension;
    const bool vertex = node < p->mesh.vertex_count;
    int count = 0;
    if (p->mesh.twins[node] != node)
        return 0;
    for (int i = 0; i < GOUGE_FREEDOMS; i++)
        if (i < dimension || (vertex && i >= GOUGE_FREEDOMS - cell_rotations(dimension)))
            freedoms[count++] = GOUGE_FREEDOMS * (size_t)node + i;
    for (int scalar = 0; vertex && scalar < SCALARS; scalar++)
        if (p->settings.has[scalar])
            freedoms[count++] = gouge_problem_scalar(p, scalar, node);
    return count;
}

static PetscErrorCode make_cells(specimen_engine *e) {
    const gouge_mesh *mesh = &e->problem->mesh;
    stay *stays;
    int *cells;
    PetscCall(PetscMalloc2(mesh->node_count, &stays, mesh->cell_count, &cells));
    PetscCall(PetscMalloc1(gouge_problem_freedoms(e->problem), &e->places));
    for (size_t i = 0; i < gouge_problem_freedoms(e->problem); i++)
        e->places[i] = -1;
    bool made = gouge_fronts_dissect(mesh, cells, &e->fronts);
    if (made)
        sort_nodes(e, cells, stays);
    for (int n = 0; made && n < mesh->node_count; n++) {
        size_t freedoms[GOUGE_FREEDOMS + SCALARS];
        for (int i = 0, count = list_freedoms(e->problem, stays[n].node, freedoms); i < count; i++)
            e->places[freedoms[i]] = e->local_count++;
        e->own_count = specimen_owns(e, stays[n].node) ? e->local_count : e->own_count;
    }
    made = made && gouge_cells_make(e->problem, cells, mesh->cell_count, e->places, &e->cells);
    PetscCall(PetscFree2(stays, cells));
    PetscCheck(made, PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
    return 0;
}

/* Each rank learns where the owners keep the unknowns that it has copies of. */
static PetscErrorCode number_rows(specimen_engine *e) {
    const specimen_problem *p = e->problem;
    const PetscInt copies = e->local_count - e->own_count, *starts;
    PetscSFNode *homes;
    double *firsts;
    PetscCall(VecGetOwnershipRanges(e->scale, &starts));
    PetscCall(PetscMalloc2(e->local_count, &e->rows, e->own_count, &e->freedoms));
    PetscCall(PetscMalloc2(p->mesh.node_count, &firsts, copies, &homes));
    for (int node = 0; node < p->mesh.node_count; node++)
        firsts[node] = specimen_owns(e, node) ? specimen_place(e, node) : -1;
    PetscCall(gouge_ranks_join(e, MPI_MAX, firsts, p->mesh.node_count));
    for (int node = 0; node < p->mesh.node_count; node++) {
        size_t freedoms[GOUGE_FREEDOMS + SCALARS];
        for (int i = 0, count = list_freedoms(p, node, freedoms); i < count; i++) {
            const PetscSFNode home = {e->part.homes[node].rank, (PetscInt)firsts[node] + i};
            const int place = e->places[freedoms[i]];
            e->rows[place] = p->held[freedoms[i]] ? -1 : starts[home.rank] + home.index;
            if (place < e->own_count)
                e->freedoms[place] = (int)gouge_part_freedom(&e->part, freedoms[i]);
            else
                homes[place - e->own_count] = home;
        }
    }
    PetscCall(PetscSFCreate(PETSC_COMM_WORLD, &e->shared_unknowns));
    PetscCall(PetscSFSetGraph(e->shared_unknowns, e->own_count, copies, NULL, PETSC_COPY_VALUES,
                              homes, PETSC_COPY_VALUES));
    return PetscFree2(firsts, homes);
}

/* A force acts on the square of the cells' size, and a moment on its cube; in a plane, on one power
 * less.  */
static PetscErrorCode set_scales(specimen_engine *e) {
    const specimen_problem *p = e->problem;
    const gouge_mesh *mesh = &p->mesh;
    const int count = mesh->node_count;
    double *scales, *forces, *moments;
    PetscCall(PetscCalloc3(gouge_problem_freedoms(p), &scales, count, &forces, count, &moments));
    lanes_fill(forces, count, INFINITY);
    lanes_fill(moments, count, INFINITY);
    for (int c = 0; c < mesh->cell_count; c++) {
        const double size = gouge_mesh_cell_size(mesh, c),
                     over_area = pow(size, 1 - mesh->dimension) /
                                 gouge_mesh_girth(mesh, gouge_mesh_centre(mesh, c).x);
        for (int a = 0; a < gouge_mesh_form(mesh, c)->nodes; a++) {
            const int node = mesh->twins[mesh->cells[c].nodes[a]];
            forces[node] = fmin(forces[node], over_area);
            moments[node] = fmin(moments[node], over_area / size);
        }
    }
    PetscCall(gouge_ranks_join(e, MPI_MIN, forces, count));
    PetscCall(gouge_ranks_join(e, MPI_MIN, moments, count));
    for (int node = 0; node < count; node++) {
        for (int i = 0; i < GOUGE_FREEDOMS; i++)
            scales[(size_t)GOUGE_FREEDOMS * node + i] = (i < 3 ? forces : moments)[node];
        for (int i = 0; i < SCALARS; i++)
            if (p->settings.has[i] && specimen_scalars[i].as_moment)
                scales[gouge_problem_scalar(p, i, node)] = moments[node];
    }
    PetscCall(gouge_layout_fill(e, e->scale, scales));
    for (size_t i = 0; i < gouge_problem_freedoms(p); i++)
        scales[i] = !p->held[i];
    PetscCall(gouge_layout_fill(e, e->moves, scales));
    PetscCall(PetscFree3(scales, forces, moments));
    return VecPointwiseMult(e->scale, e->scale, e->moves);
}

enum { VECTORS = 9 + 2 * LOADS + NODES_COUNT };

static Vec *vector_at(specimen_engine *e, int i) {
    Vec *const single[] = {&e->scale,      &e->moves,       &e->rhs,
                           &e->correction, &e->response[0], &e->response[1],
                           &e->product,    &e->masked,      &e->surface};
    if (i < GOUGE_COUNT(single))
        return single[i];
    i -= GOUGE_COUNT(single);
    if (i < NODES_COUNT)
        return &e->nodal[i];
    i -= NODES_COUNT;
    return i % 2 ? &e->force[i / 2] : &e->shift[i / 2];
}

PetscErrorCode gouge_layout_build(specimen_engine *e) {
    const specimen_problem *p = e->problem;
    PetscCall(make_cells(e));
    PetscCall(PetscCalloc3(e->local_count + 1, &e->local_in, e->local_count + 1, &e->local_out,
                           3 * gouge_problem_points(p) + 1, &e->points));
    PetscCall(VecCreate(PETSC_COMM_WORLD, &e->scale));
    PetscCall(VecSetSizes(e->scale, e->own_count, PETSC_DETERMINE));
    PetscCall(VecSetType(e->scale, VECSTANDARD));
    for (int i = 1; i < VECTORS - 2 * (LOADS - specimen_loads(&p->settings)); i++)
        PetscCall(VecDuplicate(e->scale, vector_at(e, i)));
    PetscCall(number_rows(e));
    for (int load = 0; load < specimen_loads(&p->settings); load++) {
        PetscCall(gouge_layout_fill(e, e->shift[load], p->shift[load]));
        PetscCall(gouge_layout_fill(e, e->force[load], p->force[load]));
    }
    PetscCall(gouge_layout_fill(e, e->surface, p->surface));
    return set_scales(e);
}

PetscErrorCode gouge_layout_destroy(specimen_engine *e) {
    gouge_cells_free(&e->cells);
    for (int i = 0; i < VECTORS; i++)
        PetscCall(VecDestroy(vector_at(e, i)));
    PetscCall(PetscFree3(e->local_in, e->local_out, e->points));
    PetscCall(PetscFree2(e->rows, e->freedoms));
    PetscCall(PetscFree(e->places));
    PetscCall(PetscFree(e->spare));
    PetscCall(PetscSFDestroy(&e->shared_nodes));
    return PetscSFDestroy(&e->shared_unknowns);
}

PetscErrorCode gouge_layout_fill(const specimen_engine *e, Vec vector, const double *values) {
    PetscScalar *own;
    PetscCall(VecGetArray(vector, &own));
    for (size_t i = 0; i < gouge_problem_freedoms(e->problem); i++)
        if (e->places[i] >= 0 && e->places[i] < e->own_count)
            own[e->places[i]] = values[i];
    return VecRestoreArray(vector, &own);
}

PetscErrorCode gouge_layout_spread(const specimen_engine *e, Vec vector) {
    const PetscScalar *own;
    double *copies = e->local_in + e->own_count;
    PetscCall(VecGetArrayRead(vector, &own));
    PetscCall(PetscSFBcastBegin(e->shared_unknowns, MPI_DOUBLE, own, copies, MPI_REPLACE));
    PetscCall(PetscArraycpy(e->local_in, own, e->own_count));
    PetscCall(PetscSFBcastEnd(e->shared_unknowns, MPI_DOUBLE, own, copies, MPI_REPLACE));
    return VecRestoreArrayRead(vector, &own);
}

PetscErrorCode gouge_layout_sum(const specimen_engine *e, Vec vector) {
    PetscScalar *own;
    const double *copies = e->local_out + e->own_count;
    PetscCall(VecGetArrayWrite(vector, &own));
    PetscCall(PetscArraycpy(own, e->local_out, e->own_count));
    PetscCall(PetscSFReduceBegin(e->shared_unknowns, MPI_DOUBLE, copies, own, MPI_SUM));
    PetscCall(PetscSFReduceEnd(e->shared_unknowns, MPI_DOUBLE, copies, own, MPI_SUM));
    return VecRestoreArrayWrite(vector, &own);
}

PetscErrorCode gouge_layout_pass(const specimen_engine *e, cell_pass pass, Vec in, Vec out,
                                 bool *sound) {
    /* On one rank a local vector is like a whole one. */
    const bool shared = gouge_engine_ranks() > 1;
    pass.in = e->local_in;
    pass.out = e->local_out;
    PetscCall(shared ? gouge_layout_spread(e, in) : VecGetArrayRead(in, &pass.in));
    if (!shared)
        PetscCall(VecGetArrayWrite(out, &pass.out));
    PetscCall(PetscArrayzero(pass.out, e->local_count));
    double all = GOUGE_ISA_PICK(e->problem->settings.isa, gouge_cells_pass)(&e->cells, &pass);
    if (!shared)
        PetscCall(VecRestoreArrayRead(in, &pass.in));
    PetscCall(shared ? gouge_layout_sum(e, out) : VecRestoreArrayWrite(out, &pass.out));
    if (sound) {
        gouge_ranks_combine(MPI_MIN, &all, 1);
        *sound = all > 0;
    }
    return 0;
}
