/* Nested dissection of cells, by the cuts that pass through the fewest nodes. */
#include "specimen/fronts.h"

#include <stdlib.h>

/* Parts of up to so many cells, by dimension, are not halved. */
static const int smallest[] = {[2] = 2, [3] = 1};
/* A cut is sought along each axis, and along the mesh's own order, which follows its rings. */
enum { BY_NUMBER = 3, ORDERS };
#define LEAST_SHARE 0.25 /* of the cells, on either side */

typedef struct {
    double keys[ORDERS], key;
    int cell;
} item;

typedef struct {
    const gouge_mesh *mesh;
    item *items;
    int *last, *starts; /* for each node the last place at which it is used, and for each place how
                           the number of cut nodes changes there */
    specimen_fronts *fronts;
} dissection;

static int compare(const void *a, const void *b) {
    const item *first = a, *second = b;
    return first->key == second->key ? first->cell - second->cell
                                     : (first->key > second->key) - (first->key < second->key);
}

static void sort(const dissection *d, int first, int end, int order) {
    for (int i = first; i < end; i++)
        d->items[i].key = d->items[i].keys[order];
    qsort(d->items + first, (size_t)(end - first), sizeof(item), compare);
}

/* The best place to cut the cells as they are sorted. Returns its nodes over its balance. */
static double best_cut(const dissection *d, int first, int end, int *cut) {
    const gouge_mesh *mesh = d->mesh;
    memset(d->starts + first, 0, (size_t)(end - first + 1) * sizeof(int));
    for (int pass = 0; pass < 2; pass++)
        for (int i = first; i < end; i++)
            for (int a = 0; a < gouge_mesh_form(mesh, d->items[i].cell)->nodes; a++) {
                int *last = &d->last[mesh->twins[mesh->cells[d->items[i].cell].nodes[a]]];
                if (pass && *last >= 0) {
                    d->starts[i + 1]++;
                    d->starts[*last + 1]--;
                }
                *last = pass ? -1 : i;
            }
    double least = INFINITY;
    for (int i = first + 1, nodes = 0; i < end; i++) {
        const double share = (double)(i - first) / (end - first),
                     cost = (1 + (nodes += d->starts[i])) / (share * (1 - share));
        if (fmin(share, 1 - share) >= LEAST_SHARE && cost < least) {
            least = cost;
            *cut = i;
        }
    }
    return least;
}

// NOLINTNEXTLINE(misc-no-recursion): each level has at most three quarters of the cells
static int halve(const dissection *d, int first, int end) {
    specimen_front front = {.first = first, .end = end, .halves = {-1, -1}};
    if (end - first > smallest[d->mesh->dimension]) {
        double least = INFINITY;
        int best = 0, middle = (first + end) / 2;
        for (int order = 0; order < ORDERS;
             order += order + 1 == d->mesh->dimension ? BY_NUMBER - order : 1) {
            int cut = middle;
            sort(d, first, end, order);
            const double cost = best_cut(d, first, end, &cut);
            if (cost < least) {
                least = cost;
                best = order;
                middle = cut;
            }
        }
        sort(d, first, end, best);
        front.halves[0] = halve(d, first, middle);
        front.halves[1] = halve(d, middle, end);
    }
    d->fronts->fronts[d->fronts->count] = front;
    return d->fronts->count++;
}

bool gouge_fronts_dissect(const gouge_mesh *mesh, int *cells, int count, specimen_fronts *fronts) {
    *fronts = (specimen_fronts){.fronts = calloc(2 * (size_t)count + 1, sizeof(specimen_front))};
    const dissection d = {mesh, calloc((size_t)count + 1, sizeof(item)),
                          calloc((size_t)mesh->node_count, sizeof(int)),
                          calloc((size_t)count + 1, sizeof(int)), fronts};
    const bool room = fronts->fronts && d.items && d.last && d.starts;
    for (int i = 0; room && i < count; i++) {
        const gouge_place centre = gouge_mesh_centre(mesh, cells[i]);
        d.items[i].keys[BY_NUMBER] = d.items[i].cell = cells[i];
        memcpy(d.items[i].keys, centre.x, sizeof centre.x);
    }
    if (room)
        halve(&d, 0, count);
    for (int i = 0; room && i < count; i++)
        cells[i] = d.items[i].cell;
    free(d.items);
    free(d.last);
    free(d.starts);
    return room;
}
