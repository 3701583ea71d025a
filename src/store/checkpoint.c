#include "store/checkpoint.h"

#include "base/random.h"

#include <stdlib.h>

#define MAGIC "GOUGECKP"
enum { FIRST_NAMED_FORMAT = 3 };

/* What a frame held in formats 1 and 2. */
#define PROBE(at)                                                                                  \
    at "tau21_MPa|" at "p_MPa|" at "q_MPa|" at "B|" at "phi|" at "chi|" at                         \
       "plastic_strain_ratio|" at "permeability_ratio"
static const char *const old_frames[][2] = {
    {"frame.columns",
     "load|tau11_MPa|tau21_MPa|eps_v|B_max|permeability_min|permeability_max|band_width_mm|band_"
     "width_from_B_mm|bands|" PROBE("centre_") "|" PROBE("outside_")},
    {"frame.fields", "B|phi|chi|permeability_ratio|gamma21|gamma21_plastic|shear_rate|eps_v|omega3_"
                     "rad|p_MPa|q_MPa|tau12_MPa|slip_mm|mu31_MPa_mm"}};

gouge_archive gouge_checkpoint_begin(FILE *file) {
    const gouge_checkpoint_header blank = {.format = 0};
    return (gouge_archive){.bytes.failed = fwrite(&blank, sizeof blank, 1, file) != 1,
                           .file = file,
                           .start = sizeof blank};
}

bool gouge_checkpoint_end(gouge_checkpoint_header header, const gouge_archive *body) {
    FILE *file = body->file;
    uint64_t sum;
    memcpy(header.magic, MAGIC, sizeof header.magic);
    header.format = GOUGE_CHECKPOINT_FORMAT;
    header.length = body->bytes.length;
    return !body->bytes.failed && fseeko(file, 0, SEEK_SET) == 0 &&
           fwrite(&header, sizeof header, 1, file) == 1 && fseeko(file, 0, SEEK_SET) == 0 &&
           gouge_checksum_file(file, sizeof header + header.length, &sum) &&
           fseeko(file, 0, SEEK_END) == 0 && fwrite(&sum, sizeof sum, 1, file) == 1 &&
           fflush(file) == 0;
}

static gouge_status migrate(FILE *file, const gouge_stream *stream,
                            const gouge_checkpoint_header *header, gouge_archive *body,
                            gouge_error *error) {
    double *values = calloc(header->length + 1, sizeof *values);
    if (!values)
        return GOUGE_NO_MEMORY(error);
    for (int i = 0; i < GOUGE_COUNT(old_frames); i++)
        gouge_archive_text(
            body, old_frames[i][0],
            &(gouge_text){.data = (char *)old_frames[i][1], .length = strlen(old_frames[i][1])});
    const bool good =
        stream->migrate && fseeko(file, sizeof *header, SEEK_SET) == 0 &&
        fread(values, sizeof *values, header->length, file) == header->length &&
        stream->migrate(stream->solver, (int)header->format, values, header->length, body);
    free(values);
    body->reading = true;
    if (!good)
        return GOUGE_REFUSE(error, GOUGE_CHECKPOINT_DAMAGED);
    return body->bytes.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

gouge_status gouge_checkpoint_open(FILE *file, const gouge_stream *stream,
                                   gouge_checkpoint_header *header, gouge_archive *body,
                                   gouge_error *error) {
    uint64_t sum, stored;
    const off_t size = fseeko(file, 0, SEEK_END) == 0 ? ftello(file) : 0;
    *body = (gouge_archive){0};
    if (size < (off_t)(sizeof *header + sizeof sum) || fseeko(file, 0, SEEK_SET) != 0 ||
        fread(header, sizeof *header, 1, file) != 1 ||
        memcmp(header->magic, MAGIC, sizeof header->magic) != 0)
        return GOUGE_REFUSE(error, GOUGE_CHECKPOINT_DAMAGED);
    if (header->format > GOUGE_CHECKPOINT_FORMAT)
        return GOUGE_REFUSE(error,
                            "the checkpoint is in a later format than this version of Gouge reads");
    const bool named = header->format >= FIRST_NAMED_FORMAT;
    const size_t end = (size_t)size - sizeof sum, length = end - sizeof *header,
                 unit = named ? 1 : sizeof(double);
    if (header->format == 0 || length % unit || header->length != length / unit ||
        header->isa > GOUGE_ISA_AVX512 || fseeko(file, 0, SEEK_SET) != 0 ||
        !gouge_checksum_file(file, end, &sum) || fread(&stored, sizeof stored, 1, file) != 1 ||
        sum != stored)
        return GOUGE_REFUSE(error, GOUGE_CHECKPOINT_DAMAGED);
    if (!named)
        return migrate(file, stream, header, body, error);
    *body = (gouge_archive){
        .bytes.length = length, .file = file, .start = sizeof *header, .reading = true};
    return GOUGE_OK;
}
