/* Checkpoints, as they come and again with a checksum that fits. */
#include "store/checkpoint.h"
#include "base/random.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    gouge_text bytes = fuzz_text(data, size);
    gouge_checkpoint_header header;
    gouge_error error;
    const uint64_t sum = gouge_checksum(0, data, size);
    for (int pass = 0; pass < 2; pass++) {
        const size_t values =
            bytes.length > sizeof header + 8 ? (bytes.length - sizeof header) / 8 - 1 : 1;
        if (gouge_checkpoint_parse(&bytes, values, &header, &error) == GOUGE_OK)
            fuzz_need(header.values == values && header.format == GOUGE_CHECKPOINT_FORMAT);
        if (gouge_checkpoint_parse(&bytes, values + GOUGE_LAYER_SAVED_TAIL, &header, &error) ==
            GOUGE_OK)
            fuzz_need(header.values == values && header.format == 1);
        gouge_text_append(&bytes, &sum, sizeof sum);
    }
    gouge_text_free(&bytes);
    return 0;
}
