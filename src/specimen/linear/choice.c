/* Factors or multigrid: what each would cost in time and in memory. The constants are rough.
 * Costs come from sizes and not from the clock, so that a run takes the same course each time. */
#include "specimen/system.h"

/* Nanoseconds. By dimension: a cycle of multigrid and the forming of the tangent, for each unknown.
 */
static const double cycling[] = {[2] = 90, [3] = 300}, forming[] = {[2] = 400, [3] = 4000};
#define OPERATING 0.013 /* an operation of a factorisation */
#define READING 0.15    /* a number of the factors, in a sweep */
#define JOINING 0.1     /* an operation on the interface between ranks */
#define COPYING 60.0    /* an entry of its matrix */
/* Of a usual system, by dimension: the cycles it takes, and the sweeps and the new factors instead.
 */
static const double cycles[] = {[2] = 8, [3] = 4.5}, sweeps[] = {[2] = 3.5, [3] = 3},
                    renewals[] = {[2] = 0.12, [3] = 0.04};
/* Multigrid gives way once it has cost so many factorisations more than factors would have. */
#define PATIENCE 5
#define LEAST_EXCESS 100 /* cycles */
enum { MOST_FAILURES = 2 /* in a row; the step is cut after each */ };

#define UNEVEN 1.1 /* the largest share of a rank, over the mean */

/* Bytes. */
#define PROGRAM 2e7 /* each rank, beyond what it took to start */
#define VECTORS                                                                                    \
    1600.0 /* each unknown: those of the loads and of GMRES, the mesh, the flow and the fields */
#define CYCLE_VECTORS 400.0 /* each unknown, with multigrid */
#define COARSE_ENTRY 25.0   /* with its share of the coarser levels */
#define SPREAD_ENTRY                                                                               \
    52.0 /* the same on several ranks, where PETSc keeps the parts of its products */
#define SHARED_ENTRY 60.0 /* on the interface, in PETSc and in MUMPS */
#define FORMED_ENTRY 56.0 /* of the whole tangent, with what PETSc's multigrid makes of it */

specimen_plan gouge_least_plan(int dimension, double unknowns) {
    return (specimen_plan){.memory = (gouge_engine_footprint() + PROGRAM) * gouge_engine_ranks() +
                                     unknowns * (dimension == 2 ? 2200 : 3500),
                           .nonzeros = unknowns * (dimension == 2 ? 10 : 50)};
}

bool gouge_nonzeros_fit(double nonzeros) {
    return UNEVEN * nonzeros / gouge_engine_ranks() < (double)PETSC_MAX_INT;
}

/* Of this rank, or summed over all. */
typedef struct {
    double unknowns, bytes, coarse_entries, entries, factor_bytes, factorising, sweeping;
} sizes;

static sizes measure(const specimen_engine *e) {
    const specimen_front *last = &e->fronts.fronts[e->fronts.count - 1];
    const int dimension = e->cells.dimension, size = specimen_per_vertex(e);
    const double shared = last->size - last->pivots;
    sizes s = {e->own_count, gouge_engine_footprint() + PROGRAM + VECTORS * e->local_count,
               .factor_bytes = sizeof(float) * (double)gouge_fronts_floats(&e->fronts) +
                               SHARED_ENTRY * shared * shared,
               forming[dimension] * e->own_count + OPERATING * e->fronts.operations +
                   (COPYING + JOINING * shared) * shared * shared,
               READING * ((double)e->fronts.factor_size + 8 * shared * shared)};
    for (const cell_block *b = e->cells.blocks; b < e->cells.blocks + e->cells.block_count; b++) {
        const gouge_form *form = &gouge_forms[b->kind];
        /* The pairs of vertices that a cell adds to a mesh of its kind. */
        const double pairs = (const double[GOUGE_FORMS]){3.5, 9, 2.8, 27}[b->kind];
        s.bytes += (double)sizeof(block_row) * form->corners * e->cells.point_rows;
        s.coarse_entries += b->count * pairs * size * size;
        s.entries += b->count * 0.5 * b->unknown_count * b->unknown_count;
    }
    gouge_ranks_combine(MPI_SUM, (double *)&s, sizeof s / sizeof(double));
    return s;
}

/* Several ranks need a solver for their interface. */
static bool can_factorise(void) {
    static const char *const options[] = {"-seam_pc_type", "-seam_pc_factor_mat_solver_type"};
    PetscBool served = gouge_engine_ranks() == 1 || PetscDefined(HAVE_MUMPS);
    for (int i = 0; i < GOUGE_COUNT(options) && !served; i++)
        PetscOptionsHasName(NULL, NULL, options[i], &served);
    return served;
}

PetscErrorCode gouge_choice_make(specimen_engine *e, bool named) {
    const specimen_settings *settings = &e->problem->settings;
    const int dimension = e->cells.dimension;
    const sizes s = measure(e);
    specimen_choice *c = &e->choice;
    specimen_plan *plan = &c->plan;
    const double cycle = cycling[dimension] * s.unknowns,
                 coarse =
                     (gouge_engine_ranks() > 1 ? SPREAD_ENTRY : COARSE_ENTRY) * s.coarse_entries +
                     CYCLE_VECTORS * s.unknowns;
    c->factorising = s.factorising / cycle;
    c->solving =
        sweeps[dimension] * (s.sweeping / cycle + 0.1) + renewals[dimension] * c->factorising;
    /* What multigrid frees may not go back to the system. */
    plan->factor_memory = s.bytes + s.factor_bytes + coarse;
    c->factors_fit = can_factorise() && plan->factor_memory <= settings->room;
    plan->method = named ? METHOD_PETSC : settings->method;
    /* Factors keep a uniform state uniform to rounding error, where multigrid would seed a band. */
    if (plan->method == METHOD_AUTO)
        plan->method = c->factors_fit && (c->solving < cycles[dimension] || settings->flawless)
                           ? METHOD_FACTORS
                           : METHOD_MULTIGRID;
    plan->nonzeros = named ? 2 * s.entries : s.coarse_entries;
    plan->memory = plan->method == METHOD_FACTORS
                       ? s.bytes + s.factor_bytes
                       : s.bytes + (named ? FORMED_ENTRY * s.entries : coarse);
    PetscCheck(plan->method != METHOD_FACTORS || can_factorise(), PETSC_COMM_WORLD,
               PETSC_ERR_USER_INPUT,
               "this PETSc has no MUMPS, which joins the factors of %d ranks; set "
               "specimen.preconditioner to multigrid, "
               "or name another solver with -seam_pc_factor_mat_solver_type",
               gouge_engine_ranks());
    return 0;
}

bool gouge_choice_review(specimen_engine *e, double iterations, bool failed) {
    specimen_choice *c = &e->choice;
    c->failures = failed ? c->failures + 1 : 0;
    c->excess = fmax(0, c->excess + iterations - c->solving);
    const bool slow = e->problem->settings.method == METHOD_AUTO &&
                      c->excess > PATIENCE * c->factorising + LEAST_EXCESS;
    if (!c->factors_fit || (!slow && c->failures < MOST_FAILURES))
        return false;
    c->plan.method = METHOD_FACTORS;
    c->plan.memory = c->plan.factor_memory;
    return true;
}
