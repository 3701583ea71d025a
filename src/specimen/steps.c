/* The choice of increments.
 *
 * The material is given a minute viscosity. Where the specimen snaps and no equilibrium is near,
 * the increments shrink until that viscosity rules, and it carries the specimen across at a load
 * that stands all but still. */
#include "specimen/solver.h"

/* Sizes of increments, over the load that strains the body by its stress over its stiffness. */
#define FIRST_SIZE 0.05
#define LEAST_SIZE 1e-11
/* A band grows out of small differences between points while more than this share of the body
 * flows, and so does any error in them. The tolerance is then so many times stricter. */
#define DIFFUSE_SHARE 0.4
#define STRICTER_DIFFUSE 10
/* The overstress of a point that flows as fast as the load grows, as a share of the tolerance. */
#define VISCOSITY_SHARE 1e-4
/* A snap begins when some point flows so many times faster than that, and ends at a third of it. */
#define SNAP_RATE 1000
/* A snap in which some point shears by this much has no end. */
#define ENDLESS_SHEAR 2.0
/* A stage that ends at a stress fails after so much strain, or once that stress has fallen back by
 * this share. */
#define STRAIN_LIMIT 1.0
#define PAST_PEAK 0.05
#define ON_TARGET 1e-5
enum { MOST_INCREMENTS = 20000 /* in a stage, on average */ };

static const gouge_stage *stage_of(const specimen_solver *run) {
    return &run->stages[run->progress.stage];
}

static specimen_row row_back(const specimen_solver *run, size_t back) {
    double values[GOUGE_COLUMNS_OF(specimen_row)] = {0};
    specimen_row row;
    for (int c = 0; c < run->increments.count; c++)
        values[c] = run->increments.values[c][run->increments.rows - back];
    memcpy(&row, values, sizeof row);
    return row;
}

/* As for a point with the specimen's mean stresses. */
static double measure_of(const gouge_stage *stage, const specimen_row *row) {
    double state[GOUGE_STATE_SIZE] = {0};
    const double axial = row->side_pressure + row->deviator;
    state[GOUGE_TAU] = axial;
    state[GOUGE_TAU + 3] = isnan(row->shear_stress) ? 0 : row->shear_stress;
    state[GOUGE_TAU + 4] = state[GOUGE_TAU + 8] =
        stage->measure == GOUGE_MEASURE_P ||
                (stage->measure == GOUGE_MEASURE_AUTO && stage->path == GOUGE_ISOTROPIC)
            ? 0.5 * (3 * row->pressure - axial)
            : row->side_pressure;
    return gouge_stage_measure(stage, state);
}

static double limit_of(const gouge_stage *stage) {
    return isnan(stage->strain) ? STRAIN_LIMIT : fabs(stage->strain);
}

static double unit_load(const specimen_solver *run) {
    const double strain = run->progress.stress / run->problem.settings.model.given.shear_modulus;
    return stage_of(run)->path == SPECIMEN_RAMP ? fmin(1, strain / run->ramp_strain) : strain;
}

double gouge_specimen_stage_done(const specimen_solver *run) {
    const specimen_progress *p = &run->progress;
    if (p->sign == 0)
        return 0;
    const gouge_stage *stage = stage_of(run);
    return fmax(p->distance / limit_of(stage),
                (p->best_measure - p->first_measure) / (stage->stress - p->first_measure));
}

static void begin_stage(specimen_solver *run) {
    specimen_progress *p = &run->progress;
    const gouge_stage *stage = stage_of(run);
    const gouge_model *m = &run->problem.settings.model;
    const specimen_row row = row_back(run, 1);
    p->stress =
        fmax(p->stress, fmax(gouge_largest_stress(run->problem.settings.start) + m->cohesion,
                             1e-6 * m->given.shear_modulus));
    p->first_measure = p->best_measure = measure_of(stage, &row);
    p->sign =
        (isnan(stage->strain) ? stage->stress - p->first_measure : stage->strain) < 0 ? -1 : 1;
    p->load = p->stage > 0 && stage[-1].path == stage->path ? p->load : 0;
    p->distance = p->last_size = 0;
    p->frames = 0;
    p->held_force = row.deviator * run->problem.settings.area;
    p->next_size = FIRST_SIZE * unit_load(run);
}

static double tolerance_of(const specimen_solver *run) {
    return run->problem.settings.tolerance /
           (row_back(run, 1).plastic > DIFFUSE_SHARE ? STRICTER_DIFFUSE : 1);
}

static specimen_attempt make_attempt(const specimen_solver *run, double size) {
    const specimen_progress *p = &run->progress;
    const specimen_settings *s = &run->problem.settings;
    const gouge_stage *stage = stage_of(run);
    const double change = p->sign * size;
    specimen_attempt a = {.pace = {p->last_size > 0 ? size / p->last_size : 0,
                                   VISCOSITY_SHARE * s->tolerance * unit_load(run) / size,
                                   stage->strain_rate > 0 ? size / stage->strain_rate : 0},
                          .platen_force = NAN,
                          .shrinkage = NAN,
                          .stress = p->stress,
                          .tolerance = tolerance_of(run)};
    for (int load = 0; load < LOADS; load++) {
        a.amounts[load] = p->amounts[load];
        a.changes[load] = a.pace.ratio * p->last_changes[load];
    }
    if (stage->path == GOUGE_ISOTROPIC || stage->hold_stress)
        a.platen_force = p->held_force;
    if (stage->path == GOUGE_ISOTROPIC)
        a.shrinkage = change * s->volume;
    else
        a.changes[stage->path == SPECIMEN_RAMP
                      ? LOAD_RAMP
                      : (stage->path == GOUGE_SHEAR ? LOAD_SLIDE : LOAD_PLATEN)] = change;
    if (stage->path == GOUGE_UNDRAINED || (stage->path == GOUGE_OEDOMETER && !run->walled))
        a.shrinkage = stage->path == GOUGE_OEDOMETER ? change * s->area * s->length : 0;
    return a;
}

/* As a multiple of the tolerance: the root mean square over the points that flow. */
static double error_of(const specimen_solver *run, double size, const specimen_tally *t) {
    return t->sum.flowing > 0
               ? sqrt(t->sum.error2 / t->sum.flowing) *
                     gouge_step_share(size, run->progress.last_size) / tolerance_of(run)
               : 0;
}

/* The history is drawn straight between increments. If the curve has a kink within one, as at the
 * peak, that is off by up to a quarter of how far it ends from the last one's extrapolation. */
static double curve_error(const specimen_solver *run, double ratio, const specimen_row *row) {
    const specimen_row last = row_back(run, 1), before = row_back(run, ratio > 0 ? 2 : 1);
    const double gap =
        fmax(fabs(row->deviator - last.deviator - ratio * (last.deviator - before.deviator)),
             fabs(row->shear_stress - last.shear_stress -
                  ratio * (last.shear_stress - before.shear_stress)));
    return ratio > 0 && gap > 0
               ? 0.25 * gap / (run->progress.stress * run->problem.settings.tolerance)
               : 0;
}

static void note_snap(specimen_solver *run, double size, const specimen_tally *t,
                      const specimen_row *before, const specimen_row *row) {
    specimen_progress *p = &run->progress;
    const double rate = t->most[MOST_SHEAR_CHANGE] /
                        (size * (stage_of(run)->path == SPECIMEN_RAMP ? run->ramp_strain : 1));
    if (isnan(p->snap_shear) && rate > SNAP_RATE) {
        p->snap_shear = 0;
        p->snap_stress = run->sheared ? before->shear_stress : before->deviator;
        p->first_snap = p->snaps++ ? p->first_snap : p->load;
    }
    p->snap_shear = rate > SNAP_RATE / 3.0 ? p->snap_shear + t->most[MOST_SHEAR_CHANGE] : NAN;
    /* The load stands still, so what the body dissipates is what its stored energy and the
     * pressures on it give up. A step of BDF2 repeats a share of the last one's. */
    p->last_dissipation =
        t->sum.dissipation +
        bdf_shift(p->last_size > 0 ? size / p->last_size : 0) * p->last_dissipation;
    if (isnan(p->snap_shear))
        return;
    p->released += p->last_dissipation;
    p->snap_drop = fmax(p->snap_drop,
                        fabs(p->snap_stress - (run->sheared ? row->shear_stress : row->deviator)));
}

static gouge_status accept(specimen_solver *run, double size, const specimen_outcome *o,
                           specimen_row *row, gouge_error *error) {
    specimen_progress *p = &run->progress;
    const specimen_row before = row_back(run, 1);
    const double limit = limit_of(stage_of(run));
    GOUGE_TRY(gouge_engine_accept(run->engine, error));
    for (size_t i = 0; i < gouge_problem_freedoms(&run->problem); i++)
        run->moved[i] += run->nodal[i];
    memcpy(p->last_changes, o->changes, sizeof o->changes);
    for (int load = 0; load < LOADS; load++)
        p->amounts[load] += o->changes[load];
    p->distance = size == limit - p->distance ? limit : p->distance + size;
    p->travelled += size;
    p->load += p->sign * size;
    row->load = p->load;
    p->stress = fmax(p->stress,
                     fmax(fabs(row->pressure), fmax(fabs(row->deviator), fabs(row->shear_stress))));
    note_snap(run, size, &o->tally, &before, row);
    p->diffuse = p->diffuse || row->plastic > DIFFUSE_SHARE;
    p->increments++;
    p->first_yield = isnan(p->first_yield) && o->tally.sum.flowing > 0 ? p->load : p->first_yield;
    gouge_checks_add(&p->checks, &run->problem.settings.model, o->tally.most, o->residual, p->load);
    gouge_table_add(&run->increments, row);
    return run->increments.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

static gouge_status fail(specimen_solver *run, gouge_cause cause, int point, gouge_error *error) {
    const gouge_mesh *mesh = &run->problem.mesh;
    char when[160];
    int length = gouge_format(when, sizeof when, " at load %.6g", run->progress.load);
    if (point >= 0) {
        memcpy(
            run->fault,
            gouge_mesh_point(mesh, point / gouge_mesh_stride(mesh), point % gouge_mesh_stride(mesh))
                .x,
            sizeof run->fault);
        length += gouge_format(when + length, sizeof when - length, ", at (%.4g, %.4g",
                               run->fault[0], run->fault[1]);
        gouge_format(when + length, sizeof when - length,
                     mesh->dimension == 3 ? ", %.4g) mm" : ") mm", run->fault[2]);
    }
    run->cause = cause;
    gouge_cause_explain_at(cause, when, error);
    return GOUGE_FAILED;
}

/* After an accepted increment: goes on to the next stage if this one is over. */
static gouge_status review(specimen_solver *run, const specimen_row *row, gouge_error *error) {
    specimen_progress *p = &run->progress;
    const gouge_stage *stage = stage_of(run);
    const double measure = measure_of(stage, row), gap = fabs(stage->stress - measure);
    const bool at_limit = p->distance >= limit_of(stage);
    p->best_measure = gap < fabs(stage->stress - p->best_measure) ? measure : p->best_measure;
    if (isnan(stage->stress) ? at_limit : gap <= ON_TARGET * p->stress) {
        p->stage++;
        p->sign = 0;
        return GOUGE_OK;
    }
    if (at_limit || p->snap_shear > ENDLESS_SHEAR ||
        (isnan(stage->strain) && fabs(measure - p->best_measure) > PAST_PEAK * p->stress))
        return fail(run, GOUGE_CAUSE_CONTROL, -1, error);
    return p->increments > MOST_INCREMENTS * (p->stage + 1)
               ? fail(run, p->snaps > 1 ? GOUGE_CAUSE_STICK_SLIP : GOUGE_CAUSE_NUMERICAL, -1, error)
               : GOUGE_OK;
}

/* The share of an increment at which it met the stage's stress, or one if it did not pass that. */
static double share_to_target(const specimen_solver *run, const specimen_row *row) {
    const gouge_stage *stage = stage_of(run);
    const specimen_row last = row_back(run, 1);
    const double before = stage->stress - measure_of(stage, &last),
                 after = stage->stress - measure_of(stage, row);
    return before * after < 0 && fabs(after) > ON_TARGET * run->progress.stress
               ? before / (before - after)
               : 1;
}

gouge_status gouge_specimen_step(specimen_solver *run, bool *accepted, gouge_error *error) {
    specimen_progress *p = &run->progress;
    *accepted = false;
    if (p->sign == 0)
        begin_stage(run);
    if (fabs(stage_of(run)->stress - p->first_measure) <= ON_TARGET * p->stress) {
        const specimen_row row = row_back(run, 1);
        return review(run, &row, error);
    }
    const double size = gouge_step_fit(p->next_size, limit_of(stage_of(run)) - p->distance);
    const specimen_attempt attempt = make_attempt(run, size);
    specimen_outcome o;
    specimen_row row = {0};
    GOUGE_TRY(gouge_engine_try(run->engine, &attempt, &o, error));
    p->iterations += o.iterations;
    p->linear_iterations += o.linear_iterations;
    p->factorisations += o.factorisations;
    if (o.cause == GOUGE_CAUSE_NONE)
        GOUGE_TRY(gouge_specimen_row(run, &o, &row, error));
    const double own = error_of(run, size, &o.tally),
                 all = o.cause ? NAN : fmax(own, curve_error(run, attempt.pace.ratio, &row));
    /* The first increment is also where any rock crushes that cannot carry the initial stress. */
    const bool good = gouge_controller_judge(&p->controller, all),
               settles = !o.cause && p->increments == 0 && size < 1e-3 * unit_load(run);
    const double share = good || settles ? share_to_target(run, &row) : 1;
    p->next_size = size * (share < 1 ? share : p->controller.factor);
    *accepted = (good || settles) && share == 1;
    if (*accepted) {
        GOUGE_TRY(accept(run, size, &o, &row, error));
        p->last_size = good ? size : 0;
        return review(run, &row, error);
    }
    p->rejected++;
    const bool ends = (o.cause == GOUGE_CAUSE_RUNAWAY || o.cause == GOUGE_CAUSE_LOOSE) &&
                      own <= p->controller.accepted;
    return ends || p->next_size < LEAST_SIZE * unit_load(run)
               ? fail(run, o.cause ? o.cause : GOUGE_CAUSE_NUMERICAL, o.point, error)
               : GOUGE_OK;
}
