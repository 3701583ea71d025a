/* A specimen from its mesh, loads and stages to its curves and fields, on the first rank. */
#ifndef GOUGE_SPECIMEN_SOLVER_H
#define GOUGE_SPECIMEN_SOLVER_H

#include "base/control.h"
#include "base/table.h"
#include "point/path.h"
#include "specimen/engine.h"

// clang-format off
#define SPECIMEN_COLUMNS(X) \
    X(load, "load", "Load") \
    X(stage, "stage", "Stage") \
    X(deviator, "deviator_MPa", "Deviator (MPa)") \
    X(compaction, "eps_v", "Volume strain ε_{v}") \
    X(breakage_max, "B_max", "Greatest breakage") \
    X(breakage_mean, "B_mean", "Mean breakage") \
    X(breakage_rms, "B_rms", "Root mean square of breakage") \
    X(permeability, "permeability_min", "Least permeability k/k_{0}") \
    X(axial_strain, "axial_strain", "Axial strain") \
    X(side_pressure, "side_pressure_MPa", "Pressure on the sides (MPa)") \
    X(pressure, "p_MPa", "Mean stress p (MPa)") \
    X(shear_stress, "tau21_MPa", "τ_{21} (MPa)") \
    X(plastic, "plastic_share", "Share of the volume that flows")

/* Those that follow the gauges in a history, if they have a value. */
#define SPECIMEN_LATER_COLUMNS(X) \
    X(time, "time_s", "Time (s)") \
    X(pore_rise, "pore_pressure_rise_MPa", "Greatest rise of pore pressure (MPa)") \
    X(pore_fall, "pore_pressure_fall_MPa", "Greatest fall of pore pressure (MPa)") \
    X(pore_mean, "pore_pressure_mean_MPa", "Mean rise of pore pressure (MPa)") \
    X(fluid_out, "fluid_out_mm3", "Fluid that has left (mm^{3})") \
    X(porosity, "porosity", "Porosity") \
    X(flow, "permeability_along", "Permeability along the axis k/k_{0}") \
    X(darcies, "permeability_along_mD", "Permeability along the axis (mD)") \
    X(least_stress, "least_principal_stress_MPa", "Least principal stress (MPa)") \
    X(opened, "opened_share", "Share of the volume that is open") \
    X(breakout, "breakout_width_deg", "Width of the breakout (°)")

/* Those that are never shown. */
#define SPECIMEN_HIDDEN_COLUMNS(X) \
    X(distance, "distance", NULL) /* within the stage */ \
    X(sealing, "sealing", NULL) /* the sum of all changes in the logarithms of the mean permeabilities */ \
    X(drained, "drained", NULL) /* the fluid that has crossed the boundaries of the mesh */ \
    X(wall_excess, "wall_excess", NULL) /* the greatest on the wall of a hole */

/* On the vertices. The displacements come first, and any added variables, scalar fields and gaps follow. */
#define SPECIMEN_FIELDS(X) \
    X(u1, "u1_mm", NULL) X(u2, "u2_mm", NULL) X(u3, "u3_mm", NULL) \
    X(rotation1, "rotation1_rad", NULL) X(rotation2, "rotation2_rad", NULL) X(rotation3, "rotation3_rad", NULL) \
    X(breakage, "B", "Breakage B") \
    X(phi, "phi", NULL) X(chi, "chi", NULL) \
    X(permeability, "permeability_ratio", "log_{10} k/k_{0}") \
    X(shear, "shear", "Accumulated shear") \
    X(plastic_shear, "plastic_shear", "Plastic shear") \
    X(shear_rate, "shear_rate", NULL) \
    X(plastic_volume, "eps_v_plastic", NULL) \
    X(pressure, "p_MPa", NULL) X(q, "q_MPa", "q (MPa)") \
    X(tau11, "tau11_MPa", NULL) X(tau22, "tau22_MPa", NULL) X(tau33, "tau33_MPa", NULL) \
    X(tau12, "tau12_MPa", NULL) X(tau21, "tau21_MPa", NULL)

/* Where a run stands. Distances are sizes of load. */
#define SPECIMEN_PROGRESS(X, COUNT, FLAG) \
    X(sign, 0) /* of the load; zero until the stage has begun */ \
    X(distance, 0) /* in this stage */ X(travelled, 0) /* in all */ X(load, 0) \
    X(next_size, 0) X(last_size, 0) X(stress, 0) /* the greatest so far */ \
    X(first_measure, NAN) X(best_measure, NAN) /* of a stage that ends at a stress */ \
    X(held_force, 0) X(last_frame, 0) X(first_yield, NAN) \
    X(snap_shear, NAN) /* since the snap in hand began */ X(snap_stress, NAN) \
    X(first_snap, NAN) X(snap_drop, 0) COUNT(snaps) \
    X(released, 0) /* by all snaps, MPa mm^3 */ X(last_dissipation, 0) \
    X(first_load, 0) X(first_applied, NAN) X(first_pores, 0) X(first_heads, 0) /* of the stage */ \
    X(stirred, 0) /* the greatest change of stress that a stage has set out to make */ \
    X(haste, INFINITY) /* the time of a unit of load at the end of the last stage */ \
    X(trim, 0) COUNT(trims) /* of the stress that the step in hand aims at */ \
    X(last_out, 0) /* fluid, in the last step */ X(fluid_balance, 0) X(most_pores, 0) X(pore_range, 0) X(passed, 0) \
    X(mean_permeability, 1) X(mean_resistance, 1) X(last_flow, 0) /* the sealing at which it was found */ \
    X(over_strength, -INFINITY) /* the greatest tension beyond the tensile strength */ \
    COUNT(stage) COUNT(frames) /* sent in this stage */ COUNT(increments) COUNT(rejected) \
    COUNT(iterations) COUNT(linear_iterations) COUNT(factorisations) \
    FLAG(diffuse) /* most of the body has flowed at the same time */
// clang-format on

enum { SPECIMEN_MOST_GAUGES = 96 };
typedef struct {
    SPECIMEN_COLUMNS(GOUGE_COLUMN_MEMBER)
    SPECIMEN_LATER_COLUMNS(GOUGE_COLUMN_MEMBER)
    SPECIMEN_HIDDEN_COLUMNS(GOUGE_COLUMN_MEMBER) double gauges[SPECIMEN_MOST_GAUGES];
} specimen_row;
#define SPECIMEN_COLUMN(member) ((int)(offsetof(specimen_row, member) / sizeof(double)))
enum { SPECIMEN_OWN_COLUMNS = SPECIMEN_COLUMN(time) }; /* before the gauges of a history */

#define SPECIMEN_FIELD_INDEX(member, name, label) SPECIMEN_FIELD_##member,
enum { SPECIMEN_FIELDS(SPECIMEN_FIELD_INDEX) SPECIMEN_FIELD_COUNT };
extern const gouge_column gouge_specimen_fields[SPECIMEN_FIELD_COUNT];
enum { SPECIMEN_MOST_FIELDS = SPECIMEN_FIELD_COUNT + GOUGE_MOST_ADDED + SCALARS + 1 };

typedef struct {
    double amounts[LOADS], last_changes[LOADS];
    gouge_checks checks;
    gouge_controller controller;
    GOUGE_MEMBERS(SPECIMEN_PROGRESS)
} specimen_progress;

/* A further column of the history: a weighted sum of displacements or of reactions. */
typedef struct {
    int freedom;
    double weight;
} specimen_term;
typedef struct {
    char name[160];
    const char *label;
    bool of_reactions;
    bool per_second; /* its reactions are the fluid that leaves in a step */
    double offset, per_ramp, per_sides;
    GOUGE_ARRAY(specimen_term) terms;
} specimen_gauge;

/* The stage in which the named boundaries get their values has this path, which no case may use. */
#define SPECIMEN_RAMP GOUGE_GENERAL

/* A way through the body. */
typedef struct {
    bool known;
    int axis;
    specimen_darcy *darcy; /* NULL if there is no such way */
    double first, uniform; /* its flow at the start, and with a permeability of one */
} specimen_passage;

typedef struct {
    specimen_problem problem;
    const gouge_stage *stages;
    int stage_count, gauge_count;
    specimen_gauge gauges[SPECIMEN_MOST_GAUGES];
    double ramp_strain;    /* about how far the named boundaries strain the body, or zero */
    bool walled;           /* no pressure on the sides can move them */
    bool rigid;            /* that is because they are the walls of an oedometer */
    bool sheared;          /* it is a box with joined sides */
    double drain_mobility; /* the greatest k/mu at the start on a boundary that drains */
    double copies;         /* of the mesh in the whole body */
    bool darcies;          /* the permeabilities are known in size */
    double hole_radius;    /* of a borehole, or zero */
    /* The hole is drilled to a uniform pressure first. The next ramp, which is LOAD_SIDES, changes
     * that pressure until the breakout has this width in degrees. */
    bool searches;
    double breakout_width;
    /* Once it has started: */
    specimen_engine *engine;
    specimen_progress progress;
    gouge_table increments;                  /* a row for each */
    double *moved, *nodal, *points, *fields; /* the unknowns so far, and room to work */
    double *volumes;                         /* of the cells */
    gouge_column field_columns[SPECIMEN_MOST_FIELDS];
    int field_count, frame_fields; /* a frame has only the first ones */
    specimen_passage passage;      /* the last that was asked for */
    gouge_cause cause;
    double fault[3]; /* where a point failed, or NaN */
} specimen_solver;

/* For what a run may not have. */
static inline double specimen_or_zero(double value) {
    return isnan(value) ? 0 : value;
}

/* solver.c. The solver is to be freed even if it never starts. */
gouge_status gouge_specimen_start(specimen_solver *solver, gouge_error *error);
void gouge_specimen_free(specimen_solver *solver);

/* steps.c: tries one increment. Sets `accepted`. GOUGE_FAILED once no increment can be found. */
gouge_status gouge_specimen_step(specimen_solver *solver, bool *accepted, gouge_error *error);

/* ends.c. After an accepted increment: goes on to the next stage if this one is over, or fails if
 * the run cannot go on. */
gouge_status gouge_specimen_review(specimen_solver *solver, const specimen_row *row,
                                   gouge_error *error);
/* Fails with the cause for which no increment can be found, by the last one that was tried. */
gouge_status gouge_specimen_give_up(specimen_solver *solver, const specimen_outcome *outcome,
                                    gouge_error *error);

/* loading.c: what the stage in hand asks for. The size of an increment is a change of load; or, in
 * a stage that has a duration of its own, a share of that. */
static inline const gouge_stage *specimen_stage(const specimen_solver *solver) {
    return &solver->stages[solver->progress.stage];
}
static inline bool specimen_is_wet(const specimen_solver *solver) {
    return solver->problem.settings.has[SCALAR_PRESSURE];
}
/* Whether the results depend on how long the stages take. */
static inline bool specimen_is_timed(const specimen_solver *solver) {
    return specimen_is_wet(solver) || gouge_problem_rate_sensitivity(&solver->problem.settings) > 0;
}
/* Whether things go on in time, whatever the load does. */
static inline bool specimen_is_clocked(const specimen_solver *solver) {
    return specimen_is_wet(solver) || specimen_stage(solver)->duration > 0;
}
#define SPECIMEN_STRAIN_LIMIT 1.0 /* of a stage that ends at a stress */
#define SPECIMEN_ON_TARGET 1e-5   /* a share of the stress */
void gouge_loading_begin(specimen_solver *solver);
double gouge_loading_limit(const specimen_solver *solver);
/* The size that strains the body by about its stress over its stiffness. */
double gouge_loading_unit(const specimen_solver *solver);
/* The stress that may end the stage. */
double gouge_loading_measure(const specimen_solver *solver, const specimen_row *row);
/* Whether the stage keeps the stresses on the surface as they are. */
bool gouge_loading_holds(const specimen_solver *solver);
/* Sets the loads of an attempt, whose pace is known. */
void gouge_loading_ask(const specimen_solver *solver, double size, specimen_attempt *attempt);
/* The share of the stage that is done. */
double gouge_specimen_stage_done(const specimen_solver *solver);

/* history.c */
/* The last row is 1 back. */
specimen_row gouge_specimen_row_back(const specimen_solver *solver, size_t back);
/* The stress along the axis at the start, and that on the sides. */
double gouge_specimen_first_axial(const specimen_solver *solver);
double gouge_specimen_first_side(const specimen_solver *solver);
gouge_status gouge_specimen_begin_history(specimen_solver *solver, gouge_error *error);
/* The row after a step that was tried, whose change of the unknowns is left in solver->nodal. */
gouge_status gouge_specimen_row(specimen_solver *solver, const specimen_pace *pace,
                                const specimen_outcome *outcome, specimen_row *row,
                                gouge_error *error);
/* Completes the row once its step is accepted. */
gouge_status gouge_specimen_observe(specimen_solver *solver, const specimen_tally *tally,
                                    specimen_row *row, gouge_error *error);

/* flow.c: the steady flow through the accepted state. */
typedef struct {
    double ratio, permeability; /* over that at the start; and that of a uniform rock that passes as
                                   much, mm^2 */
} specimen_flow;
/* Along an axis, or into a borehole. NaN if the body has no ends there, or no pores. */
gouge_status gouge_specimen_flow(specimen_solver *solver, int axis, specimen_flow *flow,
                                 gouge_error *error);

/* breakout.c: the rock about a borehole that has yielded. */
typedef struct {
    double excess;       /* the greatest on the wall; zero as the wall first yields */
    double width, depth; /* degrees, of each of two opposite breakouts; mm */
} specimen_breakout;
/* Without `whole` it looks at the wall alone, and finds no depth. */
gouge_status gouge_specimen_breakout(specimen_solver *solver, bool whole,
                                     specimen_breakout *breakout, gouge_error *error);

/* apart.c: if the gaps of the accepted state have parted the body, the point with the widest; else
 * -1. */
gouge_status gouge_specimen_find_parting(specimen_solver *solver, int *point, gouge_error *error);

/* fields.c */
void gouge_specimen_list_fields(specimen_solver *solver);
/* Fills solver->fields from the accepted state. */
gouge_status gouge_specimen_find_fields(specimen_solver *solver, gouge_error *error);
/* Leaves the permeability of each Gauss point in solver->points. */
gouge_status gouge_specimen_find_permeability(specimen_solver *solver, gouge_error *error);

/* saved.c: saves or restores the run, on any number of ranks. */
gouge_status gouge_specimen_serialise(specimen_solver *solver, gouge_archive *archive,
                                      gouge_error *error);

/* band.c: needs the fields. */
typedef struct {
    double normal[3], centre[3];
    double width;        /* NaN if there is no distinct band */
    double compaction;   /* its plastic volume strain over its plastic shear */
    double element_size; /* within it */
} specimen_band;
gouge_status gouge_specimen_find_band(specimen_solver *solver, specimen_band *band,
                                      gouge_error *error);

#endif
