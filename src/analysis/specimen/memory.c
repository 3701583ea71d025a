/* Whether a problem will fit. */
#include "base/memory.h"
#include "analysis/specimen/job.h"

#include <sys/resource.h>

#define GIGABYTE 1e9

/* The factors grow as n log n in a plane and as n^(4/3) in space. The constants are measured. */
double gouge_specimen_memory(int dimension, double unknowns) {
    const double program = 6e7,
                 each = dimension == 2 ? 1500 + 90 * log2(unknowns) : 4000 + 220 * cbrt(unknowns);
    return program + unknowns * each;
}

gouge_status gouge_specimen_check_memory(int dimension, double unknowns, gouge_error *error) {
    const double needed = gouge_specimen_memory(dimension, unknowns);
    double room = gouge_engine_machines() * gouge_memory_free("");
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        room = fmin(room, (double)limit.rlim_cur * gouge_engine_ranks());
    /* Past this many, the numbers of the unknowns would overflow. */
    return needed <= room && unknowns < 1e8
               ? GOUGE_OK
               : GOUGE_REFUSE(error,
                              "the mesh would have about %.2g unknowns, which need %.3g GB of "
                              "memory, but %.3g GB are free; raise specimen.element_size, or use a "
                              "smaller specimen or more machines",
                              unknowns, needed / GIGABYTE, room / GIGABYTE);
}
