/* The first coarse level of multigrid: all fields on the vertices, with linear displacements. Its
 * matrix is the Galerkin product of the tangent, formed cell by cell. Held unknowns stay in it,
 * with a diagonal alone, so that every vertex has a block of the same size. */
#include "specimen/system.h"

enum {
    MOST_PER_VERTEX = GOUGE_FREEDOMS + SCALARS,
    MOST_COARSE = MOST_PER_VERTEX * GOUGE_MOST_CORNERS
};

/* The two coarse unknowns of a cell whose mean is each fine one. On a corner they are the same. */
static void find_parents(const specimen_engine *e, const gouge_form *form, int (*parents)[2]) {
    const int size = specimen_per_vertex(e), rotations = cell_rotations(form->dimension);
    for (int a = 0; a < form->nodes; a++)
        for (int i = 0; i < form->dimension; i++, parents++)
            for (int end = 0; end < 2; end++)
                (*parents)[end] =
                    size * (a < form->corners ? a : form->edge[a - form->corners][end]) + i;
    for (int n = 0; n < form->corners * rotations; n++, parents++)
        (*parents)[0] = (*parents)[1] = size * (n / rotations) + form->dimension + n % rotations;
    for (int n = 0; n < form->corners * e->cells.scalars; n++, parents++)
        (*parents)[0] = (*parents)[1] =
            size * (n % form->corners) + form->dimension + rotations + n / form->corners;
}

static int vertex_of(const specimen_engine *e, int cell, int corner) {
    return e->problem->mesh.twins[e->problem->mesh.cells[cell].nodes[corner]];
}

static bool is_held(const specimen_engine *e, int cell, int coarse) {
    return e->rows[specimen_place(e, vertex_of(e, cell, coarse / specimen_per_vertex(e))) +
                   coarse % specimen_per_vertex(e)] < 0;
}

static PetscInt row_of(const specimen_engine *e, int cell, int coarse) {
    return specimen_per_vertex(e) *
               (PetscInt)
                   e->multigrid.vertices[vertex_of(e, cell, coarse / specimen_per_vertex(e))] +
           coarse % specimen_per_vertex(e);
}

static int list_blocks(const void *engine, int cell, PetscInt *rows) {
    const specimen_engine *e = engine;
    for (int a = 0; a < gouge_mesh_form(&e->problem->mesh, cell)->corners; a++)
        rows[a] = row_of(e, cell, a * specimen_per_vertex(e));
    return gouge_mesh_form(&e->problem->mesh, cell)->corners;
}

static PetscErrorCode add_weights(const specimen_engine *e, const cell_block *b, Mat up) {
    int parents[CELL_MOST_UNKNOWNS][2] = {{0}};
    find_parents(e, &gouge_forms[b->kind], parents);
    for (int place = 0; place < b->count; place++)
        for (int n = 0; n < 2 * b->unknown_count; n++) {
            const int *both = parents[n / 2], at = b->unknowns[n / 2][place];
            if (at < e->own_count && !is_held(e, b->cells[place], both[n % 2]))
                PetscCall(MatSetValue(up, e->rows[at], row_of(e, b->cells[place], both[n % 2]),
                                      both[0] == both[1] ? 1 : 0.5, INSERT_VALUES));
        }
    return 0;
}

/* One unknown alone, or with a rotation the whole body turning about the middle of the mesh. */
static PetscErrorCode set_mode(const specimen_engine *e, int m, Vec mode) {
    const gouge_mesh *mesh = &e->problem->mesh;
    const int size = specimen_per_vertex(e),
              axis = m - mesh->dimension + 3 - cell_rotations(mesh->dimension);
    PetscScalar *values;
    PetscCall(VecGetArray(mode, &values));
    for (int v = 0, at = 0; v < mesh->vertex_count; v++) {
        if (!specimen_owns(e, v) || mesh->twins[v] != v)
            continue;
        values[at + m] = 1;
        for (int turn = 1; turn <= 2 && m >= mesh->dimension && axis < 3; turn++) {
            const int other = (axis + 3 - turn) % 3;
            values[at + (axis + turn) % 3] =
                (2 * turn - 3) * (mesh->x[v][other] - 0.5 * (mesh->low[other] + mesh->high[other]));
        }
        at += size;
    }
    return VecRestoreArray(mode, &values);
}

static PetscErrorCode keep_rigid_motions(const specimen_engine *e) {
    Vec modes[MOST_PER_VERTEX];
    MatNullSpace space;
    for (int m = 0; m < specimen_per_vertex(e); m++) {
        PetscScalar dots[MOST_PER_VERTEX];
        PetscCall(MatCreateVecs(e->multigrid.coarse, &modes[m], NULL));
        PetscCall(set_mode(e, m, modes[m]));
        PetscCall(VecMDot(modes[m], m, modes, dots));
        for (int k = 0; k < m; k++)
            PetscCall(VecAXPY(modes[m], -dots[k], modes[k]));
        PetscCall(VecNormalize(modes[m], NULL));
    }
    PetscCall(
        MatNullSpaceCreate(PETSC_COMM_WORLD, PETSC_FALSE, specimen_per_vertex(e), modes, &space));
    PetscCall(MatSetNearNullSpace(e->multigrid.coarse, space));
    for (int m = 0; m < specimen_per_vertex(e); m++)
        PetscCall(VecDestroy(&modes[m]));
    return MatNullSpaceDestroy(&space);
}

PetscErrorCode gouge_coarse_build(specimen_engine *e, Mat *up) {
    const gouge_mesh *mesh = &e->problem->mesh;
    specimen_multigrid *g = &e->multigrid;
    PetscInt own;
    PetscCall(PetscMalloc1(mesh->vertex_count, &g->vertices));
    for (int v = 0; v < mesh->vertex_count; v++)
        g->vertices[v] = mesh->twins[v] == v;
    PetscCall(gouge_ranks_number(e, g->vertices, mesh->vertex_count, &own));
    PetscCall(gouge_matrix_create(e, own * specimen_per_vertex(e), specimen_per_vertex(e),
                                  list_blocks, e, &g->coarse));
    PetscCall(keep_rigid_motions(e));
    PetscCall(MatCreateAIJ(PETSC_COMM_WORLD, e->own_count, own * specimen_per_vertex(e),
                           PETSC_DETERMINE, PETSC_DETERMINE, 2, NULL, 2, NULL, up));
    for (int i = 0; i < e->cells.block_count; i++)
        PetscCall(add_weights(e, &e->cells.blocks[i], *up));
    PetscCall(MatAssemblyBegin(*up, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(*up, MAT_FINAL_ASSEMBLY);
}

typedef struct {
    block_row fine[CELL_MOST_UNKNOWNS * CELL_MOST_UNKNOWNS]; /* by columns */
    block_row coarse[MOST_COARSE * MOST_COARSE];             /* by rows */
    int parents[CELL_MOST_UNKNOWNS][2];
} product;

static void add_row(double *restrict to, const double *restrict from,
                    const double *restrict weights) {
    for (int place = 0; place < GOUGE_BLOCK; place++)
        to[place] += weights[place] * from[place];
}

/* The Galerkin products of a block's cells, without the fine unknowns that are held. */
static void project(const specimen_engine *e, const cell_block *b, int size, product *p) {
    const int count = b->unknown_count;
    block_row halves[CELL_MOST_UNKNOWNS];
    for (int n = 0; n < count * GOUGE_BLOCK; n++)
        halves[n / GOUGE_BLOCK][n % GOUGE_BLOCK] =
            e->rows[b->unknowns[n / GOUGE_BLOCK][n % GOUGE_BLOCK]] < 0 ? 0 : 0.5;
    memset(p->coarse, 0, sizeof *p->coarse * size * size);
    for (int j = 0; j < count; j++) {
        block_row column[MOST_COARSE] = {{0}};
        for (int n = 0; n < 2 * count; n++)
            add_row(column[p->parents[n / 2][n % 2]], p->fine[j * count + n / 2], halves[n / 2]);
        for (int n = 0; n < 2 * size; n++)
            add_row(p->coarse[n / 2 * size + p->parents[j][n % 2]], column[n / 2], halves[j]);
    }
}

static PetscErrorCode add_cell(const specimen_engine *e, const cell_block *b, int place,
                               const product *p) {
    const int corners = gouge_forms[b->kind].corners, size = corners * specimen_per_vertex(e),
              count = b->unknown_count, cell = b->cells[place];
    PetscScalar values[MOST_COARSE * MOST_COARSE];
    PetscInt vertices[GOUGE_MOST_CORNERS];
    for (int n = 0; n < size * size; n++)
        values[n] = p->coarse[n][place];
    for (int j = 0; j < count; j++) {
        const int own = p->parents[j][0];
        e->local_out[b->unknowns[j][place]] += p->fine[j * count + j][place];
        if (own != p->parents[j][1] || !is_held(e, cell, own))
            continue;
        for (int i = 0; i < size; i++)
            values[i * size + own] = values[own * size + i] = 0;
        /* A field may be held because no rock there has it. */
        values[own * size + own] =
            p->fine[j * count + j][place] != 0 ? p->fine[j * count + j][place] : 1;
    }
    for (int a = 0; a < corners; a++)
        vertices[a] = (PetscInt)e->multigrid.vertices[vertex_of(e, cell, a)];
    return MatSetValuesBlocked(e->multigrid.coarse, corners, vertices, corners, vertices, values,
                               ADD_VALUES);
}

PetscErrorCode gouge_coarse_update(const specimen_engine *e) {
    const specimen_multigrid *g = &e->multigrid;
    product *p;
    PetscCall(PetscNew(&p));
    PetscCall(MatZeroEntries(g->coarse));
    PetscCall(PetscArrayzero(e->local_out, e->local_count));
    for (const cell_block *b = e->cells.blocks; b < e->cells.blocks + e->cells.block_count; b++) {
        GOUGE_ISA_PICK(e->problem->settings.isa, gouge_cells_pass)
        (&e->cells, &(cell_pass){.task = CELLS_MATRIX, .block = b, .matrix = p->fine});
        find_parents(e, &gouge_forms[b->kind], p->parents);
        project(e, b, gouge_forms[b->kind].corners * specimen_per_vertex(e), p);
        for (int place = 0; place < b->count; place++)
            PetscCall(add_cell(e, b, place, p));
    }
    PetscCall(PetscFree(p));
    PetscCall(MatAssemblyBegin(g->coarse, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(g->coarse, MAT_FINAL_ASSEMBLY));
    return gouge_layout_sum(e, g->diagonal);
}
