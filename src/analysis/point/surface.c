#include "analysis/point/job.h"
#include "analysis/stream.h"

enum { POINTS = 60 };

void gouge_setup_trace_surface(const gouge_setup *setup, double lode_angle) {
    static const gouge_column columns[] = {{"p_MPa", "p (MPa)"}, {"q_MPa", "q (MPa)"}};
    if (gouge_case_number(setup->input, "output.fields") == 0 ||
        (setup->call->hooks && setup->call->hooks->undrawn))
        return;
    const gouge_sample sample = gouge_sample_unload(&setup->model, setup->state);
    const double crushing = gouge_crushing_pressure(&setup->model, &sample);
    gouge_table *table =
        gouge_result_add_table(setup->result, "yield_surface", columns, GOUGE_COUNT(columns));
    for (int i = 0; i <= POINTS; i++) {
        double row[2];
        gouge_yield_trace(&setup->model, &sample, crushing,
                          isnan(lode_angle) ? 0 : lode_angle * GOUGE_PI / 180, (double)i / POINTS,
                          &row[0], &row[1]);
        gouge_table_add(table, row);
    }
}
