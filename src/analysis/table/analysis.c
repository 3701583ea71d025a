/* `gouge table`: a laboratory file as it was understood. */
#include "analysis/analysis.h"
#include "lab/keys.h"
#include "lab/lab.h"

// clang-format off
static const gouge_key keys[] = {
    GOUGE_KEY_TABLE("table", "the table to show"),
};
// clang-format on

static gouge_status read_table(gouge_setup *setup, gouge_error *error) {
    if (!gouge_case_entry(setup->input, "table") && !gouge_case_entry(setup->input, "table.file") &&
        !gouge_case_below(setup->input, "table.data", NULL))
        return GOUGE_REFUSE(error, "the file is missing, as in `gouge table yield.csv`");
    gouge_lab lab;
    gouge_text notes = {0}, clean = {0};
    gouge_status status =
        gouge_lab_open(&lab, setup->input, "table", GOUGE_FOR_ANYTHING, &notes, error);
    if (status == GOUGE_OK)
        status = gouge_lab_write(&lab, &clean, error);
    if (status == GOUGE_OK) {
        gouge_result_put_document(setup->result, "table.csv", &clean);
        gouge_result_warn_lines(setup->result, gouge_text_string(&notes));
        gouge_text_format(&setup->result->notes,
                          lab.header_line
                              ? "%zu rows of %zu columns, below the header on line %zu\n"
                              : "%zu rows of %zu columns, with no header\n",
                          lab.row_count, lab.column_count, lab.header_line);
    }
    gouge_lab_free(&lab);
    gouge_text_free(&notes);
    gouge_text_free(&clean);
    return status;
}

static void headline(const gouge_result *r, gouge_text *text) {
    gouge_text_add(text, gouge_result_document(r, "table.csv"));
}

const gouge_analysis gouge_table_analysis = {
    .name = "table",
    .keys = keys,
    .key_count = GOUGE_COUNT(keys),
    .purpose = "Print a laboratory file as it was understood, as clean CSV",
    .sections = "table",
    .flag = {"--sheet", "table.sheet", "NAME", "the sheet of a workbook"},
    .file_key = "table.file",
    .run = read_table,
    .headline = headline,
    .files = "table.csv",
    .keeps = GOUGE_KEEPS_DOCUMENTS};
