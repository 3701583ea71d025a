/* What is to be solved: a mesh, its material, its supports and its loads.
 *
 * Compression is positive, so the unknowns are the displacements and rotations with their signs
 * changed, and so are the forces. Arrays over the nodes have GOUGE_FREEDOMS values for each. */
#ifndef GOUGE_SPECIMEN_PROBLEM_H
#define GOUGE_SPECIMEN_PROBLEM_H

#include "base/isa.h"
#include "material/state.h"
#include "mesh/mesh.h"

/* The loads are sums of these patterns, each times an amount. */
typedef enum {
    LOAD_PLATEN, /* a unit of axial strain */
    LOAD_SIDES,  /* a unit of pressure on the surface, but for boundaries that have their own */
    LOAD_SLIDE,  /* a unit of simple shear */
    LOAD_RAMP,   /* all that the named boundaries are given */
    LOADS
} specimen_load;

/* How E_c varies, and c_b with it. */
typedef struct {
    double low[3], high[3], dip; /* of the weak zone */
    double scatter, length;      /* of the random field */
    uint64_t seed;
} specimen_flaws;

enum { FLAW_WAVES = 512 };
typedef struct {
    specimen_flaws given;
    double waves[FLAW_WAVES][4]; /* the wave vector and the phase */
} specimen_strength;

/* flaws.c */
void gouge_strength_make(const specimen_flaws *flaws, int dimension, specimen_strength *strength);
bool gouge_flaws_are_weak_at(const specimen_flaws *flaws, const double *x);
/* E_c at a place, over that of the material. */
double gouge_strength_at(const specimen_strength *strength, const double *x);

/* Plain numbers, which are sent to every rank as they are. */
typedef struct {
    gouge_model model;
    double start[GOUGE_STATE_SIZE]; /* uniform, and in balance with the dead load on the surface */
    specimen_flaws flaws;
    gouge_isa isa;
    double tolerance;
    double volume, area; /* of the platen, which is NaN if there is none */
    double length;       /* along the axis on which it moves */
    int axis;
} specimen_settings;

typedef struct {
    specimen_settings settings;
    gouge_mesh mesh;
    bool *held;
    double *shift[LOADS]; /* of the unknowns that are held */
    double *force[LOADS];
    double *sliding; /* one at the held displacements that move freely, as one along each axis */
    double
        *surface; /* by how much each unknown shrinks the body. The others follow it in memory. */
} specimen_problem;
enum { PROBLEM_ARRAYS = 2 + 2 * LOADS };

static inline size_t gouge_problem_freedoms(const specimen_problem *p) {
    return (size_t)p->mesh.node_count * GOUGE_FREEDOMS;
}
static inline size_t gouge_problem_points(const specimen_problem *p) {
    return (size_t)p->mesh.cell_count * gouge_mesh_stride(&p->mesh);
}

/* problem.c. Gives a problem that has its mesh no supports and no loads. False without memory. */
bool gouge_problem_clear(specimen_problem *problem);
void gouge_problem_free(specimen_problem *problem);
/* Adds the nodal forces of a uniform stress, 11 to 33, on some sides. */
void gouge_problem_press(const specimen_problem *problem, const gouge_side *sides, int count,
                         const double *stress, double *forces);
/* How many unknowns the mesh has, held or not. */
double gouge_problem_unknowns(const gouge_mesh *mesh);

#endif
