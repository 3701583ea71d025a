/* Several tests in one table, and points that are out of order. */
#include "lab/log.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LEAST_ROWS = 3 }; /* of a test */
/* As shares of the range of the strain or the stress: */
#define JITTER 0.02  /* a smaller step back is noise */
#define VALLEY 0.05  /* a deeper dip in a sorted curve is unloading, or another test */
#define RESTART 0.5  /* a step back by this much starts a test again, */
#define UNLOADED 0.3 /* if the stress is then within this of where the test began, */
#define SHEARED 0.05 /* and the rows before it were more than a consolidation */
/* Confining stresses that differ by this share are those of two tests. */
#define OTHER_PRESSURE 0.05

typedef struct {
    const double *values;
    double sign;
} ordering;

static int by_value(const void *first, const void *second, void *context) {
    const ordering *o = context;
    const size_t a = *(const size_t *)first, b = *(const size_t *)second;
    const double difference = o->sign * (o->values[a] - o->values[b]);
    return difference != 0 ? (difference > 0) - (difference < 0) : (a > b) - (a < b);
}

void gouge_rows_sort(size_t *rows, size_t count, const double *values, double sign) {
    qsort_r(rows, count, sizeof *rows, by_value, &(ordering){values, sign});
}

static double range_of(const double *values, const size_t *rows, size_t count) {
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        low = fmin(low, values[rows[i]]);
        high = fmax(high, values[rows[i]]);
    }
    return high - low;
}

/* -1 in extension. */
static double sense_of(const gouge_log *log, const size_t *rows, size_t count) {
    return log->stress[rows[gouge_log_furthest(log->stress, rows, count, 0)]] < 0 ? -1 : 1;
}

/* How far the curve dips below its height on both sides. */
static double deepest_valley(const double *stress, const size_t *rows, size_t count, double sign) {
    const size_t peak = gouge_log_furthest(stress, rows, count, 0);
    double deepest = 0, height = -INFINITY;
    for (size_t k = 0; k < count; k++) {
        height = k == peak ? -INFINITY : height;
        const double value = sign * stress[rows[k < peak ? k : count - 1 - (k - peak)]];
        height = fmax(height, value);
        deepest = fmax(deepest, height - value);
    }
    return deepest;
}

/* Points that were clicked out of order make one smooth curve when they are sorted. Unloading does
 * not. */
static void try_sorting(const gouge_log *log, gouge_piece *piece, size_t *spare) {
    const double sign = sense_of(log, piece->rows, piece->count);
    double furthest = -INFINITY, back = 0;
    for (size_t i = 0; i < piece->count; i++) {
        furthest = fmax(furthest, sign * log->strain[piece->rows[i]]);
        back = fmax(back, furthest - sign * log->strain[piece->rows[i]]);
    }
    if (back <= JITTER * range_of(log->strain, piece->rows, piece->count) ||
        (log->held &&
         range_of(log->held, piece->rows, piece->count) >
             OTHER_PRESSURE * fabs(gouge_log_median(log->held, piece->rows, piece->count))))
        return;
    memcpy(spare, piece->rows, piece->count * sizeof *spare);
    gouge_rows_sort(spare, piece->count, log->strain, sign);
    const double range = range_of(log->stress, spare, piece->count);
    size_t repeats = 0;
    for (size_t i = 1; i < piece->count; i++)
        repeats += log->strain[spare[i]] == log->strain[spare[i - 1]];
    if (deepest_valley(log->stress, spare, piece->count, sign) > VALLEY * range ||
        4 * repeats > piece->count)
        return;
    memcpy(piece->rows, spare, piece->count * sizeof *spare);
    piece->sorted = true;
    gouge_lab_note(log->lab, "the rows are not in the order of their strain, and have been sorted");
}

/* The length of the first test among some rows. */
static size_t first_test(const gouge_log *log, const size_t *rows, size_t count) {
    const double *x = log->strain, *y = log->stress, whole = range_of(y, rows, count);
    double reach = 0, height = 0;
    for (size_t i = 1; i + LEAST_ROWS <= count; i++) {
        const size_t first = rows[0], last = rows[i - 1], next = rows[i];
        reach = fmax(reach, fabs(x[last] - x[first]));
        height = fmax(height, fabs(y[last] - y[first]));
        const bool back = (x[last] - x[next]) * (x[last] < x[first] ? -1 : 1) > RESTART * reach;
        const bool unloaded = fabs(y[next] - y[first]) < UNLOADED * height,
                   other = log->held && fabs(log->held[next] - log->held[last]) >
                                            OTHER_PRESSURE * fabs(log->held[last]);
        /* A sand's void ratio need not start anywhere near the last one's. */
        const bool dropped = unloaded && fabs(y[last] - y[next]) > (1 - UNLOADED) * height &&
                             (x[next] - x[last]) * (x[last] - x[first]) > RESTART * reach * reach;
        if (i >= LEAST_ROWS && height > SHEARED * whole &&
            ((back && (unloaded || other)) || dropped))
            return i;
    }
    return count;
}

static gouge_status add(const gouge_log *log, gouge_pieces *all, gouge_piece piece,
                        gouge_error *error) {
    if (all->count == GOUGE_MOST_SAMPLES)
        return GOUGE_REFUSE(error, "%s holds more than the limit of %d tests", log->lab->path,
                            GOUGE_MOST_SAMPLES);
    all->pieces[all->count++] = piece;
    return GOUGE_OK;
}

static gouge_status add_tests(const gouge_log *log, gouge_pieces *all, gouge_piece rest,
                              size_t *spare, gouge_error *error) {
    if (rest.count)
        try_sorting(log, &rest, spare);
    while (rest.count) {
        gouge_piece piece = rest;
        piece.count = rest.sorted ? rest.count : first_test(log, rest.rows, rest.count);
        if (!piece.sorted)
            try_sorting(log, &piece, spare);
        GOUGE_TRY(add(log, all, piece, error));
        rest.rows += piece.count;
        rest.count -= piece.count;
    }
    return GOUGE_OK;
}

/* By a label that no other test has, or else by its lines. */
static void name_pieces(const gouge_lab *lab, gouge_pieces *all) {
    const gouge_samples labels = gouge_lab_samples(lab, LEAST_ROWS, false);
    for (gouge_piece *p = all->pieces; all->count > 1 && p < all->pieces + all->count; p++) {
        const char *label = labels.count ? gouge_sample_of(lab, &labels, p->rows[0]) : "";
        bool unique = *label != '\0';
        for (const gouge_piece *other = all->pieces; unique && other < all->pieces + all->count;
             other++)
            unique =
                other == p || strcasecmp(gouge_sample_of(lab, &labels, other->rows[0]), label) != 0;
        if (unique)
            gouge_format(p->name, sizeof p->name, "\"%.60s\"", label);
        else
            gouge_format(p->name, sizeof p->name, "lines %zu to %zu",
                         gouge_lab_line(lab, p->rows[0]),
                         gouge_lab_line(lab, p->rows[p->count - 1]));
    }
}

gouge_status gouge_log_split(const gouge_log *log, gouge_pieces *all, gouge_error *error) {
    const gouge_lab *lab = log->lab;
    const gouge_samples named = gouge_lab_samples(lab, LEAST_ROWS, true);
    size_t *next = all->storage = calloc(2 * lab->row_count + 1, sizeof *next);
    all->count = 0;
    if (!next)
        return GOUGE_NO_MEMORY(error);
    for (int sample = 0; sample < named.count || sample == 0; sample++) {
        gouge_piece piece = {.rows = next};
        bool within = true;
        for (size_t row = 0; row < lab->row_count; row++) {
            if (named.count &&
                (!row || *gouge_grid_cell(&lab->grid, lab->rows[row].row, named.column->position)))
                within = strcasecmp(gouge_sample_of(lab, &named, row),
                                    gouge_sample_of(lab, &named, named.first[sample])) == 0;
            if (within && isfinite(log->strain[row] + log->stress[row]))
                piece.rows[piece.count++] = row;
        }
        next += piece.count;
        GOUGE_TRY(add_tests(log, all, piece, all->storage + lab->row_count, error));
    }
    const size_t used = (size_t)(next - all->storage);
    if (!used)
        return GOUGE_REFUSE(error, "%s: no row has all the values that are needed", lab->path);
    if (used < lab->row_count && !lab->block)
        gouge_lab_note(lab, "%zu of %zu rows have an empty cell and are left out",
                       lab->row_count - used, lab->row_count);
    name_pieces(lab, all);
    return GOUGE_OK;
}
