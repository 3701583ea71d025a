/* The layer solver's data.
 *
 * The problem is symmetric about the centre, so only the upper half is stored. Displacements are
 * quadratic with two Gauss points, which makes gamma11 and gamma21 at each point independent
 * unknowns and tau11 and tau21 uniform. Only the rotation couples neighbouring elements. */
#ifndef GOUGE_LAYER_FIXED_MESH_H
#define GOUGE_LAYER_FIXED_MESH_H

#include "layer/fixed/fixed.h"
#include "layer/point.h"

/* A segment of blocks of elements is the work of one thread. Segments are the same for any number
 * of threads, and so are results. */
enum { LAYER_SEGMENT = 8 };

typedef struct {
    block_row state[2][LAYER_STATE];      /* converged and current, by layer->converged */
    block_row last_step[LAYER_STRAINS];   /* of the last increment: strain, */
    block_row last_change[LAYER_CHANGES]; /* state, */
    block_row last_flow[LAYER_FLOWS];     /* and the plastic part of that */
    block_row step[LAYER_STRAINS];        /* strain of this increment */
    /* Correction of the local strains = base + sum of response x (dtau11, dtau21, dgamma12,
     * dkappa31). */
    block_row base[2], response[2][4];
    block_row over_energy; /* 1/E_c */
    block_row upper;       /* shape function of the upper node */
    block_row cause;
} layer_points;

/* One linear equation's share of an element, over the unknowns below. */
enum { BY_LOWER, BY_UPPER, BY_TAU11, BY_TAU21, BY_ONE, LAYER_TERMS };
enum { EQUATION_LOWER, EQUATION_UPPER, EQUATION_VOLUME, EQUATION_SLIP, LAYER_EQUATIONS };
typedef block_row layer_equations[LAYER_EQUATIONS][LAYER_TERMS];
/* A pivot this much smaller than its diagonal entry is not trusted. */
#define LAYER_SMALL_PIVOT 1e-9

typedef struct {
    layer_points point[2];
    block_row weight;            /* of each Gauss point, mm; zero in padding */
    block_row over_length;       /* 1/mm */
    block_row node[LAYER_TERMS]; /* the lower node, over the segment's first and the upper one */
    block_row correction[2];     /* of the rotation at the lower and upper node */
    block_row added[];           /* the added variables of each point in turn */
} layer_block;

typedef struct {
    _Alignas(sizeof(block_row)) double equation[LAYER_EQUATIONS][LAYER_TERMS];
    int negative_pivots;
    double slip, slip_size; /* integrals of the increment of u2' and of its magnitude */
    double released;        /* energy, by the last increment; LAYER_RELEASE finds it */
} layer_segment;

/* One attempt at an increment. */
typedef struct {
    double size;      /* of load; under path control, the same measure of slip in either sense */
    double ratio;     /* to the last increment */
    bool follow_path; /* prescribe the slip of the active band instead of the load */
    gouge_response response;
    double viscosity;                       /* over the size, MPa */
    double stress[2], stress_correction[2]; /* tau11 and tau21 */
} layer_attempt;

/* What a pass finds. The order in which it is gathered is immaterial. */
enum { MOST_SLIP = GOUGE_MOSTS, MOST_ERROR, INCREMENT_MOSTS };
typedef struct {
    layer_tally iteration;
    double most[INCREMENT_MOSTS]; /* of a converged increment */
} layer_sweep;

// clang-format off
/* What the step control remembers. */
#define LAYER_PROGRESS(REAL, COUNT, FLAG) \
    REAL(last_load, 0) REAL(last_size, 0) REAL(next_size, 0) REAL(furthest, 0) \
    REAL(largest_stress, 0) REAL(yield_target, NAN) /* at which the elastic layer yields */ \
    COUNT(next_point) /* of the output */ REAL(last_frame, -1) /* its load */ \
    FLAG(snapping) FLAG(follow_path) /* the band's slip drives the increments, and not the load */ \
    FLAG(path_barred) /* that has failed, and is not tried again until the layer is stable */
// clang-format on
typedef struct {
    gouge_layer_record record;
    double stress[2], last_stress_change[2], work; /* the last in MPa mm */
    GOUGE_MEMBERS(LAYER_PROGRESS)
} layer_progress;

/* The tridiagonal system for the rotations between segments, with three right-hand sides. */
typedef struct {
    double *lower, *diagonal, *upper, *side[3];
    double *row[2];   /* the two global equations' coefficients on the rotations */
    double *rotation; /* the solution */
} layer_system;

struct gouge_layer {
    gouge_model model;
    gouge_layer_options options;
    double start[GOUGE_STATE_SIZE];
    int count, blocks, segments; /* elements, blocks and segments in the half */
    int threads;
    double lost, alone_until; /* seconds that the threads have wasted; when they resume */
    int converged;            /* which of the two states is converged */
    size_t block_size;
    int added_rows;               /* of each Gauss point */
    char *storage, **first_block; /* of each segment */
    layer_segment *segment;
    layer_system system;
    double *position, *fields;
    double *spare; /* room for a value at each stored Gauss point */
    layer_progress progress;
    gouge_layer_course course;
    gouge_layer_failure failure;
};

/* The size of (tau11, tau21), against which residuals and viscosity are measured. */
static inline double layer_stress_scale(const double *stress) {
    return fabs(stress[0]) + fabs(stress[1]);
}

static inline layer_block *layer_block_at(const gouge_layer *layer, int index) {
    return (void *)(layer->first_block[index / LAYER_SEGMENT] +
                    index % LAYER_SEGMENT * layer->block_size);
}

static inline block_point layer_point_of(const gouge_layer *layer, layer_block *block, int g,
                                         int place) {
    layer_points *p = &block->point[g];
    return (block_point){p->state[layer->converged],
                         p->state[!layer->converged],
                         p->step,
                         p->last_change,
                         p->last_flow,
                         block->added + g * layer->added_rows,
                         place};
}

/* The Gauss point that is `index` places from the centre. With an odd number of elements the
 * central one is stored as a half, whose two points coincide. */
static inline layer_points *layer_locate(const gouge_layer *layer, int index, int *place) {
    const int slot = index + layer->options.elements % 2, element = slot / 2;
    *place = element % GOUGE_BLOCK;
    return &layer_block_at(layer, element / GOUGE_BLOCK)->point[slot % 2];
}

static inline block_point layer_point_at(const gouge_layer *layer, int index) {
    const int slot = index + layer->options.elements % 2, element = slot / 2;
    return layer_point_of(layer, layer_block_at(layer, element / GOUGE_BLOCK), slot % 2,
                          element % GOUGE_BLOCK);
}

/* The height that a point stands for, with its mirror image. */
static inline double layer_length_of(const gouge_layer *layer, int index) {
    const int odd = layer->options.elements % 2, slot = index + odd, element = slot / 2;
    return (slot == 1 && odd ? 4 : 2) *
           layer_block_at(layer, element / GOUGE_BLOCK)->weight[element % GOUGE_BLOCK];
}

/* points_lanes.c: one pass over a segment. */
typedef enum {
    LAYER_PREDICT,
    LAYER_CORRECT,
    LAYER_MEASURE,
    LAYER_COMMIT,
    LAYER_RELEASE
} layer_task;
typedef void layer_pass(const gouge_layer *layer, layer_task task, const layer_attempt *attempt,
                        int segment, layer_sweep *sweep);
layer_pass GOUGE_ISA_BUILDS(gouge_layer_points);

/* segment.c */
void gouge_layer_segment_condense(const gouge_layer *layer, int index, layer_equations *elements);
/* Sets its elements' corrections from those at its ends and those of the stresses. */
void gouge_layer_segment_expand(const gouge_layer *layer, int index, const double *stress);

/* system.c: solves for the corrections of the rotations and the two stresses. Returns the number
 * of unstable modes, given that of the Gauss points. */
int gouge_layer_system_solve(gouge_layer *layer, layer_attempt *attempt, int unstable_points);

/* pass.c */
int gouge_layer_threads(const gouge_layer *layer); /* to use at this moment */
layer_sweep gouge_layer_sweep(gouge_layer *layer, layer_task task, const layer_attempt *attempt);

/* newton.c */
layer_attempt gouge_layer_attempt_make(const gouge_layer *layer, double size,
                                       gouge_response response);
/* Leaves the solution in the current states. `tally` is that of the last iteration. */
gouge_cause gouge_layer_newton(gouge_layer *layer, layer_attempt *attempt, layer_tally *tally);

/* increment.c: takes one increment, no further than `target` unless it is following the path. */
gouge_cause gouge_layer_increment(gouge_layer *layer, double target);

/* frame.c: the fields at a load within the last increment, left in layer->fields. */
void gouge_layer_frame(gouge_layer *layer, double load, gouge_layer_row *row);

/* watch.c: after each increment, notes the onset width and the course of the run. */
void gouge_layer_watch(gouge_layer *layer);

/* failure.c: fills layer->failure after the last attempt has failed. */
void gouge_layer_note_failure(gouge_layer *layer, gouge_cause cause);

#endif
