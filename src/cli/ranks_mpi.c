#include "cli/ranks.h"

#include <mpi.h>
#include <string.h>

enum { LONGEST_LINE = 1 << 15 };

gouge_status gouge_ranks_start(gouge_ranks *ranks, char **arguments, gouge_error *error) {
    int level = 0;
    (void)arguments;
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &level) != MPI_SUCCESS ||
        level < MPI_THREAD_SERIALIZED)
        return GOUGE_FAIL(error, GOUGE_SYSTEM, "MPI does not start with support for threads");
    MPI_Comm_rank(MPI_COMM_WORLD, &ranks->rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks->count);
    ranks->sending = 0;
    return GOUGE_OK;
}

void gouge_ranks_share(void *bytes, size_t length) {
    MPI_Bcast(bytes, (int)length, MPI_BYTE, 0, MPI_COMM_WORLD);
}

bool gouge_ranks_agree(bool yes) {
    int own = yes, all = 0;
    MPI_Allreduce(&own, &all, 1, MPI_INT, MPI_LAND, MPI_COMM_WORLD);
    return all;
}

void gouge_ranks_send(const char *line) {
    MPI_Send(line, (int)strnlen(line, LONGEST_LINE), MPI_CHAR, 0, 0, MPI_COMM_WORLD);
}

bool gouge_ranks_receive(gouge_ranks *ranks, gouge_text *line) {
    char buffer[LONGEST_LINE];
    int length = 0;
    while (!length) {
        MPI_Status status;
        int arrived = 0;
        MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &arrived, &status);
        if (!arrived)
            return false;
        MPI_Recv(buffer, sizeof buffer, MPI_CHAR, status.MPI_SOURCE, 0, MPI_COMM_WORLD, &status);
        MPI_Get_count(&status, MPI_CHAR, &length);
        ranks->sending -= !length;
    }
    gouge_text_clear(line);
    gouge_text_append(line, buffer, (size_t)length);
    return true;
}

void gouge_ranks_end(const gouge_ranks *ranks) {
    if (!ranks->sending)
        MPI_Finalize();
}
