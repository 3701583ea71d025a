#include "base/csv.h"

#include <string.h>

void gouge_csv_cell(const char *cell, gouge_text *text) {
    double value;
    const char *start = cell + strspn(cell, " \t\r\n"), *rest = gouge_number_read(start, &value);
    const bool formula = *start && strchr("=+-@", *start) && !(rest && !*rest);
    const bool quoted = strpbrk(cell, ",;\"\t") != NULL;
    gouge_text_format(text, "%s%s", quoted ? "\"" : "", formula ? "'" : "");
    for (; *cell; cell++) {
        if (*cell == '"')
            gouge_text_add(text, "\"");
        gouge_text_append(text, (unsigned char)*cell < ' ' ? " " : cell, 1);
    }
    gouge_text_add(text, quoted ? "\"" : "");
}

void gouge_csv_table(const gouge_table *table, gouge_text *text) {
    for (int i = 0; i < table->count; i++) {
        gouge_csv_cell(table->columns[i].name, text);
        gouge_text_add(text, i + 1 < table->count ? "," : "\n");
    }
    for (size_t row = 0; row < table->rows; row++) {
        for (int i = 0; i < table->count; i++) {
            gouge_text_number(text, table->values[i][row]);
            gouge_text_append(text, i + 1 < table->count ? "," : "\n", 1);
        }
    }
}
