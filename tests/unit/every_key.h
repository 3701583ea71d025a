/* A name and a value for each key, for the tests that go through them all. */
#ifndef GOUGE_TESTS_EVERY_KEY_H
#define GOUGE_TESTS_EVERY_KEY_H

#include "support.h"

/* Each appends. The value is not the default. */
void name_key(const gouge_key *key, gouge_text *name);
void choose_value(const gouge_key *key, gouge_text *value);
/* The other settings without which that value would be refused. */
const char *needs_of(const gouge_key *key);
/* Puts the files that the values name in the working folder. */
void write_example_files(void);

#endif
