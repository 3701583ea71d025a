#include "study/ranks.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool launched(void) {
    static const char *const sizes[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"};
    for (int i = 0; i < GOUGE_COUNT(sizes); i++) {
        const char *size = getenv(sizes[i]);
        if (size && strtol(size, NULL, 10) > 1)
            return true;
    }
    return false;
}

gouge_status gouge_ranks_start(gouge_ranks *ranks, char **arguments, gouge_error *error) {
    *ranks = (gouge_ranks){.count = 1};
    if (!launched())
        return GOUGE_OK;
    char self[PATH_MAX] = "", other[PATH_MAX + 8];
    if (readlink("/proc/self/exe", self, sizeof self - 1) > 0) {
        gouge_format(other, sizeof other, "%s-mpi", self);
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
