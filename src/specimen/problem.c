#include "specimen/problem.h"

#include <stdlib.h>

bool gouge_problem_clear(specimen_problem *p) {
    const size_t count = gouge_problem_freedoms(p);
    p->held = calloc(count + 1, sizeof *p->held);
    p->surface = calloc(gouge_problem_arrays(p) * count + 1, sizeof(double));
    const size_t loads = (size_t)specimen_loads(&p->settings);
    for (size_t load = 0; p->surface && load < loads; load++) {
        p->shift[load] = p->surface + (1 + 2 * load) * count;
        p->force[load] = p->shift[load] + count;
    }
    p->sliding = p->surface ? p->force[loads - 1] + count : NULL;
    return p->held && p->surface;
}

void gouge_problem_free(specimen_problem *p) {
    const gouge_mesh *m = &p->mesh;
    gouge_mesh bare = {m->dimension, m->cell_count, m->vertex_count, m->node_count,
                       .radial = m->radial};
    memcpy(bare.low, m->low, sizeof m->low);
    memcpy(bare.high, m->high, sizeof m->high);
    gouge_mesh_free(&p->mesh);
    free(p->held);
    free(p->surface);
    free(p->terms);
    *p = (specimen_problem){p->settings, .mesh = bare};
}

void gouge_problem_press(const specimen_problem *p, const gouge_side *sides, int count,
                         const double *stress, double *forces) {
    const gouge_mesh *mesh = &p->mesh;
    for (const gouge_side *side = sides; side < sides + count; side++) {
        double normals[GOUGE_MOST_NODES][3], normal[3];
        gouge_mesh_side_normals(mesh, *side, normals, normal);
        for (int a = 0; a < gouge_mesh_form(mesh, side->cell)->nodes; a++)
            for (int i = 0; i < mesh->dimension; i++)
                forces[GOUGE_FREEDOMS * mesh->twins[mesh->cells[side->cell].nodes[a]] + i] +=
                    gouge_dot(stress + 3 * i, normals[a]);
    }
}

double gouge_problem_unknowns(const specimen_problem *p) {
    const gouge_mesh *mesh = &p->mesh;
    const int linear = 2 * mesh->dimension - 3 + specimen_scalar_place(&p->settings, SCALARS);
    double count = 0;
    for (int node = 0; node < mesh->node_count; node++)
        if (mesh->twins[node] == node)
            count += mesh->dimension + (node < mesh->vertex_count ? linear : 0);
    return count;
}

const gouge_model *gouge_problem_richest(const specimen_settings *s) {
    const gouge_model *richest = &s->rocks->model;
    for (int i = 1; i < s->rock_count; i++)
        if (gouge_added_count(&s->rocks[i].model) > gouge_added_count(richest))
            richest = &s->rocks[i].model;
    return richest;
}

double gouge_problem_stiffness(const specimen_settings *s) {
    double least = INFINITY;
    for (int i = 0; i < s->rock_count; i++)
        least = fmin(least, s->rocks[i].moduli.shear);
    return least;
}

double gouge_problem_rate_sensitivity(const specimen_settings *s) {
    double most = 0;
    for (int i = 0; i < s->rock_count; i++)
        most = fmax(most, s->rocks[i].model.given.rate_sensitivity);
    return most;
}
