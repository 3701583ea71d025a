/* A Jacobian against finite differences, in blocks: kinds of equation against kinds of unknown. */
#ifndef GOUGE_TESTS_JACOBIAN_H
#define GOUGE_TESTS_JACOBIAN_H

#include "support.h"

enum { JACOBIAN_KINDS = 10 };
/* The greatest error and the greatest change in each block. Starts as {0}. */
typedef struct {
    double off[JACOBIAN_KINDS][JACOBIAN_KINDS], size[JACOBIAN_KINDS][JACOBIAN_KINDS];
} jacobian_blocks;

/* An equation's values a nudge back, in place and a nudge on, and the change that the Jacobian
 * gives for one nudge. Yield and the critical state are kinks, so that must lie between the two
 * one-sided differences. */
static inline void jacobian_add(jacobian_blocks *b, int row, int column, double back, double here,
                                double on, double change) {
    const double outside = fabs(0.5 * (on - back) - change) - 0.5 * fabs(on - 2 * here + back);
    b->off[row][column] = worse(b->off[row][column], outside);
    b->size[row][column] = worse(b->size[row][column], fabs(change));
}

/* The relative error of the worst block. One that is next to zero is set against its row. */
static inline double jacobian_error(const jacobian_blocks *b) {
    double worst = 0;
    for (int row = 0; row < JACOBIAN_KINDS; row++) {
        double greatest = 1e-300;
        for (int column = 0; column < JACOBIAN_KINDS; column++)
            greatest = worse(greatest, b->size[row][column]);
        for (int column = 0; column < JACOBIAN_KINDS; column++)
            worst = worse(worst, b->off[row][column] / (b->size[row][column] + 1e-4 * greatest));
    }
    return worst;
}

#endif
