/* Roots and minima in one variable. */
#ifndef GOUGE_BASE_SEARCH_H
#define GOUGE_BASE_SEARCH_H

typedef double (*gouge_function)(double x, void *context);

/* A root between a and b, where the function has the values fa and fb of opposite sign. Ends when
 * |f| <= tolerance or the interval is used up. The last call of f is at the returned point.
 * A NaN counts as lying on the side of b. */
double gouge_root_find(gouge_function f, void *context, double a, double fa, double b, double fb,
                       double tolerance);

/* A local minimum in [low, high] to within `tolerance` in x, starting from `start`. */
double gouge_minimum_find(gouge_function f, void *context, double low, double start, double high,
                          double tolerance, double *least);
/* For qsort, of doubles or of items that start with one. */
static inline int gouge_compare_numbers(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

#endif
