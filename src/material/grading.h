/* Grain size distributions, the limits of packing, and permeability. */
#ifndef GOUGE_MATERIAL_GRADING_H
#define GOUGE_MATERIAL_GRADING_H

#include "base/lanes.h"
#include "material/parameters.h"

/* The mean of (d / d_max)^order over the ultimate distribution. */
double gouge_grading_moment(const gouge_parameters *parameters, double order);
/* The mass fraction finer than `size`. */
double gouge_grading_passing(const gouge_parameters *parameters, double breakage, double size);
/* d_H, mm */
double gouge_grading_harmonic_mean(const gouge_model *model, double breakage);

/* The porosities 1 - phi_min and 1 - phi_max: alpha ((1 - B) exp(-B))^exponent. */
LANE_INLINE void gouge_packing(const gouge_parameters *p, lane breakage, lane *loosest,
                               lane *densest) {
    const lane closure = lane_log(1 - breakage) - breakage;
    *loosest = p->alpha_lower * lane_exp(p->l_phi * closure);
    *densest = p->alpha_upper * lane_exp(p->u_phi * closure);
}

/* The porosity that a chi means at some breakage, and the reverse. */
double gouge_packing_porosity(const gouge_parameters *parameters, double breakage, double chi);
double gouge_packing_chi(const gouge_parameters *parameters, double breakage, double porosity);

/* The breakage at which the two packings meet and chi loses its meaning, or 1. */
double gouge_packing_limit(const gouge_parameters *parameters);

/* Permeability over its value at (phi0, breakage0). NaN in the original model. */
double gouge_permeability_ratio(const gouge_model *model, double phi, double breakage, double phi0,
                                double breakage0);

#endif
