#include "analysis/analysis.h"
#include "case/units.h"

#include <stdlib.h>
#include <string.h>

/* Characters that YAML forbids or takes for a line break, or that gouge_text_decode changes. */
static bool needs_escape(unsigned code) {
    return code < ' ' || (code >= 0x7F && code <= 0xA0) || (code >= 0x2009 && code <= 0x200B) ||
           (code >= 0x2028 && code <= 0x202F) || code == 0x2212 || code == 0xFEFF ||
           code == 0xFFFE || code == 0xFFFF;
}

static void write_quoted(const char *item, gouge_text *text) {
    gouge_text_add(text, "\"");
    for (size_t left = strlen(item); left;) {
        const int valid = gouge_utf8_length(item, left), length = valid ? valid : 1;
        unsigned code = (unsigned char)*item & (length > 1 ? 0x7FU >> length : 0xFF);
        for (int i = 1; i < length; i++)
            code = code << 6 | (item[i] & 0x3F);
        if (!valid || needs_escape(code))
            gouge_text_format(text, "\\u%04x", code);
        else
            gouge_text_format(text, "%s%.*s", strchr("\"\\", *item) ? "\\" : "", length, item);
        item += length;
        left -= (size_t)length;
    }
    gouge_text_add(text, "\"");
}

static void write_item(const gouge_key *key, const char *item, gouge_text *text) {
    double value;
    if (key->kind <= GOUGE_CHOICE && gouge_value_read(key, item, &value, NULL) == GOUGE_OK)
        gouge_value_write(key, value, text);
    else
        write_quoted(item, text);
}

static void write_items(const gouge_key *key, const char *value, gouge_text *text) {
    if (!(key->flags & GOUGE_LIST)) {
        write_item(key, value, text);
        return;
    }
    char item[4096];
    gouge_text_add(text, "[");
    for (int i = 0; gouge_list_next(&value, item, sizeof item); i++) {
        gouge_text_add(text, i ? ", " : "");
        write_item(key, item, text);
    }
    gouge_text_add(text, "]");
}

/* Opens the sections of a name, and writes its last part. Below a section, or an item of a list
 * within one, names stay dotted. */
static void write_name(gouge_writer *w, const char *name) {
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
    gouge_text_add(w->text, indent);
    /* A name may end in the heading of a column. */
    if (rest[strspn(rest, "abcdefghijklmnopqrstuvwxyz0123456789_.")])
        write_quoted(rest, w->text);
    else
        gouge_text_add(w->text, rest);
    gouge_text_add(w->text, ": ");
}

static void write_line(gouge_writer *w, const gouge_key *key, const char *name, const char *value) {
    write_name(w, name);
    write_items(key, value, w->text);
    gouge_text_add(w->text, "\n");
}

/* A section such as "table" may be given as its file alone, and still have other keys. */
static void write_entry(gouge_writer *w, const gouge_entry *entry) {
    char name[GOUGE_KEY_SIZE];
    const bool section = entry->key->kind == GOUGE_PATH && !strchr(entry->name, '.');
    gouge_format(name, sizeof name, section ? "%s.file" : "%s", entry->name);
    if (!section || !gouge_case_entry(w->input, "%s", name))
        write_line(w, entry->key, name, entry->value);
}

bool gouge_writer_varies(const gouge_writer *w, const char *words) {
    for (int i = 0; i < w->input->count; i++)
        if ((w->sweep ? w->input->entries[i].key->flags & GOUGE_OF_KEY
                      : gouge_string_starts(w->input->entries[i].name, "uncertainty.ranges.")) &&
            strstr(w->input->entries[i].name, words))
            return true;
    return false;
}

/* Whether a stage gives a key, as a number or as a table, or a sweep may. */
static bool stage_gives(const gouge_writer *w, int stage, const char *leaf) {
    char name[GOUGE_KEY_SIZE];
    gouge_format(name, sizeof name, "loading.%d.%s", stage, leaf);
    return gouge_case_gives(w->input, name) || gouge_writer_varies(w, strrchr(name, '.'));
}

/* Whether a stage may end by its slip, its duration or a table. */
static bool ends_otherwise(const gouge_writer *w, int stage) {
    char name[GOUGE_KEY_SIZE];
    gouge_format(name, sizeof name, "loading.%d.velocity", stage);
    const gouge_entry *velocity = gouge_case_entry(w->input, "%s", name);
    return stage_gives(w, stage, "slip") || stage_gives(w, stage, "duration") ||
           stage_gives(w, stage, "pore_pressure") || stage_gives(w, stage, "normal_stress") ||
           gouge_case_below(w->input, name, NULL) ||
           (velocity && gouge_value_is_file(velocity->key, velocity->value)) ||
           gouge_writer_varies(w, ".velocity");
}

static gouge_standing standing(const gouge_writer *w, const char *name) {
    for (const gouge_analysis *const *a = gouge_analyses; *a; a++)
        if ((*a)->standing && gouge_choice_find(w->sections, (*a)->name) >= 0 &&
            (!w->sweep || gouge_string_starts(name, (*a)->name) ||
             strcmp(gouge_case_text(w->input, "sweep.command"), (*a)->name) == 0))
            return (*a)->standing(w, name);
    return GOUGE_AS_USUAL;
}

/* Whether a default would be unused, or would change the case's meaning if it were written. */
static bool default_is_idle(const gouge_writer *w, const char *name, int stage) {
    const char *leaf = strrchr(name, '.') ? strrchr(name, '.') + 1 : name;
    if (strcmp(name, "initial.chi") == 0)
        return gouge_case_entry(w->input, "initial.porosity");
    /* A section of physics is off until one of its keys is given. */
    char section[16];
    gouge_format(section, sizeof section, "%.*s", (int)strcspn(name, "."), name);
    if (gouge_choice_find("fluid.permeability|fluid.evolve_permeability", name) >= 0 &&
        (gouge_case_entry(w->input, "fluid.diffusivity") ||
         gouge_writer_varies(w, "fluid.diffusivity")))
        return true;
    if (strcmp(name, "fluid.expansivity") == 0 &&
        gouge_case_entry(w->input, "fluid.pressurisation"))
        return true;
    const gouge_standing own = standing(w, name);
    if (own != GOUGE_AS_USUAL)
        return own != GOUGE_WITH_DEFAULT;
    if (strcmp(section, "fluid") == 0)
        return gouge_choice_find(w->sections, "fluid") < 0 || !gouge_case_wets_layer(w->input);
    if (strcmp(section, "heat") == 0)
        return !gouge_case_heats_layer(w->input);
    if (strcmp(section, "reaction") == 0)
        return !gouge_case_below(w->input, section, NULL);
    if (strcmp(name, "initial.p0") == 0)
        return gouge_case_entry(w->input, "initial.stress") ||
               gouge_writer_varies(w, "initial.stress");
    if (stage == 0)
        return false;
    if (strcmp(leaf, "strain") == 0 && ends_otherwise(w, stage))
        return true;
    /* A limit of strain on a stage that ends at a stress is not the same as none. */
    const bool to_stress = gouge_case_entry(w->input, "loading.%d.stress", stage);
    if (strcmp(leaf, "strain") == 0 && gouge_writer_varies(w, ".stress"))
        return true;
    if (strcmp(leaf, "hold") == 0)
        return gouge_case_number(w->input, "loading.%d.path", stage) != 0 ||
               stage_gives(w, stage, "normal_stress");
    return strcmp(leaf, to_stress ? "strain" : "measure") == 0;
}

/* Writes the entries of one key, within one stage if `stage` is not zero. */
static void write_key(gouge_writer *w, const gouge_key *key, int stage) {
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
            write_entry(w, entry);
            given = true;
        }
    }
    if (!given && key->fallback && !strchr(name, '#') && !default_is_idle(w, name, stage))
        write_line(w, key, name, gouge_case_fallback(w->input, key));
}

/* The order of the keys that a sweep varies is that of its runs, so it is kept. */
static void write_varied(gouge_writer *w) {
    for (const gouge_entry *e = NULL; (e = gouge_case_below(w->input, "sweep", e));)
        if (e->key->flags & GOUGE_OF_KEY)
            write_line(w, e->key, e->name, e->value);
}

/* Keys that may stand in one of two cases which are the same. Earlier releases wrote the defaults
 * of some of them. */
static bool is_beside_the_point(const gouge_writer *w, const char *name) {
    if (strcmp(name, "initial.p0") == 0)
        return default_is_idle(w, name, 0);
    if (standing(w, name) == GOUGE_BESIDE_THE_POINT)
        return true;
    if (gouge_string_starts(name, "fluid.") && gouge_choice_find(w->sections, "fluid") < 0)
        return !gouge_case_is_total(w->input);
    return gouge_string_starts(name, "files.");
}

static bool wanted(const gouge_writer *w, const gouge_key *key) {
    if (key->flags & (GOUGE_OF_HOST | GOUGE_OF_KEY) || !gouge_key_is_within(key, w->sections))
        return false;
    if (!w->with_idle && is_beside_the_point(w, key->name))
        return false;
    /* A material file names its ensemble, which matters only if there are samples. */
    if (gouge_string_starts(key->name, "uncertainty.") &&
        !gouge_case_entry(w->input, "uncertainty.samples") &&
        !gouge_writer_varies(w, ".uncertainty.samples"))
        return false;
    /* The r_0 of a fault that ages follows its loading. */
    if (w->with_idle && strcmp(key->name, "material.reference_rate") == 0 &&
        gouge_choice_find(w->sections, "layer") >= 0 &&
        (w->parameters.ageing_sensitivity > 0 || gouge_writer_varies(w, "ageing_sensitivity")) &&
        !gouge_case_entry(w->input, "%s", key->name))
        return false;
    /* The limits of packing may follow each run's porosity. */
    if (gouge_string_starts(key->name, "material.alpha_") &&
        (gouge_writer_varies(w, "porosity") || gouge_writer_varies(w, "void_ratio") ||
         gouge_writer_varies(w, "initial.breakage")) &&
        !gouge_case_entry(w->input, "%s", key->name))
        return false;
    if (gouge_choice_find("fluid.grain_compressibility|heat.grain_expansivity", key->name) >= 0 &&
        gouge_writer_varies(w, "material.preset"))
        return gouge_case_entry(w->input, "%s", key->name);
    /* If a sweep's runs choose the material, its case keeps only what was given. */
    if (strchr(key->name, '.') && gouge_key_is_within(key, "material|initial") &&
        (gouge_writer_varies(w, "material.file") ||
         (w->sweep && gouge_case_entry(w->input, "sweep.base_material")) ||
         gouge_writer_varies(w, "material.preset") || gouge_writer_varies(w, "material.model"))) {
        const gouge_entry *entry = gouge_case_entry(w->input, "%s", key->name);
        return entry && key->kind != GOUGE_PATH;
    }
    return strcmp(key->name, "material.file") != 0 &&
           (gouge_key_applies(key, &w->parameters) ||
            (w->with_idle && gouge_case_entry(w->input, "%s", key->name)));
}

/* To write a case is not to use its keys, so the writer has it unwatched. */
static gouge_writer writer_of(const gouge_case *input, gouge_case *view, const char *sections) {
    *view = *input;
    view->watched = false;
    return (gouge_writer){.input = view,
                          .parameters = gouge_case_parameters(view),
                          .sections = sections,
                          .sweep = gouge_choice_find(sections, "sweep") >= 0};
}

bool gouge_case_is_default(const gouge_case *input, const char *sections, const gouge_entry *e) {
    gouge_case view;
    const gouge_writer w = writer_of(input, &view, sections);
    const int stage = gouge_string_starts(e->name, "loading.")
                          ? (int)strtol(e->name + strlen("loading."), NULL, 10)
                          : 0;
    const int parameter = gouge_string_starts(e->name, "material.")
                              ? gouge_parameter_find(gouge_key_short_name(e->key))
                              : -1;
    gouge_text own = {0}, usual = {0};
    write_items(e->key, e->value, &own);
    if (parameter >= 0)
        gouge_value_write(e->key, gouge_case_assumed(&view).value[parameter], &usual);
    else if (e->key->fallback && !default_is_idle(&w, e->name, stage))
        write_items(e->key, gouge_case_fallback(&view, e->key), &usual);
    const bool same = gouge_key_is_within(e->key, sections) &&
                      strcmp(gouge_text_string(&own), gouge_text_string(&usual)) == 0;
    gouge_text_free(&own);
    gouge_text_free(&usual);
    return same;
}

static void write_case(const gouge_case *input, const char *sections, bool with_idle,
                       gouge_text *text) {
    gouge_case view;
    gouge_writer w = writer_of(input, &view, sections);
    w.text = text;
    w.with_idle = with_idle;
    const int stages = gouge_case_length(input, "loading");
    const gouge_key *key;
    for (int i = 0; (key = input->schema(i)); i++) {
        if (!wanted(&w, key))
            continue;
        if (!gouge_string_starts(key->name, "loading.")) {
            write_key(&w, key, 0);
            if (strcmp(key->name, "sweep.command") == 0)
                write_varied(&w);
            continue;
        }
        int end = i;
        for (int stage = 1; stage <= (stages ? stages : 1) && stage <= GOUGE_MOST_STAGES; stage++)
            for (end = i; gouge_string_starts(input->schema(end)->name, "loading."); end++)
                write_key(&w, input->schema(end), stage);
        i = end - 1;
    }
}

void gouge_case_write(const gouge_case *input, const char *sections, gouge_text *text) {
    write_case(input, sections, true, text);
}

void gouge_case_write_effective(const gouge_case *input, const char *sections, gouge_text *text) {
    write_case(input, sections, false, text);
}
