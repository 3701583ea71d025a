/* A fault layer with rate, pore fluid, heat and reaction, on a mesh that follows the slip zone.
 * Units are MPa, mm, s and K. */
#ifndef GOUGE_LAYER_ADAPTIVE_WET_H
#define GOUGE_LAYER_ADAPTIVE_WET_H

#include "fluid/fluid.h"
#include "layer/layer.h"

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
} gouge_wet_heat;

typedef struct {
    double rate;              /* A, 1/s; zero for no reaction */
    double activation_energy; /* Q, J/mol */
    double heat, fluid;       /* h_r, MPa; w_r, a share of the volume */
} gouge_wet_reaction;

/* A time over which the velocity of the load point changes linearly, and keeps its sign. It may
 * start with a jump. */
typedef struct {
    double duration, velocity[2];
} gouge_wet_piece;

/* The shear stress, the total normal stress, and the rise of pressure on drained walls. */
enum { GOUGE_LOAD_SHEAR, GOUGE_LOAD_NORMAL, GOUGE_LOAD_PORES, GOUGE_LOADS };
/* In a piece each goes evenly towards a goal, which it would reach so many seconds beyond the
 * piece's end. A goal of NaN leaves it as it is. */
typedef struct {
    double goal[GOUGE_LOADS], beyond[GOUGE_LOADS];
} gouge_wet_loads;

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
} gouge_wet_stage;

/* A fault that is given its stress has run away at this speed, mm/s. */
#define GOUGE_RUNAWAY_SPEED 1e4

typedef struct {
    gouge_layer_options layer;    /* but for the elements, the loading and the threads */
    bool whole;                   /* rather than the upper half of a symmetric layer */
    double imperfection_position; /* above the centre, mm */
    uint64_t imperfection_seed;   /* above zero for dips all across the layer */
    gouge_fluid fluid;
    gouge_wall fluid_walls[2];
    gouge_wet_heat heat;
    gouge_wet_reaction reaction;
    const gouge_wet_piece *pieces; /* these three must outlive the solver */
    const gouge_wet_loads *loads;
    const gouge_wet_stage *stages;
    int stage_count;
    double usual_rate; /* the r_0 of a checkpoint that names none */
    bool timeless;     /* nothing depends on the velocity, so none was given */
    bool stepped;      /* by gouge_wet_slide; the one stage gives only its hold */
    bool uniform;      /* a stepped layer is one cell, and has no frames */
} gouge_wet_options;

static inline bool gouge_wet_is_timed(const gouge_model *model, const gouge_wet_options *o) {
    return o->fluid.on || o->heat.on || o->reaction.rate > 0 || model->given.rate_sensitivity > 0;
}

// clang-format off
/* A frame has these before GOUGE_LAYER_FIELDS. Its points move with the mesh. */
#define GOUGE_WET_FIELDS(X) \
    X(x, "x_mm", "x (mm)") \
    X(pressure, "pore_pressure_rise_MPa", "Rise of pore pressure (MPa)") \
    X(warming, "temperature_rise_K", "Rise of temperature (K)") \
    X(reacted, "reacted", "Reacted share ξ") \
    X(slip_rate, "slip_rate_per_s", "Shear rate (1/s)")

/* A row has these after GOUGE_LAYER_COLUMNS. */
#define GOUGE_WET_COLUMNS(X) \
    X(stage, "stage", "Stage") \
    X(distance, "distance_mm", "Distance slid (mm)") \
    X(velocity, "velocity_mm_per_s", "Velocity (mm/s)") \
    X(friction, "friction", "Friction") \
    X(position, "slip_position_mm", "Position of the fastest slip (mm)") \
    X(load_point, "load_point_mm", "Load point (mm)") \
    X(wall_pressure, "wall_pressure_MPa", "Rise of pressure on the drains (MPa)")

/* A slip event. Its time and its width are those of its greatest speed. */
#define GOUGE_EVENT_COLUMNS(X) \
    X(time, "time_s", "Time (s)") \
    X(recurrence, "recurrence_s", "Time since the last event (s)") \
    X(duration, "duration_s", "Duration (s)") \
    X(load_point, "load_point_mm", "Load point (mm)") \
    X(stress, "peak_stress_MPa", "Peak stress (MPa)") \
    X(drop, "stress_drop_MPa", "Stress drop (MPa)") \
    X(slip, "slip_mm", "Slip in the event (mm)") \
    X(speed, "peak_velocity_mm_per_s", "Peak speed (mm/s)") \
    X(width, "slip_width_mm", "Width of the slip zone (mm)") \
    X(heat, "heat_MPa_mm", "Heat (kJ/m^{2})") \
    X(warming, "temperature_rise_K", "Greatest rise of temperature (K)")
// clang-format on

#define GOUGE_WET_FIELD_INDEX(member, name, label) GOUGE_WET_FIELD_##member,
enum { GOUGE_WET_FIELDS(GOUGE_WET_FIELD_INDEX) GOUGE_WET_OWN_FIELDS };
enum { GOUGE_WET_FIELD_COUNT = GOUGE_WET_OWN_FIELDS + GOUGE_FIELD_COUNT };
extern const gouge_column gouge_wet_fields[GOUGE_WET_FIELD_COUNT];

typedef struct {
    gouge_layer_row layer;
    GOUGE_WET_COLUMNS(GOUGE_COLUMN_MEMBER)
} gouge_wet_row;
extern const gouge_column gouge_wet_columns[GOUGE_COLUMNS_OF(gouge_wet_row)];

typedef struct {
    GOUGE_EVENT_COLUMNS(GOUGE_COLUMN_MEMBER)
} gouge_wet_event;
extern const gouge_column gouge_event_columns[GOUGE_COLUMNS_OF(gouge_wet_event)];

// clang-format off
/* Sums and events so far, as X(member, value at the start). Energies are for a unit of wall area, in
 * MPa mm. An event is the distance slid when it first happened. */
#define GOUGE_WET_RECORD(X) \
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
    GOUGE_WET_PRESSURISATION, /* Lambda, MPa/K */
    GOUGE_WET_STORAGE,        /* S, 1/MPa */
    GOUGE_WET_PERMEABILITY,   /* mm^2 */
    GOUGE_WET_DIFFUSIVITY,    /* hydraulic, mm^2/s */
    GOUGE_WET_CONSTANTS
};
typedef struct {
    double last[GOUGE_WET_CONSTANTS], least[GOUGE_WET_CONSTANTS], most[GOUGE_WET_CONSTANTS];
    double seconds; /* for which the layer has slipped; the others mean nothing while it is zero */
} gouge_wet_slipping;

typedef struct {
    gouge_wet_slipping slipping;
    gouge_layer_record layer;
    GOUGE_WET_RECORD(GOUGE_REAL_MEMBER)
} gouge_wet_record;

/* What the present state adds to the record. */
typedef struct {
    double fluid_balance; /* mass unaccounted for, over that in the layer at the start */
    double heat_balance;  /* likewise over the heat made */
    double reaction_heat; /* MPa mm */
    double constants[GOUGE_WET_CONSTANTS]; /* when it last slipped; if it never has, now */
    double rock_diffusivity;               /* mm^2/s */
} gouge_wet_balances;

typedef struct gouge_wet gouge_wet;

/* `start` is the uniform state of the skeleton. Returns NULL without memory. */
gouge_wet *gouge_wet_create(const gouge_model *model, const double *start,
                            const gouge_wet_options *options);
void gouge_wet_destroy(gouge_wet *wet);
/* Gives the solver a table of gouge_event_columns to fill, which must outlive it. */
void gouge_wet_keep_events(gouge_wet *wet, gouge_table *events);

/* Runs all stages, or until the model ends or the sink returns an error. A run that fails or is
 * interrupted sends its last state as a frame. */
gouge_status gouge_wet_solve(gouge_wet *wet, const gouge_layer_sink *sink, gouge_error *error);

#define GOUGE_LONGEST_STEP 1e15 /* s */
/* stepped.c: a layer that its caller loads, one piece at a time. The load point moves evenly by
 * `slip`, and the loads go to their goals. After a failure the layer is somewhere on the way. */
gouge_status gouge_wet_slide(gouge_wet *wet, double seconds, double slip, const double *goals,
                             gouge_error *error);
/* From now on the wall is pulled through this spring, without damping. */
void gouge_wet_attach_spring(gouge_wet *wet, double stiffness);
/* The present row. It leaves the fields in the view. */
gouge_wet_row gouge_wet_present(gouge_wet *wet);

/* memory.c. Returns NULL without memory. */
gouge_wet *gouge_wet_copy(const gouge_wet *wet);
/* Keeps the present state in a buffer, and brings the same layer back to it. */
void gouge_wet_remember(const gouge_wet *wet, gouge_text *state);
void gouge_wet_go_back(gouge_wet *wet, const gouge_text *state);

typedef struct {
    const gouge_model *model;
    const gouge_wet_record *record;
    const double *fields; /* of the last frame */
    int points;           /* of a frame */
    gouge_cause cause;
    double tau21;     /* at present */
    bool hold_stress; /* in the first stage */
} gouge_wet_view;
gouge_wet_view gouge_wet_view_of(const gouge_wet *wet);
gouge_wet_balances gouge_wet_balanced(const gouge_wet *wet);

/* Saves or restores a gouge_wet's memory of the run. A restored run continues bit for bit. */
void gouge_wet_serialise(void *solver, gouge_archive *archive);

#endif
