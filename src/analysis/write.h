/* A case as YAML, with every default filled in. */
#ifndef GOUGE_ANALYSIS_WRITE_H
#define GOUGE_ANALYSIS_WRITE_H

#include "case/case.h"

typedef enum {
    GOUGE_AS_USUAL,
    GOUGE_WITH_DEFAULT,
    GOUGE_IF_GIVEN,        /* its default would be unused, or would change the case's meaning */
    GOUGE_BESIDE_THE_POINT /* nor does it count when two cases are compared */
} gouge_standing;

typedef struct {
    const gouge_case *input;
    gouge_parameters parameters;
    gouge_text *text;
    const char *sections;
    bool sweep;
    bool with_idle;            /* false in a case that is written to be compared */
    char open[GOUGE_KEY_SIZE]; /* the section that the last line lies in, with its final dot */
} gouge_writer;

/* Whether a sweep, or the samples of a case, vary a key with these words in its name. */
bool gouge_writer_varies(const gouge_writer *w, const char *words);

/* For the sections in a list such as
 * "material|initial". */
void gouge_case_write(const gouge_case *input, const char *sections, gouge_text *text);

/* The same without the keys that have no effect in its model, for comparing two cases. */
void gouge_case_write_effective(const gouge_case *input, const char *sections, gouge_text *text);
/* Whether the case would be written with this entry, had it not been given. */
bool gouge_case_is_default(const gouge_case *input, const char *sections, const gouge_entry *entry);

#endif
