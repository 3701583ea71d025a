/* The frames of a run, each a row with or without its fields. Most runs are over in a moment, so
 * the first frames stay in memory until a checkpoint needs them in their file, or they are too many
 * or too old. */
#ifndef GOUGE_STORE_FRAMES_H
#define GOUGE_STORE_FRAMES_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct {
    FILE *file;                       /* NULL until they are opened */
    size_t length, row_length, count; /* of a whole frame, and of its row */
    size_t stride;                    /* a frame is whole if its number is a multiple of this */
    char *last; /* and so is this copy of the last that was added, if `has_last` */
    bool has_last;
    uint64_t sum; /* the checksum of those in the file */
    char *held;   /* all frames, or once they are in the file room for one */
    bool stored;
    double opened;
} gouge_frames;

/* Each returns false or NULL if it fails, with the cause in errno. */
bool gouge_frames_open(gouge_frames *frames, const char *path, size_t length, size_t row_length,
                       size_t stride);
/* Room for the next frame, which the second call then adds. */
void *gouge_frames_next(const gouge_frames *frames);
bool gouge_frames_add(gouge_frames *frames);
/* Puts them all in the file. */
bool gouge_frames_store(gouge_frames *frames);
/* Of a frame that is whole. The bytes last until the next call. No frame may be added after it. */
const void *gouge_frames_read(gouge_frames *frames, size_t index);
void gouge_frames_close(gouge_frames *frames);

#endif
