/* From the content of a Gmsh file to a mesh. Its elements of the highest dimension are the body,
 * and its other physical groups are the boundaries. */
#include "mesh/gmsh.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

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
    gmsh_node *nodes = file->nodes.items;
    const int count = file->nodes.count;
    double extent[3] = {0};
    qsort(nodes, (size_t)count, sizeof *nodes, compare_nodes);
    for (int i = 0; i < count; i++) {
        if (i && nodes[i].tag == nodes[i - 1].tag)
            return GOUGE_REFUSE(error, "it has two nodes with the number %lld",
                                (long long)nodes[i].tag);
        gouge_place place;
        for (int k = 0; k < 3; k++) {
            extent[k] = fmax(extent[k], fabs(nodes[i].x[k] - nodes->x[k]));
            place.x[k] = k < draft->dimension ? unit * nodes[i].x[k] : 0;
        }
        GOUGE_APPEND(draft->points, place);
    }
    if (draft->dimension == 2 && extent[2] > FLAT * (extent[0] + extent[1]))
        return GOUGE_REFUSE(error, "it has only surfaces, which do not lie in a plane of constant "
                                   "z; for a solid, run `gmsh -3` and give it a Physical Volume");
    return draft->points.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

static gouge_status find_points(const gmsh_file *file, const gmsh_element *e, int *points,
                                gouge_error *error) {
    const gmsh_node *nodes = file->nodes.items;
    for (int a = 0; a < GOUGE_MOST_NODES; a++)
        points[a] = -1;
    for (int a = 0; a < e->count; a++) {
        const gmsh_node *node = bsearch(&(gmsh_node){.tag = e->nodes[a]}, nodes,
                                        (size_t)file->nodes.count, sizeof *nodes, compare_nodes);
        if (!node)
            return GOUGE_REFUSE(error, "element %lld has the node %lld, which the file lacks",
                                (long long)e->tag, (long long)e->nodes[a]);
        points[a] = (int)(node - nodes);
    }
    return GOUGE_OK;
}

/* Groups of one name are one boundary. Those of one number are not, as each dimension has numbers
 * of its own. */
static void add_patch(const gmsh_file *file, const gmsh_element *e, int64_t group,
                      const int *points, gouge_draft *draft) {
    gouge_boundary fresh = {.inner = false};
    fresh.numbered = gouge_gmsh_name(file, e->dimension, group, fresh.name) ? 0 : 1 + e->dimension;
    fresh.leftover = fresh.numbered && group == 0;
    const gouge_boundary *known = draft->boundaries.items;
    const int count = draft->boundaries.count;
    gouge_patch patch = {0, e->corners, {points[0], points[1], points[2], points[3]}};
    while (patch.boundary < count && (strcmp(known[patch.boundary].name, fresh.name) != 0 ||
                                      known[patch.boundary].numbered != fresh.numbered))
        patch.boundary++;
    if (patch.boundary == count)
        GOUGE_APPEND(draft->boundaries, fresh);
    GOUGE_APPEND(draft->patches, patch);
}

static void sort_corners(const gmsh_element *e, int64_t *corners) {
    for (int a = 0; a < e->corners; a++) {
        int place = a;
        for (; place > 0 && corners[place - 1] > e->nodes[a]; place--)
            corners[place] = corners[place - 1];
        corners[place] = e->nodes[a];
    }
}

static int compare_corners(const gmsh_element *first, const gmsh_element *second) {
    int64_t corners[2][GOUGE_MOST_CORNERS] = {{0}};
    sort_corners(first, corners[0]);
    sort_corners(second, corners[1]);
    int order = order_of(first->entity, second->entity);
    for (int a = 0; a < GOUGE_MOST_CORNERS && !order; a++)
        order = order_of(corners[0][a], corners[1][a]);
    return order;
}

static int compare_repeats(const void *a, const void *b, void *elements) {
    const gmsh_element *first = (gmsh_element *)elements + *(const int *)a,
                       *second = (gmsh_element *)elements + *(const int *)b;
    const int order = compare_corners(first, second);
    return order ? order : order_of(first->group, second->group);
}

/* Format 2.2 repeats an element for each of its groups, and reverses it for a group that was given
 * the entity with a minus sign. False without memory. */
static bool mark_repeats(gmsh_element *elements, int all) {
    int count = 0, *order = calloc((size_t)all + 1, sizeof *order);
    for (; order && count < all && elements[count].dimension == elements->dimension; count++)
        order[count] = count;
    if (!order)
        return false;
    qsort_r(order, (size_t)count, sizeof *order, compare_repeats, elements);
    for (int i = 0; i < count; i++)
        elements[order[i]].original =
            i && compare_corners(&elements[order[i - 1]], &elements[order[i]]) == 0
                ? elements[order[i - 1]].original
                : order[i];
    free(order);
    return true;
}

static bool is_reversed(const gouge_draft *draft, const gouge_cell *cell) {
    const gouge_form *form = &gouge_forms[cell->kind];
    double corners[GOUGE_MOST_CORNERS][3], middle[3];
    gouge_basis basis;
    for (int a = 0; a < form->corners && draft->points.items; a++)
        memcpy(corners[a], draft->points.items[cell->nodes[a]].x, sizeof *corners);
    gouge_form_toward(form, 0, 0, middle);
    gouge_form_linear(form, middle, &basis);
    return gouge_form_map(form, &basis, corners, form->corners).determinant < 0;
}

static void turn_over(gouge_cell *cell) {
    static const int mirrors[GOUGE_FORMS][GOUGE_MOST_CORNERS] = {
        {0, 2, 1}, {0, 3, 2, 1}, {0, 2, 1, 3}, {0, 3, 2, 1, 4, 7, 6, 5}};
    const gouge_cell old = *cell;
    const gouge_form *form = &gouge_forms[old.kind];
    const int *mirror = mirrors[old.kind], edges = form->nodes - form->corners;
    for (int a = 0; a < form->corners; a++)
        cell->nodes[a] = old.nodes[mirror[a]];
    for (int i = 0; i < edges * edges; i++) {
        const int *now = form->edge[i / edges], *was = form->edge[i % edges];
        if ((mirror[now[0]] == was[0] && mirror[now[1]] == was[1]) ||
            (mirror[now[0]] == was[1] && mirror[now[1]] == was[0]))
            cell->nodes[form->corners + i / edges] = old.nodes[form->corners + i % edges];
    }
}

/* Mesh generators number the nodes of a cell either way round, so the cells from `first` on are
 * turned over where need be. One alone among others is damage, and is left to be refused. */
static void face_up(gouge_draft *draft, int first) {
    gouge_cell *cells = draft->cells.items;
    const int count = draft->cells.count;
    int reversed = 0;
    for (int c = first; c < count; c++)
        reversed += is_reversed(draft, &cells[c]);
    for (int c = first; c < count && (reversed > 1 || count - first <= 2); c++)
        if (is_reversed(draft, &cells[c])) {
            turn_over(&cells[c]);
            draft->turned = true;
        }
}

static gouge_status add_elements(const gmsh_file *file, gouge_draft *draft, gouge_error *error) {
    gmsh_element *elements = file->elements.items;
    const gmsh_member *members = file->members.items;
    const int count = file->elements.count;
    /* Group 0 is one only beside others. */
    bool grouped = false;
    for (int i = 0; i < count; i++)
        grouped |= elements[i].group != 0;
    int first = 0;
    for (int i = 0; i < count; i++) {
        gmsh_element *e = &elements[i];
        const bool body = e->dimension == draft->dimension, fresh = !i || e->entity != e[-1].entity;
        gouge_cell cell = {.kind = gouge_form_with(e->dimension, e->corners), .tag = e->tag};
        GOUGE_TRY(find_points(file, e, cell.nodes, error));
        if (fresh) {
            face_up(draft, first);
            first = draft->cells.count;
        }
        e->cell = draft->cells.count;
        if (body && e->original == i)
            GOUGE_APPEND(draft->cells, cell);
        if (grouped && !body)
            add_patch(file, e, e->group, cell.nodes, draft);
        for (int m = 0; !body && m < file->members.count; m++)
            if (members[m].dimension == e->dimension && members[m].entity == e->entity)
                add_patch(file, e, members[m].group, cell.nodes, draft);
        if (draft->boundaries.count > GMSH_MOST_GROUPS)
            return GOUGE_REFUSE(error, "it has more than %d physical groups", GMSH_MOST_GROUPS);
    }
    face_up(draft, first);
    return GOUGE_OK;
}

static gouge_status make_draft(gmsh_file *file, double unit, gouge_draft *draft,
                               gouge_error *error) {
    gmsh_element *elements = file->elements.items;
    if (elements && file->nodes.count) {
        qsort(elements, (size_t)file->elements.count, sizeof *elements, compare_elements);
        draft->dimension = elements->dimension;
    }
    if (draft->dimension < 2)
        return GOUGE_REFUSE(error,
                            "it has no elements that fill an area or a volume; give the body a "
                            "Physical Surface or Volume, as Gmsh saves only those in a group");
    GOUGE_TRY(place_points(file, unit, draft, error));
    return mark_repeats(elements, file->elements.count) ? add_elements(file, draft, error)
                                                        : GOUGE_NO_MEMORY(error);
}

gouge_status gouge_mesh_parse(const gouge_text *bytes, double unit, gouge_mesh *mesh,
                              gouge_error *error) {
    gmsh_file file = {0};
    gouge_draft draft = {0};
    gouge_status status = gouge_gmsh_read(bytes, &file, error);
    if (status == GOUGE_OK)
        status = make_draft(&file, unit, &draft, error);
    if (status == GOUGE_OK)
        status = gouge_mesh_make(&draft, mesh, error);
    if (status == GOUGE_OK)
        status = gouge_gmsh_bodies(&file, mesh, error);
    free(file.nodes.items);
    free(file.elements.items);
    free(file.members.items);
    free(file.names.items);
    gouge_draft_free(&draft);
    GOUGE_TRY(status);
    GOUGE_TRY(gouge_mesh_check_cells(mesh, error));
    return gouge_mesh_check_pieces(mesh, error);
}
