/* Newton's method for one step. The amounts of the platen's and the sides' loads may be unknowns
 * too. */
#include "base/control.h"
#include "specimen/system.h"

enum { USUAL_CORRECTIONS = 14, MOST_RETREATS = 3 };
/* The root mean square out-of-balance stress, over the stress, as a share of the tolerance. */
#define RESIDUAL_SHARE 1e-2
/* Each linear system is solved to this share of its right side. The tangent jumps wherever a point
 * starts or stops flowing, so more would be wasted. */
#define FORCING 0.1
/* The residual often rises as points change sides, and then falls. A correction is halved only if
 * it rises by more than this factor. */
#define TOLERATED_RISE 3

typedef struct {
    specimen_engine *e;
    const specimen_attempt *attempt;
    specimen_outcome *outcome;
    bool free[2];   /* the platen and the sides */
    double gaps[2]; /* of the force on the platen, and of the volume */
    double corrections[LOADS];
} newton;

/* Sets the residual to infinity if a point fails. */
static PetscErrorCode evaluate(newton *n, bool predict) {
    specimen_engine *e = n->e;
    const specimen_attempt *a = n->attempt;
    const specimen_settings *s = &e->problem->settings;
    Vec reaction = e->nodal[NODES_REACTION];
    double amounts[LOADS], norm;
    PetscInt size;
    bool sound;
    PetscCall(
        gouge_plex_pass(e, (cell_pass){.task = CELLS_RESPOND, .pace = a->pace, .predict = predict},
                        e->nodal[NODES_STEP], reaction, &sound));
    for (int load = 0; load < LOADS; load++)
        amounts[load] = -a->amounts[load] - n->outcome->changes[load];
    PetscCall(VecMAXPY(reaction, LOADS, amounts, e->force));
    PetscCall(gouge_sliding_scale(e, reaction, e->product));
    PetscCall(VecNorm(e->product, NORM_2, &norm));
    PetscCall(VecGetSize(reaction, &size));
    PetscCall(VecDot(reaction, e->shift[LOAD_PLATEN], &n->gaps[LOAD_PLATEN]));
    PetscCall(VecDot(e->nodal[NODES_STEP], e->surface, &n->gaps[LOAD_SIDES]));
    n->gaps[LOAD_PLATEN] =
        n->free[LOAD_PLATEN] ? n->gaps[LOAD_PLATEN] - s->length * a->platen_force : 0;
    n->gaps[LOAD_SIDES] = n->free[LOAD_SIDES] ? n->gaps[LOAD_SIDES] - a->shrinkage : 0;
    norm = norm / sqrt(size) + (n->free[LOAD_PLATEN] ? fabs(n->gaps[LOAD_PLATEN]) / s->volume : 0);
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
        PetscCall(VecMAXPY(change, LOADS, changes, e->shift));
        PetscCall(gouge_plex_pass(e, (cell_pass){.task = CELLS_APPLY}, change, e->rhs, NULL));
        PetscCall(VecScale(e->rhs, -1));
        PetscCall(VecMAXPY(e->rhs, LOADS, changes, e->force));
    }
    PetscCall(VecAXPY(e->rhs, -share, e->nodal[NODES_REACTION]));
    PetscCall(gouge_linear_solve(e, e->rhs, forcing, change, n->outcome, solved));
    PetscCall(gouge_sliding_allow(e, change, change));
    return VecMAXPY(change, LOADS, changes, e->shift);
}

/* What such a change does to the two gaps. */
static PetscErrorCode find_effects(const newton *n, const double *changes, Vec change,
                                   double *effects) {
    specimen_engine *e = n->e;
    PetscCall(gouge_plex_pass(e, (cell_pass){.task = CELLS_APPLY}, change, e->product, NULL));
    PetscCall(VecScale(e->product, -1));
    PetscCall(VecMAXPY(e->product, LOADS, changes, e->force));
    PetscCall(VecDot(e->product, e->shift[LOAD_PLATEN], &effects[LOAD_PLATEN]));
    effects[LOAD_PLATEN] *= -1;
    return VecDot(change, e->surface, &effects[LOAD_SIDES]);
}

/* Adds to the correction as much of each free load as cancels the gaps. */
static PetscErrorCode free_loads(newton *n, bool *solved) {
    double by[2][2] = {{1, 0}, {0, 1}}, left[2];
    PetscCall(find_effects(n, n->corrections, n->e->correction, left));
    for (int load = 0; load < 2 && *solved; load++) {
        const double unit[LOADS] = {load == LOAD_PLATEN, load == LOAD_SIDES};
        left[load] = n->free[load] ? -left[load] - n->gaps[load] : 0;
        if (!n->free[load])
            continue;
        PetscCall(respond(n, unit, 0, FORCING * FORCING, n->e->response[load], solved));
        PetscCall(find_effects(n, unit, n->e->response[load], by[load]));
        by[load][!load] *= n->free[!load];
    }
    for (int load = 0; load < 2 && *solved; load++) {
        if (!n->free[load])
            continue;
        n->corrections[load] = (left[load] * by[!load][!load] - left[!load] * by[!load][load]) /
                               (by[0][0] * by[1][1] - by[0][1] * by[1][0]);
        PetscCall(VecAXPY(n->e->correction, n->corrections[load], n->e->response[load]));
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
        n->corrections[load] =
            first && !(load < 2 && n->free[load]) ? n->attempt->changes[load] : 0;
    PetscCall(respond(n, n->corrections, 1,
                      first ? FORCING * FORCING : fmin(0.5, fmax(FORCING, 0.5 * goal / before)),
                      n->e->correction, solved));
    if (*solved && (n->free[0] || n->free[1]))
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

static PetscErrorCode tally(const specimen_engine *e, double ratio, specimen_tally *t) {
    *t = gouge_cells_tally(&e->cells, ratio);
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &t->sum, sizeof t->sum / sizeof(double), MPI_DOUBLE,
                               MPI_SUM, PETSC_COMM_WORLD));
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, t->most, SPECIMEN_MOSTS, MPI_DOUBLE, MPI_MAX,
                               PETSC_COMM_WORLD));
    return 0;
}

PetscErrorCode gouge_newton_solve(specimen_engine *e, const specimen_attempt *a,
                                  specimen_outcome *o) {
    newton n = {e, a, o, {!isnan(a->platen_force), !isnan(a->shrinkage)}, {0}, {0}};
    const bool first = a->pace.ratio == 0;
    gouge_newton monitor = {RESIDUAL_SHARE * a->tolerance, .fewest = first,
                            .usual = USUAL_CORRECTIONS, .most_stalls = USUAL_CORRECTIONS};
    gouge_verdict verdict = GOUGE_NEWTON_FAILED;
    bool solved = true;
    *o = (specimen_outcome){.cause = GOUGE_CAUSE_NONE};
    for (int load = 0; load < LOADS && !first; load++)
        o->changes[load] = a->changes[load];
    PetscCall(VecAXPBY(e->nodal[NODES_STEP], a->pace.ratio, 0, e->nodal[NODES_LAST_STEP]));
    PetscCall(evaluate(&n, true));
    while (solved &&
           (verdict = gouge_newton_judge(&monitor, o->residual, 0, 0)) == GOUGE_NEWTON_GOES_ON)
        PetscCall(correct(&n, first && monitor.corrections == 1, monitor.goal, &solved));
    PetscCall(tally(e, a->pace.ratio, &o->tally));
    o->cause = gouge_tally_cause(&o->tally, &o->point);
    if (verdict != GOUGE_NEWTON_CONVERGED &&
        (isfinite(o->residual) || o->cause == GOUGE_CAUSE_NONE)) {
        o->cause = GOUGE_CAUSE_NUMERICAL;
        o->point = -1;
    }
    return 0;
}
