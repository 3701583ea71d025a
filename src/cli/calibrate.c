#include "cli/cli.h"
#include "study/calibration.h"

#include <string.h>

static void show_parameters(gouge_cli *cli, const gouge_result *result) {
    const char *name;
    json_t *parameter;
    json_object_foreach(gouge_result_find(result, "parameters"), name, parameter) {
        const char *unit = json_string_value(json_object_get(parameter, "unit"));
        const bool angle = strcmp(unit, "rad") == 0;
        const double scale = angle ? 180 / GOUGE_PI : 1;
        const json_t *spread = json_object_get(parameter, "standard_error");
        gouge_text_format(&cli->headline, "%-28s%.6g", name,
                          scale * json_number_value(json_object_get(parameter, "value")));
        if (json_is_number(spread))
            gouge_text_format(&cli->headline, " ± %.2g", scale * json_number_value(spread));
        gouge_text_format(&cli->headline, "%s%s\n", *unit ? " " : "", angle ? "deg" : unit);
    }
}

static void show_misfit(gouge_cli *cli, const gouge_result *result) {
    const json_t *misfits = gouge_result_find(result, "misfit");
    gouge_text_add(&cli->headline, misfits ? "Misfit, root mean square\n" : "");
    for (size_t i = 0; i < json_array_size(misfits); i++) {
        const json_t *m = json_array_get(misfits, i);
        const char *unit = json_string_value(json_object_get(m, "unit"));
        gouge_text_format(&cli->headline, "  %-26s%.3g%s%s in %s (%.1f %% of its size)\n",
                          json_string_value(json_object_get(m, "data")),
                          json_number_value(json_object_get(m, "rms")), *unit ? " " : "", unit,
                          json_string_value(json_object_get(m, "quantity")),
                          100 * json_number_value(json_object_get(m, "relative")));
    }
}

static gouge_status run(gouge_cli *cli, gouge_error *error) {
    /* Laboratory measurements belong with the reference density as the paper prints it. */
    if (!gouge_case_entry(cli->input, "material.preset"))
        GOUGE_TRY(gouge_case_set(cli->input, "material.preset", "bentheim-lab", error));
    GOUGE_TRY(gouge_cli_open(cli, error));
    gouge_result *result;
    gouge_text material = {0};
    gouge_status status = gouge_calibration_run(cli->input, cli->threads, gouge_cli_progress, cli,
                                                &result, &material, error);
    show_parameters(cli, result);
    gouge_cli_show(cli, "Crushing pressure", "%.5g MPa",
                   gouge_result_number(result, "crushing_pressure_MPa"));
    show_misfit(cli, result);
    if (status == GOUGE_OK) {
        gouge_text_format(&cli->headline, "%-28s%s/material.yaml\n", "Material", cli->folder.path);
        status = gouge_result_finish(
            &result, gouge_folder_write(&cli->folder, "material.yaml", &material, error), error);
    }
    gouge_text_free(&material);
    return gouge_cli_publish(cli, result, status, gouge_plot_calibration, error);
}

const gouge_command gouge_calibrate_command = {
    .name = "calibrate",
    .job = "Fit parameters to laboratory data",
    .sections = "material|initial|calibrate",
    .files = "material.yaml|yield_points.csv|surface.csv|curves.csv|grading.csv",
    .options = "",
    .run = run};
