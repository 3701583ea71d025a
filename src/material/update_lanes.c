/* Each substep is taken whole and in two halves. Their difference is its error, and Richardson
 * extrapolation makes it second order. Substeps are powers of two of the increment, so that they do
 * not move with it and the chain rule through them is the exact tangent. */
#include "material/step.h"
#include "material/update.h"

#define SMALLEST_SUBSTEP 0x1p-40
enum { MOST_SUBSTEPS = 200000 };

typedef struct {
    lane state[GOUGE_STATE_SIZE];
    lane increment[GOUGE_COMPONENTS];
    lane derivative[GOUGE_COMPONENTS][GOUGE_DERIVED]; /* of the state, in each strain component */
    lane cause;
} group;

typedef struct {
    step_solution whole, first, second;
    lane coarse[GOUGE_STATE_SIZE], fine[GOUGE_STATE_SIZE];
    lane error, cause, extrapolation;
} substep;

/* `rate` is g per unit of the increment in the last substep. */
static void attempt(const gouge_model *m, const group *g, lane size, lane rate, substep *s) {
    lane whole[GOUGE_COMPONENTS], half[GOUGE_COMPONENTS], floor = lane_of(0);
    for (int i = 0; i < GOUGE_COMPONENTS; i++) {
        whole[i] = size * g->increment[i];
        half[i] = 0.5 * whole[i];
        floor = lane_max(floor, lane_abs(g->state[i]) * (i < 9 ? 0.1 : 0));
    }
    kernel_unknowns guess = {0.5 * size * rate, step_trace(g->state), g->state[GOUGE_BREAKAGE]};
    step_solve(m, GOUGE_RETURN, 0, g->state, half, &guess, &s->first, s->fine);
    const kernel_solution *first = &s->first.kernel, *second = &s->second.kernel;
    guess = (kernel_unknowns){first->relaxation, 2 * first->state.volume - guess.volume,
                              2 * first->state.breakage - guess.breakage};
    step_solve(m, GOUGE_RETURN, 0, s->fine, half, &guess, &s->second, s->fine);
    guess = (kernel_unknowns){first->relaxation + second->relaxation, second->state.volume,
                              second->state.breakage};
    step_solve(m, GOUGE_RETURN, 0, g->state, whole, &guess, &s->whole, s->coarse);
    s->cause = lane_select(lane_above(second->cause, 0), second->cause, s->whole.kernel.cause);
    s->cause = lane_select(lane_above(first->cause, 0), first->cause, s->cause);
    s->extrapolation = step_extrapolation(second->point.side, s->whole.kernel.point.side);
    /* Yield within the second half gives both the same return, which hides its error. */
    const lane returned = second->relaxation + second->state.breakage - first->state.breakage +
                          lane_abs(second->state.volume - second->trial.volume) /
                              (lane_abs(second->state.volume) + KERNEL_TINY);
    s->error = step_difference(m, s->fine, s->coarse, floor) +
               lane_keep(lane_not(first->plastic), returned * returned);
}

static void chain(const gouge_model *m, const substep *s, lane size, lane_mask accepted, group *g) {
    for (int j = 0; j < GOUGE_COMPONENTS; j++) {
        lane direction[GOUGE_COMPONENTS] = {0}, coarse[GOUGE_DERIVED], fine[GOUGE_DERIVED];
        lane *derivative = g->derivative[j];
        direction[j] = size;
        step_derive(m, &s->whole, derivative, direction, coarse);
        direction[j] = 0.5 * size;
        step_derive(m, &s->first, derivative, direction, fine);
        step_derive(m, &s->second, fine, direction, fine);
        for (int i = 0; i < GOUGE_DERIVED; i++)
            derivative[i] = lane_select(
                accepted, fine[i] + s->extrapolation * (fine[i] - coarse[i]), derivative[i]);
    }
}

static void integrate(const gouge_model *m, double tolerance, bool tangent, group *g) {
    lane left = lane_of(1), size = lane_of(1), rate = lane_of(0);
    lane_mask running = lane_not(LANE_NONE);
    g->cause = lane_of(0);
    for (int count = 0; count < MOST_SUBSTEPS && lane_any(running); count++) {
        substep s;
        attempt(m, g, lane_keep(running, size), rate, &s);
        const lane_mask solved = lane_below(s.cause, 0.5);
        const lane_mask accepted = running & solved & lane_below(s.error, tolerance);
        if (tangent && lane_any(accepted))
            chain(m, &s, size, accepted, g);
        for (int i = 0; i < GOUGE_STATE_SIZE; i++) {
            lane value = s.fine[i] + s.extrapolation * (s.fine[i] - s.coarse[i]);
            if (i == GOUGE_BREAKAGE || i == GOUGE_DISSIPATION)
                value = lane_max(g->state[i], value);
            if (i == GOUGE_BREAKAGE)
                value = lane_min(lane_of(m->most_breakage), value);
            g->state[i] = lane_select(accepted, value, g->state[i]);
        }
        rate = lane_select(accepted, 2 * s.second.kernel.relaxation / size, rate);
        left -= lane_keep(accepted, size);
        const lane_mask easy = lane_below(s.error, 0.2 * tolerance);
        const lane_mask far_off = solved & lane_above(s.error, 16 * tolerance);
        size *= lane_select(accepted, lane_select(easy, lane_of(2), lane_of(1)),
                            lane_select(far_off, lane_of(0.25), lane_of(0.5)));
        size = lane_min(size, left);
        const lane_mask stuck = running & lane_not(accepted) & lane_below(size, SMALLEST_SUBSTEP);
        g->cause = lane_select(stuck, lane_select(solved, lane_of(GOUGE_CAUSE_NUMERICAL), s.cause),
                               g->cause);
        running &= lane_above(left, 0) & lane_not(stuck);
    }
    g->cause = lane_select(running, lane_of(GOUGE_CAUSE_NUMERICAL), g->cause);
}

/* Entry `index` of `used` points, `stride` apart. Spare lanes repeat the last point. */
static lane gather(const double *points, size_t stride, size_t index, size_t used) {
    double values[GOUGE_LANES];
    for (size_t k = 0; k < GOUGE_LANES; k++)
        values[k] = points[(k < used ? k : used - 1) * stride + index];
    return lane_load(values);
}

static void scatter(lane x, const double *causes, size_t used, size_t stride, double *points) {
    double values[GOUGE_LANES];
    lane_store(values, x);
    for (size_t k = 0; k < used; k++)
        if (causes[k] == 0)
            points[k * stride] = values[k];
}

size_t LANE_NAME(gouge_update)(const gouge_model *model, const gouge_update_batch *batch) {
    size_t failures = 0;
    for (size_t start = 0; start < batch->count; start += GOUGE_LANES) {
        const size_t used = batch->count - start < GOUGE_LANES ? batch->count - start : GOUGE_LANES;
        double *states = batch->states + start * GOUGE_STATE_SIZE, causes[GOUGE_LANES];
        group g;
        for (size_t i = 0; i < GOUGE_STATE_SIZE; i++)
            g.state[i] = gather(states, GOUGE_STATE_SIZE, i, used);
        for (size_t i = 0; i < GOUGE_COMPONENTS; i++)
            g.increment[i] =
                gather(batch->increments + start * GOUGE_COMPONENTS, GOUGE_COMPONENTS, i, used);
        if (batch->tangents)
            memset(g.derivative, 0, sizeof g.derivative);
        integrate(model, batch->tolerance, batch->tangents != NULL, &g);
        lane_store(causes, g.cause);
        for (size_t i = 0; i < GOUGE_STATE_SIZE; i++)
            scatter(g.state[i], causes, used, GOUGE_STATE_SIZE, states + i);
        for (size_t i = 0; batch->tangents && i < GOUGE_TANGENT_SIZE; i++)
            scatter(g.derivative[i % GOUGE_COMPONENTS][GOUGE_TAU + i / GOUGE_COMPONENTS], causes,
                    used, GOUGE_TANGENT_SIZE, batch->tangents + start * GOUGE_TANGENT_SIZE + i);
        for (size_t k = 0; k < used; k++) {
            failures += causes[k] != 0;
            if (batch->causes)
                batch->causes[start + k] = (int)causes[k];
        }
    }
    return failures;
}
