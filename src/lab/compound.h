/* Microsoft's compound files, which hold the streams of an .xls workbook. */
#ifndef GOUGE_LAB_COMPOUND_H
#define GOUGE_LAB_COMPOUND_H

#include "base/text.h"

/* Appends the stream of a name. False if there is none, or the file is damaged. */
bool gouge_compound_read(const gouge_text *file, const char *name, gouge_text *stream);

/* A little-endian number of up to eight bytes. Bytes past the end count as zero. */
uint64_t gouge_bytes_number(const gouge_text *bytes, size_t offset, int size);

#endif
