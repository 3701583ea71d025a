/* A fault layer in simple shear, dry or with pore fluid, heat and reaction, on a mesh that follows
 * the slip zone. Units are MPa, mm, s and K. */
#ifndef GOUGE_LAYER_LAYER_H
#define GOUGE_LAYER_LAYER_H

#include "base/isa.h"
#include "fluid/fluid.h"
#include "layer/columns.h"
#include "material/checks.h"
#include "material/state.h"

/* Of the paper's layer. */
#define GOUGE_LAYER_STRAIN 0.2
#define GOUGE_LAYER_TOLERANCE 5e-4
/* Rock is crushed once its B has grown by this. */
#define GOUGE_CRUSHED 0.01

/* In the order of the choices of fluid.walls and heat.walls. */
typedef enum { GOUGE_WALL_ROCK, GOUGE_WALL_CLOSED, GOUGE_WALL_OPEN } gouge_wall;
enum { GOUGE_BOTTOM, GOUGE_TOP };

typedef struct {
    bool on;
    double capacity;                         /* C, MPa/K */
    double conductivity;                     /* k_T, MPa mm^2/(s K), which is W/(m K) */
    double temperature, melting_temperature; /* K */
    double grain_expansivity;                /* alpha_s, 1/K */
    gouge_wall walls[2];
} gouge_layer_heat;

typedef struct {
    double rate;              /* A, 1/s; zero for no reaction */
    double activation_energy; /* Q, J/mol */
    double heat, fluid;       /* h_r, MPa; w_r, a share of the volume */
} gouge_layer_reaction;

/* A time over which the velocity of the load point changes linearly, and keeps its sign. It may
 * start with a jump. */
typedef struct {
    double duration, velocity[2];
} gouge_layer_piece;

/* The shear stress, the total normal stress, and the rise of pressure on drained walls. */
enum { GOUGE_LOAD_SHEAR, GOUGE_LOAD_NORMAL, GOUGE_LOAD_PORES, GOUGE_LOADS };
/* In a piece each goes evenly towards a goal, which it would reach so many seconds beyond the
 * piece's end. A goal of NaN leaves it as it is. */
typedef struct {
    double goal[GOUGE_LOADS], beyond[GOUGE_LOADS];
} gouge_layer_loads;

/* The top wall is the load point; or is pulled by it through a spring; or is given its stress. */
typedef enum { GOUGE_DRIVE_RIGID, GOUGE_DRIVE_SPRING, GOUGE_DRIVE_STRESS } gouge_drive;

/* A stage starts with a jump of the velocity. */
typedef struct {
    size_t first, count; /* its pieces */
    bool hold_stress;
    double duration, distance; /* of all its pieces */
    gouge_drive drive;
    double stiffness, damping; /* MPa/mm, or zero for no spring; MPa s/mm */
    bool loaded;               /* it has loads for each piece, */
    size_t first_loads;        /* which start here */
} gouge_layer_stage;

/* A fault that is given its stress has run away at this speed, mm/s. */
#define GOUGE_RUNAWAY_SPEED 1e4

typedef struct {
    double height;             /* mm */
    int elements;              /* above zero: equal ones across the height, of two cells each */
    double refinement;         /* of a mesh that is chosen; zero for one */
    double band_width;         /* that the first mesh is to resolve, mm; or zero */
    double wall_cell;          /* the least length of the cell on a wall, mm */
    bool free_walls;           /* grains may rotate on the walls */
    double imperfection;       /* relative dip of E_c */
    double imperfection_width; /* mm */
    double tolerance;          /* on the change of the rates within a step */
    int points;                /* equal intervals of a stage between frames */
    bool logarithmic;          /* or equal factors */
    double onset;              /* with a peak: the least load at which to take the onset width */
    int threads;
    gouge_isa isa;                /* resolved */
    bool plain;                   /* one stage of dry, symmetric shear, as in the paper */
    bool whole;                   /* rather than the upper half of a symmetric layer */
    double imperfection_position; /* above the centre, mm */
    uint64_t imperfection_seed;   /* above zero for dips all across the layer */
    gouge_fluid fluid;
    gouge_wall fluid_walls[2];
    gouge_layer_heat heat;
    gouge_layer_reaction reaction;
    const gouge_layer_piece *pieces; /* these three must outlive the solver */
    const gouge_layer_loads *loads;
    const gouge_layer_stage *stages;
    int stage_count;
    bool timeless; /* nothing depends on the velocity, so none was given */
    bool stepped;  /* by gouge_layer_slide; the one stage gives only its hold */
    bool uniform;  /* a stepped layer is one cell, and has no frames */
} gouge_layer_options;

static inline bool gouge_layer_is_timed(const gouge_model *model, const gouge_layer_options *o) {
    return o->fluid.on || o->heat.on || o->reaction.rate > 0 || model->given.rate_sensitivity > 0;
}

/* How many of the fields after x its frames lack. */
static inline int gouge_layer_left_out(const gouge_layer_options *o) {
    return o->plain ? GOUGE_FIELD_breakage - 1 : 0;
}

// clang-format off
/* Sums and events so far. Energies are for a unit of wall area, in MPa mm. An event is the distance
 * slid when it first happened, or in the first two lines the load. */
#define GOUGE_LAYER_RECORD(X, COUNT, FLAG) \
    X(load, 0) X(first_yield, NAN) X(centre_yield, NAN) \
    X(onset_load, NAN) X(onset_width, NAN) X(onset_width_from_breakage, NAN) \
    COUNT(increments) COUNT(rejected) COUNT(iterations) /* passes over the cells, in all */ \
    X(snap_back, 0) /* the furthest that the load would have to step back in a snap */ \
    X(released, 0) /* by snaps */ COUNT(local_snaps) /* that left the walls' stress alone */ \
    X(crest_distance, 0) X(crest_work, 0) /* where the stress began its present fall */ \
    COUNT(recoveries) /* of the stress, after a fall */ \
    X(limit, NAN) /* the limit on the thinnest zone acts */ \
    X(late_distance, NAN) X(late_work, NAN) /* at the start of the last part of the slip, */ \
    X(late_least, NAN) X(late_most, NAN)  /* and the stress since */ \
    X(time, 0) X(slip, 0) X(distance, 0) \
    X(work, 0) X(normal_work, 0) /* done by the walls */ \
    X(stored, 0) X(breakage, 0) X(compaction, 0) X(friction, 0) X(fluid_work, 0) \
    X(viscous, 0) /* what snaps let go beyond all that, and a real layer would radiate */ \
    X(fluid_out, 0) X(heat_out, 0) /* through open walls */ \
    X(peak_friction, 0) X(peak_stress, 0) X(peak_distance, NAN) X(peak_work, NAN) \
    X(least_friction, NAN) X(least_stress, NAN) X(least_distance, NAN) X(least_work, NAN) \
    X(first_slide, 1) /* zero once it has stopped, turned or been slowed */ \
    X(slowed, NAN) /* a lower velocity took the stress below the least */ \
    X(first_yield_stress, NAN) X(least_width, NAN) X(last_width, NAN) /* of the slip zone */ \
    X(least_pressure, 0) X(most_pressure, 0) X(most_warming, 0) \
    X(most_cells, 0) X(remeshes, 0) X(least_resolution, NAN) /* cells in the slip width */ \
    X(most_speed, 0) /* of the wall */ X(most_stress, 0) X(crushed, 0) /* thickness */ \
    X(most_bands, 0) X(most_bands_load, 0) \
    X(slip_pressure, NAN) X(slip_normal, NAN) X(slip_stress, NAN) /* as injection starts a slip */ \
    X(pressed_slip, 0) /* plastic, while the pressure on the drains has been rising */ \
    X(sparse_rows, NAN) /* events have had all the rows that they may */ \
    X(swings, 0) /* turns of the width, in the first stage */ \
    X(ice, NAN) X(twin_bands, NAN) X(snap, NAN) X(crowded, NAN) /* no more cells could be added */
// clang-format on

/* What a rupture code takes as constants, where the slip is fastest. */
enum {
    GOUGE_LAYER_PRESSURISATION, /* Lambda, MPa/K */
    GOUGE_LAYER_STORAGE,        /* S, 1/MPa */
    GOUGE_LAYER_PERMEABILITY,   /* mm^2 */
    GOUGE_LAYER_DIFFUSIVITY,    /* hydraulic, mm^2/s */
    GOUGE_LAYER_CONSTANTS
};
typedef struct {
    double last[GOUGE_LAYER_CONSTANTS], least[GOUGE_LAYER_CONSTANTS], most[GOUGE_LAYER_CONSTANTS];
    double seconds; /* for which the layer has slipped; the others mean nothing while it is zero */
} gouge_layer_slipping;

typedef struct {
    gouge_layer_slipping slipping;
    gouge_checks checks;
    GOUGE_MEMBERS(GOUGE_LAYER_RECORD)
} gouge_layer_record;

/* What the present state adds to the record. */
typedef struct {
    double fluid_balance; /* mass unaccounted for, over that in the layer at the start */
    double heat_balance;  /* likewise over the heat made */
    double reaction_heat; /* MPa mm */
    double constants[GOUGE_LAYER_CONSTANTS]; /* when it last slipped; if it never has, now */
    double rock_diffusivity;                 /* mm^2/s */
} gouge_layer_balances;

typedef struct {
    /* `fields` holds an array over the points for each field, and then for each added variable. */
    gouge_status (*frame)(void *context, const void *row, const double *fields);
    /* After each step and its frames, when the solver may be saved. May be NULL. */
    gouge_status (*increment)(void *context, double fraction_done);
    void *context;
} gouge_layer_sink;

/* The last good state of the cell that ended a run, and a strain rate under which it fails alone
 * within this load. */
#define GOUGE_REPLAY_STRAIN 0.1
typedef struct {
    double x, critical_breakage_energy; /* the first is NaN unless the material itself has failed */
    double state[GOUGE_STATE_SIZE], rate[GOUGE_COMPONENTS];
} gouge_layer_failure;

typedef struct gouge_layer gouge_layer;

/* `start` is the uniform state of the skeleton. Returns NULL without memory. */
gouge_layer *gouge_layer_create(const gouge_model *model, const double *start,
                                const gouge_layer_options *options);
void gouge_layer_destroy(gouge_layer *layer);
/* Gives the solver a table of gouge_event_columns to fill, which must outlive it. */
void gouge_layer_keep_events(gouge_layer *layer, gouge_table *events);

/* Runs all stages, or until the model ends or the sink returns an error. A run that fails or is
 * interrupted sends its last state as a frame. */
gouge_status gouge_layer_solve(gouge_layer *layer, const gouge_layer_sink *sink,
                               gouge_error *error);

#define GOUGE_LONGEST_STEP 1e15 /* s */
/* stepped.c: a layer that its caller loads, one piece at a time. The load point moves evenly by
 * `slip`, and the loads go to their goals. After a failure the layer is somewhere on the way. */
gouge_status gouge_layer_slide(gouge_layer *layer, double seconds, double slip, const double *goals,
                               gouge_error *error);
/* From now on the wall is pulled through this spring, without damping. */
void gouge_layer_attach_spring(gouge_layer *layer, double stiffness);
/* The present row. It leaves the fields in the view. */
gouge_layer_row gouge_layer_present(gouge_layer *layer);

/* memory.c. Returns NULL without memory. */
gouge_layer *gouge_layer_copy(const gouge_layer *layer);
/* Keeps the present state in a buffer, and brings the same layer back to it. */
void gouge_layer_remember(const gouge_layer *layer, gouge_text *state);
void gouge_layer_go_back(gouge_layer *layer, const gouge_text *state);

typedef struct {
    const gouge_model *model;
    const gouge_layer_record *record;
    const double *fields; /* of the last frame */
    int points;           /* of a frame */
    gouge_cause cause;
    const gouge_layer_failure *failure;
    double tau21;     /* at present */
    bool hold_stress; /* in the first stage */
} gouge_layer_view;
gouge_layer_view gouge_layer_view_of(const gouge_layer *layer);
gouge_layer_balances gouge_layer_balanced(const gouge_layer *layer);

/* Saves or restores a gouge_layer's memory of the run. A restored run continues bit for bit. */
void gouge_layer_serialise(void *solver, gouge_archive *archive);

#endif
