/* What a stage asks of an increment. */
#include "specimen/solver.h"

/* Sizes of first increments, over the unit. No error can be judged of the first flow of fluid. */
#define FIRST_SIZE 0.05
#define FIRST_CLOCKED_SIZE 1e-3
/* A cell need conduct no better than to level the whole body so many times in a step, nor than so
 * many times the rock at the drains. Beyond that, rounding would swamp the storage. */
#define MOST_LEVELLINGS 1e2
#define MOST_CONTRAST 1e4

/* As for a point with the specimen's mean total stresses. With `applied`, p is that of the stresses
 * on the surface; in plane strain they differ. */
static double measure_of(const specimen_solver *run, const specimen_row *row, bool applied) {
    const gouge_stage *stage = specimen_stage(run);
    double state[GOUGE_STATE_SIZE] = {0};
    const double axial = row->side_pressure + specimen_or_zero(row->deviator);
    const bool mean =
        gouge_stage_measured(stage) == GOUGE_MEASURE_P && !applied && !run->problem.settings.hollow;
    state[GOUGE_TAU] = axial;
    state[GOUGE_TAU + 3] = specimen_or_zero(row->shear_stress);
    state[GOUGE_TAU + 4] = state[GOUGE_TAU + 8] =
        mean ? 0.5 * (3 * (row->pressure + specimen_or_zero(row->pore_mean)) - axial)
             : row->side_pressure;
    return gouge_stage_measure(stage, state);
}

double gouge_loading_measure(const specimen_solver *run, const specimen_row *row) {
    return measure_of(run, row, false);
}

double gouge_loading_limit(const specimen_solver *run) {
    const gouge_stage *stage = specimen_stage(run);
    return stage->duration > 0
               ? 1
               : (isnan(stage->strain) ? SPECIMEN_STRAIN_LIMIT : fabs(stage->strain));
}

bool gouge_loading_holds(const specimen_solver *run) {
    const gouge_stage *stage = specimen_stage(run), *before = stage;
    while (before > run->stages && before[-1].path == stage->path &&
           (before == stage || (before->duration > 0 && isnan(before->stress))))
        before--;
    return isnan(stage->stress) ||
           fabs(stage->stress - run->progress.first_measure) <=
               SPECIMEN_ON_TARGET * run->progress.stress ||
           (before < stage && before->stress == stage->stress &&
            gouge_stage_measured(before) == gouge_stage_measured(stage));
}

static double pore_change(const specimen_solver *run) {
    return specimen_stage(run)->drains
               ? specimen_stage(run)->pore_pressure - run->progress.first_pores
               : 0;
}

/* About how far the whole stage changes the stress, other than by a strain that it drives. */
static double stirring(const specimen_solver *run) {
    const gouge_stage *stage = specimen_stage(run);
    double own = 0;
    if (stage->duration > 0)
        own = gouge_loading_holds(run) ? 0 : fabs(stage->stress - run->progress.first_measure);
    else if (stage->path == SPECIMEN_RAMP)
        own = run->ramp_strain * gouge_problem_stiffness(&run->problem.settings);
    return own + fabs(pore_change(run));
}

/* What a quick stage has begun goes on in the next, at first as quickly. */
double gouge_loading_unit(const specimen_solver *run) {
    const specimen_progress *p = &run->progress;
    const gouge_stage *stage = specimen_stage(run);
    const double strain = p->stress / gouge_problem_stiffness(&run->problem.settings);
    if (!specimen_is_clocked(run))
        return stage->path == SPECIMEN_RAMP ? fmin(1, strain / run->ramp_strain) : strain;
    const double own = gouge_loading_limit(run) * fmin(1, p->stress / stirring(run));
    return fmin(stage->duration > 0 || stage->path == SPECIMEN_RAMP ? own : fmin(own, strain),
                p->haste * stage->strain_rate + p->distance);
}

double gouge_specimen_stage_done(const specimen_solver *run) {
    const specimen_progress *p = &run->progress;
    if (p->sign == 0)
        return 0;
    const gouge_stage *stage = specimen_stage(run);
    return fmax(p->distance / gouge_loading_limit(run),
                stage->duration > 0
                    ? 0
                    : (p->best_measure - p->first_measure) / (stage->stress - p->first_measure));
}

/* On the platen, beyond the initial stress and the pressure of the sides. */
static double added_force(const specimen_solver *run, const specimen_row *row) {
    return run->problem.settings.area *
           (row->deviator + (row->side_pressure - gouge_specimen_first_axial(run) -
                             run->progress.amounts[LOAD_SIDES]));
}

void gouge_loading_begin(specimen_solver *run) {
    specimen_progress *p = &run->progress;
    const gouge_stage *stage = specimen_stage(run);
    const specimen_rock *rock = run->problem.settings.rocks;
    const specimen_row row = gouge_specimen_row_back(run, 1);
    const double stiffness = gouge_problem_stiffness(&run->problem.settings);
    p->stress = fmax(p->stress, fmax(gouge_largest_stress(rock->start) + rock->model.cohesion,
                                     1e-6 * stiffness));
    p->first_measure = p->best_measure = measure_of(run, &row, false);
    p->first_applied = measure_of(run, &row, true);
    const double way = isnan(stage->strain) ? stage->stress - p->first_measure : stage->strain;
    p->sign = way < 0 && !(stage->duration > 0) ? -1 : 1;
    p->first_load = p->load = p->stage > 0 && stage[-1].path == stage->path ? p->load : 0;
    p->first_pores = p->amounts[LOAD_PORES];
    p->first_heads = p->amounts[LOAD_HEADS];
    p->distance = p->last_size = 0;
    p->frames = 0;
    p->held_force = added_force(run, &row);
    const bool strains = !(stage->duration > 0) && stage->path != SPECIMEN_RAMP;
    p->stirred =
        fmax(p->stirred, fmax(stirring(run),
                              strains ? fmin(p->stress, stiffness * gouge_loading_limit(run)) : 0));
    p->next_size =
        (specimen_is_clocked(run) ? FIRST_CLOCKED_SIZE : FIRST_SIZE) * gouge_loading_unit(run);
}

static void ask_strain(const specimen_solver *run, double change, specimen_attempt *a) {
    const specimen_settings *s = &run->problem.settings;
    const gouge_stage *stage = specimen_stage(run);
    if (stage->path == GOUGE_ISOTROPIC)
        a->shrinkage = change * s->volume;
    else if (stage->path != SPECIMEN_RAMP)
        a->changes[stage->path == GOUGE_SHEAR ? LOAD_SLIDE : LOAD_PLATEN] = change;
    else
        a->changes[run->searches && run->progress.stage > 0 ? LOAD_SIDES : LOAD_RAMP] = change;
    if (stage->path == SPECIMEN_RAMP && specimen_is_wet(run) &&
        !(run->searches && run->progress.stage == 0))
        a->changes[LOAD_HEADS] = change;
    if (stage->path == GOUGE_OEDOMETER && !run->walled)
        a->shrinkage = change * s->area * s->length;
}

/* The change of the applied stress that keeps the measure on its straight line in time. */
static double stress_change(const specimen_solver *run, double size, double ratio) {
    const specimen_progress *p = &run->progress;
    const specimen_row rows[] = {gouge_specimen_row_back(run, 1),
                                 gouge_specimen_row_back(run, ratio > 0 ? 2 : 1)};
    if (gouge_loading_holds(run))
        return p->first_applied - measure_of(run, rows, true);
    const double drift = measure_of(run, rows, false) - measure_of(run, rows, true) -
                         (measure_of(run, rows + 1, false) - measure_of(run, rows + 1, true));
    return p->first_measure +
           (specimen_stage(run)->stress - p->first_measure) * (p->distance + size) -
           measure_of(run, rows, false) - ratio * drift + p->trim;
}

static void ask_stress(const specimen_solver *run, double size, specimen_attempt *a) {
    const gouge_stage *stage = specimen_stage(run);
    const specimen_row row = gouge_specimen_row_back(run, 1);
    const double area = run->problem.settings.area;
    if (stage->path == SPECIMEN_RAMP)
        return;
    const double change = stress_change(run, size, a->pace.ratio);
    if (stage->path == GOUGE_ISOTROPIC) {
        a->changes[LOAD_SIDES] = change;
    } else if (stage->path == GOUGE_SHEAR) {
        a->slides = true;
        a->slide_force = (row.shear_stress + change) * area;
    } else {
        a->platen_force = added_force(run, &row) +
                          (gouge_stage_measured(stage) == GOUGE_MEASURE_P ? 3 : 1) * change * area;
        a->ringed = stage->path == GOUGE_OEDOMETER && !run->walled;
        a->shrinkage = a->ringed ? 0 : NAN;
    }
}

static double most_conductance(const specimen_solver *run, double seconds) {
    const specimen_settings *s = &run->problem.settings;
    const gouge_mesh *mesh = &run->problem.mesh;
    double square = 0;
    for (int k = 0; k < 3; k++)
        square += pow(mesh->high[k] - mesh->low[k], 2);
    return fmax(MOST_LEVELLINGS * s->storage / s->volume * square,
                MOST_CONTRAST * run->drain_mobility * seconds);
}

void gouge_loading_ask(const specimen_solver *run, double size, specimen_attempt *a) {
    const specimen_progress *p = &run->progress;
    const gouge_stage *stage = specimen_stage(run);
    a->platen_force = stage->path == GOUGE_ISOTROPIC || stage->hold_stress ? p->held_force : NAN;
    a->shrinkage = NAN;
    for (int load = 0; load < LOADS; load++) {
        a->amounts[load] = p->amounts[load];
        a->changes[load] = a->pace.ratio * p->last_changes[load];
    }
    if (stage->duration > 0)
        ask_stress(run, size, a);
    else
        ask_strain(run, p->sign * size, a);
    if (stage->path == GOUGE_UNDRAINED)
        a->shrinkage = 0;
    if (stage->drains) {
        a->changes[LOAD_PORES] = pore_change(run) * size / gouge_loading_limit(run);
        if (p->first_heads > 0)
            a->changes[LOAD_HEADS] = -p->first_heads * size / gouge_loading_limit(run);
    }
    if (specimen_is_wet(run))
        a->pace.most_conductance = most_conductance(run, a->pace.seconds);
}
