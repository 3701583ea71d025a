#include "store/recorder.h"

#include "base/clock.h"
#include "base/random.h"
#include "store/disk.h"
#include "store/resume.h"

#include <stdlib.h>
#include <unistd.h>

#define WORK_PER_SAVE 20 /* in time; a large checkpoint takes seconds */

static gouge_status frames_failure(const gouge_recorder *r, gouge_error *error) {
    return gouge_file_failure("write to the folder", r->folder->path, error);
}

static size_t row_bytes(const gouge_recorder *r) {
    return r->stream.layout.column_count * sizeof(double);
}

static size_t frame_bytes(const gouge_recorder *r) {
    return row_bytes(r) +
           (r->keep_fields ? sizeof(float) * r->stream.layout.field_count * r->stream.layout.points
                           : 0);
}

static size_t stride_of(const gouge_recorder *r) {
    const size_t stride = gouge_frame_stride(&r->stream.layout, r->frames.count);
    return stride > r->frames.stride ? stride : r->frames.stride;
}

size_t gouge_recorder_count(const gouge_recorder *r) {
    const size_t count = r->frames.count, stride = stride_of(r);
    const bool last =
        (count - 1) % stride && (r->frames.has_last || (count - 1) % r->frames.stride == 0);
    return count ? (count + stride - 1) / stride + last : 0;
}

size_t gouge_recorder_row(const gouge_recorder *r, size_t frame) {
    return frame * stride_of(r) < r->frames.count ? frame * stride_of(r) : r->frames.count - 1;
}

const float *gouge_recorder_read(gouge_recorder *r, size_t frame, const void **row) {
    *row = gouge_frames_read(&r->frames, gouge_recorder_row(r, frame));
    return *row ? (const void *)((const char *)*row + row_bytes(r)) : NULL;
}

static gouge_status write_frame(gouge_recorder *r, gouge_error *error) {
    return gouge_frames_add(&r->frames) ? GOUGE_OK : frames_failure(r, error);
}

/* The names in a frame, as lists of the form "a|b". */
typedef struct {
    gouge_text columns, fields;
} frame_names;

static void join_names(const gouge_column *columns, int count, gouge_text *names) {
    for (int i = 0; i < count; i++)
        gouge_text_format(names, "%s%s", i ? "|" : "", columns[i].name);
}

/* The layout's own names, unless the archive is read and has others. */
static frame_names serialise_names(const gouge_frame_layout *layout, gouge_archive *body) {
    frame_names names = {{0}, {0}};
    join_names(layout->columns, layout->column_count, &names.columns);
    join_names(layout->fields, layout->field_count, &names.fields);
    gouge_archive_text(body, "frame.columns", &names.columns);
    gouge_archive_text(body, "frame.fields", &names.fields);
    return names;
}

static void free_names(frame_names *names) {
    gouge_text_free(&names->columns);
    gouge_text_free(&names->fields);
}

static size_t count_names(const gouge_text *names) {
    size_t count = 1;
    for (const char *at = gouge_text_string(names); *at; at++)
        count += *at == '|';
    return count;
}

/* Fills the frame from a stored one by name. What that lacks is NaN. */
static void adopt_frame(gouge_recorder *r, const frame_names *names, const char *stored) {
    const gouge_frame_layout *layout = &r->stream.layout;
    double *row = gouge_frames_next(&r->frames);
    for (int i = 0; i < layout->column_count; i++) {
        const int from =
            gouge_choice_find(gouge_text_string(&names->columns), layout->columns[i].name);
        row[i] = from < 0 ? NAN : gouge_row_value(stored, from);
    }
    const float *fields = (const void *)(stored + count_names(&names->columns) * sizeof(double));
    float *out = (void *)(row + layout->column_count);
    for (int f = 0; r->keep_fields && f < layout->field_count; f++) {
        const int from =
            gouge_choice_find(gouge_text_string(&names->fields), layout->fields[f].name);
        for (size_t i = 0; i < (size_t)layout->points; i++)
            *out++ = from < 0 ? NAN : fields[(size_t)from * layout->points + i];
    }
}

/* Copies the stored frames to a new file, in the present layout. */
static gouge_status adopt_frames(gouge_recorder *r, FILE *old,
                                 const gouge_checkpoint_header *header, const frame_names *names,
                                 gouge_table *history, gouge_error *error) {
    const size_t row = count_names(&names->columns) * sizeof(double),
                 whole = row + (r->keep_fields ? count_names(&names->fields) *
                                                     r->stream.layout.points * sizeof(float)
                                               : 0);
    char *stored = malloc(whole);
    gouge_status status = stored ? GOUGE_OK : GOUGE_NO_MEMORY(error);
    uint64_t sum = 0;
    while (status == GOUGE_OK && r->frames.count < header->frames) {
        const size_t length = r->frames.count % r->frames.stride ? row : whole;
        if (fread(stored, length, 1, old) != 1)
            break;
        sum = gouge_checksum(sum, stored, length);
        adopt_frame(r, names, stored);
        gouge_table_add(history, gouge_frames_next(&r->frames));
        status = write_frame(r, error);
    }
    free(stored);
    r->frames.has_last = false;
    GOUGE_TRY(status);
    return r->frames.count == header->frames && sum == header->frames_sum
               ? GOUGE_OK
               : GOUGE_REFUSE(error, GOUGE_CHECKPOINT_DAMAGED);
}

static gouge_status sync_frames(gouge_recorder *r, gouge_error *error) {
    return gouge_frames_store(&r->frames) && gouge_disk_sync_open(fileno(r->frames.file))
               ? GOUGE_OK
               : frames_failure(r, error);
}

static gouge_status save(void *context, bool stopping, gouge_error *error) {
    gouge_recorder *r = context;
    const double began = gouge_clock();
    if (!stopping && r->interval > 0 &&
        began - r->last_save < fmax(r->interval, WORK_PER_SAVE * r->saving))
        return GOUGE_OK;
    GOUGE_TRY(gouge_resume_sync(r->folder, error));
    GOUGE_TRY(sync_frames(r, error));
    const gouge_path_text partial = gouge_folder_private(r->folder, "partial");
    FILE *file = fopen(partial.text, "w+be");
    if (!file)
        return gouge_file_failure("write", partial.text, error);
    const gouge_checkpoint_header header = {.isa = r->stream.isa, r->frames.count, r->frames.sum};
    gouge_archive body = gouge_checkpoint_begin(file);
    frame_names names = serialise_names(&r->stream.layout, &body);
    gouge_archive_count(&body, "frame.stride", &(int64_t){(int64_t)r->frames.stride});
    r->stream.serialise(r->stream.solver, &body);
    gouge_status status = gouge_checkpoint_end(header, &body)
                              ? GOUGE_OK
                              : gouge_file_failure("write", partial.text, error);
    if (fclose(file) != 0 && status == GOUGE_OK)
        status = gouge_file_failure("write", partial.text, error);
    if (status == GOUGE_OK)
        status = gouge_folder_keep_private(r->folder, "checkpoint", error);
    else
        unlink(partial.text);
    free_names(&names);
    r->last_save = gouge_clock();
    r->saving = r->last_save - began;
    return status;
}

static gouge_status restore_frames(gouge_recorder *r, const gouge_checkpoint_header *header,
                                   gouge_archive *body, gouge_table *history, gouge_error *error) {
    const gouge_path_text path = gouge_folder_private(r->folder, "frames"),
                          fresh = gouge_folder_staged(r->folder, "frames");
    GOUGE_TRY(gouge_path_prepare(fresh, error));
    int64_t stride = 1;
    gouge_archive_count(body, "frame.stride", &stride);
    if (stride < 1)
        return GOUGE_REFUSE(error, GOUGE_CHECKPOINT_DAMAGED);
    if (!gouge_frames_open(&r->frames, fresh.text, frame_bytes(r), row_bytes(r), (size_t)stride) ||
        !gouge_frames_store(&r->frames))
        return frames_failure(r, error);
    FILE *old = fopen(path.text, "rbe");
    if (!old)
        return GOUGE_REFUSE(error, GOUGE_CHECKPOINT_DAMAGED);
    frame_names names = serialise_names(&r->stream.layout, body);
    const gouge_status status = adopt_frames(r, old, header, &names, history, error);
    free_names(&names);
    fclose(old);
    GOUGE_TRY(status);
    GOUGE_TRY(sync_frames(r, error));
    GOUGE_TRY(gouge_path_move(fresh, path, error));
    return save(r, true, error);
}

static gouge_status restore(gouge_recorder *r, FILE *file, gouge_archive *body,
                            gouge_table *history, gouge_error *error) {
    gouge_checkpoint_header header;
    GOUGE_TRY(gouge_checkpoint_open(file, &header, body, error));
    r->stream.serialise(r->stream.solver, body);
    if (body->outdated)
        return GOUGE_OK;
    if (body->foreign)
        return GOUGE_REFUSE(error, "%s", body->foreign);
    if (!gouge_archive_real(body, "load", &r->resumed_at) || body->damaged)
        return GOUGE_REFUSE(error, GOUGE_CHECKPOINT_DAMAGED);
    char version[32];
    if (header.isa != r->stream.isa ||
        strcmp(gouge_resume_version(r->folder, version), gouge_version()) != 0)
        gouge_text_format(
            &r->folder->notes,
            "the run began with Gouge %s and the %s kernel, and goes on with %s and %s, so it "
            "matches an unbroken run only to within the tolerance\n",
            gouge_resume_version(r->folder, version), gouge_isa_name((gouge_isa)header.isa),
            gouge_version(), gouge_isa_name(r->stream.isa));
    return restore_frames(r, &header, body, history, error);
}

static gouge_status begin(void *context, const gouge_stream *stream, gouge_table *history,
                          gouge_error *error) {
    gouge_recorder *r = context;

    if (r->frames.file) {
        gouge_recorder_close(r, false);
        r->resume = false;
    }
    r->stream = *stream;
    r->last_save = gouge_clock();
    const gouge_path_text frames = gouge_folder_private(r->folder, "frames");
    const gouge_path_text checkpoint = gouge_folder_private(r->folder, "checkpoint");
    if (r->resume && gouge_path_exists(checkpoint)) {
        FILE *file = fopen(checkpoint.text, "rbe");
        if (!file)
            return gouge_file_failure("read", checkpoint.text, error);
        gouge_archive body;
        const gouge_status status = restore(r, file, &body, history, error);
        fclose(file);
        if (status != GOUGE_OK || !body.outdated)
            return status;
        r->outdated = true;
        unlink(checkpoint.text);
    }
    GOUGE_TRY(gouge_resume_start(r->folder, r->case_text, &(gouge_path_text){""}, error));
    return gouge_frames_open(&r->frames, frames.text, frame_bytes(r), row_bytes(r),
                             gouge_frame_stride(&stream->layout, 0))
               ? GOUGE_OK
               : frames_failure(r, error);
}

static bool recall(void *context, const char *name, int64_t *value) {
    const gouge_recorder *r = context;
    const gouge_path_text path = gouge_folder_private(r->folder, "checkpoint");
    FILE *file = r->resume && !r->frames.file ? fopen(path.text, "rbe") : NULL;
    gouge_checkpoint_header header;
    gouge_archive body;
    if (!file)
        return false;
    if (gouge_checkpoint_open(file, &header, &body, NULL) == GOUGE_OK)
        gouge_archive_count(&body, name, value);

    fclose(file);
    return true;
}

static gouge_status add_frame(void *context, const void *row, const double *fields,
                              gouge_error *error) {
    gouge_recorder *r = context;
    char *frame = gouge_frames_next(&r->frames);
    float *values = (void *)(frame + row_bytes(r));
    const size_t count = (r->frames.length - row_bytes(r)) / sizeof *values;
    memcpy(frame, row, row_bytes(r));
    for (size_t i = 0; i < count; i++)
        values[i] = (float)fields[i];
    return write_frame(r, error);
}

gouge_stream_hooks gouge_recorder_hooks(gouge_recorder *recorder) {
    return (gouge_stream_hooks){begin, add_frame, save, recorder, .recall = recall};
}

void gouge_recorder_close(gouge_recorder *r, bool keep) {
    const bool begun = r->frames.file;
    gouge_frames_close(&r->frames);
    if (begun) {
        const gouge_path_text frames = gouge_folder_private(r->folder, "frames");
        const gouge_path_text checkpoint = gouge_folder_private(r->folder, "checkpoint");
        if (!keep)
            unlink(checkpoint.text);
        if (!gouge_path_exists(checkpoint))
            unlink(frames.text);
    }
}
