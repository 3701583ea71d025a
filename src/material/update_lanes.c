/* Substeps are powers of two of the increment, so that they do not move with it and the chain rule
 * through them is the exact tangent. */
#include "material/substep.h"
#include "material/update.h"

#define SMALLEST_SUBSTEP 0x1p-40
/* A kink can take a few attempts at a crawl to pass; a limit of the model takes them all. */
enum { MOST_SUBSTEPS = 200000, MOST_CRAWLS = 100 };

typedef struct {
    lane state[GOUGE_STATE_SIZE];
    lane increment[GOUGE_COMPONENTS];
    lane derivative[GOUGE_COMPONENTS][STEP_DERIVED]; /* of the state, in each strain component */
    lane cause, over_energy;
    double seconds;
    int directions; /* of the tangent */
    int spread; /* so many of them share a derivative: all lanes if they hold the same point, else
                   one */
} group;

static int component_of(const group *g, int direction) {
    return g->directions == GOUGE_COMPONENTS ? direction : gouge_plane_component(direction);
}

/* Derivative n, of a strain of this size. */
static void set_direction(const group *g, int n, lane size, lane *direction) {
    static const double unit[2 * GOUGE_LANES - 1] = {[GOUGE_LANES - 1] = 1};
    for (int k = 0; k < g->spread && n * g->spread + k < g->directions; k++)
        direction[component_of(g, n * g->spread + k)] =
            g->spread == 1 ? size : size * lane_load(unit + GOUGE_LANES - 1 - k);
}

typedef struct {
    const gouge_model *model;
    const group *points;
    lane size, rate; /* as a share of the increment; g per unit of that in the last substep */
    step_solution parts[SUBSTEP_PARTS];
    lane fine[GOUGE_STATE_SIZE], coarse[GOUGE_STATE_SIZE];
} attempt;

static inline substep_leg euler(void *context, substep_part part) {
    attempt *a = context;
    const lane *start = a->points->state;
    const kernel_solution *first = &a->parts[SUBSTEP_FIRST_HALF].kernel,
                          *second = &a->parts[SUBSTEP_SECOND_HALF].kernel,
                          *k = &a->parts[part].kernel;
    lane increment[GOUGE_COMPONENTS], *end = part == SUBSTEP_WHOLE ? a->coarse : a->fine;
    const lane share = (part == SUBSTEP_WHOLE ? 1 : 0.5) * a->size;
    for (int i = 0; i < GOUGE_COMPONENTS; i++)
        increment[i] = share * a->points->increment[i];
    const kernel_unknowns rest = step_at_rest(start);
    kernel_unknowns guess = rest;
    guess.relaxation = 0.5 * a->size * a->rate;
    if (part != SUBSTEP_FIRST_HALF) {
        const bool whole = part == SUBSTEP_WHOLE;
        KERNEL_EACH_UNKNOWN(i)
            KERNEL_AT(&guess, i) = whole ? KERNEL_AT(&second->unknowns, i)
                                         : 2 * KERNEL_AT(&first->unknowns, i) - KERNEL_AT(&rest, i);
        guess.relaxation =
            first->unknowns.relaxation + (whole ? guess.relaxation : strain_nothing());
    }
    const kernel_conditions how =
        step_conditions(a->model, a->points->over_energy, share * a->points->seconds);
    step_solve(a->model, &how, part == SUBSTEP_SECOND_HALF ? a->fine : start, increment, &guess,
               &a->parts[part], end);
    /* Yield within the second half gives it and the whole the same return, and hides its error. */
    const lane returned =
        k->unknowns.relaxation + k->state.breakage - k->trial.breakage +
        lane_abs(k->state.volume - k->trial.volume) / (lane_abs(k->state.volume) + KERNEL_TINY);
    return (substep_leg){end, k->point.F, k->cause,
                         lane_keep(lane_not(first->point.plastic), returned * returned)};
}

static void derive(const gouge_model *m, const step_solution *solution, const lane *d_old,
                   const lane *d_increment, lane *d_next) {
    step_derive(m, solution, d_old, d_increment, d_next);
}

static void chain(const attempt *a, const substep *s, lane_mask accepted, group *g) {
    const gouge_model *m = a->model;
    for (int n = 0; n * g->spread < g->directions; n++) {
        lane direction[GOUGE_COMPONENTS] = {0}, coarse[STEP_DERIVED], fine[STEP_DERIVED];
        lane *derivative = g->derivative[n];
        set_direction(g, n, a->size, direction);
        derive(m, &a->parts[SUBSTEP_WHOLE], derivative, direction, coarse);
        set_direction(g, n, 0.5 * a->size, direction);
        derive(m, &a->parts[SUBSTEP_FIRST_HALF], derivative, direction, fine);
        derive(m, &a->parts[SUBSTEP_SECOND_HALF], fine, direction, fine);
        for (int i = 0; i < STEP_DERIVED; i++)
            derivative[i] =
                lane_select(accepted, substep_extrapolate(s, fine[i], coarse[i]), derivative[i]);
    }
}

static void accept(attempt *a, const substep *s, lane_mask accepted, bool tangent, group *g) {
    if (tangent)
        chain(a, s, accepted, g);
    for (int i = 0, size = gouge_state_size(a->model); i < size; i++)
        g->state[i] = lane_select(accepted, s->state[i], g->state[i]);
    a->rate = lane_select(
        accepted, 2 * a->parts[SUBSTEP_SECOND_HALF].kernel.unknowns.relaxation / a->size, a->rate);
}

static void integrate(const gouge_model *m, double tolerance, bool tangent, group *g) {
    const lane strain =
        strain_greatest(g->increment) + m->given.d_max * strain_greatest(g->increment + 9);
    lane left = lane_of(1), size = lane_of(1), crawled = lane_of(0);
    lane_mask running = lane_not(LANE_NONE);
    attempt a;
    a.model = m;
    a.points = g;
    a.rate = g->cause = lane_of(0);
    for (int count = 0; count < MOST_SUBSTEPS && lane_any(running); count++) {
        substep s;
        a.size = lane_keep(running, size);
        substep_take(m, g->state, euler, &a, &s);
        const lane_mask solved = lane_below(s.cause, 0.5);
        const lane_mask accepted = running & solved & lane_below(s.error, tolerance);
        if (lane_any(accepted))
            accept(&a, &s, accepted, tangent, g);
        left -= lane_keep(accepted, size);

        const lane_mask easy = lane_below(s.error, 0.2 * tolerance);
        const lane_mask far_off = solved & lane_above(s.error, 16 * tolerance);
        size *= lane_select(accepted, lane_select(easy, lane_of(2), lane_of(1)),
                            lane_select(far_off, lane_of(0.25), lane_of(0.5)));
        size = lane_min(size, left);
        const lane_mask crawls =
            lane_above(a.rate, 0) &
            lane_less(size * strain, SUBSTEP_CRAWL * strain_greatest(g->state));
        crawled += lane_keep(crawls & lane_not(accepted), lane_of(1));
        const lane_mask stuck =
            running & lane_not(accepted) &
            (lane_above(crawled, MOST_CRAWLS) | lane_below(size, SMALLEST_SUBSTEP));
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

static void give_tangents(const group *g, const double *causes, size_t used, double *tangents) {
    const int entries = g->directions * g->directions;
    for (int i = 0; i < g->directions; i++)
        for (int j = 0; j < g->directions; j += g->spread) {
            const lane entry = g->derivative[j / g->spread][GOUGE_TAU + component_of(g, i)];
            const int left = g->directions - j;
            if (g->spread == 1)
                scatter(entry, causes, used, (size_t)entries, tangents + i * g->directions + j);
            else
                scatter(entry, causes, (size_t)(left < GOUGE_LANES ? left : GOUGE_LANES), 1,
                        tangents + i * g->directions + j);
        }
}

/* `old` is the point's state before the increment, and the group holds its last good one. */
static gouge_cause name_cause(const gouge_model *model, const group *g, size_t point,
                              const double *old, gouge_cause seen) {
    double state[GOUGE_STATE_SIZE], values[GOUGE_LANES];
    for (int i = 0; i < gouge_state_size(model); i++) {
        lane_store(values, g->state[i]);
        state[i] = values[point];
    }
    lane_store(values, g->over_energy);
    const gouge_model own = gouge_model_with_energy(model, 1 / values[point]);
    return gouge_cause_refine(&own, seen, state,
                              fmax(gouge_largest_stress(old), gouge_largest_stress(state)));
}

size_t LANE_NAME(gouge_update)(const gouge_model *model, const gouge_update_batch *batch) {
    const size_t size = (size_t)gouge_state_size(model),
                 stride = batch->packed ? size : GOUGE_STATE_SIZE;
    size_t failures = 0;
    for (size_t start = 0; start < batch->count; start += GOUGE_LANES) {
        const size_t used = batch->count - start < GOUGE_LANES ? batch->count - start : GOUGE_LANES;
        double *states = batch->states + start * stride, causes[GOUGE_LANES];
        group g;
        g.seconds = batch->seconds;
        g.directions = batch->plane ? GOUGE_PLANE_COMPONENTS : GOUGE_COMPONENTS;
        g.over_energy = lane_of(1 / model->given.critical_breakage_energy);
        if (batch->energies)
            g.over_energy = 1 / gather(batch->energies + start, 1, 0, used);
        g.spread = 1 + (used == 1) * (GOUGE_LANES - 1);
        for (size_t i = 0; i < size; i++)
            g.state[i] = gather(states, stride, i, used);
        for (size_t i = 0; i < GOUGE_COMPONENTS; i++)
            g.increment[i] =
                gather(batch->increments + start * GOUGE_COMPONENTS, GOUGE_COMPONENTS, i, used);
        if (batch->tangents)
            memset(g.derivative, 0, sizeof *g.derivative * ((g.directions - 1) / g.spread + 1));
        integrate(model, batch->tolerance, batch->tangents != NULL, &g);
        lane_store(causes, g.cause);
        for (size_t i = 0; i < size; i++)
            scatter(g.state[i], causes, used, stride, states + i);
        if (batch->tangents)
            give_tangents(&g, causes, used, batch->tangents + start * g.directions * g.directions);
        for (size_t k = 0; k < used; k++) {
            failures += causes[k] != 0;
            if (batch->causes)
                batch->causes[start + k] = causes[k] == 0
                                               ? GOUGE_CAUSE_NONE
                                               : (int)name_cause(model, &g, k, states + k * stride,
                                                                 (gouge_cause)causes[k]);
        }
    }
    return failures;
}
