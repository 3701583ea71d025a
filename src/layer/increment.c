/* The choice of increments: their size, and whether the load or the band's slip drives them. */
#include "base/search.h"
#include "layer/mesh.h"

#include <math.h>

#define GREATEST_GROWTH 2.0 /* BDF2 is stable below 1 + sqrt(2) */
#define SAFETY 0.85
#define CUT 0.3 /* after a failed iteration or an unstable solution */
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

/* Until a band has formed, the greatest shear rate is under this many times the mean. */
#define DIFFUSE_RATE 3.0
/* How many times stricter the tolerance is until then, and while the band is off the centre. */
#define STRICTER_DIFFUSE 30.0
#define STRICTER_OFF_CENTRE 3.0
/* A layer whose stress has fallen to this share of its greatest has collapsed. */
#define COLLAPSED 1e-9

static double elastic_excess(double load, void *context) {
    gouge_layer *layer = context;
    layer_attempt attempt = gouge_layer_attempt_make(layer, load, GOUGE_STAY_ELASTIC);
    layer_tally tally;
    if (gouge_layer_newton(layer, &attempt, &tally) != GOUGE_CAUSE_NONE)
        return NAN;
    const double yield = gouge_layer_sweep(layer, LAYER_MEASURE, &attempt).yield;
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
    double at_low = pow(gouge_layer_sweep(layer, LAYER_MEASURE, &still).yield, 2) - 1;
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

static void record_checks(gouge_layer_record *r, const layer_tally *iteration,
                          const layer_tally *result) {
    r->increments++;
    r->residual = fmax(r->residual, iteration->residual);
    r->yield_violation = fmax(r->yield_violation, result->yield * result->yield - 1);
    r->least_dissipation = fmin(r->least_dissipation, -result->minus_dissipation);
    r->chi_low = fmin(r->chi_low, -result->minus_chi_low);
    r->chi_high = fmax(r->chi_high, result->chi_high);
    r->unregularised |= iteration->unstable > 0;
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

static void accept(gouge_layer *layer, const layer_attempt *attempt, const layer_tally *result,
                   double target, double growth) {
    layer_progress *p = &layer->progress;
    gouge_layer_sweep(layer, LAYER_COMMIT, attempt);
    layer->converged = !layer->converged;
    for (int i = 0; i < 2; i++) {
        p->last_stress_change[i] = attempt->stress[i] - p->stress[i];
        p->stress[i] = attempt->stress[i];
    }
    p->largest_stress = fmax(p->largest_stress, layer_stress_scale(p->stress));
    double advance;
    choose_control(layer, attempt, attempt->viscosity * result->slip, &advance);
    p->work += (2 * p->stress[1] - p->last_stress_change[1]) * advance * layer->options.height;
    p->last_load = p->record.load;
    p->record.load = advance == target - p->last_load ? target : p->last_load + advance;
    p->furthest = fmax(p->furthest, p->record.load);
    p->record.snap_back = fmax(p->record.snap_back, p->furthest - p->record.load);
    p->next_size = growth * p->last_size;
    if (result->zero_pressure != 0 && isnan(layer->edges.zero_pressure))
        layer->edges.zero_pressure = p->record.load;
    if (result->breakage >= layer->model.most_breakage && isnan(layer->edges.full_breakage))
        layer->edges.full_breakage = p->record.load;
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
    const layer_tally result = gouge_layer_sweep(layer, LAYER_MEASURE, &attempt);
    record_checks(&p->record, &iteration, &result);
    accept(layer, &attempt, &result, end, FIRST_PLASTIC_SHARE * ELASTIC_INCREMENTS);
    if (p->record.load == p->yield_target)
        p->record.first_yield = p->yield_target;
    return GOUGE_CAUSE_NONE;
}

/* A band at the imperfection damps errors. One that is yet to form, or is free to move, grows from
 * small differences between the points, and so does any error in them. After a snap back, more
 * increments no longer buy accuracy. */
static double strictness(const gouge_layer *layer, double size, const layer_tally *result) {
    int place;
    const layer_points *centre = layer_locate(layer, 0, &place);
    if (result->slip < DIFFUSE_RATE * 2 * size)
        return STRICTER_DIFFUSE;
    const double central = fabs(centre->step[GAMMA21][place] + centre->step[GAMMA12][place]);
    return central < 0.5 * result->slip && layer->progress.record.snap_back == 0
               ? STRICTER_OFF_CENTRE
               : 1;
}

/* As a multiple of the tolerance. */
static double error_of(const gouge_layer *layer, double size, double target,
                       const layer_tally *result) {
    const layer_progress *p = &layer->progress;
    /* The miss is (h + h_last) h/2 times the second derivative. */
    const double miss = result->error * size / (size + p->last_size);
    const double onset =
        target < layer->options.strain && !p->follow_path ? pow(size / ONSET_INCREMENT, 2) : 0;
    return strictness(layer, size, result) * fmax(miss, onset) / layer->options.tolerance;
}

static gouge_cause too_loose(const gouge_layer *layer, const layer_tally *result) {
    if (result->runaway != 0 && layer->model.least_coupling_chi < 0)
        return GOUGE_CAUSE_RUNAWAY;
    return result->loose != 0 ? GOUGE_CAUSE_LOOSE : GOUGE_CAUSE_NONE;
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
    if (layer_stress_scale(p->stress) < COLLAPSED * p->largest_stress)
        return GOUGE_CAUSE_TENSION;
    gouge_cause cause = GOUGE_CAUSE_NUMERICAL;
    double size = p->next_size, ceiling = GREATEST_GROWTH;
    while (size > SMALLEST_INCREMENT) {
        const double left = target - p->record.load;
        if (!p->follow_path && left < 2 * size)
            size = left <= size ? left : 0.5 * left;
        layer_attempt attempt = gouge_layer_attempt_make(layer, size, GOUGE_RETURN);
        layer_tally iteration;
        cause = gouge_layer_newton(layer, &attempt, &iteration);
        double factor = CUT;

        if (cause == GOUGE_CAUSE_NONE) {
            const layer_tally result = gouge_layer_sweep(layer, LAYER_MEASURE, &attempt);
            const double error = error_of(layer, size, target, &result);
            factor = fmax(0.2, SAFETY / sqrt(error + 1e-30));
            if (error <= 1.5) {
                cause = too_loose(layer, &result);
                if (cause != GOUGE_CAUSE_NONE)
                    return cause;

                record_checks(&p->record, &iteration, &result);
                accept(layer, &attempt, &result, target, fmin(ceiling, factor));
                return GOUGE_CAUSE_NONE;
            }
            cause = GOUGE_CAUSE_NUMERICAL;
        } else {
            ceiling = 1;
        }
        p->record.rejected++;
        size *= factor;
        /* With no point flowing there is no band to follow, and the residual is not a number. */
        if (p->follow_path && (size < 1e-4 * p->last_size || isnan(iteration.residual))) {
            p->follow_path = false;
            p->path_barred = true;
        }
    }
    return cause;
}
