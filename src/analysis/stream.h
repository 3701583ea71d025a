/* A solver that gives frames as it goes, and can be saved between increments. Whoever stores these
 * need not know which solver it is. */
#ifndef GOUGE_ANALYSIS_STREAM_H
#define GOUGE_ANALYSIS_STREAM_H

#include "base/archive.h"
#include "base/isa.h"
#include "result/result.h"

enum { GOUGE_MOST_FIELDS = 56, GOUGE_MOST_CLOCKS = 2 };

/* A frame is a row of the history, and `field_count` arrays of `points` values. A layer's first
 * field is the position of its points. */
typedef struct {
    const gouge_column *columns;
    gouge_column fields[GOUGE_MOST_FIELDS];
    int column_count, field_count, points;

    /* Unless `whole`, the points are the upper half of a symmetric layer. The fields whose
     * bits are set in `odd` then change sign across its centre. */
    uint64_t odd;
    bool whole;
    /* Columns of the history that go with the fields besides the load, where that need not grow. */
    int clocks[GOUGE_MOST_CLOCKS], clock_count;
    /* Above zero: about the most frames whose fields are kept, and how many frames are foreseen. */
    size_t most_frames, foreseen;
} gouge_frame_layout;

/* Of so many frames, the fields of the last are kept, and of those whose number is a multiple of
 * this. It only ever doubles. */
static inline size_t gouge_frame_stride(const gouge_frame_layout *layout, size_t frames) {
    size_t stride = 1;
    while (layout->most_frames &&
           (frames > layout->foreseen ? frames : layout->foreseen) > stride * layout->most_frames)
        stride *= 2;
    return stride;
}

typedef struct {
    gouge_frame_layout layout;
    gouge_isa isa;
    void *solver;
    /* Saves the solver, or restores it, as the archive is written or read. */
    void (*serialise)(void *solver, gouge_archive *archive);
} gouge_stream;

/* With hooks a result has no "fields" table. */
typedef struct gouge_stream_hooks {
    /* Once the case is accepted, and again if the run starts over. May restore the solver and the
     * history so far. */
    gouge_status (*begin)(void *context, const gouge_stream *stream, gouge_table *history,
                          gouge_error *error);
    gouge_status (*frame)(void *context, const void *row, const double *fields, gouge_error *error);
    /* Whenever the solver may be saved. */
    gouge_status (*increment)(void *context, bool stopping, gouge_error *error);
    void *context;
    /* Before `begin`: whether a checkpoint is to be restored. Reads a count from it, if it has
     * that. */
    bool (*recall)(void *context, const char *name, int64_t *value);
    bool undrawn; /* so the tables that only figures need are left out */
} gouge_stream_hooks;

/* The number of points from wall to wall. */
static inline int gouge_frame_width(const gouge_frame_layout *layout) {
    return (layout->whole ? 1 : 2) * layout->points;
}

/* Which stored point stands for one of those, and the sign that its odd fields take there. */
static inline int gouge_frame_mirror(const gouge_frame_layout *layout, int across, int *sign) {
    const int lower = layout->whole ? 0 : layout->points;
    *sign = across < lower ? -1 : 1;
    return *sign < 0 ? lower - 1 - across : across - lower;
}

/* A table of fields has the columns load, x_mm, the fields and the clocks. */
gouge_table *gouge_fields_table_add(gouge_result *result, const char *name,
                                    const gouge_frame_layout *layout);
/* Adds a frame from wall to wall, at every `stride`th stored point. */
void gouge_fields_table_fill(gouge_table *table, const gouge_frame_layout *layout, const void *row,
                             const double *fields, int stride);

#endif
