/* The fields on the vertices. */
#include "specimen/solver.h"

const gouge_column gouge_specimen_fields[SPECIMEN_FIELD_COUNT] = {
    SPECIMEN_FIELDS(GOUGE_COLUMN_ENTRY)};

static double *field_of(const specimen_solver *run, int field) {
    return run->fields + (size_t)field * run->problem.mesh.vertex_count;
}

/* From a row of the points, or with a negative one from run->points. */
static gouge_status smooth(specimen_solver *run, int field, int row, bool bounded,
                           gouge_error *error) {
    if (row >= 0)
        GOUGE_TRY(gouge_engine_points(run->engine, row, false, run->points, error));
    return gouge_mesh_smooth(&run->problem.mesh, run->points, bounded, field_of(run, field))
               ? GOUGE_OK
               : GOUGE_NO_MEMORY(error);
}

/* run->points has room for two rows. */
gouge_status gouge_specimen_find_permeability(specimen_solver *run, gouge_error *error) {
    const specimen_settings *s = &run->problem.settings;
    const size_t count = gouge_problem_points(&run->problem);
    GOUGE_TRY(gouge_engine_points(run->engine, POINT_STATE + AT_PHI, false, run->points, error));
    GOUGE_TRY(gouge_engine_points(run->engine, POINT_STATE + AT_BREAKAGE, false,
                                  run->points + count, error));
    for (size_t i = 0; i < count; i++)
        run->points[i] = gouge_permeability_ratio(&s->model, run->points[i], run->points[count + i],
                                                  s->start[GOUGE_PHI], s->start[GOUGE_BREAKAGE]);
    return GOUGE_OK;
}

static void finish_vertex(const specimen_solver *run, int v) {
    const gouge_model *m = &run->problem.settings.model;
    /* The unknowns have the opposite sign. */
    for (int f = 0; f < GOUGE_FREEDOMS; f++)
        field_of(run, f)[v] = 0 - run->moved[GOUGE_FREEDOMS * run->problem.mesh.twins[v] + f];
    field_of(run, SPECIMEN_FIELD_permeability)[v] =
        exp(field_of(run, SPECIMEN_FIELD_permeability)[v]);
    field_of(run, SPECIMEN_FIELD_phi)[v] = gouge_if_packed(m, field_of(run, SPECIMEN_FIELD_phi)[v]);
    field_of(run, SPECIMEN_FIELD_chi)[v] = gouge_if_packed(m, field_of(run, SPECIMEN_FIELD_chi)[v]);
    field_of(run, SPECIMEN_FIELD_q)[v] = sqrt(field_of(run, SPECIMEN_FIELD_q)[v]);
    field_of(run, SPECIMEN_FIELD_shear_rate)[v] /=
        run->progress.last_size > 0 ? run->progress.last_size : 1;
    field_of(run, SPECIMEN_FIELD_pressure)[v] =
        (field_of(run, SPECIMEN_FIELD_tau11)[v] + field_of(run, SPECIMEN_FIELD_tau22)[v] +
         field_of(run, SPECIMEN_FIELD_tau33)[v]) /
        3;
}

gouge_status gouge_specimen_find_fields(specimen_solver *run, gouge_error *error) {
    static const int scalars[][2] = {{SPECIMEN_FIELD_breakage, POINT_STATE + AT_BREAKAGE},
                                     {SPECIMEN_FIELD_phi, POINT_STATE + AT_PHI},
                                     {SPECIMEN_FIELD_chi, POINT_STATE + AT_CHI},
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
    const int dimension = run->problem.mesh.dimension;
    for (int i = 0; i < GOUGE_COUNT(scalars); i++)
        GOUGE_TRY(smooth(run, scalars[i][0], scalars[i][1], true, error));
    for (int i = 0; i < gouge_added_count(&run->problem.settings.model); i++)
        GOUGE_TRY(smooth(run, SPECIMEN_FIELD_COUNT + i, cell_added_row(dimension) + BLOCK_PARTS * i,
                         true, error));
    /* Stresses are greatest on the surface, beyond the Gauss points. */
    for (int i = 0; i < GOUGE_COUNT(stresses); i++)
        GOUGE_TRY(
            smooth(run, stresses[i][0], cell_stress_row(dimension, stresses[i][1]), false, error));
    GOUGE_TRY(gouge_specimen_find_permeability(run, error));
    for (size_t i = 0; i < gouge_problem_points(&run->problem); i++)
        run->points[i] = log(run->points[i]);
    GOUGE_TRY(smooth(run, SPECIMEN_FIELD_permeability, -1, true, error));
    for (int v = 0; v < run->problem.mesh.vertex_count; v++)
        finish_vertex(run, v);
    return GOUGE_OK;
}
