#include "study/sweep.h"

#include <stdlib.h>
#include <time.h>

typedef struct {
    gouge_sweep *sweep;
    bool *done; /* before this start */
    gouge_text entry;
} sweep_run;

static bool wanted(void *context, size_t run) {
    const sweep_run *s = context;
    /* The turns rotate, so that no rank gets all the runs with one value of a key. */
    const size_t ranks = (size_t)s->sweep->ranks.count;
    return !s->done[run] && (run + run / ranks) % ranks == (size_t)s->sweep->ranks.rank;
}

static gouge_status prepare(void *context, size_t run, gouge_case *input, gouge_runner **runner,
                            gouge_error *error) {
    const gouge_sweep *sweep = ((sweep_run *)context)->sweep;
    *runner = sweep->command->run;
    GOUGE_TRY(gouge_plan_apply(&sweep->plan, run, input, error));
    return gouge_case_set(input, "output.fields", "false", error);
}

static gouge_status record(sweep_run *s, gouge_error *error) {
    if (s->entry.failed)
        return GOUGE_NO_MEMORY(error);
    if (s->sweep->ranks.rank == 0)
        return gouge_journal_add(&s->sweep->journal, s->entry.data, error);
    gouge_ranks_send(s->entry.data);
    return GOUGE_OK;
}

static gouge_status gather(sweep_run *s, gouge_error *error) {
    while (s->sweep->ranks.sending && gouge_ranks_receive(&s->sweep->ranks, &s->entry))
        GOUGE_TRY(record(s, error));
    return GOUGE_OK;
}

static gouge_status collect(void *context, size_t run, gouge_status status, const char *message,
                            gouge_result **result, gouge_error *error) {
    sweep_run *s = context;
    gouge_sweep_entry(s->sweep->command, run, status, message, *result, &s->entry);
    GOUGE_TRY(record(s, error));
    return gather(s, error);
}

static gouge_status tick(void *context, gouge_error *error) {
    const gouge_sweep *sweep = ((sweep_run *)context)->sweep;
    GOUGE_TRY(gather(context, error));
    return sweep->progress((double)sweep->journal.done / (double)sweep->plan.runs, sweep->context)
               ? GOUGE_INTERRUPTED
               : GOUGE_OK;
}

static gouge_status run_all(sweep_run *s, const gouge_case *base, gouge_error *error) {
    gouge_sweep *sweep = s->sweep;
    for (size_t run = 0; sweep->ranks.rank == 0 && run < sweep->plan.runs; run++)
        s->done[run] = sweep->journal.places[run] != 0;
    gouge_ranks_share(s->done, sweep->plan.runs * sizeof *s->done);
    gouge_status status = gouge_study_run(
        &(gouge_study){base, sweep->plan.runs, sweep->threads, wanted, prepare, collect, tick, s},
        error);
    if (sweep->ranks.rank != 0)
        gouge_ranks_send("");
    while (status == GOUGE_OK && sweep->ranks.sending) {
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
        status = tick(s, error);
    }
    return status == GOUGE_OK && sweep->journal.done < sweep->journal.runs ? GOUGE_INTERRUPTED
                                                                           : status;
}

gouge_status gouge_sweep_run(gouge_sweep *sweep, gouge_error *error) {
    sweep_run s = {.sweep = sweep, .done = calloc(sweep->plan.runs, sizeof(bool))};
    gouge_case *base = gouge_case_copy(sweep->plan.input, "sweep.");
    sweep->ranks.sending = sweep->ranks.rank == 0 ? sweep->ranks.count - 1 : 0;
    const gouge_status status = base && s.done ? run_all(&s, base, error) : GOUGE_NO_MEMORY(error);
    gouge_case_destroy(base);
    gouge_text_free(&s.entry);
    free(s.done);
    return status;
}
