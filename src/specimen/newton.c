/* Newton's method for one step. The amounts of the platen's, the sides' and the shear's loads may
 * be unknowns too. */
#include "base/control.h"
#include "specimen/system.h"

enum { USUAL_CORRECTIONS = 14, MOST_RETREATS = 3 };
enum { FREE_LOADS = LOAD_SLIDE + 1 };
/* The root mean square out-of-balance stress, over the stress, as a share of the tolerance. */
#define RESIDUAL_SHARE 1e-2
/* Each linear system is solved to this share of its right side. The tangent jumps wherever a point
 * starts or stops flowing, so more would be wasted. */
#define FORCING 0.1
#define FIRST_FORCING 1e-5
#define ELASTIC_FORCING 1e-3
#define STEERED_FORCING 1e-4
/* The residual often rises as points change sides, and then falls. A correction is halved only if
 * it rises by more than this factor. */
#define TOLERATED_RISE 3
/* A hasty attempt ends once the residual is so many times both the first one and the goal. */
#define HOPELESS_RISE 10
#define HOPELESS_RESIDUAL 300

typedef struct {
    specimen_engine *e;
    const specimen_attempt *attempt;
    specimen_outcome *outcome;
    int loads;
    bool free[LOADS];
    double
        gaps[FREE_LOADS]; /* of the force on the platen, of the volume, and of the force of shear */
    double corrections[LOADS];
} newton;

/* What each free load steers. It is linear in the reactions, the unknowns and the loads. */
static PetscErrorCode find_steered(const newton *n, Vec reaction, Vec change, const double *changes,
                                   double *steered) {
    const specimen_engine *e = n->e;
    const specimen_settings *s = &e->problem->settings;
    const double swept = n->attempt->ringed ? s->area * s->length : 0;
    for (int load = 0; load < FREE_LOADS; load++) {
        steered[load] = 0;
        if (n->free[load] && load == LOAD_SIDES)
            PetscCall(
                VecDot(change, s->hollow ? e->force[LOAD_SIDES] : e->surface, &steered[load]));
        else if (n->free[load])
            PetscCall(VecDot(reaction, e->shift[load], &steered[load]));
    }
    steered[LOAD_PLATEN] += swept * changes[LOAD_SIDES];
    steered[LOAD_SIDES] -= swept * changes[LOAD_PLATEN];
    return 0;
}

/* Sets the residual to infinity if a point fails. */
static PetscErrorCode evaluate(newton *n, bool predict) {
    specimen_engine *e = n->e;
    const specimen_attempt *a = n->attempt;
    const specimen_settings *s = &e->problem->settings;
    const double wanted[FREE_LOADS] = {s->length * a->platen_force, a->shrinkage,
                                       2 * s->length * a->slide_force};
    Vec reaction = e->nodal[NODES_REACTION];
    double amounts[LOADS], norm;
    PetscInt size;
    bool sound;
    PetscCall(gouge_layout_pass(
        e, (cell_pass){.task = CELLS_RESPOND, .pace = a->pace, .predict = predict},
        e->nodal[NODES_STEP], reaction, &sound));
    if (sound && n->outcome->iterations == 0)
        PetscCall(gouge_balance_weigh(e, a->pore_range / a->stress));
    for (int load = 0; load < LOADS; load++)
        amounts[load] = -a->amounts[load] - n->outcome->changes[load];
    PetscCall(VecMAXPY(reaction, DRY_LOADS, amounts, e->force));
    PetscCall(gouge_sliding_scale(e, reaction, e->product));
    PetscCall(VecNorm(e->product, NORM_2, &norm));
    PetscCall(VecGetSize(reaction, &size));
    PetscCall(find_steered(n, reaction, e->nodal[NODES_STEP], n->outcome->changes, n->gaps));
    for (int load = 0; load < FREE_LOADS; load++)
        n->gaps[load] -= n->free[load] ? wanted[load] : 0;
    norm = norm / sqrt(size) + (fabs(n->gaps[LOAD_PLATEN]) + fabs(n->gaps[LOAD_SLIDE])) / s->volume;
    n->outcome->residual = sound && isfinite(norm) ? norm / a->stress : INFINITY;
    n->outcome->iterations++;
    return 0;
}

/* The change of the unknowns for some changes of the loads, which also cancels `share` of the
 * residual. */
static PetscErrorCode respond(newton *n, const double *changes, double share, double forcing,
                              Vec change, bool *solved) {
    specimen_engine *e = n->e;
    bool shifts = false;
    for (int load = 0; load < LOADS; load++)
        shifts |= changes[load] != 0;
    PetscCall(VecZeroEntries(e->rhs));
    if (shifts) {
        PetscCall(VecZeroEntries(change));
        PetscCall(VecMAXPY(change, n->loads, changes, e->shift));
        PetscCall(gouge_layout_pass(e, (cell_pass){.task = CELLS_APPLY}, change, e->rhs, NULL));
        PetscCall(VecScale(e->rhs, -1));
        PetscCall(VecMAXPY(e->rhs, DRY_LOADS, changes, e->force));
    }
    PetscCall(VecAXPY(e->rhs, -share, e->nodal[NODES_REACTION]));
    PetscCall(gouge_linear_solve(e, e->rhs, forcing, change, n->outcome, solved));
    PetscCall(gouge_sliding_allow(e, change, change));
    return VecMAXPY(change, n->loads, changes, e->shift);
}

/* What such a change does to the gaps. */
static PetscErrorCode find_effects(const newton *n, const double *changes, Vec change,
                                   double *effects) {
    specimen_engine *e = n->e;
    double minus[DRY_LOADS];
    for (int load = 0; load < DRY_LOADS; load++)
        minus[load] = -changes[load];
    PetscCall(gouge_layout_pass(e, (cell_pass){.task = CELLS_APPLY}, change, e->product, NULL));
    PetscCall(VecMAXPY(e->product, DRY_LOADS, minus, e->force));
    return find_steered(n, e->product, change, changes, effects);
}

/* Adds to the correction as much of each free load as cancels the gaps, by Cramer's rule. The sides
 * and the shear are never both free, and so share a vector. */
static PetscErrorCode free_loads(newton *n, bool *solved) {
    double by[FREE_LOADS][FREE_LOADS] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, left[FREE_LOADS];
    PetscCall(find_effects(n, n->corrections, n->e->correction, left));
    for (int load = 0; load < FREE_LOADS && *solved; load++) {
        double unit[LOADS] = {0};
        unit[load] = 1;
        left[load] = -left[load] - n->gaps[load];
        if (!n->free[load])
            continue;
        PetscCall(respond(n, unit, 0, FORCING * FORCING, n->e->response[load > 0], solved));
        PetscCall(find_effects(n, unit, n->e->response[load > 0], by[load]));
    }
    for (int load = 0; load < FREE_LOADS && *solved; load++) {
        double others[FREE_LOADS];
        if (!n->free[load])
            continue;
        gouge_cross(by[(load + 1) % 3], by[(load + 2) % 3], others);
        n->corrections[load] = gouge_dot(left, others) / gouge_dot(by[load], others);
        PetscCall(VecAXPY(n->e->correction, n->corrections[load], n->e->response[load > 0]));
    }
    return 0;
}

static PetscErrorCode move(newton *n, double share) {
    for (int load = 0; load < LOADS; load++)
        n->outcome->changes[load] += share * n->corrections[load];
    PetscCall(VecAXPY(n->e->nodal[NODES_STEP], share, n->e->correction));
    return evaluate(n, isinf(n->outcome->residual));
}

/* A `first` correction applies the loads of a step that has no other to start from. */
static PetscErrorCode correct(newton *n, bool first, double goal, bool *solved) {
    const double before = n->outcome->residual;
    for (int load = 0; load < LOADS; load++)
        n->corrections[load] = first && !n->free[load] ? n->attempt->changes[load] : 0;
    PetscCall(respond(n, n->corrections, 1,
                      first ? FORCING * FORCING : fmin(0.5, fmax(FORCING, 0.5 * goal / before)),
                      n->e->correction, solved));
    if (*solved && (n->free[LOAD_PLATEN] || n->free[LOAD_SIDES] || n->free[LOAD_SLIDE]))
        PetscCall(free_loads(n, solved));
    if (!*solved)
        return 0;
    PetscCall(move(n, 1));
    for (int retreat = 1;
         !first && retreat <= MOST_RETREATS && n->outcome->residual > TOLERATED_RISE * before;
         retreat++)
        PetscCall(move(n, -ldexp(1, -retreat)));
    return 0;
}

static specimen_tally tally(const specimen_engine *e, double ratio) {
    specimen_tally t = gouge_cells_tally(&e->cells, ratio);
    gouge_tally_renumber(&t, e->cells.dimension, e->part.cells);
    gouge_ranks_combine(MPI_SUM, (double *)&t.sum, sizeof t.sum / sizeof(double));
    gouge_ranks_combine(MPI_MAX, t.most, SPECIMEN_MOSTS);
    return t;
}

static PetscErrorCode take_readings(const specimen_engine *e, specimen_readings *r) {
    const specimen_problem *p = e->problem;
    Vec sources[] = {e->product, e->nodal[NODES_REACTION]};
    PetscCall(VecWAXPY(e->product, 1, e->nodal[NODES_MOVED], e->nodal[NODES_STEP]));
    PetscCall(VecDot(e->product, e->surface, &r->shrinkage));
    PetscCall(
        VecMDot(e->nodal[NODES_REACTION], specimen_loads(&p->settings), e->shift, r->reactions));
    for (int of_reactions = 0; of_reactions < 2; of_reactions++) {
        const PetscScalar *values;
        PetscCall(VecGetArrayRead(sources[of_reactions], &values));
        for (const specimen_term *t = p->terms; t < p->terms + p->term_count; t++)
            if (t->of_reactions == of_reactions && e->places[t->freedom] >= 0)
                r->gauges[t->gauge] += t->weight * values[e->places[t->freedom]];
        PetscCall(VecRestoreArrayRead(sources[of_reactions], &values));
    }
    gouge_ranks_combine(MPI_SUM, r->gauges, SPECIMEN_MOST_GAUGES);
    return 0;
}

/* Factors do better than they are asked to, and multigrid must match that where it matters. An
 * elastic load may be small beside the stress. Under a given force, an error can tip a softening
 * body from flow into unloading. */
static double closeness(const newton *n, bool first) {
    if (first)
        return FIRST_FORCING;
    if (!n->e->flows)
        return ELASTIC_FORCING;
    return n->free[LOAD_PLATEN] || n->free[LOAD_SIDES] || n->free[LOAD_SLIDE] ? STEERED_FORCING : 1;
}

PetscErrorCode gouge_newton_solve(specimen_engine *e, const specimen_attempt *a,
                                  specimen_outcome *o) {
    newton n = {e, a, o, specimen_loads(&e->problem->settings),
                .free = {!isnan(a->platen_force), !isnan(a->shrinkage), a->slides}};
    const bool first = a->pace.ratio == 0;
    gouge_newton monitor = {RESIDUAL_SHARE * a->tolerance, .fewest = first || e->balance.free,
                            .usual = USUAL_CORRECTIONS, .most_stalls = USUAL_CORRECTIONS};
    gouge_verdict verdict = GOUGE_NEWTON_FAILED;
    bool solved = true;
    *o = (specimen_outcome){.cause = GOUGE_CAUSE_NONE};
    for (int load = 0; load < LOADS && !first; load++)
        o->changes[load] = a->changes[load];
    e->linear.hasty = a->hasty;
    e->linear.closeness = closeness(&n, first);
    PetscCall(VecAXPBY(e->nodal[NODES_STEP], a->pace.ratio, 0, e->nodal[NODES_LAST_STEP]));
    PetscCall(evaluate(&n, true));
    const double hopeless =
        a->hasty && !first ? fmax(HOPELESS_RISE * o->residual, HOPELESS_RESIDUAL * monitor.goal)
                           : INFINITY;
    while (solved && !(o->residual > hopeless) &&
           (verdict = gouge_newton_judge(&monitor, o->residual, 0, 0)) == GOUGE_NEWTON_GOES_ON)
        PetscCall(correct(&n, first && monitor.corrections == 1, monitor.goal, &solved));
    o->tally = tally(e, a->pace.ratio);
    e->flows = o->tally.sum.flowing > 0;
    o->cause = gouge_tally_cause(&o->tally, &o->point);
    if (verdict != GOUGE_NEWTON_CONVERGED &&
        (isfinite(o->residual) || o->cause == GOUGE_CAUSE_NONE)) {
        o->cause = GOUGE_CAUSE_NUMERICAL;
        o->point = -1;
    }
    return take_readings(e, &o->readings);
}
