/* The processes that share a sweep. ranks_single.c has one; ranks_mpi.c has those of an MPI job.
 * Rank 0 alone writes files. One thread at a time may call these. */
#ifndef GOUGE_CLI_RANKS_H
#define GOUGE_CLI_RANKS_H

#include "base/text.h"

typedef struct {
    int rank, count;
    int sending; /* ranks that rank 0 has yet to hear the last of */
} gouge_ranks;

/* Under an MPI launcher, the plain program is replaced here by gouge-mpi. */
gouge_status gouge_ranks_start(gouge_ranks *ranks, char **arguments, gouge_error *error);
/* Gives every rank the bytes of rank 0. */
void gouge_ranks_share(void *bytes, size_t length);
/* Whether every rank says yes. */
bool gouge_ranks_agree(bool yes);
/* To rank 0. An empty line is a rank's last. */
void gouge_ranks_send(const char *line);
/* On rank 0: takes a line that has arrived. */
bool gouge_ranks_receive(gouge_ranks *ranks, gouge_text *line);
/* If other ranks are still at work, the launcher ends them when rank 0 exits. */
void gouge_ranks_end(const gouge_ranks *ranks);

#endif
