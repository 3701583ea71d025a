/* The supports and the loads of each shape, and the stages that they allow. */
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
    if (rough)
        return;
    /* Smooth platens exert no force sideways, so these pins only fix where the specimen stands. */
    const double middle = job->shape.kind == GOUGE_CYLINDER ? 0 : mesh->low[2];
    const int first = vertex_near(mesh, length, mesh->low[1], middle);
    hold(p, first, 1);
    hold(p, first, 2);
    hold(p, vertex_near(mesh, length, mesh->high[1], middle), 2);
}

static gouge_status drill(specimen_job *job, gouge_error *error) {
    specimen_problem *p = &job->solver.problem;
    const gouge_mesh *mesh = &p->mesh;
    const double far = mesh->high[0];
    hold(p, vertex_near(mesh, far, 0, 0), 1);
    hold(p, vertex_near(mesh, -far, 0, 0), 1);
    hold(p, vertex_near(mesh, 0, far, 0), 0);
    GOUGE_ARRAY(gouge_side) wall = {0};
    for (int i = 0; i < mesh->surface_count; i++) {
        int nodes[GOUGE_MOST_NODES];
        gouge_mesh_side_nodes(mesh, mesh->surface[i], nodes);
        if (hypot(mesh->x[*nodes][0], mesh->x[*nodes][1]) < 0.5 * far)
            GOUGE_APPEND(wall, mesh->surface[i]);
    }
    const gouge_status status =
        wall.failed ? GOUGE_NO_MEMORY(error)
                    : gouge_specimen_pressurise(
                          job, "hole", wall.items, wall.count,
                          gouge_case_number(job->setup->input, "specimen.hole_pressure"), error);
    free(wall.items);
    return status;
}

/* Whether a load moves some supports against others, or presses on the body. */
static bool strains(const specimen_problem *p, specimen_load load) {
    double first[GOUGE_FREEDOMS] = {NAN, NAN, NAN, 0, 0, 0};
    for (size_t at = 0; at < gouge_problem_freedoms(p); at++) {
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

static gouge_status check_stages(const specimen_job *job, gouge_error *error) {
    const gouge_setup *setup = job->setup;
    for (const gouge_stage *s = setup->stages; s < setup->stages + setup->stage_count; s++) {
        if (s->path == GOUGE_GENERAL)
            return GOUGE_REFUSE(error,
                                "loading.%d.path is general, which is for a point; to load a "
                                "specimen in your own way, use a mesh with specimen.boundaries",
                                s->number);
        if ((s->path == GOUGE_SHEAR) != job->shape.periodic)
            return GOUGE_REFUSE(
                error, "loading.%d.path: only a box can be sheared, and then in all its stages",
                s->number);
        if (job->solver.walled && (s->path == GOUGE_UNDRAINED || s->path == GOUGE_ISOTROPIC))
            return GOUGE_REFUSE(error,
                                "loading.%d.path sets the pressure on the sides, but every side is "
                                "held or has a pressure of its own in specimen.boundaries",
                                s->number);
        if (s->measure == GOUGE_MEASURE_TAU21 && s->path != GOUGE_SHEAR)
            return GOUGE_REFUSE(error, "loading.%d.measure is tau21, which only a box in shear has",
                                s->number);
    }
    gouge_setup_doubt_strains(setup);
    return gouge_setup_check_uniform(setup, setup->stage_count, true, error);
}

/* The named boundaries get their values in a first stage, as the load goes from 0 to 1. */
static gouge_status add_ramp(specimen_job *job, gouge_error *error) {
    gouge_setup *setup = job->setup;
    const bool alone = isnan(job->solver.problem.settings.area);
    const double duration = alone ? gouge_case_number(setup->input, "loading.1.duration") : NAN;
    for (const gouge_entry *e = NULL; alone && (e = gouge_case_below(setup->input, "loading", e));)
        if (strcmp(e->name, "loading.1.duration") != 0)
            return GOUGE_REFUSE(
                error,
                "%s moves a platen, and there is none; the boundaries reach their values as the "
                "load goes from 0 to 1. In a mesh, `u1: platen` makes a boundary the platen",
                e->name);
    if (alone && isnan(duration) && setup->model.given.rate_sensitivity > 0)
        return GOUGE_REFUSE(
            error,
            "material.rate_sensitivity is above zero, so the loading needs a loading.duration");
    if (alone && job->solver.ramp_strain == 0)
        return GOUGE_REFUSE(error, "nothing loads the specimen: no boundary moves, and no pressure "
                                   "differs from the initial stress");
    setup->stage_count = alone ? 0 : setup->stage_count;
    if (job->solver.ramp_strain == 0)
        return GOUGE_OK;
    gouge_stage *stages = realloc(setup->stages, (setup->stage_count + 1) * sizeof *stages);
    if (!stages)
        return GOUGE_NO_MEMORY(error);
    memmove(stages + 1, stages, setup->stage_count++ * sizeof *stages);
    *stages = (gouge_stage){.path = SPECIMEN_RAMP,
                            .strain = 1,
                            .stress = NAN,
                            .strain_rate = isnan(duration) ? 0 : 1 / duration};
    setup->stages = stages;
    return GOUGE_OK;
}

gouge_status gouge_specimen_read_loads(specimen_job *job, gouge_error *error) {
    specimen_problem *p = &job->solver.problem;
    if (!gouge_problem_clear(p))
        return GOUGE_NO_MEMORY(error);
    gouge_problem_press(p, p->mesh.surface, p->mesh.surface_count,
                        (const double[9]){1, 0, 0, 0, 1, 0, 0, 0, 1}, p->surface);
    memcpy(p->force[LOAD_SIDES], p->surface, gouge_problem_freedoms(p) * sizeof *p->surface);
    if (job->shape.kind == GOUGE_FROM_FILE)
        GOUGE_TRY(gouge_specimen_read_boundaries(job, error));
    else if (job->shape.kind == GOUGE_BOREHOLE)
        GOUGE_TRY(drill(job, error));
    else
        set_platens(job);
    GOUGE_TRY(gouge_mesh_check_supports(&p->mesh, p->held, error));
    GOUGE_TRY(check_opposed(p, error));
    job->solver.walled = is_walled(p);
    if (!isnan(p->settings.area))
        GOUGE_TRY(check_stages(job, error));
    return add_ramp(job, error);
}
