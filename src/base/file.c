#include "base/file.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

gouge_status gouge_file_failure(const char *action, const char *path, gouge_error *error) {
    return GOUGE_FAIL(error, GOUGE_SYSTEM, "cannot %s %s: %s", action, path, strerror(errno));
}

gouge_status gouge_file_read(const char *path, size_t limit, gouge_text *bytes,
                             gouge_error *error) {
    FILE *file = fopen(path, "rbe");
    struct stat info;
    bool large = file && fstat(fileno(file), &info) == 0 && (size_t)info.st_size > limit;
    gouge_text_append(bytes, "", 0);
    while (file && !large && !bytes->failed) {
        char chunk[1 << 15];
        const size_t length = fread(chunk, 1, sizeof chunk, file);
        gouge_text_append(bytes, chunk, length);
        large = bytes->length > limit;
        if (length < sizeof chunk)
            break;
    }
    const bool unreadable = !file || ferror(file);
    if (unreadable)
        gouge_file_failure("read", path, error);
    if (file)
        fclose(file);
    if (unreadable)
        return GOUGE_BAD_INPUT;
    if (large)
        return GOUGE_REFUSE(error, "%s is larger than the limit of %zu MB", path, limit >> 20);
    return bytes->failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

bool gouge_file_is_regular(const char *path) {
    struct stat info;
    return stat(path, &info) == 0 && S_ISREG(info.st_mode);
}

/* NULL for UTF-8. Without a mark, UTF-16 shows by the zero byte beside its first letter. */
static const char *encoding_of(const gouge_text *bytes) {
    const char *at = bytes->data;
    if (bytes->length >= 4 &&
        (memcmp(at, "\xFF\xFE\0\0", 4) == 0 || memcmp(at, "\0\0\xFE\xFF", 4) == 0))
        return "UTF-32";
    if (gouge_string_starts(at, "\xFF\xFE") || gouge_string_starts(at, "\xFE\xFF"))
        return "UTF-16";
    if (bytes->length >= 2 && !at[0] != !at[1])
        return at[0] ? "UTF-16LE" : "UTF-16BE";
    return gouge_utf8_valid(at, bytes->length) ? NULL : "WINDOWS-1252";
}

static gouge_status convert(gouge_text *bytes, const char *encoding, gouge_error *error) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return GOUGE_FAIL(error, GOUGE_SYSTEM, "this system cannot read %s text", encoding);
    /* No character takes more than three times its bytes in UTF-8. */
    size_t left = bytes->length, room = 3 * left;
    gouge_text converted = {calloc(room + 1, 1), .capacity = room + 1};
    char *in = bytes->data, *out = converted.data;
    if (out)
        iconv(converter, &in, &left, &out, &room);
    iconv_close(converter);
    if (!out)
        return GOUGE_NO_MEMORY(error);
    converted.length = (size_t)(out - converted.data);
    const size_t position = bytes->length - left;
    gouge_text_free(bytes);
    *bytes = converted;
    if (left)
        return GOUGE_REFUSE(error, "byte %zu is not valid UTF-8 or %s; is this a text file?",
                            position + 1, encoding);
    return GOUGE_OK;
}

void gouge_text_plain(gouge_text *bytes) {
    static const char *const plain[][2] = {
        {"\r\n", "\n"},        {"\r", "\n"},          {"\xEF\xBB\xBF", ""},
        {"\xC2\xA0", " "},     {"\xE2\x80\xAF", " "}, {"\xE2\x80\x89", " "},
        {"\xE2\x88\x92", "-"}, {"\xE2\x80\x8B", ""},  {"\x1A", ""}};
    char *out = bytes->data;
    for (const char *in = out; *in;) {
        int match = *in >= ' ' && *in <= '~' ? GOUGE_COUNT(plain) : 0;
        while (match < GOUGE_COUNT(plain) && !gouge_string_starts(in, plain[match][0]))
            match++;
        if (match == GOUGE_COUNT(plain)) {
            *out++ = *in++;
            continue;
        }
        in += strlen(plain[match][0]);
        if (*plain[match][1])
            *out++ = *plain[match][1];
    }
    *out = '\0';
    bytes->length = (size_t)(out - bytes->data);
}

gouge_status gouge_text_decode(gouge_text *bytes, gouge_error *error) {
    if (!bytes->length)
        return GOUGE_OK;
    const char *encoding = encoding_of(bytes);
    if (encoding)
        GOUGE_TRY(convert(bytes, encoding, error));
    if (!bytes->length)
        return GOUGE_OK;
    if (memchr(bytes->data, 0, bytes->length))
        return GOUGE_REFUSE(error, "it holds zero bytes, so it is not a text file");
    gouge_text_plain(bytes);
    return GOUGE_OK;
}
