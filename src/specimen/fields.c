/* The fields on the vertices. */
#include "specimen/job.h"

const gouge_column gouge_specimen_fields[SPECIMEN_FIELD_COUNT] = {
    SPECIMEN_FIELDS(GOUGE_COLUMN_ENTRY)};

static double *field_of(const specimen_job *job, int field) {
    return job->fields + (size_t)field * job->problem.mesh.vertex_count;
}

static gouge_status smooth(specimen_job *job, int field, bool bounded, gouge_error *error) {
    return gouge_mesh_smooth(&job->problem.mesh, job->points, bounded, field_of(job, field))
               ? GOUGE_OK
               : GOUGE_NO_MEMORY(error);
}

/* job->points has room for two rows. */
gouge_status gouge_specimen_find_permeability(specimen_job *job, gouge_error *error) {
    const specimen_settings *s = &job->problem.settings;
    const size_t count = gouge_problem_points(&job->problem);
    GOUGE_TRY(gouge_engine_points(job->engine, POINT_PHI, false, job->points, error));
    GOUGE_TRY(gouge_engine_points(job->engine, POINT_BREAKAGE, false, job->points + count, error));
    for (size_t i = 0; i < count; i++)
        job->points[i] = gouge_permeability_ratio(&s->model, job->points[i], job->points[count + i],
                                                  s->start[GOUGE_PHI], s->start[GOUGE_BREAKAGE]);
    return GOUGE_OK;
}

static void finish_vertex(const specimen_job *job, int v) {
    const gouge_model *m = &job->problem.settings.model;
    /* The unknowns have the opposite sign. */
    for (int f = 0; f < GOUGE_FREEDOMS; f++)
        field_of(job, f)[v] = 0 - job->moved[GOUGE_FREEDOMS * job->problem.mesh.twins[v] + f];
    field_of(job, SPECIMEN_FIELD_permeability)[v] =
        exp(field_of(job, SPECIMEN_FIELD_permeability)[v]);
    field_of(job, SPECIMEN_FIELD_phi)[v] = gouge_if_packed(m, field_of(job, SPECIMEN_FIELD_phi)[v]);
    field_of(job, SPECIMEN_FIELD_chi)[v] = gouge_if_packed(m, field_of(job, SPECIMEN_FIELD_chi)[v]);
    field_of(job, SPECIMEN_FIELD_q)[v] = sqrt(field_of(job, SPECIMEN_FIELD_q)[v]);
    field_of(job, SPECIMEN_FIELD_shear_rate)[v] /=
        job->progress.last_size > 0 ? job->progress.last_size : 1;
    field_of(job, SPECIMEN_FIELD_pressure)[v] =
        (field_of(job, SPECIMEN_FIELD_tau11)[v] + field_of(job, SPECIMEN_FIELD_tau22)[v] +
         field_of(job, SPECIMEN_FIELD_tau33)[v]) /
        3;
}

gouge_status gouge_specimen_find_fields(specimen_job *job, gouge_error *error) {
    static const int scalars[][2] = {{SPECIMEN_FIELD_breakage, POINT_BREAKAGE},
                                     {SPECIMEN_FIELD_phi, POINT_PHI},
                                     {SPECIMEN_FIELD_chi, POINT_CHI},
                                     {SPECIMEN_FIELD_shear, POINT_SHEAR},
                                     {SPECIMEN_FIELD_plastic_shear, POINT_PLASTIC_SHEAR},
                                     {SPECIMEN_FIELD_shear_rate, POINT_SHEAR_CHANGE},
                                     {SPECIMEN_FIELD_plastic_volume, POINT_PLASTIC_VOLUME},
                                     {SPECIMEN_FIELD_q, POINT_Q2}};
    static const int stresses[][2] = {{SPECIMEN_FIELD_tau11, 0},
                                      {SPECIMEN_FIELD_tau22, 4},
                                      {SPECIMEN_FIELD_tau33, 8},
                                      {SPECIMEN_FIELD_tau12, 1},
                                      {SPECIMEN_FIELD_tau21, 3}};
    for (int i = 0; i < GOUGE_COUNT(scalars); i++) {
        GOUGE_TRY(gouge_engine_points(job->engine, scalars[i][1], false, job->points, error));
        GOUGE_TRY(smooth(job, scalars[i][0], true, error));
    }
    /* Stresses are greatest on the surface, beyond the Gauss points. */
    for (int i = 0; i < GOUGE_COUNT(stresses); i++) {
        GOUGE_TRY(gouge_engine_points(
            job->engine, cell_tensor_row(job->problem.mesh.dimension, POINT_STRESS, stresses[i][1]),
            false, job->points, error));
        GOUGE_TRY(smooth(job, stresses[i][0], false, error));
    }
    GOUGE_TRY(gouge_specimen_find_permeability(job, error));
    for (size_t i = 0; i < gouge_problem_points(&job->problem); i++)
        job->points[i] = log(job->points[i]);
    GOUGE_TRY(smooth(job, SPECIMEN_FIELD_permeability, true, error));
    for (int v = 0; v < job->problem.mesh.vertex_count; v++)
        finish_vertex(job, v);
    return GOUGE_OK;
}

void gouge_specimen_put_fields(const specimen_job *job) {
    static const gouge_column corners[GOUGE_MOST_CORNERS] = {
        {"node1", NULL}, {"node2", NULL}, {"node3", NULL}, {"node4", NULL},
        {"node5", NULL}, {"node6", NULL}, {"node7", NULL}, {"node8", NULL}};
    const gouge_mesh *mesh = &job->problem.mesh;
    gouge_column columns[3 + SPECIMEN_FIELD_COUNT] = {
        {"x1_mm", "x_{1} (mm)"}, {"x2_mm", "x_{2} (mm)"}, {"x3_mm", "x_{3} (mm)"}};
    memcpy(columns + 3, gouge_specimen_fields, sizeof gouge_specimen_fields);
    gouge_table *nodes = gouge_result_add_table(job->setup->result, "nodes", columns,
                                                GOUGE_COUNT(columns)),
                *cells = gouge_result_add_table(job->setup->result, "cells", corners,
                                                gouge_mesh_stride(mesh));
    double row[GOUGE_COUNT(columns)];
    for (int v = 0; v < mesh->vertex_count; v++) {
        for (int c = 0; c < GOUGE_COUNT(columns); c++)
            row[c] = c < 3 ? mesh->x[v][c] : field_of(job, c - 3)[v];
        gouge_table_add(nodes, row);
    }
    for (int c = 0; c < mesh->cell_count; c++) {
        for (int a = 0; a < GOUGE_MOST_CORNERS; a++)
            row[a] = a < gouge_mesh_form(mesh, c)->corners ? (double)mesh->cells[c].nodes[a] : NAN;
        gouge_table_add(cells, row);
    }
}
