/* A paragraph of methods, written from the case and the summary. */
#include "analysis/setup.h"
#include "point/path.h"
#include "report/html.h"

#define SAY(...) gouge_text_format(&w->methods.words, __VA_ARGS__)
#define CITE(work) gouge_cite(&w->methods, work)
/* Later stages are only counted. */
enum { MOST_STAGES = 4 };

typedef struct {
    const gouge_report *report;
    const gouge_case *input;
    gouge_methods methods;
} writer;

static double number(const writer *w, const char *key) {
    return gouge_case_number(w->input, "%s", key);
}

static double found(const writer *w, const char *path) {
    return gouge_result_number(w->report->result, path);
}

static bool is(const writer *w, const char *key, const char *word) {
    const char *text = gouge_case_text(w->input, "%s", key);
    return text && strcmp(text, word) == 0;
}

/* Says nothing if the number is NaN. */
static void say_if(writer *w, const char *format, double value) {
    if (!isnan(value))
        SAY(format, value);
}

static void describe_origins(writer *w) {
    static const char *const sentences[][2] = {
        {"measured", "These were measured: %s. "},
        {"fitted", "These were fitted to laboratory data: %s. "},
        {"undetermined", "The data could not determine these, which are assumed: %s. "}};
    for (int i = 0; i < GOUGE_COUNT(sentences); i++) {
        gouge_text names = {0};
        if (gouge_origins_list(w->report->result, sentences[i][0], " ", &names))
            SAY(sentences[i][1], gouge_text_string(&names));
        gouge_text_free(&names);
    }
}

static void describe_model(writer *w) {
    const gouge_parameters p = w->report->material;
    if (strcmp(gouge_model_name(&p), "porous") == 0)
        SAY("The material follows Cosserat Breakage Mechanics with pore collapse (%s; %s), with "
            "the stiffness scaled by the density of the %s. ",
            CITE(CITE_ORIGINAL), CITE(CITE_POROUS),
            p.reference_density == GOUGE_SOLID ? "grains" : "unstressed sample");
    else
        SAY("The material follows Cosserat Breakage Mechanics (%s). ", CITE(CITE_ORIGINAL));
    if (gouge_parameters_peak(&p))
        SAY("Gouge adds to that published model a peak strength, which is mobilised with plastic "
            "shear and paid for by dilation (after %s). ",
            CITE(CITE_DILATANCY));
    if (p.rate_sensitivity > 0)
        SAY("It also has Gouge's own rate law, in which strength grows with the logarithm of the "
            "plastic strain rate. ");
    if (p.ageing_sensitivity > 0)
        SAY("Its contacts age by the law of %s, which Gouge writes for a rate of strain. ",
            CITE(CITE_AGEING));
    if (gouge_result_find(w->report->result, "origins")) {
        SAY("Its parameters were calibrated. ");
        describe_origins(w);
        SAY("Others that were not given%s are assumed, as in the preset %s. ",
            strcmp(gouge_result_text(w->report->result, "origins.critical_breakage_energy"),
                   "assumed") == 0
                ? ", the crushing pressure among them,"
                : "",
            gouge_case_text(w->input, "material.preset"));
        return;
    }
    SAY("Parameters that were not given are those of the preset %s",
        gouge_case_text(w->input, "material.preset"));
    if (is(w, "material.preset", "bentheim-brittle"))
        SAY(", whose cement was fitted to measured strengths (%s)", CITE(CITE_BENTHEIM));
    if (is(w, "material.preset", "karlsruhe-sand"))
        SAY(", which was fitted to drained triaxial tests (%s)", CITE(CITE_KARLSRUHE));
    if (is(w, "material.preset", "bentheim-2020"))
        SAY(" (%s)", CITE(CITE_POROUS));
    SAY(". ");
}

static void describe_start(writer *w) {
    double far[3];
    if (gouge_case_entry(w->input, "initial.state"))
        SAY("The sample started from a stored state");
    else if (gouge_case_list(w->input, "specimen.far_stress", far, 3) == 3)
        SAY("The rock started under stresses of %.4g, %.4g and %.4g MPa", far[0], far[1], far[2]);
    else if (gouge_result_find(w->report->result, "initial") &&
             gouge_case_list(w->input, "initial.stress", far, 3) == 3)
        SAY("The sample started under stresses of %.4g, %.4g and %.4g MPa", far[0], far[1], far[2]);
    else if (!isnan(found(w, "initial.p_MPa")))
        SAY("The sample started under an isotropic stress of %.4g MPa",
            found(w, "initial.p_MPa") + gouge_case_pore_pressure(w->input));
    else
        return;
    say_if(w, ", with an unstressed porosity of %.3g", found(w, "initial.unstressed_porosity"));
    SAY(". ");
    if (gouge_case_is_total(w->input))
        SAY("The stresses named here are total ones, with a pore pressure of %.4g MPa at the "
            "start. ",
            number(w, "fluid.pressure"));
}

/* A key of a stage that is a number or a table. `table` names the second. */
static void describe_schedule(writer *w, int stage, const char *leaf, const char *number,
                              const char *table) {
    char key[GOUGE_KEY_SIZE];
    gouge_format(key, sizeof key, "loading.%d.%s", stage, leaf);
    const double value = gouge_case_number(w->input, "%s", key);
    if (!isnan(value))
        SAY(number, value);
    else if (gouge_case_gives(w->input, key))
        SAY("%s from a table", table);
}

static void describe_stage(writer *w, int stage) {
    static const char *const paths[] = {"simple shear",
                                        "axial, at a constant lateral stress,",
                                        "axial, at constant volume,",
                                        "uniaxial strain",
                                        "isotropic,",
                                        "a prescribed mix of strain and stress"};
    static const char *const ends[][2] = {{"stress", " to a stress of %.4g MPa"},
                                          {"duration", " for %.4g s"}};
    const int path = (int)gouge_case_number(w->input, "loading.%d.path", stage);
    const bool layer = gouge_result_find(w->report->result, "final.slip_mm"),
               drains = !layer && gouge_case_entry(w->input, "loading.%d.pore_pressure", stage),
               drives = gouge_case_entry(w->input, "loading.%d.strain", stage) ||
                        gouge_case_entry(w->input, "loading.%d.stress", stage),
               ramps = !gouge_case_entry(w->input, "loading.%d.path", stage) &&
                       gouge_result_find(w->report->result, "solver.unknowns");
    if (ramps || (drains && !drives))
        SAY("%s",
            ramps ? (stage == 1 ? "applied evenly" : "held")
                  : (path == GOUGE_OEDOMETER ? "uniaxial strain at a constant total axial stress"
                                             : "at a constant total stress"));
    else
        SAY("%s", paths[path]);
    if (path == 0 && !ramps && (drives || !drains) &&
        gouge_case_entry(w->input, "loading.%d.hold", stage))
        SAY(" at constant %s",
            gouge_case_number(w->input, "loading.%d.hold", stage) ? "normal stress" : "volume");
    describe_schedule(w, stage, "slip", " by a slip of %.4g mm", " by a slip");
    for (int i = 0; i < GOUGE_COUNT(ends); i++)
        say_if(w, ends[i][1], gouge_case_number(w->input, "loading.%d.%s", stage, ends[i][0]));
    if (gouge_case_entry(w->input, "loading.%d.strain", stage))
        say_if(w, " by a strain of %.4g", gouge_case_number(w->input, "loading.%d.strain", stage));
    if (gouge_result_find(w->report->result, "depletion"))
        say_if(w, ", as the pore pressure went to %+.4g MPa from its first value",
               gouge_case_number(w->input, "loading.%d.pore_pressure", stage));
    say_if(w, " at a strain rate of %.4g/s",
           gouge_case_number(w->input, "loading.%d.strain_rate", stage));
    describe_schedule(w, stage, "velocity", " at %.4g mm/s", " at a velocity");
    say_if(w, " through a spring of %.4g MPa/mm",
           gouge_case_number(w->input, "loading.%d.stiffness", stage));
    describe_schedule(w, stage, "normal_stress", ", as the normal stress went to %.4g MPa",
                      ", with a normal stress");
    if (layer)
        describe_schedule(w, stage, "pore_pressure",
                          ", as the pressure on the drains went to %+.4g MPa",
                          ", with a pressure on the drains");
    say_if(w, " (which ends a cycle that ran %.0f times)",
           gouge_case_number(w->input, "loading.%d.cycles", stage));
}

static void describe_loading(writer *w) {
    const int count = gouge_case_length(w->input, "loading");
    for (int stage = 1; stage <= count && stage <= MOST_STAGES; stage++) {
        SAY("%s", stage == 1 ? "The loading was " : ", and then ");
        describe_stage(w, stage);
    }
    if (count > MOST_STAGES)
        SAY(", and %d more stages", count - MOST_STAGES);
    SAY("%s", count ? ". " : "");
}

static void describe_layer(writer *w) {
    const bool wet = gouge_case_wets_layer(w->input), hot = gouge_case_heats_layer(w->input);
    SAY("A layer %.4g mm high", number(w, "layer.height"));
    if (w->report->material.critical_breakage_energy < GOUGE_INFINITE)
        SAY(", with an imperfection of %.3g %% in E_c,", 100 * number(w, "layer.imperfection"));
    SAY(" was solved without inertia by Cosserat finite elements");
    say_if(w, " (%.0f elements)", found(w, "solver.elements"));
    say_if(w, " on a mesh of up to %.0f cells that follows the slip", found(w, "solver.cells"));
    SAY(", in implicit steps of second order with a tolerance of %g. ",
        number(w, "layer.tolerance"));
    if (wet || hot)
        SAY("Gouge's own extension coupled it to %s%s%s%s. ", wet ? "the flow of pore fluid" : "",
            wet && hot ? " and " : "", hot ? "frictional heating with conduction" : "",
            number(w, "reaction.rate") > 0 ? ", with a reaction" : "");
    if (wet && is(w, "fluid.properties", "water"))
        SAY("The fluid had the properties of water (%s; %s). ", CITE(CITE_WATER),
            CITE(CITE_VISCOSITY));
}

static void describe_specimen(writer *w) {
    if (is(w, "specimen.shape", "cylinder"))
        SAY("A cylinder %.4g mm long and %.4g mm across", number(w, "specimen.length"),
            number(w, "specimen.diameter"));
    else if (is(w, "specimen.shape", "tube"))
        SAY("A tube %.4g mm across, with a hole of radius %.4g mm,", number(w, "specimen.diameter"),
            number(w, "specimen.hole_radius"));
    else if (is(w, "specimen.shape", "borehole"))
        SAY("A hole of radius %.4g mm, unloaded to %.4g MPa,", number(w, "specimen.hole_radius"),
            number(w, "specimen.hole_pressure"));
    else if (is(w, "specimen.shape", "mesh"))
        SAY("A body meshed in Gmsh");
    else
        SAY("A block of %.4g × %.4g", number(w, "specimen.length"), number(w, "specimen.width"));
    if (is(w, "specimen.shape", "box")) {
        say_if(w, " × %.4g", number(w, "specimen.depth"));
        SAY(" mm");
    }
    if (gouge_case_entry(w->input, "specimen.platens"))
        SAY(" between %s platens", gouge_case_text(w->input, "specimen.platens"));
    SAY(" was solved %swithout inertia, by Cosserat finite elements with quadratic displacements "
        "and linear rotations",
        is(w, "specimen.symmetry", "axial")
            ? "with axial symmetry and "
            : (is(w, "specimen.symmetry", "mirror")
                   ? "with a plane of symmetry and "
                   : (found(w, "solver.dimension") == 2 ? "in plane strain and " : "")));
    say_if(w, " (%.0f elements", found(w, "solver.elements"));
    say_if(w, ", %.0f unknowns)", found(w, "solver.unknowns"));
    SAY(", using PETSc (%s), in implicit steps of second order with a tolerance of %g. ",
        CITE(CITE_PETSC), number(w, "specimen.tolerance"));
    if (number(w, "specimen.notch_depth") > 0)
        SAY("It had a notch %.4g mm deep. ", number(w, "specimen.notch_depth"));
    if (number(w, "specimen.weak_size") > 0 && number(w, "specimen.weak_dip") > 0)
        SAY("A zone of %.4g mm was weakened by %.3g %%. ", number(w, "specimen.weak_size"),
            100 * number(w, "specimen.weak_dip"));
    const bool own = found(w, "tube.scatter") > 0;
    if (own || number(w, "specimen.scatter") > 0)
        SAY("Its strength varied at random by %.3g %% over %.4g mm. ",
            100 * (own ? found(w, "tube.scatter") : number(w, "specimen.scatter")),
            own ? found(w, "tube.scatter_length_mm") : number(w, "specimen.scatter_length"));
    if (gouge_result_find(w->report->result, "rocks"))
        SAY("Some groups of its elements had materials of their own. ");
    if (gouge_case_wets_specimen(w->input))
        SAY("Gouge's own extension coupled it to the flow of pore fluid, with linear pressures. ");
    if (found(w, "tension.opened_share") > 0)
        SAY("By Gouge's own extension, a gap opened where the mean stress reached zero. ");
}

static void describe_point(writer *w) {
    SAY("The sample was taken as uniform, and its equations were integrated implicitly with a "
        "tolerance of %g. ",
        number(w, "point.tolerance"));
}

static void describe_fit(writer *w) {
    if (isnan(found(w, "starts.tried")))
        SAY("The parameters that were found follow directly from the measurements. ");
    else
        SAY("The fit was by least squares (%s) from %.0f starts, with each table of data counting "
            "the same. ",
            CITE(CITE_LEAST_SQUARES), found(w, "starts.tried"));
    if (gouge_result_table(w->report->result, "friction"))
        SAY("Each record of friction was simulated as a plain gouge that shears evenly, pulled "
            "through the stiffness of the machine. ");
    say_if(w, "Of the tests and points, it left out %.0f, to be predicted. ", found(w, "held_out"));
    say_if(w,
           "An ensemble of %.0f materials that fit the data was drawn, in which the assumed "
           "parameters vary. ",
           found(w, "ensemble.members"));
}

static void describe_run(writer *w, const char *command) {
    const bool layer = strcmp(command, "layer") == 0, point = strcmp(command, "point") == 0,
               specimen = strcmp(command, "specimen") == 0;
    if (layer)
        describe_layer(w);
    if (point)
        describe_point(w);
    if (specimen)
        describe_specimen(w);
    if ((point || specimen || strcmp(command, "stability") == 0) &&
        number(w, "material.compaction_length") > 0)
        SAY("Gouge's own extension gave compaction bands a length of %.4g mm, which is not a "
            "measured one. ",
            number(w, "material.compaction_length"));
    describe_start(w);
    if (layer || point || specimen || strcmp(command, "stability") == 0)
        describe_loading(w);
    if (!isnan(found(w, "first_band.band_width_mm")) || strcmp(command, "stability") == 0)
        SAY("A band's width is half the wavelength that grows fastest in a linear stability "
            "analysis. ");
    if (strcmp(command, "calibrate") == 0)
        describe_fit(w);
}

static void describe_sweep(writer *w) {
    const char *command = gouge_case_text(w->input, "sweep.command");
    SAY("The case was run %.0f times, and a value of the sweep took the place of any that is named "
        "here. ",
        found(w, "runs.total"));
    if (strcmp(command, "specimen") != 0) {
        describe_run(w, command);
        return;
    }
    SAY("Each run was a specimen, solved without inertia by Cosserat finite elements with "
        "quadratic displacements and linear rotations, using PETSc (%s). ",
        CITE(CITE_PETSC));
}

void gouge_html_methods(gouge_text *page, const gouge_report *report) {
    writer all = {report, report->written, {{0}, {0}}}, *w = &all;
    const char *command = gouge_result_text(report->result, "command");
    CITE(CITE_GOUGE);
    SAY("The results were computed with Gouge %s. ", gouge_version());
    if (strcmp(command, "compare") == 0) {
        SAY("They are earlier runs and measurements, laid over one another. The report of each run "
            "gives its own parameters and methods. ");
    } else {
        describe_model(w);
        if (strcmp(command, "sweep") == 0)
            describe_sweep(w);
        else
            describe_run(w, command);
    }
    if (gouge_result_find(report->result, "numerical_error"))
        SAY("Numerical errors were estimated by solving again with another mesh or tolerance. ");
    if (number(w, "uncertainty.samples") > 0 && gouge_result_find(report->result, "intervals"))
        SAY("Intervals come from further runs with drawn parameters. ");
    gouge_html_element(page, "<h2>Methods</h2>\n<p id=\"methods\">",
                       gouge_text_string(&all.methods.words), "</p>\n");
    gouge_html_citations(page, &all.methods);
    page->failed |= all.methods.words.failed;
    gouge_text_free(&all.methods.words);
}
