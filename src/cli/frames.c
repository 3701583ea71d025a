/* A run that streams its frames to the folder, and can be resumed from a checkpoint. */
#include "cli/cli.h"
#include "store/fields.h"
#include "store/resume.h"

static gouge_status write_fields(gouge_cli *cli, gouge_recorder *recorder, gouge_result *result,
                                 gouge_error *error) {
    if (!recorder->frames.file || !recorder->keep_fields)
        return GOUGE_OK;
    const bool meshed = gouge_result_table(result, "cells");
    GOUGE_TRY((meshed ? gouge_series_write : gouge_fields_write)(recorder, result, error));
    return cli->plots ? (meshed ? gouge_series_thin : gouge_fields_thin)(recorder, result, error)
                      : GOUGE_OK;
}

static void tell(gouge_cli *cli, const gouge_recorder *recorder, gouge_result *result,
                 gouge_status status, gouge_error *error) {
    if (cli->resume)
        gouge_text_format(
            &cli->folder.notes,
            recorder->outdated
                ? "the checkpoint is of an earlier solver, so the run began again from its case\n"
            : isnan(recorder->resumed_at) ? "there was no checkpoint, so the run began again\n"
                                          : "resumed at load %.4g\n",
            recorder->resumed_at);
    if (status == GOUGE_INTERRUPTED) {
        gouge_result_put_text(result, "checkpoint", ".gouge/checkpoint");
        gouge_error_set(error, "the run was interrupted; `gouge %s --resume -o %s` continues it",
                        cli->command->name, cli->folder.path);
    }
    /* In a folder, the case that replays a failure is a file of its own. */
    if (gouge_result_document(result, "failure.yaml")) {
        gouge_result_put_text(result, "failure.replay", "failure.yaml");
        gouge_text_format(&cli->folder.notes,
                          "`gouge point %s/failure.yaml` replays the point that failed\n",
                          cli->folder.path);
    }
}

gouge_status gouge_drive_frames(gouge_cli *cli, gouge_error *error) {
    GOUGE_TRY(gouge_cli_open(cli, error));
    gouge_recorder recorder = {.folder = &cli->folder,
                               .case_text = &cli->case_text,
                               .keep_fields = gouge_case_number(cli->input, "output.fields") != 0,
                               .interval =
                                   gouge_case_number(cli->input, "solver.checkpoint_seconds"),
                               .resumed_at = NAN};
    if (cli->resume)
        GOUGE_TRY(
            gouge_resume_check(&cli->folder, cli->command, cli->input, &recorder.resume, error));
    gouge_stream_hooks hooks = gouge_recorder_hooks(&recorder);
    hooks.undrawn = !cli->plots;
    gouge_result *result;
    gouge_status status = gouge_analysis_run(
        cli->command, &(gouge_call){cli->input, gouge_cli_progress, cli, &hooks, false}, &result,
        error);
    if (result)
        tell(cli, &recorder, result, status, error);
    const gouge_status written = result ? write_fields(cli, &recorder, result, error) : status;
    if (written == GOUGE_OK) {
        status = gouge_cli_publish(cli, result, status, error);
    } else {
        gouge_result_destroy(result);
        status = written;
    }
    gouge_recorder_close(&recorder, status != GOUGE_OK && status != GOUGE_FAILED);
    return status;
}
