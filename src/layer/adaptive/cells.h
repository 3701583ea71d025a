/* The adaptive solver's data.
 *
 * The layer is a row of cells, each with one material point, one pore pressure and one temperature.
 * tau11 and tau21 are uniform, so gamma11 and gamma21 are local to a cell too. Neighbours share
 * only the three unknowns on the edge between them: the rotation, and the fluid and heat that cross
 * it. That conserves both exactly, and leaves a block tridiagonal system. */
#ifndef GOUGE_LAYER_ADAPTIVE_CELLS_H
#define GOUGE_LAYER_ADAPTIVE_CELLS_H

#include "layer/adaptive/wet.h"
#include "layer/point.h"

/* The state of a cell, after that of a dry point. */
enum {
    AT_PRESSURE = LAYER_STATE, /* P */
    AT_WARMING,                /* Delta T */
    AT_REACTED,                /* xi */
    AT_FLUID,                  /* the mass that has flowed in or been made */
    AT_MASS,    /* that which the pores hold, less the same at the start; Newton's method makes them
                   equal */
    AT_DENSITY, /* of the fluid, over that at the start */
    AT_PERMEABILITY, /* k/k0 by the paper */
    AT_RATE,         /* of gamma12 + gamma21, 1/s */
    AT_SHEAR_RATE,   /* of gamma21 */
    AT_ENERGY,       /* U */
    WET_STATE
};

/* The unknowns on an edge. Fluid and heat count upward, as the share of a step that is implicit. */
enum { EDGE_ROTATION, EDGE_FLUID, EDGE_HEAT, WET_EDGE };

/* What happens in a step, after the four strains. */
enum {
    STEP_PRESSURE = LAYER_STRAINS,
    STEP_WARMING,
    STEP_LOWER, /* the unknowns on the two edges */
    STEP_UPPER = STEP_LOWER + WET_EDGE,
    WET_UNKNOWNS = STEP_UPPER + WET_EDGE,
    STEP_REACTED = WET_UNKNOWNS,
    STEP_INFLOW,
    STEP_HEAT_INFLOW, /* for a unit of volume */
    STEP_FRICTION,
    STEP_COMPACTING,
    STEP_CRUSHING, /* the dissipation, MPa */
    WET_STEP
};

/* A cell's own unknowns, and what their corrections depend on. */
enum { OWN_GAMMA11, OWN_GAMMA21, OWN_PRESSURE, OWN_WARMING, WET_OWN };
enum {
    FROM_GAMMA12,
    FROM_KAPPA31,
    FROM_INFLOW,
    FROM_HEAT_INFLOW,
    FROM_TAU11,
    FROM_TAU21,
    FROM_ONE,
    WET_SOURCES
};

/* A cell's share of the linear system has these as its columns. Its rows are the equations of the
 * two edges, and then its parts of the change of height and of the slip. */
enum {
    TERM_LOWER = 0,
    TERM_UPPER = WET_EDGE,
    TERM_TAU11 = 2 * WET_EDGE,
    TERM_TAU21,
    TERM_ONE,
    WET_TERMS
};

/* What outlives a step, as rows of one array. Those of the added variables follow. */
enum {
    KEPT_STATE = 0,
    KEPT_STEP = WET_STATE,
    KEPT_CHANGE = KEPT_STEP + WET_STEP,
    KEPT_FLOW = KEPT_CHANGE + LAYER_CHANGES,
    KEPT_LENGTH = KEPT_FLOW + LAYER_FLOWS,
    KEPT_ADDED,
    WET_MOST_KEPT = KEPT_ADDED + BLOCK_PARTS * GOUGE_MOST_ADDED
};

typedef struct {
    block_row x, over_energy; /* the centre, mm; 1/E_c */
    block_row now[WET_STATE], step[WET_STEP];
    block_row resistance[WET_EDGE]; /* of half the cell, to the fluid and the heat of an edge */
    block_row response[WET_OWN][WET_SOURCES];
    block_row equation[TERM_ONE][WET_TERMS];
    block_row correction[TERM_TAU11];
    block_row cause;
    block_row kept[];
} wet_block;

/* Cells from the bottom up. The rest of the last block repeats the last cell. */
typedef struct {
    block_row *blocks;
    int kept_rows, count;
    bool wet, hot;
    double reach; /* from the centre of a cell to an edge, over its length */
} wet_zone;
enum { ZONE_BELOW, ZONE_LAYER, ZONE_ABOVE, WET_ZONES };
enum { WET_MOST_CELLS = 4000, WET_MOST_ROCK = 96, WET_POINTS_IN_HALF = 128 /* of a frame */ };

static inline wet_block *wet_block_of(const wet_zone *zone, int cell) {
    return (void *)(zone->blocks +
                    cell / GOUGE_BLOCK * (sizeof(wet_block) / sizeof(block_row) + zone->kept_rows));
}
static inline block_point wet_point(const wet_zone *zone, int cell) {
    wet_block *b = wet_block_of(zone, cell);
    return (block_point){b->kept,
                         b->now,
                         b->step,
                         b->kept + KEPT_CHANGE,
                         b->kept + KEPT_FLOW,
                         .added = b->kept + KEPT_ADDED,
                         cell % GOUGE_BLOCK};
}
static inline double wet_kept(const wet_zone *zone, int cell, int row) {
    return wet_block_of(zone, cell)->kept[row][cell % GOUGE_BLOCK];
}
static inline double wet_now(const wet_zone *zone, int cell, int row) {
    return wet_block_of(zone, cell)->now[row][cell % GOUGE_BLOCK];
}
static inline double wet_step(const wet_zone *zone, int cell, int row) {
    return wet_block_of(zone, cell)->step[row][cell % GOUGE_BLOCK];
}
static inline double wet_x(const wet_zone *zone, int cell) {
    return wet_block_of(zone, cell)->x[cell % GOUGE_BLOCK];
}
static inline int wet_blocks(const wet_zone *zone) {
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
    bool hold_stress;
} wet_attempt;

/* Maxima and sums over the layer at the end of a step. */
typedef struct {
    double residual, most[GOUGE_MOSTS];
    double rate, moving; /* the greatest |gamma12 + gamma21| a second, and its integral, mm/s */
    double pressure, warming; /* the greatest in size */
    double effective;         /* the least effective stress */
    int fastest;              /* cell */
    bool flowing;
} wet_extremes;

// clang-format off
/* What the step control remembers. */
#define WET_PROGRESS(X, COUNT, FLAG) \
    X(tau11, 0) X(tau21, 0) X(last_tau11_change, 0) X(last_tau21_change, 0) X(largest_stress, 0) \
    X(elapsed, 0) /* in the piece */ X(stage_time, 0) X(stage_distance, 0) \
    X(last_seconds, 0) X(next_seconds, 0) X(velocity, 0) \
    X(extreme_width, 0) /* since it last turned */ \
    X(resolution, 0) X(twin_shear, 0) X(last_fluid_out, 0) X(last_heat_out, 0) \
    X(pressure_size, 0) X(warming_size, 0) X(least_effective, 0) /* of the last step */ \
    X(width, 0) /* of the slip zone, by its shape */ \
    X(wall_shear, 0) /* since a wall's cell began to take much of the slip */ \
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
    FLAG(event_ended) \
    X(row_speed, 0) X(row_stress, 0) X(row_pull, 0) COUNT(event_rows) \
    COUNT(stage) COUNT(piece) COUNT(next_row) COUNT(stage_steps) COUNT(since_remesh) \
    COUNT(since_join) COUNT(unjudged) /* steps to come whose error is that of a change of mesh */ \
    FLAG(framed) /* the present state has been sent */
// clang-format on

/* What gets a row of the history at its peaks. */
enum { PEAK_STRESS, PEAK_FRICTION, PEAK_PRESSURE, PEAK_WARMING, WET_PEAKS };

typedef struct {
    gouge_wet_record record;
    double height[WET_PEAKS], row_height[WET_PEAKS]; /* now, and in the last row */
    double greatest_row[WET_PEAKS];
    GOUGE_MEMBERS(WET_PROGRESS)
} wet_progress;

struct gouge_wet {
    gouge_model model;
    gouge_wet_options options;
    double start[GOUGE_STATE_SIZE];
    double first_porosity, first_fineness;
    double breakage_energy; /* E_c away from the imperfection */
    double coarseness;      /* of the mesh, by the tolerance: one by default */
    double top_speed;       /* of all stages, mm/s */
    wet_zone zones[WET_ZONES];
    wet_progress before, progress; /* at the two ends of the last step */
    gouge_table *events;           /* may be NULL */
    struct {
        gouge_wet_piece piece;
        gouge_wet_loads loads;
        gouge_wet_stage stage;
    } own; /* what the options of a stepped layer point to */
    gouge_cause cause;
    bool ended;                          /* within the last step, where the last frame lies */
    double (*edges)[WET_EDGE][TERM_ONE]; /* the eliminated system */
    double *fields, *spare;              /* a frame; room for the kept rows of each cell */
};

/* The share of the layer that is stored, inverted. */
static inline double wet_halves(const gouge_wet *wet) {
    return wet->options.whole ? 1 : 2;
}

static inline const gouge_wet_stage *wet_stage(const gouge_wet *wet) {
    return &wet->options.stages[wet->progress.stage];
}

/* Whether the wall finds its own speed. */
static inline bool wet_is_free(const gouge_wet *wet) {
    return wet_stage(wet)->drive != GOUGE_DRIVE_RIGID;
}

/* A stage that goes no further than rounding error is a hold. */
static inline bool wet_moves(const gouge_wet *wet, const gouge_wet_stage *stage) {
    return stage->distance > 1e-12 * wet->options.layer.height;
}

/* The mean velocity of the stage in hand. A hold has that of the fastest stage. */
static inline double wet_speed(const gouge_wet *wet) {
    const gouge_wet_stage *stage = wet_stage(wet);
    return wet_moves(wet, stage) ? stage->distance / stage->duration : wet->top_speed;
}

/* What a stage stands for in `top_speed`. */
static inline double wet_stage_speed(const gouge_wet *wet, const gouge_wet_stage *stage) {
    return (wet_moves(wet, stage) ? stage->distance : 1e-3 * wet->options.layer.height) /
           stage->duration;
}

/* At the start, MPa. */
static inline double wet_shear_modulus(const gouge_wet *wet) {
    return wet->model.given.shear_modulus * gouge_stiffness_factor(&wet->model,
                                                                   wet->start[GOUGE_LOG_DENSITY],
                                                                   wet->start[GOUGE_BREAKAGE]);
}

/* As a laboratory finds it: by the normal stress less the pressure on the drains. */
static inline double wet_friction(double tau21, double tau11, double drains) {
    return tau11 > drains ? fabs(tau21) / (tau11 - drains) : NAN;
}

static inline double wet_dissipation(const gouge_wet_record *r) {
    return r->friction + r->compaction + r->breakage;
}

/* What errors of stress are set against, MPa. */
static inline double wet_stress_scale(const gouge_wet *wet) {
    const wet_progress *p = &wet->progress;
    return fabs(p->tau21) + fmax(0, p->least_effective) +
           0.01 * (fabs(p->tau11) + wet->model.cohesion);
}

/* Likewise the rises of pressure and of temperature, given the greatest of each. */
static inline double wet_pressure_scale(const gouge_wet *wet, double greatest) {
    return greatest + 0.01 * wet_stress_scale(wet);
}
static inline double wet_warming_scale(const gouge_wet *wet, double greatest) {
    return greatest + 0.01 * wet_stress_scale(wet) / wet->options.heat.capacity;
}

/* alpha_s Delta T - beta_s P, for values or their changes. */
#define WET_SWELLING(options, pressure, warming)                                                   \
    ((options)->heat.grain_expansivity * (warming) -                                               \
     (options)->fluid.grain_compressibility * (pressure))

/* ln(rho/rho_ref) of a cell in some state, but for its compaction. */
LANE_INLINE lane wet_log_density(const gouge_wet *wet, const block_row *state, int place) {
    return wet->start[GOUGE_LOG_DENSITY] + WET_SWELLING(&wet->options,
                                                        lane_at(state[AT_PRESSURE], place),
                                                        lane_at(state[AT_WARMING], place));
}

/* cells_lanes.c: moves the unknowns to their guess or by their corrections, and linearises. */
typedef layer_tally wet_pass(const gouge_wet *wet, const wet_attempt *attempt, bool predict);
wet_pass GOUGE_ISA_BUILDS(gouge_wet_pass);

/* system_lanes.c: solves for the corrections. Returns the number of unstable modes, less that of
 * the cells. */
typedef int wet_system(const gouge_wet *wet, wet_attempt *attempt);
wet_system GOUGE_ISA_BUILDS(gouge_wet_system);

/* loading.c: what the walls are given in a step of some length. */
wet_attempt gouge_wet_attempt_make(const gouge_wet *wet, double seconds);
/* The mean shear a second that the present steps are about. */
double gouge_wet_pace(const gouge_wet *wet);
/* The longest step that resolves the stage, and damps no instability of steady sliding, s. */
double gouge_wet_longest_step(const gouge_wet *wet);
/* Adds the motion of a step to the progress. */
void gouge_wet_move_walls(gouge_wet *wet, const wet_attempt *attempt);

/* step.c */
/* Finds the next step, and leaves it in the cells' `now` and `step`. */
gouge_cause gouge_wet_step(gouge_wet *wet, wet_attempt *attempt, wet_extremes *extremes);
/* Makes that the present state. */
void gouge_wet_commit(gouge_wet *wet);

/* account.c: adds a step to the progress, before it is committed. */
void gouge_wet_account(gouge_wet *wet, const wet_attempt *attempt, const wet_extremes *extremes);

/* solve.c: takes the next step of the piece in hand, sends its rows if there is a sink, and adapts
 * the mesh. */
gouge_status gouge_wet_advance(gouge_wet *wet, const gouge_layer_sink *sink, gouge_error *error);

/* rows.c: sends a frame at a share of the last step; and those that the step has passed, up to a
 * share of it. */
gouge_status gouge_wet_send(gouge_wet *wet, const gouge_layer_sink *sink, double share);
gouge_status gouge_wet_send_rows(gouge_wet *wet, const gouge_layer_sink *sink, double until,
                                 bool stage_ends);

/* events.c: follows the slip events, after each step; and closes one that the run ends in. */
void gouge_wet_watch_events(gouge_wet *wet, const wet_attempt *attempt,
                            const wet_extremes *extremes);
void gouge_wet_end_event(gouge_wet *wet);

/* friction.c: the peak of the first slide, and the least stress after it. */
void gouge_wet_watch_friction(gouge_wet *wet, const wet_attempt *attempt);
/* The pressure at which the fault slips under an injection. */
void gouge_wet_watch_injection(gouge_wet *wet, const wet_attempt *attempt,
                               const wet_extremes *extremes);

/* balances.c: the GOUGE_WET_CONSTANTS of a cell, at the end of the step in hand or at its start. */
void gouge_wet_constants(const gouge_wet *wet, int cell, bool now, double *constants);

/* ends.c: whether the model ends within a step, and at what share of it. */
gouge_cause gouge_wet_end_find(const gouge_wet *wet, const wet_extremes *extremes, double *share);
/* Names the limit that the present state lies at, after no step was found. */
gouge_cause gouge_wet_failure_name(const gouge_wet *wet, gouge_cause seen);

/* memory.c: the bytes that a solver takes; and laying its zones and arrays out in them. */
size_t gouge_wet_size(const gouge_model *model);
void gouge_wet_lay_out(gouge_wet *wet);

/* mesh.c: the greatest length of a cell at a height. */
double gouge_wet_coarsest(const gouge_wet *wet, double x);
/* After the kept rows of a zone have changed: pads it, and sets what follows from the lengths. */
void gouge_wet_zone_settle(gouge_wet *wet, wet_zone *zone);

/* adapt.c: splits and joins cells, if the present state needs that. */
void gouge_wet_adapt(gouge_wet *wet);

/* frame.c: the fields at a share of the step that is not yet committed, left in wet->fields. With
 * a share of zero, the present state. */
void gouge_wet_frame(gouge_wet *wet, double share, gouge_wet_row *row);

#endif
