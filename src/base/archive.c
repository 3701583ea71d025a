#include "base/archive.h"

#include <math.h>
#include <string.h>

static size_t size_of(uint32_t type) {
    return type == GOUGE_REALS || type == GOUGE_COUNTS ? 8 : 1;
}

static bool put(gouge_archive *a, const char *name, gouge_archive_type type, const void *values,
                size_t count) {
    const gouge_archive_head head = {(uint32_t)strlen(name), type, count};
    gouge_text_append(&a->bytes, &head, sizeof head);
    gouge_text_add(&a->bytes, name);
    gouge_text_append(&a->bytes, values, count * size_of(type));
    return true;
}

/* The values of a field, or NULL. */
static const char *find(gouge_archive *a, const char *name, gouge_archive_head *head) {
    const char *at = a->bytes.data;
    for (size_t left = a->bytes.length; left;) {
        a->damaged |= left < sizeof *head;
        if (a->damaged)
            return NULL;
        memcpy(head, at, sizeof *head);
        left -= sizeof *head;
        a->damaged = head->name_length > left ||
                     head->count > (left - head->name_length) / size_of(head->type);
        if (a->damaged)
            return NULL;
        const char *values = at + sizeof *head + head->name_length;
        if (head->name_length == strlen(name) &&
            memcmp(at + sizeof *head, name, head->name_length) == 0)
            return values;
        at = values + head->count * size_of(head->type);
        left -= head->name_length + head->count * size_of(head->type);
    }
    return NULL;
}

static bool fits(gouge_archive *a, bool condition) {
    a->damaged |= !condition;
    return condition;
}

bool gouge_archive_reals(gouge_archive *a, const char *name, double *values, size_t count) {
    if (!a->reading)
        return put(a, name, GOUGE_REALS, values, count);
    gouge_archive_head head;
    const char *found = find(a, name, &head);
    if (!found || !fits(a, head.type == GOUGE_REALS && head.count == count))
        return false;
    memcpy(values, found, count * sizeof *values);
    return true;
}

bool gouge_archive_real(gouge_archive *a, const char *name, double *value) {
    return gouge_archive_reals(a, name, value, 1);
}

bool gouge_archive_count(gouge_archive *a, const char *name, int64_t *value) {
    if (!a->reading)
        return put(a, name, GOUGE_COUNTS, value, 1);
    gouge_archive_head head;
    const char *found = find(a, name, &head);
    if (!found || !fits(a, head.count == 1 && head.type >= GOUGE_REALS && head.type <= GOUGE_FLAGS))
        return false;
    if (head.type == GOUGE_COUNTS) {
        memcpy(value, found, sizeof *value);
        return true;
    }
    double real = *found;
    if (head.type == GOUGE_REALS)
        memcpy(&real, found, sizeof real);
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
    const char *found = find(a, name, &head);
    if (!found || !fits(a, head.type == GOUGE_BYTES))
        return false;
    gouge_text_clear(text);
    gouge_text_append(text, found, head.count);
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
