/* A layer's fields in space and load, from its recorded frames. */
#ifndef GOUGE_STORE_FIELDS_H
#define GOUGE_STORE_FIELDS_H

#include "store/recorder.h"

/* Stages fields.h5 and fields.xdmf. */
gouge_status gouge_fields_write(gouge_recorder *recorder, const gouge_result *result,
                                gouge_error *error);

/* Adds a "fields" table that is thinned to what a figure can show. */
gouge_status gouge_fields_thin(gouge_recorder *recorder, gouge_result *result, gouge_error *error);
/* series.c: the same two files for frames on a mesh, which is the result's tables "nodes" and
 * "cells". */
gouge_status gouge_series_write(gouge_recorder *recorder, const gouge_result *result,
                                gouge_error *error);
/* Adds the table "frames": the time and the fields with labels, at each node of some frames. */
gouge_status gouge_series_thin(gouge_recorder *recorder, gouge_result *result, gouge_error *error);

#endif
