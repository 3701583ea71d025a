#include <string.h>
#include <sys/auxv.h>
#include <sys/resource.h>
#include <unistd.h>

/* OpenBLAS starts threads as it is loaded. Under a limit on memory they wait without end for their
 * buffers, and the program could never exit. Gouge has no use for them, so it then starts afresh
 * without. This runs before any library's constructor. */
static void shed_blas_threads(int count, char **arguments, char **environment) {
    enum { MOST_VARIABLES = 4096 };
    char setting[] = "OPENBLAS_NUM_THREADS=1", *changed[MOST_VARIABLES] = {setting};
    struct rlimit space, data;
    if (count < 1 || getrlimit(RLIMIT_AS, &space) != 0 || getrlimit(RLIMIT_DATA, &data) != 0 ||
        (space.rlim_cur == RLIM_INFINITY && data.rlim_cur == RLIM_INFINITY) ||
        (*environment && strcmp(*environment, setting) == 0))
        return;
    for (int i = 0; environment[i] && i + 2 < MOST_VARIABLES; i++)
        changed[i + 1] = environment[i];
    // NOLINTNEXTLINE(performance-no-int-to-ptr): that is how the system gives the program's path
    execve((const char *)getauxval(AT_EXECFN), arguments, changed);
}
__attribute__((section(".preinit_array"),
               used)) static void (*const before_libraries)(int, char **,
                                                            char **) = shed_blas_threads;
