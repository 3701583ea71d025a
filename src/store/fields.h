/* A layer's fields in space and load, from its recorded frames. */
#ifndef GOUGE_STORE_FIELDS_H
#define GOUGE_STORE_FIELDS_H

#include "store/checkpoint.h"

/* Stages fields.h5 and fields.xdmf. */
gouge_status gouge_fields_write(gouge_recorder *recorder, const gouge_result *result,
                                gouge_error *error);

/* Adds a "fields" table that is thinned to what a figure can show. */
gouge_status gouge_fields_thin(gouge_recorder *recorder, gouge_result *result, gouge_error *error);

#endif
