#include "every_key.h"

#include "case/units.h"

#define POINTS                                                                                     \
    "p (MPa),q (MPa),rock\n23.78,41.34,a\n61.63,94.9,a\n188.46,205.37,a\n312.77,128.3,b\n"
#define CURVE                                                                                      \
    "axial strain (%),q (MPa),volumetric strain (%),Pc "                                           \
    "(MPa),rock\n0,0,0,30,a\n0.2,34.8,0.13,30,a\n0.4,69.9,0.25,30,a\n1,94.2,0.36,30,a\n2,92.7,0."  \
    "43,30,b\n"
#define SIEVES                                                                                     \
    "size (mm),passing (%),rock\n0.032,16.3,a\n0.125,32.1,a\n0.25,44.2,a\n0.5,100,a\n1,100,b\n"

#define SLIPS "loading.slip.time=0,1 loading.slip.slip=0,1"
#define NORMALS                                                                                    \
    "loading.velocity=1 loading.normal_stress.time=0,1 "                                           \
    "loading.normal_stress.normal_stress=200,190"
#define DRAINED "loading.velocity=1 fluid.walls=drained"
#define PORES DRAINED " loading.pore_pressure.time=0,1 loading.pore_pressure.pore_pressure=0,1"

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
    {"initial.stress", "61,50,55", ""},
    {"initial.stresses", "total", "fluid.pressure=5"},
    {"loading.#.pore_pressure", "-1", "loading.duration=2 loading.strain=0.005"},
    {"hole_pore_pressure", "-1", "loading.duration=2"},
    {"breakout_width", "10deg", ""},
    {"specimen.axis", "1", ""},
    {"materials.*", "5", ""},
    {".stress", "700",
     "loading.path=isotropic material.u_phi=0.1 material.bulk_modulus=2000 initial.p0=20"},
    {".measure", "p", "loading.path=oedometer loading.stress=250"},
    {"??", "0.1", "loading.path=general loading.rate.gamma11=1 loading.strain=0.001"},
    {".cycles", "2", ""},
    {".cycle_from", "1", "loading.cycles=2"},
    {"slip.file", "written_log.csv", ""},
    {"normal_stress.file", "written_log.csv", "loading.velocity=1"},
    {"pore_pressure.file", "written_log.csv", DRAINED},
    {"slip.time", "0,2", SLIPS},
    {"slip.slip", "0,2", SLIPS},
    {"normal_stress.time", "0,2", NORMALS},
    {"normal_stress.normal_stress", "200,180", NORMALS},
    {"pore_pressure.time", "0,2", PORES},
    {"pore_pressure.pore_pressure", "0,2", PORES},
    {"#.normal_stress", "180", ""},
    {"loading.#.stiffness", "500", "loading.velocity=10"},
    {".damping", "0.1", "loading.velocity=10 loading.stiffness=500"},
    {"ageing_sensitivity", "0.005", "material.rate_sensitivity=0.01 loading.strain_rate=0.1"},
    {".slip", "3", ""},
    {"boundaries.*", "0", ""},
    {"far_stress", "61,50,55", ""},
    {"element_size", "3", ""},
    {"specimen.length", "12", ""},
    {"specimen.width", "6", ""},
    {"specimen.depth", "2", ""},
    {"hole_radius", "12", ""},
    {"specimen.tolerance", "0.003", ""},
    {"specimen.preconditioner", "multigrid", ""},
    {"weak_size", "3", ""},
    {"velocity.file", "written_velocity.csv", ""},
    {"files.#", "/none,inputs/none", ""},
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
    {"hold_out", "1", "calibrate.tests.1=written_curve.csv"},
    {"tests.#.void_ratio", "0.3", ""},
    {"tests.#.strain", "0.015", ""},
    {"calibrate.bulk_modulus", "9000", ""},
    {"calibrate.shear_modulus", "7000", ""},
    {"bulk_density", "2000kg/m3", ""},
    {"wave_speed", "2500",
     "calibrate.p_wave_speed=4000 calibrate.s_wave_speed=1500 calibrate.bulk_density=0.002"},
    {"crushing_pressure", "390", ""},
    {"tests.#.p0", "25", ""},
    {"tests.#.path", "undrained", ""},
    {"origin.*", "fitted", ""},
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

const char *needs_of(const gouge_key *key) {
    return example_of(key) ? example_of(key)[2] : "";
}

void choose_value(const gouge_key *key, gouge_text *value) {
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

/* What stands for the "*" in its name. */
static const char *example_part(const gouge_key *key) {
    if ((key->flags & GOUGE_OF_KEY) || strstr(key->name, "uncertainty."))
        return "material.zeta";
    if (key->flags & (GOUGE_OF_PARAMETER | GOUGE_OF_COLUMN))
        return key->flags & GOUGE_OF_PARAMETER ? "cohesion" : "rock";
    if (key->flags & GOUGE_OF_ROCK)
        return "shale.cohesion";
    if (strstr(key->name, "grading.columns"))
        return "passing";
    if (strstr(key->name, "velocity.columns"))
        return "velocity";
    return gouge_string_starts(key->name, "loading.") && strstr(key->name, "columns") ? "slip"
                                                                                      : "q";
}

void name_key(const gouge_key *key, gouge_text *name) {
    for (const char *at = key->name; *at; at++) {
        if (*at == '*')
            gouge_text_add(name, example_part(key));
        else
            gouge_text_append(name, *at == '#' ? "1" : (*at == '?' ? "2" : at), 1);
    }
}

void write_example_files(void) {
    static const char *const files[][2] = {
        {"written_points.csv", POINTS},
        {"written_curve.csv", CURVE},
        {"written_velocity.csv",
         "time (s),velocity (mm/s),rock\n0,0,a\n1,1,a\n2,1,a\n3,2,a\n4,2,b\n"},
        {"written_log.csv", "time (s),slip (mm),normal stress (MPa),pore pressure (MPa),rock\n"
                            "0,0,200,0,a\n1,1,195,1,a\n2,1.5,195,1,a\n3,2,190,2,a\n4,3,190,2,b\n"},
        {"written_sieves.csv", SIEVES},
        {"written_ensemble.csv", "material.zeta,material.l_phi\n0.5,0.16\n0.1,0.16\n0.2,0.17\n"},
        {"written_material.yaml",
         "material: {zeta: 0.3, preset: bentheim-lab}\ninitial: {porosity: 0.23}\n"},
        {"written_base.yaml",
         "material: {zeta: 0.7, cohesion: 15}\ninitial: {chi: 0.6, breakage: 0.01}\n"}};
    for (int i = 0; i < GOUGE_COUNT(files); i++)
        write_file(files[i][0], files[i][1], strlen(files[i][1]));
}
