#include "io/cell.h"

#include <string.h>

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
