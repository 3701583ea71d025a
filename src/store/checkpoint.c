#include "store/checkpoint.h"

#include "base/random.h"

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

void gouge_checkpoint_pack(gouge_checkpoint_header header, const gouge_archive *body,
                           gouge_text *bytes) {
    memcpy(header.magic, MAGIC, sizeof header.magic);
    header.format = GOUGE_CHECKPOINT_FORMAT;
    header.length = body->bytes.length;
    gouge_text_append(bytes, &header, sizeof header);
    gouge_text_append(bytes, body->bytes.data, body->bytes.length);
    const uint64_t sum = gouge_checksum(0, gouge_text_string(bytes), bytes->length);
    gouge_text_append(bytes, &sum, sizeof sum);
    bytes->failed |= body->bytes.failed;
}

static bool migrate(const gouge_stream *stream, const gouge_checkpoint_header *header,
                    const void *values, gouge_archive *body) {
    for (int i = 0; i < GOUGE_COUNT(old_frames); i++)
        gouge_archive_text(
            body, old_frames[i][0],
            &(gouge_text){.data = (char *)old_frames[i][1], .length = strlen(old_frames[i][1])});
    return stream->migrate &&
           stream->migrate(stream->solver, (int)header->format, values, header->length, body);
}

gouge_status gouge_checkpoint_unpack(const gouge_text *bytes, const gouge_stream *stream,
                                     gouge_checkpoint_header *header, gouge_archive *body,
                                     gouge_error *error) {
    uint64_t sum;
    *body = (gouge_archive){0};
    if (bytes->length < sizeof *header + sizeof sum ||
        memcmp(bytes->data, MAGIC, sizeof header->magic) != 0)
        return GOUGE_REFUSE(error, GOUGE_CHECKPOINT_DAMAGED);
    const size_t end = bytes->length - sizeof sum, length = end - sizeof *header;
    memcpy(header, bytes->data, sizeof *header);
    memcpy(&sum, bytes->data + end, sizeof sum);
    if (header->format > GOUGE_CHECKPOINT_FORMAT)
        return GOUGE_REFUSE(error,
                            "the checkpoint is in a later format than this version of Gouge reads");
    const bool named = header->format >= FIRST_NAMED_FORMAT;
    const size_t unit = named ? 1 : sizeof(double);
    if (header->format == 0 || sum != gouge_checksum(0, bytes->data, end) || length % unit ||
        header->length != length / unit || header->isa > GOUGE_ISA_AVX512)
        return GOUGE_REFUSE(error, GOUGE_CHECKPOINT_DAMAGED);
    if (named)
        gouge_text_append(&body->bytes, bytes->data + sizeof *header, length);
    else if (!migrate(stream, header, bytes->data + sizeof *header, body))
        return GOUGE_REFUSE(error, GOUGE_CHECKPOINT_DAMAGED);
    body->reading = true;
    return body->bytes.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}
