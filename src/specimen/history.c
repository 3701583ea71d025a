/* A row for each increment, and from those the rows at the output points. */
#include "specimen/job.h"

static const gouge_column own_columns[] = {SPECIMEN_COLUMNS(GOUGE_COLUMN_ENTRY)};

static double dot(const specimen_job *job, const double *first, const double *second) {
    double sum = 0;
    for (size_t i = 0; i < gouge_problem_freedoms(&job->problem); i++)
        sum += first[i] * second[i];
    return sum;
}

static void read_gauges(const specimen_job *job, bool of_reactions, const double *nodal,
                        specimen_row *row) {
    for (int g = 0; g < job->gauge_count; g++) {
        const specimen_term *terms = (const void *)job->gauges[g].terms.data;
        for (int i = 0; job->gauges[g].of_reactions == of_reactions &&
                        i < GOUGE_ITEMS(job->gauges[g].terms, specimen_term);
             i++)
            row->gauges[g] += terms[i].weight * nodal[terms[i].freedom];
    }
}

/* All that follows from the amounts of the loads. */
static specimen_row row_at(const specimen_job *job, const double *amounts) {
    const specimen_settings *s = &job->problem.settings;
    const double with_platen = isnan(s->area) ? NAN : 0;
    specimen_row row = {.stage = job->progress.stage + 1,
                        .deviator = with_platen,
                        .axial_strain = with_platen + amounts[LOAD_PLATEN],
                        .side_pressure = with_platen + s->start[GOUGE_TAU] + amounts[LOAD_SIDES],
                        .shear_stress = job->shape.periodic ? 0 : NAN};
    for (int g = 0; g < job->gauge_count; g++)
        row.gauges[g] = job->gauges[g].offset + job->gauges[g].per_ramp * amounts[LOAD_RAMP];
    return row;
}

void gouge_specimen_begin_history(specimen_job *job) {
    const specimen_settings *s = &job->problem.settings;
    gouge_column columns[GOUGE_COLUMNS_OF(specimen_row)];
    memcpy(columns, own_columns, sizeof own_columns);
    for (int g = 0; g < job->gauge_count; g++)
        columns[SPECIMEN_OWN_COLUMNS + g] =
            (gouge_column){job->gauges[g].name, job->gauges[g].label};
    gouge_table_init(&job->increments, "increments", columns,
                     SPECIMEN_OWN_COLUMNS + job->gauge_count);
    specimen_row row = row_at(job, job->progress.amounts);
    row.breakage_max = row.breakage_mean = row.breakage_rms = s->start[GOUGE_BREAKAGE];
    row.permeability = gouge_if_packed(&s->model, 1);
    row.pressure = (s->start[GOUGE_TAU] + s->start[GOUGE_TAU + 4] + s->start[GOUGE_TAU + 8]) / 3;
    gouge_table_add(&job->increments, &row);
}

gouge_status gouge_specimen_row(specimen_job *job, const specimen_outcome *o, specimen_row *row,
                                gouge_error *error) {
    const specimen_problem *p = &job->problem;
    const specimen_settings *s = &p->settings;
    double amounts[LOADS];
    for (int load = 0; load < LOADS; load++)
        amounts[load] = job->progress.amounts[load] + o->changes[load];
    *row = row_at(job, amounts);
    GOUGE_TRY(gouge_engine_nodes(job->engine, NODES_REACTION, false, job->nodal, error));
    read_gauges(job, true, job->nodal, row);
    row->deviator += dot(job, job->nodal, p->shift[LOAD_PLATEN]) / (s->area * s->length);
    row->shear_stress += dot(job, job->nodal, p->shift[LOAD_SLIDE]) / (2 * s->area * s->length);
    GOUGE_TRY(gouge_engine_nodes(job->engine, NODES_STEP, false, job->nodal, error));
    read_gauges(job, false, job->nodal, row);
    read_gauges(job, false, job->moved, row);
    row->compaction =
        (dot(job, job->nodal, p->surface) + dot(job, job->moved, p->surface)) / s->volume;
    row->breakage_max = o->tally.most.breakage;
    row->breakage_mean = o->tally.sum.breakage / s->volume;
    row->breakage_rms = sqrt(o->tally.sum.breakage2 / s->volume);
    row->permeability = gouge_if_packed(&s->model, -o->tally.most.minus_permeability);
    row->pressure = o->tally.sum.pressure / s->volume;
    row->plastic = o->tally.sum.plastic / s->volume;
    return GOUGE_OK;
}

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
    const gouge_table *from = &job->increments;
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

void gouge_specimen_end_history(const specimen_job *job) {
    const gouge_table *from = &job->increments;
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
