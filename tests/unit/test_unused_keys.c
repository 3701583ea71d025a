/* Every key, given to every solver, is refused, or changes the results, or draws a warning that it
 * has no effect; and then it has none. */
#include "analysis/specimen/remote.h"
#include "every_key.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define SHORT "output.points=3 solver.check=false "
#define LAYER SHORT "layer.tolerance=0.003 loading.strain=0.02 "
#define TIMED LAYER "material.rate_sensitivity=0.02 loading.velocity=1000 "
#define WET TIMED "fluid.permeability=1e-16 heat.capacity=2.5 "
#define BOX                                                                                        \
    SHORT "specimen.length=8 specimen.width=4 specimen.element_size=4 specimen.tolerance=0.03 "

typedef struct {
    const char *analysis, *settings;
    /* The endings of keys that it takes, though they leave the numbers of this case as they are. */
    const char *taken;
} solver;

/* These say what would be so anyway, or guard against what does not happen here. */
#define ALWAYS_TAKEN                                                                               \
    ".columns.*|.units.*|.file|.cycle_from|.symmetric|.decimal|.last_line|.first_line|.kernel|."   \
    "melting_temperature|"

static bool ends_in(const char *name, const char *endings) {
    for (const char *dot = name; dot; dot = strchr(dot + 1, '.'))
        if (gouge_choice_find(endings, dot) >= 0)
            return true;
    return false;
}

/* All that a run gives, but for its warnings. NULL if it is refused. */
static gouge_result *outcome(const solver *s, const gouge_case *input, gouge_text *numbers) {
    gouge_result *result;
    gouge_run(s->analysis, input, NULL, NULL, &result, NULL);
    if (!result)
        return NULL;
    json_t *summary = json_copy(result->summary);
    json_object_del(summary, "warnings");
    json_object_del(summary, "unused_keys");
    json_object_del(summary, "material");
    char *text = json_dumps(summary, 0);
    gouge_text_add(numbers, text);
    free(text);
    json_decref(summary);
    for (int i = 0; gouge_result_document_name(result, i); i++)
        if (strcmp(gouge_result_document_name(result, i), "failure.yaml") != 0)
            gouge_text_add(numbers,
                           gouge_result_document(result, gouge_result_document_name(result, i)));
    for (int t = 0; t < result->table_count; t++)
        for (int i = 0; i < result->tables[t]->count; i++)
            gouge_text_append(numbers, result->tables[t]->values[i],
                              result->tables[t]->rows * sizeof(double));
    return result;
}

static bool warns_of(const gouge_result *result, const char *name, const char *words) {
    const json_t *warnings = gouge_result_find(result, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        const char *warning = json_string_value(json_array_get(warnings, i));
        if (strstr(warning, name) && strstr(warning, words))
            return true;
    }
    return false;
}

static const gouge_analysis *analysis_of(const solver *s) {
    const gouge_analysis *const *each = gouge_analyses;
    while (strcmp((*each)->name, s->analysis) != 0)
        each++;
    return *each;
}

/* Returns whether the key is at fault. */
static bool check_key(const solver *s, const gouge_key *key, const gouge_text *usual) {
    const bool within = gouge_key_is_within(key, analysis_of(s)->sections);
    const char *needs = within ? needs_of(key) : "";
    gouge_text name = {0}, value = {0}, without = {0}, with = {0};
    gouge_case *input = case_of("%s %s", s->settings, needs);
    name_key(key, &name);
    choose_value(key, &value);
    const char *before = gouge_case_text(input, "%s", name.data);
    const bool given = before && strcmp(before, value.data) == 0;
    if (*needs)
        gouge_result_destroy(outcome(s, input, &without));
    gouge_error error;
    if (strcmp(name.data, "fluid.diffusivity") == 0)
        gouge_case_set(input, "fluid.permeability", NULL, NULL);
    if (gouge_case_set(input, name.data, value.data, &error) != GOUGE_OK)
        fail_msg("%s", error.message);
    const gouge_entry *stored = &input->entries[input->count - 1];
    gouge_result *result = given ? NULL : outcome(s, input, &with);
    const gouge_text *other = *needs ? &without : usual;
    const bool same = with.length == other->length &&
                      memcmp(gouge_text_string(&with), gouge_text_string(other), with.length) == 0,
               unused = warns_of(result, stored->name, " has no effect "),
               told = unused || warns_of(result, name.data, ""),
               taken = within && (gouge_string_starts(key->name, "material.") ||
                                  ends_in(key->name, ALWAYS_TAKEN) || ends_in(key->name, s->taken));
    /* Two commands write the whole material out, and any key of the fluid turns that on. */
    const bool echoed = (gouge_choice_find("material|calibrate", s->analysis) >= 0 &&
                         gouge_string_starts(key->name, "material.")) ||
                        warns_of(result, name.data, "only turns the fluid on");
    const bool faulty = result && (same ? !told && !taken : unused && other->length && !echoed);
    if (faulty)
        print_message("%s with %s: %s %s\n", s->analysis, s->settings, name.data,
                      same ? "is dropped in silence" : "has an effect, against its warning");
    gouge_result_destroy(result);
    gouge_case_destroy(input);
    gouge_text *const texts[] = {&name, &value, &without, &with};
    for (int i = 0; i < GOUGE_COUNT(texts); i++)
        gouge_text_free(texts[i]);
    return faulty;
}

static bool is_of_table(const gouge_key *key) {
    return strstr(key->name, "velocity.") || strstr(key->name, "slip.") ||
           strstr(key->name, "normal_stress.") || strstr(key->name, "#.pore_pressure.");
}

static void check(const solver *solvers, int count) {
    int faults = 0;
    mkdir("unused_keys", 0777);
    assert_int_equal(chdir("unused_keys"), 0);
    write_example_files();
    for (const solver *s = solvers; s < solvers + count; s++) {
        gouge_text usual = {0};
        gouge_case *input = case_of("%s", s->settings);
        gouge_result *result = outcome(s, input, &usual);
        assert_string_equal(gouge_result_text(result, "status"), "done");
        assert_null(gouge_result_find(result, "unused_keys"));
        const gouge_key *key;
        for (int i = 1; (key = gouge_key_at(i)); i++) {
            /* A specimen is never sent the keys of other commands, so one of each section will do.
             */
            const bool alike =
                analysis_of(s) == &gouge_specimen_analysis &&
                (!gouge_key_is_within(key, "initial|loading|specimen|uncertainty|output|solver") ||
                 is_of_table(key)) &&
                strncmp(key->name, gouge_key_at(i - 1)->name, 5) == 0;
            if (!alike && !(key->flags & GOUGE_OF_HOST) && strcmp(key->name, "files.#") != 0)
                faults += check_key(s, key, &usual);
        }
        gouge_result_destroy(result);
        gouge_case_destroy(input);
        gouge_text_free(&usual);
    }
    assert_int_equal(chdir(".."), 0);
    assert_int_equal(faults, 0);
}

TEST(no_key_is_dropped_by_a_layer) {
    static const solver layers[] = {
        {"layer", LAYER, ""},
        {"layer", LAYER "layer.symmetric=false", ""},
        {"layer", LAYER "material.model=original layer.walls=free", ""},
        {"layer", SHORT "layer.tolerance=0.003 loading.velocity=written_velocity.csv", ""},
        {"layer", TIMED, ""},
        {"layer",
         TIMED "material.preset=mature material.ageing_sensitivity=0.01 layer.height=0.5 "
               "loading.stiffness=1e4",
         "uncertainty.fixed"},
        {"layer", TIMED "fluid.walls=sealed", "fluid.pressure|fluid.bottom_wall"},
        {"layer",
         WET
         "reaction.rate=100 reaction.activation_energy=1000 reaction.heat=10 reaction.fluid=0.01",
         ""}};
    check(layers, GOUGE_COUNT(layers));
}

TEST(no_key_is_dropped_by_the_other_commands) {
    static const solver others[] = {
        {"point", "output.points=3 loading.path=triaxial loading.strain=0.03", ""},
        {"point", "output.points=3", ".orientation"},
        {"point", "output.points=3 material.cement=50", ".orientation"},
        {"stability", "", ".cycles|point.tolerance|.orientation"},
        {"surface", "surface.breakage=0.2 surface.chi=0.5 surface.zeta=0.5", ""},
        {"material", "", ""},
        {"calibrate",
         "calibrate.yield_points=written_points.csv calibrate.fit=cohesion calibrate.starts=2 "
         "calibrate.ensemble=2",
         ""},
        {"table", "table=written_points.csv", "table|.effective"},
        {"compare", "compare.sources.1=written_curve.csv", ".sources.#"}};
    check(others, GOUGE_COUNT(others));
}

TEST(no_key_is_dropped_by_a_specimen) {
    static const solver specimens[] = {
        {"specimen", BOX "loading.strain=0.008", "output.fields"},
        {"specimen", BOX "loading.path=shear loading.strain=0.005", "output.fields"},
        {"specimen",
         SHORT "specimen.shape=borehole specimen.element_size=10 specimen.tolerance=0.03 "
               "specimen.far_stress=60,50,55 specimen.hole_pressure=40",
         "output.fields|specimen.tolerance"}};
    char path[PATH_MAX];
    if (gouge_specimen_program(path, NULL) != GOUGE_OK)
        skip();
    check(specimens, GOUGE_COUNT(specimens));
}

RUN_TESTS(T(no_key_is_dropped_by_a_layer), T(no_key_is_dropped_by_the_other_commands),
          T(no_key_is_dropped_by_a_specimen))
