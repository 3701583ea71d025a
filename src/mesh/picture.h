/* A picture of a field on a mesh, flat or in perspective, with axis 1 upright. */
#ifndef GOUGE_MESH_PICTURE_H
#define GOUGE_MESH_PICTURE_H

#include "mesh/mesh.h"

typedef struct {
    const double *field;  /* on the vertices */
    double (*moved)[3];   /* where each vertex is drawn */
    double centre[3];     /* at which the eye looks */
    double turn, rise;    /* of the eye from axis 3 towards axis 2, and then towards axis 1; rad */
    double distance;      /* of the eye; infinite for no perspective */
    double cut[3];        /* cells that lie from the centre along this are left out; or zero */
    double spacing;       /* of white lines that were a square grid before the mesh moved */
    double low[2], pixel; /* the picture's lower left corner, and the side of a pixel; mm */
    int rows, columns;
} gouge_picture;

/* Where a place is seen: across, up, and towards the eye. */
void gouge_picture_project(const gouge_picture *picture, const double *x, double *seen);
/* samples[row * columns + column]; NaN where there is no mesh, or a line. False without memory. */
bool gouge_picture_draw(const gouge_picture *picture, const gouge_mesh *mesh, double *samples);

#endif
