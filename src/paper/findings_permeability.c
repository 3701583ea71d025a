/* Findings on the permeability of the layers. */
#include "paper/findings.h"

static void check_outside(const paper_judge *j) {
    const gouge_table *shallow =
        gouge_finding_table(j, PAPER_LAYER, PAPER_VOLUME, PAPER_SHALLOW, "history");
    const double *k = gouge_table_column(shallow, "permeability_max");
    double fall = 0, peak[2], last[2];
    for (size_t i = 1; i < shallow->rows; i++)
        fall = fmax(fall, k[i - 1] - k[i]);
    gouge_finding_add(
        j, "From 100 MPa at constant volume, permeability outside the band keeps rising.",
        fall < 1e-3 && k[shallow->rows - 1] > 1,
        "It ends at %.3f times its initial value, and never falls by more than %.1g between rows.",
        k[shallow->rows - 1], fall);
    for (int i = 0; i < 2; i++) {
        const int test = i ? PAPER_DEEP : PAPER_CENTRAL;
        peak[i] =
            gouge_finding_span(gouge_finding_table(j, PAPER_LAYER, PAPER_VOLUME, test, "history"),
                               "outside_permeability_ratio")
                .high;
        last[i] = gouge_finding_number(j, PAPER_LAYER, PAPER_VOLUME, test,
                                       "final.outside_permeability_ratio");
    }
    gouge_finding_add(j, "From 200 and 300 MPa it rises at first, and then falls as grains break.",
                      peak[0] > 1 && peak[1] > 1 && last[0] < peak[0] && last[1] < peak[1],
                      "It peaks at %.3f and %.3f, and ends at %.3f and %.3f.", peak[0], peak[1],
                      last[0], last[1]);
}

static void check_dilation(const paper_judge *j) {
    const gouge_table *fields =
        gouge_result_table(gouge_paper_other(j->paper, PAPER_DILATANT), "fields");
    double peak[2] = {0, 0}, where = NAN, far = NAN;
    for (int i = 0; i < 2; i++) {
        const gouge_profile p = gouge_profile_at(fields, "permeability_ratio", 0.1 * (i + 1));
        for (size_t k = p.count / 2; k < p.count; k++) {
            where = p.values[k] > peak[i] ? p.x[k] : where;
            peak[i] = fmax(peak[i], p.values[k]);
        }
        far = p.values[p.count * 19 / 20];
    }
    gouge_finding_add(
        j, "With ζ = 1, zones of dilation flank the band, and their permeability grows with shear.",
        finding_rises(1, peak[0], peak[1]) && peak[1] > 1.01 * far,
        "It peaks at %.3f at shear 0.1, and at %.3f at 0.2, at x = ±%.1f mm; further out it is "
        "%.3f.",
        peak[0], peak[1], where, far);
}

static void check_centre(const paper_judge *j) {
    double k[PAPER_HOLDS][PAPER_TESTS];
    int rank[PAPER_HOLDS] = {1, 1};
    gouge_span range = FINDING_EMPTY;
    for (int hold = 0; hold < PAPER_HOLDS; hold++) {
        for (int test = 0; test < PAPER_TESTS; test++) {
            k[hold][test] =
                gouge_finding_number(j, PAPER_LAYER, hold, test, "final.centre_permeability_ratio");
            range = finding_widen(range, k[hold][test]);
        }
        for (int test = 0; test < PAPER_TESTS; test++)
            rank[hold] += k[hold][test] < k[hold][PAPER_DENSE];
    }
    const double *v = k[PAPER_VOLUME];
    gouge_finding_add(j,
                      "At constant volume, permeability in the band drops further in a denser "
                      "sample and under a higher pressure.",
                      finding_rises(v[PAPER_DENSE], v[PAPER_CENTRAL], v[PAPER_LOOSE]) &&
                          finding_rises(v[PAPER_DEEP], v[PAPER_CENTRAL], v[PAPER_SHALLOW]),
                      "The ratio is %.1e, %.1e and %.1e at χ₀ = 0, 0.5 and 1, and %.1e and %.1e at "
                      "100 and 300 MPa.",
                      v[PAPER_LOOSE], v[PAPER_CENTRAL], v[PAPER_DENSE], v[PAPER_SHALLOW],
                      v[PAPER_DEEP]);
    gouge_finding_add(j,
                      "The densest sample has the greatest drop at constant normal stress, and the "
                      "second greatest at constant volume.",
                      rank[PAPER_STRESS] == 1 && rank[PAPER_VOLUME] == 2,
                      "It ranks %d and %d of 5, with ratios of %.1e and %.1e.", rank[PAPER_STRESS],
                      rank[PAPER_VOLUME], k[PAPER_STRESS][PAPER_DENSE], v[PAPER_DENSE]);
    gouge_finding_add(j,
                      "Permeability at the centre of the band ends between 3e-5 and 2.3e-3 of its "
                      "initial value (each end to 20 %).",
                      fabs(range.low / 3e-5 - 1) < 0.2 && fabs(range.high / 2.3e-3 - 1) < 0.2,
                      "It ends between %.1e and %.1e.", range.low, range.high);
}

void gouge_findings_of_permeability(const paper_judge *j) {
    check_outside(j);
    check_dilation(j);
    check_centre(j);
}
