/* The fronts of all ranks as a preconditioner for PETSc. Each rank eliminates its own unknowns, and
 * MUMPS solves for those on the interface between ranks, by their Schur complement. */
#include "specimen/system.h"

static const specimen_front *last_front(const specimen_engine *e) {
    return &e->fronts.fronts[e->fronts.count - 1];
}

/* Gives each unknown the sum of a number over the ranks that have it, in `sum` and in local_in. */
static PetscErrorCode sum_over_ranks(const specimen_engine *e, double number, Vec sum) {
    lanes_fill(e->local_out, e->local_count, number);
    PetscCall(gouge_layout_sum(e, sum));
    return gouge_layout_spread(e, sum);
}

PetscErrorCode gouge_factors_plan(specimen_engine *e) {
    front_role *roles;
    PetscCall(VecDuplicate(e->scale, &e->factors.shares));
    PetscCall(sum_over_ranks(e, 1, e->factors.shares));
    PetscCall(PetscMalloc1(e->local_count, &roles));
    for (int i = 0; i < e->local_count; i++)
        roles[i] = e->rows[i] < 0 ? FRONT_HELD : (e->local_in[i] > 1 ? FRONT_SHARED : FRONT_OWN);
    const bool planned = gouge_fronts_plan(&e->fronts, &e->cells, roles, e->local_count);
    PetscCall(PetscFree(roles));
    PetscCheck(planned, PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
    return 0;
}

/* Leaves in e->masked the row of each unknown on the interface, in the system for those. */
static PetscErrorCode make_schur_matrix(specimen_engine *e, PetscInt shared) {
    PetscScalar *numbers;
    const PetscScalar *widths, *moves;
    PetscInt count, own = 0, first = 0, total, *inner, *outer;
    PetscCall(sum_over_ranks(e, shared, e->product));
    PetscCall(VecCopy(e->factors.shares, e->masked));
    PetscCall(VecGetLocalSize(e->masked, &count));
    PetscCall(VecGetArray(e->masked, &numbers));
    PetscCall(VecGetArrayRead(e->product, &widths));
    PetscCall(VecGetArrayRead(e->moves, &moves));
    for (PetscInt i = 0; i < count; i++)
        own += numbers[i] * moves[i] > 1;
    PetscCallMPI(MPI_Scan(&own, &first, 1, MPIU_INT, MPI_SUM, PETSC_COMM_WORLD));
    PetscCallMPI(MPI_Allreduce(&own, &total, 1, MPIU_INT, MPI_SUM, PETSC_COMM_WORLD));
    PetscCall(PetscMalloc2(own, &inner, own, &outer));
    for (PetscInt i = 0, row = 0; i < count; i++) {
        if (!(numbers[i] * moves[i] > 1))
            continue;
        inner[row] = PetscMin((PetscInt)widths[i], own);
        outer[row] = PetscMin((PetscInt)widths[i], total - own);
        numbers[i] = first - own + row++;
    }
    PetscCall(VecRestoreArrayRead(e->moves, &moves));
    PetscCall(VecRestoreArrayRead(e->product, &widths));
    PetscCall(VecRestoreArray(e->masked, &numbers));
    if (total)
        PetscCall(MatCreateAIJ(PETSC_COMM_WORLD, own, own, total, total, 0, inner, 0, outer,
                               &e->factors.schur));
    return PetscFree2(inner, outer);
}

/* LU, by MUMPS if PETSc has it, unless options say otherwise. */
static PetscErrorCode make_solver(KSP *solver) {
    PC preconditioner;
    PetscCall(KSPCreate(PETSC_COMM_WORLD, solver));
    PetscCall(KSPSetOptionsPrefix(*solver, "seam_"));
    PetscCall(KSPSetType(*solver, KSPPREONLY));
    PetscCall(KSPGetPC(*solver, &preconditioner));
    PetscCall(PCSetType(preconditioner, PCLU));
    if (PetscDefined(HAVE_MUMPS))
        PetscCall(PCFactorSetMatSolverType(preconditioner, MATSOLVERMUMPS));
    return KSPSetFromOptions(*solver);
}

static PetscErrorCode make_interface(specimen_engine *e) {
    specimen_factors *f = &e->factors;
    const specimen_front *last = last_front(e);
    const PetscInt shared = last->size - last->pivots;
    IS rows;
    PetscCall(make_schur_matrix(e, shared));
    if (!f->schur)
        return 0;
    PetscCall(gouge_layout_spread(e, e->masked));
    PetscCall(PetscMalloc1(shared, &f->rows));
    for (PetscInt i = 0; i < shared; i++)
        f->rows[i] = (PetscInt)e->local_in[last->unknowns[last->pivots + i]];
    PetscCall(MatCreateVecs(f->schur, &f->change, &f->force));
    PetscCall(VecCreateSeq(PETSC_COMM_SELF, shared, &f->own));
    PetscCall(ISCreateGeneral(PETSC_COMM_SELF, shared, f->rows, PETSC_COPY_VALUES, &rows));
    PetscCall(VecScatterCreate(f->force, rows, f->own, NULL, &f->scatter));
    PetscCall(ISDestroy(&rows));
    return make_solver(&f->solver);
}

static PetscErrorCode factorise_interface(specimen_engine *e) {
    const specimen_factors *f = &e->factors;
    const specimen_front *last = last_front(e);
    const PetscInt shared = last->size - last->pivots;
    PetscInt *rows, *order;
    PetscScalar *values;
    PetscCall(PetscMalloc3(shared, &rows, shared, &order, shared, &values));
    for (PetscInt i = 0; i < shared; i++)
        rows[i] = f->rows[order[i] = i];
    PetscCall(PetscSortIntWithArray(shared, rows, order));
    PetscCall(MatZeroEntries(f->schur));
    for (PetscInt i = 0; i < shared; i++) {
        for (PetscInt j = 0; j < shared; j++)
            values[j] = last->update[(size_t)order[j] * shared + order[i]];
        PetscCall(MatSetValues(f->schur, 1, rows + i, shared, rows, values, ADD_VALUES));
    }
    PetscCall(PetscFree3(rows, order, values));
    PetscCall(MatAssemblyBegin(f->schur, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(f->schur, MAT_FINAL_ASSEMBLY));
    PetscCall(KSPSetOperators(f->solver, f->schur, f->schur));
    return KSPSetUp(f->solver);
}

PetscErrorCode gouge_factors_update(specimen_engine *e) {
    if (!e->fronts.factors)
        PetscCall(make_interface(e));
    PetscCheck(gouge_fronts_factorise(&e->fronts, &e->cells), PETSC_COMM_SELF, PETSC_ERR_MEM,
               "out of memory");
    PetscCallMPI(
        MPI_Allreduce(MPI_IN_PLACE, &e->fronts.singular, 1, MPI_C_BOOL, MPI_LOR, PETSC_COMM_WORLD));
    return e->factors.schur && !e->fronts.singular ? factorise_interface(e) : 0;
}

/* Copies the shared unknowns from the fronts' values to this rank's vector of them, or back. */
static PetscErrorCode copy_shared(const specimen_engine *e, bool back) {
    const specimen_front *last = last_front(e);
    PetscScalar *own;
    PetscCall(VecGetArray(e->factors.own, &own));
    for (int i = last->pivots; i < last->size; i++) {
        if (back)
            e->fronts.values[last->unknowns[i]] = (float)own[i - last->pivots];
        else
            own[i - last->pivots] = e->fronts.values[last->unknowns[i]];
    }
    return VecRestoreArray(e->factors.own, &own);
}

static PetscErrorCode solve_interface(const specimen_engine *e) {
    const specimen_factors *f = &e->factors;
    PetscCall(copy_shared(e, false));
    PetscCall(VecZeroEntries(f->force));
    PetscCall(VecScatterBegin(f->scatter, f->own, f->force, ADD_VALUES, SCATTER_REVERSE));
    PetscCall(VecScatterEnd(f->scatter, f->own, f->force, ADD_VALUES, SCATTER_REVERSE));
    PetscCall(KSPSolve(f->solver, f->force, f->change));
    PetscCall(VecScatterBegin(f->scatter, f->change, f->own, INSERT_VALUES, SCATTER_FORWARD));
    PetscCall(VecScatterEnd(f->scatter, f->change, f->own, INSERT_VALUES, SCATTER_FORWARD));
    return copy_shared(e, true);
}

/* Each force is shared among its ranks. */
PetscErrorCode gouge_factors_apply(const specimen_engine *e, Vec force, Vec change) {
    PetscScalar *own;
    if (gouge_engine_ranks() > 1)
        PetscCall(VecPointwiseDivide(force, force, e->factors.shares));
    PetscCall(gouge_layout_spread(e, force));
    for (int i = 0; i < e->local_count; i++)
        e->fronts.values[i] = (float)e->local_in[i];
    gouge_fronts_solve(&e->fronts, e->problem->settings.isa, false);
    if (e->factors.schur)
        PetscCall(solve_interface(e));
    gouge_fronts_solve(&e->fronts, e->problem->settings.isa, true);
    PetscCall(VecGetArrayWrite(change, &own));
    for (int i = 0; i < e->own_count; i++)
        own[i] = e->fronts.values[i];
    return VecRestoreArrayWrite(change, &own);
}

PetscErrorCode gouge_factors_destroy(specimen_engine *e) {
    specimen_factors *f = &e->factors;
    Vec *const vectors[] = {&f->shares, &f->force, &f->change, &f->own};
    gouge_fronts_free(&e->fronts);
    for (int i = 0; i < GOUGE_COUNT(vectors); i++)
        PetscCall(VecDestroy(vectors[i]));
    PetscCall(VecScatterDestroy(&f->scatter));
    PetscCall(KSPDestroy(&f->solver));
    PetscCall(PetscFree(f->rows));
    return MatDestroy(&f->schur);
}
