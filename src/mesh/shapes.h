/* The meshes that need no mesher. Axis 1 is that of the specimen. */
#ifndef GOUGE_MESH_SHAPES_H
#define GOUGE_MESH_SHAPES_H

#include "mesh/mesh.h"

/* In the order of the choices of specimen.shape. */
typedef enum {
    GOUGE_BOX,
    GOUGE_CYLINDER,
    GOUGE_BOREHOLE,
    GOUGE_FROM_FILE,
    GOUGE_TUBE
} gouge_shape_kind;
/* Likewise, of specimen.symmetry. An axial section has its radius along axis 2, and a mirror keeps
 * the upper half along axis 3. */
typedef enum { GOUGE_WHOLE, GOUGE_AXIAL, GOUGE_MIRROR } gouge_symmetry;

/* A box has a corner at the origin. A cylinder or a tube stands on the origin. A borehole is about
 * it, and so is a tube without a length. */
typedef struct {
    gouge_shape_kind kind;
    gouge_symmetry symmetry;
    double length, width, depth; /* a plane box has no depth; a cylinder's width is its diameter */
    double notch_depth, notch_width; /* of a slot round the middle, or zero */
    double radius;                   /* of a hole */
    double weak[2][3]; /* the weak zone's least and greatest corner, where a box has lines */
    double element_size;
    /* Beyond `fine` along axis 1, elements lengthen by `grading` times their size for each width.
     */
    double grading, fine[2];
    bool periodic; /* the sides of a box are joined */
} gouge_shape;

/* The outer radius of the rock about a borehole, over that of the hole. */
#define GOUGE_FAR_FIELD 50

/* Whether it is the section across a hole, in plane strain. */
static inline bool gouge_shape_is_ring(const gouge_shape *shape) {
    return shape->kind == GOUGE_BOREHOLE || (shape->kind == GOUGE_TUBE && !(shape->length > 0));
}

static inline int gouge_shape_dimension(const gouge_shape *shape) {
    const bool plane = shape->kind == GOUGE_BOX ? !(shape->depth > 0) : gouge_shape_is_ring(shape);
    return plane || shape->symmetry == GOUGE_AXIAL ? 2 : 3;
}

/* About how many cells the mesh would have, without making it. */
double gouge_shape_cells(const gouge_shape *shape);
gouge_status gouge_shape_mesh(const gouge_shape *shape, gouge_mesh *mesh, gouge_error *error);

#endif
