/* The keys that the analyses share, and the order of all keys. The material's parameters are
 * declared in material/parameters.h. */
#include "lab/keys.h"
#include "analysis/analysis.h"
#include "layer/layer.h"

// clang-format off
/* What a quantity that may change with time takes besides a number. */
#define GOUGE_KEY_SERIES(name, leaf, kind, most) \
    GOUGE_KEY_NUMBER(name ".time", TIME, GOUGE_LIST, -1e15, 1e15, NULL, "layer: such a table in the case itself, with the next key"), \
    GOUGE_KEY_NUMBER(name "." leaf, kind, GOUGE_LIST, -(most), most, NULL, "layer: the " leaf " at each of those times"), \
    GOUGE_KEY_TABLE_PARTS(name)

static const gouge_key leading[] = {
    GOUGE_KEY_NUMBER("format", INTEGER, 0, 1, GOUGE_CASE_FORMAT, "1", "version of the case format"),
    GOUGE_KEY_TEXT("title", WORDS, GOUGE_OPTIONAL, "heading of the report"),
    GOUGE_KEY_CHOICE("material.preset", GOUGE_PRESET_CHOICES, "bentheim", "the source of every parameter that is not given"),
    GOUGE_KEY_TEXT("material.file", PATH, 0, "a material.yaml, whose values override the preset"),
};
// clang-format on

// clang-format off
static const gouge_key testing[] = {
    GOUGE_KEY_CHOICE("material.loose_breakage", "auto|true|false", "auto", "whether grains break at chi below 0; auto: yes, unless that runs away"),
    GOUGE_KEY_TEXT("material.origin.*", WORDS, GOUGE_OF_PARAMETER, "measured, fitted, given, assumed or undetermined, and then the value that this was said of; `gouge calibrate` writes it"),
    GOUGE_KEY_CHOICE("material.packing", "auto|porosity", NULL, "porosity: the limits of packing lie a ninth either side of it; auto, the default: only if it is outside the preset's"),
    GOUGE_KEY_NUMBER("material.friction", NUMBER, GOUGE_OPEN | GOUGE_POROUS_ONLY, 0, 1, NULL, "f; sets friction_angle to asin(f)"),
    GOUGE_KEY_NUMBER("material.compaction_length", LENGTH, 0, 0, 1e4, NULL, "l: gives compaction bands a width, in specimens and the stability analysis; 0 if not given"),
    GOUGE_KEY_CHOICE("material.tension", "stop|open", NULL, "specimen: at zero pressure the run stops, or a gap opens; open if not given"),
    GOUGE_KEY_NUMBER("material.tensile_strength", STRESS, 0, 0, 1e5, NULL, "point and specimen: warn beyond this tension; a tenth of the unconfined strength if not given"),
    GOUGE_KEY_NUMBER("material.void_ratio_min", NUMBER, GOUGE_ABOVE_LOW | GOUGE_POROUS_ONLY, 0, 50, NULL, "of the densest packing; sets alpha_upper"),
    GOUGE_KEY_NUMBER("material.void_ratio_max", NUMBER, GOUGE_ABOVE_LOW | GOUGE_POROUS_ONLY, 0, 50, NULL, "of the loosest packing; sets alpha_lower"),
    GOUGE_KEY_NUMBER("initial.p0", STRESS, 0, 0, 1e5, "200", "isotropic stress before loading"),
    GOUGE_KEY_NUMBER("initial.stress", STRESS, GOUGE_LIST, 0, 1e5, NULL, "along axes 1, 2 and 3, instead of p0; in a layer the last two must be equal"),
    GOUGE_KEY_CHOICE("initial.stresses", "effective|total", NULL, "total: fluid.pressure is taken from every normal stress that is given; effective if not given"),
    GOUGE_KEY_NUMBER("initial.chi", NUMBER, GOUGE_POROUS_ONLY, 0, 1, "0.5", "relative solid fraction at p0: 0 loosest, 1 densest"),
    GOUGE_KEY_NUMBER("initial.porosity", NUMBER, GOUGE_OPEN | GOUGE_POROUS_ONLY, 0, 1, NULL, "unstressed porosity; replaces chi"),
    GOUGE_KEY_NUMBER("initial.void_ratio", NUMBER, GOUGE_ABOVE_LOW | GOUGE_POROUS_ONLY, 0, 50, NULL, "unstressed; sets the porosity"),
    GOUGE_KEY_NUMBER("initial.breakage", NUMBER, GOUGE_BELOW_HIGH, 0, 1, "0", "B before loading"),
    GOUGE_KEY_NUMBER("initial.state", NUMBER, GOUGE_LIST, -1e9, 1e9, NULL, "a whole state, as failure.yaml stores it; replaces the keys above"),
    GOUGE_KEY_CHOICE("loading.#.path", GOUGE_PATH_CHOICES, "shear", "the kind of test"),
    GOUGE_KEY_CHOICE("loading.#.hold", "volume|normal-stress", "volume", "what stays constant in shear"),
    GOUGE_KEY_NUMBER("loading.#.strain", NUMBER, 0, -100, 100, GOUGE_DEFAULT(GOUGE_LAYER_STRAIN), "change of the driven strain; with a stress, its limit"),
    GOUGE_KEY_NUMBER("loading.#.slip", LENGTH, GOUGE_OR_FILE, -1e6, 1e6, NULL, "layer: how far the load point goes, instead of strain; or a table of time and displacement"),
    GOUGE_KEY_SERIES("loading.#.slip", "slip", LENGTH, 1e7),
    GOUGE_KEY_NUMBER("loading.#.duration", TIME, GOUGE_ABOVE_LOW, 0, 1e15, NULL, "end the stage after this time, or reach its strain or stress evenly in it; a layer at velocity 0 is held"),
    GOUGE_KEY_NUMBER("loading.#.velocity", VELOCITY, GOUGE_OR_FILE, -1e5, 1e5, NULL, "layer: of the load point, which is the top wall unless there is a spring; or a table of time and velocity, or of time and slip"),
    GOUGE_KEY_SERIES("loading.#.velocity", "velocity", VELOCITY, 1e5),
    GOUGE_KEY_NUMBER("loading.#.stiffness", STIFFNESS, GOUGE_ABOVE_LOW, 0, 1e9, NULL, "layer: of a spring between the load point and the top wall, from this stage on"),
    GOUGE_KEY_NUMBER("loading.#.damping", DAMPING, 0, 0, 1e9, NULL, "layer: a stress against the wall's speed, from this stage on; 0.004 with a spring and 0 under a stress if not given"),
    GOUGE_KEY_NUMBER("loading.#.normal_stress", STRESS, GOUGE_OR_FILE, 0, 1e5, NULL, "layer: the total normal stress, less the initial pore pressure, that the stage reaches; or a table of it"),
    GOUGE_KEY_SERIES("loading.#.normal_stress", "normal_stress", STRESS, 1e5),
    GOUGE_KEY_NUMBER("loading.#.strain_rate", RATE, GOUGE_ABOVE_LOW, 0, 1e9, NULL, "of the driven strain, for a rate law or a wet specimen"),
    GOUGE_KEY_NUMBER("loading.#.stress", STRESS, 0, -1e6, 1e6, NULL, "end the stage at this stress; a layer's shear stress goes evenly to it, in the stage's duration"),
    GOUGE_KEY_NUMBER("loading.#.pore_pressure", STRESS, GOUGE_OR_FILE, -1e5, 1e5, NULL, "the rise since the start that a point or the drains reach; negative to deplete. A layer takes a table too"),
    GOUGE_KEY_SERIES("loading.#.pore_pressure", "pore_pressure", STRESS, 1e5),
    GOUGE_KEY_CHOICE("loading.#.measure", GOUGE_MEASURE_CHOICES, "auto", "which stress that is; auto suits the path"),
    GOUGE_KEY_NUMBER("loading.#.rate.gamma??", NUMBER, 0, -1e3, 1e3, NULL, "general path: strain per unit load"),
    GOUGE_KEY_NUMBER("loading.#.rate.kappa??", CURVATURE, 0, -1e3, 1e3, NULL, "general path: curvature per unit load"),
    GOUGE_KEY_NUMBER("loading.#.rate.tau??", STRESS, 0, -1e7, 1e7, NULL, "general path: stress per unit load"),
    GOUGE_KEY_NUMBER("loading.#.rate.mu??", COUPLE, 0, -1e7, 1e7, NULL, "general path: couple stress per unit load"),
    GOUGE_KEY_NUMBER("loading.#.cycles", INTEGER, 0, 1, GOUGE_MOST_STAGES, NULL, "run the stages from cycle_from to this one so many times"),
    GOUGE_KEY_NUMBER("loading.#.cycle_from", INTEGER, 0, 1, GOUGE_MOST_STAGES, NULL, "first stage of the cycle; the one before this if not given"),
};
// clang-format on

// clang-format off
static const gouge_key trailing[] = {
    GOUGE_KEY_NUMBER("uncertainty.samples", INTEGER, 0, 0, 100000, NULL, "runs with drawn parameters, which give intervals"),
    GOUGE_KEY_TEXT("uncertainty.ranges.*", WORDS, GOUGE_LIST, "[low, high] or [low, high, log] of a key"),
    GOUGE_KEY_NUMBER("uncertainty.seed", INTEGER, 0, 0, 1e15, NULL, "of the draws from those ranges; 1 if not given"),
    GOUGE_KEY_TEXT("uncertainty.ensemble", PATH, 0, "an ensemble.csv of a calibration; material.file sets this"),
    GOUGE_KEY_TEXT("uncertainty.members.*", WORDS, GOUGE_LIST, "such an ensemble in the case itself: a key's best value, and then the others"),
    GOUGE_KEY_TEXT("uncertainty.fixed", WORDS, GOUGE_LIST, "keys that the ensemble is to leave alone"),
    GOUGE_KEY_NUMBER("output.points", INTEGER, 0, 1, 100000, GOUGE_DEFAULT(GOUGE_OUTPUT_POINTS), "equal intervals of load between rows, in each stage"),
    GOUGE_KEY_CHOICE("output.spacing", "equal|log", "equal", "log: equal factors instead, over four decades, and for a layer down to its first microns"),
    GOUGE_KEY_SWITCH("output.fields", "true", "keep a layer's fields at every output point"),
    GOUGE_KEY_CHOICE("solver.kernel", GOUGE_ISA_CHOICES, "auto", "instruction set of the stress update"),
    GOUGE_KEY_CHOICE("solver.check", "auto|true|false", NULL, "as --check; auto, the default, checks a layer that gives reason for doubt"),
    GOUGE_KEY_NUMBER("solver.threads", INTEGER, GOUGE_OF_HOST, 1, 1024, NULL, "as --threads; all cores in the program and one in the library if not given"),
    GOUGE_KEY_NUMBER("solver.checkpoint_seconds", NUMBER, GOUGE_OF_HOST, 0, 1e6, "1", "least time between checkpoints; unless it is 0, they also take at most a twentieth of the run"),
    GOUGE_KEY_TEXT("files.#", WORDS, GOUGE_LIST, "a file that the case names, and its copy beside the results, as case.yaml records it"),
};
// clang-format on

/* Returns one of a list, or else counts the list off the index. */
static const gouge_key *pick(const gouge_key *keys, int count, int *index) {
    *index -= count;
    return *index < 0 ? &keys[*index + count] : NULL;
}

const gouge_key *gouge_key_at(int index) {
    const gouge_key *key = pick(leading, GOUGE_COUNT(leading), &index);
    key = key ? key : pick(gouge_parameter_keys, GOUGE_PARAMETER_COUNT, &index);
    key = key ? key : pick(testing, GOUGE_COUNT(testing), &index);
    for (const gouge_analysis *const *each = gouge_analyses; *each && !key; each++)
        key = pick((*each)->keys, (*each)->key_count, &index);
    return key ? key : pick(trailing, GOUGE_COUNT(trailing), &index);
}

gouge_case *gouge_case_create(void) {
    return gouge_case_make(gouge_key_at);
}
