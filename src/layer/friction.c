/* The peak of the first slide, and the least stress after it. The slide begins at first yield. */
#include "layer/cells.h"

/* A wall that goes back by less than this share of its slip, and pauses for less than this share of
 * the stage, only wobbles. */
#define WOBBLE 0.02
/* A fall of the stress is weakening if it is so many times what the rate law makes of a lower
 * velocity. */
#define BEYOND_SLOWING 2.0

/* Injection has started a slip once the layer has flowed by so many times its elastic slip. */
#define REACTIVATED 10.0

static bool slide_ends(gouge_layer *layer, const layer_attempt *a) {
    layer_progress *p = &layer->progress;
    gouge_layer_record *r = &p->record;
    const gouge_layer_stage *stage = layer_stage(layer);
    const bool steady = stage->drive != GOUGE_DRIVE_STRESS && stage->count == 1 &&
                        layer->options.pieces[stage->first].velocity[0] ==
                            layer->options.pieces[stage->first].velocity[1];
    if (p->event_ended || (steady && !(a->travel * p->sense > 0)))
        return true;
    if (steady && layer->model.given.rate_sensitivity > 0 && layer->before.stage_time == 0 &&
        p->stage > 0 &&
        fabs(a->drive) < (1 - WOBBLE) * fabs(layer->options.pieces[stage->first - 1].velocity[1])) {
        r->slowed = r->distance;
        return true;
    }
    const double back = p->furthest - p->sense * r->slip;
    return back >= 0 &&
           (back > WOBBLE * r->distance || r->time - p->furthest_time > WOBBLE * stage->duration);
}

static void note_least(layer_progress *p, const layer_attempt *a, bool friction) {
    gouge_layer_record *r = &p->record;
    r->least_stress = fabs(p->tau21);
    r->least_friction = friction ? p->height[PEAK_FRICTION] : r->least_friction;
    r->least_distance = r->distance;
    r->least_work = r->work;
    p->least_velocity = fabs(a->drive);
}

void gouge_layer_watch_friction(gouge_layer *layer, const layer_attempt *a) {
    layer_progress *p = &layer->progress;
    gouge_layer_record *r = &p->record;
    const double stress = fabs(p->tau21);
    if (p->sense != 0 && r->first_slide != 0 && slide_ends(layer, a))
        r->first_slide = 0;
    if (r->first_slide == 0)
        return;
    if (p->sense == 0 && !isnan(r->first_yield) && a->slip != 0) {
        p->sense = copysign(1, a->slip);
        p->furthest = -INFINITY;
    }
    const bool advances = p->sense * r->slip > p->furthest && p->sense != 0;
    if (advances) {
        p->furthest = p->sense * r->slip;
        p->furthest_time = r->time;
    }
    /* Where the loads move the effective stress, the friction peaks at a time of its own. */
    const double friction = p->height[PEAK_FRICTION];
    const bool apart = layer_stage(layer)->hold_stress &&
                       (p->tau11 != layer->start[GOUGE_TAU] || p->drain_pressure != 0) &&
                       layer_stage(layer)->loaded;
    if (apart ? friction > r->peak_friction : stress > r->peak_stress)
        r->peak_friction = r->least_friction = friction;
    else if (apart && advances)
        r->least_friction = fmin(r->least_friction, friction);
    if (stress > r->peak_stress) {
        r->peak_stress = stress;

        r->peak_distance = r->distance;
        r->peak_work = r->work;
        r->slowed = NAN;
        note_least(p, a, !apart);
    } else if (advances && stress < r->least_stress) {
        const double a_law = layer->model.given.rate_sensitivity,
                     slowing = a_law > 0 && a->drive != 0
                                   ? a_law * log(p->least_velocity / fabs(a->drive))
                                   : 0;
        if (1 - stress / r->least_stress > BEYOND_SLOWING * slowing)
            note_least(p, a, !apart);
        else
            r->slowed = fmin(r->slowed, r->distance);
    }
}

void gouge_layer_watch_injection(gouge_layer *layer, const layer_attempt *a,
                                 const layer_extremes *x) {
    const layer_progress *before = &layer->before;
    layer_progress *p = &layer->progress;
    gouge_layer_record *r = &p->record;
    if (!isnan(r->slip_pressure) || !layer_is_free(layer) || a->travel != 0 ||
        !(p->drain_pressure > 0))
        return;
    r->slip_normal = p->tau11;
    r->slip_stress = fabs(p->tau21 + p->drag);
    if (!x->flowing)
        return;
    const double needed =
                     REACTIVATED * fabs(p->tau21) * layer->options.height / layer->moduli.shear,
                 share = fmax(0, needed - r->pressed_slip) / fabs(a->slip);
    r->pressed_slip += fabs(a->slip);
    if (!(share <= 1))
        return;
    r->slip_pressure = layer_between(before->drain_pressure, p->drain_pressure, share);
    r->slip_normal = layer_between(before->tau11, p->tau11, share);
    r->slip_stress = fabs(layer_between(before->tau21 + before->drag, p->tau21 + p->drag, share));
}
