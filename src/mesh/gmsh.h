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
    int original; /* itself, or the element that it repeats in a second group */
    int cell;     /* of the mesh */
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
/* gmsh_groups.c. A group without a name goes by its number. Returns whether it has one. */
bool gouge_gmsh_name(const gmsh_file *file, int dimension, int64_t group, char *name);
/* Lists the groups of the cells of the mesh that was made of the file. */
gouge_status gouge_gmsh_bodies(const gmsh_file *file, gouge_mesh *mesh, gouge_error *error);
enum { GMSH_MOST_GROUPS = 1000 };

#endif
