/* A case is the list of the keys that were given, each checked against its declaration. */
#ifndef GOUGE_CASE_CASE_H
#define GOUGE_CASE_CASE_H

#include "case/keys.h"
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
    gouge_schema *schema;
    gouge_entry *entries;
    int count, capacity;
};

/* Where a value comes from. A source may set a key only once if it has lines. */
typedef struct {
    const char *source;
    int line;
    bool inherited;
} gouge_origin;

/* An empty case. The public gouge_case_create gives it the keys of every analysis. */
gouge_case *gouge_case_make(gouge_schema *schema);
/* Paths are relative to the folder of a source that has lines, else to the working folder. */
gouge_status gouge_case_put(gouge_case *input, const char *name, const char *value,
                            gouge_origin origin, gouge_error *error);
/* As gouge_case_set, for "KEY=VALUE". */
gouge_status gouge_case_assign(gouge_case *input, const char *assignment, gouge_error *error);
/* Copies all entries whose names do not start with `omit`, which may be NULL. */
gouge_case *gouge_case_copy(const gouge_case *input, const char *omit);

/* Multiplies a number, within its range; one that is not given counts as 1. False if it stays as it
 * was. */
bool gouge_case_scale(gouge_case *input, const char *name, double factor);
/* Drops the entries whose names start with a prefix. */
void gouge_case_drop(gouge_case *input, const char *prefix);
/* As setting material.file, but with the file's content given as lines of KEY=VALUE. */
gouge_status gouge_case_inherit(gouge_case *input, const char *path, const char *lines,
                                gouge_error *error);

/* yaml.c. `bytes` is decoded in place. */
gouge_status gouge_case_parse(gouge_case *input, gouge_text *bytes, gouge_origin origin,
                              gouge_error *error);
gouge_status gouge_case_read(gouge_case *input, gouge_origin origin, gouge_error *error);

/* values.c. Names are in full, and are formatted as by printf. A value that was not given is
 * the key's default; without one it is NaN or NULL. A choice reads as its position. */
const gouge_entry *gouge_case_entry(const gouge_case *input, const char *format, ...)
    GOUGE_PRINTF(2);
const char *gouge_case_text(const gouge_case *input, const char *format, ...) GOUGE_PRINTF(2);
double gouge_case_number(const gouge_case *input, const char *format, ...) GOUGE_PRINTF(2);
/* Returns the length of the list, of which at most `capacity` values are stored. */
int gouge_case_list(const gouge_case *input, const char *name, double *values, int capacity);
/* The next entry within a section, from the first if `after` is NULL. NULL past the last. */
const gouge_entry *gouge_case_below(const gouge_case *input, const char *section,
                                    const gouge_entry *after);
/* The highest position used in a list of mappings, such as "loading". */
int gouge_case_length(const gouge_case *input, const char *name);
gouge_parameters gouge_case_parameters(const gouge_case *input);
/* Those that the case would have if it gave none: the preset's, with limits of packing that suit
 * its porosities. */
gouge_parameters gouge_case_assumed(const gouge_case *input);
/* Whether its limits of packing come from that rule, and not from a preset or from the user. */
bool gouge_case_assumes_packing(const gouge_case *input);
/* The limits of packing that lie `share` of the porosity, or of the solid if that is less, beyond
 * the case's porosities. False if it gives none. */
bool gouge_case_packing(const gouge_case *input, double share, double *densest, double *loosest);
/* That share in the rule, which is Bentheim sandstone's, and the range in which it is taken to lie.
 */
#define GOUGE_PACKING_SHARE (1.0 / 9)
#define GOUGE_PACKING_LEAST 0.05
#define GOUGE_PACKING_MOST 0.17
/* Puts before the message the place of the first given key that it names. Returns BAD_INPUT. */
gouge_status gouge_case_blame(const gouge_case *input, gouge_error *error);

/* write.c. The case as YAML with every default filled in, for the sections in a list such as
 * "material|initial". */
void gouge_case_write(const gouge_case *input, const char *sections, gouge_text *text);

/* The same without the keys that have no effect in its model, for comparing two cases. */
void gouge_case_write_effective(const gouge_case *input, const char *sections, gouge_text *text);

#endif
