/* The 18 components of strain and curvature.
 *
 * A solver names those that can differ from zero, as a mask that is a constant. Loops over them
 * then unroll to the terms that it needs, so one text serves a point with 18 components and a layer
 * with six. Entries outside a mask are never read. */
#ifndef GOUGE_MATERIAL_COMPONENTS_H
#define GOUGE_MATERIAL_COMPONENTS_H

#include "material/state.h"

typedef unsigned strain_mask; /* bit i stands for component i */
#define STRAIN_GAMMA(i, j) (1U << (3 * (i) + (j)-4))
#define STRAIN_KAPPA(i, j) (STRAIN_GAMMA(i, j) << 9)
#define STRAIN_ALL ((1U << GOUGE_COMPONENTS) - 1)
#define STRAIN_NORMAL (STRAIN_GAMMA(1, 1) | STRAIN_GAMMA(2, 2) | STRAIN_GAMMA(3, 3))
#define STRAIN_UNROLL _Pragma("GCC unroll 32")
/* Runs over the components of a mask. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define STRAIN_EACH(mask, i)                                                                       \
    STRAIN_UNROLL                                                                                  \
    for (int i = 0; (i) < GOUGE_COMPONENTS; (i)++)                                                 \
        if (strain_has(mask, i))
// NOLINTEND(bugprone-macro-parentheses)

LANE_INLINE bool strain_has(strain_mask mask, int i) {
    return mask >> i & 1;
}

/* The place of component i among those of a mask. With i = 18 it is their number. */
LANE_INLINE int strain_place(strain_mask mask, int i) {
    return __builtin_popcount(mask & ((1U << i) - 1));
}

LANE_INLINE int strain_count(strain_mask mask) {
    return strain_place(mask, GOUGE_COMPONENTS);
}

LANE_INLINE int strain_transposed(int i) {
    return i / 9 * 9 + i % 3 * 3 + i % 9 / 3;
}

/* Minus zero, which the compiler may drop from a sum. */
LANE_INLINE lane strain_nothing(void) {
    return lane_of(-0.0);
}

/* Of the strain (part 0) or of the curvature (part 1). */
LANE_INLINE lane strain_trace(strain_mask mask, const lane *tensor, int part) {
    lane sum = strain_nothing();
    STRAIN_EACH(mask &STRAIN_NORMAL << 9 * part, i)
        sum += tensor[i];
    return sum;
}

/* The greatest of the nine components of a strain or a stress, in size. */
LANE_INLINE lane strain_greatest(const lane *tensor) {
    lane greatest = lane_of(0);
    for (int i = 0; i < 9; i++)
        greatest = lane_max(greatest, lane_abs(tensor[i]));
    return greatest;
}

#endif
