/* Whether a mesh and its supports make a problem that has a solution. */
#include "mesh/mesh.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A determinant below this share of a cell's greatest, or a pivot below this, counts as zero. */
#define NIL 1e-9
#define SAME_PLACE 1e-8 /* of the size of the mesh */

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
        if (!is_sound(mesh, c) || c + 1 == mesh->folded) {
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

gouge_status gouge_mesh_check_pieces(const gouge_mesh *mesh, gouge_error *error) {
    int *parents = calloc((size_t)mesh->node_count, sizeof *parents), pieces = 0, apart = 0;
    if (!parents)
        return GOUGE_NO_MEMORY(error);
    for (int node = 0; node < mesh->node_count; node++)
        parents[node] = node;
    for (int c = 0; c < mesh->cell_count; c++)
        for (int a = 1; a < gouge_mesh_form(mesh, c)->nodes; a++)
            parents[gouge_mesh_root(parents, mesh->cells[c].nodes[a])] =
                gouge_mesh_root(parents, mesh->cells[c].nodes[0]);
    for (int node = 0; node < mesh->node_count; node++) {
        pieces += parents[node] == node;
        apart =
            !apart && gouge_mesh_root(parents, node) != gouge_mesh_root(parents, 0) ? node : apart;
    }
    free(parents);
    return pieces == 1
               ? GOUGE_OK
               : GOUGE_REFUSE(error,
                              "the mesh is in %d separate pieces, which share no nodes, so "
                              "no load passes between them; one starts at (%.4g, %.4g, %.4g) "
                              "mm. In Gmsh, `Coherence;` or BooleanFragments joins them",
                              pieces, mesh->x[apart][0], mesh->x[apart][1], mesh->x[apart][2]);
}

static int compare_places(const void *a, const void *b) {
    return memcmp(a, b, 3 * sizeof(int64_t));
}

int gouge_mesh_doubles(const gouge_mesh *mesh, double *place) {
    int64_t(*ticks)[3] = calloc((size_t)mesh->vertex_count, sizeof *ticks);
    const double tick = SAME_PLACE * (mesh->high[0] - mesh->low[0] + mesh->high[1] - mesh->low[1]);
    int count = 0;
    if (!ticks)
        return -1;
    for (int v = 0; v < mesh->vertex_count; v++)
        for (int k = 0; k < 3; k++)
            ticks[v][k] = llround((mesh->x[v][k] - mesh->low[k]) / tick);
    qsort(ticks, (size_t)mesh->vertex_count, sizeof *ticks, compare_places);
    for (int v = 1; v < mesh->vertex_count; v++)
        if (compare_places(ticks[v - 1], ticks[v]) == 0 && !count++)
            for (int k = 0; k < 3; k++)
                place[k] = mesh->low[k] + tick * (double)ticks[v][k];
    free(ticks);
    return count;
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
static int free_motion(const gouge_mesh *mesh, const bool *held) {
    double gram[GOUGE_FREEDOMS][GOUGE_FREEDOMS] = {{0}};
    for (int node = 0; node < mesh->node_count; node++)
        for (int f = 0; f < (node < mesh->vertex_count ? GOUGE_FREEDOMS : 3); f++)
            if (held[GOUGE_FREEDOMS * node + f])
                add_support(mesh, node, f, gram);
    for (int f = 0; f < GOUGE_FREEDOMS; f++) {
        /* A body of revolution can only slide along its axis. */
        if (mesh->radial ? f != 2 - mesh->radial : mesh->dimension == 2 && f >= 2 && f < 5)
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
    const int motion = free_motion(mesh, held);
    return motion < 0 ? GOUGE_OK
                      : GOUGE_REFUSE(error,
                                     "there are too few supports: the specimen is free to %s axis "
                                     "%d; hold more displacements in specimen.boundaries",
                                     motion < 3 ? "slide along" : "turn about", motion % 3 + 1);
}
