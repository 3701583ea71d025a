/* What a calibrated material rests on, in the summary and the headline of every run that uses it.
 */
#include "analysis/setup.h"

#include <string.h>

enum { WIDTH = 100, INDENT = 28 };

void gouge_result_put_origins(gouge_result *result, const gouge_parameters *used,
                              const gouge_provenance *origins) {
    gouge_result_put_json(result, "origins", json_object());
    for (int i = 0; i < GOUGE_PARAMETER_COUNT; i++) {
        const gouge_key *key = &gouge_parameter_keys[i];
        if (key->kind == GOUGE_CHOICE || !gouge_parameter_acts(used, i) ||
            used->value[i] == GOUGE_INFINITE)
            continue;
        gouge_text path = {0}, word = {0};
        gouge_text_format(&path, "origins.%s", gouge_key_short_name(key));
        gouge_choice_name(GOUGE_PROVENANCES, (int)origins[i], &word);
        gouge_result_put_text(result, gouge_text_string(&path), gouge_text_string(&word));
        gouge_text_free(&path);
        gouge_text_free(&word);
    }
}

bool gouge_result_assumes(const gouge_result *result, const char *parameter) {
    const char *word =
        json_string_value(json_object_get(gouge_result_find(result, "origins"), parameter));
    return word && gouge_choice_find("assumed|undetermined", word) >= 0;
}

const char *gouge_result_crushing_format(const gouge_result *result) {
    return gouge_result_assumes(result, "critical_breakage_energy") ? "%.5g MPa (assumed)"
                                                                    : "%.5g MPa";
}

int gouge_origins_list(const gouge_result *result, const char *word, const char *line_break,
                       gouge_text *text) {
    const char *key;
    json_t *origin;
    size_t column = INDENT;
    int count = 0;
    json_object_foreach(gouge_result_find(result, "origins"), key, origin) {
        if (strcmp(json_string_value(origin), word) != 0)
            continue;
        const char *name = strcmp(key, "critical_breakage_energy") == 0
                               ? "the crushing pressure (critical_breakage_energy)"
                               : key;
        const bool breaks = count && column + strlen(name) + 2 >= WIDTH;
        gouge_text_format(text, "%s%s%s", count ? "," : "",
                          count ? (breaks ? line_break : " ") : "", name);
        column = (breaks ? INDENT : column + 2) + strlen(name);
        count++;
    }
    return count;
}

void gouge_origins_headline(const gouge_result *result, gouge_text *text) {
    static const char *const lines[][2] = {{"measured", "Measured"},
                                           {"fitted", "Fitted"},
                                           {"given", "Given"},
                                           {"undetermined", "Assumed, as undetermined"},
                                           {"assumed", "Assumed"}};
    for (int i = 0; i < GOUGE_COUNT(lines); i++) {
        gouge_text names = {0};
        if (gouge_origins_list(result, lines[i][0], "\n                            ", &names))
            gouge_text_format(text, "%-28s%s\n", lines[i][1], gouge_text_string(&names));
        gouge_text_free(&names);
    }
}
