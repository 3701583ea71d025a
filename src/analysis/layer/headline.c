/* The results that `gouge layer` prints. */
#include "analysis/layer/job.h"

#include <math.h>

static const char *why_no_width(const gouge_result *r, bool crushed) {
    if (isnan(gouge_result_number(r, "first_yield.load")))
        return "the layer is still elastic";
    if (crushed && !(gouge_result_number(r, "final.B_max") > gouge_result_number(r, "initial.B")))
        return "no grains break";
    if (!crushed)
        return "the wall stands still";
    return gouge_result_number(r, "final.bands") > 1 ? "there are several bands"
                                                     : "breakage is not confined to one band";
}

static void add_width(const gouge_result *r, const char *label, const char *path, bool crushed,
                      gouge_text *text) {
    const double width = gouge_result_number(r, path);
    if (isnan(width) || isnan(gouge_result_number(r, "first_yield.load")))
        gouge_text_format(text, "%-28sno width: %s\n", label, why_no_width(r, crushed));
    else
        gouge_headline_add(text, label, "%.3g mm wide", width);
}

static void add_onset(const gouge_result *r, gouge_text *text) {
    const double width = gouge_result_number(r, "onset.band_width_mm"),
                 predicted = gouge_result_number(r, "onset.stability_band_width_mm");
    if (isnan(gouge_result_number(r, "first_yield.load")))
        return;
    const bool peaks = gouge_result_find(r, "onset.stability_load") != NULL;
    if (isnan(width))
        gouge_text_format(text, "%-28sno single band%s\n", "Onset band width",
                          peaks ? "" : " just after first yield");
    gouge_headline_add(text, "Onset band width", "%.3g mm", width);
    if (!isnan(width) && isnan(predicted))
        gouge_text_format(text, "%-28sno band, so the imperfection or the walls set that width\n",
                          "  by stability analysis");
    gouge_headline_add(text, "  by stability analysis", "%.3g mm", predicted);
    gouge_headline_add(text, "  and at its narrowest", "%.3g mm",
                       gouge_result_number(r, "onset.stability_least_band_width_mm"));
}

static void add_course(const gouge_result *r, gouge_text *text) {
    static const gouge_headline lines[] = {
        {"Peak friction", "%.3g", "friction.peak"},
        {"Residual friction", "%.3g", "friction.residual"},
        {"Weakening distance", "%.3g mm", "friction.weakening_distance_mm"},
        {"Breakdown work", "%.4g kJ/m2", "friction.breakdown_work_MPa_mm"}};
    gouge_headline_add_all(text, r, lines, GOUGE_COUNT(lines));
    gouge_fault_headline(r, text);
    static const gouge_headline
        pressures[] = {{"Greatest pore pressure rise", "%.4g MPa", "peak.pore_pressure_rise_MPa"},
                       {"Last pore pressure rise", "%.4g MPa", "final.pore_pressure_rise_MPa"}},
        temperatures[] = {{"Greatest temperature rise", "%.4g K", "peak.temperature_rise_K"},
                          {"Last temperature rise", "%.4g K", "final.temperature_rise_K"}};
    if (!isnan(gouge_result_number(r, "checks.fluid_balance")))
        gouge_headline_add_all(text, r, pressures, GOUGE_COUNT(pressures));
    if (!isnan(gouge_result_number(r, "checks.heat_balance")))
        gouge_headline_add_all(text, r, temperatures, GOUGE_COUNT(temperatures));
    if (gouge_result_number(r, "final.reacted_max") > 0)
        gouge_headline_add(text, "Reacted share", "%.3g",
                           gouge_result_number(r, "final.reacted_max"));
}

bool gouge_layer_is_mature(const gouge_result *r) {
    return strcmp(gouge_result_text(r, "preset"), "mature") == 0 &&
           !(gouge_result_number(r, "final.B_max") > gouge_result_number(r, "initial.B"));
}

void gouge_layer_headline(const gouge_result *r, gouge_text *text) {
    static const gouge_headline
        first[] = {{"Slip", "%.4g mm", "final.slip_mm"},
                   {"Final shear", "%.4g", "final.load"},
                   {"Time", "%.4g s", "final.time_s"},
                   {"First yield", "at shear %.4g", "first_yield.load"},
                   {"Peak shear stress", "%.4g MPa", "peak.tau21_MPa"},
                   {"Shear stress", "%.4g MPa", "final.tau21_MPa"},
                   {"  as a mean", "%.3g MPa, over the last quarter", "final.mean_tau21_MPa"},
                   {"  with a swing", "of %.2g MPa either way", "final.swing_tau21_MPa"},
                   {"Energy let go in snaps", "%.3g kJ/m2", "checks.snap_energy_MPa_mm"}},
        last[] = {{"Greatest breakage", "%.3g", "final.B_max"},
                  {"Least permeability", "%.3g of its initial value", "final.permeability_min"},
                  {"  across the whole layer", "%.3g of it", "final.permeability_across"},
                  {"  along it", "%.3g of it", "final.permeability_along"}};
    const double least = gouge_result_number(r, "final.permeability_min");
    if (!gouge_result_find(r, "final"))
        return;
    gouge_text_format(text, "%-28s%s\n", "Material", gouge_result_text(r, "material"));
    gouge_packing_headline(r, text);
    gouge_headline_add_all(text, r, first, GOUGE_COUNT(first));
    add_onset(r, text);
    gouge_headline_add(text, "Final band width", "%.3g mm",
                       gouge_result_number(r, "final.band_width_mm"));
    const bool mature = gouge_layer_is_mature(r);
    if (!mature) {
        gouge_headline_add(text, "Crushed zone",
                           "%.3g mm thick, where B has grown by " GOUGE_DEFAULT(GOUGE_CRUSHED),
                           gouge_result_number(r, "final.crushed_thickness_mm"));
        add_width(r, "  fitted to its breakage", "final.band_width_from_B_mm", true, text);
    }
    add_width(r, "Slipping zone", "final.slip_width_mm", false, text);
    gouge_headline_add(text, "  held to a grain or more", "from a slip of %.3g mm, by our limit",
                       gouge_result_number(r, "checks.thin_zone_slip_mm"));
    if (!gouge_layer_is_plain(r))
        add_course(r, text);
    if (mature)
        return;
    gouge_headline_add_all(text, r, last, GOUGE_COUNT(last));
    gouge_headline_add(text, "Permeability drop", "%.1f orders of magnitude",
                       least < 1 ? -log10(least) : NAN);
    gouge_headline_add(text, "Seal", "as that of %.3g m of intact rock",
                       1e-3 * gouge_result_number(r, "final.seal_mm"));
    gouge_headline_add(text, "  thickness / permeability", "%.3g 1/m",
                       gouge_result_number(r, "final.seal_per_m"));
}
