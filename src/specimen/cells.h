/* The cells of one rank, and the passes over them. Cells of one kind lie in blocks, with each
 * quantity as a row across the block, so that a vector lane takes several cells at once.
 *
 * Displacements are quadratic and rotations linear. The strain is gamma_ij = u_i,j + e_ijk w_k, and
 * the curvature kappa_ij = w_i,j. */
#ifndef GOUGE_SPECIMEN_CELLS_H
#define GOUGE_SPECIMEN_CELLS_H

#include "material/strain.h"
#include "specimen/problem.h"

enum { CELL_BLOCK = 8, CELL_MOST_UNKNOWNS = 3 * (GOUGE_MOST_NODES + GOUGE_MOST_CORNERS) };
typedef double cell_row[CELL_BLOCK];

// clang-format off
/* The state of a Gauss point: these, and then the tensors. The names are those in a checkpoint. */
#define POINT_SCALARS(X) \
    X(LOG_DENSITY, "log_density") X(PHI, "phi") X(BREAKAGE, "B") X(CHI, "chi") \
    X(RELAXATION, "relaxation") /* g */ \
    X(SIDE, "F") X(YIELD, "yield") X(Q2, "q_squared") \
    X(SHEAR, "shear") X(PLASTIC_SHEAR, "plastic_shear") X(PLASTIC_VOLUME, "plastic_volume") \
    /* Of the last step: */ \
    X(BREAKAGE_CHANGE, "change.B") X(CHI_CHANGE, "change.chi") X(SHEAR_CHANGE, "change.shear") \
    X(DISSIPATION, "dissipation") X(MISS, "miss") X(CAUSE, "cause")
#define POINT_TENSORS(X) \
    X(ELASTIC, "elastic") X(STRESS, "stress") X(CHANGE, "change.elastic") X(FLOW, "change.plastic")
// clang-format on
#define POINT_INDEX(index, name) POINT_##index,
enum { POINT_SCALARS(POINT_INDEX) POINT_SCALAR_COUNT };
enum { POINT_TENSORS(POINT_INDEX) POINT_TENSOR_COUNT };

/* The response depends on the strain through four invariants, and gives the stress through three
 * factors. So the tangent is kept as their twelve slopes, and the gradient of the energies. */
enum { BY_VOLUME, BY_STRAIN_ENERGY, BY_CURVATURE_ENERGY, BY_DETERMINANT, INVARIANTS };
enum { OF_PRESSURE, OF_STRAIN_SCALE, OF_CURVATURE_SCALE, FACTORS };

/* What a point has besides its two states. A tensor, the gradient, comes last. */
enum {
    OWN_WEIGHT,      /* its volume; zero in the spare places of a block */
    OWN_OVER_ENERGY, /* 1/E_c */
    OWN_INVERSE,     /* dz_k/dx_i at [3k + i] */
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
/* The place of component i within a stored tensor. With i = 18 it is the tensor's length. */
static inline int cell_place(int dimension, int i) {
    return dimension == 2
               ? (const int[]){0, 1, 2, 2, 3, 4, 4, 4, 4, 5, 5, 5, 5, 5, 5, 5, 6, 7, 7}[i]
               : i;
}
static inline int cell_tensor_row(int dimension, int tensor, int i) {
    return POINT_SCALAR_COUNT + tensor * cell_place(dimension, GOUGE_COMPONENTS) +
           cell_place(dimension, i);
}
static inline int cell_state_rows(int dimension) {
    return cell_tensor_row(dimension, POINT_TENSOR_COUNT, 0);
}
static inline int cell_point_rows(int dimension) {
    return 2 * cell_state_rows(dimension) + OWN_GRADIENT + cell_place(dimension, GOUGE_COMPONENTS);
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
    int count, cells[CELL_BLOCK]; /* in the whole mesh; spare places repeat the last */
    int (*unknowns)[CELL_BLOCK];  /* their places in this rank's vectors */
    cell_row *rows;               /* cell_point_rows for each Gauss point */
} cell_block;

typedef struct {
    const specimen_settings *settings;
    int dimension, block_count;
    int kept; /* which of the two states is the accepted one */
    cell_block *blocks;
    int *order; /* of the cells as they were given: CELL_BLOCK times the block, plus the place */
    gouge_basis quadratic[GOUGE_FORMS][GOUGE_MOST_CORNERS],
        linear[GOUGE_FORMS][GOUGE_MOST_CORNERS]; /* at the Gauss points */
} specimen_cells;

typedef struct {
    cell_row *kept, *now, *own;
} cell_point;

static inline cell_point cell_point_of(const specimen_cells *cells, const cell_block *block,
                                       int point) {
    const size_t state = (size_t)cell_state_rows(cells->dimension);
    cell_row *rows = block->rows + (size_t)point * cell_point_rows(cells->dimension);
    return (cell_point){rows + cells->kept * state, rows + !cells->kept * state, rows + 2 * state};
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
    } job;
    specimen_pace pace;
    bool predict; /* start each return from the last step's, and not from the last iteration's */
    const double *in;
    double *out;
    const cell_block *block;
    cell_row *matrix;
} cell_pass;

/* cells_lanes.c. Each returns false if the update of a point failed. */
bool gouge_cells_pass_portable(const specimen_cells *cells, const cell_pass *pass);
bool gouge_cells_pass_avx2(const specimen_cells *cells, const cell_pass *pass);
bool gouge_cells_pass_avx512(const specimen_cells *cells, const cell_pass *pass);

/* cells.c. Makes blocks of some cells of the mesh, in the initial state. `places` has the place in
 * this rank's vectors of each freedom of the mesh. False without memory. */
bool gouge_cells_make(const specimen_problem *problem, const int *own, int count, const int *places,
                      specimen_cells *cells);
void gouge_cells_free(specimen_cells *cells);
/* Copies a row of the accepted state to or from an array over all Gauss points of the mesh. */
void gouge_cells_move(const specimen_cells *cells, int row, bool put, double *points);

/* Over the points after a step. The parts of several ranks are combined by sums and by maxima. */
typedef struct {
    struct {
        double breakage, breakage2, pressure, plastic; /* times the volume */
        double flowing, miss2; /* over the points that flow now or did so in the last step */
    } sum;
    struct {
        double breakage, minus_permeability, yield, minus_dissipation, minus_chi, chi;
        double relaxation, shear_change, plastic_shear;
        double zero_pressure; /* one if any point is there */
        double fault;         /* of the worst point, if any: see gouge_tally_cause */
    } most;
} specimen_tally;

specimen_tally gouge_cells_tally(const specimen_cells *cells);
/* Why the update of a point failed, or left the model, and its number. */
gouge_cause gouge_tally_cause(const specimen_tally *tally, int *point);

#endif
