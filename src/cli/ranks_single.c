#include "cli/ranks.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool counts_many(const char *variable) {
    const char *size = getenv(variable);
    return size && strtol(size, NULL, 10) > 1;
}

gouge_status gouge_ranks_start(gouge_ranks *ranks, char **arguments, gouge_error *error) {
    *ranks = (gouge_ranks){.count = 1};
    /* Slurm sets its count for any job step, whether or not that is meant for MPI. */
    const bool launched = counts_many("OMPI_COMM_WORLD_SIZE") || counts_many("PMI_SIZE");
    if (!launched && !counts_many("SLURM_STEP_NUM_TASKS"))
        return GOUGE_OK;
    char self[PATH_MAX] = "", other[PATH_MAX + 8];
    if (readlink("/proc/self/exe", self, sizeof self - 1) > 0) {
        gouge_format(other, sizeof other, "%s-mpi", self);
        execv(other, arguments);
    }
    if (!launched)
        return GOUGE_OK;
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
