/* The edge of the rock about a borehole that has yielded, between the points of the mesh.
 *
 * It is the zero of an excess. In rock that has never flowed that is sqrt(1 + y) - 1, and in other
 * rock it is the plastic strain over the elastic one. Both are about the strain over that at yield,
 * less one, so the excess is smooth across the edge. */
#include "specimen/solver.h"

/* A greater excess, as in a band, would distort the extrapolation to the wall. */
#define MOST_EXCESS 0.5

static bool on_wall(const specimen_solver *run, int node) {
    const double *x = run->problem.mesh.x[node];
    return gouge_dot(x, x) < 1.000001 * run->hole_radius * run->hole_radius;
}

/* Leaves it in run->points, which has room for two rows. */
static gouge_status find_excess(specimen_solver *run, gouge_error *error) {
    const gouge_parameters *given = &run->problem.settings.rocks->model.given;
    const size_t count = gouge_problem_points(&run->problem);
    double *excess = run->points, *more = run->points + count, *elastic = run->nodal;
    GOUGE_TRY(gouge_engine_points(run->engine, POINT_STATE + AT_Q2, false, elastic, error));
    GOUGE_TRY(gouge_engine_points(run->engine, POINT_STATE + AT_P, false, more, error));
    for (size_t i = 0; i < count; i++)
        elastic[i] =
            elastic[i] / pow(3 * given->shear_modulus, 2) + pow(more[i] / given->bulk_modulus, 2);
    GOUGE_TRY(gouge_engine_points(run->engine, POINT_PLASTIC_SHEAR, false, excess, error));
    GOUGE_TRY(gouge_engine_points(run->engine, POINT_PLASTIC_VOLUME, false, more, error));
    for (size_t i = 0; i < count; i++)
        excess[i] = excess[i] * excess[i] + more[i] * more[i];
    GOUGE_TRY(gouge_engine_points(run->engine, POINT_STATE + AT_YIELD, false, more, error));
    /* The points have no yield function until their first step. */
    double start[GOUGE_STATE_SIZE];
    memcpy(start, run->problem.settings.rocks->start, sizeof start);
    const double first = gouge_state_refresh(&run->problem.settings.rocks->model, start);
    for (size_t i = 0; i < count; i++)
        excess[i] = excess[i] > 0 ? lane_min(MOST_EXCESS, sqrt(excess[i] / elastic[i]))
                                  : lane_min(0, (run->progress.increments ? more[i] : first) - 1);
    return GOUGE_OK;
}

/* The share of a line on which a linear function is positive. */
static double positive_share(double one, double other) {
    return one > 0 || other > 0 ? fmin(1, fmax(one, other) / fabs(one - other)) : 0;
}

static void measure_wall(const specimen_solver *run, const double *excess, specimen_breakout *b) {
    const gouge_mesh *mesh = &run->problem.mesh;
    for (int i = 0; i < mesh->surface_count; i++) {
        int ends[GOUGE_MOST_NODES];
        gouge_mesh_side_nodes(mesh, mesh->surface[i], ends);
        if (!on_wall(run, *ends))
            continue;
        const double angle =
            acos(gouge_dot(mesh->x[ends[0]], mesh->x[ends[1]]) / pow(run->hole_radius, 2));
        b->excess = fmax(b->excess, excess[*ends]);
        b->width += 90 / GOUGE_PI * angle * positive_share(excess[ends[0]], excess[ends[1]]);
    }
    b->width = fmin(180, round(1e9 * b->width) / 1e9);
}

static void measure_depth(const specimen_solver *run, const double *excess, specimen_breakout *b) {
    const gouge_mesh *mesh = &run->problem.mesh;
    b->depth = 0;
    for (int c = 0; c < mesh->cell_count; c++)
        for (int i = 0, corners = gouge_mesh_form(mesh, c)->corners; i < 2 * corners; i++) {
            const int *edge = gouge_mesh_form(mesh, c)->edge[i / 2];
            const int in = mesh->cells[c].nodes[edge[i % 2]],
                      out = mesh->cells[c].nodes[edge[1 - i % 2]];
            if (!(excess[in] > 0))
                continue;
            const double near = hypot(mesh->x[in][0], mesh->x[in][1]),
                         far = hypot(mesh->x[out][0], mesh->x[out][1]);
            b->depth =
                fmax(b->depth, near + positive_share(excess[in], excess[out]) * (far - near) -
                                   run->hole_radius);
        }
}

gouge_status gouge_specimen_breakout(specimen_solver *run, bool whole, specimen_breakout *b,
                                     gouge_error *error) {
    gouge_mesh part = run->problem.mesh;
    double *excess = run->points + gouge_problem_points(&run->problem);
    *b = (specimen_breakout){-INFINITY, 0, NAN};
    GOUGE_TRY(find_excess(run, error));
    /* The cells on the wall come first, and each has one side there. */
    part.cell_count = whole ? part.cell_count : part.surface_count / 2;
    if (!gouge_mesh_smooth(&part, run->points, false, excess))
        return GOUGE_NO_MEMORY(error);
    measure_wall(run, excess, b);
    if (whole)
        measure_depth(run, excess, b);
    return GOUGE_OK;
}
