/* Which unknowns each front has, and where its numbers are to lie. */
#include "specimen/linear/fronts.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { LARGE_PAGE = 1 << 21 };

/* The first and the last cell that has an unknown. */
typedef struct {
    int first, last;
} extent;

/* Pivots go to the start of the list, and the others to its end. */
static void enlist(const specimen_fronts *all, int index, const extent *extents,
                   const front_role *roles, const int *unknowns, int count, int *list) {
    specimen_front *f = &all->fronts[index];
    for (const int *u = unknowns; u < unknowns + count; u++) {
        if (roles[*u] == FRONT_HELD || all->places[*u] == index + 1)
            continue;
        all->places[*u] = index + 1;
        const bool pivot =
            roles[*u] == FRONT_OWN && extents[*u].first >= f->first && extents[*u].last < f->end;
        list[pivot ? f->pivots : all->unknown_count - 1 - (f->size - f->pivots)] = *u;
        f->pivots += pivot;
        f->size++;
    }
}

static int compare(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

/* Both parts of the list are in order, which gives a front long runs in the next larger one. */
static bool plan_front(specimen_fronts *all, int index, const specimen_cells *cells,
                       const extent *extents, const front_role *roles, int *list) {
    specimen_front *f = &all->fronts[index];
    int unknowns[CELL_MOST_UNKNOWNS];
    for (int cell = f->first; cell < f->end && *f->halves < 0; cell++)
        enlist(all, index, extents, roles, unknowns, gouge_cells_unknowns(cells, cell, unknowns),
               list);
    for (int i = 0; i < 2 && *f->halves >= 0; i++) {
        const specimen_front *half = &all->fronts[f->halves[i]];
        enlist(all, index, extents, roles, half->unknowns + half->pivots, half->size - half->pivots,
               list);
    }
    f->unknowns = malloc(((size_t)f->size + 1) * sizeof(int));
    if (!f->unknowns)
        return false;
    for (int i = 0; i < f->size; i++)
        f->unknowns[i] = list[i < f->pivots ? i : all->unknown_count - 1 - (i - f->pivots)];
    qsort(f->unknowns, (size_t)f->pivots, sizeof(int), compare);
    qsort(f->unknowns + f->pivots, (size_t)(f->size - f->pivots), sizeof(int), compare);
    return true;
}

/* An update is needed only while the next larger front is made, so fronts of even and of odd depth
 * each keep theirs on a stack. This sets their places there, and the sizes of the stacks. */
static void stack_updates(specimen_fronts *all) {
    size_t tops[2] = {0, 0};
    for (specimen_front *f = all->fronts + all->count; f-- > all->fronts;)
        for (int i = 0; i < 2 && *f->halves >= 0; i++)
            all->fronts[f->halves[i]].odd = !f->odd;
    for (specimen_front *f = all->fronts; f < all->fronts + all->count; f++) {
        const size_t p = (size_t)f->pivots, rest = (size_t)(f->size - f->pivots);
        f->height = tops[f->odd];
        tops[f->odd] += rest * rest;
        all->stacks[f->odd] =
            tops[f->odd] > all->stacks[f->odd] ? tops[f->odd] : all->stacks[f->odd];
        if (*f->halves >= 0)
            tops[!f->odd] = all->fronts[*f->halves].height;
        all->factor_size += p * (p + 2 * rest);
        all->operations += 2.0 * (double)p * (double)(p * p + p * rest + rest * rest);
        all->room_size = (size_t)fmax((double)all->room_size,
                                      (double)p * fmax(FRONT_INVERSE_BLOCK, (double)rest));
        all->widest = f->size > all->widest ? f->size : all->widest;
    }
}

bool gouge_fronts_plan(specimen_fronts *all, const specimen_cells *cells, const front_role *roles,
                       int count) {
    extent *extents = calloc((size_t)count + 1, sizeof *extents);
    int *list = calloc((size_t)count + 1, sizeof *list), unknowns[CELL_MOST_UNKNOWNS];
    all->unknown_count = count;
    all->places = calloc((size_t)count + 1, sizeof *all->places);
    bool room = extents && list && all->places;
    const int total = all->fronts[all->count - 1].end;
    for (int cell = 0; room && cell < total; cell++) {
        for (int i = gouge_cells_unknowns(cells, cell, unknowns); i > 0; i--)
            extents[unknowns[i - 1]].last = cell;
        for (int i = gouge_cells_unknowns(cells, total - 1 - cell, unknowns); i > 0; i--)
            extents[unknowns[i - 1]].first = total - 1 - cell;
    }
    for (int i = 0; room && i < all->count; i++)
        room = plan_front(all, i, cells, extents, roles, list);
    for (int i = 0; room && i < count; i++)
        all->places[i] = -1;
    free(extents);
    free(list);
    stack_updates(all);
    return room;
}

size_t gouge_fronts_floats(const specimen_fronts *all) {
    return all->factor_size + all->stacks[0] + all->stacks[1] + all->room_size +
           (size_t)all->unknown_count + 2 * ((size_t)all->widest + FRONT_SLACK) + FRONT_SLACK;
}

/* A solve reads all factors once, so they lie in one block, on large pages, in the order of that
 * reading. */
bool gouge_fronts_place(specimen_fronts *all) {
    const size_t bytes = (gouge_fronts_floats(all) * sizeof(float) / LARGE_PAGE + 1) * LARGE_PAGE;
    float *at = all->factors = aligned_alloc(LARGE_PAGE, bytes);
    if (!at)
        return false;
#ifdef MADV_HUGEPAGE
    madvise(at, bytes, MADV_HUGEPAGE);
#endif
    for (specimen_front *f = all->fronts; f < all->fronts + all->count; f++) {
        f->inverse = at;
        f->lower = at + (size_t)f->pivots * f->pivots;
        at += (size_t)f->pivots * f->size;
    }
    for (specimen_front *f = all->fronts + all->count; f-- > all->fronts;) {
        f->upper = at;
        at += (size_t)f->pivots * (f->size - f->pivots);
    }
    const size_t small =
        FRONT_SLACK + (size_t)all->unknown_count + 2 * ((size_t)all->widest + FRONT_SLACK);
    memset(at, 0, small * sizeof *at);
    all->values = at + FRONT_SLACK;
    all->work = all->values + all->unknown_count;
    all->room = at + small;
    for (specimen_front *f = all->fronts; f < all->fronts + all->count; f++)
        f->update = all->room + all->room_size + f->odd * all->stacks[0] + f->height;
    return true;
}

void gouge_fronts_free(specimen_fronts *all) {
    for (int i = 0; i < all->count; i++)
        free(all->fronts[i].unknowns);
    free(all->fronts);
    free(all->factors);
    free(all->places);
}
