#include "analysis/study.h"

#include "analysis/analysis.h"
#include "base/clock.h"

#include <omp.h>
#include <stdatomic.h>

#define TICK 0.05 /* seconds */

typedef struct {
    const gouge_study *study;
    atomic_int status; /* the first that is not GOUGE_OK */
    gouge_error *error;
    omp_lock_t lock; /* its own, because a run of a sweep may hold a study of samples */
} pool;

typedef struct {
    pool *shared;
    double last_tick;
} worker;

static int watch(double fraction, void *context) {
    worker *w = context;
    pool *p = w->shared;
    const double now = gouge_clock();
    (void)fraction;
    if (now - w->last_tick > TICK) {
        w->last_tick = now;
        omp_set_lock(&p->lock);
        if (p->status == GOUGE_OK)
            p->status = p->study->tick(p->study->context, p->error);
        omp_unset_lock(&p->lock);
    }
    return p->status != GOUGE_OK;
}

static void run_one(worker *w, size_t run) {
    pool *p = w->shared;
    const gouge_study *study = p->study;
    gouge_case *input = gouge_case_copy(study->base, NULL);
    gouge_error why = {""};
    const char *analysis = NULL;
    gouge_result *result = NULL;
    gouge_status status =
        input ? gouge_case_set(input, "solver.threads", "1", &why) : GOUGE_NO_MEMORY(&why);
    if (status == GOUGE_OK)
        status = study->prepare(study->context, run, input, &analysis, &why);
    if (status == GOUGE_OK)
        status =
            gouge_analysis_call(analysis, (gouge_call){input, watch, w, NULL, true}, &result, &why);
    omp_set_lock(&p->lock);
    if (status == GOUGE_SYSTEM) {
        p->status = GOUGE_FAIL(p->error, status, "run %zu: %s", run + 1, why.message);
    } else if (status != GOUGE_INTERRUPTED &&
               (p->status == GOUGE_OK || p->status == GOUGE_INTERRUPTED)) {
        const gouge_status collected =
            study->collect(study->context, run, status, why.message, &result, p->error);
        if (collected != GOUGE_OK)
            p->status = collected;
    }
    omp_unset_lock(&p->lock);
    gouge_result_destroy(result);
    gouge_case_destroy(input);
}

gouge_status gouge_study_run(const gouge_study *study, gouge_error *error) {
    pool shared = {.study = study, .error = error};
    omp_init_lock(&shared.lock);
#pragma omp parallel num_threads(study->threads)
    {
        worker w = {&shared, 0};
#pragma omp for schedule(dynamic)
        for (size_t run = 0; run < study->count; run++)
            if ((!study->wanted || study->wanted(study->context, run)) && !watch(0, &w))
                run_one(&w, run);
    }
    omp_destroy_lock(&shared.lock);
    return (gouge_status)shared.status;
}
