/* A row for each increment. */
#include "specimen/solver.h"

/* The flow along the axis is found anew once the mean permeabilities have changed by this much, in
 * their logarithms. */
#define FLOW_INTERVAL 0.15

static const gouge_column own_columns[] = {SPECIMEN_COLUMNS(GOUGE_COLUMN_ENTRY)
                                               SPECIMEN_LATER_COLUMNS(GOUGE_COLUMN_ENTRY)
                                                   SPECIMEN_HIDDEN_COLUMNS(GOUGE_COLUMN_ENTRY)};

specimen_row gouge_specimen_row_back(const specimen_solver *run, size_t back) {
    double values[GOUGE_COLUMNS_OF(specimen_row)] = {0};
    specimen_row row;
    for (int c = 0; c < run->increments.count; c++)
        values[c] = run->increments.values[c][run->increments.rows - back];
    memcpy(&row, values, sizeof row);
    return row;
}

double gouge_specimen_first_axial(const specimen_solver *run) {
    return run->problem.settings.rocks->start[GOUGE_TAU + 4 * run->problem.settings.axis];
}

double gouge_specimen_first_side(const specimen_solver *run) {
    const double *stress = run->problem.settings.rocks->start + GOUGE_TAU;
    const int axis = run->problem.settings.axis;
    return run->problem.mesh.dimension == 2
               ? stress[4 * !axis]
               : 0.5 * (stress[4 * ((axis + 1) % 3)] + stress[4 * ((axis + 2) % 3)]);
}

/* All that follows from the amounts of the loads. What a run does not have is NaN. */
static specimen_row row_at(const specimen_solver *run, const double *amounts) {
    const specimen_settings *s = &run->problem.settings;
    const double with_platen = isnan(s->area) ? NAN : 0, wet = specimen_is_wet(run) ? 0 : NAN,
                 side = gouge_specimen_first_side(run),
                 deviator = gouge_specimen_first_axial(run) - side;
    specimen_row row = {.stage = (double)run->progress.stage + 1,
                        /* The initial stress is only found to rounding error. */
                        .deviator = with_platen + (fabs(deviator) > 1e-9 * side ? deviator : 0),
                        .axial_strain = with_platen + amounts[LOAD_PLATEN],
                        .side_pressure = (s->hollow ? 0 : with_platen) + side + amounts[LOAD_SIDES],
                        .shear_stress = run->sheared ? 0 : NAN,
                        .pore_rise = wet,
                        .pore_fall = wet,
                        .pore_mean = wet,
                        .fluid_out = wet,
                        .flow = NAN,
                        .darcies = NAN,
                        .breakout = run->problem.settings.hole_radius > 0 ? 0 : NAN,
                        .wall_excess = NAN};
    for (int g = 0; g < run->gauge_count; g++)
        row.gauges[g] = run->gauges[g].offset + run->gauges[g].per_ramp * amounts[LOAD_RAMP] +
                        run->gauges[g].per_sides * amounts[LOAD_SIDES];
    return row;
}

static gouge_status observe_wall(specimen_solver *run, specimen_row *row, gouge_error *error) {
    specimen_breakout breakout;
    if (!(run->problem.settings.hole_radius > 0))
        return GOUGE_OK;
    GOUGE_TRY(gouge_engine_breakout(run->engine, !run->progress.increments, &breakout, error));
    row->breakout = breakout.width;
    row->wall_excess = breakout.excess;
    return GOUGE_OK;
}

gouge_status gouge_specimen_begin_history(specimen_solver *run, gouge_error *error) {
    const specimen_settings *s = &run->problem.settings;
    const double *stress = s->rocks->start + GOUGE_TAU;
    gouge_column columns[GOUGE_COLUMNS_OF(specimen_row)];
    memcpy(columns, own_columns, sizeof own_columns);
    for (int g = 0; g < run->gauge_count; g++)
        columns[SPECIMEN_COLUMN(gauges) + g] =
            (gouge_column){run->gauges[g].name, run->gauges[g].label};
    gouge_table_init(&run->increments, "increments", columns,
                     SPECIMEN_COLUMN(gauges) + run->gauge_count);
    specimen_row row = row_at(run, run->progress.amounts);
    row.permeability = NAN;
    for (const specimen_rock *rock = s->rocks; rock < s->rocks + s->rock_count; rock++) {
        const double share = s->rock_count > 1 ? rock->volume / s->volume : 1,
                     breakage = rock->start[GOUGE_BREAKAGE];
        row.breakage_max = fmax(row.breakage_max, breakage);
        row.breakage_mean += share * breakage;
        row.breakage_rms = hypot(row.breakage_rms, sqrt(share) * breakage);
        row.permeability =
            fmin(row.permeability, rock->elastic ? 1 : gouge_if_packed(&rock->model, 1));
        row.porosity += share * rock->porosity;
    }
    row.pressure = (stress[0] + stress[4] + stress[8]) / 3;
    row.least_stress = fmin(stress[0], fmin(stress[4], stress[8]));
    GOUGE_TRY(observe_wall(run, &row, error));
    gouge_table_add(&run->increments, &row);
    return run->increments.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

static void read_tally(const specimen_solver *run, const specimen_tally *t, specimen_row *row) {
    const double volume = run->problem.settings.volume;
    row->breakage_max = t->most[MOST_BREAKAGE];
    row->breakage_mean = t->sum.breakage / volume;
    row->breakage_rms = sqrt(t->sum.breakage2 / volume);
    row->permeability =
        isinf(t->most[MOST_MINUS_PERMEABILITY]) ? NAN : -t->most[MOST_MINUS_PERMEABILITY];
    row->pressure = t->sum.pressure / volume;
    row->plastic = t->sum.plastic / volume;
    row->porosity = t->sum.pores / t->sum.bulk;
    row->least_stress = -t->most[MOST_TENSION];
    row->opened = t->sum.opened / volume;
    row->pore_rise += fmax(0, t->most[MOST_PORE_PRESSURE]);
    row->pore_fall += fmax(0, t->most[MOST_MINUS_PORE_PRESSURE]);
    row->pore_mean += t->sum.pore_pressure / volume;
    /* What the pores have lost is known better than the sum of flows in and out. */
    if (run->drain_mobility > 0)
        row->fluid_out = -run->copies * t->sum.fluid;
    if (run->rigid) {
        const double walls = t->sum.lateral / volume + (specimen_is_wet(run) ? row->pore_mean : 0);
        row->deviator -= walls - row->side_pressure;
        row->side_pressure = walls;
    }
}

specimen_row gouge_specimen_row(const specimen_solver *run, const specimen_pace *pace,
                                const specimen_outcome *o) {
    const specimen_settings *s = &run->problem.settings;
    const specimen_readings *r = &o->readings;
    const specimen_row last = gouge_specimen_row_back(run, 1);
    double amounts[LOADS];
    for (int load = 0; load < LOADS; load++)
        amounts[load] = run->progress.amounts[load] + o->changes[load];
    specimen_row row = row_at(run, amounts);
    row.time = last.time + pace->seconds;
    /* A step's reactions stand for the share of its time that acts through its end. */
    for (int g = 0; g < run->gauge_count; g++)
        row.gauges[g] +=
            r->gauges[g] /
            (run->gauges[g].per_second ? gouge_bdf_share(pace->ratio) * pace->seconds : 1);
    row.deviator += r->reactions[LOAD_PLATEN] / (s->area * s->length);
    if (run->sheared)
        row.shear_stress = r->reactions[LOAD_SLIDE] / (2 * s->area * s->length);
    /* A step of BDF2 repeats a share of the last one's outflow. */
    if (specimen_is_wet(run))
        row.drained = last.drained + gouge_bdf_shift(pace->ratio) * run->progress.last_out +
                      r->reactions[LOAD_PORES];
    row.compaction = r->shrinkage / s->volume;
    read_tally(run, &o->tally, &row);
    return row;
}

/* The balance is set against the fluid that was there, and that which has passed through. */
static void observe_fluid(specimen_solver *run, const specimen_tally *t, const specimen_row *last,
                          const specimen_row *row) {
    specimen_progress *p = &run->progress;
    p->last_out = row->drained - last->drained;
    p->most_pores = fmax(p->most_pores, fmax(row->pore_rise, row->pore_fall));
    p->pore_range = t->most[MOST_PORE_PRESSURE] + t->most[MOST_MINUS_PORE_PRESSURE];
    double passing = 0;
    for (int g = 0; g < run->gauge_count; g++)
        passing += run->gauges[g].per_second ? fabs(row->gauges[g]) : 0;
    p->passed += passing * (row->time - last->time);
    p->fluid_balance = fmax(p->fluid_balance, fabs(t->sum.fluid + row->drained) /
                                                  (t->sum.pores + p->passed / run->copies));
}

gouge_status gouge_specimen_observe(specimen_solver *run, const specimen_tally *t,
                                    specimen_row *row, gouge_error *error) {
    specimen_progress *p = &run->progress;
    const specimen_row last = gouge_specimen_row_back(run, 1);
    const double volume = run->problem.settings.volume;
    if (specimen_is_wet(run))
        observe_fluid(run, t, &last, row);
    row->sealing =
        last.sealing + fmax(fabs(log(t->sum.permeability / (volume * p->mean_permeability))),
                            fabs(log(t->sum.resistance / (volume * p->mean_resistance))));
    p->mean_permeability = t->sum.permeability / volume;
    p->mean_resistance = t->sum.resistance / volume;
    if (!isnan(run->problem.settings.area) && !run->flow_unknown &&
        row->sealing > p->last_flow + FLOW_INTERVAL) {
        specimen_flow flow;
        GOUGE_TRY(gouge_engine_flow(run->engine, run->problem.settings.axis, &flow, error));
        row->flow = flow.ratio;
        p->last_flow = row->sealing;
    }
    return observe_wall(run, row, error);
}
