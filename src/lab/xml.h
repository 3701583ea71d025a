/* Reading the XML parts of a zip archive as a stream of elements. */
#ifndef GOUGE_LAB_XML_H
#define GOUGE_LAB_XML_H

#include "lab/sheet.h"

#include <zip.h>

/* Names come without their namespace prefix. `text` is what lay between the tag before and this
 * one. */
typedef struct {
    gouge_status (*start)(void *context, const char *name, const char **attributes,
                          const char *text, gouge_error *error);
    gouge_status (*end)(void *context, const char *name, const char *text, gouge_error *error);
    void *context;
} gouge_xml_handler;

/* A part that the archive lacks has no elements. `end` may be NULL. */
gouge_status gouge_xml_read(zip_t *archive, const char *part, const gouge_xml_handler *handler,
                            gouge_error *error);

/* "" if there is none. */
const char *gouge_xml_attribute(const char **attributes, const char *name);

/* Zero if there is none. */
size_t gouge_xml_whole(const char **attributes, const char *name);
bool gouge_xml_is_true(const char **attributes, const char *name);

/* xlsx.c, ods.c: each offers the grid its sheets, and gathers the one that it wants. */
gouge_status gouge_sheet_from_xlsx(gouge_sheet *sheet, gouge_grid *grid, zip_t *archive,
                                   gouge_error *error);
gouge_status gouge_sheet_from_ods(gouge_sheet *sheet, gouge_grid *grid, zip_t *archive,
                                  gouge_error *error);

#endif
