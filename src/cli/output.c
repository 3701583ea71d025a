/* From a result to the output folder and the terminal. */
#include "base/csv.h"
#include "cli/cli.h"
#include "report/draw.h"
#include "report/html.h"
#include "store/copies.h"

#include <stdio.h>
#include <string.h>

void gouge_cli_tell(const char *kind, const char *lines) {
    char line[2048];
    while (gouge_list_next(&lines, line, sizeof line)) {
        for (char *at = line; *at; at++)
            *at = (char)((unsigned char)*at < ' ' ? ' ' : *at);
        fprintf(stderr, "gouge: %s: %s\n", kind, line);
    }
}

gouge_status gouge_cli_open(gouge_cli *cli, gouge_error *error) {
    char fallback[32], names[256];
    gouge_format(fallback, sizeof fallback, "gouge-%s", cli->command->name);
    gouge_format(
        names, sizeof names, "%s%s",
        cli->command->keeps == GOUGE_KEEPS_DOCUMENTS ? "" : "case.yaml|summary.json|report.html|",
        cli->command->files);
    gouge_cli_catch_signals();
    GOUGE_TRY(gouge_folder_open(&cli->folder, cli->output ? cli->output : fallback, names, error));
    cli->folder.command = cli->command->name;
    if (cli->command->keeps != GOUGE_KEEPS_DOCUMENTS && !cli->rereads)
        gouge_case_changed_files(cli->input, &cli->changed);
    if (cli->command->keeps != GOUGE_KEEPS_DOCUMENTS)
        GOUGE_TRY(gouge_copies_make(&cli->folder, cli->input, cli->command->sections, cli->rereads,
                                    error));
    gouge_case_write(cli->input, cli->command->sections, &cli->case_text);
    if (cli->file)
        gouge_text_format(&cli->folder.inputs, "%s\n", cli->file);
    for (int i = 0; i < cli->input->count; i++) {
        const gouge_entry *entry = &cli->input->entries[i];
        if (*entry->value == '/' && !entry->tacit)
            gouge_text_format(&cli->folder.inputs, "%s\n", entry->value);
    }
    return GOUGE_OK;
}

static gouge_status write_documents(gouge_cli *cli, const gouge_result *result,
                                    gouge_error *error) {
    const char *name;
    for (int i = 0; (name = gouge_result_document_name(result, i)); i++) {
        const char *text = gouge_result_document(result, name);
        GOUGE_TRY(gouge_folder_write(&cli->folder, name,
                                     &(gouge_text){.data = (char *)text, .length = strlen(text)},
                                     error));
    }
    return GOUGE_OK;
}

static gouge_status write_tables(gouge_cli *cli, const gouge_result *result, gouge_error *error) {
    gouge_status status = GOUGE_OK;
    for (int i = 0; i < result->table_count && status == GOUGE_OK; i++) {
        char name[64];
        gouge_text text = {0};
        gouge_format(name, sizeof name, "%s.csv", result->tables[i]->name);
        if (gouge_choice_find(cli->command->files, name) < 0)
            continue;
        gouge_csv_table(result->tables[i], &text);
        status = gouge_folder_write(&cli->folder, name, &text, error);
        gouge_text_free(&text);
    }
    return status;
}

static gouge_status draw(gouge_cli *cli, gouge_result *result, gouge_figures *figures,
                         gouge_error *error) {
    gouge_text notes = {0};
    const gouge_status status =
        gouge_figures_draw(figures, &cli->folder, cli->threads, &notes, error);
    gouge_result_warn_lines(result, gouge_text_string(&notes));
    gouge_text_free(&notes);
    char file[96];
    gouge_result_put_json(result, "figures", json_array());
    for (const gouge_figure *figure = figures->first; figure; figure = figure->next) {
        gouge_format(file, sizeof file, "figures/%s.%s", figure->name,
                     figure->drawn ? "png" : "gp");
        gouge_result_append(result, "figures", json_string(file));
    }
    return status;
}

static gouge_status write_pages(gouge_cli *cli, gouge_result *result, const gouge_figures *figures,
                                gouge_error *error) {
    gouge_text text = {0};
    gouge_html_write(result, gouge_text_string(&cli->headline), figures, cli->input,
                     gouge_text_string(&cli->case_text), &text);
    gouge_status status = gouge_folder_write(&cli->folder, "report.html", &text, error);
    const char *summary = gouge_result_summary(result);
    gouge_text_clear(&text);
    gouge_text_format(&text, "%s\n", summary ? summary : "");
    text.failed |= !summary || result->failed;
    if (status == GOUGE_OK)
        status = gouge_folder_write(&cli->folder, "summary.json", &text, error);
    gouge_text_free(&text);
    return status == GOUGE_OK
               ? gouge_folder_write(&cli->folder, "case.yaml", &cli->case_text, error)
               : status;
}

/* Adds to the headline where the folder has a file, if it does. */
static void point_to(gouge_cli *cli, const char *label, const char *name) {
    if (gouge_path_exists(gouge_folder_staged(&cli->folder, name)))
        gouge_text_format(&cli->headline, "%-28s%s/%s\n", label, cli->folder.path, name);
}

static gouge_status write_all(gouge_cli *cli, gouge_result *result, gouge_error *error) {
    GOUGE_TRY(write_documents(cli, result, error));
    if (cli->command->keeps == GOUGE_KEEPS_DOCUMENTS)
        return GOUGE_OK;
    GOUGE_TRY(write_tables(cli, result, error));
    point_to(cli, "Material", "material.yaml");
    point_to(cli, "Table", "sweep.csv");
    if (cli->plots)
        gouge_plot_bands(&cli->figures, result);
    if (cli->plots && cli->command->plot)
        cli->command->plot(&cli->figures, result);
    GOUGE_TRY(draw(cli, result, &cli->figures, error));
    GOUGE_TRY(write_pages(cli, result, &cli->figures, error));
    point_to(cli, "Report", "report.html");
    return GOUGE_OK;
}

gouge_status gouge_cli_publish(gouge_cli *cli, gouge_result *result, gouge_status status,
                               gouge_error *error) {
    gouge_cli_progress_end(cli);
    if (!result)
        return status;
    gouge_result_warn_lines(result, gouge_text_string(&cli->changed));
    gouge_analysis_headline(cli->command, result, &cli->headline);
    gouge_text_add(&cli->folder.notes, gouge_text_string(&result->notes));
    gouge_status written = *cli->folder.path ? write_all(cli, result, error) : GOUGE_OK;
    if (*cli->folder.path && written == GOUGE_OK)
        written = gouge_folder_commit(&cli->folder, status == GOUGE_OK, error);
    const json_t *warnings = gouge_result_find(result, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        gouge_cli_tell("warning", json_string_value(json_array_get(warnings, i)));
    gouge_result_destroy(result);
    return written == GOUGE_OK ? status : written;
}

gouge_status gouge_drive_result(gouge_cli *cli, gouge_error *error) {
    gouge_result *result;
    if (cli->output || cli->command->keeps == GOUGE_KEEPS_RESULT)
        GOUGE_TRY(gouge_cli_open(cli, error));
    const gouge_status status = gouge_analysis_run(
        cli->command, &(gouge_call){cli->input, gouge_cli_progress, cli, NULL, false}, &result,
        error);
    return gouge_cli_publish(cli, result, status, error);
}
