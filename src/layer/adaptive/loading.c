/* What the walls are given in a step. The top one is moved, or it obeys
 *     tau21 + damping V = pull,
 * where V is its velocity, and the pull is that of a spring or is prescribed. */
#include "layer/adaptive/cells.h"

#define LONGEST_SHARE 0.02 /* of a stage */
/* Steady sliding is near its instability below this multiple of the critical stiffness. A step may
 * then cover this many radians of its oscillation. Backward Euler damps far more than BDF2. */
#define NEARLY_CRITICAL 1.5
#define MOST_PHASE 0.15
#define EULER_PHASE 0.02

double gouge_wet_pace(const gouge_wet *wet) {
    return fmax(wet_speed(wet), wet_is_free(wet) ? fabs(wet->progress.velocity) : 0) /
           (2 * wet->options.layer.height);
}

/* A state that is all but steady shows no error in a long step, and yet that step would damp an
 * oscillation that should grow. By Rice and Ruina (1983), one grows below the stiffness
 * (tau (b - a) - damping V)/D_c, at a rate of the order of max(x, sqrt(x)) V/D_c, x = (b - a)/a. */
static double longest_undamped(const gouge_wet *wet) {
    const wet_progress *p = &wet->progress;
    const gouge_parameters *m = &wet->model.given;
    const gouge_wet_stage *stage = wet_stage(wet);
    const double weakening = m->ageing_sensitivity - m->rate_sensitivity;
    if (!(weakening > 0 && p->fastest_rate > 0))
        return INFINITY;
    const double renewal = sqrt(3) * m->ageing_strain, x = weakening / m->rate_sensitivity;
    const double critical =
        (fabs(p->tau21) * weakening - stage->damping * fabs(p->velocity)) / (renewal * p->width);
    const double compliance = wet->options.layer.height / wet_shear_modulus(wet) +
                              (stage->drive == GOUGE_DRIVE_SPRING ? 1 / stage->stiffness : 0);
    const double stiffness = stage->drive == GOUGE_DRIVE_STRESS ? 0 : 1 / compliance;
    if (stiffness >= NEARLY_CRITICAL * critical)
        return INFINITY;
    return (p->fastest_is_euler != 0 ? EULER_PHASE : MOST_PHASE) * wet->coarseness * renewal /
           (p->fastest_rate * fmax(x, sqrt(x)));
}

double gouge_wet_longest_step(const gouge_wet *wet) {
    return fmin(longest_undamped(wet),
                wet->options.stepped ? INFINITY
                                     : LONGEST_SHARE * wet->coarseness * wet_stage(wet)->duration);
}

/* What one of the GOUGE_LOADS is after a step, from its present value. */
static double load_after(const gouge_wet *wet, int load, double now, double seconds) {
    const wet_progress *p = &wet->progress;
    const gouge_wet_stage *stage = wet_stage(wet);
    if (!stage->loaded)
        return now;
    const gouge_wet_loads *l = &wet->options.loads[stage->first_loads + (p->piece - stage->first)];
    const double left = wet->options.pieces[p->piece].duration - p->elapsed + l->beyond[load];
    return isnan(l->goal[load]) ? now
                                : l->goal[load] + (now - l->goal[load]) * (1 - seconds / left);
}

/* With V = (slip - w last_slip)/implicit, as BDF2 has it. */
static void pull_wall(const gouge_wet *wet, wet_attempt *a) {
    const wet_progress *p = &wet->progress;
    const gouge_wet_stage *stage = wet_stage(wet);
    const double damper = stage->damping / a->implicit, pull = p->tau21 + p->drag;
    const bool spring = stage->drive == GOUGE_DRIVE_SPRING;
    a->by_slip = damper + (spring ? stage->stiffness : 0);
    a->by_stress = 1;
    a->pull = damper * a->shift * p->last_slip +
              (spring ? pull + stage->stiffness * a->travel
                      : load_after(wet, GOUGE_LOAD_SHEAR, pull, a->seconds));
}

wet_attempt gouge_wet_attempt_make(const gouge_wet *wet, double seconds) {
    const wet_progress *p = &wet->progress;
    const gouge_wet_piece *piece = &wet->options.pieces[p->piece];
    const double slope = (piece->velocity[1] - piece->velocity[0]) / piece->duration;
    const double ratio = p->last_seconds > 0 ? seconds / p->last_seconds : 0;
    const double height = wet->options.layer.height;
    const double strain = seconds * gouge_wet_pace(wet) * height / fmin(height, 10 * p->width);
    const bool hold_stress = wet_stage(wet)->hold_stress;
    wet_attempt a = {
        .seconds = seconds,
        .ratio = ratio,
        .travel = seconds * (piece->velocity[0] + slope * (p->elapsed + 0.5 * seconds)),
        .drive = piece->velocity[0] + slope * (p->elapsed + seconds),
        .by_slip = 1,
        .drain_pressure = load_after(wet, GOUGE_LOAD_PORES, p->drain_pressure, seconds),
        .shift = bdf_shift(ratio),
        .implicit = seconds * bdf_implicit_share(ratio),
        .viscosity = layer_viscosity(wet->options.layer.tolerance, wet_stress_scale(wet), strain),
        .stress = {hold_stress ? load_after(wet, GOUGE_LOAD_NORMAL, p->tau11, seconds)
                               : p->tau11 + ratio * p->last_tau11_change,
                   p->tau21 + ratio * p->last_tau21_change},
        .hold_stress = hold_stress};
    a.pull = a.slip = a.travel;
    a.velocity = a.drive;
    if (wet_is_free(wet))
        pull_wall(wet, &a);
    return a;
}

void gouge_wet_move_walls(gouge_wet *wet, const wet_attempt *a) {
    wet_progress *p = &wet->progress;
    gouge_wet_record *r = &p->record;
    const gouge_wet_stage *stage = wet_stage(wet);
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
    r->layer.load = r->slip / (2 * wet->options.layer.height);
}
