#include "analysis/tables.h"

#include <math.h>

static json_t *describe_column(const gouge_lab *lab, const gouge_lab_column *column) {
    const gouge_unit *unit = NULL;
    for (size_t row = 0; row < lab->row_count && isnan(gouge_lab_number(lab, row, column, &unit));)
        row++;
    const gouge_heading *h = &column->heading;
    return json_pack("{s:s, s:b, s:o, s:I, s:s}", "quantity", gouge_quantities[h->quantity].name,
                     "effective", h->effective, "heading", gouge_json_text(column->title),
                     "position", (json_int_t)column->position + 1, "unit",
                     h->unit && gouge_is_grain_size(h->quantity) ? h->unit->name
                                                                 : (unit ? unit->name : ""));
}

void gouge_tables_put(gouge_result *result, const gouge_lab *lab, gouge_table_use use) {
    json_t *used = json_array(), *ignored = json_array();
    const gouge_lab_column *column = lab->columns, *end = column + lab->column_count;
    for (size_t position = 0;
         column < end || position < gouge_grid_width(&lab->grid, lab->rows[0].row); position++) {
        const gouge_lab_column *here =
            column < end && column->position == position ? column++ : NULL;
        char untitled[32];
        gouge_format(untitled, sizeof untitled, "column %zu", position + 1);
        if (here && lab->block && here->block && here->block != lab->block)
            continue;
        if (here && here->used)
            json_array_append_new(used, describe_column(lab, here));
        else if (!(here && here->shared) && gouge_lab_holds_numbers(lab, position))
            json_array_append_new(ignored, gouge_json_text(here ? here->title : untitled));
    }
    const gouge_entry *pore = gouge_case_entry(lab->input, "%s.pore_pressure", lab->key);
    gouge_lab_note_unused(lab);
    gouge_result_append(
        result, "tables",
        json_pack(
            "{s:s, s:s, s:o, s:o, s:o, s:o, s:o, s:I, s:I, s:I, s:o, s:o, s:o, s:o}", "name",
            use.name, "key", lab->key, "file", gouge_json_text(lab->path), "sheet",
            gouge_json_text(lab->sheet), "sample", gouge_json_text(use.sample ? use.sample : ""),
            "columns", used, "ignored", ignored, "rows", (json_int_t)use.rows, "first_line",
            (json_int_t)use.first_line, "last_line", (json_int_t)use.last_line, "pore_pressure_MPa",
            gouge_json_number(
                pore && pore->read ? gouge_case_peek(lab->input, lab->key, "pore_pressure") : NAN),
            "p0_MPa", gouge_json_number(use.p0), "start_MPa", gouge_json_number(use.start),
            "porosity", gouge_json_number(use.porosity)));
}

static const char *text_of(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

static double number_of(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static void show_table(const json_t *table, gouge_text *text) {
    const char *sheet = text_of(table, "sheet"), *sample = text_of(table, "sample");
    gouge_text_format(text, "  %-26s%s%s%s%s%s\n", text_of(table, "name"), text_of(table, "file"),
                      *sheet ? ", sheet " : "", sheet, *sample ? ", " : "", sample);
    const json_t *columns = json_object_get(table, "columns"),
                 *ignored = json_object_get(table, "ignored");
    for (size_t i = 0; i < json_array_size(columns); i++) {
        const json_t *column = json_array_get(columns, i);
        const char *quantity = text_of(column, "quantity"), *unit = text_of(column, "unit");
        gouge_text_format(text, "    %-24scolumn %.0f, \"%s\", %s%s%s\n", quantity,
                          number_of(column, "position"), text_of(column, "heading"),
                          *unit == '-' ? "as a fraction" : "in ", *unit == '-' ? "" : unit,
                          json_is_true(json_object_get(column, "effective"))
                              ? ", effective"
                              : (strstr(quantity, "_pressure") && json_array_size(columns) > 2
                                     ? ", subtracted"
                                     : ""));
    }
    gouge_text_format(text, "    %-24s%.0f, on lines %.0f to %.0f\n", "rows",
                      number_of(table, "rows"), number_of(table, "first_line"),
                      number_of(table, "last_line"));
    gouge_headline_add(text, "    pore pressure", "%.5g MPa, from the case",
                       number_of(table, "pore_pressure_MPa"));
    gouge_headline_add(text, "    p0", "%.5g MPa", number_of(table, "p0_MPa"));
    gouge_headline_add(text, "    porosity", "%.4g", number_of(table, "porosity"));
    gouge_headline_add(text, "    loaded first to", "%.5g MPa, where the curve starts",
                       number_of(table, "start_MPa"));
    for (size_t i = 0; i < json_array_size(ignored); i++)
        gouge_text_format(text, "    %-24s\"%s\"\n", i ? "" : "ignored",
                          json_string_value(json_array_get(ignored, i)));
}

void gouge_tables_show(const gouge_result *result, gouge_text *text) {
    const json_t *tables = gouge_result_find(result, "tables");
    gouge_text_add(text, tables ? "Taken from the tables\n" : "");
    for (size_t i = 0; i < json_array_size(tables); i++)
        show_table(json_array_get(tables, i), text);
}

void gouge_tables_put_whole(gouge_result *result, const gouge_lab *lab, const char *name,
                            size_t rows) {
    gouge_tables_put(result, lab,
                     (gouge_table_use){name, NULL, rows, gouge_lab_line(lab, 0),
                                       gouge_lab_line(lab, lab->row_count - 1), NAN, NAN, NAN});
}

gouge_status gouge_tables_close(gouge_lab *lab, const char *name, size_t rows, gouge_status status,
                                gouge_result *result) {
    if (status == GOUGE_OK)
        gouge_tables_put_whole(result, lab, name, rows);
    gouge_result_warn_lines(result, gouge_text_string(lab->notes));
    result->failed |= lab->notes->failed;
    gouge_text_free(lab->notes);
    gouge_lab_free(lab);
    return status;
}

gouge_status gouge_tables_read(const gouge_case *input, const char *key, const char *name,
                               gouge_lab_purpose purpose, gouge_table_reader *reader,
                               gouge_table *table, gouge_result *result, gouge_error *error) {
    gouge_lab lab;
    gouge_text notes = {0};
    gouge_status status = gouge_lab_open(&lab, input, key, purpose, &notes, error);
    if (status == GOUGE_OK)
        status = reader(&lab, table, error);
    return gouge_tables_close(&lab, name, purpose == GOUGE_FOR_CURVES ? lab.row_count : table->rows,
                              status, result);
}
