/* The case as a report reads it, and the list of what was set. */
#include "case/units.h"
#include "report/html.h"

static gouge_case *parsed(gouge_schema *schema, const char *yaml) {
    gouge_case *input = gouge_case_make(schema);
    gouge_text bytes = {0};
    gouge_text_add(&bytes, yaml);
    if (input)
        gouge_case_parse(input, &bytes, (gouge_origin){"case.yaml", 1, false}, NULL);
    gouge_text_free(&bytes);
    return input;
}

static gouge_case *default_case(gouge_schema *schema) {
    gouge_case *empty = gouge_case_make(schema);
    gouge_text yaml = {0};
    if (empty)
        gouge_case_write(empty, "initial|loading", &yaml);
    gouge_case *whole = parsed(schema, gouge_text_string(&yaml));
    gouge_case_destroy(empty);
    gouge_text_free(&yaml);
    return whole;
}

static gouge_parameters material_of(const gouge_report *r) {
    gouge_parameters p = gouge_case_parameters(r->written);
    for (int i = 0; i < GOUGE_PARAMETER_COUNT; i++) {
        char path[GOUGE_KEY_SIZE];
        gouge_format(path, sizeof path, "calibrated.%s", gouge_parameter_keys[i].name);
        const char *found = gouge_result_text(r->result, path);
        if (*found)
            gouge_value_read(&gouge_parameter_keys[i], found, &p.value[i], NULL);
    }
    return p;
}

bool gouge_report_open(gouge_report *r, const char *case_text) {
    r->written = parsed(r->given->schema, case_text);
    r->usual = default_case(r->given->schema);
    if (r->written)
        r->material = material_of(r);
    return r->written && r->usual;
}

void gouge_report_close(gouge_report *r) {
    gouge_case_destroy(r->written);
    gouge_case_destroy(r->usual);
}

bool gouge_report_is_default(const gouge_report *r, const gouge_entry *e) {
    const gouge_case *input = r->written, *usual = r->usual;
    const int position = gouge_string_starts(e->name, "material.")
                             ? gouge_parameter_find(gouge_key_short_name(e->key))
                             : -1;
    const gouge_entry *same = gouge_case_entry(usual, "%s", e->name);
    const char *fallback = same ? same->value : gouge_case_fallback(input, e->key);
    double value, other;
    if (e->key->kind > GOUGE_CHOICE || e->key->flags & GOUGE_LIST ||
        gouge_value_read(e->key, e->value, &value, NULL) != GOUGE_OK)
        return false;
    if (position >= 0)
        return value == gouge_case_assumed(input).value[position];
    return fallback && gouge_value_read(e->key, fallback, &other, NULL) == GOUGE_OK &&
           value == other;
}

void gouge_html_value(gouge_text *page, const gouge_entry *e) {
    enum { LONGEST = 300 };
    char value[LONGEST];
    const bool cut = gouge_format(value, sizeof value, "%s", e->value) >= LONGEST;
    const char *list = value, *unit;
    double number;
    if (e->key->kind < GOUGE_INTEGER && !(e->key->flags & GOUGE_LIST) &&
        (unit = gouge_number_read(e->value, &number)))
        gouge_format(value, sizeof value, "%.6g%s", number, unit);
    if (e->key->kind == GOUGE_ANGLE &&
        gouge_value_read(e->key, e->value, &number, NULL) == GOUGE_OK)
        gouge_key_show(e->key, number, 6, value, sizeof value);
    for (char item[LONGEST]; gouge_list_next(&list, item, sizeof item);)
        gouge_html_element(page, "", item, *list ? ", " : "");
    gouge_text_add(page, cut ? " …" : "");
}

void gouge_html_inputs(gouge_text *page, const gouge_report *r) {
    const gouge_case *input = r->written;
    int rows = 0;
    gouge_text_add(page, "<h2>Inputs that were set</h2>\n");
    for (int i = 0; i < input->count; i++) {
        const gouge_entry *e = &input->entries[i];
        if (gouge_report_is_default(r, e) || e->key->flags & GOUGE_OF_HOST ||
            gouge_choice_find("format|title|files.#", e->key->name) >= 0 ||
            gouge_string_starts(e->name, "sweep.materials"))
            continue;
        gouge_text_add(page, rows++ ? "" : "<table>\n");
        gouge_html_element(page, "<tr><td>", e->name, "</td><td>");
        gouge_html_value(page, e);
        gouge_text_add(page, "</td></tr>\n");
    }
    gouge_text_add(page,
                   rows ? "</table>\n<p class=\"note\">All other keys have their defaults.</p>\n"
                        : "<p>None: this is the default case.</p>\n");
}
