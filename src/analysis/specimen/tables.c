/* The tables of a result. */
#include "analysis/pores.h"
#include "analysis/specimen/job.h"

/* The flow is known at some increments. Between them its logarithm follows the mean permeabilities.
 */
static void fill_flows(const specimen_job *job, specimen_flow last) {
    const gouge_table *t = &job->solver.increments;
    double *flows = t->values[SPECIMEN_COLUMN(flow)],
           *darcies = t->values[SPECIMEN_COLUMN(darcies)];
    const double *sealing = t->values[SPECIMEN_COLUMN(sealing)];
    flows[0] = isnan(last.ratio) ? NAN : 1;
    flows[t->rows - 1] = last.ratio;
    for (size_t known = 0, next = 1; next < t->rows; next++) {
        if (isnan(flows[next]))
            continue;
        for (size_t i = known + 1; i < next; i++)
            flows[i] = isnan(t->values[SPECIMEN_COLUMN(opened)][i])
                           ? NAN
                           : flows[known] * pow(flows[next] / flows[known],
                                                fmax(0, (sealing[i] - sealing[known]) /
                                                            (sealing[next] - sealing[known])));
        known = next;
    }
    for (size_t i = 0; i < t->rows && job->solver.darcies; i++)
        darcies[i] = flows[i] * last.permeability / (last.ratio * GOUGE_MILLIDARCY);
}

void gouge_specimen_show(const specimen_job *job, specimen_flow flow, gouge_table *shown) {
    const gouge_table *t = &job->solver.increments;
    gouge_column columns[GOUGE_COLUMNS_OF(specimen_row)];
    double row[GOUGE_COLUMNS_OF(specimen_row)];
    int sources[GOUGE_COLUMNS_OF(specimen_row)], count = 0;
    const bool timed = specimen_is_timed(&job->solver);
    fill_flows(job, flow);
    for (int c = 0; c < t->count; c++)
        if (c < SPECIMEN_OWN_COLUMNS || c >= SPECIMEN_COLUMN(gauges))
            sources[count++] = c;
    for (int c = SPECIMEN_OWN_COLUMNS; c < SPECIMEN_COLUMN(distance); c++)
        if (c == SPECIMEN_COLUMN(time) ? timed : !isnan(t->values[c][0]))
            sources[count++] = c;
    for (int c = 0; c < count; c++)
        columns[c] = t->columns[sources[c]];
    gouge_table_init(shown, "shown", columns, count);
    for (size_t i = 0; i < t->rows; i++) {
        for (int c = 0; c < count; c++)
            row[c] = t->values[sources[c]][i];
        gouge_table_add(shown, row);
    }
}

/* Between an increment and the one before it. Permeability goes by equal factors. */
static void add_between(const gouge_table *from, size_t after, double share, double load,
                        gouge_table *history) {
    double row[GOUGE_COLUMNS_OF(specimen_row)] = {load, from->values[1][after]};
    for (int c = 2; c < from->count; c++) {
        const double before = from->values[c][after ? after - 1 : 0], now = from->values[c][after];
        row[c] = gouge_string_starts(from->columns[c].name, "permeability_")
                     ? before * pow(now / before, share)
                     : before + share * (now - before);
        row[c] = share == 1 && isnan(before) ? now : row[c];
    }
    gouge_table_add(history, row);
}

/* The increments from `first` up to `end` are those of one stage. One that stopped short has the
 * rows that it reached, and its last. */
static void add_stage(const specimen_job *job, const gouge_table *from, size_t first, size_t end,
                      gouge_table *history) {
    const int index = (int)from->values[1][first] - 1,
              count = (int)gouge_case_number(job->setup->input, "output.points");
    const gouge_stage *stage = &job->setup->stages[index];
    const bool timed = stage->duration > 0;
    const double *loads = from->values[0],
                 *places = timed ? job->solver.increments.values[SPECIMEN_COLUMN(distance)] : loads;
    const double first_load = index > 0 && stage[-1].path == stage->path ? loads[first - 1] : 0,
                 origin = timed ? 0 : first_load, reached = places[end - 1] - origin;
    const double total = timed ? 1 : (isnan(stage->stress) ? stage->strain : reached);
    const bool logarithmic = gouge_case_number(job->setup->input, "output.spacing") != 0;
    size_t after = first;
    for (int i = 1; i < count; i++) {
        const double offset = gouge_output_at(total, i, count, logarithmic);
        if (fabs(offset) >= fabs(reached))
            break;
        while (fabs(places[after] - origin) < fabs(offset))
            after++;
        const double before = after > first ? places[after - 1] : origin,
                     share = (origin + offset - before) / (places[after] - before),
                     last = after > first ? loads[after - 1] : first_load;
        add_between(from, after, share,
                    timed ? last + share * (loads[after] - last) : origin + offset, history);
    }
    add_between(from, end - 1, 1, loads[end - 1], history);
}

void gouge_specimen_put_history(const specimen_job *job, const gouge_table *from) {
    gouge_table *history =
        gouge_result_add_table(job->setup->result, "history", from->columns, from->count);
    history->failed |= from->failed;
    if (from->failed)
        return;
    add_between(from, 0, 1, 0, history);
    for (size_t first = 1, end = 1; first < from->rows; first = end) {
        while (end < from->rows && from->values[1][end] == from->values[1][first])
            end++;
        add_stage(job, from, first, end, history);
    }
}

static void add_fields(const specimen_job *job, specimen_outline outline, const double *fields) {
    static const gouge_column corners[GOUGE_MOST_CORNERS] = {
        {"node1", NULL}, {"node2", NULL}, {"node3", NULL}, {"node4", NULL},
        {"node5", NULL}, {"node6", NULL}, {"node7", NULL}, {"node8", NULL}};
    const gouge_mesh *mesh = &job->solver.problem.mesh;
    gouge_column columns[3 + SPECIMEN_MOST_FIELDS] = {
        {"x1_mm", "x_{1} (mm)"}, {"x2_mm", "x_{2} (mm)"}, {"x3_mm", "x_{3} (mm)"}};
    const bool opened = gouge_table_varies(&job->solver.increments, "opened_share");
    const int count = 3 + job->solver.field_count - !opened;
    memcpy(columns + 3, job->solver.field_columns, sizeof job->solver.field_columns);
    gouge_table *nodes = gouge_result_add_table(job->setup->result, "nodes", columns, count),
                *cells = gouge_result_add_table(job->setup->result, "cells", corners,
                                                gouge_mesh_stride(mesh));
    double row[GOUGE_COUNT(columns)];
    for (int v = 0; v < mesh->vertex_count; v++) {
        for (int c = 0; c < count; c++)
            row[c] = c < 3 ? outline.x[v][c] : fields[(size_t)(c - 3) * mesh->vertex_count + v];
        gouge_table_add(nodes, row);
    }
    for (size_t c = 0; c < (size_t)mesh->cell_count; c++)
        gouge_table_add(cells, outline.corners + c * gouge_mesh_stride(mesh));
}

gouge_status gouge_specimen_put_fields(specimen_job *job, gouge_error *error) {
    const specimen_problem *p = &job->solver.problem;
    const specimen_outline outline = {calloc((size_t)p->mesh.vertex_count, sizeof *outline.x),
                                      calloc(gouge_problem_points(p), sizeof(double))};
    double *fields = NULL;
    gouge_status status = outline.x && outline.corners
                              ? gouge_engine_outline(job->solver.engine, outline, error)
                              : GOUGE_NO_MEMORY(error);
    if (status == GOUGE_OK)
        status = gouge_specimen_find_fields(&job->solver, &fields, error);
    if (status == GOUGE_OK)
        add_fields(job, outline, fields);
    free(outline.x);
    free(outline.corners);
    free(fields);
    return status;
}
