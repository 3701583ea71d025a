/* The linear systems. A factorisation costs as much as dozens of solves, so flexible GMRES (Saad
 * 1993) solves them with the present tangent, and with the factors of an earlier one as its
 * preconditioner. */
#include "specimen/system.h"

enum { RESTART = 40, MOST_ITERATIONS = 2000 };
/* What new factors cost in iterations: so many for forming the matrix, and so many for each unknown
 * of a cut through the body. */
#define FORMING 12
#define PLANE_ELIMINATING 0.03
#define SOLID_ELIMINATING 0.05

/* Rows are scaled to stresses. Those of held unknowns are rows of the identity. */
static PetscErrorCode multiply(Mat tangent, Vec in, Vec out) {
    specimen_engine *e;
    PetscCall(MatShellGetContext(tangent, &e));
    PetscCall(gouge_sliding_allow(e, in, e->masked));
    PetscCall(gouge_plex_pass(e, (cell_pass){.task = CELLS_APPLY}, e->masked, out, NULL));
    PetscCall(gouge_sliding_scale(e, out, out));
    return VecAXPBYPCZ(out, 1, -1, 1, in, e->masked);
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

static PetscErrorCode assemble(const specimen_engine *e) {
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

/* The cost comes from the size and not from the clock, so that a run takes the same course each
 * time, and on any number of ranks. Nothing is known of that of PETSc's own preconditioners. */
static PetscErrorCode factorise(specimen_engine *e, specimen_outcome *outcome) {
    specimen_linear *l = &e->linear;
    l->spent = l->solves = 0;
    l->stale = false;
    outcome->factorisations++;
    if (!l->matrix) {
        PetscInt unknowns;
        PetscCall(VecGetSize(e->scale, &unknowns));
        l->worth = FORMING + (e->cells.dimension == 2 ? PLANE_ELIMINATING * sqrt(unknowns)
                                                      : SOLID_ELIMINATING * pow(unknowns, 2.0 / 3));
        PetscCall(gouge_factors_update(e));
        return e->fronts.singular ? 0 : gouge_sliding_update(e);
    }
    l->worth = RESTART;
    PetscCall(assemble(e));
    PetscCall(KSPSetOperators(l->solver, l->tangent, l->matrix));
    PetscCall(KSPSetReusePreconditioner(l->solver, PETSC_FALSE));
    PetscCall(KSPSetUp(l->solver));
    return KSPSetReusePreconditioner(l->solver, PETSC_TRUE);
}

PetscErrorCode gouge_linear_solve(specimen_engine *e, Vec force, double share, Vec change,
                                  specimen_outcome *outcome, bool *solved) {
    specimen_linear *l = &e->linear;
    PetscCall(gouge_sliding_scale(e, force, force));
    for (bool fresh = false; !fresh; l->stale = true) {
        KSPConvergedReason reason;
        PetscInt iterations;
        PetscBool limited, strict;
        fresh = l->stale;
        if (fresh)
            PetscCall(factorise(e, outcome));
        *solved = false;
        if (e->fronts.singular)
            continue;
        PetscCall(PetscOptionsHasName(NULL, NULL, "-ksp_max_it", &limited));
        PetscCall(PetscOptionsHasName(NULL, NULL, "-ksp_rtol", &strict));
        const PetscInt most = fresh && l->matrix
                                  ? MOST_ITERATIONS
                                  : (fresh ? RESTART : (PetscInt)fmin(l->worth, RESTART));
        PetscCall(KSPSetTolerances(l->solver, strict ? PETSC_DEFAULT : share, PETSC_DEFAULT,
                                   PETSC_DEFAULT, limited ? PETSC_DEFAULT : most));
        PetscCall(KSPSolve(l->solver, force, change));
        PetscCall(KSPGetConvergedReason(l->solver, &reason));
        PetscCall(KSPGetIterationNumber(l->solver, &iterations));
        outcome->linear_iterations += iterations;
        l->spent += iterations;
        /* New factors pay once a system costs more than the mean since the last ones, with their
         * own cost. */
        l->stale = iterations > (l->worth + l->spent) / ++l->solves;
        *solved = reason > 0;
        if (*solved)
            return 0;
    }
    return 0;
}

PetscErrorCode gouge_linear_build(specimen_engine *e) {
    specimen_linear *l = &e->linear;
    PetscInt own;
    PC preconditioner;
    l->stale = true;
    PetscCall(gouge_sliding_build(e));
    PetscCall(gouge_balance_build(e));
    PetscCall(VecGetLocalSize(e->scale, &own));
    PetscCall(MatCreateShell(PETSC_COMM_WORLD, own, own, PETSC_DETERMINE, PETSC_DETERMINE, e,
                             &l->tangent));
    PetscCall(MatShellSetOperation(l->tangent, MATOP_MULT, (void (*)(void))multiply));

    PetscCall(KSPCreate(PETSC_COMM_WORLD, &l->solver));
    PetscCall(KSPSetOperators(l->solver, l->tangent, l->tangent));
    PetscCall(KSPSetType(l->solver, KSPFGMRES));
    PetscCall(KSPGMRESSetRestart(l->solver, RESTART));
    PetscCall(KSPGetPC(l->solver, &preconditioner));
    PetscCall(PCSetType(preconditioner, PCSHELL));
    PetscCall(PCShellSetName(preconditioner, "Gouge's multifrontal LU in single precision"));
    PetscCall(PCShellSetContext(preconditioner, e));
    PetscCall(PCShellSetApply(preconditioner, gouge_sliding_precondition));
    /* Its named fields are then those of -pc_type fieldsplit. */
    PetscCall(KSPSetDM(l->solver, e->plex));
    PetscCall(KSPSetDMActive(l->solver, PETSC_FALSE));
    PetscCall(KSPSetFromOptions(l->solver));
    PetscBool shell;
    PetscCall(PetscObjectTypeCompare((PetscObject)preconditioner, PCSHELL, &shell));
    return shell ? 0 : DMCreateMatrix(e->plex, &l->matrix);
}

PetscErrorCode gouge_direct_solver(MPI_Comm among, const char *prefix, KSP *solver) {
    PC preconditioner;
    PetscCall(KSPCreate(among, solver));
    PetscCall(KSPSetOptionsPrefix(*solver, prefix));
    PetscCall(KSPSetType(*solver, KSPPREONLY));
    PetscCall(KSPGetPC(*solver, &preconditioner));
    PetscCall(PCSetType(preconditioner, PCLU));
    if (PetscDefined(HAVE_MUMPS))
        PetscCall(PCFactorSetMatSolverType(preconditioner, MATSOLVERMUMPS));
    return KSPSetFromOptions(*solver);
}

gouge_status gouge_direct_solver_check(int ranks, gouge_error *error) {
    static const char *const options[] = {"-pc_type", "-seam_pc_type",
                                          "-seam_pc_factor_mat_solver_type"};
    PetscBool served = ranks == 1 || PetscDefined(HAVE_MUMPS);
    for (int i = 0; i < GOUGE_COUNT(options) && !served; i++)
        PetscOptionsHasName(NULL, NULL, options[i], &served);
    return served
               ? GOUGE_OK
               : GOUGE_REFUSE(error,
                              "this PETSc has no MUMPS, which joins the parts of %d ranks; run on "
                              "one rank, or name another solver with %s",
                              ranks, options[2]);
}

PetscErrorCode gouge_linear_destroy(specimen_engine *e) {
    PetscCall(gouge_factors_destroy(e));
    PetscCall(gouge_sliding_destroy(e));
    PetscCall(gouge_balance_destroy(e));
    PetscCall(KSPDestroy(&e->linear.solver));
    PetscCall(MatDestroy(&e->linear.tangent));
    return MatDestroy(&e->linear.matrix);
}
