/* What a depletion or an injection comes to, for a point and a specimen alike. */
#include "analysis/pores.h"

static bool drains(const gouge_setup *setup, const double *stages, size_t row) {
    return setup->stages[(int)stages[row] - 1].drains;
}

void gouge_depletion_put(const gouge_setup *setup, const gouge_table *t, const char *pore,
                         size_t yield, bool exact) {
    const double *stages = gouge_table_column(t, "stage"), *rise = gouge_table_column(t, pore),
                 *strain = gouge_table_column(t, "eps_v"),
                 *side = gouge_table_column(t, "side_pressure_MPa");
    gouge_result *r = setup->result;
    size_t first = 1, end = t->rows;
    while (first < end && !drains(setup, stages, first))
        first++;
    if (first >= end)
        return;
    const size_t before = first - 1;
    const bool yields = yield < end && yield >= before && rise[yield] != rise[before];
    /* The stress path is that of the elastic part of the first such stage. */
    size_t elastic = first;
    while (elastic + 1 < end && stages[elastic + 1] == stages[first] &&
           !(yields && elastic + !exact >= yield))
        elastic++;
    const double path = (side[elastic] - side[before]) / (rise[elastic] - rise[before]),
                 at_yield = yields ? rise[yield] : NAN,
                 at_collapse = at_yield < rise[before] ? at_yield : NAN,
                 absolute = gouge_case_number(setup->input, "fluid.pressure");
    gouge_result_put(r, "depletion.rise_MPa", rise[end - 1]);
    gouge_result_put(r, "depletion.compaction", strain[end - 1] - strain[before]);
    gouge_result_put(r, "depletion.stress_path", fabs(path) < 1e-6 ? 0 : path);
    gouge_result_put(r, "depletion.yield_rise_MPa", at_yield);
    gouge_result_put(r, "depletion.collapse_rise_MPa", at_collapse);
    gouge_result_put(r, "depletion.collapse_pore_pressure_MPa", absolute + at_collapse);
}

void gouge_depletion_headline(gouge_text *text, const gouge_result *r) {
    static const gouge_headline lines[] =
        {{"Pore pressure", "%+.4g MPa since the start", "depletion.rise_MPa"},
         {"  compaction", "%.4g", "depletion.compaction"},
         {"  elastic stress path", "%.3g MPa sideways for each MPa", "depletion.stress_path"},
         {"Pores collapse", "at %+.4g MPa since the start", "depletion.collapse_rise_MPa"},
         {"  pore pressure there", "%.4g MPa", "depletion.collapse_pore_pressure_MPa"}},
                                injected = {"The rock yields", "at %+.4g MPa since the start",
                                            "depletion.yield_rise_MPa"};
    gouge_headline_add_all(text, r, lines, GOUGE_COUNT(lines));
    if (isnan(gouge_result_number(r, "depletion.collapse_rise_MPa")))
        gouge_headline_add_all(text, r, &injected, 1);
}

void gouge_depletion_plot(gouge_figures *f, const gouge_result *result, const char *pore,
                          const char *permeability) {
    const gouge_table *history = gouge_result_table(result, "history");
    const char *shown[] = {"eps_v",        "side_pressure_MPa", "p_MPa",
                           "deviator_MPa", "porosity",          permeability};
    const int count = gouge_table_keep_varying(history, shown, GOUGE_COUNT(shown));
    if (isnan(gouge_result_number(result, "depletion.rise_MPa")) || !count)
        return;
    gouge_figure_begin(
        f, "depletion",
        "Compaction and the stress path against the pore pressure. The mean stress is "
        "effective. The pressure on the sides is total, less the initial pore pressure.",
        (count + 1) / 2, count > 1 ? 2 : 1);
    for (int i = 0; i < count; i++)
        gouge_figure_curve(f, history, pore, shown[i], NULL);
}
