/* Runs the stages of a test one after another, and sends their rows. */
#include "point/point.h"

#include "base/array.h"
#include "material/update.h"

#include <math.h>
#include <string.h>

/* How far a stage that ends at a stress may strain, unless it gives its own limit. */
#define STRAIN_LIMIT 1.0
#define NEARLY_CRITICAL 0.01 /* of |F| */

/* Whatever its rows, a stage that is watched ends a step at each of so many equal marks. The
 * stability analysis is made after so many steps or marks, and at each mark while a band narrows.
 */
enum { MARKS = 200, PROBE_STEPS = 24, PROBE_MARKS = 5 };

typedef struct {
    const gouge_point_options *options;
    const double *start;
    gouge_stepper stepper;
    gouge_point_outcome *outcome;
    int stage;
    double sign, first_load; /* load = first_load + sign distance */
    double sent;             /* distance of the stage's last row */
    int row, mark;           /* the next ones of the stage */
    double length;           /* over which its rows are spread */
    bool yielded, banded;
    gouge_stepper probed;  /* at the last stability analysis, or the start of the stage */
    gouge_point_row found; /* by that analysis */
    bool narrows;
    gouge_stage now;      /* the stage in hand, in effective stresses */
    gouge_position first; /* at its start */
} test;

static double pore_pressure_of(const test *t, const gouge_position *at) {
    const gouge_stage *now = &t->now;
    if (!now->drains)
        return t->first.pore_pressure;
    return t->first.pore_pressure + (isnan(now->stress) ? now->pore_rate * t->sign * at->distance
                                                        : gouge_stage_measure(now, t->first.state) -
                                                              gouge_stage_measure(now, at->state));
}

/* Gives a position of the stage in hand its pore pressure and its time. */
static void stamp(const test *t, gouge_position *at) {
    at->pore_pressure = pore_pressure_of(t, at);
    at->time = t->first.time + (t->now.strain_rate > 0 ? at->distance / t->now.strain_rate : 0);
}

/* Where the total stress stays as it is, the strain is driven until the effective stress has taken
 * up the change of pore pressure. That passes a peak, as a collapse of pores may have. */
static void take_stage(test *t) {
    gouge_stage *now = &t->now;
    stamp(t, &t->stepper.at);
    t->first = t->stepper.at;
    t->outcome->stage_time = t->first.time;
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

static double load_at(const test *t, const gouge_position *at) {
    if (!(t->now.duration > 0))
        return t->first_load + t->sign * at->distance;
    /* The strain that the path would drive, if the stage were not driven by time. */
    const double *way = t->stepper.control.free[t->stepper.control.count - 1];
    return t->first_load + (gouge_inner(way, at->strain, GOUGE_COMPONENTS) -
                            gouge_inner(way, t->first.strain, GOUGE_COMPONENTS)) /
                               gouge_inner(way, way, GOUGE_COMPONENTS);
}

static double load_of(const test *t) {
    return load_at(t, &t->stepper.at);
}

/* Checks an increment along the path that is a small share of the elastic strain. */
static double check_tangent(const test *t, const gouge_position *at) {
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

static gouge_orientation orientation_of(const test *t) {
    if (t->options->orientation != GOUGE_ORIENTATION_AUTO)
        return t->options->orientation;
    return t->now.path == GOUGE_SHEAR ? GOUGE_ORIENTATION_AXIS : GOUGE_ORIENTATION_SEARCH;
}

static gouge_point_row row_at(const test *t, gouge_position *at) {
    gouge_point_row row;
    stamp(t, at);
    gouge_point_row_make(t->stepper.model, t->start, at, orientation_of(t), &row);
    const double grains = t->now.grain_compressibility * at->pore_pressure;
    row.compaction += grains;
    row.gamma11 += grains / 3;
    row.gamma22 += grains / 3;
    row.gamma33 += grains / 3;
    row.load = load_at(t, at);
    row.stage = t->stage + 1;
    if (t->options->check_tangent)
        row.tangent_error = check_tangent(t, at);
    return row;
}

static gouge_status send(test *t, gouge_position *at, bool first_yield) {
    t->sent = at->distance;
    if (!t->options->row)
        return GOUGE_OK;
    const bool known =
        at == &t->stepper.at && at->distance > 0 && t->probed.steps == t->stepper.steps;
    const gouge_point_row row = known ? t->found : row_at(t, at);
    return t->options->row(t->options->context, &row, at, first_yield);
}

/* The onset of a band that is not there at yield is found between two analyses. It starts endlessly
 * wide, so it is described a little later. */
static void probe(test *t, bool yields, double end) {
    const gouge_point_options *o = t->options;
    gouge_point_row row = row_at(t, &t->stepper.at), delayed;
    const bool first = !t->banded && !isnan(row.width),
               later = first && !yields &&
                       gouge_point_find_onset(&t->probed, t->start, orientation_of(t),
                                              t->stepper.at.distance, end, &delayed);
    t->narrows = first || row.width < t->found.width;
    t->found = row;
    o->band(o->context, &row, &t->stepper.at, first && !later);
    if (later) {
        row = row_at(t, &t->probed.at);
#define KEEP(member, name, label)
#define TAKE(member, name, label) row.member = delayed.member;
        GOUGE_POINT_COLUMNS(KEEP, KEEP, TAKE)
        o->band(o->context, &row, &t->probed.at, true);
    }
    t->banded |= first;
    t->probed = t->stepper;
}

/* After each step. */
static void watch(test *t, gouge_event event, double end) {
    const gouge_point_options *o = t->options;
    gouge_stepper *s = &t->stepper;
    if (!o->step)
        return;
    for (int k = 0; k < s->control.count; k++) {
        const double gap =
            s->held[k] + s->at.distance * s->control.stress_rate[k] -
            gouge_control_steered(&s->control, k, s->at.state + GOUGE_TAU, s->at.strain);
        t->outcome->held_error = fmax(t->outcome->held_error, fabs(gap) / s->stress_scale);
    }
    stamp(t, &s->at);
    o->step(o->context, &s->at);
    if (o->band && s->at.plastic &&
        (event != GOUGE_EVENT_NONE || s->at.distance >= end ||
         s->steps >= t->probed.steps + PROBE_STEPS ||
         s->at.distance - t->probed.at.distance >
             ((t->narrows ? 1 : PROBE_MARKS) - 0.01) * end / MARKS))
        probe(t, event == GOUGE_EVENT_YIELD, end);
}

/* The size of the load at which the stage ends. A silent run finds it if that is at a stress, or if
 * creep may end it. */
static double stage_length(const test *t, double limit, bool *reached) {
    *reached = true;
    if (isnan(t->now.stress) && !(t->now.duration > 0 && t->now.strain_rate > 0))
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
        GOUGE_TRY(send(t, &t->stepper.at, false));
    char when[64];
    gouge_format(when, sizeof when, " after %.6g s", t->stepper.at.distance / stage->strain_rate);
    if (cause == GOUGE_CAUSE_CREEP)
        gouge_cause_explain_at(cause, when, error);
    else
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

static double next_row(const test *t) {
    const gouge_point_options *o = t->options;
    return o->loads ? t->sign * (o->loads[t->row - 1] - t->first_load)
                    : gouge_output_at(t->length, t->row, o->points, o->logarithmic);
}

/* The next row short of the stage's end, or infinity. Given loads are stepped to instead. */
static double next_inner_row(const test *t) {
    return t->options->loads || t->row >= t->options->points ? INFINITY : next_row(t);
}

static double next_stop(test *t, double distance) {
    for (; t->options->step && t->mark < MARKS; t->mark++) {
        const double mark = gouge_output_at(t->length, t->mark, MARKS, false);
        if (mark > t->stepper.at.distance)
            return fmin(mark, distance);
    }
    return distance;
}

/* The rows within a step are reached by a copy of the stepper, so that they never change the
 * solution. */
static gouge_status send_within(test *t, const gouge_position *from) {
    if (next_inner_row(t) >= t->stepper.at.distance)
        return GOUGE_OK;
    gouge_stepper aside = t->stepper;
    aside.at = *from;
    aside.next_size = t->stepper.at.distance - from->distance;
    for (; next_inner_row(t) < t->stepper.at.distance; t->row++)
        if (next_row(t) > t->sent && gouge_stepper_reach(&aside, next_row(t)) &&
            aside.at.distance < t->stepper.at.distance)
            GOUGE_TRY(send(t, &aside.at, false));
    return GOUGE_OK;
}

/* Goes on to a distance, or to the stage's stress, and sends that row. */
static gouge_status advance(test *t, double distance, gouge_event *event, gouge_error *error) {
    gouge_stepper *s = &t->stepper;
    do {
        const gouge_position from = s->at;
        const gouge_cause cause = gouge_stepper_step(s, next_stop(t, distance), event);
        GOUGE_TRY(send_within(t, &from));
        watch(t, *event, fmin(distance, t->length));
        if (cause != GOUGE_CAUSE_NONE)
            return explain(t, cause, error);
        if (*event == GOUGE_EVENT_YIELD && !t->yielded) {
            t->yielded = true;
            GOUGE_TRY(send(t, &s->at, true));
        }
        if (next_inner_row(t) == s->at.distance && s->at.distance > t->sent)
            GOUGE_TRY(send(t, &s->at, false));
    } while (*event != GOUGE_EVENT_STRESS && s->at.distance < distance);
    if (fabs(gouge_stage_measure(s->stage, s->at.state) - s->peak) > 1e-3 * s->stress_scale &&
        !isnan(s->stage->stress))
        t->outcome->passed_peak = s->peak;
    return s->at.distance > t->sent || t->options->loads ? send(t, &s->at, false) : GOUGE_OK;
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
    if (o->band)
        t->probed = *s;
    if (t->stage == 0 && !o->loads)
        GOUGE_TRY(send(t, &s->at, false));
    const double limit = limited ? fabs(stage->strain) : STRAIN_LIMIT;
    bool reached;
    t->length = stage_length(t, limit, &reached);
    t->row = t->mark = 1;
    gouge_event event = GOUGE_EVENT_NONE;
    if (!o->loads)
        GOUGE_TRY(advance(t, limit, &event, error));
    for (; o->loads && t->row <= o->points && event != GOUGE_EVENT_STRESS; t->row++)
        GOUGE_TRY(advance(t, next_row(t), &event, error));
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
    if (options->most_steps)
        t.stepper.most_steps = options->most_steps;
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
