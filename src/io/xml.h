/* Reading the XML parts of a zip archive as a stream of elements. */
#ifndef GOUGE_IO_XML_H
#define GOUGE_IO_XML_H

#include "base/text.h"

#include <zip.h>

/* Names come without their namespace prefix. `text` is what lay directly before the end tag. */
typedef struct {
    gouge_status (*start)(void *context, const char *name, const char **attributes,
                          gouge_error *error);
    gouge_status (*end)(void *context, const char *name, const char *text, gouge_error *error);
    void *context;
} gouge_xml_handler;

/* A part that the archive lacks has no elements. `end` may be NULL. */
gouge_status gouge_xml_read(zip_t *archive, const char *part, size_t limit,
                            const gouge_xml_handler *handler, gouge_error *error);

/* "" if there is none. */
const char *gouge_xml_attribute(const char **attributes, const char *name);

#endif
