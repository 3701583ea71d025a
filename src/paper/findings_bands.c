/* Findings of the linear stability analysis. */
#include "paper/findings.h"

static double first(const paper_judge *j, paper_kind kind, int hold, int test, const char *column) {
    char path[64];
    gouge_format(path, sizeof path, "first_band.%s", column);
    return gouge_finding_number(j, kind, hold, test, path);
}

/* The shear at which the band has grown to some multiple of its first width, or has gone. */
static double widened(const paper_judge *j, int hold, int test, double times) {
    const gouge_table *history = gouge_finding_table(j, PAPER_POINT, hold, test, "history");
    const double *load = gouge_table_column(history, "load"),
                 *width = gouge_table_column(history, "band_width_mm");
    const double start = first(j, PAPER_POINT, hold, test, "load"),
                 limit = times * first(j, PAPER_POINT, hold, test, "band_width_mm");
    for (size_t i = 0; i < history->rows; i++)
        if (load[i] > start && !(width[i] < limit))
            return load[i];
    return isnan(start) ? NAN : INFINITY;
}

static void check_onset(const paper_judge *j) {
    int at_yield = 0, compacting = 0;
    gouge_span compaction = FINDING_EMPTY;
    for (int i = 0; i < PAPER_HOLDS * PAPER_TESTS; i++) {
        const double value =
            gouge_finding_number(j, PAPER_POINT, i % 2, i / 2, "first_yield.band_compaction");
        at_yield +=
            gouge_finding_number(j, PAPER_POINT, i % 2, i / 2, "first_yield.band_width_mm") > 0;
        compacting += value > 0;
        compaction = finding_widen(compaction, value);
    }
    gouge_finding_add(j, "In the porous model a band forms at first yield.", at_yield == 10,
                      "It does in %d of the 10 tests.", at_yield);
    gouge_finding_add(j, "The bands compact.", compacting == 10,
                      "%d of 10 do at their onset, with n·U/|U| from %.3f to %.3f.", compacting,
                      compaction.low, compaction.high);
}

static void check_trends(const paper_judge *j) {
    double w[PAPER_HOLDS][PAPER_TESTS], c[PAPER_HOLDS][PAPER_TESTS];
    bool turns = true, falls = true, ordered = true;
    for (int hold = 0; hold < PAPER_HOLDS; hold++) {
        for (int test = 0; test < PAPER_TESTS; test++) {
            w[hold][test] = first(j, PAPER_POINT, hold, test, "band_width_mm");
            c[hold][test] = first(j, PAPER_POINT, hold, test, "band_compaction");
        }
        turns &= (w[hold][PAPER_LOOSE] - w[hold][PAPER_CENTRAL]) *
                     (w[hold][PAPER_DENSE] - w[hold][PAPER_CENTRAL]) >
                 0;
        falls &= finding_rises(w[hold][PAPER_DEEP], w[hold][PAPER_CENTRAL], w[hold][PAPER_SHALLOW]);
        ordered &=
            finding_rises(c[hold][PAPER_DENSE], c[hold][PAPER_CENTRAL], c[hold][PAPER_LOOSE]) &&
            finding_rises(c[hold][PAPER_SHALLOW], c[hold][PAPER_CENTRAL], c[hold][PAPER_DEEP]);
    }
    const double *v = w[PAPER_VOLUME], *s = w[PAPER_STRESS], *n = c[PAPER_VOLUME];
    gouge_finding_add(j, "The first width is not monotonic in the initial packing.", turns,
                      "At χ₀ = 0, 0.5 and 1 it is %.2f, %.2f and %.2f mm at constant volume, and "
                      "%.2f, %.2f and %.2f mm at constant normal stress.",
                      v[PAPER_LOOSE], v[PAPER_CENTRAL], v[PAPER_DENSE], s[PAPER_LOOSE],
                      s[PAPER_CENTRAL], s[PAPER_DENSE]);
    gouge_finding_add(j, "The first width falls as the initial pressure rises.", falls,
                      "At 100, 200 and 300 MPa it is %.2f, %.2f and %.2f mm at constant volume, "
                      "and %.2f, %.2f and %.2f mm at constant normal stress.",
                      v[PAPER_SHALLOW], v[PAPER_CENTRAL], v[PAPER_DEEP], s[PAPER_SHALLOW],
                      s[PAPER_CENTRAL], s[PAPER_DEEP]);
    gouge_finding_add(
        j, "A band compacts less in a denser sample, and more under a higher pressure.", ordered,
        "At constant volume n·U/|U| is %.3f, %.3f and %.3f at χ₀ = 0, 0.5 and 1, and %.3f and %.3f "
        "at 100 and 300 MPa.",
        n[PAPER_LOOSE], n[PAPER_CENTRAL], n[PAPER_DENSE], n[PAPER_SHALLOW], n[PAPER_DEEP]);
}

/* A plateau: the width's logarithm rises at under half the rate that it has before and after. */
static void check_plateau(const paper_judge *j) {
    const gouge_table *history =
        gouge_finding_table(j, PAPER_POINT, PAPER_STRESS, PAPER_DENSE, "history");
    const double *load = gouge_table_column(history, "load"),
                 *width = gouge_table_column(history, "band_width_mm");
    double fastest = 0, before = NAN, slowest = INFINITY, after = 0, where = NAN;
    for (size_t i = 1; i < history->rows; i++) {
        const double rate = log(width[i] / width[i - 1]) / (load[i] - load[i - 1]);
        fastest = fmax(fastest, rate);
        after = fmax(after, rate);
        if (rate < slowest && rate < fastest) {
            slowest = after = rate;
            before = fastest;
            where = load[i];
        }
    }
    gouge_finding_add(
        j,
        "In the densest sample the widening pauses on a plateau (its rate at least halves, and "
        "then doubles).",
        slowest < 0.5 * fmin(before, after),
        "d(ln width)/dΔγ falls from %.1f to %.1f at shear %.3f, and then rises to %.0f.", before,
        slowest, where, after);
}

static void check_spreading(const paper_judge *j) {
    double stress[3];
    bool sooner = true;
    for (int test = PAPER_LOOSE; test <= PAPER_DENSE; test++) {
        stress[test] = widened(j, PAPER_STRESS, test, 4);
        sooner &= stress[test] < widened(j, PAPER_VOLUME, test, 4);
    }
    gouge_finding_add(
        j, "Bands spread much sooner at constant normal stress than at constant volume.", sooner,
        "With χ₀ = 0.5 the width has grown fourfold by shear %.3f. At constant volume it has then "
        "grown %.2f times.",
        stress[PAPER_CENTRAL],
        gouge_finding_at(j, PAPER_POINT, PAPER_VOLUME, PAPER_CENTRAL, "band_width_mm",
                         stress[PAPER_CENTRAL]) /
            first(j, PAPER_POINT, PAPER_VOLUME, PAPER_CENTRAL, "band_width_mm"));
    gouge_finding_add(
        j, "A denser sample spreads later.", finding_rises(stress[0], stress[1], stress[2]),
        "The width has grown fourfold by shear %.3f, %.3f and %.3f at χ₀ = 0, 0.5 and 1.",
        stress[0], stress[1], stress[2]);
    check_plateau(j);
}

static const char *band_or_none(const paper_judge *j, int test) {
    return isnan(first(j, PAPER_ORIGINAL, PAPER_STRESS, test, "load")) ? "no band" : "a band";
}

static void check_original(const paper_judge *j) {
    const double load = first(j, PAPER_ORIGINAL, PAPER_VOLUME, PAPER_CENTRAL, "load"),
                 porous = first(j, PAPER_POINT, PAPER_VOLUME, PAPER_CENTRAL, "load");
    const double width = first(j, PAPER_ORIGINAL, PAPER_VOLUME, PAPER_CENTRAL, "band_width_mm");
    const double least =
        gouge_finding_number(j, PAPER_ORIGINAL, PAPER_VOLUME, PAPER_CENTRAL, "least_band_width_mm");
    const double last =
        gouge_finding_number(j, PAPER_ORIGINAL, PAPER_VOLUME, PAPER_CENTRAL, "final.band_width_mm");
    gouge_finding_add(
        j, "The original model needs more shear to form a band, which narrows before it widens.",
        load > porous && least < width && last > least,
        "At constant volume it forms at shear %.4f against %.4f. Its width goes from %.2f to %.2f "
        "to %.2f mm.",
        load, porous, width, least, last);
    gouge_finding_add(j, "At constant normal stress the original model forms no band with ω = 0°.",
                      isnan(first(j, PAPER_ORIGINAL, PAPER_STRESS, PAPER_DENSE, "load")),
                      "It forms %s.", band_or_none(j, PAPER_DENSE));
    gouge_finding_add(j,
                      "At constant normal stress the original model forms no band from 100 MPa, "
                      "and forms one from 300 MPa.",
                      isnan(first(j, PAPER_ORIGINAL, PAPER_STRESS, PAPER_SHALLOW, "load")) &&
                          !isnan(first(j, PAPER_ORIGINAL, PAPER_STRESS, PAPER_DEEP, "load")),
                      "It forms %s from 100 MPa and %s from 300 MPa.",
                      band_or_none(j, PAPER_SHALLOW), band_or_none(j, PAPER_DEEP));
}

static void check_orientation(const paper_judge *j) {
    const gouge_result *r = gouge_paper_other(j->paper, PAPER_TILT);
    const double fastest = gouge_result_number(r, "fastest.growth_rate_per_s"),
                 across = gouge_result_number(r, "axis_1.growth_rate_per_s");
    gouge_finding_add(j, "The band that lies along the layer grows fastest (to 1 %).",
                      fastest < 1.01 * across,
                      "At first yield in the central test the fastest is tilted by %.1f°. It grows "
                      "at %.0f /s against %.0f /s, and is %.2f mm wide against %.2f mm.",
                      fabs(gouge_result_number(r, "fastest.band_angle_deg")), fastest, across,
                      gouge_result_number(r, "fastest.band_width_mm"),
                      gouge_result_number(r, "axis_1.band_width_mm"));
}

void gouge_findings_of_bands(const paper_judge *j) {
    check_onset(j);
    check_trends(j);
    check_spreading(j);
    check_original(j);
    check_orientation(j);
}
