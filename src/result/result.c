#include "result/result.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *gouge_json_number(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *gouge_json_text(const char *text) {
    gouge_text clean = {0};
    for (size_t left = strlen(text); left;) {
        const size_t length = (size_t)gouge_utf8_length(text, left), step = length ? length : 1;
        gouge_text_append(&clean, length ? text : "?", step);
        text += step;
        left -= step;
    }
    json_t *value = json_string(gouge_text_string(&clean));
    gouge_text_free(&clean);
    return value;
}

gouge_result *gouge_result_create(const char *command) {
    gouge_result *result = calloc(1, sizeof *result);
    if (!result)
        return NULL;
    result->summary =
        json_pack("{s:i, s:s, s:s, s:s, s:[]}", "format", GOUGE_SUMMARY_FORMAT, "version",
                  gouge_version(), "command", command, "status", "done", "warnings");
    result->documents = json_object();
    result->failed = !result->summary || !result->documents;
    return result;
}

void gouge_result_destroy(gouge_result *result) {
    if (!result)
        return;
    for (int i = 0; i < result->table_count; i++) {
        gouge_table_free(result->tables[i]);
        free(result->tables[i]);
    }
    free((void *)result->tables);
    gouge_table_free(&result->lost);
    json_decref(result->summary);
    json_decref(result->documents);
    gouge_text_free(&result->notes);
    free(result->text);
    free(result);
}

void gouge_result_put_json(gouge_result *result, const char *path, json_t *value) {
    json_t *object = result->summary;
    for (const char *dot; (dot = strchr(path, '.')); path = dot + 1) {
        const size_t length = (size_t)(dot - path);
        if (!json_is_object(json_object_getn(object, path, length)))
            json_object_setn_new(object, path, length, json_object());
        object = json_object_getn(object, path, length);
    }
    result->failed |= json_object_set_new(object, path, value) != 0;
}

void gouge_result_put(gouge_result *result, const char *path, double value) {
    gouge_result_put_json(result, path, gouge_json_number(value));
}

void gouge_result_put_count(gouge_result *result, const char *path, double value) {
    gouge_result_put_json(result, path,
                          isfinite(value) ? json_integer((json_int_t)value) : json_null());
}

void gouge_result_put_text(gouge_result *result, const char *path, const char *text) {
    gouge_result_put_json(result, path, gouge_json_text(text));
}

void gouge_result_put_row(gouge_result *result, const char *path, const gouge_table *table,
                          size_t row) {
    json_t *object = row < table->rows ? json_object() : json_null();
    for (int i = 0; row < table->rows && i < table->count; i++)
        result->failed |=
            json_object_set_new_nocheck(object, table->columns[i].name,
                                        gouge_json_number(table->values[i][row])) != 0;
    gouge_result_put_json(result, path, object);
}

void gouge_result_append(gouge_result *result, const char *path, json_t *value) {
    if (!gouge_result_find(result, path))
        gouge_result_put_json(result, path, json_array());
    result->failed |= json_array_append_new(gouge_result_find(result, path), value) != 0;
}

static void append_words(gouge_result *result, const char *path, const char *format,
                         va_list arguments) {
    char message[sizeof(gouge_error)];
    gouge_format_list(message, sizeof message, format, arguments);
    gouge_result_append(result, path, gouge_json_text(message));
}

void gouge_result_warn(gouge_result *result, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    append_words(result, "warnings", format, arguments);
    va_end(arguments);
}

void gouge_result_doubt(gouge_result *result, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    append_words(result, "checks.doubts", format, arguments);
    va_end(arguments);
}

void gouge_result_warn_lines(gouge_result *result, const char *lines) {
    for (gouge_error line; gouge_list_next(&lines, line.message, sizeof line.message);)
        gouge_result_warn(result, "%s", line.message);
}

json_t *gouge_result_find(const gouge_result *result, const char *path) {
    json_t *value = result && path ? result->summary : NULL;
    while (value) {
        const size_t length = strcspn(path, ".");
        value = json_object_getn(value, path, length);
        if (!path[length])
            break;
        path += length + 1;
    }
    return value;
}

const char *gouge_result_text(const gouge_result *result, const char *path) {
    const char *text = json_string_value(gouge_result_find(result, path));
    return text ? text : "";
}

double gouge_result_number(const gouge_result *result, const char *path) {
    const json_t *value = gouge_result_find(result, path);
    if (json_is_boolean(value))
        return json_is_true(value);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

const char *gouge_result_summary(gouge_result *result) {
    if (result && !result->text)
        result->text = json_dumps(result->summary, JSON_INDENT(2) | JSON_REAL_PRECISION(10));
    return result ? result->text : NULL;
}

gouge_table *gouge_result_add_table(gouge_result *result, const char *name,
                                    const gouge_column *columns, int count) {
    gouge_table **tables = (gouge_table **)realloc(
        (void *)result->tables, ((size_t)result->table_count + 1) * sizeof(gouge_table *));
    gouge_table *table = tables ? malloc(sizeof *table) : NULL;
    result->tables = tables ? tables : result->tables;
    result->failed |= !table;
    if (table)
        tables[result->table_count++] = table;
    else
        gouge_table_free(table = &result->lost);
    gouge_table_init(table, name, columns, count);
    return table;
}

const gouge_table *gouge_result_table(const gouge_result *result, const char *name) {
    for (int i = 0; result && name && i < result->table_count; i++)
        if (strcmp(result->tables[i]->name, name) == 0)
            return result->tables[i];
    return NULL;
}

const double *gouge_result_column(const gouge_result *result, const char *table, const char *column,
                                  size_t *rows) {
    const gouge_table *found = gouge_result_table(result, table);
    const double *values = column ? gouge_table_column(found, column) : NULL;
    if (rows)
        *rows = values ? found->rows : 0;
    return values;
}

const char *gouge_result_table_name(const gouge_result *result, int index) {
    return result && index >= 0 && index < result->table_count ? result->tables[index]->name : NULL;
}

const char *gouge_result_column_name(const gouge_result *result, const char *table, int index) {
    const gouge_table *found = gouge_result_table(result, table);
    return found && index >= 0 && index < found->count ? found->columns[index].name : NULL;
}

void gouge_result_put_document(gouge_result *result, const char *name, const gouge_text *text) {
    result->failed |=
        text->failed ||
        json_object_set_new(result->documents, name, gouge_json_text(gouge_text_string(text))) != 0;
}

const char *gouge_result_document(const gouge_result *result, const char *name) {
    return result && name ? json_string_value(json_object_get(result->documents, name)) : NULL;
}

const char *gouge_result_document_name(const gouge_result *result, int index) {
    void *at = result && index >= 0 ? json_object_iter(result->documents) : NULL;
    for (; at && index > 0; index--)
        at = json_object_iter_next(result->documents, at);
    return json_object_iter_key(at);
}

void gouge_headline_add(gouge_text *text, const char *label, const char *format, double value) {
    if (isnan(value))
        return;
    gouge_text_format(text, "%-28s", label);
    gouge_text_format(text, format, value);
    gouge_text_add(text, "\n");
}

void gouge_headline_add_all(gouge_text *text, const gouge_result *result,
                            const gouge_headline *lines, int count) {
    for (int i = 0; i < count; i++)
        gouge_headline_add(text, lines[i].label, lines[i].format,
                           gouge_result_number(result, lines[i].path));
}

void gouge_outcomes_print(const gouge_outcome *list, const gouge_result *result, gouge_text *text) {
    for (const gouge_outcome *o = list; o->path; o++)
        if (o->line.label)
            gouge_headline_add(text, o->line.label, o->line.format,
                               gouge_result_number(result, o->path));
}

const gouge_outcome *gouge_outcomes_checked(const gouge_outcome *list) {
    while (list->path && !list->checked.label)
        list++;
    return list->path ? list : NULL;
}

gouge_status gouge_result_finish(gouge_result **result, gouge_status status, gouge_error *error) {
    gouge_result *r = *result;
    if (status == GOUGE_INTERRUPTED)
        gouge_error_set(error, "the run was interrupted");
    if (r && (status == GOUGE_FAILED || status == GOUGE_INTERRUPTED)) {
        gouge_result_put_text(r, "status", status == GOUGE_FAILED ? "failed" : "interrupted");
        gouge_result_put_text(r, "message", error->message);
    }
    for (int i = 0; r && i < r->table_count; i++)
        r->failed |= r->tables[i]->failed;
    if (r && r->failed)
        status = GOUGE_NO_MEMORY(error);
    if (status != GOUGE_OK && status != GOUGE_FAILED && status != GOUGE_INTERRUPTED) {
        gouge_result_destroy(r);
        *result = NULL;
    }
    return status;
}
