/* A sweep whose rows are held in memory, and become its result. */
#include "analysis/sweep/sweep.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const gouge_setup *setup;
    gouge_sweep_row *rows; /* with no message until they are added */
    size_t runs, added;
} memory;

static gouge_status add(void *context, size_t run, const gouge_sweep_row *row, gouge_error *error) {
    memory *m = context;
    m->rows[run] = *row;
    m->rows[run].message = strdup(row->message);
    m->rows[run].curves = row->curves ? strdup(row->curves) : NULL;
    m->added++;
    return m->rows[run].message && (m->rows[run].curves || !row->curves) ? GOUGE_OK
                                                                         : GOUGE_NO_MEMORY(error);
}

static gouge_status tick(void *context, gouge_error *error) {
    const memory *m = context;
    (void)error;
    return gouge_setup_progress(m->setup, (double)m->added / (double)m->runs);
}

static bool read_row(void *context, size_t run, gouge_sweep_row *row) {
    *row = ((const memory *)context)->rows[run];
    return row->message != NULL;
}

static void put_rows(const gouge_sweep *sweep, const memory *m, gouge_result *result) {
    enum { MOST = 2 + GOUGE_MOST_VARIED + GOUGE_MOST_SWEPT };
    const int varied = sweep->plan.count, swept = sweep->analysis->swept_count;
    gouge_column columns[MOST] = {{"run", NULL}, {"done", NULL}};
    for (int i = 0; i < varied; i++)
        columns[2 + i].name = sweep->plan.varied[i].name;
    memcpy(columns + 2 + varied, sweep->analysis->swept, swept * sizeof *columns);
    gouge_table *table = gouge_result_add_table(result, "sweep", columns, 2 + varied + swept);
    gouge_text text = {0};
    gouge_sweep_write_header(sweep, &text);
    for (size_t run = 0; run < m->runs; run++) {
        const gouge_sweep_row *row = &m->rows[run];
        if (!row->message)
            continue;
        double values[MOST] = {(double)run + 1, row->done};
        for (int i = 0; i < varied; i++)
            values[2 + i] = gouge_plan_number(&sweep->plan, i, run);
        memcpy(values + 2 + varied, row->values, swept * sizeof *values);
        gouge_table_add(table, values);
        gouge_sweep_write_row(sweep, run, row, &text);
    }
    gouge_result_put_document(result, "sweep.csv", &text);
    gouge_text_free(&text);
}

gouge_status gouge_sweep_job(gouge_setup *setup, gouge_error *error) {
    memory m = {.setup = setup};
    gouge_sweep sweep = {.store = {NULL, add, tick, read_row, &m}};
    GOUGE_TRY(gouge_sweep_plan(&sweep, setup->input, error));
    m.runs = sweep.plan.runs;
    m.rows = calloc(m.runs, sizeof *m.rows);
    if (!m.rows)
        return GOUGE_NO_MEMORY(error);
    gouge_status status = gouge_sweep_solve(&sweep, gouge_case_threads(setup->input), error);
    put_rows(&sweep, &m, setup->result);
    status = gouge_sweep_summarise(&sweep, status, setup->result, error);
    for (size_t run = 0; run < m.runs; run++) {
        free((void *)m.rows[run].message);
        free((void *)m.rows[run].curves);
    }
    free(m.rows);
    return status;
}
