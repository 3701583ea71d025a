/* Checkpoints, as they come and again with a checksum that fits, and their bodies by themselves. */
#include "store/checkpoint.h"
#include "base/random.h"
#include "fuzz.h"

static void read_fields(gouge_archive *body) {
    gouge_text text = {0};
    gouge_archive_reals(body, "state.B", (double[4]){0}, 4);
    gouge_archive_count(body, "increments", &(int64_t){0});
    gouge_archive_flag(body, "snapping", &(bool){false});
    gouge_archive_text(body, "frame.columns", &text);
    gouge_text_free(&text);
    gouge_text_free(&body->bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    gouge_text bytes = fuzz_text(data, size);
    const uint64_t sum = gouge_checksum(0, data, size);
    for (int pass = 0; pass < 2; pass++) {
        gouge_checkpoint_header header;
        gouge_archive body;
        FILE *file = bytes.length ? fmemopen(bytes.data, bytes.length, "rb") : NULL;
        if (file) {
            if (gouge_checkpoint_open(file, &header, &body, NULL) == GOUGE_OK)
                fuzz_need(header.format <= GOUGE_CHECKPOINT_FORMAT &&
                          body.bytes.length <= header.length);
            read_fields(&body);
            fclose(file);
        }
        gouge_text_append(&bytes, &sum, sizeof sum);
    }
    read_fields(&(gouge_archive){.bytes = bytes, .reading = true});
    return 0;
}
