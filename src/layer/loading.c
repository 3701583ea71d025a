/* What the walls are given in a step. The top one is moved, or it obeys
 *     tau21 + damping V = pull,
 * where V is its velocity, and the pull is that of a spring or is prescribed. */
#include "layer/cells.h"

#define LONGEST_SHARE 0.02 /* of a stage */
/* Steady sliding is near its instability below this multiple of the critical stiffness. A step may
 * then cover this many radians of its oscillation. Backward Euler damps far more than BDF2. */
#define NEARLY_CRITICAL 1.5
#define MOST_PHASE 0.15
#define EULER_PHASE 0.02
/* Shares of the way that is left to first yield, and of the load there. */
#define NEARLY_TO_YIELD 0.97
#define ACROSS_YIELD 3e-4

/* Where the layer snaps and no equilibrium is near, the steps shrink until a minute viscosity rules
 * the tangent and carries the state across. At the mean rate its stress is this share of the
 * tolerance. */
#define VISCOUS_SHARE 3e-6
#define NEAR_YIELD 0.9 /* it has none until some cell has come so far */
/* A strain of this share of the tolerance, times the elastic one, is within what Newton's method
 * leaves. Its rate counts in r_w, or in a short step the limit would act on that noise. */
#define NOISE_SHARE 0.1

double gouge_layer_pace(const gouge_layer *layer) {
    return fmax(layer_speed(layer), layer_is_free(layer) ? fabs(layer->progress.velocity) : 0) /
           (2 * layer->options.height);
}

/* A state that is all but steady shows no error in a long step, and yet that step would damp an
 * oscillation that should grow. By Rice and Ruina (1983), one grows below the stiffness
 * (tau (b - a) - damping V)/D_c, at a rate of the order of max(x, sqrt(x)) V/D_c, x = (b - a)/a. */
static double longest_undamped(const gouge_layer *layer) {
    const layer_progress *p = &layer->progress;
    const gouge_parameters *m = &layer->model.given;
    const gouge_layer_stage *stage = layer_stage(layer);
    const double weakening = m->ageing_sensitivity - m->rate_sensitivity;
    if (!(weakening > 0 && p->fastest_rate > 0))
        return INFINITY;
    const double renewal = sqrt(3) * m->ageing_strain, x = weakening / m->rate_sensitivity;
    const double critical =
        (fabs(p->tau21) * weakening - stage->damping * fabs(p->velocity)) / (renewal * p->width);
    const double compliance = layer->options.height / layer->moduli.shear +
                              (stage->drive == GOUGE_DRIVE_SPRING ? 1 / stage->stiffness : 0);
    const double stiffness = stage->drive == GOUGE_DRIVE_STRESS ? 0 : 1 / compliance;
    if (stiffness >= NEARLY_CRITICAL * critical)
        return INFINITY;
    return (p->fastest_is_euler != 0 ? EULER_PHASE : MOST_PHASE) * layer->coarseness * renewal /
           (p->fastest_rate * fmax(x, sqrt(x)));
}

/* The square of the yield function is nearly linear in that of the shear stress. */
void gouge_layer_foresee_yield(const layer_progress *p, double *stress, double *load) {
    const double from = p->tau21, before = p->earlier_tau21;
    *stress = copysign(
        sqrt(from * from + (1 - p->yield * p->yield) * (from * from - before * before) /
                               (p->yield * p->yield - p->earlier_yield * p->earlier_yield)),
        from);
    *load =
        p->record.load + (*stress - from) * (p->record.load - p->earlier_load) / (from - before);
}

/* A long step across first yield can end on a branch with other bands, and show no error. Without a
 * rate law the steps therefore close in on it, and grow again from there. */
static double longest_to_yield(const gouge_layer *layer) {
    const layer_progress *p = &layer->progress;
    double stress, load;
    if (!isnan(p->record.first_yield) || p->last_seconds == 0 ||
        layer->model.given.rate_sensitivity > 0)
        return INFINITY;
    gouge_layer_foresee_yield(p, &stress, &load);
    const double left = (load - p->record.load) / (p->record.load - p->earlier_load);
    return left > 0 ? p->last_seconds * fmax(NEARLY_TO_YIELD * left,
                                             ACROSS_YIELD * layer->coarseness *
                                                 fabs(load / (p->record.load - p->earlier_load)))
                    : INFINITY;
}

double gouge_layer_longest_step(const gouge_layer *layer) {
    return fmin(fmin(longest_undamped(layer), longest_to_yield(layer)),
                layer->options.stepped
                    ? INFINITY
                    : LONGEST_SHARE * layer->coarseness * layer_stage(layer)->duration);
}

/* What one of the GOUGE_LOADS is after a step, from its present value. */
static double load_after(const gouge_layer *layer, int load, double now, double seconds) {
    const layer_progress *p = &layer->progress;
    const gouge_layer_stage *stage = layer_stage(layer);
    if (!stage->loaded)
        return now;
    const gouge_layer_loads *l =
        &layer->options.loads[stage->first_loads + (p->piece - stage->first)];
    const double left = layer->options.pieces[p->piece].duration - p->elapsed + l->beyond[load];
    return isnan(l->goal[load]) ? now
                                : l->goal[load] + (now - l->goal[load]) * (1 - seconds / left);
}

/* With V = (slip - w last_slip)/implicit, as BDF2 has it. */
static void pull_wall(const gouge_layer *layer, layer_attempt *a) {
    const layer_progress *p = &layer->progress;
    const gouge_layer_stage *stage = layer_stage(layer);
    const double damper = stage->damping / a->implicit, pull = p->tau21 + p->drag;
    const bool spring = stage->drive == GOUGE_DRIVE_SPRING;
    a->by_slip = damper + (spring ? stage->stiffness : 0);
    a->by_stress = 1;
    a->pull = damper * a->shift * p->last_slip +
              (spring ? pull + stage->stiffness * a->travel
                      : load_after(layer, GOUGE_LOAD_SHEAR, pull, a->seconds));
}

layer_attempt gouge_layer_attempt_make(const gouge_layer *layer, double seconds) {
    const layer_progress *p = &layer->progress;
    const gouge_layer_piece *piece = &layer->options.pieces[p->piece];
    const double slope = (piece->velocity[1] - piece->velocity[0]) / piece->duration;
    const double ratio = p->last_seconds > 0 ? seconds / p->last_seconds : 0;
    const double height = layer->options.height;
    const double strain = seconds * gouge_layer_pace(layer) * height / fmin(height, 10 * p->width);
    const double allowed = layer->options.tolerance * layer_stress_scale(layer);
    const bool hold_stress = layer_stage(layer)->hold_stress;
    layer_attempt a = {
        .seconds = seconds,
        .ratio = ratio,
        .travel = seconds * (piece->velocity[0] + slope * (p->elapsed + 0.5 * seconds)),
        .drive = piece->velocity[0] + slope * (p->elapsed + seconds),
        .by_slip = 1,
        .drain_pressure = load_after(layer, GOUGE_LOAD_PORES, p->drain_pressure, seconds),
        .shift = gouge_bdf_shift(ratio),
        .implicit = seconds * gouge_bdf_share(ratio),
        .viscosity = isnan(p->record.first_yield) && p->yield < NEAR_YIELD
                         ? 0
                         : VISCOUS_SHARE * allowed / strain,
        .stress = {hold_stress ? load_after(layer, GOUGE_LOAD_NORMAL, p->tau11, seconds)
                               : p->tau11 + ratio * p->last_tau11_change,
                   p->tau21 + ratio * p->last_tau21_change},
        .least_around =
            fabs(p->velocity) / height + NOISE_SHARE * allowed / (layer->moduli.shear * seconds),
        .hold_stress = hold_stress,
        .fields = 2 * layer_is_coupled(&layer->options) + p->limited};
    a.pull = a.slip = a.travel;
    a.velocity = a.drive;
    if (layer_is_free(layer))
        pull_wall(layer, &a);
    return a;
}

void gouge_layer_move_walls(gouge_layer *layer, const layer_attempt *a) {
    layer_progress *p = &layer->progress;
    gouge_layer_record *r = &p->record;
    const gouge_layer_stage *stage = layer_stage(layer);
    const double drag = stage->damping * a->velocity;
    if (stage->drive != GOUGE_DRIVE_STRESS)
        p->stretch += a->travel - a->slip;
    else if (stage->stiffness > 0)
        p->stretch += (a->stress[1] + drag - p->tau21 - p->drag) / stage->stiffness;
    p->drag = drag;
    p->drive = a->drive;
    p->velocity = a->velocity;
    p->last_slip = a->slip;
    p->drain_pressure = a->drain_pressure;
    p->stage_distance += fabs(a->travel);
    r->slip += a->slip;
    r->distance += fabs(a->slip);
    r->most_speed = fmax(r->most_speed, fabs(a->velocity));
    r->load = r->slip / (2 * layer->options.height);
}
