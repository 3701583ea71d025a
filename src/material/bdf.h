/* What the solvers that step by BDF2 share. For the plastic variables z a step is
 *     z_new = z + w (z - z_before) + dlambda flow(z_new),  w = r^2/(1 + 2r),
 * with r the ratio of the steps: backward Euler from a shifted start. */
#ifndef GOUGE_MATERIAL_BDF_H
#define GOUGE_MATERIAL_BDF_H

#include "base/lanes.h"

/* Values of |F|. Breakage runs away from the critical state, so errors near it grow, and count
 * more. A point has settled on it between the other two. */
#define BDF_NEAR_CRITICAL 0.06
#define BDF_SETTLED 3e-4
#define BDF_SETTLED_ABOVE 1e-7
/* Errors in strains count this much against those in B and chi, which never heal. */
#define BDF_STRAIN_WEIGHT 0.25

static inline double bdf_shift(double ratio) {
    return ratio * ratio / (1 + 2 * ratio);
}

/* w at a point with this F. BDF2 would overshoot the critical state, so a point that dilates near
 * it takes backward Euler. */
LANE_INLINE lane bdf_shift_at(lane side, double ratio) {
    return lane_keep(lane_not(lane_above(side, -BDF_SETTLED) & lane_below(side, BDF_SETTLED_ABOVE)),
                     lane_of(bdf_shift(ratio)));
}

/* How far a step ends from the last one's extrapolation. */
typedef struct {
    lane strain; /* elastic, over its norm */
    lane breakage, chi;
} bdf_miss;

/* Those as one number, for a step that ends with this g, F and B. */
LANE_INLINE lane bdf_error(bdf_miss miss, lane relaxation, lane side, lane breakage) {
    const lane nearness =
        lane_keep(lane_above(relaxation, 0), BDF_NEAR_CRITICAL / (lane_abs(side) + BDF_SETTLED));
    /* The two packings close in as B nears 1, and chi then magnifies the solver's noise. */
    const lane packing_miss = (1 - breakage) * miss.chi;
    const lane state_miss =
        lane_max(lane_max(nearness, lane_of(1)) * lane_max(miss.breakage, packing_miss), miss.chi);
    return lane_max(BDF_STRAIN_WEIGHT * miss.strain, state_miss);
}

#endif
