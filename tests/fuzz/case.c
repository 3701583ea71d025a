/* Case files: one that is accepted must be written in a form that is accepted too. */
#include "analysis/sweep/plan.h"
#include "analysis/write.h"
#include "fuzz.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    gouge_text bytes = fuzz_text(data, size), written = {0};
    gouge_case *input = gouge_case_create(), *again = gouge_case_create();
    const gouge_origin origin = {"case.yaml", 1, false};
    gouge_error error;
    gouge_plan plan;
    /* A material file would be read from the disk. */
    if (!memmem(data, size, "file", 4) &&
        gouge_case_parse(input, &bytes, origin, &error) == GOUGE_OK) {
        gouge_case_write(input,
                         "material|initial|loading|layer|point|stability|surface|calibrate|sweep|"
                         "table|output|solver",
                         &written);
        fuzz_need(gouge_case_parse(again, &written, origin, &error) == GOUGE_OK);
        if (gouge_plan_make(input, &plan, &error) == GOUGE_OK)
            gouge_plan_apply(&plan, plan.runs - 1, again, &error);
    }
    gouge_case_destroy(input);
    gouge_case_destroy(again);
    gouge_text_free(&bytes);
    gouge_text_free(&written);
    return 0;
}
