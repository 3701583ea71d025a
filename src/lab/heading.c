#include "lab/heading.h"

#include <string.h>

#define NAMES(constant, name, kind, column, label, spellings)                                      \
    {name, GOUGE_##kind, {column, label}, spellings},
const gouge_quantity_names gouge_quantities[] = {GOUGE_QUANTITIES(NAMES)};

bool gouge_quantity_takes(gouge_quantity quantity, const gouge_unit *unit) {
    return unit->kind == gouge_quantities[quantity].kind ||
           (unit->kind == GOUGE_MASS && (quantity == GOUGE_RETAINED || quantity == GOUGE_COARSER));
}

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

/* Blanks out each bracket, and returns the first unit among them. A bracket that opens the heading
 * and holds no unit is its name, as in "(s1 - s3) (MPa)". */
static const gouge_unit *take_brackets(char *text) {
    const gouge_unit *unit = NULL;
    for (char *open; (open = strpbrk(text, "[({"));) {
        char *close = strpbrk(open, "])}");
        const size_t length = close ? (size_t)(close - open) : strlen(open);
        const char *comma = memrchr(open, ',', length);
        const size_t skip = comma ? (size_t)(comma + 1 - open)
                                  : (gouge_string_starts(open + 1, "in ") && length > 4 ? 4 : 1);
        const gouge_unit *inside = unit_in(open + skip, length - skip);
        unit = unit ? unit : inside;
        if (close)
            *close = ' ';
        memset(open, ' ', open == text && !inside ? 1 : length);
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
        {"effective", ""},  {"eff", ""},  {"total", ""},  {"Δ", "delta"}, {"∆", "delta"},
        {"θ", "theta"},     {"ϵ", "eps"}, {"<", "under"}, {">", "over"},  {"#", "number"},
        {"'", ""},          {"′", ""},    {"’", ""},      {"σ", "sigma"}, {"ε", "eps"},
        {"epsilon", "eps"}, {"₁", "1"},   {"₃", "3"},     {"₂", "2"},     {"μ", "mu"},
        {"µ", "mu"},        {"τ", "tau"}};
    size_t length = 0;
    while (*text && *text != '=' && length + 9 < sizeof heading->word) {
        int match = 0;
        while (match < GOUGE_COUNT(spellings) && !gouge_string_starts(text, spellings[match][0]))
            match++;
        if (match < GOUGE_COUNT(spellings)) {
            length = (size_t)(stpcpy(heading->word + length, spellings[match][1]) - heading->word);
            text += strlen(spellings[match][0]);
            continue;
        }
        /* A ratio or another Greek letter makes it another quantity. */
        if ((*text >= 'a' && *text <= 'z') || (*text >= '0' && *text <= '9') || *text == '/' ||
            *text == '\xCE' || *text == '\xCF')
            heading->word[length++] = *text;
        text++;
    }
    while (length && heading->word[length - 1] == '/')
        length--;
    heading->word[length] = '\0';
}

static bool has_prime(const char *text) {
    return strchr(text, '\'') || strstr(text, "′") || strstr(text, "’") || strstr(text, "prime");
}

static gouge_quantity spelled(const gouge_heading *heading) {
    /* These stand for other things too, unless the unit says otherwise. */
    const bool stress = heading->unit && heading->unit->kind == GOUGE_STRESS;
    if ((!stress && gouge_choice_find("u|uw|ub|u0|du|deltau|pb|bp|pf", heading->word) >= 0) ||
        (strcmp(heading->word, "e") == 0 && heading->unit && heading->unit->over != 1))
        return GOUGE_NO_QUANTITY;
    for (int i = 0; i < GOUGE_QUANTITY_COUNT; i++)
        if (!gouge_is_sliding((gouge_quantity)i) &&
            gouge_choice_find(gouge_quantities[i].spellings, heading->word) >= 0)
            return (gouge_quantity)i;
    return GOUGE_NO_QUANTITY;
}

/* The end of the sample that a name such as "Pp_up" or "top pore pressure" gives; or 0. */
static int end_of_pore_pressure(const gouge_heading *h) {
    static const char *const ends[] = {"upstream|up|top|upper|inlet|in|1",
                                       "downstream|down|bottom|lower|base|outlet|out|2"};
    const size_t length = strlen(h->word);
    for (size_t cut = 1; cut < length; cut++) {
        for (int i = 0; i < 4; i++) {
            const bool leads = i >= 2;
            char head[sizeof h->word];
            gouge_format(head, cut + 1, "%s", h->word);
            const int position = gouge_choice_find(ends[i % 2], leads ? head : h->word + cut);
            if (position < 0)
                continue;
            gouge_heading rest = *h;
            gouge_format(rest.word, sizeof rest.word, "%s", leads ? h->word + cut : head);
            const bool pressure = h->unit && h->unit->kind == GOUGE_STRESS && position < 2 &&
                                  gouge_choice_find("p|pressure", rest.word) >= 0;
            if (pressure || spelled(&rest) == GOUGE_PORE_PRESSURE ||
                gouge_words_read(rest.word, h->unit) == GOUGE_PORE_PRESSURE)
                return 1 + i % 2;
        }
    }
    return 0;
}

static void name_quantity(gouge_heading *h, bool primed) {
    const bool bare = gouge_choice_find("p|pressure", h->word) >= 0 && h->effective && !primed;
    const bool difference = gouge_choice_find("pcpp|pcpf|sigma3u|pe", h->word) >= 0;
    h->doubtful = (bare && !h->word[1]) || strcmp(h->word, "pe") == 0;
    h->effective |= difference;
    h->quantity = bare || difference ? GOUGE_RADIAL_STRESS : spelled(h);
    h->exact = h->quantity != GOUGE_NO_QUANTITY;
    if (!h->exact)
        h->quantity = gouge_words_read(h->word, h->unit);
    if (!h->exact && (h->quantity == GOUGE_NO_QUANTITY || h->quantity == GOUGE_PORE_PRESSURE))
        h->end = end_of_pore_pressure(h);
    h->quantity = h->end ? GOUGE_PORE_PRESSURE : h->quantity;
    if (h->quantity != GOUGE_NO_QUANTITY && h->unit && !gouge_quantity_takes(h->quantity, h->unit))
        h->quantity = GOUGE_NO_QUANTITY;
    h->doubtful &= h->quantity != GOUGE_NO_QUANTITY;
    h->effective &= h->quantity == GOUGE_NO_QUANTITY || gouge_is_normal_stress(h->quantity);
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
    const bool primed = has_prime(lower);
    heading.effective = primed || strstr(lower, "eff");
    heading.total = strstr(lower, "total") != NULL;
    heading.upper = strstr(lower, "upper") != NULL;
    heading.unit = take_brackets(lower);
    char *name = gouge_string_trim(lower);
    heading.unit = heading.unit ? heading.unit : take_suffix(name);
    spell(name, &heading);
    name_quantity(&heading, primed);
    return heading;
}
