/* The headings in the log of a fault in shear. */
#include "lab/heading.h"

#include <string.h>

enum { LONGEST = 256 };

static const gouge_unit *unit_in(gouge_kind kind, const char *text, size_t length) {
    char word[32];
    const size_t skip = gouge_string_starts(text, "in ") ? strlen("in ") : 0;
    if (length <= skip || length >= sizeof word)
        return NULL;
    gouge_format(word, sizeof word, "%.*s", (int)(length - skip), text + skip);
    for (char *at = word; (at = strchr(at, '_'));)
        *at = strstr(word, "per") ? ' ' : '/';
    return gouge_unit_of(kind, word);
}

/* Cuts a unit of time or velocity off a title, as "(m/s)", "[s]", "_mm_s", "_m_per_s" or "in s". */
static const gouge_unit *take_unit(gouge_kind kind, char *title) {
    for (char *at = title + (*title != '\0'); *at; at++) {
        const bool bracket = strchr("([{", *at);
        const gouge_unit *unit = bracket || (strchr(" _,/", *at) && !strpbrk(at, ")]}"))
                                     ? unit_in(kind, at + 1, strcspn(at + 1, ")]}"))
                                     : NULL;
        if (unit) {
            *at = '\0';
            return unit;
        }
    }
    return NULL;
}

static gouge_heading read_as(const char *text, gouge_quantity quantity) {
    static const char *const drivers[] = {"loadpoint", "loadingpoint", "loadline", "piston",
                                          "actuator"};
    const gouge_kind kind = gouge_quantities[quantity].kind;
    const bool timed = kind == GOUGE_TIME || kind == GOUGE_VELOCITY;
    char title[LONGEST];
    gouge_format(title, sizeof title, "%s", text);
    const gouge_unit *unit = timed ? take_unit(kind, title) : NULL;
    gouge_heading h = gouge_heading_read(title);
    h.unit = unit ? unit : h.unit;
    h.strange = !h.unit && strpbrk(text, "([{");
    h.exact = gouge_choice_find(gouge_quantities[quantity].spellings, h.word) >= 0;
    h.effective &= gouge_is_normal_stress(quantity);
    h.driven = false;
    for (int i = 0; i < GOUGE_COUNT(drivers); i++)
        h.driven |= quantity == GOUGE_SLIP && strstr(h.word, drivers[i]);
    h.quantity = quantity;
    return h;
}

/* A title that is no usual spelling, but has the quantity's word and no other that changes it. */
static bool speaks_of(const char *text, gouge_quantity quantity) {
    static const char *const words[GOUGE_QUANTITY_COUNT][2] = {
        [GOUGE_SLIP] = {"slip", "displacement"},
        [GOUGE_SHEAR_STRESS] = {"shear stress", "tau21"},
        [GOUGE_NORMAL_STRESS] = {"normal stress", "normal_stress"},
        [GOUGE_FRICTION] = {"friction", "friction"}};
    static const char *const others[] = {"vert",  "normal displ", "axial",   "radial", "lateral",
                                         "dilat", "compaction",   "opening", "thick",  "angle",
                                         "rate",  "velocity",     "weaken",  "error",  "std"};
    for (int i = 0; i < GOUGE_COUNT(others); i++)
        if (strcasestr(text, others[i]))
            return false;
    return words[quantity][0] &&
           (strcasestr(text, words[quantity][0]) || strcasestr(text, words[quantity][1]));
}

void gouge_heading_take_as(const char *text, gouge_quantity quantity, gouge_heading *heading) {
    const gouge_heading h = read_as(text, quantity);
    heading->quantity = quantity;
    heading->unit = h.unit || quantity != GOUGE_FRICTION ? h.unit : gouge_unit_find("-");
    heading->strange = h.strange;
    heading->effective = h.effective;
    heading->driven = h.driven;
}

gouge_heading gouge_heading_read_sliding(const char *text) {
    gouge_heading heading = gouge_heading_read(text);
    for (gouge_quantity q = GOUGE_ELAPSED;
         gouge_is_sliding(q) && heading.quantity == GOUGE_NO_QUANTITY; q++) {
        const gouge_heading h = read_as(text, q);
        const bool suits =
            h.unit ? gouge_quantity_takes(q, h.unit) : !h.strange || strlen(h.word) > strlen("tau");
        if (suits && (h.exact || (speaks_of(text, q) && (h.unit || q == GOUGE_FRICTION)))) {
            gouge_heading_take_as(text, q, &heading);
            heading.exact = h.exact;
        }
    }
    return heading;
}
