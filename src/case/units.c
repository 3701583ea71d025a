#include "case/units.h"

#include <ctype.h>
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
    {"N/cm2", GOUGE_STRESS, 1, 100},
    {"kg/cm2", GOUGE_STRESS, 9.80665, 100},
    {"kgf/cm2", GOUGE_STRESS, 9.80665, 100},
    {"kp/cm2", GOUGE_STRESS, 9.80665, 100},
    {"ksc", GOUGE_STRESS, 9.80665, 100},
    {"tf/m2", GOUGE_STRESS, 9.80665, 1e3},
    {"atm", GOUGE_STRESS, 101325, 1e6},
    {"lbf/in2", GOUGE_STRESS, 6894.757293168361, 1e6},
    {"lb/in2", GOUGE_STRESS, 6894.757293168361, 1e6},
    {"psf", GOUGE_STRESS, 6894.757293168361, 144e6},
    {"ksf", GOUGE_STRESS, 6894.757293168361, 144e3},
    {"tsf", GOUGE_STRESS, 6894.757293168361, 72e3},
    {"mm", GOUGE_LENGTH, 1, 1},
    {"m", GOUGE_LENGTH, 1e3, 1},
    {"cm", GOUGE_LENGTH, 10, 1},
    {"um", GOUGE_LENGTH, 1, 1e3},
    {"micron", GOUGE_LENGTH, 1, 1e3},
    {"microns", GOUGE_LENGTH, 1, 1e3},
    {"nm", GOUGE_LENGTH, 1, 1e6},
    {"in", GOUGE_LENGTH, 254, 10},
    {"inch", GOUGE_LENGTH, 254, 10},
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
    {"g", GOUGE_MASS, 1, 1},
    {"grams", GOUGE_MASS, 1, 1},
    {"kg", GOUGE_MASS, 1e3, 1},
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
    {"mε", GOUGE_NUMBER, 1, 1e3},
    {"mm/m", GOUGE_NUMBER, 1, 1e3},
    {"‰", GOUGE_NUMBER, 1, 1e3},
    {"microstrain", GOUGE_NUMBER, 1, 1e6},
    {"microstrains", GOUGE_NUMBER, 1, 1e6},
    {"ustrain", GOUGE_NUMBER, 1, 1e6},
    {"uε", GOUGE_NUMBER, 1, 1e6},
    {"uϵ", GOUGE_NUMBER, 1, 1e6},
    {"ue", GOUGE_NUMBER, 1, 1e6},
    {"ueps", GOUGE_NUMBER, 1, 1e6},
    {"um/m", GOUGE_NUMBER, 1, 1e6},
    {"uin/in", GOUGE_NUMBER, 1, 1e6},
};

enum { LONGEST_UNIT = 24 };
#define YEAR (365.25 * 86400)
#define CELSIUS_ZERO 273.15

/* These count only where their kind is asked for, and their case matters: d is not D. */
static const gouge_unit units_by_kind[] = {
    {"mm/s", GOUGE_VELOCITY, 1, 1},
    {"m/s", GOUGE_VELOCITY, 1e3, 1},
    {"cm/s", GOUGE_VELOCITY, 10, 1},
    {"um/s", GOUGE_VELOCITY, 1, 1e3},
    {"nm/s", GOUGE_VELOCITY, 1, 1e6},
    {"mm/min", GOUGE_VELOCITY, 1, 60},
    {"m/min", GOUGE_VELOCITY, 1e3, 60},
    {"cm/min", GOUGE_VELOCITY, 10, 60},
    {"um/min", GOUGE_VELOCITY, 1, 6e4},
    {"in/s", GOUGE_VELOCITY, 254, 10},
    {"in/min", GOUGE_VELOCITY, 254, 600},
    {"mm/h", GOUGE_VELOCITY, 1, 3600},
    {"um/h", GOUGE_VELOCITY, 1, 3.6e6},
    {"mm/d", GOUGE_VELOCITY, 1, 86400},
    {"mm/yr", GOUGE_VELOCITY, 1, YEAR},
    {"cm/yr", GOUGE_VELOCITY, 10, YEAR},
    {"m/yr", GOUGE_VELOCITY, 1e3, YEAR},
    {"s", GOUGE_TIME, 1, 1},
    {"ms", GOUGE_TIME, 1, 1e3},
    {"us", GOUGE_TIME, 1, 1e6},
    {"min", GOUGE_TIME, 60, 1},
    {"h", GOUGE_TIME, 3600, 1},
    {"d", GOUGE_TIME, 86400, 1},
    {"yr", GOUGE_TIME, YEAR, 1},
    {"1/s", GOUGE_RATE, 1, 1},
    {"/s", GOUGE_RATE, 1, 1},
    {"s-1", GOUGE_RATE, 1, 1},
    {"1/min", GOUGE_RATE, 1, 60},
    {"1/h", GOUGE_RATE, 1, 3600},
    {"1/yr", GOUGE_RATE, 1, YEAR},
    {"m2", GOUGE_PERMEABILITY, 1, 1},
    {"cm2", GOUGE_PERMEABILITY, 1, 1e4},
    {"mm2", GOUGE_PERMEABILITY, 1, 1e6},
    {"um2", GOUGE_PERMEABILITY, 1, 1e12},
    {"D", GOUGE_PERMEABILITY, GOUGE_DARCY, 1},
    {"darcy", GOUGE_PERMEABILITY, GOUGE_DARCY, 1},
    {"mD", GOUGE_PERMEABILITY, GOUGE_DARCY, 1e3},
    {"uD", GOUGE_PERMEABILITY, GOUGE_DARCY, 1e6},
    {"nD", GOUGE_PERMEABILITY, GOUGE_DARCY, 1e9},
    {"Pas", GOUGE_VISCOSITY, 1, 1},
    {"Pa.s", GOUGE_VISCOSITY, 1, 1},
    {"mPas", GOUGE_VISCOSITY, 1, 1e3},
    {"mPa.s", GOUGE_VISCOSITY, 1, 1e3},
    {"uPas", GOUGE_VISCOSITY, 1, 1e6},
    {"cP", GOUGE_VISCOSITY, 1, 1e3},
    {"1/MPa", GOUGE_COMPRESSIBILITY, 1, 1},
    {"/MPa", GOUGE_COMPRESSIBILITY, 1, 1},
    {"1/Pa", GOUGE_COMPRESSIBILITY, 1e6, 1},
    {"/Pa", GOUGE_COMPRESSIBILITY, 1e6, 1},
    {"1/kPa", GOUGE_COMPRESSIBILITY, 1e3, 1},
    {"1/GPa", GOUGE_COMPRESSIBILITY, 1, 1e3},
    {"/GPa", GOUGE_COMPRESSIBILITY, 1, 1e3},
    {"1/K", GOUGE_EXPANSIVITY, 1, 1},
    {"/K", GOUGE_EXPANSIVITY, 1, 1},
    {"1/degC", GOUGE_EXPANSIVITY, 1, 1},
    {"1/°C", GOUGE_EXPANSIVITY, 1, 1},
    {"MPa/K", GOUGE_CAPACITY, 1, 1},
    {"MJ/m3/K", GOUGE_CAPACITY, 1, 1},
    {"MJ/(m3K)", GOUGE_CAPACITY, 1, 1},
    {"kJ/m3/K", GOUGE_CAPACITY, 1, 1e3},
    {"J/m3/K", GOUGE_CAPACITY, 1, 1e6},
    {"J/(m3K)", GOUGE_CAPACITY, 1, 1e6},
    {"W/m/K", GOUGE_CONDUCTIVITY, 1, 1},
    {"W/(mK)", GOUGE_CONDUCTIVITY, 1, 1},
    {"W/mK", GOUGE_CONDUCTIVITY, 1, 1},
    {"K", GOUGE_TEMPERATURE, 1, 1},
    {"degC", GOUGE_TEMPERATURE, 1, 1},
    {"°C", GOUGE_TEMPERATURE, 1, 1},
    {"C", GOUGE_TEMPERATURE, 1, 1},
    {"J/mol", GOUGE_MOLAR_ENERGY, 1, 1},
    {"kJ/mol", GOUGE_MOLAR_ENERGY, 1e3, 1},
    {"MJ/m3", GOUGE_HEAT, 1, 1},
    {"MPa", GOUGE_HEAT, 1, 1},
    {"GPa", GOUGE_HEAT, 1e3, 1},
    {"GJ/m3", GOUGE_HEAT, 1e3, 1},
    {"kJ/m3", GOUGE_HEAT, 1, 1e3},
    {"J/m3", GOUGE_HEAT, 1, 1e6},
    {"MPa/mm", GOUGE_STIFFNESS, 1, 1},
    {"MPa/um", GOUGE_STIFFNESS, 1e3, 1},
    {"MPa/m", GOUGE_STIFFNESS, 1, 1e3},
    {"GPa/m", GOUGE_STIFFNESS, 1, 1},
    {"GPa/mm", GOUGE_STIFFNESS, 1e3, 1},
    {"kPa/um", GOUGE_STIFFNESS, 1, 1},
    {"kPa/mm", GOUGE_STIFFNESS, 1, 1e3},
    {"Pa/m", GOUGE_STIFFNESS, 1, 1e9},
    {"MPas/mm", GOUGE_DAMPING, 1, 1},
    {"MPas/m", GOUGE_DAMPING, 1, 1e3},
    {"GPas/m", GOUGE_DAMPING, 1, 1},
    {"Pas/m", GOUGE_DAMPING, 1, 1e9},
    {"MPa/K", GOUGE_PRESSURISATION, 1, 1},
    {"MPa/degC", GOUGE_PRESSURISATION, 1, 1},
    {"MPa/°C", GOUGE_PRESSURISATION, 1, 1},
    {"kPa/K", GOUGE_PRESSURISATION, 1, 1e3},
    {"Pa/K", GOUGE_PRESSURISATION, 1, 1e6},
    {"mm2/s", GOUGE_DIFFUSIVITY, 1, 1},
    {"cm2/s", GOUGE_DIFFUSIVITY, 100, 1},
    {"m2/s", GOUGE_DIFFUSIVITY, 1e6, 1},
};

/* Writes a unit without the marks that may be left out. False if it is too long for one. */
static bool spell_plainly(const char *word, char plain[LONGEST_UNIT]) {
    static const char *const spellings[][2] = {{"µ", "u"}, {"μ", "u"}, {"²", "2"}, {"³", "3"},
                                               {"^", ""},  {" ", ""},  {"*", ""},  {"·", ""},
                                               {"⁻", "-"}, {"¹", "1"}};
    size_t length = 0;
    while (*word && length + 1 < LONGEST_UNIT) {
        int match = 0;
        while (match < GOUGE_COUNT(spellings) && !gouge_string_starts(word, spellings[match][0]))
            match++;
        const bool found = match < GOUGE_COUNT(spellings);
        plain[length] = *(found ? spellings[match][1] : word);
        length += plain[length] != '\0';
        word += found ? strlen(spellings[match][0]) : 1;
    }
    plain[length] = '\0';
    return !*word;
}

const gouge_unit *gouge_unit_find(const char *word) {
    char plain[LONGEST_UNIT];
    const bool fits = spell_plainly(word, plain);
    for (int i = 0; fits && i < GOUGE_COUNT(units); i++)
        if (strcasecmp(units[i].name, plain) == 0)
            return &units[i];
    return NULL;
}

static const char *symbol_of(const char *word) {
    static const char *const symbols[][2] = {
        {"s", "sec|secs|second|seconds"},
        {"ms", "msec|msecs|millisecond|milliseconds"},
        {"us", "usec|microsecond|microseconds"},
        {"min", "mins|minute|minutes"},
        {"h", "hr|hrs|hour|hours"},
        {"d", "day|days"},
        {"yr", "yrs|year|years"},
        {"um", "micron|microns|micrometer|micrometers|micrometre|micrometres"},
        {"in", "inch"}};
    for (int i = 0; i < GOUGE_COUNT(symbols); i++)
        if (gouge_choice_find(symbols[i][1], word) >= 0)
            return symbols[i][0];
    return word;
}

/* Rigs write times and velocities in many ways: "HRS", "microns/sec", "mm per s", "m s-1". */
static void spell_timed(char plain[LONGEST_UNIT]) {
    char word[LONGEST_UNIT] = "";
    for (size_t i = 0; plain[i]; i++)
        word[i] = (char)(plain[i] >= 'A' && plain[i] <= 'Z' ? plain[i] + ('a' - 'A') : plain[i]);
    char *slash = strchr(word, '/'), *per = strstr(word, "per"), *power = strstr(word, "s-1");
    const char *below = slash ? slash + 1 : (per ? per + strlen("per") : NULL);
    char *end = slash ? slash : per;
    if (!below && power && !power[strlen("s-1")]) {
        below = "s";
        end = power - (power > word && power[-1] == '.');
    }
    if (end)
        *end = '\0';
    gouge_format(plain, LONGEST_UNIT, "%s%s%s", symbol_of(word), below ? "/" : "",
                 below ? symbol_of(below) : "");
}

const gouge_unit *gouge_unit_of(gouge_kind kind, const char *word) {
    char plain[LONGEST_UNIT];
    const bool fits = spell_plainly(word, plain);
    if (kind == GOUGE_TIME || kind == GOUGE_VELOCITY)
        spell_timed(plain);
    for (int i = 0; fits && i < GOUGE_COUNT(units_by_kind); i++)
        if (units_by_kind[i].kind == kind && strcmp(units_by_kind[i].name, plain) == 0)
            return &units_by_kind[i];
    const gouge_unit *unit = gouge_unit_find(word);
    return unit && unit->kind == kind ? unit : NULL;
}

bool gouge_value_is_file(const gouge_key *key, const char *text) {
    double value;
    const char *dot = strrchr(text, '.');
    return key->flags & GOUGE_OR_FILE && dot && isalpha((unsigned char)dot[1]) &&
           !strchr(dot, '/') && !strchr(text, '\n') &&
           gouge_value_read(key, text, &value, NULL) != GOUGE_OK;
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
                                        "a mass (g, kg)",
                                        "a velocity (mm/s, m/s, um/s, mm/yr)",
                                        "a time (s, ms, min, h, d, yr)",
                                        "a rate (1/s)",
                                        "a permeability (m2, mD, D)",
                                        "a viscosity (Pa s, mPa s)",
                                        "a compressibility (1/MPa, 1/Pa, 1/GPa)",
                                        "an expansivity (1/K)",
                                        "a heat capacity by volume (MPa/K, MJ/m3/K, J/m3/K)",
                                        "a conductivity (W/m/K)",
                                        "a temperature, with K or degC",
                                        "an energy (J/mol, kJ/mol)",
                                        "a heat by volume (MJ/m3, MPa)",
                                        "a stiffness (MPa/mm, MPa/um, GPa/m)",
                                        "a damping (MPa s/mm, MPa s/m)",
                                        "a pressure for each degree (MPa/K, Pa/K)",
                                        "a diffusivity (mm2/s, m2/s)",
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
    *value = 0;
    if (key->flags & GOUGE_OR_AUTO && strcmp(text, "auto") == 0)
        return GOUGE_OK;
    if (key->flags & GOUGE_OR_SEALED && strcmp(text, "sealed") == 0) {
        *value = NAN;
        return GOUGE_OK;
    }
    if (key->flags & GOUGE_OR_INFINITE && gouge_choice_find("inf|.inf|infinite", text) >= 0) {
        *value = GOUGE_INFINITE;
        return GOUGE_OK;
    }
    const char *rest = gouge_number_read(text, value);
    if (!rest)
        return refuse(key, text, "is not a number", "", error);
    if (*rest == ',')
        return refuse(key, text, "has a comma",
                      " (write decimals with a point, and no thousands separator)", error);
    rest += strspn(rest, " \t");
    const gouge_unit *unit = *rest ? gouge_unit_of(key->kind, rest) : NULL;
    if (*rest ? !unit : key->kind == GOUGE_ANGLE || key->kind == GOUGE_TEMPERATURE)
        return refuse(key, text, "is not ", expected_units(key->kind), error);
    if (unit)
        *value = unit->kind == GOUGE_ANGLE ? *value / unit->over * unit->times
                                           : *value * unit->times / unit->over;
    if (unit && unit->kind == GOUGE_TEMPERATURE && *unit->name != 'K')
        *value += CELSIUS_ZERO;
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
    if ((key->flags & GOUGE_OR_AUTO && value == 0) ||
        (key->flags & GOUGE_OR_SEALED && isnan(value))) {
        gouge_text_add(text, value == 0 ? "auto" : "sealed");
        return;
    }
    if (key->flags & GOUGE_OR_INFINITE && value == GOUGE_INFINITE) {
        gouge_text_add(text, "inf");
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
