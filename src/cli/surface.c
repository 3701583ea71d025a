#include "cli/cli.h"

static gouge_status run(gouge_cli *cli, gouge_error *error) {
    gouge_result *r;
    GOUGE_TRY(gouge_cli_open(cli, error));
    const gouge_status status = gouge_surface_run(cli->input, gouge_cli_progress, cli, &r, error);
    gouge_cli_show(cli, "Crushing pressure", "%.5g MPa",
                   gouge_result_number(r, "crushing_pressure_MPa"));
    gouge_cli_show(cli, "Yield", "at p = %.5g MPa", gouge_result_number(r, "section.p_MPa"));
    gouge_cli_show(cli, "  in compression", "q = %.5g MPa",
                   gouge_result_number(r, "section.q_compression_MPa"));
    gouge_cli_show(cli, "  in extension", "q = %.5g MPa",
                   gouge_result_number(r, "section.q_extension_MPa"));
    return gouge_cli_publish(cli, r, status, gouge_plot_surface, error);
}

const gouge_command gouge_surface_command = {
    .name = "surface",
    .job = "Draw yield surfaces and grain size distributions",
    .sections = "material|initial|surface",
    .files = "surfaces.csv|critical_states.csv|section.csv|grading.csv|points.csv",
    .options = "",
    .run = run};
