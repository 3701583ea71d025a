/* Findings on the mechanics of the layers. */
#include "paper/findings.h"

typedef struct {
    double centre, least, peak, peak_x;
} section;

static section section_of(const paper_judge *j, int hold, int test, const char *column,
                          double load) {
    const gouge_profile p =
        gouge_profile_at(gouge_finding_table(j, PAPER_LAYER, hold, test, "fields"), column, load);
    section s = {p.values[p.count / 2], INFINITY, -INFINITY, NAN};
    /* The boundary layer on the wall is left out. */
    for (size_t i = p.count / 2; p.x[i] < 0.9 * p.x[p.count - 1]; i++) {
        s.least = fmin(s.least, p.values[i]);
        s.peak_x = p.values[i] > s.peak ? p.x[i] : s.peak_x;
        s.peak = fmax(s.peak, p.values[i]);
    }
    return s;
}

static void check_classes(const paper_judge *j) {
    const section early = section_of(j, PAPER_VOLUME, PAPER_DENSE, "shear_rate", 0.02),
                  late = section_of(j, PAPER_VOLUME, PAPER_DENSE, "shear_rate", 0.2);
    gouge_finding_add(j,
                      "First class of layer: the band persists, and shear gathers at its centre "
                      "(constant volume, χ₀ = 1).",
                      late.centre > early.centre && late.least < 0.1 * late.centre,
                      "The shear rate at the centre goes from %.1f at shear 0.02 to %.1f at 0.2, "
                      "when it is %.2f outside.",
                      early.centre, late.centre, late.least);
    const section front = section_of(j, PAPER_STRESS, PAPER_LOOSE, "shear_rate", 0.025),
                  even = section_of(j, PAPER_STRESS, PAPER_LOOSE, "shear_rate", 0.2);
    gouge_finding_add(j,
                      "Second class: shear moves to the band's edges, which travel to the walls "
                      "and leave the layer shearing evenly (constant normal stress, χ₀ = 0).",
                      front.peak > 2 * front.centre && even.least > 0.5 * even.peak,
                      "At shear 0.025 the rate is %.1f at x = %.1f mm and %.2f at the centre. At "
                      "0.2 it lies between %.2f and %.2f.",
                      front.peak, front.peak_x, front.centre, even.least, even.peak);
    const section phi = section_of(j, PAPER_VOLUME, PAPER_SHALLOW, "phi", 0.2);
    const double start =
        gouge_finding_number(j, PAPER_LAYER, PAPER_VOLUME, PAPER_SHALLOW, "initial.phi");
    gouge_finding_add(j,
                      "Third class: the band densifies while the rock beside it dilates (constant "
                      "volume, 100 MPa).",
                      finding_rises(phi.least, start, phi.centre),
                      "From %.4f, the solid fraction goes to %.4f in the band and %.4f beside it.",
                      start, phi.centre, phi.least);
}

static void check_widths(const paper_judge *j) {
    gouge_span plastic = FINDING_EMPTY, breakage = FINDING_EMPTY, loose = FINDING_EMPTY;
    bool all = true;
    for (int i = 0; i < PAPER_HOLDS * PAPER_SERIES * PAPER_STEPS; i++) {
        const paper_test test = paper_series(i / 2 % 2, i / 4);
        const gouge_result *r = gouge_paper_shear(j->paper, PAPER_LAYER, i % 2, test);
        const double predicted = gouge_result_number(r, "onset.stability_band_width_mm");
        const double miss = 100 * (gouge_result_number(r, "onset.band_width_mm") / predicted - 1);
        const double from_breakage =
            100 * (gouge_result_number(r, "onset.band_width_from_B_mm") / predicted - 1);
        plastic = finding_widen(plastic, miss);
        gouge_span *span = test.chi == 0 ? &loose : &breakage;
        *span = finding_widen(*span, from_breakage);
        all &= fabs(miss) < 12 && (test.chi == 0 || fabs(from_breakage) < 12);
    }
    gouge_finding_add(
        j,
        "The width at onset in a layer is close to that of the stability analysis (within 12 %).",
        all,
        "The fit to plastic shear differs by %+.1f to %+.1f %%, and the fit to B by %+.1f to %+.1f "
        "%% where χ₀ > 0.",
        plastic.low, plastic.high, breakage.low, breakage.high);
    gouge_finding_add(j, "The exception is the fit to B at χ₀ = 0, which is too narrow.",
                      loose.high < -12, "It differs by %+.0f to %+.0f %%.", loose.low, loose.high);
    const double growth[] = {
        gouge_finding_number(j, PAPER_LAYER, PAPER_VOLUME, PAPER_CENTRAL, "final.band_width_mm") /
            gouge_finding_number(j, PAPER_LAYER, PAPER_VOLUME, PAPER_CENTRAL,
                                 "onset.band_width_mm"),
        gouge_finding_number(j, PAPER_POINT, PAPER_VOLUME, PAPER_CENTRAL, "final.band_width_mm") /
            gouge_finding_number(j, PAPER_POINT, PAPER_VOLUME, PAPER_CENTRAL,
                                 "first_band.band_width_mm")};
    gouge_finding_add(j,
                      "At constant volume the band in a layer keeps its width (within a factor of "
                      "1.5), although the stability analysis has it widen more.",
                      fabs(log(growth[0])) < log(1.5) && growth[1] > growth[0],
                      "By shear 0.2 the layer's width has changed by a factor of %.2f in the fit "
                      "to plastic shear and %.2f in the fit to B; that of the analysis by %.2f.",
                      growth[0],
                      gouge_finding_number(j, PAPER_LAYER, PAPER_VOLUME, PAPER_CENTRAL,
                                           "final.band_width_from_B_mm") /
                          gouge_finding_number(j, PAPER_LAYER, PAPER_VOLUME, PAPER_CENTRAL,
                                               "onset.band_width_from_B_mm"),
                      growth[1]);
}

static void check_probes(const paper_judge *j) {
    double inside[PAPER_HOLDS];
    for (int hold = 0; hold < PAPER_HOLDS; hold++)
        inside[hold] = gouge_finding_number(j, PAPER_LAYER, hold, PAPER_CENTRAL, "final.centre_B");
    const double outside =
        gouge_finding_number(j, PAPER_LAYER, PAPER_VOLUME, PAPER_CENTRAL, "final.outside_B");
    gouge_finding_add(
        j,
        "The centre of the band ends with much the same breakage under both holds (within 10 %), "
        "while at constant volume the rock outside hardly breaks.",
        fabs(inside[0] / inside[1] - 1) < 0.1 && outside < 0.1 * inside[0],
        "B is %.3f at constant volume and %.3f at constant normal stress. Outside it is %.3f.",
        inside[0], inside[1], outside);
}

void gouge_findings_of_layers(const paper_judge *j) {
    check_classes(j);
    check_widths(j);
    check_probes(j);
}
