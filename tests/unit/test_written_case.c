/* Running a folder's case.yaml gives that folder's results, whichever key was set or swept. */
#include "case/units.h"
#include "support.h"

#define POINTS                                                                                     \
    "p (MPa),q (MPa),rock\n23.78,41.34,a\n61.63,94.9,a\n188.46,205.37,a\n312.77,128.3,b\n"
#define CURVE                                                                                      \
    "axial strain (%),q (MPa),volumetric strain (%),Pc "                                           \
    "(MPa),rock\n0,0,0,30,a\n0.2,34.8,0.13,30,a\n0.4,69.9,0.25,30,a\n1,94.2,0.36,30,a\n2,92.7,0."  \
    "43,30,b\n"
#define SIEVES                                                                                     \
    "size (mm),passing (%),rock\n0.032,16.3,a\n0.125,32.1,a\n0.25,44.2,a\n0.5,100,a\n1,100,b\n"

/* For the keys whose kind and range do not suggest a value: one, and what else it needs. The first
 * ending that fits counts. */
static const char *const examples[][3] = {
    {"format", "1", ""},
    {"title", "a: \"b\" #c", ""},
    {"material.file", "written_material.yaml", ""},
    {"base_material", "written_material.yaml", ""},
    {"materials.#", "/none,material.zeta=0.1", ""},
    {".porosity", "0.23", ""},
    {"initial.breakage", "0.1", ""},
    {"initial.state",
     "0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0.78,0,0.6,0.002,0",
     "loading.path=oedometer"},
    {"loading.#.path", "oedometer", ""},
    {".stress", "700",
     "loading.path=isotropic material.u_phi=0.1 material.bulk_modulus=2000 initial.p0=20"},
    {".measure", "p", "loading.path=oedometer loading.stress=250"},
    {"??", "0.1", "loading.path=general loading.rate.gamma11=1 loading.strain=0.001"},
    {".cycles", "2", ""},
    {".cycle_from", "1", "loading.cycles=2"},
    {".slip", "3", ""},
    {".duration", "2", "loading.strain_rate=0.01"},
    {"#.velocity", "5", ""},
    {"velocity.time", "0,2", "loading.velocity.time=0,1 loading.velocity.velocity=1,2"},
    {"velocity.velocity", "0,2", "loading.velocity.time=0,1 loading.velocity.velocity=1,2"},
    {"rate_sensitivity", "0.01", "loading.strain_rate=0.1"},
    {"imperfection_position", "3", ""},
    {"layer.permeability", "1mD", ""},
    {"rock_permeability", "1mD", ""},
    {"fluid.properties", "water", "fluid.pressure=70"},
    {"stability.load", "0.01", ""},
    {"lode_angle", "10deg", ""},
    {"calibrate.fit", "cohesion", ""},
    {"calibrate.bulk_modulus", "9000", ""},
    {"calibrate.shear_modulus", "7000", ""},
    {"bulk_density", "2000kg/m3", ""},
    {"wave_speed", "2500",
     "calibrate.p_wave_speed=4000 calibrate.s_wave_speed=1500 calibrate.bulk_density=0.002"},
    {"crushing_pressure", "390", ""},
    {"tests.#.p0", "25", ""},
    {"tests.#.path", "undrained", ""},
    {"bounds.*", "0,5", ""},
    {".decimal", "point", ""},
    {".sheet", "none", ""},
    {"data.*", "1,2", ""},
    {"columns.*", "2", ""},
    {"units.*", "MPa", ""},
    {".negate", "void_ratio", ""},
    {".effective", "p", ""},
    {".pore_pressure", "1", ""},
    {".select", "a", ""},
    {"select.*", "a", ""},
    {"first_line", "1", ""},
    {"last_line", "5", ""},
    {"vary.*", "0.1,0.2", ""},
    {"runs.#.*", "0.1", ""},
    {"calibrate.ranges.*", "5,15", "calibrate.fit=friction_angle"},
    {"uncertainty.ranges.*", "0.1,0.2", "uncertainty.samples=2"},
    {"uncertainty.samples", "2", "uncertainty.ranges.material.zeta=0.1,0.2"},
    {"uncertainty.seed", "2", "uncertainty.samples=2 uncertainty.ranges.material.zeta=0.1,0.2"},
    {"uncertainty.ensemble", "written_ensemble.csv", "uncertainty.samples=2"},
    {"uncertainty.members.*", "0.5,0.1,0.2", "uncertainty.samples=2"},
    {"uncertainty.fixed", "material.zeta",
     "uncertainty.samples=2 uncertainty.ensemble=written_ensemble.csv"},
    {"ranges.*", "0.1,0.2", ""},
    {"layer.elements", "30", ""},
    {"solver.kernel", "portable", ""},
    {"threads", "1", ""}};

static const char *const *example_of(const gouge_key *key) {
    for (int i = 0; i < GOUGE_COUNT(examples); i++) {
        const size_t length = strlen(examples[i][0]);
        if (strlen(key->name) >= length &&
            strcmp(key->name + strlen(key->name) - length, examples[i][0]) == 0)
            return examples[i];
    }
    return NULL;
}

/* One that is not the default. */
static void choose_value(const gouge_key *key, gouge_text *value) {
    const int parameter = gouge_string_starts(key->name, "material.")
                              ? gouge_parameter_find(gouge_key_short_name(key))
                              : -1;
    double usual = parameter < 0 ? 0.4 : gouge_parameters_preset(GOUGE_BENTHEIM).value[parameter];
    if (example_of(key)) {
        gouge_text_add(value, example_of(key)[1]);
    } else if (key->kind == GOUGE_PATH) {
        gouge_text_add(value, strstr(key->name, "grading")
                                  ? "written_sieves.csv"
                                  : (strstr(key->name, "tests") || strstr(key->name, "sources")
                                         ? "written_curve.csv"
                                         : "written_points.csv"));
    } else {
        assert_true(key->kind <= GOUGE_CHOICE);
        if (key->fallback && !(key->flags & GOUGE_LIST))
            gouge_value_read(key, key->fallback, &usual, NULL);
        gouge_value_write(key,
                          key->kind == GOUGE_CHOICE
                              ? usual != 1
                              : (key->kind == GOUGE_INTEGER ? usual + 1 : 0.93 * usual),
                          value);
    }
}

static void name_key(const gouge_key *key, gouge_text *name) {
    for (const char *at = key->name; *at; at++) {
        if (*at != '*')
            gouge_text_append(name, *at == '#' ? "1" : (*at == '?' ? "2" : at), 1);
        else if ((key->flags & GOUGE_OF_KEY) || strstr(key->name, "uncertainty."))
            gouge_text_add(name, "material.zeta");
        else
            gouge_text_add(name,
                           key->flags & GOUGE_OF_PARAMETER
                               ? "cohesion"
                               : (key->flags & GOUGE_OF_COLUMN
                                      ? "rock"
                                      : (strstr(key->name, "grading.columns") ? "passing" : "q")));
    }
}

/* The summary, the documents and the tables. */
static gouge_status outcome(const gouge_analysis *analysis, const gouge_case *input,
                            gouge_text *text) {
    gouge_result *result;
    const gouge_status status = gouge_run(analysis->name, input, NULL, NULL, &result, NULL);
    if (!result)
        return status;

    gouge_text_add(text, gouge_result_summary(result));
    for (int i = 0; gouge_result_document_name(result, i); i++)
        gouge_text_add(text, gouge_result_document(result, gouge_result_document_name(result, i)));
    for (const gouge_table *table = result->tables; table < result->tables + result->table_count;
         table++)
        for (int i = 0; i < table->count; i++)
            gouge_text_append(text, table->values[i], table->rows * sizeof(double));
    gouge_result_destroy(result);
    return status;
}

/* Returns whether the case ran. */
static bool check(const gouge_analysis *analysis, gouge_case *input) {
    gouge_text yaml = {0}, first = {0}, second = {0};
    gouge_case *again = gouge_case_create();
    gouge_error error;
    const gouge_status status = outcome(analysis, input, &first);
    assert_true(!analysis->resolve || analysis->resolve(input, NULL) == GOUGE_OK);
    gouge_case_write(input, analysis->sections, &yaml);
    if (gouge_case_parse(again, &yaml, (gouge_origin){"case.yaml", 1, false}, &error) != GOUGE_OK)
        fail_msg("%s in\n%s", error.message, yaml.data);
    if (outcome(analysis, again, &second) != status || first.length != second.length ||
        memcmp(gouge_text_string(&first), gouge_text_string(&second), first.length) != 0) {
        write_file("written_case.yaml", yaml.data, yaml.length);
        fail_msg("`gouge %s` gives other results from written_case.yaml", analysis->name);
    }
    gouge_text_free(&yaml);
    gouge_text_free(&first);
    gouge_text_free(&second);
    gouge_case_destroy(again);
    gouge_case_destroy(input);
    return status == GOUGE_OK;
}

/* A short run that a key can be added to. */
static gouge_case *base_for(const gouge_analysis *analysis, const gouge_key *key) {
    const char *table = "", *needs = example_of(key) ? example_of(key)[2] : "";
    if (strstr(key->name, "grading"))
        table = "calibrate.grading=written_sieves.csv";
    if (analysis == &gouge_surface_analysis)
        table = "surface.breakage=0.2 surface.chi=0.5 surface.zeta=0.5";
    if (strstr(key->name, "sources"))
        table = "compare.sources.1=written_curve.csv";
    if (strstr(key->name, "tests"))
        table =
            strstr(key->name, "volume")
                ? "calibrate.tests.1=written_curve.csv calibrate.tests.1.volume=written_curve.csv"
                : "calibrate.tests.1=written_curve.csv";
    if (gouge_key_is_within(key, "fluid|heat|reaction") && strchr(key->name, '.'))
        table = *key->name == 'r' ? "loading.velocity=10 loading.slip=1 reaction.rate=1 "
                                    "reaction.activation_energy=1 reaction.heat=1 reaction.fluid=0"
                                  : "loading.velocity=10 loading.slip=1";
    return case_of("layer.elements=24 layer.tolerance=0.01 point.tolerance=0.001 output.points=2 "
                   "table=written_points.csv surface.points=written_points.csv "
                   "calibrate.yield_points=written_points.csv calibrate.starts=1 "
                   "calibrate.fit=cohesion calibrate.ensemble=2 solver.check=false %s %s %s",
                   analysis == &gouge_sweep_analysis
                       ? "sweep.samples=2 sweep.ranges.material.tortuosity_exponent=4,5 "
                         "sweep.vary.material.l_phi=0.15,0.16"
                       : "",
                   table, needs);
}

static int check_key(const gouge_analysis *analysis, const gouge_key *key) {
    gouge_text name = {0}, value = {0}, swept = {0};
    name_key(key, &name);
    choose_value(key, &value);
    gouge_case *input = base_for(analysis, key);
    gouge_error error;
    if (gouge_case_set(input, name.data, value.data, &error) != GOUGE_OK)
        fail_msg("%s", error.message);
    int ran = check(analysis, input);
    for (int way = 0;
         analysis == &gouge_sweep_analysis && !gouge_string_starts(key->name, "sweep.") && way < 2;
         way++) {
        input = base_for(analysis, key);
        gouge_text_clear(&swept);
        gouge_text_format(&swept, "sweep.%s.%s", way ? "runs.2" : "vary", name.data);
        assert_int_equal(gouge_case_set(input, "sweep.command",
                                        strstr(key->name, "layer.") ||
                                                gouge_case_entry(input, "loading.1.velocity") ||
                                                strstr(key->name, "slip") ||
                                                strstr(key->name, "velocity")
                                            ? "layer"
                                            : "point",
                                        NULL),
                         GOUGE_OK);
        assert_int_equal(gouge_case_set(input, swept.data, value.data, NULL), GOUGE_OK);
        assert_int_equal(
            gouge_case_set(input, "material.file", way ? "written_base.yaml" : NULL, NULL),
            GOUGE_OK);
        ran += check(analysis, input);
    }
    gouge_text_free(&name);
    gouge_text_free(&value);
    gouge_text_free(&swept);
    return ran;
}

TEST(the_written_case_is_the_same_case_for_every_key) {
    static const char *const files[][2] = {
        {"written_points.csv", POINTS},
        {"written_curve.csv", CURVE},
        {"written_sieves.csv", SIEVES},
        {"written_ensemble.csv", "material.zeta,material.l_phi\n0.5,0.16\n0.1,0.16\n0.2,0.17\n"},
        {"written_material.yaml",
         "material: {zeta: 0.3, preset: bentheim-lab}\ninitial: {porosity: 0.23}\n"},
        {"written_base.yaml",
         "material: {zeta: 0.7, cohesion: 15}\ninitial: {chi: 0.6, breakage: 0.01}\n"}};
    for (int i = 0; i < GOUGE_COUNT(files); i++)
        write_file(files[i][0], files[i][1], strlen(files[i][1]));
    const gouge_key *key;
    for (int i = 0; (key = gouge_key_at(i)); i++) {
        int ran = 0;
        for (const gouge_analysis *const *each = gouge_analyses; *each; each++)
            ran += *each != &gouge_specimen_analysis &&
                           !gouge_string_starts(key->name, "specimen.") &&
                           gouge_key_is_within(key, (*each)->sections)
                       ? check_key(*each, key)
                       : 0;
        /* The first two are refused beside a text file, and must be refused again. The library runs
         * a specimen from its written case, so its own tests cover that. */
        if (!ran && !gouge_string_starts(key->name, "specimen.") && !strstr(key->name, ".sheet") &&
            !strstr(key->name, ".data."))
            fail_msg("no run with %s came to its end", key->name);
    }
}

TEST(a_sweep_keeps_every_key_of_what_it_runs) {
    const gouge_key *key;
    for (const gouge_analysis *const *each = gouge_analyses; *each; each++)
        for (int i = 0; (*each)->swept && (key = gouge_key_at(i)); i++)
            if (gouge_key_is_within(key, (*each)->sections) &&
                !gouge_key_is_within(key, gouge_sweep_analysis.sections))
                fail_msg("the case of a sweep leaves out %s", key->name);
}

RUN_TESTS(T(the_written_case_is_the_same_case_for_every_key),
          T(a_sweep_keeps_every_key_of_what_it_runs))
