#include "specimen/fronts.h"

#include <cblas.h>
#include <lapacke.h>
#include <stdlib.h>
#include <sys/mman.h>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

enum { INVERSE_BLOCK = 64 }; /* columns of room that LAPACK likes */
enum { LARGE_PAGE = 1 << 21 };

/* Couplings die away with distance, into numbers so small that processors crawl on them. */
static unsigned flush_tiny_numbers(void) {
#ifdef __SSE__
    const unsigned mode = _MM_GET_FLUSH_ZERO_MODE();
    _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
    return mode;
#else
    return 0;
#endif
}

static void restore_tiny_numbers(unsigned mode) {
#ifdef __SSE__
    _MM_SET_FLUSH_ZERO_MODE(mode);
#endif
    (void)mode;
}

/* Returns how many there are. */
static int unknowns_of(const specimen_cells *cells, int cell, int *unknowns) {
    const cell_block *b = &cells->blocks[cells->order[cell] / GOUGE_BLOCK];
    const int count = b->unknown_count;
    for (int i = 0; i < count; i++)
        unknowns[i] = b->unknowns[i][cells->order[cell] % GOUGE_BLOCK];
    return count;
}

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

static bool plan_front(specimen_fronts *all, int index, const specimen_cells *cells,
                       const extent *extents, const front_role *roles, int *list) {
    specimen_front *f = &all->fronts[index];
    int unknowns[CELL_MOST_UNKNOWNS];
    for (int cell = f->first; cell < f->end && *f->halves < 0; cell++)
        enlist(all, index, extents, roles, unknowns, unknowns_of(cells, cell, unknowns), list);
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
    return true;
}

static size_t factor_size(const specimen_front *f) {
    return (size_t)f->pivots * (2 * (size_t)f->size - f->pivots);
}

/* A solve reads all factors once, so they lie in one block, on large pages, in the order of that
 * reading. */
static bool place_factors(specimen_fronts *all) {
    size_t total = 0;
    for (int i = 0; i < all->count; i++)
        total += factor_size(&all->fronts[i]);
    const size_t bytes = (total * sizeof(float) / LARGE_PAGE + 1) * LARGE_PAGE;
    float *at = all->factors = aligned_alloc(LARGE_PAGE, bytes);
#ifdef MADV_HUGEPAGE
    if (at)
        madvise(at, bytes, MADV_HUGEPAGE);
#endif
    for (specimen_front *f = all->fronts; at && f < all->fronts + all->count; f++) {
        f->columns = at;
        at += (size_t)f->pivots * f->size;
    }
    for (specimen_front *f = all->fronts + all->count; at && f-- > all->fronts;) {
        f->rows = at;
        at += (size_t)f->pivots * (f->size - f->pivots);
    }
    return at;
}

bool gouge_fronts_plan(specimen_fronts *all, const specimen_cells *cells, const front_role *roles,
                       int count) {
    extent *extents = calloc((size_t)count + 1, sizeof *extents);
    int *list = calloc((size_t)count + 1, sizeof *list), unknowns[CELL_MOST_UNKNOWNS];
    all->unknown_count = count;
    all->places = calloc((size_t)count + 1, sizeof *all->places);
    all->values = calloc(3 * (size_t)count + 1, sizeof *all->values);
    bool room = extents && list && all->places && all->values;
    all->work = room ? all->values + count : NULL;
    const int total = all->fronts[all->count - 1].end;
    for (int cell = 0; room && cell < total; cell++) {
        for (int i = unknowns_of(cells, cell, unknowns); i > 0; i--)
            extents[unknowns[i - 1]].last = cell;
        for (int i = unknowns_of(cells, total - 1 - cell, unknowns); i > 0; i--)
            extents[unknowns[i - 1]].first = total - 1 - cell;
    }
    for (int i = 0; room && i < all->count; i++)
        room = plan_front(all, i, cells, extents, roles, list);
    for (int i = 0; room && i < count; i++)
        all->places[i] = -1;
    free(extents);
    free(list);
    return room;
}

/* Unknowns of a smaller matrix that follow one another in the front too, all among its pivots or
 * all among the others. */
typedef struct {
    int from, to, count;
} run;

/* `to` has the places of its unknowns in the front, or -1. Returns the number of runs. */
static int find_runs(const specimen_front *f, const int *to, int count, run *runs) {
    int found = 0;
    for (int i = 0; i < count; i++) {
        if (to[i] < 0)
            continue;
        if (i && to[i - 1] >= 0 && to[i] == to[i - 1] + 1 && to[i] != f->pivots)
            runs[found - 1].count++;
        else
            runs[found++] = (run){i, to[i], 1};
    }
    return found;
}

/* Adds a column of that matrix to the one at `place`. */
static void add_column(const specimen_front *f, const run *runs, int count, int place,
                       const float *values) {
    const int p = f->pivots;
    if (place < 0)
        return;
    float *upper =
        place < p ? f->columns + (size_t)place * f->size : f->rows + (size_t)(place - p) * p;
    float *lower = place < p ? upper + p : f->update + (size_t)(place - p) * (f->size - p);
    for (const run *r = runs; r < runs + count; r++) {
        float *restrict into = r->to < p ? upper + r->to : lower + (r->to - p);
        const float *restrict from = values + r->from;
        for (int i = 0; i < r->count; i++)
            into[i] += from[i];
    }
}

/* The matrices of the last block of each kind. */
typedef struct {
    const cell_block *blocks[GOUGE_FORMS];
    block_row matrices[2][CELL_MOST_UNKNOWNS * CELL_MOST_UNKNOWNS];
    float *room;
    int room_size;
    run *runs;
    int to[];
} assembly;

static void add_cell(const specimen_fronts *all, const specimen_front *f,
                     const specimen_cells *cells, int cell, assembly *a) {
    const cell_block *b = &cells->blocks[cells->order[cell] / GOUGE_BLOCK];
    block_row *matrix = a->matrices[b->kind % 2];
    if (a->blocks[b->kind] != b)
        GOUGE_ISA_PICK(cells->settings->isa, gouge_cells_pass)
    (cells, &(cell_pass){.task = CELLS_MATRIX, .block = b, .matrix = matrix});
    a->blocks[b->kind] = b;
    const int count = unknowns_of(cells, cell, a->to);
    float column[CELL_MOST_UNKNOWNS];
    for (int i = 0; i < count; i++)
        a->to[i] = all->places[a->to[i]];
    const int runs = find_runs(f, a->to, count, a->runs);
    for (int j = 0; j < count; j++) {
        for (int i = 0; i < count; i++)
            column[i] = (float)matrix[j * count + i][cells->order[cell] % GOUGE_BLOCK];
        add_column(f, a->runs, runs, a->to[j], column);
    }
}

static void add_half(const specimen_fronts *all, const specimen_front *f, specimen_front *half,
                     assembly *a) {
    const int count = half->size - half->pivots;
    for (int i = 0; i < count; i++)
        a->to[i] = all->places[half->unknowns[half->pivots + i]];
    const int runs = find_runs(f, a->to, count, a->runs);
    for (int j = 0; j < count; j++)
        add_column(f, a->runs, runs, a->to[j], half->update + (size_t)j * count);
    free(half->update);
    half->update = NULL;
}

/* Pivots are sought within a front only. Where that does badly, GMRES takes more iterations, or
 * fails. */
static bool factorise_front(specimen_fronts *all, specimen_front *f, const specimen_cells *cells,
                            assembly *a) {
    const int p = f->pivots, rest = f->size - p;
    free(f->update);
    f->update = calloc((size_t)rest * rest + 1, sizeof *f->update);
    if (!f->update)
        return false;
    memset(f->columns, 0, (size_t)p * f->size * sizeof *f->columns);
    memset(f->rows, 0, (size_t)p * rest * sizeof *f->rows);
    for (int i = 0; i < f->size; i++)
        all->places[f->unknowns[i]] = i;
    for (int cell = f->first; cell < f->end && *f->halves < 0; cell++)
        add_cell(all, f, cells, cell, a);
    for (int i = 0; i < 2 && *f->halves >= 0; i++)
        add_half(all, f, &all->fronts[f->halves[i]], a);
    if (!p)
        return true;
    all->singular |= LAPACKE_sgetrf_work(LAPACK_COL_MAJOR, p, p, f->columns, f->size, a->to) != 0 ||
                     LAPACKE_sgetri_work(LAPACK_COL_MAJOR, p, f->columns, f->size, a->to, a->room,
                                         a->room_size) != 0;
    if (!rest || all->singular)
        return true;
    memcpy(a->room, f->rows, (size_t)p * rest * sizeof *a->room);
    cblas_sgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, p, rest, p, 1, f->columns, f->size,
                a->room, p, 0, f->rows, p);
    cblas_sgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, rest, rest, p, -1, f->columns + p,
                f->size, f->rows, p, 1, f->update, rest);
    return true;
}

bool gouge_fronts_factorise(specimen_fronts *all, const specimen_cells *cells) {
    assembly *a =
        calloc(1, sizeof *a + ((size_t)all->unknown_count + CELL_MOST_UNKNOWNS) * sizeof(int));
    const unsigned mode = flush_tiny_numbers();
    for (int i = 0; a && i < all->count; i++)
        a->room_size = (int)fmax(
            a->room_size, (double)all->fronts[i].pivots *
                              fmax(INVERSE_BLOCK, all->fronts[i].size - all->fronts[i].pivots));
    float *work = a ? a->room = malloc(((size_t)a->room_size + 1) * sizeof *work) : NULL;
    run *runs =
        a ? a->runs = calloc((size_t)all->unknown_count + CELL_MOST_UNKNOWNS, sizeof *runs) : NULL;
    bool room = work && runs && (all->factors || place_factors(all));
    all->singular = false;
    for (int i = 0; room && !all->singular && i < all->count; i++)
        room = factorise_front(all, &all->fronts[i], cells, a);
    restore_tiny_numbers(mode);
    free(runs);
    free(work);
    free(a);
    return room;
}

void gouge_fronts_solve(const specimen_fronts *all, gouge_isa isa, bool back) {
    const unsigned mode = flush_tiny_numbers();
    GOUGE_ISA_PICK(isa, gouge_fronts_sweep)(all, back);
    restore_tiny_numbers(mode);
}

void gouge_fronts_free(specimen_fronts *all) {
    for (int i = 0; i < all->count; i++) {
        free(all->fronts[i].unknowns);
        free(all->fronts[i].update);
    }
    free(all->fronts);
    free(all->factors);
    free(all->places);
    free(all->values);
}
