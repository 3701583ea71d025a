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
    X(fell_back, NAN) /* the load at which factors took over from multigrid */ COUNT(unsolved) /* by that */ \
    COUNT(iterations) COUNT(linear_iterations) COUNT(factorisations) \
    FLAG(diffuse) /* most of the body has flowed at the same time */
// clang-format on

typedef struct {
    SPECIMEN_COLUMNS(GOUGE_COLUMN_MEMBER)
    SPECIMEN_LATER_COLUMNS(GOUGE_COLUMN_MEMBER)
    SPECIMEN_HIDDEN_COLUMNS(GOUGE_COLUMN_MEMBER) double gauges[SPECIMEN_MOST_GAUGES];
} specimen_row;
#define SPECIMEN_COLUMN(member) ((int)(offsetof(specimen_row, member) / sizeof(double)))
enum { SPECIMEN_OWN_COLUMNS = SPECIMEN_COLUMN(time) }; /* before the gauges of a history */

typedef struct {
    double amounts[LOADS], last_changes[LOADS];
    gouge_checks checks;
    gouge_controller controller;
    GOUGE_MEMBERS(SPECIMEN_PROGRESS)
} specimen_progress;

/* A further column of the history. */
typedef struct {
    char name[160];
    const char *label;
    bool of_reactions;
    bool per_second; /* its reactions are the fluid that leaves in a step */
    double offset, per_ramp, per_sides;
    GOUGE_ARRAY(specimen_term) terms; /* until the run starts */
} specimen_gauge;

/* The stage in which the named boundaries get their values has this path, which no case may use. */
#define SPECIMEN_RAMP GOUGE_GENERAL

/* A run is resumed on the mesh that it began with. One whose checkpoint names no rule had the
 * first: no grading, and a lower limit on the unknowns of a solid. Before the third, a tube had no
 * flaw of its own. */
enum { SPECIMEN_FIRST_MESHING = 1, SPECIMEN_SECOND_MESHING, SPECIMEN_MESHING };

typedef struct {
    specimen_problem problem; /* without its arrays, once the ranks have their parts */
    const gouge_stage *stages;
    int stage_count, gauge_count;
    specimen_gauge gauges[SPECIMEN_MOST_GAUGES];
    int64_t meshing;       /* the rule for the default mesh */
    double ramp_strain;    /* about how far the named boundaries strain the body, or zero */
    bool walled;           /* no pressure on the sides can move them */
    bool rigid;            /* that is because they are the walls of an oedometer */
    bool sheared;          /* it is a box with joined sides */
    double drain_mobility; /* the greatest k/mu at the start on a boundary that drains */
    double copies;         /* of the mesh in the whole body */
    bool darcies;          /* the permeabilities are known in size */
    bool flow_unknown;     /* that of some rock is not known beside the others */
    /* The hole is drilled to a uniform pressure first. The next ramp, which is LOAD_SIDES, changes
     * that pressure until the breakout has this width in degrees. */
    bool searches;
    double breakout_width;
    /* Once it has started: */
    specimen_engine *engine;
    specimen_progress progress;
    gouge_table increments; /* a row for each */
    double unknowns;
    int64_t checksum; /* of the mesh and its supports */
    gouge_column field_columns[SPECIMEN_MOST_FIELDS];
    int field_count;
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
/* The fields of the accepted state on all vertices, one after another. The caller frees them. */
gouge_status gouge_specimen_find_fields(specimen_solver *solver, double **fields,
                                        gouge_error *error);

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
/* The row after a step that was tried. */
specimen_row gouge_specimen_row(const specimen_solver *solver, const specimen_pace *pace,
                                const specimen_outcome *outcome);
/* Completes the row once its step is accepted. */
gouge_status gouge_specimen_observe(specimen_solver *solver, const specimen_tally *tally,
                                    specimen_row *row, gouge_error *error);

/* saved.c. The first needs the whole problem. The second saves or restores the run, on any number
 * of ranks. */
int64_t gouge_specimen_checksum(const specimen_problem *problem);
gouge_status gouge_specimen_serialise(specimen_solver *solver, gouge_archive *archive,
                                      gouge_error *error);

#endif
