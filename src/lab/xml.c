#include "lab/xml.h"

#include <expat.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    XML_Parser parser;
    const gouge_xml_handler *handler;
    gouge_text text;
    gouge_status status;
    gouge_error *error;
} reader;

static const char *local(const char *name) {
    return strchr(name, ':') ? strchr(name, ':') + 1 : name;
}

const char *gouge_xml_attribute(const char **attributes, const char *name) {
    for (; *attributes; attributes += 2)
        if (strcmp(local(attributes[0]), name) == 0)
            return attributes[1];
    return "";
}

size_t gouge_xml_whole(const char **attributes, const char *name) {
    const unsigned long value = strtoul(gouge_xml_attribute(attributes, name), NULL, 10);
    return value < UINT32_MAX ? value : UINT32_MAX;
}

bool gouge_xml_is_true(const char **attributes, const char *name) {
    const char *value = gouge_xml_attribute(attributes, name);
    return strcmp(value, "1") == 0 || strcmp(value, "true") == 0;
}

static void on_start(void *context, const char *name, const char **attributes) {
    reader *r = context;
    if (r->status == GOUGE_OK)
        r->status = r->handler->start(r->handler->context, local(name), attributes,
                                      gouge_text_string(&r->text), r->error);
    gouge_text_clear(&r->text);
}

static void on_end(void *context, const char *name) {
    reader *r = context;
    if (r->status == GOUGE_OK && r->handler->end)
        r->status = r->handler->end(r->handler->context, local(name), gouge_text_string(&r->text),
                                    r->error);
    gouge_text_clear(&r->text);
}

static void on_text(void *context, const char *text, int length) {
    gouge_text_append(&((reader *)context)->text, text, (size_t)length);
}

/* No workbook has one, and its entities could expand without bound. */
static void on_doctype(void *context, const char *name, const char *system, const char *identifier,
                       int subset) {
    (void)name, (void)system, (void)identifier, (void)subset;
    XML_StopParser(((reader *)context)->parser, XML_FALSE);
}

static gouge_status too_large(size_t limit, gouge_error *error) {
    return GOUGE_REFUSE(error, "the workbook unpacks to more than the limit of %zu MB",
                        limit >> 20);
}

gouge_status gouge_xml_read(zip_t *archive, const char *part, const gouge_xml_handler *handler,
                            gouge_error *error) {
    const size_t limit = GOUGE_MOST_UNPACKED_BYTES;
    zip_stat_t info;
    if (zip_stat(archive, part, ZIP_FL_NOCASE, &info) != 0)
        return GOUGE_OK;
    if (info.size > limit)
        return too_large(limit, error);
    reader r = {.parser = XML_ParserCreate(NULL), .handler = handler, .error = error};
    if (!r.parser)
        return GOUGE_NO_MEMORY(error);
    XML_SetUserData(r.parser, &r);
    XML_SetElementHandler(r.parser, on_start, on_end);
    XML_SetCharacterDataHandler(r.parser, on_text);
    XML_SetStartDoctypeDeclHandler(r.parser, on_doctype);
    zip_file_t *file = zip_fopen_index(archive, info.index, 0);
    size_t total = 0;
    for (zip_int64_t length = 1; length > 0 && r.status == GOUGE_OK;) {
        char chunk[1 << 15];
        length = file ? zip_fread(file, chunk, sizeof chunk) : -1;
        const bool parsed =
            length >= 0 && XML_Parse(r.parser, chunk, (int)length, length == 0) == XML_STATUS_OK;
        total += parsed ? (size_t)length : 0;
        if (r.status == GOUGE_OK && !parsed)
            r.status = GOUGE_REFUSE(error, "the workbook is damaged in its part %s", part);
        else if (total > limit)
            r.status = too_large(limit, error);
    }
    if (file)
        zip_fclose(file);
    XML_ParserFree(r.parser);
    const bool failed = r.text.failed;
    gouge_text_free(&r.text);
    return failed ? GOUGE_NO_MEMORY(error) : r.status;
}

gouge_status gouge_grid_from_archive(gouge_grid *grid, const gouge_text *bytes,
                                     gouge_error *error) {
    zip_source_t *source = zip_source_buffer_create(bytes->data, bytes->length, 0, NULL);
    zip_t *archive = source ? zip_open_from_source(source, ZIP_RDONLY, NULL) : NULL;
    if (!archive) {
        zip_source_free(source);
        return GOUGE_REFUSE(error, "the workbook is damaged or cut short");
    }
    gouge_sheet sheet = {0};
    const bool open_document = zip_name_locate(archive, "content.xml", 0) >= 0;
    gouge_status status = (open_document ? gouge_sheet_from_ods
                                         : gouge_sheet_from_xlsx)(&sheet, grid, archive, error);
    zip_discard(archive);
    if (status == GOUGE_OK && !grid->sheets.length && !grid->found)
        status =
            GOUGE_REFUSE(error, "this archive is no .xlsx or .ods workbook with a sheet of cells");
    return gouge_sheet_finish(&sheet, status, grid, error);
}
