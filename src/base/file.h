/* Reading whole files, and the decoding of text as people save it. */
#ifndef GOUGE_BASE_FILE_H
#define GOUGE_BASE_FILE_H

#include "base/text.h"

/* A file that is missing, unreadable or longer than `limit` bytes is bad input. */
gouge_status gouge_file_read(const char *path, size_t limit, gouge_text *bytes, gouge_error *error);

/* Not a folder or a pipe. */
bool gouge_file_is_regular(const char *path);

/* Turns UTF-8, UTF-16, UTF-32 or Windows-1252 into UTF-8 with no byte-order mark, with "\n" for
 * every line end, and with plain spaces and minus signs for typographic ones. */
gouge_status gouge_text_decode(gouge_text *bytes, gouge_error *error);

/* The last two of those steps alone, on UTF-8. */
void gouge_text_plain(gouge_text *bytes);

/* GOUGE_SYSTEM with "cannot ACTION PATH: the reason in errno". */
gouge_status gouge_file_failure(const char *action, const char *path, gouge_error *error);

#endif
