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

gouge_status gouge_specimen_check_memory(const specimen_job *job, double unknowns, double needed,
                                         gouge_error *error) {
    const specimen_settings *s = &job->solver.problem.settings;
    return needed <= s->room && unknowns < MOST_UNKNOWNS
               ? GOUGE_OK
               : GOUGE_REFUSE(
                     error,
                     "the mesh would have about %.2g unknowns, which need %.3g GB of "
                     "memory, but %.3g GB are free; %sraise specimen.element_size, or use a "
                     "smaller specimen or more machines",
                     unknowns, needed / GIGABYTE, s->room / GIGABYTE,
                     s->method == METHOD_FACTORS ? "leave out specimen.preconditioner, " : "");
}
