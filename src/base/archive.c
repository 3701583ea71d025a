#include "base/archive.h"

#include <math.h>
#include <string.h>

static size_t size_of(uint32_t type) {
    return type == GOUGE_REALS || type == GOUGE_COUNTS ? 8 : 1;
}

static void append(gouge_archive *a, const void *bytes, size_t length) {
    if (!a->file) {
        gouge_text_append(&a->bytes, bytes, length);
        return;
    }
    a->bytes.failed |= length && fwrite(bytes, length, 1, a->file) != 1;
    a->bytes.length += length;
}

static bool put(gouge_archive *a, const char *name, gouge_archive_type type, const void *values,
                size_t count) {
    const gouge_archive_head head = {(uint32_t)strlen(name), type, count};
    append(a, &head, sizeof head);
    append(a, name, head.name_length);
    append(a, values, count * size_of(type));
    return true;
}

static bool fits(gouge_archive *a, bool condition) {
    a->damaged |= !condition;
    return condition;
}

static bool fetch(gouge_archive *a, size_t at, void *bytes, size_t length) {
    if (length && !a->file)
        memcpy(bytes, a->bytes.data + at, length);
    return !length || !a->file ||
           fits(a, fseeko(a->file, (off_t)(a->start + at), SEEK_SET) == 0 &&
                       fread(bytes, length, 1, a->file) == 1);
}

/* Where the values of a field begin, or zero. */
static size_t find(gouge_archive *a, const char *name, gouge_archive_head *head) {
    char own[512];
    for (size_t at = 0, end = a->bytes.length; at < end && !a->damaged;) {
        if (!fits(a, end - at >= sizeof *head) || !fetch(a, at, head, sizeof *head))
            return 0;
        at += sizeof *head;
        if (!fits(a, head->name_length <= end - at &&
                         head->count <= (end - at - head->name_length) / size_of(head->type)))
            return 0;
        if (head->name_length == strlen(name) && head->name_length <= sizeof own &&
            fetch(a, at, own, head->name_length) && memcmp(own, name, head->name_length) == 0)
            return at + head->name_length;
        at += head->name_length + head->count * size_of(head->type);
    }
    return 0;
}

bool gouge_archive_reals(gouge_archive *a, const char *name, double *values, size_t count) {
    if (!a->reading)
        return put(a, name, GOUGE_REALS, values, count);
    gouge_archive_head head;
    const size_t found = find(a, name, &head);
    if (!found || !fits(a, head.type == GOUGE_REALS && head.count == count))
        return false;
    return fetch(a, found, values, count * sizeof *values);
}

bool gouge_archive_real(gouge_archive *a, const char *name, double *value) {
    return gouge_archive_reals(a, name, value, 1);
}

bool gouge_archive_count(gouge_archive *a, const char *name, int64_t *value) {
    if (!a->reading)
        return put(a, name, GOUGE_COUNTS, value, 1);
    gouge_archive_head head;
    const size_t found = find(a, name, &head);
    if (!found || !fits(a, head.count == 1 && head.type >= GOUGE_REALS && head.type <= GOUGE_FLAGS))
        return false;
    if (head.type == GOUGE_COUNTS)
        return fetch(a, found, value, sizeof *value);
    char flag = 0;
    double real = 0;
    fetch(a, found, head.type == GOUGE_REALS ? (void *)&real : &flag, size_of(head.type));
    real += flag;
    if (!fits(a, fabs(real) < 0x1p53 && real == floor(real)))
        return false;
    *value = (int64_t)real;
    return true;
}

bool gouge_archive_flag(gouge_archive *a, const char *name, bool *value) {
    if (!a->reading)
        return put(a, name, GOUGE_FLAGS, &(char){*value ? 1 : 0}, 1);
    int64_t count = *value;
    const bool found = gouge_archive_count(a, name, &count);
    *value = count != 0;
    return found;
}

bool gouge_archive_text(gouge_archive *a, const char *name, gouge_text *text) {
    if (!a->reading)
        return put(a, name, GOUGE_BYTES, gouge_text_string(text), text->length);
    gouge_archive_head head;
    const size_t found = find(a, name, &head);
    if (!found || !fits(a, head.type == GOUGE_BYTES))
        return false;
    gouge_text_clear(text);
    char piece[1 << 12];
    for (size_t done = 0, count; done < head.count; done += count) {
        count = head.count - done < sizeof piece ? head.count - done : sizeof piece;
        if (!fetch(a, found + done, piece, count))
            return false;
        gouge_text_append(text, piece, count);
    }
    return true;
}

void gouge_archive_table(gouge_archive *a, const char *name, gouge_table *table) {
    int64_t rows = (int64_t)table->rows;
    char field[256];
    gouge_format(field, sizeof field, "%s.rows", name);
    gouge_archive_count(a, field, &rows);
    a->damaged |= a->reading && (uint64_t)rows > a->bytes.length / sizeof(double);
    while (!a->damaged && !table->failed && table->rows < (size_t)rows)
        gouge_table_add(table, NULL);
    for (int c = 0; c < table->count && !table->failed; c++) {
        const char *own = table->columns[c].name;
        gouge_format(field, sizeof field, gouge_table_find(table, own) < c ? "%s.%s.%d" : "%s.%s",
                     name, own, c);
        gouge_archive_reals(a, field, table->values[c], table->rows);
    }
}
