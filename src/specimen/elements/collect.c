/* Arrays over the whole mesh, which pass through the first rank one at a time on their way to or
 * from a file. On the other ranks `whole` is NULL. */
#include "specimen/system.h"

PetscErrorCode gouge_collect_nodes(const specimen_engine *e, specimen_nodal which, bool put,
                                   double *whole) {
    PetscScalar *own;
    PetscCall(VecGetArray(e->nodal[which], &own));
    PetscCall(gouge_ranks_move((specimen_items){e->own_count, 1, e->freedoms, own}, put, whole));
    return VecRestoreArray(e->nodal[which], &own);
}

PetscErrorCode gouge_collect_points(const specimen_engine *e, int row, bool put, double *whole) {
    const gouge_mesh *mesh = &e->problem->mesh;
    PetscCall(PetscArrayzero(e->points, gouge_problem_points(e->problem)));
    if (!put)
        gouge_cells_move(&e->cells, row, false, e->points);
    PetscCall(gouge_ranks_move(
        (specimen_items){mesh->cell_count, gouge_mesh_stride(mesh), e->part.cells, e->points}, put,
        whole));
    if (put)
        gouge_cells_move(&e->cells, row, true, e->points);
    return 0;
}

PetscErrorCode gouge_collect_fields(const specimen_engine *e, double *whole) {
    const int count = e->problem->mesh.vertex_count;
    for (size_t f = 0; f < (size_t)gouge_field_count(e->problem); f++)
        PetscCall(gouge_ranks_move((specimen_items){count, 1, e->part.nodes, e->fields + f * count},
                                   false, whole ? whole + f * e->part.whole_vertices : NULL));
    return 0;
}

PetscErrorCode gouge_collect_mesh(const specimen_engine *e, const specimen_outline *whole) {
    const gouge_mesh *mesh = &e->problem->mesh;
    const int stride = gouge_mesh_stride(mesh);
    for (int c = 0; c < mesh->cell_count; c++)
        for (int a = 0; a < stride; a++)
            e->points[(size_t)c * stride + a] = a < gouge_mesh_form(mesh, c)->corners
                                                    ? (double)e->part.nodes[mesh->cells[c].nodes[a]]
                                                    : NAN;
    PetscCall(gouge_ranks_move((specimen_items){mesh->cell_count, stride, e->part.cells, e->points},
                               false, whole ? whole->corners : NULL));
    return gouge_ranks_move((specimen_items){mesh->vertex_count, 3, e->part.nodes, *mesh->x}, false,
                            whole ? *whole->x : NULL);
}

void gouge_collect_place(const specimen_engine *e, int point, double *x) {
    const gouge_mesh *mesh = &e->problem->mesh;
    lanes_fill(x, 3, 0);
    for (int c = 0; c < mesh->cell_count; c++)
        if (e->part.cells[c] == point / gouge_mesh_stride(mesh))
            memcpy(x, gouge_mesh_point(mesh, c, point % gouge_mesh_stride(mesh)).x, 3 * sizeof *x);
    gouge_ranks_combine(MPI_SUM, x, 3);
}
