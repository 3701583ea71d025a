/* Reading values out of a case. They were checked when they were stored. */
#include "io/case.h"
#include "io/units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FORMAT_NAME(name)                                                                          \
    char name[GOUGE_KEY_SIZE];                                                                     \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    gouge_format_list(name, sizeof(name), format, arguments);                                      \
    va_end(arguments)

static const gouge_entry *find(const gouge_case *input, const char *name) {
    for (int i = 0; i < input->count; i++)
        if (strcmp(input->entries[i].name, name) == 0)
            return &input->entries[i];
    return NULL;
}

static const char *text_of(const gouge_case *input, const char *name, const gouge_key **key) {
    const gouge_entry *entry = find(input, name);
    *key = entry ? entry->key : gouge_key_find(name);
    if (entry)
        return entry->value;
    return *key ? (*key)->fallback : NULL;
}

const gouge_entry *gouge_case_entry(const gouge_case *input, const char *format, ...) {
    FORMAT_NAME(name);
    return find(input, name);
}

const char *gouge_case_text(const gouge_case *input, const char *format, ...) {
    FORMAT_NAME(name);
    const gouge_key *key;
    return text_of(input, name, &key);
}

double gouge_case_number(const gouge_case *input, const char *format, ...) {
    FORMAT_NAME(name);
    const gouge_key *key;
    const char *text = text_of(input, name, &key);
    double value;
    return text && gouge_value_read(key, text, &value, NULL) == GOUGE_OK ? value : NAN;
}

bool gouge_list_next(const char **list, char *item, size_t size) {
    if (!*list || !**list)
        return false;
    const size_t length = strcspn(*list, "\n");
    gouge_format(item, size, "%.*s", (int)length, *list);
    *list += length + ((*list)[length] != '\0');
    return true;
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

int gouge_case_length(const gouge_case *input, const char *name) {
    const size_t length = strlen(name);
    long highest = 0;
    for (int i = 0; i < input->count; i++) {
        const char *at = input->entries[i].name;
        if (strncmp(at, name, length) == 0 && at[length] == '.') {
            const long position = strtol(at + length + 1, NULL, 10);
            highest = position > highest ? position : highest;
        }
    }
    return (int)highest;
}

gouge_parameters gouge_case_parameters(const gouge_case *input) {
    gouge_parameters parameters =
        gouge_parameters_preset((int)gouge_case_number(input, "material.preset"));
    for (int i = 0; i < GOUGE_PARAMETER_COUNT; i++) {
        const gouge_entry *entry = find(input, gouge_parameter_keys[i].name);
        if (entry)
            gouge_value_read(entry->key, entry->value, &parameters.value[i], NULL);
    }
    return parameters;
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
