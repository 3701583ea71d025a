#include "specimen/solver.h"

#include <stdlib.h>

/* Factors for the next step come from a short list, so that the small differences between numbers
 * of ranks seldom change the increments. */
#define RUNGS 3.0

static bool pool_terms(specimen_solver *run) {
    specimen_problem *p = &run->problem;
    GOUGE_ARRAY(specimen_term) all = {0};
    for (int g = 0; g < run->gauge_count; g++) {
        specimen_gauge *gauge = &run->gauges[g];
        for (int i = 0; i < gauge->terms.count; i++)
            GOUGE_APPEND(all,
                         (specimen_term){gauge->terms.items[i].freedom,
                                         gauge->terms.items[i].weight, g, gauge->of_reactions});
        free(gauge->terms.items);
        memset(&gauge->terms, 0, sizeof gauge->terms);
    }
    p->terms = all.items;
    p->term_count = all.count;
    return !all.failed;
}

gouge_status gouge_specimen_start(specimen_solver *run, gouge_error *error) {
    specimen_problem *p = &run->problem;
    run->progress =
        (specimen_progress){.checks = gouge_checks_start(p->settings.rocks->start[GOUGE_CHI]),
                            .controller = {GOUGE_BDF_CONTROLLER, .rungs = RUNGS},
                            GOUGE_STARTS(SPECIMEN_PROGRESS)};
    run->progress.checks.least_dissipation = 0;
    *run->fault = NAN;
    run->field_count = gouge_field_count(p);
    gouge_fields_list(p, run->field_columns);
    run->unknowns = gouge_problem_unknowns(p);
    run->checksum = gouge_specimen_checksum(p);
    p->settings.cell_size = gouge_mesh_cell_size(&p->mesh, p->mesh.cell_count - 1);
    if (!pool_terms(run))
        return GOUGE_NO_MEMORY(error);
    GOUGE_TRY(gouge_engine_create(p, &run->engine, error));
    gouge_problem_free(p);
    return gouge_specimen_begin_history(run, error);
}

gouge_status gouge_specimen_find_fields(specimen_solver *run, double **fields, gouge_error *error) {
    *fields = malloc(sizeof **fields * run->field_count * run->problem.mesh.vertex_count);
    return *fields ? gouge_engine_fields(run->engine, run->progress.last_size, *fields, error)
                   : GOUGE_NO_MEMORY(error);
}

void gouge_specimen_free(specimen_solver *run) {
    gouge_engine_destroy(run->engine);
    gouge_problem_free(&run->problem);
    gouge_table_free(&run->increments);
    for (int g = 0; g < run->gauge_count; g++)
        free(run->gauges[g].terms.items);
}
