/* OpenDocument .ods workbooks, as LibreOffice writes them. */
#include "base/key.h"
#include "lab/xml.h"

#include <string.h>

typedef struct {
    gouge_grid *grid;
    gouge_sheet *sheet;
    /* Lists of the form "|a|b": styles of numbers and of cells that show thousands, and of sheets
     * that are hidden. */
    gouge_text scaled, hidden;
    char style[128];          /* that is being defined */
    gouge_text column_scaled; /* a byte for each column, by its default style */
    bool wanted;              /* the sheet in hand */
    size_t row, rows, column; /* the row in hand stands for so many */
    int remarks;              /* how deep within a comment or a drawing */
    /* The cell in hand: */
    bool open, is_number;
    gouge_text text;
    double value;
    gouge_shown shown;
    int flags;
    size_t columns;
} document;

static bool is(const char *name, const char *choices) {
    return gouge_choice_find(choices, name) >= 0;
}

static bool listed(const gouge_text *list, const char **attributes, const char *name) {
    const char *value = gouge_xml_attribute(attributes, name);
    return *value && is(value, gouge_text_string(list));
}

static size_t count_of(const char **attributes, const char *name) {
    return gouge_xml_whole(attributes, name) ? gouge_xml_whole(attributes, name) : 1;
}

static bool is_hidden(const char **attributes) {
    return is(gouge_xml_attribute(attributes, "visibility"), "collapse|filter");
}

static void start_style(document *d, const char *name, const char **attributes) {
    if (is(name, "number-style|style"))
        gouge_format(d->style, sizeof d->style, "%s", gouge_xml_attribute(attributes, "name"));
    if (gouge_xml_whole(attributes, "display-factor") > 1 ||
        listed(&d->scaled, attributes, "data-style-name"))
        gouge_text_format(&d->scaled, "|%s", d->style);
    if (is(name, "table-properties") && is(gouge_xml_attribute(attributes, "display"), "false"))
        gouge_text_format(&d->hidden, "|%s", d->style);
}

static void start_columns(document *d, const char **attributes) {
    const size_t first = d->column_scaled.length + 1,
                 count = count_of(attributes, "number-columns-repeated");
    const char scaled = listed(&d->scaled, attributes, "default-cell-style-name") ? 1 : 0;
    for (size_t i = 0; i < count && first + i <= GOUGE_MOST_TABLE_COLUMNS; i++)
        gouge_text_append(&d->column_scaled, &scaled, 1);
    if (is_hidden(attributes))
        gouge_sheet_hide(d->sheet, true, first, first + count - 1);
}

/* A duration as ISO 8601 writes it, such as PT01H30M05.5S. */
static bool read_days(const char *text, double *days) {
    static const double seconds[] = {GOUGE_SECONDS_IN_DAY, 3600, 60, 1};
    const double sign = *text == '-' ? -1 : 1;
    *days = 0;
    for (text += strspn(text, "-PT"); *text; text += 1 + (text[1] == 'T')) {
        double value;
        text = gouge_number_read(text, &value);
        const char *units = "DHMS", *unit = text && *text ? strchr(units, *text) : NULL;
        if (!unit)
            return false;
        *days += sign * value * seconds[unit - units] / GOUGE_SECONDS_IN_DAY;
    }
    return true;
}

static void start_cell(document *d, const char **attributes) {
    const char *type = gouge_xml_attribute(attributes, "value-type");
    const size_t down = count_of(attributes, "number-rows-spanned"),
                 across = count_of(attributes, "number-columns-spanned");
    const bool scaled =
        *gouge_xml_attribute(attributes, "style-name")
            ? listed(&d->scaled, attributes, "style-name")
            : d->column < d->column_scaled.length && d->column_scaled.data[d->column];
    d->open = true;
    d->columns = count_of(attributes, "number-columns-repeated");
    d->flags =
        *gouge_xml_attribute(attributes, "formula") && !is(type, "string") ? GOUGE_CELL_FORMULA : 0;
    d->is_number = is(type, "date|time") ||
                   (is(type, "float|percentage|currency") &&
                    gouge_number_read(gouge_xml_attribute(attributes, "value"), &d->value));
    d->shown = scaled ? GOUGE_SHOWN_SCALED : GOUGE_SHOWN_PLAIN;
    if (is(type, "percentage|date|time"))
        d->shown = is(type, "percentage") ? GOUGE_SHOWN_PERCENT : GOUGE_SHOWN_DATE;
    const char *time = gouge_xml_attribute(attributes, "time-value");
    if (is(type, "time") && *time && read_days(time, &d->value))
        d->shown = GOUGE_SHOWN_TIME;
    gouge_text_clear(&d->text);
    if (down > 1 || across > 1)
        gouge_sheet_merge(
            d->sheet, (gouge_range){d->row, d->column + 1, d->row + down - 1, d->column + across});
}

static void end_cell(document *d) {
    const char *text = gouge_text_string(&d->text);
    /* A cell with an error stores the number zero, and only its text tells. "###" is a number that
     * is too wide for its column. */
    d->is_number &=
        !(*text == '#' && text[1] >= 'A' && text[1] <= 'Z') && !gouge_string_starts(text, "Err:");
    const bool filled = d->is_number || d->flags || text[strspn(text, " ")];
    for (size_t row = d->row; filled && row < d->row + d->rows && !d->sheet->too_large; row++) {
        for (size_t i = 1; i <= d->columns && !d->sheet->too_large; i++) {
            if (d->is_number)
                gouge_sheet_number(d->sheet, row, d->column + i, d->value, d->shown, d->flags);
            else
                gouge_sheet_text(d->sheet, row, d->column + i, text, d->flags);
        }
    }
    d->column += d->columns;
    d->open = false;
}

static bool is_remark(const char *name) {
    return is(name, "annotation|frame|custom-shape");
}

static gouge_status on_start(void *context, const char *name, const char **attributes,
                             const char *text, gouge_error *error) {
    document *d = context;
    if (d->open && !d->remarks)
        gouge_text_format(&d->text, "%s%s", text,
                          is(name, "p|s|tab|line-break") && (d->text.length || *text) ? " " : "");
    d->remarks += is_remark(name);
    if (d->remarks || d->open)
        return d->text.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
    if (is(name, "table")) {
        d->wanted = gouge_grid_offer(d->grid, gouge_xml_attribute(attributes, "name"),
                                     listed(&d->hidden, attributes, "style-name"));
    } else if (!d->wanted) {
        start_style(d, name, attributes);
    } else if (is(name, "table-column")) {
        start_columns(d, attributes);
    } else if (is(name, "table-row")) {
        d->row += d->rows;
        d->rows = count_of(attributes, "number-rows-repeated");
        d->column = 0;
        if (is_hidden(attributes))
            gouge_sheet_hide(d->sheet, false, d->row, d->row + d->rows - 1);
    } else if (is(name, "table-cell")) {
        start_cell(d, attributes);
    } else if (is(name, "covered-table-cell")) {
        d->column += count_of(attributes, "number-columns-repeated");
    }
    return GOUGE_OK;
}

static gouge_status on_end(void *context, const char *name, const char *text, gouge_error *error) {
    document *d = context;
    if (d->open && !d->remarks && is(name, "table-cell"))
        end_cell(d);
    else if (d->open && !d->remarks)
        gouge_text_add(&d->text, text);
    d->remarks -= is_remark(name);
    return d->text.failed || d->scaled.failed ? GOUGE_NO_MEMORY(error) : GOUGE_OK;
}

gouge_status gouge_sheet_from_ods(gouge_sheet *sheet, gouge_grid *grid, zip_t *archive,
                                  gouge_error *error) {
    document d = {.grid = grid, .sheet = sheet, .rows = 1};
    const gouge_xml_handler handler = {on_start, on_end, &d};
    gouge_status status = gouge_xml_read(archive, "styles.xml", &handler, error);
    if (status == GOUGE_OK)
        status = gouge_xml_read(archive, "content.xml", &handler, error);
    gouge_text *const texts[] = {&d.scaled, &d.hidden, &d.column_scaled, &d.text};
    for (int i = 0; i < GOUGE_COUNT(texts); i++)
        gouge_text_free(texts[i]);
    return status;
}
