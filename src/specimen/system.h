/* What each rank holds in PETSc. */
#ifndef GOUGE_SPECIMEN_SYSTEM_H
#define GOUGE_SPECIMEN_SYSTEM_H

#include "specimen/elements/part.h"
#include "specimen/engine.h"
#include "specimen/linear/fronts.h"

#include <petscksp.h>
#include <petscsf.h>

typedef struct {
    Mat tangent; /* applied cell by cell, and never formed */
    Mat matrix;  /* formed only for a preconditioner that options name; else NULL */
    KSP solver;
    Vec unscale, force;   /* the first undoes the scale that the rows had at the last renewal */
    double worth;         /* what a new preconditioner costs, in iterations */
    double spent, solves; /* iterations and systems since the last one */
    double usual;         /* iterations of the last few systems that were solved */
    double closeness;     /* the share to which multigrid solves, if less is asked for */
    bool stale, hasty;    /* the second as in the attempt */
} specimen_linear;

/* What the choice of a method rests on. Costs are in cycles of multigrid. */
typedef struct {
    specimen_plan plan;
    bool factors_fit;
    double factorising, solving; /* the costs of new factors, and of a usual system with factors */
    double excess;               /* of multigrid's cost so far over that of factors */
    int failures;                /* in a row */
} specimen_choice;

typedef struct {
    Vec shares; /* the number of ranks that have each unknown */
    Mat schur;  /* NULL on one rank */
    KSP solver;
    Vec force, change, own; /* on the whole interface, and on this rank's part */
    VecScatter scatter;
    PetscInt *rows; /* of this rank's shared unknowns */
} specimen_factors;

typedef struct {
    Mat fine, coarse;
    KSP solver; /* NULL until it is first needed */
    PC cycle;
    Vec diagonal;     /* its inverse, once the cycle is ready; zero where an unknown is held */
    double *vertices; /* the number of each over all ranks */
} specimen_multigrid;

/* A way through the body. */
typedef struct specimen_darcy specimen_darcy;
typedef struct {
    bool known;
    int axis;
    specimen_darcy *darcy; /* NULL if there is no such way */
    double first, uniform; /* its flow at the start, and with a permeability of one */
} specimen_passage;

/* A platen that slides along one or two axes. */
typedef struct {
    int count;
    double scale;   /* as the engine's, for its unknowns */
    Vec moves[2];   /* a motion of the platen alone, of norm one */
    Vec forces[2];  /* that this needs, by the tangent of the preconditioner */
    Vec follows[2]; /* the same motion, with the body in balance */
    double compliance[2][2];
} specimen_sliding;

/* The rows of the pore pressure. */
typedef struct {
    Vec free;    /* one in those that are not held; NULL in a dry specimen */
    Vec weights; /* the fluid that each of them takes for a unit of pressure */
    Vec room;
    double whole, sum; /* the same for the whole body, and the sum of the weights */
} specimen_balance;

struct specimen_engine {
    int rank;
    specimen_part part;
    const specimen_problem *problem; /* that of the part */
    specimen_cells cells;
    PetscSF shared_nodes, shared_unknowns;
    int own_count, local_count; /* of unknowns */
    int *places;                /* of the part's freedoms in a local vector, or -1 */
    int *freedoms;              /* of the whole mesh, for each unknown that this rank owns */
    PetscInt
        *rows; /* in the whole system, for each place in a local vector; negative if it is held */
    double *local_in, *local_out;
    double *spare, *points; /* room for a number at each node, and for three rows of the points */
    double *fields;         /* on the part's vertices */
    Vec scale; /* turns a force or a moment into a stress; zero where an unknown is held */
    Vec moves; /* one, or zero where it is held */
    Vec shift[LOADS], force[LOADS], surface, nodal[NODES_COUNT];
    Vec rhs, correction, response[2], product, masked;
    bool flows; /* some point did in the last attempt */
    specimen_linear linear;
    specimen_choice choice;
    specimen_fronts fronts;
    specimen_factors factors;
    specimen_multigrid multigrid;
    specimen_sliding sliding;
    specimen_balance balance;
    specimen_passage passage; /* the last that was asked for */
};

static inline bool specimen_owns(const specimen_engine *e, int node) {
    return e->part.homes[node].rank == e->rank;
}
/* The number of unknowns on a vertex. */
static inline int specimen_per_vertex(const specimen_engine *e) {
    return e->cells.dimension + cell_rotations(e->cells.dimension) + e->cells.scalars;
}
/* Of a node's first unknown. */
static inline int specimen_place(const specimen_engine *e, int node) {
    return e->places[(size_t)GOUGE_FREEDOMS * node];
}

/* ranks.c. Gives each rank its part; only the first has the whole. */
PetscErrorCode gouge_ranks_deal(specimen_engine *e, const specimen_problem *whole);
/* Combines the ranks' values at the first so many nodes: the vertices, or all. */
PetscErrorCode gouge_ranks_join(const specimen_engine *e, MPI_Op how, double *values, int count);
/* Numbers over all ranks those of them that are not zero, and gives the others -1. */
PetscErrorCode gouge_ranks_number(const specimen_engine *e, double *chosen, int count,
                                  PetscInt *own);
/* Combines numbers that every rank has. */
void gouge_ranks_combine(MPI_Op how, double *values, int count);
/* Some items of a whole array, each of `width` values. */
typedef struct {
    int count, width;
    const int *numbers;
    double *values;
} specimen_items;
/* Copies them to that array, which only the first rank has, or with `put` from it. */
PetscErrorCode gouge_ranks_move(specimen_items own, bool put, double *whole);

/* layout.c */
PetscErrorCode gouge_layout_build(specimen_engine *e);
PetscErrorCode gouge_layout_destroy(specimen_engine *e);
/* Sets a vector from an array over the part's freedoms. */
PetscErrorCode gouge_layout_fill(const specimen_engine *e, Vec vector, const double *values);
/* The first copies a vector to local_in. The second sets one to the sum of all ranks' local_out. */
PetscErrorCode gouge_layout_spread(const specimen_engine *e, Vec vector);
PetscErrorCode gouge_layout_sum(const specimen_engine *e, Vec vector);
/* Runs a pass from one vector to another. `sound` may be NULL. */
PetscErrorCode gouge_layout_pass(const specimen_engine *e, cell_pass pass, Vec in, Vec out,
                                 bool *sound);

/* collect.c */
PetscErrorCode gouge_collect_nodes(const specimen_engine *e, specimen_nodal which, bool put,
                                   double *whole);
PetscErrorCode gouge_collect_points(const specimen_engine *e, int row, bool put, double *whole);
PetscErrorCode gouge_collect_fields(const specimen_engine *e, double *whole);
PetscErrorCode gouge_collect_mesh(const specimen_engine *e, const specimen_outline *whole);
void gouge_collect_place(const specimen_engine *e, int point, double *x);

/* fields.c. Takes e->points to the vertices. With `bounded`, none passes their least or greatest.
 */
PetscErrorCode gouge_fields_smooth(const specimen_engine *e, bool bounded, double *vertices);
/* Leaves k/k0 in e->points. */
void gouge_fields_find_permeability(const specimen_engine *e);
PetscErrorCode gouge_fields_find(specimen_engine *e, double last_size);

/* band.c, breakout.c, apart.c and flow.c */
PetscErrorCode gouge_band_find(const specimen_engine *e, specimen_band *band);
PetscErrorCode gouge_breakout_find(const specimen_engine *e, bool fresh,
                                   specimen_breakout *breakout);
PetscErrorCode gouge_parting_find(const specimen_engine *e, int *point);
PetscErrorCode gouge_flow_find(specimen_engine *e, int axis, specimen_flow *flow);

/* darcy.c: steady flow from the vertices at a head of 1 to those at 0. Others have a head of NaN.
 * It is to be destroyed even if this fails. */
PetscErrorCode gouge_darcy_create(const specimen_engine *e, const double *heads,
                                  specimen_darcy **darcy);
/* With these permeabilities at the Gauss points. NaN if there is no solution. */
PetscErrorCode gouge_darcy_flow(specimen_darcy *darcy, const double *permeability, double *flow);
PetscErrorCode gouge_darcy_destroy(specimen_darcy **darcy);

/* factors.c and multigrid.c. Each gives the change that a force causes, and zero where an unknown
 * is held. The force is overwritten. */
PetscErrorCode gouge_factors_plan(specimen_engine *e);
PetscErrorCode gouge_factors_update(specimen_engine *e);
PetscErrorCode gouge_factors_apply(const specimen_engine *e, Vec force, Vec change);
PetscErrorCode gouge_factors_destroy(specimen_engine *e);
PetscErrorCode gouge_multigrid_update(specimen_engine *e);
/* One cycle, or with `closely` as many as give a few digits. */
PetscErrorCode gouge_multigrid_apply(const specimen_engine *e, Vec force, bool closely, Vec change);
PetscErrorCode gouge_multigrid_destroy(specimen_engine *e);
/* Makes a preconditioner one of smoothed aggregation. */
PetscErrorCode gouge_multigrid_aggregate(PC preconditioner);

/* coarse.c. The first makes the coarse matrix, and the interpolation from it. The second sets its
 * values, and the fine diagonal. */
PetscErrorCode gouge_coarse_build(specimen_engine *e, Mat *interpolation);
PetscErrorCode gouge_coarse_update(const specimen_engine *e);

/* matrix.c. An empty matrix with room for the entries that join the rows of each cell. `list` puts
 * those in `rows`, and returns their number. Blocks have `size` rows, and are listed by their
 * first. */
typedef int matrix_lister(const void *context, int cell, PetscInt *rows);
PetscErrorCode gouge_matrix_create(const specimen_engine *e, PetscInt own_rows, PetscInt size,
                                   matrix_lister *list, const void *context, Mat *matrix);
/* A matrix over all unknowns that is known only by its product. Its context is the engine. */
PetscErrorCode gouge_matrix_shell(specimen_engine *e, PetscErrorCode (*product)(Mat, Vec, Vec),
                                  Mat *shell);
/* The whole tangent as a matrix, for a preconditioner that options name. */
PetscErrorCode gouge_matrix_build(specimen_engine *e, PC preconditioner);
PetscErrorCode gouge_matrix_update(const specimen_engine *e);

/* choice.c. The first picks a method, unless options have named one. */
PetscErrorCode gouge_choice_make(specimen_engine *e, bool named);
/* After a system that multigrid has tried. Returns whether factors are to take over. */
bool gouge_choice_review(specimen_engine *e, double iterations, bool failed);

/* sliding.c. The first two may have `out` for `in`. One keeps the motions that the supports allow,
 * and the other turns the forces that no support carries into stresses. */
PetscErrorCode gouge_sliding_allow(const specimen_engine *e, Vec in, Vec out);
PetscErrorCode gouge_sliding_scale(const specimen_engine *e, Vec in, Vec out);
PetscErrorCode gouge_sliding_build(specimen_engine *e);
PetscErrorCode gouge_sliding_destroy(specimen_engine *e);
/* After a new preconditioner. */
PetscErrorCode gouge_sliding_update(specimen_engine *e);
/* The preconditioner, extended to the platen. */
PetscErrorCode gouge_sliding_precondition(PC preconditioner, Vec in, Vec out);

/* balance.c. Each does nothing in a dry specimen. */
PetscErrorCode gouge_balance_build(specimen_engine *e);
PetscErrorCode gouge_balance_destroy(specimen_engine *e);
/* Sets the scale of those rows, after the points have responded to a step. `drive` is the range of
 * the pore pressure, over the stress. */
PetscErrorCode gouge_balance_weigh(specimen_engine *e, double drive);
/* The error in pressure that the fluid's total imbalance stands for. It is added to each row. */
PetscErrorCode gouge_balance_total(const specimen_engine *e, Vec forces, double *total);
/* Points `scaled` at a vector from which that has been taken again. */
PetscErrorCode gouge_balance_remove(const specimen_engine *e, Vec *scaled);

/* linear.c */
/* The preconditioner, for a force that is scaled as the rows are. `closely` is as for multigrid. */
PetscErrorCode gouge_linear_invert(const specimen_engine *e, Vec scaled, bool closely, Vec change);
PetscErrorCode gouge_linear_build(specimen_engine *e);
PetscErrorCode gouge_linear_destroy(specimen_engine *e);
/* The change of the free unknowns that a force causes, to a share of that force. The force is
 * overwritten. Sets `solved`. */
PetscErrorCode gouge_linear_solve(specimen_engine *e, Vec force, double share, Vec change,
                                  specimen_outcome *outcome, bool *solved);

/* newton.c */
PetscErrorCode gouge_newton_solve(specimen_engine *e, const specimen_attempt *attempt,
                                  specimen_outcome *outcome);

#endif
