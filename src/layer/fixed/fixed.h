/* One stage of dry, symmetric shear, by Cosserat finite elements on a fixed mesh. */
#ifndef GOUGE_LAYER_FIXED_FIXED_H
#define GOUGE_LAYER_FIXED_FIXED_H

#include "layer/layer.h"

/* grading.c: the number of elements for the options' band_width. */
int gouge_layer_elements_needed(const gouge_layer_options *options);
/* Fills in the lengths of the `count` elements from the centre to the one on the wall, which is
 * left out. They add up to `span`. */
void gouge_layer_grade(const gouge_layer_options *options, double span, int count, double *lengths);
/* The length that the mesh has at a height above the centre. */
double gouge_layer_length_at(const gouge_layer_options *options, double x);
/* How many elements lie in a zone of that width about the centre. */
double gouge_layer_elements_across(const gouge_layer_options *options, double width);

/* What has happened so far, whether or not a frame shows it. */
typedef struct {
    int64_t recoveries; /* of the shear stress, after a fall */
    bool falling;       /* from a peak until the next recovery */
    double extreme;     /* the furthest stress since the last turn */
    int64_t most_bands;
    double most_bands_load;
    double peak;                   /* of the shear stress */
    double twin_shear, twin_bands; /* since they appeared; the load at which they count, or zero */
} gouge_layer_course;

/* A Gauss point's last good state, and a strain rate under which it fails within this load. */
#define GOUGE_REPLAY_STRAIN 0.1
typedef struct {
    gouge_cause cause;
    double x, critical_breakage_energy;
    double state[GOUGE_STATE_SIZE], rate[GOUGE_COMPONENTS];
} gouge_layer_failure;

typedef struct gouge_layer gouge_layer;

/* `start` is uniform, and symmetric about axis 1. Returns NULL without memory. */
gouge_layer *gouge_layer_create(const gouge_model *model, const double *start,
                                const gouge_layer_options *options);
void gouge_layer_destroy(gouge_layer *layer);

/* Runs to the final load, or until the sink returns an error. */
gouge_status gouge_layer_solve(gouge_layer *layer, const gouge_layer_sink *sink,
                               gouge_error *error);
/* Sends the last converged state as a frame, unless it is one already. For a run that stopped. */
gouge_status gouge_layer_flush(gouge_layer *layer, const gouge_layer_sink *sink);

const gouge_layer_record *gouge_layer_recorded(const gouge_layer *layer);
const gouge_layer_course *gouge_layer_watched(const gouge_layer *layer);
/* A restored run has the model that it was saved with, as to loose breakage. */
const gouge_model *gouge_layer_model(const gouge_layer *layer);
const gouge_layer_failure *gouge_layer_failed(const gouge_layer *layer);
/* The heights above the centre of the `elements` Gauss points of a frame, mm. */
const double *gouge_layer_positions(const gouge_layer *layer);

/* The fields of the last frame, once the run has ended or been flushed. */
const double *gouge_layer_last_fields(const gouge_layer *layer);

/* Saves or restores the solver's memory of the run. A restored run continues bit for bit. */
void gouge_layer_serialise(gouge_layer *layer, gouge_archive *archive);
/* Names the bare numbers of a checkpoint of format 1 or 2. False if they are not of this mesh. */
bool gouge_layer_migrate(const gouge_layer *layer, int format, const double *values, size_t count,
                         gouge_archive *archive);

#endif
