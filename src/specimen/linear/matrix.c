/* Matrices in PETSc. */
#include "specimen/system.h"

static PetscErrorCode begin(PetscInt own_rows, PetscInt size, MatType type, Mat *matrix) {
    PetscCall(MatCreate(PETSC_COMM_WORLD, matrix));
    PetscCall(MatSetSizes(*matrix, own_rows, own_rows, PETSC_DETERMINE, PETSC_DETERMINE));
    PetscCall(MatSetBlockSize(*matrix, size));
    return MatSetType(*matrix, type);
}

PetscErrorCode gouge_matrix_create(const specimen_engine *e, PetscInt own_rows, PetscInt size,
                                   matrix_lister *list, const void *context, Mat *matrix) {
    static const PetscScalar zeros[CELL_MOST_UNKNOWNS * CELL_MOST_UNKNOWNS];
    PetscInt rows[CELL_MOST_UNKNOWNS], first, end;
    Mat pattern;
    PetscCall(begin(own_rows, size, MATPREALLOCATOR, &pattern));
    PetscCall(MatSetUp(pattern));
    PetscCall(MatGetOwnershipRange(pattern, &first, &end));
    for (PetscInt row = first; row < end; row += size)
        PetscCall(MatSetValue(pattern, row, row, 0, INSERT_VALUES));
    for (int c = 0; c < e->problem->mesh.cell_count; c++) {
        const int count = list(context, c, rows);
        PetscCall(MatSetValues(pattern, count, rows, count, rows, zeros, INSERT_VALUES));
    }
    PetscCall(MatAssemblyBegin(pattern, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(pattern, MAT_FINAL_ASSEMBLY));
    PetscCall(begin(own_rows, size, MATAIJ, matrix));
    PetscCall(MatPreallocatorPreallocate(pattern, size == 1, *matrix));
    return MatDestroy(&pattern);
}

static int list_unknowns(const void *engine, int cell, PetscInt *rows) {
    const specimen_engine *e = engine;
    const cell_block *b = &e->cells.blocks[e->cells.seats[cell] / GOUGE_BLOCK];
    for (int i = 0; i < b->unknown_count; i++)
        rows[i] = e->rows[b->unknowns[i][e->cells.seats[cell] % GOUGE_BLOCK]];
    return b->unknown_count;
}

/* 0 for a displacement, 1 for a rotation, and then the scalars. */
static int field_of(const specimen_engine *e, int freedom) {
    const int array = freedom / e->part.whole_nodes;
    if (array < GOUGE_FREEDOMS)
        return freedom % GOUGE_FREEDOMS / 3;
    int scalar = 0;
    while (specimen_scalar_place(&e->problem->settings, scalar + 1) <= array - GOUGE_FREEDOMS)
        scalar++;
    return 2 + scalar;
}

static PetscErrorCode name_fields(const specimen_engine *e, PC preconditioner) {
    static const char *const names[] = {"displacement", "rotation"};
    PetscInt first, *rows;
    PetscCall(VecGetOwnershipRange(e->scale, &first, NULL));
    PetscCall(PetscMalloc1(e->own_count, &rows));
    for (int f = 0; f < 2 + SCALARS; f++) {
        PetscInt count = 0;
        IS set;
        if (f >= 2 && !e->problem->settings.has[f - 2])
            continue;
        for (int i = 0; i < e->own_count; i++)
            if (field_of(e, e->freedoms[i]) == f)
                rows[count++] = first + i;
        PetscCall(ISCreateGeneral(PETSC_COMM_WORLD, count, rows, PETSC_COPY_VALUES, &set));
        PetscCall(PCFieldSplitSetIS(preconditioner, f < 2 ? names[f] : specimen_scalars[f - 2].name,
                                    set));
        PetscCall(ISDestroy(&set));
    }
    return PetscFree(rows);
}

PetscErrorCode gouge_matrix_build(specimen_engine *e, PC preconditioner) {
    PetscCall(gouge_matrix_create(e, e->own_count, 1, list_unknowns, e, &e->linear.matrix));
    return name_fields(e, preconditioner);
}

static PetscErrorCode add_block(const specimen_engine *e, const cell_block *b,
                                block_row *matrices) {
    const int count = b->unknown_count;
    GOUGE_ISA_PICK(e->problem->settings.isa, gouge_cells_pass)
    (&e->cells, &(cell_pass){.task = CELLS_MATRIX, .block = b, .matrix = matrices});
    for (int place = 0; place < b->count; place++) {
        PetscInt rows[CELL_MOST_UNKNOWNS], order[CELL_MOST_UNKNOWNS];
        PetscScalar values[CELL_MOST_UNKNOWNS * CELL_MOST_UNKNOWNS];
        for (int i = 0; i < count; i++) {
            rows[i] = e->rows[b->unknowns[i][place]];
            order[i] = i;
        }
        /* PETSc finds columns much sooner if they are in order. */
        PetscCall(PetscSortIntWithArray(count, rows, order));
        for (int i = 0; i < count; i++)
            for (int j = 0; j < count; j++)
                values[i * count + j] = matrices[order[j] * count + order[i]][place];
        PetscCall(MatSetValues(e->linear.matrix, count, rows, count, rows, values, ADD_VALUES));
    }
    return 0;
}

PetscErrorCode gouge_matrix_update(const specimen_engine *e) {
    Mat matrix = e->linear.matrix;
    block_row *matrices;
    PetscCall(PetscMalloc1(CELL_MOST_UNKNOWNS * CELL_MOST_UNKNOWNS, &matrices));
    PetscCall(MatZeroEntries(matrix));
    for (int i = 0; i < e->cells.block_count; i++)
        PetscCall(add_block(e, &e->cells.blocks[i], matrices));
    PetscCall(PetscFree(matrices));
    PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
    PetscCall(MatDiagonalScale(matrix, e->scale, NULL));
    PetscCall(VecSet(e->masked, 1));
    PetscCall(VecAXPY(e->masked, -1, e->moves));
    return MatDiagonalSet(matrix, e->masked, ADD_VALUES);
}

PetscErrorCode gouge_matrix_shell(specimen_engine *e, PetscErrorCode (*product)(Mat, Vec, Vec),
                                  Mat *shell) {
    PetscCall(MatCreateShell(PETSC_COMM_WORLD, e->own_count, e->own_count, PETSC_DETERMINE,
                             PETSC_DETERMINE, e, shell));
    return MatShellSetOperation(*shell, MATOP_MULT, (void (*)(void))product);
}
