/* The bytes of a checkpoint: this header, a body of `length` bytes, and a checksum of both, all in
 * the machine's byte order. The body is named fields (base/archive.h). In formats 1 and 2 it is
 * bare doubles, and `length` counts those. */
#ifndef GOUGE_STORE_CHECKPOINT_H
#define GOUGE_STORE_CHECKPOINT_H

#include "analysis/stream.h"

#define GOUGE_CHECKPOINT_FORMAT 3
#define GOUGE_CHECKPOINT_DAMAGED "the checkpoint is damaged; leave out --resume to start again"

typedef struct {
    char magic[8];
    uint64_t format, isa;
    uint64_t frames, frames_sum; /* how many the frames file holds, and their checksum */
    uint64_t length;
} gouge_checkpoint_header;

/* The first gives the body to be written, in a new file that is open for reading too. The second
 * completes the file, and sets the magic, the format and the length. It is false if writing failed.
 */
gouge_archive gouge_checkpoint_begin(FILE *file);
bool gouge_checkpoint_end(gouge_checkpoint_header header, const gouge_archive *body);
/* Gives the body, ready to be read while the file is open. */
gouge_status gouge_checkpoint_open(FILE *file, gouge_checkpoint_header *header, gouge_archive *body,
                                   gouge_error *error);

#endif
