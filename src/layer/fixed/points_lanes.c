/* The work at the Gauss points, in vector lanes: stress, tangent, and each element's share of the
 * linear system. */
#include "layer/fixed/mesh.h"

/* An error in slip is set against the slip so far, but at least this much strain and so many times
 * the elastic strain. */
#define LEAST_SLIP 0.01
#define ELASTIC_SLIPS 4

typedef struct {
    lane iteration[LAYER_MOSTS], unstable, most[INCREMENT_MOSTS];
} tally_lanes;

/* Sets the strain increment for this iteration. */
LANE_INLINE void move(bool predict, const layer_attempt *a, const layer_block *block,
                      layer_points *p, int place, lane *most) {
    if (predict) {
        for (int i = 0; i < LAYER_STRAINS; i++)
            lane_put(p->step[i], place, a->ratio * lane_at(p->last_step[i], place));
        return;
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
    most[MOST_CORRECTION] =
        lane_max(most[MOST_CORRECTION], lane_abs(change[GAMMA11]) + lane_abs(change[GAMMA21]));
}

LANE_INLINE void update(bool peaks, const gouge_layer *layer, bool predict, const layer_attempt *a,
                        layer_points *p, const block_point *at, layer_response *out) {
    const gouge_model *m = &layer->model;
    const bdf_settings how = {{lane_at(p->over_energy, at->place), .response = a->response,
                               .viscosity = a->viscosity / m->given.shear_modulus},
                              a->ratio,
                              predict,
                              layer->start[GOUGE_LOG_DENSITY] +
                                  block_get(at, PART_OLD, AT_COMPACTION),
                              strain_nothing()};
    step_solution s;
    kernel_state d;
    bdf_solve(peaks, m, STRAIN_LAYER, at, how, &s);
    STRAIN_UNROLL
    for (int j = 0; j < LAYER_STRAINS; j++)
        layer_linearise(m, at, &s, a->viscosity, j, &d, out);
    lane_put(p->cause, at->place, s.kernel.cause);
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
        slip_weight *= lane_abs(lane_at(p->last_flow[AT_E21 - AT_BREAKAGE], place) +
                                lane_at(p->last_flow[AT_E12 - AT_BREAKAGE], place));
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
    lane *most = tally->iteration;
    most[MOST_RESIDUAL] = lane_max(most[MOST_RESIDUAL], lane_abs(lack[0]) + lane_abs(lack[1]));
    most[MOST_STEP] = lane_max(most[MOST_STEP], size);
    most[MOST_CAUSE] = lane_max(most[MOST_CAUSE], lane_at(p->cause, place));
    tally->unstable += lane_keep(lane_below(determinant, 0) & lane_above(weight, 0), lane_of(1));
}

/* Asks for one half of the data of points that come next. A large mesh overflows the cache. */
LANE_INLINE void fetch(const char *next, int place, size_t half) {
    const size_t rows = sizeof(layer_points) / sizeof(block_row);
    for (size_t row = half * rows / 2; place == 0 && row < (half + 1) * rows / 2; row++)
        __builtin_prefetch(next + row * sizeof(block_row), 0, 2);
}

LANE_INLINE void iterate(bool peaks, const gouge_layer *layer, bool predict, const layer_attempt *a,
                         layer_block *block, int place, layer_equations out, tally_lanes *tally) {
    lane equation[LAYER_EQUATIONS][LAYER_TERMS] = {0};
    for (int g = 0; g < 2; g++) {
        layer_points *p = &block->point[g];
        const block_point at = layer_point_of(layer, block, g, place);
        layer_response r;
        move(predict, a, block, p, place, tally->iteration);
        fetch((char *)p + layer->block_size, place, 0);
        update(peaks, layer, predict, a, p, &at, &r);
        fetch((char *)p + layer->block_size, place, 1);
        condense(a, &r, block, p, place, equation, tally);
    }
    for (int i = 0; i < LAYER_EQUATIONS; i++)
        for (int term = 0; term < LAYER_TERMS; term++)
            lane_put(out[i][term], place, equation[i][term]);
}

/* To the error of the state this adds that of the slip, against its total. */
static void measure(const gouge_layer *layer, const layer_attempt *a, layer_block *block, int place,
                    block_row slips[2], lane *most) {
    lane slip = lane_of(0), slip_size = lane_of(0);
    for (int g = 0; g < 2; g++) {
        const layer_points *p = &block->point[g];
        const block_point at = layer_point_of(layer, block, g, place);
        lane elastic;
        const lane state_error = bdf_error(&layer->model, STRAIN_LAYER, &at, a->ratio, &elastic),
                   step = lane_at(p->step[GAMMA21], place) + lane_at(p->step[GAMMA12], place),
                   last = lane_at(p->last_step[GAMMA21], place) +
                          lane_at(p->last_step[GAMMA12], place),
                   total =
                       block_get(&at, PART_OLD, AT_SHEAR) + block_get(&at, PART_OLD, AT_ROTATION);
        const lane slip_error = BDF_STRAIN_WEIGHT * lane_abs(step - a->ratio * last) /
                                (ELASTIC_SLIPS * elastic + lane_abs(total) + LEAST_SLIP);
        most[MOST_ERROR] = lane_max(most[MOST_ERROR], lane_max(state_error, slip_error));
        most[MOST_SLIP] = lane_max(most[MOST_SLIP], lane_abs(step));
        bdf_watch(&layer->model, STRAIN_LAYER, &at, most);
        slip += lane_at(block->weight, place) * step;
        slip_size += lane_at(block->weight, place) * lane_abs(step);
    }
    lane_put(slips[0], place, lane_at(slips[0], place) + slip);
    lane_put(slips[1], place, lane_at(slips[1], place) + slip_size);
}

static void commit(const gouge_layer *layer, layer_block *block, int place) {
    for (int g = 0; g < 2; g++) {
        const block_point at = layer_point_of(layer, block, g, place);
        bdf_accept(&layer->model, STRAIN_LAYER, &at, strain_nothing());
        layer_add_strain(&at);
        for (int i = 0; i < LAYER_STRAINS; i++)
            lane_put(block->point[g].last_step[i], place, lane_at(at.step[i], place));
    }
}

/* By how much the last increment lowered the stored energy, with the work of the normal stress. */
static double find_release(const gouge_layer *layer, int first, double normal_stress) {
    lane sum = lane_of(0);
    for (int b = first; b < first + LAYER_SEGMENT && b < layer->blocks; b++)
        for (int n = 0; n < 2 * GOUGE_BLOCK; n += GOUGE_LANES) {
            layer_block *block = layer_block_at(layer, b);
            const block_point at = layer_point_of(layer, block, n / GOUGE_BLOCK, n % GOUGE_BLOCK);
            lane potential[2];
            for (block_part part = PART_OLD; part <= PART_NOW; part++) {
                const lane compaction = block_get(&at, part, AT_COMPACTION);
                potential[part] = bdf_energy(&layer->model, STRAIN_LAYER, &at, part,
                                             layer->start[GOUGE_LOG_DENSITY] + compaction) -
                                  normal_stress * compaction;
            }
            sum +=
                2 * lane_at(block->weight, at.place) * (potential[PART_NOW] - potential[PART_OLD]);
        }
    return lane_sum(sum);
}

static void add_slips(block_row slips[2], layer_segment *segment) {
    segment->slip = segment->slip_size = 0;
    for (int place = 0; place < GOUGE_BLOCK; place++) {
        segment->slip += slips[0][place];
        segment->slip_size += slips[1][place];
    }
}

void LANE_NAME(gouge_layer_points)(const gouge_layer *layer, layer_task task,
                                   const layer_attempt *a, int segment, layer_sweep *sweep) {
    tally_lanes sum = {0};
    lanes_fill(sum.most, INCREMENT_MOSTS, -INFINITY);
    _Alignas(sizeof(block_row)) layer_equations equations[LAYER_SEGMENT];
    block_row slips[2] = {{0}};
    const int first = segment * LAYER_SEGMENT;
    if (task == LAYER_RELEASE) {
        layer->segment[segment].released = find_release(layer, first, a->stress[0]);
        return;
    }
    if (task == LAYER_CORRECT)
        gouge_layer_segment_expand(layer, segment, a->stress_correction);
    for (int b = 0; b < LAYER_SEGMENT && first + b < layer->blocks; b++) {
        layer_block *block = layer_block_at(layer, first + b);
        for (int place = 0; place < GOUGE_BLOCK; place += GOUGE_LANES) {
            if (task == LAYER_COMMIT)
                commit(layer, block, place);
            else if (task == LAYER_MEASURE)
                measure(layer, a, block, place, slips, sum.most);
            else
                STEP_FOR_MODEL(&layer->model, iterate, layer, task == LAYER_PREDICT, a, block,
                               place, equations[b], &sum);
        }
    }
    if (task == LAYER_MEASURE) {
        add_slips(slips, &layer->segment[segment]);
        lanes_raise(sweep->most, sum.most, INCREMENT_MOSTS);
    } else if (task != LAYER_COMMIT) {
        gouge_layer_segment_condense(layer, segment, equations);
        lanes_raise(sweep->iteration.most, sum.iteration, LAYER_MOSTS);
        sweep->iteration.unstable += lane_sum(sum.unstable);
    }
}
