#include "store/checkpoint.h"

#include "base/random.h"

#include <stdlib.h>

#define MAGIC "GOUGECKP"
enum { FIRST_NAMED_FORMAT = 3 };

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

gouge_status gouge_checkpoint_open(FILE *file, gouge_checkpoint_header *header, gouge_archive *body,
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
    /* The bare numbers of earlier formats are those of a solver that is gone. */
    *body = (gouge_archive){
        .bytes.length = named ? length : 0, .file = file, .start = sizeof *header, .reading = true};
    return GOUGE_OK;
}
