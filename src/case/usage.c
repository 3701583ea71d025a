/* Notes which entries of a case a run uses. */
#include "case/case.h"

#include <string.h>

const char *gouge_case_use(const gouge_case *input, const gouge_entry *entry) {
    if (entry && input->watched)
        __atomic_store_n(&input->entries[entry - input->entries].read, true, __ATOMIC_RELAXED);
    return entry ? entry->value : NULL;
}

void gouge_case_dismiss(const gouge_case *input, const char *reason, const char *format, ...) {
    char name[GOUGE_KEY_SIZE];
    GOUGE_FORMAT_ARGUMENTS(name);
    for (int i = 0; input->watched && i < input->count; i++) {
        gouge_entry *entry = &input->entries[i];
        if (gouge_string_starts(entry->name, name) && strchr(".", entry->name[strlen(name)]))
            __atomic_store_n(&entry->idle, reason, __ATOMIC_RELAXED);
    }
}
