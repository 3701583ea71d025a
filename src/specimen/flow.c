/* The permeability of the whole specimen, by a steady flow from end to end. */
#include "specimen/solver.h"

/* The fluid enters and leaves by sides that face within 45 degrees of the flow, and lie within this
 * share of the ends. */
#define END_SHARE 0.15

/* Returns whether there are two ends. */
static bool mark_ends(const specimen_solver *run, int axis, double *heads) {
    const gouge_mesh *mesh = &run->problem.mesh;
    const bool radial =
        run->hole_radius > 0 || (run->problem.settings.hollow && isnan(run->problem.settings.area));
    bool ends[2] = {false, false};
    for (int v = 0; v < mesh->vertex_count; v++)
        heads[v] = NAN;
    for (const gouge_side *side = mesh->surface; side < mesh->surface + mesh->surface_count;
         side++) {
        double normals[GOUGE_MOST_NODES][3], n[3];
        int nodes[GOUGE_MOST_NODES];
        gouge_mesh_side_normals(mesh, *side, normals, n);
        gouge_mesh_side_nodes(mesh, *side, nodes);
        for (int a = 0; a < gouge_mesh_form(mesh, side->cell)->side_corners; a++) {
            const double *x = mesh->x[nodes[a]],
                         place = (x[axis] - mesh->low[axis]) / (mesh->high[axis] - mesh->low[axis]);
            if (radial)
                heads[nodes[a]] = gouge_dot(x, n) > 0;
            else if (2 * n[axis] * n[axis] > gouge_dot(n, n) &&
                     (n[axis] > 0 ? 1 - place : place) < END_SHARE)
                heads[nodes[a]] = n[axis] > 0;
        }
    }
    for (int v = 0; v < mesh->vertex_count; v++)
        if (!isnan(heads[v]))
            ends[heads[v] > 0] = true;
    return ends[0] && ends[1];
}

/* Multiplies the ratios at the points, or with `fresh` ones, by the permeabilities at the start. */
static void weigh(const specimen_solver *run, bool fresh) {
    const int stride = gouge_mesh_stride(&run->problem.mesh);
    for (size_t i = 0; i < gouge_problem_points(&run->problem); i++)
        run->points[i] = (fresh ? 1 : run->points[i]) *
                         gouge_problem_rock(&run->problem, (int)(i / stride))->permeability;
}

static gouge_status open_passage(specimen_solver *run, int axis, gouge_error *error) {
    const specimen_settings *s = &run->problem.settings;
    specimen_passage *p = &run->passage;
    bool porous = true;
    gouge_darcy_destroy(p->darcy);
    *p = (specimen_passage){.known = true, .axis = axis};
    for (int i = 0; i < s->rock_count; i++)
        porous &= s->rocks[i].elastic || !isnan(s->rocks[i].porosity);
    if (!porous || !mark_ends(run, axis, run->points))
        return GOUGE_OK;
    GOUGE_TRY(gouge_darcy_create(&run->problem.mesh, run->points, &p->darcy, error));
    GOUGE_TRY(gouge_darcy_flow(p->darcy, NULL, &p->uniform, error));
    p->first = p->uniform * s->rocks->permeability;
    weigh(run, true);
    return s->rock_count > 1 ? gouge_darcy_flow(p->darcy, run->points, &p->first, error) : GOUGE_OK;
}

gouge_status gouge_specimen_flow(specimen_solver *run, int axis, specimen_flow *flow,
                                 gouge_error *error) {
    const specimen_passage *p = &run->passage;
    double now = NAN;
    if (!p->known || p->axis != axis)
        GOUGE_TRY(open_passage(run, axis, error));
    if (p->darcy) {
        GOUGE_TRY(gouge_specimen_find_permeability(run, error));
        weigh(run, false);
        GOUGE_TRY(gouge_darcy_flow(p->darcy, run->points, &now, error));
    }
    *flow = (specimen_flow){now / p->first, now / p->uniform};
    return GOUGE_OK;
}
