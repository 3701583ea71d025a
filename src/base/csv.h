/* Writing CSV. */
#ifndef GOUGE_BASE_CSV_H
#define GOUGE_BASE_CSV_H

#include "base/table.h"
#include "base/text.h"

/* A cell of text, quoted if it needs it. Text that a spreadsheet would take for a formula gets a
 * leading apostrophe. Line breaks become spaces. */
void gouge_csv_cell(const char *cell, gouge_text *text);
void gouge_csv_table(const gouge_table *table, gouge_text *text);

#endif
