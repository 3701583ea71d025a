/* Nested dissection of cells, by the cuts that pass through the fewest nodes. */
#include "specimen/linear/fronts.h"

#include <stdlib.h>

/* Parts of up to so many cells, by dimension, are not halved. */
static const int smallest[] = {[2] = 2, [3] = 1};
/* A cut is sought along each axis, and along the mesh's own order, which follows its rings. */
enum { BY_NUMBER = 3, ORDERS };
/* How far a cut may miss its aim, as a share of the cells: between fronts, and between ranks. */
#define FRONT_LEEWAY 0.25
#define RANK_LEEWAY 0.005

typedef struct {
    double keys[ORDERS], key;
    int cell;
} item;

typedef struct {
    const gouge_mesh *mesh;
    item *items;
    int *last, *starts; /* for each node the last place at which it is used, and for each place how
                           the number of cut nodes changes there */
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

/* The best place to cut the cells as they are sorted, with a share of them before it that is within
 * `leeway` of `aim`. Returns its nodes over its balance. */
static double best_cut(const dissection *d, int first, int end, double aim, double leeway,
                       int *cut) {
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
    const int wanted = *cut = first + (int)(aim * (end - first));
    double least = INFINITY;
    for (int i = first + 1, nodes = 0; i < end; i++) {
        const double share = (double)(i - first) / (end - first),
                     cost = (1 + (nodes += d->starts[i])) / (share * (1 - share));
        if ((fabs(share - aim) <= leeway || i == wanted) && cost < least) {
            least = cost;
            *cut = i;
        }
    }
    return least;
}

/* Sorts the cells for their best cut, and returns that. */
static int split(const dissection *d, int first, int end, double aim, double leeway) {
    double least = INFINITY;
    int best = 0, middle = first + (int)(aim * (end - first));
    for (int order = 0; order < ORDERS;
         order += order + 1 == d->mesh->dimension ? BY_NUMBER - order : 1) {
        int cut;
        sort(d, first, end, order);
        const double cost = best_cut(d, first, end, aim, leeway, &cut);
        if (cost < least) {
            least = cost;
            best = order;
            middle = cut;
        }
    }
    sort(d, first, end, best);
    return middle;
}

// NOLINTNEXTLINE(misc-no-recursion): each level has at most three quarters of the cells
static int halve(const dissection *d, int first, int end, specimen_fronts *fronts) {
    specimen_front front = {.first = first, .end = end, .halves = {-1, -1}};
    if (end - first > smallest[d->mesh->dimension]) {
        const int middle = split(d, first, end, 0.5, FRONT_LEEWAY);
        front.halves[0] = halve(d, first, middle, fronts);
        front.halves[1] = halve(d, middle, end, fronts);
    }
    fronts->fronts[fronts->count] = front;
    return fronts->count++;
}

// NOLINTNEXTLINE(misc-no-recursion): each level has half the ranks
static void deal(const dissection *d, int first, int end, int rank, int count, int *ranks) {
    const int lower = count / 2;
    for (int i = first; i < end; i++)
        ranks[d->items[i].cell] = rank;
    if (!lower)
        return;
    const int middle = split(d, first, end, (double)lower / count, RANK_LEEWAY);
    deal(d, first, middle, rank, lower, ranks);
    deal(d, middle, end, rank + lower, count - lower, ranks);
}

static bool begin(const gouge_mesh *mesh, dissection *d) {
    const size_t count = (size_t)mesh->cell_count + 1;
    *d =
        (dissection){mesh, calloc(count, sizeof(item)),
                     calloc((size_t)mesh->node_count + 1, sizeof(int)), calloc(count, sizeof(int))};
    for (int i = 0; d->items && i < mesh->cell_count; i++) {
        const gouge_place centre = gouge_mesh_centre(mesh, i);
        d->items[i].keys[BY_NUMBER] = d->items[i].cell = i;
        memcpy(d->items[i].keys, centre.x, sizeof centre.x);
    }
    return d->items && d->last && d->starts;
}

static void finish(const dissection *d) {
    free(d->items);
    free(d->last);
    free(d->starts);
}

bool gouge_fronts_dissect(const gouge_mesh *mesh, int *cells, specimen_fronts *fronts) {
    *fronts = (specimen_fronts){
        .fronts = calloc(2 * (size_t)mesh->cell_count + 1, sizeof(specimen_front))};
    dissection d;
    const bool room = begin(mesh, &d) && fronts->fronts;
    if (room)
        halve(&d, 0, mesh->cell_count, fronts);
    for (int i = 0; room && i < mesh->cell_count; i++)
        cells[i] = d.items[i].cell;
    finish(&d);
    return room;
}

bool gouge_cells_divide(const gouge_mesh *mesh, int count, int *ranks) {
    dissection d;
    const bool room = begin(mesh, &d);
    if (room)
        deal(&d, 0, mesh->cell_count, 0, count, ranks);
    finish(&d);
    return room;
}
