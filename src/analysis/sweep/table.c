/* The rows of sweep.csv. */
#include "base/csv.h"

#include "analysis/sweep/sweep.h"

#include <math.h>
#include <string.h>

void gouge_sweep_write_results(const gouge_sweep_row *row, int count, gouge_text *text) {
    gouge_text_format(text, "%s,%s,", row->done ? "done" : "failed", row->cause);
    for (int i = 0; i < count; i++) {
        gouge_text_number(text, row->values[i]);
        gouge_text_add(text, ",");
    }
    gouge_csv_cell(row->message, text);
}

void gouge_sweep_write_header(const gouge_sweep *sweep, gouge_text *line) {
    gouge_text_add(line, "run,");
    for (int i = 0; i < sweep->plan.count; i++)
        gouge_text_format(line, "%s,", sweep->plan.varied[i].name);
    gouge_text_add(line, "status,cause,");
    const gouge_analysis *a = sweep->analysis;
    for (int i = 0; i < a->swept_count - a->swept_after_message; i++)
        gouge_text_format(line, "%s,", a->swept[i].name);
    gouge_text_add(line, "message");
    for (int i = a->swept_count - a->swept_after_message; i < a->swept_count; i++)
        gouge_text_format(line, ",%s", a->swept[i].name);
    gouge_text_add(line, "\n");
}

void gouge_sweep_write_row(const gouge_sweep *sweep, size_t run, const gouge_sweep_row *row,
                           gouge_text *line) {
    const gouge_plan *plan = &sweep->plan;
    char value[GOUGE_VALUE_SIZE];
    gouge_text_format(line, "%zu,", run + 1);
    for (int i = 0; i < plan->count; i++) {
        double number = gouge_plan_number(plan, i, run);
        const bool given = gouge_plan_value(plan, i, run, value);
        const char *rest = given && isnan(number) ? gouge_number_read(value, &number) : "";
        if (rest && !*rest)
            gouge_text_number(line, number);
        else
            gouge_csv_cell(value, line);
        gouge_text_add(line, ",");
    }
    const gouge_analysis *a = sweep->analysis;
    gouge_sweep_write_results(row, a->swept_count - a->swept_after_message, line);
    for (int i = a->swept_count - a->swept_after_message; i < a->swept_count; i++) {
        gouge_text_add(line, ",");
        gouge_text_number(line, row->values[i]);
    }
    gouge_text_add(line, "\n");
}

typedef struct {
    size_t done, failed, refused, warned;
} tally;

static tally count_rows(const gouge_sweep *sweep, gouge_result *result) {
    tally t = {0};
    for (size_t run = 0; run < sweep->plan.runs; run++) {
        gouge_sweep_row row;
        if (!sweep->store.read(sweep->store.context, run, &row))
            continue;
        t.done += row.done;
        t.warned += row.done && *row.message;
        t.refused += strcmp(row.cause, "input") == 0;
        if (!row.done && !t.failed++) {
            gouge_error first;
            gouge_error_set(&first, "run %zu: %s", run + 1, row.message);
            gouge_result_put_text(result, "first_failure", first.message);
        }
    }
    return t;
}

static void report(const gouge_sweep *sweep, const tally *t, gouge_result *result) {
    gouge_result_put_count(result, "runs.total", (double)sweep->plan.runs);
    gouge_result_put_count(result, "runs.done", (double)t->done);
    gouge_result_put_count(result, "runs.failed", (double)t->failed);
    gouge_result_put_count(result, "runs.refused", (double)t->refused);
    gouge_result_put_count(result, "runs.warned", (double)t->warned);
    if (t->failed)
        gouge_result_warn(
            result, "%zu of %zu runs failed, and sweep.csv gives their reasons; the first is %s",
            t->failed, sweep->plan.runs, gouge_result_text(result, "first_failure"));
    if (t->warned)
        gouge_result_warn(result,
                          "%zu of %zu runs have warnings; see the message column of sweep.csv",
                          t->warned, sweep->plan.runs);
}

gouge_status gouge_sweep_summarise(const gouge_sweep *sweep, gouge_status status,
                                   gouge_result *result, gouge_error *error) {
    gouge_result_name_material(result, sweep->plan.input);
    const tally t = count_rows(sweep, result);
    report(sweep, &t, result);
    if (gouge_case_number(sweep->plan.input, "sweep.curves") > 0)
        gouge_sweep_put_curves(sweep, result);
    if (status != GOUGE_OK || t.done)
        return status;
    const bool refused = t.refused == sweep->plan.runs;
    return GOUGE_FAIL(error, refused ? GOUGE_BAD_INPUT : GOUGE_FAILED, "every run %s; %s",
                      refused ? "is refused" : "failed",
                      gouge_result_text(result, "first_failure"));
}
