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

/* Sets the magic, the format and the length. */
void gouge_checkpoint_pack(gouge_checkpoint_header header, const gouge_archive *body,
                           gouge_text *bytes);
/* Gives the body in the present format, ready to be read. The caller frees it. */
gouge_status gouge_checkpoint_unpack(const gouge_text *bytes, const gouge_stream *stream,
                                     gouge_checkpoint_header *header, gouge_archive *body,
                                     gouge_error *error);

#endif
