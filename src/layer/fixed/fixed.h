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

// clang-format off
/* What has happened so far, whether or not a frame shows it. */
#define GOUGE_LAYER_COURSE(REAL, COUNT, FLAG) \
    REAL(peak, 0) COUNT(recoveries) /* of the shear stress, after a fall */ \
    FLAG(falling) /* from a peak until the next recovery */ REAL(extreme, 0) /* since it turned */ \
    REAL(turned, 0) /* the load at which the snap back in hand began */ \
    COUNT(most_bands) REAL(most_bands_load, 0) \
    REAL(twin_shear, 0) /* since they appeared */ REAL(twin_bands, 0) /* the load when they count */
// clang-format on
typedef struct {
    GOUGE_MEMBERS(GOUGE_LAYER_COURSE)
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

/* Runs to the final load, or until the sink returns an error. A run that fails or is interrupted
 * sends its last converged state as a frame. */
gouge_status gouge_layer_solve(gouge_layer *layer, const gouge_layer_sink *sink,
                               gouge_error *error);

/* Each part follows the solver for as long as it lives. */
typedef struct {
    const gouge_model *model; /* a restored run has its own, as to loose breakage */
    const gouge_layer_record *record;
    const gouge_layer_course *course;
    const gouge_layer_failure *failure;
    const double *positions; /* above the centre, of the `elements` Gauss points of a frame, mm */
    const double *fields;    /* of the last frame, once the run has ended */
} gouge_layer_view;
gouge_layer_view gouge_layer_view_of(const gouge_layer *layer);

/* Saves or restores a gouge_layer's memory of the run. A restored run continues bit for bit. */
void gouge_layer_serialise(void *solver, gouge_archive *archive);
/* Names the bare numbers of a checkpoint of format 1 or 2. False if they are not of this mesh. */
bool gouge_layer_migrate(void *solver, int format, const double *values, size_t count,
                         gouge_archive *archive);

#endif
