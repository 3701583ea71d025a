/* The material of a case. */
#include "case/case.h"
#include "case/units.h"
#include "material/grading.h"

#include <string.h>

static gouge_parameters overridden(const gouge_case *input, gouge_parameters parameters) {
    for (const gouge_entry *e = NULL; (e = gouge_case_below(input, "material", e));) {
        const int position = gouge_parameter_find(gouge_key_short_name(e->key));
        if (position >= 0)
            gouge_value_read(e->key, gouge_case_use(input, e), &parameters.value[position], NULL);
    }
    return parameters;
}

static gouge_parameters preset_of(const gouge_case *input) {
    return gouge_parameters_preset((int)gouge_case_number(input, "material.preset"));
}

static bool is_mature(const gouge_case *input) {
    return gouge_case_peek(input, "material", "preset") == GOUGE_MATURE;
}

const char *gouge_case_fallback(const gouge_case *input, const gouge_key *key) {
    return gouge_choice_find("initial.chi|fluid.grain_compressibility|heat.grain_expansivity",
                             key->name) >= 0 &&
                   is_mature(input)
               ? "0"
               : key->fallback;
}

/* The limits are those of the unbroken grains. */
void gouge_packing_about(gouge_parameters p, double breakage, double least, double most,
                         double share, double *densest, double *loosest) {
    double loose, dense;
    p.alpha_upper = p.alpha_lower = 0.5;
    gouge_packing(&p, breakage, &loose, &dense);
    *densest = (least - share * fmin(least, 1 - least)) * p.alpha_upper / dense;
    *loosest = (most + share * fmin(most, 1 - most)) * p.alpha_lower / loose;
}

bool gouge_case_packing(const gouge_case *input, double share, double *densest, double *loosest) {
    double least = INFINITY, most = -INFINITY, value;
    for (int i = 0; i < input->count; i++) {
        const gouge_entry *e = &input->entries[i];
        const char *dot = strrchr(e->key->name, '.');
        if (!dot || strcmp(dot, ".porosity") != 0 ||
            gouge_value_read(e->key, e->value, &value, NULL) != GOUGE_OK)
            continue;
        least = fmin(least, value);
        most = fmax(most, value);
    }
    if (least > most)
        return false;
    gouge_packing_about(overridden(input, preset_of(input)),
                        gouge_case_number(input, "initial.breakage"), least, most, share, densest,
                        loosest);
    return true;
}

/* The choices of material.packing. */
enum { PACKING_AUTO, PACKING_POROSITY };

static bool lies_outside(const gouge_parameters *p, double densest, double loosest) {
    return densest < p->alpha_upper * (1 - 1e-10) || loosest > p->alpha_lower * (1 + 1e-10);
}

/* Whether a sweep or a range gives a porosity that lies outside the preset's limits. */
static bool varies_outside(const gouge_case *input, const gouge_entry *e) {
    const char *leaf = strrchr(e->name, '.'), *list = e->value;
    if (!(e->key->flags & GOUGE_OF_KEY || gouge_string_starts(e->name, "uncertainty.ranges.")) ||
        gouge_choice_find(".porosity|.void_ratio", leaf) < 0)
        return false;
    const gouge_key *key =
        gouge_key_find(input->schema, leaf[1] == 'p' ? "initial.porosity" : "initial.void_ratio");
    const gouge_parameters p = preset_of(input);
    double value, densest, loosest;
    for (char item[128]; gouge_list_next(&list, item, sizeof item);) {
        if (gouge_value_read(key, item, &value, NULL) != GOUGE_OK)
            continue;
        value /= leaf[1] == 'p' ? 1 : 1 + value;
        gouge_packing_about(overridden(input, p), gouge_case_number(input, "initial.breakage"),
                            value, value, 0, &densest, &loosest);
        if (lies_outside(&p, densest, loosest))
            return true;
    }
    return false;
}

gouge_status gouge_case_share_packing(gouge_case *input, gouge_error *error) {
    if (is_mature(input) || gouge_case_entry(input, "material.packing") ||
        gouge_case_entry(input, "material.alpha_upper") ||
        gouge_case_entry(input, "material.alpha_lower"))
        return GOUGE_OK;
    for (int i = 0; i < input->count; i++)
        if (strchr(input->entries[i].name, '.') && varies_outside(input, &input->entries[i]))
            return gouge_case_supply(input, "material.packing", "porosity", error);
    return GOUGE_OK;
}

gouge_parameters gouge_case_assumed(const gouge_case *input) {
    gouge_parameters p = preset_of(input);
    double densest, loosest;
    /* The mature gouge is at its loosest, whatever its porosity. */
    if (is_mature(input) && gouge_case_entry(input, "initial.porosity")) {
        const double porosity = gouge_case_peek(input, "initial", "porosity");
        gouge_packing_about(overridden(input, p), gouge_case_number(input, "initial.breakage"),
                            GOUGE_MATURE_PACKING * porosity, porosity, 0, &p.alpha_upper,
                            &p.alpha_lower);
    } else if (!is_mature(input) && gouge_case_packing(input, 0, &densest, &loosest) &&
               (gouge_case_number(input, "material.packing") == PACKING_POROSITY ||
                lies_outside(&p, densest, loosest)))
        gouge_case_packing(input, GOUGE_PACKING_SHARE, &p.alpha_upper, &p.alpha_lower);
    return p;
}

/* One limit that is given is taken with the preset's other one. */
gouge_parameters gouge_case_parameters(const gouge_case *input) {
    const bool given = gouge_case_entry(input, "material.alpha_upper") ||
                       gouge_case_entry(input, "material.alpha_lower");
    return overridden(input, given ? preset_of(input) : gouge_case_assumed(input));
}

bool gouge_case_assumes_packing(const gouge_case *input) {
    const gouge_parameters assumed = gouge_case_assumed(input), used = gouge_case_parameters(input);
    return !is_mature(input) && assumed.alpha_upper != preset_of(input).alpha_upper &&
           used.alpha_upper == assumed.alpha_upper && used.alpha_lower == assumed.alpha_lower &&
           gouge_key_applies(GOUGE_PARAMETER_KEY(alpha_upper), &used);
}
