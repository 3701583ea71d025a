/* The linear systems. A new preconditioner costs as much as dozens of iterations, so flexible GMRES
 * (Saad 1993) solves them with the present tangent, and with the preconditioner of an earlier one.
 */
#include "specimen/system.h"

enum { RESTART = 40, HASTY_CYCLES = 30, MOST_CYCLES = 3 * RESTART, MOST_ITERATIONS = 2000 };
#define UNUSUAL 5 /* times the usual iterations */
/* What new factors cost in iterations: so many for forming the matrix, and so many for each unknown
 * of a cut through the body. */
#define FORMING 12
#define PLANE_ELIMINATING 0.03
#define SOLID_ELIMINATING 0.05
#define COARSENING 40 /* likewise, a new multigrid */

/* Rows are scaled to stresses. Those of held unknowns are rows of the identity. */
static PetscErrorCode multiply(Mat tangent, Vec in, Vec out) {
    specimen_engine *e;
    PetscCall(MatShellGetContext(tangent, &e));
    PetscCall(gouge_sliding_allow(e, in, e->masked));
    PetscCall(gouge_layout_pass(e, (cell_pass){.task = CELLS_APPLY}, e->masked, out, NULL));
    PetscCall(gouge_sliding_scale(e, out, out));
    return VecAXPBYPCZ(out, 1, -1, 1, in, e->masked);
}

PetscErrorCode gouge_linear_invert(const specimen_engine *e, Vec scaled, bool closely, Vec change) {
    const specimen_linear *l = &e->linear;
    PetscCall(VecPointwiseMult(l->force, scaled, l->unscale));
    return e->choice.plan.method == METHOD_FACTORS
               ? gouge_factors_apply(e, l->force, change)
               : gouge_multigrid_apply(e, l->force, closely, change);
}

/* The cost comes from the size and not from the clock, so that a run takes the same course each
 * time, and on any number of ranks. Nothing is known of that of a preconditioner that options name.
 */
static PetscErrorCode renew(specimen_engine *e, specimen_outcome *outcome) {
    specimen_linear *l = &e->linear;
    PetscInt unknowns;
    l->spent = l->solves = 0;
    l->stale = false;
    outcome->factorisations++;
    if (l->matrix) {
        l->worth = RESTART;
        PetscCall(gouge_matrix_update(e));
        PetscCall(KSPSetOperators(l->solver, l->tangent, l->matrix));
        PetscCall(KSPSetReusePreconditioner(l->solver, PETSC_FALSE));
        PetscCall(KSPSetUp(l->solver));
        return KSPSetReusePreconditioner(l->solver, PETSC_TRUE);
    }
    /* VecReciprocal leaves zeros as they are. The fluid's scale follows the length of the step, so
     * the old one suits the old preconditioner. */
    PetscCall(VecCopy(e->scale, l->unscale));
    PetscCall(VecReciprocal(l->unscale));
    PetscCall(VecGetSize(e->scale, &unknowns));
    if (e->choice.plan.method == METHOD_MULTIGRID) {
        l->worth = COARSENING;
        PetscCall(gouge_multigrid_update(e));
    } else {
        l->worth = FORMING + (e->cells.dimension == 2 ? PLANE_ELIMINATING * sqrt(unknowns)
                                                      : SOLID_ELIMINATING * pow(unknowns, 2.0 / 3));
        PetscCall(gouge_factors_update(e));
    }
    return e->fronts.singular ? 0 : gouge_sliding_update(e);
}

static PetscInt most_iterations(const specimen_engine *e, bool fresh) {
    if (e->choice.plan.method == METHOD_FACTORS)
        return fresh ? RESTART : (PetscInt)fmin(e->linear.worth, RESTART);
    if (!fresh)
        return e->linear.matrix ? RESTART : HASTY_CYCLES;
    if (e->linear.matrix)
        return MOST_ITERATIONS;
    /* Multigrid is slow on an unstable tangent, which most often means that the step is too long.
     */
    if (e->linear.hasty)
        return (PetscInt)fmin(MOST_ITERATIONS, fmax(HASTY_CYCLES, UNUSUAL * e->linear.usual));
    return e->choice.factors_fit || !e->choice.failures ? MOST_CYCLES : MOST_ITERATIONS;
}

/* Adds to `cost` the iterations that the share itself took. */
static PetscErrorCode iterate(specimen_engine *e, Vec force, double share, Vec change,
                              specimen_outcome *outcome, double *cost, bool *solved) {
    specimen_linear *l = &e->linear;
    const double aim =
        e->choice.plan.method == METHOD_MULTIGRID ? fmin(share, l->closeness) : share;
    KSPConvergedReason reason;
    PetscInt iterations;
    PetscReal before, after;
    PetscBool limited, strict;
    PetscCall(PetscOptionsHasName(NULL, NULL, "-ksp_max_it", &limited));
    PetscCall(PetscOptionsHasName(NULL, NULL, "-ksp_rtol", &strict));
    PetscCall(KSPSetTolerances(l->solver, strict ? PETSC_DEFAULT : aim, PETSC_DEFAULT,
                               PETSC_DEFAULT,
                               limited ? PETSC_DEFAULT : most_iterations(e, l->solves == 0)));
    PetscCall(VecNorm(force, NORM_2, &before));
    PetscCall(KSPSolve(l->solver, force, change));
    PetscCall(KSPGetConvergedReason(l->solver, &reason));
    PetscCall(KSPGetIterationNumber(l->solver, &iterations));
    PetscCall(KSPGetResidualNorm(l->solver, &after));
    outcome->linear_iterations += iterations;
    *solved = reason > 0 || (reason == KSP_DIVERGED_ITS && aim < share && after <= share * before);
    const double own = iterations * (*solved ? log(share) / log(aim) : 1);
    *cost += own;
    l->spent += own;
    l->usual += *solved ? 0.2 * (own - l->usual) : 0;
    /* A new preconditioner pays once a system costs more than the mean since the last one, with
     * that one's own cost. */
    l->stale = own > (l->worth + l->spent) / ++l->solves || !*solved;
    /* PETSc never forgets that a preconditioner has failed, so the next is built from nothing. */
    const bool broken = reason < 0 && reason != KSP_DIVERGED_ITS;
    return broken ? gouge_multigrid_destroy(e) : 0;
}

/* Tries an old preconditioner, and then a new one. */
static PetscErrorCode try_method(specimen_engine *e, Vec force, double share, Vec change,
                                 specimen_outcome *outcome, double *cost, bool *solved) {
    *solved = false;
    for (bool fresh = false; !fresh && !*solved;) {
        fresh = e->linear.stale;
        if (fresh)
            PetscCall(renew(e, outcome));
        e->linear.stale = e->fronts.singular;
        if (!e->fronts.singular)
            PetscCall(iterate(e, force, share, change, outcome, cost, solved));
        /* The shorter step that follows gets a new one. */
        if (e->linear.hasty && e->choice.plan.method == METHOD_MULTIGRID)
            break;
    }
    return 0;
}

PetscErrorCode gouge_linear_solve(specimen_engine *e, Vec force, double share, Vec change,
                                  specimen_outcome *outcome, bool *solved) {
    double cost = 0;
    PetscCall(gouge_sliding_scale(e, force, force));
    PetscCall(try_method(e, force, share, change, outcome, &cost, solved));
    if (e->choice.plan.method != METHOD_MULTIGRID)
        return 0;
    const bool failed = !*solved && !e->linear.hasty;
    outcome->unsolved += failed;
    if (!gouge_choice_review(e, cost, failed))
        return 0;
    outcome->fell_back = e->linear.stale = true;
    PetscCall(gouge_multigrid_destroy(e));
    return *solved ? 0 : try_method(e, force, share, change, outcome, &cost, solved);
}

PetscErrorCode gouge_linear_build(specimen_engine *e) {
    specimen_linear *l = &e->linear;
    PC preconditioner;
    PetscBool shell;
    l->stale = true;
    PetscCall(gouge_sliding_build(e));
    PetscCall(gouge_balance_build(e));
    PetscCall(VecDuplicate(e->scale, &l->unscale));
    PetscCall(VecDuplicate(e->scale, &l->force));
    PetscCall(gouge_matrix_shell(e, multiply, &l->tangent));

    PetscCall(KSPCreate(PETSC_COMM_WORLD, &l->solver));
    PetscCall(KSPSetOperators(l->solver, l->tangent, l->tangent));
    PetscCall(KSPSetType(l->solver, KSPFGMRES));
    PetscCall(KSPGMRESSetRestart(l->solver, RESTART));
    PetscCall(KSPGetPC(l->solver, &preconditioner));
    PetscCall(PCSetType(preconditioner, PCSHELL));
    PetscCall(PCShellSetName(preconditioner, "that of specimen.preconditioner"));
    PetscCall(PCShellSetContext(preconditioner, e));
    PetscCall(PCShellSetApply(preconditioner, gouge_sliding_precondition));
    PetscCall(KSPSetFromOptions(l->solver));
    PetscCall(PetscObjectTypeCompare((PetscObject)preconditioner, PCSHELL, &shell));
    PetscCall(gouge_factors_plan(e));
    PetscCall(gouge_choice_make(e, !shell));
    return shell || !gouge_nonzeros_fit(e->choice.plan.nonzeros)
               ? 0
               : gouge_matrix_build(e, preconditioner);
}

PetscErrorCode gouge_linear_destroy(specimen_engine *e) {
    PetscCall(gouge_factors_destroy(e));
    PetscCall(gouge_multigrid_destroy(e));
    PetscCall(gouge_sliding_destroy(e));
    PetscCall(gouge_balance_destroy(e));
    PetscCall(KSPDestroy(&e->linear.solver));
    PetscCall(VecDestroy(&e->linear.unscale));
    PetscCall(VecDestroy(&e->linear.force));
    PetscCall(MatDestroy(&e->linear.tangent));
    return MatDestroy(&e->linear.matrix);
}
