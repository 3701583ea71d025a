/* The library runs a specimen by starting `gouge-specimen --serve`, so that it never loads PETSc
 * and any thread may do so.
 *
 * The two talk on a socket, which is that program's standard input. The library sends the version
 * and the case. The program answers with doubles: each share that is done, and then -1 and the
 * packed result. */
#ifndef GOUGE_ANALYSIS_SPECIMEN_REMOTE_H
#define GOUGE_ANALYSIS_SPECIMEN_REMOTE_H

#include "analysis/analysis.h"

#include <limits.h>

/* In the order of the choices of specimen.platens. */
typedef enum { GOUGE_PLATENS_SMOOTH, GOUGE_PLATENS_ROUGH, GOUGE_PLATENS_SLIDING } gouge_platens;

/* Unless the case gives one: the dip of the weak zone, and that between sliding platens. */
#define GOUGE_WEAK_DIP 0.1
#define GOUGE_SLIDING_DIP 0.3
#define GOUGE_SERVE_OPTION "--serve"
/* The variable that keeps OpenBLAS from starting threads. */
#define GOUGE_BLAS_THREADS "OPENBLAS_NUM_THREADS"

/* Finds the program, or says how to get it. */
gouge_status gouge_specimen_program(char path[PATH_MAX], gouge_error *error);
gouge_job gouge_specimen_ask;
/* The other end. `analysis` solves in this process, until `stop` is set. */
gouge_status gouge_specimen_serve(const gouge_analysis *analysis, int *stop, gouge_error *error);

#endif
