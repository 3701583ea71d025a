/* From a case to what the solvers take. */
#ifndef GOUGE_ANALYSIS_SETUP_H
#define GOUGE_ANALYSIS_SETUP_H

#include "base/isa.h"
#include "case/case.h"
#include "material/checks.h"
#include "point/point.h"
#include "result/result.h"

#include <gouge/run.h>

#define GOUGE_YIELD_LIMIT 1e-3 /* on y, which is zero on the yield surface */

/* What a caller gives an analysis. */
typedef struct {
    const gouge_case *input;
    gouge_progress progress; /* may be NULL */
    void *context;
    const struct gouge_stream_hooks *hooks; /* NULL to keep any frames in the result */
    bool one_of_many; /* then a solver that dies is a run that has failed, and ends no other */
} gouge_call;

typedef struct {
    const gouge_case *input;
    const gouge_call *call;
    gouge_result *result;
    gouge_model model;
    gouge_sample sample;
    double state[GOUGE_STATE_SIZE]; /* before loading */
    gouge_stage *stages;            /* with cycles written out */
    int stage_count;
    gouge_isa isa;
    gouge_cause cause; /* of a failure */
    bool fitting;      /* the material is only where a fit starts */
    bool ran_away;     /* loose breakage did, so the job is being done again without it */
} gouge_setup;

/* The choices of material.loose_breakage. */
enum { GOUGE_LOOSE_AUTO, GOUGE_LOOSE_TRUE, GOUGE_LOOSE_FALSE };

/* The work of one analysis. `error` is never NULL. */
typedef gouge_status gouge_job(gouge_setup *setup, gouge_error *error);

/* Each fills in its part of the setup. The material comes first. */
gouge_status gouge_setup_material(gouge_setup *setup, gouge_error *error);
gouge_status gouge_setup_state(gouge_setup *setup, gouge_error *error);
gouge_status gouge_setup_stages(gouge_setup *setup, gouge_error *error);

/* The state under the three principal stresses that a key gives. */
gouge_status gouge_setup_stressed_state(gouge_setup *setup, const char *key, gouge_error *error);
/* For the commands that take a compaction length. */
void gouge_setup_compaction_length(gouge_setup *setup);
/* Makes a normal stress that a key gives an effective one, which must not be negative. */
gouge_status gouge_case_make_effective(const gouge_case *input, const char *name, double *stress,
                                       gouge_error *error);

/* Puts the state before loading in the summary, as gouge_setup_state does. */
void gouge_setup_report_state(const gouge_setup *setup, bool consolidated);

/* The line that says which chi that state has, and why. */
void gouge_packing_headline(const gouge_result *result, gouge_text *text);
/* Refuses a stage, other than the first, that has no key though a later one has. */
gouge_status gouge_case_check_stages(const gouge_case *input, gouge_error *error);
/* What takes time in a run: nothing; a rate law, if there is one; or the flow of a fluid. */
typedef enum { GOUGE_UNTIMED, GOUGE_TIMED, GOUGE_WET } gouge_timing;
/* Refuses the keys of a layer in the first stages. Unless they are untimed, it gives them their
 * times and their pore pressures. */
gouge_status gouge_setup_check_uniform(const gouge_setup *setup, int count, gouge_timing timing,
                                       gouge_error *error);

/* Puts the model and its reference density in a summary. */
void gouge_result_name_material(gouge_result *result, const gouge_case *input);
/* Dismisses the keys of the rate law and the peak strength that these parameters leave without
 * effect. */
void gouge_case_dismiss_idle(const gouge_case *input, const gouge_parameters *given);
/* The crushing pressure; or NaN, with a warning that says why there is none. */
double gouge_result_crushing(gouge_result *result, const gouge_model *model,
                             const gouge_sample *sample);
gouge_sample gouge_case_sample(const gouge_case *input);
int gouge_case_threads(const gouge_case *input);
/* For a test on one point: warns of a bare strain that may be meant as a percentage. */
void gouge_setup_doubt_strains(const gouge_setup *setup);
gouge_point_options gouge_setup_point_options(const gouge_setup *setup);
/* GOUGE_INTERRUPTED if the caller asks to stop. */
gouge_status gouge_setup_progress(const gouge_setup *setup, double fraction);

/* origins.c. Puts in the summary where each parameter that acts came from. */
void gouge_result_put_origins(gouge_result *result, const gouge_parameters *used,
                              const gouge_provenance *origins);
/* Whether the result is of a calibrated material, in which no data gave this parameter. */
bool gouge_result_assumes(const gouge_result *result, const char *parameter);
/* For a headline's crushing pressure. */
const char *gouge_result_crushing_format(const gouge_result *result);
/* Appends the names of the parameters that have one origin, and returns how many they are. */
int gouge_origins_list(const gouge_result *result, const char *word, const char *line_break,
                       gouge_text *text);
void gouge_origins_headline(const gouge_result *result, gouge_text *text);

/* checks.c: the self-checks that the solvers share. */
void gouge_setup_report_checks(const gouge_setup *setup, const gouge_checks *checks,
                               double residual_limit);
void gouge_setup_report_edges(const gouge_setup *setup, const gouge_edges *edges);
/* GOUGE_FAILED if a self-check of a finished run is so far off that its results mean nothing. */
gouge_status gouge_setup_judge(gouge_setup *setup, gouge_error *error);
/* Does nothing for GOUGE_CAUSE_NONE. */
void gouge_setup_report_cause(gouge_setup *setup, gouge_cause cause);

#endif
