/* Steady flow through the specimen, with linear elements. It has a tenth of the unknowns of the
 * solid and is solved once, so the first rank does it alone. */
#include "specimen/system.h"

/* With no `permeability` it is one. */
static void cell_matrix(const gouge_mesh *mesh, int cell, const double *permeability,
                        PetscScalar *matrix) {
    const gouge_form *form = gouge_mesh_form(mesh, cell);
    const int n = form->corners;
    memset(matrix, 0, (size_t)n * n * sizeof *matrix);
    for (int q = 0; q < n; q++) {
        const gouge_mapping m = gouge_mesh_point(mesh, cell, q);
        const double weight =
            m.determinant *
            (permeability ? permeability[(size_t)cell * gouge_mesh_stride(mesh) + q] : 1);
        double z[3], gradients[GOUGE_MOST_CORNERS][3] = {{0}};
        gouge_basis basis;
        gouge_form_toward(form, q, form->reach, z);
        gouge_form_linear(form, z, &basis);
        for (int a = 0; a < n; a++)
            for (int i = 0; i < 9; i++)
                gradients[a][i % 3] += basis.slope[a][i / 3] * m.inverse[i / 3][i % 3];
        for (int i = 0; i < n * n; i++)
            matrix[i] += weight * gouge_dot(gradients[i / n], gradients[i % n]);
    }
}

static PetscErrorCode assemble(const gouge_mesh *mesh, const double *permeability, Mat *matrix) {
    PetscInt *widths;
    PetscCall(PetscCalloc1(mesh->vertex_count, &widths));
    for (int c = 0; c < mesh->cell_count; c++)
        for (int a = 0, n = gouge_mesh_form(mesh, c)->corners; a < n; a++)
            widths[mesh->cells[c].nodes[a]] =
                PetscMin(widths[mesh->cells[c].nodes[a]] + n, mesh->vertex_count);
    PetscCall(MatCreateSeqAIJ(PETSC_COMM_SELF, mesh->vertex_count, mesh->vertex_count, 0, widths,
                              matrix));
    PetscCall(PetscFree(widths));
    for (int c = 0; c < mesh->cell_count; c++) {
        const int n = gouge_mesh_form(mesh, c)->corners;
        PetscInt rows[GOUGE_MOST_CORNERS];
        PetscScalar values[GOUGE_MOST_CORNERS * GOUGE_MOST_CORNERS];
        for (int a = 0; a < n; a++)
            rows[a] = mesh->cells[c].nodes[a];
        cell_matrix(mesh, c, permeability, values);
        PetscCall(MatSetValues(*matrix, n, rows, n, rows, values, ADD_VALUES));
    }
    PetscCall(MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY);
}

static PetscErrorCode solve(Mat matrix, Vec rhs, Vec head, bool *solved) {
    KSP solver;
    KSPConvergedReason reason;
    PetscCall(gouge_direct_solver(PETSC_COMM_SELF, "darcy_", &solver));
    PetscCall(KSPSetOperators(solver, matrix, matrix));
    PetscCall(KSPSolve(solver, rhs, head));
    PetscCall(KSPGetConvergedReason(solver, &reason));
    *solved = reason > 0;
    return KSPDestroy(&solver);
}

/* The flow for a unit drop of head is h.Kh. NaN if there is no solution. */
static PetscErrorCode conductance(const gouge_mesh *mesh, const double *permeability,
                                  const double *heads, double *flow) {
    Mat whole, held;
    Vec head, rhs;
    PetscInt *rows, count = 0;
    bool solved = false;
    PetscCall(assemble(mesh, permeability, &whole));
    PetscCall(MatDuplicate(whole, MAT_COPY_VALUES, &held));
    PetscCall(MatCreateVecs(whole, &head, &rhs));
    PetscCall(PetscMalloc1(mesh->vertex_count, &rows));
    for (int v = 0; v < mesh->vertex_count; v++)
        if (!isnan(heads[v]))
            PetscCall(VecSetValue(head, rows[count++] = v, heads[v], INSERT_VALUES));
    PetscCall(MatZeroRowsColumns(held, count, rows, 1, head, rhs));
    PetscCall(PetscFree(rows));
    PetscCall(solve(held, rhs, head, &solved));
    PetscCall(MatMult(whole, head, rhs));
    PetscCall(VecDot(head, rhs, flow));
    *flow = solved ? *flow : NAN;
    PetscCall(VecDestroy(&head));
    PetscCall(VecDestroy(&rhs));
    PetscCall(MatDestroy(&held));
    return MatDestroy(&whole);
}

gouge_status gouge_engine_flow(const gouge_mesh *mesh, const double *permeability,
                               const double *heads, double *ratio, gouge_error *error) {
    double now = NAN, before = NAN;
    GOUGE_TRY(gouge_petsc_status(conductance(mesh, permeability, heads, &now), error));
    GOUGE_TRY(gouge_petsc_status(conductance(mesh, NULL, heads, &before), error));
    *ratio = now / before;
    return GOUGE_OK;
}
