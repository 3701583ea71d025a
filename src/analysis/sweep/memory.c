/* A sweep whose rows are held in memory, and become its result. */
#include "analysis/sweep/sweep.h"

#include <stdlib.h>
#include <string.h>

/* A row but for its values. It has no message until it is added. */
typedef struct {
    bool done;
    char cause[sizeof((gouge_sweep_row *)0)->cause];
    char *message, *curves;
} words;

typedef struct {
    const gouge_setup *setup;
    words *rows;
    double *values;
    size_t runs, added, count; /* of a row's values */
} memory;

static gouge_status add(void *context, size_t run, const gouge_sweep_row *row, gouge_error *error) {
    memory *m = context;
    words *w = &m->rows[run];
    *w = (words){row->done, "", strdup(row->message), row->curves ? strdup(row->curves) : NULL};
    memcpy(w->cause, row->cause, sizeof w->cause);
    memcpy(m->values + run * m->count, row->values, m->count * sizeof *m->values);
    m->added++;
    return w->message && (w->curves || !row->curves) ? GOUGE_OK : GOUGE_NO_MEMORY(error);
}

static gouge_status tick(void *context, gouge_error *error) {
    const memory *m = context;
    (void)error;
    return gouge_setup_progress(m->setup, (double)m->added / (double)m->runs);
}

static bool read_row(void *context, size_t run, gouge_sweep_row *row) {
    const memory *m = context;
    const words *w = &m->rows[run];
    *row = (gouge_sweep_row){w->done, .message = w->message, w->curves};
    memcpy(row->cause, w->cause, sizeof w->cause);
    memcpy(row->values, m->values + run * m->count, m->count * sizeof *m->values);
    return row->message != NULL;
}

static void put_rows(const gouge_sweep *sweep, memory *m, gouge_result *result) {
    enum { MOST = 2 + GOUGE_MOST_VARIED + GOUGE_SWEPT_VALUES };
    const int first = 2 + sweep->plan.count;
    gouge_column columns[MOST] = {{"run", NULL}, {"done", NULL}};
    char names[GOUGE_SWEPT_VALUES][GOUGE_KEY_SIZE];
    int kept[GOUGE_SWEPT_VALUES], count = 0;
    for (int i = 0; i < sweep->plan.count; i++)
        columns[2 + i].name = sweep->plan.varied[i].name;
    for (int i = 0; i < sweep->value_count; i++)
        if (gouge_sweep_name(sweep, i, names[i])) {
            columns[first + count] =
                (gouge_column){names[i], i < GOUGE_MOST_SWEPT ? sweep->columns[i].label : NULL};
            kept[count++] = i;
        }
    gouge_table *table = gouge_result_add_table(result, "sweep", columns, first + count);
    gouge_text text = {0};
    gouge_sweep_write_header(sweep, &text);
    for (size_t run = 0; run < m->runs; run++) {
        gouge_sweep_row row;
        if (!read_row(m, run, &row))
            continue;
        double values[MOST] = {(double)run + 1, row.done};
        for (int i = 0; i < sweep->plan.count; i++)
            values[2 + i] = gouge_plan_number(&sweep->plan, i, run);
        for (int i = 0; i < count; i++)
            values[first + i] = row.values[kept[i]];
        gouge_table_add(table, values);
        gouge_sweep_write_row(sweep, run, &row, &text);
    }
    gouge_result_put_document(result, "sweep.csv", &text);
    gouge_text_free(&text);
}

gouge_status gouge_sweep_job(gouge_setup *setup, gouge_error *error) {
    memory m = {.setup = setup};
    gouge_sweep sweep = {.store = {NULL, add, tick, read_row, &m}};
    GOUGE_TRY(gouge_sweep_plan(&sweep, setup->input, error));
    m.runs = sweep.plan.runs;
    m.count = (size_t)sweep.value_count;
    m.rows = calloc(m.runs, sizeof *m.rows + m.count * sizeof *m.values);
    if (!m.rows)
        return GOUGE_NO_MEMORY(error);
    m.values = (void *)(m.rows + m.runs);
    gouge_status status = gouge_sweep_solve(&sweep, gouge_case_threads(setup->input), error);
    put_rows(&sweep, &m, setup->result);
    status = gouge_sweep_summarise(&sweep, status, setup->result, error);
    for (size_t run = 0; run < m.runs; run++) {
        free(m.rows[run].message);
        free(m.rows[run].curves);
    }
    free(m.rows);
    return status;
}
