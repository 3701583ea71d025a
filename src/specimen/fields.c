/* The fields on the vertices. */
#include "specimen/solver.h"

const gouge_column gouge_specimen_fields[SPECIMEN_FIELD_COUNT] = {
    SPECIMEN_FIELDS(GOUGE_COLUMN_ENTRY)};

static double *field_of(const specimen_solver *run, int field) {
    return run->fields + (size_t)field * run->problem.mesh.vertex_count;
}

void gouge_specimen_list_fields(specimen_solver *run) {
    static const gouge_column scalars[SCALARS] = {
        {"pore_pressure_rise_MPa", "Rise of pore pressure (MPa)"}, {"eps_v_smooth", NULL}};
    const specimen_settings *s = &run->problem.settings;
    run->field_count = gouge_added_columns(gouge_problem_richest(s), gouge_specimen_fields,
                                           SPECIMEN_FIELD_COUNT, run->field_columns);
    for (int scalar = 0; scalar < SCALARS; scalar++)
        if (s->has[scalar])
            run->field_columns[run->field_count++] = scalars[scalar];
    run->frame_fields = run->field_count;
    run->field_columns[run->field_count++] = (gouge_column){"gap", "Volume strain of the gap"};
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

static const specimen_rock *rock_at(const specimen_solver *run, size_t point) {
    return gouge_problem_rock(&run->problem, (int)(point >> run->problem.mesh.dimension));
}

/* Of the rocks that have a packing. */
static gouge_status smooth_packing(specimen_solver *run, int field, int row, gouge_error *error) {
    GOUGE_TRY(gouge_engine_points(run->engine, POINT_STATE + row, false, run->points, error));
    for (size_t i = 0; i < gouge_problem_points(&run->problem); i++)
        run->points[i] = gouge_if_packed(&rock_at(run, i)->model, run->points[i]);
    return smooth(run, field, -1, true, error);
}

/* Stresses are greatest on the surface, beyond the Gauss points. */
static gouge_status smooth_stress(specimen_solver *run, int field, int component,
                                  gouge_error *error) {
    const specimen_problem *p = &run->problem;
    const size_t count = gouge_problem_points(p);
    GOUGE_TRY(gouge_engine_points(run->engine, cell_stress_row(cell_space_of(&p->mesh), component),
                                  false, run->points, error));
    if (p->settings.has[SCALAR_STRETCH] && component % 4 == 0) {
        GOUGE_TRY(gouge_engine_points(run->engine, cell_scalar_row(p) + KEPT_MICROSTRESS, false,
                                      run->points + count, error));
        for (size_t i = 0; i < count; i++)
            run->points[i] += run->points[count + i];
    }
    return smooth(run, field, -1, false, error);
}

/* run->points has room for two rows. */
gouge_status gouge_specimen_find_permeability(specimen_solver *run, gouge_error *error) {
    const size_t count = gouge_problem_points(&run->problem);
    GOUGE_TRY(gouge_engine_points(run->engine, POINT_STATE + AT_PHI, false, run->points, error));
    GOUGE_TRY(gouge_engine_points(run->engine, POINT_STATE + AT_BREAKAGE, false,
                                  run->points + count, error));
    for (size_t i = 0; i < count; i++)
        run->points[i] =
            specimen_permeability(rock_at(run, i), run->points[i], run->points[count + i]);
    return GOUGE_OK;
}

static void finish_vertex(const specimen_solver *run, int v) {
    const specimen_problem *p = &run->problem;
    /* The unknowns have the opposite sign. */
    for (int f = 0; f < GOUGE_FREEDOMS; f++)
        field_of(run, f)[v] = 0 - run->moved[GOUGE_FREEDOMS * run->problem.mesh.twins[v] + f];
    field_of(run, SPECIMEN_FIELD_permeability)[v] =
        exp(field_of(run, SPECIMEN_FIELD_permeability)[v]);
    for (int scalar = SCALARS, field = run->frame_fields; scalar-- > 0;)
        if (p->settings.has[scalar])
            field_of(run, --field)[v] =
                run->moved[gouge_problem_scalar(p, scalar, p->mesh.twins[v])];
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
    GOUGE_TRY(smooth_packing(run, SPECIMEN_FIELD_phi, AT_PHI, error));
    GOUGE_TRY(smooth_packing(run, SPECIMEN_FIELD_chi, AT_CHI, error));
    GOUGE_TRY(smooth(run, run->frame_fields, POINT_GAP, true, error));
    for (int i = 0; i < GOUGE_COUNT(scalars); i++)
        GOUGE_TRY(smooth(run, scalars[i][0], scalars[i][1], true, error));
    for (int i = 0; i < gouge_added_count(gouge_problem_richest(&run->problem.settings)); i++)
        GOUGE_TRY(smooth(run, SPECIMEN_FIELD_COUNT + i,
                         cell_added_row(cell_space_of(&run->problem.mesh)) + BLOCK_PARTS * i, true,
                         error));
    for (int i = 0; i < GOUGE_COUNT(stresses); i++)
        GOUGE_TRY(smooth_stress(run, stresses[i][0], stresses[i][1], error));
    GOUGE_TRY(gouge_specimen_find_permeability(run, error));
    for (size_t i = 0; i < gouge_problem_points(&run->problem); i++)
        run->points[i] = log(run->points[i]);
    GOUGE_TRY(smooth(run, SPECIMEN_FIELD_permeability, -1, true, error));
    for (int v = 0; v < run->problem.mesh.vertex_count; v++)
        finish_vertex(run, v);
    return GOUGE_OK;
}
