/* Values with units: the first byte picks the key. One that is accepted must read back exactly. */
#include "analysis/analysis.h"
#include "case/units.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const gouge_key *key = size ? gouge_key_at(data[0]) : NULL;
    if (!key || key->kind > GOUGE_CHOICE)
        return 0;
    gouge_text text = fuzz_text(data + 1, size - 1), written = {0};
    gouge_error error;
    double value, again;
    if (gouge_value_read(key, gouge_text_string(&text), &value, &error) == GOUGE_OK) {
        gouge_value_write(key, value, &written);
        fuzz_need(gouge_value_read(key, gouge_text_string(&written), &again, &error) == GOUGE_OK &&
                  again == value);
    }
    gouge_text_free(&text);
    gouge_text_free(&written);
    return 0;
}
