/* From a result to the output folder and the terminal. */
#include "cli/cli.h"
#include "io/csv.h"
#include "report/html.h"

#include <math.h>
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

void gouge_cli_tell_warnings(const gouge_result *result) {
    const json_t *warnings = gouge_result_find(result, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        gouge_cli_tell("warning", json_string_value(json_array_get(warnings, i)));
}

gouge_status gouge_cli_open(gouge_cli *cli, gouge_error *error) {
    char fallback[32], names[256];
    gouge_format(fallback, sizeof fallback, "gouge-%s", cli->command->name);
    gouge_format(names, sizeof names, "case.yaml|summary.json|report.html|%s", cli->command->files);
    gouge_case_write(cli->input, cli->command->sections, &cli->case_text);
    gouge_cli_catch_signals();
    cli->figures.folder = &cli->folder;
    return gouge_folder_open(&cli->folder, cli->output ? cli->output : fallback, names, error);
}

void gouge_cli_show(gouge_cli *cli, const char *label, const char *format, double value) {
    if (isnan(value))
        return;
    gouge_text_format(&cli->headline, "%-28s", label);
    gouge_text_format(&cli->headline, format, value);
    gouge_text_add(&cli->headline, "\n");
}

void gouge_cli_show_lines(gouge_cli *cli, const gouge_result *result, const char *const lines[][3],
                          int count) {
    for (int i = 0; i < count; i++)
        gouge_cli_show(cli, lines[i][0], lines[i][1], gouge_result_number(result, lines[i][2]));
}

static gouge_status write_tables(gouge_cli *cli, const gouge_result *result, gouge_error *error) {
    gouge_status status = GOUGE_OK;
    for (int i = 0; i < result->table_count && status == GOUGE_OK; i++) {
        char name[64];
        gouge_text text = {0};
        gouge_format(name, sizeof name, "%s.csv", result->tables[i].name);
        if (gouge_choice_find(cli->command->files, name) < 0)
            continue;
        gouge_csv_table(&result->tables[i], &text);
        status = gouge_folder_write(&cli->folder, name, &text, error);
        gouge_text_free(&text);
    }
    return status;
}

static gouge_status draw(gouge_cli *cli, gouge_result *result, gouge_figures *figures,
                         gouge_error *error) {
    gouge_text notes = {0};
    const gouge_status status = gouge_figures_draw(figures, cli->threads, &notes, error);
    gouge_result_warn_lines(result, gouge_text_string(&notes));
    gouge_text_free(&notes);
    char name[64], file[96];
    gouge_result_put_json(result, "figures", json_array());
    for (const char *names = gouge_text_string(&figures->names);
         gouge_list_next(&names, name, sizeof name);) {
        gouge_format(file, sizeof file, "figures/%s.%s", name, figures->drawn ? "png" : "gp");
        gouge_result_append(result, "figures", json_string(file));
    }
    return status;
}

static gouge_status write_pages(gouge_cli *cli, gouge_result *result, const gouge_figures *figures,
                                gouge_error *error) {
    gouge_text text = {0};
    gouge_html_write(result, gouge_text_string(&cli->headline), figures,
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

gouge_status gouge_cli_publish(gouge_cli *cli, gouge_result *result, gouge_status status,
                               gouge_plotter *plot, gouge_error *error) {
    gouge_cli_progress_end(cli);
    if (!result)
        return status;
    gouge_figures *figures = &cli->figures;
    gouge_status written = write_tables(cli, result, error);
    if (cli->plots && plot)
        plot(figures, result);
    if (written == GOUGE_OK)
        written = draw(cli, result, figures, error);
    if (written == GOUGE_OK)
        written = write_pages(cli, result, figures, error);
    if (written == GOUGE_OK)
        written = gouge_folder_commit(&cli->folder, status == GOUGE_OK, error);
    gouge_cli_tell_warnings(result);
    gouge_text_format(&cli->headline, "%-28s%s/report.html\n", "Report", cli->folder.path);
    gouge_result_destroy(result);
    return written == GOUGE_OK ? status : written;
}
