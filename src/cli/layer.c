#include "cli/cli.h"
#include "store/fields.h"

#include <math.h>

static void show(gouge_cli *cli, const gouge_result *r) {
    const double least = gouge_result_number(r, "final.permeability_min");
    gouge_cli_show(cli, "First yield", "at shear %.4g", gouge_result_number(r, "first_yield.load"));
    gouge_cli_show(cli, "Onset band width", "%.3g mm",
                   gouge_result_number(r, "onset.band_width_mm"));
    gouge_cli_show(cli, "  by stability analysis", "%.3g mm",
                   gouge_result_number(r, "onset.stability_band_width_mm"));
    gouge_cli_show(cli, "Final shear", "%.4g", gouge_result_number(r, "final.load"));
    gouge_cli_show(cli, "Final band width", "%.3g mm",
                   gouge_result_number(r, "final.band_width_mm"));
    gouge_cli_show(cli, "Shear stress", "%.4g MPa", gouge_result_number(r, "final.tau21_MPa"));
    gouge_cli_show(cli, "Greatest breakage", "%.3g", gouge_result_number(r, "final.B_max"));
    gouge_cli_show(cli, "Least permeability", "%.3g of its initial value", least);
    gouge_cli_show(cli, "Permeability drop", "%.1f orders of magnitude",
                   least < 1 ? -log10(least) : NAN);
}

/* The case that replays a failure moves from the summary to a file of its own. */
static gouge_status write_replay(gouge_cli *cli, gouge_result *result, gouge_error *error) {
    gouge_text text = {0};
    gouge_text_add(&text, gouge_result_text(result, "failure.replay"));
    gouge_status status = GOUGE_OK;
    if (text.length) {
        status = gouge_folder_write(&cli->folder, "failure.yaml", &text, error);
        gouge_result_put_text(result, "failure.replay", "failure.yaml");
        gouge_text_format(&cli->folder.notes,
                          "`gouge point %s/failure.yaml` replays the point that failed\n",
                          cli->folder.path);
    }
    gouge_text_free(&text);
    return status;
}

static gouge_status write_extras(gouge_cli *cli, gouge_recorder *recorder, gouge_result *result,
                                 gouge_error *error) {
    if (recorder->file && recorder->keep_fields) {
        GOUGE_TRY(gouge_fields_write(recorder, result, error));
        if (cli->plots)
            GOUGE_TRY(gouge_fields_thin(recorder, result, error));
    }
    return write_replay(cli, result, error);
}

static gouge_status run(gouge_cli *cli, gouge_error *error) {
    char threads[16];
    gouge_format(threads, sizeof threads, "%d", cli->threads);
    GOUGE_TRY(gouge_case_set(cli->input, "solver.threads", threads, error));
    GOUGE_TRY(gouge_cli_open(cli, error));
    gouge_recorder recorder = {.folder = &cli->folder,
                               .case_text = &cli->case_text,
                               .keep_fields = gouge_case_number(cli->input, "output.fields") != 0,
                               .interval =
                                   gouge_case_number(cli->input, "solver.checkpoint_seconds")};
    if (cli->resume)
        GOUGE_TRY(gouge_resume_check(&cli->folder, cli->command->sections, &cli->case_text,
                                     &recorder.resume, error));
    const gouge_layer_hooks hooks = gouge_recorder_hooks(&recorder);
    gouge_result *result;
    gouge_status status =
        gouge_layer_run_hooked(cli->input, &hooks, gouge_cli_progress, cli, &result, error);
    if (result && cli->resume)
        gouge_text_format(&cli->folder.notes,
                          isnan(recorder.resumed_at)
                              ? "there was no checkpoint, so the run began again\n"
                              : "resumed at shear %.4g\n",
                          recorder.resumed_at);
    if (result && status == GOUGE_INTERRUPTED) {
        gouge_result_put_text(result, "checkpoint", ".gouge/checkpoint");
        gouge_error_set(error, "the run was interrupted; `gouge layer --resume -o %s` continues it",
                        cli->folder.path);
    }
    const gouge_status written = result ? write_extras(cli, &recorder, result, error) : status;
    if (result && written == GOUGE_OK) {
        show(cli, result);
        status = gouge_cli_publish(cli, result, status, gouge_plot_layer, error);
    } else {
        gouge_result_destroy(result);
        status = written;
    }
    gouge_recorder_close(&recorder, status != GOUGE_OK && status != GOUGE_FAILED);
    return status;
}

const gouge_command gouge_layer_command = {
    .name = "layer",
    .job = "Shear a fault layer by finite elements",
    .sections = "material|initial|loading|layer|point|output|solver",
    .files = "history.csv|profile.csv|fields.h5|fields.xdmf",
    .options = "  --resume          layer: continue the run that stopped in the output folder\n",
    .run = run};
