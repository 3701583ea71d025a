#include "store/frames.h"

#include "base/clock.h"
#include "base/random.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { LARGE_PAGE = 1 << 21, MOST_HELD = 3 * LARGE_PAGE };
#define OLDEST 0.1      /* seconds */
#define MANY_BYTES 8192 /* in a frame, from which large pages pay */

/* Where a frame begins. */
static size_t offset_of(const gouge_frames *f, size_t index) {
    return index * f->row_length +
           (index + f->stride - 1) / f->stride * (f->length - f->row_length);
}

bool gouge_frames_open(gouge_frames *f, const char *path, size_t length, size_t row_length,
                       size_t stride) {
    *f = (gouge_frames){.length = length,
                        .row_length = row_length,
                        .stride = stride,
                        .last = stride > 1 ? malloc(length) : NULL,
                        .stored = 2 * length > MOST_HELD,
                        .opened = gouge_clock()};
    f->held = f->stored ? malloc(length) : aligned_alloc(LARGE_PAGE, MOST_HELD);
#ifdef MADV_HUGEPAGE
    if (f->held && !f->stored && length > MANY_BYTES)
        madvise(f->held, MOST_HELD, MADV_HUGEPAGE);
#endif
    f->file = f->held && (f->last || stride == 1) ? fopen(path, "w+be") : NULL;
    return f->file;
}

void *gouge_frames_next(const gouge_frames *f) {
    return f->held + (f->stored ? 0 : offset_of(f, f->count));
}

/* The last so many frames, which are those that are held. */
static bool write_out(gouge_frames *f, size_t count) {
    const size_t first = offset_of(f, f->count - count), length = offset_of(f, f->count) - first;
    for (size_t i = f->count - count; i < f->count; i++)
        f->sum = gouge_checksum(f->sum, f->held + offset_of(f, i) - first,
                                offset_of(f, i + 1) - offset_of(f, i));
    return fwrite(f->held, 1, length, f->file) == length;
}

bool gouge_frames_store(gouge_frames *f) {
    const size_t waiting = f->stored ? 0 : f->count;
    f->stored = true;
    return write_out(f, waiting) && fflush(f->file) == 0;
}

bool gouge_frames_add(gouge_frames *f) {
    f->has_last = f->last;
    if (f->last)
        memcpy(f->last, gouge_frames_next(f), f->length);
    f->count++;
    if (f->stored)
        return write_out(f, 1);
    return (offset_of(f, f->count) + f->length <= MOST_HELD &&
            gouge_clock() - f->opened < OLDEST) ||
           gouge_frames_store(f);
}

const void *gouge_frames_read(gouge_frames *f, size_t index) {
    if (index % f->stride)
        return f->last;
    if (!f->stored)
        return f->held + offset_of(f, index);
    return fseeko(f->file, (off_t)offset_of(f, index), SEEK_SET) == 0 &&
                   fread(f->held, f->length, 1, f->file) == 1
               ? f->held
               : NULL;
}

void gouge_frames_close(gouge_frames *f) {
    if (f->file)
        fclose(f->file);
    free(f->held);
    free(f->last);
    *f = (gouge_frames){0};
}
