/* Storing and checking the entries of a case. */
#include "case/case.h"

#include "case/units.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

gouge_case *gouge_case_make(gouge_schema *schema) {
    gouge_case *input = calloc(1, sizeof *input);
    if (input)
        input->schema = schema;
    return input;
}

static void drop(gouge_case *input, int index) {
    free(input->entries[index].name);
    input->count--;
    memmove(input->entries + index, input->entries + index + 1,
            (size_t)(input->count - index) * sizeof *input->entries);
}

void gouge_case_clear(gouge_case *input, const char *section) {
    for (const gouge_entry *e; (e = gouge_case_below(input, section, NULL));)
        drop(input, (int)(e - input->entries));
}

void gouge_case_destroy(gouge_case *input) {
    if (!input)
        return;
    for (int i = 0; i < input->count; i++)
        free(input->entries[i].name);
    free(input->entries);
    free(input);
}

/* An entry's three strings share one allocation. */
static bool append(gouge_case *input, const gouge_key *key, const char *name, const char *value,
                   gouge_origin origin) {
    if (input->count == input->capacity) {
        const int capacity = 2 * input->capacity + 16;
        gouge_entry *entries = realloc(input->entries, capacity * sizeof *entries);
        if (!entries)
            return false;
        input->entries = entries;
        input->capacity = capacity;
    }
    gouge_entry entry = {.line = origin.line, .inherited = origin.inherited, .key = key};
    entry.name = malloc(strlen(name) + strlen(value) + strlen(origin.source) + 3);
    if (!entry.name)
        return false;
    entry.value = stpcpy(entry.name, name) + 1;
    entry.source = stpcpy(entry.value, value) + 1;
    stpcpy(entry.source, origin.source);
    input->entries[input->count++] = entry;
    return true;
}

gouge_case *gouge_case_copy(const gouge_case *input, const char *omit) {
    gouge_case *copy = gouge_case_make(input->schema);
    for (int i = 0; copy && i < input->count; i++) {
        const gouge_entry *e = &input->entries[i];
        if (omit && gouge_string_starts(e->name, omit))
            continue;
        if (!append(copy, e->key, e->name, e->value,
                    (gouge_origin){e->source, e->line, e->inherited})) {
            gouge_case_destroy(copy);
            return NULL;
        }
        copy->entries[copy->count - 1].tacit = e->tacit;
    }
    return copy;
}

static gouge_status check_value(const gouge_key *key, const char *value, gouge_error *error) {
    if (!gouge_utf8_valid(value, strlen(value)) && key->kind != GOUGE_PATH)
        return GOUGE_REFUSE(error, "the value is not valid UTF-8");
    if (!*value && !(key->flags & GOUGE_LIST && key->kind == GOUGE_WORDS))
        return GOUGE_REFUSE(error, "no value is given");
    if (gouge_string_starts(key->name, "material.origin."))
        return gouge_provenance_check(value, error);
    if (key->kind > GOUGE_CHOICE || gouge_value_is_file(key, value))
        return GOUGE_OK;
    double number;
    if (!(key->flags & GOUGE_LIST))
        return gouge_value_read(key, value, &number, error);
    char item[128];
    while (gouge_list_next(&value, item, sizeof item))
        GOUGE_TRY(gouge_value_read(key, item, &number, error));
    return GOUGE_OK;
}

static void make_absolute(const char *value, gouge_origin origin, gouge_text *path) {
    const char *slash = origin.line ? strrchr(origin.source, '/') : NULL;
    char folder[PATH_MAX];
    if (*value != '/' && !(slash && *origin.source == '/') && getcwd(folder, sizeof folder))
        gouge_text_format(path, "%s/", folder);
    if (*value != '/' && slash)
        gouge_text_append(path, origin.source, (size_t)(slash + 1 - origin.source));
    gouge_text_add(path, value);
}

/* The two keys of a pair say the same thing, so each replaces the other. */
static const char *rival_of(const char *name) {
    static const char *const pairs[][2] = {{"initial.chi", "initial.porosity"},
                                           {"fluid.permeability", "fluid.diffusivity"},
                                           {"fluid.expansivity", "fluid.pressurisation"}};
    for (int i = 0; i < 2 * GOUGE_COUNT(pairs); i++)
        if (strcmp(name, pairs[i / 2][i % 2]) == 0)
            return pairs[i / 2][1 - i % 2];
    return NULL;
}

static gouge_status store(gouge_case *input, const gouge_key *key, const char *full,
                          const char *value, gouge_origin origin, gouge_error *error) {
    const gouge_entry *old = gouge_case_entry(input, "%s", full);
    const gouge_entry *rival =
        rival_of(full) ? gouge_case_entry(input, "%s", rival_of(full)) : NULL;
    if (origin.inherited && ((old && !old->inherited) || (rival && !rival->inherited)))
        return GOUGE_OK;
    if (old && origin.line && strcmp(old->source, origin.source) == 0)
        return GOUGE_REFUSE(error, "the key is repeated; it is first given on line %d", old->line);
    if (rival && strcmp(rival->source, origin.source) == 0)
        return GOUGE_REFUSE(error, "%s is given too; give one of them", rival->name);
    if (input->count >= GOUGE_MOST_ENTRIES)
        return GOUGE_REFUSE(error, "a case is limited to %d keys", GOUGE_MOST_ENTRIES);
    if (old || rival)
        drop(input, (int)((old ? old : rival) - input->entries));
    return append(input, key, full, value, origin) ? GOUGE_OK : GOUGE_NO_MEMORY(error);
}

static gouge_status inherit(gouge_case *input, const char *path, gouge_error *error) {
    for (int i = input->count - 1; i >= 0; i--)
        if (input->entries[i].inherited)
            drop(input, i);
    return path ? gouge_case_read(input, (gouge_origin){path, 1, true}, error) : GOUGE_OK;
}

/* A file that is named anew is read anew, not at a copy that another source recorded. It is the
 * last of `paths`. */
static void forget_copy(gouge_case *input, const gouge_text *paths, gouge_origin origin) {
    const char *all = gouge_text_string(paths), *last = strrchr(all, '\n');
    const gouge_entry *record = gouge_case_record(input, last ? last + 1 : all);
    if (record && !record->tacit && strcmp(record->source, origin.source) != 0)
        drop(input, (int)(record - input->entries));
}

static gouge_status put(gouge_case *input, const gouge_key *key, const char *full,
                        const char *value, gouge_origin origin, gouge_error *error) {
    const bool material_file = strcmp(full, "material.file") == 0;
    if (!value || (!*value && key->flags & GOUGE_OPTIONAL)) {
        const gouge_entry *old = gouge_case_entry(input, "%s", full);
        if (old)
            drop(input, (int)(old - input->entries));
        return material_file ? inherit(input, NULL, error) : GOUGE_OK;
    }
    GOUGE_TRY(
        check_value(key->flags & GOUGE_OF_ROCK ? gouge_key_typed(input->schema, key, full) : key,
                    value, error));
    if (origin.inherited && material_file)
        return GOUGE_REFUSE(error, "a material file cannot load another");
    if (origin.inherited && !gouge_string_starts(full, "material.") &&
        gouge_choice_find("initial.chi|initial.porosity|initial.breakage|uncertainty.ensemble",
                          full) < 0)
        return GOUGE_OK;
    const gouge_key *kind = gouge_key_of_value(input->schema, key, full);
    if (!*value || (kind->kind != GOUGE_PATH && !(kind->flags & GOUGE_OR_FILE)))
        return store(input, key, full, value, origin, error);
    gouge_text path = {0};
    for (char item[PATH_MAX]; gouge_list_next(&value, item, sizeof item);) {
        if (kind->kind == GOUGE_PATH || gouge_value_is_file(kind, item)) {
            make_absolute(item, origin, &path);
            forget_copy(input, &path, origin);
        } else {
            gouge_text_add(&path, item);
        }
        gouge_text_add(&path, *value ? "\n" : "");
    }
    gouge_status status = path.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
    if (status == GOUGE_OK && material_file)
        status = inherit(input, path.data, error);
    if (status == GOUGE_OK)
        status = store(input, key, full, gouge_text_string(&path), origin, error);
    gouge_text_free(&path);
    return status;
}

/* A void ratio e is stored as the porosity e/(1 + e), and a friction f as the angle asin(f). */
static gouge_status put_either(gouge_case *input, const gouge_key *key, const char *full,
                               const char *value, gouge_origin origin, gouge_error *error) {
    static const char *const ratios[][2] = {{".void_ratio_min", ".alpha_upper"},
                                            {".void_ratio_max", ".alpha_lower"},
                                            {".void_ratio", ".porosity"},
                                            {".friction", ".friction_angle"}};
    const char *leaf = strrchr(full, '.');
    for (int i = 0; i < GOUGE_COUNT(ratios) && leaf && !strchr(key->name, '*'); i++) {
        if (strcmp(leaf, ratios[i][0]) != 0)
            continue;
        char stored[40], name[GOUGE_KEY_SIZE], other[GOUGE_KEY_SIZE];
        double ratio = 0;
        if (value)
            GOUGE_TRY(gouge_value_read(key, value, &ratio, error));
        const bool angle = strcmp(full, "material.friction") == 0;
        gouge_format(stored, sizeof stored, angle ? "%.17g rad" : "%.17g",
                     angle ? asin(ratio) : ratio / (1 + ratio));
        gouge_format(name, sizeof name, "%.*s%s", (int)(leaf - full), full, ratios[i][1]);
        GOUGE_TRY(gouge_key_resolve(input->schema, name, other, &key, error));
        return put(input, key, other, value ? stored : NULL, origin, error);
    }
    return put(input, key, full, value, origin, error);
}

/* "[a, b]" or "a, b" becomes "a\nb". */
static void split_list(const char *value, gouge_text *items) {
    const size_t length = strlen(value);
    const bool bracketed = length >= 2 && value[0] == '[' && value[length - 1] == ']';
    const char *end = value + length - bracketed;
    for (const char *at = value + bracketed; at < end; at++) {
        const char *stop = memchr(at, ',', (size_t)(end - at));
        const char *last = stop = stop ? stop : end;
        at += strspn(at, " ");
        while (last > at && last[-1] == ' ')
            last--;
        gouge_text_format(items, "%s%.*s", items->length ? "\n" : "",
                          (int)(last > at ? last - at : 0), at);
        at = stop;
    }
}

gouge_status gouge_case_put(gouge_case *input, const char *name, const char *value,
                            gouge_origin origin, gouge_error *error) {
    char full[GOUGE_KEY_SIZE];
    const gouge_key *key = NULL;
    gouge_text items = {0};
    gouge_status status = gouge_key_resolve(input->schema, name, full, &key, error);
    if (status != GOUGE_OK && !value && gouge_key_is_section(input->schema, full)) {
        gouge_case_clear(input, full);
        return GOUGE_OK;
    }
    if (status == GOUGE_OK) {
        const int stages = strcmp(name, full) != 0 ? gouge_case_length(input, "loading") : 0;
        if (value && !origin.line && key->flags & GOUGE_LIST) {
            split_list(value, &items);
            value = gouge_text_string(&items);
        }
        status =
            stages > 1
                ? GOUGE_REFUSE(error, "the case has %d stages, so say which, as in loading.%d.%s",
                               stages, stages, name + strlen("loading."))
                : put_either(input, key, full, value, origin, error);
        if (status != GOUGE_OK)
            gouge_error_prefix(error, "%s", name);
    }
    gouge_text_free(&items);
    if (status != GOUGE_OK && origin.line)
        gouge_error_prefix(error, "%s:%d", origin.source, origin.line);
    return status;
}

gouge_status gouge_case_set(gouge_case *input, const char *key, const char *value,
                            gouge_error *error) {
    if (!input || !key)
        return GOUGE_REFUSE(error, "gouge_case_set needs a case and a key");
    return gouge_case_put(input, key, value, (gouge_origin){"--set", 0, false}, error);
}

gouge_status gouge_case_supply(gouge_case *input, const char *name, const char *value,
                               gouge_error *error) {
    GOUGE_TRY(gouge_case_set(input, name, value, error));
    input->entries[input->count - 1].tacit = true;
    return GOUGE_OK;
}

gouge_status gouge_case_assign(gouge_case *input, const char *assignment, gouge_error *error) {
    char *key = strdup(assignment);
    if (!key)
        return GOUGE_NO_MEMORY(error);
    char *equals = strchr(key, '=');
    if (equals)
        *equals = '\0';
    const gouge_status status =
        equals ? gouge_case_set(input, gouge_string_trim(key), gouge_string_trim(equals + 1), error)
               : GOUGE_REFUSE(error, "\"%s\" is not of the form KEY=VALUE", assignment);
    free(key);
    return status;
}

gouge_status gouge_case_inherit(gouge_case *input, const char *path, const char *lines,
                                gouge_error *error) {
    GOUGE_TRY(inherit(input, NULL, error));
    for (char line[GOUGE_KEY_SIZE + 1024]; gouge_list_next(&lines, line, sizeof line);) {
        char *value = line;
        const char *name = strsep(&value, "=");
        GOUGE_TRY(
            gouge_case_put(input, name, value ? value : "", (gouge_origin){path, 0, true}, error));
    }
    return GOUGE_OK;
}

gouge_status gouge_case_set_numbers(gouge_case *input, const char *key, const double *values,
                                    size_t count, gouge_error *error) {
    if (!values || !count)
        return GOUGE_REFUSE(error, "gouge_case_set_numbers needs at least one value");
    gouge_text list = {0};
    for (size_t i = 0; i < count; i++) {
        gouge_text_separate(&list);
        gouge_text_exact(&list, values[i]);
    }
    const gouge_status status =
        list.failed ? GOUGE_NO_MEMORY(error) : gouge_case_set(input, key, list.data, error);
    gouge_text_free(&list);
    return status;
}

bool gouge_case_scale(gouge_case *input, const char *name, double factor) {
    const double old = gouge_case_number(input, "%s", name),
                 scaled = (isnan(old) ? 1 : old) * factor;
    const gouge_key *key = gouge_key_find(input->schema, name);
    const double value = fmax(key->low, fmin(key->high, scaled));
    return value != old && gouge_case_set_numbers(input, name, &value, 1, NULL) == GOUGE_OK;
}

gouge_status gouge_case_load(gouge_case *input, const char *path, gouge_error *error) {
    if (!input || !path)
        return GOUGE_REFUSE(error, "gouge_case_load needs a case and a path");
    gouge_case *trial = gouge_case_copy(input, NULL);
    if (!trial)
        return GOUGE_NO_MEMORY(error);
    for (int i = trial->count - 1; i >= 0; i--)
        if (strcmp(trial->entries[i].source, path) == 0)
            drop(trial, i);
    const gouge_status status = gouge_case_read(trial, (gouge_origin){path, 1, false}, error);
    if (status == GOUGE_OK) {
        const gouge_case old = *input;
        *input = *trial;
        *trial = old;
    }
    gouge_case_destroy(trial);
    return status;
}
