/* The plain program hands a specimen over to gouge-specimen, so that it never loads PETSc. */
#include "analysis/specimen/remote.h"
#include "base/file.h"
#include "cli/cli.h"

#include <stdlib.h>
#include <unistd.h>

gouge_status gouge_drive_specimen(gouge_cli *cli, char **arguments, gouge_error *error) {
    char path[PATH_MAX];
    (void)cli;
    GOUGE_TRY(gouge_specimen_program(path, error));
    arguments[0] = path;
    setenv(GOUGE_BLAS_THREADS, "1", 0);
    execv(path, arguments);
    return gouge_file_failure("run", path, error);
}
