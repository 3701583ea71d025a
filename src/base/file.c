#include "base/file.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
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

/* NULL for UTF-8. Without a mark, UTF-16 shows by the zero byte beside each Latin letter. */
static const char *encoding_of(const gouge_text *bytes) {
    const char *at = bytes->data;
    if (bytes->length >= 4 &&
        (memcmp(at, "\xFF\xFE\0\0", 4) == 0 || memcmp(at, "\0\0\xFE\xFF", 4) == 0))
        return "UTF-32";
    if (bytes->length >= 2 && (memcmp(at, "\xFF\xFE", 2) == 0 || memcmp(at, "\xFE\xFF", 2) == 0))
        return "UTF-16";
    const size_t sample = bytes->length < 256 ? bytes->length : 256;
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += at[i] == 0;
    for (int side = 0; side < 2; side++)
        if (4 * zeros[side] > sample && zeros[!side] == 0)
            return side ? "UTF-16LE" : "UTF-16BE";
    return gouge_utf8_valid(at, bytes->length) ? NULL : "WINDOWS-1252";
}

static gouge_status convert(gouge_text *bytes, const char *encoding, gouge_error *error) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return GOUGE_FAIL(error, GOUGE_SYSTEM, "this system cannot read %s text", encoding);
    gouge_text converted = {0};
    char *in = bytes->data;
    size_t left = bytes->length;
    for (bool going = true; going && left;) {
        char chunk[4096], *out = chunk;
        size_t room = sizeof chunk;
        going = iconv(converter, &in, &left, &out, &room) != (size_t)-1 || errno == E2BIG;
        gouge_text_append(&converted, chunk, sizeof chunk - room);
    }
    iconv_close(converter);
    const size_t position = bytes->length - left;
    gouge_text_free(bytes);
    *bytes = converted;
    if (left)
        return GOUGE_REFUSE(error, "byte %zu is not valid UTF-8 or %s; is this a text file?",
                            position + 1, encoding);
    return bytes->failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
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
