#include "analysis/trust/trust.h"
#include "base/search.h"

#include <stdlib.h>

enum { DEGREE = 3, LEAST_PAIRS = 12 };

const char *const gouge_quantile_names[] = {"low", "median", "high"};

size_t gouge_quantiles(const double *values, size_t count, size_t stride, double *room,
                       double quantiles[3]) {
    size_t numbers = 0;
    for (size_t i = 0; i < count; i++)
        if (!isnan(values[i * stride]))
            room[numbers++] = values[i * stride];
    qsort(room, numbers, sizeof *room, gouge_compare_numbers);
    for (int i = 0; i < 3; i++) {
        /* A further sample falls below the k-th of n with the chance k/(n + 1). */
        const double place =
            fmax(0, fmin((double)numbers - 1, (0.05 + 0.45 * i) * (double)(numbers + 1) - 1));
        const size_t below = (size_t)place;
        quantiles[i] = numbers
                           ? room[below] + (place - (double)below) *
                                               (room[below + (below + 1 < numbers)] - room[below])
                           : NAN;
    }
    return numbers;
}

double gouge_median(const double *values, size_t count, double *room) {
    double quantiles[GOUGE_QUANTILES];
    gouge_quantiles(values, count, 1, room, quantiles);
    return quantiles[1];
}

/* Replaces each value by its rank, from -1 to 1. Equal ones share theirs. */
static void rank(double *values, size_t count, double (*room)[2]) {
    for (size_t i = 0; i < count; i++) {
        room[i][0] = values[i];
        room[i][1] = (double)i;
    }
    qsort(room, count, sizeof *room, gouge_compare_numbers);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && room[end][0] == room[first][0])
            end++;
        for (size_t i = first; i < end; i++)
            values[(size_t)room[i][1]] = (double)(first + end) / (double)count - 1;
    }
}

void gouge_orthogonalise(double *vectors, int index, size_t count) {
    double *own = vectors + index * count;
    const double before = sqrt(gouge_inner(own, own, count));
    for (const double *earlier = vectors; earlier < own; earlier += count) {
        const double part = gouge_inner(own, earlier, count);
        for (size_t i = 0; i < count; i++)
            own[i] -= part * earlier[i];
    }
    const double size = sqrt(gouge_inner(own, own, count));
    for (size_t i = 0; i < count; i++)
        own[i] = size > 1e-9 * before ? own[i] / size : 0;
}

/* By a cubic in the ranks of x, less what a cubic would explain by chance. */
double gouge_share_explained(const double *x, const double *y, size_t count) {
    double *own = calloc((5 + DEGREE) * count + 1, sizeof *own), *other = own + count,
           *terms = own + 4 * count;
    size_t n = 0;
    for (size_t i = 0; own && i < count; i++) {
        own[n] = x[i];
        other[n] = y[i];
        n += !isnan(x[i] + y[i]);
    }
    double share = NAN;
    if (n >= LEAST_PAIRS) {
        rank(own, n, (void *)(own + 2 * count));
        rank(other, n, (void *)(own + 2 * count));
        share = 0;
        for (int power = 0; power <= DEGREE; power++) {
            double *term = terms + power * n;
            for (size_t i = 0; i < n; i++)
                term[i] = pow(own[i], power);
            gouge_orthogonalise(terms, power, n);
            share += pow(gouge_inner(term, other, n), 2) / gouge_inner(other, other, n);
        }
        share = isnan(share)
                    ? NAN
                    : fmax(0, 1 - (1 - share) * (double)(n - 1) / (double)(n - 1 - DEGREE));
    }
    free(own);
    return share;
}
