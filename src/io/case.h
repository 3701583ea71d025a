/* A case is the list of the keys that were given, each checked against its declaration. */
#ifndef GOUGE_IO_CASE_H
#define GOUGE_IO_CASE_H

#include "io/keys.h"
#include "material/parameters.h"

#include <gouge/case.h>

enum { GOUGE_MOST_ENTRIES = 10000 };

typedef struct {
    char *name;     /* in full */
    char *value;    /* the items of a list are separated by "\n"; a path is absolute */
    char *source;   /* a file, or "--set" */
    int line;       /* in the file, or 0 */
    bool inherited; /* from material.file, and so overridden by any other source */
    const gouge_key *key;
} gouge_entry;

struct gouge_case {
    gouge_entry *entries;
    int count, capacity;
};

/* Where a value comes from. A source may set a key only once if it has lines. */
typedef struct {
    const char *source;
    int line;
    bool inherited;
} gouge_origin;

/* Paths are relative to the folder of a source that has lines, else to the working folder. */
gouge_status gouge_case_put(gouge_case *input, const char *name, const char *value,
                            gouge_origin origin, gouge_error *error);
/* As gouge_case_set, for "KEY=VALUE". */
gouge_status gouge_case_assign(gouge_case *input, const char *assignment, gouge_error *error);
/* Copies all entries whose names do not start with `omit`, which may be NULL. */
gouge_case *gouge_case_copy(const gouge_case *input, const char *omit);

/* case_yaml.c. `bytes` is decoded in place. */
gouge_status gouge_case_parse(gouge_case *input, gouge_text *bytes, gouge_origin origin,
                              gouge_error *error);
gouge_status gouge_case_read(gouge_case *input, gouge_origin origin, gouge_error *error);

/* case_values.c. Names are in full, and are formatted as by printf. A value that was not given is
 * the key's default; without one it is NaN or NULL. A choice reads as its position. */
const gouge_entry *gouge_case_entry(const gouge_case *input, const char *format, ...)
    GOUGE_PRINTF(2);
const char *gouge_case_text(const gouge_case *input, const char *format, ...) GOUGE_PRINTF(2);
double gouge_case_number(const gouge_case *input, const char *format, ...) GOUGE_PRINTF(2);
/* Returns the length of the list, of which at most `capacity` values are stored. */
int gouge_case_list(const gouge_case *input, const char *name, double *values, int capacity);
/* Copies the next item of a list and steps past it. False at the end. */
bool gouge_list_next(const char **list, char *item, size_t size);
/* The highest position used in a list of mappings, such as "loading". */
int gouge_case_length(const gouge_case *input, const char *name);
gouge_parameters gouge_case_parameters(const gouge_case *input);
/* Puts before the message the place of the first given key that it names. Returns BAD_INPUT. */
gouge_status gouge_case_blame(const gouge_case *input, gouge_error *error);

/* case_write.c. The case as YAML with every default filled in, for the sections in a list such as
 * "material|initial". */
void gouge_case_write(const gouge_case *input, const char *sections, gouge_text *text);

#endif
