/* Steady flow through the specimen, with linear elements. It has a tenth of the unknowns of the
 * solid and is seldom solved, so the first rank does it alone. */
#include "specimen/system.h"

enum { FEW_VERTICES = 30000 }; /* up to which PETSc's own Cholesky factors are the faster */

struct specimen_darcy {
    const gouge_mesh *mesh;
    double *heads;
    PetscInt *rows; /* of each vertex, or -1 if its head is given */
    double (
        *gradients)[3]; /* at each point, of each corner's function, times the root of the weight */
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
        const gouge_mapping m = gouge_mesh_point(d->mesh, cell, q);
        double z[3], (*gradients)[3] = gradients_at(d, cell, q);
        gouge_basis basis;
        gouge_form_toward(form, q, form->reach, z);
        gouge_form_linear(form, z, &basis);
        gouge_form_gradients(&basis, form->corners, &m, gradients);
        for (int i = 0; i < 3 * form->corners; i++)
            gradients[i / 3][i % 3] *= sqrt(m.determinant);
    }
}

static PetscErrorCode make_solver(specimen_darcy *d, PetscInt count) {
    PC preconditioner;
    if (count > FEW_VERTICES)
        return gouge_direct_solver(PETSC_COMM_SELF, "darcy_", &d->solver);
    PetscCall(KSPCreate(PETSC_COMM_SELF, &d->solver));
    PetscCall(KSPSetOptionsPrefix(d->solver, "darcy_"));
    PetscCall(KSPSetType(d->solver, KSPPREONLY));
    PetscCall(KSPGetPC(d->solver, &preconditioner));
    PetscCall(PCSetType(preconditioner, PCCHOLESKY));
    /* The default is an absolute limit, far above the permeability of a tight rock. */
    PetscCall(PCFactorSetZeroPivot(preconditioner, 0));
    PetscCall(PCFactorSetMatOrderingType(preconditioner, MATORDERINGND));
    return KSPSetFromOptions(d->solver);
}

static PetscErrorCode build(specimen_darcy *d, const double *heads) {
    const gouge_mesh *mesh = d->mesh;
    const size_t stride = (size_t)gouge_mesh_stride(mesh);
    PetscInt *widths, count = 0;
    PetscCall(PetscMalloc3(mesh->vertex_count, &d->heads, mesh->vertex_count, &d->rows,
                           mesh->cell_count * stride * stride, &d->gradients));
    PetscCall(PetscArraycpy(d->heads, heads, mesh->vertex_count));
    for (int v = 0; v < mesh->vertex_count; v++)
        d->rows[v] = isnan(heads[v]) ? count++ : -1;
    PetscCall(PetscCalloc1(count + 1, &widths));
    for (int c = 0; c < mesh->cell_count; c++) {
        find_gradients(d, c);
        for (int a = 0, n = gouge_mesh_form(mesh, c)->corners; a < n; a++) {
            const PetscInt row = d->rows[mesh->cells[c].nodes[a]];
            if (row >= 0)
                widths[row] = PetscMin(widths[row] + n, count);
        }
    }
    PetscCall(MatCreateSeqAIJ(PETSC_COMM_SELF, count, count, 0, widths, &d->matrix));
    PetscCall(PetscFree(widths));
    PetscCall(MatSetOption(d->matrix, MAT_SPD, PETSC_TRUE));
    PetscCall(MatCreateVecs(d->matrix, &d->head, &d->rhs));
    return count ? make_solver(d, count) : 0;
}

static double permeability_at(const specimen_darcy *d, const double *permeability, int cell,
                              int q) {
    return permeability ? permeability[(size_t)cell * gouge_mesh_stride(d->mesh) + q] : 1;
}

static PetscErrorCode add_cell(const specimen_darcy *d, int cell, const double *permeability,
                               PetscScalar *rhs) {
    const int n = gouge_mesh_form(d->mesh, cell)->corners, *nodes = d->mesh->cells[cell].nodes;
    PetscInt rows[GOUGE_MOST_CORNERS];
    PetscScalar values[GOUGE_MOST_CORNERS * GOUGE_MOST_CORNERS];
    for (int a = 0; a < n; a++) {
        rows[a] = d->rows[nodes[a]];
        for (int b = 0; b <= a; b++) {
            double sum = 0;
            for (int q = 0; q < n; q++)
                sum += permeability_at(d, permeability, cell, q) *
                       gouge_dot(gradients_at(d, cell, q)[a], gradients_at(d, cell, q)[b]);
            values[a * n + b] = values[b * n + a] = sum;
        }
    }
    for (int a = 0; a < n; a++)
        for (int b = 0; b < n && rows[a] >= 0; b++)
            rhs[rows[a]] -= rows[b] < 0 ? values[a * n + b] * d->heads[nodes[b]] : 0;
    return MatSetValues(d->matrix, n, rows, n, rows, values, ADD_VALUES);
}

static PetscErrorCode find_heads(specimen_darcy *d, const double *permeability, bool *solved) {
    KSPConvergedReason reason;
    PetscScalar *rhs;
    const PetscScalar *head;
    PetscCall(MatZeroEntries(d->matrix));
    PetscCall(VecZeroEntries(d->rhs));
    PetscCall(VecGetArray(d->rhs, &rhs));
    for (int c = 0; c < d->mesh->cell_count; c++)
        PetscCall(add_cell(d, c, permeability, rhs));
    PetscCall(VecRestoreArray(d->rhs, &rhs));
    PetscCall(MatAssemblyBegin(d->matrix, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(d->matrix, MAT_FINAL_ASSEMBLY));
    PetscCall(KSPSetOperators(d->solver, d->matrix, d->matrix));
    PetscCall(KSPSolve(d->solver, d->rhs, d->head));
    PetscCall(KSPGetConvergedReason(d->solver, &reason));
    *solved = reason > 0;
    PetscCall(VecGetArrayRead(d->head, &head));
    for (int v = 0; v < d->mesh->vertex_count; v++)
        d->heads[v] = d->rows[v] < 0 ? d->heads[v] : head[d->rows[v]];
    return VecRestoreArrayRead(d->head, &head);
}

gouge_status gouge_darcy_create(const gouge_mesh *mesh, const double *heads, specimen_darcy **darcy,
                                gouge_error *error) {
    *darcy = calloc(1, sizeof **darcy);
    if (!*darcy)
        return GOUGE_NO_MEMORY(error);
    (*darcy)->mesh = mesh;
    return gouge_petsc_status(build(*darcy, heads), error);
}

/* The flow for a unit drop of head h is the integral of k |grad h|^2. */
gouge_status gouge_darcy_flow(specimen_darcy *d, const double *permeability, double *flow,
                              gouge_error *error) {
    bool solved = true;
    if (d->solver)
        GOUGE_TRY(gouge_petsc_status(find_heads(d, permeability, &solved), error));
    *flow = solved ? 0 : NAN;
    for (int c = 0; c < d->mesh->cell_count; c++)
        for (int q = 0, n = gouge_mesh_form(d->mesh, c)->corners; q < n; q++) {
            double slope[3] = {0};
            for (int a = 0; a < n; a++)
                for (int k = 0; k < 3; k++)
                    slope[k] += gradients_at(d, c, q)[a][k] * d->heads[d->mesh->cells[c].nodes[a]];
            *flow += permeability_at(d, permeability, c, q) * gouge_dot(slope, slope);
        }
    return GOUGE_OK;
}

void gouge_darcy_destroy(specimen_darcy *d) {
    if (!d)
        return;
    KSPDestroy(&d->solver);
    VecDestroy(&d->rhs);
    VecDestroy(&d->head);
    MatDestroy(&d->matrix);
    PetscFree3(d->heads, d->rows, d->gradients);
    free(d);
}
