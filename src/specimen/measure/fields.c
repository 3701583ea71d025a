#include "specimen/measure/fields.h"

#include "specimen/system.h"

void gouge_fields_list(const specimen_problem *p, gouge_column *columns) {
    static const char *const solid[SOLID_FIELDS] = {
        "tau13_MPa", "tau31_MPa", "tau23_MPa", "tau32_MPa", "gamma11", "gamma12", "gamma13",
        "gamma21",   "gamma22",   "gamma23",   "gamma31",   "gamma32", "gamma33"};
    const specimen_settings *s = &p->settings;
    static const gouge_column usual[] = {SPECIMEN_FIELDS(GOUGE_COLUMN_ENTRY)},
                              scalars[SCALARS] = {
                                  {"pore_pressure_rise_MPa", "Rise of pore pressure (MPa)"},
                                  {"eps_v_smooth", NULL}};
    int count = gouge_added_columns(gouge_problem_richest(s), usual, SPECIMEN_FIELD_COUNT, columns);
    for (int scalar = 0; scalar < SCALARS; scalar++)
        if (s->has[scalar])
            columns[count++] = scalars[scalar];
    for (int i = 0; i < SOLID_FIELDS && p->mesh.dimension == 3; i++)
        columns[count++] = (gouge_column){solid[i], NULL};
    columns[count] = (gouge_column){"gap", "Volume strain of the gap"};
}

static double *field_of(const specimen_engine *e, int field) {
    return e->fields + (size_t)field * e->problem->mesh.vertex_count;
}

PetscErrorCode gouge_fields_smooth(const specimen_engine *e, bool bounded, double *vertices) {
    const gouge_mesh *mesh = &e->problem->mesh;
    double *counts, most[2];
    PetscCall(PetscMalloc1(mesh->vertex_count + 1, &counts));
    gouge_mesh_extrapolate(mesh, e->points, vertices, counts, most);
    PetscCall(gouge_ranks_join(e, MPI_SUM, vertices, mesh->vertex_count));
    PetscCall(gouge_ranks_join(e, MPI_SUM, counts, mesh->vertex_count));
    gouge_ranks_combine(MPI_MAX, most, 2);
    for (int v = 0; v < mesh->vertex_count; v++) {
        vertices[v] = counts[v] > 0 ? vertices[v] / counts[v] : NAN;
        if (bounded)
            vertices[v] = lane_min(most[1], lane_max(-most[0], vertices[v]));
    }
    for (int v = 0; v < mesh->vertex_count; v++)
        vertices[v] = vertices[mesh->twins[v]];
    return PetscFree(counts);
}

static PetscErrorCode smooth_row(const specimen_engine *e, int field, int row) {
    gouge_cells_move(&e->cells, row, false, e->points);
    return gouge_fields_smooth(e, true, field_of(e, field));
}

static const specimen_rock *rock_at(const specimen_engine *e, size_t point) {
    return gouge_problem_rock(e->problem, (int)(point >> e->cells.dimension));
}

/* Of the rocks that have a packing. */
static PetscErrorCode smooth_packing(const specimen_engine *e, int field, int row) {
    gouge_cells_move(&e->cells, POINT_STATE + row, false, e->points);
    for (size_t i = 0; i < gouge_problem_points(e->problem); i++)
        e->points[i] = gouge_if_packed(&rock_at(e, i)->model, e->points[i]);
    return gouge_fields_smooth(e, true, field_of(e, field));
}

/* Stresses are greatest on the surface, beyond the Gauss points. */
static PetscErrorCode smooth_stress(const specimen_engine *e, int field, int component) {
    const size_t count = gouge_problem_points(e->problem);
    gouge_cells_move(&e->cells, cell_stress_row(e->cells.space, component), false, e->points);
    if (e->problem->settings.has[SCALAR_STRETCH] && component % 4 == 0) {
        gouge_cells_move(&e->cells, e->cells.scalar_row + KEPT_MICROSTRESS, false,
                         e->points + count);
        for (size_t i = 0; i < count; i++)
            e->points[i] += e->points[count + i];
    }
    return gouge_fields_smooth(e, false, field_of(e, field));
}

void gouge_fields_find_permeability(const specimen_engine *e) {
    const size_t count = gouge_problem_points(e->problem);
    gouge_cells_move(&e->cells, POINT_STATE + AT_PHI, false, e->points);
    gouge_cells_move(&e->cells, POINT_STATE + AT_BREAKAGE, false, e->points + count);
    for (size_t i = 0; i < count; i++)
        e->points[i] = specimen_permeability(rock_at(e, i), e->points[i], e->points[count + i]);
}

/* e->local_in has the unknowns, whose motions have the opposite sign. */
static double unknown_at(const specimen_engine *e, int node, int freedom) {
    const int place = e->places[(size_t)GOUGE_FREEDOMS * e->problem->mesh.twins[node] + freedom];
    return place < 0 ? 0 : e->local_in[place];
}

/* gamma_ij = u_i,j + e_ijk w_k at a Gauss point of a solid. */
static void find_strain(const specimen_engine *e, int cell, int q, double *strain) {
    const gouge_mesh *mesh = &e->problem->mesh;
    const gouge_form *form = gouge_mesh_form(mesh, cell);
    const gouge_mapping m = gouge_mesh_point(mesh, cell, q);
    const int kind = mesh->cells[cell].kind, *nodes = mesh->cells[cell].nodes;
    double gradients[GOUGE_MOST_NODES][3];
    gouge_form_gradients(&e->cells.quadratic[kind][q], form->nodes, &m, gradients);
    memset(strain, 0, 9 * sizeof *strain);
    for (int a = 0; a < form->nodes; a++)
        for (int i = 0; i < 3; i++) {
            const double turn = a < form->corners ? e->cells.linear[kind][q].value[a] *
                                                        unknown_at(e, nodes[a], 3 + (i + 2) % 3)
                                                  : 0,
                         moved = unknown_at(e, nodes[a], i);
            strain[3 * i + (i + 1) % 3] += turn;
            strain[3 * ((i + 1) % 3) + i] -= turn;
            for (int j = 0; j < 3; j++)
                strain[3 * i + j] += moved * gradients[a][j];
        }
}

static PetscErrorCode smooth_solid(const specimen_engine *e, int first) {
    static const int stresses[SOLID_STRESSES] = {2, 6, 5, 7};
    const gouge_mesh *mesh = &e->problem->mesh;
    const size_t count = gouge_problem_points(e->problem);
    double(*strains)[9];
    for (int i = 0; i < SOLID_STRESSES; i++)
        PetscCall(smooth_stress(e, first + i, stresses[i]));
    PetscCall(PetscCalloc1(count + 1, &strains));
    for (int c = 0; c < mesh->cell_count; c++)
        for (int q = 0; q < gouge_mesh_form(mesh, c)->corners; q++)
            find_strain(e, c, q, strains[(size_t)c * gouge_mesh_stride(mesh) + q]);
    for (int k = 0; k < 9; k++) {
        for (size_t i = 0; i < count; i++)
            e->points[i] = strains[i][k];
        PetscCall(gouge_fields_smooth(e, true, field_of(e, first + SOLID_STRESSES + k)));
    }
    return PetscFree(strains);
}

/* The scalar fields end before `end`. */
static void finish_vertex(const specimen_engine *e, int v, int end, double last_size) {
    const specimen_problem *p = e->problem;
    const int twin = p->mesh.twins[v];
    for (int f = 0; f < GOUGE_FREEDOMS; f++)
        field_of(e, f)[v] = 0 - unknown_at(e, v, f);
    field_of(e, SPECIMEN_FIELD_permeability)[v] = exp(field_of(e, SPECIMEN_FIELD_permeability)[v]);
    for (int scalar = SCALARS, field = end; scalar-- > 0;)
        if (p->settings.has[scalar])
            field_of(e, --field)[v] = e->local_in[e->places[gouge_problem_scalar(p, scalar, twin)]];
    field_of(e, SPECIMEN_FIELD_q)[v] = sqrt(field_of(e, SPECIMEN_FIELD_q)[v]);
    field_of(e, SPECIMEN_FIELD_shear_rate)[v] /= last_size > 0 ? last_size : 1;
    field_of(e, SPECIMEN_FIELD_pressure)[v] =
        (field_of(e, SPECIMEN_FIELD_tau11)[v] + field_of(e, SPECIMEN_FIELD_tau22)[v] +
         field_of(e, SPECIMEN_FIELD_tau33)[v]) /
        3;
}

PetscErrorCode gouge_fields_find(specimen_engine *e, double last_size) {
    static const int scalars[][2] = {{SPECIMEN_FIELD_breakage, POINT_STATE + AT_BREAKAGE},
                                     {SPECIMEN_FIELD_shear, POINT_SHEAR},
                                     {SPECIMEN_FIELD_plastic_shear, POINT_PLASTIC_SHEAR},
                                     {SPECIMEN_FIELD_shear_rate, POINT_SHEAR_CHANGE},
                                     {SPECIMEN_FIELD_plastic_volume, POINT_PLASTIC_VOLUME},
                                     {SPECIMEN_FIELD_q, POINT_STATE + AT_Q2}};
    static const int stresses[][2] = {{SPECIMEN_FIELD_tau11, 0},
                                      {SPECIMEN_FIELD_tau22, 4},
                                      {SPECIMEN_FIELD_tau33, 8},
                                      {SPECIMEN_FIELD_tau12, 1},
                                      {SPECIMEN_FIELD_tau21, 3}};
    const specimen_problem *p = e->problem;
    const int count = gouge_field_count(p);
    if (!e->fields)
        PetscCall(PetscMalloc1((size_t)count * p->mesh.vertex_count + 1, &e->fields));
    PetscCall(smooth_packing(e, SPECIMEN_FIELD_phi, AT_PHI));
    PetscCall(smooth_packing(e, SPECIMEN_FIELD_chi, AT_CHI));
    PetscCall(smooth_row(e, count - 1, POINT_GAP));
    for (int i = 0; i < GOUGE_COUNT(scalars); i++)
        PetscCall(smooth_row(e, scalars[i][0], scalars[i][1]));
    for (int i = 0; i < gouge_added_count(gouge_problem_richest(&p->settings)); i++)
        PetscCall(smooth_row(e, SPECIMEN_FIELD_COUNT + i,
                             cell_added_row(e->cells.space) + BLOCK_PARTS * i));
    for (int i = 0; i < GOUGE_COUNT(stresses); i++)
        PetscCall(smooth_stress(e, stresses[i][0], stresses[i][1]));
    gouge_fields_find_permeability(e);
    for (size_t i = 0; i < gouge_problem_points(p); i++)
        e->points[i] = log(e->points[i]);
    PetscCall(gouge_fields_smooth(e, true, field_of(e, SPECIMEN_FIELD_permeability)));
    PetscCall(gouge_layout_spread(e, e->nodal[NODES_MOVED]));
    const int solid = count - 1 - (p->mesh.dimension == 3) * SOLID_FIELDS;
    for (int v = 0; v < p->mesh.vertex_count; v++)
        finish_vertex(e, v, solid, last_size);
    return p->mesh.dimension == 3 ? smooth_solid(e, solid) : 0;
}
