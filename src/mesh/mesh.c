/* From a draft to a mesh: the numbers of its nodes, its surface and its boundaries. */
#include "mesh/mesh.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* An edge or a side of a cell, known by its vertices in order. */
typedef struct {
    int vertices[4];
    gouge_side of;
} part;
typedef struct {
    part *items;
    size_t count;
} parts;

static int compare_ints(const void *a, const void *b) {
    return (*(const int *)a > *(const int *)b) - (*(const int *)a < *(const int *)b);
}

static int compare_parts(const void *a, const void *b) {
    int order = 0;
    for (int i = 0; i < 4 && !order; i++)
        order = compare_ints(((const part *)a)->vertices + i, ((const part *)b)->vertices + i);
    return order;
}

static part part_of(const int *vertices, const int *which, int count) {
    part p = {{-1, -1, -1, -1}, {0, 0}};
    for (int i = 0; i < count; i++)
        p.vertices[i] = vertices[which[i]];
    qsort(p.vertices, (size_t)count, sizeof(int), compare_ints);
    return p;
}

static parts list_parts(const gouge_mesh *mesh, bool edges) {
    parts list = {malloc((size_t)mesh->cell_count * (edges ? 12 : 6) * sizeof(part)), 0};
    for (int c = 0; list.items && c < mesh->cell_count; c++) {
        const gouge_form *form = gouge_mesh_form(mesh, c);
        for (int i = 0; i < (edges ? form->nodes - form->corners : form->sides); i++) {
            list.items[list.count] =
                part_of(mesh->cells[c].nodes, edges ? form->edge[i] : form->side[i],
                        edges ? 2 : form->side_corners);
            list.items[list.count++].of = (gouge_side){c, i};
        }
    }
    if (list.items)
        qsort(list.items, list.count, sizeof(part), compare_parts);
    return list;
}

static bool repeats(const parts *list, size_t i) {
    return i > 0 && i < list->count && compare_parts(&list->items[i - 1], &list->items[i]) == 0;
}

static int *middle_of(const gouge_mesh *mesh, const part *edge) {
    return &mesh->cells[edge->of.cell]
                .nodes[gouge_mesh_form(mesh, edge->of.cell)->corners + edge->of.side];
}

/* `numbers` receives the vertex of each point, or -1. */
static void number_vertices(gouge_mesh *mesh, int points, int *numbers) {
    for (int i = 0; i < points; i++)
        numbers[i] = -1;
    for (int c = 0; c < mesh->cell_count; c++)
        for (int a = 0; a < gouge_mesh_form(mesh, c)->corners; a++) {
            int *node = &mesh->cells[c].nodes[a];
            numbers[*node] = numbers[*node] < 0 ? mesh->vertex_count++ : numbers[*node];
            *node = numbers[*node];
        }
}

static bool place_nodes(const gouge_draft *draft, const int *numbers, const parts *edges,
                        gouge_mesh *mesh) {
    const gouge_place *points = draft->points.items;
    size_t count = (size_t)mesh->vertex_count;
    for (size_t i = 0; i < edges->count; i++)
        count += !repeats(edges, i);
    mesh->x = calloc(count + 1, sizeof *mesh->x);
    mesh->twins = calloc(count + 1, sizeof *mesh->twins);
    if (!mesh->x || !mesh->twins)
        return false;
    for (int i = 0; i < draft->points.count; i++)
        if (numbers[i] >= 0)
            memcpy(mesh->x[numbers[i]], points[i].x, sizeof *points);
    mesh->node_count = mesh->vertex_count;
    for (size_t i = 0; i < edges->count; i++) {
        int *middle = middle_of(mesh, &edges->items[i]);
        const int *ends = edges->items[i].vertices;
        for (int k = 0; k < 3 && !repeats(edges, i); k++)
            mesh->x[mesh->node_count][k] = *middle < 0
                                               ? 0.5 * (mesh->x[ends[0]][k] + mesh->x[ends[1]][k])
                                               : points[*middle].x[k];
        mesh->node_count += !repeats(edges, i);
        *middle = mesh->node_count - 1;
    }
    for (int node = 0; node < mesh->node_count; node++) {
        mesh->twins[node] = node;
        for (int k = 0; k < 3; k++) {
            mesh->low[k] = fmin(node ? mesh->low[k] : INFINITY, mesh->x[node][k]);
            mesh->high[k] = fmax(node ? mesh->high[k] : -INFINITY, mesh->x[node][k]);
        }
    }
    return true;
}

static gouge_status find_surface(const parts *sides, gouge_mesh *mesh, gouge_error *error) {
    GOUGE_ARRAY(gouge_side) surface = {0};
    int crowded = -1;
    for (size_t i = 0; i < sides->count; i++) {
        if (!repeats(sides, i) && !repeats(sides, i + 1))
            GOUGE_APPEND(surface, sides->items[i].of);
        if (repeats(sides, i) && repeats(sides, i + 1))
            crowded = sides->items[i].of.cell;
    }
    mesh->surface = surface.items;
    mesh->surface_count = surface.count;
    if (crowded >= 0 || !surface.count)
        return GOUGE_REFUSE(error, "element %lld overlaps another",
                            (long long)mesh->cells[crowded < 0 ? 0 : crowded].tag);
    return surface.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

/* Two cells lie on either side of the side that they share. */
static void find_fold(const parts *sides, gouge_mesh *mesh) {
    for (size_t i = 1; i < sides->count && !mesh->folded; i++) {
        double normals[GOUGE_MOST_NODES][3], n[2][3] = {{0}};
        for (size_t k = 0; k < 2 && repeats(sides, i); k++)
            gouge_mesh_side_normals(mesh, sides->items[i - k].of, normals, n[k]);
        mesh->folded = gouge_dot(n[0], n[1]) > 0 ? 1 + sides->items[i].of.cell : 0;
    }
}

static const part *find_part(const parts *list, part key) {
    return bsearch(&key, list->items, list->count, sizeof key, compare_parts);
}

/* False if the patch is no part of any cell. */
static bool add_patch(gouge_patch patch, const int *numbers, const parts *edges, const parts *sides,
                      gouge_mesh *mesh) {
    gouge_boundary *b = &mesh->boundaries[patch.boundary];
    for (int i = 0; i < patch.count; i++) {
        patch.corners[i] = numbers[patch.corners[i]];
        if (patch.corners[i] < 0)
            return false;
    }
    for (int i = 0; i < patch.count; i++)
        GOUGE_APPEND(b->nodes, patch.corners[i]);
    for (int i = 0; i < patch.count && patch.count > 1; i++) {
        const part *edge =
            find_part(edges, part_of(patch.corners, (int[]){i, (i + 1) % patch.count}, 2));
        if (!edge)
            return false;
        GOUGE_APPEND(b->nodes, *middle_of(mesh, edge));
    }
    const part *side = find_part(sides, part_of(patch.corners, (int[]){0, 1, 2, 3}, patch.count));
    const size_t at = side ? (size_t)(side - sides->items) : 0;
    if (side && (repeats(sides, at) || repeats(sides, at + 1)))
        b->inner = true;
    else if (side)
        GOUGE_APPEND(b->sides, side->of);
    return side || patch.count < mesh->dimension;
}

static int compare_sides(const void *a, const void *b) {
    const gouge_side *first = a, *second = b;
    return first->cell == second->cell ? first->side - second->side : first->cell - second->cell;
}

static void drop_repeats(void *items, int *count, size_t size,
                         int (*compare)(const void *, const void *)) {
    if (!*count)
        return;
    qsort(items, (size_t)*count, size, compare);
    char *all = items;
    int kept = 1;
    for (int i = 1; i < *count; i++)
        if (compare(all + (kept - 1) * size, all + i * size) != 0)
            memmove(all + kept++ * size, all + i * size, size);
    *count = kept;
}

static gouge_status connect(const gouge_draft *draft, const int *numbers, const parts *edges,
                            const parts *sides, gouge_mesh *mesh, gouge_error *error) {
    if (!edges->items || !sides->items || !place_nodes(draft, numbers, edges, mesh))
        return GOUGE_NO_MEMORY(error);
    GOUGE_TRY(find_surface(sides, mesh, error));
    if (draft->turned)
        find_fold(sides, mesh);
    const gouge_patch *patches = draft->patches.items;
    for (int i = 0; i < draft->patches.count; i++)
        if (!add_patch(patches[i], numbers, edges, sides, mesh) &&
            !mesh->boundaries[patches[i].boundary].leftover)
            return GOUGE_REFUSE(error,
                                "the boundary \"%s\" does not lie on the elements; does the whole "
                                "body have a physical group?",
                                mesh->boundaries[patches[i].boundary].name);
    for (int i = 0; i < mesh->boundary_count; i++) {
        gouge_boundary *b = &mesh->boundaries[i];
        drop_repeats(b->nodes.items, &b->nodes.count, sizeof(int), compare_ints);
        drop_repeats(b->sides.items, &b->sides.count, sizeof(gouge_side), compare_sides);
        if (b->nodes.failed || b->sides.failed)
            return GOUGE_NO_MEMORY(error);
    }
    return GOUGE_OK;
}

gouge_status gouge_mesh_make(gouge_draft *draft, gouge_mesh *mesh, gouge_error *error) {
    const int points = draft->points.count;
    const bool whole = !draft->points.failed && !draft->cells.failed && !draft->patches.failed &&
                       !draft->boundaries.failed && draft->cells.count;
    *mesh = (gouge_mesh){.dimension = draft->dimension,
                         .cell_count = draft->cells.count,
                         .cells = draft->cells.items,
                         .boundary_count = draft->boundaries.count,
                         .boundaries = draft->boundaries.items};
    draft->cells.items = NULL;
    draft->boundaries.items = NULL;
    int *numbers = whole ? calloc((size_t)points + 1, sizeof *numbers) : NULL;
    parts edges = {0}, sides = {0};
    if (numbers) {
        number_vertices(mesh, points, numbers);
        edges = list_parts(mesh, true);
        sides = list_parts(mesh, false);
    }
    const gouge_status status = connect(draft, numbers, &edges, &sides, mesh, error);
    free(numbers);
    free(edges.items);
    free(sides.items);
    gouge_draft_free(draft);
    return status;
}

void gouge_draft_free(gouge_draft *draft) {
    free(draft->points.items);
    free(draft->cells.items);
    free(draft->patches.items);
    free(draft->boundaries.items);
    *draft = (gouge_draft){0};
}

void gouge_mesh_free(gouge_mesh *mesh) {
    for (int i = 0; i < mesh->boundary_count; i++) {
        free(mesh->boundaries[i].nodes.items);
        free(mesh->boundaries[i].sides.items);
    }
    free(mesh->boundaries);
    for (int i = 0; i < mesh->bodies.count; i++)
        free(mesh->bodies.items[i].cells.items);
    free(mesh->bodies.items);
    free(mesh->cells);
    free(mesh->x);
    free(mesh->twins);
    free(mesh->surface);
    *mesh = (gouge_mesh){0};
}

gouge_status gouge_mesh_wrap(gouge_mesh *mesh, gouge_error *error) {
    enum { TICKS = 1 << 28 };
    parts places = {calloc((size_t)mesh->node_count, sizeof(part)), (size_t)mesh->node_count};
    if (!places.items)
        return GOUGE_NO_MEMORY(error);
    for (int node = 0; node < mesh->node_count; node++) {
        places.items[node].of.cell = node;
        for (int k = 0; k < mesh->dimension; k++) {
            const int tick = (int)lround(TICKS * (mesh->x[node][k] - mesh->low[k]) /
                                         (mesh->high[k] - mesh->low[k]));
            places.items[node].vertices[k] = k ? tick % TICKS : tick;
        }
    }
    qsort(places.items, places.count, sizeof(part), compare_parts);
    for (size_t i = 1; i < places.count; i++)
        if (repeats(&places, i))
            mesh->twins[places.items[i].of.cell] = mesh->twins[places.items[i - 1].of.cell];
    free(places.items);
    return GOUGE_OK;
}
