/* A row for each increment. */
#include "specimen/solver.h"

static const gouge_column own_columns[] = {SPECIMEN_COLUMNS(GOUGE_COLUMN_ENTRY)};

static void read_gauges(const specimen_solver *run, bool of_reactions, const double *nodal,
                        specimen_row *row) {
    for (int g = 0; g < run->gauge_count; g++) {
        const specimen_gauge *gauge = &run->gauges[g];
        for (int i = 0; gauge->of_reactions == of_reactions && i < gauge->terms.count; i++)
            row->gauges[g] += gauge->terms.items[i].weight * nodal[gauge->terms.items[i].freedom];
    }
}

/* All that follows from the amounts of the loads. */
static specimen_row row_at(const specimen_solver *run, const double *amounts) {
    const specimen_settings *s = &run->problem.settings;
    const double with_platen = isnan(s->area) ? NAN : 0;
    specimen_row row = {.stage = (double)run->progress.stage + 1,
                        .deviator = with_platen,
                        .axial_strain = with_platen + amounts[LOAD_PLATEN],
                        .side_pressure = with_platen + s->start[GOUGE_TAU] + amounts[LOAD_SIDES],
                        .shear_stress = run->sheared ? 0 : NAN};
    for (int g = 0; g < run->gauge_count; g++)
        row.gauges[g] = run->gauges[g].offset + run->gauges[g].per_ramp * amounts[LOAD_RAMP];
    return row;
}

void gouge_specimen_begin_history(specimen_solver *run) {
    const specimen_settings *s = &run->problem.settings;
    gouge_column columns[GOUGE_COLUMNS_OF(specimen_row)];
    memcpy(columns, own_columns, sizeof own_columns);
    for (int g = 0; g < run->gauge_count; g++)
        columns[SPECIMEN_OWN_COLUMNS + g] =
            (gouge_column){run->gauges[g].name, run->gauges[g].label};
    gouge_table_init(&run->increments, "increments", columns,
                     SPECIMEN_OWN_COLUMNS + run->gauge_count);
    specimen_row row = row_at(run, run->progress.amounts);
    row.breakage_max = row.breakage_mean = row.breakage_rms = s->start[GOUGE_BREAKAGE];
    row.permeability = gouge_if_packed(&s->model, 1);
    row.pressure = (s->start[GOUGE_TAU] + s->start[GOUGE_TAU + 4] + s->start[GOUGE_TAU + 8]) / 3;
    gouge_table_add(&run->increments, &row);
}

gouge_status gouge_specimen_row(specimen_solver *run, const specimen_outcome *o, specimen_row *row,
                                gouge_error *error) {
    const specimen_problem *p = &run->problem;
    const specimen_settings *s = &p->settings;
    const size_t count = gouge_problem_freedoms(p);
    double amounts[LOADS];
    for (int load = 0; load < LOADS; load++)
        amounts[load] = run->progress.amounts[load] + o->changes[load];
    *row = row_at(run, amounts);
    GOUGE_TRY(gouge_engine_nodes(run->engine, NODES_REACTION, false, run->nodal, error));
    read_gauges(run, true, run->nodal, row);
    row->deviator += gouge_inner(run->nodal, p->shift[LOAD_PLATEN], count) / (s->area * s->length);
    row->shear_stress +=
        gouge_inner(run->nodal, p->shift[LOAD_SLIDE], count) / (2 * s->area * s->length);
    GOUGE_TRY(gouge_engine_nodes(run->engine, NODES_STEP, false, run->nodal, error));
    read_gauges(run, false, run->nodal, row);
    read_gauges(run, false, run->moved, row);
    row->compaction =
        (gouge_inner(run->nodal, p->surface, count) + gouge_inner(run->moved, p->surface, count)) /
        s->volume;
    row->breakage_max = o->tally.most[MOST_BREAKAGE];
    row->breakage_mean = o->tally.sum.breakage / s->volume;
    row->breakage_rms = sqrt(o->tally.sum.breakage2 / s->volume);
    row->permeability = gouge_if_packed(&s->model, -o->tally.most[MOST_MINUS_PERMEABILITY]);
    row->pressure = o->tally.sum.pressure / s->volume;
    row->plastic = o->tally.sum.plastic / s->volume;
    return GOUGE_OK;
}
