/* The rows of sweep.csv. */
#include "base/csv.h"

#include "analysis/sweep/sweep.h"
#include "analysis/unused.h"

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
    char name[GOUGE_KEY_SIZE];
    for (int i = 0; i < sweep->value_count; i++)
        if (gouge_sweep_name(sweep, i, name))
            gouge_text_format(line, "%s,", name);
    gouge_text_add(line, "message\n");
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
    gouge_sweep_row named = *row;
    int count = sweep->column_count;
    for (int i = count; i < sweep->value_count; i++)
        if (gouge_sweep_name(sweep, i, value))
            named.values[count++] = row->values[i];
    gouge_sweep_write_results(&named, count, line);
    gouge_text_add(line, "\n");
}

typedef struct {
    size_t done, failed, refused, warned;
    json_t *idle; /* for each warning of a key without effect, the number of runs that have it */
} tally;

static void count_idle(const char *message, json_t *idle) {
    for (const char *at = message; at;) {
        const char *end = strstr(at, GOUGE_BETWEEN_WARNINGS), *words = strstr(at, GOUGE_NO_EFFECT);
        const size_t length = end ? (size_t)(end - at) : strlen(at);
        if (words && words < at + length)
            json_object_setn_new(
                idle, at, length,
                json_integer(1 + json_integer_value(json_object_getn(idle, at, length))));
        at = end ? end + strlen(GOUGE_BETWEEN_WARNINGS) : NULL;
    }
}

static tally count_rows(const gouge_sweep *sweep, gouge_result *result) {
    tally t = {.idle = json_object()};
    for (size_t run = 0; run < sweep->plan.runs; run++) {
        gouge_sweep_row row;
        if (!sweep->store.read(sweep->store.context, run, &row))
            continue;
        t.done += row.done;
        count_idle(row.message, t.idle);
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

/* What a script needs to draw the table as the report does. */
static void put_axes(const gouge_sweep *sweep, gouge_result *result) {
    for (const gouge_varied *v = sweep->plan.varied; v < sweep->plan.varied + sweep->plan.count;
         v++) {
        char label[2][2 * GOUGE_KEY_SIZE];
        for (int i = 0; i < 2; i++)
            gouge_key_label(v->name, v->key, i, label[i], sizeof label[i]);
        gouge_result_append(result, "axes.varied",
                            json_pack("{s:o, s:o, s:o, s:s, s:b}", "column",
                                      gouge_json_text(v->name), "symbol", gouge_json_text(label[0]),
                                      "label", gouge_json_text(label[1]), "unit",
                                      gouge_kind_unit(v->key->kind), "log", v->logarithmic));
    }
    for (int i = 0; i < sweep->column_count; i++) {
        const gouge_column *c = &sweep->columns[i];
        if (c->label)
            gouge_result_append(result, "axes.results",
                                json_pack("{s:s, s:s}", "column", c->name, "label", c->label));
    }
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
    const char *warning;
    const json_t *count;
    json_object_foreach(t->idle, warning, count) {
        gouge_result_warn(result, "%s (in %zu of %zu runs)", warning,
                          (size_t)json_integer_value(count), sweep->plan.runs);
    }
    if (t->warned)
        gouge_result_warn(result,
                          "%zu of %zu runs have warnings; see the message column of sweep.csv",
                          t->warned, sweep->plan.runs);
}

gouge_status gouge_sweep_summarise(const gouge_sweep *sweep, gouge_status status,
                                   gouge_result *result, gouge_error *error) {
    const gouge_case *input = sweep->plan.input;
    const gouge_entry *fields = gouge_case_entry(input, "output.fields");
    gouge_result_name_material(result, input);
    if (fields && !fields->line && gouge_case_number(input, "output.fields") > 0)
        gouge_unused_warn(result, fields->name, "a sweep keeps no fields");
    for (int i = 0; i < 2 && !gouge_case_below(input, "sweep.ranges", NULL); i++) {
        const gouge_entry *e = gouge_case_entry(input, "sweep.%s", i ? "seed" : "samples");
        if (e && !(e->line && gouge_case_is_default(input, "sweep", e)))
            gouge_unused_warn(result, e->name, "it is for sweep.ranges");
    }
    const tally t = count_rows(sweep, result);
    report(sweep, &t, result);
    json_decref(t.idle);
    put_axes(sweep, result);
    if (gouge_case_number(sweep->plan.input, "sweep.curves") > 0)
        gouge_sweep_put_curves(sweep, result);
    if (status != GOUGE_OK || t.done)
        return status;
    const bool refused = t.refused == sweep->plan.runs;
    return GOUGE_FAIL(error, refused ? GOUGE_BAD_INPUT : GOUGE_FAILED, "every run %s; %s",
                      refused ? "is refused" : "failed",
                      gouge_result_text(result, "first_failure"));
}
