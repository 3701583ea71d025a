/* A run of a specimen within gouge-specimen, from its case to its result. */
#ifndef GOUGE_ANALYSIS_SPECIMEN_JOB_H
#define GOUGE_ANALYSIS_SPECIMEN_JOB_H

#include "analysis/specimen/remote.h"
#include "analysis/stream.h"
#include "mesh/shapes.h"
#include "specimen/solver.h"

typedef struct {
    gouge_setup *setup;
    gouge_shape shape;
    gouge_platens platens; /* rough but for a box or a cylinder that is pressed */
    gouge_point_row band;  /* of a uniform sample, when one first can grow */
    double narrowest;      /* of its bands from there on, with a peak; mm */
    double band_scale;     /* the width that the elements are to resolve, mm */
    specimen_solver solver;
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

/* tables.c: adds "history", with rows at the output points, and "nodes" and "cells". */
void gouge_specimen_put_history(const specimen_job *job);
void gouge_specimen_put_fields(const specimen_job *job);
/* summary.c */
gouge_status gouge_specimen_summarise(specimen_job *job, gouge_error *error);
/* deformed.c: what lies within the mesh's `low` and `high` is shown. */
void gouge_plot_deformed(gouge_figures *figures, const gouge_result *result,
                         const gouge_mesh *mesh);
/* plots.c */
void gouge_plot_specimen(gouge_figures *figures, const gouge_result *result);

#endif
