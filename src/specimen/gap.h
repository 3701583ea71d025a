/* The gap by which a cohesive point opens, where its elastic pressure would fall below zero.
 *
 * The skeleton takes the point's volume strain plus the growth of the gap. Either the gap is zero,
 * or the skeleton's elastic volume strain is. */
#ifndef GOUGE_SPECIMEN_GAP_H
#define GOUGE_SPECIMEN_GAP_H

#include "specimen/cells.h"

/* The elastic pressure of an open point is within this share of the cohesion from zero. */
#define GAP_TOLERANCE 1e-7
enum { GAP_MOST_TRIALS = 60 };

/* The skeleton is pressed with a gap of `wide`, and pulled with one of `narrow`, or that is -1. */
typedef struct {
    lane gap, narrow, wide;
} gap_search;

/* The first trial leaves no tension before the return. That is the answer unless the skeleton
 * dilates, and so fills some of the gap. */
LANE_INLINE gap_search gap_begin(strain_mask mask, const cell_point *p, double ratio,
                                 lane compression) {
    const lane closed = block_volume(mask, &p->at, PART_OLD) + compression -
                        lane_at(p->totals[POINT_GAP], p->at.place) -
                        bdf_shift_at(&p->at, ratio) * block_volume(mask, &p->at, PART_FLOW);
    const lane gap = lane_max(lane_of(0), -closed);
    return (gap_search){gap, lane_of(-1), gap};
}

/* After a return: takes a step of Newton's method, within the bracket. Returns the lanes that have
 * moved. One whose first return fails stays failed. */
LANE_INLINE lane_mask gap_improve(const gouge_model *m, const kernel_solution *k, gap_search *s) {
    const double allowed = GAP_TOLERANCE * m->cohesion / m->given.bulk_modulus;
    const lane volume = k->state.volume;
    const lane_mask sound = lane_not(lane_above(k->cause, 0)),
                    pressed = sound & lane_above(volume, allowed),
                    pulled = (lane_not(sound) | lane_below(volume, -allowed)) &
                             lane_less(s->gap, s->wide),
                    moves = pulled | (pressed & lane_above(s->gap, 0));
    if (!lane_any(moves))
        return moves;
    kernel_state d;
    const kernel_trial by_volume = kernel_by_volume(m, &k->trial);
    kernel_derive(m, k, &by_volume, &d);
    s->wide = lane_select(moves & pressed, s->gap, s->wide);
    s->narrow = lane_select(pulled, s->gap, s->narrow);
    const lane newton = s->gap - volume / d.volume, next = lane_max(lane_of(0), newton);
    const lane_mask within = sound & lane_less(s->narrow, next) & lane_less(next, s->wide);
    s->gap = lane_select(
        moves, lane_select(within, next, 0.5 * (lane_max(s->narrow, lane_of(0)) + s->wide)),
        s->gap);
    return moves;
}

#endif
