/* Writes a case with every default filled in. */
#include "io/case.h"
#include "io/units.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const gouge_case *input;
    gouge_parameters parameters;
    gouge_text *text;
    char open[GOUGE_KEY_SIZE]; /* the section that the last line lies in, with its final dot */
} writer;

static void write_item(const gouge_key *key, const char *item, gouge_text *text) {
    double value;
    if (key->kind <= GOUGE_CHOICE && gouge_value_read(key, item, &value, NULL) == GOUGE_OK) {
        gouge_value_write(key, value, text);
        return;
    }
    gouge_text_add(text, "\"");
    for (; *item; item++) {
        if ((unsigned char)*item < ' ' || *item == 127)
            gouge_text_format(text, "\\x%02x", *item);
        else
            gouge_text_format(text, "%s%c", strchr("\"\\", *item) ? "\\" : "", *item);
    }
    gouge_text_add(text, "\"");
}

/* Opens the sections of a name, and writes its last part. Below a section, or an item of a list
 * within one, names stay dotted. */
static void write_name(writer *w, const char *name) {
    const char *dot = strchr(name, '.'), *number = strpbrk(name, "123456789");
    if (!dot) {
        gouge_text_format(w->text, "%s: ", name);
        return;
    }
    const size_t section = (size_t)(dot + 1 - name);
    if (strncmp(w->open, name, section) != 0)
        gouge_text_format(w->text, "%.*s:\n", (int)section - 1, name);
    const char *rest = dot + 1, *indent = "  ";
    if (gouge_string_starts(name, "loading.") && number) {
        rest = strchr(number, '.') + 1;
        if (gouge_case_length(w->input, "loading") > 1)
            indent = strncmp(w->open, name, (size_t)(rest - name)) == 0 ? "    " : "  - ";
    }
    gouge_format(w->open, sizeof w->open, "%.*s", (int)(rest - name), name);
    gouge_text_format(w->text, "%s%s: ", indent, rest);
}

static void write_line(writer *w, const gouge_key *key, const char *name, const char *value) {
    write_name(w, name);
    if (key->flags & GOUGE_LIST) {
        char item[4096];
        gouge_text_add(w->text, "[");
        for (int i = 0; gouge_list_next(&value, item, sizeof item); i++) {
            gouge_text_add(w->text, i ? ", " : "");
            write_item(key, item, w->text);
        }
        gouge_text_add(w->text, "]");
    } else {
        write_item(key, value, w->text);
    }
    gouge_text_add(w->text, "\n");
}

/* Whether a default would be unused, or would change the case's meaning if it were written. */
static bool default_is_idle(const writer *w, const char *name, int stage) {
    const char *leaf = strrchr(name, '.') ? strrchr(name, '.') + 1 : name;
    if (strcmp(name, "initial.chi") == 0)
        return gouge_case_entry(w->input, "initial.porosity");
    if (stage == 0)
        return false;
    const bool to_stress = gouge_case_entry(w->input, "loading.%d.stress", stage);
    if (strcmp(leaf, "hold") == 0)
        return gouge_case_number(w->input, "loading.%d.path", stage) != 0;
    return strcmp(leaf, to_stress ? "strain" : "measure") == 0;
}

/* Writes the entries of one key, within one stage if `stage` is not zero. */
static void write_key(writer *w, const gouge_key *key, int stage) {
    char prefix[32] = "", name[GOUGE_KEY_SIZE];
    if (stage)
        gouge_format(prefix, sizeof prefix, "loading.%d", stage);
    gouge_format(name, sizeof name, "%s%s", prefix, key->name + (stage ? strlen("loading.#") : 0));
    if (gouge_string_starts(name, "material.") &&
        gouge_parameter_find(strchr(name, '.') + 1) >= 0) {
        write_name(w, name);
        gouge_value_write(key, w->parameters.value[key - gouge_parameter_keys], w->text);
        gouge_text_add(w->text, "\n");
        return;
    }
    bool given = false;
    for (int i = 0; i < w->input->count; i++) {
        const gouge_entry *entry = &w->input->entries[i];
        if (entry->key == key &&
            (!stage || strtol(entry->name + strlen("loading."), NULL, 10) == stage)) {
            write_line(w, key, entry->name, entry->value);
            given = true;
        }
    }
    if (!given && key->fallback && !strchr(name, '#') && !default_is_idle(w, name, stage))
        write_line(w, key, name, key->fallback);
}

/* A sweep's runs may choose the material, so its case keeps only what was given. */
static bool sweeps_material(const gouge_case *input) {
    for (int i = 0; i < input->count; i++) {
        const char *name = input->entries[i].name;
        if (gouge_string_starts(name, "sweep.") &&
            (strstr(name, "material.preset") || strstr(name, "material.model") ||
             strstr(name, "material.file")))
            return true;
    }
    return false;
}

static bool wanted(const writer *w, const gouge_key *key, const char *sections) {
    /* These are resolved already, or do not bear on the results. */
    if (gouge_choice_find("material.file|solver.threads|solver.checkpoint_seconds", key->name) >= 0)
        return false;
    char section[32];
    gouge_format(section, sizeof section, "%.*s", (int)strcspn(key->name, "."), key->name);
    if (!strchr(key->name, '.'))
        return true;
    if (gouge_choice_find(sections, section) < 0)
        return false;
    if (gouge_choice_find("material|initial", section) >= 0 &&
        gouge_choice_find(sections, "sweep") >= 0 && sweeps_material(w->input)) {
        const gouge_entry *entry = gouge_case_entry(w->input, "%s", key->name);
        return entry != NULL;
    }
    return gouge_key_applies(key, &w->parameters);
}

void gouge_case_write(const gouge_case *input, const char *sections, gouge_text *text) {
    writer w = {input, gouge_case_parameters(input), text, ""};
    const int stages = gouge_case_length(input, "loading");
    const gouge_key *key;
    for (int i = 0; (key = gouge_key_at(i)); i++) {
        if (!wanted(&w, key, sections))
            continue;
        if (!gouge_string_starts(key->name, "loading.")) {
            write_key(&w, key, 0);
            continue;
        }
        int end = i;
        for (int stage = 1; stage <= (stages ? stages : 1) && stage <= GOUGE_MOST_STAGES; stage++)
            for (end = i; gouge_string_starts(gouge_key_at(end)->name, "loading."); end++)
                write_key(&w, gouge_key_at(end), stage);
        i = end - 1;
    }
}
