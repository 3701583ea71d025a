/* The work at the Gauss points, in vector lanes: stress, tangent, and each element's share of the
 * linear system. */
#include "layer/gauss.h"
#include "layer/mesh.h"

/* An error in slip is set against the slip so far, but at least this much strain and so many times
 * the elastic strain. */
#define LEAST_SLIP 0.01
#define ELASTIC_SLIPS 4

typedef struct {
    lane residual, correction, step, cause, unstable;
    lane slip, error, yield, breakage, chi_high, minus_chi_low, minus_dissipation;
    lane zero_pressure, runaway, loose;
} tally_lanes;

/* Sets the strain increment for this iteration, and guesses the kernel's unknowns. */
LANE_INLINE kernel_unknowns move(const gouge_layer *layer, bool predict, const layer_attempt *a,
                                 const layer_block *block, layer_points *p, int place,
                                 tally_lanes *tally) {
    const layer_gauss at = {p->state[layer->converged], p->state[!layer->converged], p->step,
                            p->last_flow, place};
    if (predict) {
        for (int i = 0; i < LAYER_STRAINS; i++)
            lane_put(p->step[i], place, a->ratio * lane_at(p->last_step[i], place));
        return layer_gauss_guess(&at, p->last_change, true, a->ratio);
    }
    const lane lower = lane_at(block->correction[0], place),
               rise = lane_at(block->correction[1], place) - lower;
    lane change[LAYER_STRAINS];
    change[GAMMA12] = lower + lane_at(p->upper, place) * rise;
    change[KAPPA31] = lane_at(block->over_length, place) * rise;
    for (int i = 0; i < 2; i++)
        change[i] = lane_at(p->base[i], place) +
                    lane_at(p->response[i][0], place) * a->stress_correction[0] +
                    lane_at(p->response[i][1], place) * a->stress_correction[1] +
                    lane_at(p->response[i][2], place) * change[GAMMA12] +
                    lane_at(p->response[i][3], place) * change[KAPPA31];
    for (int i = 0; i < LAYER_STRAINS; i++)
        lane_put(p->step[i], place, lane_at(p->step[i], place) + change[i]);
    tally->correction =
        lane_max(tally->correction, lane_abs(change[GAMMA11]) + lane_abs(change[GAMMA21]));
    return layer_gauss_guess(&at, p->last_change, false, a->ratio);
}

LANE_INLINE void update(const gouge_layer *layer, const layer_attempt *a,
                        const kernel_unknowns *guess, layer_points *p, int place,
                        layer_response *out) {
    const gouge_model *m = &layer->model;
    const layer_gauss at = {p->state[layer->converged], p->state[!layer->converged], p->step,
                            p->last_flow, place};
    strain_split e;
    kernel_solution k;
    k.trial = layer_gauss_trial(m, &at, layer_gauss_shift(&at, a->ratio),
                                lane_of(layer->start[GOUGE_LOG_DENSITY]), strain_nothing(), &e);
    k.trial.viscosity = a->viscosity / m->given.shear_modulus;
    kernel_solve(m, a->response, lane_at(p->over_energy, place), guess, &k);
    STRAIN_UNROLL
    for (int j = 0; j < LAYER_STRAINS; j++) {
        kernel_state d;
        layer_gauss_derive(m, &e, &k, j, &d, out);
    }
    layer_gauss_keep(&at, &e, &k, out);
    layer_gauss_damp(m, &at, a->viscosity, out);
    lane_put(p->cause, place, k.cause);
}

/* Eliminates the two local strains, and adds the point to its element's equations:
 *     integral of (tau12 - tau21) N + mu31 N' = 0 for each node,
 *     integral of d(gamma11) = 0,  integral of W (d(u2') - target) = 0. */
LANE_INLINE void condense(const layer_attempt *a, layer_response *r, const layer_block *block,
                          layer_points *p, int place, lane equation[LAYER_EQUATIONS][LAYER_TERMS],
                          tally_lanes *tally) {
    lane(*t)[LAYER_STRAINS] = r->tangent;
    const lane weight = lane_at(block->weight, place),
               determinant = t[0][0] * t[1][1] - t[0][1] * t[1][0];
    const lane scale = 1 / determinant;
    const lane inverse[2][2] = {{t[1][1] * scale, -t[0][1] * scale},
                                {-t[1][0] * scale, t[0][0] * scale}};
    const lane lack[2] = {a->stress[0] - r->stress[0], a->stress[1] - r->stress[1]};
    const lane shape[2] = {1 - lane_at(p->upper, place), lane_at(p->upper, place)};
    const lane slope[2] = {-lane_at(block->over_length, place), lane_at(block->over_length, place)};
    /* strain[i][term]: the correction of each strain, over the element's unknowns */
    lane strain[2][LAYER_TERMS];
    for (int i = 0; i < 2; i++) {
        const lane by_rotation = -(inverse[i][0] * t[0][GAMMA12] + inverse[i][1] * t[1][GAMMA12]);
        const lane by_curvature = -(inverse[i][0] * t[0][KAPPA31] + inverse[i][1] * t[1][KAPPA31]);
        strain[i][BY_ONE] = inverse[i][0] * lack[0] + inverse[i][1] * lack[1];
        for (int n = 0; n < 2; n++) {
            strain[i][BY_LOWER + n] = by_rotation * shape[n] + by_curvature * slope[n];
            strain[i][BY_TAU11 + n] = inverse[i][n];
            lane_put(p->response[i][n], place, inverse[i][n]);
        }
        lane_put(p->response[i][2], place, by_rotation);
        lane_put(p->response[i][3], place, by_curvature);
        lane_put(p->base[i], place, strain[i][BY_ONE]);
    }
    lane slip_weight = weight, target = lane_of(2 * a->size);
    if (a->follow_path) {
        slip_weight *=
            lane_abs(lane_at(p->last_flow[GAMMA21], place) + lane_at(p->last_flow[GAMMA12], place));
        target = a->ratio *
                 (lane_at(p->last_step[GAMMA21], place) + lane_at(p->last_step[GAMMA12], place));
    }
#pragma GCC unroll 5
    for (int term = 0; term < LAYER_TERMS; term++) {
        lane skew = t[GAMMA12][0] * strain[0][term] + t[GAMMA12][1] * strain[1][term];
        lane couple = t[KAPPA31][0] * strain[0][term] + t[KAPPA31][1] * strain[1][term];
        lane volume = strain[GAMMA11][term], slip = strain[GAMMA21][term];
        if (term <= BY_UPPER) {
            skew += t[GAMMA12][GAMMA12] * shape[term] + t[GAMMA12][KAPPA31] * slope[term];
            couple += t[KAPPA31][GAMMA12] * shape[term] + t[KAPPA31][KAPPA31] * slope[term];
            slip += shape[term];
        } else if (term == BY_TAU21) {
            skew -= 1;
        } else if (term == BY_ONE) {
            skew += r->stress[GAMMA12] - a->stress[1];
            couple += r->stress[KAPPA31];
            volume += lane_at(p->step[GAMMA11], place);
            slip += lane_at(p->step[GAMMA21], place) + lane_at(p->step[GAMMA12], place) - target;
        }
        for (int n = 0; n < 2; n++)
            equation[n][term] += weight * (skew * shape[n] + couple * slope[n]);
        equation[EQUATION_VOLUME][term] += weight * volume;
        equation[EQUATION_SLIP][term] += slip_weight * slip;
    }
    const lane size =
        lane_abs(lane_at(p->step[GAMMA11], place)) + lane_abs(lane_at(p->step[GAMMA21], place));
    tally->residual = lane_max(tally->residual, lane_abs(lack[0]) + lane_abs(lack[1]));
    tally->step = lane_max(tally->step, size);
    tally->cause = lane_max(tally->cause, lane_at(p->cause, place));
    tally->unstable += lane_keep(lane_below(determinant, 0) & lane_above(weight, 0), lane_of(1));
}

/* Asks for one half of the data of points that come next. A large mesh does not fit in the cache.
 */
LANE_INLINE void fetch(const layer_points *next, int place, size_t half) {
    const size_t rows = sizeof *next / sizeof(layer_row);
    for (size_t row = half * rows / 2; place == 0 && row < (half + 1) * rows / 2; row++)
        __builtin_prefetch((const char *)next + row * sizeof(layer_row), 0, 2);
}

static void iterate(const gouge_layer *layer, bool predict, const layer_attempt *a,
                    layer_block *block, int place, layer_equations out, tally_lanes *tally) {
    lane equation[LAYER_EQUATIONS][LAYER_TERMS] = {0};
    for (int g = 0; g < 2; g++) {
        layer_points *p = &block->point[g];
        const kernel_unknowns guess = move(layer, predict, a, block, p, place, tally);
        layer_response r;
        fetch(&block[1].point[g], place, 0);
        update(layer, a, &guess, p, place, &r);
        fetch(&block[1].point[g], place, 1);
        condense(a, &r, block, p, place, equation, tally);
    }
    for (int i = 0; i < LAYER_EQUATIONS; i++)
        for (int term = 0; term < LAYER_TERMS; term++)
            lane_put(out[i][term], place, equation[i][term]);
}

LANE_INLINE void note_edges(const gouge_layer *layer, layer_row *old, layer_row *now, int place,
                            tally_lanes *tally) {
    const lane one = lane_keep(lane_above(lane_at(now[AT_RELAXATION], place), 0), lane_of(1)),
               chi = lane_at(now[AT_CHI], place);
    const lane_mask zero = kernel_at_zero_pressure(&layer->model, lane_at(now[AT_VOLUME], place),
                                                   lane_at(now[AT_SIDE], place));
    const lane_mask breaking =
        lane_less(lane_at(old[AT_BREAKAGE], place), lane_at(now[AT_BREAKAGE], place));
    tally->zero_pressure = lane_max(tally->zero_pressure, lane_keep(zero, one));
    tally->runaway =
        lane_max(tally->runaway, lane_keep(breaking & lane_below(chi, GOUGE_RUNAWAY_CHI), one));
    tally->loose = lane_max(tally->loose, lane_keep(lane_below(chi, GOUGE_LOOSEST_CHI), one));
}

/* The error of a converged increment is how far it ends from the last one's extrapolation:
 * elastic strains against their norm, B and chi as they are, and slip against its total. */
static void measure(const gouge_layer *layer, const layer_attempt *a, layer_block *block, int place,
                    layer_row slips[2], tally_lanes *tally) {
    lane slip = lane_of(0), slip_size = lane_of(0);
    for (int g = 0; g < 2; g++) {
        layer_points *p = &block->point[g];
        layer_row *old = p->state[layer->converged], *now = p->state[!layer->converged];
        const layer_gauss at = {old, now, p->step, p->last_flow, place};
        lane elastic;
        const lane state_error =
            layer_gauss_error(&layer->model, &at, p->last_change, a->ratio, &elastic);
        const lane step = lane_at(p->step[GAMMA21], place) + lane_at(p->step[GAMMA12], place);
        const lane slip_miss = lane_abs(step - a->ratio * (lane_at(p->last_step[GAMMA21], place) +
                                                           lane_at(p->last_step[GAMMA12], place)));
        const lane total =
            lane_abs(lane_at(old[AT_SHEAR], place) + lane_at(old[AT_ROTATION], place));
        const lane_mask plastic = lane_above(lane_at(now[AT_RELAXATION], place), 0);
        const lane error =
            lane_max(state_error, BDF_STRAIN_WEIGHT * slip_miss /
                                      (ELASTIC_SLIPS * elastic + total + LEAST_SLIP));
        tally->error = lane_max(tally->error, error);
        tally->yield = lane_max(tally->yield, lane_at(now[AT_YIELD], place));
        tally->breakage = lane_max(tally->breakage, lane_at(now[AT_BREAKAGE], place));
        tally->chi_high = lane_max(tally->chi_high, lane_at(now[AT_CHI], place));
        tally->minus_chi_low = lane_max(tally->minus_chi_low, -lane_at(now[AT_CHI], place));
        tally->minus_dissipation = lane_max(
            tally->minus_dissipation,
            lane_select(plastic, -lane_at(now[AT_DISSIPATION], place), lane_of(-INFINITY)));
        note_edges(layer, old, now, place, tally);
        tally->slip = lane_max(tally->slip, lane_abs(step));
        slip += lane_at(block->weight, place) * step;
        slip_size += lane_at(block->weight, place) * lane_abs(step);
    }
    lane_put(slips[0], place, lane_at(slips[0], place) + slip);
    lane_put(slips[1], place, lane_at(slips[1], place) + slip_size);
}

static void commit(const gouge_layer *layer, layer_points *p, int place) {
    layer_row *old = p->state[layer->converged], *now = p->state[!layer->converged];
    layer_gauss_remember(&(layer_gauss){old, now, p->step, p->last_flow, place}, strain_nothing(),
                         p->last_change);
    for (int i = 0; i < LAYER_STRAINS; i++)
        lane_put(p->last_step[i], place, lane_at(p->step[i], place));
    lane_put(now[AT_SHEAR], place,
             lane_at(old[AT_SHEAR], place) + lane_at(p->step[GAMMA21], place));
    lane_put(now[AT_ROTATION], place,
             lane_at(old[AT_ROTATION], place) + lane_at(p->step[GAMMA12], place));
}

static void add_slips(layer_row slips[2], layer_segment *segment) {
    segment->slip = segment->slip_size = 0;
    for (int place = 0; place < LAYER_BLOCK; place++) {
        segment->slip += slips[0][place];
        segment->slip_size += slips[1][place];
    }
}

void LANE_NAME(gouge_layer_points)(const gouge_layer *layer, layer_task task,
                                   const layer_attempt *a, int segment, layer_tally *tally) {
    const lane lowest = lane_of(-INFINITY);
    tally_lanes sum = {.chi_high = lowest, .minus_chi_low = lowest, .minus_dissipation = lowest};
    _Alignas(sizeof(layer_row)) layer_equations equations[LAYER_SEGMENT];
    layer_row slips[2] = {{0}};
    const int first = segment * LAYER_SEGMENT;
    if (task == LAYER_CORRECT)
        gouge_layer_segment_expand(layer, segment, a->stress_correction);
    for (int b = 0; b < LAYER_SEGMENT && first + b < layer->blocks; b++) {
        layer_block *block = layer_block_at(layer, first + b);
        for (int place = 0; place < LAYER_BLOCK; place += GOUGE_LANES) {
            if (task == LAYER_COMMIT) {
                commit(layer, &block->point[0], place);
                commit(layer, &block->point[1], place);
            } else if (task == LAYER_MEASURE) {
                measure(layer, a, block, place, slips, &sum);
            } else {
                iterate(layer, task == LAYER_PREDICT, a, block, place, equations[b], &sum);
            }
        }
    }
    if (task == LAYER_COMMIT)
        return;
    if (task == LAYER_MEASURE)
        add_slips(slips, &layer->segment[segment]);
    else
        gouge_layer_segment_condense(layer, segment, equations);
    double values[sizeof sum / sizeof(lane)][GOUGE_LANES];
    memcpy(values, &sum, sizeof sum);
    for (int k = 0; k < GOUGE_LANES; k++) {
        double one[GOUGE_COUNT(values)];
        for (int i = 0; i < GOUGE_COUNT(values); i++)
            one[i] = values[i][k];
        layer_tally part;
        _Static_assert(sizeof part == sizeof one, "the two tallies have the same members");
        memcpy(&part, one, sizeof part);
        gouge_layer_tally_merge(tally, &part);
    }
}
