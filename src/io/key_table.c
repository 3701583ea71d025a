/* The declarations of the case keys. The material's parameters are in material/parameters.h. */
#include "io/keys.h"

#include "base/isa.h"
#include "material/parameters.h"
#include "point/point.h"

#define NUMBER(name, kind, flags, low, high, fallback, help)                                       \
    { name, GOUGE_##kind, flags, low, high, fallback, help, NULL }
#define CHOICE(name, choices, fallback, help)                                                      \
    { name, GOUGE_CHOICE, 0, 0, 99, fallback, help, choices }
#define TEXT(name, kind, flags, help) NUMBER(name, kind, flags, 0, 0, NULL, help)
#define SWITCH "false|true"
#define POSITIVE GOUGE_ABOVE_LOW

// clang-format off
/* A table is a file's name, or a mapping with these keys. */
#define TABLE(name, help) \
    TEXT(name, PATH, 0, help), \
    TEXT(name ".file", PATH, 0, "the table's file"), \
    TEXT(name ".sheet", WORDS, 0, "the sheet of a workbook"), \
    {name ".columns.*", GOUGE_WORDS, 0, 0, 0, NULL, \
     "the heading or position of a quantity's column", GOUGE_QUANTITY_CHOICES}, \
    {name ".units.*", GOUGE_WORDS, 0, 0, 0, NULL, \
     "the unit of a quantity whose column gives none", GOUGE_QUANTITY_CHOICES}, \
    {name ".negate", GOUGE_CHOICE, GOUGE_LIST, 0, 99, NULL, \
     "quantities that the file counts positive in tension", GOUGE_QUANTITY_CHOICES}, \
    TEXT(name ".select", WORDS, 0, "keep only rows that have a cell containing this text"), \
    NUMBER(name ".first_line", INTEGER, 0, 1, 1e9, NULL, "ignore lines before this one"), \
    NUMBER(name ".last_line", INTEGER, 0, 1, 1e9, NULL, "ignore lines after this one"), \
    CHOICE(name ".decimal", "point|comma", NULL, "the decimal mark, where the file leaves doubt")

static const gouge_key leading[] = {
    NUMBER("format", INTEGER, 0, 1, GOUGE_CASE_FORMAT, "1", "version of the case format"),
    TEXT("title", WORDS, 0, "heading of the report"),
    CHOICE("material.preset", GOUGE_PRESET_CHOICES, "bentheim", "the source of every parameter that is not given"),
    TEXT("material.file", PATH, 0, "a material.yaml, whose values override the preset"),
};

static const gouge_key keys[] = {
    CHOICE("material.loose_breakage", "auto|true|false", "auto", "whether grains break at chi below 0; auto: yes, unless that runs away"),
    NUMBER("initial.p0", STRESS, 0, 0, 1e5, "200", "isotropic stress before loading"),
    NUMBER("initial.chi", NUMBER, GOUGE_POROUS_ONLY, 0, 1, "0.5", "relative solid fraction at p0: 0 loosest, 1 densest"),
    NUMBER("initial.porosity", NUMBER, GOUGE_OPEN | GOUGE_POROUS_ONLY, 0, 1, NULL, "unstressed porosity; replaces chi"),
    NUMBER("initial.breakage", NUMBER, GOUGE_BELOW_HIGH, 0, 1, "0", "B before loading"),
    NUMBER("initial.state", NUMBER, GOUGE_LIST, -1e9, 1e9, NULL, "a whole state, as failure.yaml stores it; replaces the keys above"),

    CHOICE("loading.#.path", GOUGE_PATH_CHOICES, "shear", "the kind of test"),
    CHOICE("loading.#.hold", "volume|normal-stress", "volume", "what stays constant in shear"),
    NUMBER("loading.#.strain", NUMBER, 0, -100, 100, "0.2", "change of the driven strain; with a stress, its limit"),
    NUMBER("loading.#.stress", STRESS, 0, -1e6, 1e6, NULL, "end the stage at this stress"),
    CHOICE("loading.#.measure", GOUGE_MEASURE_CHOICES, "auto", "which stress that is; auto suits the path"),
    NUMBER("loading.#.rate.gamma??", NUMBER, 0, -1e3, 1e3, NULL, "general path: strain per unit load"),
    NUMBER("loading.#.rate.kappa??", CURVATURE, 0, -1e3, 1e3, NULL, "general path: curvature per unit load"),
    NUMBER("loading.#.rate.tau??", STRESS, 0, -1e7, 1e7, NULL, "general path: stress per unit load"),
    NUMBER("loading.#.rate.mu??", COUPLE, 0, -1e7, 1e7, NULL, "general path: couple stress per unit load"),
    NUMBER("loading.#.cycles", INTEGER, 0, 1, GOUGE_MOST_STAGES, NULL, "run the stages from cycle_from to this one so many times"),
    NUMBER("loading.#.cycle_from", INTEGER, 0, 1, GOUGE_MOST_STAGES, NULL, "first stage of the cycle; the one before this if not given"),

    NUMBER("layer.height", LENGTH, POSITIVE, 0, 1e5, "50", "distance between the walls"),
    NUMBER("layer.elements", INTEGER, 0, 4, 200000, "400", "elements across the height"),
    CHOICE("layer.walls", "fixed|free", "fixed", "whether grains may rotate on the walls"),
    NUMBER("layer.imperfection", NUMBER, 0, 0, 0.5, "0.01", "relative dip of E_c that starts the band at the centre"),
    NUMBER("layer.imperfection_width", LENGTH, POSITIVE, 0, 1e5, "1", "distance at which the dip falls to 1/e"),
    NUMBER("layer.wall_element", NUMBER, 0, 0, 10, "0.25", "least length of the element on a fixed wall, over d_max"),
    NUMBER("layer.tolerance", NUMBER, 0, 1e-6, 1e-2, "5e-4", "error allowed in an increment"),

    NUMBER("point.tolerance", NUMBER, 0, 1e-9, 1e-3, "2e-5", "error allowed in a step"),
    CHOICE("point.check_tangent", SWITCH, "false", "compare the tangent with central differences"),

    CHOICE("stability.orientation", GOUGE_ORIENTATION_CHOICES, "auto", "band normals tried along a test; auto is axis 1 in shear, else search"),
    NUMBER("stability.load", NUMBER, 0, -100, 100, NULL, "load of the last stage to analyse; first yield if not given"),

    CHOICE("surface.state", "fixed-chi|from-porosity", NULL, "chi holds on the surface, or unstressed; follows the initial key if not given"),
    NUMBER("surface.breakage", NUMBER, GOUGE_LIST | GOUGE_BELOW_HIGH, 0, 1, "0\n0.2\n0.4\n0.6", "values of B to draw"),
    NUMBER("surface.chi", NUMBER, GOUGE_LIST | GOUGE_POROUS_ONLY, 0, 1, "0\n0.25\n0.5\n0.75\n1", "values of chi to draw"),
    NUMBER("surface.zeta", NUMBER, GOUGE_LIST | GOUGE_POROUS_ONLY, 0, 1, "0\n0.25\n0.5\n0.75\n1", "values of zeta to draw"),
    NUMBER("surface.lode_angle", ANGLE, 0, -0.5235988, 0.5235988, "30 deg", "30 deg is triaxial compression, -30 deg extension"),
    TABLE("surface.points", "a table of measured p and q to lay over the surfaces"),

    TEXT("calibrate.fit", WORDS, GOUGE_LIST, "parameters to fit"),
    NUMBER("calibrate.bulk_modulus", STRESS, POSITIVE, 0, 1e7, NULL, "measured K"),
    NUMBER("calibrate.shear_modulus", STRESS, POSITIVE, 0, 1e7, NULL, "measured G"),
    NUMBER("calibrate.p_wave_speed", SPEED, 0, 10, 2e4, NULL, "measured, instead of K and G"),
    NUMBER("calibrate.s_wave_speed", SPEED, 0, 10, 2e4, NULL, "measured, instead of K and G"),
    NUMBER("calibrate.bulk_density", DENSITY, POSITIVE, 0, 0.025, NULL, "measured dry density"),
    NUMBER("calibrate.porosity", NUMBER, GOUGE_OPEN, 0, 1, NULL, "of the sample that gave the moduli and density; initial.porosity if not given"),
    NUMBER("calibrate.crushing_pressure", STRESS, POSITIVE, 0, 1e5, NULL, "measured pressure at the onset of crushing"),
    TABLE("calibrate.yield_points", "a table of p and q at first yield in triaxial compression"),
    TABLE("calibrate.grading", "a table of sieve size and mass passing"),
    CHOICE("calibrate.tests.#.path", "triaxial|undrained|oedometer|isotropic", "triaxial", "the kind of test"),
    NUMBER("calibrate.tests.#.p0", STRESS, 0, 0, 1e5, NULL, "isotropic stress at its start; from the table if not given"),
    NUMBER("calibrate.tests.#.porosity", NUMBER, GOUGE_OPEN, 0, 1, NULL, "of this sample; initial.porosity if not given"),
    TABLE("calibrate.tests.#", "a table of stress and strain along one test"),
    TABLE("calibrate.tests.#.volume", "a second table, of volume strain against axial strain, p or q"),
    TEXT("calibrate.bounds.*", WORDS, GOUGE_LIST, "[low, high] for a fitted parameter"),
    NUMBER("calibrate.starts", INTEGER, 0, 1, 1000, "6", "starting points of the fit"),
    NUMBER("calibrate.seed", INTEGER, 0, 0, 1e15, "1", "seed of the starting points"),

    CHOICE("sweep.command", "layer|point", "layer", "what each run is"),
    TEXT("sweep.vary.*", WORDS, GOUGE_LIST, "values of a key; the grid of all such keys is run"),
    TEXT("sweep.runs.#.*", WORDS, 0, "a key's value in one run of an explicit list"),
    TEXT("sweep.ranges.*", WORDS, GOUGE_LIST, "[low, high] or [low, high, log] of a key, for a Latin hypercube"),
    NUMBER("sweep.samples", INTEGER, 0, 1, GOUGE_MOST_RUNS, "100", "size of the Latin hypercube"),
    NUMBER("sweep.seed", INTEGER, 0, 0, 1e15, "1", "seed of the Latin hypercube"),

    TABLE("table", "the table to show"),

    NUMBER("output.points", INTEGER, 0, 1, 100000, "200", "equal intervals of load between rows, in each stage"),
    CHOICE("output.fields", SWITCH, "true", "keep a layer's fields at every output point"),
    CHOICE("solver.kernel", GOUGE_ISA_CHOICES, "auto", "instruction set of the stress update"),
    NUMBER("solver.threads", INTEGER, 0, 1, 1024, NULL, "as --threads; all cores in the program and one in the library if not given"),
    NUMBER("solver.checkpoint_seconds", NUMBER, 0, 0, 1e6, "1", "time between a layer's checkpoints"),
};
// clang-format on

const gouge_key *gouge_key_at(int index) {
    if (index < GOUGE_COUNT(leading))
        return &leading[index];
    index -= GOUGE_COUNT(leading);
    if (index < GOUGE_PARAMETER_COUNT)
        return &gouge_parameter_keys[index];
    index -= GOUGE_PARAMETER_COUNT;
    return index < GOUGE_COUNT(keys) ? &keys[index] : NULL;
}
