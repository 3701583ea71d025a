/* A case is the list of the keys that were given, each checked against its declaration. */
#ifndef GOUGE_CASE_CASE_H
#define GOUGE_CASE_CASE_H

#include "case/keys.h"
#include "material/parameters.h"

#include <gouge/case.h>
#include <limits.h>

enum { GOUGE_MOST_ENTRIES = 10000 };

typedef struct {
    char *name;     /* in full */
    char *value;    /* the items of a list are separated by "\n"; a path is absolute */
    char *source;   /* a file, or "--set" */
    int line;       /* in the file, or 0 */
    bool inherited; /* from material.file, and so overridden by any other source */
    bool tacit;     /* set by Gouge, not by the user */
    const gouge_key *key;
    /* In a case that is watched: */
    bool read;
    const char *idle; /* why it has no effect though it may have been read, or NULL */
} gouge_entry;

struct gouge_case {
    gouge_schema *schema;
    gouge_entry *entries;
    int count, capacity;
    bool watched; /* notes which entries are read. Only a run's own copy does. */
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
/* As gouge_case_set, for a value that Gouge chooses. No run is held to use it. */
gouge_status gouge_case_supply(gouge_case *input, const char *name, const char *value,
                               gouge_error *error);
/* Copies all entries whose names do not start with `omit`, which may be NULL. */
gouge_case *gouge_case_copy(const gouge_case *input, const char *omit);

/* Multiplies a number, within its range; one that is not given counts as 1. False if it stays as it
 * was. */
bool gouge_case_scale(gouge_case *input, const char *name, double factor);
/* Drops the entries below a section. */
void gouge_case_clear(gouge_case *input, const char *section);
/* As setting material.file, but with the file's content given as lines of KEY=VALUE. */
gouge_status gouge_case_inherit(gouge_case *input, const char *path, const char *lines,
                                gouge_error *error);

/* yaml.c. `bytes` is decoded in place. */
gouge_status gouge_case_parse(gouge_case *input, gouge_text *bytes, gouge_origin origin,
                              gouge_error *error);
gouge_status gouge_case_read(gouge_case *input, gouge_origin origin, gouge_error *error);

/* values.c. Names are in full, and are formatted as by printf. A value that was not given is
 * the key's default; without one it is NaN or NULL. A choice reads as its position. To take a value
 * is to read its entry; to find an entry is not. */
const gouge_entry *gouge_case_entry(const gouge_case *input, const char *format, ...)
    GOUGE_PRINTF(2);
const char *gouge_case_text(const gouge_case *input, const char *format, ...) GOUGE_PRINTF(2);
double gouge_case_number(const gouge_case *input, const char *format, ...) GOUGE_PRINTF(2);
/* A number that may yet turn out not to be used. */
double gouge_case_peek(const gouge_case *input, const char *section, const char *name);
/* Returns the length of the list, of which at most `capacity` values are stored. */
int gouge_case_list(const gouge_case *input, const char *name, double *values, int capacity);
/* The next entry within a section, from the first if `after` is NULL. NULL past the last. */
const gouge_entry *gouge_case_below(const gouge_case *input, const char *section,
                                    const gouge_entry *after);
/* Whether a key has a value, or entries within it, as a table may. */
bool gouge_case_gives(const gouge_case *input, const char *key);
/* The highest position used in a list of mappings, such as "loading". */
int gouge_case_length(const gouge_case *input, const char *name);
/* Whether some stage is given the path "shear". */
bool gouge_case_shears(const gouge_case *input);
/* The default of a key that is no parameter, or NULL. The mature gouge has some of its own. */
const char *gouge_case_fallback(const gouge_case *input, const gouge_key *key);
gouge_parameters gouge_case_parameters(const gouge_case *input);
/* Those that the case would have if it gave none: the preset's, with limits of packing that suit
 * its porosities. */
gouge_parameters gouge_case_assumed(const gouge_case *input);
/* Whether its limits of packing come from that rule, and not from a preset or from the user. */
bool gouge_case_assumes_packing(const gouge_case *input);
/* Gives all the runs of a sweep, or all samples, that rule if one of their porosities needs it. */
gouge_status gouge_case_share_packing(gouge_case *input, gouge_error *error);
/* The limits of packing that lie `share` of the porosity, or of the solid if that is less, beyond
 * the case's porosities. False if it gives none. */
bool gouge_case_packing(const gouge_case *input, double share, double *densest, double *loosest);
/* The same for given parameters, and porosities from `least` to `most` at some breakage. */
void gouge_packing_about(gouge_parameters p, double breakage, double least, double most,
                         double share, double *densest, double *loosest);
/* That share in the rule, which is Bentheim's, and the range in which it is taken to lie. */
#define GOUGE_PACKING_SHARE (1.0 / 9)
#define GOUGE_PACKING_LEAST 0.05
#define GOUGE_PACKING_MOST 0.17
/* Puts before the message the place of the first given key that it names. Returns BAD_INPUT. */
gouge_status gouge_case_blame(const gouge_case *input, gouge_error *error);

/* origins.c: where a parameter came from. One that the data could not determine is assumed too. */
#define GOUGE_PROVENANCES "assumed|given|measured|fitted|undetermined"
typedef enum {
    GOUGE_ASSUMED,
    GOUGE_GIVEN,
    GOUGE_MEASURED,
    GOUGE_FITTED,
    GOUGE_UNDETERMINED
} gouge_provenance;
gouge_provenance gouge_case_provenance(const gouge_case *input, const gouge_parameters *used,
                                       int parameter);
/* Of a value of material.origin. */
gouge_status gouge_provenance_check(const char *value, gouge_error *error);

/* pores.c: what a case says of its pore fluid. Only the last reads keys. */
bool gouge_case_is_total(const gouge_case *input);
/* The first key that makes a layer wet, and the first that makes a specimen so; or NULL. */
const gouge_entry *gouge_case_wets_layer(const gouge_case *input);
const gouge_entry *gouge_case_wets_specimen(const gouge_case *input);
bool gouge_case_heats_layer(const gouge_case *input);
/* What is to be taken from a normal stress that the case gives, to make it an effective one. */
double gouge_case_pore_pressure(const gouge_case *input);

/* usage.c: which keys a run has used. Any thread may call the first two, which do nothing unless
 * the case is watched. */
/* Counts an entry, which may be NULL, as read. Returns its value. */
const char *gouge_case_use(const gouge_case *input, const gouge_entry *entry);
/* Says that a key, or every key below it, has no effect. `reason` is a constant. */
void gouge_case_dismiss(const gouge_case *input, const char *reason, const char *format, ...)
    GOUGE_PRINTF(3);

/* files.c: the files that a case names. An entry of `files` records the path of one, and the name
 * of its copy in the folder of the results. That name holds the checksum of its content. */
#define GOUGE_COPIES "inputs/"
enum { GOUGE_LONGEST_COPY = 1 << 30 };
/* The paths that the keys within some sections name, one on each line. Materials are left out, as a
 * written case holds their content. */
void gouge_case_named_files(const gouge_case *input, const char *sections, gouge_text *paths);
/* The entry of `files` for a path, or NULL. */
const gouge_entry *gouge_case_record(const gouge_case *input, const char *path);
/* Reads the file at `place`, and names the copy of `path` that would hold it. False if that is no
 * regular file, or cannot be read. */
bool gouge_case_name_copy(const char *path, const char *place, gouge_text *bytes,
                          char name[PATH_MAX]);
/* Where to read a file: at its copy, if the case records one that is at hand and whole. */
const char *gouge_case_locate(const gouge_case *input, const char *path, char copy[PATH_MAX]);
/* Reads a file from there. */
gouge_status gouge_case_read_file(const gouge_case *input, const char *path, size_t limit,
                                  gouge_text *bytes, gouge_error *error);
/* Adds a line for each file that is read at its copy, and no longer agrees with it. */
void gouge_case_changed_files(const gouge_case *input, gouge_text *warnings);

#endif
