/* Headings that are none of the usual spellings, such as "Vertical deviatoric stress" or "Cum. <
 * Volume". Each word has a meaning, and the sum of those is a quantity or it is not. */
#include "lab/heading.h"

#include <string.h>

enum {
    FILLER = 1 << 0,
    STRESS = 1 << 1,
    STRAIN = 1 << 2,
    AXIAL = 1 << 3,
    RADIAL = 1 << 4,
    VOLUMETRIC = 1 << 5,
    VOLUME = 1 << 6,
    DIFFERENTIAL = 1 << 7,
    MEAN = 1 << 8,
    PORE = 1 << 9,
    BACK = 1 << 10,
    CHANGE = 1 << 11,
    SIZE = 1 << 12,
    SIEVE = 1 << 13,
    NUMBER = 1 << 14,
    FINER = 1 << 15,
    RETAINED = 1 << 16,
    CUMULATIVE = 1 << 17,
    MASS = 1 << 18,
    VOIDS = 1 << 19
};

static const struct {
    unsigned meaning;
    const char *words;
} vocabulary[] = {
    {FILLER, "at|of|the|on|in|than|yield|first|onset|corrected|measured|average|avg|"
             "principal|percent|percentage|fraction|grain|particle|soil|lower|upper|channel|class|"
             "classes|individual|each|us|astm|standard"},
    {STRESS, "stress|stresses|pressure|pressures|press"},
    {STRAIN, "strain|strains"},
    {AXIAL, "axial|vertical|longitudinal|major|ax|vert"},
    {RADIAL, "radial|lateral|horizontal|confining|confinement|cell|chamber|minor|circumferential|"
             "circumf|circ|hoop|tangential|transverse|diametral|diametric|conf|rad|lat"},
    {VOLUMETRIC, "volumetric"},
    {VOLUME, "volume|vol"},
    {DIFFERENTIAL, "deviator|deviatoric|differential|difference|diff|dev|density|frequency"},
    {MEAN, "mean"},
    {PORE, "pore|water|fluid|upstream|downstream|pwp"},
    {BACK, "back"},
    {CHANGE, "excess|change|delta|induced"},
    {SIZE, "size|sizes|diameter|diam|opening|aperture"},
    {SIEVE, "sieve|mesh|screen"},
    {NUMBER, "no|number|designation"},
    {FINER, "passing|passed|pass|finer|under|undersize|below"},
    {RETAINED, "retained|ret|residue"},
    {RETAINED | CUMULATIVE, "coarser|over|oversize|above"},
    {CUMULATIVE, "cumulative|cumul|cum|accumulated"},
    {MASS, "mass|weight|wt"},
    {VOIDS, "voidratio|voidsratio"}};

/* Every word that a quantity may have, and those of which it needs one from each set. */
static const struct {
    gouge_quantity quantity;
    unsigned needs[3], allows;
} rules[] = {{GOUGE_EXCESS_PRESSURE, {STRESS, PORE, CHANGE}, 0},
             {GOUGE_BACK_PRESSURE, {STRESS, BACK}, PORE},
             {GOUGE_PORE_PRESSURE, {STRESS, PORE}, MEAN},
             {GOUGE_Q, {STRESS, DIFFERENTIAL}, AXIAL},
             {GOUGE_AXIAL_STRESS, {STRESS, AXIAL}, 0},
             {GOUGE_RADIAL_STRESS, {STRESS, RADIAL}, 0},
             {GOUGE_P, {STRESS, MEAN}, 0},
             {GOUGE_AXIAL_STRAIN, {STRAIN, AXIAL}, MEAN},
             {GOUGE_RADIAL_STRAIN, {STRAIN, RADIAL}, MEAN},
             {GOUGE_VOLUMETRIC_STRAIN, {STRAIN, VOLUMETRIC | VOLUME}, CHANGE},
             {GOUGE_VOID_RATIO, {VOIDS}, 0},
             {GOUGE_SIEVE, {SIEVE, NUMBER}, 0},
             {GOUGE_SIZE, {SIZE | SIEVE}, 0},
             {GOUGE_COARSER, {RETAINED, CUMULATIVE}, MASS | VOLUME | SIEVE},
             {GOUGE_PASSING, {FINER | CUMULATIVE}, MASS | VOLUME | SIEVE},
             {GOUGE_RETAINED, {RETAINED | VOLUME}, MASS | DIFFERENTIAL | SIEVE}};

/* The meanings of the words that make up the first `length` letters, or zero if one is unknown. */
static unsigned meaning_of(const char *word, size_t length) {
    unsigned upto[sizeof(((gouge_heading *)0)->word)] = {FILLER};
    for (size_t at = 0; at < length; at++) {
        for (int i = 0; upto[at] && i < GOUGE_COUNT(vocabulary); i++) {
            for (const char *known = vocabulary[i].words; *known;) {
                const size_t size = strcspn(known, "|");
                if (at + size <= length && !upto[at + size] && memcmp(word + at, known, size) == 0)
                    upto[at + size] = upto[at] | vocabulary[i].meaning;
                known += size + (known[size] != '\0');
            }
        }
    }
    return upto[length];
}

static gouge_quantity classify(unsigned meaning, const gouge_unit *unit) {
    /* The unit may stand for the noun, as in "Confining (MPa)". */
    if (unit && unit->kind == GOUGE_STRESS)
        meaning |= STRESS;
    if (unit && unit->kind == GOUGE_NUMBER &&
        (meaning & (AXIAL | RADIAL | VOLUMETRIC) || (meaning & VOLUME && meaning & CHANGE)))
        meaning |= STRAIN;
    for (int i = 0; i < GOUGE_COUNT(rules); i++) {
        unsigned allowed = FILLER | rules[i].allows;
        bool met = true;
        for (int k = 0; k < 3; k++) {
            allowed |= rules[i].needs[k];
            met &= !rules[i].needs[k] || meaning & rules[i].needs[k];
        }
        if (met && !(meaning & ~allowed))
            return rules[i].quantity;
    }
    return GOUGE_NO_QUANTITY;
}

/* A name with a symbol beside it, as "deviator stress, q", or "Stress" above "q". */
static gouge_quantity with_symbol(unsigned meaning, const char *symbol, const gouge_unit *unit) {
    for (int i = 0; meaning && i < GOUGE_COUNT(rules); i++) {
        const unsigned own = rules[i].needs[0] | rules[i].needs[1] | rules[i].needs[2];
        if (gouge_choice_find(gouge_quantities[rules[i].quantity].spellings, symbol) >= 0 &&
            (meaning & own || strlen(symbol) > 2 || own & STRESS) &&
            classify(meaning | own, unit) == rules[i].quantity)
            return rules[i].quantity;
    }
    /* The words decide if they say more than the symbol: "pore pressure, p". */
    return meaning && strcmp(symbol, "p") == 0 && meaning & (PORE | BACK | RADIAL)
               ? classify(meaning, unit)
               : GOUGE_NO_QUANTITY;
}

gouge_quantity gouge_words_read(const char *word, const gouge_unit *unit) {
    const size_t length = strlen(word);
    const unsigned whole = meaning_of(word, length);
    gouge_quantity found = whole ? classify(whole, unit) : GOUGE_NO_QUANTITY;
    for (size_t cut = 1; !whole && cut < length && found == GOUGE_NO_QUANTITY; cut++) {
        char first[sizeof(((gouge_heading *)0)->word)];
        gouge_format(first, cut + 1, "%s", word);
        if (cut > 4)
            found = with_symbol(meaning_of(word, cut), word + cut, unit);
        if (found == GOUGE_NO_QUANTITY && length - cut > 4)
            found = with_symbol(meaning_of(word + cut, length - cut), first, unit);
    }
    return found;
}
