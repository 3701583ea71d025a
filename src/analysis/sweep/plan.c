#include "analysis/sweep/plan.h"

#include "base/random.h"
#include "case/units.h"

#include <math.h>
#include <string.h>

static gouge_status read_range(const gouge_entry *entry, gouge_varied *v, gouge_error *error) {
    char items[4][128] = {""};
    const char *list = entry->value;
    int count = 0;
    while (count < 4 && gouge_list_next(&list, items[count], sizeof items[count]))
        count++;
    v->logarithmic = count == 3 && strcmp(items[2], "log") == 0;
    if (v->key->kind >= GOUGE_CHOICE)
        return GOUGE_REFUSE(error, "the key is not a number; list its values under sweep.vary");
    if (count != 2 && !v->logarithmic)
        return GOUGE_REFUSE(error, "a range is [low, high] or [low, high, log]");
    GOUGE_TRY(gouge_value_read(v->key, items[0], &v->low, error));
    GOUGE_TRY(gouge_value_read(v->key, items[1], &v->high, error));
    if (!(v->low < v->high) || (v->logarithmic && v->low <= 0))
        return GOUGE_REFUSE(
            error, "the first value must be below the second, and above zero on a log scale");
    return GOUGE_OK;
}

static gouge_status read_varied(const gouge_plan *plan, const gouge_entry *entry, gouge_varied *v,
                                gouge_error *error) {
    char full[GOUGE_KEY_SIZE];
    v->name = strchr(entry->name + strlen("sweep."), '.') + 1;
    if (gouge_string_starts(entry->name, "sweep.runs.")) {
        v->source = GOUGE_FROM_LIST;
        v->name = strchr(v->name, '.') + 1;
        v->count = (size_t)gouge_case_length(plan->input, "sweep.runs");
    }
    GOUGE_TRY(gouge_key_resolve(plan->input->schema, v->name, full, &v->key, error));
    /* A boundary's list may hold words too. */
    if (!(v->key->flags & GOUGE_OF_BOUNDARY) || gouge_string_starts(entry->name, "sweep.ranges."))
        v->key = gouge_key_typed(plan->input->schema, v->key, full);
    if (gouge_string_starts(entry->name, "sweep.ranges.")) {
        v->source = GOUGE_FROM_RANGE;
        v->count = (size_t)gouge_case_number(plan->input, "sweep.samples");
        return read_range(entry, v, error);
    }
    v->values = entry->value;
    char item[2];
    for (const char *list = entry->value;
         v->source == GOUGE_FROM_GRID && gouge_list_next(&list, item, sizeof item);)
        v->count++;
    return v->count ? GOUGE_OK : GOUGE_REFUSE(error, "the list of values is empty");
}

static gouge_status add(gouge_plan *plan, const gouge_entry *entry, gouge_error *error) {
    gouge_varied v = {0};
    GOUGE_TRY(read_varied(plan, entry, &v, error));
    for (int i = 0; i < plan->count; i++)
        if (strcmp(plan->varied[i].name, v.name) == 0)
            return plan->varied[i].source == v.source
                       ? GOUGE_OK
                       : GOUGE_REFUSE(error, "%s is varied in two ways", v.name);
    if (plan->count == GOUGE_MOST_VARIED)
        return GOUGE_REFUSE(error, "a sweep is limited to %d varied keys", GOUGE_MOST_VARIED);
    plan->varied[plan->count++] = v;
    return GOUGE_OK;
}

/* The last key changes fastest. The keys of the list move together, and so do the ranges. */
static gouge_status count_runs(gouge_plan *plan, gouge_error *error) {
    size_t strides[GOUGE_FROM_RANGE + 1] = {0};
    plan->runs = 1;
    for (gouge_varied *v = plan->varied + plan->count; v-- > plan->varied;) {
        if (v->source == GOUGE_FROM_GRID || !strides[v->source]) {
            strides[v->source] = plan->runs;
            plan->runs *= v->count;
        }
        v->stride = strides[v->source];
        if (plan->runs > GOUGE_MOST_RUNS)
            return GOUGE_REFUSE(error, "the sweep is past the limit of %d runs", GOUGE_MOST_RUNS);
    }
    return GOUGE_OK;
}

gouge_status gouge_plan_make(const gouge_case *input, gouge_plan *plan, gouge_error *error) {
    *plan = (gouge_plan){.input = input, .seed = (uint64_t)gouge_case_number(input, "sweep.seed")};
    for (int i = 0; i < input->count; i++) {
        const gouge_entry *entry = &input->entries[i];
        if (!(entry->key->flags & GOUGE_OF_KEY))
            continue;
        if (add(plan, entry, error) != GOUGE_OK) {
            gouge_error_prefix(error, "%s", entry->name);
            return gouge_case_blame(input, error);
        }
    }
    if (!plan->count)
        return GOUGE_REFUSE(error,
                            "nothing is varied; give sweep.vary, sweep.runs or sweep.ranges, as in "
                            "--set 'sweep.vary.initial.p0=[100, 200, 300]'");
    return count_runs(plan, error);
}

static double sample(const gouge_plan *plan, int which, size_t position) {
    const gouge_varied *v = &plan->varied[which];
    int dimension = 0;
    for (int i = 0; i < which; i++)
        dimension += plan->varied[i].source == GOUGE_FROM_RANGE;
    const double share =
        gouge_random_latin(plan->seed, dimension, (uint32_t)position, (uint32_t)v->count);
    const double value = v->logarithmic ? v->low * pow(v->high / v->low, share)
                                        : v->low + share * (v->high - v->low);
    return v->key->kind == GOUGE_INTEGER ? round(value) : value;
}

bool gouge_plan_value(const gouge_plan *plan, int which, size_t run, char value[GOUGE_VALUE_SIZE]) {
    const gouge_varied *v = &plan->varied[which];
    const size_t position = run / v->stride % v->count;
    const char *list = v->values;
    if (v->source == GOUGE_FROM_RANGE) {
        /* The digits that sweep.csv shows are all there are, so that a row can be run again. */
        gouge_format(value, GOUGE_VALUE_SIZE, "%.10g%s", sample(plan, which, position),
                     gouge_kind_suffix(v->key->kind));
        return true;
    }
    if (v->source == GOUGE_FROM_LIST)
        list = gouge_case_text(plan->input, "sweep.runs.%zu.%s", position + 1, v->name);
    for (size_t i = 0; v->source == GOUGE_FROM_GRID && i < position; i++)
        list = strchr(list, '\n') + 1;
    *value = '\0';
    return gouge_list_next(&list, value, GOUGE_VALUE_SIZE) || v->source == GOUGE_FROM_GRID;
}

double gouge_plan_number(const gouge_plan *plan, int which, size_t run) {
    const gouge_key *key = plan->varied[which].key;
    char text[GOUGE_VALUE_SIZE];
    double value;
    return key->kind < GOUGE_CHOICE && gouge_plan_value(plan, which, run, text) &&
                   gouge_value_read(key, text, &value, NULL) == GOUGE_OK
               ? value
               : NAN;
}

gouge_status gouge_plan_apply(const gouge_plan *plan, size_t run, gouge_case *input,
                              gouge_error *error) {
    char value[GOUGE_VALUE_SIZE];
    const char *file = gouge_case_text(plan->input, "sweep.base_material");
    if (file)
        GOUGE_TRY(gouge_plan_set_material(plan->input, file, input, error));
    for (int i = 0; i < plan->count; i++) {
        const char *name = plan->varied[i].name;
        if (gouge_plan_value(plan, i, run, value))
            GOUGE_TRY(
                strcmp(name, "material.file") == 0
                    ? gouge_plan_set_material(plan->input, value, input, error)
                    : gouge_case_put(input, name, value, (gouge_origin){"sweep", 0, false}, error));
    }
    return GOUGE_OK;
}
