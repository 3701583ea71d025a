/* The end of a stage, and why a run stops. */
#include "specimen/solver.h"

/* A snap in which some point shears by this much has no end. */
#define ENDLESS_SHEAR 2.0
/* A stage that ends at a stress fails once that stress has fallen back by this share. */
#define PAST_PEAK 0.05
/* A step that finds no balance has torn the body if this share of it is open. */
#define TORN_SHARE 0.25
#define RUNAWAY_SHEAR 0.1 /* of some point, in one snap */
enum { MOST_INCREMENTS = 20000 /* in a stage, on average */ };

static gouge_status fail(specimen_solver *run, gouge_cause cause, int point, gouge_error *error) {
    const gouge_mesh *mesh = &run->problem.mesh;
    char when[160];
    int length = gouge_format(when, sizeof when, " at load %.6g", run->progress.load);
    if (point >= 0) {
        GOUGE_TRY(gouge_engine_locate(run->engine, point, run->fault, error));
        length += gouge_format(when + length, sizeof when - length, ", at (%.4g, %.4g",
                               run->fault[0], run->fault[1]);
        gouge_format(when + length, sizeof when - length,
                     mesh->dimension == 3 ? ", %.4g) mm" : ") mm", run->fault[2]);
    }
    /* A specimen that runs away under an applied stress may end in any way. */
    if (specimen_stage(run)->duration > 0 && run->progress.snap_shear > RUNAWAY_SHEAR)
        cause = GOUGE_CAUSE_CONTROL;
    run->cause = cause;
    gouge_cause_explain_at(cause, when, error);
    return GOUGE_FAILED;
}

static gouge_status end_stage(specimen_solver *run) {
    specimen_progress *p = &run->progress;
    if (specimen_is_clocked(run))
        p->haste = gouge_loading_unit(run) / specimen_stage(run)->strain_rate;
    p->stage++;
    p->sign = 0;
    return GOUGE_OK;
}

/* Fails if the whole body has reached a limit of the model. */
static gouge_status check_limits(specimen_solver *run, const specimen_row *row,
                                 gouge_error *error) {
    const gouge_fluid *fluid = &run->problem.settings.fluid;
    int parting = -1;
    if (fluid->water &&
        fluid->pressure - row->pore_fall < gouge_water_vapour_pressure(fluid->temperature))
        return fail(run, GOUGE_CAUSE_BOILS, -1, error);
    if (row->opened > 0)
        GOUGE_TRY(gouge_engine_parting(run->engine, &parting, error));
    return parting < 0 ? GOUGE_OK : fail(run, GOUGE_CAUSE_TENSION, parting, error);
}

gouge_status gouge_specimen_review(specimen_solver *run, const specimen_row *row,
                                   gouge_error *error) {
    specimen_progress *p = &run->progress;
    const gouge_stage *stage = specimen_stage(run);
    const double measure = gouge_loading_measure(run, row), gap = fabs(stage->stress - measure);
    const bool at_limit = p->distance >= gouge_loading_limit(run), timed = stage->duration > 0;
    GOUGE_TRY(check_limits(run, row, error));
    if (run->searches && p->stage > 0 && row->breakout > 0 &&
        row->breakout >= run->breakout_width) {
        p->stage = run->stage_count - 1;
        return end_stage(run);
    }
    p->best_measure = gap < fabs(stage->stress - p->best_measure) ? measure : p->best_measure;
    if (timed && fabs(p->load - p->first_load) >
                     (isnan(stage->strain) ? SPECIMEN_STRAIN_LIMIT : fabs(stage->strain)))
        return fail(run, GOUGE_CAUSE_CONTROL, -1, error);
    if (isnan(stage->stress) || timed ? at_limit : gap <= SPECIMEN_ON_TARGET * p->stress)
        return end_stage(run);
    if (at_limit || p->snap_shear > ENDLESS_SHEAR ||
        (isnan(stage->strain) && !timed && fabs(measure - p->best_measure) > PAST_PEAK * p->stress))
        return fail(run, GOUGE_CAUSE_CONTROL, -1, error);
    return p->increments > MOST_INCREMENTS * (p->stage + 1)
               ? fail(run, p->snaps > 1 ? GOUGE_CAUSE_STICK_SLIP : GOUGE_CAUSE_NUMERICAL, -1, error)
               : GOUGE_OK;
}

gouge_status gouge_specimen_give_up(specimen_solver *run, const specimen_outcome *o,
                                    gouge_error *error) {
    const bool named = o->cause != GOUGE_CAUSE_NONE && o->cause != GOUGE_CAUSE_NUMERICAL,
               torn = o->tally.most[MOST_UNPRESSED] > 0 ||
                      o->tally.sum.opened > TORN_SHARE * run->problem.settings.volume;
    return fail(run, named ? o->cause : (torn ? GOUGE_CAUSE_TENSION : GOUGE_CAUSE_NUMERICAL),
                o->point, error);
}
