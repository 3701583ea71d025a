/* Setting and passing on errors. */
#ifndef GOUGE_BASE_STATUS_H
#define GOUGE_BASE_STATUS_H

#include <gouge/status.h>

#define GOUGE_COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))
#define GOUGE_PRINTF(position) __attribute__((format(printf, position, (position) + 1)))
#define GOUGE_PI 3.14159265358979323846

/* Returns from the calling function unless the call succeeds. */
#define GOUGE_TRY(call)                                                                            \
    do {                                                                                           \
        const gouge_status tried_ = (call);                                                        \
        if (tried_ != GOUGE_OK)                                                                    \
            return tried_;                                                                         \
    } while (0)

/* Writes the message, and evaluates to the status. */
#define GOUGE_FAIL(error, status, ...) (gouge_error_set(error, __VA_ARGS__), (status))
#define GOUGE_REFUSE(error, ...) GOUGE_FAIL(error, GOUGE_BAD_INPUT, __VA_ARGS__)
#define GOUGE_NO_MEMORY(error) GOUGE_FAIL(error, GOUGE_SYSTEM, "out of memory")

/* The arguments may include the error's own message. */
void gouge_error_set(gouge_error *error, const char *format, ...) GOUGE_PRINTF(2);

/* Puts "PREFIX: " before the message that is already there. */
void gouge_error_prefix(gouge_error *error, const char *format, ...) GOUGE_PRINTF(2);

#endif
