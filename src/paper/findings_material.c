/* Findings on the yield surface, and the values of the 2020 paper. */
#include "paper/findings.h"

enum { MOST_CURVES = 12 };

typedef struct {
    int count;
    double crushing[MOST_CURVES], cohesion[MOST_CURVES]; /* p at q = 0, and q at p = 0 */
    double hollow[MOST_CURVES];                          /* the greatest rise of the slope dq/dp */
} surfaces;

static surfaces measure(const paper_judge *j, paper_other run, int family) {
    const gouge_table *t = gouge_result_table(gouge_paper_other(j->paper, run), "surfaces");
    const double *p = gouge_table_column(t, "p_MPa"), *q = gouge_table_column(t, "q_MPa");
    surfaces s = {0};
    double least_slope = INFINITY;
    for (size_t i = 0; i < t->rows; i++) {
        if (t->values[0][i] != family)
            continue;
        if (p[i] == 0) {
            s.cohesion[s.count++] = q[i];
            least_slope = INFINITY;
            continue;
        }
        const double slope = (q[i] - q[i - 1]) / (p[i] - p[i - 1]);
        s.crushing[s.count - 1] = p[i];
        s.hollow[s.count - 1] = fmax(s.hollow[s.count - 1], slope - least_slope);
        least_slope = fmin(least_slope, slope);
    }
    return s;
}

static bool grows(const double *values, int count) {
    for (int i = 1; i < count; i++)
        if (!(values[i] > values[i - 1]))
            return false;
    return count > 1;
}

static void check_surfaces(const paper_judge *j) {
    const surfaces b = measure(j, PAPER_SURFACES, 0), chi = measure(j, PAPER_SURFACES, 1),
                   zeta = measure(j, PAPER_SURFACES, 2);
    const surfaces porous = measure(j, PAPER_CALIBRATED, 0),
                   original = measure(j, PAPER_ORIGINAL_SURFACE, 0);
    gouge_finding_add(
        j, "Breakage enlarges the yield surface, and lowers the strength at low pressure.",
        grows(b.crushing, b.count) && b.cohesion[6] < b.cohesion[0],
        "From B = 0 to 0.6 the crushing pressure goes from %.0f to %.0f MPa, and q at p = 0 from "
        "%.1f to %.1f MPa.",
        b.crushing[0], b.crushing[6], b.cohesion[0], b.cohesion[6]);
    gouge_finding_add(j, "A denser packing has a larger yield surface.",
                      grows(chi.crushing, chi.count),
                      "From χ = 0 to 1 the crushing pressure goes from %.0f to %.0f MPa.",
                      chi.crushing[0], chi.crushing[4]);
    gouge_finding_add(
        j, "The potential to dilate makes the surface non-convex at low pressure.",
        zeta.hollow[0] < 1e-3 && zeta.hollow[5] > 1e-2,
        "The slope dq/dp rises along the surface by %.3f at ζ = 0 and by %.3f at ζ = 1.",
        zeta.hollow[0], zeta.hollow[5]);
    gouge_finding_add(j, "Only the porous model has strength without confinement.",
                      porous.cohesion[0] > 0 && original.cohesion[0] == 0,
                      "q at p = 0 is %.1f MPa, against %.1f MPa in the original model.",
                      porous.cohesion[0], original.cohesion[0]);
}

static void check_2020(const paper_judge *j) {
    const gouge_result *r = gouge_paper_other(j->paper, PAPER_JMPS);
    const double peak = gouge_result_number(r, "peak.tau21_MPa"),
                 wave = 2 * gouge_result_number(r, "least_band_width_mm");
    const double breakage = gouge_result_number(r, "final.B");
    gouge_finding_add(j,
                      "In the 2020 paper's shear test, the stress peaks at 80.3 MPa and the least "
                      "wavelength is 4.55 mm (to 1 %).",
                      fabs(peak / 80.3 - 1) < 0.01 && fabs(wave / 4.55 - 1) < 0.01,
                      "%.1f MPa and %.3f mm.", peak, wave);
    gouge_finding_add(j, "That test ends with B = 0.217 (to 1 %).",
                      fabs(breakage / 0.217 - 1) < 0.01, "B = %.3f.", breakage);
}

void gouge_findings_of_material(const paper_judge *j) {
    check_surfaces(j);
    check_2020(j);
}
