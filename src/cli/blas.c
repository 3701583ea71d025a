#include "analysis/specimen/remote.h"

#include <string.h>
#include <sys/auxv.h>
#include <sys/resource.h>
#include <unistd.h>

#ifndef HAS_RANKS
#define HAS_RANKS 0
#endif

/* OpenBLAS starts threads as it is loaded, for which Gouge has no use. Those of the ranks of a run
 * take each other's cores. Under a limit on memory they wait without end for their buffers, and the
 * program could never exit. It then starts afresh without. This runs before any library's
 * constructor. */
static void shed_blas_threads(int count, char **arguments, char **environment) {
    enum { MOST_VARIABLES = 4096 };
    char setting[] = GOUGE_BLAS_THREADS "=1", *changed[MOST_VARIABLES] = {setting};
    const char *given = NULL;
    for (char **at = environment; *at && !given; at++)
        given = strncmp(*at, setting, sizeof setting - 2) == 0 ? *at : NULL;
    struct rlimit space, data;
    const bool limited = getrlimit(RLIMIT_AS, &space) == 0 && getrlimit(RLIMIT_DATA, &data) == 0 &&
                         (space.rlim_cur != RLIM_INFINITY || data.rlim_cur != RLIM_INFINITY);
    if (count < 1 || (given ? !limited || strcmp(given, setting) == 0 : !limited && !HAS_RANKS))
        return;
    for (int i = 0; environment[i] && i + 2 < MOST_VARIABLES; i++)
        changed[i + 1] = environment[i];
    // NOLINTNEXTLINE(performance-no-int-to-ptr): that is how the system gives the program's path
    execve((const char *)getauxval(AT_EXECFN), arguments, changed);
}
__attribute__((section(".preinit_array"),
               used)) static void (*const before_libraries)(int, char **,
                                                            char **) = shed_blas_threads;
