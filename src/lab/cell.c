#include "lab/cell.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"

/* Copies the digits of "1 234 567", with `grouper` between groups of three, or of "1234567". */
static const char *whole_part(const char *text, char grouper, char *out, size_t *length) {
    const size_t first = strspn(text, DIGITS);
    const bool groups = grouper && first >= 1 && first <= 3 && *text != '0';
    memcpy(out + *length, text, first);
    *length += first;
    for (text += first; groups && *text == grouper && strspn(text + 1, DIGITS) == 3; text += 4) {
        memcpy(out + *length, text + 1, 3);
        *length += 3;
    }
    return text;
}

static gouge_cell read_as(const char *text, char mark, char grouper) {
    gouge_cell cell = {0};
    char plain[80];
    size_t length = 0;
    if (*text == '-' || *text == '+')
        plain[length++] = *text++;
    const char *start = text;
    text = whole_part(text, grouper, plain, &length);
    if (grouper && strchr(".,", grouper) && memchr(start, grouper, (size_t)(text - start)))
        cell.mark = mark;
    if (*text == mark && (mark == '.' || (text[1] >= '0' && text[1] <= '9'))) {
        const bool three = strspn(text + 1, DIGITS) == 3 && text[4] != 'e' && text[4] != 'E';
        const bool could_group = three && text > start && text - start <= 3 && *start != '0';
        *(could_group ? &cell.doubtful : &cell.mark) = mark;
        plain[length++] = '.';
        text = whole_part(text + 1, 0, plain, &length);
    }
    /* Fortran writes its exponent with a D. */
    if (*text && strchr("eEdD", *text) && text[1] && strchr("+-" DIGITS, text[1])) {
        plain[length++] = 'e';
        plain[length++] = text[1];
        text = whole_part(text + 2, 0, plain, &length);
    }
    plain[length] = '\0';
    const char *rest = gouge_number_read(plain, &cell.value);
    cell.unit = *text && *text != '-' ? gouge_unit_find(text) : NULL;
    cell.is_number = rest && !*rest && (!*text || cell.unit);
    return cell;
}

gouge_cell gouge_cell_read(const char *text) {
    static const char styles[][2] = {{'.', ' '}, {',', ' '},  {'.', ','},
                                     {',', '.'}, {'.', '\''}, {',', '\''}};
    if (*text && strchr("+-.," DIGITS, *text) && strlen(text) < 64) {
        for (int i = 0; i < GOUGE_COUNT(styles); i++) {
            const gouge_cell cell = read_as(text, styles[i][0], styles[i][1]);
            if (cell.is_number)
                return cell;
        }
    }
    return (gouge_cell){0};
}

bool gouge_cell_is_missing(const char *text) {
    static const char *const marks[] = {"",     "nan",  "-nan", "na", "n/a", "n.a.", "#n/a",
                                        "<na>", "none", "null", "-",  "--",  "–",    "—"};
    if (*text >= '0' && *text <= '9')
        return false;
    for (int i = 0; i < GOUGE_COUNT(marks); i++)
        if (strcasecmp(text, marks[i]) == 0)
            return true;
    return false;
}

/* The openings of the numbered sieves of ASTM E11, mm. */
static double numbered_sieve(double number) {
    static const double sieves[][2] = {
        {3.5, 5.6},   {4, 4.75},    {5, 4},       {6, 3.35},    {7, 2.8},     {8, 2.36},
        {10, 2},      {12, 1.7},    {14, 1.4},    {16, 1.18},   {18, 1},      {20, 0.85},
        {25, 0.71},   {30, 0.6},    {35, 0.5},    {40, 0.425},  {45, 0.355},  {50, 0.3},
        {60, 0.25},   {70, 0.212},  {80, 0.18},   {100, 0.15},  {120, 0.125}, {140, 0.106},
        {170, 0.09},  {200, 0.075}, {230, 0.063}, {270, 0.053}, {325, 0.045}, {400, 0.038},
        {450, 0.032}, {500, 0.025}, {635, 0.02}};
    for (int i = 0; i < GOUGE_COUNT(sieves); i++)
        if (sieves[i][0] == number)
            return sieves[i][1];
    return NAN;
}

/* Those that it names in inches. Their openings are rounded, and so are not 25.4 times the name. */
static double inch_sieve(double inches) {
    static const double sieves[][2] = {
        {4, 100},   {3, 75},     {2.5, 63},   {2, 50},      {1.5, 37.5}, {1.25, 31.5}, {1, 25},
        {0.75, 19}, {0.625, 16}, {0.5, 12.5}, {0.375, 9.5}, {0.3125, 8}, {0.25, 6.3}};
    for (int i = 0; i < GOUGE_COUNT(sieves); i++)
        if (sieves[i][0] == inches)
            return sieves[i][1];
    return 25.4 * inches;
}

/* "3", "3/4", "1 1/2" or "1-1/2". Returns what follows, or NULL. */
static const char *read_mixed(const char *text, double *value, bool *fraction) {
    if (!strspn(text, DIGITS) || !(text = gouge_number_read(text, value)))
        return NULL;
    const char *part = text + (*text == ' ' || *text == '-');
    const size_t digits = part > text ? strspn(part, DIGITS) : 0;
    double below = 0;
    const char *slash = digits ? part + digits : text,
               *rest = *slash == '/' ? gouge_number_read(slash + 1, &below) : NULL;
    *fraction = rest && below > 0;
    if (!*fraction)
        return text;
    *value = digits ? *value + (double)strtol(part, NULL, 10) / below : *value / below;
    return rest;
}

double gouge_cell_sieve(const char *text, bool numbered) {
    if (strcasecmp(text, "pan") == 0 || strcasecmp(text, "receiver") == 0 ||
        strcasecmp(text, "bottom pan") == 0 || (*text == '<' && strpbrk(text, DIGITS)))
        return 0;
    const size_t prefix = *text == '#' ? 1 : (strncasecmp(text, "no", 2) == 0 ? 2 : 0);
    double value;
    bool fraction;
    const char *rest =
        read_mixed(text + prefix + strspn(text + prefix, prefix ? ". " : ""), &value, &fraction);
    if (!rest)
        return NAN;
    char word[16];
    gouge_format(word, sizeof word, "%.*s", (int)strcspn(rest, "("), rest);
    const char *unit = gouge_string_trim(word);
    if (gouge_choice_find("\"|''|″|in|in.|inch", unit) >= 0 || (fraction && !prefix && !*unit))
        return inch_sieve(value);
    if (*unit ? strcasecmp(unit, "mesh") == 0 : prefix || numbered)
        return numbered_sieve(value);
    const gouge_unit *length = gouge_unit_find(unit);
    return length && length->kind == GOUGE_LENGTH ? value * length->times / length->over : NAN;
}
