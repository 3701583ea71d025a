/* The curves that a sweep keeps of its runs. */
#include "analysis/sweep/sweep.h"

enum { ROWS = 100 };

/* Even rows, and the one of the greatest stress. */
void gouge_sweep_pack_curves(const gouge_sweep *sweep, const gouge_table *history,
                             gouge_text *text) {
    const gouge_column *curves = sweep->analysis->curves;
    const double *stress = gouge_table_column(history, curves[1].name);
    size_t peak = 0;
    for (size_t i = 0; stress && i < history->rows; i++)
        peak = fabs(stress[i]) > fabs(stress[peak]) ? i : peak;
    for (size_t i = 0; stress && i < history->rows; i++) {
        if (i != peak && i + 1 < history->rows && i % (1 + history->rows / (ROWS + 3)))
            continue;
        for (int c = 0; c < GOUGE_SWEPT_CURVES; c++) {
            const double value = gouge_table_column(history, curves[c].name)[i];
            if (isfinite(value))
                gouge_text_format(text, "%.6g ", value);
            else
                gouge_text_add(text, "- ");
        }
    }
}

void gouge_sweep_put_curves(const gouge_sweep *sweep, gouge_result *result) {
    gouge_column columns[1 + GOUGE_SWEPT_CURVES] = {{"run", NULL}};
    memcpy(columns + 1, sweep->analysis->curves, GOUGE_SWEPT_CURVES * sizeof *columns);
    gouge_table *table = gouge_result_add_table(result, "curves", columns, GOUGE_COUNT(columns));
    for (size_t run = 0; run < sweep->plan.runs; run++) {
        gouge_sweep_row row;
        double values[GOUGE_COUNT(columns)] = {(double)run + 1};
        if (!sweep->store.read(sweep->store.context, run, &row) || !row.curves)
            continue;
        int count = 0;
        for (const char *at = row.curves; strchr(at, ' '); at = strchr(at, ' ') + 1, count++) {
            double *value = &values[1 + count % GOUGE_SWEPT_CURVES];
            if (!gouge_number_read(at, value))
                *value = NAN;
            if ((count + 1) % GOUGE_SWEPT_CURVES == 0)
                gouge_table_add(table, values);
        }
    }
}
