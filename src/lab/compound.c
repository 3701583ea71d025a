#include "lab/compound.h"

#include <string.h>

/* Offsets in the file's header, and in an entry of its directory. */
enum {
    SECTOR_SHIFT = 30,
    MINI_SHIFT = 32,
    DIRECTORY = 48,
    MINI_CUTOFF = 56,
    MINI_TABLE = 60,
    MORE_TABLE_SECTORS = 68,
    TABLE_SECTORS = 76,
    HEADER_SIZE = 512
};
enum { NAME_BYTES = 64, ENTRY_START = 116, ENTRY_LENGTH = 120, ENTRY_SIZE = 128 };
#define END_OF_CHAIN 0xFFFFFFFAU /* this and above are marks, not sectors */

/* Sectors of equal size, and the table that gives each one's successor. */
typedef struct {
    const gouge_text *bytes;
    size_t first, size;
    gouge_text table;
} sectors;

uint64_t gouge_bytes_number(const gouge_text *bytes, size_t offset, int size) {
    uint64_t value = 0;
    for (int i = 0; i < size && offset + i < bytes->length; i++)
        value |= (uint64_t)(unsigned char)bytes->data[offset + i] << 8 * i;
    return value;
}

static bool add_sector(const sectors *s, size_t sector, gouge_text *out) {
    const size_t start = s->first + sector * s->size;
    /* No stream is longer than the file, so one that is has a loop. */
    if (start >= s->bytes->length || out->length > s->bytes->length || out->failed)
        return false;
    const size_t left = s->bytes->length - start;
    gouge_text_append(out, s->bytes->data + start, left < s->size ? left : s->size);
    return true;
}

static bool add_chain(const sectors *s, size_t sector, gouge_text *out) {
    for (; sector < END_OF_CHAIN; sector = gouge_bytes_number(&s->table, 4 * sector, 4))
        if (4 * sector >= s->table.length || !add_sector(s, sector, out))
            return false;
    return true;
}

/* The table's own sectors are listed in the header, and then in a chain of further sectors. */
static bool read_table(sectors *s) {
    size_t at = TABLE_SECTORS, end = HEADER_SIZE,
           next = gouge_bytes_number(s->bytes, MORE_TABLE_SECTORS, 4);
    for (;; at += 4) {
        if (at == end && next < END_OF_CHAIN) {
            at = s->first + next * s->size;
            end = at + s->size - 4;
            next = gouge_bytes_number(s->bytes, end, 4);
        }
        const size_t sector = gouge_bytes_number(s->bytes, at, 4);
        if (at == end || sector >= END_OF_CHAIN)
            return true;
        if (!add_sector(s, sector, &s->table))
            return false;
    }
}

static bool is_named(const gouge_text *directory, size_t entry, const char *name) {
    bool same = gouge_bytes_number(directory, entry + NAME_BYTES, 2) == 2 * (strlen(name) + 1);
    for (size_t i = 0; same && name[i]; i++)
        same = (gouge_bytes_number(directory, entry + 2 * i, 2) | 32) == (uint64_t)(name[i] | 32);
    return same;
}

/* A short stream lies in the small sectors of the root's own stream. */
static bool add_short(const sectors *large, size_t root, size_t start, gouge_text *stream) {
    gouge_text holder = {0};
    sectors small = {
        &holder, 0, (size_t)1 << (gouge_bytes_number(large->bytes, MINI_SHIFT, 2) & 7), {0}};
    const bool read =
        add_chain(large, root, &holder) &&
        add_chain(large, gouge_bytes_number(large->bytes, MINI_TABLE, 4), &small.table) &&
        add_chain(&small, start, stream);
    gouge_text_free(&holder);
    gouge_text_free(&small.table);
    return read;
}

bool gouge_compound_read(const gouge_text *file, const char *name, gouge_text *stream) {
    const uint64_t shift = gouge_bytes_number(file, SECTOR_SHIFT, 2);
    if (shift != 9 && shift != 12)
        return false;
    sectors large = {file, (size_t)1 << shift, (size_t)1 << shift, {0}};
    gouge_text directory = {0};
    bool read =
        read_table(&large) && add_chain(&large, gouge_bytes_number(file, DIRECTORY, 4), &directory);
    size_t entry = 0;
    while (entry < directory.length && !is_named(&directory, entry, name))
        entry += ENTRY_SIZE;
    const size_t start = gouge_bytes_number(&directory, entry + ENTRY_START, 4),
                 length = gouge_bytes_number(&directory, entry + ENTRY_LENGTH, 4);
    read = read && entry < directory.length &&
           (length < gouge_bytes_number(file, MINI_CUTOFF, 4)
                ? add_short(&large, gouge_bytes_number(&directory, ENTRY_START, 4), start, stream)
                : add_chain(&large, start, stream)) &&
           stream->length >= length;
    if (read)
        stream->length = length;
    gouge_text_free(&directory);
    gouge_text_free(&large.table);
    return read;
}
