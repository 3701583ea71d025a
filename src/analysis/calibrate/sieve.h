/* d_max, breakage and the fractal dimension from sieve data. */
#ifndef GOUGE_ANALYSIS_CALIBRATE_SIEVE_H
#define GOUGE_ANALYSIS_CALIBRATE_SIEVE_H

#include "fit/fit.h"
#include "material/parameters.h"

typedef struct {
    const double *size, *passing; /* mm; mass fraction finer */
    size_t count;
    bool fit_d_max, fit_dimension;
    gouge_bounds d_max, dimension;
} gouge_sieve;

typedef struct {
    gouge_fit fit; /* of the breakage, and then of the fractal dimension */
    double below;  /* the next sieve under d_max: the data put d_max between the two */
    double misfit; /* root mean square, as a mass fraction */
} gouge_sieve_fit;

/* Sets the fitted parameters in `parameters`. */
gouge_status gouge_sieve_solve(const gouge_sieve *sieve, gouge_parameters *parameters,
                               gouge_sieve_fit *found, gouge_error *error);

#endif
