/* Vector lanes. A source that includes this header computes on GOUGE_LANES doubles at once, and
 * is compiled once for each instruction set. Without the definition a lane is one double. */
#ifndef GOUGE_BASE_LANES_H
#define GOUGE_BASE_LANES_H

#include <math.h>
#include <stdbool.h>
#include <string.h>

#ifndef GOUGE_LANES
#define GOUGE_LANES 1
#endif

#define LANE_INLINE static inline __attribute__((always_inline, unused))

#if GOUGE_LANES == 1

#define LANE_NAME(name) name##_portable
typedef double lane;
typedef int lane_mask;
#define lane_exp exp
#define lane_log log
#define lane_sin sin
#define lane_cos cos
#define lane_sqrt sqrt
#define lane_abs fabs

#define lane_any(mask) ((mask) != 0)
LANE_INLINE lane_mask lane_less(lane a, lane b) {
    return a < b;
}
LANE_INLINE lane_mask lane_not(lane_mask mask) {
    return !mask;
}
LANE_INLINE lane lane_of(double value) {
    return value;
}
LANE_INLINE lane lane_select(lane_mask mask, lane yes, lane no) {
    return mask ? yes : no;
}
LANE_INLINE lane lane_max(lane a, lane b) {
    return a > b ? a : b;
}
LANE_INLINE lane lane_min(lane a, lane b) {
    return a < b ? a : b;
}

#else
#include <immintrin.h>

#if GOUGE_LANES == 8
#define LANE_NAME(name) name##_avx512
#define LANE_LIBMVEC(name) __asm__("_ZGVeN8v_" name)
typedef double lane __attribute__((vector_size(64)));
typedef __mmask8 lane_mask;
#define lane_of(...) ((lane)_mm512_set1_pd(__VA_ARGS__))
#define lane_sqrt(...) ((lane)_mm512_sqrt_pd(__VA_ARGS__))
#define lane_max(...) ((lane)_mm512_max_pd(__VA_ARGS__))
#define lane_min(...) ((lane)_mm512_min_pd(__VA_ARGS__))
#define lane_less(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ)
LANE_INLINE bool lane_any(lane_mask mask) {
    return mask != 0;
}
#define lane_select(mask, yes, no) ((lane)_mm512_mask_blend_pd(mask, no, yes))
#else
#define LANE_NAME(name) name##_avx2
#define LANE_LIBMVEC(name) __asm__("_ZGVdN4v_" name)
typedef double lane __attribute__((vector_size(32)));
typedef long long lane_mask __attribute__((vector_size(32)));
#define lane_of(...) ((lane)_mm256_set1_pd(__VA_ARGS__))
#define lane_sqrt(...) ((lane)_mm256_sqrt_pd(__VA_ARGS__))
#define lane_max(...) ((lane)_mm256_max_pd(__VA_ARGS__))
#define lane_min(...) ((lane)_mm256_min_pd(__VA_ARGS__))
#define lane_less(a, b) ((lane_mask)_mm256_castpd_si256(_mm256_cmp_pd(a, b, _CMP_LT_OQ)))
#define lane_any(mask) (_mm256_movemask_pd(_mm256_castsi256_pd(mask)) != 0)
#define lane_select(mask, yes, no) ((lane)_mm256_blendv_pd(no, yes, _mm256_castsi256_pd(mask)))
#endif

#define lane_not(mask) ((lane_mask) ~(mask))
#ifdef GOUGE_LANES_ALIKE
/* The caller has one point, which all lanes hold, and so needs no libmvec. */
#define lane_exp(x) lane_of(exp((x)[0]))
#define lane_log(x) lane_of(log((x)[0]))
#define lane_sin(x) lane_of(sin((x)[0]))
#define lane_cos(x) lane_of(cos((x)[0]))
#else
__attribute__((const)) lane lane_exp(lane x) LANE_LIBMVEC("exp");
__attribute__((const)) lane lane_log(lane x) LANE_LIBMVEC("log");
__attribute__((const)) lane lane_sin(lane x) LANE_LIBMVEC("sin");
__attribute__((const)) lane lane_cos(lane x) LANE_LIBMVEC("cos");
#endif
LANE_INLINE lane lane_abs(lane x) {
    return lane_max(-x, x);
}

#endif

/* Comparisons are false for NaN. lane_max and lane_min pass on a NaN in their second argument. */
#define lane_below(a, limit) lane_less(a, lane_of(limit))
#define lane_above(a, limit) lane_less(lane_of(limit), a)
#define lane_all(mask) (!lane_any(lane_not(mask)))
#define LANE_NONE lane_less(lane_of(0), lane_of(0))

LANE_INLINE lane lane_keep(lane_mask mask, lane x) {
    return lane_select(mask, x, lane_of(0));
}

/* A whole power needs no logarithm. */
LANE_INLINE lane lane_power(lane x, double power) {
    lane product = lane_of(1);
    if (power != (int)power)
        return lane_exp(power * lane_log(x));
    for (int left = (int)power; left; left /= 2, x *= x)
        if (left % 2)
            product *= x;
    return product;
}

/* cos(arccos(x)/3) for x from 0 to 1: the root of 4c^3 - 3c = x. A cubic good to 1e-4 and two
 * Newton steps give it to rounding error. */
LANE_INLINE lane lane_cos_third(lane x) {
    lane c = 0.86609 + x * (0.16475 + x * (-0.03869 + x * 0.00790));
    for (int i = 0; i < 2; i++)
        c = (8 * c * c * c + x) / (12 * c * c - 3);
    return c;
}

LANE_INLINE lane lane_load(const double *values) {
    lane x;
    memcpy(&x, values, sizeof x);
    return x;
}

LANE_INLINE void lane_store(double *values, lane x) {
    memcpy(values, &x, sizeof x);
}

/* The lanes of a row of values that begin at a place in it. */
LANE_INLINE lane lane_at(const double *row, int place) {
    return lane_load(row + place);
}

LANE_INLINE void lane_put(double *row, int place, lane x) {
    lane_store(row + place, x);
}

LANE_INLINE void lanes_fill(lane *all, int count, double value) {
    for (int i = 0; i < count; i++)
        all[i] = lane_of(value);
}

/* Raises each of some maxima by all lanes of its vector. A NaN stays. */
LANE_INLINE void lanes_raise(double *most, const lane *all, int count) {
    for (int i = 0; i < count; i++) {
        double values[GOUGE_LANES];
        lane_store(values, all[i]);
        for (int k = 0; k < GOUGE_LANES; k++)
            most[i] = most[i] > values[k] || isnan(most[i]) ? most[i] : values[k];
    }
}

/* The greatest of all lanes, or a NaN that one has. */
LANE_INLINE double lane_greatest(lane x) {
    double most = -INFINITY;
    lanes_raise(&most, &x, 1);
    return most;
}

LANE_INLINE double lane_sum(lane x) {
    double values[GOUGE_LANES], sum = 0;
    lane_store(values, x);
    for (int k = 0; k < GOUGE_LANES; k++)
        sum += values[k];
    return sum;
}

#endif
