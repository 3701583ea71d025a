/* From the content of a Gmsh file to a mesh. Its elements of the highest dimension are the body,
 * and its other physical groups are the boundaries. */
#include "mesh/gmsh.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_BOUNDARIES = 1000 };
#define FLAT 1e-9 /* of a plane mesh: its extent along axis 3 over the others */

static int order_of(int64_t a, int64_t b) {
    return (a > b) - (a < b);
}

static int compare_nodes(const void *a, const void *b) {
    return order_of(((const gmsh_node *)a)->tag, ((const gmsh_node *)b)->tag);
}

/* Those of one entity come together, and so do the repeats of one element. */
static int compare_elements(const void *a, const void *b) {
    const gmsh_element *first = a, *second = b;
    int order = first->dimension != second->dimension ? second->dimension - first->dimension
                                                      : order_of(first->entity, second->entity);
    for (int i = 0; i < GOUGE_MOST_CORNERS && !order; i++)
        order = order_of(first->nodes[i], second->nodes[i]);
    return order;
}

static gouge_status place_points(gmsh_file *file, double unit, gouge_draft *draft,
                                 gouge_error *error) {
    gmsh_node *nodes = (void *)file->nodes.data;
    const int count = GOUGE_ITEMS(file->nodes, gmsh_node);
    double extent[3] = {0};
    qsort(nodes, (size_t)count, sizeof *nodes, compare_nodes);
    for (int i = 0; i < count; i++) {
        if (i && nodes[i].tag == nodes[i - 1].tag)
            return GOUGE_REFUSE(error, "it has two nodes with the number %lld",
                                (long long)nodes[i].tag);
        double x[3];
        for (int k = 0; k < 3; k++) {
            extent[k] = fmax(extent[k], fabs(nodes[i].x[k] - nodes->x[k]));
            x[k] = k < draft->dimension ? unit * nodes[i].x[k] : 0;
        }
        gouge_text_append(&draft->points, x, sizeof x);
    }
    if (draft->dimension == 2 && extent[2] > FLAT * (extent[0] + extent[1]))
        return GOUGE_REFUSE(error, "it has only surfaces, which do not lie in a plane of constant "
                                   "z; for a solid, run `gmsh -3` and give it a Physical Volume");
    return draft->points.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

static gouge_status find_points(const gmsh_file *file, const gmsh_element *e, int *points,
                                gouge_error *error) {
    const gmsh_node *nodes = (const void *)file->nodes.data;
    for (int a = 0; a < GOUGE_MOST_NODES; a++)
        points[a] = -1;
    for (int a = 0; a < e->count; a++) {
        const gmsh_node *node =
            bsearch(&(gmsh_node){.tag = e->nodes[a]}, nodes, file->nodes.length / sizeof *nodes,
                    sizeof *nodes, compare_nodes);
        if (!node)
            return GOUGE_REFUSE(error, "element %lld has the node %lld, which the file lacks",
                                (long long)e->tag, (long long)e->nodes[a]);
        points[a] = (int)(node - nodes);
    }
    return GOUGE_OK;
}

/* A group without a name goes by its number. Groups of one name are one boundary. */
static void add_patch(const gmsh_file *file, const gmsh_element *e, int64_t group,
                      const int *points, gouge_draft *draft) {
    gouge_boundary fresh = {.inner = false};
    const gmsh_name *names = (const void *)file->names.data;
    gouge_format(fresh.name, sizeof fresh.name, "%lld", (long long)group);
    for (int i = 0; i < GOUGE_ITEMS(file->names, gmsh_name); i++)
        if (names[i].dimension == e->dimension && names[i].group == group)
            memcpy(fresh.name, names[i].name, sizeof fresh.name);
    const gouge_boundary *known = (const void *)draft->boundaries.data;
    const int count = GOUGE_ITEMS(draft->boundaries, gouge_boundary);
    gouge_patch patch = {0, e->corners, {points[0], points[1], points[2], points[3]}};
    while (patch.boundary < count && strcmp(known[patch.boundary].name, fresh.name) != 0)
        patch.boundary++;
    if (patch.boundary == count)
        gouge_text_append(&draft->boundaries, &fresh, sizeof fresh);
    gouge_text_append(&draft->patches, &patch, sizeof patch);
}

/* Gmsh numbers the elements of a plane surface clockwise if its outline runs so. That is no fault,
 * so the cells from `first` on are turned over if most of their area is negative. */
static void face_up(gouge_draft *draft, int first) {
    gouge_cell *cells = (void *)draft->cells.data;
    const double(*x)[3] = (const void *)draft->points.data;
    const int count = draft->dimension == 2 ? GOUGE_ITEMS(draft->cells, gouge_cell) : 0;
    double area = 0;
    for (int c = first; c < count; c++)
        for (int a = 0, n = gouge_forms[cells[c].kind].corners; a < n; a++) {
            const double *from = x[cells[c].nodes[a]], *to = x[cells[c].nodes[(a + 1) % n]];
            area += (from[0] - to[0]) * (from[1] + to[1]);
        }
    for (int c = first; c < count && area < 0; c++) {
        const gouge_cell old = cells[c];
        for (int a = 0, n = gouge_forms[old.kind].corners; a < n; a++) {
            cells[c].nodes[a] = old.nodes[(n - a) % n];
            cells[c].nodes[n + a] = old.nodes[2 * n - 1 - a];
        }
    }
}

static gouge_status add_elements(const gmsh_file *file, gouge_draft *draft, gouge_error *error) {
    const gmsh_element *elements = (const void *)file->elements.data;
    const gmsh_member *members = (const void *)file->members.data;
    int first = 0;
    for (int i = 0; i < GOUGE_ITEMS(file->elements, gmsh_element); i++) {
        const gmsh_element *e = &elements[i];
        gouge_cell cell = {.kind = gouge_form_with(e->dimension, e->corners), .tag = e->tag};
        GOUGE_TRY(find_points(file, e, cell.nodes, error));
        if (i && e->entity != e[-1].entity) {
            face_up(draft, first);
            first = GOUGE_ITEMS(draft->cells, gouge_cell);
        }
        if (e->dimension == draft->dimension) {
            if (!i || compare_elements(e - 1, e) != 0)
                gouge_text_append(&draft->cells, &cell, sizeof cell);
            continue;
        }
        if (e->group)
            add_patch(file, e, e->group, cell.nodes, draft);
        for (int m = 0; m < GOUGE_ITEMS(file->members, gmsh_member); m++)
            if (members[m].dimension == e->dimension && members[m].entity == e->entity)
                add_patch(file, e, members[m].group, cell.nodes, draft);
        if (GOUGE_ITEMS(draft->boundaries, gouge_boundary) > MOST_BOUNDARIES)
            return GOUGE_REFUSE(error, "it has more than %d physical groups", MOST_BOUNDARIES);
    }
    face_up(draft, first);
    return GOUGE_OK;
}

static gouge_status make_draft(gmsh_file *file, double unit, gouge_draft *draft,
                               gouge_error *error) {
    gmsh_element *elements = (void *)file->elements.data;
    if (elements && file->nodes.length) {
        qsort(elements, file->elements.length / sizeof *elements, sizeof *elements,
              compare_elements);
        draft->dimension = elements->dimension;
    }
    if (draft->dimension < 2)
        return GOUGE_REFUSE(error,
                            "it has no elements that fill an area or a volume; give the body a "
                            "Physical Surface or Volume, as Gmsh saves only those in a group");
    GOUGE_TRY(place_points(file, unit, draft, error));
    return add_elements(file, draft, error);
}

gouge_status gouge_mesh_parse(const gouge_text *bytes, double unit, gouge_mesh *mesh,
                              gouge_error *error) {
    gmsh_file file = {{0}, {0}, {0}, {0}};
    gouge_draft draft = {0};
    gouge_status status = gouge_gmsh_read(bytes, &file, error);
    if (status == GOUGE_OK)
        status = make_draft(&file, unit, &draft, error);
    gouge_text_free(&file.nodes);
    gouge_text_free(&file.elements);
    gouge_text_free(&file.members);
    gouge_text_free(&file.names);
    if (status == GOUGE_OK)
        status = gouge_mesh_make(&draft, mesh, error);
    gouge_draft_free(&draft);
    return status == GOUGE_OK ? gouge_mesh_check_cells(mesh, error) : status;
}
