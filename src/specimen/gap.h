/* The gap by which a cohesive point opens, where its elastic pressure would fall below zero.
 *
 * The skeleton takes the point's volume strain plus the growth of the gap. Either the gap is zero,
 * or the skeleton's elastic volume strain is. */
#ifndef GOUGE_SPECIMEN_GAP_H
#define GOUGE_SPECIMEN_GAP_H

#include "specimen/cells.h"

/* The elastic pressure of an open point is within this share of the cohesion from zero. */
#define GAP_TOLERANCE 1e-7
#define GAP_ABOVE_KINK 1.1
enum { GAP_MOST_TRIALS = 60 };

/* The skeleton is pressed with a gap of `wide`, and pulled with one of `narrow`, or that is -1. */
typedef struct {
    lane gap, narrow, wide;
    lane relaxation; /* g of the last return that was sound */
    lane_mask retried;
} gap_search;

/* The first trial leaves no tension before the return. That is the answer unless the skeleton
 * dilates, and so fills some of the gap. */
LANE_INLINE gap_search gap_begin(const gouge_model *m, strain_mask mask, const cell_point *p,
                                 double ratio, lane compression) {
    const lane closed = block_volume(mask, &p->at, PART_OLD) + compression -
                        lane_at(p->totals[POINT_GAP], p->at.place) -
                        bdf_shift_at(m, &p->at, ratio) * block_volume(mask, &p->at, PART_FLOW);
    const lane gap = lane_max(lane_of(0), -closed);
    return (gap_search){gap, lane_of(-1), gap, ratio * block_get(&p->at, PART_OLD, AT_RELAXATION),
                        LANE_NONE};
}

/* Sets the guess for the next return of some lanes. Dilation goes as 1/p down to a least pressure,
 * and Newton's method can cycle about that kink, but not if it starts just above it. */
LANE_INLINE void gap_guess(const gouge_model *m, strain_mask mask, const cell_point *p,
                           const kernel_solution *k, lane relaxation, lane_mask lanes) {
    const lane breakage = k->trial.breakage, volume = GAP_ABOVE_KINK * KERNEL_LEAST_PRESSURE *
                                                      m->cohesion /
                                                      (m->given.bulk_modulus * k->trial.stiffening *
                                                       kernel_weakening(m->theta_gamma, breakage));
    const lane guesses[] = {relaxation, breakage, volume, lane_of(0), lane_of(0)};
    const int rows[] = {AT_RELAXATION, AT_BREAKAGE, AT_ELASTIC, AT_ELASTIC + block_place(mask, 4),
                        AT_ELASTIC + block_place(mask, 8)};
    for (int i = 0; i < GOUGE_COUNT(rows); i++)
        lane_store(block_at(&p->at, PART_NOW, rows[i]),
                   lane_select(lanes, guesses[i], block_get(&p->at, PART_NOW, rows[i])));
}

/* After a return: takes a step of Newton's method, within the bracket. Returns the lanes that are
 * to return again. One that fails gets a second try from another guess, and then counts as pulled.
 */
LANE_INLINE lane_mask gap_improve(const gouge_model *m, strain_mask mask, const cell_point *p,
                                  const kernel_solution *k, gap_search *s) {
    const double allowed = GAP_TOLERANCE * m->cohesion / m->given.bulk_modulus;
    const lane volume = k->state.volume;
    const lane_mask sound = lane_not(lane_above(k->cause, 0)),
                    again = lane_not(sound) & lane_above(s->wide, 0) & lane_not(s->retried),
                    pressed = sound & lane_above(volume, allowed),
                    pulled = (lane_not(sound) | lane_below(volume, -allowed)) & lane_not(again) &
                             lane_less(s->gap, s->wide),
                    moves = pulled | (pressed & lane_above(s->gap, 0));
    s->retried = (s->retried | again) & lane_not(moves);
    s->relaxation = lane_select(sound, k->relaxation, s->relaxation);
    if (!lane_any(moves | again))
        return moves;
    gap_guess(m, mask, p, k, s->relaxation, again);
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
    return moves | again;
}

#endif
