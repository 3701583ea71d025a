/* The loads on the wall of a hole. */
#include "analysis/specimen/job.h"

enum { TRIALS = 80 };

bool gouge_specimen_faces_hole(const specimen_job *job, gouge_side side) {
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    int nodes[GOUGE_MOST_NODES], left = gouge_mesh_side_nodes(mesh, side, nodes);
    const int first = !gouge_shape_is_ring(&job->shape);
    while (left > 0 && hypot(mesh->x[nodes[left - 1]][first], mesh->x[nodes[left - 1]][first + 1]) <
                           1.000001 * job->shape.radius)
        left--;
    return !left;
}

/* sqrt(1 + y) on the wall at a hole pressure, by Kirsch's solution, where the hoop stress is
 * greatest (side 1) or least (side -1). */
static double wall_yield(const specimen_rock *rock, double pressure, int side) {
    const double *far = rock->start + GOUGE_TAU, k = rock->moduli.bulk, g = rock->moduli.shear,
                 swing = 2 * side * fabs(far[0] - far[4]);
    const double stress[GOUGE_COMPONENTS] = {[0] = pressure,
                                             [4] = far[0] + far[4] + swing - pressure,
                                             [8] = far[8] +
                                                   (3 * k - 2 * g) / (6 * k + 2 * g) * swing};
    const gouge_sample sample = gouge_sample_unload(&rock->model, rock->start);
    double state[GOUGE_STATE_SIZE];
    const double yield = gouge_state_from_stress(&rock->model, &sample, stress, state);
    return isnan(yield) ? INFINITY : yield;
}

/* Where a search starts. A drawdown keeps the difference between the hole's pressure and that in
 * the pores of its wall. Otherwise it is the pressure that leaves the wall furthest from yield. */
static double first_pressure(const specimen_job *job, double last) {
    const specimen_rock *rock = job->solver.problem.settings.rocks;
    const double rise = gouge_case_number(job->setup->input, "specimen.hole_pore_pressure"),
                 mean = 0.5 * (rock->start[GOUGE_TAU] + rock->start[GOUGE_TAU + 4]);
    double best = mean, least = INFINITY;
    if (fabs(rise) > 0)
        return last - rise;
    for (int i = 0; i <= TRIALS; i++) {
        const double pressure = 2 * mean * i / TRIALS,
                     yield = fmax(wall_yield(rock, pressure, 1), wall_yield(rock, pressure, -1));
        best = yield < least ? pressure : best;
        least = fmin(least, yield);
    }
    return best;
}

static gouge_status press_wall(specimen_job *job, const gouge_side *wall, int count,
                               gouge_error *error) {
    specimen_problem *p = &job->solver.problem;
    double last = gouge_case_number(job->setup->input, "specimen.hole_pressure");
    GOUGE_TRY(gouge_specimen_read_pressure(job, "specimen.hole_pressure", &last, error));
    const double first = job->solver.searches ? first_pressure(job, last) : last,
                 change = last - first;
    GOUGE_TRY(gouge_specimen_pressurise(job, "hole", wall, count, first, error));
    if (!job->solver.searches)
        return GOUGE_OK;
    memset(p->force[LOAD_SIDES], 0, gouge_problem_freedoms(p) * sizeof(double));
    gouge_problem_press(p, wall, count, (const double[9]){change, 0, 0, 0, change, 0, 0, 0, change},
                        p->force[LOAD_SIDES]);
    job->solver.gauges->per_sides = change;
    job->solver.ramp_strain =
        fmax(job->solver.ramp_strain, fabs(change) / gouge_problem_stiffness(&p->settings));
    return GOUGE_OK;
}

gouge_status gouge_specimen_drill(specimen_job *job, gouge_error *error) {
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    GOUGE_ARRAY(gouge_side) wall = {0};
    for (int i = 0; i < mesh->surface_count; i++)
        if (gouge_specimen_faces_hole(job, mesh->surface[i]))
            GOUGE_APPEND(wall, mesh->surface[i]);
    const gouge_status status =
        wall.failed ? GOUGE_NO_MEMORY(error) : press_wall(job, wall.items, wall.count, error);
    free(wall.items);
    return status;
}
