#include "base/status.h"

#include "base/text.h"

const char *gouge_version(void) {
    return GOUGE_VERSION;
}

void gouge_error_set(gouge_error *error, const char *format, ...) {
    if (!error)
        return;
    gouge_error fresh;
    va_list arguments;
    va_start(arguments, format);
    gouge_format_list(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *error = fresh;
}

void gouge_error_prefix(gouge_error *error, const char *format, ...) {
    if (!error)
        return;
    gouge_error prefix;
    va_list arguments;
    va_start(arguments, format);
    gouge_format_list(prefix.message, sizeof prefix.message, format, arguments);
    va_end(arguments);
    gouge_error_set(error, "%s: %s", prefix.message, error->message);
}
