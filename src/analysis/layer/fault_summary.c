/* A layer in the terms of a fault: its rate-and-state constants, and its slip events. */
#include "analysis/layer/job.h"
#include "analysis/trust/trust.h"

/* The first event starts from rock that has healed for ever, and the last may be cut short. So the
 * median of all stands for them. */
static double median_of(const gouge_table *events, const char *name) {
    const double *column = gouge_table_column(events, name);
    double *room = column ? malloc(events->rows * sizeof *room) : NULL;
    const double median = room ? gouge_median(column, events->rows, room) : NAN;
    free(room);
    return median;
}

static void put_events(gouge_result *r, const gouge_table *events) {
    static const char *const names[] = {"stress_drop_MPa",        "slip_mm",       "recurrence_s",
                                        "peak_velocity_mm_per_s", "slip_width_mm", "heat_MPa_mm"};
    gouge_result_put_count(r, "events.count", (double)events->rows);
    for (int i = 0; i < GOUGE_COUNT(names); i++) {
        char path[GOUGE_KEY_SIZE];
        gouge_format(path, sizeof path, "events.%s", names[i]);
        gouge_result_put(r, path, median_of(events, names[i]));
    }
}

void gouge_fault_summarise(const gouge_setup *setup, const gouge_layer_options *o,
                           const gouge_layer_record *w) {
    gouge_result *r = setup->result;
    const gouge_table *events = gouge_result_table(r, "events");
    if (events)
        put_events(r, events);
    if (w->slip_stress > 0) {
        const double friction = gouge_usual_law_of(&setup->model.given, 1).friction;
        gouge_result_put(r, "reactivation.pore_pressure_rise_MPa", w->slip_pressure);
        gouge_result_put(r, "reactivation.friction",
                         w->slip_stress / (w->slip_normal - w->slip_pressure));
        gouge_result_put(r, "reactivation.coulomb_rise_MPa",
                         w->slip_normal - w->slip_stress / friction);
        gouge_result_put(r, "reactivation.coulomb_friction", friction);
    }
    if (!setup->model.ages)
        return;
    gouge_result_put(r, "rate_and_state.reference_rate_per_s", setup->model.given.reference_rate);
    const double in_events = gouge_result_number(r, "events.slip_width_mm"),
                 width = fmin(o->height, isnan(in_events) ? w->last_width : in_events),
                 effective = gouge_result_number(r, "final.tau11_MPa") -
                             gouge_result_number(r, "final.pore_pressure_rise_MPa");
    const gouge_usual_law law = gouge_usual_law_of(&setup->model.given, width);
    gouge_result_put(r, "rate_and_state.a", law.a);
    gouge_result_put(r, "rate_and_state.b", law.b);
    gouge_result_put(r, "rate_and_state.D_c_mm", law.distance);
    gouge_result_put(r, "rate_and_state.slip_width_mm", width);
    gouge_result_put(r, "rate_and_state.critical_stiffness_MPa_per_mm",
                     law.b > law.a ? effective * (law.b - law.a) / law.distance : NAN);
}

void gouge_fault_headline(const gouge_result *r, gouge_text *text) {
    static const gouge_headline lines[] = {

        {"Pressure rise at slip", "%.4g MPa", "reactivation.pore_pressure_rise_MPa"},
        {"  by Coulomb's rule", "%.4g MPa", "reactivation.coulomb_rise_MPa"},
        {"  with a friction of", "%.3g", "reactivation.coulomb_friction"},
        {"Reference rate", "%.3g /s", "rate_and_state.reference_rate_per_s"},
        {"Usual a", "%.4g", "rate_and_state.a"},
        {"Usual b", "%.4g", "rate_and_state.b"},
        {"D_c", "%.4g mm", "rate_and_state.D_c_mm"},
        {"Critical stiffness", "%.4g MPa/mm", "rate_and_state.critical_stiffness_MPa_per_mm"},
        {"Slip events", "%.0f", "events.count"},
        {"  median stress drop", "%.4g MPa", "events.stress_drop_MPa"},
        {"  median slip", "%.4g mm", "events.slip_mm"},
        {"  median peak speed", "%.4g mm/s", "events.peak_velocity_mm_per_s"},
        {"  median time between", "%.4g s", "events.recurrence_s"},
        {"Change of thickness", "%.4g mm", "final.thickness_change_mm"}};
    if (isnan(gouge_result_number(r, "reactivation.pore_pressure_rise_MPa")))
        gouge_headline_add(text, "Pressure rise at slip", "not reached",
                           gouge_result_number(r, "reactivation.coulomb_rise_MPa"));
    const bool thickens = fabs(gouge_result_number(r, "final.eps_v")) > GOUGE_LEAST_THICKENING;
    gouge_headline_add_all(text, r, lines, GOUGE_COUNT(lines) - !thickens);
}
