/* What a column's heading says: the quantity and its unit. */
#ifndef GOUGE_LAB_HEADING_H
#define GOUGE_LAB_HEADING_H

#include "case/units.h"
#include "lab/quantity.h"

typedef struct {
    char word[128]; /* the name without unit, case, blanks and punctuation */
    gouge_quantity quantity;
    bool exact;     /* it is one of the quantity's spellings, and not pieced together from words */
    bool effective; /* primed, or called effective */
    bool total;     /* called so */
    bool doubtful;  /* "Peff": the effective confining pressure to some, and p to others */
    bool driven;    /* a displacement that is said to be the load point's */
    bool upper;     /* a size at the upper edge of its class */
    bool strange;   /* it has a bracket, but no unit that is known */
    int end;        /* of the sample, at which a pore pressure is measured: 1 or 2; else 0 */
    const gouge_unit *unit;
} gouge_heading;

gouge_heading gouge_heading_read(const char *text);
/* The unit in a cell of a row of units, with or without brackets; or NULL. */
const gouge_unit *gouge_heading_unit(const char *text);
/* Whether a unit can be that of a quantity. What stays on a sieve may also be a mass. */
bool gouge_quantity_takes(gouge_quantity quantity, const gouge_unit *unit);

/* sliding.c. As gouge_heading_read, but it also knows the quantities of a fault in shear. */
gouge_heading gouge_heading_read_sliding(const char *text);
/* Takes a heading to be one of those quantities, and finds its unit accordingly. */
void gouge_heading_take_as(const char *text, gouge_quantity quantity, gouge_heading *heading);

/* words.c: the quantity that a name means by the words in it, in any order. All must be known. */
gouge_quantity gouge_words_read(const char *word, const gouge_unit *unit);

#endif
