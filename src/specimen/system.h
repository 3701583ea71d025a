/* What each rank holds in PETSc. */
#ifndef GOUGE_SPECIMEN_SYSTEM_H
#define GOUGE_SPECIMEN_SYSTEM_H

#include "specimen/engine.h"
#include "specimen/fronts.h"

#include <petscdmplex.h>
#include <petscksp.h>
#include <petscsf.h>

typedef struct {
    Mat tangent; /* applied cell by cell, and never formed */
    Mat matrix;  /* formed only for a preconditioner of PETSc's own; else NULL */
    KSP solver;
    double worth;         /* what a factorisation costs, in iterations */
    double spent, solves; /* iterations and systems since the last one */
    bool stale;
} specimen_linear;

typedef struct {
    Vec shares; /* the number of ranks that have each unknown */
    Vec unscale;
    Mat schur; /* NULL on one rank */
    KSP solver;
    Vec force, change, own; /* on the whole interface, and on this rank's part */
    VecScatter scatter;
    PetscInt *rows; /* of this rank's shared unknowns */
} specimen_factors;

/* A platen that slides along one or two axes. */
typedef struct {
    int count;
    double scale;   /* as the engine's, for its unknowns */
    Vec moves[2];   /* a motion of the platen alone, of norm one */
    Vec forces[2];  /* that this needs, by the tangent of the factors */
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
    specimen_problem *problem, copy; /* the other ranks have the copy */
    specimen_cells cells;
    DM plex;
    Vec local_in, local_out;
    PetscInt *freedoms; /* of the mesh, for each place in this rank's part of a vector */
    PetscInt
        *rows; /* in the whole system, for each place in a local vector; negative if it is held */
    Vec scale; /* turns a force or a moment into a stress; zero where an unknown is held */
    Vec moves; /* one, or zero where it is held */
    Vec shift[LOADS], force[LOADS], surface, nodal[NODES_COUNT];
    Vec rhs, correction, response[2], product, masked;
    specimen_linear linear;
    specimen_fronts fronts;
    specimen_factors factors;
    specimen_sliding sliding;
    specimen_balance balance;
};

/* plex.c */
PetscErrorCode gouge_plex_build(specimen_engine *e);
PetscErrorCode gouge_plex_destroy(specimen_engine *e);
/* Copies this rank's part of a vector to or from an array over the nodes of the mesh. */
PetscErrorCode gouge_plex_move(const specimen_engine *e, Vec vector, bool put, double *values);
/* Runs a pass from one vector to another. `sound` may be NULL. */
PetscErrorCode gouge_plex_pass(const specimen_engine *e, cell_pass pass, Vec in, Vec out,
                               bool *sound);

/* factors.c */
PetscErrorCode gouge_factors_update(specimen_engine *e);
PetscErrorCode gouge_factors_apply(const specimen_engine *e, Vec in, Vec out);
PetscErrorCode gouge_factors_destroy(specimen_engine *e);

/* sliding.c. The first two may have `out` for `in`. One keeps the motions that the supports allow,
 * and the other turns the forces that no support carries into stresses. */
PetscErrorCode gouge_sliding_allow(const specimen_engine *e, Vec in, Vec out);
PetscErrorCode gouge_sliding_scale(const specimen_engine *e, Vec in, Vec out);
PetscErrorCode gouge_sliding_build(specimen_engine *e);
PetscErrorCode gouge_sliding_destroy(specimen_engine *e);
/* After new factors. */
PetscErrorCode gouge_sliding_update(specimen_engine *e);
/* The factors, extended to the platen. */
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

/* linear.c. The first is LU, by MUMPS if PETSc has it, unless options with the prefix say
 * otherwise. The second refuses several ranks if that leaves them no solver. */
PetscErrorCode gouge_direct_solver(MPI_Comm among, const char *prefix, KSP *solver);
gouge_status gouge_direct_solver_check(int ranks, gouge_error *error);
PetscErrorCode gouge_linear_build(specimen_engine *e);
PetscErrorCode gouge_linear_destroy(specimen_engine *e);
/* The change of the free unknowns that a force causes, to a share of that force. The force is
 * overwritten. Sets `solved`. */
PetscErrorCode gouge_linear_solve(specimen_engine *e, Vec force, double share, Vec change,
                                  specimen_outcome *outcome, bool *solved);

/* newton.c */
PetscErrorCode gouge_newton_solve(specimen_engine *e, const specimen_attempt *attempt,
                                  specimen_outcome *outcome);

/* engine.c: the status for PETSc's last error. */
gouge_status gouge_petsc_status(PetscErrorCode code, gouge_error *error);

#endif
