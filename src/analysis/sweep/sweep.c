#include "analysis/sweep/sweep.h"

#include "analysis/study.h"

#include <string.h>

enum { MOST_WITH_CURVES = 10000 };

gouge_status gouge_sweep_plan(gouge_sweep *sweep, const gouge_case *input, gouge_error *error) {
    int position = (int)gouge_case_number(input, "sweep.command");
    const gouge_analysis *const *each = gouge_analyses;
    while (!(*each)->curves || position-- > 0)
        each++;
    sweep->analysis = *each;
    sweep->column_count = 0;
    for (const gouge_outcome *o = sweep->analysis->outcomes; o->path; o++)
        if (o->swept.column) {
            sweep->columns[o->swept.column - 1] = (gouge_column){o->path, o->swept.axis};
            sweep->column_count++;
        }
    const bool sampled = gouge_case_number(input, "uncertainty.samples") > 0;
    if (sampled && !sweep->analysis->trust->curves)
        return GOUGE_REFUSE(error, "`gouge %s` takes no uncertainty.samples; use sweep.ranges",
                            sweep->analysis->name);
    sweep->value_count =
        sampled ? gouge_sweep_quantile(sweep->column_count, 0) : sweep->column_count;
    GOUGE_TRY(gouge_plan_make(input, &sweep->plan, error));
    for (const gouge_varied *v = sweep->plan.varied; v < sweep->plan.varied + sweep->plan.count;
         v++)
        if (gouge_case_entry(input, "uncertainty.ranges.%s", v->name))
            return GOUGE_REFUSE(error,
                                "uncertainty.ranges.%s would replace the sweep's values of "
                                "that key; give it in one of the two",
                                v->name);
    return sweep->plan.runs > MOST_WITH_CURVES && gouge_case_number(input, "sweep.curves") > 0
               ? GOUGE_REFUSE(error, "sweep.curves is limited to sweeps of %d runs",
                              MOST_WITH_CURVES)
               : GOUGE_OK;
}

bool gouge_sweep_name(const gouge_sweep *sweep, int value, char name[GOUGE_KEY_SIZE]) {
    const gouge_analysis *a = sweep->analysis;
    const int beyond = value - GOUGE_MOST_SWEPT,
              column = beyond < 0 ? value : beyond / GOUGE_QUANTILES;
    if (column >= sweep->column_count)
        return false;
    const char *own = sweep->columns[column].name;
    if (beyond < 0)
        return gouge_format(name, GOUGE_KEY_SIZE, "%s", own) > 0;
    char group[GOUGE_KEY_SIZE];
    gouge_format(group, sizeof group, "%.*s", (int)strcspn(own, "."), own);
    gouge_format(name, GOUGE_KEY_SIZE, "intervals.%s.%s", own,
                 gouge_quantile_names[beyond % GOUGE_QUANTILES]);
    return gouge_choice_find(a->trust->groups, group) >= 0;
}

static bool wanted(void *context, size_t run) {
    const gouge_sweep_store *store = &((const gouge_sweep *)context)->store;
    return !store->wanted || store->wanted(store->context, run);
}

static gouge_status prepare(void *context, size_t run, gouge_case *input, const char **analysis,
                            gouge_error *error) {
    const gouge_sweep *sweep = context;
    *analysis = sweep->analysis->name;
    GOUGE_TRY(gouge_plan_apply(&sweep->plan, run, input, error));
    return gouge_case_supply(input, "output.fields", "false", error);
}

static gouge_status collect(void *context, size_t run, gouge_status status, const char *message,
                            gouge_result **result, gouge_error *error) {
    const gouge_sweep *sweep = context;
    gouge_sweep_row row = {.done = status == GOUGE_OK};
    gouge_format(row.cause, sizeof row.cause, "%s",
                 status == GOUGE_BAD_INPUT ? "input" : gouge_result_text(*result, "failure.cause"));
    for (int i = 0; i < GOUGE_SWEPT_VALUES; i++) {
        /* A failed run says how far it came, but its last state is not the final one asked for. */
        char name[GOUGE_KEY_SIZE];
        const bool holds =
            i < sweep->value_count && gouge_sweep_name(sweep, i, name) &&
            (row.done || !gouge_string_starts(name, "final.") || strcmp(name, "final.load") == 0);
        row.values[i] = holds ? gouge_result_number(*result, name) : NAN;
    }
    gouge_text words = {0}, curves = {0};
    if (gouge_case_number(sweep->plan.input, "sweep.curves") > 0)
        gouge_sweep_pack_curves(sweep, gouge_result_table(*result, "history"), &curves);
    row.curves = curves.data;
    const json_t *warnings = gouge_result_find(*result, "warnings");
    gouge_text_add(&words, row.done ? "" : message);
    for (size_t i = 0; i < json_array_size(warnings); i++)
        gouge_text_format(&words, "%s%s", words.length ? GOUGE_BETWEEN_WARNINGS : "",
                          json_string_value(json_array_get(warnings, i)));
    row.message = gouge_text_string(&words);
    status = words.failed || curves.failed
                 ? GOUGE_NO_MEMORY(error)
                 : sweep->store.add(sweep->store.context, run, &row, error);
    gouge_text_free(&words);
    gouge_text_free(&curves);
    return status;
}

static gouge_status tick(void *context, gouge_error *error) {
    const gouge_sweep_store *store = &((const gouge_sweep *)context)->store;
    return store->tick(store->context, error);
}

gouge_status gouge_sweep_solve(const gouge_sweep *sweep, int threads, gouge_error *error) {
    gouge_case *base = gouge_case_copy(sweep->plan.input, "sweep.");
    /* A sweep's written case holds the defaults of every command that it can run. */
    for (int i = 0; base && i < base->count; i++)
        base->entries[i].tacit |=
            gouge_string_starts(base->entries[i].name, "files.") ||
            gouge_case_is_default(sweep->plan.input, gouge_sweep_analysis.sections,
                                  &base->entries[i]) ||
            !gouge_key_is_within(base->entries[i].key, gouge_sweep_analysis.sections);
    const gouge_status status =
        base ? gouge_study_run(&(gouge_study){base, sweep->plan.runs, threads, wanted, prepare,
                                              collect, tick, (void *)sweep},
                               error)
             : GOUGE_NO_MEMORY(error);
    gouge_case_destroy(base);
    return status;
}
