/* Running a folder's case.yaml gives that folder's results, whichever key was set or swept. */
#include "every_key.h"
#include "support.h"

/* A written case leaves out the keys of other commands, and so the warnings about them. */
static void forget_unused(gouge_result *result) {
    json_t *warnings = gouge_result_find(result, "warnings");
    for (size_t i = json_array_size(warnings); i-- > 0;)
        if (strstr(json_string_value(json_array_get(warnings, i)), " has no effect here"))
            json_array_remove(warnings, i);
    json_object_del(result->summary, "unused_keys");
}

/* The summary, the documents and the tables. */
static gouge_status outcome(const gouge_analysis *analysis, const gouge_case *input,
                            gouge_text *text) {
    gouge_result *result;
    const gouge_status status = gouge_run(analysis->name, input, NULL, NULL, &result, NULL);
    if (!result)
        return status;
    forget_unused(result);
    gouge_text_add(text, gouge_result_summary(result));
    for (int i = 0; gouge_result_document_name(result, i); i++)
        gouge_text_add(text, gouge_result_document(result, gouge_result_document_name(result, i)));
    for (int t = 0; t < result->table_count; t++)
        for (int i = 0; i < result->tables[t]->count; i++)
            gouge_text_append(text, result->tables[t]->values[i],
                              result->tables[t]->rows * sizeof(double));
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
    const char *table = "", *needs = needs_of(key);
    if (strstr(key->name, "peak_points"))
        table = "calibrate.peak_points=written_points.csv";
    if (strstr(key->name, "grading"))
        table = "calibrate.grading=written_sieves.csv";
    if (analysis == &gouge_surface_analysis)
        table = "surface.breakage=0.2 surface.chi=0.5 surface.zeta=0.5";
    if (!*needs && !strstr(key->name, ".file") && !strstr(key->name, ".data.")) {
        table = strstr(key->name, "velocity.") ? "loading.velocity=written_velocity.csv" : table;
        table = strstr(key->name, "slip.") ? "loading.slip=written_log.csv" : table;
        table = strstr(key->name, "normal_stress.")
                    ? "loading.velocity=1 loading.normal_stress=written_log.csv"
                    : table;
        table = strstr(key->name, "#.pore_pressure.")
                    ? "loading.velocity=1 fluid.walls=drained loading.pore_pressure=written_log.csv"
                    : table;
    }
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
    write_example_files();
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
        for (int i = 0; (*each)->curves && (key = gouge_key_at(i)); i++)
            if (gouge_key_is_within(key, (*each)->sections) &&
                !gouge_key_is_within(key, gouge_sweep_analysis.sections))
                fail_msg("the case of a sweep leaves out %s", key->name);
}

RUN_TESTS(T(the_written_case_is_the_same_case_for_every_key),
          T(a_sweep_keeps_every_key_of_what_it_runs))
