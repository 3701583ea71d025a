#include "cli/cli.h"
#include "io/lab.h"

static gouge_status write_folder(gouge_cli *cli, gouge_error *error) {
    GOUGE_TRY(gouge_folder_open(&cli->folder, cli->output, cli->command->files, error));
    GOUGE_TRY(gouge_folder_write(&cli->folder, cli->command->files, &cli->headline, error));
    return gouge_folder_commit(&cli->folder, true, error);
}

static gouge_status run(gouge_cli *cli, gouge_error *error) {
    if (!gouge_case_entry(cli->input, "table") && !gouge_case_entry(cli->input, "table.file"))
        return GOUGE_REFUSE(error, "the file is missing, as in `gouge table yield.csv`");
    gouge_lab lab;
    gouge_text notes = {0};
    gouge_status status = gouge_lab_open(&lab, cli->input, "table", &notes, error);
    if (status == GOUGE_OK)
        status = gouge_lab_write(&lab, &cli->headline, error);
    if (status == GOUGE_OK) {
        gouge_cli_tell("warning", gouge_text_string(&notes));
        gouge_text_format(&cli->folder.notes,
                          lab.header_line
                              ? "%zu rows of %zu columns, below the header on line %zu\n"
                              : "%zu rows of %zu columns, with no header\n",
                          lab.row_count, lab.column_count, lab.header_line);
    }
    gouge_lab_free(&lab);
    gouge_text_free(&notes);
    return status == GOUGE_OK && cli->output ? write_folder(cli, error) : status;
}

const gouge_command gouge_table_command = {
    .name = "table",
    .job = "Print a laboratory file as it was understood, as clean CSV",
    .sections = "table",
    .files = "table.csv",
    .options = "  --sheet NAME      table: the sheet of a workbook\n",
    .run = run};
