/* A run of a specimen within gouge-specimen, from its case to its result. */
#ifndef GOUGE_ANALYSIS_SPECIMEN_JOB_H
#define GOUGE_ANALYSIS_SPECIMEN_JOB_H

#include "analysis/specimen/kinds.h"
#include "analysis/specimen/remote.h"
#include "analysis/stream.h"
#include "mesh/shapes.h"
#include "specimen/solver.h"

#define DEGREES (180 / GOUGE_PI)

typedef struct {
    gouge_setup *setup;
    const gouge_shape_type *type;
    gouge_shape shape;
    gouge_platens platens; /* rough but for a box or a cylinder that is pressed */
    gouge_point_row band;  /* of a uniform sample, when one first can grow */
    double narrowest;      /* of its bands from there on, with a peak; mm */
    double band_scale;     /* the width that the elements are to resolve, mm */
    double plane_angle;    /* of the band in plane strain, degrees; NaN if none forms */
    char rock_names[SPECIMEN_MOST_ROCKS]
                   [sizeof((gouge_body){0}.name)]; /* empty for the material of the case */
    bool *marks; /* room for one at each vertex, while the loads are read */
    specimen_solver solver;
} specimen_job;

static inline double specimen_number(const specimen_job *job, const char *name) {
    return gouge_case_number(job->setup->input, "specimen.%s", name);
}

/* news.c. `announce` may be NULL. The second comes before each attempt, with the share that is
 * done. */
typedef void specimen_announcer(const char *line);
typedef struct {
    specimen_announcer *announce;
    specimen_method method; /* as last announced */
    double began, next;     /* by the clock; and the seconds from then to the next forecast */
    double first_done, first_work;
} specimen_news;
void gouge_news_begin(specimen_news *news, const specimen_solver *solver);
void gouge_news_follow(specimen_news *news, const specimen_solver *solver, double done);

/* run.c */
gouge_status gouge_specimen_solve(gouge_setup *setup, specimen_announcer *announce,
                                  gouge_error *error);

/* shape.c: reads the shape, the initial state and the flaws, and makes the mesh. */
gouge_status gouge_specimen_read_shape(specimen_job *job, gouge_error *error);
/* sizes.c: returns about how many unknowns the shape will have. */
double gouge_specimen_size_mesh(specimen_job *job);
/* flaws.c. The first is for a body whose least corner is given. The second sets the volumes too. */
void gouge_specimen_bound_weak_zone(const specimen_job *job, const double *corner, double *low,
                                    double *high);
void gouge_specimen_place_flaws(specimen_job *job);
/* symmetry.c. The first refuses one that the shape lacks. The second cuts the surface of the mesh
 * there, and the third holds its nodes. */
gouge_status gouge_specimen_read_symmetry(specimen_job *job, gouge_error *error);
gouge_status gouge_specimen_cut(specimen_job *job, gouge_error *error);
gouge_status gouge_specimen_hold_symmetry(specimen_job *job, gouge_error *error);
/* rocks.c. The first sets the initial state of the case's material, and the second gives each cell
 * its rock. */
gouge_status gouge_specimen_read_start(specimen_job *job, gouge_error *error);
gouge_status gouge_specimen_read_rocks(specimen_job *job, gouge_error *error);
/* fluid.c. The first comes before the rocks, and the last after the boundaries. */
gouge_status gouge_specimen_read_fluid(specimen_job *job, gouge_error *error);
gouge_status gouge_specimen_fill_pores(specimen_job *job, gouge_error *error);
/* Lets some nodes drain, at a rise of pore pressure. With a `name` they get their gauges. */
gouge_status gouge_specimen_drain(specimen_job *job, const char *name, const int *nodes, int count,
                                  double rise, gouge_error *error);
gouge_status gouge_specimen_read_drains(specimen_job *job, gouge_error *error);
void gouge_specimen_put_fluid(const specimen_job *job);
/* stages.c: checks the stages against the supports, and adds that of the named boundaries. */
gouge_status gouge_specimen_read_stages(specimen_job *job, gouge_error *error);
/* memory.c. The bytes that are free, and the refusal of a problem that needs more. */
double gouge_specimen_room(void);
gouge_status gouge_specimen_check_memory(const specimen_job *job, double unknowns,
                                         specimen_plan plan, gouge_error *error);
/* drill.c: whether a side is on the wall of a built-in shape's hole. */
bool gouge_specimen_faces_hole(const specimen_job *job, gouge_side side);
gouge_status gouge_specimen_drill(specimen_job *job, gouge_error *error);
/* supports.c: sets the supports and the loads. */
gouge_status gouge_specimen_read_loads(specimen_job *job, gouge_error *error);
/* boundaries.c */
gouge_status gouge_specimen_read_boundaries(specimen_job *job, gouge_error *error);
gouge_status gouge_specimen_add_gauge(specimen_job *job, const char *name, const char *quantity,
                                      const char *label, specimen_gauge **gauge,
                                      gouge_error *error);
/* Takes the initial pore pressure from a total pressure that a key gives. Only a wet specimen can
 * then have one below zero. */
gouge_status gouge_specimen_read_pressure(const specimen_job *job, const char *key,
                                          double *pressure, gouge_error *error);
/* Takes the stress on some sides to a pressure, and adds its gauges under a name. */
gouge_status gouge_specimen_pressurise(specimen_job *job, const char *name, const gouge_side *sides,
                                       int count, double pressure, gouge_error *error);

/* tables.c. The first makes a table of the increments with the columns that are shown, given the
 * flow at the end. The others add "history", with rows at the output points, and "nodes" and
 * "cells". */
void gouge_specimen_show(const specimen_job *job, specimen_flow flow, gouge_table *shown);
void gouge_specimen_put_history(const specimen_job *job, const gouge_table *shown);
gouge_status gouge_specimen_put_fields(specimen_job *job, gouge_error *error);
/* hole.c: for a borehole, and for a tube. */
gouge_status gouge_specimen_put_hole(specimen_job *job, double flow, gouge_error *error);
void gouge_specimen_put_tube(const specimen_job *job);
/* doubts.c: the self-checks, and the warnings. */
void gouge_specimen_put_checks(const specimen_job *job, double element_size);
/* summary.c */
gouge_status gouge_specimen_summarise(specimen_job *job, gouge_error *error);
/* deformed.c: what lies within the mesh's `low` and `high` is shown. */
void gouge_plot_deformed(gouge_figures *figures, const gouge_result *result,
                         const gouge_table *nodes, const gouge_mesh *mesh);
/* curves.c */
void gouge_plot_specimen_curves(gouge_figures *figures, const gouge_result *result);
/* plots.c */
void gouge_plot_specimen(gouge_figures *figures, const gouge_result *result);

#endif
