/* What a column's heading says: the quantity and its unit. */
#ifndef GOUGE_IO_HEADING_H
#define GOUGE_IO_HEADING_H

#include "io/units.h"

/* In the order of GOUGE_QUANTITY_CHOICES. */
typedef enum {
    GOUGE_NO_QUANTITY = -1,
    GOUGE_P,
    GOUGE_Q,
    GOUGE_AXIAL_STRESS,
    GOUGE_RADIAL_STRESS,
    GOUGE_AXIAL_STRAIN,
    GOUGE_RADIAL_STRAIN,
    GOUGE_VOLUMETRIC_STRAIN,
    GOUGE_SIZE,
    GOUGE_PASSING,
    GOUGE_QUANTITY_COUNT
} gouge_quantity;

typedef struct {
    const char *name;
    gouge_kind kind;
    const char *spellings; /* in lower case, without blanks and punctuation */
} gouge_quantity_names;
extern const gouge_quantity_names gouge_quantities[GOUGE_QUANTITY_COUNT];

typedef struct {
    char word[128]; /* the name without unit, case, blanks and punctuation */
    gouge_quantity quantity;
    bool effective; /* primed, or called effective */
    const gouge_unit *unit;
} gouge_heading;

gouge_heading gouge_heading_read(const char *text);
/* The unit in a cell of a row of units, with or without brackets; or NULL. */
const gouge_unit *gouge_heading_unit(const char *text);

#endif
