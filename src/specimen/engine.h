/* The finite elements on all ranks, as the first rank sees them. It alone chooses the increments.
 * Each call here has the other ranks do their part. */
#ifndef GOUGE_SPECIMEN_ENGINE_H
#define GOUGE_SPECIMEN_ENGINE_H

#include "specimen/elements/cells.h"
#include "specimen/measure/fields.h"

/* Starts MPI and PETSc, with PETSc's own options. */
gouge_status gouge_engine_start(int count, char **options, bool *first, gouge_error *error);
/* On the other ranks: does what the first asks, until it ends. */
void gouge_engine_follow(void);
void gouge_engine_end(void);
/* The number of ranks, and of the machines that they run on. */
int gouge_engine_ranks(void);
int gouge_engine_machines(void);
/* The bytes that this rank held once PETSc had started. */
double gouge_engine_footprint(void);
/* Adds the names of the options that PETSc was given and has not used. */
void gouge_engine_unused_options(gouge_text *names);

typedef struct specimen_engine specimen_engine;

/* Each rank gets its part of the problem, which is then no longer needed. The engine is to be
 * destroyed even if this fails. */
gouge_status gouge_engine_create(const specimen_problem *problem, specimen_engine **engine,
                                 gouge_error *error);
void gouge_engine_destroy(specimen_engine *engine);

/* How the linear systems are solved. Memory is in bytes, on all ranks together. */
typedef struct {
    specimen_method method;
    double memory, factor_memory; /* at the peak, with that method and with factors */
    double nonzeros;              /* of the largest matrix */
} specimen_plan;
specimen_plan gouge_engine_plan(const specimen_engine *engine);
/* choice.c: about the least that a dry problem of so many unknowns can do with. */
specimen_plan gouge_least_plan(int dimension, double unknowns);
/* Whether PETSc's integers can count each rank's share of them. */
bool gouge_nonzeros_fit(double nonzeros);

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
    bool hasty;        /* a shorter step is cheap, so this one is given up if it starts badly */
    double pore_range; /* from the least pore pressure to the greatest, at the start */
} specimen_attempt;

/* Sums over the nodes, after a step. */
typedef struct {
    double reactions[LOADS]; /* against the shift of each load */
    double shrinkage;        /* since the start */
    double gauges[SPECIMEN_MOST_GAUGES];
} specimen_readings;

typedef struct {
    gouge_cause cause;
    int point; /* at which it failed, or -1 */
    double changes[LOADS];
    double residual; /* out-of-balance stress over the stress */
    specimen_tally tally;
    specimen_readings readings;
    int iterations, linear_iterations, factorisations;
    int unsolved;   /* systems, by multigrid */
    bool fell_back; /* from that to factors */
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
    NODES_MOVED,     /* by all of those */
    NODES_COUNT
} specimen_nodal;

/* Each gets the values, or with `put` sets them. Rows are those that a point keeps. */
gouge_status gouge_engine_nodes(specimen_engine *engine, specimen_nodal which, bool put,
                                double *values, gouge_error *error);
gouge_status gouge_engine_points(specimen_engine *engine, int row, bool put, double *values,
                                 gouge_error *error);
/* Where a point lies. */
gouge_status gouge_engine_locate(specimen_engine *engine, int point, double *x, gouge_error *error);

/* The vertices of the whole mesh, and the corners of its cells with NaN in any spare places. */
typedef struct {
    double (*x)[3], *corners;
} specimen_outline;
gouge_status gouge_engine_outline(specimen_engine *engine, specimen_outline outline,
                                  gouge_error *error);

/* The rest is of the accepted state. */

/* On all vertices, one field after another. Rates are over the size of the last step. */
gouge_status gouge_engine_fields(specimen_engine *engine, double last_size, double *fields,
                                 gouge_error *error);

typedef struct {
    double normal[3], centre[3];
    double width;        /* NaN if there is no distinct band */
    double compaction;   /* its plastic volume strain over its plastic shear */
    double element_size; /* within it */
} specimen_band;
/* After the fields. */
gouge_status gouge_engine_band(specimen_engine *engine, specimen_band *band, gouge_error *error);

typedef struct {
    double ratio, permeability; /* over that at the start; and that of a uniform rock that passes as
                                   much, mm^2 */
} specimen_flow;
/* The steady flow along an axis, or into a borehole. NaN if the body has no ends there, or no
 * pores. */
gouge_status gouge_engine_flow(specimen_engine *engine, int axis, specimen_flow *flow,
                               gouge_error *error);

/* The rock about a borehole that has yielded. */
typedef struct {
    double excess;       /* the greatest on the wall; zero as the wall first yields */
    double width, depth; /* degrees, of each of two opposite breakouts; mm */
} specimen_breakout;
/* `fresh` says that no step has been accepted. */
gouge_status gouge_engine_breakout(specimen_engine *engine, bool fresh, specimen_breakout *breakout,
                                   gouge_error *error);

/* If the gaps have parted the body, the point with the widest; else -1. */
gouge_status gouge_engine_parting(specimen_engine *engine, int *point, gouge_error *error);

#endif
