/* A material and its sample as the flat list of properties that host programs pass. */
#ifndef GOUGE_MATERIAL_PROPERTIES_H
#define GOUGE_MATERIAL_PROPERTIES_H

#include "material/initial.h"

/* Format 2 of the properties adds the two of the rate law, format 3 the six of the peak, and
 * format 4 the two of ageing. A material is written in the first format that holds it. */
#define GOUGE_PROPERTIES_FORMAT 4
#define GOUGE_VARIABLES_FORMAT 1
enum { GOUGE_PROPERTY_COUNT_1 = 26, GOUGE_PROPERTY_COUNT_2 = 28, GOUGE_PROPERTY_COUNT_3 = 34 };

/* The parameters are always in MPa, mm, g and s. */
enum {
    GOUGE_PROPERTY_FORMAT,
    GOUGE_PROPERTY_STRESS_UNIT, /* the host's unit of stress, in MPa */
    GOUGE_PROPERTY_CHI,
    GOUGE_PROPERTY_POROSITY, /* zero to use chi */
    GOUGE_PROPERTY_BREAKAGE,
    GOUGE_PROPERTY_PARAMETERS,
    GOUGE_PROPERTY_COUNT = GOUGE_PROPERTY_PARAMETERS + GOUGE_PARAMETER_COUNT
};

/* A host's state variables. They are all zero before the first call. */
enum {
    GOUGE_VARIABLE_FORMAT,
    GOUGE_VARIABLE_BREAKAGE,
    GOUGE_VARIABLE_PHI,
    GOUGE_VARIABLE_CHI,
    GOUGE_VARIABLE_PERMEABILITY, /* over its value at the start */
    GOUGE_VARIABLE_DISSIPATION,  /* MPa */
    GOUGE_VARIABLE_LOG_DENSITY,
    GOUGE_VARIABLE_FIRST_PHI,
    GOUGE_VARIABLE_FIRST_BREAKAGE,
    GOUGE_HOST_VARIABLES
};

/* Needs room for GOUGE_PROPERTY_COUNT, and returns how many count. */
int gouge_properties_write(const gouge_model *model, const gouge_sample *sample,
                           double *properties);
gouge_status gouge_properties_read(const double *properties, int count, gouge_model *model,
                                   gouge_sample *sample, gouge_error *error);

#endif
