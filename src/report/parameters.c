/* The report's table of the parameters that were used, each with its source. */
#include "analysis/setup.h"
#include "report/html.h"

static void begin_row(gouge_text *page, const char *name, const gouge_key *key) {
    gouge_html_element(page, "<tr><td>", name, "</td>");
    gouge_html_element(page, "<td>", key->help, "</td><td>");
}

static bool is_varied(const gouge_report *r, const char *name) {
    for (const gouge_entry *e = NULL; (e = gouge_case_below(r->written, "sweep", e));) {
        const size_t length = strlen(e->name), own = strlen(name);
        if (length > own && strcmp(e->name + length - own, name) == 0)
            return true;
    }
    return false;
}

/* Ends a row. `usual` is the source of a value that the user has not set; else NULL. */
static void add_source(gouge_text *page, const gouge_report *r, const char *name,
                       const char *usual) {
    const gouge_entry *given = gouge_case_entry(r->given, "%s", name);
    const bool material = gouge_string_starts(name, "material.");
    gouge_text_add(page, "</td><td>");
    if (is_varied(r, name) ||
        (material && (is_varied(r, "material.preset") || is_varied(r, "material.file"))))
        gouge_text_add(page, "Varied in the sweep; see its table");
    else if (usual)
        gouge_text_markup(page, usual);
    else
        gouge_text_add(page,
                       given && given->inherited ? "From the material file" : "Given in the case");
    gouge_text_add(page, "</td></tr>\n");
}

/* What a calibration says of a parameter, or NULL. */
static const char *found_source(const json_t *found) {
    const char *source = json_string_value(json_object_get(found, "source"));
    if (!source)
        return NULL;
    if (strcmp(source, "assumed") == 0)
        return "Assumed: the data cannot determine it";
    if (strcmp(source, "measured") == 0)
        return "From a measurement in the case";
    if (json_is_true(json_object_get(found, "undetermined")))
        return "Fitted here, but the data hardly determine it";
    return strcmp(source, "grading") == 0 ? "Fitted here to the grading" : "Fitted here";
}

/* What a calibrated material says of a parameter, or NULL. */
static const char *inherited_source(const gouge_report *r, const gouge_key *key) {
    static const char *const sources[] = {
        [GOUGE_MEASURED] = "Measured, for the calibration",
        [GOUGE_FITTED] = "Fitted in the calibration",
        [GOUGE_UNDETERMINED] = "Assumed: the calibration's data could not determine it"};
    const gouge_provenance origin =
        gouge_case_provenance(r->written, &r->material, (int)(key - gouge_parameter_keys));
    return sources[origin];
}

static void add_material(gouge_text *page, const gouge_report *r) {
    const int preset = (int)gouge_case_number(r->written, "material.preset");
    gouge_parameters used = r->material;
    used.reference_rate = fmin(
        used.reference_rate, gouge_result_number(r->result, "rate_and_state.reference_rate_per_s"));
    const gouge_parameters own = gouge_parameters_preset(preset),
                           assumed = gouge_case_assumed(r->written);
    for (int i = 0; i < GOUGE_PARAMETER_COUNT; i++) {
        const gouge_key *key = &gouge_parameter_keys[i];
        const json_t *found =
            json_object_get(gouge_result_find(r->result, "parameters"), gouge_key_short_name(key));
        const char *source = found_source(found);
        source = source ? source : inherited_source(r, key);
        char value[64];
        if (!gouge_parameter_acts(&used, i) && !source && !is_varied(r, key->name))
            continue;
        begin_row(page, key->name, key);
        if (key->kind == GOUGE_CHOICE)
            gouge_choice_name(key->choices, (int)used.value[i], page);
        else
            gouge_text_markup(page, gouge_key_show(key, used.value[i], 6, value, sizeof value));
        const double error = json_number_value(json_object_get(found, "standard_error"));
        if (error > 0)
            gouge_html_element(page, " ± ", gouge_key_show(key, error, 2, value, sizeof value), "");
        if (used.value[i] != r->material.value[i])
            source = "Assumed: the slowest velocity over 100 heights";
        char assumption[256];
        if (!source && used.value[i] == own.value[i] &&
            gouge_result_assumes(r->result, gouge_key_short_name(key))) {
            gouge_format(assumption, sizeof assumption,
                         "Assumed for this material, as in the preset: %s",
                         gouge_preset_source(preset, i));
            source = gouge_string_starts(gouge_preset_source(preset, i), "Assumed")
                         ? gouge_preset_source(preset, i)
                         : assumption;
        } else if (!source && used.value[i] == own.value[i])
            source = gouge_preset_source(preset, i);
        else if (!source && used.value[i] == assumed.value[i])
            source = "Assumed: a ninth of the porosity away from it";
        add_source(page, r, key->name, source);
    }
}

static bool is_used(const gouge_report *r, const gouge_entry *e) {
    const bool replaced =
        (strcmp(e->name, "initial.chi") == 0 && gouge_case_entry(r->written, "initial.porosity")) ||
        (strcmp(e->name, "initial.p0") == 0 &&
         (gouge_case_entry(r->written, "specimen.far_stress") ||
          gouge_result_find(r->result, "calibrated")));
    return gouge_key_applies(e->key, &r->material) && !replaced;
}

void gouge_html_parameters(gouge_text *page, const gouge_report *r) {
    static const char *const sections[] = {"initial", "fluid", "heat", "reaction"};
    if (!gouge_case_below(r->written, "material", NULL) &&
        !gouge_result_find(r->result, "findings"))
        return;
    gouge_text_add(
        page, "<h2>Parameters</h2>\n<table class=\"parameters\">\n<tr><th>Key</th><th>Meaning</th>"
              "<th>Value</th><th>Source</th></tr>\n");
    add_material(page, r);
    for (int i = 0; i < GOUGE_COUNT(sections); i++)
        for (const gouge_entry *e = NULL; (e = gouge_case_below(r->written, sections[i], e));) {
            if (!is_used(r, e))
                continue;
            begin_row(page, e->name, e->key);
            gouge_html_value(page, e);
            add_source(page, r, e->name,
                       gouge_report_is_default(r, e) ? "Assumed: Gouge's default" : NULL);
        }
    gouge_text_add(page, "</table>\n");
}
