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

/* On the vertices. The displacements come first, and any added variables follow. */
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
    COUNT(stage) COUNT(frames) /* sent in this stage */ COUNT(increments) COUNT(rejected) \
    COUNT(iterations) COUNT(linear_iterations) COUNT(factorisations) \
    FLAG(diffuse) /* most of the body has flowed at the same time */
// clang-format on

enum { SPECIMEN_MOST_GAUGES = 96 };
typedef struct {
    SPECIMEN_COLUMNS(GOUGE_COLUMN_MEMBER) double gauges[SPECIMEN_MOST_GAUGES];
} specimen_row;
enum { SPECIMEN_OWN_COLUMNS = GOUGE_COLUMNS_OF(specimen_row) - SPECIMEN_MOST_GAUGES };

#define SPECIMEN_FIELD_INDEX(member, name, label) SPECIMEN_FIELD_##member,
enum { SPECIMEN_FIELDS(SPECIMEN_FIELD_INDEX) SPECIMEN_FIELD_COUNT };
extern const gouge_column gouge_specimen_fields[SPECIMEN_FIELD_COUNT];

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
    double offset, per_ramp;
    GOUGE_ARRAY(specimen_term) terms;
} specimen_gauge;

/* The stage in which the named boundaries get their values has this path, which no case may use. */
#define SPECIMEN_RAMP GOUGE_GENERAL

typedef struct {
    specimen_problem problem;
    const gouge_stage *stages;
    int stage_count, gauge_count;
    specimen_gauge gauges[SPECIMEN_MOST_GAUGES];
    double ramp_strain; /* about how far the named boundaries strain the body, or zero */
    bool walled;        /* no pressure on the sides can move them */
    bool sheared;       /* it is a box with joined sides */
    /* Once it has started: */
    specimen_engine *engine;
    specimen_progress progress;
    gouge_table increments;                  /* a row for each */
    double *moved, *nodal, *points, *fields; /* the unknowns so far, and room to work */
    gouge_cause cause;
    double fault[3]; /* where a point failed, or NaN */
} specimen_solver;

/* solver.c. The solver is to be freed even if it never starts. */
gouge_status gouge_specimen_start(specimen_solver *solver, gouge_error *error);
void gouge_specimen_free(specimen_solver *solver);

/* steps.c: tries one increment. Sets `accepted`. GOUGE_FAILED once no increment can be found. */
gouge_status gouge_specimen_step(specimen_solver *solver, bool *accepted, gouge_error *error);
/* The share of the stage in hand that is done. */
double gouge_specimen_stage_done(const specimen_solver *solver);

/* history.c */
void gouge_specimen_begin_history(specimen_solver *solver);
/* The row after a step that was tried, whose change of the unknowns is left in solver->nodal. */
gouge_status gouge_specimen_row(specimen_solver *solver, const specimen_outcome *outcome,
                                specimen_row *row, gouge_error *error);

/* fields.c: fills solver->fields from the accepted state. */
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
