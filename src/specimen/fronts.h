/* A multifrontal LU factorisation of one rank's cells, in single precision (Duff and Reid 1983;
 * George 1973).
 *
 * It only preconditions, so seven digits are ample, and they halve the memory that each solve has
 * to read. The cells are halved again and again. An unknown is eliminated in the smallest part that
 * holds all its cells, and those that other ranks share are left over. */
#ifndef GOUGE_SPECIMEN_FRONTS_H
#define GOUGE_SPECIMEN_FRONTS_H

#include "specimen/cells.h"

typedef struct {
    int first, end;   /* its cells, in the new order */
    int halves[2];    /* fronts that come before it, or -1 */
    int size, pivots; /* the unknowns of its matrix, of which so many are eliminated */
    int *unknowns;
    float *columns; /* size x pivots: inverse(A11), above A21 */
    float *rows;    /* pivots x (size - pivots): inverse(A11) A12 */
    float *update;  /* A22 - A21 inverse(A11) A12, until the next larger front takes it */
} specimen_front;

typedef struct {
    specimen_front *fronts; /* the last holds all cells */
    int count;
    int *places;          /* room for a number for each unknown */
    float *values, *work; /* for one of each, and for two */
    float *factors;       /* the columns and rows of all fronts */
    int unknown_count;
    bool singular; /* LAPACK met a zero pivot, so the factors are of no use */
} specimen_fronts;

/* dissect.c. The first lists the cells in the order of the fronts, and makes those. The second
 * gives each cell one of so many ranks. False without memory. */
bool gouge_fronts_dissect(const gouge_mesh *mesh, int *cells, specimen_fronts *fronts);
bool gouge_cells_divide(const gouge_mesh *mesh, int count, int *ranks);

/* What an unknown of a local vector is to the factorisation. */
typedef enum { FRONT_OWN, FRONT_SHARED, FRONT_HELD } front_role;

/* `cells` were made in that order. False without memory, as is the next. */
bool gouge_fronts_plan(specimen_fronts *fronts, const specimen_cells *cells,
                       const front_role *roles, int count);
/* Leaves the matrix of the shared unknowns as the update of the last front. */
bool gouge_fronts_factorise(specimen_fronts *fronts, const specimen_cells *cells);
/* Half of a solve, in fronts->values: forward, or back. Between them the shared unknowns are to be
 * solved for. */
void gouge_fronts_solve(const specimen_fronts *fronts, gouge_isa isa, bool back);
void gouge_fronts_free(specimen_fronts *fronts);

/* fronts_lanes.c */
typedef void front_sweeper(const specimen_fronts *fronts, bool back);
front_sweeper GOUGE_ISA_BUILDS(gouge_fronts_sweep);

#endif
