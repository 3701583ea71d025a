#ifndef GOUGE_BASE_DEVIATOR_H
#define GOUGE_BASE_DEVIATOR_H

#include <math.h>

/* q of three principal stresses, in any order. */
static inline double gouge_deviator(double a, double b, double c) {
    return sqrt(0.5 * ((a - b) * (a - b) + (b - c) * (b - c) + (c - a) * (c - a)));
}

/* The least eigenvalue of the symmetric part of a tensor (Smith 1961). */
static inline double gouge_least_principal(const double *t) {
    const double mean = (t[0] + t[4] + t[8]) / 3, a = t[0] - mean, b = t[4] - mean, c = t[8] - mean,
                 ab = 0.5 * (t[1] + t[3]), ac = 0.5 * (t[2] + t[6]), bc = 0.5 * (t[5] + t[7]);
    const double size =
                     sqrt((a * a + b * b + c * c) / 6 + (ab * ab + ac * ac + bc * bc) / 3) + 1e-50,
                 determinant =
                     a * (b * c - bc * bc) - ab * (ab * c - bc * ac) + ac * (ab * bc - b * ac);
    return mean -
           2 * size * cos(acos(fmin(1, fmax(-1, -0.5 * determinant / (size * size * size)))) / 3);
}

#endif
