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

/* Instead gives each point a stress (count x 18), reached elastically. The case's chi then holds
 * under that stress. `energies` is E_c for each point in MPa, or NULL for the material's. A stress
 * outside the yield surface is refused. */
GOUGE_API gouge_status gouge_material_start_at(const gouge_material *material, size_t count,
                                               const double *stresses, const double *energies,
                                               double *states, gouge_error *error);

/* Applies count x 18 strain increments to the states, in place. `stresses` (count x 18),
 * `tangents` (count x 18 x 18, d stress_i / d strain_j at [18 i + j]) and `failed` (count) may be
 * NULL. Returns GOUGE_RETRY if any point failed; such a point keeps its old state and stress, and
 * its tangent is not written. */
GOUGE_API gouge_status gouge_material_update(const gouge_material *material, size_t count,
                                             double *states, const double *increments,
                                             double *stresses, double *tangents, int *failed,
                                             gouge_error *error);

/* The same for increments that take `seconds`. A material with a rate law needs this one. */
GOUGE_API gouge_status gouge_material_update_timed(const gouge_material *material, size_t count,
                                                   double *states, const double *increments,
                                                   double seconds, double *stresses,
                                                   double *tangents, int *failed,
                                                   gouge_error *error);

/* The update for a solver that iterates: it reads `old_states` and writes `new_states`, which may
 * be the same. `components` is 18, or 6 for plane strain: gamma 11, 12, 21, 22 and kappa 31, 32.
 * The increments and the tangents have that many, and the stresses always 18. `causes` receives
 * zero for each point, or why it failed. It, `energies`, `stresses` and `tangents` may be NULL. */
GOUGE_API gouge_status gouge_material_step(const gouge_material *material, size_t count,
                                           int components, const double *old_states,
                                           const double *increments, const double *energies,
                                           double seconds, double *new_states, double *stresses,
                                           double *tangents, int *causes, gouge_error *error);
/* The word for such a cause: "none", "tension", "pores", "snap", "strength-lost" or "numerical".
 * NULL for no cause. */
GOUGE_API const char *gouge_material_cause(int cause);

/* The continuum tangent (18 x 18) of one state: elastoplastic on the yield surface. */
GOUGE_API void gouge_material_tangent(const gouge_material *material, const double *state,
                                      double *tangent);

/* Reads one quantity of `count` states. It is named as in a point test's history: "B", "phi",
 * "chi", "p_MPa", "q_MPa", "tau21_MPa", "permeability_ratio", "dissipation_MPa", with a peak
 * strength "plastic_shear_invariant", and with ageing "age". This and the continuum tangent take
 * the material's own E_c, and permeability is relative to the case's initial state. */
GOUGE_API gouge_status gouge_material_read(const gouge_material *material, size_t count,
                                           const double *states, const char *name, double *values,
                                           gouge_error *error);

#ifdef __cplusplus
}
#endif
#endif
