/* `gouge compare`: its descriptor, and the keys in which runs differ. */
#include "analysis/compare/compare.h"
#include "analysis/tables.h"
#include "case/units.h"
#include "lab/keys.h"

// clang-format off
static const gouge_key keys[] = {
    GOUGE_KEY_TABLE("compare.sources.#", "an output folder, or a measured table"),
};
// clang-format on

/* A section that is off, or that a command does not read, has no value. */
static json_t *value_in(const gouge_case *input, const gouge_entry *like) {
    char section[GOUGE_KEY_SIZE];
    gouge_format(section, sizeof section, "%.*s", (int)strcspn(like->name, "."), like->name);
    const gouge_entry *own = gouge_case_entry(input, "%s", like->name);
    const char *given =
        own ? own->value
            : (gouge_case_below(input, section, NULL) && !strchr(like->key->name, '#') &&
                       strcmp(section, "initial") != 0
                   ? gouge_case_fallback(input, like->key)
                   : NULL);
    gouge_text text = {0};
    double number;
    for (char item[1024]; gouge_list_next(&given, item, sizeof item);) {
        gouge_text_separate(&text);
        if (like->key->kind <= GOUGE_CHOICE &&
            gouge_value_read(like->key, item, &number, NULL) == GOUGE_OK)
            gouge_value_write(like->key, number, &text);
        else
            gouge_text_add(&text, item);
    }
    json_t *value = text.length ? gouge_json_text(text.data) : json_null();
    gouge_text_free(&text);
    return value;
}

/* A list for each key, with a value for each source that is a run. */
static void put_differences(const gouge_source *sources, int count, gouge_result *result) {
    json_t *all = json_object();
    for (const gouge_source *s = sources; s < sources + count; s++)
        for (int e = 0; s->input && e < s->input->count; e++) {
            json_t *values = json_array();
            bool differs = false;
            for (const gouge_source *other = sources; other < sources + count; other++) {
                if (!other->input)
                    continue;
                json_array_append_new(values, value_in(other->input, &s->input->entries[e]));
                differs |= !json_equal(json_array_get(values, 0),
                                       json_array_get(values, json_array_size(values) - 1));
            }
            if (differs && !gouge_string_starts(s->input->entries[e].name, "files."))
                json_object_set(all, s->input->entries[e].name, values);
            json_decref(values);
        }
    gouge_result_put_json(result, "differences", all);
}

static gouge_status compare(gouge_setup *setup, gouge_source *sources, int count,
                            gouge_error *error) {
    for (int i = 0; i < count; i++) {
        char key[GOUGE_KEY_SIZE];
        gouge_source *s = &sources[i];
        gouge_format(key, sizeof key, "compare.sources.%d", i + 1);
        GOUGE_TRY(gouge_source_read(setup->input, key, s, setup->result, error));
        for (int other = 0; other < i; other++)
            if (strcmp(sources[other].label, s->label) == 0)
                gouge_format(s->label + strnlen(s->label, sizeof s->label - 8), 8, " (%d)", i + 1);
        gouge_result_append(
            setup->result, "sources",
            json_pack("{s:o, s:b}", "label", gouge_json_text(s->label), "measured", !s->input));
    }
    put_differences(sources, count, setup->result);
    GOUGE_TRY(gouge_compare_curves(sources, count, setup->result, error));
    return gouge_result_find(setup->result, "panels")
               ? GOUGE_OK
               : GOUGE_REFUSE(error, "none of these has a pair of columns that can be drawn; "
                                     "`gouge table` shows how a file is read");
}

static gouge_status run(gouge_setup *setup, gouge_error *error) {
    gouge_source sources[GOUGE_MOST_COMPARED] = {{.input = NULL}};
    const int count = gouge_case_length(setup->input, "compare.sources");
    if (count < 1 || count > GOUGE_MOST_COMPARED)
        return GOUGE_REFUSE(
            error, "give from 1 to %d output folders or tables, as in `gouge compare dry wet`",
            GOUGE_MOST_COMPARED);
    const gouge_status status = compare(setup, sources, count, error);
    for (int i = 0; i < count; i++)
        gouge_source_free(&sources[i]);
    return status;
}

static void headline(const gouge_result *r, gouge_text *text) {
    const json_t *sources = gouge_result_find(r, "sources");
    json_t *differences = gouge_result_find(r, "differences"), *values;
    const char *name;
    gouge_tables_show(r, text);
    if (!json_object_size(differences)) {
        gouge_text_add(text, "No two runs differ in any key.\n");
        return;
    }
    gouge_text_format(text, "%-36s", "Keys that differ");
    for (size_t i = 0; i < json_array_size(sources); i++)
        if (!json_is_true(json_object_get(json_array_get(sources, i), "measured")))
            gouge_text_format(
                text, " %-22s",
                json_string_value(json_object_get(json_array_get(sources, i), "label")));
    json_object_foreach(differences, name, values) {
        gouge_text_format(text, "\n  %-34s", name);
        for (size_t i = 0; i < json_array_size(values); i++)
            gouge_text_format(text, " %-22s",
                              json_is_string(json_array_get(values, i))
                                  ? json_string_value(json_array_get(values, i))
                                  : "-");
    }
    gouge_text_add(text, "\n");
}

static void describe(gouge_methods *w) {
    SAY("They are earlier runs and measurements, laid over one another. The report of each run "
        "gives its own parameters and methods. ");
}

const gouge_analysis gouge_compare_analysis = {.name = "compare",
                                               .keys = keys,
                                               .key_count = GOUGE_COUNT(keys),
                                               .purpose =
                                                   "Lay runs and measured tables over one another",
                                               .sections = "compare",
                                               .file_key = "compare.sources.#",
                                               .describe = describe,
                                               .run = run,
                                               .headline = headline,
                                               .plot = gouge_plot_comparison,
                                               .files = "curves.csv"};
