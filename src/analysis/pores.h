/* The pore fluid of a case, and what a depletion comes to. */
#ifndef GOUGE_ANALYSIS_PORES_H
#define GOUGE_ANALYSIS_PORES_H

#include "analysis/analysis.h"
#include "case/units.h"
#include "fluid/fluid.h"

#define GOUGE_MM2_IN_M2 1e6
#define GOUGE_MILLIDARCY (1e-3 * GOUGE_DARCY * GOUGE_MM2_IN_M2) /* mm^2 */

/* pores.c. Reads the keys that layers and specimens share. The fluid is left off. */
gouge_fluid gouge_case_fluid(const gouge_case *input);
gouge_status gouge_fluid_check(const gouge_fluid *fluid, double temperature, gouge_error *error);
/* Finds beta_s for a skeleton with this modulus. Refuses given grains that are softer than it. */
gouge_status gouge_setup_grains(const gouge_setup *setup, double skeleton, const char *name,
                                double *compressibility, gouge_error *error);
/* Warns if a fall of pore pressure is more than fluid.pressure. */
void gouge_setup_doubt_fall(const gouge_setup *setup, double fall);

/* depletion.c. Summarises the stages that set a pore pressure, if there are any. `pore` names the
 * column of its rise, and `yield` is the row of first yield, if there is such a row. Unless that is
 * `exact`, it is the first row past it. */
void gouge_depletion_put(const gouge_setup *setup, const gouge_table *table, const char *pore,
                         size_t yield, bool exact);
void gouge_depletion_headline(gouge_text *text, const gouge_result *result);
void gouge_depletion_plot(gouge_figures *figures, const gouge_result *result, const char *pore,
                          const char *permeability);
// clang-format off
#define GOUGE_DEPLETION_OUTCOMES(first) \
    {"depletion.collapse_rise_MPa", .swept.column = (first), .checked = {"Rise of pore pressure at collapse", "MPa", 0}}, \
    {"depletion.compaction", .swept.column = (first) + 1, .checked = {"Compaction", "", 0}}, \
    {"depletion.stress_path", .swept.column = (first) + 2}, \
    {"depletion.yield_rise_MPa", .swept.column = (first) + 3}
// clang-format on

#endif
