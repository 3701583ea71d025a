/* From a case to what the solvers take. */
#ifndef GOUGE_RUN_SETUP_H
#define GOUGE_RUN_SETUP_H

#include "base/isa.h"
#include "io/case.h"
#include "point/point.h"
#include "run/result.h"

#include <gouge/run.h>

#define GOUGE_YIELD_LIMIT 1e-3 /* on y, which is zero on the yield surface */

typedef struct {
    const gouge_case *input;
    gouge_result *result;
    gouge_progress progress; /* may be NULL */
    void *context;
    gouge_model model;
    gouge_sample sample;
    double state[GOUGE_STATE_SIZE]; /* before loading */
    gouge_stage *stages;            /* with cycles written out */
    int stage_count;
    gouge_isa isa;
    gouge_cause cause; /* of a failure */
    bool ran_away;     /* loose breakage did, so the job is being done again without it */
} gouge_setup;

/* The choices of material.loose_breakage. */
enum { GOUGE_LOOSE_AUTO, GOUGE_LOOSE_TRUE, GOUGE_LOOSE_FALSE };

/* The work of one command, once the model and the sample are set. `error` is never NULL. */
typedef gouge_status gouge_job(gouge_setup *setup, void *argument, gouge_error *error);

/* Makes the setup and the result, runs the job, and records how it ended. The job runs a second
 * time if loose breakage runs away. */
gouge_status gouge_setup_run(const char *command, gouge_job *job, void *argument,
                             const gouge_case *input, gouge_progress progress, void *context,
                             gouge_result **result, gouge_error *error);

/* Each fills in its part of the setup. */
gouge_status gouge_setup_state(gouge_setup *setup, gouge_error *error);
gouge_status gouge_setup_stages(gouge_setup *setup, gouge_error *error);

/* Puts the title, the model and its reference density in a summary. */
void gouge_result_name_material(gouge_result *result, const gouge_case *input);
gouge_sample gouge_case_sample(const gouge_case *input);
gouge_point_options gouge_setup_point_options(const gouge_setup *setup);
/* GOUGE_INTERRUPTED if the caller asks to stop. */
gouge_status gouge_setup_progress(const gouge_setup *setup, double fraction);

/* checks.c: the self-checks that a point and a layer share. */
typedef struct {
    double residual, residual_limit; /* out-of-balance stress over the stress */
    double yield_violation, least_dissipation, chi_low, chi_high;
} gouge_checks;
void gouge_setup_report_checks(const gouge_setup *setup, const gouge_checks *checks);
void gouge_setup_report_edges(const gouge_setup *setup, const gouge_edges *edges);
/* Does nothing for GOUGE_CAUSE_NONE. */
void gouge_setup_report_cause(gouge_setup *setup, gouge_cause cause);

#endif
