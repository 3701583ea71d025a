#include "paper/paper.h"
#include "cli/cli.h"

static void headline(const gouge_result *r, gouge_text *text) {
    static const gouge_headline lines[] = {{"Runs", "%.0f", "runs"},
                                           {"Findings that agree", "%.0f", "verdicts.agree"},
                                           {"Findings that differ", "%.0f", "verdicts.differ"}};
    gouge_headline_add_all(text, r, lines, GOUGE_COUNT(lines));
}

gouge_status gouge_drive_paper(gouge_cli *cli, gouge_error *error) {
    gouge_paper paper = {.progress = gouge_cli_progress, .context = cli};
    GOUGE_TRY(gouge_paper_check(cli->input, error));
    GOUGE_TRY(gouge_cli_open(cli, error));
    gouge_result *result = gouge_result_create(cli->command->name);
    gouge_status status =
        result ? gouge_paper_run(&paper, cli->input, cli->threads, error) : GOUGE_NO_MEMORY(error);
    if (status == GOUGE_OK) {
        gouge_result_put_text(result, "title",
                              "The influence of grain crushing and pore collapse on the formation "
                              "of faults, recomputed");
        gouge_result_put_text(result, "model", "porous and original");
        gouge_result_put_text(result, "reference_density",
                              "bulk in the tests, solid in figures 2 to 4");
        gouge_paper_judge(&paper, result);
        if (cli->plots)
            gouge_paper_plot(&cli->figures, &paper);
        gouge_result_put_count(result, "runs", (double)paper.count);
    }
    gouge_paper_free(&paper);
    status = gouge_result_finish(&result, status, error);
    return gouge_cli_publish(cli, result, status, error);
}

const gouge_analysis gouge_paper_command = {
    .name = "paper",
    .purpose = "Recompute the paper's figures and check its findings",
    .sections = "layer|point|solver",
    .files = "",
    .headline = headline};
