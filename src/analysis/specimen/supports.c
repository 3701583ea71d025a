/* The supports and the loads of each shape. */
#include "analysis/specimen/job.h"

#include <stdlib.h>

static void hold(specimen_problem *p, int node, int freedom) {
    p->held[GOUGE_FREEDOMS * p->mesh.twins[node] + freedom] = true;
}

static int vertex_near(const gouge_mesh *mesh, double x1, double x2, double x3) {
    int nearest = 0;
    double least = INFINITY;
    for (int v = 0; v < mesh->vertex_count; v++) {
        const double away[] = {mesh->x[v][0] - x1, mesh->x[v][1] - x2, mesh->x[v][2] - x3};
        nearest = gouge_dot(away, away) < least ? v : nearest;
        least = fmin(least, gouge_dot(away, away));
    }
    return nearest;
}

/* A round wall lets nothing slide round it. */
static void set_walls(specimen_problem *p, bool round) {
    for (const gouge_side *side = p->mesh.surface; side < p->mesh.surface + p->mesh.surface_count;
         side++) {
        double normals[GOUGE_MOST_NODES][3], n[3];
        int nodes[GOUGE_MOST_NODES];
        gouge_mesh_side_normals(&p->mesh, *side, normals, n);
        for (int a = gouge_mesh_side_nodes(&p->mesh, *side, nodes); a > 0; a--)
            for (int k = 1; k < p->mesh.dimension; k++)
                if (2 * (round ? n[1] * n[1] + n[2] * n[2] : n[k] * n[k]) > gouge_dot(n, n))
                    hold(p, nodes[a - 1], k);
    }
}

/* The platens of a box in shear grip it, as the walls of a layer do. */
static void set_platens(specimen_job *job) {
    specimen_problem *p = &job->solver.problem;
    const gouge_mesh *mesh = &p->mesh;
    const double length = p->settings.length;
    const bool rough = job->platens != GOUGE_PLATENS_SMOOTH;
    if (job->shape.periodic)
        gouge_case_dismiss(job->setup->input, "in shear the platens always grip the box",
                           "specimen.platens");
    p->settings.area = 0;
    for (int node = 0; node < mesh->node_count; node++) {
        const bool top = mesh->x[node][0] > (1 - 1e-9) * length;
        if (mesh->twins[node] != node || (!top && mesh->x[node][0] > 1e-9 * length))
            continue;
        for (int f = 0; f < (rough ? GOUGE_FREEDOMS : 1); f++)
            hold(p, node, f);
        const size_t at = (size_t)GOUGE_FREEDOMS * node;
        p->shift[LOAD_PLATEN][at] = top * length;
        p->shift[LOAD_SLIDE][at + 1] = (top && job->shape.periodic) * 2 * length;
        p->sliding[at + 1] = p->sliding[at + 2] = top && job->platens == GOUGE_PLATENS_SLIDING;
        p->settings.area += top * p->force[LOAD_SIDES][at];
    }
    if (job->solver.rigid)
        set_walls(p, job->shape.kind == GOUGE_CYLINDER);
    if (rough || job->solver.rigid || mesh->radial)
        return;
    /* Smooth platens exert no force sideways, so these pins only fix where the specimen stands. */
    const double middle = job->shape.kind == GOUGE_BOX ? mesh->low[2] : 0;
    const int first = vertex_near(mesh, length, mesh->low[1], middle);
    hold(p, first, 1);
    hold(p, first, 2);
    hold(p, vertex_near(mesh, length, mesh->high[1], middle), 2);
}

/* Whether a load moves some supports against others, or presses on the body. */
static bool strains(const specimen_problem *p, specimen_load load) {
    double first[GOUGE_FREEDOMS] = {NAN, NAN, NAN, 0, 0, 0};
    if (p->mesh.radial)
        first[p->mesh.radial - 1] = 0;
    for (size_t at = 0; at < gouge_problem_motions(p); at++) {
        double *same = &first[at % GOUGE_FREEDOMS];
        *same = p->held[at] && isnan(*same) ? p->shift[load][at] : *same;
        if (p->held[at] ? p->shift[load][at] != *same : p->force[load][at] != 0)
            return true;
    }
    return false;
}

static gouge_status check_opposed(const specimen_problem *p, gouge_error *error) {
    if (!isnan(p->settings.area) && !strains(p, LOAD_PLATEN))
        return GOUGE_REFUSE(error,
                            "nothing opposes the platen, so the specimen would only move with it; "
                            "hold its other end with u%d: 0 in specimen.boundaries",
                            p->settings.axis + 1);
    for (size_t at = 0; isnan(p->settings.area) && at < gouge_problem_freedoms(p); at++)
        if (p->shift[LOAD_RAMP][at] != 0)
            return strains(p, LOAD_RAMP)
                       ? GOUGE_OK
                       : GOUGE_REFUSE(error,
                                      "nothing opposes the boundaries that move, so the specimen "
                                      "would only move with them; hold another one in "
                                      "specimen.boundaries");
    return GOUGE_OK;
}

static bool is_walled(const specimen_problem *p) {
    double most = 0, loose = 0;
    for (size_t at = 0; at < gouge_problem_freedoms(p); at++) {
        most = fmax(most, fabs(p->surface[at]));
        loose = fmax(loose, p->held[at] ? 0 : fabs(p->force[LOAD_SIDES][at]));
    }
    return loose < 1e-6 * most;
}

static gouge_status read_sides(specimen_job *job, gouge_error *error) {
    const gouge_setup *setup = job->setup;
    const specimen_settings *s = &job->solver.problem.settings;
    const bool plain = !job->shape.periodic && job->shape.notch_depth == 0 &&
                       job->platens != GOUGE_PLATENS_SLIDING;
    const double sides = gouge_case_number(setup->input, "specimen.sides");
    bool oedometer = plain && !job->type->hollow && specimen_scalar_place(s, SCALARS);
    for (int i = 0; i < setup->stage_count; i++)
        oedometer &= setup->stages[i].path == GOUGE_OEDOMETER;
    job->solver.rigid = isnan(sides) ? oedometer : sides > 0;
    return job->solver.rigid && !plain
               ? GOUGE_REFUSE(error, "specimen.sides cannot be rigid with a notch, with sliding "
                                     "platens, or in shear")
               : GOUGE_OK;
}

static gouge_status support_shape(specimen_job *job, gouge_error *error) {
    specimen_problem *p = &job->solver.problem;
    const gouge_mesh *mesh = &p->mesh;
    if (job->type->holed)
        GOUGE_TRY(gouge_specimen_drill(job, error));
    if (!gouge_shape_is_ring(&job->shape)) {
        GOUGE_TRY(read_sides(job, error));
        set_platens(job);
        return GOUGE_OK;
    }
    hold(p, vertex_near(mesh, mesh->high[0], 0, 0), 1);
    hold(p, vertex_near(mesh, -mesh->high[0], 0, 0), 1);
    hold(p, vertex_near(mesh, 0, mesh->high[0], 0), 0);
    return GOUGE_OK;
}

/* The stretch is held at vertices that touch no rock with a compaction length. */
static void hold_stretch(specimen_problem *p) {
    for (int v = 0; v < p->mesh.vertex_count; v++)
        p->held[gouge_problem_scalar(p, SCALAR_STRETCH, v)] = true;
    for (int c = 0; c < p->mesh.cell_count; c++)
        for (int a = 0; a < gouge_mesh_form(&p->mesh, c)->corners &&
                        gouge_problem_rock(p, c)->model.compaction_length > 0;
             a++)
            p->held[gouge_problem_scalar(p, SCALAR_STRETCH,
                                         p->mesh.twins[p->mesh.cells[c].nodes[a]])] = false;
}

gouge_status gouge_specimen_read_loads(specimen_job *job, gouge_error *error) {
    specimen_problem *p = &job->solver.problem;
    if (!gouge_problem_clear(p))
        return GOUGE_NO_MEMORY(error);
    gouge_problem_press(p, p->mesh.surface, p->mesh.surface_count,
                        (const double[9]){1, 0, 0, 0, 1, 0, 0, 0, 1}, p->surface);
    memcpy(p->force[LOAD_SIDES], p->surface, gouge_problem_freedoms(p) * sizeof *p->surface);
    GOUGE_TRY(job->shape.kind == GOUGE_FROM_FILE ? gouge_specimen_read_boundaries(job, error)
                                                 : support_shape(job, error));
    GOUGE_TRY(gouge_specimen_hold_symmetry(job, error));
    GOUGE_TRY(gouge_specimen_read_drains(job, error));
    if (p->settings.has[SCALAR_STRETCH])
        hold_stretch(p);
    GOUGE_TRY(gouge_mesh_check_supports(&p->mesh, p->held, error));
    job->solver.walled = is_walled(p);
    return check_opposed(p, error);
}
