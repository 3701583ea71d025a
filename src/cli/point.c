#include "cli/cli.h"

#include <math.h>

static void show(gouge_cli *cli, const gouge_result *r) {
    static const char *const lines[][3] = {
        {"First yield", "at load %.4g", "first_yield.load"},
        {"  p", "%.5g MPa", "first_yield.p_MPa"},
        {"  q", "%.5g MPa", "first_yield.q_MPa"},
        {"First band", "at load %.4g", "first_band.load"},
        {"  width", "%.3g mm", "first_band.band_width_mm"},
        {"  normal from axis 1", "%.1f deg", "first_band.band_angle_deg"},
        {"  compaction", "%.3g", "first_band.band_compaction"},
        {"End", "at load %.4g", "final.load"},
        {"  p", "%.5g MPa", "final.p_MPa"},
        {"  q", "%.5g MPa", "final.q_MPa"},
        {"  breakage", "%.4g", "final.B"},
        {"  permeability", "%.3g of its initial value", "final.permeability_ratio"},
        {"Error of the tangent", "%.2g of its greatest entry", "checks.tangent_error"}};
    if (isnan(gouge_result_number(r, "first_yield.load")) && gouge_result_table(r, "history"))
        gouge_text_add(&cli->headline, "The sample stays elastic.\n");
    gouge_cli_show_lines(cli, r, lines, GOUGE_COUNT(lines));
}

static gouge_status run(gouge_cli *cli, gouge_error *error) {
    gouge_result *result;
    GOUGE_TRY(gouge_cli_open(cli, error));
    const gouge_status status =
        gouge_point_run(cli->input, gouge_cli_progress, cli, &result, error);
    show(cli, result);
    return gouge_cli_publish(cli, result, status, gouge_plot_point, error);
}

const gouge_command gouge_point_command = {
    .name = "point",
    .job = "Run a laboratory test on one material point, with the stability analysis along it",
    .sections = "material|initial|loading|point|stability|output",
    .files = "history.csv",
    .options = "  --check-tangent   point: compare the tangent with central differences\n",
    .run = run};
