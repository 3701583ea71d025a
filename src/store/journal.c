#include "store/journal.h"

#include "base/clock.h"
#include "base/random.h"
#include "store/disk.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define HEAD "gouge sweep "
#define SYNC_INTERVAL 1.0 /* seconds of work that a power cut may cost */
enum { ENTRY = 17 };      /* where it starts in a line */

/* Reads a whole line, without its end. */
static bool next_line(gouge_journal *j) {
    const ssize_t length = getline(&j->line, &j->capacity, j->file);
    if (length < 1 || j->line[length - 1] != '\n')
        return false;
    j->line[length - 1] = '\0';
    return true;
}

static bool mark(gouge_journal *j, const char *entry, long place) {
    char *end;
    const size_t run = strtoul(entry, &end, 10);
    if (*end != ' ' || run >= j->runs)
        return false;
    j->done += !j->places[run];
    j->places[run] = place;
    return true;
}

static bool is_sound(const char *line) {
    return strlen(line) > ENTRY &&
           strtoull(line, NULL, 16) == gouge_checksum(0, line + ENTRY, strlen(line + ENTRY));
}

gouge_status gouge_journal_open(gouge_journal *j, const char *path, size_t runs,
                                gouge_error *error) {
    *j = (gouge_journal){.path = path,
                         .runs = runs,
                         .synced = gouge_clock(),
                         .places = calloc(runs, sizeof *j->places)};
    if (!j->places)
        return GOUGE_NO_MEMORY(error);
    j->file = fopen(path, "a+e");
    if (!j->file)
        return gouge_file_failure("write", path, error);
    long place = 0;
    if (next_line(j) && gouge_string_starts(j->line, HEAD)) {
        if (strtol(j->line + strlen(HEAD), NULL, 10) > GOUGE_JOURNAL_FORMAT)
            return GOUGE_REFUSE(error, "%s was written by a later version of Gouge", path);
        do
            place = ftell(j->file);
        while (next_line(j) && is_sound(j->line) && mark(j, j->line + ENTRY, place));
    }
    if (ftruncate(fileno(j->file), place) != 0 || fseek(j->file, 0, SEEK_END) != 0 ||
        (place == 0 && fprintf(j->file, HEAD "%d\n", GOUGE_JOURNAL_FORMAT) < 0) ||
        fflush(j->file) != 0)
        return gouge_file_failure("write", path, error);
    return GOUGE_OK;
}

void gouge_journal_close(gouge_journal *j) {
    if (j->file) {
        gouge_disk_sync_open(fileno(j->file));
        fclose(j->file);
    }
    free(j->places);
    free(j->line);
    *j = (gouge_journal){0};
}

bool gouge_journal_has_runs(const char *path) {
    gouge_journal j = {.file = fopen(path, "re")};
    int lines = 0;
    while (j.file && lines < 2 && next_line(&j))
        lines++;
    gouge_journal_close(&j);
    return lines == 2;
}

void gouge_journal_entry(size_t run, const gouge_sweep_row *row, int count, gouge_text *entry) {
    gouge_text_clear(entry);
    gouge_text_format(entry, "%zu ", run);
    if (row->curves)
        gouge_text_format(entry, "~%s~", row->curves);
    gouge_sweep_write_results(row, count, entry);
}

gouge_status gouge_journal_add(gouge_journal *j, const char *entry, gouge_error *error) {
    const long place = ftell(j->file);
    if (fprintf(j->file, "%016" PRIx64 " %s\n", gouge_checksum(0, entry, strlen(entry)), entry) <
            0 ||
        fflush(j->file) != 0)
        return gouge_file_failure("write", j->path, error);
    mark(j, entry, place);
    if (gouge_clock() - j->synced < SYNC_INTERVAL)
        return GOUGE_OK;
    j->synced = gouge_clock();
    return gouge_disk_sync_open(fileno(j->file)) ? GOUGE_OK
                                                 : gouge_file_failure("write", j->path, error);
}

/* Takes the quotes off a cell, in place. */
static const char *unquote(char *cell) {
    char *out = cell;
    if (*cell != '"')
        return cell;
    for (const char *in = cell + 1; *in && (*in != '"' || *++in == '"'); in++)
        *out++ = *in;
    *out = '\0';
    return cell;
}

bool gouge_journal_read(gouge_journal *j, size_t run, gouge_sweep_row *row) {
    if (!j->places[run] || fseek(j->file, j->places[run], SEEK_SET) != 0 || !next_line(j) ||
        !is_sound(j->line))
        return false;
    char *rest = strchr(j->line + ENTRY, ' ') + 1;
    const char *curves = NULL;
    if (*rest == '~' && strchr(++rest, '~'))
        curves = strsep(&rest, "~");
    *row = (gouge_sweep_row){.done = rest && strcmp(strsep(&rest, ","), "done") == 0,
                             .curves = curves};
    gouge_format(row->cause, sizeof row->cause, "%s", rest ? strsep(&rest, ",") : "");
    for (int i = 0; i < GOUGE_SWEPT_VALUES; i++) {
        const bool more = rest && *rest != '"' && strchr(rest, ',');
        if (!more || !gouge_number_read(strsep(&rest, ","), &row->values[i]))
            row->values[i] = NAN;
    }
    row->message = rest ? unquote(rest) : "";
    return true;
}
