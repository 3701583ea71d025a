/* A multifrontal LU factorisation of one rank's cells, in single precision (Duff and Reid 1983;
 * George 1973).
 *
 * It only preconditions, so seven digits are ample, and they halve the memory that each solve has
 * to read. The cells are halved again and again. An unknown is eliminated in the smallest part that
 * holds all its cells, and those that other ranks share are left over. */
#ifndef GOUGE_SPECIMEN_LINEAR_FRONTS_H
#define GOUGE_SPECIMEN_LINEAR_FRONTS_H

#include "specimen/elements/cells.h"

typedef struct {
    int first, end;   /* its cells, in the new order */
    int halves[2];    /* fronts that come before it, or -1 */
    int size, pivots; /* the unknowns of its matrix, of which so many are eliminated */
    int *unknowns;
    bool odd;       /* its depth below the last front */
    size_t height;  /* of its update on a stack */
    float *inverse; /* of A11. These are all stored by columns. */
    float *lower;   /* A21 */
    float *upper;   /* inverse(A11) A12 */
    float *update;  /* A22 - A21 inverse(A11) A12, until the next larger front takes it */
} specimen_front;

/* Floats that a sweep may read or spoil beyond an array, and columns of room that LAPACK likes. */
enum { FRONT_SLACK = 16, FRONT_INVERSE_BLOCK = 64 };

typedef struct {
    specimen_front *fronts; /* the last holds all cells */
    int count, unknown_count, widest;
    int *places;                              /* room for a number for each unknown */
    size_t factor_size, stacks[2], room_size; /* in floats */
    double operations;                        /* of a factorisation */
    float *factors;              /* NULL until they are first made. The rest lie in its block. */
    float *values, *work, *room; /* one for each unknown; for a sweep; for a factorisation */
    bool singular;               /* LAPACK met a zero pivot, so the factors are of no use */
} specimen_fronts;

/* dissect.c. The first lists the cells in the order of the fronts, and makes those. The second
 * gives each cell one of so many ranks. False without memory. */
bool gouge_fronts_dissect(const gouge_mesh *mesh, int *cells, specimen_fronts *fronts);
bool gouge_cells_divide(const gouge_mesh *mesh, int count, int *ranks);

/* What an unknown of a local vector is to the factorisation. */
typedef enum { FRONT_OWN, FRONT_SHARED, FRONT_HELD } front_role;

/* fronts_plan.c. `cells` were made in that order. The plan takes little memory, and says how many
 * floats the factors will take once they are placed. False without memory, here and below. */
bool gouge_fronts_plan(specimen_fronts *fronts, const specimen_cells *cells,
                       const front_role *roles, int count);
size_t gouge_fronts_floats(const specimen_fronts *fronts);
bool gouge_fronts_place(specimen_fronts *fronts);
void gouge_fronts_free(specimen_fronts *fronts);

/* fronts.c. Leaves the matrix of the shared unknowns as the update of the last front. */
bool gouge_fronts_factorise(specimen_fronts *fronts, const specimen_cells *cells);
/* Half of a solve, in fronts->values: forward, or back. Between them the shared unknowns are to be
 * solved for. */
void gouge_fronts_solve(const specimen_fronts *fronts, gouge_isa isa, bool back);

/* fronts_lanes.c */
typedef void front_sweeper(const specimen_fronts *fronts, bool back);
front_sweeper GOUGE_ISA_BUILDS(gouge_fronts_sweep);

#endif
