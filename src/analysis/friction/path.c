/* A load point moves along straight legs, and its gauge adds noise. This finds the legs, and
 * gathers the rows of friction into bins that grow from the start of each. */
#include "analysis/friction/record.h"

/* A row that is so many standard deviations off a leg belongs to another. Without noise, that is
 * this share of the whole displacement. */
#define OFF_LEG 5.0
#define LEAST_NOISE 1e-6
/* A glitch is at most so many times that, between velocities that differ by less than this share.
 */
#define GLITCH 3.0
#define SAME_VELOCITY 0.2
/* A bin holds this share of the rows since its leg began, and at most this share of all. */
#define BIN_GROWTH 0.08
#define LARGEST_BIN 0.01
/* A first leg is unsettled if its friction changes by so many standard deviations, and by this
 * share of its whole range. */
#define UNSETTLED_NOISE 6.0
#define UNSETTLED_SHARE 0.03
enum { MOST_LEGS = 400, LONGEST_GLITCH = 8, REFINEMENTS = 3 };

typedef struct {
    const double *time, *slip;
    size_t rows;
    size_t corners[MOST_LEGS + 2]; /* rows; the first and the last are among them */
    int legs;
} trace;

typedef struct {
    double time, slip, velocity; /* its middle, and its slope */
} line;

static double line_at(const line *l, double time) {
    return l->slip + l->velocity * (time - l->time);
}

static line fit_line(const trace *t, size_t first, size_t last) {
    line l = {0, 0, 0};
    double spread = 0;
    for (size_t i = first; i <= last; i++) {
        l.time += t->time[i] / (double)(last - first + 1);
        l.slip += t->slip[i] / (double)(last - first + 1);
    }
    for (size_t i = first; i <= last; i++) {
        spread += (t->time[i] - l.time) * (t->time[i] - l.time);
        l.velocity += (t->time[i] - l.time) * (t->slip[i] - l.slip);
    }
    l.velocity /= spread;
    return l;
}

/* The row that lies furthest from a line, and how far. */
static size_t furthest_from(const trace *t, const line *l, size_t first, size_t last, double *off) {
    size_t furthest = first;
    *off = 0;
    for (size_t i = first; i <= last; i++) {
        const double miss = fabs(t->slip[i] - line_at(l, t->time[i]));
        furthest = miss > *off ? i : furthest;
        *off = fmax(*off, miss);
    }
    return furthest;
}

static bool is_straight(const trace *t, size_t first, size_t last, double tolerance) {
    const line l = fit_line(t, first, last);
    double off;
    furthest_from(t, &l, first, last, &off);
    return off <= tolerance || last - first < 2;
}

/* From how far each row lies off the chord of its neighbours. A gauge that counts in steps leaves
 * most of them on it, so this takes the 95 % point and not the median. */
static double find_noise(const trace *t, const double *values, double *room) {
    double *off = room + t->rows, quantiles[3];
    for (size_t i = 1; i + 1 < t->rows; i++) {
        const double share = (t->time[i] - t->time[i - 1]) / (t->time[i + 1] - t->time[i - 1]);
        off[i - 1] = fabs(values[i] - (1 - share) * values[i - 1] - share * values[i + 1]);
    }
    gouge_quantiles(off, t->rows - 2, 1, room, quantiles);
    return fmax(quantiles[2] / (1.96 * sqrt(1.5)), LEAST_NOISE * fabs(values[t->rows - 1]));
}

/* Splits each leg where it is furthest from its chord (Douglas and Peucker 1973), and then joins
 * those that one line serves. False if that takes too many. */
static bool find_corners(trace *t, double tolerance) {
    size_t *c = t->corners;
    c[0] = 0;
    c[1] = t->rows - 1;
    t->legs = 1;
    for (int i = 0; i < t->legs;) {
        if (is_straight(t, c[i], c[i + 1], tolerance)) {
            i++;
            continue;
        }
        if (t->legs == MOST_LEGS)
            return false;
        const line chord = {t->time[c[i]], t->slip[c[i]],
                            (t->slip[c[i + 1]] - t->slip[c[i]]) /
                                (t->time[c[i + 1]] - t->time[c[i]])};
        memmove(c + i + 2, c + i + 1, (size_t)(t->legs++ - i) * sizeof *c);
        c[i + 1] = furthest_from(t, &chord, c[i] + 1, c[i + 2] - 1, &(double){0});
    }
    for (int i = 1; i < t->legs; i++)
        while (i < t->legs && is_straight(t, c[i - 1], c[i + 1], tolerance))
            memmove(c + i, c + i + 1, (size_t)(t->legs-- - i) * sizeof *c);
    return true;
}

/* A gauge can skip or drift by a few times its noise. Where the velocity is the same after that as
 * before, the load point is taken to have gone straight on. */
static void bridge_glitches(trace *t, double tolerance) {
    size_t *c = t->corners;
    for (int i = 0; i < t->legs; i++)
        for (int j = i + 1; j < t->legs && j <= i + LONGEST_GLITCH; j++) {
            const double before = fit_line(t, c[i], c[i + 1]).velocity,
                         after = fit_line(t, c[j], c[j + 1]).velocity;
            if (!(fabs(after - before) < SAME_VELOCITY * fabs(before)) ||
                !is_straight(t, c[i], c[j + 1], GLITCH * tolerance))
                continue;
            memmove(c + i + 1, c + j + 1, (size_t)(t->legs - j) * sizeof *c);
            t->legs -= j - i;
            j = i;
        }
}

/* A corner lies where the lines of its two legs cross, if that is between their middles. */
static void place_corner(trace *t, int i, double *corner) {
    size_t *c = t->corners;
    const line before = fit_line(t, c[i ? i - 1 : 0], c[i ? i : 1]),
               after = i && i < t->legs ? fit_line(t, c[i], c[i + 1]) : before;
    const double crossing = before.time + (line_at(&after, before.time) - before.slip) /
                                              (before.velocity - after.velocity);
    const bool crosses = crossing > before.time && crossing < after.time;
    corner[0] = crosses ? crossing : t->time[c[i]];
    corner[1] = 0.5 * (line_at(&before, corner[0]) + line_at(&after, corner[0]));
    while (crosses && c[i] - 1 > c[i - 1] && t->time[c[i] - 1] >= crossing)
        c[i]--;
    while (crosses && c[i] + 1 < c[i + 1] && t->time[c[i] + 1] <= crossing)
        c[i]++;
}

/* The means of the first leg's rows, in stretches that double, against that of its last half. */
static bool is_unsettled(const trace *t, const double *friction, double *room) {
    const size_t rows = t->corners[1];
    const trace first = {t->time, .rows = rows > 8 ? rows : t->rows};
    const double noise = find_noise(&first, friction, room),
                 last = gouge_median(friction + rows / 2, rows - rows / 2, room);
    double least = INFINITY, most = -INFINITY;
    for (size_t i = 0; i < t->rows; i++) {
        least = fmin(least, friction[i]);
        most = fmax(most, friction[i]);
    }
    for (size_t count = 1; count <= rows / 2; count *= 2)
        if (fabs(gouge_median(friction, count, room) - last) >
            fmax(UNSETTLED_NOISE * noise / sqrt((double)count), UNSETTLED_SHARE * (most - least)))
            return true;
    return false;
}

static void make_bins(const trace *t, gouge_record *r) {
    double least = INFINITY, most = -INFINITY;
    for (size_t first = 0, count, leg = 0; first < t->rows; first += count) {
        while (leg + 1 < (size_t)t->legs && first >= t->corners[leg + 1])
            leg++;
        const size_t left = t->corners[leg + 1] + (leg + 1 == (size_t)t->legs) - first;
        const double since = leg || r->unsettled ? (double)(first - t->corners[leg]) : INFINITY;
        count =
            (size_t)fmin((double)left, 1 + fmin(BIN_GROWTH * since, LARGEST_BIN * (double)t->rows));
        double bin[RECORD_COLUMNS] = {[RECORD_WEIGHT] = (double)count};
        for (size_t i = first; i < first + count; i++)
            for (int k = 0; k < RECORD_WEIGHT; k++)
                bin[k] += r->rows.values[k][i] / (double)count;
        gouge_table_add(&r->bins, bin);
        least = fmin(least, bin[RECORD_FRICTION]);
        most = fmax(most, bin[RECORD_FRICTION]);
    }
    r->range = most - least;
}

bool gouge_record_simplify(gouge_record *r) {
    trace t = {r->rows.values[RECORD_TIME], r->rows.values[RECORD_SLIP], .rows = r->rows.rows};
    double *room = malloc(2 * t.rows * sizeof *room), corner[2];
    if (!room)
        return false;
    double tolerance = OFF_LEG * find_noise(&t, t.slip, room) + 1e-300;
    while (!find_corners(&t, tolerance))
        tolerance *= 2;
    bridge_glitches(&t, tolerance);
    for (int pass = 1; pass <= REFINEMENTS; pass++)
        for (int i = 0; i <= t.legs; i++) {
            place_corner(&t, i, corner);
            if (pass == REFINEMENTS &&
                (!r->path.rows || corner[0] > r->path.values[RECORD_TIME][r->path.rows - 1]))
                gouge_table_add(&r->path, corner);
        }
    r->unsettled = is_unsettled(&t, r->rows.values[RECORD_FRICTION], room);
    free(room);
    make_bins(&t, r);
    return !r->path.failed && !r->bins.failed;
}
