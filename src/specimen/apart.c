/* Whether a body has come apart: its closed cells no longer join the platen to its other supports,
 * or are no longer most of it in one piece. A cell is closed while any of its points is. */
#include "specimen/solver.h"

#define ONE_PIECE 0.9 /* the share of the closed volume that the greatest piece must hold */
#define LEAST_CLOSED 0.5

typedef struct {
    double volume;
    bool driven, held;
} piece;

/* Cells are joined by the middles of their edges, so a corner alone joins none. */
static void join(const specimen_solver *run, int cell, int *parents, piece *pieces) {
    const specimen_problem *p = &run->problem;
    const gouge_form *form = gouge_mesh_form(&p->mesh, cell);
    const int *nodes = p->mesh.cells[cell].nodes;
    piece *own = &pieces[gouge_mesh_root(parents, p->mesh.twins[nodes[form->corners]])];
    own->volume += run->volumes[cell];
    for (int a = form->corners; a < form->nodes; a++) {
        const size_t at = (size_t)GOUGE_FREEDOMS * p->mesh.twins[nodes[a]] + p->settings.axis;
        piece *other = &pieces[gouge_mesh_root(parents, p->mesh.twins[nodes[a]])];
        own->driven |= other->driven || p->shift[LOAD_PLATEN][at] != 0;
        own->held |= other->held || (p->held[at] && p->shift[LOAD_PLATEN][at] == 0);
        own->volume += other == own ? 0 : other->volume;
        parents[other - pieces] = (int)(own - pieces);
    }
}

gouge_status gouge_specimen_find_parting(specimen_solver *run, int *point, gouge_error *error) {
    const gouge_mesh *mesh = &run->problem.mesh;
    GOUGE_TRY(gouge_engine_points(run->engine, POINT_GAP, false, run->points, error));
    piece *pieces = calloc((size_t)mesh->node_count, sizeof *pieces), greatest = {0};
    int *parents = calloc((size_t)mesh->node_count, sizeof *parents);
    if (!pieces || !parents) {
        free(pieces);
        free(parents);
        return GOUGE_NO_MEMORY(error);
    }
    for (int node = 0; node < mesh->node_count; node++)
        parents[node] = node;
    double closed = 0;
    for (int c = 0; c < mesh->cell_count; c++) {
        int open = 0;
        for (int q = 0; q < gouge_mesh_form(mesh, c)->corners; q++)
            open += run->points[(size_t)c * gouge_mesh_stride(mesh) + q] > 0;
        if (open == gouge_mesh_form(mesh, c)->corners)
            continue;
        closed += run->volumes[c];
        join(run, c, parents, pieces);
    }
    for (int node = 0; node < mesh->node_count; node++)
        if (parents[node] == node && pieces[node].volume > greatest.volume)
            greatest = pieces[node];
    free(pieces);
    free(parents);
    const bool apart = closed < LEAST_CLOSED * run->problem.settings.volume ||
                       greatest.volume < ONE_PIECE * closed ||
                       (!isnan(run->problem.settings.area) && !(greatest.driven && greatest.held));
    *point = apart ? 0 : -1;
    for (size_t i = 0; apart && i < gouge_problem_points(&run->problem); i++)
        *point = run->points[i] > run->points[*point] ? (int)i : *point;
    return GOUGE_OK;
}
