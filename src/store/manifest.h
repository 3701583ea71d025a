/* The list of the files that Gouge wrote in a folder. After a first line with the format and
 * whether the run finished, each line holds a checksum and a name. */
#ifndef GOUGE_STORE_MANIFEST_H
#define GOUGE_STORE_MANIFEST_H

#include "base/text.h"

#include <stdint.h>

#define GOUGE_MANIFEST_HEAD "gouge manifest 1"

#define GOUGE_SUMMARY_FILE "summary.json"
#define GOUGE_PREVIOUS "previous/"
enum { GOUGE_MANIFEST_BYTES = 1 << 20 };

typedef struct {
    uint64_t sum;
    char name[256];
} gouge_listed;

/* Steps to the next line after `*line`. Lines that name a file outside the folder are passed. */
bool gouge_manifest_next(const char **line, gouge_listed *entry);
bool gouge_manifest_lists(const gouge_text *manifest, const char *name);
bool gouge_manifest_finished(const gouge_text *manifest);

/* False if the file cannot be read. */
bool gouge_file_checksum(const char *path, uint64_t *sum);

bool gouge_file_has_checksum(const char *path, uint64_t sum);

#endif
