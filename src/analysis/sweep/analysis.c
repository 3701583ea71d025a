/* The descriptor of `gouge sweep`. */
#include "analysis/sweep/sweep.h"

#define CHOICE(name) "|" #name
#define NO_CHOICE(name)

// clang-format off
static const gouge_key keys[] = {
    GOUGE_KEY_CHOICE("sweep.command", &GOUGE_ANALYSES(CHOICE, NO_CHOICE)[1], "layer", "what each run is"),
    GOUGE_KEY_TEXT("sweep.vary.*", WORDS, GOUGE_LIST | GOUGE_OF_KEY, "values of a key; the grid of all such keys is run"),
    GOUGE_KEY_TEXT("sweep.runs.#.*", WORDS, GOUGE_OF_KEY, "a key's value in one run of an explicit list"),
    GOUGE_KEY_TEXT("sweep.ranges.*", WORDS, GOUGE_LIST | GOUGE_OF_KEY, "[low, high] or [low, high, log] of a key, for a Latin hypercube"),
    GOUGE_KEY_NUMBER("sweep.samples", INTEGER, 0, 1, GOUGE_MOST_RUNS, "100", "size of the Latin hypercube"),
    GOUGE_KEY_NUMBER("sweep.seed", INTEGER, 0, 0, 1e15, "1", "seed of the Latin hypercube"),
    GOUGE_KEY_SWITCH("sweep.curves", NULL, "keep the curves of each run, and draw them"),
    GOUGE_KEY_TEXT("sweep.materials.#", WORDS, GOUGE_LIST, "the content of a swept material file, as case.yaml records it"),
    GOUGE_KEY_TEXT("sweep.base_material", PATH, 0, "the material file of the runs that name none, as case.yaml records it"),
};
// clang-format on

static void headline(const gouge_result *r, gouge_text *text) {
    static const gouge_headline lines[] = {{"Runs", "%.0f", "runs.total"},
                                           {"  done", "%.0f", "runs.done"},
                                           {"  failed", "%.0f", "runs.failed"}};
    gouge_headline_add_all(text, r, lines, GOUGE_COUNT(lines));
}

static void describe(gouge_methods *w) {
    SAY("The case was run %.0f times, and a value of the sweep took the place of any that is named "
        "here. ",
        FOUND("runs.total"));
    gouge_analysis_find(gouge_case_text(w->input, "sweep.command"))->describe(w);
}

const gouge_analysis gouge_sweep_analysis = {
    .name = "sweep",
    .keys = keys,
    .key_count = GOUGE_COUNT(keys),
    .purpose = "Run layer, point or specimen over many parameter values",
    .sections = "material|initial|loading|layer|fluid|heat|reaction|point|specimen|stability|"
                "uncertainty|output|solver|sweep",
    .resolve = gouge_plan_resolve,
    .describe = describe,
    .run = gouge_sweep_job,
    .headline = headline,
    .files = "sweep.csv|curves.csv",
    .keeps = GOUGE_KEEPS_RUNS};
