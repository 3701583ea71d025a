#include "analysis/unused.h"

#include <stdlib.h>
#include <string.h>

void gouge_unused_warn(gouge_result *result, const char *name, const char *reason) {
    if (!gouge_result_find(result, "unused_keys"))
        gouge_result_put_json(result, "unused_keys", json_object());
    json_t *listed = gouge_result_find(result, "unused_keys");
    if (json_object_get(listed, name))
        return;
    json_object_set_new(listed, name, json_string(reason));
    gouge_result_warn(result, "%s" GOUGE_NO_EFFECT "here: %s", name, reason);
}

/* A calibrated material comes from a file, or from a program with the origins of its parameters. */
static bool is_calibrated(const gouge_case *input, const gouge_entry *e) {
    if (e->inherited)
        return true;
    return (gouge_key_is_within(e->key, "material") ||
            gouge_string_starts(e->name, "uncertainty.members.")) &&
           gouge_case_below(input, "material.origin", NULL);
}

/* Such a material serves many commands, and names its ensemble even if none is wanted. */
static bool is_offered(const gouge_analysis *analysis, const gouge_entry *e, bool calibrated) {
    if (calibrated && gouge_key_is_within(e->key, "uncertainty"))
        return true;
    if (!gouge_key_is_within(e->key, analysis->sections))
        return e->inherited;
    return gouge_choice_find("material.origin.*|material.packing", e->key->name) >= 0;
}

/* A written case holds every default, so a default in a file is no wish of the user's. */
static bool is_exempt(const gouge_analysis *analysis, const gouge_case *input,
                      const gouge_entry *e) {
    const bool calibrated = is_calibrated(input, e);
    return e->tacit || is_offered(analysis, e, calibrated) || e->key->flags & GOUGE_OF_HOST ||
           gouge_choice_find("format|files.#", e->key->name) >= 0 ||
           ((e->line || calibrated) && gouge_case_is_default(input, analysis->sections, e));
}

static void report(const gouge_analysis *analysis, const gouge_entry *e, gouge_result *result) {
    char reason[2 * GOUGE_KEY_SIZE];
    if (!gouge_key_is_within(e->key, analysis->sections))
        gouge_format(reason, sizeof reason, "`gouge %s` reads no key of %.*s", analysis->name,
                     (int)strcspn(e->name, "."), e->name);
    else if (e->idle)
        gouge_format(reason, sizeof reason, "%s", e->idle);
    else
        gouge_format(reason, sizeof reason, "`gouge %s` does not need it for this case",
                     analysis->name);
    gouge_unused_warn(result, e->name, reason);
}

static int by_name(const void *first, const void *second) {
    return strcmp(((const gouge_entry *)first)->name, ((const gouge_entry *)second)->name);
}

/* In the order of their names, so that a case and its case.yaml give the same words. */
void gouge_unused_report(const gouge_analysis *analysis, const gouge_case *watched, bool finished,
                         gouge_result *result) {
    GOUGE_ARRAY(gouge_entry) list = {0};
    for (int i = 0; i < watched->count; i++) {
        const gouge_entry *e = &watched->entries[i];
        if ((!gouge_key_is_within(e->key, analysis->sections) || e->idle ||
             (finished && !e->read)) &&
            !is_exempt(analysis, watched, e))
            GOUGE_APPEND(list, *e);
    }
    if (list.count)
        qsort(list.items, (size_t)list.count, sizeof *list.items, by_name);
    for (int i = 0; i < list.count; i++)
        report(analysis, &list.items[i], result);
    result->failed |= list.failed;
    free(list.items);
}
