/* A sweep that keeps its runs in a journal, and shares them among the ranks of an MPI job. */
#include "analysis/sweep/sweep.h"
#include "cli/cli.h"
#include "store/disk.h"
#include "store/journal.h"
#include "store/resume.h"

#include <stdlib.h>
#include <time.h>
#include <unistd.h>

typedef struct {
    gouge_cli *cli;
    gouge_sweep sweep;
    gouge_journal journal; /* on rank 0 */
    bool *done;            /* before this start */
    gouge_text entry;
} job;

static bool wanted(void *context, size_t run) {
    const job *j = context;
    /* The turns rotate, so that no rank gets all the runs with one value of a key. */
    const size_t ranks = (size_t)j->cli->ranks.count;
    return !j->done[run] && (run + run / ranks) % ranks == (size_t)j->cli->ranks.rank;
}

static gouge_status record(job *j, gouge_error *error) {
    if (j->entry.failed)
        return GOUGE_NO_MEMORY(error);
    if (j->cli->ranks.rank == 0)
        return gouge_journal_add(&j->journal, j->entry.data, error);
    gouge_ranks_send(j->entry.data);
    return GOUGE_OK;
}

static gouge_status gather(job *j, gouge_error *error) {
    while (j->cli->ranks.sending && gouge_ranks_receive(&j->cli->ranks, &j->entry))
        GOUGE_TRY(record(j, error));
    return GOUGE_OK;
}

static gouge_status add(void *context, size_t run, const gouge_sweep_row *row, gouge_error *error) {
    job *j = context;
    gouge_journal_entry(run, row, j->sweep.value_count, &j->entry);
    GOUGE_TRY(record(j, error));
    return gather(j, error);
}

static gouge_status tick(void *context, gouge_error *error) {
    job *j = context;
    GOUGE_TRY(gather(j, error));
    return gouge_cli_progress((double)j->journal.done / (double)j->sweep.plan.runs, j->cli)
               ? GOUGE_INTERRUPTED
               : GOUGE_OK;
}

static bool read_row(void *context, size_t run, gouge_sweep_row *row) {
    return gouge_journal_read(&((job *)context)->journal, run, row);
}

static gouge_status plan(job *j, gouge_error *error) {
    j->sweep.store = (gouge_sweep_store){wanted, add, tick, read_row, j};
    GOUGE_TRY(gouge_sweep_plan(&j->sweep, j->cli->input, error));
    j->done = calloc(j->sweep.plan.runs, sizeof *j->done);
    return j->done ? GOUGE_OK : GOUGE_NO_MEMORY(error);
}

static void release(job *j) {
    gouge_journal_close(&j->journal);
    gouge_text_free(&j->entry);
    free(j->done);
}

/* What rank 0 tells the others first. A length of zero lets them go. */
typedef struct {
    char version[32];
    gouge_path_text source; /* of the case, which has the copies of its files beside it */
    size_t case_length;
    int threads;
} briefing;

void gouge_release_ranks(gouge_cli *cli) {
    if (cli->ranks.rank == 0 && !cli->case_shared)
        gouge_ranks_share(&(briefing){.case_length = 0}, sizeof(briefing));
}

static gouge_status take_case(job *j, const briefing *brief, gouge_error *error) {
    gouge_cli *cli = j->cli;
    gouge_text *text = &cli->case_text;
    *text = (gouge_text){.data = calloc(brief->case_length + 1, 1), .length = brief->case_length};
    if (!gouge_ranks_agree(text->data && strcmp(brief->version, gouge_version()) == 0))
        return GOUGE_INTERRUPTED;
    gouge_ranks_share(text->data, text->length);

    gouge_status status =
        gouge_case_parse(cli->input, text, (gouge_origin){brief->source.text, 1, false}, error);
    if (status == GOUGE_OK)
        status = plan(j, error);
    return gouge_ranks_agree(status == GOUGE_OK) || status != GOUGE_OK ? status : GOUGE_INTERRUPTED;
}

/* Rank 0 reports its own errors. */
gouge_status gouge_follow_sweep(gouge_cli *cli, gouge_error *error) {
    job j = {.cli = cli};
    briefing brief = {.case_length = 0};
    cli->quiet = true;
    gouge_cli_catch_signals();
    gouge_ranks_share(&brief, sizeof brief);
    gouge_status status = brief.case_length ? take_case(&j, &brief, error) : GOUGE_INTERRUPTED;
    if (status == GOUGE_OK) {
        gouge_ranks_share(j.done, j.sweep.plan.runs * sizeof *j.done);
        status = gouge_sweep_solve(&j.sweep, brief.threads, error);
        gouge_ranks_send("");
    }
    release(&j);
    return status == GOUGE_INTERRUPTED ? GOUGE_OK : status;
}

static gouge_status share_case(job *j, gouge_error *error) {
    gouge_cli *cli = j->cli;
    briefing brief = {.case_length = cli->case_text.length, .threads = cli->threads};
    brief.source = gouge_folder_result(&cli->folder, "case.yaml");
    gouge_format(brief.version, sizeof brief.version, "%s", gouge_version());
    gouge_ranks_share(&brief, sizeof brief);
    cli->case_shared = true;
    if (!gouge_ranks_agree(true))
        return GOUGE_FAIL(error, GOUGE_SYSTEM,
                          "another rank runs a version of Gouge other than %s, or is out of memory",
                          gouge_version());
    gouge_ranks_share(cli->case_text.data, cli->case_text.length);
    if (!gouge_ranks_agree(true))
        return GOUGE_FAIL(error, GOUGE_SYSTEM, "another rank cannot take the case");
    for (size_t run = 0; run < j->sweep.plan.runs; run++)
        j->done[run] = j->journal.places[run] != 0;
    gouge_ranks_share(j->done, j->sweep.plan.runs * sizeof *j->done);
    cli->ranks.sending = cli->ranks.count - 1;
    return GOUGE_OK;
}

static gouge_status run_all(job *j, gouge_error *error) {
    GOUGE_TRY(share_case(j, error));
    gouge_status status = gouge_sweep_solve(&j->sweep, j->cli->threads, error);
    while (status == GOUGE_OK && j->cli->ranks.sending) {
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
        status = tick(j, error);
    }
    return status == GOUGE_OK && j->journal.done < j->journal.runs ? GOUGE_INTERRUPTED : status;
}

/* Row by row, so that memory does not grow with the runs. */
static gouge_status write_table(job *j, gouge_error *error) {
    const gouge_path_text path = gouge_folder_stage(&j->cli->folder, "sweep.csv");
    FILE *file = fopen(path.text, "we");
    if (!file)
        return gouge_file_failure("write", path.text, error);
    size_t rows = 0;
    gouge_text_clear(&j->entry);
    gouge_sweep_write_header(&j->sweep, &j->entry);
    for (size_t run = 0; run < j->sweep.plan.runs; run++) {
        gouge_sweep_row row;
        if (read_row(j, run, &row)) {
            gouge_sweep_write_row(&j->sweep, run, &row, &j->entry);
            rows++;
        }
        fputs(gouge_text_string(&j->entry), file);
        gouge_text_clear(&j->entry);
    }
    const bool whole = !j->entry.failed && !ferror(file) && rows == j->journal.done;
    return fclose(file) == 0 && whole ? GOUGE_OK : gouge_file_failure("write", path.text, error);
}

static gouge_status publish(job *j, size_t resumed, gouge_status status, gouge_error *error) {
    gouge_cli *cli = j->cli;
    GOUGE_TRY(write_table(j, error));
    gouge_result *result = gouge_result_create(cli->command->name);
    if (!result)
        return GOUGE_NO_MEMORY(error);
    status = gouge_sweep_summarise(&j->sweep, status, result, error);
    gouge_analysis_report_input(cli->command, cli->input, false, result);
    gouge_result_put_count(result, "runs.resumed", (double)resumed);
    gouge_result_put_count(result, "ranks", cli->ranks.count);
    char version[32];
    if (resumed && strcmp(gouge_resume_version(&cli->folder, version), gouge_version()) != 0)
        gouge_result_warn(result,
                          "the sweep began with Gouge %s, and goes on with %s, so its rows come "
                          "from two versions; run it again to have them from one",
                          version, gouge_version());
    status = gouge_result_finish(&result, status, error);
    if (status == GOUGE_INTERRUPTED)
        gouge_error_set(error,
                        "the sweep was interrupted; `gouge sweep --resume -o %s` continues it",
                        cli->folder.path);
    if (result && cli->plots)
        gouge_sweep_plot(&cli->figures, &j->sweep, result);
    return gouge_cli_publish(cli, result, status, error);
}

/* The runs of an unfinished sweep are kept if the case is the same. Only --resume keeps those of
 * another version. */
static gouge_status continues(gouge_cli *cli, bool *same, gouge_error *error) {
    char version[32];
    const gouge_status status =
        gouge_resume_check(&cli->folder, cli->command, cli->input, same, error);
    *same &=
        status == GOUGE_OK &&
        (cli->resume || strcmp(gouge_resume_version(&cli->folder, version), gouge_version()) == 0);
    return cli->resume ? status : GOUGE_OK;
}

static gouge_status lead(job *j, gouge_error *error) {
    gouge_cli *cli = j->cli;
    gouge_path_text aside = {""};
    bool same;
    /* The plan points into the case, to which opening the folder adds. */
    GOUGE_TRY(gouge_sweep_plan(&j->sweep, cli->input, error));
    GOUGE_TRY(gouge_cli_open(cli, error));
    GOUGE_TRY(plan(j, error));
    GOUGE_TRY(continues(cli, &same, error));
    if (!same)
        GOUGE_TRY(gouge_resume_start(&cli->folder, &cli->case_text, &aside, error));
    const gouge_path_text path = gouge_folder_private(&cli->folder, "sweep");
    GOUGE_TRY(gouge_journal_open(&j->journal, path.text, j->sweep.plan.runs, error));
    GOUGE_TRY(gouge_resume_sync(&cli->folder, error));
    const size_t resumed = j->journal.done;
    if (resumed)
        gouge_text_format(&cli->folder.notes, "resumed with %zu of %zu runs done\n", resumed,
                          j->sweep.plan.runs);
    gouge_status status = run_all(j, error);
    if (status == GOUGE_OK || status == GOUGE_INTERRUPTED)
        status = publish(j, resumed, status, error);
    if (status == GOUGE_OK || status == GOUGE_FAILED)
        unlink(path.text);
    if (status == GOUGE_BAD_INPUT && !same)
        gouge_resume_undo(&cli->folder, &aside);
    return status;
}

gouge_status gouge_drive_sweep(gouge_cli *cli, gouge_error *error) {
    job j = {.cli = cli};
    const gouge_status status = lead(&j, error);
    release(&j);
    return status;
}
