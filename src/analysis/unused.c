#include "analysis/unused.h"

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

/* A written case holds every default, so a default in a file is no wish of the user's. */
static bool is_exempt(const gouge_analysis *analysis, const gouge_case *input,
                      const gouge_entry *e) {
    return e->tacit || e->inherited || e->key->flags & GOUGE_OF_HOST ||
           gouge_choice_find("format|files.#", e->key->name) >= 0 ||
           (e->line && gouge_case_is_default(input, analysis->sections, e));
}

void gouge_unused_report(const gouge_analysis *analysis, const gouge_case *watched, bool finished,
                         gouge_result *result) {
    for (const gouge_entry *e = watched->entries; e < watched->entries + watched->count; e++) {
        const bool within = gouge_key_is_within(e->key, analysis->sections);
        if ((within && !e->idle && (e->read || !finished)) || is_exempt(analysis, watched, e))
            continue;
        char reason[2 * GOUGE_KEY_SIZE];
        if (!within)
            gouge_format(reason, sizeof reason, "`gouge %s` reads no key of %.*s", analysis->name,
                         (int)strcspn(e->name, "."), e->name);
        else if (!e->idle)
            gouge_format(reason, sizeof reason, "`gouge %s` does not need it for this case",
                         analysis->name);
        gouge_unused_warn(result, e->name, within && e->idle ? e->idle : reason);
    }
}
