/* Runs the stages of a test one after another, and sends their rows. */
#include "point/point.h"

#include "base/array.h"
#include "material/update.h"

#include <math.h>
#include <string.h>

/* How far a stage that ends at a stress may strain, unless it gives its own limit. */
#define STRAIN_LIMIT 1.0
#define NEARLY_CRITICAL 0.01 /* of |F| */

typedef struct {
    const gouge_point_options *options;
    const double *start;
    gouge_stepper stepper;
    gouge_point_outcome *outcome;
    int stage;
    double sign, first_load; /* load = first_load + sign distance */
    double sent;             /* distance of the stage's last row */
    bool yielded;
    gouge_stage now;      /* the stage in hand, in effective stresses */
    gouge_position first; /* at its start */
} test;

static double pore_pressure_of(const test *t) {
    const gouge_stage *now = &t->now;
    if (!now->drains)
        return t->first.pore_pressure;
    return t->first.pore_pressure + (isnan(now->stress)
                                         ? now->pore_rate * t->sign * t->stepper.at.distance
                                         : gouge_stage_measure(now, t->first.state) -
                                               gouge_stage_measure(now, t->stepper.at.state));
}

/* Where the total stress stays as it is, the strain is driven until the effective stress has taken
 * up the change of pore pressure. That passes a peak, as a collapse of pores may have. */
static void take_stage(test *t) {
    gouge_stage *now = &t->now;
    t->stepper.at.pore_pressure = pore_pressure_of(t);
    t->first = t->stepper.at;
    *now = t->options->stages[t->stage];
    const double change = now->drains ? now->pore_pressure - t->first.pore_pressure : 0,
                 measure = gouge_stage_measure(now, t->first.state);
    now->stress -= gouge_stage_presses(now) ? t->first.pore_pressure : 0;
    if (now->duration > 0 || (now->drains && !isnan(now->stress))) {
        const bool by_mean = now->path == GOUGE_TRIAXIAL && now->measure == GOUGE_MEASURE_P;
        now->push = isnan(now->stress) ? 0
                                       : (now->stress - measure) *
                                             (now->path == GOUGE_SHEAR ? 2 : (by_mean ? 3 : 1));
        now->duration = now->strain = 1;
        now->stress = NAN;
    }
    if (now->drains && isnan(now->strain))
        now->stress = measure - change;
    else if (now->drains)
        now->pore_rate = change / now->strain;
}

static double load_of(const test *t) {
    if (!(t->now.duration > 0))
        return t->first_load + t->sign * t->stepper.at.distance;
    /* The strain that the path would drive, if the stage were not driven by time. */
    const double *way = t->stepper.control.free[t->stepper.control.count - 1];
    return t->first_load + (gouge_inner(way, t->stepper.at.strain, GOUGE_COMPONENTS) -
                            gouge_inner(way, t->first.strain, GOUGE_COMPONENTS)) /
                               gouge_inner(way, way, GOUGE_COMPONENTS);
}

/* Checks an increment along the path that is a small share of the elastic strain. */
static double check_tangent(const test *t) {
    const gouge_position *at = &t->stepper.at;
    double increment[GOUGE_COMPONENTS], elastic = 0, rate = 0;
    for (int i = 0; i < GOUGE_COMPONENTS; i++) {
        elastic = fmax(elastic, fabs(at->state[i]));
        rate = fmax(rate, fabs(at->strain_rate[i]));
    }
    if (!(elastic > 0 && rate > 0))
        return NAN;
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        increment[i] = 0.05 * elastic / rate * at->strain_rate[i];
    return gouge_tangent_check(t->stepper.model, at->state, increment, INFINITY);
}

static gouge_status send(test *t, bool first_yield) {
    const gouge_point_options *o = t->options;
    const gouge_stepper *s = &t->stepper;
    t->sent = s->at.distance;
    for (int k = 0; k < s->control.count; k++) {
        const double gap =
            s->held[k] + s->at.distance * s->control.stress_rate[k] -
            gouge_control_steered(&s->control, k, s->at.state + GOUGE_TAU, s->at.strain);
        t->outcome->held_error = fmax(t->outcome->held_error, fabs(gap) / s->stress_scale);
    }
    if (!o->row)
        return GOUGE_OK;
    gouge_orientation orientation = o->orientation;
    if (orientation == GOUGE_ORIENTATION_AUTO)
        orientation =
            s->stage->path == GOUGE_SHEAR ? GOUGE_ORIENTATION_AXIS : GOUGE_ORIENTATION_SEARCH;
    gouge_point_row row;
    gouge_point_row_make(s->model, t->start, &s->at, orientation, &row);
    t->stepper.at.pore_pressure = pore_pressure_of(t);
    const double grains = s->stage->grain_compressibility * s->at.pore_pressure;
    row.compaction += grains;
    row.gamma11 += grains / 3;
    row.gamma22 += grains / 3;
    row.gamma33 += grains / 3;
    row.load = load_of(t);
    row.stage = t->stage + 1;
    if (o->check_tangent)
        row.tangent_error = check_tangent(t);
    return o->row(o->context, &row, &s->at, first_yield);
}

/* The size of the load at which the stage ends, found by a silent run if that is at a stress. */
static double stage_length(const test *t, double limit, bool *reached) {
    *reached = true;
    if (isnan(t->stepper.stage->stress))
        return limit;
    gouge_stepper scout = t->stepper;
    gouge_event event = GOUGE_EVENT_YIELD;
    gouge_cause cause = GOUGE_CAUSE_NONE;
    while (event == GOUGE_EVENT_YIELD && cause == GOUGE_CAUSE_NONE)
        cause = gouge_stepper_advance(&scout, limit, &event);
    *reached = event == GOUGE_EVENT_STRESS;
    return scout.at.distance;
}

static gouge_status explain(test *t, gouge_cause cause, gouge_error *error) {
    const gouge_stage *stage = t->stepper.stage;
    /* The shear that a held deviator drives has no end at the critical state. */
    if (stage->drains && !isnan(stage->stress) && t->stepper.at.plastic &&
        cause == GOUGE_CAUSE_NUMERICAL && fabs(t->stepper.at.F) < NEARLY_CRITICAL)
        cause = GOUGE_CAUSE_CONTROL;
    t->outcome->cause = cause;
    if (t->stepper.at.distance > t->sent)
        GOUGE_TRY(send(t, false));
    gouge_cause_explain(cause, load_of(t), error);
    if (!isnan(stage->stress) && error && stage->drains) {
        gouge_error_set(error,
                        "%s; the pore pressure got to %+.6g MPa, short of the target of %+.6g MPa",
                        error->message, stage->pore_pressure + stage->stress - t->stepper.peak,
                        stage->pore_pressure);
    } else if (!isnan(stage->stress) && error) {
        if (cause == GOUGE_CAUSE_CONTROL)
            gouge_error_set(error, "the stage stopped at load %.6g", load_of(t));
        gouge_error_set(error, "%s; %s reached a peak of %.6g MPa, short of the target of %.6g MPa",
                        error->message, gouge_stage_measure_name(stage), t->stepper.peak,
                        stage->stress);
    }
    return GOUGE_FAILED;
}

/* Goes on to the next row. */
static gouge_status advance(test *t, double distance, gouge_event *event, gouge_error *error) {
    gouge_stepper *s = &t->stepper;
    do {
        const gouge_cause cause = gouge_stepper_advance(s, distance, event);
        if (cause != GOUGE_CAUSE_NONE)
            return explain(t, cause, error);
        if (*event == GOUGE_EVENT_YIELD && !t->yielded) {
            t->yielded = true;
            GOUGE_TRY(send(t, true));
        }
    } while (*event == GOUGE_EVENT_YIELD);
    if (fabs(gouge_stage_measure(s->stage, s->at.state) - s->peak) > 1e-3 * s->stress_scale &&
        !isnan(s->stage->stress))
        t->outcome->passed_peak = s->peak;
    return s->at.distance > t->sent || t->options->loads ? send(t, false) : GOUGE_OK;
}

static gouge_status run_stage(test *t, gouge_error *error) {
    const gouge_point_options *o = t->options;
    const gouge_stage *stage = &t->now;
    gouge_stepper *s = &t->stepper;
    const double load =
        t->stage > 0 && o->stages[t->stage - 1].path == o->stages[t->stage].path ? load_of(t) : 0;
    take_stage(t);
    const bool to_stress = !isnan(stage->stress), limited = !isnan(stage->strain);
    const double change =
        limited ? stage->strain : stage->stress - gouge_stage_measure(stage, s->at.state);
    t->first_load = load;
    t->sign = change < 0 ? -1 : 1;
    t->sent = 0;
    gouge_stepper_begin(s, stage, t->sign);
    if (t->stage == 0 && !o->loads)
        GOUGE_TRY(send(t, false));
    const double limit = limited ? fabs(stage->strain) : STRAIN_LIMIT;
    bool reached;
    const double length = stage_length(t, limit, &reached);
    gouge_event event = GOUGE_EVENT_NONE;
    for (int i = 1; i <= o->points && event != GOUGE_EVENT_STRESS; i++) {
        double distance =
            i == o->points ? limit : gouge_output_at(length, i, o->points, o->logarithmic);
        if (o->loads)
            distance = t->sign * (o->loads[i - 1] - t->first_load);
        GOUGE_TRY(advance(t, distance, &event, error));
    }
    return to_stress && !reached && event != GOUGE_EVENT_STRESS
               ? explain(t, GOUGE_CAUSE_CONTROL, error)
               : GOUGE_OK;
}

static double first_load_at(const test *t, double earlier, double distance) {
    if (!isnan(earlier) || isnan(distance))
        return earlier;
    return t->now.duration > 0 ? load_of(t) : t->first_load + t->sign * distance;
}

static void note_edges(const test *t) {
    const gouge_edges *all = &t->outcome->edges, *stage = &t->stepper.edges;
    t->outcome->edges = (gouge_edges){first_load_at(t, all->snap, stage->snap),
                                      first_load_at(t, all->zero_pressure, stage->zero_pressure),
                                      first_load_at(t, all->full_breakage, stage->full_breakage)};
}

gouge_status gouge_point_solve(const gouge_model *model, const double *start,
                               const gouge_point_options *options, gouge_point_outcome *outcome,
                               gouge_error *error) {
    test t = {.options = options,
              .start = start,
              .stepper = gouge_stepper_at(model, start, options->tolerance),
              .outcome = outcome};
    *outcome = (gouge_point_outcome){.passed_peak = NAN, .edges = GOUGE_NO_EDGES};
    gouge_status status = GOUGE_OK;
    for (; t.stage < options->stage_count && status == GOUGE_OK; t.stage++) {
        status = run_stage(&t, error);
        note_edges(&t);
        if (status == GOUGE_FAILED && options->stage_count > 1)
            gouge_error_prefix(error, "stage %d", t.stage + 1);
    }
    outcome->end = t.stepper.at;
    outcome->steps = t.stepper.steps;
    outcome->released = t.stepper.released;
    outcome->least_dissipation = t.stepper.least_dissipation;
    return status;
}

typedef struct {
    bool band;
    gouge_point_row row;
} first_row;

static gouge_status keep_until_first(void *context, const gouge_point_row *row,
                                     const gouge_position *at, bool first_yield) {
    first_row *first = context;
    (void)at;
    first->row = *row;
    return (first->band ? !isnan(row->width) : first_yield) ? GOUGE_INTERRUPTED : GOUGE_OK;
}

gouge_point_row gouge_point_first(const gouge_model *model, const double *start,
                                  const gouge_stage *stage, bool band) {
    first_row first = {band, {.width = NAN, .angle = NAN}};
    const gouge_point_options options = {stage,
                                         1,
                                         .points = band ? 10 : 1,
                                         .tolerance = GOUGE_UPDATE_TOLERANCE,
                                         .row = keep_until_first,
                                         &first};
    gouge_point_solve(model, start, &options, &(gouge_point_outcome){0}, NULL);
    return first.row;
}

gouge_status gouge_point_start(const gouge_model *model, const gouge_sample *sample, double p0,
                               double *state, bool *consolidated, gouge_error *error) {
    GOUGE_TRY(gouge_sample_check(model, sample, error));
    const double crushing = gouge_crushing_pressure(model, sample);
    *consolidated = p0 > crushing;
    const bool by_chi = isnan(sample->porosity) && !isnan(gouge_if_packed(model, sample->chi));
    if (*consolidated && by_chi)
        return GOUGE_REFUSE(error,
                            "initial.p0 (%g MPa) is past the crushing pressure (%.5g MPa), where "
                            "initial.chi cannot be chosen; give initial.porosity instead, and the "
                            "sample is consolidated to p0",
                            p0, crushing);
    if (!(gouge_state_from_invariants(model, sample, *consolidated ? crushing : p0, 0, 0, state) <
          1.001))
        return GOUGE_REFUSE(error,
                            "no elastic state carries initial.p0 = %g MPa: "
                            "material.bulk_modulus is too small for it%s",
                            p0, by_chi ? ", or initial.chi too low; try initial.porosity" : "");
    if (!*consolidated)
        return GOUGE_OK;
    const gouge_stage stage = {.path = GOUGE_ISOTROPIC, .strain = NAN, .stress = p0};
    const gouge_point_options options = {&stage, 1, 1, .tolerance = GOUGE_UPDATE_TOLERANCE};
    gouge_point_outcome outcome;
    const gouge_status status = gouge_point_solve(model, state, &options, &outcome, error);
    if (status != GOUGE_OK)
        gouge_error_prefix(error, "consolidating to initial.p0");
    memcpy(state, outcome.end.state, sizeof outcome.end.state);
    state[GOUGE_DISSIPATION] = 0;
    return status;
}
