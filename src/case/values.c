/* Reading values out of a case. They were checked when they were stored. */
#include "case/case.h"
#include "case/units.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const gouge_entry *find(const gouge_case *input, const char *name) {
    for (int i = 0; i < input->count; i++)
        if (strcmp(input->entries[i].name, name) == 0)
            return &input->entries[i];
    return NULL;
}

static const char *text_of(const gouge_case *input, const char *name, const gouge_key **key) {
    const gouge_entry *entry = find(input, name);
    *key = entry ? entry->key : gouge_key_find(input->schema, name);
#ifdef GOUGE_STRICT_KEYS
    /* A key that is mistyped in the code would read as NaN. */
    if (!*key) {
        fprintf(stderr, "gouge: the code asks for %s, which is no key\n", name);
        __builtin_trap();
    }
#endif
    if (entry)
        return gouge_case_use(input, entry);
    return *key ? gouge_case_fallback(input, *key) : NULL;
}

const gouge_entry *gouge_case_entry(const gouge_case *input, const char *format, ...) {
    char name[GOUGE_KEY_SIZE];
    GOUGE_FORMAT_ARGUMENTS(name);
    return find(input, name);
}

const char *gouge_case_text(const gouge_case *input, const char *format, ...) {
    char name[GOUGE_KEY_SIZE];
    GOUGE_FORMAT_ARGUMENTS(name);
    const gouge_key *key;
    return text_of(input, name, &key);
}

double gouge_case_number(const gouge_case *input, const char *format, ...) {
    char name[GOUGE_KEY_SIZE];
    GOUGE_FORMAT_ARGUMENTS(name);
    const gouge_key *key;
    const char *text = text_of(input, name, &key);
    double value;
    return text && gouge_value_read(key, text, &value, NULL) == GOUGE_OK ? value : NAN;
}

double gouge_case_peek(const gouge_case *input, const char *section, const char *name) {
    gouge_case view = *input;
    view.watched = false;
    return gouge_case_number(&view, "%s.%s", section, name);
}

int gouge_case_list(const gouge_case *input, const char *name, double *values, int capacity) {
    const gouge_key *key;
    const char *list = text_of(input, name, &key);
    char item[128];
    int count = 0;
    for (; gouge_list_next(&list, item, sizeof item); count++)
        if (count < capacity)
            gouge_value_read(key, item, &values[count], NULL);
    return count;
}

const gouge_entry *gouge_case_below(const gouge_case *input, const char *section,
                                    const gouge_entry *after) {
    const size_t length = strlen(section);
    for (int i = after ? (int)(after - input->entries) + 1 : 0; i < input->count; i++)
        if (strncmp(input->entries[i].name, section, length) == 0 &&
            input->entries[i].name[length] == '.')
            return &input->entries[i];
    return NULL;
}

bool gouge_case_gives(const gouge_case *input, const char *key) {
    return gouge_case_entry(input, "%s", key) || gouge_case_below(input, key, NULL);
}

int gouge_case_length(const gouge_case *input, const char *name) {
    long highest = 0;
    for (const gouge_entry *e = NULL; (e = gouge_case_below(input, name, e));) {
        const long position = strtol(e->name + strlen(name) + 1, NULL, 10);
        highest = position > highest ? position : highest;
    }
    return (int)highest;
}

bool gouge_case_shears(const gouge_case *input) {
    double path;
    for (const gouge_entry *e = NULL; (e = gouge_case_below(input, "loading", e));)
        if (strcmp(e->key->name, "loading.#.path") == 0 &&
            gouge_value_read(e->key, e->value, &path, NULL) == GOUGE_OK &&
            path == gouge_choice_find(e->key->choices, "shear"))
            return true;
    return false;
}

gouge_status gouge_case_blame(const gouge_case *input, gouge_error *error) {
    const gouge_entry *first = NULL;
    const char *earliest = NULL;
    for (int i = 0; error && i < input->count; i++) {
        const char *found = strstr(error->message, input->entries[i].name);
        if (found && input->entries[i].line && (!earliest || found < earliest)) {
            earliest = found;
            first = &input->entries[i];
        }
    }
    if (first)
        gouge_error_prefix(error, "%s:%d", first->source, first->line);
    return GOUGE_BAD_INPUT;
}
