/* One sheet of an .xlsx workbook. A cell shown as a percentage or a date is read as one. */
#include "io/grid.h"
#include "io/xml.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { PLAIN = ' ', PERCENT = '%', DATE = 'd', MOST_FORMATS = 1024 };

typedef struct {
    gouge_grid *grid;
    const char *wanted;
    gouge_text names; /* of the visible sheets, for a message */
    int sheets;
    char relation[128], part[256];
    gouge_text strings, offsets; /* shared strings, and the size_t offset of each */
    char formats[MOST_FORMATS];  /* by number */
    gouge_text styles;           /* the format of each cell style */
    bool in_styles, phonetic, formula;
    gouge_text value;
    char type[16], format;
    size_t line, column, filled;
} workbook;

static bool is(const char *name, const char *other) {
    return strcmp(name, other) == 0;
}

static size_t whole(const char **attributes, const char *name) {
    return strtoul(gouge_xml_attribute(attributes, name), NULL, 10);
}

static gouge_status on_sheet(void *context, const char *name, const char **attributes,
                             gouge_error *error) {
    workbook *w = context;
    if (!is(name, "sheet"))
        return GOUGE_OK;
    const char *title = gouge_xml_attribute(attributes, "name");
    const bool hidden = strcasestr(gouge_xml_attribute(attributes, "state"), "hidden");
    if (w->wanted ? strcasecmp(title, w->wanted) == 0 : !hidden && !w->sheets)
        gouge_format(w->relation, sizeof w->relation, "%s", gouge_xml_attribute(attributes, "id"));
    if (!hidden)
        gouge_text_format(&w->names, "%s\"%s\"", w->sheets++ ? ", " : "", title);
    return w->names.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

static gouge_status on_relation(void *context, const char *name, const char **attributes,
                                gouge_error *error) {
    (void)error;
    workbook *w = context;
    const char *target = gouge_xml_attribute(attributes, "Target");
    if (is(name, "Relationship") && is(gouge_xml_attribute(attributes, "Id"), w->relation))
        gouge_format(w->part, sizeof w->part, "%s%s", *target == '/' ? "" : "xl/",
                     target + (*target == '/'));
    return GOUGE_OK;
}

/* Quoted, bracketed and escaped parts of a format are only decoration. */
static char format_of(const char *code) {
    for (; *code; code++) {
        const char *close =
            *code == '"' || *code == '[' ? strchr(code + 1, *code == '"' ? '"' : ']') : NULL;
        if (close)
            code = close;
        else if (strchr("\\_*", *code) && code[1])
            code++;
        else if (strchr("%dDyY", *code))
            return *code == '%' ? PERCENT : DATE;
    }
    return PLAIN;
}

static gouge_status on_style(void *context, const char *name, const char **attributes,
                             gouge_error *error) {
    workbook *w = context;
    const size_t number = whole(attributes, "numFmtId");
    if (is(name, "numFmt") && number < MOST_FORMATS && !w->styles.length)
        w->formats[number] = format_of(gouge_xml_attribute(attributes, "formatCode"));
    if (is(name, "cellXfs") || is(name, "cellStyleXfs"))
        w->in_styles = is(name, "cellXfs");
    if (is(name, "xf") && w->in_styles)
        gouge_text_append(&w->styles, &w->formats[number < MOST_FORMATS ? number : 0], 1);
    return w->styles.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

static gouge_status on_cell_start(void *context, const char *name, const char **attributes,
                                  gouge_error *error) {
    workbook *w = context;
    w->phonetic |= is(name, "rPh");
    w->formula |= is(name, "f");
    if (is(name, "row")) {
        w->line = whole(attributes, "r") ? whole(attributes, "r") : w->line + 1;
        w->column = w->filled = 0;
    }
    if (is(name, "c") || is(name, "si"))
        gouge_text_clear(&w->value);
    if (!is(name, "c"))
        return GOUGE_OK;
    size_t column = 0;
    for (const char *at = gouge_xml_attribute(attributes, "r");
         *at >= 'A' && *at <= 'Z' && column < 1U << 20; at++)
        column = 26 * column + (size_t)(*at - 'A' + 1);
    const size_t before = w->column, style = whole(attributes, "s");
    w->column = column ? column : w->column + 1;
    w->formula = false;
    w->format = (char)(style < w->styles.length ? w->styles.data[style] : PLAIN);
    gouge_format(w->type, sizeof w->type, "%s", gouge_xml_attribute(attributes, "t"));
    return w->column > GOUGE_MOST_TABLE_COLUMNS || w->column <= before ||
                   w->line > GOUGE_MOST_TABLE_ROWS
               ? GOUGE_REFUSE(error, "the workbook is damaged: a cell of row %zu is out of place",
                              w->line)
               : GOUGE_OK;
}

/* The text of the cell that has just ended; NULL if it refers to a string that is not there. */
static const char *cell_text(const workbook *w, gouge_text *scratch) {
    const char *text = gouge_text_string(&w->value);
    double value;
    if (!*text)
        return w->formula && !is(w->type, "str") ? "(a formula with no stored value)" : "";
    if (is(w->type, "s")) {
        const size_t index = strtoul(text, NULL, 10), *offsets = (const void *)w->offsets.data;
        return index < w->offsets.length / sizeof index ? w->strings.data + offsets[index] : NULL;
    }
    if (is(w->type, "b"))
        return *text == '0' ? "FALSE" : "TRUE";
    if ((*w->type && !is(w->type, "n")) || !gouge_number_read(text, &value))
        return text;
    if (w->format == DATE)
        return "(a date)";
    gouge_text_format(scratch, "%.15g", w->format == PERCENT ? 100 * value : value);
    /* A fourth decimal keeps 1.234 from looking like grouped thousands. */
    const char *point = strchr(gouge_text_string(scratch), '.');
    gouge_text_add(scratch, point && strlen(point) == 4 && !strchr(point, 'e') ? "0" : "");
    gouge_text_add(scratch, w->format == PERCENT ? "%" : "");
    return gouge_text_string(scratch);
}

static gouge_status end_cell(workbook *w, gouge_error *error) {
    gouge_text scratch = {0};
    const char *text = cell_text(w, &scratch);
    for (; text && *text && w->filled < w->column; w->filled++)
        gouge_grid_add_cell(w->grid, text, w->filled + 1 == w->column ? strnlen(text, 1024) : 0);
    const bool missing = !text;
    gouge_text_free(&scratch);
    return missing ? GOUGE_REFUSE(error, "the workbook is damaged: row %zu lacks a text", w->line)
                   : GOUGE_OK;
}

static gouge_status on_cell_end(void *context, const char *name, const char *text,
                                gouge_error *error) {
    workbook *w = context;
    w->phonetic &= !is(name, "rPh");
    if ((is(name, "t") || is(name, "v")) && !w->phonetic)
        gouge_text_add(&w->value, text);
    if (is(name, "si")) {
        gouge_text_append(&w->offsets, &w->strings.length, sizeof w->strings.length);
        gouge_text_append(&w->strings, gouge_text_string(&w->value), w->value.length + 1);
    }
    if (w->value.failed || w->strings.failed || w->offsets.failed)
        return GOUGE_NO_MEMORY(error);
    if (is(name, "c"))
        return end_cell(w, error);
    return is(name, "row") ? gouge_grid_end_row(w->grid, w->line, error) : GOUGE_OK;
}

static gouge_status read_sheet(workbook *w, zip_t *archive, gouge_error *error) {
    const size_t limit = GOUGE_MOST_UNPACKED_BYTES;
    const gouge_xml_handler cells = {on_cell_start, on_cell_end, w};
    GOUGE_TRY(gouge_xml_read(archive, "xl/workbook.xml", limit,
                             &(gouge_xml_handler){on_sheet, NULL, w}, error));
    if (!w->sheets)
        return GOUGE_REFUSE(error,
                            "this archive is not an .xlsx workbook; save it as .xlsx or CSV");
    if (w->wanted && !*w->relation)
        return GOUGE_REFUSE(error, "there is no sheet \"%s\"; the sheets are %s", w->wanted,
                            w->names.data);
    if (!w->wanted && w->sheets > 1)
        return GOUGE_REFUSE(
            error,
            "the workbook has the sheets %s; name one with the table's key `sheet`, "
            "or with --sheet in `gouge table`",
            w->names.data);
    GOUGE_TRY(gouge_xml_read(archive, "xl/_rels/workbook.xml.rels", limit,
                             &(gouge_xml_handler){on_relation, NULL, w}, error));
    GOUGE_TRY(gouge_xml_read(archive, "xl/styles.xml", limit,
                             &(gouge_xml_handler){on_style, NULL, w}, error));
    GOUGE_TRY(gouge_xml_read(archive, "xl/sharedStrings.xml", limit, &cells, error));
    return gouge_xml_read(archive, w->part, limit, &cells, error);
}

gouge_status gouge_grid_from_workbook(gouge_grid *grid, const gouge_text *bytes, const char *sheet,
                                      gouge_error *error) {
    zip_source_t *source = zip_source_buffer_create(bytes->data, bytes->length, 0, NULL);
    zip_t *archive = source ? zip_open_from_source(source, ZIP_RDONLY, NULL) : NULL;
    if (!archive) {
        zip_source_free(source);
        return GOUGE_REFUSE(error, "the workbook is damaged or cut short");
    }
    workbook w = {.grid = grid, .wanted = sheet};
    /* The formats that are built in. */
    memset(w.formats, PLAIN, sizeof w.formats);
    memset(w.formats + 9, PERCENT, 2);
    memset(w.formats + 14, DATE, 4);
    w.formats[22] = DATE;
    const gouge_status status = read_sheet(&w, archive, error);
    zip_discard(archive);
    gouge_text *const texts[] = {&w.names, &w.strings, &w.offsets, &w.styles, &w.value};
    for (int i = 0; i < GOUGE_COUNT(texts); i++)
        gouge_text_free(texts[i]);
    return status;
}
