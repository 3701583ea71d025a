/* The solver's data.
 *
 * The layer is a row of cells, each with one material point. tau11 and tau21 are uniform, so
 * gamma11 and gamma21 are local to a cell. So are its fields that diffuse: the pore pressure, the
 * temperature, and the mean plastic rate about it. Neighbours share only the unknowns on the edge
 * between them: the rotation, and the flux of each field. That conserves fluid and heat exactly,
 * and leaves a block tridiagonal system. */
#ifndef GOUGE_LAYER_CELLS_H
#define GOUGE_LAYER_CELLS_H

#include "base/control.h"
#include "layer/layer.h"
#include "material/block.h"
#include "material/grading.h"

/* The components that the walls drive, and those that a state has. */
#define LAYER_DRIVEN                                                                               \
    (STRAIN_GAMMA(1, 1) | STRAIN_GAMMA(1, 2) | STRAIN_GAMMA(2, 1) | STRAIN_KAPPA(3, 1))
#define LAYER_STORED (LAYER_DRIVEN | STRAIN_NORMAL)
enum { GAMMA11, GAMMA21, GAMMA12, KAPPA31, LAYER_STRAINS, LAYER_COMPONENTS = 6 };
/* The place of one of those four among the 18 components, and among the rows of a tensor. */
LANE_INLINE int layer_component(int strain) {
    return (const int[]){0, 3, 1, 15}[strain];
}
LANE_INLINE int layer_row(int tensor, int strain) {
    return tensor + strain_place(LAYER_STORED, layer_component(strain));
}

enum { FIELD_PRESSURE, FIELD_WARMING, FIELD_AROUND, LAYER_FIELDS };
/* A step solves for none of them, for the last, for the first two, or for all. So their number says
 * which. This is the field in a slot. */
LANE_INLINE int layer_field(int fields, int slot) {
    return fields == 1 ? FIELD_AROUND : slot;
}
/* Calls a function whose first argument is that number, as a constant. */
#define LAYER_FOR_FIELDS(fields, function, ...)                                                    \
    ((fields) == 0   ? function(0, __VA_ARGS__)                                                    \
     : (fields) == 1 ? function(1, __VA_ARGS__)                                                    \
     : (fields) == 2 ? function(2, __VA_ARGS__)                                                    \
                     : function(3, __VA_ARGS__))

/* The state of a cell, after the rows that every point has. */
enum {
    AT_STRESS = AT_ELASTIC + LAYER_COMPONENTS,
    AT_COMPACTION = AT_STRESS + LAYER_COMPONENTS, /* total gamma11 */
    AT_SHEAR,                                     /* total gamma21 */
    AT_ROTATION,                                  /* total gamma12 */
    AT_PRESSURE,                                  /* P */
    AT_WARMING,                                   /* Delta T */
    AT_AROUND,                                    /* r-bar, 1/s, while the limit is on */
    AT_FLOW,                                      /* r, 1/s */
    AT_RATE,                                      /* of gamma12 + gamma21, 1/s */
    AT_SHEAR_RATE,                                /* of gamma21 */
    AT_ENERGY,                                    /* U */
    AT_REACTED,                                   /* xi */
    AT_FLUID,                                     /* the mass that has flowed in or been made */
    AT_MASS,    /* that which the pores hold, less the same at the start; Newton's method makes them
                   equal */
    AT_DENSITY, /* of the fluid, over that at the start */
    LAYER_STATE
};

/* The unknowns on an edge. Fluxes count upward; those of fluid and heat as the share of a step that
 * is implicit. */
enum { EDGE_ROTATION, EDGE_FLUID, EDGE_HEAT, LAYER_EDGE = 1 + LAYER_FIELDS };

/* What happens in a step, after the four strains. */
enum {
    STEP_PRESSURE = LAYER_STRAINS, /* the three fields */
    STEP_WARMING,
    STEP_LOWER = STEP_PRESSURE + LAYER_FIELDS, /* the unknowns on the two edges */
    STEP_UPPER = STEP_LOWER + LAYER_EDGE,
    STEP_REACTED = STEP_UPPER + LAYER_EDGE,
    STEP_INFLOW, /* of each field, for a unit of volume */
    STEP_FRICTION = STEP_INFLOW + LAYER_FIELDS,
    STEP_COMPACTING,
    STEP_CRUSHING, /* the dissipation, MPa */
    LAYER_STEP
};

/* A cell's own unknowns are gamma11, gamma21 and its fields. Their corrections depend on these, the
 * last of which is the inflow of each field. */
enum {
    OWN_FIELD = 2,
    FROM_GAMMA12 = 0,
    FROM_KAPPA31,
    FROM_TAU11,
    FROM_TAU21,
    FROM_ONE,
    FROM_INFLOW
};

/* A cell's share of the linear system has as its columns the unknowns of its lower and its upper
 * edge, the two stresses, and a constant. Its rows are the equations of the two edges, and then its
 * parts of the change of height and of the slip. */
typedef struct {
    int upper, tau11, tau21, one, count;
} layer_terms;
enum { LAYER_MOST_TERMS = 2 * LAYER_EDGE + 3 };
LANE_INLINE layer_terms layer_terms_of(int fields) {
    const int edge = 1 + fields;
    return (layer_terms){edge, 2 * edge, 2 * edge + 1, 2 * edge + 2, 2 * edge + 3};
}

/* What outlives a step, as rows of one array. Those of the added variables follow. */
enum {
    KEPT_STEP = LAYER_STATE,
    KEPT_CHANGE = KEPT_STEP + LAYER_STEP,
    KEPT_FLOW = KEPT_CHANGE + AT_STRESS - AT_CHI,
    KEPT_LENGTH = KEPT_FLOW + AT_STRESS - AT_BREAKAGE,
    KEPT_ADDED,
    LAYER_MOST_KEPT = KEPT_ADDED + BLOCK_PARTS * GOUGE_MOST_ADDED
};

typedef struct {
    block_row x, over_energy; /* the centre, mm; 1/E_c */
    block_row weight; /* the height that it stands for, with any mirror image; zero in padding */
    block_row now[LAYER_STATE], step[LAYER_STEP];
    block_row strain[LAYER_COMPONENTS]; /* of the skeleton, in the step */
    block_row resistance[LAYER_EDGE];   /* of half the cell, to each flux */
    block_row correction[2 * LAYER_EDGE];
    block_row cause;
    block_row kept[]; /* and then its equations, and the response of its own unknowns */
} layer_block;

/* Cells from the bottom up. The rest of the last block repeats the last cell. */
typedef struct {
    block_row *blocks;
    int kept_rows, block_rows, count;
    bool wet, hot;
    double reach; /* from the centre of a cell to an edge, over its length */
} layer_zone;
enum { ZONE_BELOW, ZONE_LAYER, ZONE_ABOVE, LAYER_ZONES };
/* A segment of cells is the work of one thread. Segments are the same for any number of threads,
 * and so are results. */
enum { LAYER_MOST_ROCK = 96, LAYER_SEGMENT = 16 * GOUGE_BLOCK, LAYER_LARGE = 6 * LAYER_SEGMENT };

static inline layer_block *layer_block_of(const layer_zone *zone, int cell) {
    return (void *)(zone->blocks + (size_t)((unsigned)cell / GOUGE_BLOCK) * zone->block_rows);
}
static inline block_row *layer_equations(const layer_zone *zone, int cell) {
    return layer_block_of(zone, cell)->kept + zone->kept_rows;
}
static inline block_point layer_point(const layer_zone *zone, int cell) {
    layer_block *b = layer_block_of(zone, cell);
    return (block_point){b->kept,
                         b->now,
                         b->strain,
                         b->kept + KEPT_CHANGE,
                         b->kept + KEPT_FLOW,
                         .added = b->kept + KEPT_ADDED,
                         cell % GOUGE_BLOCK};
}
static inline double layer_kept(const layer_zone *zone, int cell, int row) {
    return layer_block_of(zone, cell)->kept[row][cell % GOUGE_BLOCK];
}
static inline double layer_now(const layer_zone *zone, int cell, int row) {
    return layer_block_of(zone, cell)->now[row][cell % GOUGE_BLOCK];
}
static inline double layer_step(const layer_zone *zone, int cell, int row) {
    return layer_block_of(zone, cell)->step[row][cell % GOUGE_BLOCK];
}
static inline double layer_x(const layer_zone *zone, int cell) {
    return layer_block_of(zone, cell)->x[cell % GOUGE_BLOCK];
}
static inline int layer_segment_count(const layer_zone *zone) {
    return (zone->count + LAYER_SEGMENT - 1) / LAYER_SEGMENT;
}
static inline int layer_blocks(const layer_zone *zone) {
    return (zone->count + GOUGE_BLOCK - 1) / GOUGE_BLOCK;
}

/* One attempt at a step. */
typedef struct {
    double seconds, ratio; /* to the last step */
    double travel, drive;  /* of the load point in the step, and its velocity at the end */
    double slip, velocity; /* likewise of the top wall; a result, unless that is the load point */
    double by_slip, by_stress, pull; /* the wall obeys by_slip slip + by_stress tau21 = pull */
    double drain_pressure;           /* the rise on drained walls */
    double shift, implicit; /* of BDF2: w, and the seconds that act through the end of the step */
    double viscosity;       /* over the step, MPa */
    double stress[2], stress_correction[2]; /* total tau11, and tau21 */
    double least_around;                    /* r_w, 1/s */
    double
        slip_scale; /* that an error in the slip of a cell is set against, once it has converged */
    bool hold_stress;
    int fields; /* that it solves for */
} layer_attempt;

/* Maxima and sums over the cells. An iteration finds the first few of each, and the measuring of a
 * step the others. The maxima of fields and rates are in size. */
enum {
    MOST_RESIDUAL = GOUGE_MOSTS, /* of the stresses, and then of the fluid and the heat */
    MOST_CORRECTION = MOST_RESIDUAL + 3,
    MOST_STEP,
    MOST_CAUSE,
    MOST_RATE, /* of gamma12 + gamma21, 1/s */
    MOST_ERROR,
    MOST_FLOW,
    MOST_PRESSURE, /* with its sign, as are the next three */
    MOST_WARMING,
    MOST_MINUS_PRESSURE,
    MOST_MINUS_WARMING,
    MOST_OFF_PRESSURE, /* how far each ends from its extrapolation */
    MOST_OFF_WARMING,
    MOST_OFF_REACTED,
    LAYER_MOSTS
};
enum {
    SUM_UNSTABLE, /* modes within the cells */
    SUM_MOVING,   /* the integral of that rate, mm/s */
    SUM_CLOSING,  /* mm; the rest are energies, as in the record */
    SUM_STORED,
    SUM_FRICTION,
    SUM_COMPACTION,
    SUM_BREAKAGE,
    SUM_FLUID_WORK,
    LAYER_SUMS
};
typedef struct {
    double most[LAYER_MOSTS], sum[LAYER_SUMS];
} layer_tally;

/* Of the layer at the end of a step. */
typedef struct {
    layer_tally tally;
    double residual;
    double rate, moving;      /* MOST_RATE and SUM_MOVING */
    double pressure, warming; /* the greatest in size */
    int fastest;              /* cell */
    bool flowing, diffuse; /* some cell flows; no band has formed, and no rate law damps errors */
} layer_extremes;

// clang-format off
/* What the step control remembers. */
#define LAYER_PROGRESS(X, COUNT, FLAG) \
    X(tau11, 0) X(tau21, 0) X(last_tau11_change, 0) X(last_tau21_change, 0) X(largest_stress, 0) \
    X(elapsed, 0) /* in the piece */ X(stage_time, 0) X(stage_distance, 0) \
    X(last_seconds, 0) X(next_seconds, 0) X(growth, 2) X(velocity, 0) \
    X(extreme_width, 0) /* since it last turned */ \
    X(resolution, 0) X(twin_shear, 0) X(last_fluid_out, 0) X(last_heat_out, 0) \
    X(pressure_size, 0) X(warming_size, 0) X(least_effective, 0) /* of the last step */ \
    X(width, 0) /* of the slip zone, by its shape */ \
    X(extreme_stress, 0) FLAG(falling) /* likewise; from a peak until the next recovery */ \
    X(snap_stress, 0) /* before the snap in hand, or zero */ \
    FLAG(limited) COUNT(since_limit) /* the limit is solved for; steps since it came near to acting */ \
    X(yield, 0) X(earlier_yield, NAN) X(earlier_tau21, 0) X(earlier_load, 0) /* while it is elastic */ \
    X(sense, 0) X(furthest, 0) X(furthest_time, 0) X(least_velocity, 0) /* of the first slide */ \
    X(peak_rows, 0) /* in the stage */ \
    X(wall_pressure, 0) X(wall_warming, 0) /* the greater of the two walls' */ \
    X(drive, 0) X(stretch, 0) /* the load point's velocity, and how far it leads the wall */ \
    X(last_slip, 0) X(drag, 0) /* of the damper, MPa */ X(drain_pressure, 0) \
    X(fastest_rate, 0) /* of a cell that flows, 1/s */ X(fastest_is_euler, 0) \
    /* The slip event in hand, or the state that one would start from: */ \
    X(event_speed, 0) X(event_slip, 0) X(event_heat, 0) X(event_seconds, 0) \
    X(event_stress, 0) X(event_warming, 0) X(event_peak, 0) X(event_slowest, 0) \
    X(event_time, 0) X(event_width, 0) X(event_load_point, 0) \
    X(last_event_time, NAN) X(last_drop, 0) FLAG(in_event) FLAG(stuck) /* a free wall, and nothing flows */ \
    FLAG(event_ended) FLAG(diffuse) \
    X(row_speed, 0) X(row_stress, 0) X(row_pull, 0) COUNT(event_rows) \
    COUNT(stage) COUNT(piece) COUNT(next_row) COUNT(stage_steps) COUNT(since_remesh) \
    COUNT(since_join) COUNT(unjudged) /* steps to come whose error is that of a change of mesh */ \
    FLAG(framed) /* the present state has been sent */
// clang-format on

/* What gets a row of the history at its peaks. */
enum { PEAK_STRESS, PEAK_FRICTION, PEAK_PRESSURE, PEAK_WARMING, LAYER_PEAKS };

typedef struct {
    gouge_layer_record record;
    double height[LAYER_PEAKS], row_height[LAYER_PEAKS]; /* now, and in the last row */
    double greatest_row[LAYER_PEAKS];
    GOUGE_MEMBERS(LAYER_PROGRESS)
} layer_progress;

struct gouge_layer {
    gouge_model model;
    gouge_layer_options options;
    double start[GOUGE_STATE_SIZE];
    double first_porosity, first_fineness, first_energy;
    double breakage_energy;   /* E_c away from the imperfection */
    double coarseness;        /* of the steps, by the tolerance: one by default */
    double spacing;           /* of the mesh, by that and the refinement */
    double top_speed;         /* of all stages, mm/s */
    gouge_moduli moduli;      /* at the start */
    int most_cells, points;   /* that the layer has room for; of a frame */
    double lost, alone_until; /* seconds that the threads have wasted; when they resume */
    layer_zone zones[LAYER_ZONES];
    layer_progress before, progress; /* at the two ends of the last step */
    gouge_table *events;             /* may be NULL */
    struct {
        gouge_layer_piece piece;
        gouge_layer_loads loads;
        gouge_layer_stage stage;
    } own; /* what the options of a stepped layer point to */
    gouge_cause cause;
    gouge_layer_failure failure;
    bool ended;           /* within the last step, where the last frame lies */
    double *edges;        /* the eliminated system */
    layer_tally *tallies; /* of the segments */
    float *curving;       /* for a change of mesh, as is the next */
    unsigned char *plan;
    double *fields, *spare; /* a frame; room for the kept rows of each cell */
};

/* The share of the layer that is stored, inverted. */
static inline double layer_halves(const gouge_layer *layer) {
    return layer->options.whole ? 1 : 2;
}

static inline const gouge_layer_stage *layer_stage(const gouge_layer *layer) {
    return &layer->options.stages[layer->progress.stage];
}

/* Whether the wall finds its own speed. */
static inline bool layer_is_free(const gouge_layer *layer) {
    return layer_stage(layer)->drive != GOUGE_DRIVE_RIGID;
}

/* A stage that goes no further than rounding error is a hold. */
static inline bool layer_moves(const gouge_layer *layer, const gouge_layer_stage *stage) {
    return stage->distance > 1e-12 * layer->options.height;
}

/* The mean velocity of the stage in hand. A hold has that of the fastest stage. */
static inline double layer_speed(const gouge_layer *layer) {
    const gouge_layer_stage *stage = layer_stage(layer);
    return layer_moves(layer, stage) ? stage->distance / stage->duration : layer->top_speed;
}

/* What a stage stands for in `top_speed`. */
static inline double layer_stage_speed(const gouge_layer *layer, const gouge_layer_stage *stage) {
    return (layer_moves(layer, stage) ? stage->distance : 1e-3 * layer->options.height) /
           stage->duration;
}

/* Whether it has fluid, heat or a reaction. */
static inline bool layer_is_coupled(const gouge_layer_options *o) {
    return o->fluid.on || o->heat.on || o->reaction.rate > 0;
}

static inline double layer_between(double from, double to, double share) {
    return share == 0 ? from : from + share * (to - from);
}

/* The work since the crest, less that of the present stress over the same slip. */
static inline double layer_breakdown(const gouge_layer_record *r, double distance, double work,
                                     double stress) {
    const double breakdown = work - r->crest_work - fabs(stress) * (distance - r->crest_distance);
    return distance <= r->crest_distance || breakdown < 0 ? 0 : breakdown;
}

/* As a laboratory finds it: by the normal stress less the pressure on the drains. */
static inline double layer_friction(double tau21, double tau11, double drains) {
    return tau11 > drains ? fabs(tau21) / (tau11 - drains) : NAN;
}

static inline double layer_dissipation(const gouge_layer_record *r) {
    return r->friction + r->compaction + r->breakage;
}

/* What errors of stress are set against, MPa. */
static inline double layer_stress_scale(const gouge_layer *layer) {
    const layer_progress *p = &layer->progress;
    return fabs(p->tau21) + fmax(0, p->least_effective) +
           0.01 * (fabs(p->tau11) + layer->model.cohesion);
}

/* Likewise the rises of pressure and of temperature, given the greatest of each. */
static inline double layer_pressure_scale(const gouge_layer *layer, double greatest) {
    return greatest + 0.01 * layer_stress_scale(layer);
}
static inline double layer_warming_scale(const gouge_layer *layer, double greatest) {
    return greatest + 0.01 * layer_stress_scale(layer) / layer->options.heat.capacity;
}

/* alpha_s Delta T - beta_s P, for values or their changes. */
#define LAYER_SWELLING(options, pressure, warming)                                                 \
    ((options)->heat.grain_expansivity * (warming) -                                               \
     (options)->fluid.grain_compressibility * (pressure))

/* ln(rho/rho_ref) of a cell in some state, and its permeability, mm^2. */
LANE_INLINE lane layer_log_density(const gouge_layer *layer, const block_row *state, int place) {
    return layer->start[GOUGE_LOG_DENSITY] + lane_at(state[AT_COMPACTION], place) +
           LAYER_SWELLING(&layer->options, lane_at(state[AT_PRESSURE], place),
                          lane_at(state[AT_WARMING], place));
}
LANE_INLINE lane layer_permeability_ratio(const gouge_layer *layer, lane phi, lane breakage) {
    return gouge_permeability_of(&layer->model, (1 - phi) * (1 / layer->first_porosity),
                                 layer->first_fineness / gouge_fineness(&layer->model, breakage));
}
LANE_INLINE lane layer_permeability(const gouge_layer *layer, const block_row *state, int place) {
    const gouge_fluid *fluid = &layer->options.fluid;
    return fluid->permeability *
           (fluid->evolve_permeability
                ? layer_permeability_ratio(layer, lane_at(state[AT_PHI], place),
                                           lane_at(state[AT_BREAKAGE], place))
                : lane_of(1));
}

/* cells_lanes.c: moves the unknowns of a segment to their guess, or by their corrections, and
 * linearises. measure_lanes.c: measures a step that has converged, or makes it the present state.
 * segments_lanes.c: eliminates its inner edges, or finds them. */
typedef enum {
    LAYER_PREDICT,
    LAYER_CORRECT,
    LAYER_MEASURE,
    LAYER_COMMIT,
    LAYER_CONDENSE,
    LAYER_EXPAND
} layer_task;
typedef void layer_pass(const gouge_layer *layer, layer_task task, const layer_attempt *attempt,
                        int segment, layer_tally *tally);
layer_pass GOUGE_ISA_BUILDS(gouge_layer_linearise), GOUGE_ISA_BUILDS(gouge_layer_measure),
    GOUGE_ISA_BUILDS(gouge_layer_segment);
/* sweep.c: a task on all segments. The tally may be NULL. */
void gouge_layer_sweep(gouge_layer *layer, layer_task task, const layer_attempt *attempt,
                       layer_tally *tally);

/* system_lanes.c: solves for the corrections. Returns the number of unstable modes, less that of
 * the cells. */
typedef int layer_system(gouge_layer *layer, layer_attempt *attempt);
layer_system GOUGE_ISA_BUILDS(gouge_layer_system);

/* limit.c: the greatest r/(2 (r-bar + r_w)) at the end of the step in hand. */
double gouge_layer_crowding(const gouge_layer *layer, const layer_attempt *attempt);
/* Solves for r-bar from now on. */
void gouge_layer_limit(gouge_layer *layer);

/* loading.c: what the walls are given in a step of some length. */
layer_attempt gouge_layer_attempt_make(const gouge_layer *layer, double seconds);
/* The mean shear a second that the present steps are about. */
double gouge_layer_pace(const gouge_layer *layer);
/* The longest step that resolves the stage, and damps no instability of steady sliding, s. */
double gouge_layer_longest_step(const gouge_layer *layer);
/* The shear stress and the load at which an elastic layer is on course to yield, or NaN. */
void gouge_layer_foresee_yield(const layer_progress *progress, double *stress, double *load);
/* Adds the motion of a step to the progress. */
void gouge_layer_move_walls(gouge_layer *layer, const layer_attempt *attempt);

/* step.c: finds the next step, and leaves it in the cells' `now` and `step`. */
gouge_cause gouge_layer_step(gouge_layer *layer, layer_attempt *attempt, layer_extremes *extremes);

/* account.c: adds a step to the progress, before it is committed. */
void gouge_layer_account(gouge_layer *layer, const layer_attempt *attempt,
                         const layer_extremes *extremes);

/* solve.c: takes the next step of the piece in hand, sends its rows if there is a sink, and adapts
 * the mesh. */
gouge_status gouge_layer_advance(gouge_layer *layer, const gouge_layer_sink *sink,
                                 gouge_error *error);

/* rows.c: sends a frame at a share of the last step; and those that the step has passed, up to a
 * share of it. */
gouge_status gouge_layer_send(gouge_layer *layer, const gouge_layer_sink *sink, double share);
gouge_status gouge_layer_send_rows(gouge_layer *layer, const gouge_layer_sink *sink, double until,
                                   bool stage_ends);

/* events.c: follows the slip events, after each step; and closes one that the run ends in. */
void gouge_layer_watch_events(gouge_layer *layer, const layer_attempt *attempt,
                              const layer_extremes *extremes);
void gouge_layer_end_event(gouge_layer *layer);

/* friction.c: the peak of the first slide, and the least stress after it. */
void gouge_layer_watch_friction(gouge_layer *layer, const layer_attempt *attempt);
/* The pressure at which the fault slips under an injection. */
void gouge_layer_watch_injection(gouge_layer *layer, const layer_attempt *attempt,
                                 const layer_extremes *extremes);

/* balances.c: the GOUGE_LAYER_CONSTANTS of a cell, at the end of the step in hand or at its start.
 */
void gouge_layer_constants(const gouge_layer *layer, int cell, bool now, double *constants);

/* ends.c: whether the model ends within a step, and at what share of it. */
gouge_cause gouge_layer_end_find(const gouge_layer *layer, const layer_extremes *extremes,
                                 double *share);
/* Names the limit that the present state lies at, after no step was found or it is too loose, and
 * notes the cell that is to blame. */
gouge_cause gouge_layer_failure_name(gouge_layer *layer, gouge_cause seen);

/* memory.c: a solver whose zones and arrays lie behind it, and are zero; or NULL. */
gouge_layer *gouge_layer_allocate(const gouge_layer *head);
/* The state of a cell, at the end of the step in hand or at its start. */
void gouge_layer_unpack(const gouge_layer *layer, int cell, bool now, double *state);

/* mesh.c: the greatest length of a cell at a height. */
double gouge_layer_coarsest(const gouge_layer *layer, double x);
/* After the kept rows of a zone have changed: pads it, and sets what follows from the lengths. */
void gouge_layer_zone_settle(gouge_layer *layer, layer_zone *zone);

/* adapt.c: splits and joins cells, if the present state needs that. */
void gouge_layer_adapt(gouge_layer *layer);

/* frame.c: the fields at a share of the step that is not yet committed, left in layer->fields. With
 * a share of zero, the present state. */
void gouge_layer_frame(gouge_layer *layer, double share, gouge_layer_row *row);
/* The `bands` of that row alone, at the end of the step. */
int gouge_layer_count_bands(const gouge_layer *layer);

#endif
