/* Whether a problem will fit. */
#include "base/memory.h"
#include "analysis/specimen/job.h"

#include <sys/resource.h>

#define GIGABYTE 1e9
#define MOST_UNKNOWNS 1e8 /* past which their numbers would overflow */

double gouge_specimen_room(void) {
    const double room = gouge_engine_machines() * gouge_memory_free("");
    struct rlimit limit;
    return getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY
               ? fmin(room, (double)limit.rlim_cur * gouge_engine_ranks())
               : room;
}

gouge_status gouge_specimen_check_memory(const specimen_job *job, double unknowns,
                                         specimen_plan plan, gouge_error *error) {
    const specimen_settings *s = &job->solver.problem.settings;
    const bool counted = unknowns < MOST_UNKNOWNS && gouge_nonzeros_fit(plan.nonzeros);
    if (plan.memory <= s->room && counted)
        return GOUGE_OK;
    char counts[128];
    gouge_format(
        counts, sizeof counts,
        "with %.2g nonzeros in its matrix, it is too large for the integers of %d rank%s; ",
        plan.nonzeros, gouge_engine_ranks(), gouge_engine_ranks() > 1 ? "s" : "");
    return GOUGE_REFUSE(error,
                        "the mesh would have about %.2g unknowns, which need %.3g GB of "
                        "memory, %s %.3g GB are free; %s%sraise specimen.element_size, or use a "
                        "smaller specimen or more machines",
                        unknowns, plan.memory / GIGABYTE, plan.memory <= s->room ? "and" : "but",
                        s->room / GIGABYTE, counted ? "" : counts,
                        s->method == METHOD_FACTORS ? "leave out specimen.preconditioner, " : "");
}
