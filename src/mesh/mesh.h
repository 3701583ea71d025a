/* A mesh of quadratic cells in a plane or in space, with named boundaries. Lengths are in mm. */
#ifndef GOUGE_MESH_MESH_H
#define GOUGE_MESH_MESH_H

#include "base/array.h"
#include "base/text.h"
#include "mesh/form.h"

#include <math.h>

typedef struct {
    gouge_form_kind kind;
    int nodes[GOUGE_MOST_NODES];
    int64_t tag; /* its number in a file */
    int rock;    /* which of a specimen's materials it is made of */
} gouge_cell;

typedef struct {
    int cell, side;
} gouge_side;

typedef struct {
    char name[128];
    GOUGE_ARRAY(int) nodes;        /* each once */
    GOUGE_ARRAY(gouge_side) sides; /* those on the surface */
    bool inner;                    /* it has sides within the body too */
    int numbered;  /* one more than its dimension, if it has a number and no name; else zero */
    bool leftover; /* group 0, which may hold what is in no other, on the body or not */
} gouge_boundary;

/* A physical group of cells. */
typedef struct {
    char name[128];
    GOUGE_ARRAY(int) cells;
} gouge_body;

/* Starts as {0}. */
typedef struct {
    int dimension, cell_count, vertex_count, node_count;
    int radial; /* in the section of a body of revolution: the radius is along axis 1 or 2 */
    gouge_cell *cells;
    double (*x)[3]; /* the vertices, and then the middles of the edges */
    int *twins;     /* the node whose unknowns each one has: itself, but across a periodic side */
    double low[3], high[3];
    gouge_side *surface;
    int surface_count, boundary_count;
    gouge_boundary *boundaries;
    GOUGE_ARRAY(gouge_body) bodies;
    int folded; /* one more than a cell that lies over its neighbour, or zero */
} gouge_mesh;

/* A point, an edge or a side that belongs to a boundary. */
typedef struct {
    int boundary, count, corners[4];
} gouge_patch;

typedef struct {
    double x[3];
} gouge_place;

/* What a mesh is made from. Its cells and patches refer to its points, not all of which need be
 * used. A cell has -1 for the middle of a straight edge. Starts as {0}. */
typedef struct {
    int dimension;
    bool turned; /* some cells were, to give them a positive volume */
    GOUGE_ARRAY(gouge_place) points;
    GOUGE_ARRAY(gouge_cell) cells;
    GOUGE_ARRAY(gouge_patch) patches;
    GOUGE_ARRAY(gouge_boundary) boundaries; /* with their names alone */
} gouge_draft;

/* Empties the draft, whether or not it succeeds. */
gouge_status gouge_mesh_make(gouge_draft *draft, gouge_mesh *mesh, gouge_error *error);
void gouge_draft_free(gouge_draft *draft);
void gouge_mesh_free(gouge_mesh *mesh);
/* Joins the opposite sides of a box, but for its ends. */
gouge_status gouge_mesh_wrap(gouge_mesh *mesh, gouge_error *error);

/* Takes the sides that lie in a plane of symmetry, or on the axis, off the surface. */
void gouge_mesh_cut(gouge_mesh *mesh, int axis, double at);
static inline bool gouge_mesh_lies_at(const gouge_mesh *mesh, int node, int axis, double at) {
    return fabs(mesh->x[node][axis] - at) <= 1e-9 * (mesh->high[axis] - mesh->low[axis]);
}

/* measure.c. Volumes and areas are those of the whole body of revolution, if it is one. */
static inline double gouge_mesh_girth(const gouge_mesh *mesh, const double *x) {
    return mesh->radial ? 2 * GOUGE_PI * x[mesh->radial - 1] : 1;
}
static inline const gouge_form *gouge_mesh_form(const gouge_mesh *mesh, int cell) {
    return &gouge_forms[mesh->cells[cell].kind];
}
/* Gauss point q of a cell is number `cell * gouge_mesh_stride + q`, so some may be unused. */
static inline int gouge_mesh_stride(const gouge_mesh *mesh) {
    return 1 << mesh->dimension;
}
gouge_mapping gouge_mesh_map(const gouge_mesh *mesh, int cell, const double *z);
/* At a Gauss point, and with the volume that it stands for in place of the determinant. */
gouge_mapping gouge_mesh_point(const gouge_mesh *mesh, int cell, int point);
/* The mean of its corners. */
gouge_place gouge_mesh_centre(const gouge_mesh *mesh, int cell);
/* The side of a square or cube that resolves as much as the cell. */
double gouge_mesh_cell_size(const gouge_mesh *mesh, int cell);
/* For each node of the cell, the integral over a side of its shape function times the outward
 * normal. `normal` receives their sum. */
void gouge_mesh_side_normals(const gouge_mesh *mesh, gouge_side side, double (*normals)[3],
                             double *normal);
/* The nodes of a side, corners first. Returns how many. */
int gouge_mesh_side_nodes(const gouge_mesh *mesh, gouge_side side, int *nodes);
/* Extrapolates values at the Gauss points to the corners, and sums and counts them at the twin of
 * each vertex. Cells with NaN are left out. `most` receives minus the least value, and the
 * greatest. */
void gouge_mesh_extrapolate(const gouge_mesh *mesh, const double *points, double *sums,
                            double *counts, double *most);

/* slice.c: an even grid on a plane. */
typedef struct {
    double origin[3], across[3], up[3]; /* the first sample, and the steps, at right angles */
    int rows, columns;
} gouge_slice;
/* samples[row * columns + column] of a field on the vertices; NaN outside the mesh. */
void gouge_mesh_slice(const gouge_mesh *mesh, const double *field, const gouge_slice *slice,
                      double *samples);

/* checks.c. Refuses cells that are inverted or flat. */
gouge_status gouge_mesh_check_cells(const gouge_mesh *mesh, gouge_error *error);
/* A node has three displacements and three rotations. */
enum { GOUGE_FREEDOMS = 6 };
/* The node that stands for a node's piece. Each has a parent in that piece, and this one is its
 * own. */
static inline int gouge_mesh_root(int *parents, int node) {
    while (parents[node] != node)
        node = parents[node] = parents[parents[node]];
    return node;
}
/* Refuses a mesh that is in pieces. */
gouge_status gouge_mesh_check_pieces(const gouge_mesh *mesh, gouge_error *error);
/* How many vertices lie where an earlier one does, and the place of one. -1 without memory. */
int gouge_mesh_doubles(const gouge_mesh *mesh, double *place);
/* Refuses supports that leave the body free to move as a rigid one. */
gouge_status gouge_mesh_check_supports(const gouge_mesh *mesh, const bool *held,
                                       gouge_error *error);

/* gmsh.c: formats 2.2 and 4.1, as text or binary. `unit` is that of its lengths, in mm. */
gouge_status gouge_mesh_parse(const gouge_text *bytes, double unit, gouge_mesh *mesh,
                              gouge_error *error);

#endif
