/* Text that grows, and numbers read and written with a point whatever the host's locale. */
#ifndef GOUGE_BASE_TEXT_H
#define GOUGE_BASE_TEXT_H

#include "base/status.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Starts as {0}. After an allocation fails, `failed` stays set and appends do nothing. */
typedef struct {
    char *data;
    size_t length, capacity;
    bool failed;
} gouge_text;

void gouge_text_append(gouge_text *text, const void *bytes, size_t length);
void gouge_text_add(gouge_text *text, const char *string);
void gouge_text_format(gouge_text *text, const char *format, ...) GOUGE_PRINTF(2);
/* Ten significant digits; nothing for a value that is not finite. */
void gouge_text_number(gouge_text *text, double value);
/* The fewest digits that read back as the same double. */
void gouge_text_exact(gouge_text *text, double value);
/* Escaped for HTML and XML, with control characters replaced by spaces. */
void gouge_text_markup(gouge_text *text, const char *string);
/* Begins the next item of a list in words: adds ", " unless the text is empty. */
void gouge_text_separate(gouge_text *text);
/* Never NULL. */
const char *gouge_text_string(const gouge_text *text);
void gouge_text_clear(gouge_text *text);
void gouge_text_free(gouge_text *text);

/* Like snprintf in the C locale, but never ends within a UTF-8 character. */
int gouge_format(char *buffer, size_t size, const char *format, ...) GOUGE_PRINTF(3);
int gouge_format_list(char *buffer, size_t size, const char *format, va_list arguments);

/* In a function with the arguments `format, ...`: formats them into an array. */
#define GOUGE_FORMAT_ARGUMENTS(array)                                                              \
    do {                                                                                           \
        va_list arguments_;                                                                        \
        va_start(arguments_, format);                                                              \
        gouge_format_list(array, sizeof(array), format, arguments_);                               \
        va_end(arguments_);                                                                        \
    } while (0)

/* Reads a finite decimal number at the start of `string`. Returns what follows, or NULL. */
const char *gouge_number_read(const char *string, double *value);

/* The length of the UTF-8 character at `bytes`, or 0 if it is not well formed. */
int gouge_utf8_length(const char *bytes, size_t available);
bool gouge_utf8_valid(const char *bytes, size_t length);

/* Appends one character, by its code point. Half of a UTF-16 pair becomes a question mark. */
void gouge_text_character(gouge_text *text, uint16_t code);
/* Drops blanks from both ends, in place. */
char *gouge_string_trim(char *string);
bool gouge_string_starts(const char *string, const char *prefix);
/* The number of insertions, deletions and changes between the first 63 bytes of each. */
int gouge_string_distance(const char *first, const char *second);

/* Copies the next item of a list that has one on each line, and steps past it. False at the end. */
bool gouge_list_next(const char **list, char *item, size_t size);

#endif
