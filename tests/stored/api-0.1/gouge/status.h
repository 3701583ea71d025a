/* Status codes, error text and the library's version. */
#ifndef GOUGE_STATUS_H
#define GOUGE_STATUS_H

#if defined(__GNUC__)
#define GOUGE_API __attribute__((visibility("default")))
#else
#define GOUGE_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    GOUGE_OK = 0,
    GOUGE_SYSTEM = 1,      /* out of memory, a full disk */
    GOUGE_BAD_INPUT = 2,   /* nothing was computed */
    GOUGE_FAILED = 3,      /* the solution stopped, and a smaller step would not help */
    GOUGE_INTERRUPTED = 4, /* the progress callback asked to stop */
    GOUGE_RETRY = 5        /* a stress update failed; try a smaller increment */
} gouge_status;

/* Receives the cause of a failure. Every function accepts NULL in its place. */
typedef struct {
    char message[1024];
} gouge_error;

/* "major.minor.patch" */
GOUGE_API const char *gouge_version(void);

#ifdef __cplusplus
}
#endif
#endif
