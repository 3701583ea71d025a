/* Every key of a case file. */
#ifndef GOUGE_IO_KEYS_H
#define GOUGE_IO_KEYS_H

#include "base/key.h"

#define GOUGE_CASE_FORMAT 1
enum {
    GOUGE_MOST_STAGES = 1000,
    GOUGE_MOST_RUNS = 1000000,
    GOUGE_MOST_TESTS = 64,
    GOUGE_KEY_SIZE = 128
};

/* The quantities that a laboratory table may hold. */
#define GOUGE_QUANTITY_CHOICES                                                                     \
    "p|q|axial_stress|radial_stress|axial_strain|radial_strain|volumetric_strain|size|passing"

/* The keys in the order of the help. NULL past the last. */
const gouge_key *gouge_key_at(int index);

/* The key that a full name such as "loading.2.strain" matches, or NULL. */
const gouge_key *gouge_key_find(const char *name);

/* Whether some key lies below this name. */
bool gouge_key_is_section(const char *name);

/* Writes the full name: "loading.strain" stands for "loading.1.strain". Refuses an unknown name,
 * and suggests the nearest. */
gouge_status gouge_key_resolve(const char *name, char full[GOUGE_KEY_SIZE], const gouge_key **key,
                               gouge_error *error);

/* Appends the key's name as users write it. */
void gouge_key_display(const gouge_key *key, gouge_text *text);

#endif
