#include "store/frames.h"

#include "base/clock.h"
#include "base/random.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { LARGE_PAGE = 1 << 21, MOST_HELD = 3 * LARGE_PAGE };
#define OLDEST 0.1      /* seconds */
#define MANY_BYTES 8192 /* in a frame, from which large pages pay */

bool gouge_frames_open(gouge_frames *f, const char *path, size_t length) {
    *f =
        (gouge_frames){.length = length, .stored = 2 * length > MOST_HELD, .opened = gouge_clock()};
    f->held = f->stored ? malloc(length) : aligned_alloc(LARGE_PAGE, MOST_HELD);
#ifdef MADV_HUGEPAGE
    if (f->held && !f->stored && length > MANY_BYTES)
        madvise(f->held, MOST_HELD, MADV_HUGEPAGE);
#endif
    f->file = f->held ? fopen(path, "w+be") : NULL;
    return f->file;
}

void *gouge_frames_next(const gouge_frames *f) {
    return f->held + (f->stored ? 0 : f->count * f->length);
}

static bool write_out(gouge_frames *f, size_t count) {
    for (size_t i = 0; i < count; i++)
        f->sum = gouge_checksum(f->sum, f->held + i * f->length, f->length);
    return fwrite(f->held, f->length, count, f->file) == count;
}

bool gouge_frames_store(gouge_frames *f) {
    const size_t waiting = f->stored ? 0 : f->count;
    f->stored = true;
    return write_out(f, waiting) && fflush(f->file) == 0;
}

bool gouge_frames_add(gouge_frames *f) {
    f->count++;
    if (f->stored)
        return write_out(f, 1);
    return ((f->count + 1) * f->length <= MOST_HELD && gouge_clock() - f->opened < OLDEST) ||
           gouge_frames_store(f);
}

const void *gouge_frames_read(gouge_frames *f, size_t index) {
    if (!f->stored)
        return f->held + index * f->length;
    return fseeko(f->file, (off_t)(index * f->length), SEEK_SET) == 0 &&
                   fread(f->held, f->length, 1, f->file) == 1
               ? f->held
               : NULL;
}

void gouge_frames_close(gouge_frames *f) {
    if (f->file)
        fclose(f->file);
    free(f->held);
    *f = (gouge_frames){0};
}
