/* Findings on stress and state in the shear tests. */
#include "paper/findings.h"

/* One number from each of the three packings, or coupling angles. */
typedef struct {
    double loose, central, dense;
} trio;

static trio trio_of(const paper_judge *j, paper_kind kind, int hold, const char *path) {
    return (trio){gouge_finding_number(j, kind, hold, PAPER_LOOSE, path),
                  gouge_finding_number(j, kind, hold, PAPER_CENTRAL, path),
                  gouge_finding_number(j, kind, hold, PAPER_DENSE, path)};
}

static double spread(trio t) {
    return fmax(t.loose, fmax(t.central, t.dense)) - fmin(t.loose, fmin(t.central, t.dense));
}

static void check_yield(const paper_judge *j) {
    const trio porous = trio_of(j, PAPER_POINT, PAPER_VOLUME, "first_yield.tau21_MPa");
    const trio original = trio_of(j, PAPER_ORIGINAL, PAPER_VOLUME, "first_yield.tau21_MPa");
    gouge_finding_add(j,
                      "A denser sample yields at a higher stress; the coupling angle of the "
                      "original model makes no difference.",
                      finding_rises(porous.loose, porous.central, porous.dense) &&
                          spread(original) < 1e-3,
                      "τ₂₁ at first yield is %.1f, %.1f and %.1f MPa at χ₀ = 0, 0.5 and 1. In the "
                      "original model it varies by %.3f MPa.",
                      porous.loose, porous.central, porous.dense, spread(original));
    gouge_finding_add(j, "The porous model yields sooner than the original one.",
                      porous.central < original.central, "At τ₂₁ = %.1f MPa, against %.1f MPa.",
                      porous.central, original.central);
}

static void check_contrasts(const paper_judge *j) {
    double lost[2], breakage[2], ratio[2];
    for (int i = 0; i < 2; i++) {
        const paper_kind kind = i ? PAPER_ORIGINAL : PAPER_POINT;
        lost[i] =
            100 *
            (1 - gouge_finding_number(j, kind, PAPER_VOLUME, PAPER_CENTRAL, "final.tau21_MPa") /
                     gouge_finding_number(j, kind, PAPER_VOLUME, PAPER_CENTRAL, "peak.tau21_MPa"));
        breakage[i] = gouge_finding_number(j, kind, PAPER_VOLUME, PAPER_CENTRAL, "final.B");
        ratio[i] = gouge_finding_number(j, kind, PAPER_VOLUME, PAPER_CENTRAL,
                                        "first_yield.plastic_strain_ratio");
    }
    gouge_finding_add(j,
                      "At constant volume the original model softens more, breaks more and at "
                      "first compacts more than the porous one.",
                      lost[1] > lost[0] && breakage[1] > breakage[0] && ratio[1] > ratio[0],
                      "Shear stress lost: %.0f %% against %.0f %%. Final B: %.2f against %.2f. "
                      "First ratio of plastic compaction to shear: %.2f against %.2f.",
                      lost[1], lost[0], breakage[1], breakage[0], ratio[1], ratio[0]);
    const double porous = spread(trio_of(j, PAPER_POINT, PAPER_STRESS, "final.tau21_MPa"));
    const double original = spread(trio_of(j, PAPER_ORIGINAL, PAPER_STRESS, "final.tau21_MPa"));
    const double at_yield = spread(trio_of(j, PAPER_POINT, PAPER_STRESS, "first_yield.tau21_MPa"));
    gouge_finding_add(j,
                      "At constant normal stress, samples of different packing converge, while the "
                      "original model diverges with its coupling angle.",
                      porous < at_yield && original > porous,
                      "The spread of τ₂₁ goes from %.1f MPa at yield to %.1f MPa; in the original "
                      "model it ends at %.1f MPa.",
                      at_yield, porous, original);
}

static void check_breakage(const paper_judge *j) {
    const trio volume = trio_of(j, PAPER_POINT, PAPER_VOLUME, "final.B"),
               stress = trio_of(j, PAPER_POINT, PAPER_STRESS, "final.B");
    const trio chi = trio_of(j, PAPER_POINT, PAPER_VOLUME, "final.chi");
    const double none =
        gouge_finding_number(j, PAPER_ORIGINAL, PAPER_STRESS, PAPER_LOOSE, "final.B");
    gouge_finding_add(
        j, "At constant volume the loosest sample does not break, and χ falls in the denser ones.",
        volume.loose < 1e-6 && chi.central < 0.5 && chi.dense < 1,
        "B ends at %.3f for χ₀ = 0. χ ends at %.2f from 0.5, and at %.2f from 1.", volume.loose,
        chi.central, chi.dense);
    gouge_finding_add(
        j,
        "More grains break at constant normal stress than at constant volume, except in the "
        "original model at ω = 90°, where none do.",
        stress.loose > volume.loose && stress.central > volume.central &&
            stress.dense > volume.dense && none < 1e-9,
        "Final B is %.2f, %.2f and %.2f against %.2f, %.2f and %.2f; at ω = 90° it is %.2f.",
        stress.loose, stress.central, stress.dense, volume.loose, volume.central, volume.dense,
        none);
}

static void check_pressure(const paper_judge *j) {
    const double side =
        gouge_finding_number(j, PAPER_POINT, PAPER_STRESS, PAPER_SHALLOW, "first_yield.F");
    const double change =
        gouge_finding_number(j, PAPER_POINT, PAPER_STRESS, PAPER_SHALLOW, "final.q_MPa") /
            gouge_finding_number(j, PAPER_POINT, PAPER_STRESS, PAPER_SHALLOW, "first_yield.q_MPa") -
        1;
    gouge_finding_add(j,
                      "From 100 MPa the sample yields close to its critical state, and q then "
                      "hardly changes at constant normal stress (F and the change below 0.1).",
                      fabs(side) < 0.1 && fabs(change) < 0.1,
                      "F = %.3f at first yield, and q changes by %.1f %%.", side, 100 * change);
    const double yield =
        gouge_finding_number(j, PAPER_ORIGINAL, PAPER_VOLUME, PAPER_DEEP, "first_yield.tau21_MPa");
    const double peak =
        gouge_finding_number(j, PAPER_ORIGINAL, PAPER_VOLUME, PAPER_DEEP, "peak.tau21_MPa");
    const double last =
        gouge_finding_number(j, PAPER_ORIGINAL, PAPER_VOLUME, PAPER_DEEP, "final.tau21_MPa");
    gouge_finding_add(
        j, "From 300 MPa at constant volume, the original model hardens before it softens.",
        peak > yield && last < peak,
        "τ₂₁ is %.0f MPa at yield, %.0f at its peak and %.0f at the end.", yield, peak, last);
}

void gouge_findings_of_tests(const paper_judge *j) {
    check_yield(j);
    check_contrasts(j);
    check_breakage(j);
    check_pressure(j);
}
