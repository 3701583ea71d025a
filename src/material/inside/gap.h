/* The gap by which a cohesive point opens, where its elastic pressure would fall below zero.
 *
 * The skeleton takes the point's volume strain plus the growth of the gap. Either the gap is zero,
 * or the skeleton's elastic volume strain is. */
#ifndef GOUGE_MATERIAL_INSIDE_GAP_H
#define GOUGE_MATERIAL_INSIDE_GAP_H

#include "material/inside/step.h"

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

/* `closed` is the trial volume strain without a gap. The first trial leaves no tension before the
 * return. That is the answer unless the skeleton dilates, and so fills some of the gap. */
LANE_INLINE gap_search gap_begin(lane closed, lane relaxation) {
    const lane gap = lane_max(lane_of(0), -closed);
    return (gap_search){gap, lane_of(-1), gap, relaxation, LANE_NONE};
}

/* After a return: takes a step of Newton's method, within the bracket, and sets the guess for the
 * next return. Returns the lanes that need one. A lane that fails gets a second try, and then
 * counts as pulled. Dilation goes as 1/p down to a least pressure, and the return can cycle about
 * that kink, but not if it starts just above it. */
LANE_INLINE lane_mask gap_improve(const gouge_model *m, const kernel_solution *k, gap_search *s,
                                  kernel_unknowns *guess) {
    const double cohesive = m->cohesion / m->given.bulk_modulus, allowed = GAP_TOLERANCE * cohesive;
    const lane volume = k->state.volume;
    const lane_mask sound = lane_not(lane_above(k->cause, 0)),
                    again = lane_not(sound) & lane_above(s->wide, 0) & lane_not(s->retried),
                    pressed = sound & lane_above(volume, allowed),
                    pulled = (lane_not(sound) | lane_below(volume, -allowed)) & lane_not(again) &
                             lane_less(s->gap, s->wide),
                    moves = pulled | (pressed & lane_above(s->gap, 0));
    s->retried = (s->retried | again) & lane_not(moves);
    s->relaxation = lane_select(sound, k->unknowns.relaxation, s->relaxation);
    if (!lane_any(moves | again))
        return moves;
    *guess = k->unknowns;
    guess->relaxation = lane_select(again, s->relaxation, guess->relaxation);
    guess->breakage = lane_select(again, k->trial.breakage, k->state.breakage);
    guess->volume = lane_select(
        again, GAP_ABOVE_KINK * KERNEL_LEAST_PRESSURE * cohesive / k->point.stiffness, volume);
    const kernel_trial by_volume = step_by_volume(m, &k->trial);
    s->wide = lane_select(moves & pressed, s->gap, s->wide);
    s->narrow = lane_select(pulled, s->gap, s->narrow);
    const lane newton = s->gap - volume / kernel_derive(k, STEP_BY_VOLUME, &by_volume).volume,
               next = lane_max(lane_of(0), newton);
    const lane_mask within = sound & lane_less(s->narrow, next) & lane_less(next, s->wide);
    s->gap = lane_select(
        moves, lane_select(within, next, 0.5 * (lane_max(s->narrow, lane_of(0)) + s->wide)),
        s->gap);
    return moves | again;
}

#endif
