/* Where the parameters of a calibrated material came from. An entry of material.origin holds a word
 * and the value that it speaks of, so it lapses when the parameter is set anew. */
#include "case/case.h"
#include "case/units.h"

#include <string.h>

gouge_provenance gouge_case_provenance(const gouge_case *input, const gouge_parameters *used,
                                       int parameter) {
    const gouge_key *key = &gouge_parameter_keys[parameter];
    const gouge_entry *e = gouge_case_entry(input, "material.origin.%s", gouge_key_short_name(key));
    const double own = used->value[parameter];
    char word[32] = "";
    double value = own;
    if (e) {
        const size_t length = strcspn(gouge_case_use(input, e), " ");
        gouge_format(word, sizeof word, "%.*s", (int)length, e->value);
        if (e->value[length])
            gouge_value_read(key, e->value + length + 1, &value, NULL);
    }
    const int found = gouge_choice_find(GOUGE_PROVENANCES, word);
    if (found >= 0)
        return fabs(value - own) <= 1e-9 * fabs(own) ? (gouge_provenance)found : GOUGE_GIVEN;
    return own == gouge_case_assumed(input).value[parameter] ? GOUGE_ASSUMED : GOUGE_GIVEN;
}

gouge_status gouge_provenance_check(const char *value, gouge_error *error) {
    char word[32];
    gouge_format(word, sizeof word, "%.*s", (int)strcspn(value, " "), value);
    return gouge_choice_find(GOUGE_PROVENANCES, word) >= 0
               ? GOUGE_OK
               : GOUGE_REFUSE(error, "\"%s\" is not one of %s", word, GOUGE_PROVENANCES);
}
