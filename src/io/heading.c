#include "io/heading.h"

#include <string.h>

const gouge_quantity_names gouge_quantities[] = {
    {"p", GOUGE_STRESS,
     "p|pprime|meanstress|meanpressure|meannormalstress|sigmam|sigmamean|sigm|pmean"},
    {"q", GOUGE_STRESS,
     "q|deviator|deviatorstress|deviatoricstress|differentialstress|stressdifference|devstress|"
     "diffstress|sigd|sigmad|sigmadev|sigma1sigma3|s1s3|sig1sig3"},
    {"axial_stress", GOUGE_STRESS,
     "axialstress|verticalstress|sigma1|sig1|s1|sigmaa|siga|sigax|sigmaax|sigmav|sigv|tau11"},
    {"radial_stress", GOUGE_STRESS,
     "radialstress|lateralstress|confiningstress|confiningpressure|cellpressure|pc|sigma3|sig3|s3|"
     "sigmar|sigr|sigrad|sigmarad|tau33"},
    {"axial_strain", GOUGE_NUMBER,
     "axialstrain|verticalstrain|strainaxial|eps1|epsa|epsax|epsaxial|epax|ea|deformaxial|gamma11"},
    {"radial_strain", GOUGE_NUMBER,
     "radialstrain|lateralstrain|strainradial|eps3|epsr|epsrad|eprad|er|gamma33"},
    {"volumetric_strain", GOUGE_NUMBER,
     "volumetricstrain|volumestrain|volstrain|epsv|epsvol|epv|ev|evol|deformvol"},
    {"size", GOUGE_LENGTH,
     "size|d|sieve|sievesize|sieveopening|opening|aperture|meshsize|grainsize|particlesize|"
     "diameter|graindiameter|particlediameter"},
    {"passing", GOUGE_NUMBER,
     "passing|percentpassing|masspassing|cumulativepassing|finer|percentfiner|fractionfiner|"
     "massfiner"},
};

static const gouge_unit *unit_in(const char *text, size_t length) {
    char word[32];
    gouge_format(word, sizeof word, "%.*s", (int)length, text);
    return length && length < sizeof word ? gouge_unit_find(word) : NULL;
}

const gouge_unit *gouge_heading_unit(const char *text) {
    const size_t length = strlen(text);
    return length > 2 && strchr("[(", *text) ? unit_in(text + 1, length - 2)
                                             : unit_in(text, length);
}

/* Blanks out each bracket, and returns the first unit among them. */
static const gouge_unit *take_brackets(char *text) {
    const gouge_unit *unit = NULL;
    for (char *open; (open = strpbrk(text, "[({"));) {
        char *close = strpbrk(open, "])}");
        const size_t length = close ? (size_t)(close - open) : strlen(open);
        const size_t skip = gouge_string_starts(open + 1, "in ") ? 4 : 1;
        unit = unit ? unit : unit_in(open + skip, length - skip);
        memset(open, ' ', length + (close != NULL));
    }
    return unit;
}

/* Cuts off a unit that follows the name, as in "p_mpa", "q / kPa" or "strain in %". */
static const gouge_unit *take_suffix(char *text) {
    char *percent = strchr(text, '%');
    if (percent || strstr(text, "percent"))
        return gouge_unit_find("%");
    for (char *at = text; *at; at++) {
        const char *word = gouge_string_starts(at, " in ") ? at + 4 : at + 1;
        const gouge_unit *unit = at > text && strchr(" _/,", *at) ? gouge_unit_find(word) : NULL;
        /* These end names too: "axial strain", "sigma_m". */
        const bool doubtful = strcmp(word, "strain") == 0 ||
                              (strcmp(word, "m") == 0 && gouge_string_starts(text, "sig"));
        if (unit && !doubtful) {
            *at = '\0';
            return unit;
        }
    }
    return NULL;
}

static void spell(const char *text, gouge_heading *heading) {
    static const char *const spellings[][2] = {
        {"effective", ""}, {"eff", ""},  {"'", ""},          {"′", ""},  {"’", ""},
        {"σ", "sigma"},    {"ε", "eps"}, {"epsilon", "eps"}, {"₁", "1"}, {"₃", "3"}};
    size_t length = 0;
    while (*text && *text != '=' && length + 8 < sizeof heading->word) {
        int match = 0;
        while (match < GOUGE_COUNT(spellings) && !gouge_string_starts(text, spellings[match][0]))
            match++;
        if (match < GOUGE_COUNT(spellings)) {
            length = (size_t)(stpcpy(heading->word + length, spellings[match][1]) - heading->word);
            heading->effective |= !*spellings[match][1];
            text += strlen(spellings[match][0]);
            continue;
        }
        /* A ratio, a change or another Greek letter makes it another quantity. */
        if ((*text >= 'a' && *text <= 'z') || (*text >= '0' && *text <= '9') || *text == '/' ||
            *text == '\xCE' || *text == '\xCF')
            heading->word[length++] = *text;
        text++;
    }
    while (length && heading->word[length - 1] == '/')
        length--;
    heading->word[length] = '\0';
}

gouge_heading gouge_heading_read(const char *text) {
    gouge_heading heading = {.quantity = GOUGE_NO_QUANTITY};
    char lower[256];
    gouge_format(lower, sizeof lower, "%s", text);
    for (char *at = lower; *at; at++)
        *at = (char)(*at >= 'A' && *at <= 'Z' ? *at + ('a' - 'A') : *at);
    static const char *const wide_brackets[][2] = {{"（", "  ("}, {"）", ")  "}};
    for (int i = 0; i < GOUGE_COUNT(wide_brackets); i++)
        for (char *at; (at = strstr(lower, wide_brackets[i][0]));)
            for (int k = 0; k < 3; k++)
                at[k] = wide_brackets[i][1][k];
    heading.unit = take_brackets(lower);
    char *name = gouge_string_trim(lower);
    heading.unit = heading.unit ? heading.unit : take_suffix(name);
    spell(name, &heading);
    /* A name may have its symbol after it: "deviator stress, q". */
    const size_t length = strlen(heading.word);
    for (int i = 0; i < GOUGE_QUANTITY_COUNT; i++) {
        const char *spellings = gouge_quantities[i].spellings;
        bool named = gouge_choice_find(spellings, heading.word) >= 0;
        for (size_t cut = 7; cut < length && !named; cut++) {
            char first[sizeof heading.word];
            gouge_format(first, cut + 1, "%s", heading.word);
            named = gouge_choice_find(spellings, first) >= 0 &&
                    gouge_choice_find(spellings, heading.word + cut) >= 0;
        }
        if (named && (!heading.unit || heading.unit->kind == gouge_quantities[i].kind))
            heading.quantity = (gouge_quantity)i;
    }
    return heading;
}
