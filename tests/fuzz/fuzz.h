#ifndef GOUGE_TESTS_FUZZ_H
#define GOUGE_TESTS_FUZZ_H

#include "base/text.h"

#include <stdint.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline gouge_text fuzz_text(const uint8_t *data, size_t size) {
    gouge_text text = {0};
    gouge_text_append(&text, data, size);
    return text;
}

static inline void fuzz_need(bool condition) {
    if (!condition)
        abort();
}

#endif
