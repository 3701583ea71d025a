#include "store/checkpoint.h"

#include "base/clock.h"
#include "base/random.h"
#include "io/file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MAGIC "GOUGECKP"
#define DAMAGED "the checkpoint is damaged; leave out --resume to start again"

static gouge_status frames_failure(const gouge_recorder *r, gouge_error *error) {
    return gouge_file_failure("write to the folder", r->folder->path, error);
}

gouge_status gouge_checkpoint_parse(const gouge_text *bytes, size_t values,
                                    gouge_checkpoint_header *header, gouge_error *error) {
    uint64_t sum;
    if (bytes->length < sizeof *header + sizeof sum ||
        memcmp(bytes->data, MAGIC, sizeof header->magic) != 0)
        return GOUGE_REFUSE(error, DAMAGED);
    const size_t length = bytes->length - sizeof sum;
    memcpy(header, bytes->data, sizeof *header);
    memcpy(&sum, bytes->data + length, sizeof sum);
    if (header->format > GOUGE_CHECKPOINT_FORMAT)
        return GOUGE_REFUSE(error,
                            "the checkpoint is in a later format than this version of Gouge reads");
    values -= header->format == 1 ? GOUGE_LAYER_SAVED_TAIL : 0;
    if (header->format == 0 || sum != gouge_checksum(0, bytes->data, length) ||
        header->values != values || length != sizeof *header + values * sizeof(double) ||
        header->isa > GOUGE_ISA_AVX512)
        return GOUGE_REFUSE(error, DAMAGED);
    return GOUGE_OK;
}

const float *gouge_recorder_read(gouge_recorder *r, size_t frame, gouge_layer_row *row) {
    if (fseeko(r->file, (off_t)(frame * r->frame.length), SEEK_SET) != 0 ||
        fread(r->frame.data, r->frame.length, 1, r->file) != 1)
        return NULL;
    memcpy(row, r->frame.data, sizeof *row);
    return (const void *)(r->frame.data + sizeof *row);
}

static gouge_status restore(gouge_recorder *r, const gouge_text *bytes, gouge_layer *layer,
                            gouge_table *history, gouge_error *error) {
    const gouge_isa isa = (gouge_isa)r->header.isa;
    GOUGE_TRY(gouge_checkpoint_parse(bytes, gouge_layer_saved_size(layer), &r->header, error));
    if (r->header.isa != isa)
        gouge_text_format(&r->folder->notes,
                          "the run began with the %s kernel and goes on with %s, so it "
                          "matches an unbroken run only to within the tolerance\n",
                          gouge_isa_name((gouge_isa)r->header.isa), gouge_isa_name(isa));
    r->header.isa = isa;
    uint64_t sum = 0;
    for (size_t frame = 0; frame < r->header.frames; frame++) {
        gouge_layer_row row;
        if (!gouge_recorder_read(r, frame, &row))
            return GOUGE_REFUSE(error, DAMAGED);
        sum = gouge_checksum(sum, r->frame.data, r->frame.length);
        gouge_table_add(history, &row);
    }
    if (sum != r->header.frames_sum)
        return GOUGE_REFUSE(error, DAMAGED);
    gouge_layer_restore(layer, (const void *)(bytes->data + sizeof r->header),
                        r->header.format > 1);
    r->header.format = GOUGE_CHECKPOINT_FORMAT;
    r->header.values = gouge_layer_saved_size(layer);
    r->resumed_at = gouge_layer_recorded(layer)->load;
    return fseeko(r->file, (off_t)(r->header.frames * r->frame.length), SEEK_SET) == 0
               ? GOUGE_OK
               : frames_failure(r, error);
}

static gouge_status begin(void *context, gouge_layer *layer, const gouge_layer_options *options,
                          gouge_table *history, gouge_error *error) {
    gouge_recorder *r = context;
    const size_t count = (size_t)options->elements;
    if (r->file) {
        gouge_recorder_close(r, false);
        r->resume = false;
    } else {
        r->resumed_at = NAN;
    }
    r->file = NULL;
    r->elements = options->elements;
    r->last_save = gouge_clock();
    r->header = (gouge_checkpoint_header){.format = GOUGE_CHECKPOINT_FORMAT,
                                          .isa = options->isa,
                                          .values = gouge_layer_saved_size(layer)};
    memcpy(r->header.magic, MAGIC, sizeof r->header.magic);
    r->frame.length =
        sizeof(gouge_layer_row) + (r->keep_fields ? GOUGE_FIELD_COUNT * count * sizeof(float) : 0);
    r->frame.data = malloc(r->frame.length);
    r->positions = malloc(count * sizeof(double));
    if (!r->frame.data || !r->positions)
        return GOUGE_NO_MEMORY(error);
    memcpy(r->positions, gouge_layer_positions(layer), count * sizeof(double));
    const gouge_path_text frames = gouge_folder_private(r->folder, "frames");
    const gouge_path_text checkpoint = gouge_folder_private(r->folder, "checkpoint");
    if (!r->resume || access(checkpoint.text, F_OK) != 0) {
        GOUGE_TRY(gouge_resume_remember(r->folder, r->case_text, error));
        r->file = fopen(frames.text, "w+be");
        return r->file ? GOUGE_OK : frames_failure(r, error);
    }
    gouge_text bytes = {0};
    r->file = fopen(frames.text, "r+be");
    gouge_status status = r->file ? gouge_file_read(checkpoint.text, (size_t)1 << 30, &bytes, error)
                                  : GOUGE_REFUSE(error, DAMAGED);
    if (status == GOUGE_OK)
        status = restore(r, &bytes, layer, history, error);
    gouge_text_free(&bytes);
    return status;
}

static gouge_status add_frame(void *context, const gouge_layer_row *row, const double *fields,
                              gouge_error *error) {
    gouge_recorder *r = context;
    float *values = (void *)(r->frame.data + sizeof *row);
    memcpy(r->frame.data, row, sizeof *row);
    for (size_t i = 0; i < (r->frame.length - sizeof *row) / sizeof *values; i++)
        values[i] = (float)fields[i];
    r->header.frames++;
    r->header.frames_sum = gouge_checksum(r->header.frames_sum, r->frame.data, r->frame.length);
    return fwrite(r->frame.data, r->frame.length, 1, r->file) == 1 ? GOUGE_OK
                                                                   : frames_failure(r, error);
}

static gouge_status save(void *context, gouge_layer *layer, bool stopping, gouge_error *error) {
    gouge_recorder *r = context;
    if (!stopping && gouge_clock() - r->last_save < r->interval)
        return GOUGE_OK;
    if (fflush(r->file) != 0)
        return frames_failure(r, error);
    const size_t length = sizeof r->header + r->header.values * sizeof(double);
    gouge_text bytes = {.data = malloc(length + sizeof(uint64_t)),
                        .length = length + sizeof(uint64_t)};
    if (!bytes.data)
        return GOUGE_NO_MEMORY(error);
    memcpy(bytes.data, &r->header, sizeof r->header);
    gouge_layer_save(layer, (void *)(bytes.data + sizeof r->header));
    const uint64_t sum = gouge_checksum(0, bytes.data, length);
    memcpy(bytes.data + length, &sum, sizeof sum);
    const gouge_status status = gouge_folder_write_private(r->folder, "checkpoint", &bytes, error);
    gouge_text_free(&bytes);
    r->last_save = gouge_clock();
    return status;
}

gouge_layer_hooks gouge_recorder_hooks(gouge_recorder *recorder) {
    return (gouge_layer_hooks){begin, add_frame, save, recorder};
}

void gouge_recorder_close(gouge_recorder *r, bool keep) {
    if (r->file) {
        const gouge_path_text frames = gouge_folder_private(r->folder, "frames");
        const gouge_path_text checkpoint = gouge_folder_private(r->folder, "checkpoint");
        fclose(r->file);
        if (!keep)
            unlink(checkpoint.text);
        if (access(checkpoint.text, F_OK) != 0)
            unlink(frames.text);
    }
    free(r->positions);
    gouge_text_free(&r->frame);
}
