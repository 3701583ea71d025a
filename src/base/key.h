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
    GOUGE_MASS,
    GOUGE_VELOCITY, /* of slip. This and the kinds up to the integer are those of a wet layer. */
    GOUGE_TIME,
    GOUGE_RATE,
    GOUGE_PERMEABILITY,
    GOUGE_VISCOSITY,
    GOUGE_COMPRESSIBILITY,
    GOUGE_EXPANSIVITY,
    GOUGE_CAPACITY,
    GOUGE_CONDUCTIVITY,
    GOUGE_TEMPERATURE,
    GOUGE_MOLAR_ENERGY,
    GOUGE_HEAT,
    GOUGE_STIFFNESS,
    GOUGE_DAMPING,
    GOUGE_PRESSURISATION,
    GOUGE_DIFFUSIVITY,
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
    GOUGE_ORIGINAL_ONLY = 16,
    /* What a final "*" in the name stands for. With none of these, it is one of the choices. */
    GOUGE_OF_KEY = 32,
    GOUGE_OF_PARAMETER = 64,
    GOUGE_OF_COLUMN = 128,
    GOUGE_OF_HOST = 256,       /* says how to run, and has no bearing on the results */
    GOUGE_OPTIONAL = 512,      /* an empty value is the same as none */
    GOUGE_OR_FILE = 1024,      /* the name of a file may stand for the number */
    GOUGE_OR_AUTO = 4096,      /* "auto" may stand for the number, and reads as zero */
    GOUGE_OR_SEALED = 16384,   /* so may "sealed", which reads as NaN */
    GOUGE_OR_INFINITE = 32768, /* and "inf", which reads as GOUGE_INFINITE */
    GOUGE_OF_ROCK = 8192,      /* a final "*" is a group of a mesh and a key of its rock */
    GOUGE_OF_BOUNDARY = 2048   /* a final "*" is a boundary of a mesh and its quantity */
};

/* So large that it acts as infinity, and yet a number that JSON and a host's input can hold. */
#define GOUGE_INFINITE 1e30

typedef struct {
    const char *name; /* "#" stands for a position in a list, a final "*" for any name */
    gouge_kind kind;
    unsigned flags;
    double low, high;
    const char *fallback; /* the default, or NULL */
    const char *help;
    const char *choices; /* "first|second|third" */
} gouge_key;

#define GOUGE_KEY_NUMBER(name, kind, flags, low, high, fallback, help)                             \
    { name, GOUGE_##kind, flags, low, high, fallback, help, NULL }
#define GOUGE_KEY_CHOICE(name, choices, fallback, help)                                            \
    { name, GOUGE_CHOICE, 0, 0, 99, fallback, help, choices }
#define GOUGE_KEY_TEXT(name, kind, flags, help)                                                    \
    GOUGE_KEY_NUMBER(name, kind, flags, 0, 0, NULL, help)
#define GOUGE_KEY_SWITCH(name, fallback, help) GOUGE_KEY_CHOICE(name, "false|true", fallback, help)
/* The default of a key whose value the code also needs, as a constant. */
#define GOUGE_DEFAULT(constant) GOUGE_DEFAULT_TEXT(constant)
#define GOUGE_DEFAULT_TEXT(value) #value

/* The unit of bare numbers and of all results; "" for none. */
const char *gouge_kind_unit(gouge_kind kind);
/* That unit after a blank, for the kinds that take no bare number; "" for the others. */
const char *gouge_kind_suffix(gouge_kind kind);
/* The name without its section: "d_max" of "material.d_max". */
const char *gouge_key_short_name(const gouge_key *key);
bool gouge_key_admits(const gouge_key *key, double value);
/* Puts a value with its unit in a buffer, for a message. Angles are shown in degrees. */
const char *gouge_key_show(const gouge_key *key, double value, int digits, char *buffer,
                           size_t size);
/* Appends the range in words, or the choices. */
void gouge_key_range(const gouge_key *key, gouge_text *text);
/* The position of a word among the choices, or -1. */
int gouge_choice_find(const char *choices, const char *word);
/* Appends the choice at a position. */
void gouge_choice_name(const char *choices, int position, gouge_text *text);

#endif
