/* Places, volumes and normals of the cells of a mesh. */
#include "mesh/mesh.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static gouge_mapping map_with(const gouge_mesh *mesh, int cell, const double *z,
                              gouge_basis *basis) {
    const gouge_form *form = gouge_mesh_form(mesh, cell);
    double nodes[GOUGE_MOST_NODES][3];
    for (int a = 0; a < form->nodes; a++)
        memcpy(nodes[a], mesh->x[mesh->cells[cell].nodes[a]], sizeof nodes[a]);
    gouge_form_quadratic(form, z, basis);
    return gouge_form_map(form, basis, nodes, form->nodes);
}

gouge_mapping gouge_mesh_map(const gouge_mesh *mesh, int cell, const double *z) {
    gouge_basis basis;
    return map_with(mesh, cell, z, &basis);
}

gouge_mapping gouge_mesh_point(const gouge_mesh *mesh, int cell, int point) {
    const gouge_form *form = gouge_mesh_form(mesh, cell);
    double z[3];
    gouge_form_toward(form, point, form->reach, z);
    gouge_mapping m = gouge_mesh_map(mesh, cell, z);
    m.determinant *= form->weight * gouge_mesh_girth(mesh, m.x);
    return m;
}

gouge_place gouge_mesh_centre(const gouge_mesh *mesh, int cell) {
    const int corners = gouge_mesh_form(mesh, cell)->corners;
    gouge_place centre = {{0}};
    for (int i = 0; i < 3 * corners; i++)
        centre.x[i % 3] += mesh->x[mesh->cells[cell].nodes[i / 3]][i % 3] / corners;
    return centre;
}

/* Cells with as many Gauss points to a volume count as equally fine. */
double gouge_mesh_cell_size(const gouge_mesh *mesh, int cell) {
    const int points = gouge_mesh_form(mesh, cell)->corners;
    double volume = 0;
    for (int q = 0; q < points; q++) {
        const gouge_mapping m = gouge_mesh_point(mesh, cell, q);
        volume += m.determinant / gouge_mesh_girth(mesh, m.x);
    }
    return 2 * pow(volume / points, 1.0 / mesh->dimension);
}

/* A side is the image of a unit square: a triangle repeats its last corner, and an edge is drawn
 * out along axis 3. */
static void side_square(const gouge_form *form, int side, double (*square)[3]) {
    static const int order[][4] = {{0, 1, 1, 0}, {0, 1, 2, 2}, {0, 1, 2, 3}};
    for (int i = 0; i < 4; i++) {
        memcpy(square[i], form->at[form->side[side][order[form->side_corners - 2][i]]],
               sizeof square[i]);
        square[i][2] += form->dimension == 2 && i > 1;
    }
}

void gouge_mesh_side_normals(const gouge_mesh *mesh, gouge_side side, double (*normals)[3],
                             double *normal) {
    const double places[] = {0.5 - sqrt(0.15), 0.5, 0.5 + sqrt(0.15)},
                 weights[] = {5.0 / 18, 8.0 / 18, 5.0 / 18};
    const gouge_form *form = gouge_mesh_form(mesh, side.cell);
    double c[4][3], centre[3];
    side_square(form, side.side, c);
    gouge_form_toward(form, 0, 0, centre);
    memset(normals, 0, form->nodes * sizeof *normals);
    memset(normal, 0, sizeof *normals);
    for (int q = 0; q < 9; q++) {
        const double s = places[q % 3], t = places[q / 3];
        double z[3], by_s[3], by_t[3], outward[3], own[3];
        for (int k = 0; k < 3; k++) {
            by_s[k] = (1 - t) * (c[1][k] - c[0][k]) + t * (c[2][k] - c[3][k]);
            by_t[k] = (1 - s) * (c[3][k] - c[0][k]) + s * (c[2][k] - c[1][k]);
            z[k] = c[0][k] + s * (c[1][k] - c[0][k]) + t * by_t[k];
            outward[k] = z[k] - centre[k];
        }
        gouge_cross(by_s, by_t, own);
        gouge_basis basis;
        const gouge_mapping m = map_with(mesh, side.cell, z, &basis);
        const double weight = copysign(weights[q % 3] * weights[q / 3], gouge_dot(own, outward)) *
                              m.determinant * gouge_mesh_girth(mesh, m.x);
        /* n dA = det(J) J^-T N dA_0 */
        for (int i = 0; i < 3; i++) {
            const double area = weight * (m.inverse[0][i] * own[0] + m.inverse[1][i] * own[1] +
                                          m.inverse[2][i] * own[2]);
            normal[i] += area;
            for (int a = 0; a < form->nodes; a++)
                normals[a][i] += basis.value[a] * area;
        }
    }
}

int gouge_mesh_side_nodes(const gouge_mesh *mesh, gouge_side side, int *nodes) {
    const gouge_form *form = gouge_mesh_form(mesh, side.cell);
    const int *own = mesh->cells[side.cell].nodes;
    bool on[GOUGE_MOST_CORNERS] = {false};
    int count = 0;
    for (; count < form->side_corners; count++) {
        on[form->side[side.side][count]] = true;
        nodes[count] = own[form->side[side.side][count]];
    }
    for (int e = 0; e < form->nodes - form->corners; e++)
        if (on[form->edge[e][0]] && on[form->edge[e][1]])
            nodes[count++] = own[form->corners + e];
    return count;
}

void gouge_mesh_cut(gouge_mesh *mesh, int axis, double at) {
    int kept = 0;
    for (int i = 0; i < mesh->surface_count; i++) {
        int nodes[GOUGE_MOST_NODES], left = gouge_mesh_side_nodes(mesh, mesh->surface[i], nodes);
        while (left > 0 && gouge_mesh_lies_at(mesh, nodes[left - 1], axis, at))
            left--;
        if (left)
            mesh->surface[kept++] = mesh->surface[i];
    }
    mesh->surface_count = kept;
}

void gouge_mesh_extrapolate(const gouge_mesh *mesh, const double *points, double *sums,
                            double *counts, double *most) {
    gouge_basis from[GOUGE_FORMS][GOUGE_MOST_CORNERS];
    for (int kind = 0; kind < GOUGE_FORMS; kind++)
        for (int a = 0; a < gouge_forms[kind].corners; a++) {
            double z[3];
            gouge_form_toward(&gouge_forms[kind], a, 1 / gouge_forms[kind].reach, z);
            gouge_form_linear(&gouge_forms[kind], z, &from[kind][a]);
        }
    most[0] = most[1] = -INFINITY;
    memset(sums, 0, mesh->vertex_count * sizeof *sums);
    memset(counts, 0, mesh->vertex_count * sizeof *counts);
    for (int c = 0; c < mesh->cell_count; c++) {
        const gouge_cell *cell = &mesh->cells[c];
        const int corners = gouge_forms[cell->kind].corners;
        const double *own = points + (size_t)c * gouge_mesh_stride(mesh);
        for (int a = 0; a < corners && !isnan(*own); a++) {
            const int vertex = mesh->twins[cell->nodes[a]];
            counts[vertex]++;
            most[0] = -own[a] > most[0] ? -own[a] : most[0];
            most[1] = own[a] > most[1] ? own[a] : most[1];
            sums[vertex] += gouge_inner(from[cell->kind][a].value, own, (size_t)corners);
        }
    }
}
