/* The declaration of one input. It drives parsing, help, the resolved case and calibration. */
#ifndef GOUGE_BASE_KEY_H
#define GOUGE_BASE_KEY_H

#include "base/text.h"

typedef enum {
    GOUGE_NUMBER,
    GOUGE_STRESS,
    GOUGE_LENGTH,
    GOUGE_DENSITY,
    GOUGE_ANGLE,
    GOUGE_SPEED,
    GOUGE_CURVATURE,
    GOUGE_COUPLE,
    GOUGE_INTEGER,
    GOUGE_CHOICE,
    GOUGE_WORDS,
    GOUGE_PATH
} gouge_kind;

enum {
    GOUGE_ABOVE_LOW = 1,  /* the lower limit itself is refused */
    GOUGE_BELOW_HIGH = 2, /* likewise the upper */
    GOUGE_OPEN = GOUGE_ABOVE_LOW | GOUGE_BELOW_HIGH,
    GOUGE_LIST = 4,
    GOUGE_POROUS_ONLY = 8,
    GOUGE_ORIGINAL_ONLY = 16
};

typedef struct {
    const char *name; /* "#" stands for a position in a list, a final "*" for any case key */
    gouge_kind kind;
    unsigned flags;
    double low, high;
    const char *fallback; /* the default, or NULL */
    const char *help;
    const char *choices; /* "first|second|third" */
} gouge_key;

/* The unit of bare numbers and of all results; "" for none. */
const char *gouge_kind_unit(gouge_kind kind);
/* The name without its section: "d_max" of "material.d_max". */
const char *gouge_key_short_name(const gouge_key *key);
bool gouge_key_admits(const gouge_key *key, double value);
/* Appends the range in words, or the choices. */
void gouge_key_range(const gouge_key *key, gouge_text *text);
/* The position of a word among the choices, or -1. */
int gouge_choice_find(const char *choices, const char *word);
/* Appends the choice at a position. */
void gouge_choice_name(const char *choices, int position, gouge_text *text);

#endif
