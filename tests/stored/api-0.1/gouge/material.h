/* The stress update, for use in other solvers.
 *
 * Compression is positive, and units are MPa and mm. Strain and stress have 18 components:
 * gamma 11, 12, 13, 21, ..., 33, then the curvature likewise. */
#ifndef GOUGE_MATERIAL_H
#define GOUGE_MATERIAL_H

#include <gouge/case.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct gouge_material gouge_material;

/* From the case's `material` and `initial` keys. Any number of threads may share one material. */
GOUGE_API gouge_status gouge_material_create(const gouge_case *input, gouge_material **material,
                                             gouge_error *error);
GOUGE_API void gouge_material_destroy(gouge_material *material);

/* The number of doubles in one point's state. Their meaning is private. */
GOUGE_API size_t gouge_material_state_size(const gouge_material *material);

/* Gives `count` points the case's initial state. */
GOUGE_API void gouge_material_start(const gouge_material *material, size_t count, double *states);

/* Applies count x 18 strain increments to the states, in place. `stresses` (count x 18),
 * `tangents` (count x 18 x 18, d stress_i / d strain_j at [18 i + j]) and `failed` (count) may be
 * NULL. Returns GOUGE_RETRY if any point failed; such a point keeps its old state and stress, and
 * its tangent is not written. */
GOUGE_API gouge_status gouge_material_update(const gouge_material *material, size_t count,
                                             double *states, const double *increments,
                                             double *stresses, double *tangents, int *failed,
                                             gouge_error *error);

/* The continuum tangent (18 x 18) of one state: elastoplastic on the yield surface. */
GOUGE_API void gouge_material_tangent(const gouge_material *material, const double *state,
                                      double *tangent);

/* Reads one quantity of `count` states. It is named as in a point test's history: "B", "phi",
 * "chi", "p_MPa", "q_MPa", "tau21_MPa", "permeability_ratio", "dissipation_MPa", ... */
GOUGE_API gouge_status gouge_material_read(const gouge_material *material, size_t count,
                                           const double *states, const char *name, double *values,
                                           gouge_error *error);

#ifdef __cplusplus
}
#endif
#endif
