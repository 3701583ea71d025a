/* Grain size distributions, the limits of packing, and permeability. */
#ifndef GOUGE_MATERIAL_GRADING_H
#define GOUGE_MATERIAL_GRADING_H

#include "base/lanes.h"
#include "material/parameters.h"

/* The mean of (d / d_max)^order over the ultimate distribution. */
double gouge_grading_moment(const gouge_parameters *parameters, double order);
/* The mass fraction finer than `size`. */
double gouge_grading_passing(const gouge_parameters *parameters, double breakage, double size);
/* I/rho = (1 - theta_I B) d_max^2 / 10, mm^2 */
static inline double gouge_grading_gyration(const gouge_model *m, double breakage) {
    return (1 - m->theta_i * breakage) * m->given.d_max * m->given.d_max / 10;
}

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

/* d_max/d_H = 1 - B + B d_max/d_Hu */
LANE_INLINE lane gouge_fineness(const gouge_model *m, lane breakage) {
    return 1 + (m->given.d_max / m->ultimate_size - 1) * breakage;
}

/* k/k0 = ((1 - phi)/(1 - phi0))^(3 + 2t) (d_H/d_H0)^2, from those two ratios. */
LANE_INLINE lane gouge_permeability_of(const gouge_model *m, lane pores, lane size) {
    return lane_power(pores, 3 + 2 * m->given.tortuosity_exponent) * size * size;
}

/* l^2, mm^2, of the neighbourhood over which a layer averages its plastic rate. A point that flows
 * over so many times as fast as that mean is stronger. */
LANE_INLINE lane gouge_neighbourhood_area(const gouge_model *m, lane breakage) {
    return 0.75 * 0.75 * m->given.d_max * m->given.d_max * (1 - m->theta_kappa * breakage);
}
#define GOUGE_LIMIT_RATIO 2.0

/* Permeability over its value at (phi0, breakage0). NaN in the original model. */
double gouge_permeability_ratio(const gouge_model *model, double phi, double breakage, double phi0,
                                double breakage0);

#endif
