#include "study/sweep.h"
#include "cli/cli.h"
#include "store/checkpoint.h"

#include <unistd.h>

/* The runs of an unfinished sweep are kept if the case is the same. */
static gouge_status open_journal(gouge_cli *cli, gouge_sweep *sweep, gouge_path_text *path,
                                 gouge_error *error) {
    bool known;
    GOUGE_TRY(gouge_cli_open(cli, error));
    const gouge_status same =
        gouge_resume_check(&cli->folder, cli->command->sections, &cli->case_text, &known, error);
    if (same != GOUGE_OK && cli->resume)
        return same;
    if (same != GOUGE_OK || !known)
        GOUGE_TRY(gouge_resume_remember(&cli->folder, &cli->case_text, error));
    *path = gouge_folder_private(&cli->folder, "sweep");
    GOUGE_TRY(gouge_journal_open(&sweep->journal, path->text, sweep->plan.runs, error));
    if (sweep->journal.done)
        gouge_text_format(&cli->folder.notes, "resumed with %zu of %zu runs done\n",
                          sweep->journal.done, sweep->plan.runs);
    return GOUGE_OK;
}

/* A sweep in which no run is done has failed as its runs did. */
static gouge_status judge(const gouge_result *result, gouge_error *error) {
    if (gouge_result_number(result, "runs.done") > 0)
        return GOUGE_OK;
    const bool refused =
        gouge_result_number(result, "runs.refused") == gouge_result_number(result, "runs.total");
    return GOUGE_FAIL(error, refused ? GOUGE_BAD_INPUT : GOUGE_FAILED, "every run %s; %s",
                      refused ? "is refused" : "failed",
                      gouge_result_text(result, "first_failure"));
}

static gouge_status publish(gouge_cli *cli, gouge_sweep *sweep, size_t resumed, gouge_status status,
                            gouge_error *error) {
    gouge_result *result = gouge_result_create(cli->command->name);
    if (!result)
        return GOUGE_NO_MEMORY(error);
    gouge_result_name_material(result, cli->input);
    const gouge_path_text path = gouge_folder_stage(&cli->folder, "sweep.csv");
    const gouge_status written = gouge_sweep_write(sweep, path.text, result, error);
    gouge_result_put_count(result, "runs.resumed", (double)resumed);
    gouge_result_put_count(result, "ranks", sweep->ranks.count);
    if (written != GOUGE_OK)
        status = written;
    status =
        gouge_result_finish(&result, status == GOUGE_OK ? judge(result, error) : status, error);
    if (status == GOUGE_INTERRUPTED)
        gouge_error_set(error,
                        "the sweep was interrupted; `gouge sweep --resume -o %s` continues it",
                        cli->folder.path);
    if (result && cli->plots)
        gouge_sweep_plot(&cli->figures, sweep);
    gouge_cli_show(cli, "Runs", "%.0f", gouge_result_number(result, "runs.total"));
    gouge_cli_show(cli, "  done", "%.0f", gouge_result_number(result, "runs.done"));
    gouge_cli_show(cli, "  failed", "%.0f", gouge_result_number(result, "runs.failed"));
    gouge_text_format(&cli->headline, "%-28s%s/sweep.csv\n", "Table", cli->folder.path);
    return gouge_cli_publish(cli, result, status, NULL, error);
}

static gouge_status lead(gouge_cli *cli, gouge_sweep *sweep, gouge_error *error) {
    gouge_path_text path;
    gouge_status status = open_journal(cli, sweep, &path, error);
    gouge_ranks_share(&status, sizeof status);
    GOUGE_TRY(status);
    const size_t resumed = sweep->journal.done;
    status = gouge_sweep_run(sweep, error);
    if (status == GOUGE_OK || status == GOUGE_INTERRUPTED)
        status = publish(cli, sweep, resumed, status, error);
    if (status == GOUGE_OK || status == GOUGE_FAILED)
        unlink(path.text);
    return status;
}

/* Rank 0 reports its own errors. */
static gouge_status follow(gouge_cli *cli, gouge_sweep *sweep, gouge_error *error) {
    gouge_status leader = GOUGE_OK;
    cli->quiet = true;
    gouge_cli_catch_signals();
    gouge_ranks_share(&leader, sizeof leader);
    const gouge_status status = leader == GOUGE_OK ? gouge_sweep_run(sweep, error) : GOUGE_OK;
    return status == GOUGE_INTERRUPTED ? GOUGE_OK : status;
}

static gouge_status run(gouge_cli *cli, gouge_error *error) {
    gouge_sweep sweep = {
        .command = gouge_swept_command(cli->input), .progress = gouge_cli_progress, .context = cli};
    GOUGE_TRY(gouge_plan_make(cli->input, &sweep.plan, error));
    GOUGE_TRY(gouge_ranks_start(&sweep.ranks, cli->arguments, error));
    sweep.threads =
        sweep.ranks.count > 1 && !gouge_case_entry(cli->input, "solver.threads") ? 1 : cli->threads;
    const gouge_status status = (sweep.ranks.rank == 0 ? lead : follow)(cli, &sweep, error);
    gouge_journal_close(&sweep.journal);
    gouge_ranks_end(&sweep.ranks);
    return status;
}

const gouge_command gouge_sweep_command = {
    .name = "sweep",
    .job = "Run point or layer over many parameter values",
    .sections = "material|initial|loading|layer|point|stability|output|solver|sweep",
    .files = "sweep.csv",
    .options = "  --resume          sweep: continue the one in the output folder, and refuse a "
               "changed case\n",
    .run = run};
