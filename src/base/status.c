#include "base/status.h"

#include "base/text.h"

const char *gouge_version(void) {
    return GOUGE_VERSION;
}

void gouge_error_set(gouge_error *error, const char *format, ...) {
    if (!error)
        return;
    gouge_error fresh;
    GOUGE_FORMAT_ARGUMENTS(fresh.message);
    *error = fresh;
}

void gouge_error_prefix(gouge_error *error, const char *format, ...) {
    if (!error)
        return;
    gouge_error prefix;
    GOUGE_FORMAT_ARGUMENTS(prefix.message);
    gouge_error_set(error, "%s: %s", prefix.message, error->message);
}
