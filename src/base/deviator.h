#ifndef GOUGE_BASE_DEVIATOR_H
#define GOUGE_BASE_DEVIATOR_H

#include <math.h>

/* q of three principal stresses, in any order. */
static inline double gouge_deviator(double a, double b, double c) {
    return sqrt(0.5 * ((a - b) * (a - b) + (b - c) * (b - c) + (c - a) * (c - a)));
}

#endif
