/* A run of a specimen on the first rank, from its case to its result. */
#ifndef GOUGE_SPECIMEN_JOB_H
#define GOUGE_SPECIMEN_JOB_H

#include "analysis/analysis.h"
#include "analysis/stream.h"
#include "mesh/shapes.h"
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

/* On the vertices. The displacements come first. */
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

/* Where a run stands, as X(member, value at the start). Distances are sizes of load. */
#define SPECIMEN_PROGRESS(X) \
    X(stage, 0) X(sign, 0) /* zero until the stage has begun */ \
    X(distance, 0) /* in this stage */ X(travelled, 0) /* in all */ X(load, 0) \
    X(next_size, 0) X(last_size, 0) X(stress, 0) /* the greatest so far */ \
    X(first_measure, NAN) X(best_measure, NAN) /* of a stage that ends at a stress */ \
    X(held_force, 0) X(frames, 0) /* sent in this stage */ X(last_frame, 0) \
    X(snap_shear, NAN) /* since the snap in hand began */ X(snap_stress, NAN) \
    X(first_snap, NAN) X(snaps, 0) X(snap_drop, 0) \
    X(diffuse, 0) /* one once most of the body has flowed at the same time */ X(first_yield, NAN) X(zero_pressure, NAN) X(full_breakage, NAN) \
    X(residual, 0) X(yield_violation, 0) X(least_dissipation, INFINITY) \
    X(chi_low, INFINITY) X(chi_high, -INFINITY) \
    X(increments, 0) X(rejected, 0) X(iterations, 0) X(linear_iterations, 0) X(factorisations, 0)
// clang-format on

enum { SPECIMEN_MOST_GAUGES = 96 };
typedef struct {
    SPECIMEN_COLUMNS(GOUGE_COLUMN_MEMBER) double gauges[SPECIMEN_MOST_GAUGES];
} specimen_row;
enum { SPECIMEN_OWN_COLUMNS = GOUGE_COLUMNS_OF(specimen_row) - SPECIMEN_MOST_GAUGES };

#define SPECIMEN_FIELD_INDEX(member, name, label) SPECIMEN_FIELD_##member,
enum { SPECIMEN_FIELDS(SPECIMEN_FIELD_INDEX) SPECIMEN_FIELD_COUNT };
extern const gouge_column gouge_specimen_fields[SPECIMEN_FIELD_COUNT];

#define SPECIMEN_MEMBER(member, start) double member;
typedef struct {
    SPECIMEN_PROGRESS(SPECIMEN_MEMBER) double amounts[LOADS], last_changes[LOADS];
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
    gouge_text terms;
} specimen_gauge;

/* The stage in which the named boundaries get their values has this path, which a case may not use.
 */
#define SPECIMEN_RAMP GOUGE_GENERAL

typedef struct {
    gouge_setup *setup;
    gouge_shape shape;
    specimen_problem problem;
    specimen_gauge gauges[SPECIMEN_MOST_GAUGES];
    int gauge_count;
    double
        ramp_strain; /* about how far the named boundaries strain the body; zero if they do not */
    bool walled;     /* no pressure on the sides can move them */
    gouge_point_row band; /* of a uniform sample, when one first can grow */
    double band_scale;    /* the width that the elements are to resolve, mm */
    /* Once it runs: */
    specimen_engine *engine;
    specimen_progress progress;
    gouge_table increments;                  /* a row for each */
    double *moved, *nodal, *points, *fields; /* the unknowns so far, and room to work */
    double fault[3];                         /* where a point failed, or NaN */
} specimen_job;

/* run.c. `announce` is told the size of the problem before it is solved, with the call's context,
 * and may be NULL. */
typedef void specimen_announcer(void *context, const char *line);
gouge_status gouge_specimen_solve(gouge_setup *setup, specimen_announcer *announce,
                                  gouge_error *error);

/* shape.c: reads the shape, the initial state and the flaws, and makes the mesh. */
gouge_status gouge_specimen_read_shape(specimen_job *job, gouge_error *error);
/* memory.c: bytes for a problem of so many unknowns. It is refused if they are not there. */
double gouge_specimen_memory(int dimension, double unknowns);
gouge_status gouge_specimen_check_memory(int dimension, double unknowns, gouge_error *error);
/* supports.c: sets the supports and the loads, and checks the stages against them. */
gouge_status gouge_specimen_read_loads(specimen_job *job, gouge_error *error);
/* boundaries.c */
gouge_status gouge_specimen_read_boundaries(specimen_job *job, gouge_error *error);
/* Takes the stress on some sides to a pressure, and adds its gauges under a name. */
gouge_status gouge_specimen_pressurise(specimen_job *job, const char *name, const gouge_side *sides,
                                       int count, double pressure, gouge_error *error);

/* steps.c: tries one increment. Sets `accepted`. GOUGE_FAILED once no increment can be found. */
gouge_status gouge_specimen_step(specimen_job *job, bool *accepted, gouge_error *error);
/* The share of the stage in hand that is done. */
double gouge_specimen_stage_done(const specimen_job *job);

/* history.c */
void gouge_specimen_begin_history(specimen_job *job);
/* The row after a step that was tried, whose change of the unknowns is left in job->nodal. */
gouge_status gouge_specimen_row(specimen_job *job, const specimen_outcome *outcome,
                                specimen_row *row, gouge_error *error);
/* Adds the table "history", with rows at the output points. */
void gouge_specimen_end_history(const specimen_job *job);

/* fields.c: fills job->fields from the accepted state. */
gouge_status gouge_specimen_find_fields(specimen_job *job, gouge_error *error);
/* Leaves the permeability of each Gauss point in job->points. */
gouge_status gouge_specimen_find_permeability(specimen_job *job, gouge_error *error);
/* Adds the tables "nodes" and "cells". */
void gouge_specimen_put_fields(const specimen_job *job);

/* band.c */
typedef struct {
    double normal[3], centre[3];
    double width;        /* NaN if there is no distinct band */
    double compaction;   /* its plastic volume strain over its plastic shear */
    double element_size; /* within it */
} specimen_band;
/* Sets job->band and job->band_scale. */
void gouge_specimen_predict_band(specimen_job *job);
gouge_status gouge_specimen_find_band(specimen_job *job, specimen_band *band, gouge_error *error);

/* summary.c */
gouge_status gouge_specimen_summarise(specimen_job *job, gouge_error *error);
/* plots.c */
void gouge_plot_specimen(gouge_figures *figures, const gouge_result *result);

#endif
