#include "analysis/specimen/remote.h"
#include "cli/cli.h"

#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

gouge_status gouge_ranks_start(gouge_ranks *ranks, char **arguments, gouge_error *error) {
    *ranks = (gouge_ranks){.count = 1};
    if (!gouge_launch_has_ranks())
        return GOUGE_OK;
    char self[PATH_MAX] = "", other[PATH_MAX + 8];
    if (readlink("/proc/self/exe", self, sizeof self - 1) > 0) {
        gouge_format(other, sizeof other, "%s-mpi", self);
        setenv(GOUGE_BLAS_THREADS, "1", 0);
        execv(other, arguments);
    }
    return GOUGE_FAIL(error, GOUGE_SYSTEM,
                      "%s-mpi cannot be run, so the sweep cannot use MPI; install MPI "
                      "(Debian: libopenmpi-dev) and build again, or use --threads",
                      self);
}

void gouge_ranks_share(void *bytes, size_t length) {
    (void)bytes, (void)length;
}

bool gouge_ranks_agree(bool yes) {
    return yes;
}

void gouge_ranks_send(const char *line) {
    (void)line;
}

bool gouge_ranks_receive(gouge_ranks *ranks, gouge_text *line) {
    (void)ranks, (void)line;
    return false;
}

void gouge_ranks_end(const gouge_ranks *ranks) {
    (void)ranks;
}
