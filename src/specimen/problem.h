/* What is to be solved: a mesh, its material, its supports and its loads.
 *
 * Compression is positive, so the unknowns are the displacements and rotations with their signs
 * changed, and so are the forces. Arrays over the nodes have GOUGE_FREEDOMS values for each, and
 * then one for each node of each scalar field that is on. */
#ifndef GOUGE_SPECIMEN_PROBLEM_H
#define GOUGE_SPECIMEN_PROBLEM_H

#include "base/isa.h"
#include "fluid/fluid.h"
#include "material/state.h"
#include "mesh/mesh.h"

/* The loads are sums of these patterns, each times an amount. */
typedef enum {
    LOAD_PLATEN, /* a unit of axial strain */
    LOAD_SIDES,  /* a unit of pressure on the surface, but for boundaries that have their own */
    LOAD_SLIDE,  /* a unit of simple shear */
    LOAD_RAMP,   /* all that the named boundaries are given */
    LOAD_HEADS,  /* the pore pressures that they are given */
    LOAD_PORES,  /* a unit of pore pressure on every boundary that drains */
    LOADS
} specimen_load;
enum { DRY_LOADS = LOAD_HEADS };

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

typedef struct {
    gouge_model model;
    double start[GOUGE_STATE_SIZE]; /* its stress is that of all rocks, and of the dead load */
    bool elastic;                   /* it is linear, and never yields */
    bool opens;                     /* in tension */
    double tensile_strength;
    double porosity, permeability; /* at the start; mm^2 */
    double volume;                 /* that it fills */
    gouge_moduli moduli;           /* at the start */
    double storage;                /* of the elastic rock under uniaxial strain, 1/MPa */
} specimen_rock;
enum { SPECIMEN_MOST_ROCKS = 32 };

/* The rise of pore pressure, and the second volume strain e of the compaction length. */
typedef enum { SCALAR_PRESSURE, SCALAR_STRETCH, SCALARS } specimen_scalar;
typedef struct {
    const char *name; /* in PETSc's options */
    bool as_moment;   /* its rows are scaled as those of moments; if not, anew in each step */
} specimen_scalar_type;
static const specimen_scalar_type specimen_scalars[SCALARS] = {{"pressure", false},
                                                               {"stretch", true}};

/* In the order of the choices of specimen.preconditioner. The last is one that options name. */
typedef enum { METHOD_AUTO, METHOD_FACTORS, METHOD_MULTIGRID, METHOD_PETSC } specimen_method;
static inline const char *gouge_method_name(specimen_method method) {
    return (const char *[]){"auto", "factors", "multigrid", "options"}[method];
}

/* Plain numbers, which are sent to every rank as they are. */
typedef struct {
    specimen_rock rocks[SPECIMEN_MOST_ROCKS];
    int rock_count;
    bool has[SCALARS];
    gouge_fluid fluid;
    double storage; /* of the whole body, mm^3/MPa */
    specimen_flaws flaws;
    gouge_isa isa;
    specimen_method method;
    bool flawless; /* nothing in it can start a band */
    double room;   /* the memory that is free, in bytes */
    double tolerance;
    double cell_size, hole_radius; /* a typical one; that of a borehole, or zero */
    double volume, area;           /* of the platen, which is NaN if there is none */
    double length;                 /* along the axis on which it moves */
    int axis;
    bool hollow; /* its volume is steered by the sides alone, so the hole counts as part of it */
} specimen_settings;

/* The place of a scalar field among those that are on. With SCALARS it is their number. */
static inline int specimen_scalar_place(const specimen_settings *s, int scalar) {
    int place = 0;
    for (int i = 0; i < scalar; i++)
        place += s->has[i];
    return place;
}
static inline int specimen_loads(const specimen_settings *s) {
    return s->has[SCALAR_PRESSURE] ? LOADS : DRY_LOADS;
}

/* A gauge is a weighted sum of displacements or of reactions. */
enum { SPECIMEN_MOST_GAUGES = 96 };
typedef struct {
    int freedom;
    double weight;
    int gauge;
    bool of_reactions;
} specimen_term;

typedef struct {
    specimen_settings settings;
    gouge_mesh mesh;
    bool *held;
    double *shift[LOADS]; /* of the unknowns that are held */
    double *force[LOADS];
    double *sliding; /* one at the held displacements that move freely, as one along each axis */
    double
        *surface; /* by how much each unknown shrinks the body. The others follow it in memory. */
    specimen_term *terms;
    int term_count;
} specimen_problem;

static inline size_t gouge_problem_scalar(const specimen_problem *p, int scalar, int node) {
    return (size_t)p->mesh.node_count *
               (GOUGE_FREEDOMS + specimen_scalar_place(&p->settings, scalar)) +
           node;
}
/* The number of displacements and rotations, and that of all. */
static inline size_t gouge_problem_motions(const specimen_problem *p) {
    return gouge_problem_scalar(p, 0, 0);
}
static inline size_t gouge_problem_freedoms(const specimen_problem *p) {
    return gouge_problem_scalar(p, SCALARS, 0);
}
static inline size_t gouge_problem_arrays(const specimen_problem *p) {
    return 2 + 2 * (size_t)specimen_loads(&p->settings);
}
static inline const specimen_rock *gouge_problem_rock(const specimen_problem *p, int cell) {
    return &p->settings.rocks[p->mesh.cells[cell].rock];
}
static inline size_t gouge_problem_points(const specimen_problem *p) {
    return (size_t)p->mesh.cell_count * gouge_mesh_stride(&p->mesh);
}

/* problem.c. Gives a problem that has its mesh no supports and no loads. False without memory. */
bool gouge_problem_clear(specimen_problem *problem);
/* Keeps the settings, and the counts and the bounds of the mesh. */
void gouge_problem_free(specimen_problem *problem);
/* Adds the nodal forces of a uniform stress, 11 to 33, on some sides. */
void gouge_problem_press(const specimen_problem *problem, const gouge_side *sides, int count,
                         const double *stress, double *forces);
/* How many unknowns the mesh has, held or not. */
double gouge_problem_unknowns(const specimen_problem *problem);
/* Of the rocks: the model with the most variables, the least shear modulus, and the greatest rate
 * sensitivity. */
const gouge_model *gouge_problem_richest(const specimen_settings *settings);
double gouge_problem_stiffness(const specimen_settings *settings);
double gouge_problem_rate_sensitivity(const specimen_settings *settings);

#endif
