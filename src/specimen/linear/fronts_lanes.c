/* The sweeps of a solve. Most fronts are so small that calling BLAS would take longer than their
 * arithmetic. */
#include "specimen/linear/fronts.h"

enum { PACK = GOUGE_LANES == 1 ? 4 : 2 * GOUGE_LANES, GROUP = 4, AHEAD = 1024 };
typedef float pack __attribute__((vector_size(PACK * sizeof(float)), aligned(sizeof(float))));

/* The factors are read in the order in which they lie, so what is needed next is known. */
LANE_INLINE pack fetch(const float *at) {
    __builtin_prefetch(at + AHEAD);
    return *(const pack *)at;
}

/* y -= A x, in whole packs. So it spoils up to FRONT_SLACK values after y. */
LANE_INLINE void subtract(int rows, int columns, const float *a, const float *x, float *y) {
    const size_t stride = (size_t)rows;
    int j = 0;
    for (; j + GROUP <= columns; j += GROUP, a += GROUP * stride) {
        const float x0 = x[j], x1 = x[j + 1], x2 = x[j + 2], x3 = x[j + 3];
        for (int i = 0; i < rows; i += PACK)
            *(pack *)(y + i) -= (fetch(a + i) * x0 + fetch(a + i + stride) * x1) +
                                (fetch(a + i + 2 * stride) * x2 + fetch(a + i + 3 * stride) * x3);
    }
    for (; j < columns; j++, a += stride)
        for (int i = 0; i < rows; i += PACK)
            *(pack *)(y + i) -= fetch(a + i) * x[j];
}

void LANE_NAME(gouge_fronts_sweep)(const specimen_fronts *all, bool back) {
    float *own = all->work, *others = own + all->widest + FRONT_SLACK;
    for (int index = 0; index < all->count; index++) {
        const specimen_front *f = &all->fronts[back ? all->count - 1 - index : index];
        const int p = f->pivots, rest = f->size - p, *unknowns = f->unknowns;
        if (!back) {
            for (int i = 0; i < p; i++)
                others[i] = -all->values[unknowns[i]];
            for (int i = 0; i < p; i += PACK)
                *(pack *)(own + i) = (pack){0};
            subtract(p, p, f->inverse, others, own);
        }
        for (int i = 0; back && i < p; i++)
            own[i] = all->values[unknowns[i]];
        for (int i = 0; i < rest; i++)
            others[i] = all->values[unknowns[p + i]];
        if (back)
            subtract(p, rest, f->upper, others, own);
        else
            subtract(rest, p, f->lower, own, others);
        for (int i = 0; i < p; i++)
            all->values[unknowns[i]] = own[i];
        for (int i = 0; !back && i < rest; i++)
            all->values[unknowns[p + i]] = others[i];
    }
}
