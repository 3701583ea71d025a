#include "cli/cli.h"

#include <math.h>

static void show(gouge_cli *cli, const gouge_result *r) {
    static const char *const lines[][3] = {
        {"State", "at load %.4g", "state.load"},
        {"  p", "%.5g MPa", "state.p_MPa"},
        {"  q", "%.5g MPa", "state.q_MPa"},
        {"Fastest band", "%.3g mm wide", "fastest.band_width_mm"},
        {"  normal from axis 1", "%.2f deg", "fastest.band_angle_deg"},
        {"  growth rate", "%.4g /s", "fastest.growth_rate_per_s"},
        {"  compaction", "%.3g", "fastest.band_compaction"},
        {"Band normal to axis 1", "%.3g mm wide", "axis_1.band_width_mm"},
        {"  growth rate", "%.4g /s", "axis_1.growth_rate_per_s"},
        {"The surface localises", "from p = %.4g MPa", "localising.p_min_MPa"},
        {"", "to p = %.4g MPa", "localising.p_max_MPa"}};
    if (isnan(gouge_result_number(r, "fastest.band_width_mm")) &&
        gouge_result_table(r, "wavelength"))
        gouge_text_add(&cli->headline, "No band grows at this state.\n");
    gouge_cli_show_lines(cli, r, lines, GOUGE_COUNT(lines));
}

static gouge_status run(gouge_cli *cli, gouge_error *error) {
    gouge_result *result;
    GOUGE_TRY(gouge_cli_open(cli, error));
    const gouge_status status =
        gouge_stability_run(cli->input, gouge_cli_progress, cli, &result, error);
    show(cli, result);
    return gouge_cli_publish(cli, result, status, gouge_plot_stability, error);
}

const gouge_command gouge_stability_command = {
    .name = "stability",
    .job = "Find growth rate against wavelength and orientation, and where the yield surface "
           "localises",
    .sections = "material|initial|loading|point|stability",
    .files = "wavelength.csv|orientation.csv|surface.csv",
    .options = "",
    .run = run};
