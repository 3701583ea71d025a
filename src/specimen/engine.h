/* The finite elements on all ranks, as the first rank sees them. It alone chooses the increments.
 * Each call here has the other ranks do their part. */
#ifndef GOUGE_SPECIMEN_ENGINE_H
#define GOUGE_SPECIMEN_ENGINE_H

#include "specimen/cells.h"

/* Starts MPI and PETSc, with PETSc's own options. */
gouge_status gouge_engine_start(int count, char **options, bool *first, gouge_error *error);
/* On the other ranks: does what the first asks, until it ends. */
void gouge_engine_follow(void);
void gouge_engine_end(void);
/* The number of ranks, and of the machines that they run on. */
int gouge_engine_ranks(void);
int gouge_engine_machines(void);
/* Adds the names of the options that PETSc was given and has not used. */
void gouge_engine_unused_options(gouge_text *names);

typedef struct specimen_engine specimen_engine;

/* The problem must outlive the engine, which is to be destroyed even if this fails. */
gouge_status gouge_engine_create(specimen_problem *problem, specimen_engine **engine,
                                 gouge_error *error);
void gouge_engine_destroy(specimen_engine *engine);

typedef struct {
    specimen_pace pace;
    double amounts[LOADS]; /* at the start */
    double changes[LOADS]; /* a guess, for a load that is free */
    /* The platen is free if this force is to be on it, and the pressure on the sides if the volume
     * is to shrink by so much in this step. NaN otherwise. */
    double platen_force, shrinkage;
    double stress; /* a typical one */
    double tolerance;
    /* The force counts what the sides' pressure adds on the platen in this step, and the shrinkage
     * leaves out what the platen sweeps. */
    bool ringed;
    bool slides; /* the shear is free, with this force */
    double slide_force;
    double pore_range; /* from the least pore pressure to the greatest, at the start */
} specimen_attempt;

typedef struct {
    gouge_cause cause;
    int point; /* at which it failed, or -1 */
    double changes[LOADS];
    double residual; /* out-of-balance stress over the stress */
    specimen_tally tally;
    int iterations, linear_iterations, factorisations;
} specimen_outcome;

/* Solves a step from the accepted state. That it fails is an outcome, and no error. */
gouge_status gouge_engine_try(specimen_engine *engine, const specimen_attempt *attempt,
                              specimen_outcome *outcome, gouge_error *error);
gouge_status gouge_engine_accept(specimen_engine *engine, gouge_error *error);

/* Arrays over the nodes of the whole mesh. */
typedef enum {
    NODES_STEP,      /* the change of the unknowns in the step that was tried */
    NODES_REACTION,  /* after that step */
    NODES_LAST_STEP, /* that was accepted */
    NODES_COUNT
} specimen_nodal;

/* Each gets the values, or with `put` sets them. Rows are those that a point keeps. */
gouge_status gouge_engine_nodes(specimen_engine *engine, specimen_nodal which, bool put,
                                double *values, gouge_error *error);
gouge_status gouge_engine_points(specimen_engine *engine, int row, bool put, double *values,
                                 gouge_error *error);

/* darcy.c: steady flow from the vertices at a head of 1 to those at 0. Other vertices have a head
 * of NaN. The mesh must outlive it, and it is to be destroyed even if this fails. */
typedef struct specimen_darcy specimen_darcy;
gouge_status gouge_darcy_create(const gouge_mesh *mesh, const double *heads, specimen_darcy **darcy,
                                gouge_error *error);
/* With these permeabilities at the Gauss points, or ones for NULL. NaN if there is no solution. */
gouge_status gouge_darcy_flow(specimen_darcy *darcy, const double *permeability, double *flow,
                              gouge_error *error);
void gouge_darcy_destroy(specimen_darcy *darcy);

#endif
