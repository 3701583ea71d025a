/* The stress update: a strain increment of any size, in substeps that meet a tolerance. */
#ifndef GOUGE_MATERIAL_UPDATE_H
#define GOUGE_MATERIAL_UPDATE_H

#include "base/isa.h"
#include "material/cause.h"
#include "material/state.h"

#define GOUGE_UPDATE_TOLERANCE 2e-5
enum { GOUGE_TANGENT_SIZE = GOUGE_COMPONENTS * GOUGE_COMPONENTS };

enum { GOUGE_PLANE_COMPONENTS = 6 };
/* Which of the 18 components the i-th of plane strain is: gamma 11, 12, 21, 22, kappa 31, 32. */
static inline int gouge_plane_component(int i) {
    return (const int[]){0, 1, 3, 4, 15, 16}[i];
}

typedef struct {
    size_t count;
    double *states;           /* count x GOUGE_STATE_SIZE; a point that fails keeps its state */
    const double *increments; /* count x 18 */
    double *tangents;         /* count x 18 x 18, consistent with the update; or NULL */
    int *causes;              /* a gouge_cause for each point; or NULL */
    double tolerance;         /* on the relative error of a substep */
    double seconds;           /* that the increments take; zero for infinitely slow ones */
    const double *energies;   /* E_c of each point; or NULL for the model's */
    bool plane;  /* the tangents are count x 6 x 6, in the components of plane strain */
    bool packed; /* each state has only the model's gouge_state_size entries */
} gouge_update_batch;

/* Returns the number of points that failed. */
typedef size_t gouge_updater(const gouge_model *model, const gouge_update_batch *batch);
gouge_updater GOUGE_ISA_BUILDS(gouge_update);

/* One point, at the default tolerance, infinitely slowly. */
static inline gouge_cause gouge_update_point(const gouge_model *model, double *state,
                                             const double *increment, double *tangent) {
    int cause = GOUGE_CAUSE_NONE;
    gouge_update_batch batch = {
        .count = 1, .increments = increment, .causes = &cause, .tolerance = GOUGE_UPDATE_TOLERANCE};
    batch.states = state;
    batch.tangents = tangent;
    gouge_update_portable(model, &batch);
    return (gouge_cause)cause;
}

#endif
