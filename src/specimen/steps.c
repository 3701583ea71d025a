/* The choice of increments.
 *
 * The material is given a minute viscosity. Where the specimen snaps and no equilibrium is near,
 * the increments shrink until that viscosity rules, and it carries the specimen across at a load
 * that stands all but still. */
#include "specimen/solver.h"

#define LEAST_SIZE 1e-11 /* of an increment, over the unit */
#define HASTY_SIZE 3e-3  /* likewise */
/* A band grows out of small differences between points while more than this share of the body
 * flows, and so does any error in them. The tolerance is then so many times stricter. */
#define DIFFUSE_SHARE 0.4
#define STRICTER_DIFFUSE 10
/* The overstress of a point that flows as fast as the load grows, as a share of the tolerance. */
#define VISCOSITY_SHARE 1e-4
/* A snap begins when some point flows so many times faster than that, and ends at a third of it. */
#define SNAP_RATE 1000
/* An error in pore pressure counts so many times against the greatest one so far, or against this
 * share of what the loading does to the stress. */
#define PORE_WEIGHT 4
#define PORE_FLOOR 0.02
/* A load may be small beside the stress. A wet specimen then takes so many times the load for that.
 */
#define STIRRED_FACTOR 10
#define LEAST_STIRRED 1e-4
#define SEARCH_SIZE 0.01 /* at most, so that the width of a breakout can be interpolated */
enum { MOST_TRIMS = 30 };

static double tolerance_of(const specimen_solver *run) {
    return run->problem.settings.tolerance /
           (gouge_specimen_row_back(run, 1).plastic > DIFFUSE_SHARE ? STRICTER_DIFFUSE : 1);
}

static double stress_of(const specimen_solver *run) {
    const specimen_progress *p = &run->progress;
    return specimen_is_wet(run)
               ? fmin(p->stress, fmax(STIRRED_FACTOR * p->stirred, LEAST_STIRRED * p->stress))
               : p->stress;
}

static specimen_attempt make_attempt(const specimen_solver *run, double size) {
    const specimen_progress *p = &run->progress;
    const double rate = specimen_stage(run)->strain_rate;
    specimen_attempt a = {
        .pace = {p->last_size > 0 ? size / p->last_size : 0,
                 VISCOSITY_SHARE * run->problem.settings.tolerance * gouge_loading_unit(run) / size,
                 .seconds = rate > 0 ? size / rate : 0},
        .stress = stress_of(run),
        .tolerance = tolerance_of(run),
        .hasty = size > HASTY_SIZE * gouge_loading_unit(run),
        .pore_range = p->pore_range};
    gouge_loading_ask(run, size, &a);
    return a;
}

/* As a multiple of the tolerance: the root mean square over the points that flow. */
static double error_of(const specimen_solver *run, double size, const specimen_tally *t) {
    return t->sum.flowing > 0
               ? sqrt(t->sum.error2 / t->sum.flowing) *
                     gouge_step_share(size, run->progress.last_size) / tolerance_of(run)
               : 0;
}

/* Likewise, of the pore pressure over all points. */
static double pore_error(const specimen_solver *run, double size, const specimen_tally *t) {
    const specimen_progress *p = &run->progress;
    if (!specimen_is_wet(run) || p->last_size == 0)
        return 0;
    const double scale =
        fmax(fmax(p->most_pores, PORE_FLOOR * fmax(p->stirred, LEAST_STIRRED * p->stress)),
             fmax(t->most[MOST_PORE_PRESSURE], t->most[MOST_MINUS_PORE_PRESSURE]));
    return PORE_WEIGHT * sqrt(t->sum.pore_error2 / t->sum.points) *
           gouge_step_share(size, p->last_size) / (scale * run->problem.settings.tolerance);
}

/* The history is drawn straight between increments. If the curve has a kink within one, as at the
 * peak, that is off by up to a quarter of how far it ends from the last one's extrapolation. */
static double curve_error(const specimen_solver *run, double ratio, const specimen_row *row) {
    const specimen_row last = gouge_specimen_row_back(run, 1),
                       before = gouge_specimen_row_back(run, ratio > 0 ? 2 : 1);
    /* A first increment has no line to follow, so it must be too short to matter if gaps open. */
    if (ratio == 0 && row->opened > last.opened)
        return fmax(fabs(row->deviator - last.deviator), fabs(row->pressure - last.pressure)) /
               (stress_of(run) * run->problem.settings.tolerance);
    const double gap =
        fmax(fabs(row->deviator - last.deviator - ratio * (last.deviator - before.deviator)),
             fabs(row->shear_stress - last.shear_stress -
                  ratio * (last.shear_stress - before.shear_stress)));
    return ratio > 0 && gap > 0 ? 0.25 * gap / (stress_of(run) * run->problem.settings.tolerance)
                                : 0;
}

static void note_snap(specimen_solver *run, double size, const specimen_tally *t,
                      const specimen_row *before, const specimen_row *row) {
    specimen_progress *p = &run->progress;
    double strain = specimen_stage(run)->path == SPECIMEN_RAMP ? run->ramp_strain : 1;
    if (specimen_is_clocked(run))
        strain =
            p->stress / (gouge_problem_stiffness(&run->problem.settings) * gouge_loading_unit(run));
    const double rate = t->most[MOST_SHEAR_CHANGE] / (size * strain);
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
        gouge_bdf_shift(p->last_size > 0 ? size / p->last_size : 0) * p->last_dissipation;
    if (isnan(p->snap_shear))
        return;
    p->released += p->last_dissipation;
    p->snap_drop = fmax(p->snap_drop,
                        fabs(p->snap_stress - (run->sheared ? row->shear_stress : row->deviator)));
}

/* The strain that the path would drive, if the stage were not driven by time. */
static double load_change(const specimen_solver *run, double size, const specimen_outcome *o,
                          double shrinkage) {
    const gouge_stage *stage = specimen_stage(run);
    if (!(stage->duration > 0))
        return run->progress.sign * size;
    return stage->path == GOUGE_ISOTROPIC
               ? shrinkage
               : o->changes[stage->path == GOUGE_SHEAR ? LOAD_SLIDE : LOAD_PLATEN];
}

static gouge_status accept(specimen_solver *run, double size, const specimen_outcome *o,
                           specimen_row *row, gouge_error *error) {
    specimen_progress *p = &run->progress;
    const specimen_row before = gouge_specimen_row_back(run, 1);
    const double limit = gouge_loading_limit(run);
    GOUGE_TRY(gouge_engine_accept(run->engine, error));
    memcpy(p->last_changes, o->changes, sizeof o->changes);
    for (int load = 0; load < LOADS; load++)
        p->amounts[load] += o->changes[load];
    p->distance = size == limit - p->distance ? limit : p->distance + size;
    p->travelled += size;
    p->load += load_change(run, size, o, row->compaction - before.compaction);
    p->trim = 0;
    p->trims = 0;
    row->load = p->load;
    row->distance = p->distance;
    p->stress = fmax(p->stress,
                     fmax(fabs(row->pressure), fmax(fabs(row->deviator), fabs(row->shear_stress))));
    note_snap(run, size, &o->tally, &before, row);
    p->diffuse = p->diffuse || row->plastic > DIFFUSE_SHARE;
    p->increments++;
    p->first_yield = isnan(p->first_yield) && o->tally.sum.flowing > 0 ? p->load : p->first_yield;
    gouge_checks_add(&p->checks, o->tally.most, o->tally.most[MOST_FULL_BREAKAGE] > 0, o->residual,
                     p->load);
    p->over_strength = fmax(p->over_strength, o->tally.most[MOST_OVER_STRENGTH]);
    GOUGE_TRY(gouge_specimen_observe(run, &o->tally, row, error));
    gouge_table_add(&run->increments, row);
    return run->increments.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

/* The share of an increment at which it met the stage's stress, or one if it did not pass that. */
static double share_to_target(const specimen_solver *run, const specimen_row *row) {
    const gouge_stage *stage = specimen_stage(run);
    const specimen_row last = gouge_specimen_row_back(run, 1);
    const double before = stage->stress - gouge_loading_measure(run, &last),
                 after = stage->stress - gouge_loading_measure(run, row);
    return before * after < 0 && fabs(after) > SPECIMEN_ON_TARGET * run->progress.stress &&
                   !(stage->duration > 0)
               ? before / (before - after)
               : 1;
}

/* The mean stress is not one that is applied. So the last step to it in a given time may miss, and
 * is then aimed anew. */
static bool trims(specimen_solver *run, double size, const specimen_row *row) {
    specimen_progress *p = &run->progress;
    const gouge_stage *stage = specimen_stage(run);
    const double miss = stage->stress - gouge_loading_measure(run, row);
    if (!(stage->duration > 0) || size < 1 - p->distance ||
        gouge_stage_measured(stage) != GOUGE_MEASURE_P || gouge_loading_holds(run) ||
        fabs(miss) <= SPECIMEN_ON_TARGET * stress_of(run) || p->trims == MOST_TRIMS)
        return false;
    p->trim += miss;
    p->trims++;
    return true;
}

static void count_work(specimen_solver *run, const specimen_outcome *o) {
    specimen_progress *p = &run->progress;
    p->iterations += o->iterations;
    p->linear_iterations += o->linear_iterations;
    p->factorisations += o->factorisations;
    p->unsolved += o->unsolved;
    p->fell_back = isnan(p->fell_back) && o->fell_back ? p->load : p->fell_back;
}

gouge_status gouge_specimen_step(specimen_solver *run, bool *accepted, gouge_error *error) {
    specimen_progress *p = &run->progress;
    const gouge_stage *stage = specimen_stage(run);
    *accepted = false;
    if (p->sign == 0)
        gouge_loading_begin(run);
    if (!(stage->duration > 0) &&
        fabs(stage->stress - p->first_measure) <= SPECIMEN_ON_TARGET * p->stress) {
        const specimen_row row = gouge_specimen_row_back(run, 1);
        return gouge_specimen_review(run, &row, error);
    }
    if (run->searches && p->stage > 0)
        p->next_size = fmin(p->next_size, SEARCH_SIZE);
    const double size = gouge_step_fit(p->next_size, gouge_loading_limit(run) - p->distance);
    const specimen_attempt attempt = make_attempt(run, size);
    specimen_outcome o;
    specimen_row row = {0};
    GOUGE_TRY(gouge_engine_try(run->engine, &attempt, &o, error));
    count_work(run, &o);
    if (o.cause == GOUGE_CAUSE_NONE)
        row = gouge_specimen_row(run, &attempt.pace, &o);
    const double own = error_of(run, size, &o.tally),
                 all = o.cause ? NAN
                               : fmax(fmax(own, pore_error(run, size, &o.tally)),
                                      curve_error(run, attempt.pace.ratio, &row));
    /* The first increment is also where any rock crushes that cannot carry the initial stress. */
    const bool good = gouge_controller_judge(&p->controller, all),
               settles = !o.cause && p->increments == 0 && size < 1e-3 * gouge_loading_unit(run);
    if (good && trims(run, size, &row))
        return GOUGE_OK;
    const double share = good || settles ? share_to_target(run, &row) : 1;
    p->next_size = size * (share < 1 ? share : p->controller.factor);
    *accepted = (good || settles) && share == 1;
    if (*accepted) {
        GOUGE_TRY(accept(run, size, &o, &row, error));
        p->last_size = good ? size : 0;
        return gouge_specimen_review(run, &row, error);
    }
    p->rejected++;
    p->trim = 0;
    const bool ends = (o.cause == GOUGE_CAUSE_RUNAWAY || o.cause == GOUGE_CAUSE_LOOSE) &&
                      own <= p->controller.accepted;
    return ends || p->next_size < LEAST_SIZE * gouge_loading_unit(run)
               ? gouge_specimen_give_up(run, &o, error)
               : GOUGE_OK;
}
