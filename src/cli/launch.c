/* Whether an MPI launcher started the program, and how MPI is to start if none did. */
#include "cli/cli.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static long count_in(const char *variable) {
    const char *size = getenv(variable);
    return size ? strtol(size, NULL, 10) : 0;
}

static bool is_launched(void) {
    return getenv("PMIX_RANK") || getenv("PMI_RANK") || getenv("PMI_SIZE") ||
           getenv("OMPI_COMM_WORLD_SIZE");
}

bool gouge_launch_has_ranks(void) {
    return count_in("OMPI_COMM_WORLD_SIZE") > 1 || count_in("PMI_SIZE") > 1 ||
           (is_launched() && count_in("SLURM_STEP_NUM_TASKS") > 1);
}

/* Open MPI takes Slurm's variables to mean that there is a launcher, and aborts if none answers. */
static void forget_slurm(void) {
    for (char **at = environ; *at;) {
        char name[128];
        gouge_format(name, sizeof name, "%.*s", (int)strcspn(*at, "="), *at);
        const char *before = *at;
        if (gouge_string_starts(name, "SLURM_"))
            unsetenv(name);
        at += *at == before;
    }
}

/* Alone, Open MPI need neither start a daemon nor look for networks, which takes it a third of a
 * second. Nor does it need its temporary folder, which programs that start at the same time would
 * share, and remove under one another. */
void gouge_launch_prepare(void) {
    static const char *const settings[][2] = {{"OMPI_MCA_ess_singleton_isolated", "1"},
                                              {"OMPI_MCA_orte_create_session_dirs", "0"},
                                              {"OMPI_MCA_pml", "ob1"},
                                              {"OMPI_MCA_btl", "self"},
                                              {"OMPI_MCA_osc", "^ucx"},
                                              {"HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio"}};
    if (is_launched())
        return;
    if (count_in("SLURM_STEP_NUM_TASKS") > 1)
        gouge_cli_tell("warning",
                       "this Slurm step has several tasks but no PMI, so each runs alone; "
                       "to share one run among them, use `srun --mpi=pmix`");
    forget_slurm();
    for (int i = 0; i < GOUGE_COUNT(settings); i++)
        setenv(settings[i][0], settings[i][1], 0);
}
