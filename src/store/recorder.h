/* A run on disk: its frames as they come, and the solver's state from time to time.
 *
 * The frames file holds, for each frame, a history row of doubles and then the fields as floats.
 * The checkpoint names those columns and fields. */
#ifndef GOUGE_STORE_RECORDER_H
#define GOUGE_STORE_RECORDER_H

#include "store/checkpoint.h"
#include "store/folder.h"
#include "store/frames.h"

typedef struct {
    gouge_folder *folder;
    const gouge_text *case_text; /* resolved */
    bool resume, keep_fields;
    double interval; /* between checkpoints, in seconds */
    /* Set by the hooks. The stream's solver is gone once the run has ended; its layout stays. */
    gouge_stream stream;
    gouge_frames frames;
    double last_save, saving; /* the last is how long that save took */
    double resumed_at;        /* the load, if there was a checkpoint */
    bool outdated;            /* there was one, but of a solver that is gone */
} gouge_recorder;

gouge_stream_hooks gouge_recorder_hooks(gouge_recorder *recorder);
/* How many frames keep their fields, and the row of the history that one of them belongs to. */
size_t gouge_recorder_count(const gouge_recorder *recorder);
size_t gouge_recorder_row(const gouge_recorder *recorder, size_t frame);
/* Returns such a frame's fields, or NULL, and points at its row. Both last until the next call. */
const float *gouge_recorder_read(gouge_recorder *recorder, size_t frame, const void **row);
/* Unless `keep`, the frames and the checkpoint are removed. */
void gouge_recorder_close(gouge_recorder *recorder, bool keep);

#endif
