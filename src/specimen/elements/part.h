/* One rank's part of a problem: its cells with their nodes, numbered anew in the same order. */
#ifndef GOUGE_SPECIMEN_ELEMENTS_PART_H
#define GOUGE_SPECIMEN_ELEMENTS_PART_H

#include "specimen/problem.h"

/* A node belongs to the first rank that has it. */
typedef struct {
    int rank, node;
} part_home;

typedef struct {
    specimen_problem problem; /* its mesh has the bounds of the whole one, and no names */
    int *cells, *nodes;       /* their numbers in the whole mesh */
    part_home *homes;         /* of the nodes */
    int whole_vertices, whole_nodes;
} specimen_part;

/* Makes the parts, in the order of their ranks. */
typedef struct {
    const specimen_problem *whole;
    int *ranks;   /* of the cells */
    int *numbers; /* of the cells and then the nodes, in the part in hand */
    part_home *homes;
} part_cutter;

/* Each returns false without memory. What it was to make is to be freed even so. */
bool gouge_cutter_make(const specimen_problem *whole, int ranks, part_cutter *cutter);
bool gouge_cutter_cut(const part_cutter *cutter, int rank, specimen_part *part);
/* Gives a part that has its counts the room for its arrays. */
bool gouge_part_make_room(specimen_part *part);
void gouge_cutter_free(part_cutter *cutter);
void gouge_part_free(specimen_part *part);

/* The number of one of its freedoms in the whole problem. */
static inline size_t gouge_part_freedom(const specimen_part *part, size_t freedom) {
    const size_t motions = gouge_problem_motions(&part->problem),
                 count = (size_t)part->problem.mesh.node_count;
    return freedom < motions ? GOUGE_FREEDOMS * (size_t)part->nodes[freedom / GOUGE_FREEDOMS] +
                                   freedom % GOUGE_FREEDOMS
                             : freedom / count * part->whole_nodes + part->nodes[freedom % count];
}

#endif
