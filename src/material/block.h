/* How layers and specimens store their points: in blocks, with each quantity as a row across the
 * block, so that a vector lane takes several points at once. */
#ifndef GOUGE_MATERIAL_BLOCK_H
#define GOUGE_MATERIAL_BLOCK_H

#include "material/components.h"

enum { GOUGE_BLOCK = 8 };
typedef double block_row[GOUGE_BLOCK];

/* The rows of a state. The stresses follow the elastic strains, and then a solver's own rows. A
 * tensor has the components of the solver's mask in order, which include the three normal ones. */
enum {
    AT_RELAXATION, /* of the step; above zero where the point flows */
    AT_F,
    AT_YIELD,
    AT_P,
    AT_Q2,
    AT_VOLUME_FLOW, /* times Y^2 */
    AT_DISSIPATION, /* of the step */
    AT_PHI,         /* the first three variables, in order */
    AT_CHI,
    AT_BREAKAGE,
    AT_ELASTIC
};

/* The rows of each added variable. */
typedef enum { PART_OLD, PART_NOW, PART_CHANGE, PART_FLOW, BLOCK_PARTS } block_part;

/* A point, or as many as a lane has, within a block. */
typedef struct {
    block_row *old, *now; /* the accepted state, and that after the step in hand */
    block_row *step;      /* the strain of that step */
    block_row *change;    /* in the last step, of the rows from AT_CHI to the last elastic strain */
    block_row *flow;      /* the plastic part of that, from AT_BREAKAGE */
    block_row *added;
    int place;
} block_point;

LANE_INLINE double *block_at(const block_point *p, block_part part, int row) {
    if (part == PART_CHANGE)
        return p->change[row - AT_CHI] + p->place;
    return (part == PART_FLOW ? p->flow[row - AT_BREAKAGE]
                              : (part == PART_OLD ? p->old : p->now)[row]) +
           p->place;
}

LANE_INLINE lane block_get(const block_point *p, block_part part, int row) {
    return lane_load(block_at(p, part, row));
}

LANE_INLINE double *block_variable(const gouge_model *m, const block_point *p, block_part part,
                                   int v) {
    return v < GOUGE_FIRST_ADDED
               ? block_at(p, part, AT_PHI + v)
               : p->added[BLOCK_PARTS * gouge_added_place(m, v) + part] + p->place;
}

/* Of the elastic strain. */
LANE_INLINE lane block_volume(strain_mask mask, const block_point *p, block_part part) {
    return block_get(p, part, AT_ELASTIC) + block_get(p, part, AT_ELASTIC + strain_place(mask, 4)) +
           block_get(p, part, AT_ELASTIC + strain_place(mask, 8));
}

/* Gives a point its accepted state. */
void gouge_block_pack(const gouge_model *model, strain_mask mask, const double *state,
                      const block_point *point);
/* The reverse, of that state or of the next. `state` brings the two densities. */
void gouge_block_unpack(const gouge_model *model, strain_mask mask, const block_point *point,
                        block_part part, double *state);
/* The name in a checkpoint of one of the rows `added`. */
void gouge_block_name_added(const gouge_model *model, int row, char *name, size_t size);

#endif
