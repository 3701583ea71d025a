/* The edge of the rock about a borehole that has yielded, between the points of the mesh.
 *
 * It is the zero of an excess. In rock that has never flowed that is sqrt(1 + y) - 1, and in other
 * rock it is the plastic strain over the elastic one. Both are about the strain over that at yield,
 * less one, so the excess is smooth across the edge. */
#include "specimen/system.h"

/* A greater excess, as in a band, would distort the extrapolation to the wall. */
#define MOST_EXCESS 0.5

static bool on_wall(const specimen_engine *e, int node) {
    const double *x = e->problem->mesh.x[node];
    return gouge_dot(x, x) <
           1.000001 * e->problem->settings.hole_radius * e->problem->settings.hole_radius;
}

/* Leaves it in e->points. */
static void find_excess(const specimen_engine *e, bool fresh) {
    const gouge_moduli moduli = e->problem->settings.rocks->moduli;
    const size_t count = gouge_problem_points(e->problem);
    double *excess = e->points, *more = e->points + count, *elastic = more + count;
    gouge_cells_move(&e->cells, POINT_STATE + AT_Q2, false, elastic);
    gouge_cells_move(&e->cells, POINT_STATE + AT_P, false, more);
    for (size_t i = 0; i < count; i++)
        elastic[i] = elastic[i] / pow(3 * moduli.shear, 2) + pow(more[i] / moduli.bulk, 2);
    gouge_cells_move(&e->cells, POINT_PLASTIC_SHEAR, false, excess);
    gouge_cells_move(&e->cells, POINT_PLASTIC_VOLUME, false, more);
    for (size_t i = 0; i < count; i++)
        excess[i] = excess[i] * excess[i] + more[i] * more[i];
    gouge_cells_move(&e->cells, POINT_STATE + AT_YIELD, false, more);
    /* The points have no yield function until their first step. */
    double start[GOUGE_STATE_SIZE];
    memcpy(start, e->problem->settings.rocks->start, sizeof start);
    const double first = gouge_state_refresh(&e->problem->settings.rocks->model, start);
    for (size_t i = 0; i < count; i++)
        excess[i] = excess[i] > 0 ? lane_min(MOST_EXCESS, sqrt(excess[i] / elastic[i]))
                                  : lane_min(0, (fresh ? first : more[i]) - 1);
}

/* The share of a line on which a linear function is positive. */
static double positive_share(double one, double other) {
    return one > 0 || other > 0 ? fmin(1, fmax(one, other) / fabs(one - other)) : 0;
}

static void measure_wall(const specimen_engine *e, const double *excess, specimen_breakout *b) {
    const gouge_mesh *mesh = &e->problem->mesh;
    for (int i = 0; i < mesh->surface_count; i++) {
        int ends[GOUGE_MOST_NODES];
        gouge_mesh_side_nodes(mesh, mesh->surface[i], ends);
        if (!on_wall(e, *ends))
            continue;
        const double angle = acos(gouge_dot(mesh->x[ends[0]], mesh->x[ends[1]]) /
                                  pow(e->problem->settings.hole_radius, 2));
        b->excess = fmax(b->excess, excess[*ends]);
        b->width += 90 / GOUGE_PI * angle * positive_share(excess[ends[0]], excess[ends[1]]);
    }
}

static void measure_depth(const specimen_engine *e, const double *excess, specimen_breakout *b) {
    const gouge_mesh *mesh = &e->problem->mesh;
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
                                   e->problem->settings.hole_radius);
        }
}

PetscErrorCode gouge_breakout_find(const specimen_engine *e, bool fresh, specimen_breakout *b) {
    double *excess = e->points + gouge_problem_points(e->problem);
    *b = (specimen_breakout){-INFINITY, 0, 0};
    find_excess(e, fresh);
    PetscCall(gouge_fields_smooth(e, false, excess));
    measure_wall(e, excess, b);
    measure_depth(e, excess, b);
    gouge_ranks_combine(MPI_MAX, &b->excess, 1);
    gouge_ranks_combine(MPI_MAX, &b->depth, 1);
    gouge_ranks_combine(MPI_SUM, &b->width, 1);
    b->width = fmin(180, round(1e9 * b->width) / 1e9);
    return 0;
}
