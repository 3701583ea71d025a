/* Excel's .xlsx workbooks. */
#include "lab/xml.h"

#include <stdlib.h>
#include <string.h>

enum { PART_SIZE = 256 };

typedef struct {
    gouge_grid *grid;
    gouge_sheet *sheet;
    gouge_text worksheets; /* for each, "\nID\tPART" */
    char part[PART_SIZE], styles_part[PART_SIZE], strings_part[PART_SIZE];
    gouge_text strings;
    GOUGE_ARRAY(size_t) offsets;      /* of those shared strings */
    char formats[GOUGE_MOST_FORMATS]; /* a gouge_shown for each, by number */
    gouge_text styles;                /* and for each cell style */
    bool in_styles, phonetic;
    /* The cell in hand: */
    gouge_text value;
    char type[16];
    gouge_shown shown;
    bool formula;
    size_t row, column;
} workbook;

static bool is(const char *name, const char *other) {
    return strcmp(name, other) == 0;
}

static gouge_status on_relation(void *context, const char *name, const char **attributes,
                                const char *text, gouge_error *error) {
    workbook *w = context;
    const char *target = gouge_xml_attribute(attributes, "Target"),
               *type = strrchr(gouge_xml_attribute(attributes, "Type"), '/');
    char part[PART_SIZE];
    (void)text;
    gouge_format(part, sizeof part, "%s%s", *target == '/' ? "" : "xl/", target + (*target == '/'));
    if (is(name, "Relationship") && (!type || is(type, "/worksheet")))
        gouge_text_format(&w->worksheets, "\n%s\t%s", gouge_xml_attribute(attributes, "Id"), part);
    else if (type && (is(type, "/styles") || is(type, "/sharedStrings")))
        memcpy(is(type, "/styles") ? w->styles_part : w->strings_part, part, sizeof part);
    return w->worksheets.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

static gouge_status on_sheet(void *context, const char *name, const char **attributes,
                             const char *text, gouge_error *error) {
    workbook *w = context;
    char start[128];
    (void)text, (void)error;
    if (is(name, "calcPr"))
        w->sheet->stale = gouge_xml_is_true(attributes, "fullCalcOnLoad");
    gouge_format(start, sizeof start, "\n%s\t", gouge_xml_attribute(attributes, "id"));
    /* A chart has no cells, and is not among these. */
    const char *entry = is(name, "sheet") ? strstr(gouge_text_string(&w->worksheets), start) : NULL;
    if (entry && gouge_grid_offer(w->grid, gouge_xml_attribute(attributes, "name"),
                                  strcasestr(gouge_xml_attribute(attributes, "state"), "hidden")))
        gouge_list_next(&(const char *){entry + strlen(start)}, w->part, sizeof w->part);
    return GOUGE_OK;
}

static gouge_status on_style(void *context, const char *name, const char **attributes,
                             const char *text, gouge_error *error) {
    workbook *w = context;
    const size_t number = gouge_xml_whole(attributes, "numFmtId");
    (void)text;
    if (number >= GOUGE_MOST_FORMATS)
        return GOUGE_REFUSE(error, "the workbook is damaged: it has a number format %zu", number);
    if (is(name, "numFmt") && !w->styles.length)
        w->formats[number] =
            (char)gouge_shown_by_code(gouge_xml_attribute(attributes, "formatCode"));
    if (is(name, "cellXfs") || is(name, "cellStyleXfs"))
        w->in_styles = is(name, "cellXfs");
    if (is(name, "xf") && w->in_styles)
        gouge_text_append(&w->styles, &w->formats[number], 1);
    return w->styles.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

/* Reads "B12", and returns what follows. */
static const char *read_place(const char *at, size_t *row, size_t *column) {
    for (*column = 0; *at >= 'A' && *at <= 'Z' && *column < 1U << 20; at++)
        *column = 26 * *column + (size_t)(*at - 'A' + 1);
    char *end;
    *row = strtoul(at, &end, 10);
    return end;
}

static gouge_status start_cell(workbook *w, const char **attributes, gouge_error *error) {
    size_t row, column;
    read_place(gouge_xml_attribute(attributes, "r"), &row, &column);
    const size_t before = w->column, style = gouge_xml_whole(attributes, "s");
    w->column = column ? column : w->column + 1;
    w->formula = false;
    w->shown = style < w->styles.length ? (gouge_shown)w->styles.data[style] : GOUGE_SHOWN_PLAIN;
    gouge_format(w->type, sizeof w->type, "%s", gouge_xml_attribute(attributes, "t"));
    return w->column > GOUGE_MOST_TABLE_COLUMNS || w->column <= before ||
                   w->row > GOUGE_MOST_TABLE_ROWS
               ? GOUGE_REFUSE(error, "the workbook is damaged: a cell of row %zu is out of place",
                              w->row)
               : GOUGE_OK;
}

static gouge_status on_cell_start(void *context, const char *name, const char **attributes,
                                  const char *text, gouge_error *error) {
    workbook *w = context;
    (void)text;
    w->phonetic |= is(name, "rPh");
    w->formula |= is(name, "f");
    if (is(name, "row")) {
        w->row = gouge_xml_whole(attributes, "r") ? gouge_xml_whole(attributes, "r") : w->row + 1;
        w->column = 0;
        if (gouge_xml_is_true(attributes, "hidden"))
            gouge_sheet_hide(w->sheet, false, w->row, w->row);
    } else if (is(name, "col") && gouge_xml_is_true(attributes, "hidden")) {
        gouge_sheet_hide(w->sheet, true, gouge_xml_whole(attributes, "min"),
                         gouge_xml_whole(attributes, "max"));
    } else if (is(name, "mergeCell")) {
        gouge_range range;
        const char *rest =
            read_place(gouge_xml_attribute(attributes, "ref"), &range.top, &range.left);
        read_place(rest + (*rest == ':'), &range.bottom, &range.right);
        gouge_sheet_merge(w->sheet, range);
    } else if (is(name, "c") || is(name, "si")) {
        gouge_text_clear(&w->value);
    }
    return is(name, "c") ? start_cell(w, attributes, error) : GOUGE_OK;
}

static gouge_status end_cell(const workbook *w, gouge_error *error) {
    const char *text = gouge_text_string(&w->value);
    /* A formula may well give an empty text. */
    const int flags = w->formula && (*text || !is(w->type, "str")) ? GOUGE_CELL_FORMULA : 0;
    double value;
    if (*text && is(w->type, "s")) {
        const size_t index = strtoul(text, NULL, 10);
        if (index >= (size_t)w->offsets.count)
            return GOUGE_REFUSE(error, "the workbook is damaged: row %zu lacks a text", w->row);
        text = w->strings.data + w->offsets.items[index];
    } else if (*text && is(w->type, "b")) {
        text = *text == '0' ? "FALSE" : "TRUE";
    } else if ((!*w->type || is(w->type, "n")) && gouge_number_read(text, &value)) {
        gouge_sheet_number(w->sheet, w->row, w->column, value, w->shown, flags);
        return GOUGE_OK;
    }
    gouge_sheet_text(w->sheet, w->row, w->column, text, flags);
    return GOUGE_OK;
}

/* "_x000D_" stands for the character of that code. */
static void add_unescaped(gouge_text *value, const char *text) {
    for (const char *mark; (mark = strstr(text, "_x"));) {
        const bool escape = strspn(mark + 2, "0123456789abcdefABCDEF") == 4 && mark[6] == '_';
        gouge_text_append(value, text, (size_t)(mark - text) + !escape);
        if (escape)
            gouge_text_character(value, (uint16_t)strtoul(mark + 2, NULL, 16));
        text = mark + (escape ? 7 : 1);
    }
    gouge_text_add(value, text);
}

static gouge_status on_cell_end(void *context, const char *name, const char *text,
                                gouge_error *error) {
    workbook *w = context;
    w->phonetic &= !is(name, "rPh");
    if ((is(name, "t") || is(name, "v")) && !w->phonetic)
        add_unescaped(&w->value, text);
    if (is(name, "si")) {
        GOUGE_APPEND(w->offsets, w->strings.length);
        gouge_text_append(&w->strings, gouge_text_string(&w->value), w->value.length + 1);
    }
    if (w->value.failed || w->strings.failed || w->offsets.failed)
        return GOUGE_NO_MEMORY(error);
    return is(name, "c") ? end_cell(w, error) : GOUGE_OK;
}

static gouge_status read_parts(workbook *w, zip_t *archive, gouge_error *error) {
    const gouge_xml_handler cells = {on_cell_start, on_cell_end, w};
    GOUGE_TRY(gouge_xml_read(archive, "xl/_rels/workbook.xml.rels",
                             &(gouge_xml_handler){on_relation, NULL, w}, error));
    GOUGE_TRY(
        gouge_xml_read(archive, "xl/workbook.xml", &(gouge_xml_handler){on_sheet, NULL, w}, error));
    if (!w->grid->found)
        return GOUGE_OK;
    for (size_t i = 0; i < GOUGE_MOST_FORMATS; i++)
        w->formats[i] = (char)gouge_shown_by_number(i);
    GOUGE_TRY(
        gouge_xml_read(archive, w->styles_part, &(gouge_xml_handler){on_style, NULL, w}, error));
    GOUGE_TRY(gouge_xml_read(archive, w->strings_part, &cells, error));
    return gouge_xml_read(archive, w->part, &cells, error);
}

gouge_status gouge_sheet_from_xlsx(gouge_sheet *sheet, gouge_grid *grid, zip_t *archive,
                                   gouge_error *error) {
    workbook w = {.grid = grid,
                  .sheet = sheet,
                  .styles_part = "xl/styles.xml",
                  .strings_part = "xl/sharedStrings.xml"};
    const gouge_status status = read_parts(&w, archive, error);
    free(w.offsets.items);
    gouge_text *const texts[] = {&w.worksheets, &w.strings, &w.styles, &w.value};
    for (int i = 0; i < GOUGE_COUNT(texts); i++)
        gouge_text_free(texts[i]);
    return status;
}
