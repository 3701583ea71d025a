/* What a Gmsh file holds, between gmsh_read.c, which reads it, and gmsh.c, which makes a mesh of
 * it. */
#ifndef GOUGE_MESH_GMSH_H
#define GOUGE_MESH_GMSH_H

#include "mesh/mesh.h"

typedef struct {
    int64_t tag;
    double x[3];
} gmsh_node;

typedef struct {
    int64_t tag, nodes[GOUGE_MOST_NODES]; /* its corners, and the middles of its edges */
    int64_t entity,
        group; /* format 2.2 gives the physical group here, and repeats the element for each */
    int dimension, corners, count;
    bool repeat; /* of another, in a second group */
} gmsh_element;

typedef struct {
    int64_t dimension, entity, group;
} gmsh_member;
typedef struct {
    int64_t dimension, group;
    char name[128];
} gmsh_name;

/* Starts as {0}. */
typedef struct {
    GOUGE_ARRAY(gmsh_node) nodes;
    GOUGE_ARRAY(gmsh_element) elements;
    GOUGE_ARRAY(gmsh_member) members;
    GOUGE_ARRAY(gmsh_name) names;
} gmsh_file;

gouge_status gouge_gmsh_read(const gouge_text *bytes, gmsh_file *file, gouge_error *error);

#endif
