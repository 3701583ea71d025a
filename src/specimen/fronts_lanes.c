/* The sweeps of a solve. Most fronts are so small that calling BLAS would take longer than their
 * arithmetic. */
#include "specimen/fronts.h"

enum { LINE = 64 }; /* bytes in a line of the cache */

/* y -= A x */
LANE_INLINE void subtract(int rows, int columns, const float *restrict a, size_t stride,
                          const float *restrict x, float *restrict y) {
    int j = 0;
    for (; j + 4 <= columns; j += 4, a += 4 * stride)
        for (int i = 0; i < rows; i++)
            y[i] -= (a[i] * x[j] + a[i + stride] * x[j + 1]) +
                    (a[i + 2 * stride] * x[j + 2] + a[i + 3 * stride] * x[j + 3]);
    for (; j < columns; j++, a += stride)
        for (int i = 0; i < rows; i++)
            y[i] -= a[i] * x[j];
}

void LANE_NAME(gouge_fronts_sweep)(const specimen_fronts *all, bool back) {
    float *own = all->work, *given = all->work + all->unknown_count;
    for (int index = 0; index < all->count; index++) {
        const specimen_front *f = &all->fronts[back ? all->count - 1 - index : index];
        const int p = f->pivots, rest = f->size - p;
        const specimen_front *next = index + 1 < all->count ? f + (back ? -1 : 1) : f;
        for (int i = 0; i < next->size; i += LINE / (int)sizeof(int))
            __builtin_prefetch(next->unknowns + i);
        for (int i = 0; i < f->size; i++)
            own[i] = all->values[f->unknowns[i]];
        if (back) {
            subtract(p, rest, f->rows, (size_t)p, own + p, own);
        } else {
            for (int i = 0; i < p; i++) {
                given[i] = -own[i];
                own[i] = 0;
            }
            subtract(p, p, f->columns, (size_t)f->size, given, own);
            subtract(rest, p, f->columns + p, (size_t)f->size, own, own + p);
        }
        for (int i = 0; i < (back ? p : f->size); i++)
            all->values[f->unknowns[i]] = own[i];
    }
}
