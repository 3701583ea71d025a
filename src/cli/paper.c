#include "paper/paper.h"
#include "cli/cli.h"

static gouge_status run(gouge_cli *cli, gouge_error *error) {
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
        gouge_cli_show(cli, "Runs", "%.0f", (double)paper.count);
        gouge_cli_show(cli, "Findings that agree", "%.0f",
                       gouge_result_number(result, "verdicts.agree"));
        gouge_cli_show(cli, "Findings that differ", "%.0f",
                       gouge_result_number(result, "verdicts.differ"));
    }
    gouge_paper_free(&paper);
    status = gouge_result_finish(&result, status, error);
    return gouge_cli_publish(cli, result, status, NULL, error);
}

const gouge_command gouge_paper_command = {
    .name = "paper",
    .job = "Recompute the paper's figures and check its findings",
    .sections = "layer|point|solver",
    .files = "",
    .options = "",
    .run = run};
