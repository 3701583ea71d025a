#include "base/key.h"

#include <string.h>

const char *gouge_kind_unit(gouge_kind kind) {
    static const char *const units[] = {
        "",     "MPa",   "mm",    "g/mm3",  "rad",      "m/s",   "1/mm", "MPa mm", "g",
        "mm/s", "s",     "1/s",   "m2",     "Pa s",     "1/MPa", "1/K",  "MPa/K",  "W/m/K",
        "K",    "J/mol", "MJ/m3", "MPa/mm", "MPa s/mm", "MPa/K", "mm2/s"};
    return (int)kind < GOUGE_COUNT(units) ? units[kind] : "";
}

const char *gouge_kind_suffix(gouge_kind kind) {
    return kind == GOUGE_ANGLE ? " rad" : (kind == GOUGE_TEMPERATURE ? " K" : "");
}

const char *gouge_key_short_name(const gouge_key *key) {
    const char *dot = strchr(key->name, '.');
    return dot ? dot + 1 : key->name;
}

bool gouge_key_admits(const gouge_key *key, double value) {
    if (key->flags & GOUGE_OR_INFINITE && value == GOUGE_INFINITE)
        return true;
    return (key->flags & GOUGE_ABOVE_LOW ? value > key->low : value >= key->low) &&
           (key->flags & GOUGE_BELOW_HIGH ? value < key->high : value <= key->high);
}

const char *gouge_key_show(const gouge_key *key, double value, int digits, char *buffer,
                           size_t size) {
    const bool angle = key->kind == GOUGE_ANGLE;
    const char *unit = angle ? "deg" : gouge_kind_unit(key->kind);
    gouge_format(buffer, size, "%.*g%s%s", digits, angle ? value * 180 / GOUGE_PI : value,
                 *unit ? " " : "", unit);
    return buffer;
}

void gouge_key_range(const gouge_key *key, gouge_text *text) {
    if (key->kind == GOUGE_CHOICE) {
        for (const char *at = key->choices; *at; at++)
            gouge_text_append(text, *at == '|' ? ", " : at, *at == '|' ? 2 : 1);
        return;
    }
    if (key->kind > GOUGE_CHOICE) {
        gouge_text_add(text, key->kind == GOUGE_PATH ? "a file" : "text");
        return;
    }
    const double scale = key->kind == GOUGE_ANGLE ? 180 / GOUGE_PI : 1;
    const char *unit = key->kind == GOUGE_ANGLE ? "deg" : gouge_kind_unit(key->kind);
    gouge_text_format(text, "%s%.8g to %s%.8g%s%s", key->flags & GOUGE_ABOVE_LOW ? "above " : "",
                      key->low * scale, key->flags & GOUGE_BELOW_HIGH ? "below " : "",
                      key->high * scale, *unit ? " " : "", unit);
}

int gouge_choice_find(const char *choices, const char *word) {
    for (int position = 0;; position++) {
        const size_t length = strcspn(choices, "|");
        if (length == strlen(word) && strncmp(choices, word, length) == 0)
            return position;
        if (!choices[length])
            return -1;
        choices += length + 1;
    }
}

void gouge_choice_name(const char *choices, int position, gouge_text *text) {
    for (; position > 0 && strchr(choices, '|'); position--)
        choices = strchr(choices, '|') + 1;
    gouge_text_append(text, choices, strcspn(choices, "|"));
}
