/* Whether a mesh and its supports make a problem that has a solution. */
#include "mesh/mesh.h"

#include <math.h>
#include <stdlib.h>

/* A determinant below this share of a cell's greatest, or a pivot below this, counts as zero. */
#define NIL 1e-9

/* A corner may be flat, as that of a quadrilateral on a smooth curve, but a Gauss point may not. */
static bool is_sound(const gouge_mesh *mesh, int cell) {
    const gouge_form *form = gouge_mesh_form(mesh, cell);
    double inner = INFINITY, corner = INFINITY, most = 0;
    for (int a = 0; a < form->corners; a++) {
        const double own = gouge_mesh_point(mesh, cell, a).determinant / form->weight;
        inner = fmin(inner, own);
        most = fmax(most, own);
        corner = fmin(corner, gouge_mesh_map(mesh, cell, form->at[a]).determinant);
    }
    return inner > NIL * most && corner > -NIL * most && isfinite(most);
}

gouge_status gouge_mesh_check_cells(const gouge_mesh *mesh, gouge_error *error) {
    int first = -1, count = 0;
    for (int c = mesh->cell_count - 1; c >= 0; c--)
        if (!is_sound(mesh, c)) {
            first = c;
            count++;
        }
    if (!count)
        return GOUGE_OK;
    const double *x = mesh->x[mesh->cells[first].nodes[0]];
    return GOUGE_REFUSE(error,
                        "element %lld, with a corner at (%.4g, %.4g, %.4g) mm, is inverted or "
                        "flat; %d of the %d elements are",
                        (long long)mesh->cells[first].tag, x[0], x[1], x[2], count,
                        mesh->cell_count);
}

static int root_of(int *parents, int node) {
    while (parents[node] != node)
        node = parents[node] = parents[parents[node]];
    return node;
}

/* Adds the square of how much each rigid motion moves a held unknown. */
static void add_support(const gouge_mesh *mesh, int node, int freedom,
                        double (*gram)[GOUGE_FREEDOMS]) {
    double moves[GOUGE_FREEDOMS] = {0}, arm[3], size = 0;
    for (int k = 0; k < 3; k++)
        size = fmax(size, mesh->high[k] - mesh->low[k]);
    for (int k = 0; k < 3; k++)
        arm[k] = (mesh->x[node][k] - mesh->low[k]) / size;
    moves[freedom] = 1;
    if (freedom < 3)
        gouge_cross(arm, (double[]){moves[0], moves[1], moves[2]}, moves + 3);
    for (int i = 0; i < GOUGE_FREEDOMS; i++)
        for (int j = 0; j < GOUGE_FREEDOMS; j++)
            gram[i][j] += moves[i] * moves[j];
}

/* The first rigid motion that no support resists, or -1. */
static int free_motion(const gouge_mesh *mesh, const bool *held, int *parents, int piece) {
    double gram[GOUGE_FREEDOMS][GOUGE_FREEDOMS] = {{0}};
    for (int node = 0; node < mesh->node_count; node++)
        for (int f = 0; f < (node < mesh->vertex_count ? GOUGE_FREEDOMS : 3); f++)
            if (held[GOUGE_FREEDOMS * node + f] && root_of(parents, node) == piece)
                add_support(mesh, node, f, gram);
    for (int f = 0; f < GOUGE_FREEDOMS; f++) {
        if (mesh->dimension == 2 && f >= 2 && f < 5)
            continue;
        if (!(gram[f][f] > NIL))
            return f;
        for (int i = f + 1; i < GOUGE_FREEDOMS; i++)
            for (int j = f + 1; j < GOUGE_FREEDOMS; j++)
                gram[i][j] -= gram[i][f] * gram[f][j] / gram[f][f];
    }
    return -1;
}

gouge_status gouge_mesh_check_supports(const gouge_mesh *mesh, const bool *held,
                                       gouge_error *error) {
    int *parents = calloc((size_t)mesh->node_count, sizeof *parents), pieces = 0, motion = -1,
        loose = 0;
    if (!parents)
        return GOUGE_NO_MEMORY(error);
    for (int node = 0; node < mesh->node_count; node++)
        parents[node] = node;
    for (int c = 0; c < mesh->cell_count; c++)
        for (int a = 1; a < gouge_mesh_form(mesh, c)->nodes; a++)
            parents[root_of(parents, mesh->cells[c].nodes[a])] =
                root_of(parents, mesh->cells[c].nodes[0]);
    for (int node = 0; node < mesh->node_count; node++) {
        pieces += parents[node] == node;
        if (parents[node] == node && motion < 0)
            motion = free_motion(mesh, held, parents, loose = node);
    }
    free(parents);
    if (motion < 0)
        return GOUGE_OK;
    char what[160] = "the specimen";
    if (pieces > 1)
        gouge_format(what, sizeof what,
                     "the mesh is in %d separate pieces, and the one at (%.4g, %.4g, %.4g) mm",
                     pieces, mesh->x[loose][0], mesh->x[loose][1], mesh->x[loose][2]);
    return GOUGE_REFUSE(error,
                        "there are too few supports: %s is free to %s axis %d; hold more "
                        "displacements in specimen.boundaries",
                        what, motion < 3 ? "slide along" : "turn about", motion % 3 + 1);
}
