/* Telling the shear stage of a triaxial test from the consolidation before it. */
#include "lab/log.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_SAMPLED = 1001, LEAST_FOR_NOISE = 8 };
#define NOISY 3.0 /* standard deviations that noise explains */
#define SETTLED                                                                                    \
    0.001 /* share within which a held stress has settled, once it no longer nears its value */
#define UNLOADED 0.005 /* share of the range of q within which it has not begun to rise */
#define RISEN 0.2      /* and by which it has surely done so */

static int by_size(const void *first, const void *second) {
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

static double median(double *values, size_t count) {
    qsort(values, count, sizeof *values, by_size);
    return count ? 0.5 * (values[count / 2] + values[(count - 1) / 2]) : NAN;
}

double gouge_log_median(const double *values, const size_t *rows, size_t count) {
    double sample[MOST_SAMPLED];
    size_t taken = 0;
    for (size_t i = 0; i < count; i += 1 + count / MOST_SAMPLED)
        if (!isnan(values[rows[i]]))
            sample[taken++] = values[rows[i]];
    return median(sample, taken);
}

double gouge_log_noise(const double *across, const double *values, const size_t *rows,
                       size_t count) {
    double misses[MOST_SAMPLED];
    size_t taken = 0;
    for (size_t i = 1; count >= LEAST_FOR_NOISE && i + 1 < count; i += 1 + count / MOST_SAMPLED) {
        const size_t a = rows[i - 1], b = rows[i], c = rows[i + 1];
        const double share = (across[b] - across[a]) / (across[c] - across[a]),
                     weight = share > 0 && share < 1 ? share : 0.5;
        const double miss = fabs(values[b] - (1 - weight) * values[a] - weight * values[c]);
        if (!isnan(miss))
            misses[taken++] = miss;
    }
    /* The median of |normal| is 0.6745, and a point less the mean of two others has 1.5 times the
     * variance. */
    return taken ? median(misses, taken) / (0.6745 * sqrt(1.5)) : 0;
}

size_t gouge_log_furthest(const double *values, const size_t *rows, size_t count, double origin) {
    size_t found = 0;
    for (size_t i = 1; i < count; i++)
        found = fabs(values[rows[i]] - origin) > fabs(values[rows[found]] - origin) ? i : found;
    return found;
}

typedef struct {
    size_t first, end;
} stretch;

/* From a row on, while the confining stress keeps its value. One stray row ends nothing. */
static stretch plateau_from(const gouge_log *log, const gouge_piece *p, size_t first,
                            double noise) {
    double sum = 0, count = 0;
    stretch s = {first, first};
    for (; s.end < p->count; s.end++) {
        const double held = log->held[p->rows[s.end]],
                     next = s.end + 1 < p->count ? log->held[p->rows[s.end + 1]] : held;
        const double mean = sum / count, slack = fmax(log->drift * fabs(mean), 2 * NOISY * noise);
        const bool strays = count > 0 && fabs(held - mean) > slack;
        if (strays && fabs(next - mean) > slack)
            break;
        sum += strays || isnan(held) ? 0 : held;
        count += !strays && !isnan(held);
    }
    return s;
}

static double rise_within(const gouge_log *log, const gouge_piece *p, stretch s) {
    const double start = log->stress[p->rows[s.first]];
    return fabs(log->stress[p->rows[s.first + gouge_log_furthest(log->stress, p->rows + s.first,
                                                                 s.end - s.first, start)]] -
                start);
}

/* The first stretch in which q rises under a constant confining stress; or else all rows. */
static stretch find_shear(const gouge_log *log, const gouge_piece *p, double range) {
    const double noise = gouge_log_noise(log->strain, log->held, p->rows, p->count);
    stretch s = {0, 0};
    do
        s = plateau_from(log, p, s.end, noise);
    while (s.end < p->count && rise_within(log, p, s) < RISEN * range);
    const double *held = log->held;
    if (rise_within(log, p, s) < RISEN * range) {
        gouge_lab_note(
            log->lab,
            "the confining stress goes from %.4g to %.4g MPa while q rises, but a triaxial test is "
            "simulated with it held",
            held[p->rows[0]],
            held[p->rows[gouge_log_furthest(held, p->rows, p->count, held[p->rows[0]])]]);
        return (stretch){0, p->count};
    }
    const double value = gouge_log_median(held, p->rows + s.first, s.end - s.first),
                 settled = fmax(SETTLED * fabs(value), NOISY * noise);
    /* The end of a ramp that is finely logged lies within the slack. */
    while (s.first && s.first + 1 < s.end && fabs(held[p->rows[s.first]] - value) > settled &&
           fabs(held[p->rows[s.first + 1]] - held[p->rows[s.first]]) >
               0.5 * fabs(held[p->rows[s.first]] - held[p->rows[s.first - 1]]))
        s.first++;
    return s;
}

/* The last row before q rises, if the sample strains before then by more than that small load
 * explains. */
static size_t end_of_rest(const gouge_log *log, const gouge_piece *p, stretch s, double range) {
    const double *x = log->strain, *q = log->stress, start = q[p->rows[s.first]];
    const double band =
        fmax(UNLOADED * range, NOISY * gouge_log_noise(x, q, p->rows + s.first, s.end - s.first));
    size_t risen = s.first;
    while (risen + 1 < s.end && fabs(q[p->rows[risen]] - start) < fmax(RISEN * range, 2 * band))
        risen++;
    size_t last = risen;
    while (last > s.first && fabs(q[p->rows[last]] - start) > band)
        last--;
    if (last == risen)
        return s.first;
    const double compliance =
        fabs((x[p->rows[risen]] - x[p->rows[last]]) / (q[p->rows[risen]] - q[p->rows[last]]));
    const double first = x[p->rows[s.first]],
                 strained =
                     fabs(x[p->rows[s.first + gouge_log_furthest(x, p->rows + s.first,
                                                                 last + 1 - s.first, first)]] -
                          first);
    return strained > NOISY * band * compliance || (s.first && strained > 0) ? last : s.first;
}

void gouge_log_trim(const gouge_log *log, gouge_piece *p) {
    const gouge_lab *lab = log->lab;
    const double *x = log->strain, *q = log->stress;
    const double range = rise_within(log, p, (stretch){0, p->count});
    stretch s = log->held ? find_shear(log, p, range) : (stretch){0, p->count};
    s.first = end_of_rest(log, p, s, range);
    p->cut = s.first > 0;
    /* A rig may zero its strains as the shear begins, and log no row at that zero. */
    if (p->cut && s.first + 2 < s.end) {
        const size_t last = p->rows[s.first], next = p->rows[s.first + 1],
                     later = p->rows[s.first + 2];
        const double zero =
            x[next] - (q[next] - q[last]) * (x[later] - x[next]) / (q[later] - q[next]);
        const bool zeroed = fabs(zero) < 0.25 * fabs(x[last]);
        s.first += zeroed;
        p->cut = !zeroed;
    }
    if (s.first)
        gouge_lab_note(lab,
                       "lines %zu to %zu are taken as consolidation or seating, and are left out; "
                       "the shear starts on line %zu",
                       gouge_lab_line(lab, p->rows[0]), gouge_lab_line(lab, p->rows[s.first - 1]),
                       gouge_lab_line(lab, p->rows[s.first]));
    s.end = log->later_stages ? p->count : s.end;
    if (s.end < p->count && log->held)
        gouge_lab_note(lab,
                       "on line %zu the confining stress leaves its %.4g MPa, so the test ends "
                       "there and %zu rows are left out; see the key %s.drift",
                       gouge_lab_line(lab, p->rows[s.end]),
                       gouge_log_median(log->held, p->rows + s.first, s.end - s.first),
                       p->count - s.end, lab->key);
    p->rows += s.first;
    p->count = s.end - s.first;
}
