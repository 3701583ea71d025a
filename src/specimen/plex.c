/* The mesh as a DMPlex: its distribution, its unknowns, and the vectors over them. */
#include "specimen/system.h"

/* PETSc goes round the bottom of a solid cell the other way. */
static const int corner_order[GOUGE_FORMS][GOUGE_MOST_CORNERS] = {
    {0, 1, 2}, {0, 1, 2, 3}, {1, 0, 2, 3}, {0, 3, 2, 1, 4, 5, 6, 7}};

/* The first rank has all cells, and then the vertices that are their own twins. `points` has the
 * point of each vertex. */
static PetscErrorCode build_serial(const gouge_mesh *mesh, const PetscInt *points, PetscInt count,
                                   DM *plex) {
    PetscMPIInt rank;
    DM bare;
    PetscCallMPI(MPI_Comm_rank(PETSC_COMM_WORLD, &rank));
    PetscCall(DMPlexCreate(PETSC_COMM_WORLD, &bare));
    PetscCall(DMSetDimension(bare, mesh->dimension));
    PetscCall(DMPlexSetChart(bare, 0, rank ? 0 : count));
    for (int c = 0; c < mesh->cell_count && !rank; c++)
        PetscCall(DMPlexSetConeSize(bare, c, gouge_mesh_form(mesh, c)->corners));
    PetscCall(DMSetUp(bare));
    for (int c = 0; c < mesh->cell_count && !rank; c++) {
        PetscInt cone[GOUGE_MOST_CORNERS];
        for (int a = 0; a < gouge_mesh_form(mesh, c)->corners; a++)
            cone[a] =
                points[mesh->twins[mesh->cells[c].nodes[corner_order[mesh->cells[c].kind][a]]]];
        PetscCall(DMPlexSetCone(bare, c, cone));
    }
    PetscCall(DMPlexSymmetrize(bare));
    PetscCall(DMPlexStratify(bare));
    PetscCall(DMPlexInterpolate(bare, plex));
    PetscCall(DMDestroy(&bare));
    PetscCall(DMSetBasicAdjacency(*plex, PETSC_FALSE, PETSC_TRUE));
    return 0;
}

/* `origins` receives, for each point of this rank, its number before the distribution. */
static PetscErrorCode distribute(DM *plex, PetscInt **origins) {
    PetscPartitioner partitioner;
    PetscSF migration = NULL;
    DM spread = NULL;
    PetscInt count;
    const PetscInt *leaves = NULL;
    const PetscSFNode *roots = NULL;
    PetscCall(DMPlexGetPartitioner(*plex, &partitioner));
    PetscCall(PetscPartitionerSetFromOptions(partitioner));
    PetscCall(DMPlexDistribute(*plex, 0, &migration, &spread));
    if (spread) {
        PetscCall(DMDestroy(plex));
        *plex = spread;
        PetscCall(PetscSFGetGraph(migration, NULL, NULL, &leaves, &roots));
    }
    PetscCall(DMPlexGetChart(*plex, NULL, &count));
    PetscCall(PetscMalloc1(count, origins));
    for (PetscInt i = 0; i < count; i++)
        (*origins)[leaves ? leaves[i] : i] = roots ? roots[i].index : i;
    PetscCall(PetscSFDestroy(&migration));
    return 0;
}

/* The fields, in the order of their unknowns on a vertex. A quadratic one has them on edges too. */
typedef struct {
    const char *name;
    int count, degree;
    size_t first, stride; /* among the freedoms: that of the first node, and the step to the next */
} plex_field;

static int count_fields(const specimen_problem *p) {
    return 2 + specimen_scalar_place(&p->settings, SCALARS);
}

static plex_field field_of(const specimen_problem *p, int index) {
    const int rotations = cell_rotations(p->mesh.dimension);
    const bool pressure = index == 2 && p->settings.has[SCALAR_PRESSURE];
    if (index == 0)
        return (plex_field){"displacement", p->mesh.dimension, 2, 0, GOUGE_FREEDOMS};
    if (index == 1)
        return (plex_field){"rotation", rotations, 1, (size_t)(GOUGE_FREEDOMS - rotations),
                            GOUGE_FREEDOMS};
    return (plex_field){pressure ? "pressure" : "stretch", 1, 1,
                        gouge_problem_scalar(p, pressure ? SCALAR_PRESSURE : SCALAR_STRETCH, 0), 1};
}

static PetscErrorCode lay_out(DM plex, const specimen_problem *p, PetscSection *section) {
    PetscInt first, end;
    PetscCall(PetscSectionCreate(PETSC_COMM_WORLD, section));
    PetscCall(PetscSectionSetNumFields(*section, count_fields(p)));
    PetscCall(DMPlexGetChart(plex, &first, &end));
    PetscCall(PetscSectionSetChart(*section, first, end));
    for (int f = 0; f < count_fields(p); f++) {
        const plex_field field = field_of(p, f);
        PetscCall(PetscSectionSetFieldName(*section, f, field.name));
        PetscCall(PetscSectionSetFieldComponents(*section, f, field.count));
        for (int depth = 0; depth < field.degree; depth++) {
            PetscCall(DMPlexGetDepthStratum(plex, depth, &first, &end));
            for (PetscInt point = first; point < end; point++) {
                PetscCall(PetscSectionSetFieldDof(*section, point, f, field.count));
                PetscCall(PetscSectionAddDof(*section, point, field.count));
            }
        }
    }
    PetscCall(PetscSectionSetUp(*section));
    PetscCall(DMSetLocalSection(plex, *section));
    PetscCall(PetscSectionDestroy(section));
    PetscCall(DMGetLocalSection(plex, section));
    return 0;
}

/* Finds the places of a cell's unknowns in a local vector. `points` has this rank's point of each
 * vertex. */
static PetscErrorCode place_cell(const specimen_engine *e, PetscSection section,
                                 const PetscInt *points, int cell, int *places) {
    const gouge_mesh *mesh = &e->problem->mesh;
    const gouge_form *form = gouge_mesh_form(mesh, cell);
    const int *nodes = mesh->cells[cell].nodes;
    for (int a = 0; a < form->nodes; a++) {
        const int *ends = a < form->corners ? (int[]){a, a} : form->edge[a - form->corners];
        const PetscInt pair[] = {points[mesh->twins[nodes[ends[0]]]],
                                 points[mesh->twins[nodes[ends[1]]]]},
                       *edges = pair;
        PetscInt count = 1, offset;
        if (a >= form->corners)
            PetscCall(DMPlexGetJoin(e->plex, 2, pair, &count, &edges));
        PetscCheck(count == 1, PETSC_COMM_SELF, PETSC_ERR_PLIB, "an edge of the mesh is missing");
        PetscCall(PetscSectionGetOffset(section, edges[0], &offset));
        if (a >= form->corners)
            PetscCall(DMPlexRestoreJoin(e->plex, 2, pair, &count, &edges));
        for (int f = 0; f < count_fields(e->problem); f++) {
            const plex_field field = field_of(e->problem, f);
            for (int i = 0; i < field.count && (a < form->corners || field.degree == 2); i++)
                places[field.first + field.stride * mesh->twins[nodes[a]] + i] = (int)offset++;
        }
    }
    return 0;
}

/* `places` receives the place of each freedom in a local vector, or -1. */
static PetscErrorCode build_cells(specimen_engine *e, int *places) {
    const gouge_mesh *mesh = &e->problem->mesh;
    PetscInt *points, *vertices, *origins, count = 0, first, end;
    PetscSection section;
    int *own;
    PetscCall(PetscCalloc3(mesh->vertex_count, &points, mesh->vertex_count, &vertices,
                           mesh->cell_count, &own));
    for (int v = 0; v < mesh->vertex_count; v++)
        if (mesh->twins[v] == v) {
            points[v] = mesh->cell_count + count;
            vertices[count++] = v;
        }
    PetscCall(build_serial(mesh, points, mesh->cell_count + count, &e->plex));
    PetscCall(distribute(&e->plex, &origins));
    PetscCall(lay_out(e->plex, e->problem, &section));
    PetscCall(DMPlexGetDepthStratum(e->plex, 0, &first, &end));
    for (PetscInt point = first; point < end; point++)
        points[vertices[origins[point] - mesh->cell_count]] = point;
    PetscCall(DMPlexGetHeightStratum(e->plex, 0, &first, &end));
    for (size_t i = 0; i < gouge_problem_freedoms(e->problem); i++)
        places[i] = -1;
    for (PetscInt c = first; c < end; c++)
        PetscCall(place_cell(e, section, points, own[c - first] = (int)origins[c], places));
    const bool made = gouge_fronts_dissect(mesh, own, (int)(end - first), &e->fronts) &&
                      gouge_cells_make(e->problem, own, (int)(end - first), places, &e->cells);
    PetscCall(PetscFree3(points, vertices, own));
    PetscCall(PetscFree(origins));
    PetscCheck(made, PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
    return 0;
}

static PetscErrorCode number_rows(specimen_engine *e, const int *places) {
    ISLocalToGlobalMapping mapping;
    PetscInt size, first, end;
    PetscCall(DMGetLocalToGlobalMapping(e->plex, &mapping));
    PetscCall(VecGetLocalSize(e->local_in, &size));
    PetscCall(VecGetOwnershipRange(e->scale, &first, &end));
    PetscCall(PetscMalloc2(size, &e->rows, end - first, &e->freedoms));
    for (size_t i = 0; i < gouge_problem_freedoms(e->problem); i++) {
        PetscInt row;
        if (places[i] < 0)
            continue;
        PetscCall(ISLocalToGlobalMappingApply(mapping, 1, &(PetscInt){places[i]}, &row));
        e->rows[places[i]] = e->problem->held[i] ? -1 : row;
        if (row >= first && row < end)
            e->freedoms[row - first] = (PetscInt)i;
    }
    return 0;
}

/* A force acts on the square of the cells' size, and a moment on its cube; in a plane, on one power
 * less. The stretch counts as a moment. The pore pressure gets its scale in each step. */
static PetscErrorCode set_scales(specimen_engine *e) {
    const specimen_problem *p = e->problem;
    const gouge_mesh *mesh = &p->mesh;
    double *scales;
    PetscCall(PetscCalloc1(gouge_problem_freedoms(p), &scales));
    for (int c = 0; c < mesh->cell_count; c++) {
        const double size = gouge_mesh_cell_size(mesh, c),
                     over_area = pow(size, 1 - mesh->dimension) /
                                 gouge_mesh_girth(mesh, gouge_mesh_centre(mesh, c).x);
        for (int a = 0; a < gouge_mesh_form(mesh, c)->nodes; a++)
            for (int i = 0; i < GOUGE_FREEDOMS + p->settings.has[SCALAR_STRETCH]; i++) {
                const int node = mesh->twins[mesh->cells[c].nodes[a]];
                const size_t at = i < GOUGE_FREEDOMS
                                      ? (size_t)GOUGE_FREEDOMS * node + i
                                      : gouge_problem_scalar(p, SCALAR_STRETCH, node);
                const double own = i < 3 ? over_area : over_area / size;
                scales[at] = p->held[at] ? 0 : (scales[at] > 0 ? fmin(scales[at], own) : own);
            }
    }
    PetscCall(gouge_plex_move(e, e->scale, true, scales));
    for (size_t i = 0; i < gouge_problem_freedoms(p); i++)
        scales[i] = !p->held[i];
    PetscCall(gouge_plex_move(e, e->moves, true, scales));
    PetscCall(PetscFree(scales));
    return 0;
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

PetscErrorCode gouge_plex_build(specimen_engine *e) {
    int *places;
    PetscCall(PetscMalloc1(gouge_problem_freedoms(e->problem), &places));
    PetscCall(build_cells(e, places));
    PetscCall(DMCreateLocalVector(e->plex, &e->local_in));
    PetscCall(DMCreateLocalVector(e->plex, &e->local_out));
    for (int i = 0; i < VECTORS - 2 * (LOADS - specimen_loads(&e->problem->settings)); i++)
        PetscCall(DMCreateGlobalVector(e->plex, vector_at(e, i)));
    PetscCall(number_rows(e, places));
    PetscCall(PetscFree(places));
    for (int load = 0; load < specimen_loads(&e->problem->settings); load++) {
        PetscCall(gouge_plex_move(e, e->shift[load], true, e->problem->shift[load]));
        PetscCall(gouge_plex_move(e, e->force[load], true, e->problem->force[load]));
    }
    PetscCall(gouge_plex_move(e, e->surface, true, e->problem->surface));
    return set_scales(e);
}

PetscErrorCode gouge_plex_destroy(specimen_engine *e) {
    gouge_cells_free(&e->cells);
    for (int i = 0; i < VECTORS; i++)
        PetscCall(VecDestroy(vector_at(e, i)));
    PetscCall(VecDestroy(&e->local_in));
    PetscCall(VecDestroy(&e->local_out));
    PetscCall(PetscFree2(e->rows, e->freedoms));
    return DMDestroy(&e->plex);
}

PetscErrorCode gouge_plex_move(const specimen_engine *e, Vec vector, bool put, double *values) {
    PetscScalar *own;
    PetscInt count;
    PetscCall(VecGetLocalSize(vector, &count));
    PetscCall(VecGetArray(vector, &own));
    for (PetscInt i = 0; i < count; i++)
        if (put)
            own[i] = values[e->freedoms[i]];
        else
            values[e->freedoms[i]] = own[i];
    return VecRestoreArray(vector, &own);
}

PetscErrorCode gouge_plex_pass(const specimen_engine *e, cell_pass pass, Vec in, Vec out,
                               bool *sound) {
    /* On one rank a local vector is like a whole one. */
    const bool shared = gouge_engine_ranks() > 1;
    Vec from = shared ? e->local_in : in, to = shared ? e->local_out : out;
    if (shared)
        PetscCall(DMGlobalToLocal(e->plex, in, INSERT_VALUES, from));
    PetscCall(VecZeroEntries(to));
    PetscCall(VecGetArrayRead(from, &pass.in));
    PetscCall(VecGetArray(to, &pass.out));
    int all = GOUGE_ISA_PICK(e->problem->settings.isa, gouge_cells_pass)(&e->cells, &pass);
    PetscCall(VecRestoreArray(to, &pass.out));
    PetscCall(VecRestoreArrayRead(from, &pass.in));
    if (shared) {
        PetscCall(VecZeroEntries(out));
        PetscCall(DMLocalToGlobal(e->plex, to, ADD_VALUES, out));
    }
    if (sound) {
        PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &all, 1, MPI_INT, MPI_LAND, PETSC_COMM_WORLD));
        *sound = all;
    }
    return 0;
}
