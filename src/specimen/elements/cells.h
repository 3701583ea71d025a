/* The cells of one rank, and the passes over them. Cells of one kind and rock lie in blocks.
 *
 * Displacements are quadratic and rotations linear. The strain is gamma_ij = u_i,j + e_ijk w_k, and
 * the curvature kappa_ij = w_i,j. Scalar fields are linear. With the radius r along axis i, a body
 * of revolution has gamma_33 = u_i/r and kappa_i3 = -w_3/r besides. */
#ifndef GOUGE_SPECIMEN_ELEMENTS_CELLS_H
#define GOUGE_SPECIMEN_ELEMENTS_CELLS_H

#include "material/bdf.h"
#include "specimen/problem.h"

enum { CELL_MOST_UNKNOWNS = 3 * GOUGE_MOST_NODES + (3 + SCALARS) * GOUGE_MOST_CORNERS };

/* The rows that a Gauss point keeps between steps: these, its state, and then its changes, its
 * flows, its added variables, and any that are kept for scalar fields. */
enum {
    POINT_LOG_DENSITY,
    POINT_SHEAR,
    POINT_PLASTIC_SHEAR,
    POINT_PLASTIC_VOLUME,
    POINT_SHEAR_CHANGE, /* in the last step */
    POINT_GAP,          /* the volume strain by which it has opened */
    POINT_STATE
};

/* The rows for scalar fields. A point holds the values at the corner that it is near. */
enum {
    KEPT_VOLUME, /* the total volume strain */
    KEPT_PRESSURE,
    KEPT_MASS, /* of fluid, less that at the start */
    KEPT_STRETCH,
    KEPT_MICROSTRESS,     /* K (eps_v - e) */
    KEPT_PRESSURE_CHANGE, /* in the last step */
    KEPT_MASS_CHANGE,
    KEPT_ROWS
};
enum { KEPT_STATE = KEPT_PRESSURE_CHANGE };

/* What a point has besides. Its tangent comes last. */
enum {
    OWN_WEIGHT,      /* its volume; zero in the spare places of a block */
    OWN_OVER_ENERGY, /* 1/E_c */
    OWN_CAUSE,
    OWN_GAP,
    OWN_OVER_RADIUS,                   /* for each of two axes; zero but along the radius */
    OWN_INVERSE = OWN_OVER_RADIUS + 2, /* dz_k/dx_i at [3k + i] */
    OWN_TANGENT = OWN_INVERSE + 9
};

/* What it has for scalar fields, after the KEPT_STATE rows of the step in hand. */
enum {
    SCALAR_MASS_BY_SOLID = KEPT_STATE,
    SCALAR_MASS_BY_VOLUME,
    SCALAR_MASS_BY_PRESSURE,
    SCALAR_RESISTANCE,  /* mu/(rho k) */
    SCALAR_THICKENING,  /* the slope of its logarithm by the pressure */
    SCALAR_CONDUCTANCE, /* of the cell, times the time */
    SCALAR_FLOW,        /* the slope of the corner's outflow by the sum of the resistances */
    SCALAR_LAPLACIAN    /* the corner's row of the integral of grad N . grad N */
};

typedef enum { SPACE_PLANE, SPACE_AXIAL, SPACE_SOLID } cell_space;
static inline cell_space cell_space_of(const gouge_mesh *mesh) {
    return mesh->dimension == 3 ? SPACE_SOLID : (mesh->radial ? SPACE_AXIAL : SPACE_PLANE);
}
LANE_INLINE int cell_dimension(cell_space space) {
    return space == SPACE_SOLID ? 3 : 2;
}
/* Calls a function whose first argument is the space, as a constant. */
#define CELL_FOR_SPACE(space, function, ...)                                                       \
    ((space) == SPACE_PLANE   ? function(SPACE_PLANE, __VA_ARGS__)                                 \
     : (space) == SPACE_AXIAL ? function(SPACE_AXIAL, __VA_ARGS__)                                 \
                              : function(SPACE_SOLID, __VA_ARGS__))

/* The components that the displacements and rotations drive, and those that a state has. */
#define STRAIN_PLANE                                                                               \
    (STRAIN_GAMMA(1, 1) | STRAIN_GAMMA(1, 2) | STRAIN_GAMMA(2, 1) | STRAIN_GAMMA(2, 2) |           \
     STRAIN_KAPPA(3, 1) | STRAIN_KAPPA(3, 2))
#define STRAIN_AXIAL (STRAIN_PLANE | STRAIN_NORMAL | STRAIN_KAPPA(1, 3) | STRAIN_KAPPA(2, 3))
LANE_INLINE strain_mask cell_driven(cell_space space) {
    return space == SPACE_PLANE ? STRAIN_PLANE : (space == SPACE_AXIAL ? STRAIN_AXIAL : STRAIN_ALL);
}
LANE_INLINE strain_mask cell_stored(cell_space space) {
    return cell_driven(space) | STRAIN_NORMAL;
}
LANE_INLINE int cell_strains(cell_space space) {
    return strain_count(cell_stored(space));
}
/* What a point keeps of its tangent, in a cell with scalar fields or without. */
LANE_INLINE unsigned cell_wants(bool coupled) {
    return coupled ? TANGENT_PORES : 0;
}
LANE_INLINE int cell_own_rows(cell_space space, bool coupled) {
    return OWN_TANGENT + tangent_rows(cell_stored(space), cell_wants(coupled));
}
LANE_INLINE int cell_state_rows(cell_space space) {
    return AT_ELASTIC + 2 * cell_strains(space);
}
/* Where some of the kept rows begin. */
LANE_INLINE int cell_stress_row(cell_space space, int component) {
    return POINT_STATE + AT_ELASTIC + cell_strains(space) +
           strain_place(cell_stored(space), component);
}
LANE_INLINE int cell_change_row(cell_space space) {
    return POINT_STATE + cell_state_rows(space);
}
LANE_INLINE int cell_flow_row(cell_space space) {
    return cell_change_row(space) + AT_ELASTIC - AT_CHI + cell_strains(space);
}
LANE_INLINE int cell_added_row(cell_space space) {
    return cell_flow_row(space) + AT_ELASTIC - AT_BREAKAGE + cell_strains(space);
}
static inline int cell_scalar_row(const specimen_problem *p) {
    return cell_added_row(cell_space_of(&p->mesh)) +
           BLOCK_PARTS * gouge_added_count(gouge_problem_richest(&p->settings));
}
static inline int cell_rotations(int dimension) {
    return 2 * dimension - 3;
}
/* A cell has the displacements of each node, the rotations of each corner, and then each scalar
 * field at its corners. */
static inline int cell_motions(const gouge_form *form) {
    return form->nodes * form->dimension + form->corners * cell_rotations(form->dimension);
}

typedef struct {
    gouge_form_kind kind;
    const specimen_rock *rock;
    int count, cells[GOUGE_BLOCK]; /* in the mesh; spare places repeat the last */
    int unknown_count;
    int (*unknowns)[GOUGE_BLOCK]; /* their places in this rank's vectors */
    block_row *rows;              /* of each Gauss point in turn */
} cell_block;

typedef struct {
    const specimen_settings *settings;
    cell_space space;
    int dimension, scalars, block_count;
    int scalar_row, kept_rows, point_rows;
    int kept; /* which of the two states is the accepted one */
    cell_block *blocks;
    int *order; /* of the cells as they were given: GOUGE_BLOCK times the block, plus the place */
    int *seats; /* the same, of the cells of the mesh */
    gouge_basis quadratic[GOUGE_FORMS][GOUGE_MOST_CORNERS],
        linear[GOUGE_FORMS][GOUGE_MOST_CORNERS]; /* at the Gauss points */
} specimen_cells;

typedef struct {
    block_point at;
    block_row *totals, *own;
    block_row *kept, *scalar; /* for scalar fields */
} cell_point;

/* The second state lies after the first, and the step and the point's own rows come last. */
LANE_INLINE cell_point cell_point_of(cell_space space, const specimen_cells *cells,
                                     const cell_block *block, int point, int place) {
    const int state = cell_state_rows(space);
    block_row *rows = block->rows + (size_t)point * cells->point_rows, *later = rows + state,
              *step = later + cells->kept_rows;
    return (cell_point){{rows + POINT_STATE + cells->kept * state,
                         rows + POINT_STATE + !cells->kept * state, step,
                         later + cell_change_row(space), later + cell_flow_row(space),
                         .added = later + cell_added_row(space), place},
                        rows,
                        step + cell_strains(space),
                        later + cells->scalar_row,
                        step + cell_strains(space) + cell_own_rows(space, true)};
}

LANE_INLINE lane cell_own(const cell_point *p, int row) {
    return lane_at(p->own[row], p->at.place);
}

typedef struct {
    double ratio;            /* of this step to the last; zero at the start of a stage */
    double viscosity;        /* overstress for a unit of relaxation */
    double seconds;          /* that the step takes; zero for an infinitely slow one */
    double most_conductance; /* of a cell: k/mu times the time, mm^2/MPa */
} specimen_pace;

typedef struct {
    enum {
        CELLS_RESPOND, /* updates the points for a step, and adds the forces of their stress less
                          the initial one */
        CELLS_APPLY,   /* adds the tangent times a vector */
        CELLS_WEIGH,   /* adds the fluid that each corner takes for a unit of pressure */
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
/* Of the cell that was given at this place. Returns how many there are. */
static inline int gouge_cells_unknowns(const specimen_cells *cells, int cell, int *unknowns) {
    const cell_block *b = &cells->blocks[cells->order[cell] / GOUGE_BLOCK];
    const int count = b->unknown_count;
    for (int i = 0; i < count; i++)
        unknowns[i] = b->unknowns[i][cells->order[cell] % GOUGE_BLOCK];
    return count;
}
/* The volume of a Gauss point, of a cell of the mesh. */
static inline double gouge_cells_weight(const specimen_cells *cells, int cell, int point) {
    const int at = cells->seats[cell], place = at % GOUGE_BLOCK;
    return cell_point_of(cells->space, cells, &cells->blocks[at / GOUGE_BLOCK], point, place)
        .own[OWN_WEIGHT][place];
}
/* Makes the step that was tried the accepted state. */
void gouge_cells_accept(specimen_cells *cells);

/* Over the points after a step. The parts of several ranks are combined by sums and by maxima. */
enum {
    MOST_MINUS_PERMEABILITY = GOUGE_MOSTS,
    MOST_SHEAR_CHANGE,
    MOST_FAULT,
    MOST_FULL_BREAKAGE, /* one if B is at its limit */
    MOST_UNPRESSED,     /* one if a point that cannot open has all but lost its pressure */
    MOST_TENSION,       /* minus the least principal stress */
    MOST_OVER_STRENGTH, /* that, less the tensile strength */
    MOST_PORE_PRESSURE,
    MOST_MINUS_PORE_PRESSURE,
    SPECIMEN_MOSTS
};
typedef struct {
    struct {
        double breakage, breakage2, pressure, plastic, dissipation; /* times the volume */
        double lateral, opened, pores, bulk, permeability, resistance, pore_pressure,
            fluid;                  /* likewise */
        double flowing, error2;     /* over the points that flow now or did so in the last step */
        double points, pore_error2; /* over all that are wet; MPa^2 */
    } sum;
    double most[SPECIMEN_MOSTS];
} specimen_tally;

/* k/k0, which is one in a rock that is elastic. */
static inline double specimen_permeability(const specimen_rock *rock, double phi, double breakage) {
    return rock->elastic
               ? 1
               : gouge_permeability_ratio(&rock->model, phi, breakage, rock->start[GOUGE_PHI],
                                          rock->start[GOUGE_BREAKAGE]);
}

/* Gives the point of a fault its number in a whole mesh, where the cells have these. */
void gouge_tally_renumber(specimen_tally *tally, int dimension, const int *cells);
/* `ratio` is that of the step to the last. */
specimen_tally gouge_cells_tally(const specimen_cells *cells, double ratio);
/* Why the update of a point failed, or left the model, and its number. */
gouge_cause gouge_tally_cause(const specimen_tally *tally, int *point);

#endif
