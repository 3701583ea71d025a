/* The cells of one rank, and the passes over them. Cells of one kind lie in blocks.
 *
 * Displacements are quadratic and rotations linear. The strain is gamma_ij = u_i,j + e_ijk w_k, and
 * the curvature kappa_ij = w_i,j. */
#ifndef GOUGE_SPECIMEN_CELLS_H
#define GOUGE_SPECIMEN_CELLS_H

#include "material/bdf.h"
#include "specimen/problem.h"

enum { CELL_MOST_UNKNOWNS = 3 * (GOUGE_MOST_NODES + GOUGE_MOST_CORNERS) };

/* The rows that a Gauss point keeps between steps: these, its state, and then its changes, its
 * flows and its added variables. */
enum {
    POINT_LOG_DENSITY,
    POINT_SHEAR,
    POINT_PLASTIC_SHEAR,
    POINT_PLASTIC_VOLUME,
    POINT_SHEAR_CHANGE, /* in the last step */
    POINT_STATE
};

/* The response depends on the strain through four invariants, and gives the stress through three
 * factors. So the tangent is kept as their twelve slopes, and the gradient of the energies. */
enum { BY_VOLUME, BY_STRAIN_ENERGY, BY_CURVATURE_ENERGY, BY_DETERMINANT, INVARIANTS };
enum { OF_PRESSURE, OF_STRAIN_SCALE, OF_CURVATURE_SCALE, FACTORS };

/* What a point has besides. A tensor, the gradient, comes last. */
enum {
    OWN_WEIGHT,      /* its volume; zero in the spare places of a block */
    OWN_OVER_ENERGY, /* 1/E_c */
    OWN_CAUSE,
    OWN_INVERSE, /* dz_k/dx_i at [3k + i] */
    OWN_STRAIN_SCALE = OWN_INVERSE + 9,
    OWN_CURVATURE_SCALE,
    OWN_SLOPES, /* at [FACTORS * invariant + factor] */
    OWN_GRADIENT = OWN_SLOPES + INVARIANTS * FACTORS
};

/* The components that the unknowns drive, and those that a state has. */
static inline strain_mask cell_driven(int dimension) {
    return dimension == 2 ? STRAIN_PLANE : STRAIN_ALL;
}
static inline strain_mask cell_stored(int dimension) {
    return cell_driven(dimension) | STRAIN_NORMAL;
}
static inline int cell_strains(int dimension) {
    return dimension == 2 ? block_strains(cell_stored(2)) : block_strains(cell_stored(3));
}
static inline int cell_state_rows(int dimension) {
    return AT_ELASTIC + 2 * cell_strains(dimension);
}
/* Where some of the kept rows begin. */
static inline int cell_stress_row(int dimension, int component) {
    return POINT_STATE + AT_ELASTIC + cell_strains(dimension) +
           block_place(cell_stored(dimension), component);
}
static inline int cell_change_row(int dimension) {
    return POINT_STATE + cell_state_rows(dimension);
}
static inline int cell_flow_row(int dimension) {
    return cell_change_row(dimension) + AT_ELASTIC - AT_CHI + cell_strains(dimension);
}
static inline int cell_added_row(int dimension) {
    return cell_flow_row(dimension) + AT_ELASTIC - AT_BREAKAGE + cell_strains(dimension);
}
static inline int cell_kept_rows(const gouge_model *model, int dimension) {
    return cell_added_row(dimension) + BLOCK_PARTS * gouge_added_count(model);
}
static inline int cell_rotations(int dimension) {
    return 2 * dimension - 3;
}
/* The displacements of each node, and then the rotations of each corner. */
static inline int cell_unknowns(const gouge_form *form) {
    return form->nodes * form->dimension + form->corners * cell_rotations(form->dimension);
}

typedef struct {
    gouge_form_kind kind;
    int count, cells[GOUGE_BLOCK]; /* in the whole mesh; spare places repeat the last */
    int (*unknowns)[GOUGE_BLOCK];  /* their places in this rank's vectors */
    block_row *rows;               /* of each Gauss point in turn */
} cell_block;

typedef struct {
    const specimen_settings *settings;
    int dimension, block_count, point_rows;
    int kept; /* which of the two states is the accepted one */
    cell_block *blocks;
    int *order; /* of the cells as they were given: GOUGE_BLOCK times the block, plus the place */
    gouge_basis quadratic[GOUGE_FORMS][GOUGE_MOST_CORNERS],
        linear[GOUGE_FORMS][GOUGE_MOST_CORNERS]; /* at the Gauss points */
} specimen_cells;

typedef struct {
    block_point at;
    block_row *totals, *own;
} cell_point;

/* The second state lies after the first, and the step and the point's own rows come last. */
LANE_INLINE cell_point cell_point_of(int dimension, const specimen_cells *cells,
                                     const cell_block *block, int point, int place) {
    const int state = cell_state_rows(dimension);
    block_row *rows = block->rows + (size_t)point * cells->point_rows, *later = rows + state,
              *step = later + cell_kept_rows(&cells->settings->model, dimension);
    return (cell_point){{rows + POINT_STATE + cells->kept * state,
                         rows + POINT_STATE + !cells->kept * state, step,
                         later + cell_change_row(dimension), later + cell_flow_row(dimension),
                         .added = later + cell_added_row(dimension), place},
                        rows,
                        step + cell_strains(dimension)};
}

typedef struct {
    double ratio;     /* of this step to the last; zero at the start of a stage */
    double viscosity; /* overstress per unit g */
    double seconds;   /* that the step takes; zero for an infinitely slow one */
} specimen_pace;

typedef struct {
    enum {
        CELLS_RESPOND, /* updates the points for a step, and adds the forces of their stress less
                          the initial one */
        CELLS_APPLY,   /* adds the tangent times a vector */
        CELLS_MATRIX   /* gives the tangent of one block, column by column */
    } task;
    specimen_pace pace;
    bool predict; /* start each return from the last step's, and not from the last iteration's */
    const double *in;
    double *out;
    const cell_block *block;
    block_row *matrix;
} cell_pass;

/* cells_lanes.c. False if the update of a point failed. */
typedef bool cell_passer(const specimen_cells *cells, const cell_pass *pass);
cell_passer GOUGE_ISA_BUILDS(gouge_cells_pass);

/* cells.c. Makes blocks of some cells of the mesh, in the initial state. `places` has the place in
 * this rank's vectors of each freedom of the mesh. False without memory. */
bool gouge_cells_make(const specimen_problem *problem, const int *own, int count, const int *places,
                      specimen_cells *cells);
void gouge_cells_free(specimen_cells *cells);
/* Copies a kept row to an array over all Gauss points of the mesh, or with `put` from it. */
void gouge_cells_move(const specimen_cells *cells, int row, bool put, double *points);
/* Makes the step that was tried the accepted state. */
void gouge_cells_accept(specimen_cells *cells);

/* Over the points after a step. The parts of several ranks are combined by sums and by maxima. */
enum { MOST_MINUS_PERMEABILITY = GOUGE_MOSTS, MOST_SHEAR_CHANGE, MOST_FAULT, SPECIMEN_MOSTS };
typedef struct {
    struct {
        double breakage, breakage2, pressure, plastic, dissipation; /* times the volume */
        double flowing, error2; /* over the points that flow now or did so in the last step */
    } sum;
    double most[SPECIMEN_MOSTS];
} specimen_tally;

/* `ratio` is that of the step to the last. */
specimen_tally gouge_cells_tally(const specimen_cells *cells, double ratio);
/* Why the update of a point failed, or left the model, and its number. */
gouge_cause gouge_tally_cause(const specimen_tally *tally, int *point);

#endif
