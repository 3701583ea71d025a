#include "specimen/solver.h"

#include <stdlib.h>

/* Factors for the next step come from a short list, so that the small differences between numbers
 * of ranks seldom change the increments. */
#define RUNGS 3.0

gouge_status gouge_specimen_start(specimen_solver *run, gouge_error *error) {
    const specimen_problem *p = &run->problem;
    run->progress =
        (specimen_progress){.checks = gouge_checks_start(p->settings.rocks->start[GOUGE_CHI]),
                            .controller = {GOUGE_BDF_CONTROLLER, .rungs = RUNGS},
                            GOUGE_STARTS(SPECIMEN_PROGRESS)};
    run->progress.checks.least_dissipation = 0;
    *run->fault = NAN;
    gouge_specimen_list_fields(run);
    run->moved = calloc(gouge_problem_freedoms(p), sizeof(double));
    run->nodal = calloc(gouge_problem_freedoms(p), sizeof(double));
    run->points = calloc(2 * gouge_problem_points(p), sizeof(double));
    run->fields = calloc((size_t)run->field_count * p->mesh.vertex_count, sizeof(double));
    if (!run->moved || !run->nodal || !run->points || !run->fields)
        return GOUGE_NO_MEMORY(error);
    GOUGE_TRY(gouge_engine_create(&run->problem, &run->engine, error));
    return gouge_specimen_begin_history(run, error);
}

void gouge_specimen_free(specimen_solver *run) {
    gouge_darcy_destroy(run->passage.darcy);
    gouge_engine_destroy(run->engine);
    gouge_problem_free(&run->problem);
    gouge_table_free(&run->increments);
    for (int g = 0; g < run->gauge_count; g++)
        free(run->gauges[g].terms.items);
    free(run->moved);
    free(run->nodal);
    free(run->points);
    free(run->fields);
    free(run->volumes);
}
