#include "base/text.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Numbers have a decimal point, whatever locale the host has. */
static locale_t enter_plain_locale(void) {
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}
static void leave_plain_locale(locale_t host) {
    locale_t plain = uselocale(host);
    if (plain != host)
        freelocale(plain);
}

static bool reserve(gouge_text *text, size_t extra) {
    if (text->failed)
        return false;
    const size_t needed = text->length + extra + 1;
    if (text->data && needed <= text->capacity)
        return true;
    const size_t capacity = needed > 2 * text->capacity ? needed + 64 : 2 * text->capacity;
    char *data = realloc(text->data, capacity);
    if (!data) {
        text->failed = true;
        return false;
    }
    text->data = data;
    text->capacity = capacity;
    return true;
}

void gouge_text_append(gouge_text *text, const void *bytes, size_t length) {
    if (!reserve(text, length))
        return;
    if (length)
        memcpy(text->data + text->length, bytes, length);
    text->length += length;
    text->data[text->length] = '\0';
}

void gouge_text_add(gouge_text *text, const char *string) {
    gouge_text_append(text, string, strlen(string));
}

void gouge_text_format(gouge_text *text, const char *format, ...) {
    size_t room = 64;
    while (reserve(text, room)) {
        room = text->capacity - text->length;
        va_list arguments;
        va_start(arguments, format);
        const int length = gouge_format_list(text->data + text->length, room, format, arguments);
        va_end(arguments);
        if (length < 0) {
            text->failed = true;
        } else if ((size_t)length < room) {
            text->length += (size_t)length;
            return;
        }
        room = (size_t)length;
    }
}

void gouge_text_number(gouge_text *text, double value) {
    char digits[32] = "";
    locale_t host = enter_plain_locale();
    if (isfinite(value))
        strfromd(digits, sizeof digits, "%.10g", value + 0);
    leave_plain_locale(host);
    gouge_text_add(text, digits);
}

void gouge_text_exact(gouge_text *text, double value) {
    char digits[32];
    for (int precision = 15; precision <= 17; precision++) {
        double back = 0;
        gouge_format(digits, sizeof digits, "%.*g", precision, value);
        if (gouge_number_read(digits, &back) && back == value)
            break;
    }
    gouge_text_add(text, digits);
}

void gouge_text_markup(gouge_text *text, const char *string) {
    for (; *string; string++) {
        if (strchr("<>&\"'", *string))
            gouge_text_format(text, "&#%d;", *string);
        else
            gouge_text_append(text, (unsigned char)*string < ' ' ? " " : string, 1);
    }
}

void gouge_text_separate(gouge_text *text) {
    gouge_text_add(text, text->length ? ", " : "");
}

const char *gouge_text_string(const gouge_text *text) {
    return text->data ? text->data : "";
}

void gouge_text_clear(gouge_text *text) {
    text->length = 0;
    if (text->data)
        text->data[0] = '\0';
}

void gouge_text_free(gouge_text *text) {
    free(text->data);
    *text = (gouge_text){0};
}

int gouge_format_list(char *buffer, size_t size, const char *format, va_list arguments) {
    locale_t host = enter_plain_locale();
    const int length = vsnprintf(buffer, size, format, arguments);
    leave_plain_locale(host);
    if (size > 1 && length >= (int)size) {
        size_t last = size - 2;
        while (last > 0 && (buffer[last] & 0xC0) == 0x80)
            last--;
        if (!gouge_utf8_length(buffer + last, size - 1 - last))
            buffer[last] = '\0';
    }
    return length;
}

int gouge_format(char *buffer, size_t size, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = gouge_format_list(buffer, size, format, arguments);
    va_end(arguments);
    return length;
}

const char *gouge_number_read(const char *string, double *value) {
    /* strtod alone would also take "nan", "inf" and hexadecimal. */
    const size_t decimal = strspn(string, "+-0123456789.eE");
    locale_t host = enter_plain_locale();
    char *end = NULL;
    *value = strtod(string, &end);
    leave_plain_locale(host);
    return end == string || end > string + decimal || !isfinite(*value) ? NULL : end;
}

int gouge_utf8_length(const char *bytes, size_t available) {
    static const unsigned least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned lead = (unsigned char)bytes[0];
    if (lead < 0x80)
        return 1;
    const int length = 2 + (lead >= 0xE0) + (lead >= 0xF0);
    if (lead < 0xC0 || lead > 0xF4 || (size_t)length > available)
        return 0;
    unsigned code = lead & (0x7FU >> length);
    for (int i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3F);
    }
    const bool surrogate = code >= 0xD800 && code < 0xE000;
    return code < least[length] || code > 0x10FFFF || surrogate ? 0 : length;
}

bool gouge_utf8_valid(const char *bytes, size_t length) {
    for (size_t at = 0; at < length;) {
        const int step = gouge_utf8_length(bytes + at, length - at);
        if (!step)
            return false;
        at += (size_t)step;
    }
    return true;
}

void gouge_text_character(gouge_text *text, uint16_t code) {
    const unsigned char last = 0x80 | (code & 0x3F);
    if (!code || (code >= 0xD800 && code < 0xE000))
        gouge_text_add(text, "?");
    else if (code < 0x80)
        gouge_text_append(text, (unsigned char[]){(unsigned char)code}, 1);
    else if (code < 0x800)
        gouge_text_append(text, (unsigned char[]){0xC0 | code >> 6, last}, 2);
    else
        gouge_text_append(text,
                          (unsigned char[]){0xE0 | code >> 12, 0x80 | (code >> 6 & 0x3F), last}, 3);
}

char *gouge_string_trim(char *string) {
    string += strspn(string, " \t\r\n");
    size_t length = strlen(string);
    while (length && strchr(" \t\r\n", string[length - 1]))
        string[--length] = '\0';
    return string;
}

bool gouge_string_starts(const char *string, const char *prefix) {
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

int gouge_string_distance(const char *first, const char *second) {
    enum { LONGEST = 63 };
    const int rows = (int)strnlen(first, LONGEST), columns = (int)strnlen(second, LONGEST);
    int cost[LONGEST + 1];
    for (int j = 0; j <= LONGEST; j++)
        cost[j] = j;
    for (int i = 1; i <= rows; i++) {
        int diagonal = cost[0]++;
        for (int j = 1; j <= columns; j++) {
            const int change = diagonal + (first[i - 1] != second[j - 1]);
            const int gap = 1 + (cost[j] < cost[j - 1] ? cost[j] : cost[j - 1]);
            diagonal = cost[j];
            cost[j] = change < gap ? change : gap;
        }
    }
    return cost[columns];
}

bool gouge_list_next(const char **list, char *item, size_t size) {
    if (!*list || !**list)
        return false;
    const size_t length = strcspn(*list, "\n");
    gouge_format(item, size, "%.*s", (int)length, *list);
    *list += length + ((*list)[length] != '\0');
    return true;
}
