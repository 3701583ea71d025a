/* A layer run on disk: its frames as they come, and the solver's state from time to time. */
#ifndef GOUGE_STORE_CHECKPOINT_H
#define GOUGE_STORE_CHECKPOINT_H

#include "run/layer_run.h"
#include "store/folder.h"

#include <stdint.h>
#include <stdio.h>

#define GOUGE_CHECKPOINT_FORMAT 2

/* A checkpoint is this header, the solver's `values` doubles, and a checksum of both, all in the
 * machine's byte order. The frames file holds, for each frame, a history row of doubles and then
 * the fields as floats. Format 1 lacks the last GOUGE_LAYER_SAVED_TAIL values. */
typedef struct {
    char magic[8];
    uint64_t format, isa, frames, frames_sum, values;
} gouge_checkpoint_header;

typedef struct {
    gouge_folder *folder;
    const gouge_text *case_text; /* resolved */
    bool resume, keep_fields;
    double interval; /* seconds */
    /* Set by the hooks: */
    FILE *file;
    gouge_checkpoint_header header;
    int elements;
    double *positions, last_save, resumed_at;
    gouge_text frame; /* one frame's bytes */
} gouge_recorder;

gouge_layer_hooks gouge_recorder_hooks(gouge_recorder *recorder);
/* Reads a frame's row, and returns its GOUGE_FIELD_COUNT arrays from the centre upward. */
const float *gouge_recorder_read(gouge_recorder *recorder, size_t frame, gouge_layer_row *row);
/* Unless `keep`, the frames and the checkpoint are removed. */
void gouge_recorder_close(gouge_recorder *recorder, bool keep);

/* `values` is the solver's number in the current format. */
gouge_status gouge_checkpoint_parse(const gouge_text *bytes, size_t values,
                                    gouge_checkpoint_header *header, gouge_error *error);

/* resume.c. The folder remembers the case of the last layer or sweep that started in it. */
gouge_status gouge_resume_remember(const gouge_folder *folder, const gouge_text *case_text,
                                   gouge_error *error);
/* Sets `known` if the folder remembers a case, and refuses one that differs from it. */
gouge_status gouge_resume_check(const gouge_folder *folder, const char *sections,
                                const gouge_text *case_text, bool *known, gouge_error *error);

#endif
