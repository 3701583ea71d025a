/* Named, typed fields in a run of bytes. One function that lists an object's fields both writes and
 * reads it. A field that is not there keeps its value, and one that nobody asks for is passed over,
 * so new state needs no new format.
 *
 * Each field is a gouge_archive_head, its name, and its values, in the machine's byte order. */
#ifndef GOUGE_BASE_ARCHIVE_H
#define GOUGE_BASE_ARCHIVE_H

#include "base/table.h"
#include "base/text.h"

#include <stdint.h>
#include <stdio.h>

typedef enum { GOUGE_REALS = 1, GOUGE_COUNTS, GOUGE_FLAGS, GOUGE_BYTES } gouge_archive_type;

typedef struct {
    uint32_t name_length, type;
    uint64_t count;
} gouge_archive_head;

typedef struct {
    gouge_text bytes;
    /* Or NULL. The fields then lie in it from `start`, and never all in memory; `bytes` has only
     * their length, and whether a write has failed. */
    FILE *file;
    size_t start;
    bool reading;
    bool damaged;  /* a field that was read has another type or size */
    bool outdated; /* it is of a solver that is gone, and nothing was read */
    /* Or NULL. Says why the fields, though whole, are of another case; `damaged` is set too. */
    const char *foreign;
} gouge_archive;

/* Each returns false if it reads, and the field is not there. A count or a flag may be read from a
 * real that is a whole number. */
bool gouge_archive_reals(gouge_archive *archive, const char *name, double *values, size_t count);
bool gouge_archive_real(gouge_archive *archive, const char *name, double *value);
bool gouge_archive_count(gouge_archive *archive, const char *name, int64_t *value);
bool gouge_archive_flag(gouge_archive *archive, const char *name, bool *value);
bool gouge_archive_text(gouge_archive *archive, const char *name, gouge_text *text);
/* The rows of a table that has its columns, as NAME.rows and a field NAME.COLUMN for each. */
void gouge_archive_table(gouge_archive *archive, const char *name, gouge_table *table);

/* An object may declare its members once, in a macro LIST(REAL, COUNT, FLAG) of REAL(member,
 * start), COUNT(member) and FLAG(member). These make of it the members, their initialisers, and the
 * statements that serialise those of `saved` with `archive`. */
#define GOUGE_MEMBERS(LIST) LIST(GOUGE_REAL_MEMBER, GOUGE_COUNT_MEMBER, GOUGE_FLAG_MEMBER)
#define GOUGE_STARTS(LIST) LIST(GOUGE_REAL_START, GOUGE_ZERO_START, GOUGE_ZERO_START)
#define GOUGE_SERIALISE(LIST) LIST(GOUGE_REAL_FIELD, GOUGE_COUNT_FIELD, GOUGE_FLAG_FIELD)
#define GOUGE_REAL_MEMBER(member, start) double member;
#define GOUGE_COUNT_MEMBER(member) int64_t member;
#define GOUGE_FLAG_MEMBER(member) bool member;
#define GOUGE_REAL_START(member, start) .member = (start),
#define GOUGE_ZERO_START(member)
#define GOUGE_REAL_FIELD(member, start) gouge_archive_real(archive, #member, &saved->member);
#define GOUGE_COUNT_FIELD(member) gouge_archive_count(archive, #member, &saved->member);
#define GOUGE_FLAG_FIELD(member) gouge_archive_flag(archive, #member, &saved->member);

#endif
