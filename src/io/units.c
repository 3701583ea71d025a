#include "io/units.h"

#include <math.h>
#include <string.h>
#include <strings.h>

static const gouge_unit units[] = {
    {"MPa", GOUGE_STRESS, 1, 1},
    {"Pa", GOUGE_STRESS, 1, 1e6},
    {"kPa", GOUGE_STRESS, 1, 1e3},
    {"GPa", GOUGE_STRESS, 1e3, 1},
    {"bar", GOUGE_STRESS, 1, 10},
    {"kbar", GOUGE_STRESS, 100, 1},
    {"psi", GOUGE_STRESS, 6894.757293168361, 1e6},
    {"ksi", GOUGE_STRESS, 6894.757293168361, 1e3},
    {"N/mm2", GOUGE_STRESS, 1, 1},
    {"N/m2", GOUGE_STRESS, 1, 1e6},
    {"kN/m2", GOUGE_STRESS, 1, 1e3},
    {"MN/m2", GOUGE_STRESS, 1, 1},
    {"mm", GOUGE_LENGTH, 1, 1},
    {"m", GOUGE_LENGTH, 1e3, 1},
    {"cm", GOUGE_LENGTH, 10, 1},
    {"um", GOUGE_LENGTH, 1, 1e3},
    {"micron", GOUGE_LENGTH, 1, 1e3},
    {"microns", GOUGE_LENGTH, 1, 1e3},
    {"g/mm3", GOUGE_DENSITY, 1, 1},
    {"kg/m3", GOUGE_DENSITY, 1, 1e6},
    {"g/cm3", GOUGE_DENSITY, 1, 1e3},
    {"g/cc", GOUGE_DENSITY, 1, 1e3},
    {"t/m3", GOUGE_DENSITY, 1, 1e3},
    {"rad", GOUGE_ANGLE, 1, 1},
    {"deg", GOUGE_ANGLE, GOUGE_PI, 180},
    {"degrees", GOUGE_ANGLE, GOUGE_PI, 180},
    {"°", GOUGE_ANGLE, GOUGE_PI, 180},
    {"m/s", GOUGE_SPEED, 1, 1},
    {"km/s", GOUGE_SPEED, 1e3, 1},
    {"1/mm", GOUGE_CURVATURE, 1, 1},
    {"1/m", GOUGE_CURVATURE, 1, 1e3},
    {"MPamm", GOUGE_COUPLE, 1, 1},
    {"N/mm", GOUGE_COUPLE, 1, 1},
    {"-", GOUGE_NUMBER, 1, 1},
    {"–", GOUGE_NUMBER, 1, 1},
    {"fraction", GOUGE_NUMBER, 1, 1},
    {"strain", GOUGE_NUMBER, 1, 1},
    {"mm/mm", GOUGE_NUMBER, 1, 1},
    {"m/m", GOUGE_NUMBER, 1, 1},
    {"in/in", GOUGE_NUMBER, 1, 1},
    {"%", GOUGE_NUMBER, 1, 100},
    {"percent", GOUGE_NUMBER, 1, 100},
    {"pct", GOUGE_NUMBER, 1, 100},
    {"millistrain", GOUGE_NUMBER, 1, 1e3},
    {"microstrain", GOUGE_NUMBER, 1, 1e6},
};

const gouge_unit *gouge_unit_find(const char *word) {
    static const char *const spellings[][2] = {{"µ", "u"}, {"μ", "u"}, {"²", "2"}, {"³", "3"},
                                               {"^", ""},  {" ", ""},  {"*", ""},  {"·", ""}};
    char plain[16];
    size_t length = 0;
    while (*word && length + 1 < sizeof plain) {
        int match = 0;
        while (match < GOUGE_COUNT(spellings) && !gouge_string_starts(word, spellings[match][0]))
            match++;
        const bool found = match < GOUGE_COUNT(spellings);
        plain[length] = *(found ? spellings[match][1] : word);
        length += plain[length] != '\0';
        word += found ? strlen(spellings[match][0]) : 1;
    }
    plain[length] = '\0';
    for (int i = 0; !*word && i < GOUGE_COUNT(units); i++)
        if (strcasecmp(units[i].name, plain) == 0)
            return &units[i];
    return NULL;
}

static const char *expected_units(gouge_kind kind) {
    static const char *const words[] = {"a plain number or a percentage",
                                        "a stress (MPa, Pa, kPa, GPa, bar, psi)",
                                        "a length (mm, m, cm, um)",
                                        "a density (g/mm3, kg/m3, g/cm3)",
                                        "an angle, with deg or rad",
                                        "a speed (m/s, km/s)",
                                        "a curvature (1/mm, 1/m)",
                                        "a couple stress (MPa mm)",
                                        "a whole number"};
    return words[kind];
}

static gouge_status refuse(const gouge_key *key, const char *text, const char *fault,
                           const char *hint, gouge_error *error) {
    gouge_text range = {0};
    gouge_key_range(key, &range);
    gouge_error_set(error, "\"%.60s\" %s%s; the valid %s %s", text, fault, hint,
                    key->kind == GOUGE_CHOICE ? "values are" : "range is",
                    gouge_text_string(&range));
    gouge_text_free(&range);
    return GOUGE_BAD_INPUT;
}

static gouge_status read_choice(const gouge_key *key, const char *text, double *value,
                                gouge_error *error) {
    char lower[32] = "";
    for (size_t i = 0; text[i] && i + 1 < sizeof lower; i++)
        lower[i] = (char)(text[i] >= 'A' && text[i] <= 'Z' ? text[i] + ('a' - 'A') : text[i]);
    *value = gouge_choice_find(key->choices, lower);
    if (*value < 0 && strcmp(key->choices, "false|true") == 0)
        *value = gouge_choice_find("no|yes", lower);
    return *value < 0 ? refuse(key, text, "is not a choice", "", error) : GOUGE_OK;
}

gouge_status gouge_value_read(const gouge_key *key, const char *text, double *value,
                              gouge_error *error) {
    if (key->kind == GOUGE_CHOICE)
        return read_choice(key, text, value, error);
    const char *rest = gouge_number_read(text, value);
    if (!rest)
        return refuse(key, text, "is not a number", "", error);
    if (*rest == ',')
        return refuse(key, text, "has a comma",
                      " (write decimals with a point, and no thousands separator)", error);
    rest += strspn(rest, " \t");
    const gouge_unit *unit = *rest ? gouge_unit_find(rest) : NULL;
    if (*rest ? !unit || unit->kind != key->kind : key->kind == GOUGE_ANGLE)
        return refuse(key, text, "is not ", expected_units(key->kind), error);
    if (unit)
        *value = unit->kind == GOUGE_ANGLE ? *value / unit->over * unit->times
                                           : *value * unit->times / unit->over;
    if (key->kind == GOUGE_INTEGER && *value != floor(*value))
        return refuse(key, text, "is not ", expected_units(key->kind), error);
    if (gouge_key_admits(key, *value))
        return GOUGE_OK;
    const char *hint = "";
    if (key->kind == GOUGE_STRESS && *value < 0 && key->low == 0)
        hint = " (the sign convention is that compression is positive)";
    else if (!unit && key->kind == GOUGE_NUMBER && key->high <= 1 && *value > 1 && *value <= 100)
        hint = " (a percentage needs its % sign)";
    return refuse(key, text, "is out of range", hint, error);
}

void gouge_value_write(const gouge_key *key, double value, gouge_text *text) {
    if (key->kind == GOUGE_CHOICE) {
        gouge_choice_name(key->choices, (int)value, text);
        return;
    }
    const char *unit = gouge_kind_unit(key->kind);
    const double degrees = round(value / GOUGE_PI * 180e3) / 1e3;
    if (key->kind == GOUGE_ANGLE && degrees / 180 * GOUGE_PI == value) {
        value = degrees;
        unit = "deg";
    }
    gouge_text_exact(text, value);
    gouge_text_format(text, "%s%s", *unit ? " " : "", unit);
}
