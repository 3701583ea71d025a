/* The permeability of the whole specimen, by a steady flow from end to end. */
#include "specimen/system.h"

/* The fluid enters and leaves by sides that face within 45 degrees of the flow, and lie within this
 * share of the ends. */
#define END_SHARE 0.15

/* A head is 0 or 1 on the ends, and -1 elsewhere. */
static void mark_ends(const specimen_problem *p, int axis, double *heads) {
    const gouge_mesh *mesh = &p->mesh;
    const bool radial =
        p->settings.hole_radius > 0 || (p->settings.hollow && isnan(p->settings.area));
    lanes_fill(heads, mesh->vertex_count, -1);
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
}

/* Multiplies the ratios at the points by the permeabilities at the start. */
static void weigh(const specimen_engine *e) {
    for (size_t i = 0; i < gouge_problem_points(e->problem); i++)
        e->points[i] *=
            gouge_problem_rock(e->problem, (int)(i >> e->cells.dimension))->permeability;
}

static PetscErrorCode open_passage(specimen_engine *e, int axis) {
    const specimen_settings *s = &e->problem->settings;
    const int count = e->problem->mesh.vertex_count;
    specimen_passage *p = &e->passage;
    double *heads = e->points, ends[2] = {0};
    bool porous = true;
    PetscCall(gouge_darcy_destroy(&p->darcy));
    *p = (specimen_passage){.known = true, .axis = axis};
    for (int i = 0; i < s->rock_count; i++)
        porous &= s->rocks[i].elastic || !isnan(s->rocks[i].porosity);
    mark_ends(e->problem, axis, heads);
    PetscCall(gouge_ranks_join(e, MPI_MAX, heads, count));
    for (int v = 0; v < count; v++) {
        ends[heads[v] > 0] += heads[v] >= 0;
        heads[v] = heads[v] < 0 ? NAN : heads[v];
    }
    gouge_ranks_combine(MPI_SUM, ends, 2);
    if (!porous || ends[0] == 0 || ends[1] == 0)
        return 0;
    PetscCall(gouge_darcy_create(e, heads, &p->darcy));
    lanes_fill(e->points, (int)gouge_problem_points(e->problem), 1);
    PetscCall(gouge_darcy_flow(p->darcy, e->points, &p->uniform));
    p->first = p->uniform * s->rocks->permeability;
    weigh(e);
    return s->rock_count > 1 ? gouge_darcy_flow(p->darcy, e->points, &p->first) : 0;
}

PetscErrorCode gouge_flow_find(specimen_engine *e, int axis, specimen_flow *flow) {
    const specimen_passage *p = &e->passage;
    double now = NAN;
    if (!p->known || p->axis != axis)
        PetscCall(open_passage(e, axis));
    if (p->darcy) {
        gouge_fields_find_permeability(e);
        weigh(e);
        PetscCall(gouge_darcy_flow(p->darcy, e->points, &now));
    }
    *flow = (specimen_flow){now / p->first, now / p->uniform};
    return 0;
}
