/* What a case says of its pore fluid. */
#include "case/case.h"

#include <string.h>

bool gouge_case_is_total(const gouge_case *input) {
    return gouge_case_peek(input, "initial", "stresses") == 1;
}

const gouge_entry *gouge_case_wets_layer(const gouge_case *input) {
    const gouge_entry *e = gouge_case_below(input, "fluid", NULL);
    while (e && (strcmp(e->name, "fluid.drainage") == 0 ||
                 (strcmp(e->name, "fluid.pressure") == 0 && gouge_case_is_total(input))))
        e = gouge_case_below(input, "fluid", e);
    return e;
}

bool gouge_case_heats_layer(const gouge_case *input) {
    return gouge_case_below(input, "heat", NULL) || gouge_case_entry(input, "fluid.pressurisation");
}

const gouge_entry *gouge_case_wets_specimen(const gouge_case *input) {
    for (const gouge_entry *e = input->entries; e < input->entries + input->count; e++)
        if (gouge_choice_find("fluid.drainage|specimen.hole_pore_pressure|loading.#.pore_pressure",
                              e->key->name) >= 0 ||
            (e->key->flags & GOUGE_OF_BOUNDARY &&
             strcmp(strrchr(e->name, '.'), ".pore_pressure") == 0))
            return e;
    return NULL;
}

double gouge_case_pore_pressure(const gouge_case *input) {
    return gouge_case_number(input, "initial.stresses") == 1
               ? gouge_case_number(input, "fluid.pressure")
               : 0;
}
