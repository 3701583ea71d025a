/* The tables of a result. */
#include "analysis/specimen/job.h"

/* Between an increment and the one before it. Permeability goes by equal factors. */
static void add_between(const gouge_table *from, size_t after, double share, double load,
                        gouge_table *history) {
    double row[GOUGE_COLUMNS_OF(specimen_row)] = {load, from->values[1][after]};
    for (int c = 2; c < from->count; c++) {
        const double before = from->values[c][after ? after - 1 : 0], now = from->values[c][after];
        row[c] = strcmp(from->columns[c].name, "permeability_min") == 0
                     ? before * pow(now / before, share)
                     : before + share * (now - before);
    }
    gouge_table_add(history, row);
}

/* The increments from `first` up to `end` are those of one stage. One that stopped short has the
 * rows that it reached, and its last. */
static void add_stage(const specimen_job *job, size_t first, size_t end, gouge_table *history) {
    const gouge_table *from = &job->solver.increments;
    const double *loads = from->values[0];
    const int index = (int)from->values[1][first] - 1,
              count = (int)gouge_case_number(job->setup->input, "output.points");
    const gouge_stage *stage = &job->setup->stages[index];
    const double origin = index > 0 && stage[-1].path == stage->path ? loads[first - 1] : 0,
                 reached = loads[end - 1] - origin;
    const double total = isnan(stage->stress) ? stage->strain : reached;
    const bool logarithmic = gouge_case_number(job->setup->input, "output.spacing") != 0;
    size_t after = first;
    for (int i = 1; i < count; i++) {
        const double offset = gouge_output_at(total, i, count, logarithmic);
        if (fabs(offset) >= fabs(reached))
            break;
        while (fabs(loads[after] - origin) < fabs(offset))
            after++;
        const double before = after > first ? loads[after - 1] : origin;
        add_between(from, after, (origin + offset - before) / (loads[after] - before),
                    origin + offset, history);
    }
    add_between(from, end - 1, 1, loads[end - 1], history);
}

void gouge_specimen_put_history(const specimen_job *job) {
    const gouge_table *from = &job->solver.increments;
    gouge_table *history =
        gouge_result_add_table(job->setup->result, "history", from->columns, from->count);
    history->failed |= from->failed;
    if (from->failed)
        return;
    add_between(from, 0, 1, 0, history);
    for (size_t first = 1, end = 1; first < from->rows; first = end) {
        while (end < from->rows && from->values[1][end] == from->values[1][first])
            end++;
        add_stage(job, first, end, history);
    }
}

void gouge_specimen_put_fields(const specimen_job *job) {
    static const gouge_column corners[GOUGE_MOST_CORNERS] = {
        {"node1", NULL}, {"node2", NULL}, {"node3", NULL}, {"node4", NULL},
        {"node5", NULL}, {"node6", NULL}, {"node7", NULL}, {"node8", NULL}};
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    gouge_column columns[3 + SPECIMEN_FIELD_COUNT + GOUGE_MOST_ADDED] = {
        {"x1_mm", "x_{1} (mm)"}, {"x2_mm", "x_{2} (mm)"}, {"x3_mm", "x_{3} (mm)"}};
    const int count = 3 + gouge_added_columns(&job->setup->model, gouge_specimen_fields,
                                              SPECIMEN_FIELD_COUNT, columns + 3);
    gouge_table *nodes = gouge_result_add_table(job->setup->result, "nodes", columns, count),
                *cells = gouge_result_add_table(job->setup->result, "cells", corners,
                                                gouge_mesh_stride(mesh));
    double row[GOUGE_COUNT(columns)];
    for (int v = 0; v < mesh->vertex_count; v++) {
        for (int c = 0; c < count; c++)
            row[c] = c < 3 ? mesh->x[v][c]
                           : job->solver.fields[(size_t)(c - 3) * mesh->vertex_count + v];
        gouge_table_add(nodes, row);
    }
    for (int c = 0; c < mesh->cell_count; c++) {
        for (int a = 0; a < GOUGE_MOST_CORNERS; a++)
            row[a] = a < gouge_mesh_form(mesh, c)->corners ? (double)mesh->cells[c].nodes[a] : NAN;
        gouge_table_add(cells, row);
    }
}
