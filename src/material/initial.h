/* States reached elastically from zero stress. */
#ifndef GOUGE_MATERIAL_INITIAL_H
#define GOUGE_MATERIAL_INITIAL_H

#include "material/state.h"

/* The sample before loading. The original model uses only the breakage. */
typedef struct {
    double chi;      /* under the initial stress; used when `porosity` is NaN */
    double porosity; /* unstressed */
    double breakage;
    double density_shift; /* of ln(rho/rho_ref), left by earlier plastic strain */
    double shear;         /* s, likewise */
} gouge_sample;

/* Checks the sample against the material's limits of packing. */
gouge_status gouge_sample_check(const gouge_model *model, const gouge_sample *sample,
                                gouge_error *error);

/* The sample under a given stress. Returns sqrt(1 + y), or NaN if no strain gives that stress.
 * With no sample, the state keeps its own density and variables. */
double gouge_state_from_stress(const gouge_model *model, const gouge_sample *sample,
                               const double *stress, double *state);

/* The sample under mean stress p and deviator q at a Lode angle; pi/6 is triaxial compression
 * along axis 1. Returns as gouge_state_from_stress does. */
double gouge_state_from_invariants(const gouge_model *model, const gouge_sample *sample, double p,
                                   double q, double lode_angle, double *state);

/* The mean stress at first yield in isotropic compression. NaN if the elastic pressure peaks
 * before that. */
double gouge_crushing_pressure(const gouge_model *model, const gouge_sample *sample);
/* Where the elastic range ends in isotropic compression: the crushing pressure, or that peak. */
double gouge_greatest_pressure(const gouge_model *model, const gouge_sample *sample);

/* The deviator at first yield under mean stress p; NaN beyond the crushing pressure. */
double gouge_yield_deviator(const gouge_model *model, const gouge_sample *sample, double p,
                            double lode_angle);

/* A point of the yield surface, at `share` of the way from p = 0 to the greatest pressure. Equal
 * shares lie closer together on the cap, where the surface bends. */
void gouge_yield_trace(const gouge_model *model, const gouge_sample *sample, double crushing,
                       double lode_angle, double share, double *p, double *q);

/* The sample that `state` would leave if it were unloaded elastically. */
gouge_sample gouge_sample_unload(const gouge_model *model, const double *state);

/* 1 - phi of the sample in `state` if it were unloaded elastically. */
double gouge_unstressed_porosity(const gouge_model *model, const double *state);

#endif
