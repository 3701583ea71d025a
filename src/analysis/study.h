/* Many independent runs, spread over threads. Sweeps and the paper are both studies. */
#ifndef GOUGE_ANALYSIS_STUDY_H
#define GOUGE_ANALYSIS_STUDY_H

#include "case/case.h"
#include "result/result.h"

#include <gouge/run.h>

typedef struct {
    const gouge_case *base;
    size_t count;
    int threads;
    /* Whether this process is to do a run. NULL for all. */
    bool (*wanted)(void *context, size_t run);
    /* Sets a run's keys on its copy of the base, and names its analysis. Called from any thread. */
    gouge_status (*prepare)(void *context, size_t run, gouge_case *input, const char **analysis,
                            gouge_error *error);
    /* The two below are called by one thread at a time, and an error of theirs ends the study.
     * `collect` receives each run that is done, failed or refused, and may take its result. */
    gouge_status (*collect)(void *context, size_t run, gouge_status status, const char *message,
                            gouge_result **result, gouge_error *error);
    gouge_status (*tick)(void *context, gouge_error *error);
    void *context;
} gouge_study;

gouge_status gouge_study_run(const gouge_study *study, gouge_error *error);

#endif
