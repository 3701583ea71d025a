/* The choice of increments.
 *
 * The material is given a minute viscosity. Where the specimen snaps and no equilibrium is near,
 * the increments shrink until that viscosity rules, and it carries the specimen across at a load
 * that stands all but still. */
#include "specimen/job.h"

#define GREATEST_GROWTH 2.0 /* BDF2 is stable below 1 + sqrt(2) */
#define SAFETY 0.85
#define RUNGS 3.0 /* in a factor of two */
#define CUT 0.3   /* after a failed iteration */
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

static const gouge_stage *stage_of(const specimen_job *job) {
    return &job->setup->stages[(int)job->progress.stage];
}

static specimen_row row_back(const specimen_job *job, size_t back) {
    double values[GOUGE_COLUMNS_OF(specimen_row)] = {0};
    specimen_row row;
    for (int c = 0; c < job->increments.count; c++)
        values[c] = job->increments.values[c][job->increments.rows - back];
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

static double unit_load(const specimen_job *job) {
    const double strain = job->progress.stress / job->problem.settings.model.given.shear_modulus;
    return stage_of(job)->path == SPECIMEN_RAMP ? fmin(1, strain / job->ramp_strain) : strain;
}

double gouge_specimen_stage_done(const specimen_job *job) {
    const specimen_progress *p = &job->progress;
    if (p->sign == 0)
        return 0;
    const gouge_stage *stage = stage_of(job);
    return fmax(p->distance / limit_of(stage),
                (p->best_measure - p->first_measure) / (stage->stress - p->first_measure));
}

static void begin_stage(specimen_job *job) {
    specimen_progress *p = &job->progress;
    const gouge_stage *stage = stage_of(job);
    const gouge_model *m = &job->problem.settings.model;
    const specimen_row row = row_back(job, 1);
    p->stress =
        fmax(p->stress, fmax(gouge_largest_stress(job->problem.settings.start) + m->cohesion,
                             1e-6 * m->given.shear_modulus));
    p->first_measure = p->best_measure = measure_of(stage, &row);
    p->sign =
        (isnan(stage->strain) ? stage->stress - p->first_measure : stage->strain) < 0 ? -1 : 1;
    p->load = p->stage > 0 && stage[-1].path == stage->path ? p->load : 0;
    p->distance = p->last_size = p->frames = 0;
    p->held_force = row.deviator * job->problem.settings.area;
    p->next_size = FIRST_SIZE * unit_load(job);
}

static double tolerance_of(const specimen_job *job) {
    return job->problem.settings.tolerance /
           (row_back(job, 1).plastic > DIFFUSE_SHARE ? STRICTER_DIFFUSE : 1);
}

static specimen_attempt make_attempt(const specimen_job *job, double size) {
    const specimen_progress *p = &job->progress;
    const specimen_settings *s = &job->problem.settings;
    const gouge_stage *stage = stage_of(job);
    const double change = p->sign * size;
    specimen_attempt a = {.pace = {p->last_size > 0 ? size / p->last_size : 0,
                                   VISCOSITY_SHARE * s->tolerance * unit_load(job) / size,
                                   stage->strain_rate > 0 ? size / stage->strain_rate : 0},
                          .platen_force = NAN,
                          .shrinkage = NAN,
                          .stress = p->stress,
                          .tolerance = tolerance_of(job)};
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
    if (stage->path == GOUGE_UNDRAINED || (stage->path == GOUGE_OEDOMETER && !job->walled))
        a.shrinkage = stage->path == GOUGE_OEDOMETER ? change * s->area * s->length : 0;
    return a;
}

/* As a multiple of the tolerance: the root mean square over the points that flow. */
static double error_of(const specimen_job *job, double size, const specimen_tally *t) {
    /* The miss is (h + h_last) h/2 times the second derivative. */
    return t->sum.flowing > 0 ? sqrt(t->sum.miss2 / t->sum.flowing) * size /
                                    (size + job->progress.last_size) / tolerance_of(job)
                              : 0;
}

/* The history is drawn straight between increments. If the curve has a kink within one, as at the
 * peak, that is off by up to a quarter of how far it ends from the last one's extrapolation. */
static double curve_error(const specimen_job *job, double ratio, const specimen_row *row) {
    const specimen_row last = row_back(job, 1), before = row_back(job, ratio > 0 ? 2 : 1);
    const double miss =
        fmax(fabs(row->deviator - last.deviator - ratio * (last.deviator - before.deviator)),
             fabs(row->shear_stress - last.shear_stress -
                  ratio * (last.shear_stress - before.shear_stress)));
    return ratio > 0 && miss > 0
               ? 0.25 * miss / (job->progress.stress * job->problem.settings.tolerance)
               : 0;
}

static void note_snap(specimen_job *job, double size, const specimen_tally *t,
                      const specimen_row *before, const specimen_row *row) {
    specimen_progress *p = &job->progress;
    const double rate = t->most.shear_change /
                        (size * (stage_of(job)->path == SPECIMEN_RAMP ? job->ramp_strain : 1));
    if (isnan(p->snap_shear) && rate > SNAP_RATE) {
        p->snap_shear = 0;
        p->snap_stress = job->shape.periodic ? before->shear_stress : before->deviator;
        p->first_snap = p->snaps++ ? p->first_snap : p->load;
    }
    p->snap_shear = rate > SNAP_RATE / 3.0 ? p->snap_shear + t->most.shear_change : NAN;
    if (!isnan(p->snap_shear))
        p->snap_drop =
            fmax(p->snap_drop,
                 fabs(p->snap_stress - (job->shape.periodic ? row->shear_stress : row->deviator)));
}

static void note_checks(specimen_progress *p, const gouge_model *model, const specimen_outcome *o) {
    const specimen_tally *t = &o->tally;
    p->increments++;
    p->residual = fmax(p->residual, o->residual);
    p->yield_violation = fmax(p->yield_violation, t->most.yield * t->most.yield - 1);
    p->least_dissipation = fmin(p->least_dissipation, -t->most.minus_dissipation);
    p->chi_low = fmin(p->chi_low, -t->most.minus_chi);
    p->chi_high = fmax(p->chi_high, t->most.chi);
    p->first_yield = isnan(p->first_yield) && t->sum.flowing > 0 ? p->load : p->first_yield;
    p->zero_pressure =
        isnan(p->zero_pressure) && t->most.zero_pressure > 0 ? p->load : p->zero_pressure;
    p->full_breakage = isnan(p->full_breakage) && t->most.breakage >= model->most_breakage
                           ? p->load
                           : p->full_breakage;
}

static gouge_status accept(specimen_job *job, double size, const specimen_outcome *o,
                           specimen_row *row, gouge_error *error) {
    specimen_progress *p = &job->progress;
    const specimen_row before = row_back(job, 1);
    const double limit = limit_of(stage_of(job));
    GOUGE_TRY(gouge_engine_accept(job->engine, error));
    for (size_t i = 0; i < gouge_problem_freedoms(&job->problem); i++)
        job->moved[i] += job->nodal[i];
    for (int load = 0; load < LOADS; load++)
        p->amounts[load] += p->last_changes[load] = o->changes[load];
    p->distance = size == limit - p->distance ? limit : p->distance + size;
    p->travelled += p->last_size = size;
    row->load = p->load += p->sign * size;
    p->stress = fmax(p->stress,
                     fmax(fabs(row->pressure), fmax(fabs(row->deviator), fabs(row->shear_stress))));
    note_snap(job, size, &o->tally, &before, row);
    p->diffuse = p->diffuse || row->plastic > DIFFUSE_SHARE;
    note_checks(p, &job->problem.settings.model, o);
    gouge_table_add(&job->increments, row);
    return job->increments.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

static gouge_status fail(specimen_job *job, gouge_cause cause, int point, gouge_error *error) {
    const gouge_mesh *mesh = &job->problem.mesh;
    char when[160];
    int length = gouge_format(when, sizeof when, " at load %.6g", job->progress.load);
    if (point >= 0) {
        memcpy(
            job->fault,
            gouge_mesh_point(mesh, point / gouge_mesh_stride(mesh), point % gouge_mesh_stride(mesh))
                .x,
            sizeof job->fault);
        length += gouge_format(when + length, sizeof when - length, ", at (%.4g, %.4g",
                               job->fault[0], job->fault[1]);
        gouge_format(when + length, sizeof when - length,
                     mesh->dimension == 3 ? ", %.4g) mm" : ") mm", job->fault[2]);
    }
    gouge_setup_report_cause(job->setup, cause);
    gouge_cause_explain_at(cause, when, error);
    return GOUGE_FAILED;
}

/* After an accepted increment: goes on to the next stage if this one is over. */
static gouge_status review(specimen_job *job, const specimen_row *row, gouge_error *error) {
    specimen_progress *p = &job->progress;
    const gouge_stage *stage = stage_of(job);
    const double measure = measure_of(stage, row), miss = fabs(stage->stress - measure);
    const bool at_limit = p->distance >= limit_of(stage);
    p->best_measure = miss < fabs(stage->stress - p->best_measure) ? measure : p->best_measure;
    if (isnan(stage->stress) ? at_limit : miss <= ON_TARGET * p->stress) {
        p->stage++;
        p->sign = 0;
        return GOUGE_OK;
    }
    if (at_limit || p->snap_shear > ENDLESS_SHEAR ||
        (isnan(stage->strain) && fabs(measure - p->best_measure) > PAST_PEAK * p->stress))
        return fail(job, GOUGE_CAUSE_CONTROL, -1, error);
    return p->increments > MOST_INCREMENTS * (p->stage + 1)
               ? fail(job, p->snaps > 1 ? GOUGE_CAUSE_STICK_SLIP : GOUGE_CAUSE_NUMERICAL, -1, error)
               : GOUGE_OK;
}

/* The share of an increment at which it met the stage's stress, or one if it did not pass that. */
static double share_to_target(const specimen_job *job, const specimen_row *row) {
    const gouge_stage *stage = stage_of(job);
    const specimen_row last = row_back(job, 1);
    const double before = stage->stress - measure_of(stage, &last),
                 after = stage->stress - measure_of(stage, row);
    return before * after < 0 && fabs(after) > ON_TARGET * job->progress.stress
               ? before / (before - after)
               : 1;
}

/* Factors come from a short list, so that the small differences between numbers of ranks seldom
 * change the increments. */
static double on_ladder(double factor) {
    return exp2(round(RUNGS * log2(factor)) / RUNGS);
}

gouge_status gouge_specimen_step(specimen_job *job, bool *accepted, gouge_error *error) {
    specimen_progress *p = &job->progress;
    *accepted = false;
    if (p->sign == 0)
        begin_stage(job);
    if (fabs(stage_of(job)->stress - p->first_measure) <= ON_TARGET * p->stress) {
        const specimen_row row = row_back(job, 1);
        return review(job, &row, error);
    }
    const double left = limit_of(stage_of(job)) - p->distance,
                 size = left < 2 * p->next_size ? (left <= p->next_size ? left : 0.5 * left)
                                                : p->next_size;
    const specimen_attempt attempt = make_attempt(job, size);
    specimen_outcome o;
    specimen_row row;
    GOUGE_TRY(gouge_engine_try(job->engine, &attempt, &o, error));
    p->iterations += o.iterations;
    p->linear_iterations += o.linear_iterations;
    p->factorisations += o.factorisations;
    if (o.cause == GOUGE_CAUSE_NONE)
        GOUGE_TRY(gouge_specimen_row(job, &o, &row, error));
    const double miss =
        fmax(error_of(job, size, &o.tally),
             o.cause == GOUGE_CAUSE_NONE ? curve_error(job, attempt.pace.ratio, &row) : 0);
    /* The first increment is also where any rock crushes that cannot carry the initial stress. */
    const bool settles = p->increments == 0 && size < 1e-3 * unit_load(job);
    double factor = on_ladder(fmin(GREATEST_GROWTH, fmax(0.2, SAFETY / sqrt(miss + 1e-30))));
    if (o.cause == GOUGE_CAUSE_NONE && (miss <= 1.5 || settles)) {
        *accepted = share_to_target(job, &row) == 1;
        factor = *accepted ? factor : share_to_target(job, &row);
    }
    p->next_size = size * (o.cause == GOUGE_CAUSE_NONE ? factor : CUT);
    if (*accepted) {
        GOUGE_TRY(accept(job, size, &o, &row, error));
        p->last_size = settles && miss > 1.5 ? 0 : p->last_size;
        return review(job, &row, error);
    }
    p->rejected++;
    const bool ends =
        (o.cause == GOUGE_CAUSE_RUNAWAY || o.cause == GOUGE_CAUSE_LOOSE) && miss <= 1.5;
    return ends || p->next_size < LEAST_SIZE * unit_load(job)
               ? fail(job, o.cause == GOUGE_CAUSE_NONE ? GOUGE_CAUSE_NUMERICAL : o.cause, o.point,
                      error)
               : GOUGE_OK;
}
