/* The work at the Gauss points, in vector lanes: stress, tangent, and each element's share of the
 * linear system.
 *
 * Load is integrated by BDF2. For the plastic variables z that is
 *     z_new = z + w (z - z_before) + dlambda flow(z_new),  w = r^2/(1 + 2r),
 * with r the ratio of the increments: backward Euler from a shifted start. */
#include "layer/mesh.h"
#include "material/kernel.h"

/* Values of |F|. Breakage runs away from the critical state, so errors near it grow, and count
 * more. */
#define NEAR_CRITICAL 0.06
#define SETTLED 3e-4

#define GET(row) lane_load((row) + place)
#define PUT(row, value) lane_store((row) + place, value)

typedef struct {
    lane residual, correction, step, cause, unstable;
    lane slip, error, yield, breakage, chi_high, minus_chi_low, minus_dissipation;
    lane zero_pressure, runaway, loose;
} tally_lanes;

typedef struct {
    lane stress[LAYER_STRAINS], tangent[LAYER_STRAINS][LAYER_STRAINS];
} response;

/* Sets the strain increment for this iteration, and guesses the kernel's unknowns. */
LANE_INLINE kernel_unknowns move(const gouge_layer *layer, bool predict, const layer_attempt *a,
                                 const layer_block *block, layer_points *p, int place,
                                 tally_lanes *tally) {
    layer_row *old = p->state[layer->converged], *now = p->state[!layer->converged];
    if (predict) {
        for (int i = 0; i < LAYER_STRAINS; i++)
            PUT(p->step[i], a->ratio * GET(p->last_step[i]));
        return (kernel_unknowns){a->ratio * GET(old[AT_RELAXATION]),
                                 GET(old[AT_VOLUME]) + a->ratio * GET(p->last_change[AT_VOLUME]),
                                 GET(old[AT_BREAKAGE]) + a->ratio * GET(p->last_flow[AT_BREAKAGE])};
    }
    const lane lower = GET(block->correction[0]), rise = GET(block->correction[1]) - lower;
    lane change[LAYER_STRAINS];
    change[GAMMA12] = lower + GET(p->upper) * rise;
    change[KAPPA31] = GET(block->over_length) * rise;
    for (int i = 0; i < 2; i++)
        change[i] = GET(p->base[i]) + GET(p->response[i][0]) * a->stress_correction[0] +
                    GET(p->response[i][1]) * a->stress_correction[1] +
                    GET(p->response[i][2]) * change[GAMMA12] +
                    GET(p->response[i][3]) * change[KAPPA31];
    for (int i = 0; i < LAYER_STRAINS; i++)
        PUT(p->step[i], GET(p->step[i]) + change[i]);
    tally->correction =
        lane_max(tally->correction, lane_abs(change[GAMMA11]) + lane_abs(change[GAMMA21]));
    return (kernel_unknowns){GET(now[AT_RELAXATION]), GET(now[AT_VOLUME]), GET(now[AT_BREAKAGE])};
}

/* The stress update for gamma11, gamma21, gamma12 and kappa31. The other total strains are zero,
 * so the deviator has e22 = e33 = -e11/2. */
LANE_INLINE void update(const gouge_layer *layer, const layer_attempt *a,
                        const kernel_unknowns *guess, layer_points *p, int place, response *out) {
    const gouge_model *m = &layer->model;
    layer_row *old = p->state[layer->converged], *now = p->state[!layer->converged];
    /* BDF2 would overshoot the critical state, so a point that dilates near it takes backward
     * Euler. */
    const lane_mask settling =
        lane_above(GET(old[AT_SIDE]), -SETTLED) & lane_below(GET(old[AT_SIDE]), 1e-7);
    const lane shift =
        lane_keep(lane_not(settling), lane_of(a->ratio * a->ratio / (1 + 2 * a->ratio)));
    const double g = m->given.shear_modulus, direct = g + m->cosserat_modulus,
                 cross = g - m->cosserat_modulus;
    const double bending =
        m->given.d_max * m->given.d_max * (m->bending_modulus + m->twisting_modulus);
    const lane compression = GET(p->step[GAMMA11]);
    const lane compaction = GET(old[AT_COMPACTION]) + compression;
    lane e[LAYER_STRAINS];
    for (int i = 0; i < LAYER_STRAINS; i++)
        e[i] = GET(old[i]) + (i == GAMMA11 ? 2.0 / 3 : 1) * GET(p->step[i]) -
               shift * GET(p->last_flow[i]);
    const lane t[LAYER_STRAINS] = {2 * g * e[GAMMA11], direct * e[GAMMA21] + cross * e[GAMMA12],
                                   direct * e[GAMMA12] + cross * e[GAMMA21], bending * e[KAPPA31]};
    kernel_solution k;
    k.trial = (kernel_trial){
        .volume = GET(old[AT_VOLUME]) + compression - shift * GET(p->last_flow[AT_VOLUME]),
        .strain_energy = 0.75 * t[GAMMA11] * e[GAMMA11] +
                         0.5 * (t[GAMMA21] * e[GAMMA21] + t[GAMMA12] * e[GAMMA12]),
        .curvature_energy = 0.5 * t[KAPPA31] * e[KAPPA31],
        .determinant =
            t[GAMMA11] * (0.25 * t[GAMMA11] * t[GAMMA11] + 0.5 * t[GAMMA12] * t[GAMMA21]),
        .stiffening = lane_exp(m->n * (layer->start[GOUGE_LOG_DENSITY] + compaction)),
        .phi = GET(old[AT_PHI]) * lane_exp(compression),
        .breakage = lane_min(lane_of(m->most_breakage),
                             GET(old[AT_BREAKAGE]) + shift * GET(p->last_flow[AT_BREAKAGE])),
        .old_volume = GET(old[AT_VOLUME]),
        .old_chi = GET(old[AT_CHI]),
        .viscosity = a->viscosity / g,
    };
    kernel_solve(m, a->response, GET(p->over_energy), guess, &k);

    const kernel_state *s = &k.state;
    const double stiffness[LAYER_STRAINS][LAYER_STRAINS] = {
        {4 * g / 3, 0, 0, 0}, {0, direct, cross, 0}, {0, cross, direct, 0}, {0, 0, 0, bending}};
#pragma GCC unroll 4
    for (int j = 0; j < LAYER_STRAINS; j++) {
        kernel_trial dt = {0};
        if (j == GAMMA11) {
            dt.volume = lane_of(1);
            dt.stiffening = m->n * k.trial.stiffening;
            dt.phi = k.trial.phi;
            dt.determinant = g * (t[GAMMA11] * t[GAMMA11] + 2.0 / 3 * t[GAMMA12] * t[GAMMA21]);
        } else {
            dt.determinant =
                0.5 * t[GAMMA11] *
                (stiffness[GAMMA12][j] * t[GAMMA21] + stiffness[GAMMA21][j] * t[GAMMA12]);
        }
        *(j == KAPPA31 ? &dt.curvature_energy : &dt.strain_energy) = t[j];
        kernel_state d;
        kernel_derive(m, &k, &dt, &d);
        for (int i = 0; i < KAPPA31; i++)
            out->tangent[i][j] = d.strain_scale * t[i] + s->strain_scale * stiffness[i][j];
        out->tangent[GAMMA11][j] += d.pressure;
        out->tangent[KAPPA31][j] =
            d.curvature_scale * t[KAPPA31] + s->curvature_scale * stiffness[KAPPA31][j];
        out->stress[j] = (j == KAPPA31 ? s->curvature_scale : s->strain_scale) * t[j];
        PUT(now[j], (j == KAPPA31 ? s->z : s->x) * e[j]);
    }
    out->stress[GAMMA11] += s->pressure;
    for (int i = 0; i < LAYER_STRAINS; i++)
        PUT(now[AT_STRESS + i], out->stress[i]);
    const lane strength2 = k.point.strength * k.point.strength;
    PUT(now[AT_VOLUME], s->volume);
    PUT(now[AT_BREAKAGE], s->breakage);
    PUT(now[AT_CHI], s->chi);
    PUT(now[AT_PHI], s->phi);
    PUT(now[AT_COMPACTION], compaction);
    PUT(now[AT_RELAXATION], k.relaxation);
    PUT(now[AT_P], s->pressure);
    PUT(now[AT_Q2], k.point.ratio2 * strength2);
    PUT(now[AT_VOLUME_FLOW], lane_keep(k.plastic, k.point.volume_flow * strength2));
    PUT(now[AT_YIELD], kernel_static_yield(&k));
    PUT(now[AT_SIDE], k.point.side);
    PUT(now[AT_DISSIPATION], k.dissipation);
    PUT(p->cause, k.cause);
}

/* Eliminates the two local strains, and adds the point to its element's equations:
 *     integral of (tau12 - tau21) N + mu31 N' = 0 for each node,
 *     integral of d(gamma11) = 0,  integral of W (d(u2') - target) = 0. */
LANE_INLINE void condense(const gouge_layer *layer, const layer_attempt *a, response *r,
                          const layer_block *block, layer_points *p, int place,
                          lane equation[LAYER_EQUATIONS][LAYER_TERMS], tally_lanes *tally) {
    for (int i = 0; i < LAYER_STRAINS; i++) {
        const double d_max = layer->model.given.d_max;
        const double viscosity = a->viscosity * (i == KAPPA31 ? d_max * d_max : 1);
        r->stress[i] += viscosity * GET(p->step[i]);
        r->tangent[i][i] += viscosity;
    }
    lane(*t)[LAYER_STRAINS] = r->tangent;
    const lane weight = GET(block->weight), determinant = t[0][0] * t[1][1] - t[0][1] * t[1][0];
    const lane scale = 1 / determinant;
    const lane inverse[2][2] = {{t[1][1] * scale, -t[0][1] * scale},
                                {-t[1][0] * scale, t[0][0] * scale}};
    const lane lack[2] = {a->stress[0] - r->stress[0], a->stress[1] - r->stress[1]};
    const lane shape[2] = {1 - GET(p->upper), GET(p->upper)};
    const lane slope[2] = {-GET(block->over_length), GET(block->over_length)};
    /* strain[i][term]: the correction of each strain, over the element's unknowns */
    lane strain[2][LAYER_TERMS];
    for (int i = 0; i < 2; i++) {
        const lane by_rotation = -(inverse[i][0] * t[0][GAMMA12] + inverse[i][1] * t[1][GAMMA12]);
        const lane by_curvature = -(inverse[i][0] * t[0][KAPPA31] + inverse[i][1] * t[1][KAPPA31]);
        strain[i][BY_ONE] = inverse[i][0] * lack[0] + inverse[i][1] * lack[1];
        for (int n = 0; n < 2; n++) {
            strain[i][BY_LOWER + n] = by_rotation * shape[n] + by_curvature * slope[n];
            strain[i][BY_TAU11 + n] = inverse[i][n];
            PUT(p->response[i][n], inverse[i][n]);
        }
        PUT(p->response[i][2], by_rotation);
        PUT(p->response[i][3], by_curvature);
        PUT(p->base[i], strain[i][BY_ONE]);
    }
    lane slip_weight = weight, target = lane_of(2 * a->size);
    if (a->follow_path) {
        slip_weight *= lane_abs(GET(p->last_flow[GAMMA21]) + GET(p->last_flow[GAMMA12]));
        target = a->ratio * (GET(p->last_step[GAMMA21]) + GET(p->last_step[GAMMA12]));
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
            volume += GET(p->step[GAMMA11]);
            slip += GET(p->step[GAMMA21]) + GET(p->step[GAMMA12]) - target;
        }
        for (int n = 0; n < 2; n++)
            equation[n][term] += weight * (skew * shape[n] + couple * slope[n]);
        equation[EQUATION_VOLUME][term] += weight * volume;
        equation[EQUATION_SLIP][term] += slip_weight * slip;
    }
    const lane size = lane_abs(GET(p->step[GAMMA11])) + lane_abs(GET(p->step[GAMMA21]));
    tally->residual = lane_max(tally->residual, lane_abs(lack[0]) + lane_abs(lack[1]));
    tally->step = lane_max(tally->step, size);
    tally->cause = lane_max(tally->cause, GET(p->cause));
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
        response r;
        fetch(&block[1].point[g], place, 0);
        update(layer, a, &guess, p, place, &r);
        fetch(&block[1].point[g], place, 1);
        condense(layer, a, &r, block, p, place, equation, tally);
    }
    for (int i = 0; i < LAYER_EQUATIONS; i++)
        for (int term = 0; term < LAYER_TERMS; term++)
            PUT(out[i][term], equation[i][term]);
}

LANE_INLINE void note_edges(const gouge_layer *layer, layer_row *old, layer_row *now, int place,
                            tally_lanes *tally) {
    const lane one = lane_keep(lane_above(GET(now[AT_RELAXATION]), 0), lane_of(1)),
               chi = GET(now[AT_CHI]);
    const lane_mask zero =
        kernel_at_zero_pressure(&layer->model, GET(now[AT_VOLUME]), GET(now[AT_SIDE]));
    const lane_mask breaking = lane_less(GET(old[AT_BREAKAGE]), GET(now[AT_BREAKAGE]));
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
        lane miss[LAYER_WATCHED], elastic_miss = lane_of(0), elastic = lane_of(KERNEL_TINY);
        for (int i = 0; i < LAYER_WATCHED; i++)
            miss[i] = lane_abs(GET(now[i]) - GET(old[i]) - a->ratio * GET(p->last_change[i]));
        for (int i = 0; i <= AT_VOLUME; i++) {
            const double length = i == KAPPA31 ? layer->model.given.d_max : 1;
            elastic_miss += length * miss[i];
            elastic += length * lane_abs(GET(now[i]));
        }
        const lane step = GET(p->step[GAMMA21]) + GET(p->step[GAMMA12]);
        const lane slip_miss =
            lane_abs(step - a->ratio * (GET(p->last_step[GAMMA21]) + GET(p->last_step[GAMMA12])));
        const lane total = lane_abs(GET(old[AT_SHEAR]) + GET(old[AT_ROTATION]));
        const lane_mask plastic = lane_above(GET(now[AT_RELAXATION]), 0);
        const lane nearness =
            lane_keep(plastic, NEAR_CRITICAL / (lane_abs(GET(now[AT_SIDE])) + SETTLED));
        /* The two packings close in as B nears 1, and chi then magnifies the solver's noise. */
        const lane packing_miss = (1 - GET(now[AT_BREAKAGE])) * miss[AT_CHI];
        const lane state_miss =
            lane_max(lane_max(nearness, lane_of(1)) * lane_max(miss[AT_BREAKAGE], packing_miss),
                     miss[AT_CHI]);
        const lane error = lane_max(lane_max(0.25 * elastic_miss / elastic, state_miss),
                                    0.25 * slip_miss / (4 * elastic + total + 0.01));
        tally->error = lane_max(tally->error, error);
        tally->yield = lane_max(tally->yield, GET(now[AT_YIELD]));
        tally->breakage = lane_max(tally->breakage, GET(now[AT_BREAKAGE]));
        tally->chi_high = lane_max(tally->chi_high, GET(now[AT_CHI]));
        tally->minus_chi_low = lane_max(tally->minus_chi_low, -GET(now[AT_CHI]));
        tally->minus_dissipation =
            lane_max(tally->minus_dissipation,
                     lane_select(plastic, -GET(now[AT_DISSIPATION]), lane_of(-INFINITY)));
        note_edges(layer, old, now, place, tally);
        tally->slip = lane_max(tally->slip, lane_abs(step));
        slip += GET(block->weight) * step;
        slip_size += GET(block->weight) * lane_abs(step);
    }
    PUT(slips[0], GET(slips[0]) + slip);
    PUT(slips[1], GET(slips[1]) + slip_size);
}

static void commit(const gouge_layer *layer, layer_points *p, int place) {
    layer_row *old = p->state[layer->converged], *now = p->state[!layer->converged];
    const lane_mask plastic = lane_above(GET(now[AT_RELAXATION]), 0);
    for (int i = 0; i < LAYER_WATCHED; i++)
        PUT(p->last_change[i], GET(now[i]) - GET(old[i]));
    for (int i = 0; i < LAYER_STRAINS; i++) {
        PUT(p->last_step[i], GET(p->step[i]));
        PUT(p->last_flow[i], lane_keep(plastic, (i == GAMMA11 ? 2.0 / 3 : 1) * GET(p->step[i]) -
                                                    GET(p->last_change[i])));
    }
    PUT(p->last_flow[AT_VOLUME],
        lane_keep(plastic, GET(p->step[GAMMA11]) - GET(p->last_change[AT_VOLUME])));
    PUT(p->last_flow[AT_BREAKAGE], lane_keep(plastic, GET(p->last_change[AT_BREAKAGE])));
    PUT(now[AT_SHEAR], GET(old[AT_SHEAR]) + GET(p->step[GAMMA21]));
    PUT(now[AT_ROTATION], GET(old[AT_ROTATION]) + GET(p->step[GAMMA12]));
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
