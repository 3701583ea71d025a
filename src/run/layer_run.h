/* The `layer` command, for a caller that stores frames and checkpoints itself. */
#ifndef GOUGE_RUN_LAYER_RUN_H
#define GOUGE_RUN_LAYER_RUN_H

#include "layer/layer.h"
#include "run/setup.h"

/* With hooks the result has no "fields" table. */
typedef struct {
    /* Once the case is accepted, and again if the run starts over. May restore the solver and the
     * history so far. */
    gouge_status (*begin)(void *context, gouge_layer *layer, const gouge_layer_options *options,
                          gouge_table *history, gouge_error *error);
    gouge_status (*frame)(void *context, const gouge_layer_row *row, const double *fields,
                          gouge_error *error);
    /* Whenever the solver may be saved. */
    gouge_status (*increment)(void *context, gouge_layer *layer, bool stopping, gouge_error *error);
    void *context;
} gouge_layer_hooks;

gouge_status gouge_layer_run_hooked(const gouge_case *input, const gouge_layer_hooks *hooks,
                                    gouge_progress progress, void *context, gouge_result **result,
                                    gouge_error *error);

/* A table of fields has the columns load, x_mm and then the layer's fields. */
gouge_table *gouge_fields_table_add(gouge_result *result, const char *name);
/* Adds a frame from wall to wall, at every `stride`th Gauss point from the centre. */
void gouge_fields_table_fill(gouge_table *table, double load, const double *positions,
                             const double *fields, int count, int stride);

/* layer_checks.c. `uniform` is first yield of a single point in the same test. */
void gouge_layer_check(const gouge_setup *setup, const gouge_layer_options *options,
                       const gouge_layer *layer, const gouge_point_row *uniform);

/* layer_summary.c */
void gouge_layer_summarise(gouge_setup *setup, const gouge_layer_options *options,
                           const gouge_layer *layer);

#endif
