/* Matching names against the declared keys. */
#include "case/keys.h"

#include "material/parameters.h"

#include <string.h>

/* Follows a pattern for as long as the name lasts. Returns what is left of the pattern, or NULL.
 * At a "*", `*name` is left at the part that it stands for. */
static const char *follow(const char *pattern, const char **name) {
    const char *at = *name;
    for (; *at && *pattern != '*'; pattern++) {
        size_t length = *pattern == '?' ? *at >= '1' && *at <= '3' : *pattern == *at;
        if (*pattern == '#')
            length = *at == '0' ? 0 : strspn(at, "0123456789");
        if (length == 0 || length > 6)
            return NULL;
        at += length;
    }
    *name = at;
    return pattern;
}

static const gouge_key *find(gouge_schema *schema, const char *name, const char **tail) {
    const gouge_key *key;
    for (int i = 0; (key = schema(i)); i++) {
        *tail = name;
        const char *rest = follow(key->name, tail);
        if (rest && (*rest == '*' ? **tail != '\0' : *rest == '\0'))
            return key;
    }
    return NULL;
}

const gouge_key *gouge_key_find(gouge_schema *schema, const char *name) {
    const char *tail;
    return find(schema, name, &tail);
}

bool gouge_key_is_section(gouge_schema *schema, const char *name) {
    const gouge_key *key;
    for (int i = 0; (key = schema(i)); i++) {
        const char *tail = name, *rest = follow(key->name, &tail);
        if (rest && *rest == '.')
            return true;
    }
    return false;
}

void gouge_key_display(const gouge_key *key, gouge_text *text) {
    for (const char *at = key->name; *at; at++) {
        if (at == key->name + strlen("loading.") && *at == '#')
            at += 2;
        if (*at == '?') {
            gouge_text_add(text, "IJ");
            at++;
        } else if (*at == '*' && key->flags & GOUGE_OF_BOUNDARY) {
            gouge_text_add(text, "NAME.QUANTITY");
        } else if (*at == '*' && key->flags & GOUGE_OF_ROCK) {
            gouge_text_add(text, "NAME.KEY");
        } else if (*at == '*') {
            gouge_text_add(text, key->flags & GOUGE_OF_COLUMN
                                     ? "COLUMN"
                                     : (key->choices ? "QUANTITY" : "KEY"));
        } else {
            gouge_text_append(text, *at == '#' ? "N" : at, 1);
        }
    }
}

static const char *leaf(const char *name) {
    const char *dot = strrchr(name, '.');
    return dot ? dot + 1 : name;
}

static gouge_status suggest(gouge_schema *schema, const char *name, gouge_error *error) {
    gouge_text shown = {0};
    char nearest[GOUGE_KEY_SIZE] = "";
    int least = 1000;
    const gouge_key *key;
    for (int i = 0; (key = schema(i)); i++) {
        gouge_text_clear(&shown);
        gouge_key_display(key, &shown);
        const char *candidate = gouge_text_string(&shown);
        /* The last word counts most, so that a key in the wrong section is found. */
        const int distance = gouge_string_distance(name, candidate) +
                             3 * gouge_string_distance(leaf(name), leaf(candidate));
        if (distance < least) {
            least = distance;
            gouge_format(nearest, sizeof nearest, "%s", candidate);
        }
    }
    gouge_text_free(&shown);
    return GOUGE_REFUSE(error, "unknown key \"%.100s\"; the nearest valid key is %s", name,
                        nearest);
}

static gouge_status expand(gouge_schema *schema, const char *name, char full[GOUGE_KEY_SIZE],
                           const gouge_key **key, const char **tail, gouge_error *error) {
    const bool loading = gouge_string_starts(name, "loading.");
    const char *stage = name + (loading ? strlen("loading.") : 0);
    const int length = loading && (*stage < '0' || *stage > '9')
                           ? gouge_format(full, GOUGE_KEY_SIZE, "loading.1.%s", stage)
                           : gouge_format(full, GOUGE_KEY_SIZE, "%s", name);
    *key = length < GOUGE_KEY_SIZE ? find(schema, full, tail) : NULL;
    if (*key)
        return GOUGE_OK;
    if (gouge_key_is_section(schema, full))
        return GOUGE_REFUSE(error, "%s is a section, which holds keys and no value of its own",
                            name);
    return suggest(schema, name, error);
}

const gouge_key *gouge_key_typed(gouge_schema *schema, const gouge_key *key, const char *full) {
    static const gouge_key model =
        GOUGE_KEY_CHOICE("material.model", "porous|original|elastic", NULL, "");
    static const gouge_key quantities[] = {
        GOUGE_KEY_NUMBER("boundary.u?", LENGTH, 0, -1e6, 1e6, NULL, ""),
        GOUGE_KEY_NUMBER("boundary.rotation?", ANGLE, 0, -10, 10, NULL, ""),
        GOUGE_KEY_NUMBER("boundary.rotation", ANGLE, 0, -10, 10, NULL, ""),
        GOUGE_KEY_NUMBER("boundary.pressure", STRESS, 0, -1e5, 1e5, NULL, ""),
        GOUGE_KEY_NUMBER("boundary.pore_pressure", STRESS, 0, -1e5, 1e5, NULL, "")};
    const char *last = leaf(full), *section = "material";
    for (int i = 0; key->flags & GOUGE_OF_BOUNDARY && i < GOUGE_COUNT(quantities); i++) {
        const char *rest = follow(leaf(quantities[i].name), &(const char *){last});
        if (rest && !*rest)
            return &quantities[i];
    }
    if (!(key->flags & GOUGE_OF_ROCK))
        return key;
    if (strcmp(last, "model") == 0)
        return &model;
    if (gouge_choice_find("porosity|chi|breakage", last) >= 0)
        section = "initial";
    else if (strcmp(last, "permeability") == 0)
        section = "fluid";
    else if (gouge_parameter_find(last) < 0 &&
             gouge_choice_find("preset|compaction_length|tension|tensile_strength", last) < 0)
        return NULL;
    char name[GOUGE_KEY_SIZE];
    gouge_format(name, sizeof name, "%s.%s", section, last);
    return gouge_key_find(schema, name);
}

static gouge_status check_rock(gouge_schema *schema, const gouge_key *key, const char *name,
                               const char *tail, gouge_error *error) {
    return strchr(tail, '.') && gouge_key_typed(schema, key, tail)
               ? GOUGE_OK
               : GOUGE_REFUSE(
                     error,
                     "%s: a rock takes preset, the parameters of material, porosity or chi, "
                     "breakage and permeability, as in `shale: {bulk_modulus: 9 GPa}`",
                     name);
}

gouge_status gouge_key_resolve(gouge_schema *schema, const char *name, char full[GOUGE_KEY_SIZE],
                               const gouge_key **key, gouge_error *error) {
    const char *tail = "";
    GOUGE_TRY(expand(schema, name, full, key, &tail, error));
    if (!*tail || (*key)->flags & (GOUGE_OF_COLUMN | GOUGE_OF_BOUNDARY))
        return GOUGE_OK;
    if ((*key)->flags & GOUGE_OF_ROCK)
        return check_rock(schema, *key, name, tail, error);
    if ((*key)->choices)
        return gouge_choice_find((*key)->choices, tail) >= 0
                   ? GOUGE_OK
                   : GOUGE_REFUSE(error, "%s: \"%s\" is not one of the quantities %s", name, tail,
                                  (*key)->choices);
    if ((*key)->flags & GOUGE_OF_PARAMETER)
        return gouge_parameter_find(tail) >= 0
                   ? GOUGE_OK
                   : GOUGE_REFUSE(error, "%s: \"%s\" is not a material parameter", name, tail);
    if (gouge_string_starts(tail, "sweep."))
        return GOUGE_REFUSE(error, "%s: a sweep cannot vary its own keys", name);
    char varied[GOUGE_KEY_SIZE];
    const gouge_key *varied_key;
    return expand(schema, tail, varied, &varied_key, &tail, error);
}

gouge_status gouge_key_resolve_typed(gouge_schema *schema, const char *name,
                                     char full[GOUGE_KEY_SIZE], const gouge_key **key,
                                     gouge_error *error) {
    GOUGE_TRY(gouge_key_resolve(schema, name, full, key, error));
    *key = gouge_key_typed(schema, *key, full);
    return GOUGE_OK;
}

const gouge_key *gouge_key_of_value(gouge_schema *schema, const gouge_key *key, const char *name) {
    char full[GOUGE_KEY_SIZE];
    const gouge_key *varied = NULL;
    if (key->flags & GOUGE_OF_KEY && follow(key->name, &name))
        expand(schema, name, full, &varied, &(const char *){""}, NULL);
    return varied ? varied : key;
}

bool gouge_key_is_within(const gouge_key *key, const char *sections) {
    char section[32];
    gouge_format(section, sizeof section, "%.*s", (int)strcspn(key->name, "."), key->name);
    /* Any command may take total stresses, and a point may be depleted. */
    if ((strcmp(key->name, "fluid.pressure") == 0 && gouge_choice_find(sections, "initial") >= 0) ||
        (strcmp(key->name, "fluid.grain_compressibility") == 0 &&
         gouge_choice_find(sections, "point") >= 0))
        return true;
    return gouge_choice_find("format|title|files", section) >= 0 ||
           gouge_choice_find(sections, section) >= 0;
}
