/* The choice of increments: their size, and whether the load or the band's slip drives them. */
#include "base/search.h"
#include "layer/fixed/mesh.h"

#define SMALLEST_INCREMENT 1e-17
#define FIRST_PLASTIC_SHARE 1e-3 /* of the load at first yield */
#define ELASTIC_INCREMENTS 4
/* Until the onset width is taken, an increment of this size counts as an error of one. */
#define ONSET_INCREMENT (5 * GOUGE_ONSET_DELAY)

/* Net slip over total slip in either sense. It falls to zero where the load turns back. */
#define FOLLOW_BELOW 0.3
#define LOAD_ABOVE 0.5
/* Viscous stress over the stress, as a fraction of the tolerance, that marks a snap. */
#define SNAP_SHARE 0.1

/* The tolerance is so many times stricter while the band is off the centre. */
#define STRICTER_OFF_CENTRE 3.0

static double elastic_excess(double load, void *context) {
    gouge_layer *layer = context;
    layer_attempt attempt = gouge_layer_attempt_make(layer, load, GOUGE_STAY_ELASTIC);
    layer_tally tally;
    if (gouge_layer_newton(layer, &attempt, &tally) != GOUGE_CAUSE_NONE)
        return NAN;
    const double yield = gouge_layer_sweep(layer, LAYER_MEASURE, &attempt).most[MOST_YIELD];
    return yield * yield - 1;
}

static double excess_at_square(double square, void *context) {
    return elastic_excess(sqrt(square), context);
}

/* y is close to linear in the square of the load. */
static double find_first_yield(gouge_layer *layer) {
    const gouge_parameters *m = &layer->model.given;
    double low = 0,
           high = 0.25 * (layer->start[GOUGE_TAU] + layer->model.cohesion) / m->shear_modulus;
    const layer_attempt still = gouge_layer_attempt_make(layer, 0, GOUGE_STAY_ELASTIC);
    gouge_layer_sweep(layer, LAYER_PREDICT, &still);
    double at_low = pow(gouge_layer_sweep(layer, LAYER_MEASURE, &still).most[MOST_YIELD], 2) - 1;
    if (!(at_low < -1e-9) || !(high > 0))
        return 0;
    for (;;) {
        high = fmin(high, layer->options.strain);
        const double at_high = elastic_excess(high, layer);
        if (!(at_high < 0))
            return sqrt(gouge_root_find(excess_at_square, layer, low * low, at_low, high * high,
                                        at_high, 1e-9));
        if (high == layer->options.strain)
            return INFINITY;
        low = high;
        at_low = at_high;
        high *= 3;
    }
}

/* Chooses what drives the next increment, from the slip in this one. */
static void choose_control(gouge_layer *layer, const layer_attempt *attempt, double viscous,
                           double *advance) {
    layer_progress *p = &layer->progress;
    double slip = 0, size = 0;
    for (int i = 0; i < layer->segments; i++) {
        slip += layer->segment[i].slip / layer->options.height;
        size += layer->segment[i].slip_size / layer->options.height;
    }
    *advance = attempt->follow_path ? slip : attempt->size;
    const double share = viscous / (layer->options.tolerance * layer_stress_scale(p->stress));
    p->record.local_snaps += !p->snapping && share > 10 * SNAP_SHARE;
    p->snapping = share > (p->snapping ? SNAP_SHARE : 10 * SNAP_SHARE);
    if (slip > LOAD_ABOVE * size)
        p->follow_path = p->path_barred = false;
    else if (slip < FOLLOW_BELOW * size && !p->path_barred)
        p->follow_path = true;
    p->last_size = p->follow_path ? size : *advance;
}

static void accept(gouge_layer *layer, const layer_attempt *attempt, const layer_tally *iteration,
                   const double *most, double target, double growth) {
    layer_progress *p = &layer->progress;
    gouge_layer_sweep(layer, LAYER_COMMIT, attempt);
    layer->converged = !layer->converged;
    for (int i = 0; i < 2; i++) {
        p->last_stress_change[i] = attempt->stress[i] - p->stress[i];
        p->stress[i] = attempt->stress[i];
    }
    p->largest_stress = fmax(p->largest_stress, layer_stress_scale(p->stress));
    double advance;
    choose_control(layer, attempt, attempt->viscosity * most[MOST_SLIP], &advance);
    p->work += (2 * p->stress[1] - p->last_stress_change[1]) * advance * layer->options.height;
    p->last_load = p->record.load;
    p->record.load = advance == target - p->last_load ? target : p->last_load + advance;
    p->furthest = fmax(p->furthest, p->record.load);
    p->record.snap_back = fmax(p->record.snap_back, p->furthest - p->record.load);
    p->next_size = growth * p->last_size;
    p->record.increments++;
    p->record.unregularised |= iteration->unstable > 0;
    gouge_checks_add(&p->record.checks, most, most[MOST_BREAKAGE] >= layer->model.most_breakage,
                     iteration->most[MOST_RESIDUAL], p->record.load);
}

static gouge_cause elastic_increment(gouge_layer *layer, double target) {
    layer_progress *p = &layer->progress;
    const double end = fmin(target, p->yield_target), left = end - p->record.load;
    const double size = end / ELASTIC_INCREMENTS;
    layer_attempt attempt =
        gouge_layer_attempt_make(layer, left < 1.5 * size ? left : size, GOUGE_STAY_ELASTIC);
    layer_tally iteration;
    const gouge_cause cause = gouge_layer_newton(layer, &attempt, &iteration);
    if (cause != GOUGE_CAUSE_NONE)
        return cause;
    const layer_sweep result = gouge_layer_sweep(layer, LAYER_MEASURE, &attempt);
    accept(layer, &attempt, &iteration, result.most, end, FIRST_PLASTIC_SHARE * ELASTIC_INCREMENTS);
    if (p->record.load == p->yield_target)
        p->record.first_yield = p->yield_target;
    return GOUGE_CAUSE_NONE;
}

/* A band at the imperfection damps errors. One that is yet to form, or is free to move, does not.
 * After a snap back, more increments no longer buy accuracy. */
static double strictness(const gouge_layer *layer, double size, double slip) {
    int place;
    const layer_points *centre = layer_locate(layer, 0, &place);
    if (slip < LAYER_DIFFUSE_RATE * 2 * size)
        return LAYER_STRICTER_DIFFUSE;
    const double central = fabs(centre->step[GAMMA21][place] + centre->step[GAMMA12][place]);
    return central < 0.5 * slip && layer->progress.record.snap_back == 0 ? STRICTER_OFF_CENTRE : 1;
}

/* As a multiple of the tolerance. */
static double error_of(const gouge_layer *layer, double size, double target, const double *most) {
    const layer_progress *p = &layer->progress;
    const double error = most[MOST_ERROR] * gouge_step_share(size, p->last_size);
    const double onset =
        target < layer->options.strain && !p->follow_path ? pow(size / ONSET_INCREMENT, 2) : 0;
    return strictness(layer, size, most[MOST_SLIP]) * fmax(error, onset) / layer->options.tolerance;
}

gouge_cause gouge_layer_increment(gouge_layer *layer, double target) {
    layer_progress *p = &layer->progress;
    if (isnan(p->yield_target)) {
        p->yield_target = find_first_yield(layer);
        if (p->yield_target == 0) {
            p->record.first_yield = 0;
            p->next_size = 1e-12;
        }
    }
    if (isnan(p->record.first_yield))
        return elastic_increment(layer, target);
    if (layer_stress_scale(p->stress) < LAYER_COLLAPSED * p->largest_stress)
        return GOUGE_CAUSE_TENSION;
    gouge_cause cause = GOUGE_CAUSE_NUMERICAL;
    gouge_controller controller = {GOUGE_BDF_CONTROLLER};
    double size = p->next_size;
    while (size > SMALLEST_INCREMENT) {
        if (!p->follow_path)
            size = gouge_step_fit(size, target - p->record.load);
        layer_attempt attempt = gouge_layer_attempt_make(layer, size, GOUGE_RETURN);
        layer_tally iteration;
        layer_sweep result = {0};
        cause = gouge_layer_newton(layer, &attempt, &iteration);
        if (cause == GOUGE_CAUSE_NONE)
            result = gouge_layer_sweep(layer, LAYER_MEASURE, &attempt);
        if (gouge_controller_judge(&controller,
                                   cause ? NAN : error_of(layer, size, target, result.most))) {
            cause = gouge_most_too_loose(&layer->model, result.most);
            if (cause == GOUGE_CAUSE_NONE)
                accept(layer, &attempt, &iteration, result.most, target, controller.factor);
            return cause;
        }
        cause = cause ? cause : GOUGE_CAUSE_NUMERICAL;
        p->record.rejected++;
        size *= controller.factor;
        /* With no point flowing there is no band to follow, and the residual is not a number. */
        if (p->follow_path &&
            (size < 1e-4 * p->last_size || isnan(iteration.most[MOST_RESIDUAL]))) {
            p->follow_path = false;
            p->path_barred = true;
        }
    }
    return cause;
}
