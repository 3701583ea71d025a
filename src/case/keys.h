/* Matching the names in a case against the keys that are declared. */
#ifndef GOUGE_CASE_KEYS_H
#define GOUGE_CASE_KEYS_H

#include "base/key.h"

#define GOUGE_CASE_FORMAT 1
enum { GOUGE_MOST_STAGES = 1000, GOUGE_KEY_SIZE = 128 };

/* Returns the declared keys one by one, in the order of the help, and NULL past the last. */
typedef const gouge_key *gouge_schema(int index);

/* The key that a full name such as "loading.2.strain" matches, or NULL. */
const gouge_key *gouge_key_find(gouge_schema *schema, const char *name);
/* Whether some key lies below this name. */
bool gouge_key_is_section(gouge_schema *schema, const char *name);
/* Writes the full name: "loading.strain" stands for "loading.1.strain". Refuses an unknown name,
 * and suggests the nearest. */
gouge_status gouge_key_resolve(gouge_schema *schema, const char *name, char full[GOUGE_KEY_SIZE],
                               const gouge_key **key, gouge_error *error);
/* The key whose values an entry holds: its own, or the one that it varies in a sweep. */
const gouge_key *gouge_key_of_value(gouge_schema *schema, const gouge_key *key, const char *name);
/* Appends the key's name as users write it. */
void gouge_key_display(const gouge_key *key, gouge_text *text);
/* Whether a key is in one of the sections of a list such as "material|initial", or in none. */
bool gouge_key_is_within(const gouge_key *key, const char *sections);

/* For a key of a boundary or a rock, one that has the kind and the range of its value; NULL if a
 * rock has no such key. Any other key is returned as it is. */
const gouge_key *gouge_key_typed(gouge_schema *schema, const gouge_key *key, const char *full);
/* As gouge_key_resolve, but finds that key. */
gouge_status gouge_key_resolve_typed(gouge_schema *schema, const char *name,
                                     char full[GOUGE_KEY_SIZE], const gouge_key **key,
                                     gouge_error *error);

#endif
