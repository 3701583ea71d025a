#include "specimen/linear/fronts.h"

#include <cblas.h>
#include <lapacke.h>
#include <stdlib.h>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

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
    const size_t rest = (size_t)(f->size - p), column = (size_t)(place < p ? place : place - p);
    float *upper = (place < p ? f->inverse : f->upper) + column * p,
          *lower = (place < p ? f->lower : f->update) + column * rest;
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
    const int count = gouge_cells_unknowns(cells, cell, a->to);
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

static void add_half(const specimen_fronts *all, const specimen_front *f,
                     const specimen_front *half, assembly *a) {
    const int count = half->size - half->pivots;
    for (int i = 0; i < count; i++)
        a->to[i] = all->places[half->unknowns[half->pivots + i]];
    const int runs = find_runs(f, a->to, count, a->runs);
    for (int j = 0; j < count; j++)
        add_column(f, a->runs, runs, a->to[j], half->update + (size_t)j * count);
}

/* Pivots are sought within a front only. Where that does badly, GMRES takes more iterations, or
 * fails. */
static void factorise_front(specimen_fronts *all, const specimen_front *f,
                            const specimen_cells *cells, assembly *a) {
    const int p = f->pivots, rest = f->size - p;
    memset(f->update, 0, (size_t)rest * rest * sizeof *f->update);
    memset(f->inverse, 0, (size_t)p * f->size * sizeof *f->inverse);
    memset(f->upper, 0, (size_t)p * rest * sizeof *f->upper);
    for (int i = 0; i < f->size; i++)
        all->places[f->unknowns[i]] = i;
    for (int cell = f->first; cell < f->end && *f->halves < 0; cell++)
        add_cell(all, f, cells, cell, a);
    for (int i = 0; i < 2 && *f->halves >= 0; i++)
        add_half(all, f, &all->fronts[f->halves[i]], a);
    if (!p)
        return;
    all->singular |= LAPACKE_sgetrf_work(LAPACK_COL_MAJOR, p, p, f->inverse, p, a->to) != 0 ||
                     LAPACKE_sgetri_work(LAPACK_COL_MAJOR, p, f->inverse, p, a->to, all->room,
                                         p * FRONT_INVERSE_BLOCK) != 0;
    if (!rest || all->singular)
        return;
    memcpy(all->room, f->upper, (size_t)p * rest * sizeof *all->room);
    cblas_sgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, p, rest, p, 1, f->inverse, p, all->room,
                p, 0, f->upper, p);
    cblas_sgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, rest, rest, p, -1, f->lower, rest,
                f->upper, p, 1, f->update, rest);
}

bool gouge_fronts_factorise(specimen_fronts *all, const specimen_cells *cells) {
    const size_t most = (size_t)all->widest + CELL_MOST_UNKNOWNS;
    assembly *a = malloc(sizeof *a + most * sizeof(int));
    run *runs = calloc(most, sizeof *runs);
    const bool room = a && runs && (all->factors || gouge_fronts_place(all));
    const unsigned mode = flush_tiny_numbers();
    if (room) {
        memset(a->blocks, 0, sizeof a->blocks);
        a->runs = runs;
    }
    all->singular = false;
    for (int i = 0; room && !all->singular && i < all->count; i++)
        factorise_front(all, &all->fronts[i], cells, a);
    restore_tiny_numbers(mode);
    free(runs);
    free(a);
    return room;
}

void gouge_fronts_solve(const specimen_fronts *all, gouge_isa isa, bool back) {
    const unsigned mode = flush_tiny_numbers();
    GOUGE_ISA_PICK(isa, gouge_fronts_sweep)(all, back);
    restore_tiny_numbers(mode);
}
