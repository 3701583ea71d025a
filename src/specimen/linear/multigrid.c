/* Multigrid as the preconditioner. Its finest level is the tangent itself, applied cell by cell,
 * and the next is that of coarse.c. PETSc coarsens that further by smoothed aggregation (Vanek,
 * Mandel and Brezina 1996). Every level is smoothed by a Chebyshev polynomial of its matrix over
 * its diagonal (Adams et al. 2003), which does not depend on how the ranks share it. */
#include "specimen/system.h"

enum { SMOOTHINGS = 3, COARSEST_ROWS = 1000, MOST_CYCLES = 30 };
#define CLOSELY 1e-3

/* Unlike the system's rows these are not scaled, so an elastic matrix is symmetric. Every vector of
 * a cycle is zero where an unknown is held. */
static PetscErrorCode multiply(Mat fine, Vec in, Vec out) {
    specimen_engine *e;
    PetscCall(MatShellGetContext(fine, &e));
    return gouge_layout_pass(e, (cell_pass){.task = CELLS_APPLY}, in, out, NULL);
}

static PetscErrorCode divide(PC smoother, Vec in, Vec out) {
    specimen_engine *e;
    PetscCall(PCShellGetContext(smoother, &e));
    return VecPointwiseMult(out, in, e->multigrid.diagonal);
}

/* For the solve that is to be close, whose residual leaves out the supports. */
static PetscErrorCode multiply_free(Mat free, Vec in, Vec out) {
    specimen_engine *e;
    PetscCall(MatShellGetContext(free, &e));
    PetscCall(multiply(e->multigrid.fine, in, out));
    return VecPointwiseMult(out, out, e->moves);
}

PetscErrorCode gouge_multigrid_aggregate(PC preconditioner) {
    PetscCall(PCSetType(preconditioner, PCGAMG));
    PetscCall(PCGAMGSetReuseInterpolation(preconditioner, PETSC_TRUE));
    /* The first matrix's eigenvalues would not bound those of later ones. */
    PetscCall(PCGAMGSetUseSAEstEig(preconditioner, PETSC_FALSE));
    return PCGAMGSetCoarseEqLim(preconditioner, COARSEST_ROWS);
}

/* Small aggregates follow a band better. PETSc 3.18 forgets that unless an option says it. */
static PetscErrorCode ask_for_small_aggregates(void) {
    static const char name[] = "-cycle_mg_coarse_pc_gamg_aggressive_coarsening";
    PetscBool given;
    PetscCall(PetscOptionsHasName(NULL, NULL, name, &given));
    return given ? 0 : PetscOptionsSetValue(NULL, name, "0");
}

static PetscErrorCode make_levels(specimen_engine *e) {
    specimen_multigrid *g = &e->multigrid;
    Mat up;
    KSP level;
    PC pc;
    PetscCall(PCSetType(g->cycle, PCMG));
    PetscCall(PCMGSetLevels(g->cycle, 2, NULL));
    PetscCall(gouge_coarse_build(e, &up));
    PetscCall(PCMGSetInterpolation(g->cycle, 1, up));
    PetscCall(MatDestroy(&up));
    PetscCall(PCMGGetSmoother(g->cycle, 1, &level));
    PetscCall(KSPSetOperators(level, g->fine, g->fine));
    PetscCall(KSPSetType(level, KSPCHEBYSHEV));
    PetscCall(KSPSetTolerances(level, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, SMOOTHINGS));
    PetscCall(KSPGetPC(level, &pc));
    PetscCall(PCSetType(pc, PCSHELL));
    PetscCall(PCShellSetContext(pc, e));
    PetscCall(PCShellSetApply(pc, divide));
    PetscCall(PCMGGetCoarseSolve(g->cycle, &level));
    PetscCall(KSPSetOperators(level, g->coarse, g->coarse));
    PetscCall(KSPGetPC(level, &pc));
    return gouge_multigrid_aggregate(pc);
}

static PetscErrorCode build(specimen_engine *e) {
    specimen_multigrid *g = &e->multigrid;
    Mat free;
    PetscCall(VecDuplicate(e->scale, &g->diagonal));
    PetscCall(gouge_matrix_shell(e, multiply, &g->fine));
    PetscCall(gouge_matrix_shell(e, multiply_free, &free));
    PetscCall(KSPCreate(PETSC_COMM_WORLD, &g->solver));
    PetscCall(KSPSetOptionsPrefix(g->solver, "cycle_"));
    PetscCall(KSPSetType(g->solver, KSPFGMRES));
    PetscCall(KSPSetTolerances(g->solver, CLOSELY, PETSC_DEFAULT, PETSC_DEFAULT, MOST_CYCLES));
    PetscCall(KSPSetOperators(g->solver, free, g->fine));
    PetscCall(MatDestroy(&free));
    PetscCall(KSPGetPC(g->solver, &g->cycle));
    PetscCall(PCSetUseAmat(g->cycle, PETSC_FALSE));
    PetscCall(make_levels(e));
    PetscCall(ask_for_small_aggregates());
    return KSPSetFromOptions(g->solver);
}

PetscErrorCode gouge_multigrid_update(specimen_engine *e) {
    specimen_multigrid *g = &e->multigrid;
    if (!g->solver)
        PetscCall(build(e));
    PetscCall(gouge_coarse_update(e));
    PetscCall(VecReciprocal(g->diagonal));
    PetscCall(VecPointwiseMult(g->diagonal, g->diagonal, e->moves));
    /* This tells PETSc that the shell has changed, so that it bounds its eigenvalues anew. */
    PetscCall(MatAssemblyBegin(g->fine, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(g->fine, MAT_FINAL_ASSEMBLY));
    return KSPSetUp(g->solver);
}

PetscErrorCode gouge_multigrid_apply(const specimen_engine *e, Vec force, bool closely,
                                     Vec change) {
    const specimen_multigrid *g = &e->multigrid;
    return closely ? KSPSolve(g->solver, force, change) : PCApply(g->cycle, force, change);
}

PetscErrorCode gouge_multigrid_destroy(specimen_engine *e) {
    specimen_multigrid *g = &e->multigrid;
    PetscCall(KSPDestroy(&g->solver));
    PetscCall(MatDestroy(&g->fine));
    PetscCall(MatDestroy(&g->coarse));
    PetscCall(VecDestroy(&g->diagonal));
    return PetscFree(g->vertices);
}
