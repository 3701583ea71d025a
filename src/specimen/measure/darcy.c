/* Steady flow through the specimen, with linear elements that are integrated at their corners. Each
 * half of an edge has the permeability of the Gauss point beside it, and the halves act in series.
 * On rectangles these are finite volumes. */
#include "specimen/system.h"

/* Up to so many vertices on one rank, by dimension, Cholesky factors are faster than multigrid. */
static const int few_vertices[] = {[2] = 30000, [3] = 3000};
/* The error of the flow goes as the square of that of the heads. */
#define TOLERANCE 1e-8
enum { MOST_ITERATIONS = 1000 };
/* Just short of a corner, since that may be flat. */
#define REACH 0.9999
/* A vertex has one head for all the cells about it, so open corners that touch would let the flow
 * through a slanting band. An edge that conducts better than the harmonic mean of its cell is
 * therefore brought this share of the way to it, in the logarithm. Layers along the edges do not
 * leak, so the share is at most the slope of the layers in the cell. */
#define THROTTLE 0.25

struct specimen_darcy {
    const specimen_engine *e;
    const gouge_mesh *mesh;
    double *heads, *rows;   /* of each vertex; the row is -1 if its head is given */
    double (*gradients)[3]; /* at each corner, of each corner's function, times the root of the
                               weight */
    Mat matrix;
    Vec rhs, head;
    KSP solver;
};

static double (*gradients_at(const specimen_darcy *d, int cell, int q))[3] {
    const size_t stride = (size_t)gouge_mesh_stride(d->mesh);
    return d->gradients + (cell * stride + q) * stride;
}

static void find_gradients(const specimen_darcy *d, int cell) {
    const gouge_form *form = gouge_mesh_form(d->mesh, cell);
    for (int q = 0; q < form->corners; q++) {
        double z[3], (*gradients)[3] = gradients_at(d, cell, q);
        gouge_basis basis;
        gouge_form_toward(form, q, REACH, z);
        gouge_form_linear(form, z, &basis);
        const gouge_mapping m = gouge_mesh_map(d->mesh, cell, z);
        const double weight = fabs(m.determinant) * form->weight *
                              gouge_mesh_girth(d->mesh, gouge_mesh_point(d->mesh, cell, q).x);
        gouge_form_gradients(&basis, form->corners, &m, gradients);
        for (int i = 0; i < 3 * form->corners; i++)
            gradients[i / 3][i % 3] *= sqrt(weight);
    }
}

/* The second greatest change of the logarithm along the edges from a corner, over the greatest. */
static double slope_of_layers(const gouge_form *form, const double *permeability) {
    double first[GOUGE_MOST_CORNERS] = {0}, greatest = 0, second = 0;
    for (int e = 0; e < form->nodes - form->corners; e++) {
        const int *ends = form->edge[e];
        const double change = fabs(log(permeability[ends[0]] / permeability[ends[1]]));
        for (int i = 0; i < 2; i++) {
            second = fmax(second, fmin(first[ends[i]], change));
            first[ends[i]] = fmax(first[ends[i]], change);
        }
        greatest = fmax(greatest, change);
    }
    return greatest > 0 ? second / greatest : 0;
}

/* The gradients at each corner, times the root of the permeability of the edges from it. Returns
 * the number of corners. */
static int conduct(const specimen_darcy *d, int cell, const double *permeability,
                   double (*scaled)[GOUGE_MOST_CORNERS][3]) {
    const gouge_form *form = gouge_mesh_form(d->mesh, cell);
    const int n = form->corners;
    const double share = fmin(THROTTLE, slope_of_layers(form, permeability));
    double resistance = 0;
    for (int a = 0; a < n; a++)
        resistance += 1 / (n * permeability[a]);
    for (int q = 0; q < n; q++) {
        memset(scaled[q][q], 0, sizeof scaled[q][q]);
        for (int a = 0; a < q; a++) {
            const double edge = 2 / (1 / permeability[a] + 1 / permeability[q]),
                         root = sqrt(edge * resistance > 1 + 1e-9
                                         ? edge * pow(edge * resistance, -share)
                                         : edge);
            for (int k = 0; k < 3; k++) {
                scaled[q][a][k] = root * gradients_at(d, cell, q)[a][k];
                scaled[a][q][k] = root * gradients_at(d, cell, a)[q][k];
                scaled[q][q][k] -= scaled[q][a][k];
                scaled[a][a][k] -= scaled[a][q][k];
            }
        }
    }
    return n;
}

static int list_rows(const void *darcy, int cell, PetscInt *rows) {
    const specimen_darcy *d = darcy;
    for (int a = 0; a < gouge_mesh_form(d->mesh, cell)->corners; a++)
        rows[a] = (PetscInt)d->rows[d->mesh->cells[cell].nodes[a]];
    return gouge_mesh_form(d->mesh, cell)->corners;
}

static PetscErrorCode make_solver(specimen_darcy *d, PetscInt count) {
    PC preconditioner;
    PetscCall(KSPCreate(PETSC_COMM_WORLD, &d->solver));
    PetscCall(KSPSetOptionsPrefix(d->solver, "darcy_"));
    PetscCall(KSPGetPC(d->solver, &preconditioner));
    if (gouge_engine_ranks() == 1 && count <= few_vertices[d->mesh->dimension]) {
        PetscCall(KSPSetType(d->solver, KSPPREONLY));
        PetscCall(PCSetType(preconditioner, PCCHOLESKY));
        PetscCall(PCFactorSetMatOrderingType(preconditioner, MATORDERINGND));
    } else {
        PetscCall(KSPSetType(d->solver, KSPCG));
        PetscCall(KSPSetInitialGuessNonzero(d->solver, PETSC_TRUE));
        PetscCall(KSPSetTolerances(d->solver, TOLERANCE, 0, PETSC_DEFAULT, MOST_ITERATIONS));
        PetscCall(gouge_multigrid_aggregate(preconditioner));
    }
    return KSPSetFromOptions(d->solver);
}

PetscErrorCode gouge_darcy_create(const specimen_engine *e, const double *heads,
                                  specimen_darcy **darcy) {
    const gouge_mesh *mesh = &e->problem->mesh;
    const size_t stride = (size_t)gouge_mesh_stride(mesh);
    PetscInt own, count;
    PetscCall(PetscNew(darcy));
    specimen_darcy *d = *darcy;
    *d = (specimen_darcy){e, .mesh = mesh};
    PetscCall(PetscMalloc3(mesh->vertex_count, &d->heads, mesh->vertex_count, &d->rows,
                           mesh->cell_count * stride * stride, &d->gradients));
    for (int v = 0; v < mesh->vertex_count; v++) {
        d->heads[v] = heads[v];
        d->rows[v] = isnan(heads[v]) ? 1 : 0;
    }
    for (int c = 0; c < mesh->cell_count; c++)
        find_gradients(d, c);
    PetscCall(gouge_ranks_number(e, d->rows, mesh->vertex_count, &own));
    PetscCallMPI(MPI_Allreduce(&own, &count, 1, MPIU_INT, MPI_SUM, PETSC_COMM_WORLD));
    if (!count)
        return 0;
    PetscCall(gouge_matrix_create(e, own, 1, list_rows, d, &d->matrix));
    PetscCall(MatSetOption(d->matrix, MAT_SPD, PETSC_TRUE));
    PetscCall(MatSetOption(d->matrix, MAT_SPD_ETERNAL, PETSC_TRUE));
    PetscCall(MatCreateVecs(d->matrix, &d->head, &d->rhs));
    PetscCall(VecSetOption(d->rhs, VEC_IGNORE_NEGATIVE_INDICES, PETSC_TRUE));
    return make_solver(d, count);
}

static PetscErrorCode add_cell(const specimen_darcy *d, int cell, const double *permeability,
                               double unit) {
    PetscInt rows[GOUGE_MOST_CORNERS] = {0};
    PetscScalar values[GOUGE_MOST_CORNERS * GOUGE_MOST_CORNERS], rhs[GOUGE_MOST_CORNERS] = {0};
    double scaled[GOUGE_MOST_CORNERS][GOUGE_MOST_CORNERS][3];
    const int n = conduct(d, cell, permeability, scaled), *nodes = d->mesh->cells[cell].nodes;
    list_rows(d, cell, rows);
    for (int a = 0; a < n; a++)
        for (int b = 0; b <= a; b++) {
            double sum = 0;
            for (int q = 0; q < n; q++)
                sum += gouge_dot(scaled[q][a], scaled[q][b]);
            values[a * n + b] = values[b * n + a] = sum / unit;
        }
    for (int a = 0; a < n; a++)
        for (int b = 0; b < n; b++)
            rhs[a] -= rows[b] < 0 ? values[a * n + b] * d->heads[nodes[b]] : 0;
    PetscCall(VecSetValues(d->rhs, n, rows, rhs, ADD_VALUES));
    return MatSetValues(d->matrix, n, rows, n, rows, values, ADD_VALUES);
}

static PetscErrorCode assemble(const specimen_darcy *d, const double *permeability) {
    /* PETSc takes a pivot for zero by an absolute limit, far above the permeability of a tight
     * rock. */
    double least = INFINITY;
    const size_t stride = (size_t)gouge_mesh_stride(d->mesh);
    for (int c = 0; c < d->mesh->cell_count; c++)
        least = fmin(least, permeability[c * stride]);
    gouge_ranks_combine(MPI_MIN, &least, 1);
    PetscCall(MatZeroEntries(d->matrix));
    PetscCall(VecZeroEntries(d->rhs));
    for (int c = 0; c < d->mesh->cell_count; c++)
        PetscCall(add_cell(d, c, permeability + c * stride, least > 0 ? least : 1));
    PetscCall(VecAssemblyBegin(d->rhs));
    PetscCall(VecAssemblyEnd(d->rhs));
    PetscCall(MatAssemblyBegin(d->matrix, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(d->matrix, MAT_FINAL_ASSEMBLY);
}

static PetscErrorCode find_heads(specimen_darcy *d, const double *permeability, bool *solved) {
    KSPConvergedReason reason;
    const PetscScalar *head;
    PetscCall(assemble(d, permeability));
    PetscCall(KSPSetOperators(d->solver, d->matrix, d->matrix));
    PetscCall(KSPSolve(d->solver, d->rhs, d->head));
    PetscCall(KSPGetConvergedReason(d->solver, &reason));
    *solved = reason > 0;
    if (!*solved)
        PetscCall(VecZeroEntries(d->head));
    PetscCall(VecGetArrayRead(d->head, &head));
    for (int v = 0, next = 0; v < d->mesh->vertex_count; v++)
        if (d->rows[v] >= 0)
            d->heads[v] = specimen_owns(d->e, v) ? head[next++] : -INFINITY;
    PetscCall(VecRestoreArrayRead(d->head, &head));
    return gouge_ranks_join(d->e, MPI_MAX, d->heads, d->mesh->vertex_count);
}

/* The flow for a unit drop of head h is the integral of k |grad h|^2. */
PetscErrorCode gouge_darcy_flow(specimen_darcy *d, const double *permeability, double *flow) {
    bool solved = true;
    if (d->solver)
        PetscCall(find_heads(d, permeability, &solved));
    *flow = solved ? 0 : NAN;
    for (int c = 0; c < d->mesh->cell_count; c++) {
        double scaled[GOUGE_MOST_CORNERS][GOUGE_MOST_CORNERS][3];
        const int n = conduct(d, c, permeability + (size_t)c * gouge_mesh_stride(d->mesh), scaled);
        for (int q = 0; q < n; q++) {
            double slope[3] = {0};
            for (int a = 0; a < n; a++)
                for (int k = 0; k < 3; k++)
                    slope[k] += scaled[q][a][k] * d->heads[d->mesh->cells[c].nodes[a]];
            *flow += gouge_dot(slope, slope);
        }
    }
    gouge_ranks_combine(MPI_SUM, flow, 1);
    return 0;
}

PetscErrorCode gouge_darcy_destroy(specimen_darcy **darcy) {
    specimen_darcy *d = *darcy;
    if (!d)
        return 0;
    PetscCall(KSPDestroy(&d->solver));
    PetscCall(VecDestroy(&d->rhs));
    PetscCall(VecDestroy(&d->head));
    PetscCall(MatDestroy(&d->matrix));
    PetscCall(PetscFree3(d->heads, d->rows, d->gradients));
    return PetscFree(*darcy);
}
